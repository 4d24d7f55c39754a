"""A quick search for a low polyline, from those of earlier designs and the critical circle."""

from dataclasses import replace

import numpy as np

from slopecli.arrays import Floats
from slopecli.engines.slices.leads import Leads
from slopecli.engines.slices.limits import Limits, divided_by_tiers
from slopecli.engines.slices.polyline_descent import descend, solve_shapes
from slopecli.engines.slices.polyline_moves import with_nodes
from slopecli.engines.slices.polyline_search import LONG, SHORT, search_polylines
from slopecli.engines.slices.polyline_space import PolylineSpace
from slopecli.engines.slices.surfaces import Circles, Polylines
from slopecli.engines.slices.trials import Trials
from slopecli.model.site import Site

STAGE = replace(LONG[-1], slices=16, rounds=6, patience=2)
AS_IF_ROUNDS = 1.5  # the best of the leads is about as near as so many rounds of circles come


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
    if not lines or leads.widely:
        lines += filter(None, [search_polylines(site, limits, log, circle, SHORT, circles)])
    least, found = np.inf, None
    for tier in divided_by_tiers(site, limits) if lines else ():
        space = PolylineSpace(site, tier)
        if space.ends.entry[1] < space.ends.entry[0]:
            continue
        shapes = np.concatenate([_shape_of(space, line) for line in lines])
        if site.layers and log.objective.jumps:
            shapes = np.concatenate([shapes, space.clipping(shapes)])
        shapes, values, _ = solve_shapes(space, shapes, STAGE.slices, log)
        best = [values.argmin()]
        shapes, values = shapes[best], values[best]
        if not leads.targets(log.objective).is_clear(values[0], AS_IF_ROUNDS):
            shapes, values = descend(space, shapes, values, STAGE, log, least)
        if values[0] < least:
            least, found = values[0], space.surfaces(shapes)[0]
    if found is None and not leads.widely:
        return search_polylines(site, limits, log, circle, SHORT, circles)
    return found


def _shape_of(space: PolylineSpace, line: Polylines) -> Floats:
    """A polyline as a batch of one shape, with the stage's nodes."""
    shape = np.stack([line.x, line.y], axis=-1)
    if shape.shape[1] > STAGE.nodes:
        shape = shape[:, np.linspace(0, shape.shape[1] - 1, STAGE.nodes).round().astype(np.intp)]
    for end in (0, -1):
        shape[:, end, 0] = space.site.ground.project(*shape[:, end].T)[0]
    return with_nodes(space, shape, STAGE.nodes)
