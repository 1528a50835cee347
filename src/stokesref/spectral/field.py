"""The velocity and pressure of the freely moving particle at points of the fluid."""

from dataclasses import replace
from typing import final

import numpy as np

from stokesref.spectral.density import Density
from stokesref.spectral.estimate import Estimate
from stokesref.spectral.harmonics import Array
from stokesref.spectral.near import clearances, layer_field
from stokesref.spectral.pose import Pose
from stokesref.spectral.resolution import Resolution
from stokesref.spectral.solution import EPSILON, Solution

PARTS = {"fluid_velocity": slice(0, 3), "pressure": slice(3, 4)}
PROBES = 48
BATCH = 20_000


@final
class Field:
    """The points of a request. Values have the laboratory's axes and the solver's units."""

    def __init__(self, pose: Pose, points: Array) -> None:
        self.pose, self.points = pose, points
        flow, length = pose.problem.flow, pose.surface.scale
        polynomials = (*flow.velocity, flow.pressure)
        units = np.array([1, 1, 1, length])
        self.ambient = np.column_stack([u(points) for u in polynomials]) * units
        # Its terms may cancel, and the digits of a point are relative to the origin.
        terms = np.array([abs(u)(abs(points)).max() for u in polynomials]) * units
        self.ambient_round_off = (2 + flow.degree) * EPSILON * terms
        self.blur = EPSILON * float(abs(pose.centre).max()) / length

    def probes(self) -> "Field":
        """A few of the points, the nearest to the surface among them, to choose the degree by."""
        if len(self.points) <= PROBES:
            return self
        distances = clearances(self.pose.surface, self.pose.to_solver(self.points))[0]
        ranks = np.unique(np.geomspace(1, len(self.points), PROBES).astype(int) - 1)
        chosen = np.argsort(distances, kind="stable")[ranks]
        largest = abs(self.ambient).argmax(axis=0)  # they set the scale of the tolerance
        return Field(self.pose, self.points[np.union1d(chosen, largest)])

    def values(self, solution: Solution) -> dict[str, Array]:
        total = self.ambient + self._flow(solution, solution.free, solution.resolution)[..., 0]
        return {name: total[:, part] for name, part in PARTS.items()}

    def estimates(self, solution: Solution) -> dict[str, Estimate]:
        # The errors' own flows are small, and need half the digits.
        rough = replace(solution.resolution, digits=solution.resolution.digits // 2 + 2)
        flows = abs(self._flow(solution, solution.field_errors, rough)).max(axis=0)
        estimates = {}
        for name, value in self.values(solution).items():
            before, last, noise = flows[PARTS[name]].max(axis=0)
            scale = solution.speed
            truncation = solution.tail.of_field(solution.free, before, last, scale)
            round_off = 4 * noise + self.ambient_round_off[PARTS[name]].max()
            if last < 4 * noise:  # the bands have sunk into round-off, and show no decay
                truncation = min(truncation, last + np.sqrt(solution.tail.unseen) * scale)
            round_off += (solution.noise + 4 * self.blur) * scale
            estimates[name] = Estimate(value, scale, truncation, round_off, pace=0.5)
        return estimates

    def _flow(self, solution: Solution, amplitudes: Array, resolution: Resolution) -> Array:
        """The flows that have these amplitudes, (points, 4, columns)."""
        pose = self.pose
        columns = solution.system.densities(amplitudes).reshape(resolution.harmonics.count, 3, -1)
        density = Density(pose.surface, resolution, columns.swapaxes(0, 1))
        evaluate = pose.reflection.field if pose.reflection else layer_field
        flow = np.concatenate(
            [
                evaluate(density, pose.to_solver(self.points[start : start + BATCH]))
                for start in range(0, len(self.points), BATCH)
            ]
        )
        flow[:, :3] = pose.axes @ flow[:, :3]
        return flow
