"""What the methods of `Case`, `Run` and `Result` give: data frames, figures, reports and tables."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slopecli import api
from slopecli.analyses.figures import figure_of
from slopecli.analyses.review.findings import Review
from slopecli.case.case import Case
from slopecli.console.terminal import tell
from slopecli.output.batch import CaseOutcome
from slopecli.output.comparison import combined, write_comparison
from slopecli.output.report.page import fill
from slopecli.output.review import NOT_ASKED_FOR
from slopecli.output.saving import saved
from slopecli.plan.job import Result, Run
from slopecli.storage.csv_text import flat, result_columns
from slopecli.study.named_variants import VariantRuns

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def data_frame(run: Run) -> Any:
    """The rows and columns of results.csv, as a pandas DataFrame."""
    try:
        import pandas
    except ImportError:
        raise ImportError("to_dataframe needs pandas. Install it: pip install pandas") from None

    rows = [flat(row) for row in run]
    for name, error in run.errors.items() if isinstance(run, VariantRuns) else ():
        rows.append({"case": run.case.name, "variant": name, "note": str(error)})
    return pandas.DataFrame(rows, columns=result_columns(rows))


def result_figure(row: Result) -> "Figure":
    """The plot of a row. Raises ValueError if it has none."""
    from slopecli.drawing.canvas import finished

    if (figure := figure_of(row)) is None:
        why = f"it has no result: {row['note']}" if row.failed else "its analysis draws none."
        raise ValueError(f"{'/'.join(row.tags)} has no plot, because {why}")
    return finished(figure)


def case_figure(case: Case) -> "Figure":
    """The plot of a case's section. Raises ValueError if it has none."""
    from slopecli.drawing.canvas import finished
    from slopecli.drawing.section import section_figure

    if not case.has_section:
        raise ValueError(f"{case.name} has no [section] and no [wall] to draw.")
    return finished(section_figure(case))


def write(
    run: Run, folder: str | PathLike[str], plots: bool, dxf: bool, review: Review | bool
) -> Path:
    """Write a run's files into `folder`, and give the folder that they went to."""
    place = Path(folder)
    place = place if place.name not in ("", "..") else place.resolve()

    def one(part: Run, to: Path, found: Review | None) -> CaseOutcome:
        found = found or (api.review(part) if review else Review(skipped=NOT_ASKED_FOR))
        ran = saved(part, found, to, plots=plots, dxf=dxf)
        if ran.unwritten:
            raise ran.unwritten
        for notice in ran.notices:
            tell(notice)
        return ran

    given = review if isinstance(review, Review) else None
    if not isinstance(run, VariantRuns):
        return one(run, place, given).folder or place
    reviews = given.variants if given else {}
    driven = run.driven.mapped(lambda name, it: one(it, place / _folder(it), reviews.get(name)))
    write_comparison(driven, place, run.case.source.inputs, tell, plots, dxf)
    return place


def _folder(run: Run) -> str:
    assert run.case.source.variation
    return run.case.source.variation.folder


def notebook_html(run: Run) -> str:
    """The tables that the terminal would print, for a notebook."""
    if isinstance(run, VariantRuns):
        outcome = combined(run.driven.mapped(lambda _, each: CaseOutcome.of(each)))
    else:
        outcome = CaseOutcome.of(run)
    return fill("notebook.html", outcome=outcome, warnings=run.warnings).decode()
