"""The fan of wedges on the wall, and the CDR against angle and elevation."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from slopecli.analyses.wall.wall_plots import ratio, verdict, wall_sheet, wedge_line
from slopecli.analyses.wall.wedge_analysis import WedgeDetail
from slopecli.arrays import Floats
from slopecli.drawing.canvas import FAIL, INK, LOAD, WATER, new_figure, plain
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import SectionPlot, heading
from slopecli.engines.wall.wedges import WedgeForces, Wedges
from slopecli.plan.job import Result
from slopecli.units import Dimension

EACH_ROW = True
GREY = "#7d7d7d"
HIGHEST = 3.0  # the plots of CDR stop at this many times the least, or the target


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """Two named figures for each row: the fan on the wall, and the curves of CDR."""
    for result in results:
        name = "-".join(result.tags)
        yield name, captioned(_fan(result), "The trial wedges", result)
        yield (
            f"{name}-cdr",
            captioned(
                _curves(result), "Capacity / demand against the wedge's angle", result, second=True
            ),
        )


def _title(result: Result) -> str:
    return (
        f"{heading(result)}\nCDR = {ratio(result['cdr_governing'])} against {result['target']:g}: "
        f"{verdict([result])};  {result['code']};  "
        f"worst wedge at kh = {result['kh']:.3g}, kv = {result['kv']:.3g}"
    )


def _fan(result: Result) -> Figure:
    found = result.detail_as(WedgeDetail)
    wedges, worst, envelope = found.wedges, found.wedges.worst, found.envelope
    x, y = wedge_line(found.backfill, worst)
    sheet = wall_sheet(result, found.backfill.block, [(x, y)])
    fails = wedges.cdr < result["target"]

    def place(wedge: WedgeForces) -> str:
        level = sheet.amount(wedge.level[0], Dimension.LENGTH)
        return f"{np.degrees(wedge.angle[0]):.3g}° from {level}, CDR {ratio(wedge.cdr[0])}"

    passing = wedges[(wedges.level == worst.level[0]) & ~fails]
    _bases(sheet, found, passing, GREY, 0.6, "wedges of the worst fan that pass")
    label = f"wedges that fail, in all fans: {fails.sum()} of {len(fails)}"
    _bases(sheet, found, wedges[fails], FAIL, 1.1, label)
    colour = FAIL if fails.any() else INK
    sheet.line(x[:2], y[:2], color="white", linewidth=4.4, zorder=6)
    sheet.line(x[:2], y[:2], color=colour, linewidth=2.6, zorder=6, label=f"worst: {place(worst)}")
    if len(x) > 2:
        label = f"its Wedge 1: thrust {sheet.amount(worst.thrust[0], Dimension.LINE_FORCE)}"
        sheet.line(x[1:], y[1:], color=colour, linewidth=1.6, linestyle="--", zorder=6, label=label)
    if envelope.usage[0] > worst.usage[0]:
        x, y = wedge_line(found.backfill, envelope)
        label = f"worst at any angle: {place(envelope)}"
        sheet.line(x[:2], y[:2], color=LOAD, linewidth=1.8, linestyle=":", zorder=7, label=label)
    if found.sliding is not None:
        slides = found.sliding.worst
        x, y = wedge_line(found.backfill, slides)
        label = f"sliding along a layer: CDR {ratio(slides.cdr[0])}"
        colour = FAIL if slides.cdr[0] < result["target"] else WATER
        sheet.line(x[:2], y[:2], color=colour, linewidth=2, dashes=(2, 1), zorder=5, label=label)
    return sheet.finish(_title(result))


def _bases(
    sheet: SectionPlot,
    found: WedgeDetail,
    wedges: WedgeForces,
    colour: str,
    width: float,
    label: str,
) -> None:
    if len(wedges.level):
        mass = found.backfill.block.in_block(wedges.level, wedges.angle)
        lines = list(np.stack([sheet.xy(*mass.start), sheet.xy(*mass.end)], axis=1))
        bases = LineCollection(lines, color=colour, linewidth=width, zorder=5, label=label)
        sheet.axes.add_collection(bases)


def _curves(result: Result) -> Figure:
    found = result.detail_as(WedgeDetail)
    job, wedges, target = result.job, found.wedges, result["target"]
    block, envelope = found.backfill.block, found.envelope
    top = HIGHEST * max(result["cdr"] or 0.0, target)
    unit, scale = job.units.label(Dimension.LENGTH), job.frame.scale

    def shown(cdr: Floats) -> Floats:
        return np.where(cdr < 2 * top, cdr, np.nan)

    figure = new_figure(10.0, 5.0)
    by_angle, by_level = figure.subplots(1, 2, width_ratios=[3, 2])
    level = envelope.level[0] if result["governs"] == "envelope" else wedges.worst.level[0]
    angles = np.linspace(1e-3, block.shape.face_angle - 1e-3, 900)
    shaking = job.load_case(result["load_case"]).shaking
    curve = Wedges(found.backfill, level, angles, found.factors).check(shaking, by_rupture=True)
    by_angle.plot(np.degrees(angles), shown(curve.cdr), color=GREY, linewidth=1, label="envelope")
    fan = wedges[wedges.level == level]
    for these, colour, label in (
        (fan.cdr >= target, INK, "fan"),
        (fan.cdr < target, FAIL, "fails"),
    ):
        if these.any():
            points = np.degrees(fan.angle[these]), shown(fan.cdr[these])
            by_angle.plot(*points, "o", color=colour, markersize=4, label=label)
    by_angle.axhline(target, color=FAIL, linestyle="--", linewidth=1, label="target")
    by_angle.set(xlabel=f"angle of the wedge from {level / scale:g} {unit} (deg)", ylabel="CDR")
    by_angle.set(xlim=(0, 90), ylim=(0, top))

    levels = np.unique(wedges.level)
    least = np.array([wedges.cdr[wedges.level == each].min() for each in levels])
    by_level.plot(shown(least), levels / scale, "o-", color=INK, markersize=4, label="each fan")
    if (sliding := found.sliding) is not None:
        points = shown(sliding.cdr), sliding.level / scale
        by_level.plot(*points, "s-", color=WATER, markersize=4, label="sliding along a layer")
    by_level.axvline(target, color=FAIL, linestyle="--", linewidth=1)
    height = block.shape.height / scale
    by_level.set(xlabel="least CDR", ylabel=f"elevation ({unit})")
    by_level.set(xlim=(0, top), ylim=(-0.03 * height, height))
    for axes in (by_angle, by_level):
        axes.grid(alpha=0.3)
    figure.suptitle(plain(_title(result)), x=0.01, ha="left", fontsize=10, wrap=True)
    figure.legend(loc="outside lower center", ncols=6)
    return figure
