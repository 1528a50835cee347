"""An entry of the catalogue: its description, its formula and its second route."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stokesref.classical.arithmetic import FLOAT64, Arithmetic, Array
from stokesref.classical.estimate import Estimate, concatenate
from stokesref.classical.parameter import MAX_EXACT, POINTS, Parameter
from stokesref.errors import InputError, shown, suggestion
from stokesref.problem import Result
from stokesref.problem.scalars import floats
from stokesref.problem.shapes import SURFACE_TOLERANCE

Estimates = dict[str, Estimate]
Solve = Callable[..., Result]
"""`stokesref.solve`, which lies above this package and is handed down to a second route."""

MAX_SETS = 10**7
# Parameter sets in one call of a formula, which bounds its working arrays.
CHUNK = 4096


@final
@dataclass(frozen=True, kw_only=True)
class Entry:
    """One classical solution, in dimensionless form.

    `formula(**parameters)` takes each parameter as an Estimate of m sets, shape (m, ...), and gives
    the `quantities` likewise; with no parameters it takes the arithmetic. `field(points,
    **parameters)` gives the flow, and there a parameter may have a single set. The fluid lies
    between the distances `fluid_radii(parameters)` from the origin. `recompute(solve,
    **parameters)` gives all of these for one set of floats, with `points` (n, 3) if there are any,
    by `second_route`, which shares no formula with them.
    """

    name: str
    family: str
    summary: str
    definition: str
    normalisation: str
    signs: str
    source: str
    parameters: tuple[Parameter, ...]
    quantities: Mapping[str, str]
    formula: Callable[..., Estimates]
    field: Callable[..., Estimates] | None = None
    fluid_radii: Callable[[Mapping[str, Array]], tuple[Any, Any]] = lambda _: (0, np.inf)
    examples: tuple[Mapping[str, Any], ...]
    second_route: str
    recompute: Callable[..., Estimates]

    def read(self, given: Mapping[str, Any], *, exactly: bool = False) -> dict[str, Array]:
        """A user's parameters, checked, with the defaults filled in."""
        names = [parameter.name for parameter in self.parameters]
        for key in given:
            if key == POINTS.name and self.field is None:
                raise InputError(f"{self.name} has no flow field, so it takes no points")
            if key not in (*names, POINTS.name):
                hint = suggestion(key, names) if names else "it takes none"
                raise InputError(f"{self.name} has no parameter {shown(key)}; {hint}")
        values = {}
        for parameter in (*self.parameters, *[POINTS] * (POINTS.name in given)):
            if parameter.name not in given and parameter.default is None:
                raise InputError(f"{self.name} needs {parameter.name}: {parameter.meaning}")
            value = given.get(parameter.name, parameter.default)
            values[parameter.name] = parameter.read(value, exactly=exactly)
        return values

    def evaluate(self, values: Mapping[str, Array], ar: Arithmetic = FLOAT64) -> Estimates:
        """The quantities for values from `read`, with an error for each number."""
        found = _broadcast(ar, self.formula, self.parameters, values)
        if self.field is not None and POINTS.name in values:
            parameters = (POINTS, *self.parameters)
            _sets(parameters, values)
            if (solid := np.argwhere(~self._in_fluid(values))).shape[0]:
                where = f", the first at index {solid[0].tolist()}" if solid.size else ""
                raise InputError(f"points must lie in the fluid, and {len(solid)} do not{where}")
            found |= _broadcast(ar, self.field, parameters, values)
        return found

    def in_fluid(self, points: ArrayLike, parameters: Mapping[str, Any]) -> NDArray[np.bool_]:
        """Whether points (..., 3) lie in a fluid or on its boundary."""
        return self._in_fluid(self.read({**parameters, POINTS.name: points}))

    def _in_fluid(self, values: Mapping[str, Array]) -> NDArray[np.bool_]:
        least, most = map(floats, self.fluid_radii(values))
        r = np.linalg.norm(floats(values[POINTS.name]), axis=-1)
        return (r >= least * (1 - SURFACE_TOLERANCE)) & (r <= most * (1 + SURFACE_TOLERANCE))

    def confirm(self, parameters: Mapping[str, Any], solve: Solve) -> Result:
        """One parameter set by the second route. `solve` is `stokesref.solve`."""
        values = {name: v if v.ndim else float(v) for name, v in self.read(parameters).items()}
        found = self.recompute(solve, **values)
        return Result(self.second_route, {name: e.quantity() for name, e in found.items()})

    def to_dict(self) -> dict[str, Any]:
        """The description that `--json` prints."""
        texts = ("name", "family", "summary", "definition", "normalisation", "signs", "source")
        return {name: getattr(self, name) for name in (*texts, "second_route")} | {
            "parameters": {
                p.name: {"meaning": p.meaning, "range": p.range, "default": p.default}
                for p in self.parameters
            },
            "quantities": dict(self.quantities),
        }


def _sets(
    parameters: tuple[Parameter, ...], values: Mapping[str, Array]
) -> tuple[dict[str, tuple[int, ...]], tuple[int, ...]]:
    """The shape of each parameter's array of values, and of all of them broadcast together."""
    shapes = {p.name: values[p.name].shape[: -len(p.shape) or None] for p in parameters}
    try:
        return shapes, np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"the arrays do not broadcast together: {listed}") from None


def _broadcast(
    ar: Arithmetic,
    formula: Callable[..., Estimates],
    parameters: tuple[Parameter, ...],
    values: Mapping[str, Array],
) -> Estimates:
    """Run a formula over all the parameter sets, a chunk at a time."""
    if not parameters:
        return {name: found[0] for name, found in formula(ar).items()}
    shapes, shape = _sets(parameters, values)
    count, limit = math.prod(shape), MAX_SETS if ar is FLOAT64 else MAX_EXACT
    if count > limit:
        raise InputError(f"{count} parameter sets are past the limit of {limit} in one call")

    def sets(name: str, start: int) -> Estimate:
        own = values[name].shape[len(shapes[name]) :]
        if not shapes[name] and name != POINTS.name and POINTS.name in shapes:
            return Estimate.of(ar, values[name][None])
        index = np.unravel_index(np.arange(start, min(start + CHUNK, count)), shape or (1,))
        return Estimate.of(ar, np.broadcast_to(values[name], (shape or (1,)) + own)[index])

    chunks = [
        formula(**{name: sets(name, start) for name in shapes}) for start in range(0, count, CHUNK)
    ]
    whole = {name: concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
    return {name: found.reshape(shape + found.value.shape[1:]) for name, found in whole.items()}
