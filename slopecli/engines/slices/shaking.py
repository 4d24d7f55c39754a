"""How F changes with kh on a batch of surfaces, for the search for each one's ky."""

from dataclasses import replace

import numpy as np

from slopecli.arrays import Flags, Floats, row_minima
from slopecli.engines.slices.bishop import balance
from slopecli.engines.slices.loading import Loading
from slopecli.engines.slices.settling import acting_at, has_choices, uses_moments
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.solution import LEAST_DIVISOR, Solution, with_status
from slopecli.engines.slices.stages import settle_in_stages, staged_at
from slopecli.engines.slices.subsets import subset, with_subset

TRIAL_KH = 0.25  # g: with kh = 0, it gives the line from which ky is first estimated


class Shaken:
    """Any slices, by any method, under kh and kv = `ratio` kh.

    By Bishop's or Janbu's equation at F = 1, resistance less driving is `surplus` - `loss` kh, and
    driving is `driving` + `growth` kh. A surface is `out_of_reach` if it is known that no kh brings
    its F down to 1, as where a base is so steep that m-alpha would be negative.
    """

    def __init__(self, slices: Slices, method: str, ratio: float) -> None:
        self.slices, self.method, self.ratio = slices, method, ratio
        moments, ones = uses_moments(slices, method), np.ones(len(slices))
        staged = (staged_at(self._under(k * ones), ones, moments, method) for k in (0.0, TRIAL_KH))
        rest, shaken = (balance(acting_at(each, ones, method), moments) for each in staged)
        self.surplus, self.driving = rest.surplus(), rest.driving
        self.loss = (self.surplus - shaken.surplus()) / TRIAL_KH
        self.growth = (shaken.driving - rest.driving) / TRIAL_KH
        self.out_of_reach: Flags = np.zeros(len(slices), dtype=bool)

    def _under(self, kh: Floats) -> Loading:
        return Loading(self.slices, kh, self.ratio * kh, short_term=True)

    def solved(self, kh: Floats, wanted: Flags, earlier: Solution | None) -> Solution:
        """F under `kh` on the `wanted` surfaces. The others may keep their `earlier` solution."""
        if earlier is None or self.slices.site.before or wanted.sum() > len(wanted) // 2:
            return settle_in_stages(self._under(kh), self.method)[1]
        some = settle_in_stages(subset(self._under(kh), wanted), self.method)[1]
        return with_subset(earlier, some, wanted)


def is_straight(slices: Slices, method: str, ratio: float) -> bool:
    """Whether kh only adds to the driving side of the method's own equation, in proportion."""
    site = slices.site
    plain = slices.bases is None and site.before is None and not site.water.westergaard
    return plain and method in ("bishop", "janbu") and not ratio and not has_choices(slices)


class Straight:
    """As `Shaken`, where one equation serves every kh, and its first estimate is the answer."""

    def __init__(self, slices: Slices, method: str, ratio: float) -> None:
        still = np.zeros(len(slices))
        self.slices = slices
        self._rest = rest = balance(Loading(slices, still, still, True), method == "bishop")
        assert rest.inertia is not None
        self.surplus, self.driving = rest.surplus(), rest.driving
        self.loss = self.growth = rest.inertia
        self._divisor = 1 + row_minima(rest.shift)  # the least of any slice, at F = 1
        self.out_of_reach: Flags = self._divisor < -LEAST_DIVISOR

    def solved(self, kh: Floats, wanted: Flags, earlier: Solution | None) -> Solution:
        """F under `kh` on the `wanted` surfaces. The first `kh` is `surplus` / `loss`, or 0."""
        driving = self.driving + kh * self.growth
        if earlier is None:
            factor, past_pole = np.ones(len(kh)), self._divisor > LEAST_DIVISOR
            wanted = wanted & ~(past_pole & (kh > 0) & (driving > 0))
        else:
            factor = earlier.factor.copy()
        if len(rows := np.flatnonzero(wanted)):
            factor[rows] = replace(self._rest, driving=driving)[rows].factor()
        return with_status(self.slices, factor, driving)
