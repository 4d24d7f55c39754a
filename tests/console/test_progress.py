"""Progress says what is being done and how long is left."""

import re
import time

import pytest

import slopecli
from slopecli import progress
from slopecli.cli.board import Board
from slopecli.cli.case_work import RunCase
from slopecli.console.terminal import progress_display
from slopecli.engines.seepage import flow
from slopecli.progress import Pace, Stages, aside, hearing_asides, time_left
from tests.helpers.dams import dam


@pytest.fixture
def wait(monkeypatch):
    now = [1000.0]
    for clock in ("monotonic", "time"):
        monkeypatch.setattr(time, clock, lambda: now[0])

    def advance(seconds):
        now[0] += seconds

    return advance


def test_resumed_work_is_judged_by_what_is_done_in_this_run(wait):
    pace = Pace()
    assert pace.left(0.5) is None
    wait(10)
    assert pace.left(0.6) == pytest.approx(40)
    assert pace.left(0.0) is None  # other work has begun


def test_the_time_left_includes_later_stages_and_the_share_never_falls(wait):
    shown = []
    stages = Stages(lambda what, share: shown.append((what, share)))
    first = stages.next("analysing", after=lambda own: 20)
    first("base", 0.0)
    wait(5)
    first("base", 0.5)
    assert shown[-1] == ("analysing base", pytest.approx(5 / 30)) and shown[-1][1].left == 25
    stages.next("", expected=1000)("drawing", 0.0)
    assert shown[-1][1] == shown[-2][1] and shown[-1][1].left == pytest.approx(1000)


@pytest.mark.parametrize(("jobs", "left"), [(1, 25), (2, 12.5)])
def test_a_batch_names_the_work_in_hand_and_counts_cases_not_begun(wait, jobs, left):
    board = Board(["a", "地震", "c", "d"], "variants", jobs)
    board.begin(0)
    wait(10)
    board.end(0)
    report = board.begin(1)
    wait(5)
    report("analysing 地", 0.5)
    text, share = board.reading()
    assert text == "1 of 4 variants done; 地震: analysing 地"
    assert share.left == pytest.approx(left)


def test_a_log_gets_the_share_the_time_and_the_work(wait, capsys):
    with progress_display("select:") as progress:
        for done in range(12):
            progress(f"reading {done}", done / 100)
            wait(1)
    assert capsys.readouterr().err == "10%, about 2 min left: select: reading 10\n"


def test_times_are_rounded():
    found = [re.sub("about | left", "", time_left(s)) for s in (0.1, 7.4, 23, 58, 9000)]
    assert found == ["1 s", "7 s", "25 s", "1 min", "2.5 h"]


def test_an_aside_breaks_only_a_silence_and_keeps_the_share(wait):
    shown = []
    with hearing_asides(lambda what, share: shown.append((what, share))) as report:
        report("overall", 0.4)
        aside("too soon")
        wait(1)
        aside()
        wait(1)
        aside("step 7")
    wait(1)
    aside("unheard")
    assert shown == [("overall", 0.4), ("overall", 0.4), ("overall: step 7", 0.4)]
    assert Pace().left(shown[-1][1]) is None


def test_a_seepage_reports_its_steps(monkeypatch):
    monkeypatch.setattr(progress, "SILENCE", 0.0)
    flow.solved_net.cache_clear()
    shown = []
    slopecli.run(slopecli.from_data(dam(refinement=0.25)), progress=lambda w, _: shown.append(w))
    assert any(re.fullmatch(r"solving the seepage on [\d,]+ nodes, step 2", w) for w in shown)


def test_a_long_check_of_the_review_moves_the_time_left(wait, monkeypatch):
    def slow_review(run, report):
        report("review", 0.25)
        for _ in range(3):
            wait(5)
            aside()

    monkeypatch.setattr("slopecli.analyses.review.reviewer.review", slow_review)
    shown = []
    with hearing_asides(lambda what, share: shown.append(share.left)) as heard:
        work = RunCase({}, [], None, plots=False, dxf=False, inputs=[])
        work.reviewed(None, Stages(heard).next("", expected=1))
    assert shown[0] < 1 and shown[-1] > shown[1] > 5
