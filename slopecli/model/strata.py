"""The section cut into vertical strips, in which every boundary is one straight line.

Each strip is a stack of bands, from the ground down, with one soil and one unit weight in each.
That makes the stress, soil and pore pressure at any number of points a few array operations.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slopecli.arrays import Flags, Floats, Ints, raise_to_zero
from slopecli.model.pore_pressure import PorePressure, WaterLine
from slopecli.model.soil import Soil
from slopecli.model.strength.base import Bases
from slopecli.model.strength.mohr_coulomb import MohrCoulomb, MohrCoulombTable

FAR_BELOW = -1e12  # the elevation of a band or a water line that does not exist
FEW_STRIPS = 16  # up to this many, comparing with each edge is quicker than a binary search
MANY_POINTS = 4000
THIN = 1e-7  # m: boundaries closer than this coincide


@dataclass(frozen=True, eq=False)
class Lines:
    """Straight lines y = intercept + slope x, with the strip as the last index."""

    intercept: Floats
    slope: Floats

    def at(self, x: Floats, index: Ints) -> Floats:
        """The y at each x of the line at each flat `index`."""
        y = self.slope.take(index)
        y *= x
        y += self.intercept.take(index)
        return y

    def __getitem__(self, row: int) -> "Lines":
        return Lines(self.intercept[row], self.slope[row])


@dataclass(frozen=True, eq=False)
class Columns:
    """What stands above, and what is found at, each of an array of points."""

    ground: Floats
    overburden: Floats  # total vertical stress from the soil alone
    moment: Floats  # the overburden times the height of its centroid above the point
    soil: Ints | int  # index into Strata.soils
    pond: Floats | float  # the pressure of free water on the ground
    pore: Floats | float

    @property
    def effective_stress(self) -> Floats:
        """σ'v from the soil's own weight. It is negative where water would lift the soil."""
        return self.overburden + self.pond - self.pore


class _Points(NamedTuple):
    """See `pore_pressure.Points`."""

    x: Floats
    y: Floats
    hydrostatic: Floats | float
    overburden: Floats
    pond: Floats | float


@dataclass(frozen=True, eq=False)
class Strata:
    """The strips and bands of a section. `stratify` builds them."""

    edges: Floats
    soils: tuple[Soil, ...]
    tops: Lines  # (bands, strips); band 0 starts at the ground
    soil: Ints  # (bands, strips)
    weight_step: Floats  # (bands, strips): the rise in unit weight on going down into the band
    heads: Lines | None  # (bands, strips): the piezometric level that the band feels
    free_water: Lines | None  # (strips): the depth of water over the ground
    water_weight: float

    def with_soils(self, soils: tuple[Soil, ...]) -> "Strata":
        """The same strips and bands, for soils that differ from these only in strength."""
        changed = replace(self, soils=soils)
        vars(changed).update(boundaries=self.boundaries, interfaces=self.interfaces)
        return changed

    def strip(self, x: Floats) -> Ints:
        """The index of the strip that holds each x. A point on an edge is in the right-hand one."""
        inner = self.edges[1:-1]
        if len(inner) > FEW_STRIPS or np.size(x) < MANY_POINTS:
            return np.searchsorted(inner, x, side="right")
        before = np.full(x.shape, len(inner), dtype=np.uint8)
        for edge in inner.tolist():
            before -= (x < edge).view(np.uint8)
        return before.astype(np.intp)

    def columns(self, x: Floats, y: Floats, strip: Ints | None = None) -> Columns:
        """Look up points at or below the ground. A point on a boundary is in the upper soil."""
        strip = self.strip(x) if strip is None else strip
        ground = self.tops[0].at(x, strip)
        depth = raise_to_zero(ground - y)
        overburden = depth * self.weight_step[0].take(strip)
        moment = overburden * depth
        cell = strip
        for band in range(1, len(self.soil)):
            depth = raise_to_zero(self.tops[band].at(x, strip) - y)
            if band % 4 == 0 and not depth.any():  # nor does any point reach the bands below
                break
            cell = cell + (depth > THIN) * self.soil.shape[1]
            extra = depth * self.weight_step[band].take(strip)
            overburden += extra
            extra *= depth
            moment += extra
        moment *= 0.5

        soil = self.soil.take(cell) if len(self.soils) > 1 else 0
        pond = self.water_weight * self.free_water.at(x, strip) if self.free_water else 0.0
        pore: Floats | float = 0.0
        if self.heads:
            pore = self.water_weight * raise_to_zero(self.heads.at(x, cell) - y)
        if self._pore_rules:
            points = _Points(x, y, pore, overburden, pond)
            for rule, applies in self._pore_rules:
                wanted = applies.take(soil)
                pore = np.where(wanted, rule.where(points, wanted), pore)
        return Columns(ground, overburden, moment, soil, pond, pore)

    @cached_property
    def _pore_rules(self) -> list[tuple[PorePressure, Flags]]:
        """Each rule other than a water line, whose pressure `heads` gives, and its soils."""
        rules = [soil.pore_pressure for soil in self.soils]
        return [
            (rule, np.array([each == rule for each in rules]))
            for rule in dict.fromkeys(rules)
            if not isinstance(rule, WaterLine)
        ]

    @cached_property
    def all_mohr_coulomb(self) -> bool:
        """Whether every soil's strength is known from the elevation alone, through `strength`."""
        return all(isinstance(soil.strength, MohrCoulomb) for soil in self.soils)

    @cached_property
    def depends_on_stress(self) -> bool:
        """Whether the tangent to any soil's envelope changes with the normal stress."""
        return any(soil.strength.depends_on_stress for soil in self.soils)

    def strength(self, soil: Ints | int, y: Floats) -> tuple[Floats, Floats]:
        """c and tan φ at elevations `y`, if all soils are Mohr-Coulomb. Each may be one number."""
        return self._mohr_coulomb.at(soil, y)

    @cached_property
    def _mohr_coulomb(self) -> MohrCoulombTable:
        return MohrCoulombTable([soil.mohr_coulomb() for soil in self.soils])

    def tangent(self, soil: Ints | int, bases: Bases) -> tuple[Floats, Floats]:
        """c and tan φ on each of `bases`, in soils of any strength model."""
        cohesion, tan_friction = np.zeros((2, *bases.y.shape))
        for index, each in enumerate(self.soils):
            if (here := np.broadcast_to(soil == index, bases.y.shape)).any():
                these = Bases(*(values[here] for values in bases))
                cohesion[here], tan_friction[here] = each.strength.line(these)
        return cohesion, tan_friction

    @cached_property
    def boundaries(self) -> Floats:
        """Rows of (x0, y0, x1, y1) for every buried soil boundary and water line."""
        return self._segments(self.tops.intercept[1:] > FAR_BELOW)

    @cached_property
    def interfaces(self) -> Floats:
        """The boundaries that have a different soil on each side."""
        return self._segments(
            (self.tops.intercept[1:] > FAR_BELOW) & (np.diff(self.soil, 1, 0) != 0)
        )

    def _segments(self, wanted: Flags) -> Floats:
        """The wanted tops of buried bands, with the pieces of each straight line joined."""
        intercept, slope = self.tops.intercept[1:], self.tops.slope[1:]
        # First along each band, which leaves few pieces to sort.
        goes_on = wanted[:, 1:] & wanted[:, :-1]
        goes_on &= (intercept[:, 1:] == intercept[:, :-1]) & (slope[:, 1:] == slope[:, :-1])
        band, first = np.nonzero(wanted & ~np.pad(goes_on, ((0, 0), (1, 0))))
        last = np.nonzero(wanted & ~np.pad(goes_on, ((0, 0), (0, 1))))[1]
        intercept, slope = intercept[band, first], slope[band, first]
        order = np.lexsort((first, slope, intercept))
        intercept, slope, first, last = intercept[order], slope[order], first[order], last[order]
        starts = np.ones(len(first), dtype=bool)
        starts[1:] = (
            (first[1:] != last[:-1] + 1) | (np.diff(slope) != 0) | (np.diff(intercept) != 0)
        )
        x0, x1 = self.edges[first[starts]], self.edges[last[np.roll(starts, -1)] + 1]
        intercept, slope = intercept[starts], slope[starts]
        return np.column_stack([x0, intercept + slope * x0, x1, intercept + slope * x1])
