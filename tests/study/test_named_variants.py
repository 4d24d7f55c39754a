"""[variants]: each is the same as that case run alone, and none can hide or stop another."""

import json
import tomllib
from pathlib import Path

import pytest

import slopecli
from tests.helpers.studies import rows, write

BASE = """
[section]
ground = [[-20, 0], [0, 0], [16, 8], [50, 8]]
soil = "clay"
[soils]
clay = { unit_weight = 19, friction_angle = 28, cohesion = 12 }
[water]
phreatic = [[-20, -1], [0, -1], [16, 3], [50, 4]]
[grids]
G = { strength = 60, pullout_factor = 0.8 }
[[layers]]
grid = "G"
elevations = [1]
length = 14
[load_cases]
static = {}
quake = { kh = 0.1 }
"""
OPTIONS = """
[variants.typed]
[variants.weak]
"soils.clay.cohesion" = "2 kPa"
[variants.dry]
remove = ["water"]
[variants.berm]
"section.ground" = [[-20, 0], [-6, 0], [-2, 2], [4, 2], [16, 8], [50, 8]]
"layers.1" = { grid = "G", elevations = [4], length = 12 }
"""
FLAGS = ("--no-plots", "--no-review", "--jobs", 1)


def variant(text, name="a"):
    return slopecli.variant(slopecli.load(write(BASE + text)), name)


def test_each_variant_equals_the_case_run_alone(cli):
    write(BASE + OPTIONS)
    found = json.loads(cli("run", "case.toml", "--json", *FLAGS).out)["results"]
    alone = {name: tomllib.loads(BASE) for name in ("typed", "weak", "dry", "berm")}
    alone["weak"]["soils"]["clay"]["cohesion"] = 2
    del alone["dry"]["water"]
    alone["berm"]["section"]["ground"][1:2] = [[-6, 0], [-2, 2], [4, 2]]
    alone["berm"]["layers"].append({"grid": "G", "elevations": [4], "length": 12})
    wanted = [
        {**row, "variant": name}
        for name, data in alone.items()
        for row in slopecli.run(slopecli.from_data(data))
    ]
    assert found == wanted == slopecli.run(slopecli.load("case.toml")).rows
    assert len({row["fos"] for row in found}) == 8


def test_a_variants_resolved_case_gives_its_results(cli):
    write(BASE + OPTIONS)
    cli("run", "case.toml", *FLAGS)
    again = slopecli.run(slopecli.load("results/case/berm/case.resolved.toml"))
    written = [row for row in rows("results/case/results.csv") if row["variant"] == "berm"]
    assert [row["fos"] for row in again] == [float(row["fos"]) for row in written]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_variant_does_not_stop_the_rest_and_the_case_does_not_pass(cli, jobs):
    write(BASE + '[variants.bad]\n"soils.clay.cohesion" = -1\n[variants.good]\n')
    write(BASE, "plain.toml")
    done = cli("run", ".", "--no-plots", "--no-review", "--jobs", jobs)
    assert done.status == 2
    summary = rows("results/case/summary.csv")
    assert [(r["variant"], r["verdict"]) for r in summary] == [
        ("bad", "not run"),
        ("good", "passes"),
    ]
    line = BASE.count("\n") + 2
    assert f'case.toml:{line}  variant "bad": soils.clay.cohesion' in summary[0]["note"]
    assert [r["verdict"] for r in rows("results/summary.csv")] == ["incomplete", "passes"]
    assert "<strong>INCOMPLETE" in Path("results/case/report.html").read_text()


def test_one_failing_variant_fails_the_case(cli):
    write(BASE + OPTIONS)
    done = cli("run", "case.toml", "--strict", *FLAGS)
    assert done.status == 1
    assert ["analysis", "target", "typed", "weak", "dry", "berm"] in map(
        str.split, done.out.splitlines()
    )
    assert "<strong>FAILS" in Path("results/case/report.html").read_text()
    alone = cli("run", "case.toml", "--strict", "--variant", "dry", *FLAGS)
    assert not alone.status
    assert "compares the variants as they were" in alone.err


def test_a_query_names_its_variant_and_stops_the_sign_off(cli):
    limited = '"analyses.overall.entry" = [30, 50]\n"soils.clay.cohesion" = 1\n'
    write(BASE + f"[variants.limited]\n{limited}")
    done = cli("run", "case.toml", "--sign-off", "--json")
    printed = json.loads(done.out)
    assert all(row["passes"] for row in printed["results"])
    assert (done.status, printed["queries"][0]["variant"]) == (1, "limited")


@pytest.mark.parametrize(
    "text",
    [
        '[variants.a]\n"water.external_level" = 2',
        "[variants.a]\nwater.external_level = 2",
        "[variants.a.water]\nexternal_level = 2",
        "[variants]\na = { water.external_level = 2 }",
    ],
)
def test_a_path_is_the_same_with_or_without_quotes(cli, text):
    case = variant(text)
    assert case.water.external_level == 2
    assert case.water.phreatic is not None
    assert (
        slopecli.variant(slopecli.from_data(slopecli.load("case.toml").data), "a").water
        == case.water
    )


def test_a_table_after_the_equals_sign_replaces_the_whole(cli):
    assert variant("[variants.a]\nwater = { external_level = 2 }").water.phreatic is None


def test_a_variant_may_add_tables_and_remove_entries(cli):
    case = variant(
        """[variants.a]
        layers.0.length = 9
        "piles.0" = { x = 8, length = 9, spacing = 2, shear = 90 }
        remove = ["load_cases.quake"]
        [variants.a.soils.rock]
        unit_weight = 22
        friction_angle = 40
        """
    )
    assert (case.layers[0].length, len(case.piles), [*case.load_cases]) == (9, 1, ["static"])
    assert [*case.soils] == ["clay", "rock"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('"soils.cly.cohesion" = 1', 'Did you mean "clay"'),
        ("soils.clay.cohesin = 1", 'Did you mean "cohesion"'),
        ('remove = ["piles"]', "cannot remove piles"),
        ('remove = "water"', "remove must list paths"),
        ('"variants.b" = {}', "not a path that a variant can change"),
    ],
)
def test_mistakes_are_named(cli, text, said):
    with pytest.raises(slopecli.InputError, match=said):
        variant(f"[variants.a]\n{text}")


def test_set_outranks_a_variant(cli):
    write(BASE + '[variants.a]\n"soils.clay" = { unit_weight = 17, friction_angle = 20 }')
    soil = slopecli.variant(slopecli.load("case.toml", {"soils.clay.cohesion": 3}), "a").soils[
        "clay"
    ]
    assert (soil.unit_weight, soil.cohesion) == (17, 3)


def test_variants_from_a_table(cli):
    write('variant_table = { file = "sections.csv" }\n' + BASE)
    write("name;chainage;soils.clay.cohesion (kPa)\nA;0;10,5\nB;20;\n", "sections.csv")
    run = slopecli.run(slopecli.load("case.toml"))
    cases = [each.case for each in run.variants.values()]
    assert [(c.chainage, c.soils["clay"].cohesion) for c in cases] == [(0, 10.5), (20, 12)]
    write("name,soils.clay.cohesion\nA,1\nA,2\n", "sections.csv")
    assert 'two variants are called "A"' in cli("run", "case.toml").err


def test_names_stay_text_and_keep_their_folders_apart(cli):
    write(BASE + '[variants."<b>/x"]\n[variants."<B>_x"]\n[variants."report.html"]\n')
    assert not cli("run", "case.toml", *FLAGS).status
    assert len(list(Path("results/case").glob("*/results.csv"))) == 3
    assert "<b>/x" not in Path("results/case/report.html").read_text()


def test_no_command_ignores_the_variants(cli):
    where = '{ variant = "weak", load_case = "quake" }'
    expect = f'[[expect]]\nwhere = {where}\nquantity = "fos"\nmax = 1.1\n'
    write(BASE + OPTIONS + expect)
    assert "1 passed" in cli("verify", "case.toml").out
    assert "case/berm" in cli("check", "case.toml").out
    sweep = ("sweep", "case.toml", "--vary", "layers.0.length=10,14", *FLAGS)
    assert "--variant NAME" in cli(*sweep).err
    assert cli(*sweep, "--variant", "weak", "--strict").status == 1
    assert [row["variant"] for row in rows()] == ["1", "1", "2", "2"]
    assert not cli(*sweep, "--variant", "dry", "--strict").status


def test_a_review_that_is_handed_to_write_is_not_made_again(cli, monkeypatch):
    run = slopecli.run(slopecli.load(write(BASE + "[variants.a]\n[variants.b]\n")))
    asked = []

    def review(results, progress=None):
        asked.append(name := results.case.source.variant)
        return slopecli.Review(skipped=f"of the reason for {name}")

    monkeypatch.setattr("slopecli.analyses.review.reviewer.review", review)
    folder = run.write("out", plots=False, review=slopecli.review(run))
    assert asked == ["a", "b"]
    assert "of the reason for b" in (folder / "b" / "report.html").read_text("utf-8")
