"""A batch summed up: one line for each case, and all of their rows in one CSV."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slopecli.analyses.review.findings import Review
from slopecli.console.tables import Cell, TextTable
from slopecli.errors import InputError
from slopecli.output.headlines import Headline, headlines
from slopecli.output.review import NOT_ASKED_FOR, queries_open, review_lines, review_warnings
from slopecli.output.summary import FAILS, NO_RESULT, remarks, summary_tables
from slopecli.plan.checks import governing_check
from slopecli.plan.job import Run
from slopecli.results.checks import Check
from slopecli.storage.csv_text import cell, column_in, csv_bytes, results_csv
from slopecli.storage.folder import write_files
from slopecli.storage.names import INDEX, RESULTS, SUMMARY
from slopecli.study.corridor.findings import Finding

if TYPE_CHECKING:
    from slopecli.output.report.index import Entry
    from slopecli.output.report.page import Picture

PASSES, UNCHECKED, INCOMPLETE, NOT_RUN = "passes", "no target", "incomplete", "not run"


@dataclass
class CaseOutcome:
    """What is kept of a case's run: its rows and its summary, without the engines' results."""

    title: str
    rows: list[dict[str, Any]]
    tables: list[TextTable]
    remarks: list[str]
    warnings: list[str]
    governing: Check | None
    failed: bool  # some analysis has no answer
    inputs: list[Path]
    folder: Path | None = None
    entry: "Entry | None" = None  # its line of the index page
    unwritten: InputError | None = None  # why there is no folder
    notices: list[str] = field(default_factory=list)  # of files that were kept under another name
    left_out: list[str] = field(default_factory=list)  # the analyses that were not run
    reviewed: bool = False
    unreviewed_layout: bool = False  # its layers were chosen without the review
    unchecked: list[str] = field(default_factory=list)  # the case, or its variants, with no target
    queries: list[dict[str, Any]] = field(default_factory=list)  # as --json prints them
    review_lines: list[str] = field(default_factory=list)
    schedule: dict[str, Any] | None = None  # of a case with chainages, as --json prints it
    # These three are kept only of a variant, for comparing it with the others.
    headlines: list[Headline] = field(default_factory=list)
    picture: "Picture | None" = None  # of its governing result
    finding: Finding | None = None  # of its layout

    @classmethod
    def of(cls, run: Run, review: Review | None = None) -> "CaseOutcome":
        """Sum up a run. With no `review`, it counts as one that was not reviewed."""
        review = review or Review(skipped=NOT_ASKED_FOR)
        check = governing_check(run)
        checked = check or any(each.kind == "chart_design" for each in review.attempts)
        return cls(
            run.case.title,
            run.rows,
            summary_tables(run),
            remarks(run),
            [*run.warnings, *review_warnings(run.case.label, review)],
            check,
            run.failed,
            run.case.source.inputs,
            left_out=run.left_out,
            reviewed=not (review.skipped or run.case.has_unreviewed_layout),
            unreviewed_layout=run.case.has_unreviewed_layout,
            unchecked=[] if checked else [run.case.source.variant or run.case.name],
            queries=[query.as_data(run.case.source.variant) for query in review.queries],
            review_lines=review_lines(review),
            headlines=headlines(run) if run.case.source.variation else [],
            finding=Finding.of(run) if run.case.source.variation else None,
        )

    @property
    def missed(self) -> bool:
        """Whether any design check fails."""
        return self.governing is not None and not self.governing.passes

    @property
    def verdict(self) -> str:
        """The case in a word or two, for the batch's table. It does not count queries."""
        if self.missed or self.failed:
            return FAILS if self.missed else NO_RESULT
        partly = self.left_out or (self.governing and self.unchecked)
        return INCOMPLETE if partly else PASSES if self.governing else UNCHECKED

    @property
    def not_signed_off(self) -> str:
        """Why the run cannot be signed off, or nothing if it can."""
        if self.missed or self.failed:
            return "a target is missed" if self.missed else "some analyses have no result"
        if self.left_out:
            return f"not run: {', '.join(self.left_out)}"
        if self.queries:
            return queries_open(len(self.queries))
        if not self.reviewed:
            return (
                "the review was not run"
                + ", so the layout is NOT REVIEWED" * self.unreviewed_layout
            )
        return f"no result has a target in {', '.join(self.unchecked)}" if self.unchecked else ""


Outcomes = Mapping[str, CaseOutcome | str]  # for each case, its run or why there is none


def batch_table(outcomes: Outcomes, noun: str = "case") -> TextTable:
    """A line for each case or variant, with its verdict and its governing check."""
    rows = []
    for name, ran in outcomes.items():
        verdict, check = (NOT_RUN, None) if isinstance(ran, str) else (ran.verdict, ran.governing)
        about = (check.name, str(check)) if check else ("", "")
        bad = verdict not in (PASSES, UNCHECKED)
        count = 0 if isinstance(ran, str) else len(ran.queries)
        untried = verdict == PASSES and not isinstance(ran, str) and ran.unreviewed_layout
        doubt = queries_open(count) if count else "NOT REVIEWED" * untried
        word = f"{verdict}, but {doubt}" if doubt else verdict
        rows.append([Cell(name), Cell(word, bad, queried=bool(doubt)), *map(Cell, about)])
    return TextTable(f"Summary of {len(rows)} {noun}s", [noun, "verdict", "governing", ""], rows, 4)


def entries_of(outcomes: Outcomes) -> list["Entry"]:
    """The lines of an index page."""
    from slopecli.output.report.index import Entry

    return [
        Entry.refused(name, ran)
        if isinstance(ran, str)
        else ran.entry or Entry.refused(name, str(ran.unwritten))
        for name, ran in outcomes.items()
    ]


def write_batch(out: Path, outcomes: Outcomes, inputs: Collection[Path]) -> list[Path]:
    """Write results.csv, summary.csv and index.html into `out`, never over any of `inputs`."""
    from slopecli.output.report.index import BATCH, index_page

    rows = (
        row
        for name, ran in outcomes.items()
        for row in ([{"case": name, "note": ran}] if isinstance(ran, str) else ran.rows)
    )
    files = [(RESULTS, results_csv(rows)), (SUMMARY, csv_bytes(summary_rows(outcomes)))]
    return write_files(
        out, [*files, (INDEX, index_page(entries_of(outcomes)))], inputs, origin=BATCH
    )


def summary_rows(outcomes: Outcomes, noun: str = "case") -> Iterator[list[Any]]:
    """summary.csv: its headings, and a line for each case or variant."""
    of_check = ["governing", "quantity", "value", "target"]
    yield [noun, "title", "verdict", *of_check, "warnings", "folder", "note", "queries"]
    for name, ran in outcomes.items():
        if isinstance(ran, str):
            yield [name, None, NOT_RUN, *[None] * 6, ran, None]
            continue
        check = ran.governing
        about = [check.name, check.quantity, check.value, check.target] if check else [None] * 4
        note = ran.unwritten or ("some analyses have no result" if ran.failed else "")
        note = note or ("" if ran.missed or ran.queries else ran.not_signed_off)
        folder = ran.folder and ran.folder.name
        yield [
            name,
            ran.title,
            ran.verdict,
            *about,
            len(ran.warnings),
            folder,
            str(note),
            len(ran.queries),
        ]


def stale_batch(out: Path, names: Collection[str]) -> list[str]:
    """A warning if an earlier batch's files in `out` hold older results for any of these cases."""
    if column_in(out / SUMMARY, "case") & set(map(cell, names)):
        return [
            f"{out / RESULTS}, {SUMMARY} and index.html are from an earlier batch, without "
            "this run. Run the batch again to bring them up to date."
        ]
    return []
