"""No command loses a file that slopecli did not write, or that was edited since."""

import json
import random
import shutil
from pathlib import Path

import pytest

from slopecli.errors import InputError
from slopecli.study.evaluation import Evaluator
from slopecli.study.processes import Processes
from tests.helpers.folders import contents, holders, kept, notices
from tests.helpers.studies import CLAY, PULSE, STRENGTH, column, rows, write

WEAK = CLAY.replace("cohesion = 50", "cohesion = 20")
TWO = CLAY + '[analyses.other]\ntype = "slices"\ncircle = { centre = [3, 17], radius = 18 }\n'
DESIGN = """
[section]
tiers = [{ height = 4, batter = 0.5 }]
soil = "fill"
[soils.fill]
unit_weight = 19
friction_angle = 33
[grids.G25]
strength = 25
pullout_factor = 0.9
[analyses.design]
type = "required_tension"
grids = ["G25"]
general_search = false
"""
QUICK = ("--no-plots", "--no-review", "-j1")
RUN = ("run", "case.toml", *QUICK)
BATCH = ("run", "case.toml", "weak.toml", *QUICK)
SWEEP = ("sweep", "case.toml", *QUICK, "--vary", f"{STRENGTH}=40,50")
CHART = ("chart", "quinn", "--angles=60,70", "--friction=30", "--fos=1.3", "--kh=0", "--no-plots")
RECORD = ("record", "pulse.txt", "--no-plots", "--out", "results")
NEWMARK = ("newmark", "pulse.txt", "--ky=0.2", "--no-plots", "--out", "results")
ESTIMATE = ("estimate", "--ky=0.1", "--pga=0.4", "--no-plots", "--out", "results")
WRITES = [
    (RUN, "results/case/results.csv"),
    (RUN, "results/case/report.html"),
    (RUN, "results/case/case.resolved.toml"),
    ((*RUN, "--dxf"), "results/case/section.dxf"),
    (BATCH, "results/results.csv"),
    (BATCH, "results/summary.csv"),
    (BATCH, "results/index.html"),
    (("check", "case.toml", "--out", "results"), "results/case/section.png"),
    (SWEEP, "results/sweep.csv"),
    (SWEEP, "results/sweep-summary.csv"),
    (CHART, "charts/tension-fos1.3-kh0.csv"),
    (RECORD, "results/records.csv"),
    (NEWMARK, "results/newmark/results.csv"),
    (ESTIMATE, "results/estimate/report.html"),
    (("verify", "case.toml", "--junit", "results/junit.xml"), "results/junit.xml"),
]
each_write = pytest.mark.parametrize(("command", "name"), WRITES, ids=[n for _, n in WRITES])


@pytest.fixture(autouse=True)
def project(cli):
    write(CLAY)
    write(WEAK, "weak.toml")
    write(PULSE, "pulse.txt")


def edit(name, remark=b"checked on site"):
    content = Path(name).read_bytes() + remark
    Path(name).write_bytes(content)
    return content


@each_write
def test_a_users_own_file_is_refused(cli, command, name):
    path = write("a week's work", name)
    done = cli(*command)
    assert done.status == 2 and f"{path}  was not written by slopecli" in done.err
    assert path.read_text() == "a week's work"


@each_write
def test_a_rerun_is_silent_until_a_result_is_edited(cli, command, name):
    for _ in range(2):
        done = cli(*command)
        assert not done.status and not notices(done) and not kept()
    edited = edit(name)
    done = cli(*command)
    assert not done.status
    assert holders(edited) == kept() == [Path(name).with_name(f"kept-1-{Path(name).name}")]
    assert str(kept()[0]) in done.err and Path(name).exists()


def test_each_edit_of_a_designed_case_is_kept_and_still_runs(cli):
    write(DESIGN)
    name = "results/case/design-static-case.toml"
    edits = []
    for number in range(2):
        cli(*RUN)
        edits.append(edit(name, b"# revision %d\n" % number))
    write(CLAY)  # which designs nothing, so that the file is stale and in nobody's way
    cli(*RUN)
    assert [path.read_bytes() for path in kept()] == edits and not Path(name).exists()
    assert not cli("check", kept()[0]).status


def test_a_workers_notice_is_printed_with_its_case(cli):
    cli(*BATCH)
    edit("results/weak/results.csv")
    lines = cli(*BATCH, "-j2").err.splitlines()
    (at,) = (number for number, line in enumerate(lines) if "kept-1-results.csv" in line)
    assert "case" in lines[at - 1] and lines[at + 1].startswith(f"Wrote {Path('results/weak')}")


@pytest.mark.parametrize("name", ["weak.toml", "absent.toml", "pulse.txt"])
def test_junit_takes_the_place_of_no_input(cli, name):
    before = contents()
    done = cli("verify", "--junit", name, "case.toml")
    assert done.status == 2 and "--junit" in done.err and not done.out
    assert contents() == before


def test_init_replaces_nothing_and_its_case_is_the_users(cli):
    cli("init", "job")
    edited = edit("job/slope.toml", b"# mine\n")
    assert cli("init", "job").status == 2
    assert contents("job") == {Path("job/slope.toml"): edited}


@pytest.mark.parametrize(
    ("command", "other", "name"),
    [
        (CHART, ["--angles=45,50"], "charts/tension-fos1.3-kh0.csv"),
        (NEWMARK, ["--ky=0.3"], "results/newmark/results.csv"),
        (ESTIMATE, ["--pga=0.5"], "results/estimate/results.csv"),
        (RECORD, ["second.txt"], "results/records.csv"),
    ],
    ids=["chart", "newmark", "estimate", "record"],
)
def test_the_results_of_other_values_are_kept(cli, command, other, name):
    write(PULSE, "second.txt")
    cli(*command)
    first = Path(name).read_bytes()
    assert notices(cli(*command, *other))
    assert Path(name).read_bytes() != first and holders(first)
    for options in ([], other, [], other):
        cli(*command, *options)
    assert len(holders(first)) == 1  # going back and forth piles nothing up


def test_a_chart_of_other_values_takes_its_plots_along(cli):
    cli("chart", "ghanbari", "--angles=70,80", "--friction=30", "--tension=0.3")
    before = contents("charts")
    cli("chart", "ghanbari", "--angles=60,80", "--friction=30", "--tension=0.3", "--no-plots")
    plots = [path for path in before if path.suffix in (".png", ".svg")]
    assert plots and not any(map(Path.exists, plots))
    assert all(holders(before[path]) for path in plots)


def test_two_cases_of_one_name_run_in_turn_both_keep_their_results(cli):
    write(CLAY, "north/slope.toml")
    write(WEAK, "south/slope.toml")
    cli("run", "south/slope.toml", *QUICK)
    for last, passes, other in [("north", "true", "south"), ("south", "false", "north")] * 2:
        done = cli("run", f"{last}/slope.toml", *QUICK)
        assert f"kept in {Path('results', f'{other}-slope')}" in done.err
        assert column("passes", "results/slope/results.csv") == [passes]
        assert column("passes", f"results/{other}-slope/results.csv") != [passes]
    assert not notices(cli("run", "north", "south", *QUICK)) and not kept()


def test_the_results_of_a_case_that_has_gone_are_kept(cli):
    cli("run", write(WEAK, "south/slope.toml"), *QUICK)
    shutil.rmtree("south")
    assert notices(cli("run", write(CLAY, "north/slope.toml"), *QUICK))
    assert column("passes", "results/south-slope/results.csv") == ["false"]


@pytest.mark.parametrize(
    ("out", "source", "target", "case", "then", "edited"),
    [
        ("job/results", "job", "2026/site", "2026/site/cut.toml", "2026/site/results", True),
        ("results", "job", "2026/job", "2026/job/cut.toml", "results", True),
        ("results", "job", "site", "site/cut.toml", "results", False),
        ("results", "results", "2026/results", "job/cut.toml", "2026/results", True),
    ],
    ids=["the whole project", "the cases", "the cases' folder renamed", "the results"],
)
def test_a_rerun_after_a_move_is_silent(cli, out, source, target, case, then, edited):
    cli("run", write(CLAY, "job/cut.toml"), *QUICK, "--out", out)
    Path("2026").mkdir()
    shutil.move(source, target)
    write(WEAK if edited else CLAY, case)
    done = cli("run", case, *QUICK, "--out", then)
    assert not done.status and not notices(done) and not kept()


def test_results_copied_without_their_hidden_files_are_kept(cli):
    cli(*RUN)
    Path("results/case/.slopecli-files").unlink()
    edited = edit("results/case/case.resolved.toml", b"# mine\n")
    assert not cli(*RUN).status and holders(edited)


def test_a_link_in_the_place_of_a_result_is_not_followed(cli):
    cli(*RUN)
    mine, link = write("mine", "mine.csv"), Path("results/case/results.csv")
    link.unlink()
    try:
        link.symlink_to(mine.resolve())
    except OSError:
        pytest.skip("links cannot be made here")
    assert notices(cli(*RUN)) and mine.read_text() == "mine" and not link.is_symlink()


@pytest.mark.parametrize("damage", ["", "{", '{"files": [1]}', '{"files": {"../../case.toml": 1}}'])
def test_a_damaged_manifest_loses_nothing(cli, damage):
    cli(*RUN)
    write(damage, "results/case/.slopecli-files")
    edited = edit("results/case/results.csv")
    assert not cli(*RUN).status
    assert holders(edited) and Path("case.toml").read_text() == CLAY


def stop_at(monkeypatch, strength, action):
    evaluate = Evaluator.__call__

    def call(self, changes):
        if changes[STRENGTH] == strength:
            action()
        return evaluate(self, changes)

    monkeypatch.setattr(Evaluator, "__call__", call)


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("remarked", [False, True])
@pytest.mark.parametrize("option", ["--resume", "--restart"])
def test_remarks_in_a_stopped_sweep_are_kept(cli, monkeypatch, option, remarked):
    with monkeypatch.context() as patch:
        stop_at(patch, 50, interrupt)
        cli(*SWEEP)
    content = edit("results/sweep.csv", b"too weak\r\n" * remarked)
    done = cli(*SWEEP, option)
    assert not done.status and column(STRENGTH) == ["40", "50"]
    assert kept() == (holders(content) if remarked else [])
    assert ("kept-1-sweep.csv" in done.err) == remarked


def test_remarks_saved_while_a_sweep_runs_are_kept(cli, monkeypatch):
    stop_at(monkeypatch, 50, lambda: edit("results/sweep.csv", b"so far so good\r\n"))
    assert "kept-1-sweep.csv" in cli(*SWEEP).err
    assert b"so far so good" in kept()[0].read_bytes() and column(STRENGTH) == ["40", "50"]


def test_sweeps_that_fail_to_start_change_nothing(cli, monkeypatch):
    def cannot_start(self, items):
        raise InputError("--jobs: cannot start 2 processes.")

    cli(*SWEEP, "--set", "soils.clay.unit_weight=19")
    cli(*SWEEP)
    before = contents()
    assert rows() and rows("results/sweep.previous.csv")
    monkeypatch.setattr(Processes, "submit", cannot_start)
    stop_at(monkeypatch, 40, interrupt)
    assert [cli(*SWEEP, jobs).status for jobs in ("-j2", "-j2", "-j1")] == [2, 2, 130]
    assert contents() == before


def test_the_same_sweep_again_spares_the_previous_one(cli):
    cli(*SWEEP, "--set", "soils.clay.unit_weight=19")
    first = rows()
    assert "sweep.previous.csv" in cli(*SWEEP).err
    assert not notices(cli(*SWEEP)) and rows("results/sweep.previous.csv") == first


def test_the_sweep_of_another_case_is_kept_for_good(cli):
    cli(*SWEEP)
    first = Path("results/sweep.csv").read_bytes()
    for weight in (17, 18, 19):
        cli("sweep", "weak.toml", *QUICK, "--vary", f"soils.clay.unit_weight={weight},20")
    assert holders(first) == kept()


def test_a_users_case_among_results_stays_in_the_batch(cli):
    write(CLAY, "job/road.toml")
    write(WEAK, "job/road/alt.toml")
    cli("run", "job/road.toml", "--out", "job", *QUICK)
    done = cli("run", "job", "--json", "-j1")
    assert [row["case"] for row in json.loads(done.out)["results"]] == ["alt", "road"]
    assert not done.err


def test_a_batch_names_whatever_it_leaves_out(cli):
    cli("run", write(CLAY, "job/road.toml"), "--out", "job", *QUICK)
    edit("job/road/case.resolved.toml", b"# mine\n")
    write(CLAY, "job/notepad.toml.txt")
    write("", "job/slow/.slopecli-skip")
    left_out = ["notepad.toml.txt", "case.resolved.toml", "slow"]
    for _ in range(2):  # the second time, the edited result has been renamed
        printed = json.loads(cli("run", "job", "--json", "--out", "job", *QUICK).out)
        assert [row["case"] for row in printed["results"]] == ["road"]
        pairs = zip(printed["warnings"], left_out, strict=True)
        assert all(f"{name} is left out" in warning for warning, name in pairs)


def test_a_linked_folder_is_named_and_a_linked_case_is_run(cli):
    write(CLAY, "job/north/cut.toml")
    write(CLAY, "elsewhere/other.toml")
    Path("job/south").mkdir()
    try:
        Path("job/linked").symlink_to(Path("elsewhere").resolve(), target_is_directory=True)
        Path("job/south/cut.toml").symlink_to(Path("job/north/cut.toml").resolve())
    except OSError:
        pytest.skip("links cannot be made here")
    done = cli("check", "job")
    assert "linked is left out" in done.err and "north-cut" in done.out and "south-cut" in done.out


def test_a_folder_that_cannot_be_read_is_an_error_and_the_rest_are_run(cli, monkeypatch):
    write(CLAY, "private/other.toml")
    listing = Path.iterdir

    def denied(path):
        if path.name == "private":
            raise PermissionError(13, "Permission denied", str(path))
        return listing(path)

    monkeypatch.setattr(Path, "iterdir", denied)
    done = cli("run", ".", *QUICK)
    assert done.status == 2 and "private  cannot be read" in done.err
    assert column("case", "results/summary.csv") == ["case", "weak"]


def test_a_named_folder_of_results_runs_its_resolved_case(cli):
    cli(*RUN)
    (row,) = json.loads(cli("run", "results/case", "--json").out)["results"]
    assert row["fos"] == float(column("fos", "results/case/results.csv")[0])


@pytest.mark.parametrize("seed", range(4))
def test_no_sequence_of_commands_and_edits_loses_a_users_bytes(cli, seed):
    pick = random.Random(seed)
    write(TWO)
    write(WEAK, "north/case.toml")
    write(WEAK.replace('"slices"', '"yield"'), "south/case.toml")  # which has no answer
    write(DESIGN, "design.toml")
    commands = [
        lambda: ("run", pick.choice(["case", "north/case", "south/case"]) + ".toml", *QUICK),
        lambda: (*RUN, "--only", "other"),
        lambda: (*RUN, "--set", f"{STRENGTH}={pick.randint(40, 42)}"),
        lambda: ("run", "design.toml", "weak.toml", *QUICK),
        lambda: ("run", "north", "south", *QUICK),
        lambda: (*SWEEP[:-1], f"{STRENGTH}=40,{pick.randint(41, 42)}"),
        lambda: (*SWEEP, pick.choice(["--resume", "--restart"])),
        lambda: ("sweep", "weak.toml", *SWEEP[2:]),
        lambda: (*CHART, f"--angles=60,{pick.randint(70, 71)}"),
        lambda: (*NEWMARK, f"--ky=0.{pick.randint(1, 2)}"),
        lambda: ESTIMATE,
        lambda: RECORD,
    ]
    usual = ["results.csv", "summary.csv", "report.html", "sweep.csv", "sweep.previous.csv"]
    usual += ["case.resolved.toml", "records.csv", "kept-1-results.csv", "slope.toml"]
    places = ["out", "out", "out/case", "out/case.previous", "out/north-case", "out/design"]
    mine = set(contents().values())
    for step in range(45):
        files = [path for path in contents("out") if not path.name.startswith(".")]
        chance = pick.random()
        path = Path(pick.choice(places), pick.choice(usual))
        if files and chance < 0.3:
            path = pick.choice(files)
            mine.discard(path.read_bytes())
            mine.add(edit(path, b"# remark %d\n" % step))
        elif files and chance < 0.35:
            path = pick.choice(files)
            mine.discard(path.read_bytes())
            path.unlink()
        elif chance < 0.42 and not path.exists():
            mine.add(write(f"# note {step}\n", path).read_bytes())
        else:
            before = contents()
            if chance < 0.46:
                done = cli("verify", "weak.toml", "--junit", path)
            elif chance < 0.48:
                done = cli("init", path.parent)
            else:
                done = cli(*pick.choice(commands)(), "--out", pick.choice(places[:3]))
            after = contents()
            assert mine <= set(after.values())
            moved = [path for path, held in before.items() if held in mine - {after.get(path)}]
            assert all(str(path) in done.err for path in moved)
    assert not list(Path().rglob(".staging-*"))
