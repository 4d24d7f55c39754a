"""The quick ways of drawing and saving a plot give the picture that matplotlib's own would."""

import gc
import io
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

import slopecli
from slopecli.analyses.figures import analysis_figures, drawn_apart
from slopecli.analyses.slope.slices_plots import slip_figure
from slopecli.drawing import loading
from slopecli.drawing.canvas import finished, new_figure, render
from slopecli.drawing.captions import caption_of
from slopecli.drawing.compact import FURTHEST, png_of, shortened
from tests.helpers.plot_text import text_faults


def pixels_of(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def row_of(sign, level=0, method="spencer"):
    ground = sorted([sign * x, y + level] for x, y in [(-20, 0), (0, 0), (12, 8), (40, 8)])
    data = {
        "section": {"ground": ground, "soil": "clay"},
        "soils": {"clay": {"unit_weight": 19, "friction_angle": 25, "cohesion": 10}},
        "analyses": {"overall": {"type": "slices", "methods": [method]}},
    }
    return slopecli.run(slopecli.from_data(data))[0]


def chart():
    """Shared and logarithmic scales, with grids, tiny values and a legend at the side."""
    figure = new_figure(6, 4, stacked=True)
    upper, lower = figure.subplots(2, sharex=True)
    upper.plot([0, 1], [0, 3e-7], label="tiny")
    lower.semilogy([0, 1], [0.1, 300])
    lower.yaxis.set_major_formatter("{x:g}")
    for axes in figure.axes:
        axes.grid(color="k", which="both")
    figure.legend(loc="upper right")
    return figure


@pytest.mark.parametrize(
    "made", [lambda: slip_figure(row_of(1)), lambda: slip_figure(row_of(-1, 12_000)), chart]
)
def test_a_saved_plot_is_matplotlibs_to_within_a_pixel(made):
    figure = made()
    (_, png), _ = render(figure, "plot")
    assert not text_faults(figure)
    canvas = FigureCanvasAgg(finished(figure))
    canvas.draw()
    plain = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    ours = Image.open(io.BytesIO(png)).convert("RGB")
    # Text moves by up to half a pixel, which changes a block of 12 x 12 little.
    blocks = [np.asarray(each.reduce(12)).astype(int) for each in (ours, plain)]
    assert np.abs(blocks[0] - blocks[1]).max() < 30


def test_a_plot_has_the_same_bytes_whatever_was_drawn_before():
    row = row_of(1, method="bishop")
    assert list(render(slip_figure(row), "a")) == list(render(slip_figure(row), "a"))


@pytest.mark.parametrize("spread", [40, 256])
def test_a_palette_keeps_flat_colours_and_is_not_used_where_it_would_show(spread):
    pixels = np.full((100, 100, 4), (234, 217, 176, 255), np.uint8)
    pixels[:50, :, :3] = np.random.default_rng(1).integers(0, spread, (50, 100, 3))
    png = png_of(pixels, 100)
    error = np.linalg.norm(pixels_of(png) - pixels[..., :3], axis=-1)
    assert Image.open(io.BytesIO(png)).mode == ("P" if spread == 40 else "RGB")
    assert error.max() <= FURTHEST and not error[50:].any()


def test_only_the_paths_of_an_svg_lose_digits():
    text = b'<text>F = 1.2345 d="1.2345"</text>'
    assert shortened(b'<path d="M 1.23456 7 \nz"/>' + text) == b'<path d="M 1.23 7\nz"/>' + text


@pytest.mark.skipif(sys.platform != "linux", reason="only a fork shares the plots of one case")
def test_plots_drawn_by_two_processes_have_the_same_bytes(tmp_path):
    case = Path(slopecli.__file__).parent / "examples" / "slope" / "slope.toml"
    script = f"""
import os, pathlib, slopecli
from slopecli.output import plotting, writer
plotting.PER_PROCESS = 1
os.register_at_fork(after_in_parent=lambda: print("forked", flush=True))
run = slopecli.run(slopecli.load({str(case)!r}))
for jobs in (1, 2):
    writer.write_run_to(run, pathlib.Path({str(tmp_path)!r}, str(jobs)), jobs=jobs)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.count(b"forked") == 2
    one, two = ({f.name: f.read_bytes() for f in (tmp_path / n).glob("*g")} for n in "12")
    assert len(one) == 6 and one == two


def test_plots_that_are_drawn_apart_are_those_of_the_whole_analysis():
    wall = Path(slopecli.__file__).parent / "examples" / "wall" / "wall.toml"
    run = slopecli.run(slopecli.load(wall), only=["block", "layers", "internal"])
    for rows in run.by_analysis().values():
        parts = drawn_apart(rows)
        apart = [(name, caption_of(figure).rows) for part in parts for name, figure in part()]
        assert len(parts) == 2
        assert apart == [(name, caption_of(each).rows) for name, each in analysis_figures(rows)]


@pytest.mark.parametrize("has_it", [True, False])
def test_a_quick_import_leaves_matplotlib_as_it_was(has_it, monkeypatch):
    artist, seen = ModuleType("artist"), []
    if has_it:
        artist.kwdoc = lambda kind: "help"
    before = dict(vars(artist))

    def load(name):
        seen.append(has_it and artist.kwdoc(object))
        return artist

    monkeypatch.setattr(loading, "import_module", load)
    monkeypatch.delitem(sys.modules, "matplotlib.figure")
    loading.load_without_help()
    assert seen == (["help", ""] if has_it else [False, False])
    assert vars(artist) == before and gc.isenabled()
