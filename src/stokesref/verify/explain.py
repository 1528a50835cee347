"""The usual causes of a mismatch. One is named only if it accounts for all of it."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import permutations
from typing import final

import numpy as np

from stokesref.errors import StokesrefError
from stokesref.problem.scalars import AXES, Array
from stokesref.verify.agreement import Tolerance, weights
from stokesref.verify.report import Explanation
from stokesref.verify.sources.case import CaseSource
from stokesref.verify.sources.source import Source
from stokesref.verify.trial import Change, Prediction, Rows, Trial

# However loose the tolerance, a cause must fit this well, or chance would supply one.
_LOOSEST, _LOOSEST_FACTOR = 0.05, 0.02
# It must also leave no more than this share of the mismatch; less, if it has a fitted parameter.
_LEFT, _LEFT_BY_FIT = 0.2, 0.1
_RADIUS_RANGE = (0.6, 1.6)
_FACTORS = {"2": 2.0, **{f"{n if n > 1 else ''}π": n * math.pi for n in (1, 2, 4, 6, 8)}}
_PSEUDOVECTORS = ("held_torque", "angular_velocity")

Order = tuple[int, ...]
# Swaps of two axes come first, as the likelier mistake.
AXIS_ORDERS = sorted(permutations(range(3)), key=lambda p: sum(a != b for a, b in enumerate(p)))[1:]


def swapped(order: Order) -> Explanation:
    moved = [AXES[n] for n in range(3) if order[n] != n]
    if len(moved) == 2:
        return Explanation("axes", f"the {moved[0]} and {moved[1]} axes are swapped")
    ours = ", ".join(AXES[n] for n in order)
    return Explanation("axes", f"the axes are permuted: their x, y, z are our {ours}")


def _length(values: Array) -> float:
    return float(np.linalg.norm(values))


@final
class _Detective:
    def __init__(self, trial: Trial, prediction: Prediction, tolerance: Tolerance) -> None:
        self.trial, self.tolerance, ours = trial, tolerance, prediction.values
        self.tol = next(tolerance.accuracies())
        self.given = trial.target.given
        # An entry of the catalogue is dimensionless: it has no radius and no viscosity.
        self.cases = [source for source in trial.sources if isinstance(source, CaseSource)]
        self.weights = np.ones_like(ours)
        if trial.target.shape == (6, 6):
            self.weights = np.array([weights(row.reshape(6, 6)).ravel() for row in ours])
            if trial.target.component is not None:
                self.weights /= self.weights[:, self.given]
        # What lies below our own error is zero, and no factor makes anything of it.
        weighted, largest = np.abs(self.weights * ours), np.abs(ours).max(axis=1)
        noise = prediction.errors / largest * weighted.max(axis=1)
        self.ours = ours = np.where(weighted > noise[:, None], ours, 0.0)
        self.sizes = self.sizes_of(ours, trial.rows)
        # As in the verdict, a row that is zero takes the size of the largest.
        self.sizes[self.sizes < 1e-9 * self.sizes.max()] = self.sizes.max()
        self.sizes[self.sizes == 0] = tolerance.atol or prediction.natural_size
        self.units = self.weights[:, self.given] / self.sizes[:, None]
        self.mismatch = _length(self.misfit(ours, trial.rows))
        self.left_by_radius = math.inf

    def sizes_of(self, values: Array, rows: Rows) -> Array:
        sizes = np.nan_to_num(np.linalg.norm(self.weights[rows] * values, axis=1))
        if self.trial.least_size is not None:
            sizes[:] = max(sizes.max(), self.trial.least_size)
        return sizes

    def misfit(self, guess: Array, rows: Rows) -> Array:
        """Theirs less the guess, over the size of ours. A point that it leaves out counts as 0."""
        return np.nan_to_num(self.units[rows] * (self.trial.theirs[rows] - guess[:, self.given]))

    def fits(self, guess: Array, rows: Rows) -> bool:
        """Whether theirs would have passed against this guess."""
        own, sizes = self.sizes[rows], self.sizes_of(guess, rows)
        sizes = np.where(sizes > 1e-6 * own, sizes, own)
        allowed = np.minimum(self.tolerance.atol + self.tolerance.rtol * sizes, _LOOSEST * sizes)
        within = np.linalg.norm(self.misfit(guess, rows), axis=1) * own <= allowed
        return bool(within.all() and np.isfinite(guess[:, 0]).mean() >= 0.5)

    def accounts(self, guess: Array, left: float = _LEFT) -> bool:
        rows = self.trial.rows
        return _length(self.misfit(guess, rows)) <= left * self.mismatch and self.fits(guess, rows)

    def confirms(self, guess: Callable[[float, Rows], Array], left: float = _LEFT) -> bool:
        """`accounts`, for a guess that is costly and may be an impossible problem."""
        sample, rows = self.trial.sample, self.trial.rows
        with suppress(StokesrefError):
            if len(sample) == len(rows) or self.fits(guess(self.tol, sample), sample):
                return self.accounts(guess(self.tol, rows), left)
        return False

    def solved(self, change: Change, tol: float, rows: Rows) -> Array:
        return self.trial.predict(change, tol, rows).values

    def is_factor(self, factor: Array | float, left: float = _LEFT) -> bool:
        guess = self.ours * factor
        size = _length(self.units * guess[:, self.given])
        close = _length(self.misfit(guess, self.trial.rows)) <= _LOOSEST_FACTOR * size
        return close and self.accounts(guess, left)

    def best_factor(self) -> float:
        ours = self.units * self.ours[:, self.given]
        return float(np.sum(ours * self.units * self.trial.theirs) / np.sum(ours * ours))

    def factors(self) -> Iterator[Explanation]:
        named: dict[str, Array | float] = dict(_FACTORS)
        scales = [source.scales() for source in self.cases]
        for name in scales[0] if scales else ():
            values = np.array([[scale[name]] for scale in scales])
            if name == "the viscosity" or not any(np.all(values == f) for f in _FACTORS.values()):
                named[name] = values
        if 0 < (best := self.best_factor()) < math.inf and (power := round(math.log10(best))):
            named[f"1e{abs(power)}, as from a change of units"] = 10.0 ** abs(power)
        for name, factor in named.items():
            for word, value in (("times", factor), ("divided by", 1 / factor)):
                if self.is_factor(value):
                    number = float(np.max(value)) if np.ptp(value) == 0 else None
                    yield Explanation("factor", f"theirs is ours {word} {name}", number)

    def signs_and_axes(self) -> Iterator[Explanation]:
        target = self.trial.target
        if self.accounts(-self.ours):
            yield Explanation("sign", "the sign is flipped", -1.0)
            return
        if not target.shape or not set(target.shape) <= {3, 6}:
            return
        tensors = self.ours.reshape(-1, *target.shape)
        for order in AXIS_ORDERS:
            # A swap is a reflection, which also turns a torque round.
            handedness = np.linalg.det(np.eye(3)[list(order)])
            for spin in {1.0, handedness}:
                matrix = np.eye(3)[list(order)]
                if target.shape[0] == 6:
                    matrix = np.kron(np.diag([1.0, spin]), matrix)
                elif target.quantity in _PSEUDOVECTORS:
                    matrix = spin * matrix
                moved = tensors @ matrix.T
                moved = matrix @ moved if len(target.shape) == 2 else moved
                if self.accounts(moved.reshape(self.ours.shape)):
                    yield swapped(order)
                    return

    def other_problems(self) -> Iterator[Explanation]:
        quantity, sources = self.trial.target.quantity, self.trial.sources
        for cause in sources[0].neighbours(quantity):

            def change(source: Source, cause: Explanation = cause) -> Source:
                return source.neighbours(quantity)[cause]()

            if self.confirms(partial(self.solved, change)):
                yield cause
        for cause in sources[0].shares(quantity):
            if self.accounts(self.ours * [source.shares(quantity)[cause] for source in sources]):
                yield cause
        yield from (cause for cause, guess in self.trial.guesses.items() if self.confirms(guess))

    def fit(self, guess: Callable[[float, float, Rows], Array]) -> float | None:
        """The scale, near 1, at which a guess accounts for theirs: Gauss-Newton on secants."""
        rows = self.trial.sample
        last, before = 1.0, self.misfit(self.ours[rows], rows)
        start, scale = _length(before), 0.98  # a smaller particle always fits in
        for step in range(12):
            try:
                misfit = self.misfit(guess(scale, self.tol, rows), rows)
            except StokesrefError:
                scale = (scale + last) / 2
                continue
            slope = (misfit - before) / (scale - last)
            if _length(slope) <= 100 * self.tol:
                return None
            shift = -float(np.sum(slope * misfit) / np.sum(slope * slope))
            if step and _length(misfit + shift * slope) > 0.5 * start:
                return None
            last, before, scale = scale, misfit, float(np.clip(scale + shift, *_RADIUS_RANGE))
            if abs(scale - last) * _length(slope) <= self.tol * math.sqrt(len(rows)):
                break
        if not self.confirms(partial(guess, scale), _LEFT_BY_FIT):
            return None
        self.left_by_radius = _length(self.misfit(guess(scale, self.tol, rows), rows))
        return scale

    def radius_beats(self, factor: float) -> bool:
        """Whether the fitted radius leaves far less than a constant factor does."""
        rows = self.trial.sample
        left = _length(self.misfit(factor * self.ours[rows], rows))
        return self.left_by_radius + self.tol < _LEFT_BY_FIT * left

    def radius(self) -> Explanation | None:
        if not (radii := [source.radius for source in self.cases]):
            return None
        a = min(radii)

        def scaled(scale: float, tol: float, rows: Rows) -> Array:
            return self.solved(lambda source: source.resized(scale), tol, rows)

        def coated(scale: float, tol: float, rows: Rows) -> Array:
            depth = (scale - 1) * a
            return self.solved(lambda s: s.resized(1 + depth / s.radius), tol, rows)

        start = "an effective hydrodynamic radius"
        if max(radii) == a and (scale := self.fit(scaled)):
            return Explanation("radius", f"{start} of {scale * a:.5g} in place of {a:g}", scale * a)
        if max(radii) > a and (scale := self.fit(coated)):
            depth = (scale - 1) * a
            sign = "plus" if depth > 0 else "minus"
            return Explanation(
                "radius_offset", f"{start}: the radius {sign} {abs(depth):.4g}", depth
            )
        if max(radii) > a and (scale := self.fit(scaled)):
            return Explanation("radius_ratio", f"{start} of {scale:.5g} times the radius", scale)
        return None

    def witnesses(self) -> int:
        """How many of their numbers are off, each of which a fit has to account for."""
        misfit = np.abs(self.misfit(self.ours, self.trial.rows))
        return int(np.sum(misfit > _LEFT_BY_FIT * misfit.max()))


def explain(
    trial: Trial, ours: Prediction, tolerance: Tolerance, *, fit: bool = True
) -> tuple[list[Explanation], list[str]]:
    """The causes that account for a mismatch, and notes on fits that prove too little."""
    if not np.isfinite(trial.theirs).all():
        return [], []
    with np.errstate(all="ignore"):
        detective = _Detective(trial, ours, tolerance)
        if not detective.mismatch < math.inf:
            return [], []
        found = [*detective.signs_and_axes(), *detective.factors(), *detective.other_problems()]
        if found or not fit:
            return list(dict.fromkeys(found)), []
        radius, factor = detective.radius(), detective.best_factor()
        # One number fits any radius, and so does a constant factor: neither is evidence.
        is_factor = factor and detective.is_factor(factor, _LEFT_BY_FIT)
        if is_factor and not detective.radius_beats(factor):
            note = f"theirs is ours times {factor:.5g}, which is no usual factor"
            also = f"; {radius.message} would give it, but so would other causes" if radius else ""
            return [], [note + also]
        if radius and detective.witnesses() < 3:
            return [], [f"{radius.message} would give theirs, but too few numbers confirm it"]
        return [radius] if radius else [], []
