"""The drift law, exactly."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy

from stokesref.backends.polynomials import PolynomialSpace, each
from stokesref.backends.walls.integral import channel_lift
from stokesref.backends.walls.response import unit_responses
from stokesref.backends.walls.states import State, States
from stokesref.problem import Legendre, Quantity, Shape
from stokesref.theory.drift import Response, rates
from stokesref.theory.lift import ONE_WALL
from stokesref.theory.space import Array

_EPSILON, _ALPHA, _THETA = sympy.symbols("epsilon alpha theta", cls=sympy.Dummy)


@lru_cache(maxsize=32)
def _responses(shape: Shape | None) -> list[Response]:
    """To first order. Without a shape, those of every pear."""
    shape = shape or Legendre(1, (0, 0, -_EPSILON, _EPSILON * _ALPHA))
    return [
        Response(*(sympy.factor(a) + sympy.factor(b) for a, b in zip(*orders, strict=True)))
        for orders in unit_responses(PolynomialSpace, shape, 1, rotation=(_THETA, 0, 0))
    ]


def exact_rates(state: State, shape: Shape | None, walls: str) -> tuple[Any, Any]:
    values = {_EPSILON: state.epsilon, _ALPHA: state.alpha, _THETA: state.theta}
    shear, curvature = (Response(*(x.xreplace(values) for x in r)) for r in _responses(shape))
    radius, half_width = state.radius, state.half_width
    lift = radius**2 * channel_lift(state.y, half_width, walls)
    y_dot, theta_dot = rates(shear, curvature, 1 - state.y / half_width, radius / half_width, lift)
    return state.shear_rate * radius * y_dot, state.shear_rate * theta_dot


def for_each(law: Callable[[State], tuple[Any, Any]], state: State) -> list[Array]:
    """The two rates of a law, over arrays of expressions."""
    return list(np.frompyfunc(lambda *entries: law(State(*entries)), len(state), 2)(*state))


def exact_drift(states: States) -> list[Array]:
    return for_each(lambda state: exact_rates(state, states.shape, states.walls), states.given)


def exact_lift(y: Array, half_width: Array | None, walls: str) -> Any:
    if half_width is None:
        return _as_exact(sympy.Rational(ONE_WALL) * y**-2)
    return _as_exact(each(partial(channel_lift, walls=walls), y, half_width))


def _as_exact(entries: Any) -> Any:
    """An expression, or an array of them as the symbolic backend returns it."""
    nested = np.array(entries, object).tolist()
    return sympy.Array(nested) if isinstance(nested, list) else nested


def exact_quantity(entries: Any, error: float | None) -> Quantity:
    entries = np.array(entries, object)
    if any(entry.free_symbols for entry in entries.flat):
        return Quantity(None, None, _as_exact(entries))
    return Quantity(each(lambda entry: float(entry.evalf(20)), entries), error, _as_exact(entries))
