"""The disturbance of a nearly spherical rigid particle, order by order in the deformation.

The surface is r = 1 + f, with f = f_1 + f_2 + ... On it the onset flow (the ambient flow less the
rigid motion) and the disturbance u = u_0 + u_1 + ... cancel. With D_j the coefficient of
(r - 1)^j in their sum, Taylor's series about the sphere, in Horner's form, is

    D_0 + f (D_1 + f (D_2 + ...)) = 0.

Order n of this gives u_n on the sphere from the lower orders, and Lamb's solution continues it.
At n = 1 that is the paper's (3.7).
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil

from stokesref.theory.brackets import BRACKET_DEGREE
from stokesref.theory.harmonics import analyse_vector, synthesise_vector
from stokesref.theory.lamb import Lamb
from stokesref.theory.space import Array, Space, components


@dataclass(frozen=True)
class Deformation:
    """The functions f_k by order k, where f_k has degree at most k times `degree`."""

    terms: Mapping[int, Array] = field(default_factory=dict)
    degree: int = 0


@dataclass(frozen=True)
class Reach:
    """The degrees that the modes of a series reach, and those that must be kept."""

    order: int
    deformation_degree: int
    onset_degree: int
    whole_field: bool  # or only the brackets

    def kept(self, n: int) -> int:
        """Higher modes of order n are zero, or cannot come down to the brackets in time."""
        reached = self.onset_degree + n * self.deformation_degree
        needed = BRACKET_DEGREE + (self.order - n) * self.deformation_degree
        return reached if self.whole_field else min(reached, needed)

    @property
    def space_degree(self) -> int:
        """The least in which all integrals are exact. Modes l have components of degree l + 1."""
        integrands = (
            self.onset_degree + n * self.deformation_degree + self.kept(n) + 2
            for n in range(self.order + 1)
        )
        return max(ceil(max(integrands) / 2), self.onset_degree + 1, BRACKET_DEGREE + 1)


def disturbances(
    space: Space, onset: Sequence[Array], sphere: Array, deformation: Deformation, reach: Reach
) -> Iterator[Array]:
    """The modes on the sphere of u_0 (given, as `sphere`), u_1, and so on.

    `onset` holds the modes of each order of the onset flow, or of order 0 alone.
    """
    flows = [Lamb(space, sphere, inside=False)]
    nested: dict[tuple[int, int], Array] = {}  # order n of D_j + f (D_(j+1) + ...), at (j, n)

    def times_deformation(j: int, n: int) -> Array:
        products = [f * nested[j, n - k] for k, f in deformation.terms.items() if k <= n]
        return sum(products, 0 * space.normal)

    yield sphere
    for n in range(1, reach.order + 1):
        for j in range(n, 0, -1):
            modes = flows[n - j].taylor(j)
            if n - j < len(onset):
                modes = modes + Lamb(space, onset[n - j], inside=True).taylor(j)
            nested[j, n - j] = synthesise_vector(space, modes) + times_deformation(j + 1, n - j)
        modes = -analyse_vector(space, times_deformation(1, n), reach.kept(n))
        if n < len(onset):
            modes = modes - onset[n]
        for spent in [
            key for key in nested if sum(key) + max(deformation.terms, default=0) <= n + 1
        ]:
            del nested[spent]
        flows.append(Lamb(space, modes, inside=False))
        yield modes


def ellipsoid(space: Space, stretch: Array, order: int) -> Deformation:
    """Semi-axes 1 + e_i, for the constant vector `stretch`, by total degree in the e_i.

    The surface is r = q^(-1/2) with q = sum of (n_i / (1 + e_i))^2, and 2 q r' = -r q' gives each
    order of r from the lower ones.
    """
    q = [
        (k + 1) * sum(components((-stretch) ** k * space.normal**2), 0 * space.normal[:1])
        for k in range(order + 1)
    ]
    r = [space.normal[:1] ** 0]
    for n in range(1, order + 1):
        terms = [(k - 2 * n) * q[k] * r[n - k] for k in range(1, n + 1)]
        r.append(sum(terms[1:], terms[0]) / (2 * n))
    return Deformation(dict(enumerate(r[1:], start=1)), degree=2)
