"""The `finite_element` analysis. The models are coarse and the record is one pulse."""

import csv
import json
import tomllib
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
import tomli_w

import slopecli
from slopecli.case.loading import from_data
from slopecli.case.source import Source
from slopecli.engines.dynamic import opensees, process
from slopecli.engines.dynamic.response import Outcome, Progress
from slopecli.engines.newmark import rigid_displacement
from slopecli.errors import InputError
from slopecli.model.layers import Layer
from slopecli.model.site import Site
from slopecli.model.soil import Soil
from slopecli.plan.runner import make_plan, run
from slopecli.units import FOOT, Dimension, Units
from tests.engines.dynamic.availability import need_opensees

real = pytest.mark.usefixtures("solver")

PULSE = (0.45 * np.sin(np.linspace(0, np.pi, 16))).round(6)
RECORD = "\n".join(map(str, PULSE))
SAND = {"unit_weight": 19, "friction_angle": 35}
NAIL = {"strength": 60, "spacing": 1.5, "bond": 30}
LAYERS = [{"nail": "N", "elevations": [1, 3, 5], "length": 6, "face": "fixed"}]
SECTION = {"ground": [[-20, 0], [0, 0], [4, 6], [30, 6]], "bottom": -2, "soil": "sand"}
COARSE = {"vs": 250, "element_size": 2, "margin": 6, "time_step": 0.02, "mesh_check": False}
DESIGN = {"type": "displacement_design", "nail": "N", "kc": 0.2, "general_search": False}


def data(keys=None, **more):
    analyses = {"fe": {"type": "finite_element"} | COARSE | (keys or {})} | more.pop("analyses", {})
    return {
        "section": SECTION,
        "soils": {"sand": SAND},
        "nails": {"N": NAIL},
        "layers": LAYERS,
        "accelerograms": {"pulse": {"file": "pulse.txt", "units": "g", "dt": 0.02}},
        "analyses": analyses,
    } | more


def case(keys=None, **more):
    source = Source(Path("nowhere/case.toml"), "case", packed={"pulse.txt": RECORD.encode()})
    return from_data(data(keys, **more), source)


def saved(keys=None, **more):
    Path("pulse.txt").write_text(RECORD)
    Path("case.toml").write_text(tomli_w.dumps(data(keys, **more)))
    return "case.toml"


@pytest.fixture
def sent(monkeypatch):
    """Catches each (model, shaking) on its way to OpenSees, and answers with a collapse."""
    caught = []

    def catch(model, shaking, time_limit, show):
        caught.append((model, shaking))
        show(Progress("shaking", 0.25, 0.5))
        return Outcome("collapsed", Progress("shaking", 0.25), "it moved too far.")

    monkeypatch.setattr(process, "run", catch)
    return caught


@pytest.fixture(scope="module")
def solver():
    need_opensees()


@pytest.fixture(scope="module")
def nailed(solver):
    return run(case())[0]


@real
def test_a_design_is_checked_and_everything_is_written(cli):
    keys = {"nails_from": "design", "interface": "sliding", "allowable_mm": 1}
    done = cli("run", saved(keys, layers=[], analyses={"design": DESIGN}), "--json", "--out", "o")
    assert done.status == 0
    design, row = json.loads(done.out)["results"]
    assert (row["target"], row["passes"]) == (1, False)
    block = 1000 * rigid_displacement(PULSE, 0.02, 0.2)
    assert row["approximate_mm"] == pytest.approx(design["displacement_coefficient"] * block)
    assert 0.3 < row["approximate_mm"] / row["toe_displacement_mm"] < 3
    assert row["base_reaction"] == pytest.approx(row["weight"], rel=1e-3)
    assert row["max_settlement_mm"] >= row["crest_settlement_mm"]
    assert row["max_displacement_mm"] >= row["max_outward_mm"] >= row["toe_displacement_mm"]
    assert 0 < row["gravity_displacement_mm"] < 30
    assert 0.5 < row["nail_utilisation"] < 1.05

    def table(name):
        text = Path(f"o/case/fe-pulse-normal-{name}.csv").read_text(encoding="utf-8-sig")
        return list(csv.DictReader(text.splitlines()))

    last = table("history")[-1]
    assert float(last["toe_outward (mm)"]) == pytest.approx(row["toe_displacement_mm"])
    levels = sorted({round(6 - float(line["y (m)"]), 6) for line in table("nails")})
    assert levels == pytest.approx(design["depths"])
    for plot in ("movement", "mesh", "nail-forces"):
        assert Path(f"o/case/fe-pulse-normal-{plot}.png").stat().st_size > 20_000


@real
def test_a_mirrored_and_moved_slope_in_us_units_moves_the_same(nailed):
    size = Units("US").size
    ground = [[500 - x / FOOT, 100 + y / FOOT] for x, y in SECTION["ground"][::-1]]
    keys = {key: COARSE[key] / FOOT for key in ("vs", "element_size", "margin")}
    nail = {
        "strength": 60 / size(Dimension.FORCE),
        "spacing": 1.5 / FOOT,
        "bond": 30 / size(Dimension.LINE_FORCE),
    }
    placed = {"elevations": [100 + y / FOOT for y in (1, 3, 5)], "length": 6 / FOOT}
    (row,) = run(
        case(
            keys,
            units="US",
            section={"ground": ground, "bottom": 100 - 2 / FOOT, "soil": "sand"},
            soils={"sand": SAND | {"unit_weight": 19 / size(Dimension.UNIT_WEIGHT)}},
            nails={"N": nail},
            layers=[LAYERS[0] | placed],
        )
    )
    for key in ("toe_displacement_mm", "crest_displacement_mm", "nail_utilisation"):
        assert row[key] == pytest.approx(nailed[key], rel=0.02)
    force = row["nail_force"] * size(Dimension.LINE_FORCE)
    assert force == pytest.approx(nailed["nail_force"], rel=0.02)


@real
def test_normal_polarity_drives_the_slope_out_as_it_does_a_sliding_block(nailed):
    block = {"type": "newmark", "ky": 0.2}
    keys = {"polarity": "inverse", "compare_with": "block", "allowable_mm": 50}
    _, inverse = run(case(keys, analyses={"block": block}))
    assert inverse["approximate_mm"] == 0
    assert inverse["passes"] is True and "passes" not in nailed
    assert nailed["toe_displacement_mm"] > 3 * abs(inverse["toe_displacement_mm"])
    assert nailed["approximate_mm"] is None and "compare_with" in nailed["note"]


@real
def test_without_its_nails_the_slope_collapses_and_has_no_displacement():
    (row,) = run(case({"nails": False}))
    assert row.failed and (row["ending"], row["time_reached"]) == ("collapsed", 0)
    assert all(value is None for key, value in row.items() if key.endswith("_mm"))
    assert "collapsed under gravity" in row["note"]


def test_a_failed_run_gives_its_time_and_the_other_runs_go_on(sent):
    shown = []
    rows = run(case({"polarity": "both", "duration": 0.1}), progress=lambda *now: shown.append(now))
    assert [(row["polarity"], row["time_reached"]) for row in rows] == [
        ("normal", 0.25),
        ("inverse", 0.25),
    ]
    assert rows.failed and "collapsed 0.25 s into the record" in rows[0]["note"]
    assert sent[1][1].horizontal == pytest.approx(-PULSE[:6])
    assert ("fe, pulse, 0.2 s", 0.75) in shown


def test_without_opensees_the_other_analyses_still_run(cli, monkeypatch):
    monkeypatch.setattr(opensees, "find_spec", lambda name: None)
    file = saved(analyses={"block": {"type": "newmark", "ky": 0.2}})
    done = cli("run", file, "--json")
    missing, block = json.loads(done.out)["results"]
    assert done.status == 3 and "pip install openseespy" in done.err
    assert missing["toe_displacement_mm"] is None and block["displacement_mm"] > 0
    assert "slopecli[fe]" in cli("check", file).out


def test_an_opensees_that_cannot_load_is_named_and_the_other_analyses_run(cli, monkeypatch):
    Path("broken/openseespy").mkdir(parents=True)
    Path("broken/openseespy/__init__.py").write_text("raise OSError('wrong ELF class')")
    monkeypatch.syspath_prepend(Path("broken").resolve())
    done = cli("run", saved(analyses={"block": {"type": "newmark", "ky": 0.2}}), "--json")
    broken, block = json.loads(done.out)["results"]
    assert (done.status, broken["ending"]) == (3, "not_run")
    assert "wrong ELF class" in broken["note"] and block["displacement_mm"] > 0


@real
def test_movement_under_gravity_is_not_left_out_in_silence(nailed):
    shaken = nailed.detail
    assert not any("own weight" in text for text in shaken.warnings())
    slumped = replace(shaken, response=replace(shaken.response, settling=0.08))
    assert any("80 mm under its own weight" in text for text in slumped.warnings())


def test_other_points_can_stand_for_the_toe_and_the_crest(sent):
    ground = [[130, 50], [104, 50], [100, 56], [90, 58], [70, 58]]
    section = {"ground": ground[::-1], "bottom": 48, "soil": "sand"}
    for keys in ({}, {"toe": [102, 53], "crest": [90, 58]}):
        run(case(keys | {"element_size": 1}, section=section, layers=[]))
    usual, chosen = (model.mesh.nodes[[model.toe, model.crest]] for model, _ in sent)
    assert usual == pytest.approx(np.array([[0, 0], [4, 6]]))
    assert chosen == pytest.approx(np.array([[2, 3], [14, 8]]), abs=0.4)


def test_no_feature_of_a_section_is_ignored_unawares():
    """A new field must be modelled, or refused by `supports`, before it is listed here."""
    known = {
        Site: "ground soil bottom zones water crack hard_base surcharges line_loads layers piles "
        "before procedure footing foundation_strata",
        Soil: "name unit_weight saturated_unit_weight strength pore_pressure bond_stress "
        "permeability envelopes wet_below facing",
        Layer: "product head tail face free_length group facings",
    }
    for kind, names in known.items():
        assert {field.name for field in fields(kind)} == set(names.split())


def test_the_model_has_the_zones_loads_and_nails_of_the_case(sent):
    clay = {"unit_weight": 17, "friction_angle": 0, "cohesion": 80}
    zones = [{"soil": "clay", "top": [[-20, -0.7], [30, -0.7]]}]
    more = {
        "section": SECTION | {"zones": zones},
        "soils": {"sand": SAND, "clay": clay},
        "surcharges": [{"x": [5, 8], "pressure": 10}],
    }
    run(case({"vs": {"sand": 250, "clay": 150}, "bar_diameter": 0.02}, **more))
    ((model, _),) = sent
    soils = [model.materials[number] for number in model.material_of]
    assert [soil.vs == 150 for soil in soils] == list(model.mesh.centres[:, 1] < -0.7)
    width = np.ptp(model.mesh.nodes[:, 0])
    sand = 0.7 * width + 4 * 6 / 2 + (width - 10) * 6
    facing = 24 * 0.1 * np.hypot(4, 6)
    assert -model.loads[:, 1].sum() == pytest.approx(19 * sand + 17 * 1.3 * width + facing + 30)
    nail = model.nails[0]
    assert (nail.strength, nail.bond) == pytest.approx((40, 20))
    assert nail.axial_stiffness == pytest.approx(200e6 * np.pi * 0.02**2 / 4 / 1.5)
    assert nail.bending_stiffness == pytest.approx(200e6 * np.pi * 0.02**4 / 64 / 1.5)


def test_an_embankments_period_is_that_of_the_soil_under_its_crest(sent):
    ground = [[-20, 0], [0, 0], [9, 6], [15, 6], [24, 0], [40, 0]]
    run(case({"stiffness_exponent": 0}, section=SECTION | {"ground": ground}, layers=[]))
    assert sent[0][0].frequency == pytest.approx(250 / (4 * 8))


GRID = {"grids": {"G": {"strength": 40, "pullout_factor": 0.8}}}
REFUSED = [
    ({}, {"water": {"phreatic": [[-20, 0], [30, 0]]}}, "water"),
    ({"load_case": "wet"}, {"load_cases": {"wet": {"water": {"external_level": 1}}}}, "water"),
    ({}, {"soils": {"sand": SAND | {"ru": 0.2}}}, "soils.sand.ru: .*pore pressure"),
    ({}, {"section": SECTION | {"tension_crack": {"depth": 1}}}, "tension_crack"),
    ({}, {"section": SECTION | {"bottom": 0}}, "soil under the toe"),
    (
        {},
        GRID | {"layers": [{"grid": "G", "elevations": [1], "length": 4}]},
        'grid "G"',
    ),
    ({}, {"layers": [LAYERS[0] | {"free_length": 1}]}, "free_length"),
    ({}, {"soils": {"sand": SAND | {"piezometric": [[-20, 0], [30, 0]]}}}, "piezometric"),
    ({}, {"section": SECTION | {"hard_base": [[-20, -2], [30, -1]]}}, "section.hard_base"),
    ({"crest": [4, 9]}, {}, "crest: is 3 from the ground"),
    ({"crest": [29, 6]}, {}, "crest lies beyond"),
    ({}, {"accelerograms": {}}, "no records"),
    ({"element_size": 4}, {}, "element_size: is too coarse"),
    ({"element_size": 1e-4}, {}, "Raise element_size"),
    ({"vs": 5}, {}, "vs: must be at least"),
    ({"vs": 1e5}, {}, "vs: is faster"),
    ({"vs": {}}, {}, 'no value for the soil "sand"'),
    ({"vs_base": 0.76}, {}, "vs_base: is slower"),
    ({"bar_diameter": 25}, {}, "bar_diameter: is over a metre"),
    ({"facing_thickness": 100}, {}, "facing_thickness: is over"),
    ({"nails_from": "b"}, {"analyses": {"b": {"type": "slices"}}}, "name a displacement_design"),
    ({"compare_with": "b"}, {"analyses": {"b": {"type": "slices"}}}, "name a newmark"),
    ({"compare_with": "b"}, {"analyses": {"b": {"type": "newmark", "ky": [1, 2]}}}, "several"),
    ({"nails_from": "d", "nails": False}, {"analyses": {"d": DESIGN}}, "nails = false"),
    ({"nails_from": "d", "element_size": 1e-4}, {"analyses": {"d": DESIGN}}, "Raise element_size"),
]


@pytest.mark.parametrize(("keys", "more", "words"), REFUSED, ids=[each[2] for each in REFUSED])
def test_what_cannot_be_modelled_is_refused_before_any_work(keys, more, words):
    with pytest.raises(InputError, match=words):
        make_plan(case(keys, **more))


def test_a_wall_is_refused_by_name():
    wall = {"height": 6, "length": 4, "fill": "sand", "backfill": "sand", "foundation": "sand"}
    with pytest.raises(InputError, match=r"cannot take into account a \[wall\]"):
        make_plan(case(section=None, wall=wall, layers=[]))


def test_the_resolved_case_builds_the_same_model(cli, sent):
    file = saved()
    written = tomllib.loads(Path(file).read_text())
    written["analyses"]["fe"] = {"type": "finite_element"}
    Path(file).write_text(tomli_w.dumps(written))
    cli("run", file, "--no-plots")
    run(slopecli.load("results/case/case.resolved.toml"))
    (first, _), (second, _) = sent
    assert first.settings == second.settings and first.materials == second.materials


def test_the_papers_slopes_can_be_planned(cli, reference):
    assert cli("check", Path(__file__).parents[3] / "cases" / "nailed-slopes").status == 0


@real
def test_the_real_toe_is_watched_and_the_crest_is_checked_too():
    section = SECTION | {"ground": [[-20, -0.05], [0, 0], [4, 6], [30, 6]]}
    keys = {"allowable_mm": 1000}
    (free,) = run(case(keys, section=section))
    assert [free[key] for key in ("toe_x", "toe_y", "crest_x", "crest_y")] == [0, 0, 4, 6]
    toe, crest = free["toe_displacement_mm"], free["crest_displacement_mm"]
    assert 1 < toe < crest == free["displacement_mm"]
    (row,) = run(case({"allowable_mm": (toe + crest) / 2}, section=section))
    assert free["passes"]
    assert not row["passes"]


def test_the_model_has_the_unfactored_soil_of_the_earthquake(sent):
    soils = {"sand": SAND, "loose": SAND | {"friction_angle": 29}}
    quake = {"kh": 0.1, "soils": {"sand": "loose"}, "factors": "ec8"}
    (row,) = run(case(soils=soils, load_cases={"static": {}, "quake": quake}))
    assert row["load_case"] == "quake"
    assert sent[0][0].materials[0].friction_angle == pytest.approx(29)
    with pytest.raises(InputError, match=r"load_cases\.wet\.water.*its soil is dry"):
        make_plan(case(load_cases={"wet": {"kh": 0.1, "water": {"external_level": 2}}}))
