"""The ticks, numbers and grid of an axis, drawn without five artists for each tick."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, Tick
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

TICK, GAP = 3.5, 3.5  # points


def numbered_ticks(axis: Axis) -> list[tuple[float, str]]:
    """The ticks that are in view, each with its number. None, if the axis shows no numbers."""
    if not axis.majorTicks[0].label1.get_visible():
        return []
    ticks = list(axis.get_majorticklocs())
    numbers = zip(ticks, axis.get_major_formatter().format_ticks(ticks), strict=True)
    shown = _in_view(axis, ticks)
    return [(tick, number) for tick, number in numbers if tick in shown]


def _in_view(axis: Axis, ticks: Iterable[float]) -> list[float]:
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low if axis.get_scale() == "linear" else low)
    return [tick for tick in ticks if low - slack <= tick <= high + slack]


class _Scale(Artist):
    """What one axis would draw. One text is moved from tick to tick."""

    def __init__(self, axes: Axes, axis: Axis) -> None:
        super().__init__()
        figure, along = axes.get_figure(root=True), axis is axes.xaxis
        assert figure is not None
        self.set_zorder(axis.get_zorder())
        self.axis, self._way = axis, 1 if along else -1
        self._place = axes.get_xaxis_transform() if along else axes.get_yaxis_transform()
        self._numbers = numbered_ticks(axis)
        major = [at for at, _ in self._numbers] or _in_view(axis, axis.get_majorticklocs())
        self._lines = list(self._marks(major, axis.majorTicks[0]))
        if axis.get_scale() != "linear":
            self._lines += self._marks(_in_view(axis, axis.get_minorticklocs()), axis.minorTicks[0])
        self._number = Text(
            horizontalalignment="center" if along else "right",
            verticalalignment="top" if along else "center_baseline",
        )
        for part in (*self._lines, self._number):
            part.set_figure(figure)

    def _marks(self, at: list[float], like: Tick) -> Iterator[Line2D]:
        """All the grid lines as one line with gaps, and all the ticks as its markers."""
        for model, across in ((like.gridline, [0, 1, np.nan]), (like.tick1line, [0])):
            if model.get_visible():
                line = Line2D(*(np.repeat(at, len(across)), np.tile(across, len(at)))[:: self._way])
                line.update_from(model)
                line.set_transform(self._place)
                yield line

    def draw(self, renderer: Any) -> None:
        """Draw the grid, the ticks, their numbers and the label."""
        for line in self._lines:
            line.draw(renderer)
        figure = self._number.get_figure(root=True)  # whose dots per inch depend on the file
        right, up = (0, -TICK - GAP)[:: self._way]
        self._number.set_transform(offset_copy(self._place, figure, right, up, units="points"))
        for at, number in self._numbers:
            x, y = (at, 0.0)[:: self._way]
            self._number.set_position((x, y))
            self._number.set_text(number)
            self._number.draw(renderer)
        self.axis.label.draw(renderer)


@contextmanager
def quick_scales(column: list[Axes]) -> Iterator[None]:
    """Stand in for each axis of some axes that have been placed, and then put them back."""
    scales = [(axes, _Scale(axes, axis)) for axes in column for axis in (axes.xaxis, axes.yaxis)]
    for axes, scale in scales:
        scale.axis.set_visible(False)
        axes.add_artist(scale)
    try:
        yield
    finally:
        for _, scale in scales:
            scale.remove()
            scale.axis.set_visible(True)
