"""The critical surface of a section: the way in to the slices engine."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from slopecli.engines.slices.leads import followed
from slopecli.engines.slices.limits import Limits, divided_by_tiers
from slopecli.engines.slices.loading import Loading
from slopecli.engines.slices.objectives import Objective, Outcome, Safety, Yield
from slopecli.engines.slices.polyline_search import search_polylines
from slopecli.engines.slices.quick_circles import quick_circles
from slopecli.engines.slices.quick_polylines import quick_polylines
from slopecli.engines.slices.remembered import recall_or_search
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.solution import Solution, Status
from slopecli.engines.slices.stages import settle_in_stages
from slopecli.engines.slices.surfaces import Circles, Surfaces, finish
from slopecli.engines.slices.trials import Trials, evaluate
from slopecli.model.seismic import SeismicCoefficients
from slopecli.model.site import Site

CircleSearch = Callable[[Site, Limits, int, Sequence[Trials]], list[Circles | None]]


@dataclass(frozen=True, eq=False)
class Critical:
    """One solved surface, and the search that found it, if there was one."""

    objective: Objective
    surface: Surfaces  # before any hard base or crack changes it
    slices: Slices
    outcome: Outcome
    trials: Trials | None = None
    limits: Limits | None = None

    @property
    def value(self) -> float:
        """F or ky; NaN if the status is worse than STEEP."""
        return float(self.outcome.value[0])

    @property
    def status(self) -> Status:
        """Whether the surface has a value, and whether a search would trust it."""
        return Status(self.outcome.status[0])

    @cached_property
    def _settled(self) -> tuple[Loading, Solution]:
        loading = Loading(self.slices, self.outcome.kh, self.outcome.kv, self.objective.short_term)
        return settle_in_stages(loading, self.objective.method)

    @property
    def loading(self) -> Loading:
        """What acts. Its slices, unlike `slices`, lack any live load that was left off."""
        return self._settled[0]

    @property
    def solution(self) -> Solution:
        """F, and λ for a rigorous method, under the accelerations that gave `value`."""
        return self._settled[1]


def solve_surface(site: Site, surface: Surfaces, objective: Objective, count: int = 50) -> Critical:
    """Solve a batch of one surface."""
    slices = Slices(site, finish(site, surface, count), count)
    return Critical(objective, surface, slices, objective(slices))


def search(
    site: Site,
    objectives: Sequence[Objective],
    limits: Limits | None = None,
    count: int = 50,
    noncircular: bool = False,
    circles: CircleSearch | None = None,
) -> list[Critical | Trials]:
    """For each objective its critical surface or, if no surface is valid, what was tried.

    The objectives share the slicing of the first trials, but never each other's results.
    `circles` takes the place of `search_circles`, as in a study (see `neighbours`). While a
    layout rules out designs, the search is a quick one (see `leads`).
    """
    logs = [Trials(objective) for objective in objectives]
    tiers = divided_by_tiers(site, limits or Limits())
    leads = followed()
    circles = partial(quick_circles, leads) if leads else circles or recall_or_search
    by_tier = [_search(site, logs, each, count, noncircular, circles) for each in tiers]
    return [
        min(found, key=lambda each: each.value if isinstance(each, Critical) else np.inf)
        for found in zip(*by_tier, strict=True)
    ]


def _search(
    site: Site,
    logs: Sequence[Trials],
    limits: Limits,
    count: int,
    noncircular: bool,
    circles: CircleSearch,
) -> list[Critical | Trials]:
    found: list[Critical | Trials] = []
    leads = followed()
    polylines = partial(quick_polylines, leads) if leads else search_polylines
    for log, circle in zip(logs, circles(site, limits, count, logs), strict=True):
        surfaces: list[Surfaces | None] = [circle]
        if noncircular:  # the circle stays a candidate, so this is never the higher search
            surfaces.append(polylines(site, limits, log, circle))
        solved = [solve_surface(site, s, log.objective, count) for s in surfaces if s is not None]
        if not all(np.isfinite(each.value) for each in solved):
            solved += _runners_up(site, log, count, limits.min_depth)
        solved = [each for each in solved if np.isfinite(each.value)]
        best = min(solved, key=lambda each: each.value, default=None)
        if leads and best is not None:
            leads.keep(site, best.surface, log)
        elif noncircular and best is not None and best.value > 0:
            best = _confirmed(site, best, limits, count)
        found.append(log if best is None else replace(best, trials=log, limits=limits))
    return found


def _confirmed(site: Site, best: Critical, limits: Limits, count: int) -> Critical:
    """A yield surface, or one that yields sooner. A search for F at its ky takes another path."""
    if not isinstance(wanted := best.objective, Yield):
        return best
    shaking = SeismicCoefficients.given(best.value, wanted.kv_ratio * best.value, wanted.vertical)
    (other,) = search(site, [Safety(wanted.method, shaking)], limits, count, noncircular=True)
    if isinstance(other, Critical) and other.value < 1:
        again = solve_surface(site, other.surface, wanted, count)
        if again.status == Status.SOLVED and again.value < best.value:
            return again
    return best


def _runners_up(site: Site, log: Trials, count: int, min_depth: float) -> Iterator[Critical]:
    """The best of each batch tried, for when a search's winner has no root with all its slices."""
    for surfaces, values in list(log.tried):
        some = surfaces[np.argsort(values, kind="stable")[: min(8, np.isfinite(values).sum())]]
        again = evaluate(site, some, count, [log], min_depth)[0][0]
        if np.isfinite(again).any():
            yield solve_surface(site, some[again.argmin(keepdims=True)], log.objective, count)
