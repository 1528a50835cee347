"""Exact values of the deformation series, each found without this package's formulas."""

import numpy as np
import pytest
import sympy
from sympy import Rational, cos, pi, sin

from stokesref import (
    Flow,
    Legendre,
    NumericBackend,
    Particle,
    Problem,
    SymbolicBackend,
    solve,
)

theta = sympy.Symbol("theta")
c, s = cos(theta), sin(theta)
SHEAR, CURVED = "y", "1/3 - y^2"

# Source: a least-squares fit of Stokeslets, differentiated in the deformation. A free particle
# r = 1 + P_l, turned by theta about x, in a flow along z. The paper prints several otherwise.
FIRST_ORDER = [
    (2, SHEAR, "omega_x", -3 * cos(2 * theta) / 4),
    (2, SHEAR, "alpha_yy", 15 * sin(2 * theta) / 56),
    (2, CURVED, "u_y", sympy.Integer(0)),
    (2, CURVED, "u_z", Rational(-1, 6) + cos(2 * theta) / 2),
    (3, SHEAR, "u_y", (5 * c**2 - 4) * c / 7),
    (3, SHEAR, "u_z", (5 * c**2 - 1) * s / 7),
    (3, CURVED, "omega_x", (Rational(9, 14) - 15 * c**2 / 8) * s),
    (3, CURVED, "alpha_yy", 25 * (5 * c**2 / 4 - 1) * c / 14),
    (4, SHEAR, "alpha_yy", -25 * sin(2 * theta) / 168 + 25 * sin(4 * theta) / 48),
]

# Source: Cauchy's formula on a spectral solution. The drag over 6 pi of r = 1 + epsilon P_l.
DRAG = [
    (2, 2, ["1", "-1/5", "72/175", "288/875"]),
    (2, 0, ["1", "1/10", "297/700", "-513/7000"]),
    (3, 2, ["1", "0", "118/245"]),
]


def first_order(backend, l, flow, name, angle):
    """Per unit deformation."""
    problem = Problem(Particle(Legendre(1, [0] * l + [0.5])), Flow([0, 0, flow]))
    term = backend.series(problem, rotation=(angle, 0, 0))[1]
    velocity, spin, stresslet = (
        np.array(term[key].tolist()) for key in ("velocity", "angular_velocity", "stresslet")
    )
    return (
        2
        * {
            "u_y": velocity[..., 1],
            "u_z": velocity[..., 2],
            "omega_x": spin[..., 0],
            "alpha_yy": -3 * stresslet[..., 1, 1] / (8 * pi),
        }[name]
    )


@pytest.mark.parametrize(("l", "flow", "name", "expected"), FIRST_ORDER)
def test_first_order(l, flow, name, expected):
    difference = first_order(SymbolicBackend(), l, flow, name, theta) - expected
    assert sympy.expand(difference.rewrite(sympy.exp)) == 0
    angles = np.linspace(0, 2 * np.pi, 11)
    numbers = first_order(NumericBackend(), l, flow, name, angles).astype(float)
    assert numbers == pytest.approx(sympy.lambdify(theta, expected)(angles), abs=1e-13)


@pytest.mark.parametrize(("l", "axis", "expected"), DRAG)
def test_drag_coefficients(l, axis, expected):
    epsilon, order = sympy.Symbol("epsilon"), len(expected) - 1
    problem = Problem(Particle(Legendre(1, [0] * l + [epsilon])))
    exact = SymbolicBackend().series(problem, order=order)
    numeric = NumericBackend().series(Problem(Particle(Legendre(1, [0] * l + [0.5]))), order=order)
    for n, coefficient in enumerate(map(Rational, expected)):
        assert exact[n]["resistance"][axis, axis] == 6 * pi * coefficient * epsilon**n
        drag = numeric[n]["resistance"][axis, axis] * 2**n / (6 * np.pi)
        assert drag == pytest.approx(float(coefficient), abs=1e-13)


@pytest.mark.parametrize("backend", ["numeric", "symbolic"])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_pear(reference_case, backend, order):
    problem, expected = reference_case("pear_unbounded")
    result = solve(problem, method="series", order=order, backend=backend)
    assert result.method == "series"
    slack = []
    for name, value in expected["series"][str(order)].items():
        assert abs(result[name].value - value).max() < 1e-10  # the accuracy of the stored values
        slack.append(result[name].error / abs(result[name].value - expected["full"][name]).max())
    # The tail is that of the slowest quantity, so only there is the estimate sharp.
    assert 1 < min(slack) < 10
    assert max(slack) < 100
