"""The section to scale: soils, water, loads and layers. Other plots draw on top of it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from slopecli.case.case import Case
from slopecli.drawing import backdrop
from slopecli.drawing.canvas import new_figure
from slopecli.drawing.loads import draw_footing, draw_loads
from slopecli.drawing.sheet import SectionPlot
from slopecli.errors import SlopeError
from slopecli.model.frame import Frame
from slopecli.model.site import Site
from slopecli.plan.job import Job, Result
from slopecli.units import Dimension

__all__ = ["SectionPlot", "draw_section", "heading", "section_figure"]

PAGE_WIDTH = 10.0  # inches
PANEL_SHAPE = 0.18  # height over width


def draw_section(
    site: Site,
    frame: Frame,
    focus: Sequence[tuple[ArrayLike, ArrayLike]] = (),
    panels: int = 0,
    twin: bool = False,
) -> SectionPlot:
    """A sheet with the section on it, cropped to its features and to the (x, y) in `focus`.

    With no focus it shows the whole section. Below it, `twin` adds empty axes of the same size,
    and `panels` that many small ones. A plot that adds any other axes needs the general layout.
    """
    left, right, bottom, top = window = _window(site, focus)
    shapes = [(top - bottom) / (right - left)] * (1 + twin) + [PANEL_SHAPE] * panels
    height = float(np.clip(0.93 * PAGE_WIDTH * sum(shapes), 2.0, 8.5 if shapes[1:] else 7.0))
    figure = new_figure(PAGE_WIDTH, height + 0.3 + 0.3 * len(shapes), stacked=True)
    grid = figure.add_gridspec(len(shapes), height_ratios=shapes)
    axes = figure.add_subplot(grid[0])
    sheet = SectionPlot(site, frame, figure, axes, window)
    backdrop.show(sheet, backdrop.soils)
    _hard_base(sheet)
    backdrop.show(sheet, backdrop.water)
    draw_footing(sheet)
    draw_loads(sheet)
    backdrop.show(sheet, backdrop.layers, backdrop.piles)
    corners = sheet.xy([left, right], [bottom, top])
    unit = frame.units.label(Dimension.LENGTH)
    axes.set(xlim=sorted(corners[:, 0]), ylim=corners[:, 1], aspect="equal")
    axes.set(xlabel=f"x ({unit})", ylabel=f"elevation ({unit})")
    axes.ticklabel_format(style="plain")
    for row, shape in enumerate(shapes[1:], 1):
        figure.axes[-1].set_xlabel("")
        figure.add_subplot(grid[row], sharex=axes, box_aspect=shape, xlabel=f"x ({unit})")
    return sheet


def heading(result: Result, *names: str) -> str:
    """A plot's first line: the case, then `names`, or else the analysis and its load case."""
    case, usual = result.job.case, filter(None, [result["analysis"], result.get("load_case")])
    tier = f", tier {result['tier']} (in its own axes)" if result.get("tier") else ""
    return f"{(case.title or case.name)[:90]}: {', '.join(names or usual)}{tier}"


def section_figure(case: Case, caveat: str = "") -> Figure:
    """The section of a case with no results on it, as `slopecli check` draws it."""
    job = Job(case, "")
    title = (case.title or case.name) + f" ({caveat})" * bool(caveat)
    try:
        site = job.site()
    except SlopeError:  # the rows of the load cases that use its seepage say why
        if not (case.water and case.water.seepage):
            raise
        site = Job(case.unchecked_copy(water=None), "").site()
        title += " (the seepage has no solution, and is not drawn)"
    # A wall's ground is made far wider than anyone needs to see.
    focus = [(job.frame.x(case.wall.length), 0.0)] if case.wall else []
    return draw_section(site, job.frame, focus).finish(title)


def _window(
    site: Site, focus: Sequence[tuple[ArrayLike, ArrayLike]]
) -> tuple[float, float, float, float]:
    ground, size = site.ground, site.ground.size
    left, right, bottom = ground.x[0], ground.x[-1], site.bottom - 0.04 * size
    if focus:
        ends = [point for layer in site.layers for point in (layer.head, layer.tail)]
        ends += [(row.x, row.tip) for row in site.piles]
        x, y = np.transpose([ground.toe, ground.crest, *ends])
        x = np.concatenate([x, *(np.ravel(each) for each, _ in focus)])
        y = np.concatenate([y, *(np.ravel(each) for _, each in focus)])
        margin = max(0.5 * size, 0.12 * np.ptp(x))
        left, right = max(left, x.min() - margin), min(right, x.max() + margin)
        # Every soil that a slip may reach is shown, unless it is deeper than the plot is wide.
        boundaries = site.strata.interfaces
        in_view = (boundaries[:, 0] < right) & (boundaries[:, 2] > left)
        levels = boundaries[in_view, 1::2].max(axis=1)
        levels = levels[(levels > site.bottom) & (levels > y.max() - (right - left))]
        bottom = max(bottom, np.append(y, levels).min() - 0.3 * size)
    bottom = min([bottom, *(row.tip - 0.04 * size for row in site.piles)])
    lines = (ground, site.water.phreatic, backdrop.water_before(site))
    highest = max(line.y.max() for line in lines if line)
    if footing := site.footing:  # with room for the arrows of its loads
        tallest = max([0.0, *(top for *_, top in footing.concrete), *(f.y for f in footing.forces)])
        highest = max(highest, footing.base_y + tallest + 0.1 * size)
    return float(left), float(right), float(bottom), float(highest + 0.2 * size)


def _hard_base(sheet: SectionPlot) -> None:
    site, floor = sheet.site, sheet.window[2]
    if site.hard_base or site.bottom > floor:
        marks = np.unique(np.append(site.strata.edges, site.hard_base.x if site.hard_base else ()))
        level = np.maximum(site.hard_base.at(marks) if site.hard_base else -np.inf, site.bottom)
        rock = {"facecolor": "#dddddd", "edgecolor": "#777777", "hatch": "///", "linewidth": 0.6}
        level = np.minimum(level, site.ground.at(marks))
        sheet.band(marks, floor, level, label="no slip below", **rock)
