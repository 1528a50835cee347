"""Raising the resolution until the estimates meet a tolerance, or the budget ends."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil, log
from typing import final

import numpy as np

from stokesref.errors import InputError
from stokesref.progress import Progress
from stokesref.spectral.estimate import Estimate, with_quadrature
from stokesref.spectral.forcing import Forcing
from stokesref.spectral.harmonics import Array
from stokesref.spectral.layer import SingleLayer
from stokesref.spectral.resolution import Resolution
from stokesref.spectral.solution import Solution
from stokesref.spectral.system import IndefiniteError, System

# Work is counted, not timed, so that the same problem always gets the same answer.
WORK_BUDGET = 2e12  # operations of a matrix product
MOST_UNKNOWNS = 6400
MOST_DEGREE = 240
FINER = 1.2
FEWEST_DIGITS, MOST_DIGITS = 9, 34  # in powers of e

Measure = Callable[[Solution], dict[str, Estimate]]


class UnresolvedError(InputError):
    """No quadrature within the budget keeps the matrix positive."""


@final
@dataclass(frozen=True, eq=False)
class Outcome:
    """Two solutions that differ in their quadrature alone, and what was measured on them."""

    coarse: Solution
    fine: Solution
    estimates: dict[str, Estimate]
    is_exhausted: bool  # whether the budget stopped the refinement


@final
class Refinement:
    """Solves at one pose. `layers` may carry the body's own matrices from pose to pose."""

    def __init__(
        self,
        forcing: Forcing,
        tol: float,
        measure: Measure,
        *,
        progress: Progress | None = None,
        layers: Callable[[Resolution], Array] | None = None,
        spare_work: float = 0,
    ) -> None:
        """Quadratures are finer than `tol` needs while a solution costs under `spare_work`."""
        self.forcing, self.pose, self.tol = forcing, forcing.pose, tol
        self.measure, self.progress, self.spare_work = measure, progress, spare_work
        self.layers = layers or (lambda r: SingleLayer(self.pose.surface, r).matrix())
        self.spent, self.most_degree = 0.0, MOST_DEGREE

    def run(self, start: Resolution | None = None) -> Outcome:
        coarse = self.solve(start or self._first())
        estimates, last_quadrature = self.measure(coarse), np.inf
        while True:
            higher = self._higher(coarse, estimates)
            if higher is not None:
                lower = coarse.resolution
                del coarse  # its factors would add to the peak of memory
                try:
                    coarse = self.solve(higher, retries=1)
                except UnresolvedError:
                    self.most_degree, coarse = lower.degree, self.solve(lower)
                estimates, last_quadrature = self.measure(coarse), np.inf
                continue
            fine = self.solve(coarse.resolution.finer(FINER))
            measured = self.measure(fine)
            checked = with_quadrature(measured, {n: e.value for n, e in estimates.items()})
            quadrature = max(e.excess(e.quadrature, self.tol) for e in checked.values())
            is_met = all(e.relative_error <= self.tol for e in checked.values())
            # A small error that a finer rule does not halve is round-off.
            is_small = all(e.quadrature < 1e3 * e.round_off for e in checked.values() if e.scale)
            is_noise = is_small and quadrature >= last_quadrature / 2
            helps = not is_met and quadrature > 0.3 and not is_noise
            if helps and self._affords(fine.resolution, checks=1):
                coarse, estimates, last_quadrature = fine, measured, quadrature
                continue
            if not is_met and self._higher(fine, measured):
                coarse, estimates = fine, measured
                continue
            return Outcome(coarse, fine, checked, helps or self._truncation(checked) > 1)

    def solve(self, resolution: Resolution, retries: int = 8) -> Solution:
        """With finer quadratures, if these leave the matrix indefinite."""
        surface, reflection = self.pose.surface, self.pose.reflection
        for _ in range(retries + 1):
            if self.progress:
                self.progress(min(self.spent / WORK_BUDGET, 1), f"degree {resolution.degree}")
            self.spent += self._work(resolution)
            parts = [self.layers(resolution)]
            if reflection:
                parts.append(reflection.block(resolution))
            try:
                return Solution(System(surface, resolution, *parts), self.forcing)
            except IndefiniteError:
                resolution = resolution.finer(FINER**2)
                if not self._affords(resolution, checks=0):
                    break
        raise UnresolvedError(
            "the particle is too thin, or too close to a boundary, for the spectral route to "
            "resolve it within its budget"
        )

    def _first(self) -> Resolution:
        """A low degree, at which the rate of convergence already shows."""
        pose, surface = self.pose, self.pose.surface
        degree = pose.data_degree + 2
        is_sphere = surface.symmetry_axes == 3
        has_slip = pose.problem.particle.slip is not None
        # A polynomial flow gives a free ellipsoid a density of the same degree.
        if surface.harmonics.degree > 1 or pose.reflection or (has_slip and not is_sphere):
            degree = max(degree + 2, min(2 * surface.period + 2, 24), 8)
        elif has_slip:
            degree += 2
        needed = _digits(self.tol)
        for digits in range(MOST_DIGITS, FEWEST_DIGITS - 1, -1):
            if (digits - needed) % 5:
                continue
            first = Resolution(degree, pose.order, digits, mirrors=pose.mirrors)
            if digits > needed and self.spare_work and self._work(first) <= self.spare_work:
                break
            if digits <= needed and self._affords(first, checks=2):
                break
        return first

    def _truncation(self, estimates: dict[str, Estimate]) -> float:
        """Above one if the degree is too low; the quadrature needs a share of the error too."""
        return max(e.excess(e.truncation, self.tol) for e in estimates.values()) / 0.7

    def _higher(self, solution: Solution, estimates: dict[str, Estimate]) -> Resolution | None:
        """The degree at which the truncation should pass, or the highest within the budget."""
        if self._truncation(estimates) <= 1:
            return None
        now, rate = solution.resolution, max(solution.decay_per_degree, 0.02)
        needed = max(
            log(max(e.excess(e.truncation, self.tol), 1)) / (rate * e.pace)
            for e in estimates.values()
        )
        step = min(ceil(1.15 * needed + 1), max(now.degree, 12))
        for degree in range(min(now.degree + step, self.most_degree), now.degree + 1, -1):
            # The quadrature is kept well below the tolerance if the budget allows, and below the
            # truncation that this degree should have. A field magnifies its error in high degrees.
            expected = max(
                e.truncation / e.scale * np.exp(-rate * e.pace * (degree - now.degree))
                for e in estimates.values()
                if e.scale
            )
            margin = 300 * (degree if any(e.pace < 1 for e in estimates.values()) else 1)
            for error in (min(expected, self.tol), min(expected, 1e-3)):
                higher = replace(now, degree=degree, digits=_digits(error / margin))
                if self._affords(higher, checks=2):
                    return higher
        return None

    def _affords(self, resolution: Resolution, *, checks: int) -> bool:
        """Whether the budget holds this solution (checks 0), its check (1), or both (2)."""
        if resolution.unknowns > MOST_UNKNOWNS:
            return False
        runs = ([resolution], [resolution.finer(FINER)], [resolution, resolution.finer(FINER)])
        return self.spent + sum(map(self._work, runs[checks])) <= WORK_BUDGET

    def _work(self, resolution: Resolution) -> float:
        work = SingleLayer(self.pose.surface, resolution).work
        work += sum(c.size**3 / 3 + 300 * c.size**2 for c in resolution.classes)
        return work + (self.pose.reflection.work(resolution) if self.pose.reflection else 0)


def _digits(error: float) -> int:
    return int(np.clip(ceil(2 - log(error + 1e-300)), FEWEST_DIGITS, MOST_DIGITS))
