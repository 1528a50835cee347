"""The interface of the series route, and its two arithmetics. See docs/backends.md."""

from abc import ABC
from dataclasses import replace
from typing import Any, final

import numpy as np

from stokesref.backends.core import Limits
from stokesref.backends.grid import grid_space
from stokesref.backends.harmonics import Harmonics
from stokesref.backends.lamb import LambFlows
from stokesref.backends.truncation import LOOK_AHEAD, Truncation, truncation
from stokesref.backends.walls import WallEffects
from stokesref.errors import InputError
from stokesref.files import PathLike
from stokesref.problem import Problem, Quantity, Result, as_problem
from stokesref.problem.scalars import is_symbolic
from stokesref.progress import Progress
from stokesref.theory.space import Space


class Backend(Harmonics, LambFlows, WallEffects, ABC):
    """Harmonics, Lamb's solution, spheres, the deformation series and the effects of walls.

    The same call gives exact expressions on a `SymbolicBackend` and arrays on a `NumericBackend`.
    """

    def solve(
        self,
        problem: Problem | PathLike,
        *,
        order: int = 1,
        points: Any = None,
        progress: Progress | None = None,
    ) -> Result:
        """The sum of `series` to an order, with its error, and with the lift from any walls.

        Warnings are left in the result. `stokesref.solve` calls this, and issues them.
        """
        problem = as_problem(problem)
        if problem.walls:
            if points is not None:
                raise InputError("the series gives no flow field with walls; use method spectral")
            unbounded = self.solve(replace(problem, walls=None), order=order, progress=progress)
            return self._with_wall_lift(problem, unbounded)
        request = self._request(problem, order, points, {})
        if self._exact:
            space, terms = request.expand(self._space, order, progress)
            estimate = Truncation({}, ())
            if not problem.symbolic and not _holds_symbols(points):
                estimate = truncation(request, request.expand(grid_space, order + LOOK_AHEAD)[1])
        else:
            space, terms = request.expand(self._space, order + LOOK_AHEAD, progress)
            estimate = truncation(request, terms)
        quantities = {}
        for name in terms[0]:
            total = np.asarray(sum(term[name] for term in terms[: order + 1]))
            value = space.estimate(total)
            quantities[name] = Quantity(
                None if np.isnan(value).any() else value,
                estimate.errors.get(name),
                space.value(total) if self._exact else None,
            )
        details = {"order": int(order), "backend": "symbolic" if self._exact else "numeric"}
        return Result("series", quantities, warnings=estimate.warnings, details=details)


def _holds_symbols(points: Any) -> bool:
    return is_symbolic(tuple(np.array(points, object).flat))


@final
class NumericBackend(Backend):
    """Floating point, by recurrences and Gauss quadrature. Parameters broadcast."""

    _limits = Limits(degree=1024, order=32, series_degree=192, points=10**7)
    _exact = False

    def _space(self, degree: int) -> Space:
        return grid_space(degree)


@final
class SymbolicBackend(Backend):
    """Exact, by polynomials on the sphere. Parameters may be SymPy symbols."""

    _limits = Limits(degree=64, order=16, series_degree=64, points=100)
    _exact = True

    def _space(self, degree: int) -> Space:
        from stokesref.backends.polynomials import PolynomialSpace  # loads SymPy

        return PolynomialSpace(degree)
