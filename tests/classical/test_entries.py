"""What every entry of the catalogue must satisfy. A new entry joins these tests by itself."""

import json

import numpy as np
import pytest

from stokesref import catalogue, solve
from stokesref.classical import ENTRIES
from stokesref.classical.arithmetic import Multiprecision

each_entry = pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)
each_example = pytest.mark.parametrize(
    ("entry", "example"),
    [
        pytest.param(entry, example, id=f"{name}-{n}")
        for name, entry in ENTRIES.items()
        for n, example in enumerate(entry.examples)
    ],
)


@each_entry
def test_entry_is_described_and_has_examples_for_its_second_route(entry):
    assert all(json.loads(json.dumps(entry.to_dict()))[key] for key in ("signs", "source"))
    assert entry.definition and entry.normalisation and entry.second_route
    assert entry.examples
    assert any("points" in example for example in entry.examples) == (entry.field is not None)


@each_example
def test_second_route_confirms_every_quantity(entry, example):
    ours, theirs = catalogue(entry.name, **example), entry.confirm(example, solve)
    assert set(entry.quantities) <= set(ours.quantities) == set(theirs.quantities)
    for name, quantity in ours.quantities.items():
        allowed = quantity.error + theirs[name].error
        assert np.abs(quantity.value - theirs[name].value).max() <= allowed, name
        # A second route with a wide error would confirm anything.
        assert allowed <= 1e-8 * max(1, np.abs(quantity.value).max()), name


@each_example
def test_error_covers_the_rounding_of_float64(entry, example):
    rounded = entry.evaluate(entry.read(example))
    exact = entry.evaluate(entry.read(example, exactly=True), Multiprecision(25))
    for name, estimate in rounded.items():
        assert np.all(abs(exact[name].value - estimate.value) <= estimate.error + 1e-22), name


@each_entry
def test_digits_do_not_change_when_more_are_asked(entry):
    fewer, more = (catalogue(entry.name, digits=n, **entry.examples[-1]) for n in (30, 45))
    ar = Multiprecision(60)
    for name, quantity in fewer.quantities.items():
        change = np.max(abs(ar.array(quantity.exact) - ar.array(more[name].exact)))
        assert change <= quantity.error + more[name].error, name
        assert quantity.error <= 1e-29 * max(1, np.abs(quantity.value).max()), name


@each_entry
def test_arrays_give_what_single_calls_give(entry):
    example = {k: v for k, v in entry.examples[-1].items() if k != "points"}
    for name in (p.name for p in entry.parameters if p.name in example and p.shape != (3, 3)):
        values = np.multiply.outer([[1, 0.9], [0.8, 0.95]], example[name])
        together = catalogue(entry.name, **{**example, name: values})
        alone = catalogue(entry.name, **{**example, name: values[1, 0]})
        for key, quantity in alone.quantities.items():
            difference = np.abs(together[key].value[1, 0] - quantity.value).max()
            assert together[key].value.shape == (2, 2, *quantity.value.shape)
            assert difference <= quantity.error + together[key].error, key
