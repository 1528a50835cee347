"""Rotations and polynomials, in the arithmetic of a space."""

from collections.abc import Iterable

import numpy as np

from stokesref.problem import Polynomial
from stokesref.theory.space import (
    Array,
    Space,
    components,
    cross,
    dot,
    reciprocal,
    stack,
    transpose,
)


def identity(space: Space, size: int) -> Array:
    return space.constant(np.eye(size, dtype=int))[..., 0, 0]


def rotation_matrix(space: Space, vector: Array) -> Array:
    """Rodrigues' formula. About a coordinate axis the angle keeps its sign, and needs no root."""
    if (vector != 0).sum(axis=-2).max() <= 1:
        angle = vector.sum(axis=-2, keepdims=True)
        axis = space.constant((vector != 0).astype(int))[..., 0, 0]
    else:
        angle = space.apply("sqrt", dot(vector, vector))
        axis = vector * reciprocal(angle)
    cosine, sine = space.apply("cos", angle), space.apply("sin", angle)
    unit = identity(space, 3)
    matrix: Array = cosine * unit + sine * cross(axis, unit) + (1 - cosine) * axis * transpose(axis)
    return matrix


def substitute(space: Space, polynomial: Polynomial, points: Array) -> Array:
    """A polynomial at a vector, which may be a constant or a function."""
    x, y, z = components(points)
    terms = (space.constant(c) * x**i * y**j * z**k for (i, j, k), c in polynomial.terms.items())
    return sum(terms, 0 * x)


def substitute_each(space: Space, polynomials: Iterable[Polynomial], points: Array) -> Array:
    return stack([substitute(space, polynomial, points) for polynomial in polynomials])
