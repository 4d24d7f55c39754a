"""Circles and slices that the variants of a study share, so that new strengths need no slicing.

What is kept is exactly what would be worked out afresh, so no result depends on what came before.
"""

from collections.abc import Hashable, Iterable
from copy import copy
from dataclasses import replace

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices.circle_space import CircleSpace
from slopecli.engines.slices.limits import Limits
from slopecli.engines.slices.remembered import content
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.surfaces import Circles, floor_of
from slopecli.engines.slices.trials import sliced
from slopecli.model.site import Site
from slopecli.model.strength.mohr_coulomb import MohrCoulomb

KEPT = 32  # batches of trials, of about 0.3 MB each
KEPT_RESULTS = 64  # circles
_ANY_STRENGTH = MohrCoulomb(0.0, 0.0)


class SharedSpace(CircleSpace):
    """A space that keeps its latest batches, for Mohr-Coulomb sites with no piles or stages."""

    def __init__(self, site: Site, limits: Limits, most: int = KEPT) -> None:
        super().__init__(site, limits)
        self._most = most
        self._shape, self._weights = _shape(site), _weights(site)
        self._kept: dict[Hashable, tuple[Circles, Floats, Flags, Hashable, list[Slices]]] = {}
        self._results: dict[Hashable, tuple[Hashable, Slices]] = {}

    def on(self, site: Site) -> CircleSpace:
        """The space of another site. It shares this one's work if that has the same shape."""
        if (weights := _weights(site)) == self._weights:
            weights = self._weights  # which is then quick to compare with those kept
            vars(site).setdefault("strata", self.site.strata.with_soils(site.soils))
            alike = _layer_ends(site) == _layer_ends(self.site)
        else:
            alike = all(map(np.array_equal, self._shape, _shape(site)))
        if not alike:
            return CircleSpace(site, self.limits)
        moved = copy(self)
        moved.site, moved._weights = site, weights
        return moved

    def sliced(
        self, trials: Floats, snaps: Ints, count: int
    ) -> tuple[Circles, Floats, Flags, Iterable[Slices]]:
        """As for any space. Slices are made again only if more than strengths have changed."""
        key = trials.tobytes(), snaps.tobytes(), count
        kept = self._kept.pop(key, None) or (*self.circles(trials, snaps), None, [])
        circles, snapped, exists, weights, chunks = kept
        if weights is self._weights or weights == self._weights:
            chunks = [each.with_strengths_of(self.site) for each in chunks]
        else:
            chunks = list(sliced(self.site, circles, count))
        self._kept[key] = circles, snapped, exists, self._weights, chunks
        if len(self._kept) > self._most:
            del self._kept[next(iter(self._kept))]
        return circles, snapped, exists, chunks

    def slices_of(self, circle: Circles, count: int) -> Slices:
        """Those of one critical circle, which many variants share."""
        key = content(circle), count
        weights, slices = self._results.pop(key, (None, None))
        if slices is not None and (weights is self._weights or weights == self._weights):
            slices = slices.with_strengths_of(self.site)
        else:
            (slices,) = sliced(self.site, circle, count)
        self._results[key] = self._weights, slices
        if len(self._results) > KEPT_RESULTS:
            del self._results[next(iter(self._results))]
        return slices


def _weights(site: Site) -> Hashable:
    """All of a site but its layers and its soils' strengths."""
    plain = site.with_soils(lambda soil: replace(soil, strength=_ANY_STRENGTH))
    return content(replace(plain, layers=()))


def _layer_ends(site: Site) -> list[tuple[float, ...]]:
    return [(*layer.head, *layer.tail) for layer in site.layers]


def _shape(site: Site) -> list[Floats]:
    """All of a site that its circles depend on."""
    floor, strata = floor_of(site), site.strata
    rows = [site.bottom, site.hard_base is None, *(v for p in site.piles for v in (p.x, p.tip))]
    rows += [*(x for load in site.surcharges for x in load.x), *(p.x for p in site.line_loads)]
    return [
        *(site.ground.x, site.ground.y, floor.x, floor.y, np.array(rows, dtype=float)),
        *(strata.edges, strata.tops.intercept, strata.tops.slope, strata.soil.astype(float)),
        site.envelope.segments if site.layers else np.zeros(0),
    ]
