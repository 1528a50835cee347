"""Quadrature in polar coordinates about a point of the surface.

In these coordinates the area element cancels the singularity of the Stokeslet, and
product rules converge exponentially (Graham and Sloan, 2002).
"""

import numpy as np

from stokesref.spectral.harmonics import (
    Array,
    Grid,
    Harmonics,
    Transform,
    gauss_between,
)
from stokesref.spectral.rotation import to_poles
from stokesref.spectral.surface import Surface


def polar_grid(rings: int, meridians: int) -> Grid:
    """Gauss's rule in the angle from the pole, not in its cosine."""
    theta, weights = gauss_between(0, np.pi, rings)
    return Grid(theta, weights * np.sin(theta), meridians)


def _legendre_less_one(degree: int, theta: Array) -> Array:
    """P_l(cos theta) - 1 for every l, with no loss of digits at small angles."""
    drop = -2 * np.sin(theta / 2) ** 2
    table = np.zeros((degree + 1, theta.size))
    step = np.zeros(theta.size)
    for n in range(1, degree + 1):
        step = ((n - 1) * step + (2 * n - 1) * drop * (1 + table[n - 1])) / n
        table[n] = table[n - 1] + step
    return table


class Chords:
    """The vectors from a point of the surface to the nodes of a grid about it."""

    def __init__(self, surface: Surface, grid: Grid) -> None:
        self.surface = surface
        degree = surface.harmonics.degree
        self.transform = Transform(Harmonics.up_to(degree), grid)
        norms = np.sqrt((2 * np.arange(degree + 1) + 1) / (4 * np.pi))[:, None]
        self.transform.polar[degree] = norms * _legendre_less_one(degree, grid.theta)

    def __call__(self, theta: Array, phi: Array) -> Array:
        """x(R t) - x(R e_z) for the frames R of n points: (3, nodes, n)."""
        surface = self.surface
        local = to_poles(surface.harmonics, surface.coefficients, theta, phi)
        return self.transform.synthesise(local)
