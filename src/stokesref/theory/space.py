"""What a backend supplies to the theory: arithmetic on the unit sphere.

Everything is a NumPy array, of floats or of exact polynomials, with the axes
(..., component, sample). Leading axes are parameters, and broadcast. The last axis holds

- for a *constant*, one entry: a scalar is (..., 1, 1) and a vector (..., 3, 1);
- for a *function* on the sphere, whatever makes `*` the pointwise product;
- for an *expansion* in spherical harmonics, entries that each have one degree `l`, so that an
  operator that depends on the degree alone is a product with an expression in `space.l`.
"""

from collections.abc import Sequence
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Elementary = Literal["sqrt", "sin", "cos", "step"]  # step is 1 for a positive argument, else 0


class Space(Protocol):
    """Spherical harmonics up to one degree, in one arithmetic."""

    degree: int
    degrees: NDArray[np.int64]  # of each entry of an expansion
    l: Array  # the same, as a scalar expansion
    pi: Array

    @property
    def shape(self) -> tuple[int, ...]:
        """Of the samples of a function, as users see them."""

    @property
    def normal(self) -> Array:
        """The outward unit vector, as a function."""

    def constant(self, value: Any) -> Array:
        """A user's number, symbol or array as a scalar constant."""

    def value(self, array: Array) -> Any:
        """The user's view of an array of constants: floats or SymPy expressions."""

    def estimate(self, array: Array) -> Array:
        """Constants in floating point, for checks; NaN where a symbol remains."""

    def apply(self, name: Elementary, array: Array) -> Array:
        """An elementary function of constants."""

    def analyse(self, function: Array) -> Array:
        """The expansion of a function. Degree l is exact if l + its own degree <= 2 degree + 1."""

    def synthesise(self, expansion: Array) -> Array:
        """The function that an expansion sums to."""

    def mean(self, expansion: Array) -> Array:
        """The average over the sphere, as a constant."""

    def partial(self, expansion: Array, axis: int, *, inside: bool) -> Array:
        """A Cartesian derivative, on the sphere, of the harmonic extension inwards or outwards."""

    def evaluate(self, expansion: Array, points: Array) -> Array:
        """The harmonic extension inwards, at constant vectors of length at most one."""

    def coefficients(self, expansion: Array) -> Array:
        """The coefficients of Y_lm, indexed [..., component, l, m]; negative m from the end."""

    def expansion(self, coefficients: Array) -> Array:
        """The inverse of `coefficients`, for a table of any degree up to the space's."""


def stack(components: Sequence[Array]) -> Array:
    """A vector from its components."""
    return np.concatenate(np.broadcast_arrays(*components), axis=-2)


def components(vector: Array) -> list[Array]:
    return [vector[..., i : i + 1, :] for i in range(vector.shape[-2])]


def constant_vector(space: Space, values: Sequence[Any]) -> Array:
    return stack([space.constant(value) for value in values])


def dot(a: Array, b: Array) -> Array:
    product: Array = (a * b).sum(axis=-2, keepdims=True)
    return product


def cross(a: Array, b: Array) -> Array:
    (ax, ay, az), (bx, by, bz) = components(a), components(b)
    return stack([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def transpose(matrix: Array) -> Array:
    return np.swapaxes(matrix, -1, -2)


def reciprocal(array: Array) -> Array:
    """1 / array, and zero where that is zero: the modes that do not exist at the lowest degrees."""
    absent = array == 0
    inverse: Array = ~absent / (array + absent)
    return inverse
