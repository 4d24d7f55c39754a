"""A small SVG, written from the same calls that draw the PNG.

matplotlib's own SVG needs the whole figure to be drawn a second time, and is twice the size. Here
lengths are whole twentieths of a point, and each point of a path is a step from the one before.
"""

import base64
import io
import math
from functools import lru_cache
from html import escape
from itertools import groupby
from operator import itemgetter
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.font_manager import FontProperties, weight_dict
from matplotlib.path import Path
from matplotlib.transforms import Bbox, Transform
from numpy.typing import NDArray
from PIL import Image

from slopecli.drawing.compact import paletted

PER_POINT = 20
HATCH = 72 * PER_POINT  # the side of the square that a hatch repeats
LONG_LINE = 30  # characters

_MOVE, _CLOSE = int(Path.MOVETO), int(Path.CLOSEPOLY)
# The letter of each of matplotlib's segments, and how many points it has.
_SEGMENTS = {
    _MOVE: ("m", 1),
    int(Path.LINETO): ("l", 1),
    int(Path.CURVE3): ("q", 2),
    int(Path.CURVE4): ("c", 3),
}
_CAPS = {"round": ' stroke-linecap="round"', "projecting": ' stroke-linecap="square"'}
_ANCHORS = {"center": ("middle", 0.5), "right": ("end", 1.0)}
_GENERIC = ("sans-serif", "serif", "monospace")


class Svg(RendererBase):
    """Takes shapes in pixels, with y upward, as the renderer of a PNG does."""

    def __init__(self, width: float, height: float, dpi: float) -> None:
        """The page's size is in pixels."""
        super().__init__()
        self._scale = scale = PER_POINT * 72 / dpi
        self._dpi, self._size = dpi, (round(width * scale), round(height * scale))
        self._pixels = (0, 0, width, height)
        self._shapes: list[tuple[str, str]] = []  # each with the attributes of its group
        self._open: list[bool] = []  # whether each artist that is being drawn has a group
        self._definitions: dict[tuple[str, str], str] = {}

    def document(self) -> bytes:
        """The file."""
        width, height = self._size
        lines = [
            '<?xml version="1.0" encoding="utf-8"?>',
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'version="1.1" width="{width / PER_POINT:g}pt" height="{height / PER_POINT:g}pt" '
            f'viewBox="0 0 {width} {height}" stroke-linejoin="round">',
            "<defs>",
            *(f'<{tag} id="{name}"{rest}' for (tag, rest), name in self._definitions.items()),
            "</defs>",
        ]
        for shared, shapes in groupby(self._shapes, itemgetter(0)):
            elements = [element for _, element in shapes]
            lines += [f"<g{shared}>", *elements, "</g>"] if shared else elements
        return "\n".join([*lines, "</svg>\n"]).encode(errors="replace")

    def open_group(self, s: str, gid: Any = None) -> None:
        """Start the shapes of an artist. Only those of one that has a name are grouped."""
        self._open.append(bool(gid))
        if gid:
            self._shapes.append(("", f'<g id="{escape(gid)}">'))

    def close_group(self, s: str) -> None:
        """End the shapes of an artist."""
        if self._open.pop():
            self._shapes.append(("", "</g>"))

    def points_to_pixels(self, points: Any) -> Any:
        """A length in pixels."""
        return points * self._dpi / 72

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        """Add a line or a filled shape."""
        is_line = rgbFace is None and gc.get_hatch() is None
        cleaned = path.cleaned(
            transform,
            remove_nans=True,
            clip=self._pixels if is_line else None,
            simplify=is_line and path.should_simplify,
            curves=True,
        )
        if steps := _steps(cleaned, self._scale, self._size[1]):
            self._shapes.append((self._clip(gc), f'<path d="{steps}"{self._paint(gc, rgbFace)}/>'))

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        """Add a marker at each point of a path that is on the page."""
        points = trans.transform(path.vertices) * (self._scale, -self._scale) + (0, self._size[1])
        points = points[((points >= 0) & (points <= self._size)).all(axis=1)]
        if len(points):
            steps = _steps(marker_path.cleaned(marker_trans, curves=True), self._scale, 0)
            name = self._defined("path", f' d="{steps}"{self._paint(gc, rgbFace)}/>')
            uses = (
                f'<use xlink:href="#{name}" x="{x}" y="{y}"/>'
                for x, y in np.rint(points).astype(int).tolist()
            )
            self._shapes.append((self._clip(gc), "\n".join(uses)))

    def write(
        self,
        gc: GraphicsContextBase,
        start: tuple[float, float],
        text: str,
        font: FontProperties,
        angle: float,
        width: float,
        align: str,
    ) -> None:
        """Add a line of text whose baseline has this `start` and `width`.

        The reader's font may have other widths, so it is held at its left, center or right, and
        a long line is held to its length.
        """
        anchor, share = _ANCHORS.get(align, ("", 0.0))
        x, y = self._on_page(
            start[0] + share * width * math.cos(math.radians(angle)),
            start[1] + share * width * math.sin(math.radians(angle)),
        )
        own = f' text-anchor="{anchor}"' if anchor else ""
        own += f' transform="rotate({-angle:.4g} {x} {y})"' if angle else ""
        own += f' textLength="{round(width * self._scale)}"' if len(text) > LONG_LINE else ""
        shared = self._clip(gc) + _font(font.copy()) + _colour("fill", gc.get_rgb(), _alpha(gc))
        self._shapes.append((shared, f'<text x="{x}" y="{y}"{own}>{escape(text, False)}</text>'))

    def cells(self, colours: NDArray[np.uint8], box: Bbox) -> None:
        """Fill a box with rows of RGBA cells, given from the top, as one pixel each."""
        content = io.BytesIO()
        (paletted(colours) or Image.fromarray(colours)).save(content, "png")
        self._shapes.append(
            (
                "",
                f'<image {self._place(box)} preserveAspectRatio="none" '
                'style="image-rendering:crisp-edges;image-rendering:pixelated" '
                f'xlink:href="data:image/png;base64,{base64.b64encode(content.getvalue()).decode()}"/>',
            )
        )

    def _on_page(self, x: float, y: float) -> tuple[int, int]:
        return round(x * self._scale), round(self._size[1] - y * self._scale)

    def _place(self, box: Bbox) -> str:
        (x0, y0), (x1, y1) = box.get_points().tolist()
        left, top = self._on_page(min(x0, x1), max(y0, y1))
        right, bottom = self._on_page(max(x0, x1), min(y0, y1))
        return f'x="{left}" y="{top}" width="{right - left}" height="{bottom - top}"'

    def _defined(self, tag: str, rest: str) -> str:
        """The name of an element that is written once. `rest` is all that follows its name."""
        return self._definitions.setdefault((tag, rest), f"d{len(self._definitions)}")

    def _clip(self, gc: GraphicsContextBase) -> str:
        if (box := gc.get_clip_rectangle()) is None:
            return ""
        name = self._defined("clipPath", f"><rect {self._place(box)}/></clipPath>")
        return f' clip-path="url(#{name})"'

    def _paint(self, gc: GraphicsContextBase, face: Any) -> str:
        alpha = _alpha(gc)
        paint = ' fill="none"' if face is None else _colour("fill", tuple(face), alpha)
        if gc.get_hatch() is not None:
            paint = f' fill="url(#{self._hatch(gc, paint)})"'
        if not (width := gc.get_linewidth()):
            return paint
        paint += f'{_colour("stroke", gc.get_rgb(), alpha)} stroke-width="{width * PER_POINT:.3g}"'
        offset, dashes = gc.get_dashes()
        if dashes is not None:
            lengths = " ".join(f"{each * PER_POINT:.4g}" for each in np.ravel(dashes))
            paint += f' stroke-dasharray="{lengths}"'
            paint += f' stroke-dashoffset="{offset * PER_POINT:.4g}"' if offset else ""
        join = gc.get_joinstyle()
        paint += f' stroke-linejoin="{join}"' if join != "round" else ""
        return paint + _CAPS.get(gc.get_capstyle(), "")

    def _hatch(self, gc: GraphicsContextBase, ground: str) -> str:
        ink = tuple(gc.get_hatch_color())
        return self._defined(
            "pattern",
            f' patternUnits="userSpaceOnUse" width="{HATCH}" height="{HATCH}">'
            f'<rect width="{HATCH + PER_POINT}" height="{HATCH + PER_POINT}"{ground}/>'
            f'<path d="{_hatch_steps(gc.get_hatch())}"{_colour("fill", ink)}'
            f'{_colour("stroke", ink)} stroke-width="{gc.get_hatch_linewidth() * PER_POINT:.3g}"/>'
            "</pattern>",
        )


def _steps(path: Path, scale: float, foot: int) -> str:
    """The data of a cleaned path, scaled and turned over so that its y = 0 is at `foot`.

    Its points are rounded before they are subtracted, so no error adds up along it.
    """
    places = np.asarray(path.vertices)[:-1] * (scale, -scale) + (0, foot)  # the last is a stop
    with np.errstate(invalid="ignore"):  # the point that closes a shape may be anything
        points = np.rint(places).astype(np.int64).tolist()
    words: list[str] = []
    last_x = last_y = 0
    start, last_letter, left = (0, 0), "", 0
    for code, (x, y) in zip(np.asarray(path.codes).tolist(), points, strict=False):
        if code == _CLOSE:
            words.append("z")
            (last_x, last_y), last_letter = start, "z"
            continue
        if left:
            letter = " "
        else:
            letter, left = _SEGMENTS[code]
            letter, last_letter = " " if letter == last_letter != "m" else letter, letter
        words.append(f"{letter}{x - last_x} {y - last_y}")
        left -= 1
        if not left:
            last_x, last_y = x, y
        if code == _MOVE:
            start = x, y
    return "".join(words).replace(" -", "-")


@lru_cache(16)
def _hatch_steps(hatch: str) -> str:
    return _steps(Path.hatch(hatch).cleaned(curves=True), HATCH, HATCH)


def _alpha(gc: GraphicsContextBase) -> float | None:
    """The opacity that replaces a colour's own, if there is one."""
    return gc.get_alpha() if gc.get_forced_alpha() else None


@lru_cache(256)
def _colour(part: str, colour: tuple[float, ...], alpha: float | None = None) -> str:
    red, green, blue = (round(255 * float(each)) for each in colour[:3])
    alpha = alpha if alpha is not None else colour[3] if len(colour) > 3 else 1.0
    opacity = f' {part}-opacity="{alpha:.3g}"' if alpha < 1 else ""
    return f' {part}="#{red:02x}{green:02x}{blue:02x}"{opacity}'


@lru_cache(64)
def _font(font: FontProperties) -> str:
    names: list[str] = []
    for family in font.get_family():
        named = matplotlib.rcParams[f"font.{family}"] if family in _GENERIC else []  # type: ignore[index]
        names += [*named, family]
    families = ", ".join(n if n in _GENERIC else repr(n) for n in dict.fromkeys(names))
    families = escape(families, False).replace('"', "&quot;")
    weight, style = font.get_weight(), font.get_style()
    weight = weight_dict[weight] if isinstance(weight, str) else weight
    return (
        f' font-family="{families}" font-size="{font.get_size_in_points() * PER_POINT:.4g}"'
        + (f' font-weight="{weight}"' if weight != 400 else "")
        + (f' font-style="{style}"' if style != "normal" else "")
    )
