"""An orbit against time: each coordinate of the centre, and the body's axis."""

import numpy as np
from matplotlib.figure import Figure

from stokesref.orbits import Orbit
from stokesref.plots.figure import new_figure
from stokesref.problem.scalars import AXES


def orbit_figure(orbit: Orbit) -> Figure:
    figure, panels = new_figure(2, 2, size=(9, 5.5), sharex=True)
    *coordinates, attitude = panels.flat
    for name, panel, position, component in zip(
        AXES, coordinates, orbit.centre.T, orbit.axis.T, strict=True
    ):
        # Magnified noise would look like motion.
        still = np.ptp(position) <= orbit.errors["centre"]
        panel.plot(orbit.time, np.full_like(position, position[0]) if still else position)
        panel.set_ylabel(f"centre, {name}")
        panel.ticklabel_format(useOffset=False)
        attitude.plot(orbit.time, component, label=name)
    attitude.set(ylabel="body axis", ylim=(-1.05, 1.05))
    attitude.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    for panel in panels[-1]:
        panel.set_xlabel("time")
    figure.suptitle("; ".join(filter(None, [f"Orbit by the {orbit.method} route", orbit.stopped])))
    return figure
