"""The path of a free particle in three dimensions. See docs/orbits.md."""

from stokesref.orbits.integrate import orbit, orbit_quietly
from stokesref.orbits.record import Orbit

__all__ = ["Orbit", "orbit", "orbit_quietly"]
