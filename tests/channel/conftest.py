import numpy as np
import pytest

from stokesref import Flow, Particle, Problem, Walls


@pytest.fixture
def pear():
    """The particle and the channel of examples/pear_channel.toml."""
    return {"epsilon": 0.1, "alpha": 0.5, "radius": 1, "half_width": 4, "shear_rate": 1}


@pytest.fixture(scope="session")
def in_channel():
    """The problem that a state of the drift law stands for, at unit shear rate."""

    def problem(shape, half_width, y, theta):
        particle = Particle(shape, centre=(0, y, 0), rotation=(theta, 0, 0))
        flow = Flow((0, 0, f"y * (1 - y / {2 * half_width})"))
        return Problem(particle, flow, walls=Walls("y", (0, 2 * half_width)))

    return problem


@pytest.fixture(scope="session")
def full_rates(in_channel):
    """dy/dt and dtheta/dt by the spectral route, as (2, states)."""
    from stokesref.problem.rotations import rotation_matrix
    from stokesref.spectral import Mobility

    def rates(shape, half_width, y, theta, tol=1e-6):
        states = list(np.broadcast(y, theta))
        mobility = Mobility(in_channel(shape, half_width, *map(float, states[0])), tol=tol)
        motions = [mobility((0, y, 0), rotation_matrix(np.array([t, 0, 0.0]))) for y, t in states]
        return np.array([[velocity[1], spin[0]] for velocity, spin, _ in motions]).T

    return rates
