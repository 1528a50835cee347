"""The Galerkin system, factorised.

The matrix is symmetric and positive, A = L L', and its unknowns rise in degree. So every load is a
dot product of two `amplitudes` L^-1 b, and their leading entries are those of any lower degree:
one factorisation gives the whole history of convergence.
"""

from typing import final

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtrs

from stokesref.spectral.harmonics import Array, Grid, Transform
from stokesref.spectral.resolution import Resolution
from stokesref.spectral.surface import Surface


class IndefiniteError(ArithmeticError):
    """The quadrature was too coarse to keep the matrix positive."""


@final
class System:
    def __init__(self, surface: Surface, resolution: Resolution, *parts: Array) -> None:
        """`parts` add up to the matrix, and are left as they are."""
        self.resolution = resolution
        self.norm = float(parts[0].diagonal().max())
        # A uniform pressure drives no flow. A term of rank one fixes it, and changes nothing else.
        pressure = _pressure_mode(surface, resolution) * np.sqrt(self.norm / 2)
        self.factors = []
        for unknowns in resolution.classes:
            matrix = np.outer(pressure[unknowns], pressure[unknowns])
            for part in parts:
                matrix += part[np.ix_(unknowns, unknowns)] if resolution.mirrors else part
            factor, failed = dpotrf(matrix.T, lower=True, overwrite_a=True, clean=False)
            if failed:
                raise IndefiniteError
            self.factors.append(factor)

    def amplitudes(self, velocities: Array) -> Array:
        """L^-1 b, for columns b."""
        return self._substitute(velocities, transposed=False)

    def densities(self, amplitudes: Array) -> Array:
        """The columns A^-1 b that have these amplitudes."""
        return self._substitute(amplitudes, transposed=True)

    def _substitute(self, columns: Array, *, transposed: bool) -> Array:
        solved = np.empty_like(columns)
        for unknowns, factor in zip(self.resolution.classes, self.factors, strict=True):
            solved[unknowns] = dtrtrs(factor, columns[unknowns], lower=True, trans=transposed)[0]
        return solved


def _pressure_mode(surface: Surface, resolution: Resolution) -> Array:
    """The density of a uniform pressure, with unit norm."""
    shape, harmonics = surface.harmonics, resolution.harmonics
    rings = harmonics.degree // 2 + shape.degree + 1
    grid = Grid.gauss(rings, harmonics.order + 2 * shape.order + 1)
    mode = Transform(harmonics, grid).project(surface.area_vectors(grid)).ravel()
    return mode / np.linalg.norm(mode)
