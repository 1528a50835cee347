"""The lift that plane walls give a stresslet: the problem of the paper's appendix B.

A far field x (alpha_ij x_i x_j) / r^5 is moved along the walls' normal n by its own reflection, in
proportion to alpha_nn. Per unit of that, its normal velocity at a height z above the particle is

    the integral over k of  k J_0(k rho) (k z / 2) exp(-k |z|).

A wall answers each wavenumber with a wave (a + b x) exp(-x), where x is k times the distance from
the wall. The wave cancels the normal velocity there, and its slope too, which by continuity is no
slip. The lift is the integral of k times the sum of all such waves at the particle.

The formulas hold in any arithmetic: floats, complex numbers, polynomials or SymPy expressions.
"""

from fractions import Fraction
from math import factorial
from typing import Any, NamedTuple

from stokesref.problem import Polynomial


class Wave(NamedTuple):
    """(a + b x) exp(-x). Whoever carries it across a distance supplies the exponential."""

    a: Any
    b: Any

    def at(self, x: Any) -> Any:
        return self.a + self.b * x

    def reflected(self, x: Any) -> "Wave":
        """The answer of a wall that it meets at x."""
        return Wave(-self.at(x), self.b - 2 * self.at(x))


# Twice the stresslet's own wave as it leaves the particle, counted positive towards the wall.
_SOURCE = Wave(0, 1)


def _one_wall() -> Fraction:
    x = Polynomial.variable(0)
    integrand = -x * _SOURCE.reflected(x).at(x) * Fraction(1, 2)  # times exp(-2 x), there and back
    terms = integrand.terms.items()
    return Fraction(sum(c * Fraction(factorial(n), 2 ** (n + 1)) for (n, _, _), c in terms))


ONE_WALL = _one_wall()
"""The lift away from a single wall, times the square of the distance from it."""


def echoes(k: Any, offset: Any, left: Any, right: Any, parity: int) -> Any:
    """The integrand of what two walls add to the sum of their single lifts, for one parity.

    The walls lie at 0 and 2, and the particle at 1 - offset; `left` and `right` are exp(-k times
    its distance from each). Waves from both walls that are equal (`parity` 1) or opposite (-1)
    stay so as they echo, so the sum over all echoes is a geometric series of 2 x 2 matrices.
    """
    near, far, across = k * (1 - offset), k * (1 + offset), parity * left * right

    def echo(wave: Wave) -> Wave:
        return Wave(*(across * part for part in wave.reflected(2 * k)))

    pairs = zip(_SOURCE.reflected(near), _SOURCE.reflected(far), strict=True)
    first = echo(Wave(*(parity * right * r - left * l for l, r in pairs)))
    # Cramer's rule for total = first + echo(total).
    p, q = echo(Wave(1, 0)), echo(Wave(0, 1))
    determinant = (1 - p.a) * (1 - q.b) - q.a * p.b
    total = Wave((1 - q.b) * first.a + q.a * first.b, p.b * first.a + (1 - p.a) * first.b)
    at_particle = (left * total.at(near) + parity * right * total.at(far)) / 2
    return k * at_particle / (2 * determinant)
