"""The Galerkin matrix of the single layer in unbounded fluid.

With sigma(s) the force per solid angle at the point x(s) of the surface, and G the
Stokeslet at unit viscosity, the matrix is the double integral over the unit sphere of
Y_a(s) G_ij(x(s) - x(t)) Y_b(t). The traction times the area element is smoother than
the traction: on an ellipsoid it is a polynomial.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import ceil
from typing import final

import numpy as np

from stokesref.spectral.harmonics import Array, Grid, Harmonics, Indices, Transform
from stokesref.spectral.polar import Chords, polar_grid
from stokesref.spectral.resolution import Resolution
from stokesref.spectral.rotation import from_poles, spin
from stokesref.spectral.surface import Surface

PAIRS = ((0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2))
CHUNK = 40_000  # kernel values that are formed at once, to stay in the cache
MOST_NODES = 1_000_000  # the same, where one target alone passes the cache
MOST_RINGS = 400
MOST_ROWS = 3_000_000  # entries of each component that are held at once


def _stokeslet(chords: Array) -> Array:
    """The six components of G, from vectors with their components first."""
    x, y, z = chords
    inverse_square = 1 / (x * x + y * y + z * z)
    isotropic = np.sqrt(inverse_square) / (8 * np.pi)
    scaled = chords * (isotropic * inverse_square)
    kernel = np.empty((6, *x.shape))
    for component, (i, j) in zip(kernel, PAIRS, strict=True):
        np.multiply(scaled[i], chords[j], out=component)
        if i == j:
            component += isotropic
    return kernel


@lru_cache(maxsize=16)
def _probe(surface: Surface, rings: int) -> Array:
    """The integral of G over the surface, for a few targets."""
    probes = 7 if surface.symmetry_axes else 24
    theta = np.arccos(np.linspace(-0.99, 0.97, probes))
    phi = np.pi * (3 - np.sqrt(5)) * np.arange(probes)  # a sunflower's spiral
    grid = polar_grid(rings, 2 * rings)
    chords = Chords(surface, grid)
    some = np.array_split(np.arange(probes), min(ceil(probes * grid.size / CHUNK), probes))
    return np.hstack([grid.weights @ _stokeslet(chords(theta[n], phi[n])) for n in some])


def rings_for_shape(surface: Surface, digits: float) -> int:
    """How many rings of a polar grid integrate G over this shape to e^-digits."""
    rings, value = 6, _probe(surface, 6)
    last_rings, last_digits = 0, 0.0
    while rings < MOST_RINGS:
        more = ceil(1.5 * rings)
        better = _probe(surface, more)
        reached = -np.log(abs(better - value).max() / abs(better).max() + 1e-17)
        rate = (reached - last_digits) / (rings - last_rings)
        # The digits grow linearly with the rings, so the last stretch is inferred.
        if reached >= digits or (reached > 0.55 * digits and rate > 0 and last_rings):
            needed = rings + (digits - reached) / max(rate, reached / (4 * rings))
            return min(max(ceil(needed), last_rings, 6), MOST_RINGS)
        last_rings, last_digits, rings, value = rings, reached, more, better
    return MOST_RINGS


@final
class SingleLayer:
    """The quadrature of the matrix at one resolution."""

    def __init__(self, surface: Surface, resolution: Resolution) -> None:
        rings = rings_for_shape(surface, resolution.digits)
        self.surface, self.harmonics, self.mirrors = (
            surface,
            resolution.harmonics,
            resolution.mirrors,
        )
        degree = resolution.degree
        self.inner = polar_grid(
            resolution.nodes(max(rings + 0.5 * degree, 0.8 * degree + 8)),
            resolution.nodes(2 * rings + degree),
        )
        # The inner integral is as smooth as the density, so few targets are needed.
        # A body of revolution raises the order of a density by two at most.
        exact_meridians = 2 * self.harmonics.order + 3
        outer = Grid.gauss(
            resolution.nodes(degree + 2), exact_meridians if surface.symmetry_axes else None
        )
        self.outer = outer.northern_half() if 2 in self.mirrors else outer

    @property
    def work(self) -> float:
        """The cost of `matrix`, in the time of one operation of a matrix product."""
        outer, degree = self.outer, self.harmonics.degree
        meridians = 1 if self.surface.symmetry_axes else int(np.count_nonzero(self._multiplicities))
        shape_degree = self.surface.harmonics.degree
        per_node = 1500 + 40 * degree + 20 * shape_degree
        rotations = 150 * degree**3 + 50 * shape_degree**3
        projection = outer.size * self.harmonics.count * (4000 + 50 * self.harmonics.order)
        return outer.theta.size * meridians * (self.inner.size * per_node + rotations) + projection

    def matrix(self) -> Array:
        """The symmetric matrix; unknown 3 a + i is harmonic a of component i.

        Entries between two of the resolution's classes mean nothing.
        """
        count, outer = self.harmonics.count, self.outer
        rows_of = self._rows_by_turning if self.surface.symmetry_axes else self._rows_by_mirrors
        matrix = np.zeros((count, 3, count, 3))
        step = max(MOST_ROWS // (count * outer.meridians), 1)
        for start in range(0, outer.theta.size, step):
            rings = slice(start, start + step)
            band = Grid(outer.theta[rings], outer.ring_weights[rings], outer.meridians)
            transform = Transform(self.harmonics, band)
            for (i, j), row in zip(PAIRS, rows_of(band), strict=True):
                matrix[:, i, :, j] += transform.project(np.ascontiguousarray(row.T))
        for i, j in PAIRS:
            block = matrix[:, i, :, j]
            matrix[:, i, :, j] = matrix[:, j, :, i] = (block + block.T) / 2
        return matrix.reshape(3 * count, 3 * count)

    @property
    def _multiplicities(self) -> Indices:
        """How many meridians each one stands for: none, if a mirror image stands for it."""
        count = self.outer.meridians
        first = np.arange(count)
        if 1 in self.mirrors:
            first = np.minimum(first, count - first)
        if 0 in self.mirrors:
            first = np.minimum(first, (count // 2 - first) % count)
        return np.bincount(first, minlength=count)

    def _rows_by_mirrors(self, grid: Grid) -> Iterator[Array]:
        """`_rows`, component by component, with one target for all of its mirror images."""
        weights = np.tile(self._multiplicities, grid.theta.size)
        kept = np.flatnonzero(weights)
        theta, phi = grid.angles
        for part in self._rows(theta[kept], phi[kept]):
            row = np.zeros((len(part), grid.size))
            row[:, kept] = part * weights[kept]
            yield row

    def _rows(self, theta: Array, phi: Array) -> Array:
        """The integral of G Y_b for each target: (6, harmonics, targets)."""
        chords = Chords(self.surface, self.inner)
        inner = Transform(Harmonics.up_to(self.harmonics.degree), self.inner)
        rows = np.empty((6, self.harmonics.count, theta.size))
        step = max(CHUNK // self.inner.size, min(MOST_NODES // self.inner.size, 8), 1)
        for start in range(0, theta.size, step):
            some = slice(start, start + step)
            local = inner.project(_stokeslet(chords(theta[some], phi[some])))
            rows[..., some] = from_poles(self.harmonics, local, theta[some], phi[some])
        return rows

    def _rows_by_turning(self, grid: Grid) -> Iterator[Array]:
        """`_rows`, component by component, by turning those of one meridian."""
        meridian = self._rows(grid.theta, np.zeros_like(grid.theta))
        tensor = meridian[[[0, 1, 2], [1, 3, 4], [2, 4, 5]]]
        cosine, sine = np.cos(grid.phi), np.sin(grid.phi)
        zero = np.zeros_like(sine)
        turn = np.array([[cosine, -sine, zero], [sine, cosine, zero], [zero, zero, zero + 1]])
        for i, j in PAIRS:
            row = np.tensordot(tensor, turn[i][:, None] * turn[j], axes=([0, 1], [0, 1]))
            yield spin(self.harmonics, row.reshape(len(row), -1), -grid.angles[1])
