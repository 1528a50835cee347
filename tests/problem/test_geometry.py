import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from stokesref import (
    Box,
    Ellipsoid,
    InputError,
    Legendre,
    Mapped,
    Particle,
    Problem,
    Radial,
    Sphere,
    Walls,
)
from stokesref.problem.rotations import rotation_matrix

AXES = np.array([1.0, 0.5, 3.0])
rotations = st.tuples(*[st.floats(-4, 4)] * 3)


@given(rotations)
def test_rotation_vectors_follow_scipy(rotation):
    expected = Rotation.from_rotvec(rotation).as_matrix()
    np.testing.assert_allclose(rotation_matrix(rotation), expected, atol=4e-15)


@given(rotations)
def test_the_searched_gap_is_the_ellipsoids_exact_one(rotation):
    mapped, exact = (
        Problem(Particle(shape, rotation=rotation), walls=Walls("x", [-4, 5])).gap
        for shape in (Mapped(lambda u: u * AXES), Ellipsoid(AXES))
    )
    assert mapped == pytest.approx(exact, abs=1e-12)


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_mapped_shape_knows_its_inside(mirror):
    points = np.random.default_rng(1).uniform(-1.1, 1.1, (500, 3)) * AXES
    inside = Mapped(lambda u: mirror * u * AXES).contains(points)
    assert inside.tolist() == Ellipsoid(AXES).contains(points).tolist()


def test_legendre_and_radial_spell_the_same_surface():
    directions = Rotation.random(20, rng=2).apply([0, 0, 1])
    legendre = Legendre(2, [0.1, 0, -0.2, 0.1])
    for deformation in ("0.1 - 0.1*(3*z^2 - 1) + 0.05*(5*z^3 - 3*z)", legendre.deformation):
        points = Radial(2, deformation).points(directions)
        np.testing.assert_allclose(points, legendre.points(directions), atol=2e-15)


def test_fluid_ends_at_the_surface_and_the_wall():
    problem = Problem(Particle(Sphere(1), centre=(0, 0, -3)), walls=Walls("z", [0]))
    heights = [0.1, 0, -2, -2.1, -5]
    assert problem.in_fluid([(0, 0, z) for z in heights]).tolist() == [0, 1, 1, 0, 1]


def test_periodic_images_are_solid_too():
    problem = Problem(Particle(Sphere(1)), box=Box([4, 5, 6]))
    assert problem.in_fluid([(4, -5, 12.5), (2, 0, 0)]).tolist() == [False, True]


@pytest.mark.parametrize("function", [lambda u: u[:, :2], lambda u: u * np.nan, lambda u: 0 * u, 3])
def test_a_map_must_give_a_surface(function):
    with pytest.raises(InputError, match="mapped shape"):
        Mapped(function)
