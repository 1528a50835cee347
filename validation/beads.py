"""Adapters that put a Problem to pystokes and to pygrpy, which know only spheres.

A sphere is one particle. Any other shape is a rigid shell of beads at the vertices of a geodesic
sphere, mapped to its surface, with the largest equal radius at which none overlap. The radius is
not calibrated, as a user with no reference could not calibrate it.
"""

from functools import cache
from itertools import product

import numpy as np
import pystokes
from pygrpy import grpy_tensors
from scipy.spatial import ConvexHull, distance

from stokesref import Sphere


@cache
def geodesic(count):
    """12, 42, 162, 642 or 2562 unit vectors."""
    golden = (1 + np.sqrt(5)) / 2
    corners = [(0, a, b * golden) for a, b in product((1, -1), repeat=2)]
    points = np.array([np.roll(corner, n) for corner in corners for n in range(3)])
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    while len(points) < count:
        faces = ConvexHull(points).simplices
        edges = np.unique(np.sort(faces[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)), axis=0)
        middles = points[edges].sum(axis=1)
        points = np.vstack([points, middles / np.linalg.norm(middles, axis=1, keepdims=True)])
    return points


def shell(particle, count):
    """The beads' offsets from the centre, and their radius."""
    if isinstance(particle.shape, Sphere):
        return np.zeros((1, 3)), float(particle.shape.radius)
    offsets = particle.shape.points(geodesic(count)) @ particle.rotation_matrix.T
    return offsets, distance.pdist(offsets).min() / 2


def _matrix(product_with, positions):
    """pystokes gives products alone, with all the x first, then all the y and all the z."""
    flat, columns = np.ascontiguousarray(positions.T).ravel(), np.zeros((positions.size,) * 2)
    for column, load in zip(columns, np.eye(positions.size), strict=True):
        product_with(column, flat, load)
    return columns.T


def pystokes_resistance(problem, count=162):
    particle, viscosity = problem.particle, float(problem.viscosity)
    offsets, radius = shell(particle, count)
    positions, size = offsets + np.array(particle.centre, float), len(offsets)
    if problem.box:
        raise NotImplementedError
    if problem.walls:
        if (problem.walls.normal, problem.walls.positions) != ("z", (0,)) or positions[0, 2] < 0:
            raise NotImplementedError
        model = pystokes.wallBounded.Rbm(radius, size, viscosity)
    else:
        model = pystokes.unbounded.Rbm(radius, size, viscosity)
    if size == 1:
        blocks = [[getattr(model, f"mobility{a}{b}") for b in "TR"] for a in "TR"]
        return np.linalg.inv(np.block([[_matrix(f, positions) for f in row] for row in blocks]))
    motions = np.array([*np.eye(3)[:, None] + 0 * offsets, *np.cross(np.eye(3)[:, None], offsets)])
    motions = motions.swapaxes(1, 2).reshape(6, -1)
    return motions @ np.linalg.solve(_matrix(model.mobilityTT, positions), motions.T)


def pystokes_velocity_in_box(problem):
    """Its rotational mobility of one periodic sphere is NaN, so there is no whole resistance."""
    shape, lengths = problem.particle.shape, problem.box.lengths
    if not isinstance(shape, Sphere) or len(set(lengths)) > 1:
        raise NotImplementedError
    model = pystokes.periodic.Rbm(shape.radius, 1, problem.viscosity, lengths[0])
    return _matrix(model.mobilityTT, np.zeros((1, 3))) @ np.array(problem.particle.force, float)


def pygrpy_resistance(problem, count=162):
    if problem.walls or problem.box:
        raise NotImplementedError
    offsets, radius = shell(problem.particle, count)
    mobility = grpy_tensors.conglomerateMobilityMatrix(offsets, np.full(len(offsets), radius))
    return float(problem.viscosity) * np.linalg.inv(mobility)
