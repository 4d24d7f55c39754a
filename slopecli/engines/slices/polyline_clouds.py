"""Improving a noncircular shape that lies against surfaces with no solution.

Any one small move of such a shape leads uphill, or to a surface that has no F. A cloud of trials
that moves all the nodes at once can still slide along that edge. Each cloud is centred on the best
quarter of the one before, and stretched in the directions in which those lay.
Only the order of the values counts, and the offsets are the same on every run.
"""

from functools import cache

import numpy as np

from slopecli.arrays import Floats
from slopecli.engines.slices.polyline_descent import HOPE, WORTHWHILE, above, solve_shapes
from slopecli.engines.slices.polyline_moves import chords
from slopecli.engines.slices.polyline_space import PolylineSpace
from slopecli.engines.slices.trials import Trials

TRIALS, KEPT = 80, 20  # in each cloud
_RANKS = np.log(KEPT + 0.5) - np.log(np.arange(1, KEPT + 1))
WEIGHTS = _RANKS / _RANKS.sum()  # of the trials that are kept, from the best down
ROUNDS, PATIENCE = 40, 6
FIRST_SPREAD = 0.006  # of the chord
TOGETHER = 3.0  # nodes: at first, those this far apart still move much alike
LEARNING = 0.3  # the share of a cloud's shape that comes from the one before's best trials
MENDING = 1e-4  # the cost of a trial's having been mended, which keeps the centre admissible
# A shape that is not this close to the lead goes on only if so many trials have no solution.
CLOSE, RAGGED = 0.004, 0.05
PRIMES = 1000  # the primes below this are enough for any shape


@cache
def _offsets(size: int) -> Floats:
    """Evenly spread offsets of unit variance for each cloud, in opposite pairs."""
    primes = [n for n in range(2, PRIMES) if all(n % d for d in range(2, int(n**0.5) + 1))]
    count = np.arange(1, ROUNDS * TRIALS // 2 + 1)[:, None]
    half = (count**2 * np.sqrt(primes[:size]) % 1 - 0.5).reshape(ROUNDS, -1, size)
    return np.sqrt(12) * np.concatenate([half, -half], axis=1)


class _Cloud:
    """The trials about one shape, and what it has learnt of the way down."""

    def __init__(self, shape: Floats, chord: float) -> None:
        self.shape, self.least = shape, np.inf
        self.centre, self.spread = shape.ravel(), FIRST_SPREAD * chord
        nodes = np.arange(len(shape))
        self.covariance = np.kron(np.exp(-np.abs(nodes[:, None] - nodes) / TOGETHER), np.eye(2))
        self.path = np.zeros(shape.size)  # the recent steps of the centre, which set the spread
        self.lowest: list[float] = []  # of each cloud
        self.typical = np.inf  # the value of a good trial in the last one
        self.lost = 0.0  # and the share of its trials that had none

    def trials(self, offsets: Floats) -> Floats:
        """The shapes to try. The last is the best so far."""
        factor = np.linalg.cholesky(self.covariance + 1e-10 * np.eye(len(self.centre)))
        self._offsets, self._steps = offsets, offsets @ factor.T
        tried = np.vstack([self.centre + self.spread * self._steps, self.shape.ravel()])
        return tried.reshape(-1, *self.shape.shape)

    def learn(self, trials: Floats, mended: Floats, values: Floats) -> None:
        """Move towards the best of the trials."""
        if values.min() < self.least:
            self.shape, self.least = mended[values.argmin()], float(values.min())
        changed = ((mended - trials) ** 2).mean(axis=(1, 2)) / self.spread**2
        best = np.argsort((values + MENDING * changed).round(7)[:-1], kind="stable")[:KEPT]
        self.lowest.append(values[best[0]])
        self.typical, self.lost = values[best[KEPT // 2]], float(np.isinf(values).mean())
        if np.isinf(values[best[-1]]):  # too few have a solution to learn from
            self.centre = self.shape.ravel()
            self.spread *= 0.6 if np.isfinite(self.least) else 1.5
            return
        steps, size = self._steps[best], len(self.centre)
        self.centre = self.centre + self.spread * (WEIGHTS @ steps)
        self.covariance += LEARNING * ((steps.T * WEIGHTS) @ steps - self.covariance)
        effective = 1 / (WEIGHTS @ WEIGHTS)
        pace = (effective + 2) / (size + effective + 5)
        self.path *= 1 - pace
        self.path += np.sqrt(pace * (2 - pace) * effective) * (WEIGHTS @ self._offsets[best])
        self.spread *= np.exp(pace / 1.5 * (np.linalg.norm(self.path) / np.sqrt(size) - 1))

    def may_reach(self, value: float) -> bool:
        """Whether it is still gaining, and fast enough to get below `value`."""
        if len(self.lowest) == 1:
            return self.least <= above(value, CLOSE) or self.lost > RAGGED
        if len(self.lowest) <= PATIENCE:
            return True
        gain = min(self.lowest[:-PATIENCE]) - min(self.lowest[-PATIENCE:])
        scatter = self.typical - self.least
        if not (gain > WORTHWHILE or scatter > 10 * WORTHWHILE):
            return False
        return bool(self.least - HOPE * max(gain, 0.0) - scatter <= value)


def slide(
    space: PolylineSpace, shapes: Floats, count: int, log: Trials, rival: float
) -> tuple[Floats, float]:
    """The best shape that clouds lead to from any of `shapes`, and its value with `count` slices.

    `rival` is the best value among other shapes.
    """
    clouds = [_Cloud(*each) for each in zip(shapes, chords(space.points(shapes)), strict=True)]
    going = clouds
    for offsets in _offsets(shapes[0].size):
        trials = np.array([cloud.trials(offsets) for cloud in going])
        mended, values, _ = solve_shapes(space, np.concatenate(trials), count, log)
        results = mended.reshape(trials.shape), values.reshape(len(going), -1)
        for cloud, *own in zip(going, trials, *results, strict=True):
            cloud.learn(*own)
        rival = min(rival, *(cloud.least for cloud in going))
        with np.errstate(invalid="ignore"):  # until a trial has a solution, all are infinite
            going = [cloud for cloud in going if cloud.may_reach(rival)]
        if not going:
            break
    best = min(clouds, key=lambda cloud: cloud.least)
    return best.shape, best.least
