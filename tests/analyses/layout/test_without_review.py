"""A layout that is freed from the review says so everywhere, and is never taken for a held one."""

import csv
import json
from pathlib import Path

import pytest
import tomli_w

import slopecli
from slopecli.case.review import KINDS
from slopecli.output.batch import CaseOutcome
from slopecli.plan.runner import make_plan
from slopecli.study.memory import Memory

MARK = "NOT REVIEWED"
# Its one check does not look at the layers' strength, which the review then does.
WALL = {
    "wall": {"height": 4, "length": 3} | dict.fromkeys(("fill", "backfill", "foundation"), "fill"),
    "soils": {"fill": {"unit_weight": 20, "friction_angle": 35}},
    "grids": {
        "weak": {"strength": 4, "pullout_factor": 0.8, "price": 1},
        "strong": {"strength": 60, "pullout_factor": 0.8, "price": 3},
    },
    "analyses": {
        "design": {"type": "layout", "grids": ["weak", "strong"], "spacings": [0.5], "zones": 1}
        | {"trim": False, "face": "fixed", "min_length": 4, "max_length": 4},
        "block": {"type": "external"},
    },
    "review": {"accept": {kind: "Not tested." for kind in KINDS if kind != "wall_checks"}},
}
FREED, HELD = 8 * 4 * 1, 8 * 4 * 3  # layers × length × price


@pytest.fixture
def wall(cli):
    Path("wall.toml").write_text(tomli_w.dumps(WALL))


def read(path):
    with Path(path).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_python_holds_a_layout_to_the_review_unless_each_run_is_told_otherwise():
    freed = slopecli.run(slopecli.from_data(WALL), review_layout=False)
    held = slopecli.run(freed.case)
    assert (freed[0]["cost"], held[0]["cost"]) == (FREED, HELD)
    assert MARK in freed[0]["note"] and MARK in freed[0].warnings[0]
    assert MARK not in str([held.rows, held.warnings])
    assert slopecli.review(freed).queries
    assert CaseOutcome.of(freed, slopecli.Review()).not_signed_off


def test_every_file_that_hands_it_over_is_marked_and_it_does_not_sign_off(cli, wall):
    done = cli("run", "wall.toml", "--no-review", "--no-plots", "--sign-off", "--dxf")
    assert done.status == 1 and MARK in done.err and MARK in " ".join(done.out.split())
    for name in ("results.csv", "design-case.toml", "case.resolved.toml", "section.dxf"):
        assert MARK in Path("results/wall", name).read_text("utf-8"), name
    for name in ("design-quantities.csv", "design-layers.csv"):
        assert {row["note"] for row in read(Path("results/wall", name))} == {MARK}
    assert f"<strong>{MARK}</strong>" in Path("results/wall/report.html").read_text("utf-8")
    assert float(read("results/wall/results.csv")[0]["cost"]) == FREED


def test_a_batch_tells_it_from_a_case_whose_layers_are_given(cli, wall):
    given = WALL | {"analyses": {"block": {"type": "external"}}}
    Path("given.toml").write_text(tomli_w.dumps(given))
    done = cli("run", "given.toml", "wall.toml", "--no-review", "--no-plots", "-j1")
    assert done.out.count(f"passes, but {MARK}") == 1
    assert [MARK in row["note"] for row in read("results/summary.csv")] == [False, True]
    assert f"PASSES: 1, {MARK}: 1." in Path("results/index.html").read_text("utf-8")


def test_kept_results_of_one_kind_are_not_taken_for_the_other():
    case, memory = slopecli.from_data(WALL), Memory()
    plans = (make_plan(case.with_layout_review(held)) for held in (False, True, False))
    assert [memory.run(plan)[0]["cost"] for plan in plans] == [FREED, HELD, FREED]


def test_a_sweep_frees_every_variant_and_is_not_resumed_as_the_other_kind(cli, wall):
    sweep = ("sweep", "wall.toml", "--vary", "soils.fill.unit_weight=19,20", "--no-plots", "-j1")
    cli(*sweep, "--no-review")
    rows = [row for row in read("results/sweep.csv") if row["analysis"] == "design"]
    assert [(float(row["cost"]), MARK in row["warnings"]) for row in rows] == [(FREED, True)] * 2
    done = cli(*sweep, "--resume")
    assert done.status == 2 and "--no-review changed" in done.err


@pytest.mark.parametrize("corridor", [{}, {"corridor": {"layouts": 1}}])
def test_a_schedule_and_its_bill_are_marked(cli, corridor):
    variants = {"a": {"chainage": 0}, "b": {"chainage": 10, "wall.height": 4.5}}
    Path("w.toml").write_text(tomli_w.dumps(WALL | {"variants": variants} | corridor))
    done = cli("run", "w.toml", "--no-review", "--no-plots", "--json", "--out", "out", "-j1")
    (schedule,) = json.loads(done.out)["schedules"]
    assert not schedule["reviewed"] and schedule["total_cost"] == 9 * 4 * 10
    for name in ("bill.csv", "schedule.csv", "report.html", "a/design-case.toml"):
        assert MARK in Path("out/w", name).read_text("utf-8"), name
