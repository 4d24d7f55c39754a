"""The `run` command: analyse cases, and write their results."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from slopecli.cli.options import Cases, Jobs, Json, NoPlots, NoReview, Only, Settings, Variant


def command(
    cases: Cases,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where results go.  [default: results]")
    ] = None,
    as_json: Json = False,
    no_plots: NoPlots = False,
    dxf: Annotated[
        bool, typer.Option("--dxf", help="Also write section.dxf, with the critical surfaces.")
    ] = False,
    only: Only = None,
    settings: Settings = None,
    variant: Variant = None,
    jobs: Jobs = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if a target is missed.")
    ] = False,
    sign_off: Annotated[
        bool,
        typer.Option(
            "--sign-off",
            help="Exit with status 1 if a target is missed, the review has an open query, "
            "a check was left out, or no result has a target.",
        ),
    ] = False,
    no_review: NoReview = False,
    watch: Annotated[
        bool,
        typer.Option(
            "--watch",
            help="Run one case again whenever it is saved, and refresh a preview page in the "
            "browser. Ctrl-C stops it.",
        ),
    ] = False,
) -> None:
    """Run cases, review those that pass, and write their tables and plots."""
    from slopecli.drawing.loading import lasting

    with lasting():
        from slopecli.case.overrides import parse_assignment
        from slopecli.cli.batch import Batch
        from slopecli.cli.case_work import RunCase
        from slopecli.cli.running import Running
        from slopecli.study.executors import MOST_JOBS, job_count

    overrides = dict(map(parse_assignment, settings or ()))
    folder = out or (None if as_json and not dxf else Path("results"))
    if dxf:
        from slopecli.output.dxf import require

        require()
    batch = Batch.of(cases)
    files = list(batch.cases.values())
    work = RunCase(overrides, only or [], folder, not no_plots, dxf, files, not no_review, variant)
    if not watch:  # which stops work part-way
        work = replace(work, jobs=job_count(jobs, MOST_JOBS))
    running = Running(batch, work, jobs, as_json, strict, sign_off)
    if watch:
        from slopecli.cli.watching import Watch

        raise typer.Exit(Watch(running).run())
    running.run(several=len(cases) > 1 or cases[0].is_dir())
    raise typer.Exit(batch.status)
