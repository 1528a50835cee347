import numpy as np
import pytest

from stokesref.audit.entry import lines
from stokesref.audit.formula import mismatch, parse


def gap(form, **facts):
    return mismatch(map(parse, lines(form)), facts)


def test_powers_bind_as_in_mathematics():
    assert gap("-2^2*3 + 4^(1/2)/2 = -11") == 0


def test_the_worst_link_of_the_worst_line_counts():
    assert gap("a := 2\na = 2\na*5 = 10\n    = 9") == pytest.approx(0.1)


def test_the_mismatch_is_relative_unless_one_side_is_zero():
    assert gap("a = 2*a", a=1e-20) == 0.5
    assert gap("a = 0", a=1e-20) == 1e-20


def test_every_element_and_the_imaginary_part_count():
    assert gap("a = [1, 2]", a=np.array([1, 2 + 1j])) > 0.4


def test_noise_does_not_satisfy_a_strict_inequality():
    assert [gap("a > 0", a=a) for a in (1e-3, 1e-9, -1e-3)] == [0, 1, 1]


@pytest.mark.parametrize("value", [np.nan, np.inf])
@pytest.mark.parametrize("relation", ["=", ">=", "<", ">"])
def test_what_is_not_a_number_never_passes(value, relation):
    assert gap(f"a {relation} 1", a=value) == 1


@pytest.mark.parametrize("form", ["a + 1", "a.real = 1", "a != 1"])
def test_anything_but_a_formula_is_refused(form):
    with pytest.raises(SyntaxError):
        gap(form, a=1.0)
