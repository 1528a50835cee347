"""The deformation series of a problem in unbounded fluid, term by term."""

from abc import ABC
from collections.abc import Callable
from dataclasses import dataclass
from math import comb, prod
from typing import Any

import numpy as np

from stokesref.backends.core import Core, broadcast_shape
from stokesref.backends.parameters import check_in_fluid, parameters_of, shape_symbols
from stokesref.errors import InputError
from stokesref.files import PathLike
from stokesref.problem import Problem, as_problem
from stokesref.problem.scalars import whole
from stokesref.progress import Progress
from stokesref.theory import motion
from stokesref.theory.body import Parameters, body_of, deformation_degree, onset_degree
from stokesref.theory.deformation import Reach
from stokesref.theory.field import fields
from stokesref.theory.space import Array, Space

Terms = list[dict[str, Array]]
AXES_OF = {"resistance": (6, 6), "stresslet": (3, 3), "pressure": (), "power": (), "efficiency": ()}
MAX_SAMPLES = 10**7  # sets of parameters x harmonics x orders: about 2 GB
MAX_MONOMIALS = 10**7  # in the shape's symbols and the unit vector: some minutes


@dataclass(frozen=True)
class Request:
    """A checked call of `series`."""

    problem: Problem
    parameters: Parameters
    sets: tuple[int, ...]  # the shape that the parameters broadcast to
    points: Any

    @property
    def degree(self) -> int:
        return deformation_degree(self.problem, self.parameters) or 0

    def space_degree(self, order: int) -> int:
        whole_field = self.points is not None
        return Reach(order, self.degree, onset_degree(self.problem), whole_field).space_degree

    def expand(
        self, spaces: Callable[[int], Space], order: int, progress: Progress | None = None
    ) -> tuple[Space, Terms]:
        problem, particle = self.problem, self.problem.particle
        space = spaces(self.space_degree(order))
        body = body_of(space, problem, self.parameters, order)
        series = motion.expand(body, order, progress)
        terms = motion.in_laboratory(body, series)
        if body.surface.streaming is not None:
            swimming = motion.swimming(body, series[0], body.surface.streaming)
            if problem.flow or any(load != 0 for load in particle.force + particle.torque):
                del swimming["efficiency"]  # it compares swimming, unaided, with being towed
            for n, term in enumerate(terms):
                term |= {name: value * int(n == 0) for name, value in swimming.items()}
        terms = [_broadcast(term, self.sets) for term in terms]
        if self.points is not None:
            points = space.constant(self.points)[..., 0]
            shape = np.broadcast_shapes(self.sets, points.shape[:-2])
            for term, field in zip(terms, fields(problem, body, series, points), strict=True):
                term |= _broadcast(field, shape)
        return space, terms


def _broadcast(term: dict[str, Array], shape: tuple[int, ...]) -> dict[str, Array]:
    """So that a quantity has the axes of a parameter that it does not depend on."""
    return {
        name: np.broadcast_to(value, shape + AXES_OF.get(name, (3,)))
        for name, value in term.items()
    }


class Series(Core, ABC):
    def series(
        self,
        problem: Problem | PathLike,
        *,
        order: int = 1,
        points: Any = None,
        progress: Progress | None = None,
        **parameters: Any,
    ) -> list[dict[str, Any]]:
        """The terms of orders 0 to `order` in the deformation, each with the quantities of `solve`.

        The `parameters` radius, viscosity, viscosity_ratio, rotation and coefficients replace the
        problem's own. They may be symbols, or arrays that broadcast. The fluid is unbounded.
        """
        problem = as_problem(problem)
        if problem.walls:
            raise InputError("the series is for unbounded fluid; solve adds the lift from walls")
        request = self._request(problem, order, points, parameters)
        space, terms = request.expand(self._space, order, progress)
        return [{name: space.value(value) for name, value in term.items()} for term in terms]

    def _request(self, problem: Problem, order: int, points: Any, given: dict[str, Any]) -> Request:
        space = self._space(0)
        order = whole("order", order, 0, self._limits.order)
        if problem.box:
            raise InputError("the series does not cover a periodic box; use method spectral")
        if problem.symbolic and not self._exact:
            raise InputError("a problem that holds symbols needs the symbolic backend")
        request = Request(problem, *parameters_of(space, problem, given), points)
        self._check_size(request, order)
        if points is not None:
            x = self._points(space, "points", points)
            count = prod(broadcast_shape(points=x.shape[:-2], parameters=request.sets))
            if count > (most := 2 * self._limits.points // max(order + 1, 2)):
                raise InputError(f"points: this series takes at most {most} at once")
            check_in_fluid(space, problem, request.parameters, x)
        return request

    def _check_size(self, request: Request, order: int) -> None:
        limits, degree = self._limits, request.degree
        if order * degree > limits.series_degree:
            raise InputError(
                f"order {order} times the deformation's degree {degree} is past the limit of "
                f"{limits.series_degree} for {self!r}"
            )
        harmonics = (request.space_degree(order) + 1) ** 2
        most = min(limits.points, MAX_SAMPLES // (harmonics * (order + 1)))
        if not 0 < prod(request.sets) <= most:
            raise InputError(f"this series takes from 1 to {most} sets of parameters at once")
        symbols = shape_symbols(request.problem, request.parameters) if self._exact else 0
        if comb(symbols + order, order) * (order * degree + 2) ** 2 > MAX_MONOMIALS:
            raise InputError(
                f"order {order} in {symbols} symbols of the shape is too large a polynomial; "
                "lower the order, or give some of them values"
            )
