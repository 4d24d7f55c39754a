"""Cutting surfaces into slices. Nothing here depends on the shaking or on the method."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices.barriers import SOLID, in_rock
from slopecli.engines.slices.pile_cuts import PileCuts, cut_piles
from slopecli.engines.slices.point_forces import (
    PointForces,
    crack_water_depth,
    ground_steps,
    water_thrust,
)
from slopecli.engines.slices.surfaces import EDGE, Surfaces, row_shifts, with_edges
from slopecli.model.envelope import Capacities
from slopecli.model.profile import TINY
from slopecli.model.rock import impenetrable_soils
from slopecli.model.site import Site
from slopecli.model.strata import THIN, Columns
from slopecli.model.strength.base import Bases


@dataclass(frozen=True, eq=False)
class Cuts:
    """Every place where a surface of a batch cuts an anchored layer, as flat arrays."""

    surface: Ints
    layer: Ints
    x: Floats
    y: Floats
    capacities: Capacities


def _middles_and_steps(values: Floats) -> tuple[Floats, Floats]:
    """The mean and the difference of each two neighbours in a row."""
    first, step = values[:, :-1].copy(), values[:, 1:].copy()  # quicker to work on than views
    step -= first
    first += 0.5 * step
    return first, step


class Slices:
    """The slices of a batch of surfaces. Each base is a straight chord in one soil.

    Rows are padded to one length with slices that have no width. Below the site's still water
    level, weights are buoyant and pressures are those in excess of that water's (Bishop 1955).
    """

    def __init__(
        self, site: Site, surfaces: Surfaces, count: int, like: "Slices | None" = None
    ) -> None:
        """`like` are slices of the same ground in another state, whose edges and soils to keep."""
        self.site, self.surfaces = site, surfaces
        strata = site.strata
        self.edges: Floats = (
            with_edges(surfaces, surfaces.edges(count), *site.breaks)
            if like is None
            else like.edges
        )
        self.site_before = site.before
        self.consolidations: dict[str, Any] = {}  # stage 1 by each method (see `stages`)
        self.undrained: Floats | None = None  # su in place of the soil's strength, where not NaN
        self.base = surfaces.elevation(self.edges)
        self.x, width = _middles_and_steps(self.edges)
        self.y, rise = _middles_and_steps(self.base)
        self.real: Flags = width > THIN
        empty = np.flatnonzero(~self.real)
        width.put(empty, 1.0)
        rise.put(empty, 0.0)
        self.tan: Floats = np.divide(rise, width, out=rise)
        width.put(empty, 0.0)
        self.width: Floats = width

        strip = self._strip = strata.strip(self.x)
        column = strata.columns(self.x, self.y, strip)
        self.top = column.ground
        self.soil: Ints | int = column.soil if like is None else like.soil
        self.bases: Bases | None = None  # where the tangents are taken, unless all is Mohr-Coulomb
        self.interface: Floats | float = 1.0  # the share of its soil's strength that a base has
        if not strata.all_mohr_coulomb:
            stress = column.effective_stress
            loaded = stress + sum(each.at(self.x, strip) for each in site.pressures.values())
            self.bases = Bases(self.x, self.y, self.tan, stress, loaded)
        self.cohesion, self.tan_friction = self._strength(self.soil)
        if like is None and surfaces.radius is None and len(strata.soils) > 1:
            self._take_weaker_side(column, strip)

        self.weight: Floats = column.overburden * self.width
        self.surcharge: Floats | float = 0.0
        # What shakes, and that times the height of its centroid above the base.
        self.shaken, self.shaken_moment = self.weight, column.moment * self.width
        self.optional_surcharges: dict[bool, Floats] = {}  # by whether they shake
        for (optional, shakes), pressure in site.pressures.items():
            force = pressure.at(self.x, strip) * self.width
            if optional:
                others = self.optional_surcharges.get(shakes, 0.0)
                self.optional_surcharges[shakes] = others + force * optional
            self.surcharge = self.surcharge + force
            if shakes:
                self.shaken = self.shaken + force
                self.shaken_moment += force * (self.top - self.y)
        for load in site.surcharges:
            if load.lift and load.inertia:
                sure = load.lift * (1 - load.optional)  # a mass that is left off has no height
                self.shaken_moment += load.at(self.x) * self.width * sure
        self.vertical: Floats = self.weight + self.surcharge if site.surcharges else self.weight
        self._add_water(column, strip)

    def _take_weaker_side(self, column: Columns, strip: Ints) -> None:
        """A base that lies along a boundary slips in the weaker of the two soils."""
        site = self.site
        below = site.strata.columns(self.x, self.y - 10 * THIN, strip).soil
        cohesion, tan_friction = self._strength(below)
        stress = column.effective_stress if self.bases is None else self.bases.normal_stress
        weaker = cohesion + stress * tan_friction < self.cohesion + stress * self.tan_friction
        if ground := site.consolidated:
            bases = self.bases or Bases(self.x, self.y, self.tan, stress, stress)
            sides = (ground.contact(site.strata, soil, bases) for soil in (below, self.soil))
            under, over = (c + normal * tan for normal, c, tan in sides)
            weaker = under < over
        if (hard := impenetrable_soils(site.strata)) is not None:
            weaker = (weaker | hard.take(self.soil)) & ~hard.take(below)
        floor = (
            np.maximum(site.hard_base.at(self.x), site.bottom) if site.hard_base else site.bottom
        )
        self.soil = np.where(weaker & (self.y > floor + EDGE), below, self.soil)
        self.cohesion, self.tan_friction = self._strength(self.soil)

    def _strength(self, soil: Ints | int) -> tuple[Floats, Floats]:
        strata = self.site.strata
        if self.bases is None:
            return strata.strength(soil, self.y)
        cohesion, tan_friction = strata.tangent(soil, self.bases)
        if rock := in_rock(self.site, soil, self.top - self.y):
            cohesion[rock[0]], tan_friction[rock[0]], cohesion[rock[1]] = 0.0, 0.0, SOLID
        return cohesion, tan_friction

    @property
    def depends_on_stress(self) -> bool:
        """Whether `cohesion` and `tan_friction` are tangents, on which a method must iterate."""
        return self.site.strata.depends_on_stress

    def at_stress(self, normal_stress: Floats) -> "Slices":
        """A copy whose c and tan φ are the tangents at these effective normal stresses."""
        assert self.bases is not None
        _ = self.cuts, self.pile_cuts, self.point_loads  # found once, and shared by all the copies
        moved = copy(self)
        moved.bases = self.bases._replace(normal_stress=normal_stress)
        moved._take_strength()
        return moved

    def _take_strength(self) -> None:
        cohesion, tan_friction = self._strength(self.soil)
        if self.undrained is not None:
            drains = np.isnan(self.undrained)
            cohesion, tan_friction = (
                np.where(drains, cohesion, self.undrained),
                tan_friction * drains,
            )
        self.cohesion, self.tan_friction = cohesion * self.interface, tan_friction * self.interface

    def soil_strength_at(self, normal_stress: Floats) -> tuple[Floats, Floats]:
        """c and tan φ of each base's own soil under these effective stresses, on no interface."""
        if self.bases is None:
            cohesion, tan_friction, _ = np.broadcast_arrays(*self._strength(self.soil), self.x)
            return cohesion, tan_friction
        return self.site.strata.tangent(self.soil, self.bases._replace(normal_stress=normal_stress))

    def with_strengths_of(self, site: Site) -> "Slices":
        """A copy of circles' slices on a site that differs only in c, φ and its products."""
        assert self.bases is None and self.surfaces.radius is not None
        moved = copy(self)
        moved.site = site
        moved.cohesion, moved.tan_friction = moved._strength(self.soil)
        for name in ("cuts", "pile_cuts"):
            vars(moved).pop(name, None)
        return moved

    def with_products_of(self, site: Site) -> "Slices":
        """A copy on a site that differs only in what its layers are made of."""
        _ = self.cuts
        moved = copy(self)
        moved.site, moved.consolidations = site, {}
        del moved.cuts
        return moved

    def with_undrained(self, strength: Floats) -> "Slices":
        """A copy in which each base has φ = 0 and c = `strength`, unless that is NaN."""
        _ = self.cuts, self.pile_cuts, self.point_loads
        changed = copy(self)
        changed.undrained = strength
        changed._take_strength()
        return changed

    def before(self) -> "Slices":
        """The same slices as they were before a drawdown or an earthquake."""
        assert self.site_before is not None
        earlier = Slices(self.site_before, self.surfaces, 0, like=self)
        earlier.weaken(self.interface)
        return earlier

    def weaken(self, share: Floats | float) -> None:
        """Leave each base only `share` of its strength, as where it slides on a layer."""
        self.interface, self.consolidations = self.interface * share, {}
        self.cohesion, self.tan_friction = self.cohesion * share, self.tan_friction * share

    def _add_water(self, column: Columns, strip: Ints) -> None:
        self.pore = self.excess_pore = column.pore
        self.buoyancy: Floats | float = 0.0
        self.water_load: Floats | float = 0.0
        self.thrust: Floats | None = None  # of free water on the ground, out of the slope
        self.wet: Flags | None = None
        self.lifted: Flags | None = None  # where water would lift the soil off the base
        strata, level = self.site.strata, self.site.still_level
        if strata.free_water:
            pond = column.pond
            if level is not None:
                at_top = strata.water_weight * np.maximum(level - self.top, 0.0)
                at_base = strata.water_weight * np.maximum(level - self.y, 0.0)
                self.buoyancy = (at_base - at_top) * self.width
                self.excess_pore, pond = self.pore - at_base, pond - at_top
            self.water_load = pond * self.width
            self.thrust = -self.water_load * strata.tops.slope[0].take(strip)
            self.vertical = self.vertical + self.water_load - self.buoyancy
        self.uplift: Floats | float = 0.0
        if isinstance(self.pore, np.ndarray):
            self.wet = self.pore > TINY
            self.lifted = self.excess_pore * self.width > self.vertical + EDGE
            self.uplift = self.uplift_under(self.vertical)

    def uplift_under(self, vertical: Floats) -> Floats | float:
        """The water's vertical force on each base, which is never more than the load on it."""
        return 0.0 if self.wet is None else np.minimum(self.excess_pore * self.width, vertical)

    @property
    def has_optional_loads(self) -> bool:
        """Whether the site has loads that are left off, or lessened, wherever they help."""
        return any(load.optional for load in self.site.surcharges + self.site.line_loads)

    def without(self, surcharges: dict[bool, Flags], lines: Flags) -> "Slices":
        """A copy with no optional share of the marked line loads, or of the marked surcharge."""
        point_loads, lighter = dict(self.point_loads), copy(self)
        for shakes, off in surcharges.items():
            force = self.optional_surcharges[shakes] * off
            lighter.surcharge = np.maximum(lighter.surcharge - force, 0.0)
            lighter.vertical = lighter.vertical - force
            if shakes:
                lighter.shaken = lighter.shaken - force
                lighter.shaken_moment = lighter.shaken_moment - force * (self.top - self.y)
        lighter.uplift = self.uplift_under(lighter.vertical)
        if self.lifted is not None:
            lighter.lifted = self.excess_pore * self.width > lighter.vertical + EDGE
        if lines.any():
            loads, kept = point_loads["line load"], 1 - lines * self.optional_lines
            point_loads["line load"] = replace(
                loads, down=loads.down * kept, outward=loads.outward * kept
            )
        lighter.point_loads = point_loads
        return lighter

    def __len__(self) -> int:
        return len(self.edges)

    @cached_property
    def secant(self) -> Floats:
        """1 / cos α of each base."""
        return np.sqrt(1 + self.tan * self.tan)

    @cached_property
    def cos(self) -> Floats:
        """cos α of each base."""
        return 1 / self.secant

    @cached_property
    def sin(self) -> Floats:
        """sin α of each base, which is positive where it rises into the slope."""
        return self.tan * self.cos

    @cached_property
    def depth(self) -> Floats:
        """The greatest vertical depth of each surface below the ground."""
        half_rise = self.site.strata.tops.slope[0].take(self._strip) - self.tan
        deepest = self.top - self.y + np.abs(half_rise) * self.width / 2
        return (deepest * self.real).max(axis=1)

    def cell(self, surface: Ints, x: Floats) -> Ints:
        """The index, in a flattened array of slices, of the slice that holds each point."""
        shift, starts, least, most = self._in_one_row
        inside = np.minimum(np.maximum(x, least[surface]), most[surface])
        return np.searchsorted(starts, inside + shift[surface], side="right") - 1

    @cached_property
    def _in_one_row(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Each surface's shift, every slice's start so shifted, and each surface's range of x."""
        edges, shift = self.edges, row_shifts(self.edges)
        return shift[:, 0], (edges[:, :-1] + shift).ravel(), edges[:, 0] + EDGE, edges[:, -1] - EDGE

    @cached_property
    def cuts(self) -> Cuts | None:
        """Where the surfaces cut layers, and what holds each there. None with no layers."""
        if not self.site.layers:
            return None
        surface, layer, x, y, enters = self._crossed
        return Cuts(surface, layer, x, y, self.site.envelope.capacities(layer, x, enters))

    @cached_property
    def _crossed(self) -> tuple[Ints, Ints, Floats, Floats, Floats]:
        """For each cut: the surface, the layer, x, y, and the x at which the layer came in."""
        envelope, surfaces = self.site.envelope, self.surfaces
        surface, layer, x, enters = surfaces.leavings(envelope.segments)
        left, head = surfaces.left.take(surface), envelope.segments[:, 0].take(layer)
        enters = np.where(np.isnan(enters) & (head < left - EDGE), left, enters)
        return surface, layer, x, envelope.elevation(layer, x), enters

    @cached_property
    def layers_cut(self) -> Ints:
        """How many layers each surface cuts."""
        surface = self.cuts.surface if self.cuts else np.zeros(0, dtype=np.intp)
        return np.bincount(surface, minlength=len(self))

    @cached_property
    def pile_cuts(self) -> PileCuts | None:
        """Where the surfaces cut rows of piles, and the force there. None with no piles."""
        return cut_piles(self.site, self.surfaces) if self.site.piles else None

    @property
    def piles_cut(self) -> Ints:
        """How many rows of piles each surface cuts."""
        surface = self.pile_cuts.surface if self.pile_cuts else np.zeros(0, dtype=np.intp)
        return np.bincount(surface, minlength=len(self))

    @property
    def reinforced(self) -> Flags:
        """Whether each surface cuts a layer or a pile, and so takes the full acceleration."""
        return (self.layers_cut + self.piles_cut if self.site.piles else self.layers_cut) > 0

    @cached_property
    def _carried(self) -> tuple[Ints, ...]:
        """The surface and the line load, for each line load that stands on a mass."""
        x, until = np.array([(load.x, load.until) for load in self.site.line_loads]).T
        left, right = self.edges[:, :1], self.edges[:, -1:]
        return np.nonzero((x >= left - EDGE) & (x <= right) & (right <= until + EDGE))

    @property
    def optional_lines(self) -> Floats:
        """The share of each line load in `point_loads` that is left off where it helps."""
        return np.array([load.optional for load in self.site.line_loads])[self._carried[1]]

    @cached_property
    def crack_water_depth(self) -> Floats:
        """The depth of water in the tension crack at the upper end of each surface."""
        return crack_water_depth(self.site, self.edges[:, -1], self.base[:, -1])

    @cached_property
    def point_loads(self) -> dict[str, PointForces]:
        """Line loads, water in the crack, and free water against vertical steps."""
        site, found = self.site, {}
        if site.line_loads:
            x, y, down, outward = np.array(
                [(p.x, p.y, p.down, p.outward) for p in site.line_loads]
            ).T
            surface, i = self._carried
            found["line load"] = PointForces(surface, x[i], y[i], down[i], outward[i])
        line = site.water.phreatic if site.strata.free_water else None
        if line or (site.crack and (site.crack.water_depth or site.crack.flooded)):
            x, low = self.edges[:, -1], self.base[:, -1]
            high = np.maximum(site.ground.before(x), low)
            level = low + self.crack_water_depth
            if line:
                level = np.where(line.before(x) > high, line.before(x), level)
            found["crack water"] = water_thrust(
                site, np.arange(len(self)), x, low, high, level, 1.0
            )
        if line and (steps := ground_steps(site, self.surfaces, self.edges, line)):
            found["water on step"] = water_thrust(site, *steps)
        return found
