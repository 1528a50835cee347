"""Where the drift law can be trusted: its error against the spectral route.

Draws docs/figures/drift_map.png. Then, over seeded random cases, it fits the constants of the
error estimate on one half and scores the estimate as shipped on the other. About ten minutes.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from stokesref import Flow, Legendre, NumericBackend, Particle, Problem, Walls
from stokesref.backends.walls import validity
from stokesref.backends.walls.quadrature import channel_lift
from stokesref.backends.walls.response import powers
from stokesref.backends.walls.states import checked_states
from stokesref.plots.figure import new_figure, save_figure
from stokesref.problem.rotations import rotation_matrix
from stokesref.spectral import Mobility
from stokesref.theory.drift import Response, rates

# With theta -> pi - theta these stand for twelve even angles, enough for a mean square.
THETA = (np.arange(6) - 2.5) * np.pi / 6
CASES = 400


@dataclass(frozen=True)
class Case:
    """Unit radius and shear rate."""

    coefficients: tuple[float, ...]
    y: float
    half_width: float

    @property
    def arguments(self):
        shape = Legendre(1, self.coefficients)
        return {"shape": shape, "half_width": self.half_width, "shear_rate": 1, "y": self.y}

    def states(self):
        unused = dict.fromkeys(("epsilon", "alpha", "radius"))
        return checked_states(NumericBackend(), walls="exact", theta=0, **unused, **self.arguments)

    def law(self):
        return NumericBackend().drift(theta=THETA, **self.arguments)

    def estimate(self):
        states = self.states()
        return float(validity.estimates(states, states.numbers)[0])

    def solved(self):
        """dy/dt and dtheta/dt at each angle."""
        width, centre = 2 * Fraction(self.half_width), (0, self.y, 0)
        problem = Problem(
            Particle(Legendre(1, self.coefficients), centre=centre),
            Flow((0, 0, f"y - y^2 * {width.denominator} / {width.numerator}")),
            walls=Walls("y", (0, width)),
        )
        mobility = Mobility(problem, tol=1e-6)
        motions = [mobility(centre, rotation_matrix(np.array([t, 0, 0]))) for t in THETA]
        return np.array([[velocity[1], spin[0]] for velocity, spin, _ in motions]).T


def rms(values):
    return np.sqrt(np.mean(np.square(values), axis=-1))


def relative_error(case, solved):
    return rms(case.law()["y_dot"].value - solved[0]) / rms(solved[0])


def pear(epsilon, alpha, nearness, place):
    """At R / y = nearness and y / L = place."""
    return Case((0, 0, -epsilon, epsilon * alpha), 1 / nearness, 1 / (nearness * place))


def draw_map():
    epsilons, nearnesses = np.geomspace(0.003, 0.25, 9), np.geomspace(0.03, 0.55, 9)
    panels = [(0, 0.25), (0.5, 0.25), (0.5, 0.75)]
    figure, axes = new_figure(1, 3, size=(11, 3.7), sharey=True)
    for axis, (alpha, place) in zip(axes, panels, strict=True):
        cases = [[pear(e, alpha, n, place) for e in epsilons] for n in nearnesses]
        true = [[100 * relative_error(case, case.solved()) for case in row] for row in cases]
        estimate = [[case.estimate() for case in row] for row in cases]
        levels = [0.3, 1, 3, 10, 30, 100]
        shades = axis.contourf(
            epsilons, nearnesses, np.log(true), np.log(levels), cmap="YlOrRd", extend="both"
        )
        boundary = np.log([validity.THRESHOLD])
        axis.contour(epsilons, nearnesses, np.log(estimate), boundary, colors="k", linestyles="--")
        axis.set(xscale="log", yscale="log", xlabel="ε", title=f"α = {alpha}, y / L = {place}")
    axes[0].set(ylabel="R / y")
    axes[0].set_yticks(
        [0.03, 0.05, 0.1, 0.2, 0.3, 0.5], ["0.03", "0.05", "0.1", "0.2", "0.3", "0.5"]
    )
    axes[0].set_yticks([], minor=True)
    axes[0].plot([], [], "k--", label="the warning begins")
    axes[0].legend(loc="lower left")
    axes[2].plot(0.1, 1 / 3, "ko", label="pear_channel.toml")
    axes[2].legend(loc="lower left")
    bar = figure.colorbar(shades, ax=axes, label="error of dy/dt, per cent")
    bar.set_ticks(np.log(levels), labels=[f"{level:g}" for level in levels])
    save_figure(figure, "docs/figures/drift_map.png")


def random_case(rng, is_pear):
    epsilon = rng.choice([-1, 1]) * np.exp(rng.uniform(np.log(0.005), np.log(0.25)))
    place = rng.uniform(0.05, 1) if rng.random() < 0.7 else 1 - 10 ** rng.uniform(-2.5, -0.7)
    alpha = min(rng.choice([0, 0.3, 1, 2]) * rng.random(), 0.2 / abs(epsilon))
    case = pear(epsilon, alpha, rng.uniform(0.02, rng.choice([0.3, 0.55])), place)
    if is_pear:
        return case
    mixture = rng.normal(size=7) * (rng.permutation(7) < rng.integers(2, 5))  # degrees 1 to 7
    coefficients = (0, *(min(abs(epsilon), 0.12) * mixture / abs(mixture).sum()))
    return Case(coefficients, case.y, case.half_width)


def fit(cases, solutions):
    """Least squares on what the second order leaves, where the deformation is small."""
    for index, rate in enumerate((validity.DRIFT, validity.SPIN)):
        columns, targets = [], []
        for case, solved in zip(cases, solutions, strict=True):
            if sum(map(abs, case.coefficients)) > 0.08:
                continue
            states, size, g = case.states(), 1 / case.half_width, 1 - case.y / case.half_width
            first, both = (
                states.family.terms([1], *range(order + 1))[0][1] @ powers(THETA)
                for order in (1, 2)
            )
            lift = size**2 * channel_lift(g, 1 - g * g, "exact")
            law, finer = (
                rates(Response(*table[0]), Response(*table[1]), g, size, lift)[index]
                for table in (first, both)
            )
            scale = max(rms(solved[index] - law), 0.05 * rms(solved[index]))
            terms = validity.wall_terms(states.numbers, rate)
            columns.append(np.transpose([w * first[response] for w, response in terms]) / scale)
            targets.append((solved[index] - finer) / scale)
        constants = np.linalg.lstsq(np.vstack(columns), np.concatenate(targets))[0]
        print("fitted", constants.round(2), "shipped", validity.WALL_CONSTANTS[rate])


def score(label, cases, solutions):
    laws = [case.law() for case in cases]
    true = np.array(list(map(relative_error, cases, solutions)))
    warned = np.array([bool(law.warnings) for law in laws])
    share = np.array(
        [
            max(
                abs(q.value - s).max() / q.error
                for q, s in zip(law.quantities.values(), solved, strict=True)
            )
            for law, solved in zip(laws, solutions, strict=True)
        ]
    )
    print(
        f"{label}: {len(cases)} cases, {warned.sum()} with a warning. "
        f"Largest error without one {true[~warned].max():.1%}, "
        f"least with one {true[warned].min():.1%}. "
        f"True over stated error: at most {share[~warned].max():.2f} without a warning "
        f"(median {np.median(share[~warned]):.2f}), {share[warned].max():.2f} with one."
    )


def study():
    rng = np.random.default_rng(0)
    cases = [random_case(rng, is_pear=n % 3 > 0) for n in range(CASES)]
    solutions = [case.solved() for case in cases]
    half = CASES // 2
    fit(cases[:half], solutions[:half])
    for label, is_pear in (("pears", True), ("other shapes", False)):
        chosen = [n for n in range(half, CASES) if (n % 3 > 0) == is_pear]
        score(label, [cases[n] for n in chosen], [solutions[n] for n in chosen])


if __name__ == "__main__":
    draw_map()
    study()
