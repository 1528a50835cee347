"""The drift law in floating point."""

from typing import Any

import numpy as np

from stokesref.backends.walls.quadrature import channel_lift
from stokesref.backends.walls.response import Terms, powers
from stokesref.backends.walls.states import State, States, in_blocks
from stokesref.theory.drift import Response, rates
from stokesref.theory.space import Array


def place(y: Any, half_width: Any) -> tuple[Any, Any]:
    """The arguments of `channel_lift`, with all their digits at the axis and at both walls."""
    return (half_width - y) / half_width, y * (2 * half_width - y) / half_width**2


def scaled_rates(
    terms: Terms, size: Any, offset: Any, room: Any, theta: Any, walls: str
) -> tuple[Any, Any]:
    """dy/dt over omega R, and dtheta/dt over omega, at one state or at a flat array of them."""
    basis = powers(np.atleast_1d(theta))
    first, *rest = (factor * (table.reshape(6, -1) @ basis) for factor, table in terms)
    responses = sum(rest, first)
    lift = size**2 * channel_lift(offset, room, walls)
    return rates(Response(*responses[:3]), Response(*responses[3:]), offset, size, lift)


def numeric_drift(states: States) -> list[Array]:
    def block(state: State) -> tuple[Any, Any]:
        assert states.family
        terms = states.family.terms(states.amplitudes(state), 0, 1)
        size, where = state.radius / state.half_width, place(state.y, state.half_width)
        y_dot, theta_dot = scaled_rates(terms, size, *where, state.theta, states.walls)
        return state.shear_rate * state.radius * y_dot, state.shear_rate * theta_dot

    return in_blocks(block, states.numbers, 2)
