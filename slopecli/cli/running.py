"""What `run` does with a batch: each case, then each case's variants, then the summary."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from slopecli.case.case import Case
from slopecli.cli.batch import Batch
from slopecli.cli.case_work import RunCase
from slopecli.console import terminal
from slopecli.errors import NO_ANSWER, TARGET_MISSED, InputError
from slopecli.output.batch import (
    CaseOutcome,
    batch_table,
    stale_batch,
    write_batch,
)
from slopecli.progress import Progress, Timed
from slopecli.storage.names import REPORT, SUMMARY, safe_name
from slopecli.study.executors import job_count
from slopecli.study.named_variants import Driven, NamedVariants


def _attempt(attempts: Mapping[str, Any], name: str, path: Path, progress: Progress) -> Any:
    return attempts[name](progress)


@dataclass
class Running:
    """One `slopecli run`. Its exit status is that of its batch."""

    batch: Batch
    work: RunCase
    jobs: int | None = None
    as_json: bool = False
    strict: bool = False
    sign_off: bool = False
    done: dict[str, CaseOutcome] = field(default_factory=dict)
    refused_variants: list[str] = field(default_factory=list)  # the error of each

    def run(self, several: bool) -> None:
        """Do every case. If `several` were asked for, the batch gets a summary of its own."""
        with_variants = {}
        if job_count(self.jobs, len(self.batch.cases)) > 1:
            self.work.before_forking()
        for name, ran in self.batch.each(self.work, self.jobs):
            if isinstance(ran, Case):
                with_variants[name] = ran
            else:
                self.show(name, ran)
        for name, case in with_variants.items():  # each has all the cores to itself
            with self.batch.attempt(name):
                self.show(name, self._variants(case, self.batch.cases[name]))
        self._sum_up(several)

    def _variants(self, case: Case, path: Path) -> CaseOutcome:
        from slopecli.study.driver import drive

        def run_each(named: NamedVariants, progress: Progress) -> Driven[CaseOutcome]:
            batch = Batch(dict.fromkeys(named.changes, path), noun="variants")
            done = dict(batch.each(partial(self.work.of_variant, named), self.jobs, progress))
            self.batch.worsen(batch.status)
            self.refused_variants += batch.errors.values()
            return Driven(named, done, batch.errors)

        def attempting(attempts: Mapping[str, Any], progress: Progress) -> dict[str, Any]:
            jobs = self.jobs if any(each.is_slow for each in attempts.values()) else 1
            batch = Batch(dict.fromkeys(attempts, path), noun="layouts")
            found = dict(batch.each(partial(_attempt, attempts), jobs, progress))
            self.batch.worsen(batch.status)
            return found

        typed, only = NamedVariants.of(case), self.work.only
        with terminal.progress_display() as progress:
            driven = drive(typed, only, run_each, lambda ran: ran.finding, attempting, progress)
            progress("writing the comparison", Timed.of(1.0, 0.0))
            return self.compared(driven)

    def compared(self, driven: Driven[CaseOutcome]) -> CaseOutcome:
        """The variants of a case as one outcome, with their comparison and any schedule written."""
        from slopecli.output.comparison import combined, write_comparison

        ran = combined(driven)
        done = driven.done.values()
        if unwritten := [each.unwritten for each in done if each.unwritten]:
            ran.unwritten = InputError(*(p for error in unwritten for p in error.problems))
        if self.work.out and any(each.folder for each in done):
            folder = self.work.out / safe_name(driven.named.case.name)
            inputs = [*self.work.inputs, *ran.inputs]
            try:
                ran.entry = write_comparison(
                    driven, folder, inputs, ran.notices.append, self.work.plots, self.work.dxf
                )
                ran.folder = folder
            except InputError as error:
                ran.unwritten = error
        return ran

    def show(self, name: str, ran: CaseOutcome) -> None:
        """Print a case's results, and count them towards the exit status."""
        self.done[name] = ran
        missed = self.strict and ran.missed
        self.batch.worsen(NO_ANSWER if ran.failed else TARGET_MISSED if missed else 0)
        if not self.as_json:
            terminal.say(f"{name}: {ran.title}".removesuffix(": ") + "\n")
            for table in ran.tables:
                terminal.print_table(table)
            remarks = ran.remarks if ran.queries else [*ran.remarks, *ran.review_lines]
            terminal.say("".join(f"{line}\n" for line in remarks))
            terminal.say_queried([*ran.review_lines, ""] if ran.queries else [])
        terminal.warn(ran.warnings)
        if self.sign_off and ran.not_signed_off:
            terminal.tell(f"{name} is not signed off: {ran.not_signed_off}.")
            self.batch.worsen(TARGET_MISSED)
        for notice in ran.notices:
            terminal.tell(notice)
        if ran.unwritten:
            self.batch.fail(name, str(ran.unwritten), ran.unwritten.exit_status)
        elif ran.folder:
            terminal.tell(f"Wrote {ran.folder}. Open {ran.folder / REPORT}")
            if self.work.variant is not None and (ran.folder.parent / SUMMARY).exists():
                self._outdate(ran.folder.parent, self.work.variant, ran)

    def _outdate(self, folder: Path, variant: str, ran: CaseOutcome) -> None:
        from slopecli.output.outdated import mark_if_outdated

        warning = f"{folder / REPORT} compares the variants as they were before this run."
        try:
            warning += " It is marked OUT OF DATE." * mark_if_outdated(folder, variant, ran)
        except InputError as error:
            warning += f" It cannot be marked so: {error}"
        terminal.warn([warning])

    def _sum_up(self, several: bool) -> None:
        batch, folder = self.batch, self.work.out
        done = {name: self.done[name] for name in batch.cases if name in self.done}
        outcomes = {name: done.get(name) or batch.errors[name] for name in batch.cases}
        if self.as_json:
            schedules = [ran.schedule for ran in done.values() if ran.schedule]
            terminal.print_rows(
                "results",
                [row for ran in done.values() for row in ran.rows],
                [*batch.left_out, *(text for ran in done.values() for text in ran.warnings)],
                [*batch.errors.values(), *self.refused_variants],
                queries=[query for ran in done.values() for query in ran.queries],
                **({"schedules": schedules} if schedules else {}),
            )
        elif len(outcomes) > 1:
            terminal.print_table(batch_table(outcomes))
        if not folder or not any(ran.folder for ran in done.values()):
            return
        if not several:
            terminal.warn(stale_batch(folder, list(done)))
            return
        inputs = [*self.work.inputs, *(path for ran in done.values() for path in ran.inputs)]
        try:
            written = write_batch(folder, outcomes, inputs)
            terminal.tell(f"Wrote {', '.join(map(str, written))}")
        except InputError as error:
            terminal.tell(f"The cases have their results, but the batch has no summary:\n{error}")
            batch.worsen(error.exit_status)
