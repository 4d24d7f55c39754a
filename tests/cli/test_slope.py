"""One slope through init, check, run and verify, as a user would take it."""

import json
import os
import subprocess
import sys
import tomllib

import pytest
import tomli_w

import slopecli
from tests.helpers.random_slopes import random_slope
from tests.helpers.samples import CASE


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def case(tmp_path):
    (tmp_path / "cut.toml").write_text(CASE, encoding="utf-8")
    return tmp_path / "cut.toml"


def test_init_never_replaces_a_file(cli, tmp_path):
    assert cli("init", "job").status == 0
    (tmp_path / "job/slope.toml").write_text("mine")
    assert cli("init", "job").status == 2
    assert (tmp_path / "job/slope.toml").read_text() == "mine"


def test_check_shows_what_each_step_will_use(cli, tmp_path):
    cli("init", "job")
    shown = cli("check", "job", "--out", "drawn").out
    for text in ("overall", "quake", "bishop", "0.2, +/-0.1", "0.1, +/-0.05", "27.5", "66.1"):
        assert text in shown
    assert (tmp_path / "drawn/slope/section.svg").is_file()


def test_json_is_the_python_result_and_writes_nothing(cli, case, tmp_path):
    printed = json.loads(cli("run", case, "--json").out)
    assert printed["results"] == slopecli.run(slopecli.load(case)).rows
    assert list(tmp_path.iterdir()) == [case]


@pytest.mark.parametrize("seed", range(3))
def test_the_resolved_case_gives_the_same_numbers(cli, tmp_path, seed):
    (tmp_path / "a.toml").write_text(tomli_w.dumps(random_slope(seed)))
    first = cli("run", "a.toml", "--json", "--no-plots", "--out", "out")
    again = cli("run", "out/a/case.resolved.toml", "--json")
    rows = [json.loads(each.out)["results"][0] | {"case": ""} for each in (first, again)]
    assert rows[0] == rows[1]
    resolved = tomllib.loads((tmp_path / "out/a/case.resolved.toml").read_text("utf-8"))
    assert resolved["analyses"]["overall"]["slices"] == 50


def test_a_refused_or_interrupted_run_leaves_earlier_results(cli, case, tmp_path, monkeypatch):
    cli("run", case, "--no-plots")
    before = contents(tmp_path / "results/cut")
    assert cli("run", case, "--set", "soils.fill.friction_angle=95").status == 2

    def interrupt(*arguments, **keys):
        raise KeyboardInterrupt

    monkeypatch.setattr("matplotlib.figure.Figure.draw", interrupt)
    assert cli("run", case, "--set", "soils.fill.cohesion=9").status == 130
    assert contents(tmp_path / "results/cut") == before
    assert [path for path in (tmp_path / "results/cut").iterdir() if path.is_dir()] == []


def test_a_run_with_no_answer_leaves_earlier_results(cli, case, tmp_path):
    cli("run", case, "--no-plots")
    before = contents(tmp_path / "results/cut")
    level = "analyses.toe.circle={ centre = [25, 14], radius = 6 }"
    assert cli("run", case, "--no-plots", "--set", level).status in (2, 3)
    assert contents(tmp_path / "results/cut") == before


def test_an_input_is_never_overwritten(cli, tmp_path):
    (tmp_path / "results/case.resolved").mkdir(parents=True)
    path = tmp_path / "results/case.resolved/case.resolved.toml"
    path.write_text(CASE, encoding="utf-8")
    cli("run", path, "--no-plots")
    assert path.read_text("utf-8") == CASE


def test_strict_and_verify_exit_1_on_a_miss(cli, case):
    assert cli("run", case, "--json").status == 0
    assert (
        cli("run", case, "--json", "--strict", "--set", "load_cases.static.target_fos=9").status
        == 1
    )
    found = slopecli.run(slopecli.load(case))[0]["fos"]
    for value, status in ((found, 0), (1.02 * found, 1)):
        expect = (
            f'where = {{ analysis = "toe" }}\nquantity = "fos"\nvalue = {value}\ntolerance = 0.01'
        )
        case.write_text(f"{CASE}\n[[expect]]\n{expect}", encoding="utf-8")
        assert cli("verify", case).status == status


def test_every_kind_of_slip_plot_is_drawn(cli, case, tmp_path):
    search = 'analyses.any={ type = "slices", search = "noncircular" }'
    assert cli("run", case, "--set", search, "--only", "any").status == 0
    picture = (tmp_path / "results/cut/any-static-spencer.svg").read_text("utf-8")
    for text in ("lowest F through each point", "line of thrust", "effective normal", "G80"):
        assert text in picture


def test_the_schema_is_json_with_every_table(cli):
    tables = json.loads(cli("schema").out)["properties"]
    assert {"section", "soils", "layers", "load_cases", "analyses", "expect"} <= set(tables)


def test_the_module_runs_and_completes():
    def call(*arguments, **environment):
        command = [sys.executable, "-m", "slopecli", *arguments]
        ended = subprocess.run(
            command, env=os.environ | environment, capture_output=True, text=True
        )
        return ended.stdout

    assert slopecli.__version__ in call("--version")
    completing = {"_SLOPECLI_COMPLETE": "complete_bash", "COMP_CWORD": "1"}
    assert call(COMP_WORDS="slopecli ver", **completing).split() == ["verify"]


def test_a_run_of_one_analysis_keeps_the_whole_earlier_run(cli, tmp_path):
    cli("init", "wall", "--example", "wall")
    cli("run", "wall/wall.toml", "--no-plots", "--no-review")
    whole = (tmp_path / "results/wall/results.csv").read_bytes()
    for analysis in ("block", "layers"):
        cli("run", "wall/wall.toml", "--no-plots", "--no-review", "--only", analysis)
        assert (tmp_path / "results/wall.previous/results.csv").read_bytes() == whole
        assert b"overall" not in (tmp_path / "results/wall/results.csv").read_bytes()
