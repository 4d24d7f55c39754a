"""A run summed up as tables of text, for the terminal and the report alike."""

from collections.abc import Sequence

from slopecli.analyses.water.states import unreported_states
from slopecli.console.tables import Cell, TextTable
from slopecli.plan.checks import governing_check
from slopecli.plan.headings import heading
from slopecli.plan.job import Result, Run
from slopecli.plan.verification import Verdict
from slopecli.results.numbers import beside, number, scientific
from slopecli.units import Dimension

FAILS, NO_RESULT = "FAIL", "no result"


def result_cell(result: Result, quantity: str) -> Cell:
    """One value of a row, marked if its check fails."""
    if result.failed:
        return Cell(NO_RESULT, fails=True)
    if (check := result.check) and not check.passes:
        return Cell(f"{beside(result.get(quantity), check.target)} {FAILS}", fails=True)
    if result.job.analysis.quantity(quantity).dimension is Dimension.DISCHARGE:
        return Cell(scientific(result.get(quantity)))
    return Cell(number(result.get(quantity)))


def summary_tables(run: Run) -> list[TextTable]:
    """Analyses down and load cases across where one number says it all; else a table each."""
    across: dict[str, list[Result]] = {}
    tables = []
    for name, results in run.by_analysis().items():
        shown = results[0].job.analysis.shown_columns
        if len(shown) == 1 and "load_case" in results[0]:
            across.setdefault(shown[0], []).extend(results)
        else:
            tables.append(_own_table(name, results))
    return [_across(run, quantity, results) for quantity, results in across.items()] + tables


def _across(run: Run, quantity: str, results: Sequence[Result]) -> TextTable:
    present = {result["load_case"] for result in results}
    load_cases = [name for name in run.case.load_cases if name in present]
    lines: dict[tuple[str, ...], dict[str, Cell]] = {}
    targets: dict[str, set[float]] = {name: set() for name in load_cases}
    for result in results:
        analysis, _, *rest = result.tags
        lines.setdefault((analysis, *rest), {})[result["load_case"]] = result_cell(result, quantity)
        if result.get("target") is not None:
            targets[result["load_case"]].add(result["target"])
    rows = [
        [Cell(key[0]), Cell(" ".join(key[1:])), *(line.get(name, Cell("")) for name in load_cases)]
        for key, line in lines.items()
    ]
    if any(targets.values()):
        wanted = ("/".join(map(number, sorted(each))) for each in targets.values())
        rows.append([Cell("target"), Cell(""), *map(Cell, wanted)])
    title = results[0].job.analysis.quantity(quantity).label
    return TextTable(title, ["analysis", "", *load_cases], rows, 2)


def _own_table(name: str, results: Sequence[Result]) -> TextTable:
    job = results[0].job
    analysis = job.analysis
    keys = [k for k in ("load_case", "method", *analysis.labels) if any(k in r for r in results)]
    shown = [key for key in analysis.shown_columns if any(key in result for result in results)]

    rows = [
        [Cell(number(result.get(key))) for key in keys]
        + [
            result_cell(result, key) if key == shown[0] else Cell(number(result.get(key)))
            for key in shown
        ]
        for result in results
    ]
    title = name if name == analysis.type else f"{name} ({analysis.type})"
    return TextTable(title, [heading(job, key) for key in keys + shown], rows, len(keys))


def remarks(run: Run) -> list[str]:
    """Sentences to go under the tables: each analysis's own, then the governing check."""
    lines = [
        line
        for results in run.by_analysis().values()
        for line in results[0].job.analysis.remarks(results)
    ]
    lines += [state.remark() for state in unreported_states(run)]
    if check := governing_check(run):
        lines.append(
            f"Governing: {check.name}, {check}: {'passes' if check.passes else 'FAILS'}."
            + (" Some analyses have no result." if run.failed else "")
            + (f" INCOMPLETE, without {', '.join(run.left_out)}." if run.left_out else "")
            + (" The layout was NOT REVIEWED." if run.case.has_unreviewed_layout else "")
        )
    return lines


def verdict_table(case: str, verdicts: Sequence[Verdict]) -> TextTable:
    """What `slopecli verify` prints: each expected value beside the one that was found."""
    rows = []
    for verdict in verdicts:
        failed = verdict.outcome == "failed"
        outcome = f"{FAILS if failed else verdict.outcome}: {verdict.reason}".removesuffix(": ")
        found = "-" if verdict.found is None else f"{verdict.found:.5g}"
        rows.append(
            [Cell(verdict.subject), Cell(found), Cell(verdict.wanted), Cell(outcome, failed)]
        )
    return TextTable(case, ["quantity", "found", "expected", ""], rows, text_columns=4)
