"""The far-field lift that the series adds to `solve`."""

import numpy as np
import pytest
import sympy

from stokesref import (
    Ellipsoid,
    Flow,
    Legendre,
    Particle,
    Problem,
    Radial,
    Sphere,
    StokesrefWarning,
    Walls,
    drift,
    solve,
)

quiet = pytest.mark.filterwarnings("ignore::stokesref.StokesrefWarning")


@quiet
@pytest.mark.parametrize(
    "shape",
    [
        Legendre(1, (0, 0, -0.1, 0.05)),
        Ellipsoid((1.4, 1.5, 1.7)),
        Radial(0.5, "0.1*y*z^3 + 0.1*x^2*y + 0.1*z^5"),
    ],
)
@pytest.mark.parametrize("y", [3, 5.5])
def test_solve_gives_the_drift_law(backend, in_channel, shape, y):
    result = solve(in_channel(shape, 4, y, 0.6), backend=backend)
    law = drift(shape=shape, half_width=4, shear_rate=1, y=y, theta=0.6)
    assert result["velocity"].value[1] == pytest.approx(law["y_dot"].value, rel=0, abs=1e-14)
    assert result["angular_velocity"].value[0] == pytest.approx(law["theta_dot"].value, rel=1e-12)


def test_it_adds_the_lift_alone_and_says_so(reference_case):
    problem, _ = reference_case("pear_channel")
    with pytest.warns(StokesrefWarning, match="only 3 radii away"):
        result = solve(problem, method="series")
    unbounded = solve(Problem(problem.particle, problem.flow), method="series")
    changes = {name: q.value - unbounded[name].value for name, q in result.quantities.items()}
    assert list(np.flatnonzero(changes.pop("velocity"))) == [1]
    assert not any(change.any() for change in changes.values())
    assert "nothing else" in result.notes[0]
    assert all(quantity.error is None for quantity in result.quantities.values())


@pytest.mark.parametrize(
    ("normal", "positions"), [("x", [-40]), ("y", [40]), ("z", [-40, 70]), ("x", [45, -200])]
)
def test_the_lift_of_a_swimmer_at_any_wall(backend, normal, positions):
    """A squirmer with the second mode alone is a stresslet, so the full problem tends to this."""
    particle = Particle(Sphere(0.5), squirmer=(0, 1), rotation=(0.3, 0.2, 0), centre=(1, 2, 3))
    problem = Problem(particle, walls=Walls(normal, positions), viscosity=3)
    series, axis = solve(problem, backend=backend), "xyz".index(normal)
    assert series.warnings == ()
    full = solve(problem, tol=1e-9)["velocity"].value[axis]
    # The next term is smaller by (R / h)^2 = 2e-4, times a factor near 1.
    assert series["velocity"].value[axis] == pytest.approx(full, rel=5e-4)


def test_the_height_may_be_a_symbol():
    h, mu = sympy.symbols("h mu", positive=True)
    particle = Particle(Sphere(1), squirmer=(0, 1), centre=(0, 0, -h))
    problem = Problem(particle, Flow(), walls=Walls("z", [0]), viscosity=mu)
    velocity = solve(problem, backend="symbolic")["velocity"]
    # Its stresslet is 4 pi mu (zz - I / 3), so alpha_zz = -1 and it is drawn up to the wall.
    assert (velocity.value, list(velocity.exact)) == (None, [0, 0, 3 / (8 * h**2)])
