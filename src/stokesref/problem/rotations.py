"""Rotation vectors, body to laboratory."""

import numpy as np
from numpy.typing import ArrayLike

from stokesref.errors import InputError
from stokesref.problem.scalars import Array, floats


def rotation_matrix(rotation: ArrayLike) -> Array:
    """Rodrigues' formula, in a form that keeps its digits at small angles."""
    w = floats(rotation)
    angle = np.linalg.norm(w)
    cross = np.cross(np.eye(3), w)
    half_sinc = np.sinc(angle / (2 * np.pi))
    return np.eye(3) + np.sinc(angle / np.pi) * cross + half_sinc**2 / 2 * cross @ cross


def rotation_onto(axis: ArrayLike) -> Array:
    """The shortest rotation that takes the body's z axis to `axis`."""
    x, y, z = floats(axis)
    sideways = np.hypot(x, y)
    if sideways == 0 and z == 0:
        raise InputError("particle.axis must not be zero")
    hinge = np.array([-y, x, 0.0]) / sideways if sideways else np.array([1.0, 0.0, 0.0])
    return np.arctan2(sideways, z) * hinge + 0.0
