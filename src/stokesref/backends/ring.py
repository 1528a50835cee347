"""Exact polynomials over the rationals, in the unit vector and in a problem's symbols.

Whatever is not a polynomial (pi, cos(theta), sqrt(2), 1 / (1 + ratio)) becomes one more
variable, so that all the work is done by FLINT, and SymPy sees only inputs and results.
"""

from fractions import Fraction
from functools import reduce
from numbers import Integral
from operator import add, index, mul
from typing import Any, final

import sympy
from flint import fmpq, fmpq_mpoly_ctx

from stokesref.errors import InputError

# Dummies, since x, y and z may well be the user's names for other things.
COORDINATES = sympy.symbols("x y z", cls=sympy.Dummy, real=True)


def expression(value: Any) -> Any:
    """A user's number or expression in SymPy, with each decimal as the rational that it spells."""
    if isinstance(value, Integral | Fraction):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, complex):
        return expression(value.real) + sympy.I * expression(value.imag)
    if isinstance(value, float):
        value = sympy.Float(value)
    if not isinstance(value, sympy.Expr):
        raise InputError(f"expected a number or a SymPy expression, not {value!r:.40}")
    if value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise InputError("a value is NaN or infinite")
    decimals = value.atoms(sympy.Float)
    return value.xreplace({x: sympy.Rational(repr(float(x))) for x in decimals})


@final
class Ring:
    """The variables met so far. The first three are the coordinates."""

    def __init__(self) -> None:
        self.variables: dict[Any, int] = {x: i for i, x in enumerate(COORDINATES)}
        self._relations: list[Exact] = []
        self.context = fmpq_mpoly_ctx.get(("v", 3), "lex")

    def element(self, value: Any) -> "Exact":
        return self._convert(expression(value)).reduced()

    def _convert(self, term: Any) -> "Exact":
        if term.is_Rational:
            return Exact(self, self.context.constant(fmpq(term.p, term.q)))
        if term.is_Add or term.is_Mul:
            return reduce(add if term.is_Add else mul, map(self._convert, term.args))
        if term.is_Pow and term.exp.is_Integer and term.exp > 0:
            return self._convert(term.base) ** int(term.exp)
        if term.is_Pow and term.exp.is_Rational:
            root = term.base ** (term.exp / abs(term.exp.p))
            return self._variable(root) ** abs(term.exp.p)
        if term not in self.variables and isinstance(term, sympy.sin | sympy.cos):
            sine = self._variable(sympy.sin(*term.args))
            self._relations.append(sine**2 + self._variable(sympy.cos(*term.args)) ** 2 - 1)
        if term not in self.variables and term is sympy.I:
            self._relations.append(self._variable(term) ** 2 + 1)
        return self._variable(term)

    def _variable(self, term: Any) -> "Exact":
        if term not in self.variables:
            if term.has(*COORDINATES):
                raise InputError(
                    "the symbolic backend needs a polynomial in the unit vector; "
                    f"{str(term).replace('_', ''):.40} is not one"
                )
            self.variables[term] = len(self.variables)
            self.context = fmpq_mpoly_ctx.get(("v", len(self.variables)), "lex")
        return Exact(self, self.context.gen(self.variables[term]))

    def reduce(self, polynomial: Any) -> Any:
        """Without squares of sines or of i, so that equal results look the same."""
        for relation in self._relations:
            polynomial = polynomial % relation.polynomial
        return polynomial


@final
class Exact:
    """An element of a ring, with the arithmetic that NumPy's object arrays call."""

    __slots__ = ("_polynomial", "ring")

    def __init__(self, ring: Ring, polynomial: Any) -> None:
        self.ring = ring
        self._polynomial = polynomial

    @property
    def polynomial(self) -> Any:
        """In the ring as it is now, which may have gained variables."""
        if self._polynomial.context() is not self.ring.context:
            self._polynomial = self._polynomial.project_to_context(self.ring.context)
        return self._polynomial

    def reduced(self) -> "Exact":
        return Exact(self.ring, self.ring.reduce(self.polynomial))

    def expression(self) -> Any:
        polynomial = self.reduced().polynomial
        variables = list(self.ring.variables)
        terms = [
            sympy.Mul(
                sympy.Rational(int(coefficient.p), int(coefficient.q)),
                *(x ** int(power) for x, power in zip(variables, powers, strict=True) if power),
            )
            for powers, coefficient in polynomial.terms()
        ]
        used = [x for x, degree in zip(variables, polynomial.degrees(), strict=True) if degree > 0]
        is_fraction = any(x.is_Pow and x.base.is_Add and x.exp == -1 for x in used)
        return sympy.factor(sympy.Add(*terms)) if is_fraction else sympy.Add(*terms)

    def __add__(self, other: "Exact | int") -> "Exact":
        return Exact(self.ring, self.polynomial + _operand(other))

    def __sub__(self, other: "Exact | int") -> "Exact":
        return Exact(self.ring, self.polynomial - _operand(other))

    def __mul__(self, other: "Exact | int") -> "Exact":
        return Exact(self.ring, self.polynomial * _operand(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: int) -> "Exact":
        return -self + other

    def __neg__(self) -> "Exact":
        return Exact(self.ring, -self.polynomial)

    def __pow__(self, power: int) -> "Exact":
        return Exact(self.ring, self.polynomial**power)

    def __truediv__(self, other: "Exact | int") -> "Exact":
        if isinstance(other, Exact):
            return self * (1 / other)
        return Exact(self.ring, self.polynomial / index(other))

    def __rtruediv__(self, other: int) -> "Exact":
        if self.polynomial.is_constant():
            return Exact(self.ring, self.polynomial**0 / self.polynomial) * other
        return self.ring.element(1 / self.expression()) * other

    def __eq__(self, other: object) -> bool:
        return bool(self.polynomial == _operand(other))


def _operand(other: Any) -> Any:
    return other.polynomial if isinstance(other, Exact) else index(other)
