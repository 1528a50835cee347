"""The lift from walls, and drift in a channel."""

from abc import ABC

from stokesref.backends.series import Series
from stokesref.errors import InputError
from stokesref.problem import Problem, Result


class WallEffects(Series, ABC):
    def _with_wall_lift(self, problem: Problem, unbounded: Result) -> Result:
        """The result of `solve` with walls, from that of the same problem without them."""
        raise InputError("the series does not cover walls; use method spectral")
