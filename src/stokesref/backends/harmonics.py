"""Spherical harmonics, their transforms, and brackets. The layouts are in docs/backends.md."""

from abc import ABC
from typing import Any

import numpy as np

from stokesref.backends.core import (
    Core,
    broadcast_shape,
    checked_table,
    constant,
    positive_constant,
    shape_of,
)
from stokesref.errors import InputError
from stokesref.problem.scalars import one_of, whole
from stokesref.theory import brackets, harmonics
from stokesref.theory.space import Array, Space, components, dot, stack

KINDS = ("scalar", "electric", "magnetic")


def _function(space: Space, values: Any) -> Array:
    """A user's values on the grid, as a scalar function."""
    samples = constant(space, "values", values)[..., 0, 0]
    batch = samples.shape[: max(samples.ndim - len(space.shape), 0)]
    if samples.ndim and samples.shape != batch + space.shape:
        raise InputError(
            f"values must end in the shape of the grid, {space.shape}, not {samples.shape}"
        )
    return np.broadcast_to(samples, batch + space.shape).reshape(*batch, 1, -1)


class Harmonics(Core, ABC):
    def harmonic(self, l: int, m: int, directions: Any) -> Any:
        """Y_lm, orthonormal and with the Condon-Shortley phase, along directions (..., 3)."""
        return self.synthesise(self._unit_table(l, m, 0), directions)

    def vector_harmonic(self, kind: str, l: int, m: int, directions: Any) -> Any:
        """The "scalar", "electric" or "magnetic" vector harmonic, as (..., 3)."""
        row = KINDS.index(one_of("kind", kind, KINDS))
        table = self._unit_table(l, m, min(row, 1))
        return self.synthesise_vector(
            np.multiply.outer(np.eye(3, dtype=int)[row], table), directions
        )

    def _unit_table(self, l: int, m: int, least: int) -> Array:
        l = whole("l", l, least, self._limits.degree)
        table = np.zeros((l + 1, 2 * l + 1), int)
        table[l, whole("m", m, -l, l)] = 1
        return table

    def _grid_space(self, degree: int) -> Space:
        return self._space(whole("degree", degree, 0, self._limits.degree) + 1)

    def grid(self, degree: int) -> tuple[Any, Any, Any]:
        """The unit vector (x, y, z) to write a function in: three symbols, or three arrays."""
        space = self._grid_space(degree)
        x, y, z = (space.value(c.reshape(space.shape)) for c in components(space.normal))
        return x, y, z

    def project(self, values: Any, degree: int) -> Any:
        """The coefficients [..., l, m] of a function given on `grid(degree)`."""
        space = self._grid_space(degree)
        table = harmonics.table_of(space, space.analyse(_function(space, values)), degree)
        return space.value(table[..., 0, :, :])

    def project_vector(self, values: Any, degree: int) -> Any:
        """The coefficients [..., kind, l, m] of a vector field given on `grid(degree)`.

        `values` is a list of three Cartesian components, or an array with them on its last axis.
        """
        space = self._grid_space(degree)
        if not isinstance(values, list | tuple):
            values = np.moveaxis(np.atleast_1d(values), -1, 0)
        if len(values) != 3:
            raise InputError(f"values must have three Cartesian components, not {len(values)}")
        x, y, z = (_function(space, component) for component in values)
        broadcast_shape(x=x.shape[:-2], y=y.shape[:-2], z=z.shape[:-2])
        modes = harmonics.analyse_vector(space, stack([x, y, z]), degree)
        return space.value(harmonics.table_of_modes(space, modes, degree))

    def synthesise(self, coefficients: Any, directions: Any = None) -> Any:
        """The sum of coefficients [..., l, m] times Y_lm, along directions or on the grid."""
        space = self._grid_space(self._table_degree("coefficients", coefficients, vector=False))
        table = checked_table(space, "coefficients", coefficients, vector=False)
        return space.value(self._summed(space, space.expansion(table), directions)[..., 0])

    def synthesise_vector(self, coefficients: Any, directions: Any = None) -> Any:
        """The field (..., 3) of coefficients [..., kind, l, m], along directions or on the grid."""
        space = self._grid_space(self._table_degree("coefficients", coefficients, vector=True))
        table = checked_table(space, "coefficients", coefficients, vector=True)
        cartesian = harmonics.to_cartesian(space, harmonics.modes_of_table(space, table))
        return space.value(self._summed(space, cartesian, directions))

    def _summed(self, space: Space, expansion: Array, directions: Any) -> Array:
        """With the components last."""
        if directions is None:
            samples = np.swapaxes(space.synthesise(expansion), -1, -2)
            return samples.reshape(*samples.shape[:-2], *space.shape, samples.shape[-1])
        vectors = self._points(space, "directions", directions)
        broadcast_shape(coefficients=expansion.shape[:-2], directions=vectors.shape[:-2])
        square = dot(vectors, vectors)
        if (space.estimate(square) < np.finfo(float).tiny).any():
            raise InputError("directions must not be zero")
        return space.evaluate(expansion, vectors / space.apply("sqrt", square))[..., 0]

    def bracket(self, name: str, *, radius: Any = 1, viscosity: Any = 1) -> Any:
        """The bra <Z|kind l m> of the "force", "torque", "stresslet" or "lift".

        Its axes are [..., components of Z, kind, l, m], to degree 2. Summed against the
        coefficients of a disturbance's velocity on the sphere, it gives the load of the fluid on
        the particle. The lift is the far field's alpha_yy.
        """
        name = one_of("name", name, ("force", "torque", "stresslet", "lift"))
        space = self._space(brackets.BRACKET_DEGREE + 1)
        radius = positive_constant(space, "radius", radius)
        viscosity = positive_constant(space, "viscosity", viscosity)
        broadcast_shape(radius=radius.shape[:-2], viscosity=viscosity.shape[:-2])
        return space.value(brackets.bra(space, name, radius, viscosity))

    def matrix_elements(self, bra: Any, deformation: Any) -> Any:
        """<Z|deformation|kind l m>, to the highest degree at which it is not zero.

        `bra` is <Z|kind l m>, as from `bracket`, and `deformation` holds coefficients [..., l, m].
        """
        degree = self._table_degree("bra", bra, vector=True)
        degree += self._table_degree("deformation", deformation, vector=False)
        broadcast_shape(bra=shape_of("bra", bra)[:-3], deformation=np.shape(deformation)[:-2])
        space = self._grid_space(degree)
        bra = checked_table(space, "bra", bra, vector=True)
        deformation = checked_table(space, "deformation", deformation, vector=False)
        return space.value(brackets.matrix_elements(space, bra, deformation, degree))
