"""Values of the wall lift and of the drift law, each found without this package's formulas."""

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Rational, cos, sin

from stokesref import Legendre, SymbolicBackend

epsilon, alpha, R, L, omega, y, theta = sympy.symbols("epsilon alpha R L omega y theta")


def test_one_wall():
    # Source: Blake's tensor. The paper's (5.6) has 1/4.
    assert SymbolicBackend().wall_lift(y) == Rational(3, 8) / y**2


@pytest.mark.parametrize(
    ("place", "lift", "last_digit"),
    [
        # Source: a least-squares fit of Stokeslets with the exact two-wall Green's function.
        (0.25, 5.98760397526, 1e-11),
        (0.5, 1.42925675338, 1e-11),
        (0.75, 0.481517484237, 1e-12),
        # Source: tables probably after Swan and Brady 2010, read second hand. They hold 3 x lift.
        (0.5, 4.2877703 / 3, 1e-7 / 3),
        (0.2, 28.104422 / 3, 1e-6 / 3),
    ],
)
def test_two_walls(backend, place, lift, last_digit):
    assert float(backend.wall_lift(place, half_width=1)) == pytest.approx(lift, abs=last_digit / 2)


def appendix_b(place):
    """The paper's last integral, from its F and G of (B17) and (B18), with F's sign put right."""

    def wall(k, h):
        d, e = mpmath.exp(-k * (4 - 2 * h)), mpmath.exp(-4 * k)
        f = h - (h + 8 * k - 4 * k * h) * d - (h - 8 * k + 4 * k * h) * e + h * d * e
        square = 4 * k**2 * (2 - h)
        g = 1 + k * h - (1 + k * (4 - h) + square) * d - (1 - k * (4 - h) + square) * e
        g += (1 - k * h) * d * e
        determinant = 1 - (2 + 16 * k**2) * e + e**2
        return (f * (k * h - 1) + g * h) * mpmath.exp(-2 * k * h) / determinant

    def integrand(k):
        with mpmath.extradps(30):
            return k**2 * (wall(k, place) - wall(k, 2 - place)) / 2

    return mpmath.quad(integrand, [0] + [2**n for n in range(8)], method="gauss-legendre")


def test_the_integral_has_any_precision():
    lift = SymbolicBackend().wall_lift(y, half_width=L)
    assert lift.has(sympy.Integral)
    with mpmath.workdps(45):
        expected = appendix_b(mpmath.mpf(3) / 4)
        assert abs(lift.subs({y: 3, L: 4}).evalf(45) * 16 - expected) < 1e-42


def test_the_corrected_law():
    # Source: the same fit of Stokeslets, differentiated in the deformation.
    c, g, images = cos(theta), 1 - y / L, R**2 / y**2 - R**2 / (2 * L - y) ** 2
    wall = -45 * g * sin(2 * theta) / 448 + 75 * alpha * R / L * (5 * c**2 / 4 - 1) * c / 224
    y_dot = epsilon * omega * R * (alpha * g * (5 * c**2 - 4) * c / 7 + wall * images)
    aligning = epsilon * alpha * R / (2 * L) * (15 * c**2 / 8 - Rational(9, 14)) * sin(theta)
    theta_dot = omega * (g * (2 + 3 * epsilon * cos(2 * theta)) / 4 - aligning)

    law = SymbolicBackend().drift(walls="images")
    assert sympy.cancel(sympy.expand_trig(law["y_dot"].exact - y_dot)) == 0
    assert sympy.cancel(sympy.expand_trig(law["theta_dot"].exact - theta_dot)) == 0


def test_degree_four_lifts_too(backend):
    # Source: the same. The paper has only degrees 2 and 3 contribute.
    shape = Legendre(1, (0, 0, 0, 0, 0.01))
    law = backend.drift(shape=shape, half_width=1e15, shear_rate=1, y=5, theta=0.4, walls="images")
    far_field = 0.01 * (-25 * np.sin(0.8) / 168 + 25 * np.sin(1.6) / 48)
    # With the other wall this far, the flow's curvature leaves a part in 1e13.
    assert law["y_dot"].value == pytest.approx(3 / 8 * far_field / 25, rel=1e-12, abs=0)
