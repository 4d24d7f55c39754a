"""What all plots share: the page, the palette, users' text, and saving."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.figure import Figure

from slopecli.console.terminal import printable
from slopecli.drawing.both import drawn_once
from slopecli.drawing.compact import png_of, shortened
from slopecli.drawing.fonts import supply_fonts
from slopecli.drawing.lettering import renderer_of, ruler
from slopecli.drawing.scales import quick_scales
from slopecli.drawing.stacked import Stacked

INK, FAIL, PASS, WATER, LAYER, LOAD = (
    "#222222",
    "#c1121f",
    "#2a7f3f",
    "#1c6fb8",
    "#0b5d4b",
    "#7a4a9e",
)
DPI = 130

logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
matplotlib.rcParams.update(
    {
        "font.size": 9,
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],  # an SVG lists them for each text
        "axes.titlesize": 10,
        "legend.fontsize": 8,
        "legend.frameon": False,
        "axes.formatter.useoffset": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "slopecli",
    }
)


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """How a notebook shows it, with or without pyplot."""
        return rendered(self, "png")


def new_figure(width: float = 10.0, height: float = 6.0, stacked: bool = False) -> Figure:
    """A figure of this size in inches. It needs no display, and no closing.

    One that is `stacked` draws in half the time. It holds one column of axes with numbered
    scales, and its title is the figure's.
    """
    return _Figure(figsize=(width, height), dpi=DPI, layout=Stacked() if stacked else "constrained")


def plain(text: str) -> str:
    """A user's text, safe from being read as mathematics. Use it on every name and title."""
    return printable(text).replace("$", r"\$")


def lay_out(figure: Figure) -> None:
    """Place the axes once, for every file.

    The layout leaves too little room around axes that are to scale, so it is shown them free.
    """
    layout = figure.get_layout_engine()
    free = figure.axes if figure.get_constrained_layout() else []
    shapes = [(axes, axes.get_aspect(), axes.get_box_aspect()) for axes in free]
    if free:
        renderer_of(figure)
    for axes in free:
        axes.set(aspect="auto", box_aspect=None)
    if figure.axes and layout:
        _wrap_only_if_needed(figure)
        layout.execute(figure)
    figure.set_layout_engine(None)
    for axes, aspect, box in shapes:
        axes.set(aspect=aspect, box_aspect=box)


def _wrap_only_if_needed(figure: Figure) -> None:
    """To wrap a title, matplotlib measures it again with each word."""
    renderer, width = ruler(figure.dpi), figure.bbox.width
    for title in figure.texts:
        if title.get_wrap():
            title.set_wrap(False)
            box = title.get_window_extent(renderer)
            title.set_wrap(box.x0 < 0.02 * width or box.x1 > 0.97 * width)


@contextmanager
def _quiet_glyphs() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def finished(figure: Figure) -> Figure:
    """The figure with its fonts chosen and its axes placed, ready to be saved or shown."""
    if figure.get_layout_engine():
        supply_fonts(figure)
        for legend in figure.legends[:1]:
            legend.set_gid("legend")  # by which a report finds it in the SVG
        with _quiet_glyphs():
            lay_out(figure)
    return figure


def rendered(figure: Figure, kind: str) -> bytes:
    """A figure as a file of one kind: "png" or "svg"."""
    return _files(finished(figure), vector=kind == "svg")[kind]


def render(figure: Figure, name: str) -> Iterator[tuple[str, bytes]]:
    """A figure as a PNG and an SVG file."""
    stacked = isinstance(figure.get_layout_engine(), Stacked)
    finished(figure)
    with quick_scales(figure.axes if stacked else []):
        files = _files(figure, vector=True)
    return ((f"{name}.{kind}", content) for kind, content in files.items())


def _files(figure: Figure, vector: bool) -> dict[str, bytes]:
    with _quiet_glyphs():
        pixels, svg = drawn_once(figure, vector)
        if vector and svg is None:
            content = io.BytesIO()
            figure.savefig(content, format="svg", dpi=DPI, metadata={"Date": None})
            svg = shortened(content.getvalue())
    return {"png": png_of(pixels, figure.dpi)} | ({"svg": svg} if svg else {})
