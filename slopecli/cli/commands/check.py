"""The `check` command: validate cases without running them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from slopecli.cli.options import Cases, Settings, Variant

if TYPE_CHECKING:
    from slopecli.case.case import Case


def command(
    cases: Cases,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Draw each case's section in this folder.")
    ] = None,
    settings: Settings = None,
    variant: Variant = None,
) -> None:
    """Validate cases, and print what a run would do."""
    from slopecli.case.loading import load
    from slopecli.case.overrides import parse_assignment
    from slopecli.cli.batch import Batch
    from slopecli.console.terminal import warn
    from slopecli.study.named_variants import NamedVariants, chosen

    overrides = dict(map(parse_assignment, settings or ()))
    batch = Batch.of(cases)
    for name, path in batch.cases.items():
        with batch.attempt(name):
            case = chosen(load(path, overrides, name), variant)
            named = NamedVariants.of(case)
            warn(named.warnings)
            for each in named.changes:
                with batch.attempt(name):
                    _check(named.variant(each), out)
            if not case.has_variants:
                _check(case, out)
    raise typer.Exit(batch.status)


def _check(case: "Case", out: Path | None) -> None:
    from slopecli.console import terminal
    from slopecli.output.plan_table import plan_tables
    from slopecli.output.run_folder import folder_for
    from slopecli.plan.runner import make_plan
    from slopecli.storage.folder import write_files
    from slopecli.storage.manifest import RUN, Origin

    with terminal.progress_display(f"{case.label}:"):  # planning solves any seepage
        plan = make_plan(case)
    terminal.say(f"{case.label}: {case.title}".removesuffix(": ") + "\n")
    for table in plan_tables(plan):
        terminal.print_table(table)
    terminal.warn(map(str, case.warnings))
    if out and case.has_section:
        from slopecli.drawing.canvas import render
        from slopecli.drawing.section import section_figure

        files = render(section_figure(case), "section")
        folder = folder_for(case, out)
        origin = Origin.of_case(RUN, case.source, folder)
        written = write_files(folder, files, case.source.inputs, origin=origin)
        terminal.tell(f"Wrote {written[0]}")
