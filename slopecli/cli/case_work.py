"""The work that `run` and `verify` do on one case, with an answer that can leave its process."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from slopecli.analyses.review.findings import Review
from slopecli.case.case import Case
from slopecli.case.loading import load
from slopecli.drawing.loading import lasting, load_without_help
from slopecli.output.batch import CaseOutcome
from slopecli.output.review import NOT_ASKED_FOR
from slopecli.plan.job import Run
from slopecli.plan.runner import Plan, make_plan, share_of
from slopecli.plan.verification import Verdict, verify
from slopecli.progress import Progress, Stages, hearing_asides
from slopecli.study.named_variants import NamedVariants, chosen

# First guesses at the time left, until each stage shows its own pace.
PLOT_SECONDS = 0.2
REVIEW_TIMES, LONGEST_REVIEW = 2.0, 30.0  # times as long as the analyses; s


def reviewing_time(analysing: float) -> float:
    """The seconds that a review is expected to take, from those that the analyses took."""
    return min(REVIEW_TIMES * analysing, LONGEST_REVIEW)


@dataclass(frozen=True)
class RunCase:
    """The options of `slopecli run`, as a function that does one case in any process."""

    overrides: Mapping[str, Any]
    only: Sequence[str]
    out: Path | None
    plots: bool
    dxf: bool
    inputs: Sequence[Path]  # the whole batch's, none of which may be overwritten
    review: bool = True
    variant: str | None = None
    jobs: int = 1  # the most processes that may draw the plots of one case

    def load(self, name: str, path: Path) -> Case:
        """The case as the options have it."""
        case = load(path, self.overrides, name).with_layout_review(self.review)
        return chosen(case, self.variant)

    def before_forking(self) -> None:
        """Import once what each process would otherwise import for itself."""
        if self.out and self.plots and sys.platform == "linux":
            load_without_help()
            with lasting():
                import_module("slopecli.output.saving")
                import_module("slopecli.output.plotting")

    def __call__(self, name: str, path: Path, progress: Progress) -> CaseOutcome | Case:
        """Do one case. One with variants is only loaded, and is left for `of_variant` to do."""
        case = self.load(name, path)
        return case if case.has_variants else self.of_case(case, progress)

    def of_variant(
        self, named: NamedVariants, name: str, path: Path, progress: Progress
    ) -> CaseOutcome:
        """Do one variant of a case."""
        return self.of_case(named.variant(name), progress)

    def of_case(self, case: Case, progress: Progress) -> CaseOutcome:
        """Run a case, review it, and write its results if there is a folder for them."""
        stages, plan = Stages(progress), make_plan(case, self.only)
        rows = sum(len(steps) for _, steps in plan.tasks)
        writing = PLOT_SECONDS * (1 + rows * self.plots) if self.out else 0.0

        def reviewing(analysing: float) -> float:
            return reviewing_time(analysing) if self.review else 0.0

        results = plan.run(stages.next("analysing", after=lambda own: reviewing(own) + writing))
        found = self.reviewed(results, stages.next("", reviewing(stages.spent), lambda _: writing))
        return self.finish(results, found, stages.next("", writing))

    def reviewed(self, results: Run, progress: Progress) -> Review:
        """The review of a run, unless it is switched off."""
        if not self.review:
            return Review(skipped=NOT_ASKED_FOR)
        from slopecli.analyses.review.reviewer import review

        with hearing_asides(progress) as heard:  # so that a long check moves the time left
            return review(results, heard)

    def finish(self, results: Run, found: Review, progress: Progress) -> CaseOutcome:
        """Sum up a run, and write it if there is a folder for it."""
        if not self.out:
            return CaseOutcome.of(results, found)
        from slopecli.output.run_folder import folder_for
        from slopecli.output.saving import saved

        if self.plots:
            load_without_help()
        folder = folder_for(results.case, self.out)
        return saved(
            results,
            found,
            folder,
            plots=self.plots,
            dxf=self.dxf,
            inputs=self.inputs,
            progress=progress,
            jobs=self.jobs,
        )


@dataclass(frozen=True)
class Verified:
    """How one case compared with its [[expect]] blocks, and the files that it read."""

    verdicts: list[Verdict]
    warnings: list[str]
    failures: list[str]  # the rows that have no answer
    inputs: list[Path]


def verify_case(method: str | None, name: str, path: Path, progress: Progress) -> Verified:
    """Run a case, by one `method` alone if that is given, and compare it with its expectations."""
    case = load(path, name=name)
    named = NamedVariants.of(case)
    if case.corridor and case.corridor.layouts:
        from slopecli.study.corridor.attempts import in_turn
        from slopecli.study.corridor.works import Works

        named = Works(named, work=partial(in_turn, progress=progress)).variants()
    results, tasks, warnings = Run(case), [], [*named.warnings]
    for done, variant in enumerate(names := list(named.changes) or [""]):
        each = named.variant(variant) if case.has_variants else case
        whole, own = make_plan(each), partial(share_of, progress, variant, done, len(names))
        results += (make_plan(each, method=method) if method else whole).run(own)
        tasks += whole.tasks
        warnings += map(str, each.warnings)
    if not case.expect:
        warnings.append(f"{path} has no [[expect]] blocks, so nothing was compared.")
    failures = [
        f"{path}  {'/'.join(filter(None, [row.get('variant'), *row.tags]))}: {row['note']}"
        for row in results
        if row.failed
    ]
    verdicts = verify(results, Plan(case, tasks), method)
    return Verified(verdicts, warnings, failures, case.source.inputs)
