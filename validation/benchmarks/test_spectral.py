"""The spectral route, its error estimate included, against pystokes and a dense solve."""

from pathlib import Path

import numpy as np
import pytest

from stokesref import load_case, solve

EXAMPLES = Path(__file__).parents[2] / "examples"
CHANNEL = EXAMPLES / "pear_channel.toml"


def test_spheroid_to_twelve_digits(against):
    beads, problem = pytest.importorskip("beads"), load_case(EXAMPLES / "spheroid.toml")

    def ours():
        assert solve(problem, method="spectral", tol=1e-12).converged

    label = "the spheroid to 1e-12, against pystokes with 162 beads"
    against(label, ours, lambda: beads.pystokes_resistance(problem, 162), rounds=10)


def test_pear_in_a_channel(against):
    matrix, problem = np.random.default_rng(0).normal(size=(3000, 3000)), load_case(CHANNEL)

    def ours():
        assert solve(problem, tol=1e-10).converged

    label = "pear_channel.toml to 1e-10, against a dense solve of size 3000"
    against(label, ours, lambda: np.linalg.solve(matrix, matrix[0]))


def test_memory_of_the_pear_in_a_channel(in_new_process):
    in_new_process("pear_channel.toml", f"import stokesref; stokesref.solve({str(CHANNEL)!r})")
