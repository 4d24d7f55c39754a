"""What the slip surfaces of one design's checks say of other designs."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from slopecli.analyses.displacement.required_ky import depends_on_surface, required_ky
from slopecli.analyses.layout.allowable_nails import allowable_constraints
from slopecli.analyses.layout.options import LayoutOptions
from slopecli.analyses.slope.direct_sliding_analysis import DirectSliding, SlidingDetail
from slopecli.analyses.slope.slip import Slip
from slopecli.analyses.staged.stages import SAME_LEVEL, StageSlip
from slopecli.engines.layout.critical_surfaces import (
    LINEAR,
    CriticalSurfaces,
    form,
    joined,
    wedge_constraint,
    worst_surfaces,
)
from slopecli.engines.layout.screen import Constraint, Screen
from slopecli.engines.slices.leads import Leads
from slopecli.engines.slices.objectives import Safety, Yield
from slopecli.model.frame import Frame
from slopecli.model.seismic import SeismicCoefficients
from slopecli.model.site import Site
from slopecli.plan.earthquake import EarthquakeAnalysis, unfactored
from slopecli.plan.job import Job, Result

SURFACES_KEPT = 6  # of the surfaces that fail in one search
SHIFTS = 20  # length steps, either way, at which a wedge is tried again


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


class Shortfall(NamedTuple):
    """A design's least F on the surfaces that one check found for other designs."""

    check: str
    least: float
    target: float


class Lessons:
    """Keeps slip surfaces: in the screen, to be solved again, and as starts for quick searches."""

    def __init__(self, options: LayoutOptions, screen: Screen, earlier: Self | None = None) -> None:
        """`earlier` is for other options on this ground, and hands on the slips it found."""
        self.options, self.screen = options, screen
        # Whether the screen holds a condition that is only approximate.
        self.approximated = options.keys.secondary is not None
        self.leads: Leads = earlier.leads if earlier else Leads()
        self._failed_on: dict[tuple[SurfaceOrigin, int], CriticalSurfaces] = {}
        self._required: dict[str, float] = {}
        self._slips: list[tuple[SurfaceOrigin, Constraint]] = []  # that any layers must hold
        for table in options.given.load_cases.values():
            self.leads.aim(table.shaking, table.target)
        if earlier is not None:
            self._failed_on = earlier._failed_on
            for origin, constraint in earlier._slips:
                self._add_constraint(origin, constraint)

    def shortfall(self, job: Job) -> Shortfall | None:
        """Try a job's design on the surfaces that failed others. None means that it may pass."""
        for (origin, _), worst in self._failed_on.items():
            site = origin.site(job)
            if (found := worst.failing(site)) is not None:
                self._add_constraint(origin, found[0].constraint(site))
                return Shortfall(origin.check, found[1], worst.target)
        return None

    def keep(self, row: Result, lead: str = "", starts_only: bool = False) -> None:
        """Keep the surfaces behind a row: its own, or those that gave its ky.

        Those found on other ground than the case's prove nothing, and are kept as `starts_only`.
        """
        if row.failed:
            return
        source = row.source or row
        check = lead + "/".join(row.tags[: 2 if source is row else 1])
        detail, load_case = source.detail_as(object), source.get("load_case")
        slip = detail.slip if isinstance(detail, StageSlip) else detail
        if isinstance(slip, Slip):
            self.leads.keep(slip.critical.slices.site, slip.critical.surface, slip.critical.trials)
        if starts_only:
            return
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
            self.leads.aim(None, ky)
        else:
            assert isinstance(objective, Safety)
            shaking, target = objective.shaking, row["target"]
        self.leads.aim(shaking, target)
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
            if row.check and not row.check.passes:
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
        if row.check is None or row.check.margin >= 1 or options.given.wall:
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
