"""The nailed block on its section, with the wedge behind it or the clay that heaves."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from slopecli.analyses.staged.nailed_block_analysis import BlockCheck
from slopecli.drawing.canvas import FAIL, INK
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import draw_section, heading
from slopecli.engines.nailed_block import BlockSliding
from slopecli.plan.job import Result
from slopecli.units import Dimension

EACH_ROW = True


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """A named figure for each check of sliding or heave."""
    for row in results:
        if detail := row.detail_if(BlockCheck):
            yield "-".join(row.tags), captioned(_figure(row, detail), "The mechanism", row)


def _figure(row: Result, detail: BlockCheck) -> Figure:
    site, found = detail.site, detail.found
    if isinstance(found, BlockSliding):
        back = found.width
        wedge = ([back, found.wedge[0]], [0.0, found.wedge[1]])
        sheet = draw_section(site, detail.frame, [wedge])
        block = f"block, {sheet.amount(found.weight, Dimension.LINE_FORCE)}"
        top = float(site.ground.at(back))
        sheet.line([0, back, back], [0, 0, top], color=INK, linewidth=2, zorder=6, label=block)
        thrust = f"wedge, thrust {sheet.amount(found.thrust, Dimension.LINE_FORCE)}"
        sheet.line(*wedge, color=FAIL, dashes=(5, 3), zorder=6, label=thrust)
    else:
        # Terzaghi's mechanism: down the back of the column, round its front, and up to the floor.
        (front, top), floor, depth = site.ground.crest, found.floor, found.depth
        turn = np.linspace(0, 0.75 * math.pi, 28)
        x = np.array([front + depth, *(front + depth * np.cos(turn)), front - depth * math.sqrt(2)])
        y = np.array([top, *(floor - depth * np.sin(turn)), floor])
        sheet = draw_section(site, detail.frame, [(x, y)])
        label = f"heave, mean strength {sheet.amount(found.strength, Dimension.STRESS)}"
        sheet.line(x, y, color=INK, linewidth=2, zorder=6, label=label)
        sheet.line([x[-1], front], [floor] * 2, color=INK, dashes=(5, 3), label="floor of the cut")
    value = "nothing pushes the block" if row["fos"] is None else f"F = {row['fos']:.3f}"
    verdict = f"{value}, against {row['target']:g}: {'passes' if row['passes'] else 'FAILS'}"
    return sheet.finish(f"{heading(row, *row.tags)}\n{verdict}")
