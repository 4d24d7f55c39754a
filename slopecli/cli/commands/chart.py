"""The `chart` command: design charts for one plane face."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from slopecli.cli.options import Json, NoPlots


def _values(text: str) -> Any:
    return typer.Option(metavar="VALUES", help=text, show_default=False)


def command(
    kind: Annotated[
        str,
        typer.Argument(metavar="KIND", help="required-tension, horizontal-slices or log-spiral."),
    ],
    angles: Annotated[str | None, _values("Face angles from the horizontal, in degrees.")] = None,
    friction: Annotated[str | None, _values("Friction angles, in degrees.")] = None,
    fos: Annotated[str | None, _values("Target factors of safety (required-tension).")] = None,
    kh: Annotated[
        str | None, _values("Horizontal seismic coefficients (required-tension, log-spiral).")
    ] = None,
    tension: Annotated[
        str | None, _values("Total tension / (unit weight x height^2) (horizontal-slices).")
    ] = None,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="INPUT",
            help="The input along the x axis: angles, friction, fos, kh or tension.",
        ),
    ] = None,
    slices: Annotated[
        int | None, typer.Option(help="Number of slices (horizontal-slices).  [default: 10]")
    ] = None,
    distribution: Annotated[
        str | None,
        typer.Option(
            help="How the reinforcement is spread over the height: uniform or linear "
            "(log-spiral).  [default: uniform]"
        ),
    ] = None,
    layers: Annotated[
        int | None,
        typer.Option(help="Number of layers, for the required length (log-spiral).  [default: 10]"),
    ] = None,
    pullout_factor: Annotated[
        float | None,
        typer.Option(help="Pull-out factor, for the required length (log-spiral).  [default: 0.8]"),
    ] = None,
    sliding_factor: Annotated[
        float | None,
        typer.Option(
            help="Direct sliding factor, for the required length (log-spiral).  [default: the "
            "pull-out factor]"
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the charts go.  [default: charts]")
    ] = None,
    as_json: Json = False,
    no_plots: NoPlots = False,
) -> None:
    """Draw design charts for one plane face, each with its CSV.

    KIND is required-tension (or quinn), horizontal-slices (or ghanbari), or log-spiral (or
    michalowski). VALUES is A:B:STEP, with both ends included, or V1,V2.
    """
    from slopecli.cli.chart_request import read_request
    from slopecli.console import terminal
    from slopecli.engines.one_face.charts import tabulate
    from slopecli.output.chart_files import chart_files
    from slopecli.output.charts import split
    from slopecli.storage.folder import write_files
    from slopecli.storage.manifest import Origin

    request = read_request(
        kind,
        against,
        angles=angles,
        friction=friction,
        fos=fos,
        kh=kh,
        tension=tension,
        slices=slices,
        distribution=distribution,
        layers=layers,
        pullout_factor=pullout_factor,
        sliding_factor=sliding_factor,
    )
    with terminal.progress_display(f"{request.kind}:") as progress:
        table = tabulate(request.solve, request.ranges, lambda share: progress("searching", share))
    charts = list(split(request.sheet, table, request.settings))
    if out or not as_json:
        axes = [request.sheet.x, request.sheet.curves]
        along = [request.ranges[key] for key in axes]  # the other ranges are in the files' names
        origin = Origin.of_values("chart", request.kind, axes, along, request.settings)
        with terminal.progress_display(f"{request.kind}:") as progress:

            def files() -> Iterator[tuple[str, bytes]]:
                for done, chart in enumerate(charts):
                    progress(f"drawing {chart.name}", done / len(charts))
                    yield from chart_files(chart, not no_plots)

            written = write_files(out or Path("charts"), files(), origin=origin)
        for path in written:
            (terminal.tell if as_json else terminal.say)(f"Wrote {path}")
    if as_json:
        listed = [{"name": chart.name, "columns": chart.columns()} for chart in charts]
        terminal.print_json({"kind": request.kind, "charts": listed})
