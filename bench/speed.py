"""A study, a layout and one run, in processor time beside an earlier commit, without the review.

Both sides run that commit's example files, so that they solve the same problems.
"""

import csv
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bench.baseline import COMMIT, around, checkout, paired
from bench.timing import SLOPECLI, Figure, process

SAMPLES = 300
SAMPLED = ("soils.fill.friction_angle=normal(34,2)", "soils.fill.cohesion=lognormal(3,1)")
NO_REVIEW = "--no-review"  # which that commit has not got, as it has no review


def example(name: str) -> Path:
    return checkout() / "slopecli" / "examples" / name / f"{name}.toml"


def study(samples: int, out: Path) -> list[str | Path]:
    options = [word for each in SAMPLED for word in ("--sample", each)]
    options += ["--samples", str(samples), "--no-plots", "--jobs", "1"]
    return ["sweep", example("slope"), *options, "--out", out]


def column(file: Path, name: str) -> list[float]:
    rows = csv.DictReader(file.read_text("utf-8-sig").splitlines())
    return [float(row[name]) for row in rows if row[name]]


def studies(out: Path) -> Iterator[Figure]:
    pair = around([*study(SAMPLES, out / "ours"), NO_REVIEW], study(SAMPLES, out / "old"))
    yield pair.figure(f"{SAMPLES} samples of two strengths on the slope example", 10)
    process([*SLOPECLI, *study(SAMPLES, out / "full"), NO_REVIEW, "--full-search"], runs=1)
    ours, full = (np.array(column(out / each / "sweep.csv", "fos")) for each in ("ours", "full"))
    usual, most = np.percentile(100 * (ours / full - 1), [99, 100])
    yield Figure(
        f"Their {len(ours)} values of F, above those of a full search",
        f"99% within {usual:.3f}%, all within {most:.3f}%",
        target="0.2% and 1%",
        met=usual <= 0.2 and most <= 1,
    )
    fewer, more = (
        process([*SLOPECLI, *study(count, out / str(count)), NO_REVIEW], runs=1)[1]
        for count in (1000, 10_000)
    )
    yield Figure(
        "Memory for 10,000 such samples",
        f"{more:.0f} MB",
        f"1,000 samples {fewer:.0f} MB",
        f"{more / fewer:.2f} x",
        "flat",
        more <= 1.1 * fewer,
    )


def layout(out: Path) -> Iterator[Figure]:
    for plots, flags in (("with its plots", []), ("without plots", ["--no-plots"])):
        words: list[str | Path] = ["run", example("layout"), *flags, "--out"]
        pair = paired([*words, out / "ours", NO_REVIEW], [*words, out / "old"])
        yield pair.figure(f"The layout example, {plots}", 3)
    (ours,), (theirs,) = (
        column(out / each / "layout/results.csv", "cost") for each in ("ours", "old")
    )
    yield Figure(
        "Its cost", f"{ours:.1f}", f"{COMMIT} {theirs:.1f}", "", "no higher", ours <= theirs
    )


def one_run(out: Path) -> Iterator[Figure]:
    words: list[str | Path] = ["run", example("slope"), "--out"]
    pair = paired([*words, out / "ours", NO_REVIEW], [*words, out / "old"], runs=5)
    yield pair.figure("`run` of the slope example, with its plots", 1.5)


def measure() -> Iterator[Figure]:
    for part in (one_run, layout, studies):
        with tempfile.TemporaryDirectory() as out:
            yield from part(Path(out))
