"""Finding the cases of a batch and working through them. One bad case does not stop the rest."""

import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from slopecli.cli.board import Board
from slopecli.cli.discovery import CaseSearch
from slopecli.console.terminal import progress_display, tell, warn
from slopecli.errors import BAD_INPUT, NO_ANSWER, SlopeError, describe_bug
from slopecli.progress import Progress, hearing_asides
from slopecli.storage.names import Names, safe_name
from slopecli.study.executors import LOST, in_order, job_count

REFRESH = 0.1  # s between readings of the progress
Answer = TypeVar("Answer")
Work = Callable[[str, Path, Progress], Any]


@dataclass
class Batch:
    """The case files to work through, by name, and how the work has gone so far."""

    cases: dict[str, Path] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)  # a warning for each case that is not run
    status: int = 0
    noun: str = "cases"  # or "variants", for a batch of the variants of one case

    @classmethod
    def of(cls, paths: Sequence[Path]) -> "Batch":
        """The cases that some files and folders stand for. Any that are left out are warned of."""
        batch = cls()
        found: dict[Path, Path] = {}
        passed_over: dict[Path, str] = {}
        for path in paths:
            search = CaseSearch.of(path)
            passed_over |= search.left_out
            for problem in search.problems:
                batch.fail(problem.file, str(problem), BAD_INPUT)
            for file in search.cases:
                # A link is a case of its own, since the files that it names are beside the link.
                found.setdefault(file.parent.resolve() / file.name, file)
        named = {path.resolve() for path in (*paths, *found)}
        batch.left_out = [
            f"{path} is left out: {why}"
            for path, why in passed_over.items()
            if path.resolve() not in named
        ]
        warn(batch.left_out)
        batch.cases = _named(found)
        return batch

    def worsen(self, status: int) -> None:
        """Raise the exit status to `status`, unless it is already higher."""
        self.status = max(self.status, status)

    def fail(self, name: str, message: str, status: int) -> None:
        """Print and record the error of one case."""
        tell(message)
        self.errors[name] = message
        self.worsen(status)

    def each(
        self,
        work: Callable[[str, Path, Progress], Answer],
        jobs: int | None,
        progress: Progress | None = None,
    ) -> Iterator[tuple[str, Answer]]:
        """What `work` gives for each case, in order. A case that it cannot do is reported.

        `work` may run in another process, so it prints nothing, and its answer can be pickled.
        Progress is shown on the terminal, unless it is part of a larger `progress`.
        """
        jobs = job_count(jobs, len(self.cases))
        with ExitStack() as stack:
            show = progress or stack.enter_context(progress_display())
            answers = (
                _in_series(work, self.cases, self.noun, show)
                if jobs == 1
                else _in_parallel(work, self.cases, jobs, self.noun, show)
            )
            stack.enter_context(closing(answers))
            for name, answer in zip(self.cases, answers, strict=True):
                if isinstance(answer, _Failure):
                    self.fail(name, answer.message, answer.status)
                else:
                    yield name, answer

    @contextmanager
    def attempt(self, name: str) -> Iterator[None]:
        """Report whatever goes wrong with one case, and carry on."""
        try:
            yield
        except BrokenPipeError:
            raise
        except Exception as error:
            failure = _Failure.of(error, self.cases[name])
            self.fail(name, failure.message, failure.status)


@dataclass(frozen=True)
class _Failure:
    message: str
    status: int

    @classmethod
    def of(cls, error: Exception, path: Path) -> "_Failure":
        if isinstance(error, SlopeError):
            return cls(str(error), error.exit_status)
        return cls(f"{path}  {describe_bug(error)}", NO_ANSWER)


def _guarded(work: Work, name: str, path: Path, progress: Progress) -> Any:
    try:
        with hearing_asides(progress) as heard:
            return work(name, path, heard)
    except Exception as error:
        return _Failure.of(error, path)


def _in_series(work: Work, cases: dict[str, Path], noun: str, show: Progress) -> Generator[Any]:
    board, due = Board(list(cases), noun, 1), 0.0

    def progress(report: Progress, what: str, share: float) -> None:
        nonlocal due
        report(what, share)
        if time.monotonic() >= due:
            due = time.monotonic() + REFRESH
            show(*board.reading())

    for number, (name, path) in enumerate(cases.items()):
        answer = _guarded(work, name, path, partial(progress, board.begin(number)))
        board.end(number)
        yield answer


def _in_parallel(
    work: Work, cases: dict[str, Path], jobs: int, noun: str, show: Progress
) -> Generator[Any]:
    from slopecli.study.processes import Processes

    board = Board(list(cases), noun, jobs)
    items = [(number, name, path) for number, (name, path) in enumerate(cases.items())]

    def lost(item: tuple[int, str, Path]) -> _Failure:
        board.end(item[0])
        return _Failure(f"{item[2]}  {LOST} Try --jobs 1.", NO_ANSWER)

    pool = Processes(partial(_in_worker, work, board), jobs, lambda: show(*board.reading()))
    with closing(in_order(pool, items, len(items), lost, alike=False)) as answers:
        for answer in answers:
            yield answer
            show(*board.reading())  # quick cases are never waited for


def _in_worker(work: Work, board: Board, item: tuple[int, str, Path]) -> Any:
    number, name, path = item
    answer = _guarded(work, name, path, board.begin(number))
    board.end(number)
    return answer


def _named(files: dict[Path, Path]) -> dict[str, Path]:
    """Name each case after its file, and after its folder too where two would share a name."""
    stems = {path: as_text(path.stem) for path in files.values()}
    uses = Counter(safe_name(stem).casefold() for stem in stems.values())
    names = Names(name for name, count in uses.items() if count == 1)
    return {
        stems[path]
        if uses[safe_name(stems[path]).casefold()] == 1
        else names.claim(f"{as_text(whole.parent.name)}-{stems[path]}"): path
        for whole, path in files.items()
    }


def as_text(file_name: str) -> str:
    """A name whose bytes the locale could not decode, read as UTF-8."""
    return file_name.encode(errors="surrogateescape").decode(errors="replace")
