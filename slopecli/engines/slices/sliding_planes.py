"""The planes on which a reinforced mass can slide, and the two-part wedges that start on them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices.limits import BESIDE, Ends, Limits
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.surfaces import EDGE, Batch, Polylines, floor_of
from slopecli.model.profile import Profile
from slopecli.model.site import Site

Point = tuple[float, float]
LEAST_COVER = 1e-3  # m of soil on a plane, below which there is nothing to slide


@dataclass(frozen=True, eq=False)
class Planes(Batch):
    """Each plane starts at (x, y) on the face. Every other distance is an x."""

    layer: Ints  # -1 for the base and for the foot of a tier
    x: Floats
    y: Floats
    slope: Floats
    share: Floats  # of the soil's strength, from `head` to `tail`
    head: Floats
    tail: Floats
    nearest: Floats  # the range in which the plane may give way to the back of the wedge
    furthest: Floats

    def level(self, x: Floats) -> Floats:
        """The elevation of each plane at its own `x`."""
        return self.y + self.slope * (x - self.x)


@lru_cache(maxsize=2)  # load cases that differ only in shaking share a site
def sliding_planes(
    site: Site, min_base: float, buried: tuple[tuple[Point, Point], ...] = ()
) -> Planes:
    """A plane along each grid, a level one at each nail's head, and one at each tier's foot.

    `buried` has the foot of each tier of a wall, and the point above it where the face meets the
    ground. The ground in front of these is given no credit. A wedge slides on at least `min_base`
    of its layer's length, and may reach as far as the furthest tail on or above its plane.
    """
    ground, segments, floor = site.ground, site.envelope.segments, floor_of(site)
    toes = Ends(site, Limits()).toes
    bases = [base for base, _ in buried]
    feet = [*(bases or [ground.toe]), *zip(*ground.point(toes), strict=True)]
    rows: list[tuple[float, ...]] = []

    def add(layer: int, x: float, y: float, slope: float, share: float, end: float) -> None:
        above = segments[:, 1] >= y - EDGE
        embedded = any(
            x0 - EDGE <= x <= x1 + EDGE and y0 - EDGE <= y < y1 - EDGE
            for (x0, y0), (x1, y1) in buried
        )
        start = x if embedded else _daylight(site, x, y, slope)
        if start is None or not above.any():
            return
        level = y + slope * (start - x)
        reach = max(end, segments[above, 2].max()) + BESIDE
        reach = min(reach, _leaves(ground, start, level, slope) - LEAST_COVER)
        if layer < 0:  # the lowest layer above it stands for its length
            end = segments[above][segments[above, 1].argmin(), 2]
        nearest = start + max(min_base * (min(end, reach) - start), LEAST_COVER)
        covered = ground.at(nearest) > level + slope * (nearest - start) + LEAST_COVER
        if covered and nearest <= reach and level >= floor.at(start) - EDGE:
            rows.append((layer, start, level, slope, share, x, end, nearest, reach))

    for number, (layer, (x0, y0, x1, y1)) in enumerate(zip(site.layers, segments, strict=True)):
        if layer.head[0] < layer.tail[0] or y0 >= ground.toe[1]:
            slope = (y1 - y0) / (x1 - x0) if layer.product.laid_in_fill else 0.0
            add(number, x0, y0, slope, layer.product.interface_share, x1)
    for x, y in feet:
        on_face = ground.toe[0] - EDGE <= x <= ground.crest[0] or (x, y) in bases
        if on_face and not any(abs(row[2] - y) < EDGE and not row[3] for row in rows):
            add(-1, x, y, 0.0, 1.0, x)
    layers, *columns = (
        np.array(rows).reshape(-1, 9)[np.argsort([row[2] for row in rows]).astype(int)].T
    )
    return Planes(layers.astype(np.intp), *columns)


def _daylight(site: Site, x: float, y: float, slope: float) -> float | None:
    """The x at which the plane through (x, y) comes out on the face. A buried one has the toe's."""
    ground = site.ground
    if y < ground.toe[1] - EDGE:
        return min(x, ground.toe[0])
    if slope:
        return x if ground.nearest(x, y)[1] < 0.05 * ground.size else None
    return ground.face_at(max(y, ground.toe[1]))


def _leaves(ground: Profile, x: float, y: float, slope: float) -> float:
    """Where a plane that runs into the ground from (x, y) comes out again, or the section ends."""
    found = first_crossing(ground, np.array([x + LEAST_COVER]), np.array([y]), np.array([slope]))
    return float(np.nan_to_num(found[0], nan=ground.x[-1]))


def first_crossing(ground: Profile, x: Floats, y: Floats, slope: Floats) -> Floats:
    """The x at which each ray from inside the ground first leaves it, or NaN."""
    along = ground.x[:, None] - x  # (points, rays): NumPy is quicker along the longer axis
    cover = ground.y[:, None] - (y + slope * along)
    out = (cover[1:] < 0) & (along[1:] > 0)
    i = out.argmax(axis=0)
    place = i * len(x) + np.arange(len(x))
    before, after = cover.take(place), cover.take(place + len(x))
    share = np.minimum(np.maximum(before / np.maximum(before - after, 1e-12), 0.0), 1.0)
    return np.where(out.take(place), ground.x[i] + share * (ground.x[i + 1] - ground.x[i]), np.nan)


def wedges(site: Site, planes: Planes, corner: Floats, angle: Floats) -> tuple[Polylines, Flags]:
    """Surfaces that follow `planes` to x = `corner`, then rise at `angle`; and which exist."""
    level, rise = planes.level(corner), np.tan(angle)
    top = first_crossing(site.ground, corner, level, rise)
    exists = top > corner + EDGE
    top = np.where(exists, top, corner + 1.0)
    ends = (np.clip(each, planes.x, corner) for each in (planes.head, planes.tail))
    x = np.column_stack([planes.x, *ends, corner, top])
    y = planes.y[:, None] + planes.slope[:, None] * (x - planes.x[:, None])
    y[:, -1] = level + rise * (top - corner)
    surfaces = Polylines(x, y)
    if site.hard_base is not None or planes.slope.any():
        floor = floor_of(site)
        marks = np.hstack([x, np.clip(floor.x, x[:, :1], x[:, -1:])])
        exists &= (surfaces.elevation(marks) >= floor.at(marks) - EDGE).all(axis=1)
    return surfaces, exists


def weaken(slices: Slices, planes: Planes, corner: Floats) -> None:
    """Give the slices that stand on a layer the strength of its interface."""
    end = np.minimum(planes.tail, corner)
    on_layer = (slices.x > planes.head[:, None]) & (slices.x < end[:, None])
    slices.weaken(np.where(on_layer, planes.share[:, None], 1.0))
