"""`layout`: the cheapest zones of layers that pass a case's other analyses."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from slopecli.analyses.layout import messages as words
from slopecli.analyses.layout.bill import (
    KEPT,
    LayoutDetail,
    Margin,
    layout_tables,
    marked_unreviewed,
    other_layers,
    zones_of,
)
from slopecli.analyses.layout.checker import (
    MINIMA,
    Accepted,
    falls_short,
    margin,
    run_as_written,
    verdict,
    worst_of,
)
from slopecli.analyses.layout.given import as_given, given_design
from slopecli.analyses.layout.keys import LayoutKeys
from slopecli.analyses.layout.materials import materials_of, materials_table
from slopecli.analyses.layout.nail_wall import alternatives
from slopecli.analyses.layout.options import LayoutOptions
from slopecli.analyses.layout.search import Search
from slopecli.analyses.slope.face_columns import FACE_COLUMNS, face_values
from slopecli.analyses.wall.minima import broken_minima
from slopecli.case.case import Case
from slopecli.case.writing import to_toml
from slopecli.engines.layout.choices import Design
from slopecli.errors import InputError
from slopecli.plan.job import Job, Result, Step, analyses_of
from slopecli.plan.resolved import resolved_data
from slopecli.plan.runner import make_plan
from slopecli.results import quantities as q
from slopecli.results.causes import Cause
from slopecli.results.quantities import Quantity
from slopecli.results.tables import DetailTable

HEADER = """\
# Designed by slopecli. Each search states its min_depth: shallower slips are not checked, and are
# left to the facing.
"""
UNREVIEWED_HEADER = """\
# NOT REVIEWED: these layers were chosen without the review, and may fail by a mechanism that the
# checks below leave out. Running this file reviews them.
"""


class LayoutAnalysis(LayoutKeys):
    """The cheapest layers that pass. The case's other analyses run on what it designs."""

    columns: ClassVar = {
        "layers": Quantity("Number of layers"),
        "quantity": q.length("Area of grid in a unit width"),
        "cost": Quantity("Cost for a unit width"),
        "governing": Quantity("The check with the least margin"),
        "governing_result": Quantity("Result of that check"),
        "margin": q.capacity("Capacity over demand in the governing check"),
        "longest": q.length("Length of the longest layer"),
        "min_depth": q.length("Least depth of the slips that are checked"),
        "untrimmed_cost": Quantity("Cost before any layer was left out"),
        "exhaustive": Quantity("Whether every cheaper layout is ruled out"),
        "trials": Quantity("Layouts tried"),
        "nail": Quantity("The nail that was chosen"),
        "vertical_spacing": q.length("Spacing of the rows"),
        "horizontal_spacing": q.length("Spacing of the nails in a row"),
        "cost_with_facings": Quantity("Cost for a unit width, with the shotcrete"),
        "zones": Quantity("Each zone's layers"),
    }
    more_columns: ClassVar = {
        "from": q.length("Elevation of the zone's lowest layer"),
        "to": q.length("Elevation of the zone's highest layer"),
        "spacing": q.length("Vertical spacing"),
        "length": q.length("Length of the layers"),
        "zone": Quantity("Number of the zone"),
        "secondary_layers": Quantity("Number of secondary layers"),
        "kept_layers": Quantity("Number of layers that were kept"),
        "cost_with_kept": Quantity("Cost for a unit width, with the layers that were kept"),
        **FACE_COLUMNS,
    }
    detail_types = (LayoutDetail,)
    shown = ("layers", "quantity", "cost", "longest", "governing", "margin")
    basis = (
        "The cheapest zones of one product, spacing and length that pass the named analyses and, "
        "in a wall, keep to its code's minima. Unless the review is switched off, it must have no "
        "query on them. Each failed trial's slip surfaces rule out other designs; only the full "
        "checks accept one."
    )

    @property
    def all_columns(self) -> Mapping[str, Quantity]:
        """In a unit width, an area of grid is a length, and a length of nail is a plain number."""
        what = "strip or mat" if self.steel else "nail"
        single = {} if self.grids else {"quantity": Quantity(f"Length of {what} in a unit width")}
        return {**super().all_columns, **single}

    def _options(self, case: Case) -> LayoutOptions | None:
        """What there is to choose from, or None if the keys do not fit the case."""
        name = next(name for name, each in analyses_of(case).items() if each is self)
        try:
            return alternatives(Job(case, name))[-1]
        except InputError:
            return None

    def imposed(self, case: Case) -> dict[str, dict[str, Any]]:
        """The keys, such as min_depth, that the layout sets in each analysis that it runs."""
        if (options := self._options(case)) is None:
            return {}
        return {name: options.imposed(analyses_of(case)[name]) for name in self.adopts(case)}

    def resolved(self, case: Case) -> dict[str, Any]:
        """The lengths, zones and checks, with their defaults filled in."""
        if (options := self._options(case)) is None:
            return {}
        values: dict[str, Any] = {"length_step": options.step}
        values |= {} if self.is_nail_wall else {"first": options.first}
        if not self.given:
            values["min_length"], values["max_length"] = options.lengths[[0, -1]].tolist()
        values |= {
            "min_depth": options.min_depth,
            "between": [options.bounds[0], options.bounds[-1]],
        }
        values |= {} if self.zones or self.is_nail_wall else {"boundaries": options.bounds[1:-1]}
        return values | ({} if self.usual_checks(case) else {"satisfy": self.checks(case)})

    def steps(self, job: Job) -> list[Step]:
        """The search, then the steps of each analysis that runs on its design."""
        case = job.case
        if sum(each.type == self.type for each in analyses_of(case).values()) > 1:
            raise job.error(
                "a case can have one layout, since its other analyses run on what that designs. "
                "Compare layouts with `slopecli sweep`, or in separate cases."
            )
        for name in self.satisfy or ():
            apart = None if name in self.adopts(case) else "reads a design method's result"
            if why := analyses_of(case)[name].why_no_check() or apart:
                raise job.error(f'"{name}" {why}.', "satisfy")
        options = alternatives(job)[-1]
        choices = options.choices
        design = given_design(options) if self.given else choices.design(choices.strongest())
        steps, checks = [job.step(about=words.plan(options))], self.checks(case)
        for other, its in make_plan(options.case(design)).tasks:
            aim = "must pass" if other.name in checks else "then runs"
            for step in its:
                about = ", ".join(filter(None, [f"{other.name} {aim}", step.method, step.about]))
                steps.append(job.step(step.load_case, about=about))
        return steps

    def run(self, job: Job, steps: Sequence[Step]) -> Iterator[Result]:
        """Search for the cheapest layout. Yields its row, then the other analyses' results on it.

        If no layout passes, the row says why, and the other results are for the strongest layout.
        """
        if self.given:
            options = alternatives(job)[0]
            design = given_design(options)
            yield from self._finished(
                job, options, design, Accepted(run_as_written(options, design))
            )
            return
        search = Search(alternatives(job), self.max_trials)
        checker = search.best.checker if search.best else search.checkers[-1]
        options, choices = checker.options, checker.options.choices
        if search.best is None:
            strongest = choices.design(choices.strongest())
            results = run_as_written(options, strongest)
            short = [
                r for r in results if r["analysis"] in self.checks(job.case) and falls_short(r)
            ]
            why = words.why_no_design(options, strongest, short, search.finished)
            if not short and (query := checker.queries.get(strongest)):
                why += words.why_queried(*query)
            elif not short and (trial := checker.failure(strongest)) and trial.check != MINIMA:
                why += f" A trial of it failed {trial.check}: {trial.result}."
            values = _governing(worst_of(short)) if short else {}
            yield job.failure(
                job.step(), why, values | {"trials": len(search.trials)}, Cause.NO_DESIGN
            )
            yield from results
            return

        design, margins = search.best.design, []
        for attempt in search.best.attempts:
            trial = None
            if attempt.design is not None:
                trial = checker.failure(attempt.design)
            margins.append(Margin(attempt.zone, attempt.change, trial))
        yield from self._finished(job, options, design, search.best.accepted, search, margins)

    def _finished(
        self,
        job: Job,
        options: LayoutOptions,
        design: Design,
        ran: Accepted,
        search: Search | None = None,
        margins: Sequence[Margin] = (),
    ) -> Iterator[Result]:
        """The row of a design that was found by `search`, or given, and the other results on it."""
        results = ran.results
        checks = [row for row in results if row["analysis"] in self.checks(job.case)]
        worst, what = worst_of(checks), "given layout" if self.given else "written case"
        why = ""
        if falls_short(worst):
            why = f"the {what} does not pass {'/'.join(worst.tags)}: {verdict(worst)}."
        elif self.given and not job.case.accepts("code_minima"):
            for rule in broken_minima(results.case, exact=True)[:1]:
                why = f"the {what} breaks a minimum of the code: {rule.message}"
        if why:
            yield job.failure(job.step(), why, _governing(worst), Cause.NO_DESIGN)
            yield from results
            return

        zones, others = zones_of(options, design), other_layers(options, design)
        detail = LayoutDetail(
            results.case,
            options.frame,
            options.bounds,
            checks,
            zones,
            others,
            as_given(options, design),
            list(margins),
            search.trials if search else [],
            words.remarks(options, zones, others, margins, results),
            reviewed=ran.reviewed,
        )
        priced = options.prices is not None
        values = self._sizes(options, design, detail) | _governing(worst)
        values |= {"untrimmed_cost": None, "exhaustive": False, "trials": 0}
        warnings = list(words.warnings(options, design, results))
        if search and search.best:
            values |= {"exhaustive": search.exhaustive, "trials": len(search.trials)}
            if priced:
                values["untrimmed_cost"] = options.choices.cost(search.best.untrimmed)
            if search.stopped_early:
                warnings.append("the search stopped at max_trials. A cheaper layout may pass.")
        values = {key: values[key] for key in self.columns if key in values} | values
        ground = job.case.geometry.ground(options.frame)
        values |= {} if job.case.wall else face_values(options.frame, ground.toe, ground.crest)
        sought = "The product has no price, so the least quantity was sought."
        notes = [] if priced or self.given else [sought]
        if job.case.has_unreviewed_layout:
            warnings.insert(0, words.UNREVIEWED)
            notes.append("The layout was NOT REVIEWED.")
        note = " ".join(notes)
        yield job.result(job.step(), values, detail, warnings, note)
        yield from results

    def _sizes(
        self, options: LayoutOptions, design: Design, detail: LayoutDetail
    ) -> dict[str, Any]:
        """The columns that count and price a design. `cost` is of what the layout adds."""
        zones, scale, priced = detail.zones, options.frame.scale, options.prices is not None
        kept = [each for each in detail.others if each.part == KEPT]
        short = [each for each in detail.others if each.part != KEPT]
        cost = sum(map(options.choices.zone_cost, design)) + sum(
            z.quantity * z.price for z in short
        )
        quantity = sum(each.quantity for each in (*zones, *short) if each.kind == self.kind)
        values: dict[str, Any] = {
            "layers": sum(zone.layers for zone in zones),
            "quantity": quantity * (scale if self.grids else 1),
            "cost": cost if priced else None,
            "longest": max((zone.length for zone in zones if zone.layers), default=0.0) * scale,
            "min_depth": options.min_depth * scale,
            "zones": [zone.values(scale) for zone in zones if zone.layers],
        }
        if self.secondary:
            values["secondary_layers"] = sum(each.layers for each in short)
        if kept:
            holes = sum(each.quantity for each in kept if each.kind == "nail")
            cost += sum(z.quantity * z.price for z in kept) + holes * (self.drilling_price or 0.0)
            values["kept_layers"] = sum(each.layers for each in kept)
            values["cost_with_kept"] = cost if priced and not math.isnan(cost) else None
        if self.is_nail_wall:
            values |= {
                "nail": zones[0].product,
                "vertical_spacing": zones[0].spacing * scale,
                "horizontal_spacing": scale / zones[0].per_width,
            }
        if priced and self.shotcrete_price is not None:
            lines = list(materials_of(detail, self))
            whole = not any(each.lacks_price for each in lines)
            values["cost_with_facings"] = sum(each.cost for each in lines) if whole else None
        return values

    def tables(self, result: Result) -> list[DetailTable]:
        """The bill of quantities, the layers, the margins and the trials."""
        detail = result.detail_as(LayoutDetail)
        tables = layout_tables(detail, self.kind, self.width)
        if self.nails:
            tables.insert(1, materials_table(detail, self))
        if result.job.case.has_unreviewed_layout:
            return [marked_unreviewed(each) for each in tables]
        return tables

    def documents(self, result: Result, folder: Path) -> Mapping[str, str]:
        """The designed case, as a file that can be run again."""
        if not (detail := result.detail_if(LayoutDetail)):
            return {}
        header = HEADER + UNREVIEWED_HEADER * result.job.case.has_unreviewed_layout
        return {"case.toml": header + to_toml(resolved_data(detail.case, folder))}

    def remarks(self, results: Sequence[Result]) -> list[str]:
        """The layers of each zone, or why no layout passes."""
        row = results[0]
        return (
            [f"{row['analysis']}: {row['note']}"]
            if row.failed
            else row.detail_as(LayoutDetail).remarks
        )


def _governing(row: Result) -> dict[str, Any]:
    return {
        "governing": row.check.name if row.check else "/".join(row.tags),
        "governing_result": verdict(row),
        "margin": margin(row),
    }


ANALYSIS = LayoutAnalysis
