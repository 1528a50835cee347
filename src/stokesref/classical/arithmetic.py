"""The two arithmetics in which every classical formula runs.

A formula works on NumPy arrays whose elements are float64 or mpmath numbers, and takes every
constant and function from an `Arithmetic`. It never divides two Python integers: that would round
to float64.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Function = Callable[[Array], Array]


class Arithmetic(ABC):
    """Constants, functions and one linear solver at a fixed precision.

    `eps` and `pi` have shape (1,): mpmath is slow to hand a product over to an array.
    """

    digits: int
    eps: Array
    pi: Array
    sqrt: Function
    exp: Function
    expm1: Function
    sinh: Function
    cosh: Function
    asinh: Function
    sin: Function
    cos: Function

    @abstractmethod
    def array(self, numbers: ArrayLike | Fraction) -> Array:
        """Integers, fractions or floats in this arithmetic."""

    @abstractmethod
    def solve_recurrence(self, lower: Array, middle: Array, upper: Array, right: Array) -> Array:
        """Solve lower[n] y[n-1] + middle[n] y[n] + upper[n] y[n+1] = right[n] for pairs y[n].

        The blocks have shape (2, 2, N, m), and `right` and y have shape (2, k, N, m), for k
        right-hand sides of m separate systems. y is zero past both ends.
        """

    def column(self, start: int, stop: int) -> Array:
        """The index of a series, as a column that broadcasts against the parameter sets."""
        return self.array(np.arange(start, stop))[:, None]


@final
class Float64(Arithmetic):
    """NumPy's double precision."""

    def __init__(self) -> None:
        self.digits = 16
        self.eps = np.array([np.finfo(float).eps])
        self.pi = np.array([math.pi])
        self.sqrt, self.exp, self.expm1 = np.sqrt, np.exp, np.expm1
        self.sinh, self.cosh, self.asinh = np.sinh, np.cosh, np.arcsinh
        self.sin, self.cos = np.sin, np.cos

    def array(self, numbers: ArrayLike | Fraction) -> Array:
        return np.array(numbers, dtype=float)

    def solve_recurrence(self, lower: Array, middle: Array, upper: Array, right: Array) -> Array:
        from scipy.linalg import solve_banded

        _, loads, terms, systems = right.shape
        # All the systems, end to end, make one matrix with three diagonals on each side.
        bands = np.zeros((7, systems, terms, 2))
        for i, j in np.ndindex(2, 2):
            bands[5 + i - j, :, :-1, j] = lower[i, j, 1:].T
            bands[3 + i - j, :, :, j] = middle[i, j].T
            bands[1 + i - j, :, 1:, j] = upper[i, j, :-1].T
        columns = right.transpose(3, 2, 0, 1).reshape(-1, loads)
        solution: Array = solve_banded((3, 3), bands.reshape(7, -1), columns, check_finite=False)
        return solution.reshape(systems, terms, 2, loads).transpose(2, 3, 1, 0)


@final
class Multiprecision(Arithmetic):
    """A private mpmath context, so that no global precision changes."""

    def __init__(self, digits: int) -> None:
        import mpmath

        self.digits = digits
        self.context = context = mpmath.MPContext()
        context.dps = digits
        self.eps = np.array([+context.eps], dtype=object)
        self.pi = np.array([+context.pi], dtype=object)
        for name in ("sqrt", "exp", "expm1", "sinh", "cosh", "asinh", "sin", "cos"):
            setattr(self, name, np.frompyfunc(getattr(context, name), 1, 1))

    def array(self, numbers: ArrayLike | Fraction) -> Array:
        return np.asarray(np.frompyfunc(self._number, 1, 1)(np.array(numbers, dtype=object)))

    def _number(self, number: Any) -> Any:
        if isinstance(number, Fraction):
            return self.context.mpf(number.numerator) / number.denominator
        return self.context.mpf(number.item() if isinstance(number, np.generic) else number)

    def solve_recurrence(self, lower: Array, middle: Array, upper: Array, right: Array) -> Array:
        lower, middle, upper, right = (
            blocks.transpose(2, 3, 0, 1) for blocks in (lower, middle, upper, right)
        )
        # Eliminate from the far end: y[n] = offset[n] - gain[n] y[n-1].
        gain, offset = np.empty_like(lower), np.empty_like(right)
        for n in reversed(range(len(right))):
            pivot, load = middle[n], right[n]
            if n + 1 < len(right):
                pivot = pivot - upper[n] @ gain[n + 1]
                load = load - upper[n] @ offset[n + 1]
            inverse = _inverse(pivot)
            gain[n], offset[n] = inverse @ lower[n], inverse @ load
        for n in range(1, len(right)):
            offset[n] -= gain[n] @ offset[n - 1]
        return offset.transpose(2, 3, 0, 1)


FLOAT64 = Float64()


def _inverse(blocks: Array) -> Array:
    (a, b), (c, d) = blocks.transpose(1, 2, 0)
    return (np.array([[d, -b], [-c, a]]) / (a * d - b * c)).transpose(2, 0, 1)
