"""The forces on slices under one pair of seismic coefficients."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices.free_water import shaken_water
from slopecli.engines.slices.point_forces import PointForces
from slopecli.engines.slices.slicing import Slices


@dataclass(frozen=True, eq=False)
class AppliedForces:
    """A set of concentrated forces, and how they take part."""

    forces: PointForces
    passive: bool = False  # mobilised like soil strength, and so divided by F
    tangent: bool = False


@dataclass(frozen=True, eq=False)
class Resultants:
    """Forces on each slice, and their moment about the middle of its base, anticlockwise."""

    down: Floats
    outward: Floats
    moment: Floats


@dataclass(frozen=True, eq=False)
class Loading:
    """Slices under shaking: kh W acts out of the slope and kv W down, in kN per metre of width."""

    slices: Slices
    kh: Floats  # one for each surface
    kv: Floats
    short_term: bool
    slack: Flags | None = None  # for each cut: the mass pushes the layer, which gives nothing

    @cached_property
    def shakes_vertically(self) -> bool:
        """Whether any surface of the batch has a kv."""
        return bool(self.kv.any())

    @cached_property
    def vertical(self) -> Floats:
        """The distributed load on each slice: W (1 + kv) - Ws, with surcharge and water."""
        if not self.shakes_vertically:
            return self.slices.vertical
        return self.slices.vertical + self.kv[:, None] * self.slices.shaken

    @cached_property
    def undrained_load(self) -> Floats | float:
        """The vertical inertia that pore water carries, and that so adds no strength."""
        if self.slices.wet is None or not self.shakes_vertically:
            return 0.0
        return self.kv[:, None] * self.slices.shaken * self.slices.wet

    @cached_property
    def shaken_water(self) -> PointForces | None:
        """Westergaard's forces, where the site asks for them."""
        return shaken_water(self.slices, self.kh)

    @cached_property
    def pore_force(self) -> Floats | float:
        """u b on each base. The pore pressure follows that of the free water above it."""
        if (pull := self.shaken_water) is None:
            return self.slices.uplift
        return self.slices.uplift + self.per_slice(
            self.slices.cell(pull.surface, pull.x), pull.down
        )

    @cached_property
    def uplift(self) -> Floats | float:
        """The vertical part of the water's force on each base."""
        return self.pore_force + self.undrained_load

    @cached_property
    def point_loads(self) -> dict[str, PointForces]:
        """Every concentrated force but the layers' and the piles', by its name."""
        pull = self.shaken_water
        return self.slices.point_loads | ({"Westergaard's force": pull} if pull else {})

    @cached_property
    def tension(self) -> Floats:
        """The force in each cut layer."""
        cuts = self.slices.cuts
        if cuts is None:
            return np.zeros(0)
        kv = self.kv[cuts.surface] if self.shakes_vertically else 0.0
        force = cuts.capacities.force(kv, self.short_term)
        return force if self.slack is None else np.where(self.slack, 0.0, force)

    @cached_property
    def applied(self) -> list[AppliedForces]:
        """Every concentrated force: the point loads, then the layers and piles by how they act."""
        loads = map(AppliedForces, self.point_loads.values())
        return [*loads, *self._layer_forces(), *self._pile_forces()]

    def _pile_forces(self) -> Iterator[AppliedForces]:
        if (cuts := self.slices.pile_cuts) is None:
            return
        for active in (False, True):
            if (these := cuts.active == active).any():
                force = (cuts.force / cuts.spacing)[these]
                where = cuts.surface[these], cuts.x[these], cuts.y[these]
                yield AppliedForces(PointForces(*where, np.zeros(len(force)), -force), not active)

    def _layer_forces(self) -> Iterator[AppliedForces]:
        slices, cuts = self.slices, self.slices.cuts
        if cuts is None:
            return
        envelope = slices.site.envelope
        for active, tangent in envelope.kinds:
            these: Flags | slice = slice(None)
            if len(envelope.kinds) > 1:
                these = ((envelope.active == active) & (envelope.tangent == tangent))[cuts.layer]
            surface, x, force = cuts.surface[these], cuts.x[these], self.tension[these]
            if tangent:
                cell = slices.cell(surface, x)
                cos, sin = slices.cos.take(cell), slices.sin.take(cell)
            else:
                cos, sin = envelope.cos[cuts.layer[these]], envelope.sin[cuts.layer[these]]
            forces = PointForces(surface, x, cuts.y[these], -force * sin, -force * cos)
            yield AppliedForces(forces, not active, tangent)

    def per_surface(self, forces: PointForces, values: Floats) -> Floats:
        """The sum on each surface of `values`, which has one for each of `forces`."""
        return np.bincount(forces.surface, values, len(self.slices)).astype(float, copy=False)

    def per_slice(self, cell: Ints, values: Floats) -> Floats:
        """The sum of `values` on each slice, where `cell` is from `Slices.cell`."""
        total = np.bincount(cell, values, self.slices.x.size).astype(float, copy=False)
        return total.reshape(self.slices.x.shape)

    @cached_property
    def resultants(self) -> tuple[Resultants, Resultants | None]:
        """All loads gathered on their slices: the known ones, and those to be divided by F."""
        slices, kh = self.slices, self.kh[:, None]
        known = [self.vertical, kh * slices.shaken, kh * slices.shaken_moment]
        if slices.thrust is not None:
            known[1] += slices.thrust
            known[2] += slices.thrust * (slices.top - slices.y)
        passive = None
        for each in self.applied:
            forces = each.forces
            cell = slices.cell(forces.surface, forces.x)
            arm_x, arm_y = forces.x - slices.x.take(cell), forces.y - slices.y.take(cell)
            parts = (forces.down, forces.outward, arm_y * forces.outward - arm_x * forces.down)
            sums = [self.per_slice(cell, part) for part in parts]
            if each.passive:
                passive = [a + b for a, b in zip(passive, sums, strict=True)] if passive else sums
            else:
                known = [a + b for a, b in zip(known, sums, strict=True)]
        return Resultants(*known), Resultants(*passive) if passive else None
