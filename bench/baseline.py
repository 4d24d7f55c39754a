"""Timing a command beside the same command at an earlier commit, taken from this clone."""

import atexit
import io
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bench.timing import ROOT, SLOPECLI, Figure

COMMIT = "11832fb"


@cache
def checkout() -> Path:
    """A temporary folder that holds the package and the demo as they were at COMMIT."""
    done = subprocess.run(
        ["git", "archive", COMMIT, "slopecli", "cases/chi-chi"], cwd=ROOT, capture_output=True
    )
    if done.returncode:
        sys.exit(f"This benchmark needs commit {COMMIT}. In a shallow clone: git fetch --unshallow")
    folder = Path(tempfile.mkdtemp(prefix="slopecli-baseline-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    for tree in (folder, ROOT):  # or the first run of each would pay for compiling
        subprocess.run([sys.executable, "-m", "compileall", "-q", tree / "slopecli"], check=True)
    return folder


def processor_time(tree: Path, words: Sequence[str | Path]) -> float:
    """The seconds that `slopecli WORDS` takes with the package in `tree`, its workers included."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    environment = os.environ | {"PYTHONPATH": str(tree)}
    subprocess.run([*SLOPECLI, *words], cwd=tree, env=environment, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


@dataclass(frozen=True)
class Pair:
    """Processor seconds of this tree and of COMMIT."""

    ours: float
    theirs: float

    def figure(self, what: str, times: float) -> Figure:
        """A line of the table, whose target is to be `times` as fast."""
        ratio = self.theirs / self.ours
        theirs = f"{COMMIT} {self.theirs:.3g} s"
        return Figure(
            what, f"{self.ours:.3g} s", theirs, f"{ratio:.1f} x", f"{times:g} x", ratio >= times
        )


def paired(ours: Sequence[str | Path], theirs: Sequence[str | Path], runs: int = 3) -> Pair:
    """Run two commands by turns, as a computer's speed drifts. The pair of median ratio counts.

    Each runs from the top of its own tree, so a relative path names that tree's own example.
    """
    old = checkout()
    pairs = [Pair(processor_time(ROOT, ours), processor_time(old, theirs)) for _ in range(runs)]
    return sorted(pairs, key=lambda pair: pair.theirs / pair.ours)[runs // 2]


def around(ours: Sequence[str | Path], theirs: Sequence[str | Path], runs: int = 3) -> Pair:
    """Run a long command once, with `runs` of a short one on each side, whose median counts.

    The long run averages the computer's drift, and one short run would not.
    """
    old = checkout()
    times = [processor_time(ROOT, ours) for _ in range(runs)]
    long = processor_time(old, theirs)
    times += [processor_time(ROOT, ours) for _ in range(runs)]
    return Pair(statistics.median(times), long)
