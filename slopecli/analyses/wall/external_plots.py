"""The forces on the block, the resultant on its base, and the bearing pressure."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean

from matplotlib.figure import Figure

from slopecli.analyses.figures import Drawing
from slopecli.analyses.wall.applicability import wall_block
from slopecli.analyses.wall.wall_plots import by_load_case, ratio, verdict, wall_sheet
from slopecli.drawing.canvas import FAIL, INK, PASS
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import SectionPlot, heading
from slopecli.engines.wall.block import Block
from slopecli.engines.wall.earth_pressure import upright
from slopecli.engines.wall.loading import Force, LimitState, Loading
from slopecli.model.wall import WallShape
from slopecli.plan.job import Result
from slopecli.units import Dimension

LONGEST, SHORTEST = 0.4, 0.15  # arrows, in wall heights


def apart(results: Sequence[Result]) -> list[Drawing]:
    """The plots of each load case and tier, to be drawn by themselves."""
    return [partial(draw, rows) for rows in by_load_case(results)]


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """A named figure for each load case, which shows all three checks."""
    for rows in by_load_case(results):
        yield (
            "-".join(rows[0].tags[:-1]),
            captioned(_figure(rows), "Forces on the reinforced block", *rows),
        )


def _figure(rows: Sequence[Result]) -> Figure:
    sliding, eccentricity, bearing, *_ = rows
    block = wall_block(sliding.job, sliding["load_case"])
    shape, sheet = block.shape, wall_sheet(sliding, block)
    loading = sliding.detail_as(LimitState).loading
    upright_forces = getattr(sliding.job.analysis, "rules", None) == "gec11"
    draw_forces(sheet, shape, _leaning(loading, block) if upright_forces else loading)
    if loading.level:
        label = "the plane of sliding"
        sheet.line(
            [loading.toe, shape.back], [loading.level] * 2, color=FAIL, label=label, zorder=5
        )

    offset_state = eccentricity.detail_as(LimitState)
    centre, allowed = offset_state.loading.centre, offset_state.capacity
    label = f"where the resultant may fall: ± {sheet.amount(allowed, Dimension.LENGTH)}"
    style = {"linewidth": 4, "solid_capstyle": "butt", "zorder": 5}
    sheet.line([centre - allowed, centre + allowed], [0, 0], color=PASS, label=label, **style)
    if math.isfinite(offset := eccentricity.detail_as(LimitState).demand):
        label = f"resultant: eccentricity {sheet.amount(offset, Dimension.LENGTH)}"
        colour = INK if eccentricity["passes"] else FAIL
        mark = {"linestyle": "", "marker": "^", "markersize": 9, "zorder": 7}
        sheet.line([centre - offset], [0], color=colour, label=label, **mark)
    if math.isfinite(pressure := bearing.detail_as(LimitState).demand):
        on_base = bearing.detail_as(LimitState).loading
        width, left, low = on_base.normal / pressure, on_base.toe, -0.08 * shape.height
        outline = sheet.xy([left, left + width, left + width, left], [0, 0, low, low])
        label = (
            f"bearing: {sheet.amount(pressure, Dimension.STRESS)} "
            f"over {sheet.amount(width, Dimension.LENGTH)}"
        )
        colour = INK if bearing["passes"] else FAIL
        sheet.axes.fill(*outline.T, fill=False, edgecolor=colour, hatch="||", zorder=4, label=label)
    ratios = ", ".join(f"{row['check']} {ratio(row['cdr'])}" for row in rows[:3])
    ratios += f": {verdict(rows[:3])};  {sliding['code']}"
    if rows[3:]:
        own = (f"{row['check'].partition('_')[2]} {ratio(row['cdr'])}" for row in rows[3:])
        ratios += f"\nfooting: {', '.join(own)}: {verdict(rows[3:])}"
    return sheet.finish(
        f"{heading(sliding)}\nCDR: {ratios}\n"
        f"Factored forces in the sliding check, at kh = {loading.kh:.3g}, kv = {loading.kv + 0:.3g}"
    )


def _leaning(loading: Loading, block: Block) -> Loading:
    """Forces that were found on an upright block, moved to where they are on the real one."""
    lean = block.shape.batter - upright(block).shape.batter
    moved = (
        f._replace(x=f.x + lean * min(max(f.y, 0), block.shape.height)) for f in loading.forces
    )
    return replace(loading, forces=tuple(moved))


def _drawn(loading: Loading) -> Iterator[Force]:
    """The forces that act, with all those of a footing as one down and one outward."""
    acting = [each for each in loading.forces if each.factor]
    yield from (each for each in acting if not each.part)
    if own := [each for each in acting if each.part == "footing"]:
        weights = [abs(each.down) + abs(each.outward) for each in own]
        x = fmean((each.x for each in own), weights)
        y = min(each.y for each in own)
        down = sum(each.factor * each.down for each in acting if each.part)
        outward = sum(each.factor * each.outward for each in acting if each.part)
        yield Force("footing, net load", "fixed", down, 0.0, x, y)
        if outward:
            yield Force("footing, net horizontal load", "fixed", 0.0, outward, x, y)


def draw_forces(sheet: SectionPlot, shape: WallShape, loading: Loading) -> None:
    """A numbered arrow to the point where each force acts. Those that coincide share one."""
    arrows: dict[tuple[float, ...], list[tuple[int, float]]] = {}
    for number, force in enumerate(_drawn(loading), 1):
        size = force.factor * math.hypot(force.down, force.outward)
        place = (force.x, force.y, math.atan2(force.down, force.outward))
        near = next(
            (each for each in arrows if math.dist(each, place) < 0.03 * shape.height), place
        )
        arrows.setdefault(near, []).append((number, size))
        label = f"{number}  {force.name}: {sheet.amount(size, Dimension.LINE_FORCE)}"
        sheet.axes.plot([], [], color=INK, marker=">", markersize=4, label=label)
    totals = [sum(size for _, size in parts) for parts in arrows.values()]
    for ((x, y, way), parts), total in zip(arrows.items(), totals, strict=True):
        length = shape.height * (SHORTEST + (LONGEST - SHORTEST) * total / max(totals))
        sheet.axes.annotate(
            "+".join(str(number) for number, _ in parts),
            tuple(sheet.xy(x, y)),
            tuple(sheet.xy(x + length * math.cos(way), y + length * math.sin(way))),
            ha="center",
            va="center",
            zorder=8,
            bbox={"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": INK},
            arrowprops={"arrowstyle": "-|>", "color": INK, "linewidth": 1.3},
        )
