"""Running a sweep into a folder, from its start or from where it stopped."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from slopecli.case.case import Case
from slopecli.console.terminal import progress_display, tell
from slopecli.engines.slices.neighbours import Scout
from slopecli.errors import InputError, Problem, suggest
from slopecli.plan.runner import Plan, make_plan
from slopecli.progress import Stages
from slopecli.storage.folder import require_free
from slopecli.study.checking import check_paths
from slopecli.study.evaluation import Evaluator
from slopecli.study.executors import job_count
from slopecli.study.journal import Journal, locked
from slopecli.study.own_values import OwnValues
from slopecli.study.scouting import Scouting, ScoutRunner
from slopecli.study.sheet import PREVIOUS, SHEET, Sheet
from slopecli.study.tally import Tally
from slopecli.study.variants import Variants
from slopecli.study.workers import Workers

MOST_ROWS = 20_000_000
GUIDED_SHARE = 0.1  # a first guess at the time of a variant, as a share of that of a scout


@dataclass(frozen=True)
class Execution:
    """How a sweep is run. None of it changes a result."""

    jobs: int | None = None
    scheduler: str | None = None
    resume: bool = False
    restart: bool = False

    def __post_init__(self) -> None:
        if self.resume and self.restart:
            raise InputError("--resume and --restart are opposites. Keep one of them.")


def _check_quantity(plan: Plan, quantity: str) -> None:
    analyses = [job.analysis for job, _ in plan.tasks]
    known = [key for each in analyses for key in (*each.columns, *each.more_columns, *each.shown)]
    if quantity not in known:
        raise InputError(f'--quantity: no result has "{quantity}". {suggest(quantity, known)}')


class Sweep:
    """A sweep that has been checked, and is ready to run."""

    def __init__(
        self,
        case: Case,
        variants: Variants,
        only: Sequence[str] = (),
        quantity: str | None = None,
        inputs: Sequence[Path] = (),
        full_search: bool = False,
    ) -> None:
        self.case, self.variants, self.own = case, variants, OwnValues(case)
        self.plan = make_plan(case, only)
        if (rows := variants.count * sum(len(steps) for _, steps in self.plan.tasks)) > MOST_ROWS:
            raise InputError(
                f"this sweep's {variants.count:,} variants give {rows:,} results, and the limit is "
                f"{MOST_ROWS:,}. Choose analyses with --only, or split it."
            )
        if quantity is not None:
            _check_quantity(self.plan, quantity)
        self.evaluator = Evaluator.of(case, variants, only)
        check_paths(self.evaluator, variants)
        self.scouting = (
            None if full_search else Scouting.of(self.plan, variants, self.evaluator.plan)
        )
        self._runner = ScoutRunner(self.evaluator.plan)
        self.tally = Tally(self.plan, variants.count, quantity)
        named = map(case.source.locate, self.evaluator.source.packed)
        self.inputs = [*inputs, case.source.path, *named]

    @contextmanager
    def running(self, folder: Path, how: Execution) -> Iterator[None]:
        """Fill sweep.csv and the tally. No other sweep can use the folder until the block ends."""
        journal = Journal(folder)
        sheet = self._sheet(folder)
        jobs = job_count(how.jobs, self.variants.count)
        with ExitStack() as stack:
            first = self._runner if self.scouting else self.evaluator
            # First, so that a wrong address disturbs no file.
            workers = stack.enter_context(closing(Workers(jobs, how.scheduler, first)))
            stack.enter_context(locked(folder))
            stack.enter_context(closing(journal))
            stack.enter_context(closing(sheet))
            try:
                begin = self._open(folder, journal, sheet, how)
                self._fill(journal, sheet, workers, begin)
            except KeyboardInterrupt:
                tell(
                    f"Stopped after {journal.done:,} of {self.variants.count:,} variants, which "
                    f"are in {sheet.path}. To finish, give the same command with --resume."
                    if journal.done
                    else "Stopped before any variant had finished."
                )
                raise
            yield

    def write_beside(self, folder: Path, files: Iterable[tuple[str, bytes]]) -> list[Path]:
        """Write the sweep's summaries and plots beside its rows."""
        return self._sheet(folder).write_beside(files)

    def _sheet(self, folder: Path) -> Sheet:
        return Sheet(folder, self.plan, self.variants, self.own, self.inputs)

    def _open(
        self, folder: Path, journal: Journal, sheet: Sheet, how: Execution
    ) -> Callable[[], None]:
        """Take up a stopped sweep, or see that a new one may start.

        Gives what to call when the first variant has finished. Until then a new sweep changes no
        file, so that one which cannot start costs nothing.
        """

        def folder_error(message: str) -> InputError:
            return InputError(Problem(message, file=str(folder)))

        for name in (SHEET, PREVIOUS):
            require_free(folder / name, self.inputs)
        fingerprint = self.evaluator.fingerprint() | {
            "the list of variants": self.variants.digest()
        }
        if self.scouting:
            fingerprint["--full-search"] = "not given"
        earlier = journal.heading()
        if earlier and how.resume:
            was = earlier["fingerprint"]
            if changed := [
                key for key in was | fingerprint if was.get(key) != fingerprint.get(key)
            ]:
                raise folder_error(
                    f"cannot resume: {' and '.join(changed)} changed since this sweep began. Undo "
                    "the change, or give --restart in place of --resume."
                )
            for number, rows in enumerate(journal.reopen()):
                sheet.has_room(rows)
                self.tally.add(number, rows)
            tell(f"Resuming: {journal.done:,} of {self.variants.count:,} variants are done.")
            sheet.rewrite(journal.read())
            return lambda: None

        done = sum(1 for _ in journal.read()) if earlier else 0
        if earlier and 0 < done < earlier["count"] and not how.restart:
            raise folder_error(
                f"holds a sweep that stopped after {done:,} of {earlier['count']:,} variants. "
                "Add --resume to finish it or --restart to start anew, or choose another --out."
            )
        if how.resume:
            tell(f"{folder} has no sweep to resume, so this one starts afresh.")
        # The same sweep again gives the same rows, which need not push out those of another.
        again = bool(earlier and (earlier["fingerprint"], earlier["count"]) == (fingerprint, done))

        def begin() -> None:
            if (
                sheet.begin(keep_previous=not (again and (folder / PREVIOUS).exists()))
                and not again
            ):
                tell(f"The earlier {SHEET} is kept as {folder / PREVIOUS}")
            journal.begin(self.variants.count, fingerprint)

        return begin

    def _fill(
        self, journal: Journal, sheet: Sheet, workers: Workers, begin: Callable[[], None]
    ) -> None:
        count = self.variants.count
        with progress_display() as shown:
            stages, left = Stages(shown), range(journal.done, count)
            expected = self._scout(workers, stages, len(left)) if self.scouting and left else 0.0
            progress, before = stages.next("", expected), journal.done

            def report() -> None:
                what = f"{journal.done:,} of {count:,} variants done"
                progress(what, (journal.done - before) / max(len(left), 1))

            report()
            work, changes = self.evaluator, map(self.variants.changes, left)
            with closing(workers.map(work, changes, len(left), work.lost, report)) as answers:
                for number, rows in enumerate(answers, journal.done):
                    if number == 0:
                        begin()
                    journal.add(rows)
                    if sheet.has_room(rows):
                        sheet.add(number, rows)
                    else:
                        sheet.rewrite(journal.read())
                    self.tally.add(number, rows)
                    report()
        if not sheet.is_whole():
            sheet.rewrite(journal.read())

    def _scout(self, workers: Workers, stages: Stages, variants: int) -> float:
        """Run the full search on the scouts, so that every variant can start from their circles.

        Gives the seconds that so many `variants` are then expected to take.
        """
        assert self.scouting is not None
        scouts, done = self.scouting.scouts, 0
        later = GUIDED_SHARE * variants / len(scouts)
        progress = stages.next(after=lambda own: later * own)

        def report() -> None:
            what = f"{done:,} of {len(scouts):,} full searches done, to guide the rest"
            progress(what, done / len(scouts))

        def counted(answers: Iterable[Scout | None]) -> Iterator[Scout | None]:
            nonlocal done
            for done, answer in enumerate(answers, 1):  # noqa: B007
                report()
                yield answer

        report()
        answers = workers.map(self._runner, scouts, len(scouts), lambda _: None, report)
        with closing(answers):
            self.evaluator = replace(self.evaluator, guides=self.scouting.guides(counted(answers)))
        return later * stages.spent
