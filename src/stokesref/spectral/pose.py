"""Where the solver's frame lies, and the one place that picks the boundaries' kernel."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self, final

import numpy as np

from stokesref.problem import Problem
from stokesref.problem.scalars import floats
from stokesref.spectral.box import BoxReflection
from stokesref.spectral.harmonics import Array
from stokesref.spectral.reflection import Reflection
from stokesref.spectral.surface import Surface
from stokesref.spectral.walls import WallReflection


@final
@dataclass(frozen=True, eq=False)
class Pose:
    """A surface placed in a problem: x_laboratory = centre + surface.scale * axes @ x_solver."""

    problem: Problem
    surface: Surface
    centre: Array
    rotation: Array  # body to laboratory
    axes: Array  # solver to laboratory

    @classmethod
    def of(cls, problem: Problem, surface: Surface, centre: Array, rotation: Array) -> Self:
        """Spend the shape's symmetry on lining the solver's frame up with the boundaries."""
        axes = rotation @ surface.frame
        normal = problem.walls.axis if problem.walls else 2
        if surface.symmetry_axes == 3:
            axes = np.roll(np.eye(3), 2 - normal, axis=1)
        elif surface.symmetry_axes:
            angle = np.arctan2(axes[normal, 1], axes[normal, 0])
            cosine, sine = np.cos(angle), np.sin(angle)
            axes = axes @ np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
        return cls(problem, surface, centre, rotation, axes)

    @cached_property
    def reflection(self) -> Reflection | None:
        """The smooth part of the kernel; None in unbounded fluid."""
        problem, scale = self.problem, self.surface.scale
        if problem.walls:
            normal = problem.walls.axis
            heights = (floats(problem.walls.positions) - self.centre[normal]) / scale
            return WallReflection(self.surface, self.axes[normal], tuple(heights.tolist()))
        if problem.box:
            return BoxReflection(self.surface, self.axes, floats(problem.box.lengths) / scale)
        return None

    @property
    def gap(self) -> float:
        return self.reflection.gap if self.reflection else np.inf

    @property
    def data_degree(self) -> int:
        """The degree of the polynomials that drive the flow; that of a rigid motion at least."""
        slip = self.problem.particle.slip or ()
        return max(1, self.problem.flow.degree, *(u.degree for u in slip))

    @property
    def order(self) -> int | None:
        """The largest |m| of the density's Cartesian components, if the geometry sets one."""
        if self.surface.symmetry_axes and (not self.reflection or self.reflection.is_axisymmetric):
            return self.data_degree + 2
        return None

    @property
    def mirrors(self) -> tuple[int, ...]:
        """The axes whose reversal leaves the whole geometry in place."""
        allowed = self.reflection.mirrors if self.reflection else range(3)
        return tuple(axis for axis in self.surface.mirrors if axis in allowed)

    def to_solver(self, points: Array) -> Array:
        return (points - self.centre) @ self.axes / self.surface.scale
