"""From the layouts that were chosen to the stretches of a schedule, and its table of checks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from string import ascii_uppercase

from slopecli.analyses.layout.bill import KEPT, ZONE, Zone
from slopecli.study.corridor.choosing import Ends
from slopecli.study.corridor.findings import Layout
from slopecli.study.corridor.sections import Placing, Section
from slopecli.study.schedule import Record, Station, Stretch


def letter(number: int) -> str:
    """A, B, ... Z, AA, AB and so on, from 0."""
    rest, last = divmod(number, len(ascii_uppercase))
    return (letter(rest - 1) if rest else "") + ascii_uppercase[last]


def station_of(section: Section) -> Station:
    """Where a section lies."""
    return Station(section.name, section.chainage, section.face)


def _on_datum(lines: Sequence[Zone], section: Section) -> list[Zone]:
    return [replace(z, levels=tuple(round(y + section.datum, 6) for y in z.levels)) for z in lines]


def built(ends: Ends, layout: Layout, name: str) -> Stretch:
    """A stretch with its layout, billed as at the end that takes more.

    Kept layers are no part of the layout, so each product of them is billed as at its own such end.
    """
    pairs = [(section, placing) for section in ends if (placing := section.placing(layout))]
    section, placing = max(
        pairs, key=lambda pair: (pair[1].weight, -pair[0].face[0] + pair[0].face[1])
    )
    lines, materials = (
        _on_datum(placing.designed, section),
        placing.materials(placing.designed, True),
    )
    for product in dict.fromkeys(z.product for _, p in pairs for z in p.lines if z.part == KEPT):
        groups = [(_kept(each, product), at, each) for at, each in pairs]
        kept, at, each = max(groups, key=lambda group: sum(z.quantity for z in group[0]))
        lines += _on_datum(kept, at)
        materials += each.materials(kept, False)
    return Stretch(
        station_of(ends[0]),
        station_of(ends[1]),
        name,
        at_ends=tuple(_on_datum(each.lines, at) for at, each in pairs),
        billed_as=section.name,
        lines=lines,
        designed=len(placing.designed),
        materials=materials,
    )


def _kept(placing: Placing, product: str) -> list[Zone]:
    return [line for line in placing.lines if line.part == KEPT and line.product == product]


def why_none(ends: Ends) -> str:
    """Why neither end's own layout serves a stretch."""
    reasons = [
        f"With the layout of {one.name} at {other.name}, {found.fault}."
        for one, other in (ends, ends[::-1])
        if (found := other.finding(one.own.layout, False)) and found.fault
    ]
    advice = "Add a section between them, or widen their layouts' choices."
    return " ".join(["no layout that was tried passes at both ends.", *reasons, advice])


def checks_at(section: Section, layouts: Mapping[Layout, str]) -> Iterator[Record]:
    """A section with each of `layouts`, under its letter, and with its own if that is another."""
    own, reviewed = section.placing(section.own.layout), section.case.source.review_layout
    named = [(name, section.placing(layout), layout) for layout, name in layouts.items()]
    if not any(each and own and each.key == own.key for _, each, _ in named):
        named.append(("", own, section.own.layout))
    for name, placing, layout in named:
        found = section.finding(layout, reviewed) if name else section.own
        if found and placing:
            zones = [z for z in placing.lines if z.part == ZONE]
            yield {
                "variant": section.name,
                "chainage": section.chainage,
                "layout": name or None,
                "own": bool(own and placing.key == own.key),
                "zones": " | ".join(
                    f"{z.layers} x {z.product} at {z.spacing:g}, {z.length:g} long" for z in zones
                ),
                "governing": found.governing,
                "result": found.result,
                "margin": found.margin,
            }
