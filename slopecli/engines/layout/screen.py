"""Ruling out designs without a search, by the surfaces that earlier searches found.

At a fixed factor of safety F, the equilibrium of a slip surface is linear in the layers' forces
(see `slices.levers`). With D the shortfall of the unreinforced surface, T a layer's force and g its
gain per unit force, the surface reaches F if

    Σ g T ≥ D

Both sides are divided by the driving force or moment, and so have no units. One table of g T, for
every layer that could be built and every remembered surface, tests a design by adding one entry for
each zone. A design that fails here would fail the search. One that passes must still be searched.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.layout.choices import Choices
from slopecli.engines.layout.levels import all_levels
from slopecli.engines.slices.levers import Unreinforced, gains, shortfall
from slopecli.engines.slices.loading import Loading
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.surfaces import EDGE, Polylines, Surfaces
from slopecli.model.seismic import SeismicCoefficients
from slopecli.model.site import Site

AMPLE = 100.0  # a contribution that satisfies any row, in shares of what drives the surface


@dataclass(frozen=True, eq=False)
class WedgeRules:
    """What decides whether the search for direct sliding would try each of some wedges."""

    corner: Floats  # the x at which it leaves its plane
    reach: Floats  # the x that the layer on its plane must reach
    on_layer: Flags  # it exists only with a layer under it
    min_base: float
    through_layers: bool


@dataclass(frozen=True, eq=False)
class Constraint:
    """Surfaces on which any design must reach a factor of safety."""

    surfaces: Surfaces  # finished, with any crack or hard base
    count: int  # of slices
    moments: bool
    factor: Floats
    shaking: SeismicCoefficients
    wedges: WedgeRules | None = None
    only_if_cut: bool = False  # a design is free of each surface that cuts none of its layers
    # In a drawdown, the state before with the layers of the design on which they were found.
    before: Site | None = None


@dataclass(frozen=True, eq=False)
class Rows:
    """Linear conditions on a design, one to a row: Σ `gives` over its zones ≥ `needs`.

    `gives` and `cuts` are indexed by zone, option and row. `cuts` marks the options that have a
    layer across the row's surface.
    """

    needs: Floats
    only_if_cut: Flags  # the row has the full acceleration, which an uncut surface does not take
    gives: Floats  # (zones, options, rows)
    cuts: Flags

    def __len__(self) -> int:
        return len(self.needs)

    def __getitem__(self, rows: Ints | slice) -> "Rows":
        parts = (self.needs, self.only_if_cut, self.gives, self.cuts)
        return Rows(*(part[..., rows] for part in parts))  # type: ignore[arg-type]

    @classmethod
    def joined(cls, many: Sequence["Rows"]) -> "Rows":
        """The rows of several sets as one set, in order."""
        names = ("needs", "only_if_cut", "gives", "cuts")
        return cls(*(np.concatenate([getattr(r, name) for r in many], axis=-1) for name in names))

    def broken(self, options: Ints) -> Flags:
        """(designs, rows): which conditions each design breaks. Columns past the zones are tags."""
        given = sum(table[column] for table, column in zip(self.gives, options.T, strict=False))
        broken = given < self.needs
        if self.only_if_cut.any():
            cut = ~self.only_if_cut
            for table, column in zip(self.cuts, options.T, strict=False):
                cut = cut | table[column]
            broken &= cut
        return broken


class Screen:
    """The conditions that every design must meet, collected from the designs that failed."""

    def __init__(self, choices: Choices) -> None:
        self.choices, self.levels, self.zone_of = choices, *all_levels(choices.levels)
        # Which levels each spacing of each zone uses.
        self._uses = np.zeros((choices.zones, choices.shape[1], len(self.levels)))
        for zone, spacings in enumerate(choices.levels):
            for spacing, levels in enumerate(spacings):
                self._uses[zone, spacing, np.searchsorted(self.levels, levels)] = 1
        self.rows: list[Rows] = []
        for zone in choices.tapered:  # the length above it, less its own, is not negative
            gives = np.zeros((*choices.costs.shape, 1))
            gives[zone, :, 0], gives[zone + 1, :, 0] = -choices.parts[2], choices.parts[2]
            uncut = np.zeros(gives.shape, dtype=bool)
            self.rows.append(Rows(np.array([-0.5]), np.array([False]), gives, uncut))

    def above(self, level: float) -> "Screen":
        """This screen, to learn from a stage of digging that has only the layers above `level`."""
        part, built = copy(self), self.levels > level
        part.levels, part.zone_of = self.levels[built], self.zone_of[built]
        part._uses = self._uses[..., built]
        return part

    def rules_out(self, options: Ints) -> bool:
        """Whether one design breaks any condition. The latest are the likeliest."""
        return any(rows.broken(options[None]).any() for rows in reversed(self.rows))

    def forbid(self, marked: Flags) -> None:
        """Rule out every design that has a marked option in all its zones."""
        gives = np.where(marked, 0.0, 1.0)[..., None]
        self.rows.append(Rows(np.array([0.5]), np.array([False]), gives, gives < 0))

    def learn(self, constraint: Constraint, sites: Sequence[Site], scale: float) -> None:
        """Remember some surfaces.

        Each product has a site: any layers that are kept, and then that product at every one of
        `levels`, as long as it can be. `scale` is the size of the unit of length.
        """
        first = Slices(sites[0], constraint.surfaces, constraint.count)
        first.site_before = constraint.before
        sliced = [first, *map(first.with_products_of, sites[1:])]
        shaking = constraint.shaking
        may_cut = constraint.wedges is None or constraint.wedges.through_layers
        pairs = [(shaking.kh, shaking.kv, True)] * may_cut
        if (shaking.jumps or not may_cut) and not constraint.only_if_cut:
            pairs.append((shaking.kh_uncut, shaking.kv_uncut, False))
        size = np.ones(len(constraint.surfaces))
        for kh, kv, full in pairs:
            for sign in shaking.signs:
                rows = self._rows(constraint, sliced, kh * size, sign * kv * size, full, scale)
                if len(rows):
                    self.rows.append(rows)

    def _rows(
        self,
        constraint: Constraint,
        sliced: list[Slices],
        kh: Floats,
        kv: Floats,
        full: bool,
        scale: float,
    ) -> Rows:
        choices, shaking, count = self.choices, constraint.shaking, len(constraint.surfaces)
        lacking = shortfall(
            Unreinforced(sliced[0], kh, kv, shaking.seismic), constraint.factor, constraint.moments
        )
        deficit, driving = lacking.deficit.copy(), np.maximum(lacking.driving, 1e-12)
        held = np.zeros(count, dtype=bool)  # by a layer that is kept
        gives: Floats = np.zeros((choices.zones, *choices.shape, count))
        # Every product's layers lie alike, and so are cut in the same places.
        envelope, found = sliced[0].site.envelope, sliced[0].cuts
        assert found is not None
        kept = len(envelope.segments) - len(self.levels)
        new = found.layer >= kept
        level, surface = found.layer[new] - kept, found.surface[new]
        # How much shorter than the longest each length leaves each level's layer.
        longest = choices.lengths[np.array(choices.longest)[self.zone_of]]
        spare = np.maximum(longest[:, None] - choices.lengths, 0.0) * scale
        tails = envelope.segments[kept:, 2:3] - spare * envelope.cos[kept:, None]
        reaches = found.x[new, None] <= tails[level]
        cuts = np.broadcast_to(
            self._summed(level, surface, reaches, count)[:, None] > 0, gives.shape
        )

        def enter(level: Ints, surface: Ints, values: Floats) -> Floats:
            shares = np.clip(values / driving[surface, None], -1.0, AMPLE)
            return self._summed(level, surface, shares, count)

        # A design that cuts a surface is free of its row for the reduced acceleration.
        for product, slices in enumerate(sliced if full else ()):
            loading, found = Loading(slices, kh, kv, shaking.seismic), slices.cuts
            assert found is not None
            gain, force = gains(loading, constraint.factor, constraint.moments), loading.tension
            if not product:
                deficit -= np.bincount(found.surface[~new], (gain * force)[~new], count)
            force = force[new, None]
            if not choices.products[product].never_pulls_out:
                layer = np.arange(kept, kept + len(tails)).repeat(tails.shape[1])
                at_rest, with_kv = slices.site.envelope.capacities(layer, tails.ravel()).behind
                lost = at_rest.reshape(tails.shape)[level]
                if kv.any():
                    lost += with_kv.reshape(tails.shape)[level] * kv[surface, None]
                behind = found.capacities.limits(kv[found.surface], shaking.seismic)[1]
                force = np.minimum(force, behind[new, None] - lost)
            gives[:, product] = enter(level, surface, force * gain[new, None] * reaches)
        held[found.surface[~new]] = True
        under = np.full(count, -1)
        if constraint.wedges is not None:
            shares = np.array([each.interface_share for each in choices.products])
            for share in np.unique(shares):
                on, row, losses, on_plane = _slide(constraint, sliced[0], share, tails, kh, kv)
                gives[:, shares == share] += enter(on, row, losses)[:, None]
                under[row] = np.where(constraint.wedges.on_layer[row] & on_plane, on, -1)
        row = np.flatnonzero(under >= 0)  # a wedge on a layer that is not there
        zone = self.zone_of[under[row]]
        wedge, spacing = np.nonzero(self._uses[zone, :, under[row]] == 0)
        gives[zone[wedge], :, spacing, :, row[wedge]] = AMPLE
        shape = (choices.zones, -1, count)
        gives, cuts = gives.reshape(shape), cuts.reshape(shape)
        needs = deficit / driving
        if not full:
            gives[cuts] = AMPLE
        useful = lacking.valid & (needs > gives.min(axis=1).sum(axis=0)) & (full | ~held)
        only_if_cut = ~held & (full and (shaking.jumps or constraint.only_if_cut))
        return Rows(needs, only_if_cut, gives, cuts)[np.flatnonzero(useful)]

    def _summed(self, level: Ints, surface: Ints, values: Floats | Flags, count: int) -> Floats:
        """As (zones, spacings, lengths, surfaces), the sums of `values` over the levels used.

        `values` has a row for each level and surface, and a column for each length.
        """
        each = np.zeros((len(self.levels), count, values.shape[1]))
        each[level, surface] = values
        return np.tensordot(self._uses, each, 1).swapaxes(2, 3)


def _slide(
    constraint: Constraint, slices: Slices, share: float, tails: Floats, kh: Floats, kv: Floats
) -> tuple[Ints, Ints, Floats, Flags]:
    """What layers add to wedges by lying on or over their planes, with `share` of the strength.

    Returns the levels, the wedges, a value for each length, and whether the level is the plane.
    The value is less what the plane loses, or infinity where the search would not try the wedge.
    """
    wedges = constraint.wedges
    assert wedges is not None
    heads = np.array([layer.head[1] for layer in slices.site.layers[-len(tails) :]])
    level = np.searchsorted(heads, slices.base[:, 0] - EDGE)  # the lowest on or above it
    row = np.flatnonzero(level < len(heads))
    level, corner, start = level[row], wedges.corner[row, None], slices.edges[row, :1]
    weakened = copy(slices)
    weakened.weaken(share)
    whole, part = (
        shortfall(
            Unreinforced(each, kh, kv, constraint.shaking.seismic), constraint.factor, False
        ).shear
        for each in (slices, weakened)
    )
    lost = Polylines(slices.edges, np.pad(np.cumsum(whole - part, axis=1), ((0, 0), (1, 0))))[row]
    on_plane, tails = heads[level] < slices.base[row, 0] + EDGE, tails[level]
    gives = -lost.elevation(np.minimum(tails, corner)) * on_plane[:, None]
    too_long = corner - start < wedges.min_base * (tails - start) - EDGE
    gives[too_long | (tails < wedges.reach[row, None] - EDGE)] = np.inf
    return level, row, gives, on_plane
