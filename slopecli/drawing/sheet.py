"""Axes on which a section is drawn from its local coordinates."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from slopecli.arrays import Floats
from slopecli.drawing.canvas import plain
from slopecli.model.frame import Frame
from slopecli.model.site import Site
from slopecli.units import Dimension, Units

TEXT_LINE = 0.19  # inches


@dataclass(frozen=True)
class Section:
    """A site, and the frame that gives it the case's own coordinates and units."""

    site: Site
    frame: Frame

    def xy(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Local coordinates as points (x, y) on a plot's axes."""
        return np.stack(np.broadcast_arrays(*self.frame.drawn(x, y)), axis=-1)

    def amount(self, value: float, dimension: Dimension) -> str:
        """An SI value as text in the case's units, such as "19.5 kN/m3"."""
        return amount_text(self.frame.units, value, dimension)


@dataclass(frozen=True)
class SectionPlot(Section):
    """Axes that show a site on the case's own coordinates, drawn on in local ones."""

    figure: Figure
    axes: Axes
    window: tuple[float, float, float, float]  # left, right, bottom, top

    def line(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """Draw a line through local coordinates, in a matplotlib `style`."""
        self.axes.plot(*self.frame.drawn(x, y), **style)

    def band(self, x: Floats, low: ArrayLike, high: ArrayLike, **style: Any) -> None:
        """Fill between two levels that are given in local coordinates."""
        along, top = self.frame.drawn(x, high)
        self.axes.fill_between(along, self.frame.drawn(x, low)[1], top, **style)

    def finish(self, title: str) -> Figure:
        """Add the title, which may hold users' text, and the legend."""
        self.figure.suptitle(plain(title), x=0.06, ha="left", size=10, wrap=True)
        handles = [*self.axes.patches, *self.axes.collections, *self.axes.lines]
        named = {str(each.get_label()): each for each in handles}
        labels = [label for label in named if label[:1] not in "_"]
        keys = [named[label] for label in labels]
        self.figure.legend(keys, [*map(str.strip, labels)], loc="outside lower center", ncols=2)
        lines = title.count("\n") + 1 + math.ceil(len(keys) / 2)
        self.figure.set_figheight(self.figure.get_figheight() + TEXT_LINE * lines)
        return self.figure


def joined(lines: Floats) -> list[Floats]:
    """Lines (line, point, xy) as one with gaps, which is quicker to draw and smaller to store."""
    gaps = np.full((len(lines), 1, 2), np.nan)
    return [np.concatenate([lines, gaps], axis=1).reshape(-1, 2)[:-1]]


def amount_text(units: Units, value: float, dimension: Dimension) -> str:
    """An SI value as a plot writes it in `units`."""
    number = value / units.size(dimension)
    text = f"{number:.0f}" if number >= 100 else f"{number:.3g}"
    return f"{text} {units.label(dimension)}"
