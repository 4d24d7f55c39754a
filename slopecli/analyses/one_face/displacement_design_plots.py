"""The designed layers, and how movement and reinforcement trade against each other."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from slopecli.analyses.one_face.displacement_design_analysis import DisplacementDetail
from slopecli.analyses.one_face.face_plots import title
from slopecli.analyses.one_face.log_spiral_plots import mechanisms
from slopecli.drawing.canvas import FAIL, INK, LAYER, new_figure, plain
from slopecli.drawing.captions import captioned
from slopecli.engines.one_face.displacement import SpiralDesign, bare_ky, design_for
from slopecli.errors import NoSolutionError
from slopecli.plan.job import Result
from slopecli.units import MM_PER_M, Dimension

EACH_ROW = True
TRIALS = 12
MOST_NAMED = 8  # records in the legend
LEAST_MM = 0.5


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """For each design, its mechanisms, and its movement and quantity of layers against kc."""
    for result in results:
        name = "-".join(result.tags)
        fact = (
            f"kc = {result['kc']:.4f};  the toe moves {result['displacement_mm']:.1f} mm, "
            f"against {result['allowable_mm']:.3g} mm"
        )
        yield (
            name,
            captioned(mechanisms(result, fact), "The layers and the critical mechanisms", result),
        )
        yield (
            f"{name}-trade",
            captioned(
                _trade(result, fact),
                "Movement and quantity of layers against kc",
                result,
                second=True,
            ),
        )


def _designs(detail: DisplacementDetail) -> list[SpiralDesign]:
    """The design itself, and others on either side of it, up to the records' peak."""
    chosen, designs = detail.design, [detail.design]
    trials, step = np.linspace(
        0.4 * chosen.kh, max(detail.suite.pga, 1.1 * chosen.kh), TRIALS, retstep=True
    )
    for kh in trials[abs(trials - chosen.kh) > step / 3]:  # a nearer one's label would overlap
        try:
            designs.append(design_for(detail.face, kh, chosen.layout.product, detail.distribution))
        except NoSolutionError:
            break
    bare = bare_ky(detail.face)
    return sorted((d for d in designs if d.kh >= bare or d is chosen), key=lambda d: d.kh)


def _trade(result: Result, fact: str) -> Figure:
    detail = result.detail_as(DisplacementDetail)
    designs, job = _designs(detail), result.job
    kc = [design.kh for design in designs]
    moved = np.array([d.coefficient * detail.suite.each(d.kh).max(axis=1) for d in designs])
    figure = new_figure(8, 7)
    upper, lower = figure.subplots(2, sharex=True)
    for number, (name, each) in enumerate(zip(detail.suite.records, moved.T, strict=True)):
        label = f" {plain(name[:40])}" if number < MOST_NAMED else None
        upper.plot(kc, np.maximum(each * MM_PER_M, 1e-3), ".-", linewidth=1, label=label)
    upper.axhline(result["allowable_mm"], color=FAIL, linestyle="--", label="allowable")
    upper.plot(result["kc"], result["displacement_mm"], "o", color=INK, label="this design")
    upper.set(yscale="log", ylabel="toe displacement, worse polarity (mm)")
    upper.set_ylim(bottom=min(LEAST_MM, result["allowable_mm"] / 2))
    upper.yaxis.set_major_formatter("{x:g}")
    upper.set_title(plain(title(result, fact)), loc="left", wrap=True)

    quantity = [design.layout.quantity / job.frame.scale for design in designs]
    lower.plot(kc, quantity, ".-", color=LAYER, label="designs, with their number of layers")
    lower.plot(result["kc"], result["quantity"], "o", color=INK)
    for design, total in zip(designs, quantity, strict=True):
        count = str(design.layout.count)
        lower.annotate(count, (design.kh, total), (-4, 5), textcoords="offset points", ha="right")
    if result["pseudo_static_quantity"] is not None:
        peak = result["pseudo_static_kh"], result["pseudo_static_quantity"]
        lower.plot(*peak, "s", color=FAIL, label="pseudo-static design")
    unit = job.units.label(Dimension.LENGTH)
    lower.set(xlabel="critical acceleration kc (g)", ylabel=f"total length of layers ({unit})")
    lower.margins(y=0.1)
    lower.set_ylim(bottom=0)
    for axes in (upper, lower):
        axes.grid(color="0.9")
        axes.legend()
    return figure
