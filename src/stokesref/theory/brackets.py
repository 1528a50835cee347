"""The loads on whatever makes a disturbance, read from the disturbance on the unit sphere.

These are the paper's brackets <F|, <T| and <L|. The force is in the pressure's harmonics of
degree one, the torque in the swirl of degree one, and the stresslet in the pressure's harmonics
of degree two, whose velocity is x (alpha_ij x_i x_j) / r^5.
"""

from typing import NamedTuple

import numpy as np

from stokesref.theory.harmonics import (
    analyse_vector,
    gradient,
    mirrored,
    modes_of_table,
    synthesise_vector,
    table_of_modes,
)
from stokesref.theory.lamb import Lamb
from stokesref.theory.space import Array, Space, components

BRACKET_DEGREE = 2  # no higher mode enters


class Loads(NamedTuple):
    """In units of pi, for unit radius and viscosity; the exact arithmetic stays rational."""

    wrench: Array  # force, then torque: (..., 6, 1)
    stresslet: Array  # (..., 3, 3)


def loads(space: Space, modes: Array) -> Loads:
    """Of the fluid on the particle, from the modes of the disturbance's surface velocity."""
    a = components(Lamb(space, modes, inside=False).driven)[0]
    slope = gradient(space, a, inside=True)
    force = -4 * space.mean(slope)
    torque = 8 * space.mean(gradient(space, components(modes)[2], inside=True))
    rows = [space.mean(gradient(space, row, inside=True)) for row in components(slope)]
    alpha = np.concatenate(rows, axis=-1) / 2
    return Loads(np.concatenate([force, torque], axis=-2), -8 * alpha / 3)


def far_field(stresslet: Array) -> Array:
    """The alpha_ij of a stresslet given in units of pi times the viscosity."""
    return -3 * stresslet / 8


def bra(space: Space, name: str, radius: Array, viscosity: Array) -> Array:
    """A load of each harmonic in turn, as [..., components of the load, kind, l, m]."""
    shape = (3, BRACKET_DEGREE + 1, 2 * BRACKET_DEGREE + 1)
    _, l, column = np.indices(shape)
    exists = np.minimum(column, shape[-1] - column) <= l
    units = np.diag(exists.ravel().astype(int)).reshape(-1, *shape)
    each = loads(space, modes_of_table(space, space.constant(units)[..., 0, 0]))
    unit = space.pi * viscosity * radius
    table, scale = {
        "force": (each.wrench[:, :3, 0], unit),
        "torque": (each.wrench[:, 3:, 0], unit * radius),
        "stresslet": (each.stresslet, unit * radius),
        "lift": (far_field(each.stresslet)[:, 1, 1], radius**2 * viscosity**0),
    }[name]
    table = np.moveaxis(table, 0, -1).reshape(*table.shape[1:], *shape)
    return np.multiply.outer(scale[..., 0, 0], table)


def matrix_elements(space: Space, bra: Array, deformation: Array, degree: int) -> Array:
    """<Z|f|kind l m> from the tables of <Z| and of f, up to the sum of their degrees."""
    field = synthesise_vector(space, modes_of_table(space, mirrored(bra)))
    product = field * space.synthesise(space.expansion(deformation))
    return mirrored(table_of_modes(space, analyse_vector(space, product, degree), degree))
