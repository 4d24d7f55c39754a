"""Surfaces whose F is Janbu's, with no shear between slices, as starts for a rigorous search.

Where layers or a seam hold a mass, most surfaces near its lowest have no solution at all, so a
search cannot feel its way there. The lowest that do have one lie where λ is 0, or are wedges so
nearly plane that the forces alone fix F. Janbu's F leads to them from anywhere, given a charge for
the moment that it leaves, or for the bend.
"""

from dataclasses import dataclass, replace

import numpy as np

from slopecli.arrays import Floats
from slopecli.engines.slices.loading import Loading
from slopecli.engines.slices.objectives import Outcome, Safety
from slopecli.engines.slices.rigorous import NEARLY_PLANE, growth_with_shear, moment_without_shear
from slopecli.engines.slices.settling import acting_at
from slopecli.engines.slices.slicing import Slices
from slopecli.model.seismic import SeismicCoefficients

CHARGE = 12.0  # the share of F for a moment of the mass's weight times its chord
INSIDE = 3e-4  # the moment aimed at, which leaves a surface just on the side that has a solution
BEND_CHARGE = 8.0  # times the share by which shear between slices raises F, beyond FREE_BEND
FREE_BEND = 0.95 * NEARLY_PLANE


@dataclass(frozen=True)
class WithoutShear:
    """Janbu's F, raised in proportion to the moment that is out of balance."""

    shaking: SeismicCoefficients
    method = "janbu"

    @property
    def short_term(self) -> bool:
        """True in an earthquake."""
        return self.shaking.seismic

    @property
    def jumps(self) -> bool:
        """True if a surface that cuts a layer takes a greater acceleration."""
        return self.shaking.jumps

    def __call__(self, slices: Slices) -> Outcome:
        """Solve every surface of a batch."""
        found = Safety(self.method, self.shaking)(slices)
        loading = Loading(slices, found.kh, found.kv, self.short_term)
        acting = acting_at(loading, np.nan_to_num(found.value, nan=1.0), self.method)
        return replace(found, value=found.value * (1 + self._charge(acting, found.value)))

    def _charge(self, loading: Loading, factor: Floats) -> Floats:
        moment = np.nan_to_num(moment_without_shear(loading, factor), nan=1.0)
        return CHARGE * np.abs(moment - INSIDE)


class NearlyPlane(WithoutShear):
    """Janbu's F, raised where a surface is too bent for the forces alone to fix its F."""

    def _charge(self, loading: Loading, factor: Floats) -> Floats:
        growth = np.fmin(np.abs(growth_with_shear(loading, factor)), 1.0)
        return BEND_CHARGE * np.maximum(growth - FREE_BEND, 0.0)
