"""One or two plane no-slip walls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg.blas import dsyrk

from stokesref.spectral.density import Density
from stokesref.spectral.harmonics import Array, Grid, Transform, gauss_between
from stokesref.spectral.images import wall_field
from stokesref.spectral.resolution import Resolution
from stokesref.spectral.surface import Surface
from stokesref.spectral.waves import Profiles


@dataclass(frozen=True)
class _Shell:
    """The waves of one wavenumber, and the grid that projects them onto the basis."""

    profiles: Profiles
    weight: float
    directions: int  # over half a turn; the opposite waves are their conjugates
    rings: int
    meridians: int


@dataclass(frozen=True, eq=False)
class WallReflection:
    """The `Reflection` of one or two walls."""

    surface: Surface
    axes: Array  # rows: two directions along the walls, then their normal
    heights: tuple[float, ...]  # of the walls above the centre, rising

    @cached_property
    def _outline(self) -> tuple[Array, Array]:
        """Points of the surface: distance from the normal axis, and from each wall."""
        x, y, z = self.axes @ self.surface.samples.T
        return np.hypot(x, y), np.abs(z - np.array(self.heights)[:, None])

    @cached_property
    def gap(self) -> float:
        """Roughly the distance from the surface to the nearer wall."""
        return float(self._outline[1].min())

    @property
    def is_axisymmetric(self) -> bool:
        """Whether the normal is the solver's z axis."""
        return bool(np.hypot(*self.axes[2, :2]) < 1e-15)

    @property
    def mirrors(self) -> tuple[int, ...]:
        """The axes that lie along the walls."""
        return tuple(axis for axis in range(3) if abs(self.axes[2, axis]) < 1e-15)

    def work(self, resolution: Resolution) -> float:
        """The cost of `block`, in the time of one operation of a matrix product."""
        order, total = resolution.harmonics.order, 0.0
        for shell in self._shells(resolution):
            walls = len(shell.profiles.walls)
            projection = shell.rings * shell.meridians * (1200 + walls * (300 + 30 * order))
            squares = 6 * walls * resolution.unknowns * (resolution.unknowns + 500)
            total += shell.directions * (projection + squares)
        return total

    def block(self, resolution: Resolution) -> Array:
        """The Galerkin matrix, as minus the sum of squares of the projected modes."""
        block = np.zeros((resolution.unknowns, resolution.unknowns), order="F")
        size = None
        for shell in self._shells(resolution):
            if size != (shell.rings, shell.meridians):
                size = (shell.rings, shell.meridians)
                transform = Transform(resolution.harmonics, Grid.gauss(*size))
                points = self.surface.points(transform.grid) @ self.axes.T
            modes = self._projected_modes(shell, transform, points)
            weight = shell.weight * shell.profiles.wavenumber / (2 * np.pi)
            dsyrk(-weight / shell.directions, modes.T, 1.0, block, trans=1, overwrite_c=1)
        block += np.triu(block, 1).T
        return block.T

    def field(self, density: Density, points: Array) -> Array:
        """Velocity and pressure of the density at fluid points, (points, 4, columns)."""
        return wall_field(self.axes, self.heights, density, points)

    def _projected_modes(self, shell: _Shell, transform: Transform, points: Array) -> Array:
        """The real and imaginary parts of a shell's modes, as columns."""
        angle = np.pi * np.arange(shell.directions) / shell.directions
        along = np.array([np.cos(angle), np.sin(angle)])
        waves = np.exp(1j * (shell.profiles.wavenumber * points[:, :2] @ along))
        profiles = shell.profiles(points[:, 2])
        scalars = transform.project(profiles[:, :, None] * waves.view(float)).view(complex)
        across = np.array([-along[1], along[0]])
        normal = np.repeat(self.axes[2][:, None], angle.size, axis=1)
        vectors = np.array([self.axes[:2].T @ across, self.axes[:2].T @ along, normal])
        # [component, (mode, direction), function], then summed over the functions
        mixing = np.einsum("mvf,vcd->dfcm", shell.profiles.modes()[:, :3], vectors)
        modes = scalars.transpose(2, 1, 0) @ mixing.reshape(angle.size, len(profiles), -1)
        modes = modes.reshape(angle.size, 3 * transform.harmonics.count, -1)
        return np.ascontiguousarray(modes.swapaxes(0, 1)).reshape(modes.shape[1], -1).view(float)

    def _shells(self, resolution: Resolution) -> list[_Shell]:
        """The quadrature over wavenumbers.

        Waves die out over the gap, and those much shorter than the basis resolves
        carry no energy. The farther of two walls matters to the long waves only.
        """
        radii, distances = self._outline
        gaps, digits = distances.min(axis=1), resolution.digits + 4
        resolved = (resolution.degree + digits / 2) / (self.surface.semi_axes[-1] + self.gap)
        last = resolution.fineness * min(digits / (2 * self.gap), resolved)
        nearer = int(gaps.argmin())
        panels = [(0.0, last, self.heights)]
        split = resolution.fineness * digits / (2 * gaps.max())
        if len(self.heights) == 2 and split < last / 3:
            panels = [(0.0, split, self.heights), (split, last, (self.heights[nearer],))]

        shells = []
        for start, end, walls in panels:
            # Gauss's rule for exp(-2 k distance), for the phase across the particle,
            # and for the poles near k = i pi / width.
            reach = distances[nearer].max() + radii.max()
            decay = np.sqrt((end - start) * reach * digits / 2)
            phase = min(end, digits / (2 * abs(self.heights[nearer]))) * radii.max() / 2
            poles = np.sqrt(end * np.ptp(walls)) * digits / 4.5
            count = resolution.nodes(max(decay, phase, poles) + 3)
            for k, weight in zip(*gauss_between(start, end, count), strict=True):
                shells.append(self._shell(Profiles(k, walls), weight, resolution))
        return shells

    def _shell(self, profiles: Profiles, weight: float, resolution: Resolution) -> _Shell:
        k, digits = profiles.wavenumber, resolution.digits
        if resolution.order is None:
            # J_m(x) has fallen by e^-d at m = x + (d^2 x)^(1/3).
            radii, distances = self._outline
            left = digits / 2 - k * distances.min(axis=0)
            orders = k * radii + np.cbrt(left**2 * k * radii)
            directions = resolution.nodes(np.max(orders, where=left > 0, initial=0) + 3)
        else:
            directions = resolution.harmonics.order + 2  # exact
        wave = self.surface.wave_degree(k, digits - 2 * k * self.gap)
        # Sizes go up in steps, so that neighbouring shells share a grid.
        degree = 8 * -(-resolution.nodes(wave) // 8)
        rings = (resolution.degree + degree) // 2 + 1
        meridians = resolution.harmonics.order + degree + 2
        return _Shell(profiles, float(weight), directions, rings, meridians)
