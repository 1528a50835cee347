"""Are the spectral route's error estimates honest? Seeded random cases against better values.

Run from the repository's root: python validation/spectral_errors.py
Ellipsoids, and spheres at a wall or in a cube, are compared with the classical route; everything
else with a run to a tolerance 10 000 times smaller, or to round-off. About ten minutes.
The exit code is 1 if any true error exceeds its estimate.
"""

import sys
import warnings
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

import stokesref as sr
from stokesref.plots.figure import new_figure, save_figure

SEED = 4
FAMILIES = {
    "ellipsoid": 30,
    "sphere at a wall": 30,
    "unbounded": 80,
    "one wall": 50,
    "two walls": 50,
    "sphere in a cube": 15,
    "box": 15,
}
CLASSICAL = ("ellipsoid", "sphere at a wall", "sphere in a cube")
ROUND_OFF = 1e-13  # relative errors below this say nothing about an estimate's sharpness

LINEAR = [("y", 0, 0), (0, "z", 0), (0, 0, "x"), ("z", 0, 0), ("x", "-y", 0), (1, 0, 0)]
CURVED = [(0, 0, "y^2"), ("y*z", 0, 0), ("x*z", 0, "-z^2/2"), ("y^3 - 3*y*z^2", 0, 0)]
OVER_A_WALL = [("z", 0, 0), (0, "z", 0), ("z^2", 0, 0), ("x*z", 0, "-z^2/2"), ("-y*z", "x*z", 0)]


def mixture(rng, flows):
    weights = np.round(rng.normal(size=len(flows)) * (rng.random(len(flows)) < 0.7), 3)
    terms = zip(*flows, strict=True)
    return sr.Flow(
        ["+".join(f"({w})*({u})" for w, u in zip(weights, t, strict=True)) for t in terms]
    )


def random_shape(rng, boldness):
    kind = rng.integers(4)
    if kind == 0:
        return sr.Ellipsoid(tuple(np.exp(rng.uniform(-1, 1, 3) * 0.8 * boldness)))
    if kind == 1:
        degrees = np.arange(rng.integers(3, 9))
        sizes = rng.uniform(-1, 1, degrees.size) * (rng.random(degrees.size) < 0.7)
        return sr.Legendre(1, tuple(0.55 * boldness * sizes / (degrees + 1)))
    if kind == 2:
        terms = ("*".join(rng.choice(list("xyz"), rng.integers(1, 5))) for _ in range(3))
        return sr.Radial(
            1, "+".join(f"({0.3 * boldness * rng.uniform(-1, 1):.3f})*{t}" for t in terms)
        )
    bend, twist, length = rng.uniform(0, 0.5) * boldness, rng.uniform(0, 0.8) * boldness, 1.4

    def banana(s):
        x, y, z = (s * [0.8, 1, length]).T
        cosine, sine = np.cos(twist * z), np.sin(twist * z)
        return np.column_stack([x * cosine - y * sine + bend * np.cos(z), x * sine + y * cosine, z])

    return sr.Mapped(banana)


def random_problem(rng, family):
    shape = sr.Sphere(1)
    if family == "ellipsoid":
        shape = sr.Ellipsoid(tuple(10 ** rng.uniform(0, 1, 3)))
    elif family not in CLASSICAL:
        shape = random_shape(rng, rng.uniform(0.1, 1 if family == "unbounded" else 0.7))
    particle = sr.Particle(shape, rotation=tuple(Rotation.random(rng=rng).as_rotvec()))
    if rng.random() < 0.5:
        particle = replace(particle, force=rng.normal(0, 10, 3), torque=rng.normal(0, 10, 3))
    if family == "ellipsoid":
        return sr.Problem(particle, mixture(rng, LINEAR))
    if family == "sphere at a wall":
        particle = replace(particle, centre=(0, 0, 1 + 10 ** rng.uniform(-1.5, 1)))
        return sr.Problem(particle, mixture(rng, OVER_A_WALL[:2]), walls=sr.Walls("z", [0]))
    if family == "sphere in a cube":
        return sr.Problem(particle, mixture(rng, LINEAR), box=sr.Box([rng.uniform(2.4, 8)] * 3))
    if rng.random() < 0.3:
        slip = ("y", f"{rng.normal():.3f}*x*z", 0)
        particle = replace(particle, squirmer=rng.normal(size=2), surface_velocity=slip)
    if family == "unbounded":
        return sr.Problem(particle, mixture(rng, LINEAR + CURVED), viscosity=rng.uniform(0.5, 2))
    if family == "box":
        widths = [shape.reach(edge) + shape.reach(-edge) for edge in particle.rotation_matrix]
        box = sr.Box(widths + 10 ** rng.uniform(0, 1, 3))
        return sr.Problem(particle, mixture(rng, LINEAR), box=box)
    up = particle.rotation_matrix[2]
    below, above = 10 ** rng.uniform(-0.6, 0.8, 2) + [shape.reach(-up), shape.reach(up)]
    particle = replace(particle, centre=(0, 0, below))
    if family == "one wall":
        return sr.Problem(particle, mixture(rng, OVER_A_WALL), walls=sr.Walls("z", [0]))
    width = round(below + above, 2)
    flow = mixture(rng, [*OVER_A_WALL[:2], (f"z*({width} - z)", 0, 0)])
    return sr.Problem(particle, flow, walls=sr.Walls("z", [0, width]))


def random_points(rng, problem):
    """One to five points, on the surface or up to three radii from it."""
    particle = problem.particle
    directions = Rotation.random(8, rng=rng).apply([0, 0, 1])
    outward = 1 + 10 ** rng.uniform(-3, 0.5, (8, 1)) * (rng.random((8, 1)) < 0.8)
    points = particle.shape.points(directions) * outward @ particle.rotation_matrix.T
    points += np.array(particle.centre, dtype=float)
    return points[problem.in_fluid(points)][: rng.integers(1, 6)]


def reference(problem, family, tol, points):
    if family in CLASSICAL:
        return sr.solve(problem, method="classical", tol=1e-14)
    return sr.solve(problem, tol=max(tol * 1e-4, 1e-14), points=points)


def study():
    """Rows of (family, is a field, relative true error, relative estimate)."""
    rows, missed = [], 0
    for number, (family, count) in enumerate(FAMILIES.items()):
        for case in range(count):
            rng = np.random.default_rng([SEED, number, case])
            problem = random_problem(rng, family)
            has_field = family not in CLASSICAL and case % 3 == 0
            points = random_points(rng, problem) if has_field else None
            tol = 10 ** -rng.uniform(3, 7 if has_field else 11)
            result = sr.solve(problem, method="spectral", tol=tol, points=points)
            better = reference(problem, family, tol, points)
            missed += not result.converged
            for name, ours in result.quantities.items():
                error = abs(ours.value - better[name].value).max()
                size = max(abs(better[name].value).max(), 1e-2)
                is_field = name in ("fluid_velocity", "pressure")
                rows.append((family, is_field, error / size, ours.error / size))
                if error > ours.error:
                    print(f"{family} {case}, {name}: error {error:.1e} > {ours.error:.1e}")
    print(f"{sum(FAMILIES.values())} cases; {missed} did not reach their tolerance")
    return rows


def main():
    warnings.simplefilter("ignore", sr.StokesrefWarning)
    families, fields, errors, estimates = map(np.array, zip(*study(), strict=True))
    groups = {name: (families == name) & ~fields for name in FAMILIES} | {"fields": fields}
    figure, axes = new_figure(size=(5.6, 4.6))
    print(
        "| Cases | Quantities | Largest error / estimate | Median estimate / error | Within 100× |"
    )
    for name, chosen in (groups | {"all": errors >= 0}).items():
        above = chosen & (errors > ROUND_OFF)
        slack = estimates[above] / errors[above]
        worst = (errors / np.maximum(estimates, 1e-300))[chosen].max()
        print(
            f"| {name} | {chosen.sum()} | {worst:.2f} | {np.median(slack):.0f} "
            f"| {np.mean(slack < 100):.0%} |"
        )
        if name in groups:
            axes.loglog(estimates[chosen], np.maximum(errors[chosen], 1e-17), ".", ms=3, label=name)
    ends = np.array([1e-16, 1e-2])
    axes.loglog(ends, ends, "k-", lw=1, label="error = estimate")
    axes.loglog(ends, ends / 100, "k:", lw=1, label="error = estimate / 100")
    axes.set(xlabel="estimated relative error", ylabel="true relative error")
    axes.set(xlim=ends, ylim=(1e-17, 1e-2))
    axes.legend(fontsize=8, markerscale=2)
    save_figure(figure, "docs/figures/spectral_errors.png")
    return int((errors > estimates).any())


if __name__ == "__main__":
    sys.exit(main())
