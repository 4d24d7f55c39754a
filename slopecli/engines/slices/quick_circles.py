"""A quick search for a low circle, from a thin grid and the circles of earlier designs."""

from collections.abc import Sequence

import numpy as np

from slopecli.engines.slices.circle_search import (
    COARSE_SLICES,
    BestTrial,
    Pace,
    first_grid,
    refine,
    search_circles,
    solve_trials,
    unlike_seeds,
)
from slopecli.engines.slices.circle_space import CircleSpace
from slopecli.engines.slices.leads import Leads
from slopecli.engines.slices.limits import Limits
from slopecli.engines.slices.surfaces import Circles
from slopecli.engines.slices.trials import Trials
from slopecli.model.site import Site

SEEDS = 700  # of the full search's first grid
GOLDEN = (5**0.5 - 1) / 2  # steps of this share pick them evenly, and in no pattern of the grid's
STARTS, APART = 2, 0.12  # among the circles that cut layers, and again among the rest
SLICES = 20
STEP = 0.06
PACE = Pace(cloud=36, shrink=0.45, last_step=0.004, rounds=6)


def quick_circles(
    leads: Leads, site: Site, limits: Limits, count: int, logs: Sequence[Trials]
) -> list[Circles | None]:
    """As `search_circles`, but each circle may be well short of critical (see `leads`)."""
    space = CircleSpace(site, limits)
    if space.ends.entry[1] < space.ends.entry[0]:
        return [None] * len(logs)
    grid, snaps = first_grid(space)
    some = np.unique((np.arange(SEEDS) * GOLDEN % 1 * len(grid)).astype(np.intp))[: len(grid)]
    known, their_snaps = leads.circles(site)
    least, most = zip(space.ends.exit, space.ends.entry, (0.0, 1.0), strict=True)
    seeds, snaps = (
        np.vstack([grid[some], known.clip(least, most)]),
        np.append(snaps[some], their_snaps),
    )
    seeds, values, cuts = solve_trials(space, seeds, snaps, min(count, COARSE_SLICES), logs)
    found: list[Circles | None] = []
    for log, row in zip(logs, values, strict=True):
        pace = PACE._replace(targets=leads.targets(log.objective))
        best: BestTrial | None = None
        if len(known) and pace.targets.is_clear(row.min(), 0):
            best = BestTrial(row.min(), seeds[row.argmin()], snaps[row.argmin()])
        else:
            starts = unlike_seeds(seeds, row, cuts, STARTS, APART)
            best = refine(space, seeds[starts], STEP, min(count, SLICES), log, pace, snaps[starts])
        if best is None:  # only the full search can say that no circle is valid
            found += search_circles(site, limits, count, [log])
        else:
            found.append(space.circles(best.point[None])[0])
    return found
