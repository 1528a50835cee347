"""Rigid, slipping, streaming and fluid spheres against the classical laws, on each backend."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import lebedev_rule

from stokesref import Flow, NumericBackend, Particle, Problem, Sphere, SymbolicBackend

PI = np.pi
few = settings(max_examples=5)
sizes = st.sampled_from([0.5, 1, 1.25, 2])
vectors = st.tuples(*[st.integers(-2, 2)] * 3)
# Stokes flows of degrees 0 to 4, with and without pressure and vorticity.
BASIS = [
    ("1", "0", "2"),
    ("0", "0", "y"),
    ("x", "-y", "0"),
    ("0", "0", "y^2"),
    ("y*z", "0", "x*y"),
    ("x^3 - 3*x*y^2", "y^3 - 3*x^2*y", "0"),
    ("y^3", "x^3", "0"),
    ("0", "z^4 - 6*x^2*z^2 + x^4", "0"),
]
flows = st.lists(st.integers(-2, 2), min_size=len(BASIS), max_size=len(BASIS)).map(
    lambda w: Flow(
        ["+".join(f"({c}) * ({u[i]})" for c, u in zip(w, BASIS, strict=True)) for i in range(3)]
    )
)
NORMALS = np.array([(0, 0, 1), (0.6, 0, -0.8), (0.36, -0.48, 0.8)])


def values(backend, particle, flow=None, *, points=None, **options):
    result = backend.solve(Problem(particle, flow or Flow(), **options), order=0, points=points)
    return {name: quantity.value for name, quantity in result.quantities.items()}


def close(expected):
    """The loads reach some thousands."""
    return pytest.approx(np.array(expected, float), rel=1e-12, abs=1e-11)


def faxen(flow, centre, weight):
    """The value and the gradient at the centre of (1 + weight Laplacian) u."""
    u = [component + component.laplacian() * weight for component in flow.velocity]
    gradient = [[component.derivative(j)(centre) for j in range(3)] for component in u]
    return np.array([component(centre) for component in u]), np.array(gradient)


@given(sizes, sizes, flows, vectors, vectors)
@few
def test_stokes_and_faxen(backend, a, mu, flow, centre, rotation):
    found = values(
        backend, Particle(Sphere(a), centre=centre, rotation=rotation), flow, viscosity=mu
    )
    velocity, gradient = faxen(flow, centre, Fraction(a**2) / 6)[0], faxen(flow, centre, 0)[1]
    spin = (gradient.T - gradient)[[1, 2, 0], [2, 0, 1]] / 2
    strain = faxen(flow, centre, Fraction(a**2) / 10)[1]
    assert found["resistance"] == close(PI * mu * np.diag([6 * a] * 3 + [8 * a**3] * 3))
    assert found["velocity"] == close(velocity)
    assert found["angular_velocity"] == close(spin)
    assert found["held_force"] == close(6 * PI * mu * a * velocity)
    assert found["held_torque"] == close(8 * PI * mu * a**3 * spin)
    assert found["stresslet"] == close(10 / 3 * PI * mu * a**3 * (strain + strain.T))


@given(sizes, st.sampled_from([0, 0.25, 1, 7]), flows)
@few
def test_hadamard_rybczynski_and_rallison(backend, a, ratio, flow):
    found = values(backend, Particle(Sphere(a), viscosity_ratio=ratio), flow)
    assert found["resistance"][0, 0] == close(2 * PI * a * (2 + 3 * ratio) / (1 + ratio))
    assert found["velocity"] == close(faxen(flow, (0, 0, 0), a**2 * ratio / (4 + 6 * ratio))[0])
    strain = faxen(flow, (0, 0, 0), a**2 * ratio / (4 + 10 * ratio))[1]
    factor = 2 * PI * a**3 * (2 + 5 * ratio) / (3 + 3 * ratio)
    assert found["stresslet"] == close(factor * (strain + strain.T))


def test_viscosity_ratio_runs_from_bubble_to_rigid(backend):
    problem = Problem(Particle(Sphere(1), force=(0, 0, 1)), Flow([0, 0, "y + y^2"]))
    drops = backend.series(problem, order=0, viscosity_ratio=[0, 1, np.inf], points=(0, 2, 0))[0]
    assert np.array(drops["resistance"], float)[:, 0, 0] == close([4 * PI, 5 * PI, 6 * PI])
    for name, rigid in backend.series(problem, order=0, points=(0, 2, 0))[0].items():
        assert np.array(drops[name], float)[2] == close(rigid)


def test_drop_with_symbols():
    ratio, a, mu = sympy.symbols("lambda R mu", positive=True)
    particle = Particle(Sphere(a), viscosity_ratio=ratio)
    result = SymbolicBackend().solve(Problem(particle, Flow([0, 0, "y^2"]), viscosity=mu))
    drag = 2 * sympy.pi * mu * a * (3 * ratio + 2) / (ratio + 1)
    assert result["resistance"].exact[0, 0] == drag
    assert result["velocity"].exact[2] == a**2 * ratio / (3 * ratio + 2)
    assert result["velocity"].value is None


@given(flows, st.sampled_from([0, 0.5, 3]), vectors)
@few
def test_drop_boundary_conditions(flow, ratio, force):
    """The velocity is continuous and tangential, and so is the tangential stress."""
    h, steps = 1e-3, np.arange(7)
    stencil = np.array([-147, 360, -450, 400, -225, 72, -10]) / (60 * h)  # one-sided, to h^6
    particle = Particle(Sphere(1), viscosity_ratio=ratio, force=force)
    slopes = []
    for side in (1, -1):
        r = 1 + side * (h * steps + 1e-11)
        found = values(NumericBackend(), particle, flow, points=r[:, None, None] * NORMALS)
        relative = found["fluid_velocity"] - found["velocity"]
        assert abs((relative[0] * NORMALS).sum(axis=-1)).max() < 1e-9
        shear = side * np.tensordot(stencil, relative / r[:, None, None], 1)
        slopes.append((relative[0], np.cross(NORMALS, shear)))
    (outer, outer_shear), (inner, inner_shear) = slopes
    assert abs(outer - inner).max() < 1e-8
    assert abs(outer_shear - ratio * inner_shear).max() < 1e-8


def test_inside_a_drop_is_hills_vortex(backend):
    ratio, centre = 4, np.array([0.1, 0.2, 0.3])
    particle = Particle(Sphere(0.5), viscosity_ratio=ratio, centre=centre, force=(0, 0, 1))
    points = [(0.1, 0.2, 0.3), (0.1, 0.2, 0.55), (0.1, 0.2, 0.8)]
    found = values(backend, particle, points=points, viscosity=2)
    speed = found["velocity"][2]
    core = speed / (2 + 2 * ratio)
    assert found["fluid_velocity"][:, 2] == close(speed + core * np.array([1, 0.75, 0]))
    # The last point is on the surface, and counts as outside, where the pressure is a Stokeslet's.
    assert found["pressure"] == close([0, -10 * 2 * ratio * core * 0.25 / 0.5**2, 1 / PI])


@pytest.mark.parametrize("g", [0.25, 1e12])
def test_navier_slip(backend, g):
    particle = Particle(Sphere(2), slip_length=2 * g)
    found = values(backend, particle, Flow([0, 0, "y"]))
    assert found["resistance"][0, 0] == close(12 * PI * (1 + 2 * g) / (1 + 3 * g))
    assert found["resistance"][3, 3] * (1 + 3 * g) == close(64 * PI)
    assert found["angular_velocity"] == close([0.5, 0, 0])
    assert found["stresslet"][1, 2] == close(80 / 3 * PI * (1 + 2 * g) / (1 + 5 * g))


@given(sizes, sizes, st.lists(st.integers(-3, 3), min_size=4, max_size=4).filter(any))
@few
def test_squirmer(backend, a, mu, modes):
    """Blake's speed and power."""
    found = values(backend, Particle(Sphere(a), squirmer=modes), viscosity=mu)
    shares = [16 / 3, *(16 / (n * (n + 1)) for n in range(2, 5))]
    power = PI * mu * a * np.dot(shares, np.square(modes))
    assert found["velocity"] == close([0, 0, 2 * modes[0] / 3])
    assert found["power"] == close(power)
    assert found["efficiency"] == close(6 * PI * mu * a * (2 * modes[0] / 3) ** 2 / power)


@given(vectors, vectors)
@few
def test_any_streaming(backend, u, w):
    """Stone and Samuel's speed and spin, the boundary condition, and Lighthill's bound."""
    field = (f"{u[0]} + {w[0]}*y*z", f"{u[1]}*z + {w[1]}*x^2", f"1 + {u[2]}*x + {w[2]}*z^3")
    particle = Particle(Sphere(2), surface_velocity=field)

    def streaming(n):
        whole = np.stack([component(n) for component in particle.slip], axis=-1)
        return whole - n * (whole * n).sum(axis=-1, keepdims=True)

    nodes, weights = lebedev_rule(9)
    found = values(backend, particle, points=2 * NORMALS)
    assert found["velocity"] == close(-weights @ streaming(nodes.T) / (4 * PI))
    spin = -3 * weights @ np.cross(nodes.T, streaming(nodes.T)) / (16 * PI)
    assert found["angular_velocity"] == close(spin)
    rigid = found["velocity"] + np.cross(spin, 2 * NORMALS)
    assert found["fluid_velocity"] == close(rigid + streaming(NORMALS))
    assert 0 <= found["efficiency"] <= 0.5 + 1e-14


def test_the_bound_on_efficiency_is_reached():
    first, second = sympy.symbols("B1 B2", positive=True)
    result = SymbolicBackend().solve(Problem(Particle(Sphere(1), squirmer=(first, second))))
    assert result["efficiency"].exact == first**2 / (2 * first**2 + second**2)


def test_efficiency_is_for_unaided_swimming_only(backend):
    found = values(backend, Particle(Sphere(1), squirmer=(1,)), Flow([0, 0, "y"]))
    assert "power" in found
    assert "efficiency" not in found
