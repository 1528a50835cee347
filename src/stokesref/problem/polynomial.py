"""Polynomials in x, y and z with exact coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import comb
from typing import final

import numpy as np
from numpy.typing import ArrayLike

from stokesref.problem.scalars import AXES, Array, Scalar, exact, floats, is_symbolic, is_sympy

Powers = tuple[int, int, int]


def _with_power(powers: Powers, axis: int, power: int) -> Powers:
    i, j, k = (power if n == axis else old for n, old in enumerate(powers))
    return i, j, k


@final
class Polynomial:
    """A sum of terms c x^i y^j z^k. Each c is a Fraction or a SymPy expression, and is not zero."""

    def __init__(self, terms: Mapping[Powers, Scalar] | None = None) -> None:
        tidy = {p: exact(c.expand() if is_sympy(c) else c) for p, c in (terms or {}).items()}
        self.terms: Mapping[Powers, Scalar] = {p: c for p, c in tidy.items() if c != 0}

    @staticmethod
    def constant(value: Scalar) -> Polynomial:
        return Polynomial({(0, 0, 0): value})

    @staticmethod
    def variable(axis: int) -> Polynomial:
        return Polynomial({_with_power((0, 0, 0), axis, 1): 1})

    @staticmethod
    def collect(terms: Iterable[tuple[Powers, Scalar]]) -> Polynomial:
        total: dict[Powers, Scalar] = {}
        for powers, coefficient in terms:
            total[powers] = total[powers] + coefficient if powers in total else coefficient
        return Polynomial(total)

    @property
    def degree(self) -> int:
        """The total degree; 0 for the zero polynomial."""
        return max(map(sum, self.terms), default=0)

    @property
    def free_symbols(self) -> set[object]:
        return {s for c in self.terms.values() if is_symbolic(c) for s in c.free_symbols}

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __add__(self, other: Polynomial | Scalar) -> Polynomial:
        return Polynomial.collect([*self.terms.items(), *_promoted(other).terms.items()])

    def __mul__(self, other: Polynomial | Scalar) -> Polynomial:
        factor = _promoted(other)
        return Polynomial.collect(
            ((i + l, j + m, k + n), a * b)
            for (i, j, k), a in self.terms.items()
            for (l, m, n), b in factor.terms.items()
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Polynomial:
        return self * -1

    def __abs__(self) -> Polynomial:
        """The polynomial of the coefficients' sizes, which bounds the rounding of this one."""
        return Polynomial({powers: abs(c) for powers, c in self.terms.items()})

    def __sub__(self, other: Polynomial | Scalar) -> Polynomial:
        return self + -_promoted(other)

    def __rsub__(self, other: Scalar) -> Polynomial:
        return -self + other

    def __pow__(self, exponent: int) -> Polynomial:
        result = Polynomial.constant(1)
        for _ in range(exponent):
            result *= self
        return result

    def derivative(self, axis: int) -> Polynomial:
        return Polynomial(
            {
                _with_power(powers, axis, powers[axis] - 1): powers[axis] * c
                for powers, c in self.terms.items()
                if powers[axis]
            }
        )

    def laplacian(self) -> Polynomial:
        return sum((self.derivative(n).derivative(n) for n in range(3)), Polynomial())

    def on_plane(self, axis: int, position: Scalar) -> Polynomial:
        """The polynomial with one coordinate fixed."""
        at = exact(position)
        return Polynomial.collect(
            (_with_power(powers, axis, 0), c * at ** powers[axis])
            for powers, c in self.terms.items()
        )

    def shifted(self, centre: Iterable[Scalar]) -> Polynomial:
        """p(centre + x), exactly, so that no digits cancel far from the origin."""
        result = self
        for axis, offset in enumerate(map(exact, centre)):
            result = Polynomial.collect(
                (_with_power(p, axis, n), c * comb(p[axis], n) * offset ** (p[axis] - n))
                for p, c in result.terms.items()
                for n in range(p[axis] + 1)
            )
        return result

    @cached_property
    def _float_terms(self) -> list[tuple[Powers, float]]:
        return [(powers, float(c)) for powers, c in self.terms.items()]

    def __call__(self, points: ArrayLike) -> Array:
        """Values at points of shape (..., 3)."""
        at = floats(points)
        powers = [np.ones_like(at)]
        for _ in range(self.degree):
            powers.append(powers[-1] * at)
        total = np.zeros(at.shape[:-1])
        for (i, j, k), c in self._float_terms:
            total += c * powers[i][..., 0] * powers[j][..., 1] * powers[k][..., 2]
        return total

    def __str__(self) -> str:
        """Text that parses back to this polynomial, if its coefficients are rational."""
        terms = []
        for powers in sorted(self.terms, key=lambda p: (sum(p), p[::-1])):
            pairs = zip(AXES, powers, strict=True)
            factors = [name if n == 1 else f"{name}^{n}" for name, n in pairs if n]
            c = self.terms[powers]
            if factors and c in (1, -1):
                terms.append(("-" if c == -1 else "") + "*".join(factors))
            else:
                terms.append("*".join([_spelt(c), *factors]))
        return " + ".join(terms).replace("+ -", "- ") or "0"

    def __repr__(self) -> str:
        return repr(str(self))


def _promoted(value: Polynomial | Scalar) -> Polynomial:
    return value if isinstance(value, Polynomial) else Polynomial.constant(value)


def _spelt(coefficient: Scalar) -> str:
    if not isinstance(coefficient, Fraction):
        return f"({coefficient})"
    decimal = Decimal(coefficient.numerator) / coefficient.denominator
    return str(decimal).lower() if Fraction(decimal) == coefficient else str(coefficient)
