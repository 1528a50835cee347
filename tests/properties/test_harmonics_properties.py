"""Harmonics, transforms and brackets, on each backend.

The fields are of order one and of low degree, so 1e-12 is some thousand roundings.
"""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import lebedev_rule
from scipy.special import sph_harm_y

from stokesref import InputError, NumericBackend, SymbolicBackend

KINDS = ("scalar", "electric", "magnetic")
NODES, WEIGHTS = lebedev_rule(17)  # exact to degree 17, and no relative of the Gauss grid
few = settings(max_examples=8)
directions = st.tuples(*[st.integers(-3, 3)] * 3).filter(any)
weights = st.lists(st.integers(-3, 3), min_size=6, max_size=6)


def indices(least, most):
    return st.integers(least, most).flatmap(lambda l: st.tuples(st.just(l), st.integers(-l, l)))


def numbers(value):
    return np.array(value, complex)


def close(expected):
    return pytest.approx(numbers(expected), abs=1e-12)


def unit(shape, index):
    table = np.zeros(shape, int)
    table[index] = 1
    return table


def cubic_field(w, x, y, z):
    return [w[0] * y + w[1] * x * z**2, w[2] + w[3] * x * y, w[4] * y**3 + w[5] * z]


@given(indices(0, 12), directions)
def test_harmonic_is_scipys(backend, index, direction):
    x, y, z = direction
    expected = sph_harm_y(*index, np.arctan2(np.hypot(x, y), z), np.arctan2(y, x))
    assert numbers(backend.harmonic(*index, direction)) == close(expected)


@given(indices(1, 8), directions.filter(lambda d: d[0] or d[1]))
@few
def test_vector_harmonics_are_those_of_the_definition(backend, index, direction):
    n = np.array(direction) / np.linalg.norm(direction)
    theta, phi = np.arccos(n[2]), np.arctan2(n[1], n[0])
    value, (d_theta, d_phi) = sph_harm_y(*index, theta, phi, diff_n=1)
    east = np.array([-np.sin(phi), np.cos(phi), 0])
    gradient = d_theta * np.cross(east, n) + d_phi / np.sin(theta) * east
    electric = gradient / np.sqrt(index[0] * (index[0] + 1))
    for kind, expected in zip(KINDS, (value * n, electric, np.cross(n, electric)), strict=True):
        assert numbers(backend.vector_harmonic(kind, *index, direction)) == close(expected)


@pytest.mark.parametrize("pole", [1, -1])
@pytest.mark.parametrize("l", [1, 2, 7])
def test_poles(backend, l, pole):
    """There P_l' = l (l + 1) / 2, and only m = 1 and m = -1 have a slope."""
    size = np.sqrt((2 * l + 1) / (4 * np.pi))
    assert numbers(backend.harmonic(l, 0, (0, 0, pole))) == close(pole**l * size)
    for m in range(-1, min(l, 2) + 1):
        slope = -m * pole ** (l - 1) * size / 2 * np.array([1, 1j * m, 0]) * (abs(m) == 1)
        assert numbers(backend.vector_harmonic("electric", l, m, (0, 0, pole))) == close(slope)


@given(indices(1, 5), st.integers(0, 2))
@few
def test_orthonormality(backend, index, row):
    grid = np.stack(backend.grid(5), axis=-1)
    scalar = backend.project(backend.harmonic(*index, grid), 5)
    assert numbers(scalar) == close(unit((6, 11), index))
    vector = backend.project_vector(backend.vector_harmonic(KINDS[row], *index, grid), 5)
    assert numbers(vector) == close(unit((3, 6, 11), (row, *index)))


def test_orthonormality_by_another_quadrature():
    every = [(k, l, m) for k in KINDS for l in range(k != "scalar", 5) for m in range(-l, l + 1)]
    values = np.array([NumericBackend().vector_harmonic(*each, NODES.T) for each in every])
    gram = np.einsum("api,bpi,p->ab", values.conj(), values, WEIGHTS)
    assert gram == close(np.eye(len(every)))


@given(weights, directions)
@few
def test_synthesis_undoes_projection(backend, w, direction):
    field = cubic_field(w, *backend.grid(4))
    expected = cubic_field(w, *direction / np.linalg.norm(direction))
    vector = backend.synthesise_vector(backend.project_vector(field, 4), direction)
    assert numbers(vector) == close(expected)
    assert numbers(backend.synthesise(backend.project(field[0], 4), direction)) == close(
        expected[0]
    )


def test_transform_keeps_twelve_digits_at_degree_256():
    backend = NumericBackend()
    values = np.random.default_rng(0).normal(size=(*backend.grid(256)[0].shape, 3))
    table = backend.project_vector(values, 256)
    again = backend.project_vector(backend.synthesise_vector(table), 256)
    assert abs(again - table).max() < 1e-12 * abs(table).max()
    expected = sph_harm_y(256, 100, 1.1, 0.4)
    direction = np.sin(1.1) * np.cos(0.4), np.sin(1.1) * np.sin(0.4), np.cos(1.1)
    assert numbers(backend.harmonic(256, 100, direction)) == close(expected)


def kets(name, n):
    """The fields that the loads are integrals against, from the reciprocal theorem."""
    strain = np.einsum("ik,jp->ijpk", np.eye(3), n)
    strain = (strain + strain.swapaxes(0, 1)) / 2
    stresslet = -5 * strain + 5 / 3 * np.multiply.outer(np.eye(3), n.T)
    return {
        "force": -1.5 * np.eye(3)[:, None, :] + 0 * n.T,
        "torque": -3 * np.cross(np.eye(3)[:, None, :], n.T),
        "stresslet": stresslet,
        "lift": -3 * stresslet[1, 1] / (8 * np.pi),
    }[name]


@pytest.mark.parametrize("name", ["force", "torque", "stresslet", "lift"])
def test_brackets_and_matrix_elements_by_quadrature(backend, name):
    def deformation(x, y, z):
        return x * y - z / 2 + 1

    bra = backend.bracket(name)
    elements = backend.matrix_elements(bra, backend.project(deformation(*backend.grid(2)), 2))
    for table, weight in ((bra, 1), (elements, deformation(*NODES))):
        table = numbers(table)
        for row, l, m in np.argwhere(np.ones(table.shape[-3:])):
            m -= table.shape[-2] - 1
            if abs(m) <= l and (l or not row):
                harmonic = NumericBackend().vector_harmonic(KINDS[row], l, m, NODES.T)
                expected = np.einsum("...pi,pi,p", kets(name, NODES), harmonic, weight * WEIGHTS)
                assert table[..., row, l, m] == close(expected)


def test_brackets_carry_their_units(backend):
    """Stokes' drag and torque, and the stresslet of a strain, for R = 2 and a viscosity of 3."""
    x, y, z = backend.grid(2)

    def load(name, velocity):
        bra = numbers(backend.bracket(name, radius=2, viscosity=3))
        return (bra * numbers(backend.project_vector(velocity, 2))).sum(axis=(-3, -2, -1))

    assert load("force", [0, 1, 0]) == close([0, -6 * np.pi * 3 * 2, 0])
    assert load("torque", [-2 * y, 2 * x, 0]) == close([0, 0, -8 * np.pi * 3 * 8])
    stresslet = 20 / 3 * np.pi * 3 * 8 * np.diag([0, 1, -1])
    assert load("stresslet", [0, -2 * y, 2 * z]) == close(stresslet)
    assert load("lift", [0, -2 * y, 2 * z]) == close(-3 * stresslet[1, 1] / (8 * np.pi * 3))


def test_symbols_stay():
    theta, phi = sympy.symbols("theta phi", real=True)
    direction = sympy.sin(theta) * sympy.cos(phi), sympy.sin(theta) * sympy.sin(phi)
    value = SymbolicBackend().harmonic(2, -1, (*direction, sympy.cos(theta)))
    expected = sympy.Ynm(2, -1, theta, phi).expand(func=True)
    assert sympy.expand((value - expected).rewrite(sympy.exp)) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda b: b.harmonic(2, 3, (0, 0, 1)), "m must be from -2 to 2"),
        (lambda b: b.harmonic(10**6, 0, (0, 0, 1)), "l must be from 0 to"),
        (lambda b: b.harmonic(2.0, 0, (0, 0, 1)), "whole number"),
        (lambda b: b.harmonic(2, 0, (0, 0, 0)), "must not be zero"),
        (lambda b: b.harmonic(2, 0, (0, 1)), r"shape \(..., 3\)"),
        (lambda b: b.harmonic(2, 0, (0, 1, np.nan)), "directions: a value is NaN"),
        (lambda b: b.harmonic(2, 0, (0, 1, 1j)), "must be real"),
        (lambda b: b.harmonic(2, 0, (0, 1, "__import__('os')")), "number"),
        (lambda b: b.harmonic(2, 0, [(0, 1, 1), (0, 1)]), "directions"),
        (lambda b: b.vector_harmonic("electric", 0, 0, (0, 0, 1)), "l must be from 1"),
        (lambda b: b.vector_harmonic("electrik", 1, 0, (0, 0, 1)), "did you mean 'electric'"),
        (lambda b: b.grid(-1), "degree must be from 0"),
        (lambda b: b.project_vector([0, 1], 2), "three Cartesian components"),
        (lambda b: b.synthesise(np.ones((3, 3))), "must have shape"),
        (lambda b: b.synthesise(np.ones((2, 3))), r"\|m\| > l"),
        (lambda b: b.synthesise([[1], [1, 2]]), "not a regular array"),
        (lambda b: b.synthesise_vector(np.ones((3, 1, 1))), "no electric or magnetic"),
        (lambda b: b.synthesise(np.ones((2, 1, 1)), np.eye(3)), "do not broadcast"),
        (lambda b: b.bracket("force", radius=-1), "radius must be positive"),
        (lambda b: b.bracket("drag"), "name cannot be"),
    ],
)
def test_bad_input(backend, call, message):
    with pytest.raises(InputError, match=message):
        call(backend)


def test_each_backend_refuses_what_belongs_to_the_other():
    with pytest.raises(InputError, match="symbols need the symbolic one"):
        NumericBackend().harmonic(1, 0, (0, 1, sympy.Symbol("z")))
    with pytest.raises(InputError, match="the shape of the grid"):
        NumericBackend().project(NumericBackend().grid(3)[0], 4)
    with pytest.raises(InputError, match="needs a polynomial"):
        SymbolicBackend().project(sympy.exp(SymbolicBackend().grid(2)[0]), 2)
