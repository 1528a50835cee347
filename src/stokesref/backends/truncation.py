"""The error of a partial sum: the next two terms, and a geometric tail after them.

Two, since a symmetry often clears every other order. The tail is taken from all the quantities
together, as one of them may well have no term until later.
"""

from dataclasses import dataclass
from math import pi

import numpy as np

from stokesref.backends.series import Request, Terms
from stokesref.problem import Polynomial
from stokesref.problem.scalars import floats
from stokesref.theory.body import onset_degree

LOOK_AHEAD = 2
SAFETY = 3  # on the tail, whose ratio is known only roughly
SLOWEST = 0.9  # the ratio of a pair of terms to the pair before; any more is not falling
ROUND_OFF = 16 * float(np.finfo(float).eps)  # per degree of the flow


@dataclass(frozen=True)
class Truncation:
    errors: dict[str, float]
    warnings: tuple[str, ...]


def _largest(value: object) -> float:
    return float(np.abs(floats(value)).max())


def _scales(request: Request, sphere: dict[str, np.ndarray]) -> dict[str, float]:
    """The size that each quantity would have if nothing in it cancelled."""
    problem, particle = request.problem, request.problem.particle
    radius, viscosity = float(request.parameters.radius), float(problem.viscosity)
    drag = 6 * pi * viscosity * radius
    flow = [abs(u.shifted(particle.centre)) for u in problem.flow.velocity]
    uniform = max(float(u.terms.get((0, 0, 0), 0)) for u in flow)
    varying = [u - u.terms.get((0, 0, 0), 0) for u in flow]
    streaming = [abs(u) for u in particle.surface_velocity or [Polynomial()]]
    speed = (
        max(float(u([radius] * 3)) for u in varying)
        + max(float(u([1, 1, 1])) for u in streaming)
        + sum(abs(float(mode)) for mode in particle.squirmer)
        + (_largest(particle.force) + _largest(particle.torque) / radius) / drag
    )
    power = drag * speed**2
    return {
        "resistance": _largest(sphere["resistance"]),
        "held_force": drag * (speed + uniform),
        "held_torque": drag * (speed + uniform) * radius,
        "velocity": speed,
        "angular_velocity": speed / radius,
        "stresslet": drag * speed * radius,
        "power": power,
        "efficiency": power / (_largest(sphere.get("power", 0)) or power or 1),
        "fluid_velocity": speed,
        "pressure": viscosity * speed / radius,
    }


def truncation(request: Request, terms: Terms) -> Truncation:
    """From the floating-point terms up to `LOOK_AHEAD` orders beyond the sum."""
    order = len(terms) - 1 - LOOK_AHEAD
    scales = _scales(request, terms[0])
    sizes = {name: np.array([_largest(term[name]) for term in terms]) for name in terms[0]}
    round_off = ROUND_OFF * (onset_degree(request.problem) + 1)
    relative = np.max([size / scales[name] for name, size in sizes.items() if scales[name]], axis=0)
    relative[0] = 1
    following, last = relative[order + 1 :].sum(), relative[max(order - 1, 0) : order + 1].sum()
    ratio = following / max(last, round_off) if following > round_off else 0
    capped = min(ratio, SLOWEST)
    tail = SAFETY * following * capped / (1 - capped)
    errors = {
        name: size[order + 1 :].sum()
        + scales[name] * tail
        + round_off * (scales[name] + size.sum())
        for name, size in sizes.items()
    }
    warning = (
        f"the terms of the series stop falling at order {order}, so neither the sum nor its error "
        "can be trusted; use method spectral"
    )
    return Truncation(errors, (warning,) if ratio >= SLOWEST else ())
