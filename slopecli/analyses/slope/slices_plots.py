"""The critical surface on its section, and the lowest value found through each point."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from slopecli.analyses.slope.slip import Slip
from slopecli.analyses.slope.stages import SlipStages, in_stages
from slopecli.analyses.slope.strength_plots import strength_figure
from slopecli.drawing.bands import KEY_ROOM, draw_bands
from slopecli.drawing.canvas import FAIL, INK, LAYER, WATER
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import SectionPlot, draw_section, heading
from slopecli.drawing.sheet import joined
from slopecli.drawing.stacked import Stacked
from slopecli.engines.slices.forces import slice_forces
from slopecli.engines.slices.idle import idle_layers, uncut_crossings
from slopecli.engines.slices.lowest import lowest_through
from slopecli.engines.slices.methods import METHODS
from slopecli.engines.slices.objectives import Yield
from slopecli.model.envelope import LIMITS
from slopecli.plan.job import Result
from slopecli.results import quantities as q
from slopecli.units import Dimension

EACH_ROW = True
MAP_COLUMNS = 320
MARKERS = dict(zip(LIMITS, "os^", strict=True))
UNDRAINED_COLOUR, DRAINED_COLOUR = "#b58ad6", "#f2a541"
MOST_SLICES_DRAWN = 150  # the sides of more slices than this would hide the section


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """A named figure for each row that has a slip surface, and one of any strength models."""
    for result in results:
        if result.detail_if(Slip):
            yield (
                "-".join(result.tags),
                captioned(slip_figure(result), "The critical slip surface", result),
            )
            if figure := strength_figure(result):
                yield (
                    "-".join([*result.tags, "strength"]),
                    captioned(figure, "Strength on the slip surface", result, second=True),
                )


def slip_figure(result: Result) -> Figure:
    """The section and its surface, with a search's map and a rigorous method's base stresses."""
    slip = result.detail_as(Slip)
    critical = slip.critical
    method = METHODS[critical.objective.method]
    symbol = (q.KY if isinstance(critical.objective, Yield) else q.FOS).symbol
    site, searched = critical.slices.site, bool(slip.searches)
    sheet = draw_section(site, slip.frame, [slip.outline], int(method.rigorous), twin=searched)
    if searched:
        sheet.figure.set_layout_engine(Stacked(KEY_ROOM))
        _lowest_map(replace(sheet, axes=sheet.figure.axes[1]), slip, symbol)
    if method.rigorous:
        _internal_forces(sheet, sheet.figure.axes[1 + searched], slip)
    if critical.slices.site.layers:
        _envelopes(sheet, slip)
    _surface(sheet, slip, f"{symbol} = {critical.value:.3f}")

    outcome = critical.outcome
    verdict = f"{symbol} = {critical.value:.3f}"
    if check := result.check:
        verdict += f" against {check.target:g}: {'passes' if check.passes else 'FAILS'}"
    facts = [verdict, method.title, f"kh = {outcome.kh[0]:.3g}, kv = {outcome.kv[0] + 0:.3g}"]
    if critical.solution.interslice is not None:
        facts.append(f"λ = {result['lambda']:.3f}")
    summary = ";  ".join(facts)
    if site.procedure:
        summary += f"\n{site.procedure.title}: {in_stages(result)}"
    names = (tag for tag in result.tags if tag != result["method"])
    return sheet.finish(f"{heading(result, *names)}\n{summary}")


def _lowest_map(sheet: SectionPlot, slip: Slip, symbol: str) -> None:
    left, right, bottom, top = sheet.window
    x = np.linspace(left, right, MAP_COLUMNS)
    y = np.linspace(
        bottom, top, max(40, min(400, int(MAP_COLUMNS * (top - bottom) / (right - left))))
    )
    least = slip.critical.value
    levels = np.asarray(MaxNLocator(7).tick_values(least, least + 0.5 * max(abs(least), 0.5)))
    lowest = np.full((len(y), len(x)), np.inf)
    for frame, log in slip.searches:
        case_x, case_y = slip.frame.drawn(x, y)
        local_x = frame.points(np.column_stack([case_x, case_x]))[:, 0]
        local_y = frame.points(np.column_stack([case_y, case_y]))[:, 1]
        site = slip.critical.slices.site
        shift = local_y[0] - y[0]
        floor = (
            np.maximum(site.hard_base.at(x), site.bottom) if site.hard_base else site.bottom
        ) + shift
        lowest = np.minimum(
            lowest, lowest_through(log, local_x, local_y, floor + 0 * x, levels[-1])
        )
    depth = sheet.site.ground.at(x) - y[:, None]
    colours = colormaps["YlOrRd_r"].resampled(len(levels) + 1)(np.arange(1, len(levels)))
    colours[:, 3] = 0.85
    shown = np.where(depth < 0, np.inf, np.maximum(lowest, least))
    corners = sheet.xy([left, right], [bottom, top])
    label = f"lowest {symbol} through each point\n(grey: higher, or not tried)"
    draw_bands(sheet.axes, shown, corners, levels, colours, label)
    ground, section = sheet.site.ground, sheet.figure.axes[0]
    sheet.band(ground.x, bottom, ground.y, color="#eeeeee", linewidth=0)
    sheet.line(ground.x, ground.y, color=INK, linewidth=1.3)
    sheet.line(*slip.outline, color=INK, linewidth=1.3)
    if sheet.site.layers:
        ends = sheet.site.envelope.segments
        layers = joined(sheet.xy(ends[:, ::2], ends[:, 1::2]))
        sheet.axes.add_collection(
            LineCollection(layers, color=LAYER, linewidth=0.4, zorder=3), False
        )
    for row in sheet.site.piles:
        sheet.line([row.x] * 2, [row.head, row.tip], color=INK, linewidth=2, zorder=3)
    sheet.axes.set(xlim=sorted(corners[:, 0]), ylim=corners[:, 1], ylabel=section.get_ylabel())


def _envelopes(sheet: SectionPlot, slip: Slip) -> None:
    """Each layer's resistance along its length, drawn above it, and where the surface cuts it."""
    loading, site = slip.critical.loading, sheet.site
    envelope, count = site.envelope, len(site.layers)
    x = np.linspace(envelope.segments[:, 0], envelope.segments[:, 2], 80, axis=1)
    layer = np.arange(count).repeat(x.shape[1])
    force = envelope.capacities(layer, x.ravel()).force(loading.kv[0], loading.short_term)
    y, force = envelope.elevation(layer, x.ravel()).reshape(x.shape), force.reshape(x.shape)
    gaps = np.diff(np.unique(y[:, 0].round(3)))
    room = min(0.75 * np.median(gaps) if len(gaps) else np.inf, 0.06 * site.ground.size)
    raised = y + force * room / max(force.max(), 1e-9)
    # A point on a straight line between its neighbours adds nothing to an outline.
    bends = np.pad(np.abs(np.diff(raised, 2)) > 1e-6 * room, ((0, 0), (1, 1)), constant_values=True)
    kept = np.hstack([bends, np.ones((count, 3), bool)])
    back = [-1, 0, 0]
    outlines = sheet.xy(np.hstack([x, x[:, back]]), np.hstack([raised, y[:, back]]))
    codes = np.full(kept.shape, Path.LINETO)
    codes[:, 0], codes[:, -1] = Path.MOVETO, Path.CLOSEPOLY
    label = f"resistance along each layer, up to {sheet.amount(force.max(), Dimension.LINE_FORCE)}"
    fill = PolyCollection([], facecolor=LAYER, alpha=0.22, linewidth=0, zorder=3, label=label)
    fill.set_verts_and_codes([outlines[kept]], [codes[kept]])
    sheet.axes.add_collection(fill, autolim=False)
    cuts = slip.critical.slices.cuts
    assert cuts is not None
    governs = np.argmin(
        cuts.capacities.limits(loading.kv[cuts.surface], loading.short_term), axis=0
    )
    idle = idle_layers(slip.critical)
    governs[np.isin(cuts.layer, list(idle))] = -1
    if idle:
        others, at, _ = uncut_crossings(slip.critical.slices)
        crossed, at = np.append(cuts.layer[governs < 0], others), np.append(cuts.x[governs < 0], at)
        style = {"linestyle": "", "marker": "x", "markersize": 6, "color": FAIL, "zorder": 7}
        label = f"{len(idle)} crossed, with no force"
        sheet.line(at, envelope.elevation(crossed, at), label=label, **style)
    for index, limit in enumerate(LIMITS):
        if (these := governs == index).any():
            sheet.line(
                cuts.x[these],
                cuts.y[these],
                linestyle="",
                marker=MARKERS[limit],
                markersize=4,
                color=INK,
                markerfacecolor="white",
                zorder=7,
                label=f"{these.sum()} cut, limited by {limit}",
            )


def _surface(sheet: SectionPlot, slip: Slip, label: str) -> None:
    slices, surface = slip.critical.slices, slip.critical.surface
    x, y = slip.outline
    if len(x) < MOST_SLICES_DRAWN:
        sides = sheet.xy(x[:, None], np.column_stack([y, sheet.site.ground.at(x)]))
        sheet.axes.add_collection(
            LineCollection(joined(sides), color=INK, alpha=0.2, linewidth=0.4, zorder=3), False
        )
    name = "critical surface" if slip.searches else "given surface"
    if surface.centre_x is not None and surface.centre_y is not None and surface.radius is not None:
        centre = sheet.xy(surface.centre_x[0, 0], surface.centre_y[0, 0])
        radius = surface.radius[0, 0] / sheet.frame.scale
        name += f", centre ({centre[0]:.2f}, {centre[1]:.2f}), radius {radius:.2f}"
    sheet.line(x, y, color="white", linewidth=3.6, zorder=5)
    sheet.line(x, y, color=INK, linewidth=2, zorder=6, label=name)
    if stages := SlipStages.of(slip.critical):
        _drainage(sheet, stages)
    highest = sheet.window[3] - 0.07 * (sheet.window[3] - sheet.window[2])
    sheet.axes.annotate(
        label,
        tuple(sheet.xy(x[0], y[0])),
        tuple(
            sheet.xy(
                0.6 * x[0] + 0.4 * sheet.window[0],
                min(highest, y[-1] + 0.1 * slices.site.ground.size),
            )
        ),
        ha="center",
        va="center",
        weight="bold",
        zorder=8,
        arrowprops={
            "arrowstyle": "-",
            "linewidth": 0.7,
            "patchA": None,
            "shrinkA": 0,
            "shrinkB": 0,
        },
        bbox={"facecolor": "white", "edgecolor": INK, "linewidth": 0.6},
    )
    water_depth = float(slices.crack_water_depth[0])
    if water_depth and x[-1] == x[-2]:
        sheet.line(
            x[-2:],
            [y[-2], y[-2] + water_depth],
            color=WATER,
            linewidth=2.5,
            zorder=7,
            label="water in the crack",
        )


def _drainage(sheet: SectionPlot, stages: SlipStages) -> None:
    """The bases that end with an undrained strength, and those that stage 3 drained."""
    slices = stages.first.slices
    ends = (np.column_stack([each[0, :-1], each[0, 1:]]) for each in (slices.edges, slices.base))
    bases = sheet.xy(*ends)
    for these, colour, what in (
        (stages.undrained, UNDRAINED_COLOUR, "undrained"),
        (stages.drained, DRAINED_COLOUR, "drained in stage 3"),
    ):
        if these.any():
            label = f"{these.sum()} bases {what}"
            lines = LineCollection(list(bases[these]), color=colour, linewidth=5.5, zorder=5.5)
            lines.set_label(label)
            sheet.axes.add_collection(lines)


def _internal_forces(sheet: SectionPlot, panel: Axes, slip: Slip) -> None:
    """The line of thrust on the section, and the stresses on the base below it."""
    slices, forces = slip.critical.slices, slice_forces(slip.critical)
    assert forces.thrust is not None and forces.thrust_line is not None
    pushing = np.where(forces.thrust > 0, forces.thrust_line, np.nan)
    sheet.line(
        slices.edges[0],
        pushing,
        color=FAIL,
        linestyle="--",
        linewidth=1.2,
        zorder=6,
        label="line of thrust",
    )
    units, real = sheet.frame.units, slices.real[0]
    length = (slices.width * slices.secant)[0, real]
    x = sheet.xy(np.column_stack([slices.edges[0, :-1], slices.edges[0, 1:]])[real].ravel(), 0)[
        :, 0
    ]
    for name, stress, colour in (
        ("effective normal", forces.effective[real] / length, INK),
        ("shear", forces.shear[real] / length, FAIL),
        ("pore pressure", np.broadcast_to(slices.pore, slices.x.shape)[0, real], WATER),
    ):
        if stress.any():
            panel.plot(
                x,
                stress.repeat(2) / units.size(Dimension.STRESS),
                color=colour,
                linewidth=1,
                label=name,
            )
    panel.axhline(0, color="#999999", linewidth=0.5)
    panel.set_ylabel(f"on the base ({units.label(Dimension.STRESS)})")
    panel.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0.1)
