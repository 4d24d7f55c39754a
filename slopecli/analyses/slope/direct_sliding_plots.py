"""The worst two-part wedge on its section, and the least F at each level."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from slopecli.analyses.slope.direct_sliding_analysis import SlidingDetail
from slopecli.drawing.canvas import FAIL, INK, WATER, new_figure, plain
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import draw_section, heading
from slopecli.engines.slices.methods import METHODS
from slopecli.plan.job import Result
from slopecli.units import Dimension

EACH_ROW = True
HIGHEST = 3.0  # the plot of F stops at this many times the least, or the target


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """Two named figures for each row: the worst wedge, and F against elevation."""
    for result in results:
        name = "-".join(result.tags)
        yield name, captioned(_wedge(result), "The critical sliding wedge", result)
        yield (
            f"{name}-profile",
            captioned(
                _profile(result), "Factor of safety on each plane of sliding", result, second=True
            ),
        )


def _title(result: Result) -> str:
    verdict = "passes" if result["passes"] else "FAILS"
    return (
        f"{heading(result)}\n"
        f"F = {result['fos']:.3f} against {result['target']:g}: {verdict};  "
        f"{METHODS[result['method']].title};  kh = {result['kh']:.3g}, kv = {result['kv']:.3g}"
    )


def _wedge(result: Result) -> Figure:
    found = result.detail_as(SlidingDetail)
    slip, planes, site = found.slip, found.sliding.planes, found.sliding.site
    x, y = slip.outline
    sheet = draw_section(site, slip.frame, [(x, y)])
    corner = found.sliding.corner[found.plane, found.sliding.value[found.plane].argmin()]
    level = planes[found.plane : found.plane + 1].level(corner)[0]
    along = np.unique(np.clip(np.concatenate([x, site.ground.x + 1e-9]), x[0], x[-1]))
    base = slip.critical.surface.elevation(along[None])[0]
    sheet.band(along, base, site.ground.at(along), color=FAIL, alpha=0.13, linewidth=0, zorder=3)
    sheet.line(x, y, color="white", linewidth=3.6, zorder=5)
    label = (
        f"worst wedge: {sheet.amount(corner - x[0], Dimension.LENGTH)} at elevation "
        f"{result['level']:g}, with {planes.share[found.plane]:.2f} of the soil's strength, "
        f"then up at {result['angle']:.1f}°"
    )
    sheet.line(x, y, color=INK, linewidth=2, zorder=6, label=label)
    top = float(site.ground.at(corner))
    style = {"color": INK, "linewidth": 1, "linestyle": "--", "zorder": 6}
    sheet.line([corner, corner], [level, top], label="between the two parts", **style)
    cuts = slip.critical.slices.cuts
    if cuts is not None and len(cuts.x):
        marks = {"linestyle": "", "marker": "o", "markersize": 4, "markerfacecolor": "white"}
        sheet.line(cuts.x, cuts.y, color=INK, zorder=7, label=f"{len(cuts.x)} cut", **marks)
    return sheet.finish(_title(result))


def _profile(result: Result) -> Figure:
    found = result.detail_as(SlidingDetail)
    figure = new_figure(7.0, 5.5, stacked=True)
    axes = figure.add_subplot()
    level = found.slip.frame.drawn(0, found.sliding.planes.y)[1]
    families = (("wedges that cut no layer", WATER, "s"), ("wedges that cut a layer", INK, "o"))
    for values, (label, colour, marker) in zip(found.sliding.value.T, families, strict=True):
        if np.isfinite(values).any():
            shown = np.where(np.isfinite(values), values, np.nan)
            axes.plot(shown, level, color=colour, marker=marker, markersize=4, label=label)
    axes.axvline(result["target"], color=FAIL, linestyle="--", label="target")
    unit = result.job.units.label(Dimension.LENGTH)
    axes.set(xlabel="least F on the plane", ylabel=f"elevation of the plane ({unit})")
    axes.set_xlim(0, HIGHEST * max(result["fos"], result["target"]))
    axes.grid(alpha=0.3)
    figure.suptitle(plain(_title(result)), x=0.07, ha="left", size=10, wrap=True)
    figure.legend(loc="outside lower center", ncols=3)
    return figure
