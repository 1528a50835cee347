"""An entry to a given number of digits, as text."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from stokesref.classical.arithmetic import Array, Multiprecision
from stokesref.classical.entry import Entry
from stokesref.classical.estimate import Estimate
from stokesref.problem import Quantity

MAX_DIGITS = 1000
# Working digits beyond those asked, tried in turn. What the last does not resolve is zero.
GUARDS = (12, 45, 150)
# An error is reported as a float, so it can be no smaller than this.
SMALLEST_ERROR = 1e-300


def to_digits(entry: Entry, values: Mapping[str, Array], digits: int) -> dict[str, Quantity]:
    """Each number to `digits` significant digits, or to as many as stand above its error."""
    for guard in GUARDS:
        ar = Multiprecision(digits + guard)
        found = entry.evaluate(values, ar)
        if all(np.all(e.error * 10 ** (digits + 1) <= abs(e.value)) for e in found.values()):
            break
    return {name: _quantity(ar, estimate, digits) for name, estimate in found.items()}


def _quantity(ar: Multiprecision, estimate: Estimate, digits: int) -> Quantity:
    context = ar.context

    def spelt(value: Any, error: Any) -> str:
        good = digits if error == 0 else context.log10(abs(value) / error) - 1
        if value == 0 or good < 1:
            return "0"
        return context.nstr(value, int(min(digits, good)), strip_zeros=False).removesuffix(".")

    text = np.frompyfunc(spelt, 2, 1)(estimate.value, estimate.error)
    error = np.max(abs(ar.array(text) - estimate.value) + estimate.error)
    bound = max(math.nextafter(float(error), math.inf), SMALLEST_ERROR)
    return Quantity(estimate.value.astype(float), bound, text)
