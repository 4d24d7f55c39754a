"""The `diff` command: what changed between two revisions."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from slopecli.cli.options import Json

_HELP = "A case file, which is run, or a folder of results."


def command(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=_HELP)],
    new: Annotated[Path, typer.Argument(metavar="NEW", help=_HELP)],
    tolerance: Annotated[
        float,
        typer.Option(
            metavar="SHARE", help="A result that moves by no more than this share is unchanged."
        ),
    ] = 1e-6,
    every_column: Annotated[
        bool, typer.Option("--all", help="List every column that moved, not only the main ones.")
    ] = False,
    as_json: Json = False,
    review: Annotated[
        bool, typer.Option("--review", help="Review each case that is run, to compare its queries.")
    ] = False,
) -> None:
    """List the inputs, results and verdicts that differ. Exit with status 1 if any does."""
    from slopecli.console import terminal
    from slopecli.errors import TARGET_MISSED, InputError
    from slopecli.output.difference_tables import difference_data, difference_tables
    from slopecli.plan.runner import share_of
    from slopecli.study.differences import Differences
    from slopecli.study.revision import read_revision

    if not 0 <= tolerance < 1:
        raise InputError(f"--tolerance: {tolerance:g} is out of range. Give 0.01 for 1%.")
    with terminal.progress_display() as progress:
        first = read_revision(old, partial(share_of, progress, old.name, 0, 2), review)
        second = read_revision(new, partial(share_of, progress, new.name, 1, 2), review)
    found = Differences.between(first, second, tolerance)
    if as_json:
        terminal.print_json(difference_data(found))
    else:
        for table in difference_tables(found, every_column):
            terminal.print_table(table)
        kinds = {"input": found.inputs, "result": found.results, "verdict": found.verdicts}
        for noun in (noun for noun, changed in kinds.items() if not changed):
            terminal.say(f"No {noun} changed.")
    terminal.warn(found.warnings)
    raise typer.Exit(TARGET_MISSED if found else 0)
