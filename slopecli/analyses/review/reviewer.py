"""The order of the review.

First come the mechanisms that the case did not ask about. Each that passes joins the design's
checks. All of those checks are then made again in each condition that the case left out, and
last in all of those conditions together, since a design can survive each and fail under two.
The slips of a Eurocode wall are then searched once more, under that code's partial factors.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace

from slopecli.analyses.review import (
    conditions,
    deep_clay,
    drawdown,
    earthquakes,
    groundwater,
    mechanisms,
    nailed_cuts,
    seepage_bounds,
    shaking,
    wall_codes,
    wall_ground,
    wall_layers,
    walls,
)
from slopecli.analyses.review.chart_designs import chart_designs
from slopecli.analyses.review.design import Design
from slopecli.analyses.review.faulty_records import (
    drifting_records,
    few_records,
    upright_records,
    weak_records,
)
from slopecli.analyses.review.findings import Attempt, Query, Review, ReviewedDetail
from slopecli.analyses.review.load_cases import with_unused_load_cases
from slopecli.analyses.review.nail_heads import nail_checks
from slopecli.analyses.review.noncircular import CLEAR, ClearPass, noncircular
from slopecli.analyses.review.probe import Outcome, Probe, margin
from slopecli.analyses.review.strengths import blocks_on_bedding, by_spencer, fill_just_placed
from slopecli.analyses.review.unchecked import unchecked
from slopecli.analyses.review.wall_gaps import wall_left_unchecked
from slopecli.analyses.wall.minima import broken_minima
from slopecli.case.case import Case
from slopecli.case.review import KINDS
from slopecli.plan.job import Result, Run
from slopecli.progress import Progress, unseen

Proposer = Callable[[Design], Iterable[Probe]]

MECHANISMS: tuple[Proposer, ...] = (
    earthquakes.own_ky,
    earthquakes.allowance,
    earthquakes.other_grounds,
    earthquakes.unused_records,
    by_spencer,
    walls.missing_checks,
    wall_codes.mixed_codes,
    walls.between_the_angles,
    walls.missing_ky,
    wall_layers.heavy_loads,
    wall_layers.steel_margin,
    mechanisms.free_search,
    mechanisms.slope_above_wall,
    mechanisms.slope_at_toe,
    mechanisms.free_search_for_ky,
    mechanisms.sliding,
    mechanisms.sliding_for_ky,
    nailed_cuts.nailed_block,
    nailed_cuts.stages,
    nail_checks,
)
# These need no section, so they also review a displacement whose ky is typed.
SHAKING: tuple[Proposer, ...] = (
    shaking.narrow_filters,
    shaking.repeated_records,
    shaking.short_suites,
    shaking.typed_measures,
    shaking.small_suites,
)
CONDITIONS: tuple[Proposer, ...] = (
    *SHAKING,
    conditions.deeper_bottom,
    deep_clay.bottomless_clay,
    wall_ground.shorter_block,
    wall_ground.deck_in_the_earthquake,
    conditions.longer_section,
    seepage_bounds.seepage_base,
    seepage_bounds.flow_in_rock,
    seepage_bounds.nearer_source,
    seepage_bounds.further_ends,
    conditions.lost_water_table,
    conditions.hidden_water,
    drawdown.missing_drawdown,
    drawdown.water_before,
    drawdown.lower_water_before,
    drawdown.hidden_water_before,
    drawdown.third_stage,
    drawdown.slow_soils,
    fill_just_placed,
    conditions.flooded_crack,
    conditions.hydrodynamic_pressure,
    earthquakes.vertical_both_ways,
    walls.kv_on_whole_wedge,
    conditions.usual_target,
    conditions.factored_wall,
    wall_codes.under_a_structure,
)

QUICK = 0.15  # the time of one of the other checks, in noncircular searches


def review(run: Run, progress: Progress | None = None) -> Review:
    """Try to overturn the pass of a run. One that is incomplete, or fails, is not reviewed."""
    accepted = dict(run.case.review.accept) if run.case.review else {}
    if run.failed or any(row.get("passes") is False for row in run):
        return Review(accepted=accepted, skipped="the checks asked for do not all pass")
    if run.left_out:
        return Review(accepted=accepted, skipped="some analyses were not run")
    case = run.as_designed
    reviewer = Reviewer(case, progress or unseen)
    rows = [row for row in run if row.job.case is case]
    kept = (detail.reviewed for row in run if (detail := row.detail_if(ReviewedDetail)))
    if known := next((each for each in kept if each and each.is_of(rows)), None):
        queries, reviewer.attempts = list(known.queries), list(known.attempts)
    else:
        queries = list(reviewer.queries(rows))
    for kind, examine in (
        ("drift", drifting_records),
        ("component", upright_records),
        ("spectrum", weak_records),
        ("small_suite", few_records),
        ("chart_design", chart_designs),
    ):
        for attempt, query in () if kind in accepted else examine(run):
            reviewer.attempts.append(attempt)
            queries += [query] if query else []
    return Review(queries, reviewer.attempts, accepted, list(unchecked(run, reviewer.attempts)))


@dataclass(eq=False)
class Reviewer:
    """Reviews the passing results of one case. It works only as far as queries are asked for."""

    case: Case
    progress: Progress = field(default=unseen)
    skipped_kinds: Collection[str] = ()  # kinds to skip, besides those that the case accepts
    confirm: bool = True  # whether to give a close or failing result a second, slower search
    any_failure: bool = False  # whether a query may show the first failing surface, not the worst
    attempts: list[Attempt] = field(default_factory=list)
    _searches: int = field(default=0, init=False)  # the noncircular ones that are done

    def queries(self, rows: Iterable[Result]) -> Iterator[Query]:
        """Each query as it is found, the quickest kinds first."""
        design = Design.of(self.case, rows)
        if not design.is_checked:
            yield from self._shaking_alone(design)
            return
        yield from self._code_minima()
        yield from self._groundwater(design)
        if self._wants("steel") and self.case.has_section:
            yield from wall_layers.steel_queries(design)
        if self._wants("load_case"):
            design = with_unused_load_cases(design)
        clean = True
        for propose in MECHANISMS:
            for probe in propose(design):
                if outcome := self._try(probe, design):
                    if query := outcome.query(self.case):
                        clean = False
                        aside = outcome.by_spencer() if probe.on_safe_side and self.confirm else ""
                        yield replace(query, message=query.message + aside)
                    elif outcome.rows:
                        design = outcome.design
        if self._wants("wall_checks") and self._wants("wall_unchecked"):
            yield from wall_left_unchecked(design, self.attempts)

        passed_alone: list[Proposer] = []
        for propose in CONDITIONS:
            outcomes = filter(None, (self._try(probe, design) for probe in propose(design)))
            for outcome in outcomes:
                if query := outcome.query(self.case):
                    clean = False
                    yield query
                elif not outcome.error:
                    passed_alone.append(propose)

        unloaded = []
        for outcome in filter(
            None, (self._try(p, design) for p in conditions.live_loads_off(design))
        ):
            if query := outcome.query(self.case):
                clean = False
                yield query
                break
            unloaded.append(outcome)

        least, query = self._noncircular(design)
        if clean and not query:
            query = self._combined_conditions(design, passed_alone, unloaded, least)
            query = query or self._factored_slips(design, passed_alone)
            query = query or self._bedding(design)
        if query:
            yield query

    def _bedding(self, design: Design) -> Query | None:
        outcomes = filter(None, (self._try(probe, design) for probe in blocks_on_bedding(design)))
        return next((outcome.query(self.case) for outcome in outcomes), None)

    def _factored_slips(self, design: Design, passed_alone: list[Proposer]) -> Query | None:
        """A Eurocode wall's slips under its factors, and then in every condition at once."""
        if not any(wall_codes.factored_slips(design)):
            return None
        together = _in_turn(design, passed_alone)
        for parts in ([], together) if together else ([],):
            under = design.edited(_joined(parts).edits) if parts else design
            for probe in wall_codes.factored_slips(under):
                what = "; ".join(each.what for each in (probe, *parts))
                why = " ".join(each.why for each in (probe, *parts))
                if outcome := self._try(replace(probe, what=what, why=why), under):
                    alone = replace(outcome.design, rows=tuple(outcome.rows))
                    query = outcome.query(self.case) or self._noncircular(alone, outcome.probe)[1]
                    if query:
                        return query
        return None

    def _shaking_alone(self, design: Design) -> Iterator[Query]:
        """The shaking of a case that checks no section: each probe, and then all at once."""
        passed: list[Proposer] = []
        queries = []
        for propose in SHAKING:
            for outcome in filter(None, (self._try(probe, design) for probe in propose(design))):
                if query := outcome.query(self.case):
                    queries.append(query)
                elif not outcome.error:
                    passed.append(propose)
        if not queries and len(probes := _in_turn(design, passed)) > 1:
            together = self._try(_joined(probes), design)
            queries += filter(None, [together.query(self.case)] if together else [])
        yield from queries

    def _wants(self, kind: str) -> bool:
        return kind not in self.skipped_kinds and not self.case.accepts(kind)

    def _note(self, attempt: Attempt | None) -> None:
        if attempt is not None:
            self.attempts.append(attempt)

    def _try(self, probe: Probe, design: Design) -> Outcome | None:
        if not self._wants(probe.kind):
            return None
        self._report(probe.kind)
        outcome = drawdown.with_drained_twins(design, probe).run(design)
        self._note(outcome.attempt())
        return outcome

    def _report(self, kind: str) -> None:
        """Nearly all the time goes on the noncircular searches, so they count for far more."""
        done = QUICK * len(self.attempts) + self._searches + (kind == "noncircular")
        self.progress(f"review: {KINDS[kind].lower()}", done / (done + 2))

    def _groundwater(self, design: Design) -> Iterator[Query]:
        for attempt, lifted in groundwater.heave(design) if self._wants("heave") else ():
            self._note(attempt)
            yield from filter(None, [lifted])
        if self._wants("pore_pressures"):
            yield from groundwater.doubtful_points(design)

    def _code_minima(self) -> Iterator[Query]:
        if self.case.wall is None or not self._wants("code_minima"):
            return
        broken = broken_minima(self.case)
        result = f"{len(broken)} broken" if broken else "none broken"
        self._note(Attempt("code_minima", KINDS["code_minima"], result, not broken))
        for rule in broken:
            message = rule.message[:1].upper() + rule.message[1:]
            yield Query(self.case.name, "code_minima", message, rule.toml.strip())

    def _noncircular(
        self, design: Design, under: Probe | None = None
    ) -> tuple[float, Query | None]:
        """The least margin on noncircular surfaces, and the first query that they raise.

        `under` is the probe whose edits `design` has, if it has any.
        """
        least = float("inf")
        if not self._wants("noncircular"):
            return least, None
        self._report("noncircular")
        for found in noncircular(design, self.confirm, self.any_failure):
            least = min(least, found.margin)
            attempt = found.attempt if isinstance(found, ClearPass) else found.attempt()
            if attempt and under:
                attempt = replace(
                    attempt, kind=under.kind, what=f"{under.what}: {attempt.what.lower()}"
                )
            self._note(attempt)
            self._searches += 1
            self._report("noncircular")
            if isinstance(found, Outcome):
                if under:
                    why = f"{under.why} {found.probe.why}"
                    found = replace(found, probe=replace(found.probe, kind=under.kind, why=why))
                if query := found.query(self.case):
                    return least, query
        return least, None

    def _combined_conditions(
        self, design: Design, passed_alone: list[Proposer], unloaded: list[Outcome], least: float
    ) -> Query | None:
        """Every condition that did no harm alone, all at once, and on noncircular surfaces too.

        `least` is the design's own least margin on noncircular surfaces.
        """
        probes = _in_turn(design, passed_alone)
        variants = [probes] if probes else []
        for outcome in unloaded:
            # Live loads are a small part of the weight, so only a narrow pass can turn on them.
            if probes or least * _effect(outcome) < CLEAR:
                variants.append([*probes, outcome.probe])
        for parts in variants:
            probe = _joined(parts)
            if not self._wants(probe.kind):
                continue
            alone = [each for each in unloaded if [each.probe] == parts]
            outcome = alone[0] if alone else probe.run(design)
            self._note(outcome.attempt() if len(parts) > 1 else None)
            if query := outcome.query(self.case) or self._noncircular(outcome.design, probe)[1]:
                return query
        return None


def _in_turn(design: Design, proposers: Iterable[Proposer]) -> list[Probe]:
    """The probes of each, proposed on the edits before it, since two may change the same table."""
    probes: list[Probe] = []
    for propose in dict.fromkeys(proposers):
        for probe in (p for p in propose(design) if not p.adds_analyses):
            probes.append(probe)
            design = design.edited(probe.edits)
    return probes


def _effect(outcome: Outcome) -> float:
    """The least share of its margin that a probe leaves to any check, and at most 1."""

    def key(row: Result) -> tuple[str, ...]:
        return tuple(row.tags)

    before = {key(row): margin(row) for row in outcome.before.rows}
    pairs = ((margin(row), before.get(key(row))) for row in outcome.rows)
    return min([1.0, *(after / was for after, was in pairs if after is not None and was)])


def _joined(probes: list[Probe]) -> Probe:
    """One probe with the edits of all."""
    if len(probes) == 1:
        return probes[0]
    return Probe(
        "combination",
        "; ".join(probe.what for probe in probes),
        " ".join(probe.why for probe in probes),
        {path: value for probe in probes for path, value in probe.edits.items()},
        on_surfaces=any(probe.kind == "factors" for probe in probes),
        also=[name for probe in probes for name in probe.also],
    )
