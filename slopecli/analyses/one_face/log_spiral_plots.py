"""The spirals that set the strength and the length, and the two-part wedge."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.figure import Figure

from slopecli.analyses.one_face.face_plots import Outline, face_sheet, layout_fact, title
from slopecli.analyses.one_face.log_spiral_analysis import LogSpiral
from slopecli.analyses.one_face.spirals import SpiralDetail
from slopecli.drawing.canvas import FAIL, LOAD
from slopecli.drawing.captions import captioned
from slopecli.plan.job import Result

EACH_ROW = True


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """One drawing of the mechanisms for each result."""
    analysis = results[0].job.analysis
    finds_ky = isinstance(analysis, LogSpiral) and analysis.total_tension is not None
    for result in results:
        shaking = (
            f"ky = {result['ky']:.3f}"
            if finds_ky
            else f"kh = {result['kh']:.3g}, kv = {result['kv']:.3g}"
        )
        yield (
            "-".join(result.tags),
            captioned(
                mechanisms(result, shaking), "The layers and the critical mechanisms", result
            ),
        )


def mechanisms(result: Result, fact: str) -> Figure:
    """The layers with both spirals and the two-part wedge. `fact` goes in the title."""
    detail = result.detail_as(SpiralDetail)
    design, layout, height = detail.design, detail.design.layout, detail.face.height
    lines: list[tuple[Outline, dict[str, Any]]] = []
    if detail.outline and design.length_spiral:
        label = f"spiral that sets the strength: kt/γH = {result['strength_ratio']:.4f}"
        lines.append((detail.outline, {"color": FAIL, "linewidth": 1.8, "label": label}))
        label = f"spiral that sets a length: L/H = {design.rotational_length / height:.3f}"
        outline = detail.curve(design.length_spiral)
        lines.append((outline, {"color": FAIL, "linestyle": "--", "label": label}))
    if (corners := detail.wedge_corners()) is not None:
        order = [0, 1, 2, 1, 3]
        label = f"two-part wedge: L/H = {design.sliding_length / height:.3f}"
        lines.append(((corners[0][order], corners[1][order]), {"color": LOAD, "label": label}))
    sheet = face_sheet(
        result, detail.face, [line for line, _ in lines], detail.designed, detail.load_case
    )
    for line, style in lines:
        sheet.line(*line, zorder=6, **style)
    layers = "no length prevents sliding"
    if math.isfinite(layout.length):
        layers = layout_fact(sheet, layout.count, layout.length)
    return sheet.finish(title(result, fact, f"{detail.distribution} distribution", layers))
