"""The critical circle of one variant of a study, from the circles that its scouts tried.

Those circles are the pool. A variant solves a few of them, forecasts the rest (see `forecast`), and
solves all that may be the lowest. It follows down any contender: one that is close to the lowest,
and much closer than in any scout, so that no scout had cause to search round it. A forecast only
chooses what to solve: every result is a circle solved with the variant's own values.

The full search must be run at any sign that no scout saw the variant's mechanism: a poor forecast,
a rival mechanism that comes much nearer to critical than in any scout, a contender that improves by
much, or a surface on which the method does not converge.
"""

from typing import NamedTuple

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices.circle_search import distinct, unlikeness
from slopecli.engines.slices.circle_space import CircleSpace
from slopecli.engines.slices.descent import CLOSE_GAP, NO_GAIN, Descent, Solved, in_order
from slopecli.engines.slices.forecast import Forecaster, gaps_of, scale_of, telling
from slopecli.engines.slices.surfaces import Circles
from slopecli.engines.slices.trials import Trials

RIVAL_APART, MOST_RIVALS = 0.15, 20  # circles this unlike are of different mechanisms
# The probes, as (greatest gap in a scout, least unlikeness, most): in the hollows that layers'
# tails make beside the critical circles, and of other mechanisms.
PROBES = ((0.01, 0.04, 30), (np.inf, RIVAL_APART, MOST_RIVALS))
BATCH = 24  # circles that are always solved together, so that their slices can be kept
POOR_FIT = 0.02
HIDDEN_GAP = 0.2  # a surface that does not converge matters if its estimate is within this
# A circle is a rival, or a contender, if its gap is under half its least in any scout by a margin.
RIVAL_MARGIN, RIVAL_GAP, MOST_CHECKED = 0.005, 0.2, 100
CONTENDER_MARGIN, CONTENDER_GAP, CONTENDER_APART, MOST_CONTENDERS = 5e-4, 0.01, 0.03, 5
LOOK_GAP = 0.02  # of the trials round a contender, those within this may be followed too
SURPRISING_GAIN = 0.01


def hides(log: Trials, least: float) -> bool:
    """Whether a surface on which the method did not converge may be critical."""
    return log.hidden < least + HIDDEN_GAP * scale_of(least)


class Pool(NamedTuple):
    """Circles, as in `CircleTrials`, with their values and gaps as (circles x scouts)."""

    points: Floats
    snaps: Ints
    values: Floats  # all finite, even where a search would reject the circle
    gaps: Floats  # infinite there

    def among(self, rows: Flags, scouts: Flags) -> "Pool":
        """Those of some circles that have a gap in some scouts."""
        rows = rows & np.isfinite(self.gaps[:, scouts]).any(axis=1)
        values, gaps = (each[rows][:, scouts] for each in (self.values, self.gaps))
        return Pool(self.points[rows], self.snaps[rows], values, gaps)


class Starts:
    """What the scouts of one search know."""

    def __init__(self, pool: Pool) -> None:
        self.points, self.snaps, self.gaps = pool.points, pool.snaps, pool.gaps.min(axis=1)
        order, trusted = in_order(self.gaps), np.flatnonzero(np.isfinite(pool.gaps).all(axis=1))
        chosen = [pool.gaps.argmin(axis=0), trusted[telling(pool.values[trusted])]]
        for gap, apart, most in PROBES:
            near = order[self.gaps[order] < gap]
            chosen.append(near[distinct(self.points[near], apart, most)])
        probes = np.unique(np.concatenate(chosen))
        apart_from = [unlikeness(self.points, each) for each in self.points[probes]]
        beside = np.argmin(apart_from, axis=0)
        self._forecast = Forecaster(pool.values, probes, beside)
        rest = np.setdiff1d(order, probes)
        rest = rest[np.lexsort((self.gaps[rest], pool.gaps.argmin(axis=1)[rest], beside[rest]))]
        self._batches = [probes, *(rest[i : i + BATCH] for i in range(0, len(rest), BATCH))]
        self._batch_of = np.zeros(len(order), dtype=np.intp)
        self._batch_of[rest] = 1 + np.arange(len(rest)) // BATCH
        self._rival_under = np.minimum(self.gaps / 2 - RIVAL_MARGIN, RIVAL_GAP)
        self._contender_under = np.minimum(self.gaps / 2 - CONTENDER_MARGIN, CONTENDER_GAP)

    def lowest(self, space: CircleSpace, count: int, log: Trials) -> tuple[float, Circles] | None:
        """The least value and its circle, or None if it takes a full search to be sure of them."""
        descent, before = Descent(space, count, log), len(log.tried)
        if (values := self._values(descent)) is None:
            return None
        pool, least = Solved(self.points, self.snaps, values), float(values.min())
        gaps = gaps_of(values, least)
        if self._has_rival(descent, pool, np.flatnonzero(gaps < self._rival_under)):
            return None
        improved = _followed(descent, pool, np.flatnonzero(gaps < self._contender_under))
        if improved < least - SURPRISING_GAIN * scale_of(least) or hides(log, least):
            return None
        circles, row = min(log.tried[before:], key=lambda each: each[1].min(initial=np.inf))
        assert isinstance(circles, Circles)
        return float(row.min()), circles[np.array([row.argmin()])]

    def _values(self, descent: Descent) -> Floats | None:
        """Those of the pool. Any that may be the lowest is solved, and the rest are forecast.

        One that is rejected keeps its forecast, since the circles beside it may be sound.
        """
        rows = self._batches[0]
        found = descent.solve(self.points[rows], self.snaps[rows])
        if not np.isfinite(least := float(found.min())):
            return None
        values, doubts, error = self._forecast(found)
        if not error < POOR_FIT:
            return None
        hoped = values - doubts + NO_GAIN * scale_of(least)
        solved = np.full(len(values), np.inf)
        while True:
            solved[rows], hoped[rows], least = found, np.inf, min(least, float(found.min()))
            if hoped[best := hoped.argmin()] >= least:
                above = np.maximum(values, np.nextafter(least, np.inf))
                return np.where(np.isinf(solved), above, solved)
            rows = self._batches[self._batch_of[best]]
            found = descent.solve(self.points[rows], self.snaps[rows])

    def _has_rival(self, descent: Descent, pool: Solved, rows: Ints) -> bool:
        """Whether any of `rows` is of another mechanism, and is not higher than was forecast."""
        best = pool.values.argmin()
        if len(rows):
            rows = rows[unlikeness(pool.points[rows], pool.points[best]) > RIVAL_APART]
        if not len(rows):
            return False
        rows = rows[in_order(pool.values[rows])]
        rows = rows[distinct(pool.points[rows], CONTENDER_APART, MOST_CHECKED)]
        gaps = gaps_of(descent.solve(pool.points[rows], pool.snaps[rows]), pool.values[best])
        return bool((np.isinf(gaps) | (gaps < self._rival_under[rows])).any())


def _followed(descent: Descent, pool: Solved, rows: Ints) -> float:
    """The least value after following down the contenders in `rows`.

    If the lowest is among them, and layers make F jagged, the hollows beside it are tried too.
    """

    def best(circles: Solved) -> Solved:
        return circles.best(CONTENDER_APART, MOST_CONTENDERS)

    least = float(pool.values.min())
    if not len(rows):
        return least
    if not (descent.space.site.layers and pool.values.argmin() in rows):
        return descent.follow(best(pool.rows(rows)), least)
    rows = np.union1d(rows, np.flatnonzero(gaps_of(pool.values, least) < CLOSE_GAP))
    starts = best(descent.looked_round(best(pool.rows(rows)), LOOK_GAP))
    return descent.follow(starts, least, patience=2)
