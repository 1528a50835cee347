"""A velocity or pressure field at the user's own points."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from stokesref.problem.scalars import Array, floats
from stokesref.progress import Progress
from stokesref.verify.agreement import Agreement
from stokesref.verify.columns import Selection, by_name, describe
from stokesref.verify.explain import AXIS_ORDERS, swapped
from stokesref.verify.modes.pointwise import distances, largest, lengths
from stokesref.verify.report import Check, Curves, Explanation, Report
from stokesref.verify.request import Request
from stokesref.verify.sources.case import CaseSource
from stokesref.verify.sources.source import Source
from stokesref.verify.trial import Change, Prediction, Rows, Target, Trial, spread, unchanged
from stokesref.verify.variables import numbers_of

_DISTURBANCE = Explanation(
    "ambient_flow", "the ambient flow is left out: theirs is the disturbance"
)


def _points(request: Request, target: Target) -> Array:
    table, rest = request.table, request.spare_columns()
    found = request.variables.points or by_name(table, "points", (3,))
    sizes = (3 + math.prod(target.shape), 3 + len(target.labels))
    unnamed = len(rest) >= 3 and not any(column.name for column in rest)
    if found is None and unnamed and (len(rest) == 3 if request.chosen else len(rest) in sizes):
        found = Selection.of(rest[:3])
    if found is None:
        raise table.error(
            f"cannot tell which columns hold x, y and z: {describe(table)}; "
            "give them as in --vary points=1-3"
        )
    request.variables.points = found
    for column in found.columns:
        numbers_of(table, column)
    return request.read("each point", found)


def _rms(values: Array) -> float:
    with np.errstate(over="ignore"):
        return float(np.sqrt(np.mean(values**2)))


def _field(
    source: Source, quantity: str, tol: float, points: Array, progress: Progress
) -> Prediction:
    """NaN at the points that lie outside this problem's fluid."""
    fluid = source.in_fluid(points)
    result = source.evaluate(tol, points[fluid], progress)
    found = Prediction.of([result], quantity, int(fluid.sum()))
    values = np.full((len(points), found.values.shape[1]), np.nan)
    values[fluid] = found.values
    return replace(found, values=values)


def compare_field(request: Request, target: Target, source: Source) -> Report:
    table, case = request.table, source if isinstance(source, CaseSource) else None
    points = _points(request, target)
    theirs = request.read(target.name, request.select(target, after_time=False))
    kept = np.flatnonzero(source.in_fluid(points))
    if not kept.size:
        raise table.error(
            f"all {len(points)} points lie inside the particle or beyond a wall; "
            "are they in the units of the case?"
        )
    points, theirs = points[kept], theirs[kept]
    if (bad := np.flatnonzero(~np.isfinite(theirs).all(axis=1))).size:
        request.failures.append(
            f"{bad.size} points in the fluid hold NaN or infinity, "
            f"first at {table.place(kept[bad[0]])}"
        )
    # Only differences of pressure mean anything, so each side loses its own mean.
    gauge = target.quantity == "pressure" and len(points) > 1 and not bad.size
    if gauge:
        theirs = theirs - theirs.mean()
        request.notes.append("pressures are compared up to a constant: each side less its mean")

    def levelled(values: Array, rows: Rows) -> Array:
        return values + np.nanmean(theirs[rows] - values) if gauge else values

    def predict(change: Change, tol: float, rows: Rows) -> Prediction:
        ours = _field(change(source), target.quantity, tol, points[rows], request.progress)
        return replace(ours, values=levelled(ours.values, rows), errors=(1 + gauge) * ours.errors)

    def disturbance(case: CaseSource, tol: float, rows: Rows) -> Array:
        ambient = case.ambient(target.quantity, points[rows])
        return levelled(predict(unchanged, tol, rows).values - ambient, rows)

    def in_other_axes(order: tuple[int, ...], tol: float, rows: Rows) -> Array:
        moved = points[rows][:, np.argsort(order)]
        values = _field(source, target.quantity, tol, moved, request.progress).values
        return values[:, order] if target.shape else levelled(values, rows)

    guesses: dict[Explanation, Callable[[float, Rows], Array]] = {}
    if case and case.problem.flow:
        guesses[_DISTURBANCE] = partial(disturbance, case)
    guesses |= {swapped(order): partial(in_other_axes, order) for order in AXIS_ORDERS}
    sample = spread(len(points), 40)
    trial = Trial(target, theirs, [source], predict, sample, least_size=0.0, guesses=guesses)

    def judge(ours: Prediction) -> list[Check]:
        worst, peak = largest(trial, ours)
        mean = Agreement(_rms(distances(trial, ours)), _rms(lengths(ours.values)), peak.error)
        at = ", ".join(f"{x:g}" for x in points[worst])
        label = f"largest difference, at ({at}) ({table.place(kept[worst])})"
        ours_worst, none = ours.values[worst, target.given], np.empty(0)
        return [
            Check(label, target.labels, theirs[worst], ours_worst, peak, request.tolerance),
            Check("root mean square", [], none, none, mean, request.tolerance),
        ]

    ours, checks = trial.settle(request.tolerance, judge)
    explanations = request.explain(trial, ours, checks)
    if case and all(check.verdict == "agrees" for check in checks):
        ambient = levelled(case.ambient(target.quantity, points), trial.rows)
        if lengths((ambient - ours.values)[:, target.given]).max() <= checks[0].allowed:
            request.warnings.append(
                "the flow without the particle would pass too; take points nearer to it, "
                "or a finer tolerance"
            )
    left_out = len(table) - len(points)
    curves = Curves(
        target.name,
        target.labels,
        "distance from the centre",
        lengths(points - floats(case.problem.particle.centre if case else 0)),
        theirs,
        ours.values[:, target.given],
        distances(trial, ours),
        np.full(len(points), checks[0].allowed),
    )
    return request.report(
        target.name,
        "field",
        checks,
        explanations=explanations,
        details={"points": len(points), "left_out": left_out},
        findings=[
            f"{len(points)} points compared; "
            f"{left_out} inside the particle or beyond a wall left out"
        ],
        curves=[curves],
    )
