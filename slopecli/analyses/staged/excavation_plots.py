"""Every stage of a cut on one section, above its factor of safety by stage."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from slopecli.analyses.staged.stages import StageSlip
from slopecli.drawing.canvas import FAIL, INK
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import draw_section, heading
from slopecli.engines.slices.methods import METHODS
from slopecli.plan.job import Result
from slopecli.units import Dimension

MOST_LABELS = 12  # more stages than this are too close together to label each


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """One figure for each load case and method."""
    groups: dict[tuple[str, ...], list[Result]] = {}
    for row in results:
        groups.setdefault((row["analysis"], row["load_case"], row["method"]), []).append(row)
    for names, rows in groups.items():
        yield (
            "-".join(names),
            captioned(stages_figure(rows), "The critical surface at each stage of the dig", *rows),
        )


def stages_figure(rows: Sequence[Result]) -> Figure:
    """The finished section with each stage's floor and critical surface, and F against target."""
    job, frame = rows[0].job, rows[0].job.frame
    site, details = job.site(rows[0]["load_case"]), [row.detail_as(StageSlip) for row in rows]
    outlines = [
        frame.points(np.column_stack(each.slip.frame.drawn(*each.slip.outline))).T
        for each in details
    ]
    sheet = draw_section(site, frame, [(x, y) for x, y in outlines], panels=1)
    colours = colormaps["viridis"](np.linspace(0, 0.8, len(rows)))
    worst = min(rows, key=lambda row: row["fos"] / row["target"])
    for row, detail, (x, y), colour in zip(rows, details, outlines, colours, strict=True):
        floor, left = frame.y(detail.stage.level), sheet.window[0]
        foot = site.ground.face_at(floor)
        sheet.line([left, foot or 0.0], [floor, floor], color=colour, linewidth=1, dashes=(5, 3))
        label = f"least stable: stage {row['stage']}" if row is worst else "_"
        sheet.line(
            x, y, color=colour, linewidth=2.6 if row is worst else 1.3, zorder=6, label=label
        )
        if len(rows) <= MOST_LABELS or row is worst:
            sheet.axes.annotate(
                f"stage {row['stage']}: F = {row['fos']:.2f}",
                tuple(sheet.xy(left, floor)),
                (4 * frame.sign, 2),
                textcoords="offset points",
                ha="left" if frame.sign > 0 else "right",
                color=INK if row["passes"] else FAIL,
                zorder=8,
            )

    sheet.figure.set_layout_engine("constrained")
    place = sheet.figure.axes[1].get_subplotspec()
    assert place is not None
    sheet.figure.axes[1].remove()
    sheet.axes.set_xlabel(f"x ({job.units.label(Dimension.LENGTH)})")
    panel = sheet.figure.add_subplot(place)
    stages = [row["stage"] for row in rows]
    fills = [c if row["passes"] else FAIL for row, c in zip(rows, colours, strict=True)]
    bars = panel.bar(stages, [row["fos"] for row in rows], 0.5, color=fills)
    if len(rows) <= MOST_LABELS:
        panel.bar_label(bars, fmt="%.2f", padding=2, bbox={"color": "white", "pad": 0})
        panel.set_xticks(stages)
    panel.axhline(worst["target"], color=INK, linewidth=1, dashes=(5, 3))
    panel.margins(y=0.2)
    panel.set(xlabel=f"stage (dashed: the target, {worst['target']:g})", ylabel="F")
    verdict = "passes" if worst["passes"] else "FAILS"
    return sheet.finish(
        f"{heading(worst)}\nleast F = {worst['fos']:.3f}, at stage {worst['stage']}, against "
        f"{worst['target']:g}: {verdict};  {METHODS[worst['method']].title}"
    )
