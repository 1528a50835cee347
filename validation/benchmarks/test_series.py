"""High orders of the series, in a quadratic flow, against a dense solve of size 3000."""

from itertools import product

import numpy as np
import pytest
import sympy

from stokesref import Flow, Legendre, NumericBackend, Particle, Problem, Radial, SymbolicBackend

# Every harmonic up to degree 4 is in the 25 monomials of degrees 3 and 4.
POWERS = [p for p in product(range(5), repeat=3) if sum(p) in (3, 4)]
GENERAL = " + ".join(
    f"{n % 7 + 1}/{97 + n} * x^{i}*y^{j}*z^{k}" for n, (i, j, k) in enumerate(POWERS)
)
CASES = {
    "order 8, axisymmetric, l <= 3": (Legendre(1, (0.02, 0.03, -0.1, 0.05)), 8),
    "order 4, general, l <= 4": (Radial(1, GENERAL), 4),
}
IN_SYMBOLS = {
    "order 8, the pear in two symbols": (Legendre(1, (0, 0, *sympy.symbols("c2 c3"))), 8),
    "order 8, axisymmetric in four symbols": (Legendre(1, sympy.symbols("c:4")), 8),
}
MATRIX = np.random.default_rng(0).normal(size=(3000, 3000))


@pytest.mark.parametrize(
    ("backend", "name"),
    [*product([NumericBackend()], CASES), *product([SymbolicBackend()], CASES | IN_SYMBOLS)],
    ids=str,
)
def test_series(against, backend, name):
    shape, order = (CASES | IN_SYMBOLS)[name]
    problem = Problem(Particle(shape), Flow([0, 0, "y - y^2/10"]))
    against(
        f"{backend!r}, {name}",
        lambda: backend.solve(problem, order=order),
        lambda: np.linalg.solve(MATRIX, MATRIX[0]),
        rounds=1,
    )
