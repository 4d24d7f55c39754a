"""The values of many circles in one variant of a study, forecast from their values in its scouts.

The value of a fixed circle changes smoothly with strengths and accelerations. So the values of all
circles in a variant are close to one weighted sum of their values in the scouts:

    v(circle) = Σ w(scout) v(circle, scout)

The weights w are fitted by least squares to a few circles that the variant solves, the probes. They
need no knowledge of which keys vary. A gap is the excess of a value over the least, as a share.
"""

from typing import NamedTuple

import numpy as np

from slopecli.arrays import Floats, Ints

LEAST_SCALE = 0.1  # gaps are shares of no less than this, as ky may be 0
MOST_TERMS = 16  # independent blends of the scouts
FITTED_GAP = 0.05  # the error of a probe with this gap counts half as much as that of the lowest
RIDGE = 1e-9  # of the fit's largest term: keeps scouts that are nearly alike from upsetting it


def scale_of(least: float) -> float:
    """What gaps are shares of."""
    return max(abs(least), LEAST_SCALE)


def gaps_of(values: Floats, least: Floats | float) -> Floats:
    """How far each value is above the least, as a share."""
    return (values - least) / np.maximum(np.abs(least), LEAST_SCALE)


def _relative(values: Floats) -> Floats:
    return values / np.maximum(np.abs(values).mean(axis=1, keepdims=True), LEAST_SCALE)


def telling(values: Floats) -> Ints:
    """The circles whose values, as (circles x scouts), best tell the scouts apart.

    They are the pivots of Gram-Schmidt's process. As probes, they show the strength of every soil,
    even of one that no critical circle reaches.
    """
    rest, chosen = _relative(values), []
    for _ in range(min(*values.shape, MOST_TERMS)):
        lengths = np.vecdot(rest, rest)
        chosen.append(row := int(lengths.argmax()))
        if lengths[row] > 0:
            rest -= np.outer(rest @ rest[row], rest[row] / lengths[row])
    return np.array(chosen, dtype=np.intp)


class Forecast(NamedTuple):
    """The value of each circle, and by how much it may be too high."""

    values: Floats
    doubts: Floats
    error: float  # the root mean square of the fit's errors, as a share of the least value


class Forecaster:
    """Forecasts all circles from the values of some of them."""

    def __init__(self, values: Floats, probes: Ints, beside: Ints) -> None:
        """`values` are (circles x scouts). `beside` is each circle's nearest, within `probes`."""
        # With many scouts there must still be fewer weights than probes, or no error would show.
        terms = min(MOST_TERMS, -(-len(probes) // 2))
        blends = np.linalg.svd(_relative(values), full_matrices=False)[2][:terms]
        self._terms: Floats = values @ blends.T
        self._probes, self._beside = probes, beside

    def __call__(self, found: Floats) -> Forecast:
        """From the value of each probe, which is infinite if it has none. Some must have one."""
        solved, least = np.isfinite(found), float(found.min())
        scales = scale_of(least) + (found[solved] - least) / FITTED_GAP
        terms, wanted = self._terms[self._probes[solved]] / scales[:, None], found[solved] / scales
        normal = terms.T @ terms
        normal.flat[:: len(normal) + 1] += RIDGE * max(normal.max(), 1.0)
        weights = np.linalg.solve(normal, wanted @ terms)
        misfits = terms @ weights - wanted
        error = float(misfits @ misfits / len(misfits)) ** 0.5
        values = self._terms @ weights
        # Circles that are alike share an error, as when the worse sign of kv changes for them all.
        shared = np.where(solved, found - values[self._probes], 0.0)[self._beside]
        return Forecast(values + shared, np.abs(shared) + error * scale_of(least), error)
