"""One row of a sweep: its columns, its identity and its cells."""

import hashlib
import json
import math
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from stokesref.errors import InputError
from stokesref.problem import Mapped, Problem, problem_to_dict
from stokesref.problem.scalars import AXES
from stokesref.problem.sphere_search import sample_directions
from stokesref.solver import solve_quietly

Row = dict[str, Any]

_COMPONENTS = {
    **dict.fromkeys(("velocity", "angular_velocity", "held_force", "held_torque"), AXES),
    "stresslet": tuple(i + j for i, j in product(AXES, repeat=2)),
    "resistance": tuple(f"{i}_{j}" for i, j in product(range(6), repeat=2)),
}
NUMBERS = tuple(
    f"{name}_{part}" for name, parts in _COMPONENTS.items() for part in (*parts, "error")
)
COLUMNS = (*NUMBERS, "converged", "message", "case_id")


def _plain(value: object) -> object:
    return value.points(sample_directions()).tolist() if isinstance(value, Mapped) else str(value)


def case_id(problem: Problem, options: Mapping[str, Any]) -> str:
    """A digest of all that decides a row, so that a resumed sweep keeps no foreign row."""
    text = json.dumps([problem_to_dict(problem), options], sort_keys=True, default=_plain)
    # Reading the numbers back as floats makes 2 and 2.0 one case.
    canonical = json.dumps(json.loads(text, parse_int=float))
    return "c" + hashlib.sha256(canonical.encode()).hexdigest()[:20]  # a letter keeps it text


def solved(problem: Problem, options: Mapping[str, Any]) -> Row:
    """The cells that a worker computes. What a route refuses or leaves out is NaN."""
    row: Row = dict.fromkeys(NUMBERS, math.nan)
    try:
        result = solve_quietly(problem, **options)
    except InputError as error:
        return row | {"converged": False, "message": str(error)}
    for name, parts in _COMPONENTS.items():
        if name in result:
            quantity = result[name]
            values = np.ravel(quantity.value).tolist()
            row |= {f"{name}_{part}": value for part, value in zip(parts, values, strict=True)}
            row[f"{name}_error"] = math.nan if quantity.error is None else quantity.error
    return row | {"converged": bool(result.converged), "message": "; ".join(result.warnings)}
