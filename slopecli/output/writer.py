"""The files of one case's results."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from slopecli.analyses.review.findings import Review
from slopecli.case.writing import to_toml
from slopecli.console.terminal import tell
from slopecli.output.report.calculation import Subject, report_page
from slopecli.output.report.page import Picture
from slopecli.output.run_folder import folder_for, prepare_folder
from slopecli.output.suite import processed_records, suite_files
from slopecli.plan.job import Run
from slopecli.plan.resolved import resolved_data
from slopecli.progress import Progress, unseen
from slopecli.storage.csv_text import columns_csv, results_csv
from slopecli.storage.folder import Notify, write_files
from slopecli.storage.names import REPORT, RESOLVED, RESULTS, SECTION, Names

Pictures = dict[Subject, list[Picture]]
Files = Iterator[tuple[str, bytes]]

UNREVIEWED = "The layout was NOT REVIEWED, and may fail by a mechanism that its checks leave out."
UNREVIEWED_HEADER = (
    "# The layout was NOT REVIEWED. Give --no-review to get the same layers again.\n"
)


def write_run(run: Run, out: Path, **options: Any) -> Path:
    """Write a run into its own folder under `out`, with the options of `write_run_to`."""
    return write_run_to(run, folder_for(run.case, out), **options)


def write_run_to(
    run: Run,
    place: Path,
    *,
    plots: bool = True,
    dxf: bool = False,
    inputs: Collection[Path] = (),
    progress: Progress = unseen,
    notify: Notify = tell,
    review: Review | None = None,
    pictures: Pictures | None = None,
    jobs: int = 1,
) -> Path:
    """Write a run into the folder `place`, or beside it if it is incomplete, and say which.

    `notify` is given a sentence about any earlier file that is kept under another name. The plots
    that are drawn are added to `pictures`. Up to `jobs` processes draw them.
    """
    inputs = [*inputs, *run.case.source.inputs]
    pictures = {} if pictures is None else pictures
    folder = prepare_folder(run, place, inputs, notify)
    write_files(
        folder.path,
        _files(run, folder.path, jobs if plots else 0, dxf, progress, review, pictures),
        inputs,
        replace_all=True,
        origin=folder.origin,
        notify=notify,
        known=folder.copied,
    )
    return folder.path


def _files(
    run: Run,
    folder: Path,
    plotters: int,
    dxf: bool,
    progress: Progress,
    review: Review | None,
    pictures: Pictures,
) -> Files:
    case = run.case
    header = UNREVIEWED_HEADER * case.has_unreviewed_layout
    yield RESOLVED, (header + to_toml(resolved_data(case, folder))).encode()
    yield RESULTS, results_csv(run)
    names = Names(["results", "case.resolved", "report", SECTION])
    saved = []
    for result in run:
        stem = "-".join(result.tags)
        for table in result.tables():
            file = f"{names.claim(f'{stem}-{table.name}')}.csv"
            saved.append((result, file, table))
            yield file, columns_csv(table.in_units(case.unit_system))
        for name, text in result.job.analysis.documents(result, folder).items():
            yield names.claim(f"{stem}-{Path(name).stem}") + Path(name).suffix, text.encode()
    for analysis, results in run.by_analysis().items():
        for name, content in suite_files(processed_records(results[0].job)):
            yield f"{names.claim(f'{analysis}-{name}')}.csv", content
    if dxf and case.has_section:
        from slopecli.output.dxf import drawing

        yield (
            f"{SECTION}.dxf",
            drawing(run.as_designed, run, UNREVIEWED * case.has_unreviewed_layout),
        )

    if plotters:
        from slopecli.output.plotting import plots_of

        for subject, plot in plots_of(run, review.queries if review else [], plotters, progress):
            name = SECTION if subject is None else names.claim(plot.picture.name)
            pictures.setdefault(subject, []).append(replace(plot.picture, name=name))
            yield from ((f"{name}.png", plot.png), (f"{name}.svg", plot.svg))
    progress("writing the report", 1.0)
    yield REPORT, report_page(run, saved, pictures, review)
