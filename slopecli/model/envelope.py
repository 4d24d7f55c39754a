"""The envelope of resistance along each layer (Dobie, slopes, sections 3.1 and 3.2).

Where a layer is cut, its force is the least of its strength, the pull-out of the part that stays
in the ground, and the face capacity plus the pull-out of the part that moves. Pull-out is the
integral of the product's rate, such as 2 αp (c' + σ'v (1 + kv) tan φ'), with kv left out where
there is pore pressure. Forces are in kN per metre of width.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from slopecli.arrays import Floats, Ints, raise_to_zero
from slopecli.model.consolidated import Consolidated
from slopecli.model.layers import Layer
from slopecli.model.loads import Surcharge
from slopecli.model.products.base import Contact, Product
from slopecli.model.profile import TINY
from slopecli.model.strata import Strata
from slopecli.model.strength.base import Bases

LIMITS = ("rupture", "pull-out", "face")  # the order of Capacities.limits
GRAZING = 1e-3  # m: a layer that runs no further than this in a soil does not pass through it
CURVED_PIECES = 64  # of each layer, where its grip need not be linear along it


@dataclass(frozen=True, eq=False)
class Capacities:
    """What holds a layer at each of a list of cuts. Pull-outs are (at rest, per unit of kv)."""

    long_term: Floats
    short_term: Floats
    behind: tuple[Floats, Floats]
    in_front: tuple[Floats, Floats]

    def limits(self, kv: Floats | float, short_term: bool) -> tuple[Floats, Floats, Floats]:
        """Strength, pull-out behind the cut, and face capacity plus pull-out in front of it."""
        return (
            self.short_term if short_term else self.long_term,
            self.behind[0] + kv * self.behind[1],
            self.in_front[0] + kv * self.in_front[1],
        )

    def force(self, kv: Floats | float, short_term: bool) -> Floats:
        """The least of the three limits, which is the force that the layer gives."""
        if isinstance(kv, float) and not kv:
            strength = self.short_term if short_term else self.long_term
            behind, in_front = self.behind[0], self.in_front[0]
        else:
            strength, behind, in_front = self.limits(kv, short_term)
        return np.minimum(np.minimum(strength, behind), in_front)


class Envelope:
    """The layers of a section as arrays, each running from its left end to its right end.

    The mass moves to the left, so the right end is the anchored one. That is the tail, except
    for a layer that was built from the opposite face.
    """

    def __init__(
        self,
        layers: Sequence[Layer],
        strata: Strata,
        surcharges: Sequence[Surcharge],
        consolidated: Consolidated | None = None,
    ) -> None:
        def each(name: str) -> Floats:
            return np.array([getattr(layer.product, name) for layer in layers], dtype=float)

        ends = np.array([[*layer.head, *layer.tail] for layer in layers]).reshape(-1, 4)
        forward = ends[:, 0] <= ends[:, 2]
        self.segments: Floats = np.where(forward[:, None], ends, np.roll(ends, 2, axis=1))
        run, rise = (self.segments[:, 2:] - self.segments[:, :2]).T
        length = np.hypot(run, rise)
        self.cos, self.sin = run / length, rise / length
        self.long_term, self.short_term = each("long_term"), each("short_term")
        self.active, self.tangent = each("active") > 0, each("tangent") > 0
        self.kinds = sorted(set(zip(self.active.tolist(), self.tangent.tolist(), strict=True)))
        self.prestressed = self.active & np.array([layer.free_length > 0 for layer in layers], bool)

        face = np.array([layer.face for layer in layers])
        self._left_hold, self._right_hold = np.where(forward, face, 0), np.where(forward, 0, face)
        self._never_slips = np.where(each("never_pulls_out"), np.inf, 0.0)
        free = np.array([layer.free_length for layer in layers]) * self.cos
        bond_start = ends[:, 0] + np.where(forward, free, -free)

        # Cut the layers into pieces along which the rate of pull-out is linear.
        ground = None if consolidated is None or consolidated.all_drains else consolidated
        curved = bool(ground or each("inextensible").any())
        layer, left, right = _pieces(self.segments, strata, bond_start, curved)
        bonded = ((left + right) / 2 > bond_start[layer]) == forward[layer]
        per_x = (bonded * (each("coverage") / self.cos)[layer])[:, None]
        x = left[:, None] + (right - left)[:, None] * np.array([0.25, 0.75])
        y = self.elevation(layer[:, None], x)
        column = strata.columns(x, y)
        lasting = (load for load in surcharges if load.grips and not load.live)
        dead = sum(load.at(x) * (1 - load.optional) for load in lasting)
        stress = np.maximum(column.overburden + column.pond + dead - column.pore, 0)
        tan = np.broadcast_to((rise / run)[layer, None], x.shape)
        bases = Bases(x, y, tan, column.effective_stress, stress)
        if ground:
            stress, cohesion, tan_friction = ground.contact(strata, column.soil, bases)
            strength = cohesion, tan_friction
        elif strata.all_mohr_coulomb:
            strength = strata.strength(column.soil, y)
        else:
            strength = strata.tangent(column.soil, bases)
        soil = np.broadcast_to(column.soil, x.shape)
        bond = np.array([each.bond_stress or 0.0 for each in strata.soils])[soil]
        # Each (layer, index of a soil) in which a layer needs the soil's bond, and there is none.
        lacking = bonded & (each("perimeter")[layer] > 0) & (bond[:, 0] == 0)
        lacking &= right - left > GRAZING
        self.without_bond = list(zip(layer[lacking], soil[lacking, 0], strict=True))
        depth = (column.ground - y) * (1 + dead / np.maximum(column.overburden, TINY))
        rates = _pullout_rates(layers, layer, Contact(depth, stress, *strength, bond))
        rates[1] *= column.pore <= TINY
        rates *= per_x

        self._left = left
        self._spacing = 2 * float(np.abs(self.segments[:, ::2]).max(initial=1.0)) + 1
        self._keys = layer * self._spacing + left
        self._first = np.searchsorted(layer, np.arange(len(layers)))
        self._rate = 1.5 * rates[..., 0] - 0.5 * rates[..., 1]
        self._growth = (rates[..., 1] - rates[..., 0]) / (right - left)
        gained = rates.mean(axis=-1) * (right - left)
        before = np.cumsum(gained, axis=1) - gained
        self._before = before - before[:, self._first[layer]]
        self._total = np.array([np.bincount(layer, row, len(layers)) for row in gained])

    def elevation(self, layer: Ints, x: Floats) -> Floats:
        """The y of each of the layers `layer` at its own `x`."""
        slope, (x0, y0) = self.sin / self.cos, self.segments.T[:2]
        return y0[layer] + slope[layer] * (x - x0[layer])

    def capacities(self, layer: Ints, x: Floats, enters: Floats | None = None) -> Capacities:
        """The capacities of layers `layer` cut at `x`, all as flat arrays.

        `enters` is the x at which a layer that passes right through the moving mass comes into
        it, and NaN for a layer whose left end moves with the mass.
        """
        in_front = self._integral(layer, x)
        behind = raise_to_zero(self._total.take(layer, axis=1) - in_front)
        hold = self._left_hold[layer]
        if enters is not None and (through := np.flatnonzero(~np.isnan(enters))).size:
            in_front[:, through] -= self._integral(layer[through], enters[through])
            hold[through] = 0.0
        never_slips = self._never_slips[layer]
        return Capacities(
            self.long_term[layer],
            self.short_term[layer],
            (behind[0] + self._right_hold[layer] + never_slips, behind[1]),
            (in_front[0] + hold + never_slips, in_front[1]),
        )

    def _integral(self, layer: Ints, x: Floats) -> Floats:
        """Pull-out from the left end to `x`: rows for at rest, and per unit of kv."""
        piece = np.searchsorted(self._keys, layer * self._spacing + x, side="right") - 1
        piece = np.maximum(piece, self._first[layer])
        run = raise_to_zero(x - self._left[piece])
        total = self._growth.take(piece, axis=1) * run
        total += self._rate.take(piece, axis=1)
        total *= run
        total += self._before.take(piece, axis=1)
        return total


def _pullout_rates(layers: Sequence[Layer], layer: Ints, soil: Contact) -> Floats:
    """Each product's own rates, at rest and per unit of kv, at two points on each piece."""
    products: dict[Product, int] = {}
    numbers = np.array([products.setdefault(each.product, len(products)) for each in layers])
    rates = np.zeros((2, len(layer), 2))
    for product, number in products.items():
        rows = numbers[layer] == number if len(products) > 1 else slice(None)
        here = Contact(*(each[rows] if isinstance(each, np.ndarray) else each for each in soil))
        rates[0, rows], rates[1, rows] = product.pullout_rate(here)
    return rates


def _pieces(
    segments: Floats, strata: Strata, extra: Floats, curved: bool | np.bool_
) -> tuple[Ints, Floats, Floats]:
    """Split layers at strip edges, at boundaries, and at `extra`: (layer, left x, right x)."""
    x0, y0, x1, y1 = segments.T[:, :, None]
    bx0, by0, bx1, by1 = strata.boundaries.T
    slope, boundary_slope = (y1 - y0) / (x1 - x0), (by1 - by0) / (bx1 - bx0)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = (by0 - boundary_slope * bx0 - y0 + slope * x0) / (slope - boundary_slope)
    crossing = np.where((crossing > bx0) & (crossing < bx1), crossing, x0)
    edges = np.broadcast_to(strata.edges, (len(segments), len(strata.edges)))
    if curved or not strata.all_mohr_coulomb:
        edges = np.hstack([edges, x0 + (x1 - x0) * np.linspace(0, 1, CURVED_PIECES + 1)])
    cuts = np.sort(np.clip(np.hstack([x0, x1, extra[:, None], crossing, edges]), x0, x1))
    layer, piece = np.nonzero(np.diff(cuts) > TINY)
    return layer, cuts[layer, piece], cuts[layer, piece + 1]
