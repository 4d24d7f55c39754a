"""A schedule and its bill as tables of text, and as the files beside the variants' report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from slopecli.console.tables import Cell, TextTable
from slopecli.output.batch import CaseOutcome
from slopecli.output.report.page import Picture
from slopecli.output.report.verdict import QUERIED, Verdict
from slopecli.results.numbers import number
from slopecli.storage.csv_text import csv_bytes
from slopecli.storage.names import BILL, ELEVATION, SCHEDULE, SCHEDULE_CHECKS
from slopecli.study.schedule import Record, Schedule

_SCHEDULE = (
    *("from", "to", "layout", "part", "product", "layers", "spacing", "horizontal_spacing"),
    *("length", "cut_length", "lowest", "highest", "quantity", "billed_as", "note"),
)
_BILL = ("item", "name", "unit", "quantity", "price", "cost", "note")
_CHECKS = ("variant", "chainage", "layout", "own", "zones", "governing", "result", "margin")
_LENGTHS = {"from", "to", "chainage", "spacing", "horizontal_spacing"}
_LENGTHS |= {"length", "cut_length", "lowest", "highest"}


def _size(value: float | None) -> str:
    return "" if value is None else f"{value:.3f}".rstrip("0").rstrip(".")


def _amount(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}" if value >= 1000 else f"{value:.1f}"


def extent(schedule: Schedule) -> str:
    """What the bill covers, in words."""
    length, unit = _size(schedule.length), schedule.unit
    if not schedule.complete:
        return f"INCOMPLETE: it covers {_size(schedule.length_billed)} of {length} {unit}"
    ends = (schedule.stretches[0].start, schedule.stretches[-1].end)
    return f"{length} {unit}, from " + " to ".join(schedule.text(each.chainage) for each in ends)


def _total_name(schedule: Schedule) -> str:
    return "total" if schedule.complete else "INCOMPLETE subtotal"


def schedule_table(schedule: Schedule) -> TextTable:
    """A line for each group of layers in each stretch."""
    unit, rows = schedule.unit, []
    along = any(each.get("horizontal_spacing") for each in schedule.records)
    sizes = ["spacing", *["horizontal_spacing"] * along, "length"]
    for stretch in schedule.stretches:
        lead = [*(schedule.text(e.chainage) for e in (stretch.start, stretch.end)), stretch.layout]
        for i, each in enumerate(stretch.records()):
            texts = [*(lead if not i else [""] * 3), each.get("part", ""), each.get("product", "")]
            texts += [str(each.get("layers", "")), *(_size(each.get(key)) for key in sizes)]
            row = [*map(Cell, texts), Cell("" if i else _amount(stretch.cost))]
            if "note" in each:
                row[3] = Cell(each["note"], fails=not (stretch.layout or stretch.is_gap))
            rows.append(row)
    headings = ["from", "to", "layout", "part", "product", "layers"]
    headings += [f"{key.replace('horizontal_spacing', 'spacing along')} ({unit})" for key in sizes]
    return TextTable(
        "Schedule" + " (INCOMPLETE)" * (not schedule.complete), [*headings, "cost"], rows, 5
    )


def bill_table(schedule: Schedule) -> TextTable:
    """A line for each material, and the total."""
    rows = []
    for each in schedule.bill_records:
        figures = (_amount(each["quantity"]), _size(each["price"]), _amount(each["cost"]))
        rows.append([*map(Cell, (each["item"], each["name"], each["unit"], *figures))])
    cost = _amount(schedule.cost_billed) or "no price" * bool(schedule.bill)
    bad = not schedule.complete
    rows.append([Cell(_total_name(schedule), bad), *[Cell("")] * 4, Cell(cost, bad)])
    return TextTable(f"Bill ({extent(schedule)})", list(_BILL[:-1]), rows, 3)


def checks_table(schedule: Schedule) -> TextTable:
    """Each section with each layout that meets it, and with its own."""
    rows = [
        [
            Cell(schedule.text(each["chainage"])),
            Cell(", ".join(filter(None, [each["layout"], "its own" * each["own"]]))),
            Cell(each["zones"]),
            Cell(each["governing"].replace("/", ", ")),
            Cell(number(each["margin"])),
        ]
        for each in schedule.checks
    ]
    headings = [
        "chainage",
        "layout",
        f"zones, from the bottom ({schedule.unit})",
        "governing check",
    ]
    return TextTable(
        "Each section with each layout that meets it", [*headings, "capacity / demand"], rows, 4
    )


def with_schedule(ran: CaseOutcome, schedule: Schedule | None, case: str) -> CaseOutcome:
    """The outcome of all of a case's variants, with their schedule if they have one."""
    if schedule is None:
        return ran
    explained = ran.missed or ran.failed or bool(ran.left_out)  # by a variant's own outcome
    return replace(
        ran,
        tables=[*ran.tables, schedule_table(schedule), bill_table(schedule)],
        remarks=[*ran.remarks, schedule.basis],
        warnings=[*ran.warnings, *schedule.messages(case)],
        failed=ran.failed or not (schedule.complete or explained),
        schedule={"case": case, **schedule.as_data()},
    )


def schedule_verdicts(schedule: Schedule | None) -> dict[str, Verdict]:
    """What an incomplete schedule adds to the verdicts of the variants."""
    return {"the schedule": Verdict("INCOMPLETE", "")} if schedule and schedule.problems else {}


def _csv(records: Sequence[Mapping[str, Any]], columns: Sequence[str], unit: str) -> bytes:
    headings = [f"{key} ({unit})" if key in _LENGTHS else key for key in columns]
    return csv_bytes([headings, *([each.get(key) for key in columns] for each in records)])


def _csv_files(schedule: Schedule, caveat: str) -> Iterator[tuple[str, bytes]]:
    """No line of an incomplete bill can be copied without its mark."""
    notes = [extent(schedule) + ".", *map(_sentence, schedule.problems)]
    total: Record = {"item": _total_name(schedule), "cost": schedule.cost_billed}
    total["note"] = " ".join(filter(None, [*notes, schedule.caveat, caveat]))
    part = {} if schedule.complete else {"note": "INCOMPLETE"}
    last = [] if schedule.complete else [{"note": " ".join(notes)}]
    last += [] if schedule.reviewed else [{"note": schedule.caveat}]
    yield SCHEDULE, _csv([*schedule.records, *last], _SCHEDULE, schedule.unit)
    yield BILL, _csv([*(each | part for each in schedule.bill_records), total], _BILL, "")
    yield SCHEDULE_CHECKS, _csv(schedule.checks, _CHECKS, schedule.unit)


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


@dataclass(frozen=True)
class ScheduleSheets:
    """A schedule's files, and its part of the variants' report."""

    files: list[tuple[str, bytes]]
    basis: str
    warnings: list[str]
    tables: list[TextTable]
    pictures: list[Picture]

    @classmethod
    def of(
        cls, schedule: Schedule, title: str, verdicts: Mapping[str, Verdict], plots: bool, dxf: bool
    ) -> "ScheduleSheets":
        """`verdicts` are the variants' own, whose open queries are noted beside the total."""
        queried = ", ".join(name for name, each in verdicts.items() if each.word == QUERIED)
        caveat = f"Queries are open at {queried}." * bool(queried)
        files, pictures = list(_csv_files(schedule, caveat)), []
        heading = f"{title}: elevation ({extent(schedule)})"
        heading += "" if schedule.reviewed else ", NOT REVIEWED"
        if dxf:
            from slopecli.output.elevation_dxf import elevation_dxf

            files.append((f"{ELEVATION}.dxf", elevation_dxf(schedule, heading)))
        if plots:
            from slopecli.drawing.canvas import render
            from slopecli.output.elevation_plots import elevation_figures

            for sheet, figure in enumerate(elevation_figures(schedule, heading), 1):
                name = ELEVATION + f"-{sheet}" * (sheet > 1)
                png, svg = render(figure, name)
                picture = Picture.of(name, png[1], svg[1])
                pictures.append(replace(picture, caption="Elevation of the works"))
                files += [png, svg]
        warnings = [*map(_sentence, [*schedule.problems, *schedule.warnings]), caveat]
        tables = [bill_table(schedule), schedule_table(schedule), checks_table(schedule)]
        return cls(files, schedule.basis, list(filter(None, warnings)), tables, pictures)
