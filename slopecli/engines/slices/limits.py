"""Where a search may put the ends of a surface, and the places on the ground that matter."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from slopecli.arrays import Flags, Floats
from slopecli.model.profile import Ground, Profile
from slopecli.model.site import Site

ON_GROUND = 2e-3  # of the section's height: a given point this close to the ground is on it
BESIDE = 1e-4  # m: how far to one side of a feature a surface is put to miss it, or to cut it
MOST_CORNERS = 24
MOST_DIVIDING_ROWS = 3


class TierEnds(NamedTuple):
    """Where the slips under one tier of a wall may end."""

    toe: tuple[float, float]  # the last exit: where its face meets the ground
    below: tuple[float, float] | None  # the first exit: the toe of the tier below, if there is one
    behind: float  # the x of the back of its facing, at the top


@dataclass(frozen=True)
class Limits:
    """Limits on a search, in local axes. Ranges are of x."""

    exit: tuple[float, float] | None = None
    entry: tuple[float, float] | None = None
    through: tuple[float, float] | None = None
    min_depth: float = 0.0
    toe_or_beyond: bool = False  # exit at or in front of the toe, as for a wall
    tiers: tuple[TierEnds, ...] = ()  # of a wall, from the bottom up: each has its own search
    tier: TierEnds | None = None  # the one that this search is for
    # Further ranges of exit and entry, for one part of a search that is shared out.
    part: tuple[tuple[float, float], tuple[float, float]] | None = None


class Ends:
    """The ranges of exit and entry as stations along the ground, and their landmarks."""

    def __init__(self, site: Site, limits: Limits) -> None:
        self._site, ground = site, site.ground
        whole = (0.0, float(ground.stations[-1]))
        self.exit = ground.span(*limits.exit) if limits.exit else whole
        self.entry = ground.span(*limits.entry) if limits.entry else whole
        self.toe, self.crest, self.toes, self.crests = _corners(ground)
        self.buried: tuple[float, float] | None = None  # a point under the ground to pass through
        if limits.through:
            station, distance = ground.nearest(*limits.through)
            x, y = ground.point(station)
            if distance > ON_GROUND * ground.size:
                self.buried = limits.through
            elif (ground.y[ground.stations > station] > y).any() and (
                not limits.exit or limits.exit[0] - distance <= x <= limits.exit[1] + distance
            ):
                self.exit = (station, station)
            else:
                inside = (
                    not limits.entry
                    or limits.entry[0] - distance <= x <= limits.entry[1] + distance
                )
                self.entry = (station, station if inside else -1.0)
        if limits.toe_or_beyond and not limits.exit and self.exit[0] != self.exit[1]:
            self.exit = (0.0, self.toe)
            if tier := limits.tier:
                first = ground.nearest(*tier.below)[0] if tier.below else 0.0
                self.exit = (first, ground.nearest(*tier.toe)[0])
        if limits.part:
            (a, b), (c, d) = (ground.span(*each) for each in limits.part)
            self.exit = (max(a, self.exit[0]), min(b, self.exit[1]))
            self.entry = (max(c, self.entry[0]), min(d, self.entry[1]))
            if self.exit[1] < self.exit[0] or self.entry[1] <= self.exit[0]:
                self.entry = (0.0, -1.0)  # no surface fits

        # Just below and just above the head of each row of piles.
        self.below_piles, self.above_piles = (
            np.interp([row.x + side for row in site.piles], ground.x, ground.stations)
            for side in (-BESIDE / 2, BESIDE / 2)
        )
        loaded = [x for load in site.surcharges for x in load.x] + [p.x for p in site.line_loads]
        self.loads = np.unique(np.interp(loaded, ground.x, ground.stations))

    @cached_property
    def heads(self) -> Floats:
        """The stations at which layers come out."""
        site = self._site
        return _on_ground(site, site.envelope.segments[:, :2]) if site.layers else np.zeros(0)

    @cached_property
    def outcrops(self) -> Floats:
        """The stations at which soil boundaries and water lines come out."""
        ends = self._site.strata.boundaries.reshape(-1, 2)
        return _on_ground(self._site, ends[: 20 * MOST_CORNERS])

    @cached_property
    def exit_marks(self) -> Floats:
        """Exits at which F has a corner or a jump."""
        beside = np.concatenate([self.heads - BESIDE, self.heads + BESIDE, self.above_piles])
        return _within([self.toes, self.outcrops, self.loads, beside], self.exit)

    @cached_property
    def entry_marks(self) -> Floats:
        """The stations of the landmarks near which a critical surface may have its upper end."""
        loads = np.append(self.loads + BESIDE, self.below_piles)
        return _within(
            [self.toes, self.crests, self.outcrops, loads, self.heads - BESIDE], self.entry
        )


@lru_cache(maxsize=8)
def _corners(ground: Ground) -> tuple[float, float, Floats, Floats]:
    """The stations of the face's toe and crest, and of the sharpest turns up and down with them."""
    toe, crest = (ground.nearest(*point)[0] for point in (ground.toe, ground.crest))
    heading = np.arctan2(np.diff(ground.y), np.diff(ground.x))
    run = np.diff(ground.stations)
    turn = np.diff(heading) * np.sqrt(np.minimum(run[:-1], run[1:]))
    order = np.argsort(-np.abs(turn), kind="stable")[:MOST_CORNERS]
    corners, turn = ground.stations[order + 1], turn[order]
    up, down = corners[turn > 1e-6], corners[turn < -1e-6]
    return toe, crest, np.unique([toe, *up]), np.unique([crest, *down])


def ends_up_a_step(ground: Profile, x: Floats, y: Floats) -> Flags:
    """Whether each entry is part of the way up a vertical face, where only air leads to it."""
    return np.asarray(y > ground.before(x) + BESIDE)


def divided_by_tiers(site: Site, limits: Limits) -> list[Limits]:
    """Limits for the slips under each tier of a wall: in front of its toe, to behind its facing.

    Those of an upper tier may come out on the bench, or between the layers of the tier below.
    """
    if not limits.tiers:
        return [limits]
    first, last = limits.entry or site.ground.x[[0, -1]].tolist()
    whole = replace(limits, tiers=(), tier=limits.tiers[0])
    upper = (tier for tier in limits.tiers[1:] if tier.behind < last)
    return [whole, *(replace(whole, tier=t, entry=(max(first, t.behind), last)) for t in upper)]


def divided_by_piles(site: Site, limits: Limits) -> list[Limits]:
    """Limits that share out a search: surfaces that span each row, and those between the rows."""
    if not site.piles:
        return [limits]
    left, right = site.ground.x[[0, -1]].tolist()
    rows = thinned(np.unique([row.x for row in site.piles]), MOST_DIVIDING_ROWS).tolist()
    parts = [((left, x), (x, right)) for x in rows]
    parts += [(gap, gap) for gap in pairwise([left, *rows, right])]
    return [replace(limits, part=part) for part in parts]


def thinned(values: Floats, most: int) -> Floats:
    """At most `most` of `values`, evenly spread, with the first and the last."""
    return values[np.unique(np.linspace(0, len(values) - 1, min(most, len(values))).astype(int))]


def _within(groups: list[Floats], span: tuple[float, float]) -> Floats:
    return np.unique(np.clip(np.concatenate([*groups, span]), *span))


def _on_ground(site: Site, points: Floats) -> Floats:
    """The stations of those points that lie on the ground."""
    stations, distances = site.ground.project(points[:, 0], points[:, 1])
    return np.unique(stations[distances < ON_GROUND * site.ground.size].round(9))
