"""Searches that start from what full searches found on the same ground with other strengths.

A study first runs the full search on a few of its variants, the scouts, which include its extremes.
The circles near their critical ones, the best of every other mechanism that they met, and those of
the first grid that are not far off, make a pool in which each variant finds its own (see `starts`).
The pool is tested first: each scout must find its own least value from the others' circles, or all
the variants get the full search.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple, Protocol

import numpy as np

from slopecli.arrays import Floats, Ints
from slopecli.engines.slices.circle_search import FINE_SLICES, distinct, search_circles, unlikeness
from slopecli.engines.slices.circle_space import CircleSpace
from slopecli.engines.slices.descent import NO_GAIN, Descent, Solved, in_order
from slopecli.engines.slices.forecast import gaps_of, scale_of
from slopecli.engines.slices.limits import Limits
from slopecli.engines.slices.objectives import Objective
from slopecli.engines.slices.shared_space import SharedSpace
from slopecli.engines.slices.starts import (
    CONTENDER_APART,
    LOOK_GAP,
    MOST_CONTENDERS,
    MOST_RIVALS,
    RIVAL_APART,
    Pool,
    Starts,
    hides,
)
from slopecli.engines.slices.surfaces import Circles
from slopecli.engines.slices.trials import CircleTrials, Trials
from slopecli.model.site import Site
from slopecli.model.strength.mohr_coulomb import MohrCoulomb

# The circles kept from a scout, as (greatest gap, size of the cells that keep one each, most):
# close to its critical circle, and in the hollows that layers' tails make beside that.
KEPT = ((0.004, 0.008, 40), (0.03, 0.04, 60))
GRID_GAP, GRID_APART = 0.3, 0.2  # likewise, for the circles of its first grid
OUTRUN = (0.02, 0.6)  # the gaps between which a scout follows another's mechanism down
SECOND_LOOK = 12  # clouds of trials round each scout's lowest circle
BLOCK = 500  # circles whose slices are made once, and solved in every scout
MISSED_GAP = 0.01  # the most by which the other scouts' circles may leave a scout too high

Spaces = Sequence[CircleSpace]  # one for each scout


class Neighbours(Protocol):
    """What a study puts in place of `search_circles`."""

    def search(
        self, name: Hashable, site: Site, limits: Limits, count: int, logs: Sequence[Trials]
    ) -> list[Circles | None]:
        """The critical circle for each of `logs`. `name` is the same in every variant."""


class Key(NamedTuple):
    """What makes a search the same one in two variants."""

    together: Hashable  # the same for those that share a site and limits
    goal: Hashable


class Scouted(NamedTuple):
    """One full search of a scout, and the circles worth keeping from it, its best first."""

    site: Site
    limits: Limits
    slices: int
    objective: Objective
    points: Floats
    snaps: Ints
    grid: Solved  # the best of each kind in the first grid, which has few slices
    least: float


@dataclass(eq=False)
class Scout:
    """Runs full searches and keeps them. One that other variants must not start from is None."""

    found: dict[Key, Scouted | None] = field(default_factory=dict)

    def search(
        self, name: Hashable, site: Site, limits: Limits, count: int, logs: Sequence[Trials]
    ) -> list[Circles | None]:
        """The full search."""
        own = [Trials(log.objective) for log in logs]
        circles = search_circles(site, limits, count, own)
        for key, log, circle in zip(_keys(name, limits, logs), own, circles, strict=True):
            sound = circle is not None and varies_smoothly(site) and key not in self.found
            self.found[key] = _kept(site, limits, count, log) if sound else None
        return circles


def varies_smoothly(site: Site) -> bool:
    """Whether it is of a kind on which starts have been shown to do as well as a full search.

    Stages, piles and curved or directional strengths move the jumps in F as strengths change.
    """
    plain = all(isinstance(soil.strength, MohrCoulomb) for soil in site.soils)
    return plain and site.before is None and not site.piles


def _keys(name: Hashable, limits: Limits, logs: Sequence[Trials]) -> list[Key]:
    goals = enumerate(log.objective for log in logs)
    return [Key((name, limits), (i, type(g), g.method, g.short_term, g.jumps)) for i, g in goals]


def _kept(site: Site, limits: Limits, count: int, log: Trials) -> Scouted | None:
    """The first grid, the circles near the best, and the best of each other hollow of F."""
    grid, *clouds = log.circles
    if not clouds:
        return None
    tried = CircleTrials(*map(np.concatenate, zip(*clouds, strict=True)))
    order = in_order(tried.values)
    if not len(order) or hides(log, least := float(tried.values[order[0]])):
        return None
    gaps = gaps_of(tried.values[order], least)
    chosen = [
        _best_in_cells(tried.points, order[gaps < gap], apart)[:most] for gap, apart, most in KEPT
    ]
    for family in (tried.cuts, ~tried.cuts):
        chosen.append(_hollows(tried.points, order[family[order]]))
    rows = np.concatenate(chosen)
    fine, seeds = min(count, FINE_SLICES), Solved(grid.points, grid.snaps, grid.values)
    seeds = seeds.rows(_best_in_cells(seeds.points, in_order(seeds.values), GRID_APART))
    return Scouted(
        site, limits, fine, log.objective, tried.points[rows], tried.snaps[rows], seeds, least
    )


def _best_in_cells(points: Floats, order: Ints, apart: float) -> Ints:
    """The first of `order` in each cell of a grid, whose cells suit the circles' size."""
    exit_, entry, depth = points[order].T
    size = np.floor(np.log2(entry - exit_))
    cell = 2**size * apart
    cells = ((size * 1e5 + exit_ // cell) * 1e5 + entry // cell) * 1e3 + depth // (2 * apart)
    return order[np.sort(np.unique(cells, return_index=True)[1])]


def _hollows(points: Floats, order: Ints) -> Ints:
    """Those of `order`, which is best first, that have no better circle nearby."""
    order = _best_in_cells(points, order, RIVAL_APART)[: 5 * MOST_RIVALS]
    close = unlikeness(points[order, None], points[order]) < RIVAL_APART
    return order[~np.tril(close, -1).any(axis=1)][:MOST_RIVALS]


def _watched(scouted: Sequence[Scouted]) -> tuple[Floats, Ints]:
    """The circles of the scouts' first grids that are not far above the highest critical one."""
    grid = reduce(Solved.joined, (each.grid for each in scouted))
    near = gaps_of(grid.values, max(each.least for each in scouted)) < GRID_GAP
    return grid.points[near], grid.snaps[near]


def _solved(space: CircleSpace, points: Floats, snaps: Ints, scout: Scouted) -> Floats:
    """Each circle's value as a search takes it, and also where a search would reject it."""
    *_, exists, chunks = space.sliced(points, snaps, scout.slices)
    both = np.full((2, len(points)), np.inf)
    if outcomes := [scout.objective(slices) for slices in chunks]:
        both[:, exists] = np.hstack(
            [(e.trusted, np.where(np.isnan(e.value), e.estimate, e.value)) for e in outcomes]
        )
    return both


def _solved_in_all(
    points: Floats, snaps: Ints, scouted: Sequence[Scouted], spaces: Spaces
) -> Floats:
    """`_solved` in every scout, as (2 x circles x scouts)."""
    pairs, blocks = list(zip(spaces, scouted, strict=True)), []
    for rows in np.array_split(np.arange(len(points)), 1 + len(points) // BLOCK):
        solved = [_solved(space, points[rows], snaps[rows], each) for space, each in pairs]
        blocks.append(np.stack(solved, axis=2))
    return np.hstack(blocks)


def _outrun(pool: Solved, scouted: Sequence[Scouted], spaces: Spaces) -> list[Solved]:
    """For each scout, its own best circles of the mechanisms that are critical only in others.

    A full search soon drops a mechanism that is well behind. Without these, the pool would not
    show how its best circle moves, and would overstate it in a variant where it is critical.
    `pool.values` are (circles x scouts).
    """
    critical = pool.points[pool.values.argmin(axis=0)]
    kinds = critical[distinct(critical, RIVAL_APART, MOST_RIVALS)]
    of_kind = unlikeness(pool.points, kinds[:, None]) <= RIVAL_APART
    found = []
    for space, each, values in zip(spaces, scouted, pool.values.T, strict=True):
        best = np.unique(np.where(of_kind, values, np.inf).argmin(axis=1))
        gaps = gaps_of(values[best], each.least)
        starts = pool._replace(values=values).rows(best[(gaps > OUTRUN[0]) & (gaps < OUTRUN[1])])
        found.append(Descent(space, each.slices, Trials(each.objective)).trails(starts, each.least))
    return found


def _looked_again(pool: Solved, scouted: Sequence[Scouted], spaces: Spaces) -> list[Solved]:
    """For each scout, any lower circles in the hollows beside its lowest in the pool.

    A full search may end in the wrong one of them, a little high. If no other scout has that
    mechanism, every variant that does would inherit the error.
    """
    found = []
    for space, each, values in zip(spaces, scouted, pool.values.T, strict=True):
        descent, least = Descent(space, each.slices, log := Trials(each.objective)), values.min()
        lowest = pool._replace(values=values).rows(values.argmin(keepdims=True))
        starts = descent.looked_round(lowest, LOOK_GAP, SECOND_LOOK)
        descent.follow(starts.best(CONTENDER_APART, MOST_CONTENDERS), least, patience=2)
        tried = Solved(*CircleTrials(*map(np.concatenate, zip(*log.circles, strict=True)))[:3])
        lower = tried.rows(np.flatnonzero(gaps_of(tried.values, least) < -NO_GAIN))
        found.append(lower.best(*KEPT[0][1:]))
    return found


def _starts(scouted: Sequence[Scouted], shared: SharedSpace) -> Starts | None:
    """Solve the circles of one search's scouts in all of them.

    None if the other scouts' circles would have led any one scout to too high a value.
    """
    sources = [_watched(scouted), *((each.points, each.snaps) for each in scouted)]
    points, snaps = map(np.concatenate, zip(*sources, strict=True))
    owner = np.arange(-1, len(scouted)).repeat([len(each) for each, _ in sources])
    rows = np.unique(points.round(9), axis=0, return_index=True)[1]
    points, snaps, owner = points[rows], snaps[rows], owner[rows]
    spaces = [shared.on(each.site) for each in scouted]
    both = _solved_in_all(points, snaps, scouted, spaces)
    if not np.isfinite(both[0]).all(axis=1).any():
        return None
    solved = Solved(points, snaps, both[0])
    trails = _outrun(solved, scouted, spaces)
    if scouted[0].site.layers:
        trails = list(map(Solved.joined, trails, _looked_again(solved, scouted, spaces)))
    if len((more := reduce(Solved.joined, trails)).values):
        points, snaps = np.vstack([points, more.points]), np.append(snaps, more.snaps)
        owner = np.append(owner, np.arange(len(trails)).repeat([len(t.values) for t in trails]))
        both = np.hstack([both, _solved_in_all(more.points, more.snaps, scouted, spaces)])
    trusted, values = both
    least, known = trusted.min(axis=0), np.isfinite(values)
    values = np.where(known, values, np.where(known, values, -np.inf).max(axis=1, keepdims=True))
    pool = Pool(points, snaps, values, gaps_of(trusted, least))

    for scout, (space, each) in enumerate(zip(spaces, scouted, strict=True)):
        if not len((others := pool.among(owner != scout, np.arange(len(least)) != scout)).points):
            return None
        found = Starts(others).lowest(space, each.slices, Trials(each.objective))
        if found and found[0] > least[scout] + MISSED_GAP * scale_of(least[scout]):
            return None
    return Starts(pool.among(np.ones(len(points), dtype=bool), np.ones(len(least), dtype=bool)))


@dataclass(frozen=True, eq=False)
class Guide:
    """Searches from the scouts' circles wherever there are any, and in full elsewhere."""

    starts: dict[Key, Starts]
    spaces: dict[Hashable, SharedSpace]  # by `Key.together`

    @classmethod
    def of(cls, scouts: Sequence[Scout]) -> "Guide":
        """A search gets starts if most of the scouts ran it, and none found it unfit for them."""
        starts, spaces = {}, {}
        for key in dict.fromkeys(key for scout in scouts for key in scout.found):
            ran = [scout.found[key] for scout in scouts if key in scout.found]
            sound = [each for each in ran if each is not None]
            if len(sound) == len(ran) > max(len(scouts) / 2, 1):
                site, limits = sound[0].site, sound[0].limits
                if found := _starts(sound, SharedSpace(site, limits, most=1)):
                    starts[key], spaces[key.together] = found, SharedSpace(site, limits)
        return cls(starts, spaces)

    def search(
        self, name: Hashable, site: Site, limits: Limits, count: int, logs: Sequence[Trials]
    ) -> list[Circles | None]:
        """The critical circle for each of `logs`."""
        starts = [self.starts.get(key) for key in _keys(name, limits, logs)]
        if not any(starts) or not varies_smoothly(site):
            return search_circles(site, limits, count, logs)
        space, fine = self.spaces[name, limits].on(site), min(count, FINE_SLICES)
        lowest = [s and s.lowest(space, fine, log) for s, log in zip(starts, logs, strict=True)]
        found = [each[1] if each else None for each in lowest]
        for log, circle in zip(logs, found, strict=True):
            if circle is not None and isinstance(space, SharedSpace):
                log.at_hand = circle, space.slices_of(circle, count)
        if unsure := [i for i, each in enumerate(lowest) if not each]:
            again = search_circles(site, limits, count, [logs[i] for i in unsure])
            for i, circle in zip(unsure, again, strict=True):
                found[i] = circle
        return found
