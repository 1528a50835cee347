"""What a field and an orbit share: many rows, measured against the largest of them."""

import math

import numpy as np

from stokesref.problem.scalars import Array
from stokesref.verify.agreement import ROUND_OFF, Agreement
from stokesref.verify.trial import Prediction, Trial


def lengths(values: Array) -> Array:
    with np.errstate(over="ignore", invalid="ignore"):
        return np.linalg.norm(values, axis=1)


def distances(trial: Trial, ours: Prediction) -> Array:
    return lengths(trial.theirs - ours.values[:, trial.target.given])


def largest(trial: Trial, ours: Prediction) -> tuple[int, Agreement]:
    """The worst row, NaN first, and the agreement in the maximum norm."""
    distance = distances(trial, ours)
    worst = int(np.argmax(distance))
    size = max(float(lengths(ours.values).max()), trial.least_size or 0.0)
    error = float(ours.errors.max()) * math.sqrt(trial.theirs.shape[1])
    return worst, Agreement(float(distance[worst]), size, max(error, ROUND_OFF * size))
