"""Symmetries of the drift law, on both backends."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stokesref import Ellipsoid, Legendre, NumericBackend, Radial, SymbolicBackend

few = settings(max_examples=8)


def decimals(least, most):
    return st.integers(round(100 * least), round(100 * most)).map(lambda n: n / 100)


# Few places, since each one is a quadrature for the symbolic backend.
STATE = {"y": st.sampled_from([2, 4.5, 6, 7.5]), "theta": decimals(-4, 4)}
pears = st.fixed_dictionaries(
    {"epsilon": decimals(-0.2, 0.2), "alpha": decimals(-1, 1), "radius": decimals(0.1, 1), **STATE}
)
SHAPES = [
    Legendre(0.9, (0.01, 0.02, -0.1, 0.05, 0.04, 0.03, 0.02)),
    Ellipsoid((0.9, 1, 1.2)),
    Radial(1.1, "0.1*y*z + 0.1*x^2*y - 0.05*y*z^3 + 0.1*y^3*z^2"),
]
AXISYMMETRIC = st.fixed_dictionaries({"shape": st.just(SHAPES[0]), **STATE})
FORE_AFT = [Ellipsoid((0.9, 1, 1.2)), Radial(1, "0.1*y*z + 0.2*z^4 - 0.1*x^2*y*z")]
shapes = st.fixed_dictionaries({"shape": st.sampled_from(SHAPES), **STATE})


def rates(backend, case, **changes):
    result = backend.drift(**{"half_width": 6, "shear_rate": 1} | case | changes)
    return np.array([result["y_dot"].value, result["theta_dot"].value])


def close(a, b):
    # The rates are sums of a few terms below 1, whose coefficients are good to about 1e-14.
    return a == pytest.approx(b, rel=0, abs=1e-13)


@few
@given(pears | AXISYMMETRIC)
def test_reversing_the_angle_reverses_the_drift(backend, case):
    assert close(rates(backend, case, theta=np.pi - case["theta"]), rates(backend, case) * [-1, 1])


@few
@given(pears)
def test_a_half_turn_swaps_fore_and_aft(backend, case):
    turned = rates(backend, case, theta=case["theta"] + np.pi)
    assert close(turned, rates(backend, case, alpha=-case["alpha"]))


@few
@given(st.fixed_dictionaries({"shape": st.sampled_from(FORE_AFT), **STATE}))
def test_a_half_turn_leaves_a_fore_aft_symmetric_shape(backend, case):
    assert close(rates(backend, case, theta=case["theta"] + np.pi), rates(backend, case))


@few
@given(pears | AXISYMMETRIC, st.sampled_from(["exact", "images"]))
def test_mirror_about_the_channel_axis(backend, case, walls):
    mirrored = rates(backend, case, y=12 - case["y"], theta=-case["theta"], walls=walls)
    assert close(mirrored, -rates(backend, case, walls=walls))


@few
@given(pears, st.sampled_from([1e-6, 1e4]), st.sampled_from([-1e-3, 250]))
def test_scaling_with_units(backend, case, length, rate):
    lengths = {
        name: length * (case | {"half_width": 6})[name] for name in ("radius", "y", "half_width")
    }
    scaled = rates(backend, case, shear_rate=rate, **lengths)
    assert close(scaled / [length * rate, rate], rates(backend, case))


@few
@given(pears | AXISYMMETRIC)
def test_the_spin_has_the_forms_5_3_and_5_4(backend, case):
    theta = np.linspace(0, 6, 9)
    spin = rates(backend, case, theta=theta, walls="images")[1]
    forms = np.array([1 + 0 * theta, np.cos(2 * theta)])
    forms = np.vstack([forms, forms * np.sin(theta)]).T
    assert close(forms @ np.linalg.lstsq(forms, spin)[0], spin)


@settings(max_examples=20)
@given(pears | shapes, st.sampled_from(["exact", "images"]))
def test_the_backends_agree(case, walls):
    exact = rates(SymbolicBackend(), case, walls=walls)
    # Relative, but for a floor where a rate passes through zero.
    assert rates(NumericBackend(), case, walls=walls) == pytest.approx(exact, rel=1e-12, abs=1e-15)


@pytest.mark.parametrize("y", [1e-9, 0.3, 1 - 2**-40, 1, 1.6, 2 - 2**-30])
def test_the_backends_agree_on_the_lift_at_the_walls_and_the_axis(y):
    exact = float(SymbolicBackend().wall_lift(Fraction(y), half_width=1))
    assert NumericBackend().wall_lift(y, half_width=1) == pytest.approx(exact, rel=1e-14, abs=0)
