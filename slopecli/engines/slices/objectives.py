"""What is asked of each surface: its factor of safety, or its yield acceleration."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from slopecli.arrays import Floats, Ints
from slopecli.engines.slices.loading import Loading
from slopecli.engines.slices.shaking import Shaken, Straight, is_straight
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.solution import Status
from slopecli.engines.slices.stages import failed_before, settle_in_stages
from slopecli.engines.slices.surfaces import Batch
from slopecli.model.seismic import SIGNS, SeismicCoefficients, Vertical

YIELD_TOLERANCE = 1e-7  # on 1 / F
YIELD_ITERATIONS = 15
# F steps slightly wherever stage 3 drains another base, so it may never be exactly 1.
SMOOTH_ITERATIONS, STAGED_TOLERANCE = 6, 1e-3
HIGHEST_YIELD = 10.0  # g
LONGEST_STEP = 0.5  # g: the most by which one iteration changes kh


@dataclass(frozen=True, eq=False)
class Outcome(Batch):
    """An objective's value for each surface, and the accelerations that gave it."""

    value: Floats  # NaN where there is none
    status: Ints
    kh: Floats
    kv: Floats
    estimate: Floats  # by a simpler method; it shows what an unconverged surface may hide

    @property
    def trusted(self) -> Floats:
        """The values that a search may use, and infinity for the others."""
        return np.where(self.status == Status.SOLVED, self.value, np.inf)

    def worse(self, other: "Outcome") -> "Outcome":
        """Surface by surface, the lower of two. One that does not converge spoils both."""
        take = (other.value < self.value) | (self.status == Status.UNDRIVEN.value)
        lost = Status.UNCONVERGED.value  # NumPy is slow to take an enumeration
        take = (take | (other.status == lost)) & (self.status != lost)
        return Outcome(
            np.where(take, other.value, self.value),
            np.where(take, other.status, self.status),
            np.where(take, other.kh, self.kh),
            np.where(take, other.kv, self.kv),
            np.fmin(self.estimate, other.estimate),
        )


def _unless_failed(outcome: Outcome, failed: Floats | None) -> Outcome:
    """A mass that fails before a drawdown or an earthquake has no more than its value then."""
    if failed is None or np.isnan(failed).all():
        return outcome
    lost = ~np.isnan(failed) & (outcome.status > Status.STEEP)
    status = np.where(lost, Status.STEEP, outcome.status)
    return replace(outcome, value=np.fmin(outcome.value, failed), status=status)


class Objective(Protocol):
    """A number for each surface, of which a search seeks the least."""

    @property
    def method(self) -> str:
        """The method of slices, as a key of METHODS."""

    @property
    def short_term(self) -> bool:
        """Whether layers have their short-term strength."""

    @property
    def jumps(self) -> bool:
        """Whether the value falls abruptly as a surface starts to cut a layer."""

    def __call__(self, slices: Slices) -> Outcome:
        """Solve every surface of a batch."""


@dataclass(frozen=True)
class Safety:
    """The factor of safety, with the worse sign of kv."""

    method: str
    shaking: SeismicCoefficients
    full_balance: bool = False  # no value for a circle solved by moments alone, or a false pair

    @property
    def short_term(self) -> bool:
        """True in an earthquake."""
        return self.shaking.seismic

    @property
    def jumps(self) -> bool:
        """True if a surface that cuts a layer takes a greater acceleration."""
        return self.shaking.jumps

    def __call__(self, slices: Slices) -> Outcome:
        """F of each surface, under the acceleration for one that does or does not cut a layer."""
        shaking, cut = self.shaking, slices.reinforced
        kh = np.where(cut, shaking.kh, shaking.kh_uncut)
        size = np.where(cut, shaking.kv, shaking.kv_uncut)
        outcome = None
        for sign in shaking.signs:
            loading = Loading(slices, kh, sign * size, self.short_term)
            found = settle_in_stages(loading, self.method)[1]
            estimate = found.factor if found.estimate is None else found.estimate
            this = Outcome(found.factor, found.status, kh, sign * size, estimate)
            lacking = found.false_pair if slices.surfaces.radius is None else found.unbalanced
            if self.full_balance and lacking is not None:
                this.value[lacking], this.status[lacking] = np.nan, Status.UNCONVERGED
            outcome = this if outcome is None else outcome.worse(this)
        assert outcome is not None
        return _unless_failed(outcome, failed_before(slices, self.method))


@dataclass(frozen=True)
class Yield:
    """The kh that brings F to 1, with kv = `kv_ratio` kh. It is negative where F < 1 at rest."""

    method: str
    kv_ratio: float = 0.0
    vertical: Vertical = "both"
    short_term: bool = True
    jumps: bool = False

    def __call__(self, slices: Slices) -> Outcome:
        """ky of each surface, with the worse sign of kv."""
        signs = SIGNS[self.vertical] if self.kv_ratio else (1,)
        outcome = self._solve(slices, signs[0] * self.kv_ratio)
        for sign in signs[1:]:
            outcome = outcome.worse(self._solve(slices, sign * self.kv_ratio))
        failed = failed_before(slices, self.method)
        return _unless_failed(outcome, None if failed is None else failed - 1)

    def _solve(self, slices: Slices, ratio: float) -> Outcome:
        # At F = 1 Bishop's and Janbu's equations are linear in kh. That is the answer for them
        # when shaking changes no other force, and otherwise the start of a secant search.
        line = (Straight if is_straight(slices, self.method, ratio) else Shaken)(
            slices, self.method, ratio
        )
        surplus, loss = line.surplus, line.loss
        highest = min(HIGHEST_YIELD, -1 / ratio) if ratio < 0 else HIGHEST_YIELD
        with np.errstate(all="ignore"):
            estimate = np.where(loss > 0, surplus / loss, np.where(surplus < 0, -1.0, np.inf))
            reachable = estimate < highest
            kh = np.where(reachable, np.maximum(estimate, 0.0), 0.0)
            slope = loss / np.maximum(line.driving + kh * line.growth, 1e-9)
            sought = reachable & ~line.out_of_reach
            before, found, going = None, None, sought
            for iteration in range(YIELD_ITERATIONS):
                found = line.solved(kh, going, found)
                stuck = slices.site.before is not None and iteration >= SMOOTH_ITERATIONS
                tolerance = STAGED_TOLERANCE if stuck else YIELD_TOLERANCE
                excess = np.where(found.status == Status.UNDRIVEN, 0.0, 1 / found.factor) - 1
                fails_at_rest = (kh == 0) & (excess > 0)
                going = sought & ~fails_at_rest & (np.abs(excess) > tolerance)
                if not going.any():
                    break
                if before is not None:
                    secant = (excess - before[1]) / (kh - before[0])
                    slope = np.where(secant > 0, secant, slope)
                before = kh, excess
                step = np.clip(-excess / np.maximum(slope, 1e-3), -LONGEST_STEP, LONGEST_STEP)
                kh = np.where(going, np.clip(kh + step, 0.0, 0.999 * highest), kh)
        assert found is not None
        status = np.where(going | (sought != reachable), Status.UNCONVERGED, found.status)
        status[~reachable & (status != Status.BLOCKED)] = Status.UNDRIVEN
        # A mass that cannot stand at rest is ranked by how far its F falls short of 1.
        value = np.where(fails_at_rest, found.factor - 1, kh)
        return Outcome(
            np.where(status > Status.STEEP, np.nan, value), status, kh, ratio * kh, estimate
        )
