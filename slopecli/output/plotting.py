"""The plots of a run, drawn in this process or shared among several, with the same bytes."""

import multiprocessing
import sys
import threading
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from matplotlib.figure import Figure

from slopecli.analyses.figures import Drawing, drawn_apart
from slopecli.analyses.review.findings import Query
from slopecli.analyses.water.states import unreported_states
from slopecli.drawing.canvas import render
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import section_figure
from slopecli.output.report.calculation import Subject
from slopecli.output.report.figures import picture_of
from slopecli.output.report.page import Picture
from slopecli.output.review import query_figures
from slopecli.output.suite import processed_records, suite_figures
from slopecli.plan.job import Result, Run
from slopecli.progress import Progress
from slopecli.storage.names import SECTION
from slopecli.study.executors import in_order

PER_PROCESS = 3  # tasks. With fewer, a process costs more to start than it saves

Figures = Iterable[tuple[str, Figure]]


@dataclass(frozen=True)
class Plot:
    """A plot's files, and its picture for the report, which has the name that it would like."""

    png: bytes
    svg: bytes
    picture: Picture


@dataclass(frozen=True)
class _Task:
    subject: Subject
    figures: Drawing
    rows: Sequence[Result] = ()  # all those of its analysis

    def plots(self) -> Iterator[Plot]:
        for name, figure in self.figures():
            (_, png), (_, svg) = render(figure, name)
            yield Plot(png, svg, picture_of(figure, name, png, svg, self.rows))


def plots_of(
    run: Run, queries: Sequence[Query], jobs: int, progress: Progress
) -> Iterator[tuple[Subject, Plot]]:
    """Each plot with what it shows, in a fixed order. Up to `jobs` processes draw them."""
    tasks = list(_tasks(run, queries))
    with closing(_drawn(tasks, jobs)) as drawn:
        for done, (task, plots) in enumerate(zip(tasks, drawn, strict=True)):
            for number, plot in enumerate(plots, 1):
                share = (done + number / (number + 1)) / len(tasks)
                progress(f"drawing {plot.picture.name}", share)
                yield task.subject, plot


def _drawn(tasks: list[_Task], jobs: int) -> Generator[Iterable[Plot]]:
    jobs = min(jobs, len(tasks) // PER_PROCESS)
    # Only a fork has the results without their being sent, and a batch's workers fill the cores.
    forks = sys.platform == "linux" and threading.active_count() == 1
    if jobs < 2 or not forks or multiprocessing.parent_process():
        yield from (task.plots() for task in tasks)
        return
    from slopecli.study.processes import Processes

    def draw(number: int) -> list[Plot]:
        return list(tasks[number].plots())

    yield draw(0)  # here, so that every process starts with the fonts loaded
    rest = range(1, len(tasks))
    yield from in_order(Processes(draw, jobs), rest, len(rest), draw, alike=False)


def _tasks(run: Run, queries: Sequence[Query]) -> Iterator[_Task]:
    analyses = run.by_analysis()
    if run.case.has_section:
        yield _Task(None, partial(_section, run))
    for analysis, rows in analyses.items():
        if processed_records(rows[0].job):
            yield _Task(analysis, partial(_suite, analysis, rows), rows)
        for drawing in drawn_apart(rows):
            yield _Task(analysis, drawing, rows)
    for analysis in dict.fromkeys(state.analysis for state in unreported_states(run)):
        yield _Task(analysis, partial(_flow_nets, run, analysis), analyses[analysis])
    for query in queries:
        yield _Task(query, partial(_query, query))


def _section(run: Run) -> Figures:
    text = "The section" if run.as_designed is run.case else "The section, as designed"
    caveat = "the layout was NOT REVIEWED" * run.case.has_unreviewed_layout
    yield SECTION, captioned(section_figure(run.as_designed, caveat), text)


def _suite(analysis: str, rows: Sequence[Result]) -> Figures:
    for name, figure in suite_figures(processed_records(rows[0].job), analysis):
        yield f"{analysis}-{name}", captioned(figure, "The records against the design spectrum")


def _flow_nets(run: Run, analysis: str) -> Figures:
    from slopecli.analyses.water.seepage_plots import flow_figures

    return flow_figures(run, analysis)


def _query(query: Query) -> Figures:
    return ((f"query-{query.kind}", figure) for figure in query_figures(query))
