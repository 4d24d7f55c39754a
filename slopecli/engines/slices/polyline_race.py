"""One race of a noncircular search: which shapes enter, and how it ends."""

from dataclasses import dataclass, field

import numpy as np

from slopecli.arrays import Floats
from slopecli.engines.slices.objectives import Safety, Yield
from slopecli.engines.slices.polyline_descent import Stage, above, descend, solve_shapes
from slopecli.engines.slices.polyline_moves import hops, rounded, to_top_tail, with_nodes
from slopecli.engines.slices.polyline_space import PolylineSpace
from slopecli.engines.slices.polyline_starts import between_layers, unlike_starts
from slopecli.engines.slices.solution import Status
from slopecli.engines.slices.surfaces import Circles
from slopecli.engines.slices.trials import Trials
from slopecli.model.seismic import SeismicCoefficients

LEAST_KH = 1e-6  # g: enough to count as an earthquake
# The signs that the end of a race is in doubt.
UNSETTLED = 0.012  # the share by which the lead fell
RAGGED = 0.05  # the share of its trials that had no solution


@dataclass(eq=False)
class Part:
    """The shapes that lead within one set of limits, and the circles that they began from."""

    space: PolylineSpace
    circles: Circles | None
    shapes: Floats = field(default_factory=lambda: np.zeros((0, 0, 2)))
    values: Floats = field(default_factory=lambda: np.zeros(0))


def race(
    parts: list[Part], stage: Stage, log: Trials, first: bool = False, rival: float = np.inf
) -> bool:
    """Give each part its starts for this stage, and improve them. True if the end is in doubt.

    It is, if the lead moved far, or if it lies beside many surfaces that have no solution.
    `rival` is the best value outside the race.
    """
    entrants = [
        solve_shapes(part.space, _entrants(part, stage, log, first), stage.slices, log)
        for part in parts
    ]
    lowest = [values.min(initial=np.inf) for _, values, _ in entrants]
    least = min(lowest, default=np.inf)
    guide, start = _guide(log, least), np.inf
    before = guide.counts.copy()
    for number in np.argsort(lowest, kind="stable"):
        part, (shapes, values, cuts) = parts[number], entrants[number]
        highest = above(lowest[number] if first else least, stage.entry)
        chosen = unlike_starts(part.space, shapes, values, cuts, stage, highest)
        part.shapes, part.values = shapes[chosen], values[chosen]
        if not chosen:
            continue
        if guide is not log:
            part.values = solve_shapes(part.space, part.shapes, stage.slices, guide)[1]
        start = min(start, part.values.min())
        part.shapes, part.values = descend(
            part.space, part.shapes, part.values, stage, guide, rival
        )
        rival = min(rival, part.values.min())
    counts = guide.counts - before
    if guide is not log:
        log.counts += counts
    lost = counts[Status.UNCONVERGED] + counts[Status.STEEP]
    return bool(above(rival, UNSETTLED) < start or lost > RAGGED * counts.sum())


def _guide(log: Trials, least: float) -> Trials:
    """The log whose objective leads the moves of a race.

    A surface has a ky below the least so far just where its F at that ky is below 1. And one F
    costs a fraction of one ky.
    """
    if not isinstance(wanted := log.objective, Yield) or not np.isfinite(least):
        return log
    return Trials(safety_at(wanted, least))


def safety_at(wanted: Yield, ky: float) -> Safety:
    """F under the shaking of a ky, which is rounded so that its last digits change nothing."""
    kh = max(round(ky, 4), LEAST_KH)
    shaking = SeismicCoefficients.given(kh, wanted.kv_ratio * kh, wanted.vertical)
    return Safety(wanted.method, shaking)


def _entrants(part: Part, stage: Stage, log: Trials, first: bool) -> Floats:
    space, site = part.space, part.space.site
    groups = [space.seeds() if first else np.zeros((0, stage.nodes, 2))]
    if len(part.shapes):
        groups.append(finer := with_nodes(space, part.shapes, stage.nodes))
        groups.append(rounded(space, part.shapes, stage.nodes))
        groups.append(hops(space, leader := finer[part.values.argmin()]))
        if site.layers and log.objective.jumps:
            groups.append(to_top_tail(space, leader))
    if first and site.layers:
        groups.append(between_layers(space))
    if part.circles is not None:
        groups.append(space.from_circles(part.circles, stage.nodes))
    if site.piles and not first:
        groups.append(space.along_soils(stage.nodes))
    shapes = np.concatenate(groups)
    if site.layers and log.objective.jumps:
        shapes = np.concatenate([shapes, space.clipping(shapes)])
    return shapes
