"""Following a few good circles down to the bottom of their hollows, by clouds of trials."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slopecli.arrays import Floats, Ints
from slopecli.engines.slices.circle_search import (
    cloud_offsets,
    cloud_scale,
    distinct,
    solve_trials,
    try_clouds,
)
from slopecli.engines.slices.circle_space import CircleSpace
from slopecli.engines.slices.forecast import gaps_of, scale_of
from slopecli.engines.slices.trials import Trials

CLOUD, MOST_ROUNDS = 36, 16
REACH, TRAIL_REACH = 0.03, 0.06  # of a cloud, as a step in `circle_search`
NO_GAIN = 3e-4  # of the least value
CLOSE_GAP = 0.003  # a start that is this near to the lowest is followed until it settles
CATCH_UP = 5  # rounds at its latest gain, in which any other must be able to reach the lowest
LOOK_CLOUDS, LOOK_REACH = 4, np.array([0.04, 0.2, 0.2])  # in exit, entry and depth
# Of a cloud's reach, mixed so that each kind of snap comes in every size. Steps of the exit are
# finer, as F jumps where a circle that comes out just above a layer dips to graze it.
_MIXED = np.arange(CLOUD)[:, None] * np.array([7, 11, 11]) % CLOUD
_SIZES = np.take_along_axis(np.geomspace([0.01, 0.07, 0.07], [0.5, 1, 1], CLOUD), _MIXED, axis=0)


def in_order(values: Floats) -> Ints:
    """The indices of the finite values, the least first."""
    return np.argsort(values, kind="stable")[: np.isfinite(values).sum()]


class Solved(NamedTuple):
    """Circles as points of a `CircleSpace`, how each is snapped, and its value."""

    points: Floats
    snaps: Ints
    values: Floats

    def rows(self, rows: Ints) -> "Solved":
        """A copy of some of them."""
        return Solved(self.points[rows], self.snaps[rows], self.values[rows])

    def joined(self, other: "Solved") -> "Solved":
        """These, and then the others."""
        points, snaps = np.vstack([self.points, other.points]), np.append(self.snaps, other.snaps)
        return Solved(points, snaps, np.append(self.values, other.values))

    def best(self, apart: float, most: int) -> "Solved":
        """The lowest, then the next that is unlike all those chosen, and so on."""
        order = in_order(self.values)
        return self.rows(order[distinct(self.points[order], apart, most)])


@dataclass(frozen=True)
class Descent:
    """Solves circles of one space with `count` slices, and adds them to `log`."""

    space: CircleSpace
    count: int
    log: Trials

    def solve(self, points: Floats, snaps: Ints) -> Floats:
        """The value of each circle, which is infinite if a search rejects it."""
        return solve_trials(self.space, points, snaps, self.count, [self.log])[1][0]

    def _clouds(self, centres: Solved, offsets: Floats) -> Solved:
        sizes = cloud_scale(centres.points, np.ones(len(centres.points)))
        trials = centres.points[:, None] + offsets * _SIZES * sizes[:, None]
        points, values, _, snaps = try_clouds(
            self.space, trials, centres.snaps, self.count, self.log
        )
        return Solved(points, snaps, values)

    def _step(self, starts: Solved, offsets: Floats) -> tuple[Solved, Floats]:
        """The lowest of each start and its cloud, and how much lower the cloud was."""
        found, count = self._clouds(starts, offsets), len(starts.values)
        lowest = found.values.reshape(count, CLOUD).argmin(axis=1) + CLOUD * np.arange(count)
        drop = starts.values - found.values[lowest]
        return starts.joined(found).rows(np.where(drop > 0, count + lowest, np.arange(count))), drop

    def trails(self, starts: Solved, least: float) -> Solved:
        """The circles on the way from each start to near its own bottom, however high that is."""
        trails = starts.rows(np.zeros(0, dtype=np.intp))
        for offsets in cloud_offsets(CLOUD)[:MOST_ROUNDS]:
            if not len(starts.values):
                break
            starts, drop = self._step(starts, offsets * TRAIL_REACH)
            starts = starts.rows(np.flatnonzero(drop > CLOSE_GAP * scale_of(least)))
            trails = trails.joined(starts)
        return trails

    def looked_round(self, starts: Solved, gap: float, clouds: int = LOOK_CLOUDS) -> Solved:
        """`starts`, and trials far round the first that are within `gap` of it.

        Each tail that a circle may pass beneath makes a hollow of its own.
        """
        centres = starts.rows(np.zeros(clouds, dtype=np.intp))
        found = self._clouds(centres, cloud_offsets(CLOUD)[-clouds:] * LOOK_REACH)
        found = found.rows(np.flatnonzero(gaps_of(found.values, starts.values[0]) < gap))
        return starts.joined(found)

    def follow(self, starts: Solved, least: float, patience: int = 1) -> float:
        """The least of `least` and all that is found, or -infinity if a start does not settle.

        One has settled after `patience` clouds in a row with no gain.
        """
        scale, left = scale_of(least), np.full(len(starts.values), patience)
        for offsets in cloud_offsets(CLOUD)[:MOST_ROUNDS]:
            starts, drop = self._step(starts, offsets * REACH)
            gain = drop / scale
            least = min(least, float(starts.values.min()))
            left = np.where(gain > NO_GAIN, patience, left - 1)
            hopeful = (starts.values - least) / scale < np.maximum(CATCH_UP * gain, CLOSE_GAP)
            if not len(going := np.flatnonzero(hopeful & (left > 0))):
                return least
            starts, left = starts.rows(going), left[going]
        return -np.inf
