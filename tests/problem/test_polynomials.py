from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from stokesref import Flow, InputError
from stokesref.problem import Polynomial
from stokesref.problem.grammar import as_polynomial

POINT = (0.3, -1.7, 2.2)
polynomials = st.dictionaries(
    st.tuples(*[st.integers(0, 4)] * 3), st.fractions(-9, 9, max_denominator=50), max_size=6
).map(Polynomial)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("y*(1 - y/8)", lambda x, y, z: y * (1 - y / 8)),
        ("-x^2", lambda x, y, z: -(x**2)),
        ("2^3^2 * z", lambda x, y, z: 512 * z),
        ("x / 2 / 4 - y - z", lambda x, y, z: x / 8 - y - z),
        ("1e-3*x + .5*y + 5.*z", lambda x, y, z: x / 1000 + y / 2 + 5 * z),
        ("10**-2 * (x − y)**3", lambda x, y, z: (x - y) ** 3 / 100),
    ],
)
def test_text_means_what_it_does_in_mathematics(text, function):
    assert as_polynomial("p", text)(POINT) == pytest.approx(function(*POINT), rel=1e-14)


def test_decimals_are_exact():
    assert as_polynomial("p", "0.1*x + 0.2*x").terms == {(1, 0, 0): Fraction(3, 10)}


@given(polynomials)
def test_a_polynomial_reads_back_from_its_text(polynomial):
    assert as_polynomial("p", str(polynomial)) == polynomial


@given(polynomials)
def test_calculus_agrees_with_sympy(polynomial):
    x, y, z = sympy.symbols("x y z")
    terms = polynomial.terms.items()
    expression = sympy.S(sum(sympy.Rational(c) * x**i * y**j * z**k for (i, j, k), c in terms))
    laplacian = sum(expression.diff(v, 2) for v in (x, y, z))
    moved = expression.subs({x: x + 1, z: z - sympy.Rational(1, 3)}, simultaneous=True)
    assert polynomial.laplacian() == as_polynomial("p", laplacian)
    assert polynomial.shifted((1, 0, Fraction(-1, 3))) == as_polynomial("p", moved)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sin(x)", "found 'sin'"),
        ("2x", "an operator"),
        ("1/x", "division by x"),
        ("x/(1-1)", "division by zero"),
        ("x^0.5", "whole number"),
        ("x^21", "limit of 20"),
        ("9^9^9^9", "too large"),
        ("1e99999", "too long"),
        ("(" * 50 + "x" + ")" * 50, "nesting"),
        ("x+" * 20_000 + "x", "longer than"),
        ("+".join(["(1+x+y+z)^20"] * 50), "too many terms"),
        ("", "the end"),
        ("nan", "found 'nan'"),
    ],
    ids=lambda value: value[:20],
)
def test_other_text_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        as_polynomial("p", text)


def test_code_is_never_run(tmp_path):
    with pytest.raises(InputError, match="found 'open'"):
        as_polynomial("p", f"open({str(tmp_path / 'made')!r}, 'w')")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("velocity", "cause"),
    [
        (["x", "0", "0"], "divergence is 1"),
        (["x", "-0.999999999*y", "0"], "divergence"),
        (["0", "0", "y^3"], "no pressure"),
    ],
)
def test_a_flow_must_solve_the_stokes_equations(velocity, cause):
    with pytest.raises(InputError, match=cause):
        Flow(velocity)


def test_rounding_in_computed_coefficients_is_no_divergence():
    flow = Flow([f"{0.1 + 0.2}*x", "-0.1*y", "-0.2*z"])
    np.testing.assert_allclose(flow([1, 1, 1]), [0.3, -0.1, -0.2], rtol=1e-15)


def test_pressure_balances_the_viscous_force():
    flow = Flow(["0", "0", "y*(1 - y/8)"])
    assert flow.pressure == as_polynomial("p", "-z/4")


def test_a_flow_may_hold_symbols():
    y, width = sympy.symbols("y L")
    assert Flow([0, 0, y * (1 - y / width)]).pressure.terms == {(0, 0, 1): -2 / width}
    with pytest.raises(InputError, match="divergence"):
        Flow([0, y / width, 0])
