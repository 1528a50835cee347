"""Vector spherical harmonics, from the Cartesian derivatives of scalar ones.

The *modes* of a vector field on the unit sphere are the three scalar expansions (s, e, m) in

    V = s n + grad e + n x grad m.

They are the paper's scalar, electric and magnetic components (2.2), but without the factor
sqrt(l (l + 1)) of the last two, which keeps every formula rational. Nothing here uses angles, so
the poles are points like any other.
"""

from collections.abc import Sequence

import numpy as np

from stokesref.theory.space import Array, Space, components, reciprocal, stack

AXES = range(3)


def gradient(space: Space, scalar: Array, *, inside: bool) -> Array:
    """Inside, l h n + grad h, of degree l - 1; outside, -(l + 1) h n + grad h, of degree l + 1."""
    return stack([space.partial(scalar, axis, inside=inside) for axis in AXES])


def divergence(space: Space, vector: Array, *, inside: bool) -> Array:
    x, y, z = (space.partial(v, axis, inside=inside) for axis, v in enumerate(components(vector)))
    return x + y + z


def curl(space: Space, vector: Array, *, inside: bool) -> Array:
    v = components(vector)
    return stack(
        [
            space.partial(v[k], j, inside=inside) - space.partial(v[j], k, inside=inside)
            for j, k in ((1, 2), (2, 0), (0, 1))
        ]
    )


def to_cartesian(space: Space, modes: Array) -> Array:
    """The expansions of the Cartesian components, which reach one degree above the modes."""
    l = space.l
    s, e, m = components(modes)
    return (
        gradient(space, (s + (l + 1) * e) / (2 * l + 1), inside=True)
        + gradient(space, (l * e - s) / (2 * l + 1), inside=False)
        + curl(space, gradient(space, m / (1 - 2 * l), inside=True), inside=False)
    )


def to_modes(space: Space, cartesian: Array) -> Array:
    """The inverse of `to_cartesian`, right up to one degree below the space's."""
    l = space.l
    inner = divergence(space, cartesian, inside=False) * reciprocal(l * (1 - 2 * l))
    outer = divergence(space, cartesian, inside=True) / -((l + 1) * (2 * l + 3))
    swirl = divergence(space, curl(space, cartesian, inside=True), inside=False)
    return stack(
        [
            l * inner - (l + 1) * outer,
            (inner + outer) * (space.degrees > 0),
            swirl * reciprocal(l * (l + 1) * (2 * l - 1)),
        ]
    )


def truncated(space: Space, expansion: Array, degree: int) -> Array:
    return expansion * (space.degrees <= degree)


def analyse_vector(space: Space, function: Array, degree: int) -> Array:
    """The modes of a vector function, up to a degree below the space's."""
    cartesian = truncated(space, space.analyse(function), degree + 1)
    return truncated(space, to_modes(space, cartesian), degree)


def synthesise_vector(space: Space, modes: Array) -> Array:
    return space.synthesise(to_cartesian(space, modes))


def _norms(space: Space, degree: int) -> Array:
    """The factors [kind, l, 1] that turn modes into components along the orthonormal harmonics."""
    l = space.constant(np.arange(degree + 1))[..., 0]
    root = space.apply("sqrt", l * (l + 1))
    return np.stack([root**0, root, root])


def table_of(space: Space, expansion: Array, degree: int) -> Array:
    """The coefficients [..., component, l, m] up to a degree, with negative m from the end."""
    orders = [*range(degree + 1), *range(-degree, 0)]
    return space.coefficients(expansion)[..., : degree + 1, orders]


def table_of_modes(space: Space, modes: Array, degree: int) -> Array:
    return table_of(space, modes, degree) * _norms(space, degree)


def modes_of_table(space: Space, table: Array) -> Array:
    return space.expansion(table * reciprocal(_norms(space, table.shape[-2] - 1)))


def mirrored(table: Array) -> Array:
    """Exchanges a field's coefficients with its integrals against the Y_lm, unconjugated."""
    degree = table.shape[-2] - 1
    orders = np.array([*range(degree + 1), *range(-degree, 0)])
    return table[..., -orders] * (1 - 2 * (orders % 2))


def legendre_sum(coefficients: Sequence[Array], z: Array) -> Array:
    """The sum of c_l P_l(z), by the recurrence, as powers of z would cancel."""
    total, lower, upper = 0 * z, 0 * z, z**0
    for l, c in enumerate(coefficients):
        total = total + c * upper
        lower, upper = upper, ((2 * l + 1) * z * upper - l * lower) / (l + 1)
    return total


def inner_product(space: Space, first: Array, second: Array) -> Array:
    """The mean over the sphere of the scalar product of two real fields, given by their modes."""
    product = synthesise_vector(space, first) * synthesise_vector(space, second)
    return space.mean(space.analyse(product.sum(axis=-2, keepdims=True)))
