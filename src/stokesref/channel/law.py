"""The law of motion in a channel: as derived, or as published."""

from typing import Any

import numpy as np

from stokesref.audit.printed_law import printed_law
from stokesref.backends import Backend, SymbolicBackend
from stokesref.backends.walls.states import State, checked_states, in_blocks
from stokesref.errors import InputError
from stokesref.problem import Quantity, Result, Shape
from stokesref.solver import as_backend

AS_PRINTED = (
    "these are (5.11) and (5.12) as published, and both are wrong: see `stokesref audit 5.11`"
)


def chosen_walls(walls: str | None, shape: Shape | None, as_printed: bool) -> str:
    if as_printed and shape is not None:
        raise InputError("the law as printed is for the pear only, not for a shape")
    if as_printed and walls not in (None, "images"):
        raise InputError("the law as printed adds the walls' images, so walls can only be images")
    return ("images" if as_printed else "exact") if walls is None else walls


def printed_rates(state: State, library: Any = np) -> tuple[Any, Any]:
    return printed_law(**state._asdict(), sin=library.sin, cos=library.cos)


def _printed_drift(backend: Backend, given: dict[str, Any]) -> Result:
    states = checked_states(backend, None, "images", **given)
    if isinstance(backend, SymbolicBackend):
        import sympy

        from stokesref.backends.walls.symbolic import exact_quantity, for_each

        rates = for_each(lambda state: printed_rates(state, sympy), states.given)
        y_dot, theta_dot = (exact_quantity(rate, None) for rate in rates)
    else:
        y_dot, theta_dot = map(Quantity, in_blocks(printed_rates, states.numbers, 2))
    return Result("as-printed", {"y_dot": y_dot, "theta_dot": theta_dot}, notes=(AS_PRINTED,))


def drift(
    *,
    epsilon: Any = None,
    alpha: Any = None,
    radius: Any = None,
    shape: Shape | None = None,
    half_width: Any = None,
    shear_rate: Any = None,
    y: Any = None,
    theta: Any = None,
    walls: str | None = None,
    backend: Backend | str | None = None,
    as_printed: bool = False,
) -> Result:
    """`y_dot` and `theta_dot` of a free particle in the flow shear_rate y (1 - y / 2 half_width).

    The particle is the pear r = radius (1 - epsilon P2 + epsilon alpha P3), or any `shape` that is
    even in x. Arrays broadcast; on the symbolic backend whatever is left out stays a symbol.
    `walls` is "exact" (the default) or "images". The law is the leading order in the deformation
    and in radius / y, and warns where it is more than about 10 % off. `as_printed` gives the
    paper's own equations, errors included. See docs/drift.md.
    """
    walls = chosen_walls(walls, shape, as_printed)
    given = State(epsilon, alpha, radius, half_width, shear_rate, y, theta)._asdict()
    if as_printed:
        return _printed_drift(as_backend(backend), given)
    return as_backend(backend).drift(shape=shape, walls=walls, **given).announce()
