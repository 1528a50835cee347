"""The velocity and pressure round a freely moving particle, and inside a drop, order by order."""

from stokesref.problem import Problem
from stokesref.theory import spheres
from stokesref.theory.body import Body
from stokesref.theory.deformation import Reach, disturbances
from stokesref.theory.geometry import substitute, substitute_each
from stokesref.theory.lamb import Field, Lamb, either_side
from stokesref.theory.motion import Term, onset
from stokesref.theory.space import Array, components, constant_vector, stack, transpose


def _field(velocity: Lamb, pressure: Lamb) -> Field:
    """The three components of one flow's velocity, then the pressure of another."""
    return lambda x: stack([*components(velocity.velocity_at(x)), pressure.pressure_at(x)])


def _in_drop(body: Body, met: Array, fluidity: Array) -> Field:
    """The flow inside less the onset flow. The pressure leaves out the capillary jump."""
    space = body.space
    circulation = spheres.circulation(space, met, fluidity)
    velocity, stressed = (share * circulation - met for share in (fluidity, 1 - fluidity))
    return _field(Lamb(space, velocity, inside=True), Lamb(space, stressed, inside=True))


def fields(
    problem: Problem, body: Body, terms: list[Term], points: Array
) -> list[dict[str, Array]]:
    """Each order at points of the laboratory. Order 0 includes the ambient flow."""
    space, centre = body.space, problem.particle.centre
    offsets = points - constant_vector(space, centre)
    x = transpose(body.rotation) @ offsets / body.radius
    met = onset(body, terms)
    sphere = spheres.disturbance(space, met[0], body.surface)
    reach = Reach(len(terms) - 1, body.deformation.degree, body.degree, whole_field=True)
    orders = []
    for n, modes in enumerate(disturbances(space, met, sphere, body.deformation, reach)):
        flow = Lamb(space, modes, inside=False)
        if body.surface.fluidity is not None:
            inner = _in_drop(body, met[n], body.surface.fluidity)
            values = either_side(space, inner, _field(flow, flow), x)
        else:
            values = _field(flow, flow)(x)
        velocity, pressure = body.rotation @ values[..., :3, :], values[..., 3:, :] / body.radius
        if n == 0:
            ambient = [u.shifted(centre) for u in problem.flow.velocity]
            velocity = velocity + substitute_each(space, ambient, offsets)
            pressure = pressure + substitute(space, problem.flow.pressure.shifted(centre), offsets)
        pressure = body.viscosity * pressure
        orders.append({"fluid_velocity": velocity[..., 0], "pressure": pressure[..., 0, 0]})
    return orders
