"""The cost of the catalogue, in seconds of CPU and against a dense solve of size 500.

The aims are about 10 ms in float64 at gaps of 0.01 and more, and a few seconds for 50 digits.
"""

import time
import timeit

import numpy as np
import pytest

from stokesref import catalogue
from stokesref.classical import ENTRIES

CALLS = [(name, entry.examples[-1]) for name, entry in ENTRIES.items()] + [
    ("sphere_wall", {"gap": 0.01}),
    ("sphere_wall", {"gap": 1e-4}),
    ("two_spheres", {"gap": 0.01}),
    ("two_spheres", {"gap": 0.01, "size_ratio": 10}),
    ("two_spheres", {"gap": 0.01, "size_ratio": 100}),
]
ARRAYS = {
    "sphere_wall": {"gap": np.geomspace(0.01, 10, 10**4)},
    "spheroid": {"aspect_ratio": np.geomspace(0.1, 10, 10**4)},
    "drop": {"viscosity_ratio": 1, "points": np.random.default_rng(0).normal(size=(10**4, 3))},
}


@pytest.fixture(scope="module")
def baseline():
    matrix = np.random.default_rng(0).normal(size=(500, 500))
    runs = timeit.repeat(
        lambda: np.linalg.solve(matrix, matrix[0]), timer=time.process_time, number=1
    )
    return min(runs)


def report(benchmark, baseline, rounds, name, **parameters):
    benchmark.pedantic(catalogue, (name,), parameters, rounds=rounds, warmup_rounds=int(rounds > 1))
    seconds = benchmark.stats["min"]
    shown = {key: value for key, value in parameters.items() if np.ndim(value) == 0}
    print(f"\n{name} {shown}: {seconds:.2g} s, {seconds / baseline:.2g} × the dense solve")


@pytest.mark.benchmark(timer=time.process_time)
@pytest.mark.parametrize("digits", [None, 50])
@pytest.mark.parametrize(("name", "parameters"), CALLS)
def test_one_call(benchmark, baseline, name, parameters, digits):
    report(benchmark, baseline, 1 if digits else 10, name, digits=digits, **parameters)


@pytest.mark.benchmark(timer=time.process_time)
@pytest.mark.parametrize("name", ARRAYS)
def test_ten_thousand_at_once(benchmark, baseline, name):
    report(benchmark, baseline, 2, name, **ARRAYS[name])
