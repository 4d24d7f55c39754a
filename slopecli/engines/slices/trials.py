"""Solving trial surfaces in chunks, and keeping count of what became of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices.objectives import Objective
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.solution import Status
from slopecli.engines.slices.surfaces import Surfaces, finish
from slopecli.model.site import Site
from slopecli.progress import aside

# The most slices solved at once: enough to hide the cost of each call to NumPy. A rigorous method
# needs about 0.7 kB for each, which sets the peak of a run's memory.
CHUNK = 32_000

# Once a block this large has been freed, glibc keeps freed memory instead of returning it to the
# system after every chunk and faulting it in again.
np.empty(2_000_000)


class CircleTrials(NamedTuple):
    """Circles as points of a `CircleSpace`, how each was snapped, and what it gave."""

    points: Floats
    snaps: Ints
    values: Floats
    cuts: Flags


@dataclass(eq=False)
class Trials:
    """Everything that one search has tried."""

    objective: Objective
    counts: Ints = field(default_factory=lambda: np.zeros(len(Status), dtype=np.intp))
    tried: list[tuple[Surfaces, Floats]] = field(default_factory=list)
    circles: list[CircleTrials] = field(default_factory=list)
    hidden: float = np.inf  # the least estimate among surfaces that did not converge
    seen: float = np.inf  # and among those that did
    # The critical circle and the slices of its result, if the search had them at hand.
    at_hand: tuple[Surfaces, Slices] | None = None

    @property
    def solved(self) -> int:
        """How many trial surfaces gave a value that the search could trust."""
        return int(self.counts[Status.SOLVED])

    def extend(self, other: "Trials") -> None:
        """Add what another search tried."""
        self.counts += other.counts
        self.tried += other.tried
        self.circles += other.circles
        self.hidden, self.seen = min(self.hidden, other.hidden), min(self.seen, other.seen)


def sliced(site: Site, surfaces: Surfaces, count: int) -> Iterator[Slices]:
    """The slices of `surfaces`, a chunk at a time."""
    for chunk in chunked(site, surfaces, count):
        yield Slices(site, finish(site, chunk, count), count)


def chunked(site: Site, surfaces: Surfaces, count: int) -> Iterator[Surfaces]:
    """As many surfaces at a time as are quickest to solve."""
    columns = (
        count + len(site.strata.edges) // 2 + len(site.strata.boundaries) + len(site.layers) // 2
    )
    chunks = max(1, -(-len(surfaces) * columns // CHUNK))
    size = max(8, -(-len(surfaces) // chunks))
    for start in range(0, len(surfaces), size):
        yield surfaces[start : start + size]


def evaluate(
    site: Site,
    surfaces: Surfaces,
    count: int,
    logs: Sequence[Trials],
    min_depth: float = 0.0,
    chunks: Iterable[Slices] | None = None,
) -> tuple[Floats, Flags]:
    """Slice each surface once and solve it for every search in `logs`.

    Returns the values as (searches x surfaces), infinite for rejected surfaces, and whether each
    surface cuts a layer or a pile. Surfaces shallower than `min_depth` are left out.
    `chunks` are the surfaces' slices, if they are at hand.
    """
    result, cuts = np.empty((len(logs), len(surfaces))), np.empty(len(surfaces), dtype=bool)
    rows = slice(0, 0)
    for slices in sliced(site, surfaces, count) if chunks is None else chunks:
        aside()
        rows = slice(rows.stop, rows.stop + len(slices))
        counted = slices.depth >= min_depth - 1e-6 if min_depth else np.ones(len(slices), bool)
        if site.hard_base is not None:
            counted &= ~_has_no_lever(slices)
        for log, values in zip(logs, result, strict=True):
            outcome = log.objective(slices)
            log.counts += (counts := np.bincount(outcome.status[counted], minlength=len(Status)))
            if counts[Status.UNCONVERGED]:
                lost = counted & (outcome.status == Status.UNCONVERGED)
                log.hidden = float(np.fmin.reduce(outcome.estimate[lost], initial=log.hidden))
            solved = counted & (outcome.status == Status.SOLVED.value)
            log.seen = float(np.fmin.reduce(outcome.estimate[solved], initial=log.seen))
            values[rows] = np.where(solved, outcome.value, np.inf)
        cuts[rows] = slices.reinforced
    for log, row in zip(logs, result, strict=True):
        log.tried.append((surfaces, row))
    return result, cuts


def _has_no_lever(slices: Slices) -> Flags:
    """Which circles are led along the hard base so near to a buried centre that it means nothing.

    The shear on such a base has almost no moment, so Bishop's F would fall to 0.
    """
    surfaces = slices.surfaces
    if surfaces.centre_x is None or surfaces.centre_y is None or surfaces.radius is None:
        return np.zeros(len(slices), dtype=bool)
    x, y = surfaces.centre_x, surfaces.centre_y
    if not (buried := (y < slices.site.ground.at(x))[:, 0]).any():
        return buried
    nearest = np.hypot(slices.x - x, slices.y - y).min(axis=1)
    return buried & (nearest < surfaces.radius[:, 0] / 2)
