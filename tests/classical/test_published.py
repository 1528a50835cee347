"""The catalogue against published values, all read second hand."""

from math import cosh, log

import numpy as np
import pytest
from pytest import approx

from stokesref import catalogue


def values(name, **parameters):
    return {key: q.value for key, q in catalogue(name, **parameters).quantities.items()}


@pytest.mark.parametrize(("alpha", "drag"), [(0.3, 23.66048), (0.5, 9.251765), (1, 3.036064)])
def test_brenner_1961(alpha, drag):
    # Seven digits are printed.
    assert values("sphere_wall", gap=cosh(alpha) - 1)["normal_drag"] == approx(drag, rel=3e-7)


@pytest.mark.parametrize("e", [1e-4, 1e-3])
def test_normal_drag_near_contact(e):
    expansion = 1 / e - log(e) / 5 + 0.971280
    # The next term is -(1/21) e ln e.
    assert values("sphere_wall", gap=e)["normal_drag"] == approx(expansion, abs=-e * log(e) / 10)


@pytest.mark.parametrize("e", [1e-4, 1e-3])
def test_chaoui_and_feuillebois_2003(e):
    found, ln = values("sphere_wall", gap=e), log(e)
    expansions = {
        "parallel_drag": -8 / 15 * ln + 0.954293724784 + e * (-64 / 375 * ln + 0.429450132565),
        "coupling": -ln / 10 - 0.192952745666 + e * (-43 / 250 * ln + 0.100579155700),
        "rolling_torque": -2 / 5 * ln + 0.370892565890 + e * (-0.528001 * ln + 0.340080),
    }
    for name, expansion in expansions.items():
        assert found[name] == approx(expansion, abs=-(e**2) * ln), name  # the order left out


@pytest.mark.parametrize(
    ("gap", "force", "torque"),
    [
        (cosh(3) - 1, 1.0587, 0.99981),
        (cosh(2) - 1, 1.1671, 0.99711),
        (cosh(1) - 1, 1.4391, 0.97419),
        (cosh(0.5) - 1, 1.6160, 0.95374),
        (cosh(0.1) - 1, 1.6969, 0.94442),
        (1e-4, 1.7005, 0.94399),
    ],
)
def test_goldman_cox_and_brenner_1967(gap, force, torque):
    found = values("sphere_wall", gap=gap)
    # The table of 1967 is off by up to 4 in its last digit, by the spectral solver too. Its last
    # row is that of contact.
    assert found["shear_force"] == approx(force, abs=1.5e-4)
    assert found["shear_torque"] == approx(torque, abs=4e-5)


def test_jeffrey_and_onishi_1984():
    found = values("two_spheres", gap=0.5)
    table = {
        "XA11": 1.72266708,
        "XA12": -1.04975157,
        "YA11": 1.16486469,
        "YA12": -0.401078913,
        "YB11": -0.124149048,
        "XC11": 1.00701563,
        "YC11": 1.05273781,
    }
    assert {name: found[name] for name in table} == approx(table, abs=5e-8)


def test_touching_spheres_that_move_together():
    found = values("two_spheres", gap=[1e-3, 2e-3, 3e-3])
    # The sum is smooth in the gap: a parabola reaches contact to the cube of the gap.
    at_contact = (found["XA11"] + found["XA12"]) @ [3, -3, 1]
    assert at_contact == approx(0.645141425513, abs=6e-9)


def test_prolate_spheroid_of_kim_and_karrila():
    e = 0.03
    found = values("spheroid", aspect_ratio=1 / np.sqrt(1 - e**2))
    assert found["XA"] == approx(1 - 2 / 5 * e**2 - 17 / 175 * e**4, abs=e**6 / 10)
    assert found["YA"] == approx(1 - 3 / 10 * e**2 - 57 / 700 * e**4, abs=e**6 / 10)


def test_navier_slip():
    g = np.array([0, 0.1, 2, 1e9])
    found = values("sphere", slip_length=g)
    assert found["drag"] == approx((1 + 2 * g) / (1 + 3 * g), rel=1e-14)
    assert found["torque"] == approx(1 / (1 + 3 * g), rel=1e-14, abs=0)
    assert found["stresslet"] == approx((1 + 2 * g) / (1 + 5 * g), rel=1e-14)


def test_faxen_far_from_a_wall():
    x = 1 / 50
    series = 1 - 9 / 16 * x + x**3 / 8 - 45 / 256 * x**4 - x**5 / 16
    found = values("sphere_wall", gap=1 / x - 1)
    assert 1 / found["parallel_drag"] == approx(series, abs=x**6)
    assert found["coupling"] == approx(3 / 32 * x**4 * (1 - 3 / 8 * x), abs=x**6)
