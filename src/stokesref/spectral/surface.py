"""A particle's surface as an expansion in harmonics, in the solver's frame and unit.

The unit of length is the largest distance of the surface from its centre. The frame
is the body's, with its axes renamed so that an axis of symmetry is z.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from stokesref.errors import InputError
from stokesref.problem import Mapped, Particle
from stokesref.spectral.embedding import check_embedded
from stokesref.spectral.harmonics import Array, Grid, Harmonics, Transform

Map = Callable[[Array], Array]

SHAPE_DEGREE_LIMIT = 96
SAMPLED_DEGREES = (5, 11, 23, 47, SHAPE_DEGREE_LIMIT)
ROUND_OFF = 2e-14  # of a shape's points, after a transform and its inverse
LARGEST_MISFIT = 1e-7
MOST_ASPECT = 100
_STRIPS = np.geomspace(0.002, 8, 48)


@dataclass(frozen=True, eq=False)
class Surface:
    """The map x(s) from the unit sphere to the surface."""

    harmonics: Harmonics
    coefficients: Array  # (3, harmonics)
    scale: float  # the unit of length, in the user's units
    frame: Array  # columns: the solver's axes in the body frame
    symmetry_axes: int  # 3 for a sphere, 1 for a body of revolution
    misfit: float  # how far the expansion is from the shape, beyond round-off

    @classmethod
    def of(cls, particle: Particle) -> Self:
        """Expand the particle's shape; refuse a map that is rough or folds."""
        shape = particle.shape
        is_mapped = isinstance(shape, Mapped)
        # A coarse sample could miss a narrow feature of a function that we cannot read.
        degrees = SAMPLED_DEGREES[2:] if is_mapped else SAMPLED_DEGREES
        for degree in degrees:
            fit = _Fit(shape.points, degree)
            if fit.misfit <= ROUND_OFF:
                break
        if fit.misfit > LARGEST_MISFIT:
            raise InputError(
                "the particle's shape is not smooth enough for the spectral route: "
                f"harmonics up to degree {SHAPE_DEGREE_LIMIT} miss it by "
                f"{fit.misfit:.1e} of its size"
            )
        axes = [axis for axis in range(3) if fit.is_symmetric_about(axis)]
        frame = np.roll(np.eye(3), 2 - axes[-1], axis=1) if axes else np.eye(3)
        if axes and axes[-1] != 2:
            fit = _Fit(lambda s: shape.points(s @ frame.T) @ frame, degree)
        misfit = fit.misfit if fit.misfit > ROUND_OFF else 0.0
        surface = cls(*fit.trimmed(), fit.scale, frame, len(axes), misfit)
        longest, _, shortest = surface.semi_axes
        if longest > MOST_ASPECT * shortest * (1 + 1e-9):
            raise InputError(
                f"the particle is more than {MOST_ASPECT} times as long as it is thick, which is "
                "the limit of the spectral route; the classical route takes any ellipsoid"
            )
        if is_mapped:
            check_embedded(surface.points, surface.area_vectors)
        return surface

    def points(self, grid: Grid) -> Array:
        """x(s) at the nodes, (nodes, 3)."""
        return Transform(self.harmonics, grid).synthesise(self.coefficients.T)

    def area_vectors(self, grid: Grid) -> Array:
        """The normal times the area per solid angle, (nodes, 3).

        It points inwards if the map is a mirror image.
        """
        return np.cross(*Transform(self.harmonics, grid).gradient(self.coefficients.T))

    def normals(self, grid: Grid) -> Array:
        """The unit normals, (nodes, 3), with the sense of `area_vectors`."""
        area = self.area_vectors(grid)
        return np.asarray(area / np.linalg.norm(area, axis=1, keepdims=True))

    @cached_property
    def mirrors(self) -> tuple[int, ...]:
        """The axes whose reversal commutes with the map."""
        odd = self.harmonics.is_odd_vector
        return tuple(axis for axis in range(3) if not self.coefficients.T[odd(axis)].any())

    @cached_property
    def sample_grid(self) -> Grid:
        """A grid that is fine enough to outline the surface."""
        return Grid.gauss(24 + self.harmonics.degree)

    @cached_property
    def samples(self) -> Array:
        """The points of `sample_grid`."""
        return self.points(self.sample_grid)

    @cached_property
    def semi_axes(self) -> Array:
        """Those of the ellipsoid that the terms of degree one describe."""
        linear = self.coefficients[:, 1:4] * np.sqrt(3 / (4 * np.pi))
        return np.linalg.svd(linear, compute_uv=False)

    @cached_property
    def amplitudes(self) -> Array:
        """The size of the terms of each degree, without the constant one."""
        squares = np.add.reduceat((self.coefficients**2).sum(axis=0), self.harmonics.starts[:-1])
        squares[0] = 0
        amplitudes = np.sqrt(squares / (4 * np.pi))
        amplitudes[1] = self.semi_axes[0]
        return np.asarray(amplitudes)

    @cached_property
    def stretch(self) -> float:
        """A bound, roughly, on the length of the surface per radian of the unit sphere."""
        return float(np.arange(self.amplitudes.size) @ self.amplitudes)

    @cached_property
    def period(self) -> int:
        """The step in degree, made even, at which the slowest series of the density recurs."""
        n = np.arange(2, self.amplitudes.size)
        if not n.size:
            return 2
        return 2 * int(n[np.argmax((n * self.amplitudes[2:]) ** (1 / n))] // 2)

    @cached_property
    def _signed_volume(self) -> float:
        grid = Grid.gauss(2 * self.harmonics.degree + 2)  # exact for the product of three terms
        return float(grid.weights @ (self.points(grid) * self.area_vectors(grid)).sum(axis=1) / 3)

    @property
    def volume(self) -> float:
        return abs(self._signed_volume)

    @property
    def orientation(self) -> float:
        """1 if `area_vectors` point outwards, and -1 if inwards."""
        return float(np.sign(self._signed_volume))

    @cached_property
    def _growth(self) -> Array:
        """How far the surface moves when the angles take each imaginary part of `_STRIPS`."""
        exponents = np.outer(_STRIPS, np.arange(self.amplitudes.size))
        return np.expm1(np.minimum(exponents, 300)) @ self.amplitudes

    def strip(self, distance: Array) -> Array:
        """The imaginary angle at which the surface has moved by a distance."""
        return np.exp(np.interp(np.log(distance), np.log(self._growth), np.log(_STRIPS)))

    def wave_degree(self, wavenumber: float, digits: float) -> float:
        """The degree past which a plane wave on the surface has lost e^-digits.

        Cauchy's estimate, on the strip of complex angles that gives the least.
        """
        return float(np.min((max(digits, 1) + wavenumber * self._growth) / _STRIPS))

    def unseen_energy(self, degree: int) -> float:
        """The share of the dissipation that the shape's ripples put above a degree.

        A ripple of degree l drives the density near l at first order in its slope,
        and up to 2 l at second order. Below those degrees the density can look
        converged when it is not.
        """
        n = np.arange(2, self.amplitudes.size)
        slopes = (n * self.amplitudes[2:]) ** 2
        return float(slopes[n + 2 > degree].sum() + slopes[2 * n > degree].sum() ** 2)


class _Fit:
    """A shape's expansion to one degree, checked on a second grid."""

    def __init__(self, shape: Map, degree: int) -> None:
        self.shape = shape
        self.harmonics = Harmonics.up_to(degree)
        grid = Grid.gauss(degree + 1)
        self.directions = grid.directions
        points = shape(self.directions)
        self.scale = float(np.linalg.norm(points / abs(points).max(), axis=1).max())
        self.scale *= float(abs(points).max())
        self.points = points / self.scale
        self.coefficients = Transform(self.harmonics, grid).project(self.points)
        other = Grid.gauss(degree + 2, 2 * degree + 3)
        fitted = Transform(self.harmonics, other).synthesise(self.coefficients)
        difference = fitted - shape(other.directions) / self.scale
        self.misfit = float(np.sqrt(other.weights @ difference**2).max())

    def is_symmetric_about(self, axis: int) -> bool:
        """Whether the map commutes with a turn of one radian, and so with any turn."""
        cosine, sine = np.cos(1.0), np.sin(1.0)
        about_z = np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
        turn = np.roll(about_z, axis - 2, axis=(0, 1))
        turned = self.shape(self.directions @ turn) / self.scale
        return bool(abs(turned - self.points @ turn).max() < ROUND_OFF / 4)

    def trimmed(self) -> tuple[Harmonics, Array]:
        """The coefficients, without the degrees and orders that hold only noise."""
        degrees, orders = self.harmonics.degrees, np.abs(self.harmonics.orders)
        coefficients = np.where(abs(self.coefficients) > ROUND_OFF / 4, self.coefficients, 0)
        significant = coefficients.any(axis=1)
        degree = int(degrees[significant].max(initial=1))
        order = int(orders[significant].max(initial=1))
        kept = (degrees <= degree) & (orders <= order)
        return Harmonics(degree, order), np.ascontiguousarray(coefficients[kept].T)
