"""The review of a layout's designs: the whole of it, and the part that every trial gets."""

from collections.abc import Collection
from copy import deepcopy
from dataclasses import dataclass, field

from slopecli.analyses.review.design import Design
from slopecli.analyses.review.findings import Query, Reviewed
from slopecli.analyses.review.reviewer import Reviewer
from slopecli.case.review import KINDS
from slopecli.plan.by_load_case import LoadCaseAnalysis
from slopecli.plan.job import Result, Run, analyses_of

# The kinds of query that add a check. Each other kind repeats all the checks in other conditions.
SEARCHES = {"global_slip", "search_limits"}
MECHANISMS = {"wall_checks", "sliding", "noncircular", *SEARCHES}


def _unasked(checks: list[Result]) -> set[str]:
    """The kinds of query that would bring back what `satisfy` leaves out on purpose."""
    case, names = checks[0].job.case, {row["analysis"] for row in checks}
    others = [a for n, a in analyses_of(case).items() if n not in names and not a.why_no_check()]
    return {kind for each in others for kind in ("load_case", *each.answers)}


def first_query(
    rows: list[Result], skipped: Collection[str] = (), confirm: bool = True
) -> Query | None:
    """The review's first query that other layers might answer, on a design that keeps its minima.

    `rows` are the checks that it had to pass.
    """
    return _first(rows, {*skipped, *_unasked(rows)}, confirm)


def _first(rows: list[Result], skipped: set[str], confirm: bool) -> Query | None:
    case = rows[0].job.case
    reviewer = Reviewer(case, skipped_kinds=skipped | {"code_minima"}, confirm=confirm)
    # No choice of layers answers a query with no result, such as one on the embedment.
    return next((each for each in reviewer.queries(rows) if each.row is not None), None)


def whole_review(results: Run, checks: list[Result]) -> Query | Reviewed | None:
    """The first query that other layers might answer, on a design whose `checks` pass.

    If there is none, and this was the very review that the run would get, it is given instead.
    """
    if _unasked(checks) or results.failed:
        return first_query(checks)
    reviewer, queries = Reviewer(results.case, any_failure=True), []
    for query in reviewer.queries(results):
        if query.row is not None:
            return query
        queries.append(query)
    return Reviewed(list(results), queries, reviewer.attempts)


@dataclass(eq=False)
class Suspicions:
    """The kinds of query that have overturned a design, to which every later trial is held."""

    kinds: set[str] = field(default_factory=set)
    load_cases: set[str] | None = field(default_factory=set)  # in which they arose. None is all
    settled: bool = False  # whether a design has got through a quick review of every mechanism
    overturned: int = 0  # designs that had passed their trials
    widened: int = 0  # how often that added to the kinds or the load cases

    def add(self, query: Query, checks: list[Result]) -> None:
        """Hold later trials to a query on a design that passed `checks`."""
        assert query.row is not None
        before = deepcopy((self.kinds, self.load_cases))
        if query.kind in ("combination", "load_case"):
            self.kinds |= set(KINDS)
        elif query.kind not in MECHANISMS:
            self.kinds |= {query.kind, *MECHANISMS}
        else:  # a noncircular search starts from the circles of another
            self.kinds |= {query.kind, *(SEARCHES if query.kind == "noncircular" else ())}
        case, name = checks[0].job.case, query.row.get("load_case", "")
        direct = isinstance(query.row.job.analysis, LoadCaseAnalysis) and name in case.load_cases
        if direct and self.kinds <= MECHANISMS and self.load_cases is not None:
            self.load_cases |= set(Design.of(case, checks).alike(name))
        else:
            self.load_cases = None
        self.widened += (self.kinds, self.load_cases) != before

    def query_on(self, checks: list[Result]) -> Query | None:
        """The first query of these kinds, on a design that passes `checks`."""
        rows = [
            row
            for row in checks
            if self.load_cases is None
            or (
                isinstance(row.job.analysis, LoadCaseAnalysis)
                and row["load_case"] in self.load_cases
            )
        ]
        if not (rows and self.kinds):
            return None
        return _first(rows, (set(KINDS) - self.kinds) | _unasked(checks), confirm=False)
