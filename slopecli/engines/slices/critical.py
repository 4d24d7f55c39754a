"""The critical surface of a section: the way in to the slices engine."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from slopecli.engines.slices.leads import followed
from slopecli.engines.slices.least_ky import least_ky
from slopecli.engines.slices.limits import Limits, divided_by_tiers
from slopecli.engines.slices.methods import METHODS
from slopecli.engines.slices.objectives import Objective, Safety, Yield
from slopecli.engines.slices.polyline_descent import above
from slopecli.engines.slices.polyline_search import LONG, SHORT, search_polylines
from slopecli.engines.slices.quick_circles import quick_circles
from slopecli.engines.slices.quick_polylines import quick_polylines
from slopecli.engines.slices.remembered import recall_or_search
from slopecli.engines.slices.solved import Critical, runners_up, solve_surface
from slopecli.engines.slices.surfaces import Circles, Surfaces
from slopecli.engines.slices.trials import Trials
from slopecli.model.site import Site

__all__ = ["CircleSearch", "Critical", "search", "solve_surface"]

CLEARLY_BELOW = 0.03  # of Bishop's least value: no circle is so much lower by a rigorous method

CircleSearch = Callable[[Site, Limits, int, Sequence[Trials]], list[Circles | None]]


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
    if noncircular and not leads:
        by_tier = [_thorough(site, logs, each, count, circles) for each in tiers]
    else:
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
    """A search for circles, with a quick one for polylines if a layout asks for that."""
    found: list[Critical | Trials] = []
    leads = followed()
    for log, circle in zip(logs, circles(site, limits, count, logs), strict=True):
        surfaces: list[Surfaces | None] = [circle]
        if leads and noncircular:
            surfaces.append(quick_polylines(leads, site, limits, log, circle))
        best = _least(site, surfaces, log, limits, count)
        if leads and best is not None:
            leads.keep(site, best.surface, log)
        found.append(best or log)
    return found


def _thorough(
    site: Site, logs: Sequence[Trials], limits: Limits, count: int, circles: CircleSearch
) -> list[Critical | Trials]:
    """The noncircular search. A circle stays a candidate, so this is never the higher search.

    Circles cost a rigorous method as much as polylines do. So Bishop's give the starts, and the
    method searches its own only if the polyline is not clearly below them.
    """

    def for_safety(goal: Trials) -> Critical | Trials:
        return _thorough(site, [goal], limits, count, recall_or_search)[0]

    scouts = [_scout(log) for log in logs]
    found: list[Critical | Trials] = []
    for log, scout, circle in zip(logs, scouts, circles(site, limits, count, scouts), strict=True):
        # A ky needs only a rough surface, from which `least_ky` goes on.
        rough = isinstance(log.objective, Yield)
        line = search_polylines(site, limits, log, circle, SHORT if rough else LONG, scout)
        best = _least(site, [circle, line], log, limits, count)
        if scout is not log and not (best and (rough or _clearly_below(best, circle, scout))):
            rivals = [best.surface if best else None, *circles(site, limits, count, [log])]
            best = _least(site, rivals, log, limits, count)
        if best and isinstance(wanted := log.objective, Yield):
            best = least_ky(best, wanted, log, limits, count, for_safety)
        found.append(best or log)
    return found


def _clearly_below(best: Critical, circle: Circles | None, scout: Trials) -> bool:
    """Whether `best` is well below the scout's `circle`, by Bishop's method and by its own."""
    if circle is None:
        return False
    site, highest = best.slices.site, above(best.value, CLEARLY_BELOW)
    goals = scout.objective, best.objective
    return all(solve_surface(site, circle, goal).value > highest for goal in goals)


def _scout(log: Trials) -> Trials:
    """The log of the circles from which a noncircular search starts."""
    wanted = log.objective
    if isinstance(wanted, Safety) and METHODS[wanted.method].rigorous:
        return Trials(Safety("bishop", wanted.shaking))
    if isinstance(wanted, Yield) and METHODS[wanted.method].rigorous:
        return Trials(replace(wanted, method="bishop"))
    return log


def _solved(site: Site, surface: Surfaces, log: Trials, count: int) -> Critical:
    if log.at_hand and log.at_hand[0] is surface:
        return Critical(log.objective, surface, log.at_hand[1], log.objective(log.at_hand[1]))
    return solve_surface(site, surface, log.objective, count)


def _least(
    site: Site, surfaces: Sequence[Surfaces | None], log: Trials, limits: Limits, count: int
) -> Critical | None:
    """The lowest of some searches' winners, solved with all its slices."""
    solved = [_solved(site, s, log, count) for s in surfaces if s is not None]
    if not all(np.isfinite(each.value) for each in solved):
        solved += runners_up(site, log, count, limits.min_depth)
    solved = [each for each in solved if np.isfinite(each.value)]
    best = min(solved, key=lambda each: each.value, default=None)
    return best and replace(best, trials=log, limits=limits)
