"""A section is made once, and no plot shows that of another case or load case."""

import gc
import pickle
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import slopecli
from slopecli.analyses.slope.slices_plots import slip_figure
from slopecli.drawing import backdrop
from slopecli.drawing.canvas import render
from slopecli.drawing.section import draw_section
from slopecli.plan.job import Job

SOIL = {"unit_weight": 19, "friction_angle": 25, "cohesion": 10}
CASE = {
    "section": {"ground": [[-20, 0], [0, 0], [12, 8], [40, 8]], "soil": "clay"},
    "soils": {"clay": SOIL, "soft": SOIL | {"cohesion": 4}},
    "surcharges": [{"x": [14, 20], "pressure": 10, "live": True}],
    "grids": {"G": {"strength": 30, "pullout_factor": 0.8}},
    "layers": [{"grid": "G", "from": 1, "spacing": 2, "count": 3, "length": 6}],
    "load_cases": {
        "dry": {},
        "quake": {"kh": 0.1},
        "wet": {"water": {"phreatic": [[-20, -1], [40, 3]]}},
        "wetter": {"water": {"phreatic": [[-20, 0], [40, 6]]}},
        "empty": {"live_loads": False},
        "softened": {"soils": {"clay": "soft"}},
    },
    "analyses": {"one": {"type": "slices", "circle": {"centre": [2, 16], "radius": 17}}},
}


def svg_of(figure):
    return dict(render(figure, "a"))["a.svg"]


@pytest.fixture(scope="module")
def run():
    return slopecli.run(slopecli.from_data(CASE))


def test_each_load_case_is_drawn_as_it_is_when_drawn_first(run):
    in_turn = {row["load_case"]: svg_of(slip_figure(row)) for row in run}
    for row in list(run)[1:]:
        backdrop._made.clear()
        assert svg_of(slip_figure(row)) == in_turn[row["load_case"]]

    def showing(words):
        return {name for name, svg in in_turn.items() if words in svg}

    assert showing(b"phreatic line") == {"wet", "wetter"}
    assert showing(b"live surcharge") == set(in_turn) - {"empty"}
    assert showing(b"c 4 kPa") == {"softened"}


def test_load_cases_that_differ_only_in_shaking_share_their_section(run):
    dry, quake, wet = (slip_figure(row).axes[0].patches[0] for row in list(run)[:3])
    assert dry.get_path() is quake.get_path() is not wet.get_path()


def test_a_section_goes_with_its_site_so_another_case_cannot_be_given_it():
    gc.collect()
    before = len(backdrop._made)
    for level in (1, 2, 3):  # each site may take the place in memory of the last
        job = Job(slopecli.from_data(CASE | {"water": {"phreatic": [[-20, 0], [40, level]]}}), "")
        lines = draw_section(job.site(), job.frame).axes.lines
        assert [e.get_ydata()[-1] for e in lines if e.get_label() == "phreatic line"] == [level]
    del job, lines
    gc.collect()
    assert len(backdrop._made) == before


def test_one_site_in_two_frames_is_drawn_in_each(run):
    site, frame = run[0].job.site("dry"), run[0].job.frame
    for each, ends in ((frame, [-20, 40]), (replace(frame, sign=-1), [20, -40])):
        assert list(draw_section(site, each).axes.lines[0].get_xdata()[[0, -1]]) == ends


def test_editing_a_figure_changes_no_other(run):
    before, edited = svg_of(slip_figure(run[0])), slip_figure(run[0])
    axes = edited.axes[0]
    for artist in (*axes.patches, *axes.lines, *axes.collections):
        artist.set(color="red", linewidth=9, alpha=0.5, label="edited")
    axes.lines[0].set_ydata([1, 2, 3, 4])
    assert svg_of(edited) != before
    assert isinstance(pickle.loads(pickle.dumps(edited)), Figure)
    assert svg_of(slip_figure(run[0])) == before


def test_each_point_is_shown_in_the_soil_that_the_analyses_find_there():
    ground = [[-20, 0], [0, 0], [0, 3], [4, 3], [12, 8], [40, 8]]
    zones = [
        {"soil": "soft", "top": [[-20, -2], [10, 2], [10, 5], [40, 9]]},
        {"soil": "clay", "polygon": [[15, 0], [30, -1], [22, 1], [30, 4]]},
    ]
    section = {"ground": ground, "soil": "clay", "zones": zones}
    job = Job(slopecli.from_data({"soils": CASE["soils"], "section": section}), "")
    site, sheet = job.site(), draw_section(job.site(), job.frame)
    x, y = np.random.default_rng(1).uniform((-20, -4), (40, 9), (2000, 2)).T
    found = np.where(y < site.ground.at(x), site.strata.columns(x, y).soil, -1)
    for index, patch in enumerate(sheet.axes.patches):
        assert (patch.get_path().contains_points(sheet.xy(x, y)) == (found == index)).all()
    assert index == 1
