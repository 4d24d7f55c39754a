"""The search for the cheapest design that passes.

A design must get through a trial of the real checks. Trials are slow, so every failure is
made to rule out many other designs: by the slip surfaces that it leaves in the screen or, where a
check has none to leave, by taking it that no weaker design would do better. The search goes on
until no cheaper design is left, first among uniform layouts and then among all of them. Where
those are too many to list, it changes one zone, and then two, at a time.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import Protocol

import numpy as np

from slopecli.arrays import Floats, Ints
from slopecli.engines.layout.candidates import cheaper, surviving
from slopecli.engines.layout.choices import Choices, Design, Exclusion, thinned
from slopecli.engines.layout.screen import Rows, Screen

SAME_COST = 1e-9
WARY_SHARE = 0.25  # of the trials allowed, after which each one includes a probe


class DesignChecker(Protocol):
    """What tells the optimiser whether a design passes, and what a failure rules out."""

    def check(self, design: Design) -> Exclusion | None:
        """Try the real checks, which may add conditions to the screen. None unless they fail."""

    def recheck(self, design: Design) -> Exclusion | None:
        """As `check`, for a design that has passed, in case the checks have become stricter."""

    def probe(self, design: Design) -> Exclusion | None:
        """As `check`, but slower and wider, for a design that may be the answer."""

    def quick_check(self, design: Design) -> Exclusion | None:
        """Try only the surfaces on which other designs failed. None if it passes on them."""


@dataclass(frozen=True)
class Reduction:
    """One try at taking a layer or some length from the final design."""

    zone: int
    change: str
    design: Design | None  # None where the limits forbid it


@dataclass(eq=False)
class Optimiser:
    """Finds the cheapest of `choices` that its checker does not rule out."""

    choices: Choices
    screen: Screen
    checker: DesignChecker
    trials: int = 0
    exhaustive: bool = False  # no cheaper design that fills its zones is left
    _most_trials: int = 0
    _ceiling: float = np.inf
    _passed: list[Ints] = field(default_factory=list)  # each is cheaper than the one before
    _unexplained: int = 0  # failures that the screen would have passed

    @property
    def stopped_early(self) -> bool:
        """Whether the trials ran out while cheaper designs were left."""
        return not self.exhaustive and self.trials >= self._most_trials

    def search(self, more_trials: int, ceiling: float = np.inf) -> Design | None:
        """The cheapest design that fills its zones and costs under `ceiling`, if one is found.

        It may be called again, once the checker has become stricter.
        """
        self._most_trials, self._ceiling = self.trials + more_trials, ceiling
        if not self.trials and ceiling == np.inf:
            self._try(self.choices.strongest())
        self._drop_overturned()
        self._descend()
        while self._drop_overturned():
            self._descend()
        if not self._passed or self._cost(self._passed[-1]) >= ceiling * (1 - SAME_COST):
            return None
        return self.choices.design(self._passed[-1])

    def _drop_overturned(self) -> bool:
        """Give up the best designs for as long as they fail. True if any did.

        A later search may have found a surface that an earlier design's own search missed.
        """
        count = len(self._passed)
        while self._passed and not self._holds(self._passed[-1], self.checker.recheck):
            self._passed.pop()
        return len(self._passed) < count

    def _descend(self) -> None:
        choices = self.choices
        options, length = np.arange(choices.costs.shape[1]), choices.parts[2]
        # The same in every zone, as far as the lengths fit.
        uniform = options[:, None] - length[:, None] + np.minimum(length[:, None], choices.longest)
        self._eliminate_candidates(np.unique(uniform, axis=0))
        everything = tuple(range(choices.zones))
        for size in range(1, min(choices.zones, 4)) if self._passed else ():
            if (size > 1 or not self._unexplained) and self._settle([everything]):
                self.exhaustive = True
                return
            before = 0
            while before != len(self._passed):
                before = len(self._passed)
                self._settle(list(combinations(everything, size)))
        self.exhaustive = self._settle([everything])

    def _settle(self, groups: list[tuple[int, ...]]) -> bool:
        """Find the best change to the zones of each group. False if that was not finished."""
        choices, finished = self.choices, True
        for group in groups:
            best = self._passed[-1] if self._passed else choices.strongest()
            rows, found = self._rows(), []
            for free, fixed in choices.families(best):
                allowed = [
                    np.flatnonzero(free[zone]) if zone in group else fixed[zone : zone + 1]
                    for zone in range(choices.zones)
                ]
                listed = cheaper(choices, allowed, self._limit, rows)
                if listed is None:
                    finished = False
                    break
                found.append(listed)
            if found:
                finished &= self._eliminate_candidates(np.vstack(found), len(self.screen.rows))
        return finished

    def _eliminate_candidates(self, designs: Ints, screened: int = 0) -> bool:
        """Try `designs` until none is left that could beat the best. False if trials ran out."""
        costs = self._cost(designs).round(9)
        designs, place = designs[np.argsort(costs, kind="stable")], 0.0
        while True:
            designs = surviving(designs[self._cost(designs) < self._limit], self._rows(screened))
            screened, unexplained = len(self.screen.rows), self._unexplained
            if not len(designs):
                return True
            if self.trials >= self._most_trials:
                return False
            # The cheapest is most worth trying while the screen explains each failure. Otherwise
            # a dearer one is, since its failure rules out more.
            passes = self._try(designs[min(int(place * len(designs)), len(designs) - 1)])
            place = (place + 1) / 2 if self._unexplained > unexplained and not passes else place / 2

    def _try(self, options: Ints) -> bool:
        self.trials += 1
        # Trials that may run out must not all be spent on designs that a probe would overturn.
        wary = self.trials > WARY_SHARE * self._most_trials
        if passes := self._holds(options, self.checker.probe if wary else self.checker.check):
            self._passed.append(options.astype(np.intp))
        return passes

    def _holds(self, options: Ints, check: Callable[[Design], Exclusion | None]) -> bool:
        """Whether a design gets through a check. If not, the screen is made to rule it out."""
        design = self.choices.design(options)
        exclusion = self.checker.quick_check(design) or check(design)
        if exclusion and not self.screen.rules_out(options):
            self._unexplained += 1
            self.screen.forbid(self.choices.excluded(options, exclusion))
        return exclusion is None

    def _cost(self, designs: Ints) -> Floats:
        return self.choices.costs[np.arange(self.choices.zones), designs].sum(axis=-1)

    @property
    def _limit(self) -> float:
        best = float(self._cost(self._passed[-1])) if self._passed else np.inf
        return min(best, self._ceiling) * (1 - SAME_COST)

    def _rows(self, start: int = 0) -> Rows:
        shape = (*self.choices.costs.shape, 0)
        empty = Rows(np.zeros(0), np.zeros(0, bool), np.zeros(shape), np.zeros(shape, bool))
        return Rows.joined([empty, *self.screen.rows[start:]])

    def trim(
        self, design: Design, allowed: Callable[[Design], bool]
    ) -> tuple[Design, list[Reduction]]:
        """Take away layers and length until nothing more can go. Also gives the last attempts."""
        while True:
            attempts = list(self._attempts(design, allowed))
            smaller = sorted((a.design for a in attempts if a.design), key=self.choices.cost)
            sound = (
                d for d in smaller if not (self.checker.quick_check(d) or self.checker.check(d))
            )
            if (better := next(sound, None)) is None:
                return design, attempts
            design = better

    def _attempts(self, design: Design, allowed: Callable[[Design], bool]) -> Iterator[Reduction]:
        for zone, pick in enumerate(design):
            if pick.count:
                yield Reduction(zone, "one step shorter", self.choices.shortened(design, zone))
            for lowest in (False, True)[: pick.count]:
                fewer = thinned(design, zone, lowest)
                change = f"without its {'lowest' if lowest else 'highest'} layer"
                yield Reduction(zone, change, fewer if allowed(fewer) else None)
