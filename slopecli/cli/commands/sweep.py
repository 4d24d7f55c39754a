"""The `sweep` command: variants of a case, and its probability of failure."""

from pathlib import Path
from typing import Annotated, Any

import typer

from slopecli.cli.options import Jobs, Json, NoPlots, NoReview, Only, Settings, Variant


def _option(name: str, metavar: str | None, about: str) -> Any:
    return typer.Option(name, metavar=metavar, help=about, show_default=False)


def command(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")],
    vary: Annotated[
        list[str] | None,
        _option(
            "--vary",
            "PATH=VALUES",
            "Vary one key of the case over A:B:STEP (ends included) or V1,V2. If repeated, "
            "every combination is run.",
        ),
    ] = None,
    table: Annotated[
        Path | None,
        _option(
            "--variants",
            "FILE",
            "A CSV or .xlsx table of variants: a row for each, under headings that are the "
            "paths of keys.",
        ),
    ] = None,
    sheet: Annotated[
        str | None, _option("--sheet", "NAME", "The sheet of the --variants workbook.")
    ] = None,
    one_at_a_time: Annotated[
        bool,
        _option(
            "--one-at-a-time",
            None,
            "Vary each key alone, with the others as in the case, for a tornado chart.",
        ),
    ] = False,
    sample: Annotated[
        list[str] | None,
        _option(
            "--sample",
            "PATH=DIST",
            "Sample one key from a distribution: normal(MEAN,SD), lognormal(MEAN,SD), "
            "uniform(LOW,HIGH) or triangular(LOW,MODE,HIGH). Add min=A or max=B to truncate it. "
            "May be repeated.",
        ),
    ] = None,
    correlate: Annotated[
        list[str] | None,
        _option(
            "--correlate", "PATH,PATH=RHO", "The correlation coefficient between two sampled keys."
        ),
    ] = None,
    samples: Annotated[
        int | None, _option("--samples", "N", "How many samples.  [default: 1000]")
    ] = None,
    seed: Annotated[
        int | None, _option("--seed", "N", "The seed of the random samples.  [default: 0]")
    ] = None,
    exceed: Annotated[
        list[str] | None,
        _option(
            "--exceed",
            "V1,V2",
            "Report the probability that the result exceeds each of these values, such as "
            "displacements in mm.",
        ),
    ] = None,
    below: Annotated[
        list[str] | None,
        _option(
            "--below",
            "V1,V2",
            "Report the probability that the result is below each of these values.",
        ),
    ] = None,
    quantity: Annotated[
        str | None,
        _option(
            "--quantity",
            "COLUMN",
            "The result column to summarise and plot.  [default: the main result]",
        ),
    ] = None,
    only: Only = None,
    settings: Settings = None,
    variant: Variant = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where results go.")] = Path("results"),
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, _option("--scheduler", "ADDRESS", "Run on a Dask scheduler's workers.")
    ] = None,
    resume: Annotated[bool, _option("--resume", None, "Finish a sweep that was stopped.")] = False,
    restart: Annotated[
        bool, _option("--restart", None, "Discard a sweep that was stopped, and start again.")
    ] = False,
    full_search: Annotated[
        bool,
        _option(
            "--full-search",
            None,
            "Search every variant from scratch, and none from the circles of its neighbours.",
        ),
    ] = False,
    strict: Annotated[
        bool, _option("--strict", None, "Exit with status 1 if any variant misses a target.")
    ] = False,
    as_json: Json = False,
    no_plots: NoPlots = False,
    no_review: NoReview = False,
) -> None:
    """Run variants of a case, or find its probability of failure."""
    from slopecli.case.loading import load
    from slopecli.case.overrides import parse_assignment
    from slopecli.cli.batch import as_text
    from slopecli.cli.sweeps import report_sweep
    from slopecli.console.terminal import progress_display, tell
    from slopecli.errors import TARGET_MISSED
    from slopecli.study.findings import Findings
    from slopecli.study.named_variants import chosen
    from slopecli.study.request import requested_variants, thresholds
    from slopecli.study.sweep import Execution, Sweep

    how = Execution(jobs, scheduler, resume, restart)
    above = thresholds("--exceed", exceed or (), bool(sample))
    under = thresholds("--below", below or (), bool(sample))
    loaded = load(case, dict(map(parse_assignment, settings or ())), as_text(case.stem))
    loaded = chosen(loaded.with_layout_review(not no_review), variant)
    variants = requested_variants(
        vary or (),
        table,
        sample or (),
        correlate or (),
        samples,
        seed,
        one_at_a_time,
        loaded.data,
        sheet,
    )
    with progress_display("checking the variants:"):  # which solves any seepage
        sweep = Sweep(loaded, variants, only or (), quantity, [table] if table else [], full_search)
    with sweep.running(out, how):
        findings = Findings(sweep, above, under)
        reviewed = not (no_review or only)
        report_sweep(findings, out, as_json=as_json, plots=not no_plots, reviewed=reviewed)
    if missed := sweep.tally.missed if strict else 0:
        tell(f"Variants that miss a target: {missed:,} of {variants.count:,}.")
    raise typer.Exit(max(sweep.tally.exit_status, TARGET_MISSED if missed else 0))
