"""The least ky of a noncircular search, found by searches for F.

A surface has a lower ky just where its F at the present one is below 1. Usually its own ky is then
the next to try. But F can step across 1 as kh grows, where a wedge loses its rigorous solution and
takes Janbu's F. Such a wedge has no ky of its own, so the least kh at which one fails is bracketed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from slopecli.engines.slices.limits import Limits
from slopecli.engines.slices.objectives import Yield
from slopecli.engines.slices.polyline_race import safety_at
from slopecli.engines.slices.solution import LEAST_FACTOR, Status
from slopecli.engines.slices.solved import Critical, runners_up, solve_surface
from slopecli.engines.slices.trials import Trials

MOST_SEARCHES, MOST_BRACKETS = 4, 8
BATCHES = 6  # of a search's trials, whose best are tried if its winner has no ky
SETTLED = 0.005  # g: a search that lowers ky by less leaves an error that is far smaller
SENSITIVITY = 1.0  # the rise in 1 / F for each g of kh, on a steep slip. A flat one has more

SafetySearch = Callable[[Trials], Critical | Trials]


def least_ky(
    best: Critical, wanted: Yield, log: Trials, limits: Limits, count: int, search: SafetySearch
) -> Critical:
    """A yield surface that no `search` for F at its ky can better, starting from `best`."""
    descent = _Descent(best, wanted, log, limits, count, search)
    descent.bracket(descent.follow())
    return replace(descent.best, trials=log, limits=limits)


@dataclass
class _Descent:
    best: Critical
    wanted: Yield
    log: Trials
    limits: Limits
    count: int
    search: SafetySearch

    def follow(self) -> float:
        """Search at each new ky while it falls. Returns the kh that the last F points to."""
        for _ in range(MOST_SEARCHES):
            before = self.best.value
            if (failing := self._failing_at(before)) is None:
                return before
            projected = _projected(failing)
            if before - max(self.best.value, 0.0) < SETTLED:
                break
        return projected

    def bracket(self, projected: float) -> None:
        """If `projected` is well below ky, close in on the least kh at which a surface fails."""
        low, stands = projected, False
        for _ in range(MOST_BRACKETS):
            if self.best.value - low < SETTLED:
                return
            kh = (low + self.best.value) / 2 if stands else low
            if (failing := self._failing_at(kh)) is None:
                low, stands = kh, True
                continue
            stepped = replace(failing.outcome, value=failing.outcome.kh)
            self._keep([Critical(self.wanted, failing.surface, failing.slices, stepped)])
            if not stands:
                low = _projected(failing)

    def _failing_at(self, kh: float) -> Critical | None:
        """The critical surface at `kh`, if its F is below 1. Any lower ky that it shows is kept."""
        site, goal = self.best.slices.site, Trials(safety_at(self.wanted, kh))
        found = self.search(goal)
        self.log.counts += goal.counts
        if not isinstance(found, Critical) or found.value >= 1:
            return None
        lower = [solve_surface(site, found.surface, self.wanted, self.count)]
        if lower[0].status != Status.SOLVED:
            failing = [each for each in goal.tried if each[1].min(initial=np.inf) < 1]
            some = Trials(self.wanted, tried=failing[:: -1 - len(failing) // BATCHES])
            lower = list(runners_up(site, some, self.count, self.limits.min_depth))
        self._keep(lower)
        return found

    def _keep(self, candidates: list[Critical]) -> None:
        solved = [each for each in candidates if each.status == Status.SOLVED]
        self.log.tried += [(each.surface, each.outcome.value) for each in solved]
        self.best = min([self.best, *solved], key=lambda each: each.value)


def _projected(failing: Critical) -> float:
    """A low estimate of the kh at which a failing surface would have F = 1."""
    excess = 1 / max(failing.value, LEAST_FACTOR) - 1
    return max(float(failing.outcome.kh[0]) - excess / SENSITIVITY, 0.0)
