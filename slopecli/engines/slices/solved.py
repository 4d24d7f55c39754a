"""One solved slip surface, which is what a search returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slopecli.engines.slices.limits import Limits
from slopecli.engines.slices.loading import Loading
from slopecli.engines.slices.objectives import Objective, Outcome
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.solution import Solution, Status
from slopecli.engines.slices.stages import settle_in_stages
from slopecli.engines.slices.surfaces import Surfaces, finish
from slopecli.engines.slices.trials import Trials, evaluate
from slopecli.model.site import Site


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


def runners_up(site: Site, log: Trials, count: int, min_depth: float) -> Iterator[Critical]:
    """The best of each batch tried, for when a search's winner has no root with all its slices."""
    for surfaces, values in list(log.tried):
        some = surfaces[np.argsort(values, kind="stable")[: min(8, np.isfinite(values).sum())]]
        again = evaluate(site, some, count, [log], min_depth)[0][0]
        if np.isfinite(again).any():
            yield solve_surface(site, some[again.argmin(keepdims=True)], log.objective, count)
