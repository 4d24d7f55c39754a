"""Putting a design through a case's checks, and ruling out others that fail in the same way."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from slopecli.analyses.displacement.required_ky import depends_on_surface, required_ky
from slopecli.analyses.layout.allowable_nails import allowable_constraints
from slopecli.analyses.layout.options import LayoutOptions
from slopecli.analyses.review.findings import Query
from slopecli.analyses.review.reviewer import Reviewer
from slopecli.analyses.review.words import other_fault
from slopecli.analyses.slope.direct_sliding_analysis import DirectSliding, SlidingDetail
from slopecli.analyses.slope.slip import Slip
from slopecli.analyses.staged.stages import SAME_LEVEL, StageSlip
from slopecli.analyses.wall.minima import GAP_RULES, BrokenRule, broken_minima
from slopecli.case.case import Case
from slopecli.case.review import KINDS
from slopecli.engines.layout.choices import Design, Exclusion
from slopecli.engines.layout.critical_surfaces import (
    LINEAR,
    CriticalSurfaces,
    form,
    joined,
    wedge_constraint,
    worst_surfaces,
)
from slopecli.engines.layout.screen import Constraint, Screen
from slopecli.engines.slices.objectives import Safety, Yield
from slopecli.model.frame import Frame
from slopecli.model.seismic import SeismicCoefficients
from slopecli.model.site import Site
from slopecli.plan.by_load_case import LoadCaseAnalysis
from slopecli.plan.earthquake import EarthquakeAnalysis, unfactored
from slopecli.plan.job import Job, Result, analyses_of
from slopecli.plan.runner import Plan

SURFACES_KEPT = 6  # of the surfaces that fail in one search
MOST_MISSES = 2  # after so many, trials get all of the review's searches
TYPICAL_TRIALS = 20  # the progress bar is half full after so many
SHIFTS = 20  # length steps, either way, at which a wedge is tried again
MINIMA = "code minima"  # in place of a check's name
REVIEW = "review: "  # leads the name of a check that the review added
# The kinds of query that a design which only just passes its checks is likely to draw.
MECHANISMS = ("wall_checks", "global_slip", "search_limits", "sliding", "noncircular")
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


def first_query(
    rows: list[Result], skipped: Collection[str] = (), confirm: bool = True
) -> Query | None:
    """The review's first query that other layers might answer, on a design that keeps its minima.

    `rows` are the checks that it had to pass. What `satisfy` leaves out on purpose is not brought
    back by the review.
    """
    case, checks = rows[0].job.case, {row["analysis"] for row in rows}
    others = [a for n, a in analyses_of(case).items() if n not in checks and not a.why_no_check()]
    unasked = (kind for each in others for kind in ("load_case", *each.answers))
    reviewer = Reviewer(case, skipped_kinds={*skipped, *unasked, "code_minima"}, confirm=confirm)
    # No choice of layers answers a query with no result, such as one on the embedment.
    return next((each for each in reviewer.queries(rows) if each.row is not None), None)


@dataclass(frozen=True)
class Trial:
    """A design's cost, and its worst result among those that were run."""

    cost: float
    check: str
    result: str
    margin: float
    exclusion: Exclusion | None  # None if it passes


@dataclass(frozen=True)
class SurfaceOrigin:
    """The check, load case, face and method that found some slip surfaces."""

    check: str
    load_case: str | None
    frame: Frame
    method: str
    factored: bool  # whether the load case's partial factors apply
    shaken: bool = False  # whether they are those of a ky, and so of an earthquake

    def site(self, job: Job) -> Site:
        """The same ground, with the layers of another job's case."""
        job = replace(job, shaken=self.shaken)
        return (job if self.factored else unfactored(job)).site(self.load_case, self.frame)


class Checker:
    """Runs a case's own checks on the designs that the optimiser proposes."""

    def __init__(self, options: LayoutOptions, screen: Screen, earlier: Self | None = None) -> None:
        """`earlier` has checked other options on this ground, and hands on the slips it found."""
        self.options, self.screen = options, screen
        self.trials: dict[Design, Trial] = {}
        self.screened_out: dict[Design, Trial] = {}
        self._passing: dict[Design, list[Result]] = {}  # the results of the case's own checks
        self._reviewed_kinds = set(MECHANISMS)  # the kinds of query that trials are held to
        if options.keys.is_nail_wall:  # slow, with its stages: it waits until it overturns a design
            self._reviewed_kinds.remove("noncircular")
        self._misses = 0  # designs that passed such a trial, and were then queried for that kind
        # Whether the screen holds a condition that is only approximate.
        self.approximated = options.keys.secondary is not None
        self._failed_on: dict[tuple[SurfaceOrigin, int], CriticalSurfaces] = {}
        self._required: dict[str, float] = {}
        self._latest: tuple[Design, Job] | None = None
        self._parts = list(self._divided(options.fully_reinforced[0].case))
        self._slips: list[tuple[SurfaceOrigin, Constraint]] = []  # that any layers must hold
        if earlier is not None:
            self._failed_on, self._reviewed_kinds = earlier._failed_on, earlier._reviewed_kinds
            for origin, constraint in earlier._slips:
                self._add_constraint(origin, constraint)

    def _divided(self, case: Case) -> Iterator[Part]:
        """The checks in the smallest pieces that can run alone, the quickest first."""
        read = {source for each in analyses_of(case).values() for source in each.requires(case)}
        names = self.options.keys.checks(self.options.given)
        for name in sorted(names, key=lambda name: analyses_of(case)[name].slowness):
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
        """Run the full checks on a design. Returns the designs that a failure rules out."""
        if design in self.trials:
            return self.trials[design].exclusion
        case = self._job(design).case
        if not case.accepts("code_minima") and (broken := broken_minima(case, exact=True)):
            rule, cost = broken[0], self.options.choices.cost(design)
            ruled_out = self._ruled_out(design, rule)
            self.trials[design] = Trial(cost, MINIMA, rule.message.rstrip("."), 0.0, ruled_out)
            return ruled_out
        done = len(self.trials)
        self.options.job.progress(f"trial {done + 1}", done / (done + TYPICAL_TRIALS))
        rows = self._passing.get(design) or self._checked(design, first=not done)
        worst = worst_of(rows)
        if falls_short(worst):
            return self._record(design, worst)
        self._passing[design] = rows
        query = self._review(design, set(KINDS) - self._reviewed_kinds, self._misses >= MOST_MISSES)
        return self._record(design, worst, query)

    def _checked(self, design: Design, first: bool) -> list[Result]:
        """The results of the case's own checks, as far as the first that fails."""
        rows: list[Result] = []
        for part in list(self._parts):
            found = self._run(self._job(design), *part)
            rows += found
            failed = any(map(falls_short, found))
            if failed or first:
                stages = [row for row in found if row.detail_if(StageSlip)]
                for row in stages or [worst_of(found)]:
                    self._keep_surfaces(row)
            if failed:  # the next design is likely to fail in the same way
                self._parts.insert(0, self._parts.pop(self._parts.index(part)))
                break
        return rows

    def _record(
        self, design: Design, worst: Result, query: Query | None = None
    ) -> Exclusion | None:
        """Note a trial by its worst result, or by the query that overturns it."""
        lead = ""
        if query is not None and query.row is not None:
            worst, lead = query.row, REVIEW
            if query.as_typed:
                self._keep_surfaces(worst, lead)
        exclusion = self._exclusion(design, worst) if falls_short(worst) else None
        cost, check = self.options.choices.cost(design), lead + "/".join(worst.tags)
        self.trials[design] = Trial(cost, check, verdict(worst), margin(worst), exclusion)
        return exclusion

    def passes_review(self, design: Design) -> bool:
        """Whether the whole review has no query on a design that has passed its trial.

        The whole review is too slow for every trial. So a rarer kind of query joins the trials once
        it has overturned a design here, and the designs that passed without it are tried again.
        """
        self.options.job.progress("review", 0.9)
        query = self.query_on(design)
        if query is None or query.row is None:
            return True
        needs = set(KINDS) if query.kind in ("combination", "load_case") else {query.kind}
        self._misses += needs <= self._reviewed_kinds
        self._reviewed_kinds |= needs
        self.trials = {each: trial for each, trial in self.trials.items() if trial.exclusion}
        self._record(design, query.row, query)
        return False

    def query_on(self, design: Design) -> Query | None:
        """The whole review's first query on a design, if that passes the case's own checks."""
        return self._review(design, (), confirm=True) if design in self._passing else None

    def _review(self, design: Design, skipped: Collection[str], confirm: bool) -> Query | None:
        if self.options.given.has_unreviewed_layout:
            return None
        return first_query(self._passing[design], skipped, confirm)

    def quick_check(self, design: Design) -> Exclusion | None:
        """Try a design only on surfaces that failed earlier ones. None means that it may pass."""
        for (origin, _), worst in self._failed_on.items():
            site = origin.site(self._job(design))
            if (failing := worst.failing(site)) is not None:
                if design not in self.screened_out:
                    self._add_constraint(origin, failing.constraint(site))
                least = float(failing.values(site).min())
                result = f"F {least:.3f} against {failing.target:g} on a surface found earlier"
                cost = self.options.choices.cost(design)
                trial = Trial(cost, origin.check, result, least / failing.target, Exclusion())
                self.screened_out[design] = trial
                return trial.exclusion
        return None

    def _ruled_out(self, design: Design, broken: BrokenRule) -> Exclusion:
        """The designs that break the same minimum. No product makes up for one."""
        if not broken.levels:
            return Exclusion(spacing="any", any_product=True)
        bounds, low, high = self.options.bounds, min(broken.levels), max(broken.levels)
        zones = [i for i in range(len(design)) if bounds[i] <= high and bounds[i + 1] >= low]
        return Exclusion(
            tuple(zones), "same", any_product=True, any_length=broken.rule in GAP_RULES
        )

    def _exclusion(self, design: Design, row: Result) -> Exclusion:
        if row.failed:
            return Exclusion()
        if staged := row.detail_if(StageSlip):  # only the rows above it are in
            tops = [each.max(initial=-np.inf) for each in self.options.elevations(design)]
            built = np.flatnonzero(np.array(tops) > staged.stage.row + SAME_LEVEL)
            return Exclusion(tuple(built.tolist()), "same", tuple(range(len(design))))
        if (ratio := row.get("steel_ratio")) and not (
            row["min_steel_ratio"] <= ratio <= row["max_steel_ratio"]
        ):  # a facing's steel is too much or too little for these spacings
            return Exclusion(spacing="same", any_length=True, same_product=True)
        if row["type"] == "external":
            return Exclusion(spacing="any", any_product=self.options.first > 0)  # none on the base
        if row["type"] == "tieback" and row.get("level") is not None:
            # Closer layers each take less, but the highest of them also has less cover.
            for zone, levels in enumerate(self.options.elevations(design)):
                if (at := np.flatnonzero(np.abs(levels - row["level"]) < 1e-5)).size:
                    beside = [zone - 1] * (0 in at) + [zone + 1] * (len(levels) - 1 in at)
                    if row["check"] == "toppling":  # only the top layer's level matters
                        above = tuple(range(zone, len(design)))
                        return Exclusion(above, "same", any_product=True)
                    # All the layers share the inertia, and an impact loads the top two.
                    if row["kh"] or row.job.load_case(row["load_case"]).barrier:
                        beside = list(range(len(design)))
                    return Exclusion((zone,), "same", tuple(beside))
        return Exclusion(spacing="same") if self.options.given.wall else Exclusion()

    def _keep_surfaces(self, row: Result, lead: str = "") -> None:
        """Keep the surfaces behind a row: its own, or those that gave its ky."""
        if row.failed:
            return
        source = row.source or row
        check = lead + "/".join(row.tags[: 2 if source is row else 1])
        detail, load_case = source.detail_as(object), source.get("load_case")
        if isinstance(detail, StageSlip):
            self._keep_stage(row, detail)
            return
        if row["type"] == "nail_checks":
            self._keep_allowable(row)
            return
        if isinstance(detail, SlidingDetail):
            frame, sliding = detail.slip.frame, detail.sliding
            if source is not row:
                assert detail.yielding is not None
                frame, sliding = detail.yielding
            objective = sliding.objective
        elif isinstance(detail, Slip):
            frame, objective = detail.frame, detail.critical.objective
        else:
            return
        factored = not isinstance(source.job.analysis, EarthquakeAnalysis)
        if isinstance(objective, Yield):
            ky = self._required_ky(row)
            shaking, target = (
                SeismicCoefficients.given(ky, objective.kv_ratio * ky, objective.vertical),
                1.0,
            )
        else:
            assert isinstance(objective, Safety)
            shaking, target = objective.shaking, row["target"]
        origin, keys = (
            SurfaceOrigin(
                check, load_case, frame, objective.method, factored, isinstance(objective, Yield)
            ),
            source.job.analysis,
        )
        goal = Safety(objective.method, shaking)
        if isinstance(keys, DirectSliding):
            if objective.method == "janbu":
                rules, count = (keys.min_base, keys.through_layers), len(self.options.lengths)
                steps = np.arange(1, min(count, SHIFTS)) * self.options.step * frame.scale
                constraint = wedge_constraint(
                    sliding, goal, target, rules, np.append(steps, -steps)
                )
                self._add_constraint(origin, constraint)
            return
        assert isinstance(detail, Slip)
        site, count = detail.critical.slices.site, getattr(keys, "slices", 50)
        for surfaces in worst_surfaces(detail.critical):
            worst = CriticalSurfaces(surfaces, count, goal, target)
            self._add_constraint(origin, worst.constraint(site))
            if falls_short(row):
                key = (origin, form(surfaces))
                before = [self._failed_on[key].surfaces] if key in self._failed_on else []
                kept = joined([*before, surfaces[:SURFACES_KEPT]])
                self._failed_on[key] = replace(worst, surfaces=kept)

    def _keep_stage(self, row: Result, staged: StageSlip) -> None:
        """Keep a stage's surfaces, where all the designs have the same rows and stages."""
        options, frame, critical = self.options, staged.slip.frame, staged.slip.critical
        screen, goal = self.screen.above(staged.stage.row + SAME_LEVEL), critical.objective
        alike = options.keys.is_nail_wall and frame == options.frame and not options.given.wall
        if not alike or not len(screen.levels):
            return
        assert isinstance(goal, Safety)
        finished = (job.site(row["load_case"], frame) for job in options.fully_reinforced)
        sites = [staged.stage.site(each, frame) for each in finished]
        for surfaces in worst_surfaces(critical):
            count = getattr(row.job.analysis, "slices", 50)
            worst = CriticalSurfaces(surfaces, count, goal, row["target"])
            if constraint := worst.constraint(critical.slices.site):
                screen.learn(constraint, sites, frame.scale)
                self.approximated |= goal.method not in LINEAR

    def _keep_allowable(self, row: Result) -> None:
        """Keep the circles that nails at their allowable forces cannot hold."""
        options = self.options
        if margin(row) >= 1 or options.given.wall:
            return
        for each in allowable_constraints(row, options.fully_reinforced, options.frame):
            self.screen.learn(*each, options.frame.scale)
            self.approximated = True

    def _add_constraint(self, origin: SurfaceOrigin, constraint: Constraint | None) -> None:
        options = self.options
        # A wall's fill ends with its layers, so the soil on a surface changes with the design.
        if constraint is not None and origin.frame == options.frame and not options.given.wall:
            sites = [origin.site(job) for job in options.fully_reinforced]
            self.screen.learn(constraint, sites, origin.frame.scale)
            self.approximated |= origin.method not in LINEAR or constraint.before is not None
            if constraint.wedges is None:
                self._slips.append((origin, constraint))

    def _required_ky(self, row: Result) -> float:
        if (name := row["analysis"]) not in self._required:
            self._required[name] = required_ky(row)
            self.approximated |= depends_on_surface(row.job.finished[name])
        return self._required[name]
