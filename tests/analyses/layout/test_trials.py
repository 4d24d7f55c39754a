"""Quick searches only rule designs out. The full checks and the whole review accept one."""

import numpy as np
import pytest

import slopecli
from slopecli.analyses.layout.checker import Checker
from slopecli.analyses.layout.lessons import Lessons
from slopecli.analyses.review.reviewer import Reviewer
from slopecli.case.review import KINDS
from slopecli.engines.slices import critical
from slopecli.engines.slices.leads import Leads, followed, following
from slopecli.engines.slices.surfaces import Circles

LAYOUT = {"type": "layout", "grids": ["G"], "spacings": [0.8], "zones": 1, "face": "fixed"}
BANK = {
    "section": {"tiers": [{"height": 4, "angle": 65}], "soil": "fill", "bottom": 0},
    "soils": {"fill": {"unit_weight": 20, "friction_angle": 33}},
    "grids": {"G": {"strength": 30, "pullout_factor": 0.8, "price": 1}},
    "load_cases": {"quake": {"ah": 0.2}},
    "analyses": {"overall": {"type": "slices"}},
    "review": {"accept": {kind: "Not tested." for kind in KINDS if kind != "sliding"}},
}


def designed(review_layout=True, **keys):
    data = BANK | {"analyses": {**BANK["analyses"], "design": LAYOUT | {"trim": False} | keys}}
    return slopecli.run(slopecli.from_data(data), review_layout=review_layout)


@pytest.fixture(scope="module")
def held():
    return designed()


def test_the_results_are_those_of_the_designed_case_run_alone(held):
    alone = slopecli.run(held.as_designed)
    assert held.rows[1:] == alone.rows and followed() is None
    passes = held[0].tables()[-1].columns["passes"][0].tolist()
    assert passes[0] is None and passes.count(True) == 1


def test_the_run_takes_the_layouts_review_which_is_that_of_the_designed_case(held, monkeypatch):
    fresh = slopecli.review(slopecli.run(held.as_designed))
    monkeypatch.setattr(Reviewer, "queries", lambda *_: pytest.fail("it was reviewed again"))
    kept = slopecli.review(held)
    assert kept.attempts == fresh.attempts and kept.attempts and not kept.queries


def test_other_rows_do_not_get_the_layouts_review(held):
    shorter = slopecli.run(slopecli.vary(held.as_designed, {"layers.0.length": 4}))
    assert slopecli.review(type(held)(held.case, [held[0], *shorter])).queries


def test_a_quick_search_that_sees_nothing_changes_no_design(monkeypatch):
    wanted = designed(review_layout=False, min_length=2, max_length=6)[0]["zones"]
    # A circle from the toe to far behind every layer, which passes whatever the design.
    safe = Circles(*np.array([0.0, 80.0, 80.0, 0.0, 624**0.5])[:, None, None])
    monkeypatch.setattr(critical, "quick_circles", lambda *given: [safe] * len(given[-1]))
    blind = designed(review_layout=False, min_length=2, max_length=6)
    assert blind[0]["zones"] == wanted and blind[1]["passes"]


def test_trials_that_know_nothing_of_the_review_change_no_design(held, monkeypatch):
    monkeypatch.setattr(Checker, "probe", Checker.check)
    monkeypatch.setattr(Lessons, "shortfall", lambda *_: None)
    assert designed()[0]["cost"] == held[0]["cost"] > designed(review_layout=False)[0]["cost"]


def test_a_given_plane_is_no_start_for_the_reviews_polylines():
    plane = {"type": "slices", "polyline": [[0, 0], [6, 4]], "methods": ["janbu"]}
    layers = [{"grid": "G", "from": 0.4, "spacing": 0.8, "count": 5, "length": 4}]
    (row,) = slopecli.run(slopecli.from_data(BANK | {"layers": layers, "analyses": {"a": plane}}))
    leads, found = Leads(), row.detail.critical
    leads.keep(found.slices.site, found.surface, None)
    assert not leads.polylines(found.slices.site)


@pytest.mark.parametrize("most", [1, 3])
def test_when_the_trials_run_out_the_design_still_passes_the_review(most):
    run = designed(max_trials=most)
    assert "max_trials" in run[0].warnings[0] and not run[0]["exhaustive"]
    assert not slopecli.review(slopecli.run(run.as_designed)).queries


@pytest.mark.parametrize(
    "analysis",
    [
        {"type": "slices", "min_depth": 1.5, "entry": [8, 12]},
        {"type": "slices", "search": "noncircular", "methods": ["janbu"], "min_depth": 1},
        {"type": "direct_sliding", "through_layers": False},
    ],
    ids=lambda each: each.get("search", each["type"]),
)
def test_leads_from_outside_its_limits_take_no_quick_search_below_the_full_one(analysis):
    layers = [{"grid": "G", "from": 0.4, "spacing": 0.8, "count": 5, "length": 4}]
    free = slopecli.from_data(BANK | {"layers": layers})
    limited = slopecli.vary(free, {"analyses.overall": analysis})
    (full,) = slopecli.run(limited)
    with following(Leads()):
        (anywhere,) = slopecli.run(free)
        (quick,) = slopecli.run(limited)
    assert anywhere["fos"] < 0.95 * full["fos"]
    assert 0.99 * full["fos"] < quick["fos"] < 1.05 * full["fos"]
