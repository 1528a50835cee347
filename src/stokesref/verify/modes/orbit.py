"""An orbit, held against ours at the user's own times."""

from functools import partial
from typing import cast

import numpy as np

from stokesref.errors import InputError
from stokesref.orbits import Orbit, orbit_quietly
from stokesref.problem import Problem
from stokesref.problem.scalars import Array, floats
from stokesref.verify.columns import Selection, by_name, describe
from stokesref.verify.modes.pointwise import distances, largest, lengths
from stokesref.verify.report import Check, Curves, Explanation, Report
from stokesref.verify.request import Request
from stokesref.verify.sources.case import CaseSource
from stokesref.verify.trial import Change, Prediction, Rows, Target, Trial
from stokesref.verify.variables import numbers_of

POSES = ("centre", "axis", "rotation")
_RATES = ("velocity", "angular_velocity")


def _selections(request: Request, target: Target) -> dict[Target, Selection]:
    table = request.table
    if target.quantity != "orbit":
        return {target: request.select(target)}
    if request.chosen:
        raise table.error("with --columns, say what they hold: --quantity centre, axis or rotation")
    found = {Target(name, (3,)): by_name(table, name, (3,)) for name in (*POSES, *_RATES)}
    if not any(found[Target(name, (3,))] for name in POSES):
        raise table.error(
            f"no centre, axis or rotation was found: {describe(table)}; "
            "pass one of them as --quantity, with --columns"
        )
    return {part: selection for part, selection in found.items() if selection}


def _times(request: Request) -> Array:
    table, time = request.table, request.variables.time
    spare = request.spare_columns()[:1]
    if time is None and request.could_be_time(spare):
        request.take_as_time(time := spare[0])
    if time is None:
        raise table.error(f"an orbit needs a time: {describe(table)}; pass --vary time=COLUMN")
    times = numbers_of(table, time)
    if times.min() < 0 or times.max() == 0:
        raise table.error(f"{time.title} must run on from 0, the time of the case's own pose")
    return times


def _nearest_rotation(ours: Array, theirs: Array) -> Array:
    """Of the rotation vectors that differ from ours by whole turns, the one nearest theirs."""
    angle = lengths(ours)[:, None]
    hinge = np.where(angle > 1e-3, ours, theirs)
    hinge = np.nan_to_num(hinge / np.maximum(lengths(hinge), 1e-300)[:, None])
    turns = np.round(np.sum((np.nan_to_num(theirs) - ours) * hinge, axis=1) / (2 * np.pi))
    return ours + 2 * np.pi * turns[:, None] * hinge


def compare_orbit(request: Request, target: Target, source: CaseSource) -> Report:
    table, selections = request.table, _selections(request, target)
    if request.chosen is None and target.quantity != "orbit":
        request.chosen = selections[target]
    times = _times(request)
    start = floats(source.problem.particle.centre)
    orbits: dict[tuple[Problem, float, int], Orbit] = {}

    def run(problem: Problem, tol: float, rows: Rows) -> tuple[Orbit, Rows]:
        """Our orbit through the times of these rows, and where each of them is in it."""
        distinct, places = np.unique(np.append(times[rows], 0.0), return_inverse=True)
        key = (problem, tol, len(rows))
        if key not in orbits:
            orbits[key] = orbit_quietly(
                problem, times=distinct, method=source.method, tol=tol, progress=request.progress
            )
        return orbits[key], places[:-1]

    def predict(part: Target, theirs: Array, change: Change, tol: float, rows: Rows) -> Prediction:
        orbit, places = run(cast(CaseSource, change(source)).problem, tol, rows)
        if places.max() >= len(orbit.time):
            raise InputError(f"our orbit {orbit.stopped}")
        values = getattr(orbit, part.quantity)[places]
        if part.quantity == "centre":
            values = values - start
        elif part.quantity == "rotation" and part.component is None:
            values = _nearest_rotation(values, theirs[rows])
        errors = np.full(len(rows), np.max(orbit.errors[part.quantity]))
        return Prediction(values, errors, orbit.converged, orbit.warnings)

    def judge(trial: Trial, ours: Prediction) -> list[Check]:
        part, (worst, agreement) = trial.target, largest(trial, ours)
        shift = start[part.given] * (part.quantity == "centre")
        label = f"{part.name}, worst at time {times[worst]:g} ({table.place(covered[worst])})"
        both = trial.theirs[worst] + shift, ours.values[worst, part.given] + shift
        return [Check(label, part.labels, *both, agreement, request.tolerance)]

    # A particle that only turns still has a scale of length and of speed, and the reverse.
    a, rows = source.radius, np.arange(len(times))
    orbit, _ = run(source.problem, next(request.tolerance.accuracies()), rows)
    covered = np.flatnonzero(times <= orbit.time[-1])
    beyond = f"our orbit {orbit.stopped}, so the rows after that cannot be judged"
    if not times[covered].any():
        raise table.error(beyond)
    times = times[covered]
    speed = max(lengths(orbit.velocity).max(), a * lengths(orbit.angular_velocity).max())
    least = dict(zip((*POSES, *_RATES), (a, 1.0, 1.0, speed, speed / a), strict=True))
    early = np.flatnonzero(times <= max(times.max() / 10, times[times > 0].min()))
    checks, curves = [], []
    causes: list[list[Explanation]] = []
    for part, selection in selections.items():
        # The centre is measured by how far it has moved, so that the origin does not matter.
        shift = start[part.given] * (part.quantity == "centre")
        theirs = request.read(part.name, selection)[covered] - shift
        predictor = partial(predict, part, theirs)
        trial = Trial(part, theirs, [source], predictor, early, least_size=least[part.quantity])
        ours, (check,) = trial.settle(request.tolerance, partial(judge, trial))
        explanations = request.explain(trial, ours, [check], fit=False)
        causes += [explanations] * (check.verdict == "differs")
        checks.append(check)
        both = theirs + shift, ours.values[:, part.given] + shift
        gaps = distances(trial, ours), np.full(len(times), check.allowed)
        curves.append(Curves(part.name, part.labels, "time", times, *both, *gaps))
    if len(covered) < len(table) and not causes:
        raise table.error(beyond)
    shared = [cause for cause in causes[0] if all(cause in c for c in causes)] if causes else []
    return request.report(
        target.name,
        "orbit",
        checks,
        explanations=shared,
        details={"rows": len(times), "duration": times.max()},
        curves=curves,
    )
