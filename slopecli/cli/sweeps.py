"""What `sweep` prints and writes once its variants have run."""

from collections.abc import Iterator
from pathlib import Path

from slopecli.analyses.review.findings import Review
from slopecli.case.case import Case
from slopecli.cli.case_work import reviewing_time
from slopecli.console import terminal
from slopecli.errors import InputError
from slopecli.output.review import review_lines
from slopecli.output.sweep_files import MOST_PLOTS, sweep_files
from slopecli.output.sweep_tables import sweep_tables
from slopecli.plan.runner import run
from slopecli.progress import Stages
from slopecli.study.evaluation import OK
from slopecli.study.findings import Findings
from slopecli.study.sheet import SHEET


def report_sweep(
    findings: Findings, out: Path, *, as_json: bool, plots: bool, reviewed: bool = False
) -> None:
    """Print and write the findings. If `reviewed`, also review the case that was varied."""
    sweep = findings.sweep
    case, count, statuses = sweep.case, sweep.variants.count, sweep.tally.statuses
    warnings = list(findings.warnings())
    found = _review_base_case(case) if reviewed else Review()
    if as_json:
        printed = {
            "variants": count,
            "statuses": statuses,
            "summary": findings.statistics,
            "probabilities": findings.probabilities,
            "sensitivities": findings.sensitivities,
            "queries": [query.as_data() for query in found.queries],
            "warnings": warnings,
        }
        terminal.print_json(printed)
    else:
        terminal.say(f"{case.name}: {case.title}".removesuffix(": ") + "\n")
        for table in sweep_tables(findings):
            terminal.print_table(table)
        kinds = ", ".join(f"{n:,} {status}" for status, n in statuses.most_common())
        noun = "variant" if count == 1 else "variants"
        terminal.say(f"{count:,} {noun}" + (f": {kinds}." if statuses[OK] < count else "."))
        if found.queries:
            lines = review_lines(found)
            terminal.say_queried([f"The case as typed: {lines[0].lower()}", *lines[1:]])
    terminal.warn(warnings)

    notes: list[str] = []
    with terminal.progress_display() as progress:

        def files() -> Iterator[tuple[str, bytes]]:
            for done, (name, content) in enumerate(sweep_files(findings, plots, notes)):
                progress(f"drawing {name}", done / (done + MOST_PLOTS / 4))
                yield name, content

        written = sweep.write_beside(out, files())
    terminal.warn(notes)
    beside = f", and {len(written)} more beside it (sweep-*)" if written else ""
    terminal.tell(f"Wrote {out / SHEET}{beside}")


def _review_base_case(case: Case) -> Review:
    """The review of the case itself. Its variants share whatever it leaves out."""
    from slopecli.analyses.review.reviewer import review  # slow to import

    with terminal.progress_display("the case as typed:") as progress:
        stages = Stages(progress)
        try:
            results = run(case, progress=stages.next("analysing", after=reviewing_time))
            return review(results, stages.next("", reviewing_time(stages.spent)))
        except InputError as error:  # only its variants need be sound
            return Review(skipped=str(error))
