"""A case's variants put in order of chainage, and their schedule.

`driver.drive` asks `Works.variants` what to run, and gives the findings to `Works.schedule`.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from slopecli.case.case import Case
from slopecli.case.corridor import Corridor, Stations, station_digits
from slopecli.case.loading import vary
from slopecli.case.reinforcement import PRODUCT_TABLES
from slopecli.errors import InputError, Problem
from slopecli.study.corridor.attempts import (
    Attempt,
    Worker,
    giving,
    in_turn,
    layout_name,
)
from slopecli.study.corridor.choosing import choose
from slopecli.study.corridor.findings import REFUSED, Finding, Layout
from slopecli.study.corridor.sections import Section
from slopecli.study.corridor.stretches import built, checks_at, letter, station_of, why_none
from slopecli.study.named_variants import NamedVariants
from slopecli.study.schedule import Schedule, Station, Stretch
from slopecli.units import Dimension

Findings = Mapping[str, Finding | None]  # of the variants that ran. None: it ran no layout
DECIMALS = 3  # of the unit of length. Chainages that agree to so many are the same


class Works:
    """The variants of a case as sections. It has a schedule only if two differ in chainage."""

    def __init__(self, named: NamedVariants, only: Collection[str] = (), work: Worker = in_turn):
        """Raises InputError if [corridor] asks for what the variants cannot give."""
        self.named, self.only, self.work = named, only, work
        self.keys = named.case.corridor or Corridor.model_validate({})
        self.reviewed = named.case.source.review_layout
        self.cases: dict[str, Case] = {}
        self.chainages: dict[str, float] = {}
        self._shared: Schedule | None = None
        self._given: dict[str, Layout] = {}
        typed = [each.get("chainage") for each in named.changes.values()]
        self._forms = {station_digits(each) for each in typed} - {None}
        self.text = Stations(max(filter(None, self._forms), default=0))
        if self.keys.schedule and any(each is not None for each in typed):
            self._place_variants()
        designed = any(map(layout_name, self.cases.values()))
        self.is_corridor = designed and len(set(self.chainages.values())) > 1
        some_refused = self.chainages and len(self.cases) < len(named.changes)
        if self.keys.of_whole_works and not some_refused:  # a refusal may be why it cannot be met
            self._refuse_bad_request()

    def _place_variants(self) -> None:
        for name, changes in self.named.changes.items():
            with suppress(InputError):  # its own run reports that
                self.cases[name] = self.named.variant(name)
            with suppress(InputError):
                own = {key: value for key, value in changes.items() if key == "chainage"}
                case = self.cases.get(name) or vary(self.named.case, own)
                if case.chainage is not None and case.units == self.named.case.units:
                    self.chainages[name] = round(case.chainage, DECIMALS) + 0.0

    def _refuse_bad_request(self) -> None:
        def refuse(message: str, key: str) -> InputError:
            return InputError(self.named.case.source.place(Problem(message, key)))

        if not self.is_corridor:
            message = "needs variants at two chainages or more, each with a layout analysis."
            raise refuse(message, "corridor")
        for name, case in self.cases.items() if self.keys.layouts else ():
            if getattr(case.analyses.get(layout_name(case) or ""), "given", None):
                message = f"chooses the layouts, but that of {name} is given. Remove one of them."
                raise refuse(message, "corridor.layouts")
        for i, gap in enumerate(self.keys.gaps):
            for end in (
                each for each in gap if round(each, DECIMALS) not in self.chainages.values()
            ):
                message = f"no variant is at {self.text(end)}. The works must end on a section."
                raise refuse(message, f"corridor.gaps[{i}]")

    def variants(self) -> NamedVariants:
        """The variants to run. If few layouts are asked for, each is given one of them.

        That is the layout of the stretch that starts there, or else of the one that ends there.
        """
        if not (self.is_corridor and self.keys.layouts):
            return self.named
        attempts = {name: Attempt(case, only=self.only) for name, case in self.cases.items()}
        self._shared = self._schedule(self.work(attempts))
        given = {name: giving(self.cases[name], layout) for name, layout in self._given.items()}
        return replace(self.named, given=given)

    def schedule(self, findings: Findings) -> Schedule | None:
        """The schedule, from the runs of `variants`. There is none unless some ran a layout."""
        if not (self.is_corridor and self.keys.layouts):
            return self._schedule(findings) if self.is_corridor else None
        if self._shared is None:
            return None
        last = {name: findings.get(name) or REFUSED for name in self._given}
        late = [f"at {name}, {each.fault}." for name, each in last.items() if each.fault]
        return replace(self._shared, problems=[*self._shared.problems, *late])

    def _faults(self, findings: Findings) -> Iterator[tuple[str, str]]:
        """Why each of some variants cannot stand at the end of a stretch."""
        uses = Counter(self.chainages.values())
        for name in self.named.changes:
            found = findings.get(name, REFUSED)
            if name in self.cases and self.cases[name].units != self.named.case.units:
                yield name, "it is not in the units of the case"
            elif found is None or found.fault:
                yield name, found.fault if found else "it has no layout analysis"
            elif name not in self.chainages:
                yield name, "it has no chainage, so the ground that it stands for is in no stretch"
            elif uses[here := self.chainages[name]] > 1:
                yield (
                    name,
                    f"another variant is also at {self.text(here)}. Give each its own chainage",
                )

    def _schedule(self, findings: Findings) -> Schedule | None:
        if not any(findings.values()):
            return None
        faults = dict(self._faults(findings))
        sections = {
            name: Section(name, chainage, self.cases[name], found)
            for name, chainage in self.chainages.items()
            if name not in faults and (found := findings[name])
        }
        places = {at: name for name, at in sorted(self.chainages.items(), key=lambda n: n[1])}
        stations = [
            station_of(sections[name]) if name in sections else Station(name, at)
            for at, name in places.items()
        ]
        pairs = {(a.name, b.name): Stretch(a, b) for a, b in pairwise(stations)}
        sound = {
            (a, b): (sections[a], sections[b])
            for (a, b), each in pairs.items()
            if a in sections and b in sections and not self._in_gap(each)
        }
        chosen = dict(
            zip(sound, choose([*sound.values()], self.keys.layouts, self.work), strict=True)
        )
        letters = {
            each: letter(i) for i, each in enumerate(dict.fromkeys(filter(None, chosen.values())))
        }
        problems = [f"at {name}, {fault}." for name, fault in faults.items()]
        meeting: dict[str, dict[Layout, str]] = {name: {} for name in sections}
        for pair, stretch in pairs.items():
            if layout := chosen.get(pair):
                pairs[pair] = built(sound[pair], layout, letters[layout])
                for name in pair:
                    self._given[name], meeting[name][layout] = layout, letters[layout]
            elif self._in_gap(stretch):
                pairs[pair] = replace(stretch, is_gap=True, note="nothing is built")
            elif pair in sound:
                pairs[pair] = replace(stretch, note="NO LAYOUT passes at both ends")
                span = " to ".join(self.text(each.chainage) for each in sound[pair])
                problems.append(f"from {span}, {why_none(sound[pair])}")
            else:
                names = " and ".join(name for name in pair if name in faults)
                pairs[pair] = replace(stretch, note=f"NO LAYOUT: see {names}")
        in_order = sorted(sections.values(), key=lambda each: each.chainage)
        return Schedule(
            self.named.case.unit_system.label(Dimension.LENGTH),
            self.text,
            list(pairs.values()),
            {name: [z.model_dump(exclude_none=True) for z in it] for it, name in letters.items()},
            [record for each in in_order for record in checks_at(each, meeting[each.name])],
            problems,
            [*self._warnings(len(letters), [*pairs.values()]), *self._unseen(in_order, meeting)],
            self.reviewed,
        )

    def _unseen(
        self, sections: list[Section], meeting: Mapping[str, Mapping[Layout, str]]
    ) -> Iterator[str]:
        """The warnings of a stretch's layout at a section, that the section's own run lacks."""
        for section in sections:
            run_with = self._given.get(section.name) if self.keys.layouts else None
            shown = (run_with and section.finding(run_with, self.reviewed)) or section.own
            for layout, name in meeting[section.name].items():
                found = section.finding(layout, self.reviewed) or shown
                for text in (each for each in found.warnings if each not in shown.warnings):
                    yield f"with layout {name} at {section.name}: {text}"

    def _in_gap(self, stretch: Stretch) -> bool:
        middle = (stretch.start.chainage + stretch.end.chainage) / 2
        return any(min(gap) < middle < max(gap) for gap in self.keys.gaps)

    def _warnings(self, count: int, stretches: list[Stretch]) -> Iterator[str]:
        if self.keys.layouts and count > self.keys.layouts:
            yield (
                f"no {self.keys.layouts} of the layouts that were tried pass at every section "
                f"between them, so the schedule has {count}."
            )
        if len(self._forms) > 1:
            yield (
                "some chainages have two digits after the +, and some three. "
                '"1+50" is read as 150, and "1+050" as 1050.'
            )
        typed = list(self.chainages.values())
        if typed not in (sorted(typed), sorted(typed, reverse=True)):
            yield "the variants are not in order of chainage, so they were sorted. Check each."
        for kind, name in dict.fromkeys((z.kind, z.product) for s in stretches for z in s.lines):
            tables = (getattr(c, PRODUCT_TABLES[kind]).get(name) for c in self.cases.values())
            forms = {table.model_dump_json(exclude={"price"}) for table in tables if table}
            if len(forms) > 1:
                yield (
                    f'"{name}" is not the same product in every variant, but the bill adds it up '
                    "as one. Give each product a name of its own."
                )
