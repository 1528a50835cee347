"""A value with the three parts of its error, and the extrapolation of a series' tail."""

from dataclasses import dataclass, replace
from typing import Self, final

import numpy as np

from stokesref.spectral.harmonics import Array, Harmonics
from stokesref.spectral.surface import Surface

SAFETY = 3.0
SLOWING = 0.7


@final
@dataclass(frozen=True, eq=False)
class Estimate:
    """One quantity in the solver's units. Each part of the error covers every component."""

    value: Array
    scale: float  # the size that the problem would give it if nothing cancelled
    truncation: float
    round_off: float
    quadrature: float = 0.0
    least_size: float = 0.0
    pace: float = 1.0  # of its convergence with the degree, over that of a load

    @property
    def error(self) -> float:
        return self.truncation + self.quadrature + self.round_off

    @property
    def size(self) -> float:
        """What the tolerance is relative to: the largest component, unless that has cancelled.

        It has if it is zero within the error, or if round-off is all that is left of the error.
        """
        largest = float(abs(self.value).max())
        cancelled = largest <= self.error or self.error <= 2 * self.round_off
        return max(largest, self.scale if cancelled else self.least_size)

    @property
    def relative_error(self) -> float:
        return float(self.error / self.size) if self.size else 0.0

    def excess(self, part: float, tol: float) -> float:
        """By what factor a part of the error passes its share of what is asked and possible."""
        allowed = max(tol * self.size - self.round_off, self.round_off)
        return part / allowed if part else 0.0

    def checked_by(self, coarser: Array) -> Self:
        """With the error of quadrature, which is less than that of a coarser one."""
        return replace(self, quadrature=2 * float(abs(self.value - coarser).max()))


def with_quadrature(fine: dict[str, Estimate], coarse: dict[str, Array]) -> dict[str, Estimate]:
    """`checked_by` for each. One difference can vanish by chance, so the loads share theirs."""
    checked = {name: estimate.checked_by(coarse[name]) for name, estimate in fine.items()}
    loads = [e for e in checked.values() if e.pace == 1 and e.scale]
    shared = max(((e.quadrature - e.round_off) / e.scale for e in loads), default=0) / 10
    return {
        name: replace(e, quadrature=max(e.quadrature, shared * e.scale))
        for name, e in checked.items()
    }


@final
class Tail:
    """The energy that amplitudes would have beyond the last degree.

    The energies of the last two bands of degrees give a ratio. The series is continued at a lower
    rate of decay, since the rate slows as the degree rises.
    """

    def __init__(self, surface: Surface, harmonics: Harmonics, gap: float) -> None:
        degree = harmonics.degree
        self.band = min(max(surface.period, 2 * (degree // 12)), (degree + 1) // 2)
        before, last = 3 * harmonics.starts[[degree + 1 - 2 * self.band, degree + 1 - self.band]]
        self.before, self.last = slice(before, last), slice(last, None)
        self.earlier = slice(3 * harmonics.starts[max(degree + 1 - 3 * self.band, 0)], before)
        self.unseen = surface.unseen_energy(degree)
        # Near contact the energies do not fall until the degree resolves the gap.
        self.slowest = 1 - min(0.03, gap)

    def ratios(self, amplitudes: Array) -> Array:
        """The energy in the last band over that in the one before, for each column."""
        before, last = ((amplitudes[band] ** 2).sum(axis=0) for band in (self.before, self.last))
        return last / np.maximum(before, 1e-300 + last)

    def __call__(self, amplitudes: Array) -> Array:
        """The norm of the missing amplitudes, for each column."""
        squares = amplitudes**2
        decay = np.minimum(self.ratios(amplitudes) ** SLOWING, self.slowest)
        missing = squares[self.last].sum(axis=0) * decay / (1 - decay)
        return np.sqrt(SAFETY * missing + self.unseen * squares.sum(axis=0))

    def of_field(self, amplitudes: Array, before: float, last: float, scale: float) -> float:
        """The missing part of a field to which the last two bands add `before` and `last`.

        A band can vanish at a point by chance, so the earlier one stands in for the later. A sparse
        shape makes the energies fall in steps, so the ratio is at least its mean over two bands.
        """
        first, final = (np.linalg.norm(amplitudes[band]) for band in (self.earlier, self.last))
        mean = np.sqrt(final / first) if final < first else 0.0
        ratio = float(max(np.sqrt(self.ratios(amplitudes)[0]), mean))
        decay = min(ratio**SLOWING, self.slowest)
        missing = max(last, before * ratio) * decay / (1 - decay)
        return float(SAFETY * missing + np.sqrt(self.unseen) * scale)
