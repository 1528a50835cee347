"""The spectral route: a Galerkin single-layer equation in spherical harmonics."""

from stokesref.spectral.mobility import Mobility
from stokesref.spectral.route import solve

__all__ = ["Mobility", "solve"]
