"""A quick search for a low polyline, from those of earlier designs and the critical circle."""

from collections.abc import Callable
from dataclasses import replace
from itertools import repeat

import numpy as np

from slopecli.arrays import Flags, Floats
from slopecli.engines.slices.leads import Leads
from slopecli.engines.slices.limits import Limits, divided_by_tiers
from slopecli.engines.slices.polyline_descent import above, descend, solve_shapes
from slopecli.engines.slices.polyline_moves import hops, with_nodes
from slopecli.engines.slices.polyline_search import CHECK_SLICES, LONG, SHORT, search_polylines
from slopecli.engines.slices.polyline_space import PolylineSpace
from slopecli.engines.slices.polyline_starts import unlike_starts
from slopecli.engines.slices.surfaces import Circles, Polylines
from slopecli.engines.slices.trials import Trials
from slopecli.model.site import Site

STAGE = replace(LONG[-1], slices=16, families=2, variants=1, entry=0.1, rounds=6, patience=2)
HOPPING = 2  # the best starts, which also hop to other tails and depths
STARTS_CHECKED = 8  # in case the improved shapes have no solution with all their slices
FAILS = 0.995  # of every target: a lead that is this low needs no improving
Lowest = tuple[float, Polylines | None]


def quick_polylines(
    leads: Leads,
    site: Site,
    limits: Limits,
    log: Trials,
    circle: Circles | None,
    circles: Trials | None = None,
) -> Polylines | None:
    """As `search_polylines`, but it may be well short of critical (see `leads`)."""
    lines = list(leads.polylines(site))
    spaces = [PolylineSpace(site, tier) for tier in divided_by_tiers(site, limits)]
    spaces = [each for each in spaces if each.ends.entry[0] <= each.ends.entry[1]]

    def lowest(way: Callable[[PolylineSpace, Floats, Trials], Lowest]) -> Lowest:
        starts = (np.concatenate([_shape_of(space, line) for line in lines]) for space in spaces)
        found = map(way, spaces if lines else [], starts, repeat(log))
        return min(found, key=lambda each: each[0], default=(np.inf, None))

    if targets := leads.targets(log.objective).values:
        least, line = lowest(_as_they_are)
        if least < FAILS * min(targets):
            return line
    # Leads alone miss too much, once the tails that they pass have moved.
    lines += filter(None, [search_polylines(site, limits, log, circle, SHORT, circles)])
    return lowest(_improved)[1]


def _solved(
    space: PolylineSpace, shapes: Floats, count: int, log: Trials
) -> tuple[Floats, Floats, Flags]:
    if space.site.layers and log.objective.jumps:
        shapes = np.concatenate([shapes, space.clipping(shapes)])
    return solve_shapes(space, shapes, count, log)


def _as_they_are(space: PolylineSpace, shapes: Floats, log: Trials) -> Lowest:
    shapes, values, _ = _solved(space, shapes, CHECK_SLICES, log)
    if not np.isfinite(least := float(values.min())):
        return np.inf, None
    return least, space.surfaces(shapes[[values.argmin()]])[0]


def _improved(space: PolylineSpace, shapes: Floats, log: Trials) -> Lowest:
    last = shapes[-1:]
    shapes, values, cuts = _solved(space, shapes, STAGE.slices, log)
    if not (best := unlike_starts(space, shapes, values, cuts, STAGE, np.inf)):
        return _as_they_are(space, shapes, log)
    hopped = [hops(space, each) for each in shapes[best[:HOPPING]]]
    shapes, values, cuts = _solved(
        space, np.concatenate([shapes[best], *hopped]), STAGE.slices, log
    )
    starts = [last, shapes[np.argsort(values, kind="stable")[:STARTS_CHECKED]]]
    if best := unlike_starts(space, shapes, values, cuts, STAGE, above(values.min(), STAGE.entry)):
        starts.append(descend(space, shapes[best], values[best], STAGE, log, np.inf)[0])
    return _as_they_are(space, np.concatenate(starts), log)


def _shape_of(space: PolylineSpace, line: Polylines) -> Floats:
    """A polyline as a batch of one shape, with the stage's nodes."""
    shape = np.stack([line.x, line.y], axis=-1)
    if shape.shape[1] > STAGE.nodes:
        shape = shape[:, np.linspace(0, shape.shape[1] - 1, STAGE.nodes).round().astype(np.intp)]
    for end in (0, -1):
        shape[:, end, 0] = space.site.ground.project(*shape[:, end].T)[0]
    return with_nodes(space, shape, STAGE.nodes)
