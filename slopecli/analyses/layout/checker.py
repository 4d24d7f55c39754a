"""Putting a design through a case's checks: quickly to rule it out, and in full to accept it."""

import math
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from slopecli.analyses.layout import exclusions
from slopecli.analyses.layout.lessons import Lessons
from slopecli.analyses.layout.options import LayoutOptions
from slopecli.analyses.layout.reviewing import MECHANISMS, Suspicions, first_query, whole_review
from slopecli.analyses.review.findings import Query, Reviewed
from slopecli.analyses.review.words import other_fault
from slopecli.analyses.staged.stages import StageSlip
from slopecli.analyses.wall.minima import broken_minima
from slopecli.case.case import Case
from slopecli.case.loading import from_data
from slopecli.case.review import KINDS
from slopecli.case.writing import to_toml
from slopecli.engines.layout.choices import Design, Exclusion
from slopecli.engines.layout.screen import Screen
from slopecli.engines.slices.leads import following
from slopecli.plan.by_load_case import LoadCaseAnalysis
from slopecli.plan.job import Job, Result, Run, analyses_of
from slopecli.plan.resolved import resolved_data
from slopecli.plan.runner import Plan, run

TYPICAL_TRIALS = 20  # the progress bar is half full after so many
MINIMA = "code minima"  # in place of a check's name
REVIEW = "review: "  # leads the name of a check that the review added
Part = tuple[str, int | None]  # an analysis, and one of its steps or all of them


def margin(row: Result) -> float:
    """Capacity over demand. A row with no answer has none."""
    check = row.check
    return 0.0 if row.failed else math.inf if check is None else check.margin


def falls_short(row: Result) -> bool:
    """Whether a row has no answer, or misses its target."""
    return row.failed or (row.check is not None and not row.check.passes)


def worst_of(rows: list[Result]) -> Result:
    """The row with the least margin, taking those that fail first."""
    return min(rows, key=lambda row: (not falls_short(row), margin(row)))


def verdict(row: Result) -> str:
    """A row's value beside its target, or why it has no result."""
    if row.failed:
        return f"no result: {row['note'].rstrip('.')}"
    return other_fault(row).rstrip(".") or str(row.check)


def run_as_written(options: LayoutOptions, design: Design) -> Run:
    """Every analysis of a design's case, read back from the text that is written for it."""
    text = to_toml(resolved_data(options.case(design)))
    with following(None):
        return run(from_data(tomllib.loads(text), options.given.source))


@dataclass(frozen=True)
class Trial:
    """A design's cost, and its worst result among those that were run."""

    cost: float
    check: str
    result: str
    margin: float
    exclusion: Exclusion | None  # None unless it fails
    accepted: bool = False  # by the full checks and the whole review

    @property
    def passes(self) -> bool | None:
        """None for a design that only quick searches have seen, and that they did not rule out."""
        return False if self.exclusion else self.accepted or None


@dataclass(frozen=True, eq=False)
class Accepted:
    """The results of a design that passes in full, and their review if it need not be repeated."""

    results: Run
    reviewed: Reviewed | None = None


class Checker:
    """Runs a case's own checks, and the review, on the designs that the optimiser proposes."""

    def __init__(self, options: LayoutOptions, screen: Screen, earlier: Self | None = None) -> None:
        """`earlier` has checked other options on this ground, and hands on what it found."""
        self.options, self.screen = options, screen
        self.lessons: Lessons = Lessons(options, screen, earlier.lessons if earlier else None)
        self.suspicions: Suspicions = earlier.suspicions if earlier else Suspicions()
        self.trials: dict[Design, Trial] = {}
        self.screened_out: dict[Design, Trial] = {}
        self.queries: dict[Design, tuple[str, str]] = {}  # the words and kind of what overturned it
        self._reviewing = not options.given.has_unreviewed_layout
        self._names = options.keys.checks(options.given)
        self._parts = list(self._divided(options.fully_reinforced[0].case))
        self._latest: tuple[Design, Job] | None = None
        self._full: tuple[Design, Run] | None = None  # the latest that was run in full
        # For each design that passed a trial, the suspicions' two counts at that time.
        self._passed_at: dict[Design, tuple[int, int]] = {}
        self._probed: set[Design] = set()

    def _divided(self, case: Case) -> Iterator[Part]:
        """The checks in the smallest pieces that can run alone, the quickest first."""
        read = {source for each in analyses_of(case).values() for source in each.requires(case)}
        for name in sorted(self._names, key=lambda name: analyses_of(case)[name].slowness):
            analysis = analyses_of(case)[name]
            if isinstance(analysis, LoadCaseAnalysis) and name not in read:
                yield from ((name, i) for i in range(len(analysis.steps(Job(case, name)))))
            else:
                yield name, None

    def _job(self, design: Design) -> Job:
        if self._latest is None or self._latest[0] != design:
            self._latest = design, Job(self.options.case(design), "")
        return self._latest[1]

    def _run(self, shared: Job, name: str, step: int | None = None) -> list[Result]:
        if step is None and name in shared.finished:
            return shared.finished[name]
        job = replace(shared, name=name)
        for source in job.analysis.requires(job.case):
            self._run(shared, source)
        steps = job.analysis.steps(job)
        return Plan(job.case, [(job, steps if step is None else [steps[step]])]).run()

    def check(self, design: Design) -> Exclusion | None:
        """Try to rule a design out by quick searches. Returns the designs that fail with it."""
        if known := self.trials.get(design):
            return known.exclusion
        case = self._job(design).case
        if not case.accepts("code_minima") and (broken := broken_minima(case, exact=True)):
            rule, cost = broken[0], self.options.choices.cost(design)
            ruled_out = exclusions.by_minimum(self.options, design, rule)
            self.trials[design] = Trial(cost, MINIMA, rule.message.rstrip("."), 0.0, ruled_out)
            return ruled_out
        return self._try(design)

    def recheck(self, design: Design) -> Exclusion | None:
        """Try a design that passed again, if trials have been held to more of the review since."""
        known = self.trials[design]
        if known.passes is None and self._passed_at[design][0] < self.suspicions.widened:
            return self._try(design)
        return known.exclusion

    def _try(self, design: Design) -> Exclusion | None:
        done, suspicions = len(self.trials), self.suspicions
        self.options.job.progress(f"trial {done + 1}", done / (done + TYPICAL_TRIALS))
        with following(self.lessons.leads):
            worst = worst_of(rows := self._checked(design))
            self._record(design, worst, None if falls_short(worst) else suspicions.query_on(rows))
        self._passed_at[design] = suspicions.widened, suspicions.overturned
        return self.trials[design].exclusion

    def _checked(self, design: Design) -> list[Result]:
        """The results of the case's own checks, as far as the first that fails."""
        rows: list[Result] = []
        for part in list(self._parts):
            found = self._run(self._job(design), *part)
            if any(row.failed for row in found):  # which a quick search cannot be trusted to tell
                with following(None):
                    found = self._run(Job(self._job(design).case, ""), *part)
            rows += found
            failed = any(map(falls_short, found))
            if failed or not self.trials:
                self._learn(found)
            if failed:  # the next design is likely to fail in the same way
                self._parts.insert(0, self._parts.pop(self._parts.index(part)))
                return rows
        return rows

    def _learn(self, rows: list[Result]) -> None:
        stages = [row for row in rows if row.detail_if(StageSlip)]
        for row in stages or [worst_of(rows)]:
            self.lessons.keep(row)

    def _record(self, design: Design, worst: Result, query: Query | None = None) -> None:
        """Note a trial by its worst result, or by the query that overturns it."""
        lead = ""
        if query is not None and query.row is not None:
            worst, lead = query.row, REVIEW
            self.lessons.keep(worst, lead, starts_only=not query.as_typed)
        exclusion = exclusions.by_row(self.options, design, worst) if falls_short(worst) else None
        cost, check = self.options.choices.cost(design), lead + "/".join(worst.tags)
        self.trials[design] = Trial(cost, check, verdict(worst), margin(worst), exclusion)
        if query:
            self.queries[design] = query.message, query.kind

    def _overturn(self, design: Design, checks: list[Result], query: Query | None) -> None:
        """Fail a design that had passed its trial."""
        self.suspicions.overturned += 1
        if query:
            self.suspicions.add(query, checks)
        self._record(design, worst_of(checks), query)

    def _in_full(self, design: Design) -> tuple[Run, list[Result]] | None:
        """A design's results by the full searches, and its checks among them, if those pass."""
        if self._full is None or self._full[0] != design:
            self.options.job.progress("full check", 0.9)
            self._full = design, run_as_written(self.options, design)
        checks = [row for row in self._full[1] if row["analysis"] in self._names]
        if not falls_short(worst := worst_of(checks)):
            return self._full[1], checks
        self._learn([row for row in checks if row["analysis"] == worst["analysis"]])
        self._overturn(design, checks, None)
        return None

    def probe(self, design: Design) -> Exclusion | None:
        """As `check`, by the full checks and a quick review of every mechanism. That is slower."""
        if not (self.check(design) or design in self._probed):
            self._probed.add(design)
            # Once it has passed one design, the whole review is left to find what is rarer still.
            if (ran := self._in_full(design)) and self._reviewing and not self.suspicions.settled:
                with following(self.lessons.leads, widely=True):
                    query = first_query(ran[1], set(KINDS) - MECHANISMS, confirm=False)
                self.suspicions.settled = query is None
                if query:
                    self._overturn(design, ran[1], query)
        return self.trials[design].exclusion

    def accept(self, design: Design) -> Accepted | None:
        """Run the full checks and the whole review, which alone can pass a design."""
        # The surface that overturned another design may lead a quick search to this one's fault.
        stale = self._reviewing and self._passed_at[design][1] < self.suspicions.overturned
        if (stale and self._try(design)) or not (ran := self._in_full(design)):
            return None
        (results, checks), found = ran, None
        if self._reviewing:
            self.options.job.progress("review", 0.92)
            found = whole_review(results, checks)
        if isinstance(found, Query):
            self._overturn(design, checks, found)
            return None
        self._record(design, worst_of(checks))
        self.trials[design] = replace(self.trials[design], accepted=True)
        return Accepted(results, found)

    def failure(self, design: Design) -> Trial | None:
        """How a design failed, if it did: in a trial, or on a surface found earlier."""
        trial = self.trials.get(design)
        return trial if trial and trial.exclusion else self.screened_out.get(design)

    def quick_check(self, design: Design) -> Exclusion | None:
        """Try a design only on surfaces that failed earlier ones. None means that it may pass."""
        if design in self.screened_out:
            return self.screened_out[design].exclusion
        if (short := self.lessons.shortfall(self._job(design))) is None:
            return None
        result = f"F {short.least:.3f} against {short.target:g} on a surface found earlier"
        cost, least = self.options.choices.cost(design), short.least / short.target
        self.screened_out[design] = Trial(cost, short.check, result, least, Exclusion())
        return Exclusion()
