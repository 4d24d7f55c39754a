"""One section run with one layout, in any process."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from slopecli.analyses.layout.bill import LayoutDetail
from slopecli.analyses.layout.keys import LayoutKeys
from slopecli.analyses.layout.reviewing import first_query
from slopecli.case.case import Case
from slopecli.case.loading import vary
from slopecli.case.paths import join_path
from slopecli.errors import InputError
from slopecli.plan.runner import run, share_of
from slopecli.progress import Progress, unseen
from slopecli.study.corridor.findings import Finding, Layout


def layout_name(case: Case) -> str | None:
    """The name of a case's `layout` analysis, if it has one."""
    return next((n for n, each in case.analyses.items() if isinstance(each, LayoutKeys)), None)


def giving(case: Case, layout: Layout) -> dict[str, Any]:
    """The change that has a case's `layout` place and check these zones, in place of a search."""
    path = join_path(("analyses", str(layout_name(case)), "given"))
    return {path: [zone.model_dump(exclude_none=True) for zone in layout]}


@dataclass(frozen=True)
class Attempt:
    """A run that can be done in any process. With no `layout`, the section finds its own."""

    case: Case
    layout: Layout = ()
    reviewed: bool = False
    only: Collection[str] = ()

    @property
    def is_slow(self) -> bool:
        """Whether it has a search or a review to do, and not only the case's own checks."""
        return self.reviewed or not self.layout

    def __call__(self, progress: Progress = unseen) -> Finding | None:
        """Run it. If it is `reviewed`, a query that other layers might answer is a fault."""
        try:
            case = vary(self.case, giving(self.case, self.layout)) if self.layout else self.case
            results = run(case, self.only, progress)
        except InputError as error:
            return Finding(fault=f"it is refused ({error.problems[0].message})")
        found = Finding.of(results)
        if found and not found.fault and self.reviewed:
            progress("review", 0.5)
            detail = next(filter(None, (row.detail_if(LayoutDetail) for row in results)))
            if query := first_query(detail.checks):
                return replace(found, fault=f"the review queries it ({query.kind})")
        return found


# Does some attempts, each under words for a progress bar. One that is lost is left out.
Worker = Callable[[Mapping[str, Attempt]], Mapping[str, Finding | None]]


def in_turn(
    attempts: Mapping[str, Attempt], progress: Progress = unseen
) -> dict[str, Finding | None]:
    """The `Worker` that does them here, one after another."""
    return {
        name: attempt(partial(share_of, progress, name, number, len(attempts)))
        for number, (name, attempt) in enumerate(attempts.items())
    }
