"""The motion of one particle at any pose, for orbits."""

from dataclasses import replace
from functools import lru_cache
from typing import final

import numpy as np
from numpy.typing import ArrayLike

from stokesref.errors import InputError
from stokesref.problem import Problem
from stokesref.problem.scalars import Array as Floats
from stokesref.problem.scalars import floats
from stokesref.spectral.estimate import Estimate
from stokesref.spectral.forcing import Forcing
from stokesref.spectral.harmonics import Array, Transform
from stokesref.spectral.layer import SingleLayer
from stokesref.spectral.pose import Pose
from stokesref.spectral.refinement import Outcome, Refinement
from stokesref.spectral.resolution import Resolution
from stokesref.spectral.route import initial_pose
from stokesref.spectral.solution import EPSILON, Solution

CALLS_PER_CHECK = 24


def _measure(solution: Solution) -> dict[str, Estimate]:
    return {"motion": solution.motion}


@final
class Mobility:
    """(centre, rotation matrix) -> (velocity, angular velocity, their two errors).

    All is in the laboratory frame. `tol` is relative to the speed that the flow, the slip and the
    loads could give the surface, so that it holds where the motion passes through zero.
    `converged` tells whether every call so far has met it.
    """

    def __init__(self, problem: Problem, *, tol: float = 1e-10) -> None:
        self.converged = True
        self._tol, self._start = tol, initial_pose(problem)
        self._free: _Unbounded | None = None
        self._resolution: Resolution | None = None
        self._checked_gap, self._quadrature, self._calls, self._is_limited = np.inf, 0.0, 0, False
        surface = self._start.surface
        self._layer = lru_cache(maxsize=2)(lambda r: SingleLayer(surface, r).matrix())

    def __call__(
        self, centre: ArrayLike, rotation: ArrayLike
    ) -> tuple[Floats, Floats, tuple[float, float]]:
        problem, surface = self._start.problem, self._start.surface
        centre, rotation = floats(centre), floats(rotation)
        is_bounded = problem.walls or problem.box
        motion = (self._bounded if is_bounded else self._unbounded)(centre, rotation)
        self.converged = self.converged and motion.relative_error <= self._tol
        velocity = motion.value[:3] + problem.flow(centre)
        errors = (
            float(motion.error + 4 * EPSILON * abs(velocity).max()),
            float(motion.error / surface.scale),
        )
        return velocity, floats(motion.value[3:] / surface.scale), errors

    def _unbounded(self, centre: Array, rotation: Array) -> Estimate:
        if self._free is not None:
            motion = self._free(centre, rotation)
            if self._is_limited or motion.excess(motion.truncation, self._tol) <= 1:
                return motion
        # With room for the other poses, so that this is the only factorisation.
        outcome = self._refine(self._refinement(centre, rotation, self._tol / 100))
        self._free = _Unbounded(outcome)
        return self._free(centre, rotation)

    def _bounded(self, centre: Array, rotation: Array) -> Estimate:
        """One solution a call. Its quadrature is checked again when the gap has changed."""
        refinement = self._refinement(centre, rotation, self._tol)
        pose, last = refinement.pose, self._resolution
        if pose.gap <= 0:
            raise InputError("the surface reaches a wall, or its image in a box")
        self._calls += 1
        if last is not None:
            last = replace(last, order=pose.order, mirrors=pose.mirrors)
            if pose.order is None and self._resolution and self._resolution.order is not None:
                last = None  # the degree was affordable only with the symmetry
        is_checked = 0.85 < pose.gap / self._checked_gap < 1.2
        if last is not None and is_checked and self._calls % CALLS_PER_CHECK:
            motion = refinement.solve(last).motion
            motion = replace(motion, quadrature=self._quadrature * motion.scale)
            if self._is_limited or motion.relative_error <= self._tol:
                return motion
        is_receding = pose.gap > self._checked_gap and not is_checked
        outcome = self._refine(refinement, None if is_receding else last)
        motion = outcome.estimates["motion"]
        self._checked_gap = pose.gap
        self._quadrature = motion.quadrature / motion.scale if motion.scale else 0.0
        return motion

    def _refinement(self, centre: Array, rotation: Array, tol: float) -> Refinement:
        pose = Pose.of(self._start.problem, self._start.surface, centre, rotation)
        return Refinement(Forcing(pose), tol, _measure, layers=self._layer)

    def _refine(self, refinement: Refinement, start: Resolution | None = None) -> Outcome:
        outcome = refinement.run(start)
        self._resolution = outcome.coarse.resolution
        self._is_limited = outcome.estimates["motion"].relative_error > self._tol
        return outcome


@final
class _Unbounded:
    """The response to a flow's values at some nodes, by the reciprocal theorem.

    It is held in the axes that the laboratory had at the pose where it was found.
    """

    def __init__(self, outcome: Outcome) -> None:
        fine = outcome.fine
        self.pose, self.solution = fine.forcing.pose, fine
        grid = fine.forcing.grid(fine.resolution)
        self.nodes = self.pose.surface.scale * self.pose.surface.points(grid) @ self.pose.axes.T
        self.transform = Transform(fine.resolution.harmonics, grid)
        self.responses = [s.system.densities(s.forced).T for s in (fine, outcome.coarse)]
        self.slips = [s.forcing.slip(s.resolution) for s in (fine, outcome.coarse)]
        self.mobilities = [s.forced.T @ s.forced for s in (fine, outcome.coarse)]

    def __call__(self, centre: Array, rotation: Array) -> Estimate:
        pose, solution = self.pose, self.solution
        turn = rotation @ pose.rotation.T
        flow = pose.problem.flow(centre + np.vstack([self.nodes @ turn.T, np.zeros(3)]))
        projected = self.transform.project((flow[:-1] - flow[-1]) @ (turn @ pose.axes))
        applied = (solution.forcing.applied.reshape(2, 3) @ turn).ravel()
        motion, coarse = (
            response @ (projected - slip).ravel() + mobility @ applied
            for response, slip, mobility in zip(
                self.responses, self.slips, self.mobilities, strict=True
            )
        )
        ambient = solution.system.amplitudes((projected - self.slips[0]).reshape(-1, 1))
        free = solution.rigid @ motion[:, None] - ambient
        estimate = solution.estimate_of_motion(motion, free, ambient).checked_by(coarse)
        # Far from the origin the flow's differences across the particle lose digits.
        round_off = estimate.round_off + 8 * EPSILON * float(abs(flow).max())
        value = (motion.reshape(2, 3) @ turn.T).ravel()
        return replace(estimate, value=value, round_off=round_off)
