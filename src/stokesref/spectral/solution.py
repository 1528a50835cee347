"""The quantities of a problem at one resolution, with their errors.

Each quantity is the dot product of the amplitudes of two flows: the problem's own, and the adjoint
flow that measures it. By Cauchy and Schwarz its error is at most the product of their two tails.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, final

import numpy as np

from stokesref.spectral.estimate import Estimate, Tail
from stokesref.spectral.forcing import AMBIENT, RIGID, STRAIN, Forcing
from stokesref.spectral.harmonics import Array
from stokesref.spectral.system import System

EPSILON = float(np.finfo(float).eps)
ROUNDINGS = 16  # the error of the matrix, in roundings of its norm


class _Sizes(NamedTuple):
    """The largest, among some flows, of the norms that bound a quantity and its errors."""

    amplitudes: float
    tail: float
    density: float  # which is what an error in the matrix acts on


@final
class Solution:
    """Flows are columns of amplitudes. Rotations and torques are scaled with the unit of length."""

    def __init__(self, system: System, forcing: Forcing) -> None:
        self.system, self.forcing, self.resolution = system, forcing, system.resolution
        surface = forcing.pose.surface
        self.tail = Tail(surface, self.resolution.harmonics, forcing.pose.gap)
        self.noise = ROUNDINGS * EPSILON + 4 * surface.misfit * surface.harmonics.degree
        self.amplitudes = system.amplitudes(forcing.columns(self.resolution))
        self.rigid, self.ambient = self.amplitudes[:, RIGID], self.amplitudes[:, AMBIENT, None]
        self.resistance = self.rigid.T @ self.rigid
        self.forced = np.linalg.solve(self.resistance, self.rigid.T).T  # by unit loads
        loads = self.rigid.T @ self.ambient[:, 0] + forcing.applied
        self.relative_motion = np.linalg.solve(self.resistance, loads)  # less the stream
        self.free = self.rigid @ self.relative_motion[:, None] - self.ambient

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        rigid, strain, stream = self.rigid, self.amplitudes[:, STRAIN], self.forcing.stream
        held = self.ambient + rigid[:, :3] @ stream[:, None]
        loads, motion = rigid.T @ held[:, 0], self.relative_motion
        moved, turned, pushed, twisted, strained = (
            self._sizes(flows)
            for flows in (*np.hsplit(rigid, 2), *np.hsplit(self.forced, 2), self._unloaded(strain))
        )
        at_rest, free = self._sizes(held, self.ambient), self._sizes(self.free, self.ambient)
        coupling = self._estimate(self.resistance[:3, 3:], moved, turned)
        return {
            "translation": self._estimate(self.resistance[:3, :3], moved, moved),
            "coupling": replace(coupling, least_size=coupling.scale),
            "rotation": self._estimate(self.resistance[3:, 3:], turned, turned),
            "held_force": self._estimate(loads[:3], moved, at_rest),
            "held_torque": self._estimate(loads[3:], turned, at_rest),
            "velocity": self._estimate(motion[:3] + stream, pushed, free),
            "angular_velocity": self._estimate(motion[3:], twisted, free),
            "stresslet": self._estimate(-(strain.T @ self.free).reshape(3, 3), strained, free),
        }

    @property
    def motion(self) -> Estimate:
        return self.estimate_of_motion(self.relative_motion, self.free, self.ambient)

    def estimate_of_motion(self, motion: Array, free: Array, ambient: Array) -> Estimate:
        """(U, Omega) as one quantity, judged against its natural scale."""
        estimate = self._estimate(motion, self._forced_sizes, self._sizes(free, ambient))
        return replace(estimate, least_size=estimate.scale)

    @property
    def speed(self) -> float:
        """The natural scale of the disturbance's velocity on the surface."""
        norm = max(np.linalg.norm(self.free), np.linalg.norm(self.ambient))
        return float(norm * np.linalg.norm(self.forced[:, :3], axis=0).max())

    @property
    def field_errors(self) -> Array:
        """What the last two bands of degrees add to the free flow, and what round-off may add."""
        errors = np.zeros((len(self.free), 3))
        for column, band in enumerate((self.tail.before, self.tail.last)):
            errors[band, column] = self.free[band, 0]
        signs = np.random.default_rng(0).choice([-1.0, 1.0], size=self.free.shape)
        residual = self.noise / ROUNDINGS * self._sizes(self.free, self.ambient).density
        errors[:, 2:] = self.system.amplitudes(signs * residual * np.sqrt(self.system.norm))
        return self._unloaded(errors)

    @property
    def decay_per_degree(self) -> float:
        """The logarithm of the factor by which a quantity's error falls with each degree."""
        flows = np.hstack([self.rigid, self.free])
        unit = flows / np.maximum(np.linalg.norm(flows, axis=0), 1e-300)
        slowest = np.argmax(self.tail(unit))
        return float(-np.log(self.tail.ratios(unit)[slowest] + 1e-300) / self.tail.band)

    def _unloaded(self, flows: Array) -> Array:
        """The flows once the particle is left to move with no force or torque."""
        return flows - self.forced @ (self.rigid.T @ flows)

    @cached_property
    def _forced_sizes(self) -> _Sizes:
        return self._sizes(self.forced)

    def _sizes(self, flows: Array, *terms: Array) -> _Sizes:
        """A flow that is a difference is only as exact as its `terms`."""
        both = np.hstack([flows, *terms])
        amplitudes, density = (
            float(np.sqrt((columns**2).sum(axis=0).max()))
            for columns in (both, self.system.densities(both))
        )
        density = max(amplitudes, density * self.system.norm**0.5)
        return _Sizes(amplitudes, float(self.tail(flows).max()), density)

    def _estimate(self, value: Array, adjoint: _Sizes, own: _Sizes) -> Estimate:
        round_off = self.noise * adjoint.density * own.density + 4 * EPSILON * abs(value).max()
        return Estimate(
            value, adjoint.amplitudes * own.amplitudes, adjoint.tail * own.tail, round_off
        )
