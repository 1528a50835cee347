"""What bounds the fluid: plane walls or a periodic box."""

from dataclasses import dataclass
from typing import final

from stokesref.errors import InputError, shown
from stokesref.problem.flow import Flow, imbalance
from stokesref.problem.scalars import (
    AXES,
    Array,
    Scalar,
    Vector,
    assign,
    finite,
    is_symbolic,
    listed,
    one_of,
    positive,
)
from stokesref.problem.shapes import Shape


@final
@dataclass(frozen=True)
class Walls:
    """One or two no-slip planes normal to "x", "y" or "z". Positions are kept in rising order."""

    normal: str
    positions: Vector

    def __post_init__(self) -> None:
        key = "walls.positions"
        positions = tuple(finite(key, p) for p in listed(key, self.positions, 1, 2))
        if len(positions) == 2 and positions[0] == positions[1]:
            raise InputError(f"{key}: the two walls are at the same place")
        assign(
            self,
            normal=one_of("walls.normal", self.normal, AXES),
            positions=positions if is_symbolic(positions) else tuple(sorted(positions)),
        )

    @property
    def axis(self) -> int:
        return AXES.index(self.normal)

    def gap(self, shape: Shape, centre: Array, rotation: Array) -> float:
        """The least distance from a posed shape to a wall; negative if it crosses one."""
        normal = rotation[self.axis]
        offsets = (float(position) - float(centre[self.axis]) for position in self.positions)
        return min(abs(d) - shape.reach(normal if d > 0 else -normal) for d in offsets)

    def check_fits(self, flow: Flow) -> None:
        """On each wall the flow must be a rigid motion of that plane within itself."""
        for position in self.positions:
            self._check_fits_at(flow, position)

    def _check_fits_at(self, flow: Flow, position: Scalar) -> None:
        where = f"the wall at {self.normal} = {position}"
        on_wall = [u.on_plane(self.axis, position) for u in flow.velocity]
        size = [abs(u).on_plane(self.axis, abs(position)) for u in flow.velocity]
        if through := imbalance(on_wall[self.axis], size[self.axis]):
            raise InputError(
                f"flow.velocity passes through {where}: its {self.normal} component there is "
                f"{shown(through)}, not 0"
            )
        i, j = (n for n in range(3) if n != self.axis)
        for a, b in ((i, i), (j, j), (i, j)):
            strain = on_wall[a].derivative(b) + on_wall[b].derivative(a)
            if imbalance(strain, size[a].derivative(b) + size[b].derivative(a)):
                raise InputError(
                    f"flow.velocity slips along {where}: a wall may slide in its plane, "
                    "but only as a rigid body"
                )


@final
@dataclass(frozen=True)
class Box:
    """A rectangular periodic cell, with edges along the laboratory's axes."""

    lengths: Vector

    def __post_init__(self) -> None:
        key = "box.lengths"
        assign(self, lengths=tuple(positive(key, n) for n in listed(key, self.lengths, 3, 3)))
