"""The SVG that is written along with a PNG shows the same picture."""

import io
from base64 import b64decode
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Circle
from PIL import Image

from slopecli.drawing.bands import draw_bands
from slopecli.drawing.canvas import new_figure, plain, render
from slopecli.drawing.lettering import Stamping

TEXT = "a <b> & 'c' \"d\" $e$ γ"


def sampler(sign):
    """A figure with each kind of thing that the plots draw, and little text."""
    figure = new_figure(5, 4)
    axes, x = figure.add_subplot(), np.linspace(0, 10, 400)
    cells = np.add.outer(np.arange(6), 2.0 * np.arange(8))
    colours = np.random.default_rng(1).uniform(0.5, 1, (4, 4))
    draw_bands(axes, cells, np.array([[0, 0], [10, 10]]), np.arange(0, 20, 4), colours, "key")
    axes.plot(x, np.where(abs(x - 5) < 1, np.nan, 8 + 4 * np.sin(x)), "k", dashes=(5, 2), lw=3)
    axes.plot([1, 3, 30], [1, 2, 2], "^", color="r", markersize=14, markerfacecolor="w", zorder=3)
    axes.fill([5, 9, 7], [-1e4, 1, 5], color="b", alpha=0.4, zorder=3)
    axes.fill_between([1, 4], 3, 6, facecolor="w", edgecolor="g", hatch="///", zorder=3)
    axes.scatter([6, 8], [7, 6], 300, ["c", "m"], zorder=3)
    axes.add_patch(Circle((5, 5), 1, fill=False, linewidth=4, zorder=3))
    axes.set(xlim=(0, 10)[::sign], ylim=(0, 10), ylabel="up", xlabel=plain(TEXT))
    return figure


@pytest.mark.parametrize("sign", [1, -1])
def test_a_browser_shows_the_svg_as_the_png(browser, tmp_path, sign):
    (_, png), (_, svg) = render(sampler(sign), "a")
    assert b"Matplotlib" not in svg
    assert TEXT in ElementTree.fromstring(svg).itertext()
    ours = Image.open(io.BytesIO(png)).convert("RGB")
    (tmp_path / "a.svg").write_bytes(svg)
    page = f'<body style="margin:0"><img src="a.svg" width={ours.width} height={ours.height}>'
    (tmp_path / "a.html").write_text(page)
    browser.open((tmp_path / "a.html").as_uri())
    shot = Image.open(io.BytesIO(b64decode(browser.ask("Page.captureScreenshot")["data"])))
    shown = shot.convert("RGB").crop((0, 0, *ours.size))
    blocks = [np.asarray(each.reduce(16)).astype(int) for each in (ours, shown)]
    assert np.abs(blocks[0] - blocks[1]).max() < 40


@pytest.mark.parametrize(
    "unusual",
    [
        lambda axes: axes.set_title("$10^2$"),
        lambda axes: axes.imshow(np.eye(2)),
        lambda axes: axes.plot([0, 1])[0].set_clip_path(
            Circle((0, 0), 1, transform=axes.transData)
        ),
    ],
)
def test_anything_unusual_is_left_to_matplotlibs_own_svg(unusual):
    figure = new_figure(2, 2)
    unusual(figure.add_subplot(xticks=[], yticks=[]))
    assert b"Matplotlib" in dict(render(figure, "a"))["a.svg"]


@pytest.mark.parametrize("angle", [0, 90])
@pytest.mark.parametrize("text", ["−12.5", " jy_", "γ 20 kN/m3, φ 39°"])
def test_stamped_text_is_where_matplotlib_puts_it(text, angle):
    font, found = FontProperties(size=9), []
    for kind, turn in ((RendererAgg, 0), (Stamping, angle)):
        renderer = kind(400, 400, 130)
        renderer.draw_text(renderer.new_gc(), 200, 200, text, font, turn)
        ink = np.rot90(np.asarray(renderer.buffer_rgba())[..., 3].astype(float), -turn // 90)
        middle = [np.average(range(400), weights=ink.sum(axis)) for axis in (0, 1)]
        size = renderer.get_text_width_height_descent(text, font, False)
        found.append([*middle, *size, 100 * np.log(ink.sum())])
    assert found[1] == pytest.approx(found[0], abs=1.1)
