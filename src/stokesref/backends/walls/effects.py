"""The backend's methods for walls."""

from abc import ABC
from dataclasses import replace
from typing import Any

import numpy as np

from stokesref.backends.parameters import parameters_of
from stokesref.backends.series import Series
from stokesref.backends.walls import quadrature
from stokesref.backends.walls.numeric import numeric_drift, place
from stokesref.backends.walls.states import (
    WALLS,
    check_count,
    check_inside,
    checked_states,
    checked_value,
)
from stokesref.backends.walls.validity import verdict
from stokesref.problem import Problem, Quantity, Result, Shape, exact
from stokesref.problem.scalars import one_of
from stokesref.theory.brackets import far_field
from stokesref.theory.lift import ONE_WALL

NEAR_RADII = 11  # a wall raises the drag towards it by 9 R / 8 h, which is 10 % here
LIFT_ONLY = (
    "the walls add the far-field lift to the velocity along their normal, and nothing else: the "
    "rest is as in unbounded fluid, so no error is given"
)


class WallEffects(Series, ABC):
    def wall_lift(self, y: Any, *, half_width: Any = None, walls: str = "exact") -> Any:
        """The velocity along y that walls give a far field x (alpha_ij x_i x_j) / r^5 per alpha_yy.

        One wall lies at y = 0, and with a `half_width` another at twice that. `walls` is "exact",
        or "images" for the sum of the two single walls.
        """
        walls = one_of("walls", walls, WALLS)
        y, height = checked_value(self, "y", y)
        size = np.inf
        if half_width is not None:
            half_width, size = checked_value(self, "half_width", half_width)
        check_count(self, y=height, half_width=size)
        check_inside(height, size)
        if self._exact:
            from stokesref.backends.walls.symbolic import exact_lift

            return exact_lift(y, half_width, walls)
        if half_width is None:
            return float(ONE_WALL) / y**2
        return quadrature.channel_lift(*place(y, half_width), walls) / half_width**2

    def drift(
        self,
        *,
        epsilon: Any = None,
        alpha: Any = None,
        radius: Any = None,
        shape: Shape | None = None,
        half_width: Any = None,
        shear_rate: Any = None,
        y: Any = None,
        theta: Any = None,
        walls: str = "exact",
    ) -> Result:
        """`y_dot` and `theta_dot` of a particle in a channel. `stokesref.drift` calls this."""
        states = checked_states(
            self,
            shape,
            walls,
            epsilon=epsilon,
            alpha=alpha,
            radius=radius,
            half_width=half_width,
            shear_rate=shear_rate,
            y=y,
            theta=theta,
        )
        errors, warnings = verdict(states)
        if self._exact:
            from stokesref.backends.walls.symbolic import exact_drift

            rates = exact_drift(states)
        else:
            rates = numeric_drift(states)
        y_dot, theta_dot = map(self._quantity, rates, errors)
        return Result(
            "series",
            {"y_dot": y_dot, "theta_dot": theta_dot},
            warnings=warnings,
            details={
                "order": 1,
                "backend": "symbolic" if self._exact else "numeric",
                "walls": states.walls,
            },
        )

    def _with_wall_lift(self, problem: Problem, unbounded: Result) -> Result:
        """The result of `solve` with walls, from that of the same problem without them."""
        assert problem.walls
        axis, space = problem.walls.axis, self._space(0)
        # Whichever side of the particle the first wall is on, count the height away from it.
        first, *second = map(exact, problem.walls.positions)
        height = exact(problem.particle.centre[axis]) - first
        half_width = abs(second[0] - first) / 2 if second else None
        lift = self.wall_lift(abs(height), half_width=half_width) * (abs(height) / height)

        def own(name: str) -> Any:
            return unbounded[name].exact if self._exact else unbounded[name].value

        unit = space.value((space.pi * space.constant(problem.viscosity))[0, 0, ...])
        velocity = list(own("velocity"))
        velocity[axis] += far_field(own("stresslet")[axis, axis] / unit) * lift
        quantities = {name: replace(q, error=None) for name, q in unbounded.quantities.items()}
        return replace(
            unbounded,
            quantities=quantities | {"velocity": self._quantity(velocity, None)},
            warnings=unbounded.warnings + self._wall_warning(problem),
            notes=(*unbounded.notes, LIFT_ONLY),
        )

    def _wall_warning(self, problem: Problem) -> tuple[str, ...]:
        if problem.symbolic or not problem.walls:
            return ()
        height = problem.particle.centre[problem.walls.axis]
        distance = float(min(abs(height - position) for position in problem.walls.positions))
        radii = distance / float(parameters_of(self._space(0), problem, {})[0].radius)
        if radii >= NEAR_RADII:
            return ()
        return (
            f"a wall is only {radii:.3g} radii away, so what the series leaves out changes the "
            "resistance by more than 10 %; use method spectral",
        )

    def _quantity(self, entries: Any, error: float | None) -> Quantity:
        if not self._exact:
            return Quantity(entries, error)
        from stokesref.backends.walls.symbolic import exact_quantity

        return exact_quantity(entries, error)
