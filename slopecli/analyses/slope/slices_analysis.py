"""`slices`: the factor of safety on a given or a critical slip surface."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from slopecli.analyses import features
from slopecli.analyses.slope.piles import REQUIRED_FORCE, missed_piles
from slopecli.analyses.slope.slip import (
    MORE_SURFACE_COLUMNS,
    SURFACE_COLUMNS,
    WOOD_ELMS,
    Slip,
)
from slopecli.analyses.slope.slip_warnings import clips_a_tail, live_load_note, slip_warnings
from slopecli.analyses.slope.stages import stage_remark
from slopecli.analyses.slope.surfaces import SurfaceAnalysis
from slopecli.engines.newmark.wood_elms import accepted_displacement_mm
from slopecli.engines.slices.methods import METHODS
from slopecli.engines.slices.objectives import Safety
from slopecli.engines.slices.pile_demand import PileDemand, force_scale
from slopecli.model.seismic import SeismicCoefficients
from slopecli.plan.by_load_case import LoadCaseAnalysis
from slopecli.plan.job import Job, Result, Step
from slopecli.results import quantities as q
from slopecli.units import Dimension

# A search does not refine the surfaces that it rejects, so their F may be lower than it estimates.
# They are searched again if the estimate is within this multiple of the target, or of 1.
RECHECK_MARGIN = 1.1
CODE_SHARE = 0.5  # of ah, for a mass that may move (GEC 11, 8.3.5; EN 1998-5, table 7.1)


class SlicesAnalysis(SurfaceAnalysis, LoadCaseAnalysis):
    """The factor of safety by the method of slices."""

    seismic_rule: Literal["gec11", "ec8"] | None = Field(
        None,
        description="A code whose own acceleration every surface takes, in load cases with ah: "
        "half of it, or a greater external_factor, or all of it under a footing. "
        '"ec8" adds that code\'s kv. Default: a surface that cuts any layer takes ah in full.',
    )

    supports = features.SLIP_SURFACES_AND_PILES
    columns: ClassVar = {
        "fos": q.FOS,
        "target": q.TARGET,
        "passes": q.PASSES,
        "kh": q.KH,
        "kv": q.KV,
        **SURFACE_COLUMNS,
    }
    more_columns: ClassVar = {
        **MORE_SURFACE_COLUMNS,
        "wood_elms_mm": WOOD_ELMS,
        "pile_force_required": REQUIRED_FORCE,
    }
    checked = "fos"
    answers: ClassVar[tuple[str, ...]] = ("global_slip", "search_limits")
    stands_alone = True
    slowness = 3
    shown: ClassVar[tuple[str, ...]] = ("fos",)
    basis = (
        "Limit equilibrium of vertical slices, with pseudo-static earthquake forces and the "
        "envelope of resistance of each layer (Bishop 1955, as extended by Dobie)."
    )

    def steps(self, job: Job) -> list[Step]:
        """One step for each load case and method."""
        names = self.load_case_names(job.case)
        return [
            job.step(name, method, self._about(job, name))
            for name in names
            for method in self.method_names
        ]

    def _about(self, job: Job, load_case: str) -> str:
        if (shaking := self.shaking(job, load_case)) == job.load_case(load_case).shaking:
            return self.about
        return f"{self.about}; kh {shaking.kh:.4g} on every surface, by {self.seismic_rule}"

    def shaking(self, job: Job, load_case: str | None) -> SeismicCoefficients:
        """The load case's coefficients, or those of the code that `seismic_rule` names."""
        table, wall = job.load_case(load_case), job.case.wall
        if self.seismic_rule is None or table.ah is None:
            return table.shaking
        share = 1.0 if wall and wall.footing else max(table.external_factor, CODE_SHARE)
        ec8 = "ec8" in (self.seismic_rule, table.kv_rule)
        found = SeismicCoefficients.design(
            table.ah, table.av or 0.0, external_factor=share, ec8=ec8, vertical=table.vertical
        )
        return replace(found, kh=found.kh_uncut, kv=found.kv_uncut)

    def run(self, job: Job, steps: Sequence[Step]) -> Iterator[Result]:
        """A row for each step. Load cases that differ only in shaking share one search."""
        found: dict[Step, Slip | str] = {}
        for step in steps:
            if step not in found:  # solve together all the steps that see the same ground
                site = job.site(step.load_case)
                alike = [other for other in steps if job.site(other.load_case) is site]
                goals = [
                    self._goal(job, each, not (self.circle or self.polyline)) for each in alike
                ]
                found.update(zip(alike, self.find(job, step.load_case, goals), strict=True))
            yield self._row(job, step, self._recheck_rejected(job, step, found[step]))

    def _goal(self, job: Job, step: Step, full_balance: bool) -> Safety:
        method, shaking = str(step.method), self.shaking(job, step.load_case)
        return Safety(method, shaking, full_balance and METHODS[method].rigorous)

    def _recheck_rejected(self, job: Job, step: Step, slip: Slip | str) -> Slip | str:
        """`slip`, or a circle solved by moments alone that fails where `slip` passes.

        Neither a pass nor an F of 1 may rest on the surfaces that a rigorous method left out.
        """
        if self.circle or self.polyline or not METHODS[str(step.method)].rigorous:
            return slip
        threshold = np.inf
        if isinstance(slip, Slip):
            thresholds = (job.load_case(step.load_case).target, 1.0)
            threshold = max(
                (each for each in thresholds if each <= slip.critical.value), default=-np.inf
            )
            # A polyline that is well below every circle has spared the method its own.
            logs = [log for _, log in slip.searches if log.circles or not slip.noncircular]
            if min((log.hidden for log in logs), default=np.inf) > RECHECK_MARGIN * threshold:
                return slip
        (other,) = self.find(job, step.load_case, [self._goal(job, step, full_balance=False)])
        return other if isinstance(other, Slip) and other.critical.value < threshold else slip

    def _row(self, job: Job, step: Step, slip: Slip | str) -> Result:
        load_case = job.load_case(step.load_case)
        if isinstance(slip, str):
            return job.failure(step, slip, {"target": load_case.target})
        critical, shaking = slip.critical, self.shaking(job, step.load_case)
        values = {
            "fos": critical.value,
            "target": load_case.target,
            "passes": critical.value >= load_case.target,
            "kh": critical.outcome.kh[0],
            "kv": critical.outcome.kv[0],
            **slip.values(),
        }
        warnings = [*slip_warnings(slip), shaking.warning()]
        if shaking.jumps and clips_a_tail(critical):
            warnings.append(
                "the critical surface just clips the buried end of a layer. It therefore takes "
                "the full acceleration instead of the reduced one, but gets no help from that "
                "layer. For a code's own acceleration on every surface, give seismic_rule."
            )
        moved = accepted_displacement_mm(shaking.peak, shaking.kh_uncut)
        if not critical.slices.reinforced[0] and moved is not None:
            values["wood_elms_mm"] = moved
        if job.case.piles:
            values["pile_force_required"] = self._required_force(job, step, slip)
        return job.result(step, values, slip, warnings, live_load_note(critical))

    def _required_force(self, job: Job, step: Step, slip: Slip) -> float | None:
        """The force in each pile that brings every surface that the piles can help to the target.

        It has a search of its own, since the surface that needs most is seldom the critical one.
        """
        searching, target = bool(slip.searches), job.load_case(step.load_case).target
        goal = PileDemand(self._goal(job, step, full_balance=False), target, searching)
        (worst,) = self.find(job, step.load_case, [goal])
        values = [goal(slip.critical.slices).value[0]]
        values += [worst.critical.value] if isinstance(worst, Slip) else []
        if np.isnan(least := np.fmin.reduce(values)):
            return None
        return max(0.0, -float(least)) * force_scale(slip.critical.slices.site)

    def remarks(self, results: Sequence[Result]) -> Iterator[str]:
        """F at each stage, what piles do, and the sliding that a reduced kh implies."""
        for row in results:
            yield from stage_remark(row)
            if "piles_cut" in row:
                yield _about_piles(row)
            if row.get("wood_elms_mm") is not None:
                yield (
                    f"{'/'.join(row.tags)} cuts no layer. Its reduced kh of {row['kh']:.3g} "
                    f"accepts about {row['wood_elms_mm']:.0f} mm of sliding (Wood and Elms)"
                    + (", and with F below 1 it will slide further." if row["fos"] < 1 else ".")
                )


def _about_piles(row: Result) -> str:
    slip, unit = row.detail_as(Slip), row.job.units.label(Dimension.FORCE)
    facts = list(missed_piles(slip.critical.slices, slip.frame))
    if row["piles_cut"]:
        force = f"{'up to ' * (row['piles_cut'] > 1)}{row['pile_force']:.0f} {unit}"
        facts.append(f"gets {force} from each pile (limit: {row['pile_limited_by']})")
    text = f"{'/'.join(row.tags)}: the surface {' and '.join(facts)}."
    if not row["passes"] and not row["piles_cut"]:
        text += " Stronger piles cannot help it."
    if (needed := row.get("pile_force_required")) is None:
        return text
    where = "every surface that the piles can help" if slip.searches else "this surface"
    return f"{text} For F = {row['target']:g} on {where}, each must carry {needed:.0f} {unit}."


ANALYSIS = SlicesAnalysis
