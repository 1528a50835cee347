"""Arrays that carry a bound on their error through a formula (running error analysis)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import ArrayLike

from stokesref.classical.arithmetic import FLOAT64, Arithmetic, Array
from stokesref.problem import Quantity

Operand: TypeAlias = "Estimate | float | Fraction | Array"


@final
class Estimate:
    """Values, and an absolute error for each. Every operation adds its own rounding.

    A rounding is charged a whole unit in the last place, twice its worst case, which covers the
    second-order terms that the bounds leave out.
    """

    __slots__ = ("ar", "error", "value")
    __array_ufunc__ = None  # so that array * estimate comes here

    def __init__(self, ar: Arithmetic, value: Any, error: Any) -> None:
        self.ar, self.value, self.error = ar, np.asarray(value), np.asarray(error)
        if self.error.shape != self.value.shape:
            self.error = np.broadcast_to(self.error, self.value.shape)

    @staticmethod
    def of(ar: Arithmetic, numbers: ArrayLike | Fraction, roundings: Any = 1) -> Estimate:
        """Numbers that have been rounded so many times."""
        value = ar.array(numbers)
        return Estimate(ar, value, abs(value) * ar.eps[0] * roundings)

    @staticmethod
    def measured(quantity: Quantity) -> Estimate:
        """A quantity of another route. One with no error is exact but for rounding."""
        rounding = 16 * FLOAT64.eps[0] * abs(quantity.value).max()
        return Estimate(FLOAT64, quantity.value, max(quantity.error or 0, rounding))

    def quantity(self) -> Quantity:
        value = self.value.astype(float)
        rounding = 0 if self.ar is FLOAT64 else FLOAT64.eps[0] * abs(value).max()
        return Quantity(value, self.error.max() + rounding)

    def _rounded(self, value: Any, error: Any) -> Estimate:
        return Estimate(self.ar, value, error + abs(value) * self.ar.eps[0])

    def _lifted(self, other: Operand) -> Estimate:
        if isinstance(other, Estimate):
            return other
        return Estimate.of(self.ar, other, 0 if np.asarray(other).dtype.kind in "ib" else 1)

    def __getitem__(self, index: Any) -> Estimate:
        return Estimate(self.ar, self.value[index], self.error[index])

    def __neg__(self) -> Estimate:
        return Estimate(self.ar, -self.value, self.error)

    def __add__(self, other: Operand) -> Estimate:
        other = self._lifted(other)
        return self._rounded(self.value + other.value, self.error + other.error)

    def __sub__(self, other: Operand) -> Estimate:
        return self + -self._lifted(other)

    def __rsub__(self, other: Operand) -> Estimate:
        return -self + other

    def __mul__(self, other: Operand) -> Estimate:
        other = self._lifted(other)
        error = self.error * (abs(other.value) + other.error) + abs(self.value) * other.error
        return self._rounded(self.value * other.value, error)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Estimate:
        other = self._lifted(other)
        value = self.value / other.value
        return self._rounded(value, (self.error + abs(value) * other.error) / abs(other.value))

    def __rtruediv__(self, other: Operand) -> Estimate:
        return self._lifted(other) / self

    def __pow__(self, power: int) -> Estimate:
        if power < 0:
            return (1 / self) ** -power
        slope = (abs(self.value) + self.error) ** max(power - 1, 0) * power
        return self._rounded(self.value**power, slope * self.error)

    def __matmul__(self, other: Estimate) -> Estimate:
        """Matrices (..., n, k) times vectors (..., k)."""
        return dot(self, other[..., None, :])

    @property
    def pi(self) -> Estimate:
        """π in the same arithmetic."""
        return Estimate.of(self.ar, self.ar.pi[0])

    @property
    def transposed(self) -> Estimate:
        return Estimate(self.ar, self.value.swapaxes(-1, -2), self.error.swapaxes(-1, -2))

    def reshape(self, shape: tuple[int, ...]) -> Estimate:
        return Estimate(self.ar, self.value.reshape(shape), self.error.reshape(shape))

    def sum(self) -> Estimate:
        """Along the last axis, which NumPy adds pairwise once it is contiguous."""
        count = self.value.shape[-1]
        roundings = min(count - 1, 8 + count.bit_length())
        error = self.error + abs(self.value) * self.ar.eps[0] * roundings / 2
        return Estimate(self.ar, np.ascontiguousarray(self.value).sum(axis=-1), error.sum(axis=-1))

    def sqrt(self) -> Estimate:
        """Of positive values."""
        root = self.ar.sqrt(self.value)
        return self._rounded(root, self.error / root / 2)

    def sin(self) -> Estimate:
        return self._rounded(self.ar.sin(self.value), self.error)

    def cos(self) -> Estimate:
        return self._rounded(self.ar.cos(self.value), self.error)


def stack(parts: Sequence[Estimate], axis: int = -1) -> Estimate:
    values = np.broadcast_arrays(*(part.value for part in parts))
    errors = np.broadcast_arrays(*(part.error for part in parts))
    return Estimate(parts[0].ar, np.stack(values, axis), np.stack(errors, axis))


def concatenate(parts: Sequence[Estimate], axis: int = 0) -> Estimate:
    values, errors = zip(*((part.value, part.error) for part in parts), strict=True)
    return Estimate(parts[0].ar, np.concatenate(values, axis), np.concatenate(errors, axis))


def where(condition: Array, first: Estimate, second: Operand) -> Estimate:
    other = first._lifted(second)
    value = np.where(condition, first.value, other.value)
    return Estimate(first.ar, value, np.where(condition, first.error, other.error))


def dot(first: Estimate, second: Operand) -> Estimate:
    return (first * second).sum()


# For the axis k, the axes i and j that make (i, j, k) right-handed.
NEXT, LAST = [1, 2, 0], [2, 0, 1]


def cross(first: Estimate, second: Estimate) -> Estimate:
    return first[..., NEXT] * second[..., LAST] - first[..., LAST] * second[..., NEXT]
