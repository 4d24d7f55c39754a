"""A quick search for a low circle, from a thin grid and the circles of earlier designs."""

from collections.abc import Sequence

import numpy as np

from slopecli.arrays import Ints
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
# More seeds, for small and shallow slips in the face, which a thin grid would pass over.
SHALLOW, SMALL = 200, 0.4  # the chord is a share of the section's height
GOLDEN = (5**0.5 - 1) / 2  # steps of this share pick them evenly, and in no pattern of the grid's
STARTS, APART = 2, 0.12  # among the circles that cut layers, and again among the rest
SLICES = 16
STEP = 0.06
PACE = Pace(cloud=72, shrink=0.35, last_step=0.004, rounds=4)


def _some(rows: Ints, most: int) -> Ints:
    if len(rows) <= most:
        return rows
    return rows[(np.arange(most) * GOLDEN % 1 * len(rows)).astype(np.intp)]


def quick_circles(
    leads: Leads, site: Site, limits: Limits, count: int, logs: Sequence[Trials]
) -> list[Circles | None]:
    """As `search_circles`, but each circle may be well short of critical (see `leads`)."""
    space = CircleSpace(site, limits)
    if space.ends.entry[1] < space.ends.entry[0]:
        return [None] * len(logs)
    grid, snaps = first_grid(space)
    shallow = (grid[:, 2] == 0) & (grid[:, 1] - grid[:, 0] < SMALL * site.ground.size)
    some = np.append(_some(np.arange(len(grid)), SEEDS), _some(np.flatnonzero(shallow), SHALLOW))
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
