"""The layout of a column of axes, such as a section and its map, by arithmetic.

The general layout measures every artist twice, which takes longer than drawing them.
"""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import LayoutEngine
from matplotlib.ticker import ScalarFormatter
from matplotlib.transforms import ScaledTranslation, Transform

from slopecli.drawing.lettering import ruler
from slopecli.drawing.scales import numbered_ticks

# All in inches.
EDGE = 0.05
UNDER_TITLE = 0.1
NUMBERS = 0.32  # below axes, for their ticks and numbers
BARE = 0.12  # below axes whose ticks have no numbers
LABEL = 0.19  # one line of text
TICK = 0.15  # a tick, and the gaps on each side of its number
OVERHANG = 0.25  # of the last number along the bottom


class Stacked(LayoutEngine):
    """Axes of one width in a column, under the figure's title and above or beside its legend."""

    _adjust_compatible = False
    _colorbar_gridspec = False

    def __init__(self, right: float = OVERHANG) -> None:
        """`right` is the room to leave on that side, in inches."""
        super().__init__()
        self._right = right

    def execute(self, fig: Figure) -> None:
        """Place the axes and their labels."""
        renderer, column = ruler(fig.dpi), fig.axes
        width, height = fig.get_size_inches()
        top = height - EDGE
        for title in fig.texts:
            title.set_y(top / height)
            top = title.get_window_extent(renderer).y0 / fig.dpi - UNDER_TITLE
        bottom, right = LABEL, width - self._right
        for legend in fig.legends:
            box = legend.get_window_extent(renderer)
            if box.x0 / fig.dpi > width / 2:
                right = min(right, box.x0 / fig.dpi - TICK)
            else:
                bottom = max(bottom, box.y1 / fig.dpi + LABEL)

        for axis in (axis for axes in column for axis in (axes.xaxis, axes.yaxis)):
            if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
                formatter.set_scientific(False)  # no power of ten is drawn at the end of an axis
        grid = column[0].get_gridspec()
        assert grid is not None
        shapes: Any = grid.get_height_ratios()
        above = [LABEL if axes.get_legend() or axes.get_title("left") else 0.0 for axes in column]
        below = [*map(_room_below, column[:-1]), NUMBERS]
        tall = (top - bottom - sum(above) - sum(below)) / sum(shapes)
        left = EDGE + LABEL + TICK + max(_widest_number(axes, renderer) for axes in column)
        wide = right - left
        for axes, shape, over, under in zip(column, shapes, above, below, strict=True):
            top -= over + tall * shape
            axes.set_position((left / width, top / height, wide / width, tall * shape / height))
            top -= under
            axes.apply_aspect()
            beside = TICK + _widest_number(axes, renderer)
            axes.yaxis.set_label_coords(0, 0.5, moved(axes, -beside, 0))
            axes.xaxis.set_label_coords(0.5, 0, moved(axes, 0, -0.28))


def moved(axes: Axes, right: float, up: float) -> Transform:
    """The coordinates of some axes, from 0 to 1, moved by so many inches."""
    return axes.transAxes + ScaledTranslation(right, up, axes.figure.dpi_scale_trans)


def _room_below(axes: Axes) -> float:
    numbered = axes.xaxis.majorTicks[0].label1.get_visible()
    return (NUMBERS if numbered else BARE) + (LABEL if axes.get_xlabel() else 0.0)


def _widest_number(axes: Axes, renderer: Any) -> float:
    """The width of the numbers up the side of some axes, in inches."""
    font = axes.yaxis.label.get_fontproperties()
    widths = [
        renderer.get_text_width_height_descent(number, font, False)[0]
        for _, number in numbered_ticks(axes.yaxis)
    ]
    return float(max(widths, default=0.0) / renderer.dpi)
