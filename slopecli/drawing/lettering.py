"""Text that is measured once and set once. matplotlib does both afresh for every file."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg, get_hinting_flag
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from numpy.typing import NDArray

MOST_KEPT = 20_000

Size = tuple[float, float, float]  # width, height and descent, in pixels

_sizes: dict[tuple[Any, ...], Size] = {}


def renderer_of(figure: Figure) -> RendererAgg:
    """The renderer of a figure's own canvas, with which the general layout measures."""
    canvas = figure.canvas
    agg = canvas if isinstance(canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    renderer: RendererAgg = agg.get_renderer()
    remembered = ruler(figure.dpi).get_text_width_height_descent
    vars(renderer)["get_text_width_height_descent"] = remembered
    return renderer


class Stamping(RendererAgg):
    """A renderer that sets each upright or sideways text once, and then stamps its image."""

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Size:
        """The size of a line of text."""
        return size_of(s, prop, ismath, self.dpi)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        """Draw a line of text whose baseline starts at the pixel nearest (x, y)."""
        if ismath or angle not in (0, 90) or gc.get_alpha() != 1 or not _is_plain(s, prop):
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)  # type: ignore[no-untyped-call]
            return
        image, left, below = _stamp(s, prop.copy(), angle, tuple(gc.get_rgb()), self.dpi)
        self.draw_image(gc, round(x) - left, round(self.height - y) - below, image)


@lru_cache(4)
def ruler(dpi: float) -> RendererAgg:
    """A renderer that only measures text, and so needs no page."""
    return Stamping(1, 1, dpi)  # type: ignore[no-untyped-call]


def size_of(text: str, font: FontProperties, ismath: Any, dpi: float) -> Size:
    """The size of a line of text, as matplotlib would measure it for a PNG."""
    key = (dpi, text, hash(font), ismath)
    if (found := _sizes.get(key)) is None:
        if len(_sizes) >= MOST_KEPT:
            _sizes.clear()
        if ismath or not _is_plain(text, font):
            found = RendererAgg.get_text_width_height_descent(ruler(dpi), text, font, ismath)
        else:
            found = _set(text, font.copy(), dpi).size
        _sizes[key] = found
    return found


def _is_plain(text: str, font: FontProperties) -> bool:
    """Whether it has ink, and needs no second font."""
    return len(font.get_family()) == 1 and text.strip() != "" and text.isprintable()


@dataclass(frozen=True)
class _Line:
    size: Size
    ink: NDArray[np.uint8]  # its top row first
    left: int  # pixels from the edges of the ink to the start of the baseline
    below: int


@lru_cache(512)
def _set(text: str, font: FontProperties, dpi: float) -> _Line:
    """A line measured and inked in one go, which FreeType does in a fifth of matplotlib's time."""
    face = get_font(findfont(font))
    face.clear()
    face.set_size(font.get_size_in_points(), dpi)
    face.set_text(text, 0.0, flags=get_hinting_flag())
    (width, height), descent = face.get_width_height(), face.get_descent() / 64
    face.draw_glyphs_to_bitmap(antialiased=True)
    left = -math.floor(face.get_bitmap_offset()[0] / 64)
    ink = np.array(face.get_image())
    return _Line((width / 64, height / 64, descent), ink, left, round(descent) + 1)


@lru_cache(512)
def _stamp(
    text: str, font: FontProperties, angle: float, colour: Any, dpi: float
) -> tuple[NDArray[np.uint8], int, int]:
    """The image of a text, bottom row first, and where in it the baseline starts."""
    line = _set(text, font, dpi)
    ink, left, below = line.ink, line.left, line.below
    if angle:
        ink, left, below = np.rot90(ink), len(ink) - below, left
    image = np.empty((*ink.shape, 4), np.uint8)
    image[..., :3], image[..., 3] = np.rint(255 * np.array(colour[:3])), colour[3] * ink[::-1]
    return image, left, below
