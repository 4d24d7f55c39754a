"""A finished layout, and its tables: the bill of quantities, the layers, and what was tried."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from slopecli.analyses.layout.checker import Trial
from slopecli.analyses.layout.options import LayoutOptions
from slopecli.analyses.layout.parts import GivenZone
from slopecli.analyses.review.findings import ReviewedDetail
from slopecli.analyses.slope.slip import Columns
from slopecli.case.case import Case
from slopecli.case.reinforcement import PRODUCT_TABLES
from slopecli.engines.layout.choices import Design
from slopecli.model.frame import Frame
from slopecli.plan.job import Result
from slopecli.results.tables import DetailTable
from slopecli.units import Dimension

NONE, LENGTH = Dimension.NONE, Dimension.LENGTH
UNSETTLED = "not ruled out, and not checked in full"
ZONE, SECONDARY, KEPT = "zone", "secondary", "kept"  # what a line of the bill is


@dataclass(frozen=True)
class Zone:
    """One line of the bill, in the case's units. Quantity and cost are for a unit width."""

    number: int
    product: str
    levels: tuple[float, ...]
    spacing: float
    length: float
    cut_length: float
    quantity: float
    price: float  # NaN if it has none
    per_width: float  # how many lie side by side in a unit width: 1 for a grid
    kind: str  # "grid", "nail" or "steel"
    part: str = ZONE

    @property
    def name(self) -> str:
        """What the bill calls it, as in "zone 2". Kept groups are numbered like zones, from 1."""
        return self.part if self.part == SECONDARY else f"{self.part} {self.number}"

    @property
    def layers(self) -> int:
        """How many layers the zone has."""
        return len(self.levels)

    def described(self, unit: str, gap: str = ", ") -> str:
        """The zone's layers in words. `gap` separates what they are from where they are."""
        if not self.layers:
            return "needs no layers"
        where = f"at elevation {self.levels[0]:g}"
        if self.layers > 1:
            apart = "" if math.isnan(self.spacing) else f"at {self.spacing:g} {unit} "
            where = f"{apart}from {self.levels[0]:g} to {self.levels[-1]:g}"
        return f"{self.layers} x {self.product}, {self.length:g} {unit} long{gap}{where}"

    def values(self, scale: float) -> dict[str, Any]:
        """An entry of the row's `zones`, in SI."""
        sizes = {"from": self.levels[0], "to": self.levels[-1], "spacing": self.spacing}
        return {
            "zone": self.number,
            "product": self.product,
            "layers": self.layers,
            **{key: value * scale for key, value in (sizes | {"length": self.length}).items()},
            "cost": self.quantity * self.price,
        }


@dataclass(frozen=True)
class Margin:
    """The trial of a zone with a shorter length or one layer fewer, unless the keys forbid it."""

    zone: int
    change: str
    trial: Trial | None


@dataclass(frozen=True, eq=False)
class LayoutDetail(ReviewedDetail):
    """The designed case and its zones, with the checks and trials that led to them."""

    case: Case  # as designed
    frame: Frame
    bounds: list[float]  # of the zones, in the case's units
    checks: list[Result]  # the rows that it had to satisfy
    zones: list[Zone]
    others: list[Zone]  # the secondary layers, and those that were kept
    given: tuple[GivenZone, ...]  # the zones, in the form that can be placed on another section
    margins: list[Margin]
    trials: list[Trial]
    remarks: list[str]


def zones_of(options: LayoutOptions, design: Design, lengths: Sequence[float] = ()) -> list[Zone]:
    """The line of the bill for each zone of a design, from the lowest up.

    `lengths`, if given, stand in place of the design's own.
    """
    prices, per_width, extra = options.prices, options.per_width, options.keys.extra_length
    lengths = lengths or [float(options.lengths[pick.length]) for pick in design]
    return [
        Zone(
            number,
            options.names[pick.product],
            tuple(levels.tolist()),
            options.spacings[pick.spacing],
            length,
            length + extra,
            round(pick.count * (length + extra) * float(per_width[pick.product]), 9),
            np.nan if prices is None else float(prices[pick.product] / per_width[pick.product]),
            float(per_width[pick.product]),
            options.keys.kind,
        )
        for number, (pick, levels, length) in enumerate(
            zip(design, options.elevations(design), lengths, strict=True), 1
        )
    ]


def other_layers(options: LayoutOptions, design: Design) -> list[Zone]:
    """The lines of the bill for a design's secondary layers, and for each group that was kept."""
    case, keys, lines = options.given, options.keys, []

    def add(part: str, number: int, kind: str, name: str, at: list[float], length: float) -> None:
        table, steps = getattr(case, PRODUCT_TABLES[kind])[name], np.diff(at := sorted(at))
        even = len(steps) and np.allclose(steps, steps[0])
        spacing, across = round(float(steps[0]), 6) if even else np.nan, 1 / table.tributary_width
        price = np.nan if table.price is None else table.price
        sizes = (spacing, length, length, round(len(at) * length * across, 9))
        lines.append(Zone(number, name, tuple(at), *sizes, price, across, kind, part))

    levels = options.secondary_levels(options.elevations(design)).tolist()
    if keys.secondary and levels:
        add(SECONDARY, 1, "grid", keys.secondary.grid, levels, keys.secondary.length)
    for number, group in enumerate(case.layers if keys.existing == "keep" else (), 1):
        length = math.dist(*group.ends) if group.ends else group.length or 0.0
        add(KEPT, number, group.kind, group.product_name, group.levels, length)
    return lines


def amount_unit(kind: str, length: str) -> str:
    """The unit in which a kind of product is bought: an area of grid, or else a length."""
    return f"{length}2" if kind == "grid" else length


def layout_tables(detail: LayoutDetail, kind: str, width: float | None) -> list[DetailTable]:
    """The bill of quantities, the layers, the margins and the trials.

    `kind` is "grid", "nail" or "steel". `width` is the length of the works, for totals.
    """
    margins, trials = detail.margins, detail.trials
    tries = [each.trial for each in margins]
    changes: Columns = {
        "zone": ([each.zone + 1 for each in margins], NONE),
        "change": ([each.change for each in margins], NONE),
        "fails": ([each.check if each else "" for each in tries], NONE),
        "result": ([each.result if each else "outside the limits given" for each in tries], NONE),
    }
    tried: Columns = {
        "trial": (np.arange(1, len(trials) + 1), NONE),
        "cost": ([each.cost for each in trials], NONE),
        "passes": (np.array([each.passes for each in trials], object), NONE),
        "check": ([each.check * (each.passes is not None) for each in trials], NONE),
        "result": ([UNSETTLED if each.passes is None else each.result for each in trials], NONE),
    }
    return [
        DetailTable("quantities", _bill(detail, kind, width)),
        DetailTable("layers", _layers(detail)),
        *([DetailTable("margins", changes), DetailTable("trials", tried)] if trials else []),
    ]


def marked_unreviewed(table: DetailTable) -> DetailTable:
    """A table to order or set out from, with a mark on every line. Any other is left as it is."""
    if table.name not in ("quantities", "materials", "layers"):
        return table
    count = np.size(next(iter(table.columns.values()))[0])
    return DetailTable(table.name, {**table.columns, "note": (["NOT REVIEWED"] * count, NONE)})


def _bill(detail: LayoutDetail, kind: str, width: float | None) -> Columns:
    """A line for each group of layers, then for each product that is in several, and the total.

    An area and a length cannot be added. So a quantity that is not in the unit of the layout's
    own products has a column apart.
    """
    zones = [zone for zone in (*detail.zones, *detail.others) if zone.layers]
    scale, unit = detail.frame.scale, detail.frame.units.label(LENGTH)
    amount = amount_unit(kind, unit)
    names = [zone.product for zone in zones]
    lines = [(zone.name, zone.product, [zone]) for zone in zones]
    lines += [
        ("all zones", name, [zone for zone in zones if zone.product == name])
        for name in dict.fromkeys(names)
        if 1 < names.count(name) < len(names)
    ]
    if any(zone.part == KEPT for zone in zones):
        lines.append(("designed", "", [zone for zone in zones if zone.part != KEPT]))
    lines.append(("total", "", zones))
    blank = [np.nan] * (len(lines) - len(zones))

    def lengths(values: list[float]) -> tuple[Any, Dimension]:
        return np.array(values + blank) * scale, LENGTH

    def summed(of: str, some: list[Zone]) -> float:
        alike = [zone.quantity for zone in some if amount_unit(zone.kind, unit) == of]
        return sum(alike) if alike or not some else np.nan

    amounts = dict.fromkeys([amount, *(amount_unit(zone.kind, unit) for zone in zones)])
    quantities = {of: np.array([summed(of, some) for *_, some in lines]) for of in amounts}
    cost = np.array([sum(zone.quantity * zone.price for zone in some) for *_, some in lines])
    columns: Columns = {
        "item": ([item for item, *_ in lines], NONE),
        "product": ([product for _, product, _ in lines], NONE),
        "from": lengths([zone.levels[0] for zone in zones]),
        "to": lengths([zone.levels[-1] for zone in zones]),
        "spacing": lengths([zone.spacing for zone in zones]),
        **(
            {"horizontal_spacing": lengths([1 / zone.per_width for zone in zones])}
            if kind == "steel"
            else {}
        ),
        "layers": ([sum(zone.layers for zone in some) for *_, some in lines], NONE),
        "length": lengths([zone.length for zone in zones]),
        "cut_length": lengths([zone.cut_length for zone in zones]),
        **{f"quantity ({of}/{unit})": (each.round(9), NONE) for of, each in quantities.items()},
        f"price (per {' or '.join(amounts)})": (
            [round(zone.price, 9) for zone in zones] + blank,
            NONE,
        ),
        f"cost (per {unit})": (cost.round(9), NONE),
    }
    if width:
        for of, each in quantities.items():
            columns[f"total_quantity ({of})"] = ((each * width).round(6), NONE)
        columns["total_cost"] = ((cost * width).round(6), NONE)
    return columns


def _layers(detail: LayoutDetail) -> Columns:
    """Where each layer goes, for setting out: the zones', then the secondary and the kept."""
    case, scale = detail.case, detail.frame.scale
    zones = [zone for zone in detail.zones if zone.layers]
    # The designed case lists the kept groups, then the secondary one, and then the zones.
    in_case = [*sorted(detail.others, key=lambda each: each.part != KEPT), *zones]
    ends = {z.name: case.geometry.layer_ends(g) for z, g in zip(in_case, case.layers, strict=True)}
    lines = [*zones, *detail.others]
    owners = [zone for zone in lines for _ in zone.levels]
    x, y = np.concatenate([np.zeros((0, 2, 2)), *(ends[zone.name] for zone in lines)]).T * scale
    return {
        "layer": (np.arange(1, len(owners) + 1), NONE),
        "zone": (np.array([z.number if z.part == ZONE else z.name for z in owners], object), NONE),
        "product": ([zone.product for zone in owners], NONE),
        "elevation": (y[0], LENGTH),
        "face_x": (x[0], LENGTH),
        "tail_x": (x[1], LENGTH),
        "tail_y": (y[1], LENGTH),
        "length": ([zone.length * scale for zone in owners], LENGTH),
    }
