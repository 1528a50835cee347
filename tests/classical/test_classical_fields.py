"""The flow fields against the Stokes equations and their boundary conditions, in Cartesian form."""

from fractions import Fraction

import numpy as np
import pytest

from stokesref import catalogue
from stokesref.classical import ENTRIES
from stokesref.classical.arithmetic import Multiprecision

# Central differences at this step and 60 digits are good to about 1e-28.
STEP, SMALL = Fraction(1, 10**15), 1e-24
E = np.array([Fraction(2, 7), Fraction(-3, 7), Fraction(6, 7)])
U, SPIN, STRAIN = np.array([1, -2, 3]), np.array([2, 1, -1]), [[1, 2, 0], [2, -3, 1], [0, 1, 2]]
CASES = {
    "sphere": {"slip_length": 2, "velocity": U, "angular_velocity": SPIN, "strain": STRAIN},
    "drop": {"viscosity_ratio": 3, "velocity": U, "strain": STRAIN},
    "thermocapillary_drop": {"viscosity_ratio": 3, "conductivity_ratio": 4},
    "squirmer": {"modes": [3, 1, 2], "swirl": [1, 2]},
    "cavity": {"cavity_radius": 2, "velocity": U, "angular_velocity": SPIN},
}
ar = Multiprecision(60)


def local_flow(name, x):
    """The velocity, its gradient and Laplacian, and the pressure's gradient."""
    entry, steps = ENTRIES[name], np.eye(3, dtype=int) * STEP
    values = entry.read(CASES[name] | {"points": [x, *(x + steps), *(x - steps)]}, exactly=True)
    found, h = entry.evaluate(values, ar), ar.array([STEP])
    u, p = found["fluid_velocity"].value, found["pressure"].value
    laplacian = (u[1:].sum(axis=0) - 6 * u[0]) / h**2
    return u[0], (u[1:4] - u[4:]).T / (2 * h), laplacian, (p[1:4] - p[4:]) / (2 * h)


def on_surface(name, r=1):
    """The velocity and the shear stress for unit viscosity, as floats."""
    u, gradient, _, _ = local_flow(name, E * r)
    e = E.astype(float)
    traction = (gradient + gradient.T).astype(float) @ e
    return u.astype(float), traction - (traction @ e) * e


@pytest.mark.parametrize(
    ("name", "r"),
    [(name, Fraction(3, 2)) for name in CASES]
    + [(name, Fraction(1, 2)) for name in CASES if "drop" in name],
)
def test_stokes_equations(name, r):
    _, gradient, laplacian, force = local_flow(name, E * r)
    assert abs(np.trace(gradient)) < SMALL < abs(gradient).max()
    assert abs(laplacian * (3 if r < 1 else 1) - force).max() < SMALL


def close(first, second):
    # The inner side is read 1e-11 below the surface, where the fields' slopes are of order 10.
    return np.allclose(first, second, rtol=0, atol=1e-9)


def test_navier_condition():
    u, stress = on_surface("sphere")
    assert close(u - U - np.cross(SPIN, E.astype(float)), 2 * stress)


@pytest.mark.parametrize("name", ["drop", "thermocapillary_drop"])
def test_interface_conditions(name):
    e = E.astype(float)
    outer, inner = on_surface(name), on_surface(name, 1 - Fraction(1, 10**11))
    velocity, marangoni = U, 0
    if name != "drop":
        velocity = np.array([0, 0, catalogue(name, **CASES[name])["speed"].value])
        marangoni = 3 / (2 + 4) * ([0, 0, 1] - e[2] * e)  # Maxwell's surface temperature
    assert close(outer[0], inner[0]) and close((outer[0] - velocity) @ e, 0)
    assert close(outer[1] - 3 * inner[1], marangoni)


def test_squirmer_slip():
    x, y, z = e = E.astype(float)
    polar, around = z * e - [0, 0, 1], np.array([-y, x, 0])  # sin θ times e_θ and e_φ
    slip = (3 + z + 2 * (5 * z**2 - 1) / 4) * polar + (1 + 2 * z) * around
    assert close(on_surface("squirmer")[0], [0, 0, 2] - around + slip)


def test_no_slip_in_a_cavity():
    assert close(on_surface("cavity")[0], U + np.cross(SPIN, E.astype(float)))
    assert close(on_surface("cavity", 2)[0], 0)


def test_centre_of_a_drop():
    found = catalogue("drop", viscosity_ratio=1, points=[[0, 0, 0], [1e-200, 0, 0]])
    assert close(found["fluid_velocity"].value, [0, 0, 1.25])  # U (3 + 2λ) / 2 (1 + λ)


def test_points_broadcast_with_parameters_across_chunks():
    points = np.random.default_rng(1).uniform(1, 3, (5000, 3))
    found = catalogue("sphere", slip_length=[[0], [1]], points=points)
    alone = catalogue("sphere", slip_length=1, points=points[-1])
    assert found["drag"].value.shape == (2, 1) and found["pressure"].value.shape == (2, 5000)
    assert close(found["fluid_velocity"].value[1, -1], alone["fluid_velocity"].value)
