"""Direct sliding: the critical two-part wedge on each plane.

A wedge has two unknowns: the corner at which it leaves its plane, and the angle at which it then
rises. The slices engine solves it, so water, loads, soils and the layers that it cuts count as they
do on any other surface. With Janbu's method the thrust between the two parts is horizontal.

F has a corner wherever the back of the wedge passes a layer's tail, and under design accelerations
it jumps at the first. So each grid of trials also has the angles just either side of the tails,
and wedges that cut a layer are refined apart from those that cut none.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices.critical import Critical
from slopecli.engines.slices.leads import Targets
from slopecli.engines.slices.lumped import ParallelLayers
from slopecli.engines.slices.methods import METHODS
from slopecli.engines.slices.objectives import Objective
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.sliding_planes import Planes, weaken, wedges
from slopecli.engines.slices.surfaces import finish
from slopecli.model.site import Site

FLATTEST, STEEPEST = np.radians([2.0, 85.0])
SHRINK = 0.45  # the size of each round's grid of trials, over that of the one before
SLICES = 50  # of the wedge that is reported
FEWEST_SLICES = 2
PAST = 2e-5  # rad: how far to one side of a tail a wedge is put to miss it, or to cut it
CHUNK = 64_000  # slices and crossings solved at once


class Effort(NamedTuple):
    """How closely the wedges are searched."""

    corners: int  # the first grid on each plane
    angles: int
    rounds: int
    slices: int  # of a trial, where the fewest are not exact
    starts: int | None = None  # the lowest that are refined. Default: every plane and family
    targets: Targets = Targets()  # it stops once it is clear of them


FULL = Effort(9, 15, 7, 24)
QUICK = Effort(4, 6, 6, 8, starts=3)  # only for ruling a design out (see `leads`)


@dataclass(frozen=True, eq=False)
class Sliding:
    """The worst wedge on each plane: columns for those that cut no layer, and those that do."""

    site: Site
    objective: Objective
    planes: Planes
    value: Floats  # infinite where no wedge is valid
    corner: Floats
    angle: Floats
    solved: int

    def critical(self, plane: int) -> Critical:
        """The worst wedge on one plane, with all its slices."""
        family = int(self.value[plane].argmin())
        rows = slice(plane, plane + 1)
        corner, angle = self.corner[rows, family], self.angle[rows, family]
        surface = wedges(self.site, self.planes[rows], corner, angle)[0]
        slices = Slices(self.site, finish(self.site, surface, SLICES), SLICES)
        weaken(slices, self.planes[rows], corner)
        return Critical(self.objective, surface, slices, self.objective(slices))


def search_wedges(
    site: Site, planes: Planes, objective: Objective, cut: bool = True, effort: Effort = FULL
) -> Sliding:
    """The least value of `objective` on each of `planes`. Wedges may cut layers if `cut`."""
    count, alike = len(planes), ParallelLayers.of(site, planes, objective)
    span = planes.furthest - planes.nearest
    corners = planes.nearest[:, None] + span[:, None] * np.linspace(0, 1, effort.corners)
    own_tail = np.clip(planes.tail, planes.nearest, planes.furthest)
    corners = np.column_stack([corners, own_tail])
    angles = np.linspace(FLATTEST, STEEPEST, effort.angles) + np.zeros((count, 1))
    corner, angle = _trials(site, planes, corners, angles, (FLATTEST, STEEPEST))
    values, cuts = _solve(site, planes, objective, corner, angle, alike, effort.slices)
    values[cuts & (not cut)] = np.inf
    solved = int(np.isfinite(values).sum())

    # One start for each plane and family.
    plane, cutting = np.arange(count).repeat(2), np.tile([False, True], count)
    values = np.where(cuts[plane] == cutting[:, None], values[plane], np.inf)
    best, at, rising = _least(values, corner[plane], angle[plane])
    live = np.sort(np.argsort(best, kind="stable")[: np.isfinite(best).sum()][: effort.starts])
    some, offsets = planes[plane[live]], np.linspace(-1, 1, 5)
    reach = span[plane[live], None] / (effort.corners - 1)
    swing = (STEEPEST - FLATTEST) / (effort.angles - 1)
    for number in range(effort.rounds if len(live) else 0):
        if effort.targets.is_clear(best.min(), number - 1):  # its first grid has no leads
            break
        corners = np.clip(
            at[live, None] + reach * offsets, some.nearest[:, None], some.furthest[:, None]
        )
        angles = np.clip(rising[live, None] + swing * offsets, FLATTEST, STEEPEST)
        corner, angle = _trials(site, some, corners, angles, (rising[live, None, None],))
        values, cuts = _solve(site, some, objective, corner, angle, alike, effort.slices)
        solved += int(np.isfinite(values).sum())
        values[cuts != cutting[live, None]] = np.inf
        best[live], at[live], rising[live] = _least(values, corner, angle)
        reach, swing = SHRINK * reach, SHRINK * swing
    best, at, rising = (each.reshape(-1, 2) for each in (best, at, rising))
    return Sliding(site, objective, planes, best, at, rising, solved)


def _least(values: Floats, corner: Floats, angle: Floats) -> tuple[Floats, Floats, Floats]:
    pick = np.arange(len(values)), values.argmin(axis=1)
    return values[pick], corner[pick], angle[pick]


def _trials(
    site: Site, planes: Planes, corners: Floats, angles: Floats, near: tuple[Floats | float, ...]
) -> tuple[Floats, Floats]:
    """Each plane's corners with its angles, and with those beside the tail nearest each `near`."""
    level = planes.y[:, None] + planes.slope[:, None] * (corners - planes.x[:, None])
    tail_x, tail_y = site.envelope.segments[:, 2:].T
    run, rise = tail_x - corners[..., None], tail_y - level[..., None]
    to_tail = np.where((run > 0) & (rise > 1e-6), np.arctan2(rise, run), 10.0)
    grid = [np.broadcast_to(angles[:, None], (*corners.shape, angles.shape[1]))]
    for each in near:
        tail = np.take_along_axis(to_tail, np.abs(to_tail - each).argmin(axis=2)[..., None], 2)
        grid.append(np.clip(tail + np.array([-PAST, PAST]), FLATTEST, STEEPEST))
    angle = np.concatenate(grid, axis=2)
    return corners.repeat(angle.shape[2], axis=1), angle.reshape(len(corners), -1)


def _solve(
    site: Site,
    planes: Planes,
    objective: Objective,
    corner: Floats,
    angle: Floats,
    alike: ParallelLayers | None,
    count: int,
) -> tuple[Floats, Flags]:
    """The value of each trial, infinite if it is rejected, and whether it cuts a layer."""
    # Slices end wherever anything changes, so a few are exact for a balance of forces alone, as
    # long as strength is linear in stress.
    linear = site.strata.all_mohr_coulomb and not METHODS[objective.method].rigorous
    count = FEWEST_SLICES if linear and site.before is None else count
    plane: Ints = np.arange(len(planes)).repeat(corner.shape[1])
    values, cuts = np.full(corner.size, np.inf), np.zeros(corner.size, dtype=bool)
    crossings = len(site.layers) // (16 if alike else 1)  # which cost that much less
    size = max(16, CHUNK // (count + len(site.strata.edges) + crossings))
    for start in range(0, corner.size, size):
        rows = np.arange(start, min(start + size, corner.size))
        surfaces, exists = wedges(site, planes[plane[rows]], corner.take(rows), angle.take(rows))
        if len(rows := rows[exists]):
            slices = Slices(site, finish(site, surfaces[exists], count), count)
            weaken(slices, planes[plane[rows]], corner.take(rows))
            if alike:
                base = planes.y[plane[rows]]
                slices.cuts = alike.cuts(slices.surfaces, corner.take(rows), base, angle.take(rows))
            values[rows], cuts[rows] = objective(slices).trusted, slices.layers_cut > 0
    return values.reshape(corner.shape), cuts.reshape(corner.shape)
