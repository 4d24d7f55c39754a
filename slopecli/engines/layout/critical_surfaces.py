"""The surfaces from one design's search that are worth trying on other designs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from slopecli.arrays import Floats
from slopecli.engines.layout.screen import Constraint, WedgeRules
from slopecli.engines.slices.critical import Critical
from slopecli.engines.slices.objectives import Safety
from slopecli.engines.slices.sliding import Sliding
from slopecli.engines.slices.sliding_planes import LEAST_COVER, wedges
from slopecli.engines.slices.surfaces import Circles, Surfaces, finish
from slopecli.engines.slices.trials import sliced
from slopecli.model.site import Site

CIRCLES, POLYLINES = 60, 20  # kept from a search
UNLIKE = 0.06  # of the section's height: surfaces whose ends and middles are nearer are alike
SCATTER = 0.005  # of the target: a shortfall that one search may find, and the next miss
GUESS_ERROR = 0.03  # by which another method's ratio to those may differ from design to design
WEDGE_SLICES = 24
SHIFTED = 4  # the worst wedges, which are repeated for other lengths of layer
LINEAR = ("bishop", "janbu")  # the methods whose equation the screen has
DEPTH_SLICES = 50  # with which a surface's depth is measured
DEPTH_ALLOWANCE = 0.99  # of min_depth, since the search measured depth with other slices


@dataclass(frozen=True, eq=False)
class CriticalSurfaces:
    """Surfaces, the worst first, on which `goal` must reach `target`."""

    surfaces: Surfaces
    count: int  # of slices
    goal: Safety
    target: float

    def values(self, site: Site, method: str | None = None) -> Floats:
        """The factor of safety of each surface on a site, by `method` or else the goal's own."""
        goal = replace(self.goal, method=method or self.goal.method)
        return np.concatenate([goal(s).trusted for s in sliced(site, self.surfaces, self.count)])

    def failing(self, site: Site) -> "tuple[CriticalSurfaces, float] | None":
        """Those that fall short by more than a search's scatter, and their least F."""
        values = self.values(site)
        if not (short := values < self.target * (1 - SCATTER)).any():
            return None
        return replace(self, surfaces=self.surfaces[short]), float(values.min())

    def constraint(self, site: Site) -> Constraint | None:
        """What the screen can use. `site` is the one that they were found on.

        Any other method is taken to keep its present ratio to Bishop's or Janbu's. That is a
        guess, so it is made only for the surfaces that fail, and rules out only the designs that
        would fail by more than it is likely to err.
        """
        method, surfaces = self.goal.method, self.surfaces
        factor = np.full(len(surfaces), self.target)
        if method not in LINEAR:
            on_arcs = isinstance(surfaces, Circles) and not method.startswith("janbu")
            method = "bishop" if on_arcs else "janbu"
            own, simple = self.values(site), self.values(site, method)
            use = (own < self.target) & (own > 0) & np.isfinite(simple)
            if not use.any():
                return None
            surfaces, factor = (
                surfaces[use],
                (1 - GUESS_ERROR) * self.target * simple[use] / own[use],
            )
        finished = finish(site, surfaces, self.count)
        moments, shaking = method == "bishop", self.goal.shaking
        return Constraint(finished, self.count, moments, factor, shaking, before=site.before)


def form(surfaces: Surfaces) -> int:
    """0 for circles, or the number of a polyline's vertices. Batches of one form can be joined."""
    return 0 if isinstance(surfaces, Circles) else surfaces.x.shape[1]


def joined(batches: Sequence[Surfaces]) -> Surfaces:
    """Several batches of surfaces of the same form, as one batch."""
    columns = ([getattr(each, field.name) for each in batches] for field in fields(batches[0]))
    return type(batches[0])(*(None if c[0] is None else np.concatenate(c) for c in columns))  # type: ignore[arg-type]


def worst_surfaces(critical: Critical) -> Iterator[Surfaces]:
    """The critical surface, and the worst of those unlike it that its search tried."""
    tried = [(critical.surface, np.array([-np.inf]))]
    tried += critical.trials.tried if critical.trials else []
    least = critical.limits.min_depth if critical.limits else 0.0
    for kind in dict.fromkeys((0, form(critical.surface))):
        alike = [(each, values) for each, values in tried if form(each) == kind and len(each)]
        if not alike:
            continue
        values = np.concatenate([each for _, each in alike])
        order = np.argsort(values, kind="stable")[: (values < np.inf).sum()]
        if not len(order):
            continue
        surfaces, site = joined([each for each, _ in alike])[order], critical.slices.site
        x = surfaces.left + (surfaces.right - surfaces.left) * np.array([0.0, 0.5, 1.0])
        y = surfaces.elevation(x)
        cells = np.round(np.hstack([x[:, ::2], y]) / (UNLIKE * site.ground.size))
        by_cell = np.lexsort(cells.T)  # which keeps each cell's own order
        first = np.sort(by_cell[np.append(True, np.diff(cells[by_cell], axis=0).any(axis=1))])
        surfaces = surfaces[first[: POLYLINES if kind else CIRCLES]]
        depth = np.concatenate([each.depth for each in sliced(site, surfaces, DEPTH_SLICES)])
        if (deep := depth >= DEPTH_ALLOWANCE * least).any():
            yield surfaces[deep]


def wedge_constraint(
    sliding: Sliding, goal: Safety, target: float, rules: tuple[float, bool], steps: Floats
) -> Constraint:
    """The worst wedges on each plane, by Janbu's method. `rules` are min_base and through_layers.

    A critical wedge keeps its place among the layers' tails. So the very worst are repeated at
    each of `steps` along their planes, for the designs that are so much longer or shorter.
    """
    plane, family = np.nonzero(np.isfinite(sliding.value))
    worst = np.argsort(sliding.value[plane, family], kind="stable")[:SHIFTED]
    rows = np.concatenate([np.arange(len(plane)), worst.repeat(len(steps))])
    shift = np.concatenate([np.zeros(len(plane)), np.tile(steps, len(worst))])
    plane, family = plane[rows], family[rows]
    planes, corner = sliding.planes[plane], sliding.corner[plane, family] + shift
    planes = replace(planes, tail=planes.tail + shift)
    corner = np.maximum(corner, planes.x + LEAST_COVER)
    surfaces, exists = wedges(sliding.site, planes, corner, sliding.angle[plane, family])
    exists &= (corner > planes.x + LEAST_COVER) & (corner < sliding.site.ground.x[-1])
    exists &= sliding.site.ground.at(corner) > planes.level(corner)
    planes, corner = planes[exists], corner[exists]
    return Constraint(
        finish(sliding.site, surfaces[exists], WEDGE_SLICES),
        WEDGE_SLICES,
        False,
        np.full(len(corner), target),
        goal.shaking,
        WedgeRules(corner, np.minimum(corner, planes.tail), planes.layer >= 0, *rules),
        before=sliding.site.before,
    )
