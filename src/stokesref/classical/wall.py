"""A rigid sphere above one plane wall."""

from __future__ import annotations

from stokesref.classical.arithmetic import Arithmetic, Array
from stokesref.classical.axial import axial_loads
from stokesref.classical.entry import Entry, Estimates, Solve
from stokesref.classical.estimate import Estimate
from stokesref.classical.parameter import Parameter
from stokesref.classical.series import in_batches
from stokesref.classical.transverse import Motion, TransverseFlow
from stokesref.problem import Flow, Particle, Problem, Sphere, Walls

GAP = Parameter("gap", "h/a - 1, the distance from surface to wall in radii", least=1e-4, most=1e6)


def wall_loads(gap: Estimate) -> Estimates:
    """The five resistances, the loads in shear, and the stresslets of the same motions.

    The stresslets are those on the sphere with μ = a = 1: S_zz for unit speed along z, and S_xz for
    unit speed along x, for unit rotation about y and at rest in unit shear.
    """
    ar = gap.ar
    alpha = 2 * ar.asinh(ar.sqrt(gap.value / 2))
    axial = axial_loads(ar, alpha, 0 * alpha)
    return in_batches(ar, _along_wall, 2 * alpha, alpha) | {
        "normal_drag": axial["drag"],
        "spin_torque": axial["spin"],
        "normal_stresslet": -6 * gap.pi * axial["moment"],
    }


def _along_wall(ar: Arithmetic, count: int, alpha: Array) -> Estimates:
    radius, height = 1 / ar.sinh(alpha), ar.cosh(alpha) / ar.sinh(alpha)
    motions = (Motion(0, speed=1), Motion(0, shear=1, tilt=-1), Motion(0, speed=height, shear=1))
    [[sliding, rolling, shear]] = TransverseFlow(ar, count, alpha, 0 * alpha, motions).loads([0])
    pi = ar.pi
    return {
        "parallel_drag": sliding.force / (6 * pi * radius),
        "coupling": -sliding.torque / (8 * pi * radius**2),
        "rolling_torque": rolling.torque / (8 * pi * radius**3),
        "shear_force": shear.force / (6 * pi * radius * height),
        "shear_torque": shear.torque / (4 * pi * radius**3),
        "sliding_stresslet": -sliding.stresslet / radius**2,
        "rolling_stresslet": -rolling.stresslet / radius**3,
        "shear_stresslet": shear.stresslet / radius**3,
    }


def _formula(gap: Estimate) -> Estimates:
    found = wall_loads(gap)
    drag, coupling, rolling = found["parallel_drag"], found["coupling"], found["rolling_torque"]
    force, torque = found["shear_force"] * (1 + gap), found["shear_torque"] / 2
    determinant = drag * rolling - 4 * coupling**2 / 3
    found |= {
        "parallel_mobility": rolling / determinant,
        "coupling_mobility": coupling / determinant,
        "rolling_mobility": drag / determinant,
        "shear_velocity": (rolling * force + 4 * coupling * torque / 3) / determinant / (1 + gap),
        "shear_angular_velocity": 2 * (coupling * force + drag * torque) / determinant,
    }
    return {name: found[name] for name in SPHERE_WALL.quantities}


def _by_spectral(solve: Solve, gap: float) -> Estimates:
    height = 1 + gap

    def run(flow: Flow, **loads: tuple[int, int, int]) -> Estimates:
        sphere = Particle(Sphere(1), centre=(0, 0, height), **loads)  # type: ignore[arg-type]
        result = solve(Problem(sphere, flow, walls=Walls("z", (0,))), method="spectral")
        return {name: Estimate.measured(q) for name, q in result.quantities.items()}

    shear = run(Flow(("z", 0, 0)))
    pushed, turned = run(Flow(), force=(1, 0, 0)), run(Flow(), torque=(0, 1, 0))
    resistance = shear["resistance"]
    pi = resistance.pi
    return {
        "normal_drag": resistance[2, 2] / (6 * pi),
        "parallel_drag": resistance[0, 0] / (6 * pi),
        "coupling": -resistance[4, 0] / (8 * pi),
        "rolling_torque": resistance[4, 4] / (8 * pi),
        "spin_torque": resistance[5, 5] / (8 * pi),
        "parallel_mobility": pushed["velocity"][0] * 6 * pi,
        "coupling_mobility": pushed["angular_velocity"][1] * 6 * pi,
        "rolling_mobility": turned["angular_velocity"][1] * 8 * pi,
        "shear_force": shear["held_force"][0] / (6 * pi * height),
        "shear_torque": shear["held_torque"][1] / (4 * pi),
        "shear_velocity": shear["velocity"][0] / height,
        "shear_angular_velocity": shear["angular_velocity"][1] * 2,
    }


SPHERE_WALL = Entry(
    name="sphere_wall",
    family="wall",
    summary="A sphere at one plane wall: resistance, mobility, and loads and motion in shear",
    definition="A rigid sphere of radius a has its centre at z = h above the no-slip wall z = 0. "
    "It translates at U or rotates at Ω in fluid at rest, or lies in the shear flow (G z, 0, 0).",
    normalisation="Each quantity tends to 1 far from the wall, but for the couplings, which tend "
    "to 0.",
    signs="Every quantity is positive. Drags and torques oppose the motion; a sphere pushed along "
    "+x tends to roll, turning about +y.",
    source="Bispherical series: Brenner 1961 (normal), O'Neill 1964 (parallel), Dean and O'Neill "
    "1963 (rolling), Jeffery 1915 (spin); Goldman, Cox and Brenner 1967 (shear).",
    parameters=(GAP,),
    quantities={
        "normal_drag": "-F_z / 6πμaU_z",
        "parallel_drag": "-F_x / 6πμaU_x, with no rotation",
        "coupling": "T_y / 8πμa²U_x, and so F_x / 8πμa²Ω_y",
        "rolling_torque": "-T_y / 8πμa³Ω_y, with no translation",
        "spin_torque": "-T_z / 8πμa³Ω_z",
        "parallel_mobility": "6πμaU_x / F under an applied force F along x, free to rotate",
        "coupling_mobility": "6πμa²Ω_y / F of the same motion",
        "rolling_mobility": "8πμa³Ω_y / T under an applied torque T about y, free to translate",
        "shear_force": "F_x / 6πμahG on the sphere held in the shear",
        "shear_torque": "T_y / 4πμa³G on the sphere held in the shear",
        "shear_velocity": "U_x / hG of the free sphere in the shear",
        "shear_angular_velocity": "2Ω_y / G of the free sphere in the shear",
    },
    formula=_formula,
    examples=({"gap": 1}, {"gap": 0.5}, {"gap": 4}),
    second_route="spectral",
    recompute=_by_spectral,
)
