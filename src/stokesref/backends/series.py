"""The deformation series of a problem in unbounded fluid, term by term."""

from abc import ABC
from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from stokesref.backends.core import Core, broadcast_shape
from stokesref.backends.parameters import parameters_of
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
MAX_SAMPLES = 2 * 10**7  # sets of parameters x harmonics x (order + 1)^2: about 1 GB


@dataclass(frozen=True)
class Request:
    """A checked call of `series`."""

    problem: Problem
    parameters: Parameters
    sets: tuple[int, ...]  # the shape that the parameters broadcast to
    points: Any

    def space_degree(self, order: int) -> int:
        degree = deformation_degree(self.problem, self.parameters) or 0
        return Reach(
            order, degree, onset_degree(self.problem), self.points is not None
        ).space_degree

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
                term |= {name: np.asarray(value * int(n == 0)) for name, value in swimming.items()}
        for term in terms:
            for name, value in term.items():
                axes = value.shape[value.ndim - RANKS[name] :]
                term[name] = np.broadcast_to(value, self.sets + axes)
        if self.points is not None:
            points = space.constant(self.points)[..., 0]
            shape = np.broadcast_shapes(self.sets, points.shape[:-2])
            for term, field in zip(terms, fields(problem, body, series, points), strict=True):
                term["fluid_velocity"] = np.broadcast_to(field["fluid_velocity"], (*shape, 3))
                term["pressure"] = np.broadcast_to(field["pressure"], shape)
        return space, terms


RANKS = {"resistance": 2, "stresslet": 2, "power": 0, "efficiency": 0} | dict.fromkeys(
    ("held_force", "held_torque", "velocity", "angular_velocity"), 1
)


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
        limits, space = self._limits, self._space(0)
        order = whole("order", order, 0, limits.order)
        if problem.box:
            raise InputError("the series does not cover a periodic box; use method spectral")
        if problem.symbolic and not self._exact:
            raise InputError("a problem that holds symbols needs the symbolic backend")
        parameters, sets = parameters_of(space, problem, given)
        degree = deformation_degree(problem, parameters) or 0
        if order * degree > limits.series_degree:
            raise InputError(
                f"order {order} times the deformation's degree {degree} is past the limit of "
                f"{limits.series_degree} for {self!r}"
            )
        request = Request(problem, parameters, sets, points)
        most = min(
            limits.points, MAX_SAMPLES // ((request.space_degree(order) + 1) * (order + 1)) ** 2
        )
        if not 0 < prod(sets) <= most:
            raise InputError(f"this series takes from 1 to {most} sets of parameters at once")
        if points is not None:
            x = self._points(space, "points", points)
            broadcast_shape(points=x.shape[:-2], parameters=sets)
        return request
