"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Cases = Annotated[
    list[Path], typer.Argument(metavar="CASE...", help="Case files, or folders of them.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="PATH=VALUE",
        help="Change a value of the case, as in soils.fill.cohesion=5. May be repeated.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
Only = Annotated[
    list[str] | None,
    typer.Option(
        "--only", metavar="ANALYSIS", help="Run only the analysis of this name. May be repeated."
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs", "-j", metavar="N", help="How many processes to use.  [default: one for each core]"
    ),
]
NoReview = Annotated[
    bool,
    typer.Option(
        "--no-review",
        help="Skip the review, which looks for failure modes and load cases that the case "
        "leaves out. A layout is then designed without it, and may not be safe to build.",
    ),
]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Write no plots.")]
Variant = Annotated[
    str | None,
    typer.Option("--variant", metavar="NAME", help="Take only this one of the case's variants."),
]
