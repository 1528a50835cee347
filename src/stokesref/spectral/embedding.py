"""Refusing a user's map whose image is not the surface of a body."""

from collections.abc import Callable

import numpy as np

from stokesref.errors import InputError
from stokesref.spectral.harmonics import Array, Grid

Sampler = Callable[[Grid], Array]


def check_embedded(points: Sampler, area_vectors: Sampler) -> None:
    """Raise InputError if the surface folds, collapses or passes through itself."""
    grid = Grid.gauss(128)
    position, area = points(grid), area_vectors(grid)
    position = position - grid.weights @ position / (4 * np.pi)
    support = (position * area).sum(axis=1)
    volume = grid.weights @ support / 3
    if abs(volume) < 1e-9:
        raise InputError("the map of the particle's shape encloses no volume")
    if (support * volume > 0).all():  # star-shaped, unless it wraps more than once
        solid_angle = grid.weights @ (support / np.linalg.norm(position, axis=1) ** 3)
        if round(abs(solid_angle) / (4 * np.pi)) == 1:
            return
    if _normal_flips(grid, area) or _crosses_itself(points):
        raise InputError("the map of the particle's shape folds or crosses itself")


def _normal_flips(grid: Grid, area: Array) -> bool:
    """Whether the normal reverses between two neighbouring nodes, as at a fold."""
    normal = area / np.maximum(np.linalg.norm(area, axis=1, keepdims=True), 1e-300)
    normal = normal.reshape(grid.theta.size, grid.meridians, 3)
    along_meridians = (normal[1:] * normal[:-1]).sum(axis=2)
    along_rings = (normal * np.roll(normal, 1, axis=1)).sum(axis=2)
    return bool(min(along_meridians.min(), along_rings.min()) < -0.9)


def _crosses_itself(points: Sampler) -> bool:
    """Gauss's test on an inscribed polyhedron.

    From the middle of any face, the other faces of a closed surface that does not
    cross itself fill exactly half of the sky, always with the same sign.
    """
    rings, meridians = 20, 40
    theta = np.linspace(0, np.pi, rings + 1)
    mesh = points(Grid(theta, np.ones(rings + 1), meridians)).reshape(-1, meridians, 3)
    east = np.roll(mesh, -1, axis=1)
    faces = np.concatenate(
        [
            np.stack([mesh[:-2], mesh[1:-1], east[1:-1]], axis=2),
            np.stack([mesh[1:-1], east[2:], east[1:-1]], axis=2),
        ]
    ).reshape(-1, 3, 3)
    halves = []
    for index, face in enumerate(faces):
        rays = faces - face.mean(axis=0)
        a, b, c = (rays / np.linalg.norm(rays, axis=2, keepdims=True)).swapaxes(0, 1)
        sine = (a * np.cross(b, c)).sum(axis=1)
        angles = 2 * np.arctan2(sine, 1 + (a * b + b * c + c * a).sum(axis=1))
        halves.append((angles.sum() - angles[index]) / (2 * np.pi))
    return set(np.rint(halves)) not in ({1}, {-1})
