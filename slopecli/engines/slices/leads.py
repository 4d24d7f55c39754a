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

import numpy as np

from slopecli.arrays import Floats, Ints
from slopecli.engines.slices.surfaces import Polylines, Surfaces
from slopecli.engines.slices.trials import Trials
from slopecli.model.site import Site

CIRCLES_KEPT, POLYLINES_KEPT = 40, 24  # the latest, on each ground
Shape = tuple[float, ...]


class Leads:
    """The latest critical surfaces on each ground, under any load case. All are only starts."""

    def __init__(self) -> None:
        self.widely = False  # whether noncircular searches also try starts of their own
        self._circles: dict[Shape, list[tuple[float, ...]]] = {}  # a point, and its snap
        self._polylines: dict[Shape, list[Polylines]] = {}

    def keep(self, site: Site, surface: Surfaces, log: Trials | None) -> None:
        """Keep a critical surface, and the best circle in the `log` of its search."""
        if isinstance(surface, Polylines):
            lines = self._polylines.setdefault(_shape(site), [])
            lines[:] = [*(each for each in lines if each is not surface), surface][-POLYLINES_KEPT:]
        tried = [each for each in log.circles[1:] if len(each.values)] if log else []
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
