"""`run --watch`: the case is run again in this process whenever it, or a file it names, is saved.

Each run shows its numbers first, then its review, and writes its files last. A save at any point
abandons what is left of it.
"""

import os
import signal
import sys
import time
from collections.abc import Collection, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from slopecli.analyses.figures import figure_of
from slopecli.analyses.review.findings import Review
from slopecli.case.case import Case
from slopecli.case.source import noting_reads
from slopecli.cli.running import Running
from slopecli.console import terminal
from slopecli.errors import InputError, SlopeError, describe_bug
from slopecli.output.batch import CaseOutcome
from slopecli.output.comparison import combined
from slopecli.output.preview import REVIEWING, WORKING, Content, Preview
from slopecli.output.report.index import link_to
from slopecli.output.report.page import Picture
from slopecli.output.report.verdict import Verdict
from slopecli.output.schedule import schedule_verdicts
from slopecli.plan.checks import governing
from slopecli.plan.job import Run
from slopecli.plan.runner import make_plan
from slopecli.progress import Progress, hearing_asides
from slopecli.storage.names import safe_name
from slopecli.study.corridor.attempts import Attempt
from slopecli.study.corridor.findings import Finding
from slopecli.study.driver import run_variants
from slopecli.study.memory import Memory, fingerprint
from slopecli.study.named_variants import Driven, NamedVariants

POLL = 0.02  # s between looks at the files. Polling also works on a network drive
PATIENCE = 0.5  # s of work after which the page stops showing the results of the save before
Stamp = tuple[int, int, int] | None


class _SavedAgain(BaseException):
    """A file has changed. It is no Exception, so that no analysis takes it for its own failure."""


def _stamp(path: Path) -> Stamp:
    """What changes when a file is saved, whether in place or by replacing it."""
    with suppress(OSError):
        found = path.stat()
        return found.st_mtime_ns, found.st_size, found.st_ino
    return None


@dataclass
class Watch:
    """One case, run until Ctrl-C."""

    running: Running
    _stamps: dict[Path, Stamp] = field(default_factory=dict)
    _memory: Memory = field(default_factory=Memory)
    _reviews: dict[str, Review] = field(default_factory=dict)  # by the fingerprint of each case
    _findings: dict[Hashable, Finding | None] = field(default_factory=dict)  # of layouts tried
    _wanted: dict[Hashable, Finding | None] = field(default_factory=dict)  # those of this save
    _stale_at: float | None = None  # when the page must stop showing the earlier results

    def __post_init__(self) -> None:
        running, out = self.running, self.running.work.out
        if running.as_json or running.strict or running.sign_off or out is None:
            raise InputError(
                "--watch cannot go with --json, --strict or --sign-off. Leave one out."
            )
        if len(running.batch.cases) != 1:
            raise InputError("--watch follows one case. Give the path of its file.")
        ((self.name, self.path),) = running.batch.cases.items()
        self.preview = Preview(out / f"{safe_name(self.name)}.preview", [self.path])

    def run(self) -> int:
        """Watch until Ctrl-C, and give the exit status."""
        self.preview.show(Content(self.name, WORKING))
        terminal.tell(f"Watching {self.path}. Ctrl-C stops. The preview is {self.preview.page}")
        _open_in_browser(self.preview.page)
        endings = (getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP", "SIGBREAK"))
        usual = [each for each in endings if each and signal.getsignal(each) == signal.SIG_DFL]
        for number in usual:  # a terminal that is closed must not leave a page that looks live
            signal.signal(number, signal.default_int_handler)
        try:
            while True:
                with suppress(_SavedAgain):
                    self._once()
                    while True:
                        time.sleep(POLL)
                        self._progress("", 1.0)
                self._let_saving_finish()
        except KeyboardInterrupt:
            self.preview.stop()
        finally:
            for number in usual:
                signal.signal(number, signal.SIG_DFL)
        return 0

    def _let_saving_finish(self) -> None:
        while (now := {path: _stamp(path) for path in self._stamps}) != self._stamps:
            self._stamps = now
            time.sleep(POLL)

    def _follow(self, path: Path) -> None:
        self._stamps.setdefault(path, _stamp(path))

    def _progress(self, what: str, share: float) -> None:
        if any(_stamp(path) != stamp for path, stamp in self._stamps.items()):
            raise _SavedAgain
        if self._stale_at is not None and time.monotonic() > self._stale_at:
            self._show(Content(self.preview.shown.title, WORKING))

    def _show(self, content: Content) -> None:
        self._stale_at = None
        try:
            self.preview.show(content)
        except InputError as error:
            terminal.tell(f"The preview is out of date: {error}")

    def _once(self) -> None:
        self._stale_at = self._stale_at or time.monotonic() + PATIENCE
        try:
            with noting_reads(self._follow), hearing_asides(self._progress):
                self._work()
        except Exception as error:
            message = str(error) if isinstance(error, SlopeError) else describe_bug(error)
            terminal.tell(message)
            self._show(Content(self.name, Verdict("REFUSED", message)))

    def _work(self) -> None:
        work = self.running.work
        runs = self._run(work.load(self.name, self.path))
        picture = _governing_picture(list(runs.done.values())) if work.plots else None
        self._progress("", 1.0)
        content = replace(_content(runs, {}), picture=picture)
        if work.review and content.verdict.word == "PASSES":
            content = replace(content, verdict=REVIEWING)
        self._show(content)
        reviews = self._reviewed(runs.done)
        content = replace(_content(runs, reviews), picture=picture)
        self._show(content)

        done = runs.mapped(lambda name, run: work.finish(run, reviews[name], self._progress))
        ran = self.running.compared(done) if runs.named.case.has_variants else done.done[""]
        for error in runs.errors.values():
            terminal.tell(str(error))
        self.running.show(self.name, ran)
        if ran.unwritten:
            self._show(replace(content, warnings=[str(ran.unwritten), *content.warnings]))
        elif ran.folder and work.out:
            within = ran.folder.relative_to(work.out)
            self._show(replace(content, report=f"../{link_to(*within.parts)}"))

    def _run(self, case: Case) -> Driven[Run]:
        """The runs of a case's variants, or its own under no name. Unchanged rows are reused."""

        def solve(each: Case, only: Collection[str], progress: Progress | None) -> Run:
            return self._memory.run(make_plan(each, only), progress)

        named, only = NamedVariants.of(case), self.running.work.only
        runs = (
            run_variants(named, only, self._progress, solve, self._attempted).driven
            if case.has_variants
            else Driven(named, {"": solve(case, only, self._progress)}, {})
        )
        self._memory.forget_unused()
        self._findings, self._wanted = self._wanted, {}
        return runs

    def _attempted(
        self, attempts: Mapping[str, Attempt], progress: Progress
    ) -> dict[str, Finding | None]:
        """Try some layouts on their sections, but for those that the last save tried."""
        found = {}
        for name, attempt in attempts.items():
            key = (fingerprint(attempt.case), attempt.layout, attempt.reviewed)
            if key not in self._findings:
                self._findings[key] = attempt(progress)
            found[name] = self._wanted[key] = self._findings[key]
        return found

    def _reviewed(self, runs: dict[str, Run]) -> dict[str, Review]:
        keys = {name: fingerprint(run.case) for name, run in runs.items()}
        for name, run in runs.items():
            if keys[name] not in self._reviews:
                self._reviews[keys[name]] = self.running.work.reviewed(run, self._progress)
        self._reviews = {key: self._reviews[key] for key in keys.values()}
        return {name: self._reviews[key] for name, key in keys.items()}


def _content(runs: Driven[Run], reviews: dict[str, Review]) -> Content:
    case, errors = runs.named.case, {name: str(error) for name, error in runs.errors.items()}
    done = runs.mapped(lambda name, run: CaseOutcome.of(run, reviews.get(name)))
    verdicts = {name: Verdict.of(run, reviews.get(name)) for name, run in runs.done.items()}
    if case.has_variants:
        verdicts |= {name: Verdict("REFUSED", error) for name, error in errors.items()}
        verdict = Verdict.of_variants(verdicts | schedule_verdicts(runs.schedule))
        ran = combined(done)
    else:
        ran, verdict = done.done[""], verdicts[""]
    return Content(
        case.title or case.name,
        verdict,
        ran.tables,
        ran.remarks,
        [f"{q.get('variant', 'Query')} ({q['kind']}): {q['message']}" for q in ran.queries],
        [*errors.values(), *ran.warnings],
    )


def _governing_picture(runs: list[Run]) -> Picture | None:
    """The plot of the result with the least margin, or else the section."""
    from slopecli.drawing.canvas import rendered
    from slopecli.drawing.section import section_figure

    if not runs:
        return None
    row = governing(Run(runs[0].case, (row for run in runs for row in run)))
    if row and (figure := figure_of(row)):
        return Picture.of("-".join(row.tags), rendered(figure, "png"))
    case = runs[0].as_designed
    return (
        Picture.of("section", rendered(section_figure(case), "png")) if case.has_section else None
    )


def _open_in_browser(page: Path) -> None:
    """Only for a person at a screen. Elsewhere a browser could take over the terminal."""
    screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if sys.stderr.isatty() and screen:
        import webbrowser

        webbrowser.open(page.resolve().as_uri())
