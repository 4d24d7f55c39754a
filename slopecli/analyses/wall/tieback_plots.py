"""The active wedge on the wall, and each layer's load beside its resistances."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from slopecli.analyses.figures import Drawing
from slopecli.analyses.wall.wall_plots import by_load_case, ratio, verdict, wall_sheet
from slopecli.drawing.canvas import FAIL, INK, LAYER, WATER, new_figure, plain
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import heading
from slopecli.engines.wall.tieback import Tieback
from slopecli.plan.job import Result
from slopecli.units import Dimension

NAMES = {"rupture": "rupture", "pullout": "pull-out", "connection": "connection"}
LABELS = {**NAMES, "toppling": "toppling"}
HIGHEST = 4.0  # the plots of force stop at this many times the greatest load


def apart(results: Sequence[Result]) -> list[Drawing]:
    """The plots of each load case and tier, to be drawn by themselves."""
    return [partial(draw, rows) for rows in by_load_case(results)]


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """Two named figures for each load case: the active wedge, and the layers' forces."""
    for rows in by_load_case(results):
        name = "-".join(rows[0].tags[:-1])
        yield name, captioned(_active_wedge(rows), "The active zone and the layers", *rows)
        yield (
            f"{name}-layers",
            captioned(_layers(rows), "Load and resistance of each layer", *rows, second=True),
        )


def _title(rows: Sequence[Result]) -> str:
    ratios = ", ".join(f"{LABELS[row['check']]} {ratio(row['cdr'])}" for row in rows)
    return f"{heading(rows[0])}\nCDR: {ratios}: {verdict(rows)};  {rows[0]['code']}"


def _active_wedge(rows: Sequence[Result]) -> Figure:
    row = rows[0]
    found = row.detail_as(Tieback)
    block, zone = found.block, found.zone
    sheet, (x, y) = wall_sheet(row, block), zone.outline(block)
    label = f"active wedge at {math.degrees(found.angle):.3g}°"
    if math.isfinite(zone.width):
        label = f"active zone, {sheet.amount(zone.width, Dimension.LENGTH)} wide"
    label += ", to the heel of the load" * zone.at_heel + f", Ka {found.ka:.3f}"
    sheet.line(x, y, color=INK, linewidth=1.8, linestyle="--", zorder=5, label=label)
    heads = block.shape.x_at(block.shape.facing_width, found.level)
    places = {
        "rupture": (heads + np.minimum(found.active_length, block.lengths[found.layer]), "X"),
        "pullout": (heads + block.lengths[found.layer], "<"),
        "connection": (heads, "s"),
    }
    for each in (each for each in rows if each["check"] in NAMES):
        check, (along, marker) = each["check"], places[each["check"]]
        if (fails := each.detail_as(Tieback).cdr(check) < row["target"]).any():
            style = {"linestyle": "", "marker": marker, "color": FAIL, "zorder": 6}
            sheet.line(along[fails], found.level[fails], label=f"fails in {NAMES[check]}", **style)
    if any(each["check"] == "toppling" and not each["passes"] for each in rows):
        top = np.array([found.level[-1], block.shape.height])
        front = block.shape.x_at(0.0, top)
        sheet.line(front, top, color=FAIL, linewidth=4, zorder=6, label="topples")
    return sheet.finish(_title(rows))


def _layers(rows: Sequence[Result]) -> Figure:
    found = rows[0].detail_as(Tieback)
    units = rows[0].job.units
    size, level = units.size(Dimension.LINE_FORCE), found.level / units.size(Dimension.LENGTH)
    figure = new_figure(10.0, 5.0)
    by_layer = [row for row in rows if row["check"] in NAMES]
    panels = figure.subplots(1, len(by_layer), sharey=True, squeeze=False)[0]
    for axes, row in zip(panels, by_layer, strict=True):
        check, found = row["check"], row.detail_as(Tieback)
        demand, capacity = found.demand[check] / size, found.capacity[check] / size
        fails = found.cdr(check) < row["target"]
        axes.plot(demand, level, "o-", color=WATER, markersize=4, label="factored load")
        axes.plot(capacity, level, "s-", color=LAYER, markersize=4, label="factored resistance")
        ring = {"color": FAIL, "markersize": 10, "fillstyle": "none"}
        axes.plot(demand[fails], level[fails], "o", label="fails", **ring)
        least = capacity.min() if np.isfinite(capacity.min()) else 0.0
        right = max(min(capacity.max(), HIGHEST * demand.max()), demand.max(), 1.5 * least, 1e-6)
        axes.set(xlim=(0, 1.1 * right), xlabel=f"force ({units.label(Dimension.LINE_FORCE)})")
        axes.set_title(f"{NAMES[check]}: least CDR {ratio(row['cdr'])}")
        axes.locator_params("x", nbins=5)
        axes.grid(alpha=0.3)
    panels[0].set_ylabel(f"elevation ({units.label(Dimension.LENGTH)})")
    figure.suptitle(plain(_title(rows)), x=0.01, ha="left", fontsize=10, wrap=True)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
