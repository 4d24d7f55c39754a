"""What an engineer should know about a critical surface before using its number."""

from collections.abc import Iterator

import numpy as np

from slopecli.analyses.slope.slip import Slip
from slopecli.analyses.slope.stages import stage_warnings
from slopecli.analyses.slope.strength_warnings import beside_spencer, strength_warnings
from slopecli.engines.slices.critical import Critical
from slopecli.engines.slices.forces import slice_forces
from slopecli.engines.slices.idle import NO_FORCE, Idle, idle_layers
from slopecli.engines.slices.limits import Ends
from slopecli.engines.slices.methods import METHODS
from slopecli.engines.slices.objectives import Yield
from slopecli.engines.slices.settling import Influence
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.solution import Status

SKIN = 0.02  # of the section's height: a slip no deeper than this is a skin slide
CLOSE = 1e-3  # of the section's height: a surface this near to a search limit lies on it
NEAR_END = 0.02  # of the section's height: a surface this near to the section's end reaches it
CLIPPED = 0.01  # m: a layer with less than this behind the surface is only clipped
HIDDEN = 0.97  # an unconverged surface matters if its estimate is below this share of the result
NOTABLE_TENSION = 0.01  # of the weight of the mass
FEW_SLICES = 20
FACING_MARGIN = 20  # times CLOSE: a surface this little behind the facing moves only the facing
PUNCHING = 10  # line loads of this many times the mass's weight punch into the ground
NOTABLE_THRUST = 0.25  # of the greatest thrust: the position of a smaller one does not matter
BACKWARD = -0.05  # λ: the shear between slices acts against their movement
WHY_IDLE = {
    Idle.SLACK: (
        "the surface is so steep there that the sliding mass pushes the layer instead of "
        "stretching it."
    ),
    Idle.CRACK: "the crossing is in the tension crack.",
    Idle.INSIDE: "the buried end is inside the mass, so nothing anchors it.",
    Idle.NO_PULLOUT: "the part behind the surface has no pull-out resistance.",
    Idle.NO_FACE: "the face end is free, and the part inside the mass has no pull-out resistance.",
}


def slip_warnings(slip: Slip) -> Iterator[str]:
    """Every warning about a surface: its slices, layers, search limits and admissibility."""
    critical = slip.critical
    slices = critical.loading.slices
    if (false_pair := critical.solution.false_pair) is not None and false_pair[0]:
        yield (
            "the method finds only its false, lower solution on this surface, so the result is "
            "probably too low. A search would pass over it. Compare it with the janbu method."
        )
    elif critical.status == Status.STEEP:
        yield f"{Status.STEEP.cause}, so the result may be unreliable. A tension crack may help."
    if slip.masses > 1:
        yield f"the given surface cuts off {slip.masses} masses. The least stable is reported."
    if slip.carried_on:
        yield (
            "the lower end of the polyline is under the ground, so the surface is carried on to "
            "the ground by the least stable straight line. If nothing has been built over that "
            "end, check its point."
        )
    for frame, each in slip.unsolved:
        left, right = sorted(frame.drawn([each.surface.left[0, 0], each.surface.right[0, 0]], 0)[0])
        yield (
            f"the given surface is also under the ground from x = {left:z.2f} to {right:z.2f}. "
            f"That part is not solved, because {each.fault}"
        )
    yield from _layer_warnings(critical)
    if slices.real.sum() < FEW_SLICES:
        yield "there are too few slices for an accurate result. Set slices to 50 or more."
    if slices.lifted is not None and (slices.lifted & slices.real).any():
        yield (
            "pore pressure exceeds the overburden on part of the surface, so that part has no "
            "frictional strength."
        )
    if critical.trials:
        yield from _search_warnings(critical)
        yield from _unconverged(slip)
    if METHODS[critical.objective.method].rigorous:
        yield from _admissibility(critical)
    yield from beside_spencer(critical)
    yield from strength_warnings(slip)
    yield from stage_warnings(critical, slip.frame)


def clips_a_tail(critical: Critical) -> bool:
    """Whether the only layers that the surface cuts are cut at their very ends."""
    cuts = critical.slices.cuts
    if cuts is None or not len(cuts.x):
        return False
    return bool((critical.slices.site.envelope.segments[cuts.layer, 2] - cuts.x < CLIPPED).all())


def live_load_note(critical: Critical) -> str | None:
    """A note if load was left off the mass because it would help."""

    def carried(slices: Slices) -> float:
        loads = slices.point_loads.get("line load")
        lines = np.hypot(loads.down, loads.outward).sum() if loads else 0.0
        return float(np.sum(slices.surcharge) + lines)

    if carried(critical.slices) - carried(critical.loading.slices) < 1e-9:
        return None
    site = critical.slices.site
    if any(load.optional and not load.live for load in site.surcharges + site.line_loads):
        return "Where it would help, dead load has the partial factor 1, and live load is left off."
    return "Live load is left off where it would help, as its partial factor there is 0."


def _layer_warnings(critical: Critical) -> Iterator[str]:
    idle = idle_layers(critical)
    for cause, why in WHY_IDLE.items():
        if numbers := [i for i, each in idle.items() if each is cause]:
            yield f"no force from {_named(numbers)}, which the surface crosses: {why}"
    slices, cuts = critical.slices, critical.slices.cuts
    if cuts is not None and slices.site.envelope.prestressed.any():
        influence = Influence(slices, critical.solution.factor, critical.objective.method)
        driving = influence.pushed() & (critical.loading.tension > NO_FORCE)
        if numbers := cuts.layer[driving & slices.site.envelope.prestressed[cuts.layer]].tolist():
            yield (
                f"the prestress in {_named(numbers)} drags the mass down this steep surface, and "
                "lowers the result. Flatten the anchors, or check that the facing carries their "
                "vertical load."
            )


def _named(layers: list[int]) -> str:
    return f"layer{'s' * (len(layers) > 1)} {', '.join(str(i + 1) for i in sorted(layers))}"


def _search_warnings(critical: Critical) -> Iterator[str]:
    slices, limits, surface = critical.slices, critical.limits, critical.surface
    assert limits is not None
    site, close = slices.site, CLOSE * slices.site.ground.size
    ends = Ends(site, limits)
    for name, x, span, stations in (
        ("exit", surface.left[0, 0], limits.exit, ends.exit),
        ("entry", surface.right[0, 0], limits.entry, ends.entry),
    ):
        at_toe = name == "exit" and np.abs(site.ground.point(ends.toes)[0] - x).min() < close
        if stations[0] == stations[1] or at_toe:
            continue
        if np.abs(site.ground.x[[0, -1]] - x).min() < NEAR_END * site.ground.size:
            yield (
                f"the critical surface has its {name} at the end of the section. Extend the "
                "ground, since a less stable surface may lie beyond it."
            )
        elif span and span[0] != span[1] and np.abs(np.subtract(span, x)).min() < close:
            yield (
                f"the critical surface lies on the {name} limit. A less stable surface may lie "
                f"outside it: widen the range of {name}."
            )
    if limits.toe_or_beyond and _only_the_facing(critical):
        yield (
            "the critical mass is the wall's facing, which the analysis treats as fill and which "
            'no layer holds. Set the layers\' face to a connection capacity or to "fixed", or '
            "give an entry range behind the reinforced block."
        )
    depth = slices.depth[0]
    if limits.min_depth and depth < limits.min_depth + close:
        yield "the critical surface lies on the min_depth limit. Shallower slips are less stable."
    elif _punches(critical):
        yield (
            "the critical surface is a small slip under a line load, which has no width and so "
            "always punches in. Give the load as a surcharge strip, or set min_depth."
        )
    elif depth < SKIN * site.ground.size or slices.weight.sum() < _skin_weight(critical):
        sand = not (slices.cohesion * slices.width).any()
        yield (
            "the critical surface is a skin slide"
            + (", which in soil without cohesion tends to F = tan(phi) / tan(beta)" if sand else "")
            + ". Set min_depth to find the deeper slips."
        )
    if site.hard_base is None and slices.base.min() < site.bottom + close < site.ground.y.min():
        yield (
            "the critical surface lies on the bottom limit of the section. Lower the bottom, "
            "unless there is rock at that level."
        )


def _unconverged(slip: Slip) -> Iterator[str]:
    logs = [log for _, log in slip.searches]
    hidden = min(log.hidden for log in logs)
    # The simpler method may be lower everywhere, which hides nothing.
    least = min(slip.critical.value, *(log.seen for log in logs))
    if hidden < least - (1 - HIDDEN) * max(abs(least), 0.5):
        symbol = "ky" if isinstance(slip.critical.objective, Yield) else "F"
        yield (
            "the method did not converge on some surfaces for which a simplified method gives as "
            f"little as {symbol} = {hidden:.3f}. Check with bishop or janbu."
        )


def _only_the_facing(critical: Critical) -> bool:
    """Whether a wall's surface stays in front of the bonded part of layers with free faces."""
    layers, close = critical.slices.site.layers, CLOSE * critical.slices.site.ground.size
    backs = [layer.head[0] + layer.free_length for layer in layers if not layer.face]
    return bool(backs) and critical.surface.right[0, 0] < max(backs) + FACING_MARGIN * close


def _punches(critical: Critical) -> bool:
    """Whether line loads drive a mass that weighs far less than they do."""
    loads = critical.loading.slices.point_loads.get("line load")
    force = np.hypot(loads.down, loads.outward).sum() if loads else 0.0
    return bool(force > PUNCHING * critical.slices.weight.sum())


def _skin_weight(critical: Critical) -> float:
    """The weight of a mass as long as this one that is only a skin thick, as on a steep face."""
    slices = critical.slices
    length = (slices.width * slices.secant).sum()
    return float(length * SKIN / 2 * slices.site.ground.size * slices.site.soil.unit_weight)


def _admissibility(critical: Critical) -> Iterator[str]:
    slices, forces = critical.slices, slice_forces(critical)
    assert forces.thrust is not None and forces.thrust_line is not None
    if (left := critical.solution.unbalanced) is not None and left[0]:
        circle = slices.surfaces.radius is not None
        yield "no lambda balances both forces and moments (lambda scales the shear between " + (
            "slices), but it hardly changes F here. The result balances moments, and forces as "
            "nearly as it can."
            if circle
            else "slices). The result balances forces, as Janbu's does, and may be several percent "
            "too low."
        )
    notable = NOTABLE_TENSION * slices.weight.sum()
    if forces.effective.clip(max=0).sum() < -notable / 10:
        yield "part of the base is in tension. Consider a tension crack."
    interslice = critical.solution.interslice
    if slices.surfaces.radius is None and interslice is not None and interslice[0] < BACKWARD:
        yield (
            "lambda is negative: the shear between slices acts the wrong way, so the result may "
            "be too low. Compare it with the janbu method."
        )
    if forces.thrust.min() < -notable:
        yield "there is tension between slices, which soil cannot carry. Consider a tension crack."
    top = np.maximum(
        slices.site.ground.before(slices.edges[0]), slices.site.ground.at(slices.edges[0])
    )
    outside = (forces.thrust_line < slices.base[0]) | (forces.thrust_line > top)
    large = (forces.thrust > NOTABLE_THRUST * forces.thrust.max()) & (forces.thrust > notable)
    if (outside & large).any():
        yield "the line of thrust leaves the sliding mass, so the solution is not fully admissible."
