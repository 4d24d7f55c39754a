"""The circle that needs the most tension, with the layers that are anchored behind it."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from slopecli.analyses.one_face.face_plots import face_sheet, layout_fact, title
from slopecli.analyses.one_face.required_tension_analysis import TensionDetail
from slopecli.drawing.canvas import FAIL, INK
from slopecli.drawing.captions import captioned
from slopecli.plan.job import Result
from slopecli.units import Dimension

EACH_ROW = True


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """One drawing of the critical circle for each result."""
    for result in results:
        yield "-".join(result.tags), captioned(_figure(result), "The critical toe circle", result)


def _figure(result: Result) -> Figure:
    detail = result.detail_as(TensionDetail)
    face, worst = detail.face, detail.worst
    circles = [worst.found.circles] if worst.tension else []
    outlines = [detail.arc(each) for each in (*circles, detail.length_circle) if each]
    sheet = face_sheet(result, face, outlines, detail.designed, result["load_case"])
    if outlines:
        ratio = result["radius_ratio"]
        shape = "a plane" if ratio is None else f"R = {ratio:.2f} H"
        label = f"most tension: exit angle {result['exit_angle']:.1f}°, {shape}"
        sheet.line(*outlines[0], color=FAIL, linewidth=1.8, zorder=6, label=label)
    if detail.length_circle:
        sheet.line(*outlines[1], color=FAIL, ls="--", zorder=6, label="given circle for length")
    facts = [
        f"T = {sheet.amount(worst.tension, Dimension.LINE_FORCE)} = "
        f"{result['tension_ratio']:.4f} γH² for F = {result['target_fos']:g}",
        f"kh = {result['kh']:.3g}, kv = {result['kv']:.3g}",
    ]
    if chosen := detail.chosen:
        levels = np.array(chosen.layout.elevations)
        ends = levels * face.run / face.height + chosen.needed
        label = "the length that each layer needs"
        sheet.line(ends, levels, ls="", marker="|", color=INK, zorder=6, label=label)
        facts.append(layout_fact(sheet, chosen.layout.count, chosen.layout.length))
    return sheet.finish(title(result, *facts))
