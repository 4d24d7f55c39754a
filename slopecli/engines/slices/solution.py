"""What a method finds for a batch of surfaces."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from slopecli.arrays import Flags, Floats, Ints, row_minima
from slopecli.engines.slices.slicing import Slices

LEAST_M_ALPHA = 0.2  # Whitman and Bailey's limit on cos α + sin α tan φ / F
LEAST_FACTOR = 1e-4  # a factor of safety this low is zero
LEAST_DIVISOR = 1e-3  # keeps 1 + tan α tan φ / F positive on a base too steep to be trusted


class Status(IntEnum):
    """What became of one surface. Those after STEEP have no factor of safety."""

    SOLVED = 0
    STEEP = 1  # it has a factor, but a search does not trust it
    UNDRIVEN = 2
    UNCONVERGED = 3
    BLOCKED = 4

    @property
    def cause(self) -> str:
        """The reason in words, for a row's note."""
        return (
            "solved",
            f"m-alpha is below {LEAST_M_ALPHA} on a slice",
            "nothing drives the mass out of the slope",
            "the iteration does not converge",
            "the surface passes through impenetrable soil",
        )[self]


@dataclass(frozen=True, eq=False)
class Solution:
    """The factor of safety of each surface of a batch, and its Status."""

    factor: Floats  # NaN where there is none
    status: Ints
    interslice: Floats | None = None  # λ in X = λ f E
    estimate: Floats | None = None  # a simpler method's factor, where this one has a start
    unbalanced: Flags | None = None  # F is sound, but no λ balances both forces and moments
    false_pair: Flags | None = None  # the only F and λ found are the false, low ones


def row_sums(a: Floats, b: Floats | None = None) -> Floats:
    """The sum along each row of a, or of a times b."""
    return np.einsum("ij->i", a) if b is None else np.vecdot(a, b)


def m_alpha(slices: Slices, factor: Floats) -> Floats:
    """cos α + sin α tan φ / F."""
    value = slices.tan * slices.tan_friction
    value *= 1 / factor[:, None]
    value += 1
    value /= slices.secant
    return value


def with_status(slices: Slices, factor: Floats, driving: Floats) -> Solution:
    """The solution with each surface's status. `factor` is NaN where it did not converge."""
    steep = row_minima(m_alpha(slices, factor)) < LEAST_M_ALPHA
    status = steep.astype(np.intp)  # STEEP or SOLVED
    status[np.isnan(factor)] = Status.UNCONVERGED.value
    status[~(driving > 0)] = Status.UNDRIVEN.value
    return Solution(factor, status)
