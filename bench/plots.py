"""Runs that draw their plots and write their reports, beside an earlier commit."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.baseline import COMMIT, paired
from bench.timing import SLOPECLI, Figure, process

MOST_MEGABYTES = 15


def _megabytes(folder: Path) -> float:
    return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file()) / 1e6


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs = Path(scratch, "ours"), Path(scratch, "theirs")
        slope = ["run", "slopecli/examples/slope/slope.toml", "--out"]
        pair = paired([*slope, ours / "slope", "--no-review"], [*slope, theirs / "slope"], runs=5)
        yield pair.figure("`run` of the slope example, with its plots", 1.5)

        demo = ["run", "cases/chi-chi", "--out"]
        pair = paired([*demo, ours / "demo", "--no-review"], [*demo, theirs / "demo"])
        yield pair.figure("The demo, with its plots and reports", 2.5)
        size, before = _megabytes(ours / "demo"), _megabytes(theirs / "demo")
        yield Figure(
            "The files of the demo",
            f"{size:.1f} MB",
            f"{COMMIT} {before:.1f} MB",
            f"{before / size:.1f} x smaller",
            f"under {MOST_MEGABYTES} MB",
            size < MOST_MEGABYTES,
        )
        yield _every_core(ours / "cores")


def _every_core(out: Path) -> Figure:
    """By the clock. The analyses of one case are not shared, so their time is taken off."""
    run: list[str | Path] = [*SLOPECLI, "run", "cases/chi-chi/fengyuan.toml", "--no-review"]
    ways = (["--no-plots"], ["--jobs", "1"], ["--jobs", "2"])
    turns = [[process([*run, "--out", out, *way], runs=1)[0] for way in ways] for _ in range(5)]
    bare, one, two = map(statistics.median, zip(*turns, strict=True))
    return Figure(
        "The 26 plots of one case of the demo on two jobs, by the clock",
        f"{two - bare:.2f} s, of a run of {two:.2f} s",
        f"one job {one - bare:.2f} s, of {one:.2f} s",
        f"{(one - bare) / (two - bare):.2f} x",
        "faster",
        two < one,
    )
