"""What the two backends differ in, and the checks on what users pass to either."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from stokesref.errors import InputError
from stokesref.problem.scalars import LARGEST_SIZE, SMALLEST_SIZE
from stokesref.theory.space import Array, Space


@dataclass(frozen=True)
class Limits:
    degree: int  # of a harmonic
    order: int  # of the series
    series_degree: int  # the order times the degree of the deformation
    points: int  # times the sets of parameters


class Core(ABC):
    _limits: ClassVar[Limits]
    _exact: ClassVar[bool]

    @abstractmethod
    def _space(self, degree: int) -> Space:
        """The primitives up to a degree. Arrays of two spaces do not mix."""

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    def _points(self, space: Space, key: str, value: Any) -> Array:
        """An array (..., 3) as constant vectors."""
        points = constant(space, key, value)[..., 0]
        if points.shape[-2:] != (3, 1) or not points.size:
            raise InputError(f"{key} must have shape (..., 3), not {points.shape[:-1]}")
        if points.size > 3 * self._limits.points:
            raise InputError(f"{key}: {self!r} takes at most {self._limits.points} at once")
        return real(space, key, points)

    def _table_degree(self, key: str, table: Any, *, vector: bool) -> int:
        """The degree of a table [..., l, m], or [..., kind, l, m], once its shape is checked."""
        shape = shape_of(key, table)
        rows = shape[-2] if len(shape) > 1 else 0
        wanted = (3,) * vector + (rows, 2 * rows - 1)
        if shape[-len(wanted) :] != wanted or 0 in shape:
            form = "(..., " + "3, " * vector + "degree + 1, 2 degree + 1)"
            raise InputError(f"{key} must have shape {form}, not {shape}")
        if rows - 1 > self._limits.degree:
            raise InputError(f"{key}: degree {rows - 1} is past the limit of {self._limits.degree}")
        return rows - 1


def shape_of(key: str, value: Any) -> tuple[int, ...]:
    try:
        return tuple(np.shape(value))
    except ValueError:
        raise InputError(f"{key} is not a regular array") from None


def broadcast_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listing = ", ".join(f"{key} {shape}" for key, shape in shapes.items() if shape)
        raise InputError(f"these shapes do not broadcast: {listing}") from None


def constant(space: Space, key: str, value: Any) -> Array:
    try:
        return space.constant(value)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def real(space: Space, key: str, constants: Array) -> Array:
    numbers = space.estimate(constants)
    if np.iscomplexobj(numbers):
        raise InputError(f"{key} must be real")
    if (abs(numbers) > LARGEST_SIZE).any():
        raise InputError(f"{key} is larger than the limit of {LARGEST_SIZE:g}")
    return constants


def positive_constant(space: Space, key: str, value: Any) -> Array:
    constants = real(space, key, constant(space, key, value))
    if (space.estimate(constants) < SMALLEST_SIZE).any() or getattr(value, "is_nonpositive", False):
        raise InputError(f"{key} must be positive (at least {SMALLEST_SIZE:g})")
    return constants


def checked_table(space: Space, key: str, table: Any, *, vector: bool) -> Array:
    """As constants [..., component, l, m]. An entry that no harmonic answers to must be zero."""
    entries = constant(space, key, table)[..., 0, 0]
    l, column = np.ogrid[: entries.shape[-2], : entries.shape[-1]]
    if (entries[..., np.minimum(column, entries.shape[-1] - column) > l] != 0).any():
        raise InputError(f"{key} has an entry with |m| > l; negative m counts from the end")
    if vector and (entries[..., 1:, 0, 0] != 0).any():
        raise InputError(f"{key}: there is no electric or magnetic harmonic of degree 0")
    return entries if vector else entries[..., None, :, :]
