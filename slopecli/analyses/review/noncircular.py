"""The review's noncircular searches, which take longer the nearer a design is to its target.

A short search, started from the critical circle, clears most designs, and the rest get a long one.
Every such search is local. So a design that fails, or passes narrowly, also gets the search that
`search = "noncircular"` runs, and a query shows that one's result wherever it fails too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from slopecli.analyses.displacement.required_ky import required_ky
from slopecli.analyses.review.design import SEARCH_LIMITS, Design
from slopecli.analyses.review.edits import as_typed
from slopecli.analyses.review.findings import Attempt
from slopecli.analyses.review.probe import Outcome, Probe
from slopecli.analyses.slope.slices_analysis import SlicesAnalysis
from slopecli.analyses.slope.slip import Slip
from slopecli.analyses.staged.stages import StageSlip
from slopecli.engines.slices.critical import Critical, solve_surface
from slopecli.engines.slices.leads import followed
from slopecli.engines.slices.objectives import Safety
from slopecli.engines.slices.polyline_search import LONG, SHORT, Effort, search_polylines
from slopecli.engines.slices.quick_polylines import quick_polylines
from slopecli.engines.slices.solution import Status
from slopecli.engines.slices.trials import Trials
from slopecli.model.frame import Frame
from slopecli.model.seismic import SeismicCoefficients
from slopecli.plan.earthquake import EarthquakeAnalysis, unfactored
from slopecli.plan.job import Result

KIND, METHOD = "noncircular", "spencer"
CLEAR = 1.2  # times the target: on 440 slopes the short search was at most 16% above the longest
NARROW = (
    1.01  # times the target: a case's own search may take another path, and end this much lower
)
WHY = "These surfaces are searched only as circles."


@dataclass(frozen=True)
class ClearPass:
    """A search that ended well above its target, and so needs no run of its own."""

    attempt: Attempt
    margin: float


def noncircular(
    design: Design, confirm: bool = True, any_failure: bool = False
) -> Iterator[Outcome | ClearPass]:
    """Search again with noncircular surfaces wherever a check, or a ky, rests on circles.

    Unless `confirm`, the slower search that an engineer would run is left out. So it is with
    `any_failure`, once a surface is known to fail.
    """
    for row in _on_circles(design, design.stability):
        yield _for_safety(design, row, confirm, any_failure)
    for row in _on_circles(design, design.ky_rows):
        yield _for_ky(design, row, confirm)
    for rows in _stages_on_circles(design):
        yield _for_stages(design, rows, confirm)


def _on_circles(design: Design, rows: list[Result]) -> list[Result]:
    """The lowest result of each circular search that no wider or noncircular search covers."""

    def limits(row: Result) -> tuple[Any, ...]:
        analysis = row.job.analysis
        if design.searches_everywhere(analysis):
            return ()
        return tuple(repr(getattr(analysis, key)) for key in (*SEARCH_LIMITS, "min_depth"))

    searches = [row for row in rows if (slip := row.detail_if(Slip)) and slip.searches]
    done = {(r.get("load_case"), limits(r)) for r in searches if r.detail_as(Slip).noncircular}
    lowest = []
    for row in sorted(
        searches, key=lambda row: (len(limits(row)), row.detail_as(Slip).critical.value)
    ):
        load_case = row.get("load_case")
        wider = limits(row) if _beside_wall(design, row) else ()
        if not {(load_case, wider), (load_case, limits(row))} & done:
            done.add((load_case, limits(row)))
            lowest.append(row)

    def urgency(row: Result) -> tuple[bool, float]:
        value = row.detail_as(Slip).critical.value / (row.get("target") or 1)
        return row.get("load_case") in design.unused, value

    return sorted(lowest, key=urgency)


def _beside_wall(design: Design, row: Result) -> bool:
    """Whether a search reaches the slope above or below a wall, as its default search does not."""
    wall, analysis = design.case.wall, row.job.analysis
    if wall is None:
        return False
    entry, exit_ = (getattr(analysis, key, None) or [0.0] for key in ("entry", "exit"))
    top = wall.tiers[-1]
    above = wall.slope and max(exit_) > top.face_at(top.top) + wall.facing_width
    return bool(above or (wall.toe_slope and min(entry) < 0))


def _stages_on_circles(design: Design) -> list[list[Result]]:
    """The stages of each dig and load case, unless a noncircular search has them too."""
    digs: dict[tuple[str, str], dict[int, Result]] = {}
    done = set()
    for row in design.stability:
        if (detail := row.detail_if(StageSlip)) and detail.slip.searches:
            digs.setdefault((row["analysis"], row["load_case"]), {}).setdefault(row["stage"], row)
            done |= {row["load_case"]} if detail.slip.noncircular else set()
    return [list(rows.values()) for (_, load_case), rows in digs.items() if load_case not in done]


def _for_stages(design: Design, rows: list[Result], confirm: bool) -> Outcome | ClearPass:
    """A short search of every stage, and the full one of them all if the least is near or fails."""
    name, target = rows[0]["load_case"], rows[0]["target"]
    what = "Noncircular surfaces at each stage of the dig"
    goal = _safety(rows[0])
    found = min((_lowest(row, goal, target, row["fos"]) for row in rows), key=lambda f: f.value)
    table = _searching(rows[0]) | {"load_cases": [name]}

    def run(table: dict[str, Any]) -> Outcome:
        return Probe(KIND, what, WHY, design.new_analyses([("stages_noncircular", table)])).run(
            design
        )

    searched = run(table) if found.value < (NARROW if confirm else 1) * target else None
    if found.value < target and found.points and not (searched and searched.margin < 1):
        limits = (*SEARCH_LIMITS, "search", "min_depth")
        return run({k: v for k, v in table.items() if k not in limits} | {"polyline": found.points})
    result = f"{found} against {target:.2f} ({name})"
    return searched or ClearPass(Attempt(KIND, what, result, True), found.value / target)


def _safety(row: Result) -> Safety:
    """Spencer's F, under the shaking that a row's own analysis took."""
    job, name = row.job, row["load_case"]
    if isinstance(job.analysis, SlicesAnalysis):
        return Safety(METHOD, job.analysis.shaking(job, name))
    return Safety(METHOD, job.load_case(name).shaking)


def _for_safety(
    design: Design, row: Result, confirm: bool, any_failure: bool
) -> Outcome | ClearPass:
    name, target = row["load_case"], row["target"]
    what = f'Noncircular surfaces within the limits of "{row["analysis"]}"'
    what = "Noncircular surfaces" if design.searches_everywhere(row.job.analysis) else what
    found = _lowest(row, _safety(row), target, row["fos"])

    def run(table: dict[str, Any]) -> Outcome:
        edits = design.new_analyses([(KIND, table | {"load_cases": [name]})])
        return Probe(KIND, what, WHY, edits).run(design)

    given = None
    if found.value < target and found.points:
        rule = {k: v for k, v in as_typed(row.job.analysis).items() if k == "seismic_rule"}
        given = run({"type": "slices", "polyline": found.points, **rule})
        if any_failure and given.margin < 1:
            return given
    searched = run(_searching(row)) if confirm and found.value < NARROW * target else None
    if given and not (searched and searched.margin < 1):
        return given
    result = f"{found} against {target:.2f} ({name})"
    return searched or ClearPass(Attempt(KIND, what, result, True), found.value / target)


def _for_ky(design: Design, row: Result, confirm: bool) -> Outcome | ClearPass:
    """The displacements pass so long as F is at least 1 at the ky that they need."""
    analysis: Any = row.job.analysis
    ky = max(map(required_ky, {each["analysis"]: each for each in design.displacements}.values()))
    what = "Noncircular surfaces, at the ky that the displacement needs"
    shaking = SeismicCoefficients.given(ky, analysis.kv_ratio * ky, analysis.vertical)
    on_circle = Safety(METHOD, shaking)(row.detail_as(Slip).critical.slices).trusted[0]
    found = _lowest(row, Safety(METHOD, shaking), 1.0, float(on_circle))

    def run(table: dict[str, Any]) -> Outcome:
        return Probe(KIND, what, WHY, design.new_ky_source("yield_noncircular", table)).run(design)

    table = _searching(row) | ({"mechanisms": ["slip"]} if design.case.wall else {})
    table.pop("inertia_width", None)
    searched = run(table) if confirm and found.value < NARROW else None
    if found.value < 1 and found.points and not (searched and searched.margin < 1):
        limits = (*SEARCH_LIMITS, "search", "min_depth")
        return run({k: v for k, v in table.items() if k not in limits} | {"polyline": found.points})
    result = f"{found} against 1.00 at kh = {ky:.3f}"
    return searched or ClearPass(Attempt(KIND, what, result, True), found.value)


@dataclass(frozen=True)
class LowestSurface:
    """The least F found, and its surface on the case's axes unless that is the critical circle."""

    value: float
    points: list[list[float]] | None = None

    def __str__(self) -> str:
        return f"{'' if self.points else 'none below the circle, '}F = {self.value:.2f}"


def _lowest(row: Result, goal: Safety, target: float, on_circle: float) -> LowestSurface:
    """Search the faces that a row's search covered, for longer if the result is near `target`."""
    lowest = LowestSurface(on_circle)
    for effort in (SHORT,) if followed() else (SHORT, LONG):
        for frame, critical in _search(row, goal, effort):
            if critical.value < lowest.value:
                line: Any = critical.surface
                points = np.column_stack(frame.drawn(line.x[0], line.y[0])).round(6)
                lowest = LowestSurface(critical.value, points.tolist())
        if not target <= lowest.value < CLEAR * target and (lowest.points or lowest.value > target):
            break
    return lowest


def _searching(row: Result) -> dict[str, Any]:
    """The table of a row's analysis, as a noncircular search by the default method."""
    table = as_typed(row.job.analysis) | {"search": "noncircular"}
    return {key: value for key, value in table.items() if key != "methods"}


def _search(row: Result, goal: Safety, effort: Effort) -> list[tuple[Frame, Critical]]:
    """The critical polyline on each face that a row's search covered."""
    job, found = row.job, []
    analysis: Any = job.analysis
    if staged := row.detail_if(StageSlip):
        job = analysis.stage_jobs(job)[staged.stage.number - 1]
    slip = staged.slip if staged else row.detail_as(Slip)
    job = unfactored(job) if isinstance(analysis, EarthquakeAnalysis) else job
    for frame, log in slip.searches:
        limits = analysis.limits(analysis.geometry_of(job), frame)
        site = job.site(row.get("load_case"), frame)
        if leads := followed():  # a layout asks only whether a design can be ruled out
            line = quick_polylines(leads, site, limits, Trials(goal), None, log)
        else:
            line = search_polylines(site, limits, Trials(goal), None, effort, log)
        critical = None if line is None else solve_surface(site, line, goal, analysis.slices)
        if critical is not None and critical.status == Status.SOLVED:
            found.append((frame, critical))
            if leads:
                leads.keep(site, critical.surface, None)
    return found
