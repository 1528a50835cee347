"""The spectral route's velocity and pressure, from far away down to the surface."""

import numpy as np
import pytest

from stokesref import Box, Ellipsoid, Flow, Legendre, Particle, Problem, Sphere, Walls, solve

DIRECTIONS = np.array([[2, -1, 2], [0, 0, -3], [-2, 2, 1], [1, 2, -2]]) / 3
PARTICLE = Particle(Ellipsoid((0.8, 0.9, 1)), rotation=(0.3, -0.5, 0.8), force=(4, -2, 3))
BOUNDARIES = {
    "none": {},
    "wall": {"walls": Walls("z", [-2])},
    "channel": {"walls": Walls("z", [-2, 3])},
    "box": {"box": Box((4, 5, 6))},
}


def test_sphere_against_the_closed_form_at_any_distance():
    points = np.concatenate([(1 + gap) * DIRECTIONS for gap in (0, 1e-9, 1e-5, 1e-2, 1, 100)])
    particle = Particle(Sphere(1), force=(4, -2, 3), torque=(0, 5, 1), squirmer=(1, -2))
    problem = Problem(particle, Flow(["z", 0, "y + y^2"]))
    found, exact = (solve(problem, method=m, points=points[:-4]) for m in ("spectral", "classical"))
    far, far_exact = (
        solve(problem, method=m, points=points[-4:]) for m in ("spectral", "classical")
    )
    for ours, theirs in ((found, exact), (far, far_exact)):
        assert ours.converged
        for name in ("fluid_velocity", "pressure"):
            difference = abs(ours[name].value - theirs[name].value).max()
            assert difference <= ours[name].error + theirs[name].error


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_fluid_moves_with_the_surface_and_the_walls(boundary):
    problem = Problem(PARTICLE, Flow(["2 + z", 0, 0]), **BOUNDARIES[boundary])
    surface = PARTICLE.shape.points(DIRECTIONS) @ PARTICLE.rotation_matrix.T
    positions = problem.walls.positions if problem.walls else ()
    on_walls = np.reshape([(x, 0.4, z) for z in positions for x in (0.2, 7, 90)], (-1, 3))
    result = solve(problem, tol=1e-7, points=np.vstack([surface, on_walls]))
    rigid = result["velocity"].value + np.cross(result["angular_velocity"].value, surface)
    slip = result["fluid_velocity"].value - np.vstack([rigid, problem.flow(on_walls)])
    errors = [result[name].error for name in ("fluid_velocity", "velocity", "angular_velocity")]
    assert result.converged
    assert abs(slip).max() <= errors[0] + errors[1] + 2 * errors[2]


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_stokes_equations(boundary):
    problem = Problem(PARTICLE, Flow(["2 + z", 0, 0]), viscosity=2, **BOUNDARIES[boundary])
    h, steps = 0.02, np.arange(-2, 3)[:, None, None] * np.eye(3)
    result = solve(problem, tol=1e-6, points=([1.2, -0.9, -0.8] + h * steps).reshape(-1, 3))
    u, p = result["fluid_velocity"].value.reshape(5, 3, 3), result["pressure"].value.reshape(5, 3)
    first, second = np.array([1, -8, 0, 8, -1]) / (12 * h), np.array([-1, 16, -30, 16, -1]) / 12
    # Any density gives an exact Stokes flow, so only the stencils err: by h^4 = 2e-7 times a sixth
    # derivative over 90.
    assert abs(np.einsum("s,sii", first, u)) < 1e-6
    assert 2 * np.einsum("s,sji->i", second / h**2, u) == pytest.approx(first @ p, abs=2e-6)
    assert abs(first @ p).max() > 0.05


def test_many_points_are_as_good_as_the_few_that_chose_the_degree():
    problem = Problem(Particle(Legendre(1, (0, 0, -0.1, 0.05))), Flow([0, 0, "y"]))
    points = np.random.default_rng(0).uniform(-2, 2, (300, 3))
    points = points[problem.in_fluid(points)]
    found = solve(problem, tol=1e-5, points=points)
    series = solve(problem, order=16, points=points)
    assert found.converged
    for name in ("fluid_velocity", "pressure"):
        allowed = found[name].error + series[name].error
        assert abs(found[name].value - series[name].value).max() <= allowed < 1e-3
