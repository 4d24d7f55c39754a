"""A grid of values in bands of colour, and its key."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.image import AxesImage
from matplotlib.ticker import ScalarFormatter

from slopecli.arrays import Floats
from slopecli.drawing.both import Both
from slopecli.drawing.stacked import moved

KEY_ROOM = 1.15  # inches that the key needs, on the right of its axes
KEY_SIDES = (1.015, 1.033)  # in widths of its axes
DIGIT = 0.08  # inches


class _Cells(AxesImage):
    """Coloured cells that fill their axes. An SVG holds one pixel for each."""

    def draw(self, renderer: Any) -> None:
        """Repeat the cells, which is many times quicker than the general resampling."""
        left, right, *ends = self.get_extent()
        fills = sorted(self.axes.get_xlim()) == sorted((left, right))
        if not isinstance(renderer, Both) or not fills or list(self.axes.get_ylim()) != ends:
            super().draw(renderer)
        elif self.get_visible():
            cells = np.asarray(self.get_array())
            mirrored = (left > right) != self.axes.xaxis_inverted()
            renderer.draw_cells(cells[:, ::-1] if mirrored else cells, self.axes.bbox)


def draw_bands(
    axes: Axes, values: Floats, corners: Floats, levels: Floats, colours: Floats, label: str
) -> None:
    """Colour each (y, x) cell by the `levels` that it lies between. One above them all is clear.

    `corners` has the (x, y) of the first and last cells' outer corners, and `colours` is RGBA.
    """
    palette = np.rint(255 * np.vstack([colours, np.zeros(4)])).astype(np.uint8)
    extent = (corners[0, 0], corners[1, 0], corners[0, 1], corners[1, 1])
    image = _Cells(axes, origin="lower", interpolation="none", extent=extent, zorder=2)
    image.set_data(palette[np.searchsorted(levels[1:], values, side="right")])
    axes.add_image(image)
    _key(axes, levels, colours, label)


def _key(axes: Axes, levels: Floats, colours: Floats, label: str) -> None:
    """A colour bar, without the cost of axes of its own."""
    (left, right), heights = KEY_SIDES, np.linspace(0, 1, len(levels))
    boxes = [
        [(left, low), (right, low), (right, high), (left, high)] for low, high in pairwise(heights)
    ]
    style: dict[str, Any] = {"transform": axes.transAxes, "clip_on": False, "linewidth": 0.6}
    axes.add_collection(PolyCollection(boxes, facecolor=colours, edgecolor="k", **style), False)
    formatter = ScalarFormatter()
    formatter.create_dummy_axis()
    assert formatter.axis is not None
    formatter.axis.set_view_interval(levels[0], levels[-1])
    numbers = formatter.format_ticks(list(levels))
    beside = moved(axes, 0.06, 0)
    for height, number in zip(heights, numbers, strict=True):
        axes.text(right, height, number, transform=beside, va="center_baseline")
    beyond = moved(axes, 0.1 + DIGIT * max(map(len, numbers)), 0)
    turned: dict[str, Any] = {"rotation": 90, "rotation_mode": "anchor"}
    axes.text(right, 0.5, label, transform=beyond, ha="center", va="top", **turned)
