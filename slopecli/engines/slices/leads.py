"""The switch to quick searches, and the critical surfaces that they start from.

A layout tries many designs on one ground, and most of them fail. Any one surface that falls short
proves that, however it was found. So within `following`, every search is a quick one that starts
from the critical surfaces of earlier designs. Its value is that of a real surface within the
search's limits, but may be well above the least. It can rule a design out, and must never be
reported or taken as a pass.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass

import numpy as np

from slopecli.arrays import Floats, Ints
from slopecli.engines.slices.objectives import Objective, Safety, Yield
from slopecli.engines.slices.surfaces import Polylines, Surfaces
from slopecli.engines.slices.trials import Trials
from slopecli.model.seismic import SeismicCoefficients
from slopecli.model.site import Site

CIRCLES_KEPT, POLYLINES_KEPT = 40, 24  # the latest, on each ground
Shape = tuple[float, ...]

# A quick search stops once its value is this share away from every target, on either side. The
# share falls with each round of improvement.
FIRST_DOUBT, FADING = 0.12, 0.4
LEAST_SCALE = 0.5  # shares are of the target, but of no less than this, as ky may be small


@dataclass(frozen=True)
class Targets:
    """The values that a search's result will be held against. With none, nothing is clear."""

    values: tuple[float, ...] = ()

    def is_clear(self, value: float, rounds: float) -> bool:
        """Whether more improvement is unlikely to matter, after so many `rounds` of it."""
        doubt = FIRST_DOUBT * FADING**rounds
        gaps = (abs(value - each) / max(each, LEAST_SCALE) for each in self.values)
        return bool(np.isfinite(value)) and min(gaps, default=0.0) > doubt


class Leads:
    """The latest critical surfaces on each ground, under any load case. All are only starts."""

    def __init__(self) -> None:
        self.widely = False  # whether searches run to their end
        self._targets: dict[SeismicCoefficients | None, set[float]] = {}
        self._circles: dict[Shape, list[tuple[float, ...]]] = {}  # a point, and its snap
        self._polylines: dict[Shape, list[Polylines]] = {}

    def aim(self, shaking: SeismicCoefficients | None, target: float) -> None:
        """Note a target of F under some shaking, or with None, a target of ky."""
        self._targets.setdefault(shaking, set()).add(target)

    def targets(self, objective: Objective) -> Targets:
        """Those at which a search for `objective` may stop early."""
        if self.widely or not isinstance(objective, Safety | Yield):
            return Targets()
        shaking = objective.shaking if isinstance(objective, Safety) else None
        return Targets(tuple(sorted(self._targets.get(shaking, ()))))

    def keep(self, site: Site, surface: Surfaces, log: Trials | None) -> None:
        """Keep a critical surface, and the best circle in the `log` of its search."""
        # A surface that a case gives may be a plane, or have a step, and so be no start.
        if isinstance(surface, Polylines) and surface.x.size > 2 and (np.diff(surface.x) > 0).all():
            lines = self._polylines.setdefault(_shape(site), [])
            lines[:] = [*(each for each in lines if each is not surface), surface][-POLYLINES_KEPT:]
        tried = [each for each in log.circles[1:] if np.isfinite(each.values).any()] if log else []
        if tried:
            batch = min(tried, key=lambda each: each.values.min())
            best, circles = batch.values.argmin(), self._circles.setdefault(_shape(site), [])
            lead = (*(batch.points[best] - _origin(site)).tolist(), int(batch.snaps[best]))
            circles[:] = [*(each for each in circles if each != lead), lead][-CIRCLES_KEPT:]

    def circles(self, site: Site) -> tuple[Floats, Ints]:
        """Those of a site's ground, as points of a `CircleSpace`, and how each was snapped."""
        kept = np.array(self._circles.get(_shape(site), [])).reshape(-1, 4)
        return kept[:, :3] + _origin(site), kept[:, 3].astype(np.intp)

    def polylines(self, site: Site) -> list[Polylines]:
        """Those of a site's ground, each a batch of one."""
        return self._polylines.get(_shape(site), [])


def _shape(site: Site) -> Shape:
    """What tells one face, or one stage of a dig, from another."""
    return tuple(round(each, 3) for each in (*site.ground.toe, site.ground.height))


def _origin(site: Site) -> Floats:
    """Stations are kept from the toe, since the ground in front of a wall grows with the wall."""
    ground = site.ground
    toe = ground.span(ground.toe[0], ground.toe[0])[0]
    return np.array([toe, toe, 0.0])


_followed: ContextVar[Leads | None] = ContextVar("leads", default=None)


@contextmanager
def following(leads: Leads | None, widely: bool = False) -> Iterator[None]:
    """In this block all searches are quick ones, or with None, full ones."""
    if leads and widely:
        leads = copy(leads)  # which shares the surfaces
        leads.widely = True
    token = _followed.set(leads)
    try:
        yield
    finally:
        _followed.reset(token)


def followed() -> Leads | None:
    """The leads that searches start from, if they are to be quick."""
    return _followed.get()
