"""The critical wedge with its slices, the forces on them, and ky against the plane's angle."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from slopecli.analyses.one_face.face_plots import draw_search, face_sheet, title
from slopecli.analyses.one_face.horizontal_slices_analysis import HorizontalSlices, WedgeDetail
from slopecli.drawing.canvas import FAIL, INK, new_figure, plain
from slopecli.drawing.captions import captioned
from slopecli.plan.job import Result
from slopecli.units import Dimension

EACH_ROW = True
MOST_DRAWN = 50  # slices
KY_SPAN = 0.5  # g above the least ky


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """For each result, the wedge on its section, and the forces on its slices."""
    for result in results:
        unit = result.job.units.label(Dimension.LINE_FORCE)
        heading = title(
            result,
            f"ky = {result['ky']:.3f} on a plane at {result['angle']:.1f}°",
            f"total tension {result['total_tension']:.6g} {unit}",
        )
        yield (
            "-".join(result.tags),
            captioned(_wedge(result, heading), "The critical wedge", result),
        )
        yield (
            "-".join([*result.tags, "forces"]),
            captioned(_forces(result, heading), "Forces on the slices", result, second=True),
        )


def _wedge(result: Result, heading: str) -> Figure:
    detail = result.detail_as(WedgeDetail)
    face, levels = detail.face, detail.wedge.forces.bottom[:-1]
    back = 1 / math.tan(math.radians(detail.wedge.angle))
    plane = detail.outline
    keys = result.job.analysis
    own_layers = isinstance(keys, HorizontalSlices) and keys.total_tension is None
    outlines = [plane, *([detail.slip.outline] if detail.slip else [])]
    sheet = face_sheet(result, face, outlines, own_layers=own_layers)
    sheet.line(*plane, color=FAIL, linewidth=1.8, zorder=6, label="critical plane")
    for level in levels if len(levels) < MOST_DRAWN else ():
        ends = [level * face.run / face.height, level * back]
        sheet.line(ends, [level, level], color=INK, lw=0.6, ls=":", zorder=5, label="slices")
    if detail.slip:
        draw_search(sheet, detail.slip.outline, f"ky = {result['search_ky']:.3f}")
    return sheet.finish(heading)


def _forces(result: Result, heading: str) -> Figure:
    wedge, frame, units = result.detail_as(WedgeDetail).wedge, result.job.frame, result.job.units
    forces, size = wedge.forces, units.size(Dimension.LINE_FORCE)
    figure = new_figure(11, 4.6)
    planes, bases, between = figure.subplots(1, 3)
    planes.plot(wedge.trial_angles, wedge.trial_ky, color=INK)
    planes.plot(wedge.angle, wedge.ky, "o", color=FAIL)
    planes.set(xlabel="angle of the plane (deg)", ylabel="ky (g)")
    planes.set_ylim(wedge.ky - 0.1 * KY_SPAN, wedge.ky + KY_SPAN)
    middles = frame.drawn(0.0, (forces.top + forces.bottom) / 2)[1]
    for name in ("weight", "tension", "normal", "shear"):
        bases.plot(getattr(forces, name) / size, middles, ".-", label=name)
    edges = frame.drawn(0.0, np.r_[forces.top[0], forces.bottom])[1]
    for name in ("horizontal", "vertical"):
        between.plot(np.r_[0, getattr(forces, name)] / size, edges, ".-", label=name)
    for axes, what in ((bases, "on each slice"), (between, "between slices")):
        axes.set_xlabel(f"force {what} ({units.label(Dimension.LINE_FORCE)})")
        axes.set(ylabel=f"elevation ({units.label(Dimension.LENGTH)})", ylim=edges[[-1, 0]])
        axes.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
    for axes in (planes, bases, between):
        axes.grid(color="0.9")
    figure.suptitle(plain(heading), fontsize=10)
    return figure
