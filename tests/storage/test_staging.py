"""A folder changes whole or not at all, with the behaviour of Windows simulated."""

import errno
import os
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from slopecli.errors import InputError
from slopecli.storage import staging
from slopecli.storage.contents import read_manifest
from slopecli.storage.folder import write_files
from tests.helpers.folders import contents, kept, notices
from tests.helpers.studies import CLAY, ROOT, STRENGTH, write

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and modes")
QUICK = ("--no-plots", "--no-review", "-j1")
OLD = [(name, b"old") for name in ("a.csv", "b.csv", "stale.png")]
NEW = [(name, b"new") for name in ("a.csv", "b.csv", "c.html")]


@pytest.fixture
def refuse(monkeypatch):
    """Makes renaming and deleting fail, as on Windows, whenever a test of the paths holds."""

    def install(test):
        def guarded(call):
            def attempt(*paths, **options):
                if test(*map(Path, paths)):
                    raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
                return call(*paths, **options)

            return attempt

        monkeypatch.setattr(staging, "_PAUSES", (0, 0))
        for name in ("replace", "rename", "unlink"):
            monkeypatch.setattr(os, name, guarded(getattr(os, name)))

    return install


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (("run", "case.toml"), "results/case/results.csv"),
        (("run", "case.toml"), "results/case/report.html"),
        (("run", "."), "results/summary.csv"),
        (("sweep", "case.toml", "--vary", f"{STRENGTH}=40,50"), "results/sweep.csv"),
        (("sweep", "case.toml", "--vary", f"{STRENGTH}=40,50"), "results/sweep-summary.csv"),
    ],
)
def test_a_file_that_is_open_in_excel_leaves_its_folder_as_it_was(cli, refuse, command, name):
    def beside():
        return {p: held for p, held in contents().items() if p.parent == Path(name).parent}

    write(CLAY)
    cli(*command, *QUICK)
    before, opened = beside(), {Path(name)}
    refuse(lambda *paths: opened & set(paths))
    write(CLAY.replace("= 20", "= 19"))
    done = cli(*command, *QUICK)
    assert done.status == 2 and f"{Path(name)}  cannot be written" in done.err
    assert "open in another program" in done.err and not notices(done)
    assert beside() == before and not list(Path().rglob(".staging-*"))
    opened.clear()
    assert not cli(*command, *QUICK).status and beside() != before and not kept()


@pytest.mark.parametrize("failing", range(8))
def test_whichever_rename_fails_all_are_undone(tmp_path, refuse, failing):
    write_files(tmp_path, OLD)
    (tmp_path / "b.csv").write_bytes(b"edited")
    before, seen = contents(tmp_path), []

    def nth(*paths):
        if len(paths) == 2 and paths not in seen:
            seen.append(paths)
        return paths in seen[failing : failing + 1]

    refuse(nth)
    with pytest.raises(InputError):
        write_files(tmp_path, NEW, replace_all=True)
    assert contents(tmp_path) == before


def test_a_file_that_a_scanner_holds_for_a_moment_is_waited_for(tmp_path, refuse):
    answers = iter([True, True])
    refuse(lambda *paths: next(answers, False))
    assert write_files(tmp_path, NEW)[0].read_bytes() == b"new"


@posix
def test_files_are_never_in_a_folder_that_is_the_owners_alone(tmp_path):
    """On Windows a file keeps the permissions of the folder that it was made in."""
    modes = []

    def files():
        yield from NEW
        modes.extend(path.stat().st_mode for path in (tmp_path / "out").glob(".staging-*"))

    mask = os.umask(0o002)
    try:
        written = write_files(tmp_path / "out", files())
    finally:
        os.umask(mask)
    assert modes == [(tmp_path / "out").stat().st_mode]
    assert {stat.S_IMODE(path.stat().st_mode) for path in written} == {0o664}


KILLED = """
import os, signal, sys
from pathlib import Path
from slopecli.storage.folder import write_files
left, replace = iter(range(int(sys.argv[1]))), os.replace
def dying(*paths):
    if next(left, None) is None:
        os.kill(os.getpid(), signal.SIGKILL)
    replace(*paths)
os.replace = dying
write_files(Path(), %r, replace_all=True)
"""


@posix
@pytest.mark.parametrize("renames", [0, 2, 3, 4, 6])
def test_a_kill_mixes_no_runs_and_the_next_write_tidies_up(tmp_path, renames):
    write_files(tmp_path, OLD)
    (tmp_path / "b.csv").write_bytes(b"edited")
    write("mine", ".staging-notes/plan.txt", tmp_path)
    command = [sys.executable, "-c", KILLED % NEW, str(renames)]
    ended = subprocess.run(command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(ROOT)})
    assert ended.returncode == -signal.SIGKILL and len(list(tmp_path.glob(".staging-*"))) == 2
    assert not {b"old", b"new"} <= {path.read_bytes() for path in tmp_path.glob("[!.]*")}

    write_files(tmp_path, NEW, replace_all=True)
    found = {path.name: held for path, held in contents(tmp_path).items()}
    del found[".slopecli-files"]
    assert found == {**dict(NEW), "kept-1-b.csv": b"edited", "plan.txt": b"mine"}


def test_writers_at_once_take_turns(tmp_path):
    names = [f"{number}.xml" for number in range(12)]
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda name: write_files(tmp_path, [(name, b"x")]), names))
    assert set(read_manifest(tmp_path)) == set(names)


@posix
def test_with_no_locks_only_an_old_staging_folder_is_removed(tmp_path, monkeypatch):
    def no_locks(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", no_locks)
    live, dead = (write("x", f".staging-0000000{n}/a.csv", tmp_path).parent for n in (1, 2))
    os.utime(dead, (0, 0))
    write_files(tmp_path, NEW)
    assert live.exists() and not dead.exists()
