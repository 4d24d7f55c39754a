"""The search of each set of options in turn, for the cheapest design that the review accepts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from slopecli.analyses.layout.checker import Accepted, Checker, Trial
from slopecli.analyses.layout.options import LayoutOptions
from slopecli.engines.layout.choices import Design
from slopecli.engines.layout.optimiser import Optimiser, Reduction
from slopecli.engines.layout.screen import Screen


@dataclass(frozen=True, eq=False)
class Found:
    """A design that passes, with the checker that holds its options and its trials."""

    checker: Checker
    design: Design
    untrimmed: Design
    attempts: list[Reduction]  # at making it smaller still
    accepted: Accepted


class Search:
    """Searches at once. Each set of options must beat the best design of those before it.

    Trials only rule designs out. The cheapest that is left gets the full checks and the whole
    review. If it fails them, the search goes on with what that failure has shown.
    """

    def __init__(self, alternatives: Sequence[LayoutOptions], most_trials: int) -> None:
        self.checkers: list[Checker] = []
        self._alternatives, self._most_trials = alternatives, most_trials
        self._optimisers: list[Optimiser] = []
        self.best = self._accepted()
        # Every cheaper design was tried, or ruled out by the screen.
        self.finished = all(each.exhaustive for each in self._optimisers)
        self.stopped_early = any(each.stopped_early for each in self._optimisers)

    def _accepted(self) -> Found | None:
        while cheapest := self._cheapest():
            checker, optimiser, filled = cheapest
            if checker.probe(filled) is None:
                design, attempts = optimiser.trim(filled, checker.options.may_trim_to)
                if accepted := checker.accept(design):
                    return Found(checker, design, filled, attempts, accepted)
        return None

    def _cheapest(self) -> tuple[Checker, Optimiser, Design] | None:
        """The cheapest design that fills its zones, and that quick searches do not rule out."""
        best, ceiling = None, math.inf
        for done, options in enumerate(self._alternatives):
            if done == len(self.checkers):
                earlier = self.checkers[-1] if self.checkers else None
                self.checkers.append(checker := Checker(options, Screen(options.choices), earlier))
                self._optimisers.append(Optimiser(options.choices, checker.screen, checker))
            checker, optimiser = self.checkers[done], self._optimisers[done]
            left = self._most_trials - sum(each.trials for each in self._optimisers)
            share = math.ceil(left / (len(self._alternatives) - done))
            if (filled := optimiser.search(max(share, 0), ceiling)) is not None:
                best, ceiling = (checker, optimiser, filled), options.choices.cost(filled)
        return best

    @property
    def trials(self) -> list[Trial]:
        """Every design that was run, in order."""
        return [trial for checker in self.checkers for trial in checker.trials.values()]

    @property
    def exhaustive(self) -> bool:
        """Whether it is proved that no cheaper design passes."""
        return self.finished and not any(checker.lessons.approximated for checker in self.checkers)
