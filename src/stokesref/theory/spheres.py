"""The boundary conditions on a unit sphere: rigid, slipping, streaming, or the surface of a drop.

In the sphere's own frame the flow that it meets is the *onset* flow: the ambient flow less the
sphere's rigid motion. The fluid at the surface moves along it only, and the disturbance makes up
the difference. A drop is held spherical by surface tension, which takes the normal stress.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from stokesref.theory.harmonics import inner_product, legendre_sum, truncated
from stokesref.theory.lamb import Lamb, drag
from stokesref.theory.space import Array, Space, reciprocal, stack


@dataclass(frozen=True)
class Surface:
    """The default is no slip. A drop has neither a slip length nor streaming."""

    fluidity: Array | None = None  # 1 / (1 + viscosity ratio), from 0 (rigid) to 1 (a bubble)
    slip_length: Array | int = 0  # over the radius
    streaming: Array | None = None  # modes; only the tangential ones act

    def passive(self) -> "Surface":
        return replace(self, streaming=None)


def traction(space: Space, onset: Array, surface_velocity: Array | int) -> Array:
    """Of the fluid outside on the sphere, but for the ambient pressure at the centre."""
    disturbance = Lamb(space, surface_velocity - onset, inside=False)
    total: Array = Lamb(space, onset, inside=True).traction() + disturbance.traction()
    return total


def _tangential(space: Space) -> Array:
    curved = space.l**0 * (space.degrees > 0)
    return stack([0 * curved, curved, curved])


def _friction(space: Space, *, inside: bool) -> Array:
    """The tangential drag of one side per unit tangential velocity: it mixes no modes."""
    return -drag([Lamb(space, _tangential(space), inside)]) * _tangential(space)


def circulation(space: Space, onset: Array, fluidity: Array) -> Array:
    """A drop's surface velocity times 1 + viscosity ratio, which is finite in both limits.

    A rigid spin meets no friction inside. It counts as the drop's own, as for a solid.
    """
    inner = _friction(space, inside=True)
    flowing = inner != 0
    total = fluidity * _friction(space, inside=False) + (1 - fluidity) * inner
    return traction(space, onset, 0) * reciprocal(total * flowing)


def surface_velocity(space: Space, onset: Array, surface: Surface) -> Array:
    """The modes of the fluid's velocity along the surface, in the sphere's frame."""
    if surface.fluidity is not None:
        return surface.fluidity * circulation(space, onset, surface.fluidity)
    streaming = 0 if surface.streaming is None else surface.streaming
    driving = (streaming + surface.slip_length * traction(space, onset, 0)) * _tangential(space)
    return driving / (1 + surface.slip_length * _friction(space, inside=False))


def squirmer(space: Space, modes: Sequence[Array]) -> Array:
    """The streaming whose polar velocity is the sum of 2 B_n sin(t) P_n'(cos t) / (n (n + 1))."""
    potential = space.analyse(legendre_sum([space.constant(0), *modes], space.normal[2:]))
    electric = -2 * truncated(space, potential, len(modes)) * reciprocal(space.l * (space.l + 1))
    return stack([0 * electric, electric, 0 * electric])


def power(space: Space, onset: Array, surface: Surface, streaming: Array) -> Array:
    """The rate at which the streaming works on the fluid, in units of pi."""
    force = traction(space, onset, surface_velocity(space, onset, surface))
    return -4 * inner_product(space, force, streaming * _tangential(space))
