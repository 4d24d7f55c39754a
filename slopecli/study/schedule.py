"""What is to be built in each stretch of the works, and the bill for all of it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from slopecli.case.corridor import Stations
from slopecli.results.numbers import plain

if TYPE_CHECKING:  # a run with no layout is not slowed by importing one
    from slopecli.analyses.layout.bill import Zone
    from slopecli.analyses.layout.materials import Material

Record = dict[str, Any]
BASIS = (
    "Each stretch between two sections has one layout, which passes {} at both. It is billed "
    "throughout as at the end that takes more. The sections must include the worst ground, since "
    "nothing between them or beyond them is checked."
)
UNREVIEWED = (
    "The layouts were NOT REVIEWED, so they may fail by a mechanism that the checks leave out."
)


@dataclass(frozen=True)
class Station:
    """A variant's place along the works. Levels are true ones, in the case's units."""

    name: str
    chainage: float
    face: tuple[float, float] | None = None  # its toe and its crest, if it has a layout that passes


@dataclass(frozen=True)
class Stretch:
    """The works between two neighbouring sections. Its lines have true levels."""

    start: Station
    end: Station
    layout: str = ""  # its letter, or nothing if it has no layout
    note: str = ""  # why it has none
    is_gap: bool = False  # nothing is to be built
    at_ends: tuple[list[Zone], ...] = ()  # its layers on each of its two sections
    billed_as: str = ""  # the section that takes more
    lines: list[Zone] = field(default_factory=list)  # the layers that are billed
    designed: int = 0  # how many of those the layout adds. The rest are kept
    materials: list[Material] = field(default_factory=list)  # for a unit length

    @property
    def length(self) -> float:
        """Along the works."""
        return round(self.end.chainage - self.start.chainage, 6)

    @property
    def cost(self) -> float | None:
        """Of the whole stretch, unless it has no layout or a product has no price."""
        if not self.layout or any(each.lacks_price for each in self.materials):
            return None
        return round(sum(each.cost for each in self.materials) * self.length, 6)

    def records(self) -> Iterator[Record]:
        """A line for each group of its layers, or one that says why it has none."""
        place = {"from": self.start.chainage, "to": self.end.chainage}
        place_and_layout = place | {"layout": self.layout or None}
        if not self.lines:
            yield place_and_layout | {"note": self.note or "needs no layers"}
        for i, line in enumerate(self.lines):
            yield place_and_layout | {
                "part": line.name,
                "product": line.product,
                "layers": line.layers,
                "spacing": plain(line.spacing),
                "horizontal_spacing": None if line.kind == "grid" else round(1 / line.per_width, 6),
                "length": line.length,
                "cut_length": line.cut_length,
                "lowest": line.levels[0],
                "highest": line.levels[-1],
                "quantity": round(line.quantity * self.length, 6),
                "billed_as": self.billed_as if i < self.designed else None,
            }


@dataclass(frozen=True)
class Schedule:
    """The stretches in order of chainage. With any `problems`, it does not cover the works."""

    unit: str  # of length
    text: Stations  # writes a chainage as the case does
    stretches: list[Stretch]
    layouts: dict[str, list[Record]]  # each letter's zones, as the key `given` takes them
    checks: list[Record]  # how each section stands with each layout that meets it
    problems: list[str]
    warnings: list[str]
    reviewed: bool = True  # whether its layouts were held to the review

    @property
    def caveat(self) -> str:
        """What must go with every copy of it, if it was made without the review."""
        return "" if self.reviewed else UNREVIEWED

    @property
    def basis(self) -> str:
        """What its layouts satisfy, and how they are billed."""
        held_to = "the checks and the review" if self.reviewed else "the checks"
        return f"{BASIS.format(held_to)} {self.caveat}".strip()

    @property
    def complete(self) -> bool:
        """Whether every variant has its place, and every stretch its layout."""
        return not self.problems

    @property
    def length(self) -> float:
        """From the first section to the last, without the gaps."""
        return round(sum(each.length for each in self.stretches if not each.is_gap), 6)

    @property
    def length_billed(self) -> float:
        """Of the stretches that have a layout."""
        return round(sum(each.length for each in self.stretches if each.layout), 6)

    @cached_property
    def bill(self) -> list[Material]:
        """The materials of all the stretches. A product at two prices has two lines."""
        lines: dict[Material, float] = {}
        for stretch in self.stretches:
            for each in stretch.materials:
                key = replace(each, quantity=0.0)
                lines[key] = lines.get(key, 0.0) + each.quantity * stretch.length
        return [replace(key, quantity=round(total, 6)) for key, total in lines.items()]

    @property
    def cost_billed(self) -> float | None:
        """Of the stretches that have a layout, unless a product has no price."""
        if not self.bill or any(each.lacks_price for each in self.bill):
            return None
        return round(math.fsum(each.cost for each in self.bill), 6)

    @property
    def total_cost(self) -> float | None:
        """Of the whole works. There is none unless the schedule is complete."""
        return self.cost_billed if self.complete else None

    @property
    def records(self) -> list[Record]:
        """The lines of schedule.csv."""
        return [record for each in self.stretches for record in each.records()]

    @property
    def bill_records(self) -> list[Record]:
        """The lines of bill.csv, without its total."""
        return [
            {"item": each.item, "name": each.name, "unit": each.unit, "quantity": each.quantity}
            | {"price": each.price, "cost": None if each.price is None else round(each.cost, 6)}
            for each in self.bill
        ]

    def messages(self, case: str) -> list[str]:
        """What keeps it from being complete, and then its other warnings."""
        problems = (f"the schedule is incomplete: {each}" for each in self.problems)
        return [f"{case}: {each}" for each in (*problems, *self.warnings)]

    def as_data(self) -> Record:
        """All of it, as --json prints it."""
        return {
            "complete": self.complete,
            "problems": self.problems,
            "reviewed": self.reviewed,
            "unit": self.unit,
            "length": self.length,
            "length_billed": self.length_billed,
            "total_cost": self.total_cost,
            "cost_billed": self.cost_billed,
            "schedule": self.records,
            "bill": self.bill_records,
            "layouts": self.layouts,
            "checks": self.checks,
        }
