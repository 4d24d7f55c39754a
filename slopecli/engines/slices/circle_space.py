"""All the circles that a search may try, as points (exit, entry, depth) in a box.

Exit and entry are stations along the ground. Depth runs from 0, the shallowest arc that the
ground and `min_depth` allow, to 1, the deepest that the bottom and a vertical end allow. So the
limits that critical circles tend to lie on are faces of the box, and almost no trial is wasted.
"""

from collections.abc import Iterable
from enum import IntEnum

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices.chords import Chords
from slopecli.engines.slices.limits import BESIDE, Ends, Limits, ends_up_a_step
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.surfaces import EDGE, Circles, floor_of
from slopecli.engines.slices.trials import sliced
from slopecli.model.site import Site

FLATTEST = 1e-3  # bulge
SHORTEST = 0.01  # chord, as a share of the section's height
MOST_INTERFACES = 40
MANY_TRIALS = 800


class Snap(IntEnum):
    """How a trial's depth is moved on to a feature at which F jumps or has a corner."""

    NONE = 0
    ABOVE = 1  # just above the nearest layer tail, soil boundary, or layer under the exit
    BELOW = 2
    CLIP = 3  # just above the deepest tail: the deepest circle that still cuts a layer


class CircleSpace:
    """Turns trial points into the circles that one section and its search limits allow."""

    def __init__(self, site: Site, limits: Limits) -> None:
        self.site, self.limits, self.ends = site, limits, Ends(site, limits)
        ground = site.ground
        hollow = np.flatnonzero(np.diff(np.arctan2(np.diff(ground.y), np.diff(ground.x))) > 0) + 1
        self._hollows = ground.x[hollow], ground.y[hollow]
        self._bottom = np.array([[ground.x[0] - 1, site.bottom, ground.x[-1] + 1, site.bottom]])
        self._lowered = ground.segments - np.array([0, 1, 0, 1]) * limits.min_depth
        self._floor = floor_of(site)
        self._tails = site.envelope.segments[:, 2:].T if site.layers else np.zeros((2, 0))
        layers = site.envelope.segments if site.layers else np.zeros((0, 4))
        self._layers = layers[np.argsort(layers[:, 1], kind="stable")]
        tips = np.array([(row.x, row.tip) for row in site.piles]).reshape(-1, 2)
        self._tails = np.hstack([self._tails, tips.T])  # a pile's tip is passed as a tail is
        lines = site.strata.interfaces
        longest = np.argsort(lines[:, 0] - lines[:, 2], kind="stable")[:MOST_INTERFACES]
        self._interfaces = lines[longest]
        self.has_features = bool(site.layers or site.piles or len(lines))

    def sliced(
        self, trials: Floats, snaps: Ints, count: int
    ) -> tuple[Circles, Floats, Flags, Iterable[Slices]]:
        """The results of `circles`, and the circles' slices in chunks."""
        circles, snapped, exists = self.circles(trials, snaps)
        return circles, snapped, exists, sliced(self.site, circles, count)

    def circles(self, trials: Floats, snaps: Ints | None = None) -> tuple[Circles, Floats, Flags]:
        """The circles for rows of (exit, entry, depth), those rows as snapped, and which exist."""
        exits, entries, depths = trials.T
        if len(trials) < MANY_TRIALS:
            chords, shallowest, deepest, exists = self._spanned(exits, entries)
        else:  # a grid has many depths in a row for each pair of ends
            first = np.append(True, (exits[1:] != exits[:-1]) | (entries[1:] != entries[:-1]))
            chords, least, most, possible = self._spanned(exits[first], entries[first])
            pair = np.cumsum(first) - 1
            chords, shallowest, deepest = chords[pair], least[pair], most[pair]
            exists = possible[pair]
        span = np.maximum(deepest - shallowest, 1e-12)
        bulge = shallowest + span * depths
        if self.ends.buried:
            (bulge,) = chords.through(*np.array(self.ends.buried)[:, None])
        elif snaps is not None and self.has_features and (rows := np.flatnonzero(snaps)).size:
            bulge[rows] = self._snapped(
                chords[rows], bulge[rows], shallowest[rows], deepest[rows], snaps[rows]
            )
        exists &= (bulge >= shallowest) & (bulge <= deepest + 1e-9)
        snapped = trials.copy()
        snapped[:, 2] = np.minimum(np.maximum((bulge - shallowest) / span, 0.0), 1.0)
        circles = chords.circles(np.where(exists, bulge, 1.0))
        return circles if exists.all() else circles[np.flatnonzero(exists)], snapped, exists

    def _spanned(self, exits: Floats, entries: Floats) -> tuple[Chords, Floats, Floats, Flags]:
        """The chords between stations, their least and greatest bulge, and which are allowed."""
        ground = self.site.ground
        (x0, y0), (x1, y1) = ground.point(exits), ground.point(entries)
        chords = Chords(x0, y0, x1, y1)
        allowed = (
            (x1 - x0 > SHORTEST * ground.size / 100)
            & (2 * chords.half > SHORTEST * ground.size)
            & (y1 >= y0 - EDGE)
            & ~ends_up_a_step(ground, x1, y1)
            & (y0 >= self._floor.before(x0) - EDGE)
        )
        if self.site.hard_base:
            allowed &= y1 >= self._floor.at(x1) - EDGE
        return chords, *self._range(chords), allowed

    def _range(self, chords: Chords) -> tuple[Floats, Floats]:
        """The least and the greatest bulge allowed."""
        site = self.site
        shallowest = np.fmax.reduce(chords.through(*self._hollows), initial=FLATTEST)
        if depth := self.limits.min_depth:
            ground = site.ground
            x = np.minimum(np.maximum(ground.x[:, None], chords.left + EDGE), chords.right - EDGE)
            y = np.where(x == ground.x[:, None], ground.y[:, None], ground.at(x)) - depth
            reaching = np.concatenate([chords.through(x, y), chords.touching(self._lowered)])
            least = np.fmin.reduce(reaching, initial=np.inf)
            shallowest = np.maximum(shallowest, np.minimum(least, 2.0))
        if site.hard_base:
            return shallowest, chords.upright
        return shallowest, np.fmin(chords.upright, chords.touching(self._bottom)[0])

    def _snapped(
        self, chords: Chords, bulge: Floats, shallowest: Floats, deepest: Floats, snaps: Ints
    ) -> Floats:
        features = tails = chords.through(*self._tails)
        if len(self._interfaces):
            features = np.concatenate([tails, chords.touching(self._interfaces)])
        if len(self._layers):  # a circle that dips through a layer soon gets its force
            heads = self._layers[:, 1]
            under = np.searchsorted(heads, chords.y - chords.half * chords.sin) - 1
            grazing = chords.touching(self._layers[under.clip(0), None])
            features = np.concatenate([features, grazing])
        features = np.where((features > shallowest) & (features < deepest), features, np.inf)
        nearest = features[np.abs(features - bulge).argmin(axis=0), np.arange(len(bulge))]
        if (clip := snaps == Snap.CLIP.value).any():
            last = np.fmax.reduce(tails[:, clip], initial=0.0)
            nearest[clip] = np.where(last > shallowest[clip], last, np.inf)
        moved = nearest + np.where(snaps == Snap.BELOW.value, BESIDE, -BESIDE) / chords.half
        return np.where(
            nearest < deepest, np.minimum(np.maximum(moved, shallowest), deepest), bulge
        )
