"""The map of required tension along the layers, and each layer's demand beside its strength."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from slopecli.analyses.slope.layer_demand_analysis import NEGLIGIBLE, DemandDetail
from slopecli.drawing.canvas import FAIL, INK, LAYER, WATER, new_figure, plain
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import draw_section, heading
from slopecli.plan.job import Result
from slopecli.units import Dimension

EACH_ROW = True
FORCE = Dimension.LINE_FORCE


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """Two named figures for each row: tension along the layers, and against elevation."""
    for result in results:
        name = "-".join(result.tags)
        yield name, captioned(_map(result), "Tension needed along each layer", result)
        yield (
            f"{name}-profile",
            captioned(
                _profile(result), "Tension and strength against elevation", result, second=True
            ),
        )


def _title(result: Result) -> str:
    return (
        f"{heading(result)}\n"
        f"For F = {result['target_fos']:g} at kh = {result['kh']:.3g}: up to "
        f"{result['max_utilisation']:.0%} of strength; {'passes' if result['passes'] else 'FAILS'}"
    )


def _map(result: Result) -> Figure:
    found = result.detail_as(DemandDetail)
    demand, units = found.demand, result.job.units
    envelope, layers = demand.site.envelope, np.arange(len(demand.tension))
    x = demand.edges
    y = envelope.elevation(layers[:, None], x)
    focus = [(x, y)]
    if demand.anchorage < 1 and (weakest := demand.weakest) is not None:
        along = np.linspace(weakest.left[0], weakest.right[0], 100, axis=1)
        focus.append((along[0], weakest.elevation(along)[0]))
    sheet = draw_section(demand.site, found.frame, focus)
    points, needed = sheet.xy(x, y), demand.tension > NEGLIGIBLE
    pieces = np.stack([points[:, :-1], points[:, 1:]], axis=2)[needed]
    tension = demand.tension[needed] / units.size(FORCE)
    lines = LineCollection(
        list(pieces),
        array=tension,
        cmap=colormaps["plasma_r"],
        norm=Normalize(0, tension.max(initial=NEGLIGIBLE)),
        linewidth=float(np.clip(110 / len(layers), 1.5, 7)),
        capstyle="butt",
        zorder=5,
    )
    sheet.axes.add_collection(lines)
    if needed.any():
        sheet.figure.set_layout_engine("constrained")
        bar = sheet.axes.inset_axes((1.015, 0.0, 0.018, 1.0))
        sheet.figure.colorbar(lines, cax=bar, label=f"required tension ({units.label(FORCE)})")
        marks = {"linestyle": "", "marker": "o", "markersize": 4, "markerfacecolor": "white"}
        level = envelope.elevation(layers, demand.at)
        sheet.line(demand.at, level, color=INK, zorder=7, label="each layer's greatest", **marks)
    for along, level in focus[1:]:
        label = "a circle on which the layers pull out"
        sheet.line(along, level, color=FAIL, linewidth=1.8, zorder=6, label=label)
    return sheet.finish(_title(result))


def _profile(result: Result) -> Figure:
    found = result.detail_as(DemandDetail)
    units, order = result.job.units, np.argsort(found.levels, kind="stable")
    figure = new_figure(7.0, 5.5)
    axes = figure.add_subplot()
    level = found.levels[order] / units.size(Dimension.LENGTH)
    for label, values, colour, marker, line in (
        ("required tension", found.demand.greatest, INK, "o", "-"),
        ("strength", found.strength, LAYER, "|", "--"),
        ("connection load", found.demand.connection, WATER, "s", "-"),
        ("face capacity", np.where(np.isfinite(found.face), found.face, np.nan), WATER, "|", ":"),
    ):
        if not np.isnan(values).all():
            force = values[order] / units.size(FORCE)
            axes.plot(force, level, marker + line, color=colour, markersize=4, label=label)
    axes.set_xlim(left=0)
    axes.set_xlabel(f"force ({units.label(FORCE)})")
    axes.set_ylabel(f"elevation ({units.label(Dimension.LENGTH)})")
    axes.grid(alpha=0.3)
    axes.set_title(plain(_title(result)), loc="left", wrap=True)
    figure.legend(loc="outside lower center", ncols=4)
    return figure
