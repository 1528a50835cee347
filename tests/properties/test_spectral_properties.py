"""Symmetries and limits of the full problem, at finite deformation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stokesref import Box, Ellipsoid, Flow, Legendre, Particle, Problem, Radial, Walls, solve

few = settings(max_examples=3)
sizes = st.sampled_from([-0.15, -0.08, 0.06, 0.12])
angles = st.sampled_from([-2, 0.3, 0.7, 1.25, 2.5])
pears = st.tuples(sizes, sizes).map(lambda c: Legendre(1, (0, 0, *c)))
SHEAR, CURVED = Flow([0, 0, "y"]), Flow([0, 0, "y^2"])
CHANNEL = {"flow": Flow([0, 0, "(y + 3)*(5 - y)/8"]), "walls": Walls("y", [-3, 5])}
TOL = 1e-7


def tilted(shape, theta, flow, tol=TOL, **boundaries):
    return solve(Problem(Particle(shape, rotation=(theta, 0, 0)), flow, **boundaries), tol=tol)


def assert_related(first, second, name, signs):
    difference = abs(first[name].value - np.multiply(signs, second[name].value)).max()
    assert difference <= first[name].error + second[name].error
    assert abs(first[name].value).max() > 1000 * first[name].error


@pytest.mark.parametrize(
    "boundaries", [{}, {"walls": Walls("x", [-2.5, 3])}, {"box": Box((5, 6, 7))}], ids=str
)
@given(sizes, sizes, angles)
@few
def test_resistance_is_positive_and_the_reciprocal_theorem_holds(boundaries, a, b, angle):
    """The matrix is symmetric by construction, so its coupling is also found as a held torque."""
    particle = Particle(Radial(1, f"{a}*x*y*z + {b}*(z + x*y)"), rotation=(angle, 0.4, 1))
    result = solve(Problem(particle, Flow((0, 1, 0)), **boundaries), tol=1e-5)
    resistance, torque = result["resistance"], result["held_torque"]
    assert abs(resistance.value - resistance.value.T).max() <= resistance.error
    assert np.linalg.eigvalsh(resistance.value).min() > 10
    assert abs(torque.value - resistance.value[1, 3:]).max() <= torque.error + resistance.error
    assert abs(torque.value).max() > 0.1


@given(pears, angles)
@few
def test_theta_to_pi_minus_theta_reverses_the_drift(shape, theta):
    first, second = (tilted(shape, angle, **CHANNEL) for angle in (theta, np.pi - theta))
    assert_related(first, second, "velocity", [1, -1, 1])
    assert_related(first, second, "angular_velocity", 1)


@given(sizes, sizes, angles)
@few
def test_fore_aft_parity(even, odd, theta):
    """Inversion through the centre reverses the odd degrees, keeps shear and reverses curvature."""
    shape, inverted = (Legendre(1, (0, 0, even, sign * odd)) for sign in (1, -1))
    for flow, sign in ((SHEAR, 1), (CURVED, -1)):
        first, second = tilted(shape, theta, flow), tilted(inverted, theta, flow)
        assert_related(first, second, "velocity", -sign)
        assert_related(first, second, "angular_velocity", sign)
        assert_related(first, second, "stresslet", sign)


@given(pears)
@settings(max_examples=2)
def test_the_torque_has_the_forms_5_3_and_5_4(shape):
    theta = np.array([0.2, 0.7, 1.3, 2.1, 2.8])
    forms = {SHEAR: [theta**0, np.cos(2 * theta)], CURVED: [np.sin(theta), np.sin(3 * theta)]}
    for flow, functions in forms.items():
        torques = [tilted(shape, angle, flow)["held_torque"] for angle in theta]
        values, basis = np.array([t.value[0] for t in torques]), np.transpose(functions)
        weights = np.linalg.lstsq(basis, values)[0]
        assert np.linalg.norm(basis @ weights - values) <= np.linalg.norm(
            [t.error for t in torques]
        )
        assert abs(weights).min() > 0.01


@given(st.tuples(*[st.sampled_from([0.3, 1, 1.7, 2.5])] * 3), angles, angles)
@settings(max_examples=6)
def test_an_ellipsoid_does_not_drift_sideways_in_quadratic_flow(semi_axes, first, second):
    particle = Particle(Ellipsoid(semi_axes), rotation=(first, second, 0.5))
    velocity = solve(Problem(particle, Flow([0, 0, "y + y^2 - x*y"])))["velocity"]
    assert abs(velocity.value[:2]).max() <= velocity.error < 1e-9 * abs(velocity.value[2])


def test_the_first_order_series_is_off_by_epsilon_squared():
    def differences(epsilon):
        particle = Particle(Legendre(1, (0, 0, -epsilon, epsilon / 2)), rotation=(0.6, 0, 0))
        problem = Problem(particle, Flow([0, 0, "y - y^2/10"]))
        full, series = solve(problem), solve(problem, order=1)
        return [np.linalg.norm(q.value - series[name].value) for name, q in full.quantities.items()]

    coarse, fine = np.array([differences(0.01), differences(0.005)])
    # The third order moves a slope by a few times epsilon.
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.05)
    assert fine.max() < 10 * 8 * np.pi * 0.005**2  # the largest entry is near 8 pi


def test_the_wall_lift_tends_to_three_eighths():
    shape = Ellipsoid((1, 1, 1.5))
    far_field = -3 * tilted(shape, 0.6, SHEAR)["stresslet"].value[1, 1] / (8 * np.pi)

    def excess(y):
        result = tilted(shape, 0.6, SHEAR, tol=1e-9, walls=Walls("y", [-y]))
        return result["velocity"].value[1] * y**2 / far_field - 3 / 8

    near, far = excess(40), excess(80)
    # The next reflection is smaller by 1 / y, which is what it does to the slope.
    assert np.log2(near / far) == pytest.approx(2, abs=0.05)
    assert abs(far) < 1e-3
