"""The variants of a case side by side: in the terminal, in one report, and as one outcome."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from slopecli.case.paths import split_path
from slopecli.case.project import Project
from slopecli.case.review import KINDS
from slopecli.case.variants import REMOVE
from slopecli.console.tables import Cell, TextTable
from slopecli.output.batch import (
    CaseOutcome,
    Outcomes,
    batch_table,
    entries_of,
    summary_rows,
)
from slopecli.output.report.index import Entry, link_to
from slopecli.output.report.inputs import change_words
from slopecli.output.report.page import fill
from slopecli.output.report.tables import fitted
from slopecli.output.report.verdict import Verdict
from slopecli.output.report.words import path_words
from slopecli.output.schedule import ScheduleSheets, schedule_verdicts, with_schedule
from slopecli.storage.csv_text import csv_bytes, results_csv
from slopecli.storage.folder import Notify, write_files
from slopecli.storage.manifest import MANIFEST, RUN, Origin
from slopecli.storage.names import REPORT, RESULTS, SUMMARY
from slopecli.study.named_variants import Driven, NamedVariants

ACROSS = 6  # so few variants stand in columns. More stand in rows
LONGEST_CHANGE = 400  # characters of one value in the list of what a variant changes


def _ran(outcomes: Outcomes) -> dict[str, CaseOutcome]:
    return {name: ran for name, ran in outcomes.items() if not isinstance(ran, str)}


def side_by_side(outcomes: Outcomes, in_words: bool = False) -> TextTable:
    """The worst result of each analysis under each load case, for every variant.

    With `in_words` it is headed for a report, and not for a terminal.
    """
    lines: dict[tuple[str, str], dict[str, Cell]] = {}
    targets: dict[tuple[str, str], dict[str, None]] = {}
    for name, ran in _ran(outcomes).items():
        for each in ran.headlines:
            key = (each.title, each.label) if in_words else (each.name, each.quantity)
            lines.setdefault(key, {})[name] = each.cell
            targets.setdefault(key, {})[each.target] = None
    wanted = [Cell("/".join(filter(None, each))) for each in targets.values()]
    cells = [[line.get(name, Cell("-")) for name in outcomes] for line in lines.values()]
    title = "The worst result of each analysis"
    if len(outcomes) <= ACROSS:
        rows = [[*map(Cell, key), *row] for key, *row in zip(lines, wanted, strict=True)]
        rows = [[*start, *rest] for start, rest in zip(rows, cells, strict=True)]
        return TextTable(title, ["analysis", "", "target", *outcomes], rows, 2)
    rows = [[Cell(name), *(row[i] for row in cells)] for i, name in enumerate(outcomes)]
    headings = ["variant", *(f"{name}: {quantity}" for name, quantity in lines)]
    return TextTable(title, headings, [*rows, [Cell("target"), *wanted]])


def combined(driven: Driven[CaseOutcome]) -> CaseOutcome:
    """The variants and any schedule as one case, which is no better than the worst of them."""
    whole = _together(driven.named, driven.outcomes)
    return with_schedule(whole, driven.schedule, driven.named.case.name)


def _together(named: NamedVariants, outcomes: Outcomes) -> CaseOutcome:
    ran = _ran(outcomes)
    checks = [
        replace(each.governing, name=f"{name}/{each.governing.name}")
        for name, each in ran.items()
        if each.governing
    ]
    refused = [f"variant {name}" for name in outcomes if name not in ran]
    left_out = dict.fromkeys(name for each in ran.values() for name in each.left_out)
    warnings = (text for each in ran.values() for text in each.warnings)
    return CaseOutcome(
        named.case.title,
        [row for each in ran.values() for row in each.rows],
        [
            table
            for table in (side_by_side(outcomes), batch_table(outcomes, "variant"))
            if table.rows
        ],
        [],
        [*named.warnings, *warnings],
        min(checks, key=lambda check: (check.passes, check.margin), default=None),
        any(each.failed for each in ran.values()),
        [*named.case.source.inputs, *(path for each in ran.values() for path in each.inputs)],
        notices=[notice for each in ran.values() for notice in each.notices],
        left_out=[*refused, *left_out],
        unchecked=[name for each in ran.values() for name in each.unchecked],
        reviewed=all(each.reviewed for each in ran.values()),
        unreviewed_layout=any(each.unreviewed_layout for each in ran.values()),
        queries=[query for each in ran.values() for query in each.queries],
        review_lines=[
            line
            for name, each in ran.items()
            if each.queries
            for line in (f"{name}: {each.review_lines[0]}", *each.review_lines[1:], "")
        ][:-1],
    )


def write_comparison(
    driven: Driven[CaseOutcome],
    folder: Path,
    inputs: Collection[Path],
    notify: Notify,
    plots: bool = True,
    dxf: bool = False,
) -> Entry:
    """Write the report, results.csv and summary.csv of all the variants, beside their folders.

    With a schedule, its tables and drawings too. Gives the case's line of a batch's index.
    """
    named, outcomes, schedule = driven.named, driven.outcomes, driven.schedule
    case, entries = named.case, entries_of(outcomes)
    verdicts = {entry.name: entry.verdict for entry in entries}
    verdict = Verdict.of_variants(verdicts | schedule_verdicts(schedule))
    works = schedule and ScheduleSheets.of(schedule, case.title or case.name, verdicts, plots, dxf)
    rows = (
        row
        for name, ran in outcomes.items()
        for row in (
            [{"case": case.name, "variant": name, "note": ran}]
            if isinstance(ran, str)
            else ran.rows
        )
    )
    ran = _ran(outcomes)
    page = fill(
        "variants.html",
        title=case.title or case.name,
        name=case.name,
        project=case.project or Project(),
        verdict=verdict,
        warnings=named.warnings,
        entries=entries,
        works=works,
        tables=fitted(side_by_side(outcomes, in_words=True)),
        outcomes=ran,
        kinds=KINDS,
        changes={name: _changes(named, name) for name in outcomes},
    )
    write_files(
        folder,
        [
            (RESULTS, results_csv(rows)),
            (SUMMARY, csv_bytes(summary_rows(outcomes, "variant"))),
            *(works.files if works else ()),
            (REPORT, page),
        ],
        inputs,
        replace_all=True,
        origin=Origin.of_case(RUN, case.source, folder),
        notify=notify,
    )
    current = {each.folder for each in ran.values()}
    if older := sorted(
        m.parent.name for m in folder.glob(f"*/{MANIFEST}") if m.parent not in current
    ):
        notify(f"In {folder}, these folders are from earlier runs: {', '.join(older)}")
    count = sum(entry.warnings for entry in entries)
    return Entry(case.name, verdict, case.title, link_to(folder.name), count)


def _changes(named: NamedVariants, name: str) -> list[str]:
    case, changes = named.case, named.made(name)
    removed = [f"Without: {path_words(case, split_path(p))}" for p in changes.pop(REMOVE, ())]
    texts = [change_words(case, split_path(path), value) for path, value in changes.items()]
    return [text[:LONGEST_CHANGE] + "…" * (len(text) > LONGEST_CHANGE) for text in texts] + removed
