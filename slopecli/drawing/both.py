"""One drawing of a figure that gives both its pixels and its SVG."""

from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from slopecli.drawing.lettering import Stamping, size_of
from slopecli.drawing.vector import Svg


class Both(RendererBase):
    """Passes each call to the renderer of a PNG and to that of an SVG.

    The SVG is given up at the first thing that it cannot hold, such as mathematics.
    """

    def __init__(self, figure: Figure, vector: bool) -> None:
        """Without `vector` it draws only pixels."""
        super().__init__()
        self.dpi, (self.width, self.height) = figure.dpi, figure.canvas.get_width_height()
        self.raster: RendererAgg = Stamping(self.width, self.height, self.dpi)  # type: ignore[no-untyped-call]
        self.svg = Svg(self.width, self.height, self.dpi) if vector else None

    def _svg_for(self, gc: Any) -> Svg | None:
        if gc.get_clip_path()[0] is not None or gc.get_sketch_params() or gc.get_url():
            self.svg = None
        return self.svg

    def open_group(self, s: str, gid: Any = None) -> None:
        """Start an artist. Only a legend is named, since others may end without closing."""
        if self.svg and s == "legend":
            self.svg.open_group(s, gid)

    def close_group(self, s: str) -> None:
        """End an artist."""
        if self.svg and s == "legend":
            self.svg.close_group(s)

    def draw_path(self, gc: Any, *arguments: Any, **options: Any) -> None:
        """Draw a line or a filled shape."""
        self.raster.draw_path(gc, *arguments, **options)
        if svg := self._svg_for(gc):
            svg.draw_path(gc, *arguments, **options)

    def draw_markers(self, gc: Any, *arguments: Any, **options: Any) -> None:
        """Draw a marker at each point of a path."""
        self.raster.draw_markers(gc, *arguments, **options)
        if svg := self._svg_for(gc):
            svg.draw_markers(gc, *arguments, **options)

    def draw_path_collection(self, gc: Any, *arguments: Any, **options: Any) -> None:
        """Draw many paths."""
        self.raster.draw_path_collection(gc, *arguments, **options)
        if svg := self._svg_for(gc):
            svg.draw_path_collection(gc, *arguments, **options)

    def draw_quad_mesh(self, gc: Any, *arguments: Any, **options: Any) -> None:
        """Draw a mesh, such as a colour bar."""
        self.raster.draw_quad_mesh(gc, *arguments, **options)
        if svg := self._svg_for(gc):
            svg.draw_quad_mesh(gc, *arguments, **options)

    def draw_gouraud_triangles(self, *arguments: Any, **options: Any) -> None:
        """Draw shaded triangles, as pixels only."""
        self.raster.draw_gouraud_triangles(*arguments, **options)
        self.svg = None

    def draw_image(self, *arguments: Any, **options: Any) -> None:
        """Draw an image, as pixels only."""
        self.raster.draw_image(*arguments, **options)
        self.svg = None

    def draw_cells(self, colours: NDArray[np.uint8], box: Bbox) -> None:
        """Fill a box with rows of RGBA cells, given from the bottom."""
        x0, y0, x1, y1 = np.rint(box.extents).astype(int)
        cells = np.ascontiguousarray(colours).view(np.uint32)[..., 0]
        for axis, pixels in ((1, x1 - x0), (0, y1 - y0)):
            middles = (np.arange(pixels) + 0.5) * cells.shape[axis] / pixels
            cells = cells.take(middles.astype(int), axis)
        self.raster.draw_image(self.new_gc(), x0, y0, cells.view(np.uint8).reshape(*cells.shape, 4))
        if self.svg:
            self.svg.cells(colours[::-1], box)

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
        """Draw a line of text. Here alone y is measured from the top."""
        self.raster.draw_text(gc, x, y, s, prop, angle, ismath, mtext)
        if ismath:
            self.svg = None
        if s and (svg := self._svg_for(gc)):
            along = mtext is not None and (not angle or mtext.get_rotation_mode() == "anchor")
            align = mtext.get_horizontalalignment() if along else "left"
            width = size_of(s, prop, False, self.dpi)[0]
            svg.write(gc, (x, self.height - y), s, prop, angle, width, align)

    def start_rasterizing(self) -> None:
        """What was meant to be an image in an SVG is left to matplotlib's own."""
        self.svg = None

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        """The size of a line of text, in pixels."""
        return size_of(s, prop, ismath, self.dpi)

    def get_canvas_width_height(self) -> tuple[float, float]:
        """The size of the page, in pixels."""
        return self.width, self.height

    def points_to_pixels(self, points: Any) -> Any:
        """A length in pixels."""
        return points * self.dpi / 72

    def option_image_nocomposite(self) -> bool:
        """Each image is drawn by itself."""
        return True


def drawn_once(figure: Figure, vector: bool = True) -> tuple[NDArray[np.uint8], bytes | None]:
    """A figure as rows of RGBA, and as an SVG if that is wanted and it has nothing unusual."""
    renderer = Both(figure, vector)
    figure.draw(renderer)
    pixels, svg = np.asarray(renderer.raster.buffer_rgba()), renderer.svg
    del renderer.raster, renderer.svg  # each text keeps the renderer, to measure with
    return pixels, svg.document() if svg else None
