"""The soils, water, layers and piles of a section, made once for all the plots of a site.

They are kept by the site itself, which is frozen, and by its frame. Nothing here can see a
figure, so nothing depends on what is in view. Each figure is given copies.
"""

from collections.abc import Callable, Iterator
from copy import copy
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from slopecli.arrays import Floats
from slopecli.drawing.canvas import INK, LAYER, WATER, plain
from slopecli.drawing.loads import CONCRETE
from slopecli.drawing.sheet import Section, SectionPlot, joined
from slopecli.model.frame import Frame
from slopecli.model.pressure_points import PressurePoints
from slopecli.model.profile import Profile
from slopecli.model.site import Site
from slopecli.model.soil import Soil
from slopecli.model.water_fall import SAME_LEVEL, fall_of_water
from slopecli.units import Dimension

SOIL_COLOURS = (
    "#ead9b0",
    "#c9b79c",
    "#c5d3b0",
    "#e3bfa8",
    "#cfcfd6",
    "#b9c9c9",
    "#dcc7d8",
    "#d8d39a",
)
LAYER_COLOURS = (LAYER, "#8a5a00", "#3b3b98", "#a03070", "#555555")
FAR_BELOW = 1e3  # m under the section, to which the lowest soil is filled
MOST_APART = 200  # boundaries. A level one that is drawn by itself is sharper
TOUCHING = 1e-6  # m

Part = Callable[[Section], Iterator[Artist]]

_made: WeakKeyDictionary[Site, dict[tuple[Part, Frame], list[Artist]]] = WeakKeyDictionary()


def show(sheet: SectionPlot, *parts: Part) -> None:
    """Add some parts of its section to a sheet."""
    made = _made.setdefault(sheet.site, {})
    for part in parts:
        if (key := (part, sheet.frame)) not in made:
            made[key] = list(part(Section(sheet.site, sheet.frame)))
        for artist in made[key]:
            sheet.axes.add_artist(copy(artist))


def soils(section: Section) -> Iterator[Artist]:
    """Each soil in its colour, their boundaries, the ground and the depth of a crack."""
    site, strata = section.site, section.site.strata
    x = np.column_stack([strata.edges[:-1], strata.edges[1:]])
    floor = site.bottom - FAR_BELOW
    tops = np.maximum(strata.tops.intercept[..., None] + strata.tops.slope[..., None] * x, floor)
    bottoms = np.concatenate([tops[1:], np.full((1, *x.shape), floor)])
    for index, soil in enumerate(strata.soils):
        band, strip = np.nonzero((strata.soil == index) & (tops > bottoms).any(axis=-1))
        if not len(band):
            continue
        yield PathPatch(
            _outline(section, x[strip], tops[band, strip], bottoms[band, strip]),
            color=CONCRETE if soil.facing else SOIL_COLOURS[index % len(SOIL_COLOURS)],
            linewidth=0.3,
            joinstyle="round",
            antialiased=False,
            label=_soil_label(section, soil),
        )
    if len(strata.interfaces):
        lines = section.xy(strata.interfaces[:, ::2], strata.interfaces[:, 1::2])
        apart = list(lines) if len(lines) < MOST_APART else joined(lines)
        yield LineCollection(apart, color=INK, linewidth=0.5, zorder=3)
    yield _line(section, site.ground.x, site.ground.y, color=INK, linewidth=1.3, zorder=4)
    if site.crack:
        style = {"color": INK, "linestyle": ":", "linewidth": 0.7, "label": "crack depth"}
        yield _line(section, site.ground.x, site.ground.y - site.crack.depth, **style)


def water(section: Section) -> Iterator[Artist]:
    """Free water, drains, and each line or point that gives a pore pressure."""
    site, strata = section.site, section.site.strata
    x = strata.edges.repeat(2)[1:-1]
    strip = np.arange(len(x)) // 2
    if strata.free_water:
        ground = strata.tops[0].at(x, strip)
        level = ground + strata.free_water.at(x, strip)
        outline = section.xy(np.append(x, x[::-1]), np.append(ground, level[::-1]))
        yield PolyCollection([outline], color=WATER, alpha=0.2, linewidth=0, label="free water")
    yield from _drains_and_points(section)
    lines = {"water table, by seepage" if site.water.flow else "phreatic line": site.water.phreatic}
    lines |= {
        f"piezometric line of {plain(soil.name)}": soil.pore_pressure.own_line
        for soil in strata.soils
    }
    style = {"color": WATER, "linewidth": 1.2, "zorder": 4}
    for number, (label, line) in enumerate(lines.items()):
        if line:
            y = np.where(np.arange(len(x)) % 2, line.before(x), line.at(x))
            yield _line(section, x, y, dashes=(6, 2, *(1, 2) * number), label=label, **style)
    if before := water_before(site):
        x = np.union1d(strata.edges[[0, -1]], before.x.clip(*strata.edges[[0, -1]])).repeat(2)
        y = np.where(np.arange(len(x)) % 2, before.at(x), before.before(x))
        yield _line(section, x, y, linestyle=":", label="water before the drawdown", **style)


def layers(section: Section) -> Iterator[Artist]:
    """The layers of each product, in its own colour."""
    everyone = section.site.layers
    for number, product in enumerate(dict.fromkeys(layer.product for layer in everyone)):
        ends = np.array([[each.head, each.tail] for each in everyone if each.product == product])
        strengths = dict.fromkeys(
            section.amount(value, Dimension.LINE_FORCE)
            for value in (product.long_term, product.short_term)
        )
        terms = ("static", "seismic") if product.inextensible else ("long term", "short term")
        yield LineCollection(
            joined(section.xy(ends[..., 0], ends[..., 1])),
            color=LAYER_COLOURS[number % len(LAYER_COLOURS)],
            linewidth=0.9 if len(everyone) < 35 else 0.5,
            zorder=4,
            label=f" {plain(product.name[:40])}: {len(ends)} at "
            + f" {terms[0]}, ".join(strengths)
            + f" {terms[1]}" * (len(strengths) > 1),
        )


def piles(section: Section) -> Iterator[Artist]:
    """Each row of piles."""
    for row in section.site.piles:
        facts = [f"{section.amount(row.head - row.tip, Dimension.LENGTH)} long"]
        facts.append(f"spacing {section.amount(row.spacing, Dimension.LENGTH)}")
        if row.diameter:
            facts.append(f"diameter {section.amount(row.diameter, Dimension.LENGTH)}")
        if row.shear:
            facts.append(f"shear {section.amount(row.shear, Dimension.FORCE)}")
        style = {"color": "#555555", "linewidth": 3.5, "solid_capstyle": "butt", "zorder": 4}
        label = f"piles: {', '.join(facts)}"
        yield _line(section, [row.x] * 2, [row.head, row.tip], label=label, **style)


def water_before(site: Site) -> Profile | None:
    """The phreatic line before a drawdown."""
    if site.before is None or np.abs(fall_of_water(site.before, site)[1]).max() < SAME_LEVEL:
        return None
    return site.before.water.phreatic


def _outline(section: Section, x: Floats, top: Floats, bottom: Floats) -> Path:
    """Strips, each given by its two sides. Those that share a side are one shape, with no seam."""
    sides = np.stack([x, top, bottom])
    starts = np.flatnonzero(np.abs(sides[:, 1:, 0] - sides[:, :-1, 1]).max(axis=0) > TOUCHING) + 1
    shapes = []
    for run in np.split(sides, starts, axis=1):
        along, upper, lower = np.hstack([run[:, :1, 0], run[..., 1]])
        ring = np.r_[along, along[::-1], along[0]], np.r_[upper, lower[::-1], upper[0]]
        shapes.append(Path(section.xy(*ring), closed=True))
    return Path.make_compound_path(*shapes)


def _line(section: Section, x: ArrayLike, y: ArrayLike, **style: Any) -> Line2D:
    return Line2D(*section.xy(x, y).T, **style)


def _soil_label(section: Section, soil: Soil) -> str:
    parts = [
        f"γ {section.amount(soil.unit_weight, Dimension.UNIT_WEIGHT)}",
        soil.strength.describe(section.amount),
        soil.pore_pressure.describe(),
    ]
    if soil.facing:
        return f"facing: {parts[0]}"
    for earlier in section.site.before.strata.soils if section.site.before else ():
        if earlier.name == soil.name and earlier.envelopes:
            parts.append(earlier.envelopes.describe(section.amount))
    # The first space keeps a leading _ visible.
    return f" {plain(soil.name[:40])}: {', '.join(filter(None, parts))}"


def _drains_and_points(section: Section) -> Iterator[Artist]:
    flow = section.site.water.flow
    for drain in flow.seepage.drains if flow else ():
        x, y = drain.points.T
        yield _line(section, x, y, color=WATER, linewidth=3, alpha=0.7, label="drain", zorder=4)
    for rule in dict.fromkeys(soil.pore_pressure for soil in section.site.soils):
        if isinstance(rule, PressurePoints):
            x, y, u = rule.readings.T
            label = f"points of pore pressure, up to {section.amount(u.max(), Dimension.STRESS)}"
            style = {"marker": "+", "linestyle": "", "markersize": 4 if len(x) < 500 else 1.5}
            yield _line(section, x, y, color=WATER, label=label, zorder=4, **style)
