"""The noncircular surfaces that a search may try, and the ones that it starts from.

A shape is an array of (nodes, 2). The inner rows are x and y. The first and the last row hold,
in their first column, the stations of the exit and the entry along the ground.

An admissible surface stays under the ground and above the floor, turns only upwards on its way
from exit to entry, and has no corner or slope too sharp for soil to slide past.
"""

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices import bedding
from slopecli.engines.slices.circle_space import SHORTEST
from slopecli.engines.slices.limits import BESIDE, Ends, Limits, ends_up_a_step, thinned
from slopecli.engines.slices.surfaces import EDGE, Circles, Polylines, floor_of
from slopecli.model.site import Site
from slopecli.model.strata import FAR_BELOW

STEEPEST_RISE, STEEPEST_DIP, SHARPEST_TURN = np.radians([85.0, 50.0, 75.0])
PASSIVE, ACTIVE = np.tan(np.radians([30.0, 55.0]))  # starting slopes of a block's end wedges
UNDER_TOE = 0.45  # the depth of a bearing wedge over its length in front of the toe
BEFORE_TOE = np.array([0.05, 0.15])  # of the section's height: where such wedges come out
# Under ground this level, a slip shorter than this share of the section's height only punches in
# at the edge of a load. That is left to the circles.
LEVEL, SHORTEST_LEVEL = 0.05, 0.15
BEARING_LENGTHS = SHORTEST_LEVEL * np.array([1.05, 2.0])  # of the slips that start under a load
MOST_PLANES = 12
BRUSHED = 0.005  # of the section's height: a tail this near to a surface counts as passed


class PolylineSpace:
    """Turns trial shapes into the polylines that one section and its search limits allow."""

    def __init__(self, site: Site, limits: Limits) -> None:
        self.site, self.limits, self.ends = site, limits, Ends(site, limits)
        self._floor = floor_of(site)
        lines = np.vstack([site.strata.interfaces, self._floor.segments])
        self.planes = lines[np.argsort(lines[:, 0] - lines[:, 2], kind="stable")]
        self.corners = _corners(self.planes[: 4 * MOST_PLANES])
        self._weak = bedding.weak_directions(site)

    def points(self, shapes: Floats) -> Floats:
        """Shapes with x and y in every row."""
        points = shapes.copy()
        for end in (0, -1):
            points[:, end] = np.column_stack(self.site.ground.point(shapes[:, end, 0]))
        return points

    def surfaces(self, shapes: Floats) -> tuple[Polylines, Floats, Flags]:
        """The admissible surfaces, all the shapes as mended, and which of them are admissible."""
        ground, ends, shapes = self.site.ground, self.ends, shapes.copy()
        shapes[:, 0, 0] = shapes[:, 0, 0].clip(*ends.exit)
        shapes[:, -1, 0] = shapes[:, -1, 0].clip(*ends.entry)
        if ends.buried:
            pinned = 1 + np.abs(shapes[:, 1:-1] - ends.buried).sum(axis=2).argmin(axis=1)
            shapes[np.arange(len(shapes)), pinned] = ends.buried
        points = self.points(shapes)
        x, y = points[..., 0], points[..., 1]
        run = np.diff(x)
        good = (run > EDGE * 100).all(axis=1) & (y[:, -1] >= y[:, 0] - EDGE)
        width, rise = x[:, -1] - x[:, 0], y[:, -1] - y[:, 0]
        shortest = np.where(rise > LEVEL * width, SHORTEST, SHORTEST_LEVEL)
        good &= np.hypot(width, rise) > shortest * ground.size
        good &= ~ends_up_a_step(ground, x[:, -1], y[:, -1])
        x, y = x[good], y[good]
        y[:, 1:-1] = np.maximum(y[:, 1:-1], self._floor.at(x[:, 1:-1]))
        y = _lower_hull(x, y)
        shapes[good, 1:-1, 1] = y[:, 1:-1]

        lines = Polylines(x, y)
        angle = np.arctan(np.diff(y) / np.diff(x))
        fits = (angle[:, -1] <= STEEPEST_RISE) & (angle[:, 0] >= -STEEPEST_DIP)
        fits &= (np.diff(angle) <= SHARPEST_TURN).all(axis=1) & (angle[:, -1] > 0)
        fits &= (y[:, 1:-1] < ground.at(x[:, 1:-1])).all(axis=1)
        fits &= (y >= np.minimum(self._floor.at(x), self._floor.before(x)) - EDGE).all(axis=1)
        for profile, side in ((ground, 1), (self._floor, -1)):
            if len(profile.x) > 2 and len(lines):
                between = (profile.x > lines.left + EDGE) & (profile.x < lines.right - EDGE)
                beyond = side * (lines.elevation(profile.x) - profile.y) > EDGE
                fits &= ~(between & beyond).any(axis=1)
        if ends.buried and len(lines):
            fits &= (
                np.abs(lines.elevation(np.array([ends.buried[0]]))[:, 0] - ends.buried[1]) < EDGE
            )
        good[good] = fits
        return lines[fits], shapes, good

    def from_circles(self, circles: Circles, nodes: int) -> Floats:
        """Shapes of `nodes` points that follow these arcs, for a search to start from."""
        x = circles.edges(nodes - 1)
        shapes = np.stack([x, circles.elevation(x)], axis=-1)
        for end, span in ((0, self.ends.exit), (-1, self.ends.entry)):
            shapes[:, end, 0] = self.site.ground.project(*shapes[:, end].T)[0].clip(*span)
        return shapes

    def seeds(self) -> Floats:
        """Shapes of four nodes: blocks that slide on boundaries, bedding or layers, or behind."""
        site, ends, ground = self.site, self.ends, self.site.ground
        in_front = ends.toe - ground.size * np.array([0.1, 0.3, 0.8, 1.6])
        behind = ends.crest + ground.size * np.array([-0.5, 0.05, 0.2, 0.45, 0.8, 1.3, 2.2, 5, 15])
        exits = [ends.toes, in_front, thinned(ends.outcrops, 6), thinned(ends.heads, 4) + BESIDE]
        entries = [behind, thinned(ends.crests, 6) + 0.03 * ground.size, thinned(ends.loads, 4)]
        exits.append(thinned(ends.above_piles, 6))
        entries.append(thinned(ends.below_piles, 6))
        a, b = np.meshgrid(
            np.unique(np.concatenate(exits).clip(*ends.exit)),
            np.unique(np.concatenate(entries).clip(*ends.entry)),
        )
        a, b = a[b > a], b[b > a]
        (x0, y0), (x1, y1) = ground.point(a), ground.point(b)
        knees = []
        for left, low, right, high in self.planes[:MOST_PLANES]:
            slope = (high - low) / (right - left)
            near, far = low + slope * (x0 - left), low + slope * (x1 - left)
            toe = x0 + np.maximum((y0 - near) / max(PASSIVE + slope, 0.3), 0.1 * (x1 - x0))
            heel = x1 - np.maximum((y1 - far) / max(ACTIVE - slope, 0.3), 0.1 * (x1 - x0))
            knees.append([toe, low + slope * (toe - left), heel, low + slope * (heel - left)])
        for share in (0.3, 0.6):  # level sliding from the exit, as between two layers
            heel = x0 + share * (x1 - x0)
            knees.append([(x0 + heel) / 2, y0, heel, y0 + 0.01 * (heel - x0)])
        if site.layers:
            tails = site.envelope.segments[:, 2:]
            tails = tails[np.argsort(tails[:, 1], kind="stable")]
            # The tail that a plane from the exit, and then one from that tail, must pass behind.
            flattest = np.arctan2(tails[:, 1] - y0[:, None], tails[:, 0] - x0[:, None])
            first = tails[np.where(flattest > 0, flattest, np.inf).argmin(axis=1)]
            for upper in thinned(tails, 5):
                for side in (BESIDE, -BESIDE):
                    knees.append([first[:, 0] + side, first[:, 1], upper[0] + BESIDE, upper[1]])
                    heel = [upper[0] + side, upper[1]]
                    knees.append([(x0 + heel[0]) / 2, (y0 + heel[1]) / 2 - BESIDE, *heel])
            # Down to a point under the toe, and up behind a tail, as in a bearing failure.
            for tail in np.vstack([tails[:2], thinned(tails[2:], 3)[:2]]):
                low = np.minimum(y0, tail[1]) - UNDER_TOE * (ground.toe[0] - x0)
                knees.append([ground.toe[0], low, tail[0] + BESIDE, tail[1]])
        for row in site.piles[:MOST_PLANES]:  # just under a pile's tip, and just through it
            for tip in (row.tip - BESIDE, row.tip + BESIDE):
                knees.append([(x0 + row.x) / 2, np.minimum(tip, (y0 + tip) / 2), row.x, tip])
                knees.append([row.x, tip, (row.x + x1) / 2, tip + 0.2 * (y1 - tip)])
        rows = [np.column_stack(np.broadcast_arrays(a, 0.0, *each, b, 0.0)) for each in knees]
        if site.layers:
            rows.append(self._under_toes(np.unique(b)))
        rows.append(self._under_loads())
        if self._weak:
            rows += bedding.starts(ground, ends, self._weak, a, b)
        return np.vstack(rows).reshape(-1, 4, 2)

    def _under_toes(self, entries: Floats) -> Floats:
        """Shapes, a row each, that dip under the foot of each face and rise to `entries`."""
        ground = self.site.ground
        grid = np.meshgrid(thinned(self.ends.toes, 4), ground.size * BEFORE_TOE, entries)
        toe, gap, b = (each[grid[2] > grid[0]] for each in grid)
        a = (toe - gap).clip(*self.ends.exit)
        (x0, y0), (x, _), (x1, y1) = ground.point(a), ground.point(toe), ground.point(b)
        x = x + (x - x0) / 3
        y = y0 - UNDER_TOE * (x - x0)
        heel = [x + 0.55 * (x1 - x), y + 0.42 * (y1 - y)]
        return np.column_stack(np.broadcast_arrays(a, 0.0, x, y, *heel, b, 0.0))

    def _under_loads(self) -> Floats:
        """Shapes, a row each, of a bearing failure from under the edge of each load."""
        ground = self.site.ground
        grid = np.meshgrid(thinned(self.ends.loads, 6), ground.size * BEARING_LENGTHS)
        edge, length = (each.ravel() for each in grid)
        a, b = edge - 0.72 * length, edge + 0.28 * length
        (x0, y0), (x, _) = ground.point(a), ground.point(edge)
        knee, heel = (x0 + 0.6 * (x - x0), y0 - 0.2 * length), (x, y0 - 0.25 * length)
        return np.column_stack(np.broadcast_arrays(a, 0.0, *knee, *heel, b, 0.0))

    def along_soils(self, nodes: int) -> Floats:
        """Shapes of `nodes` points that follow the base of each soil, as an old slide does."""
        strata, ground = self.site.strata, self.site.ground
        bases, shapes = strata.tops.intercept[1:], [np.zeros((0, nodes, 2))]
        for soil in range(min(len(strata.soils), MOST_PLANES) if len(bases) else 0):
            holds = (strata.soil[:-1] == soil) & (strata.soil[1:] != soil) & (bases > FAR_BELOW)
            if not (strip := np.flatnonzero(holds.any(axis=0))).size:
                continue
            band = len(bases) - holds[::-1, strip].argmax(axis=0)
            slope = strata.tops.slope[band, strip]
            turns = np.append(True, np.abs(np.diff(slope)) > EDGE)
            x = np.append(strata.edges[strip[turns]], strata.edges[strip[-1] + 1])
            piece = np.append(np.flatnonzero(turns), len(strip) - 1)
            y = strata.tops.intercept[band, strip][piece] + slope[piece] * x + BESIDE
            corners = np.arange(len(x), dtype=float)
            spare = np.linspace(0, len(x) - 1, max(nodes - len(x), 0) + 2)[1:-1] + 0.01
            at = np.sort(np.append(thinned(corners, nodes), spare))
            shape = np.column_stack([np.interp(at, corners, each) for each in (x, y)])
            shape[[0, -1], 0] = np.interp(x[[0, -1]], ground.x, ground.stations)
            shapes.append(shape[None])
        return np.concatenate(shapes)

    def clipping(self, shapes: Floats) -> Floats:
        """Each shape, stretched along x from its exit until it cuts just one layer, at its tail."""
        points, ground = self.points(shapes), self.site.ground
        x, y = points[..., 0] - points[:, :1, 0], points[..., 1]
        tail_x, tail_y = self.site.envelope.segments[:, 2:].T[..., None]
        run, rise = np.diff(x)[:, None], np.diff(y)[:, None]
        reach = x[:, None, :-1] + (tail_y - y[:, None, :-1]) * run / np.maximum(rise, EDGE)
        reach = reach.min(axis=2, where=rise > EDGE, initial=np.inf)
        passed = (y.min(axis=1, keepdims=True) < tail_y.T) & (y[:, -1:] > tail_y.T)
        scales = (tail_x.T - BESIDE - points[:, :1, 0]) / np.maximum(reach, EDGE)
        scale = scales.max(axis=1, where=passed, initial=0.0)
        shift = np.where(scale > 0, scale - 1, 0.0)[:, None] * x
        moved = shapes.copy()
        moved[:, 1:-1, 0] += shift[:, 1:-1]
        moved[:, -1, 0] = np.interp(points[:, -1, 0] + shift[:, -1], ground.x, ground.stations)
        return moved

    def tails_passed(self, points: Floats) -> Ints:
        """How many layers have their buried end in the mass above each of `points`."""
        if not self.site.layers or not len(points):
            return np.zeros(len(points), dtype=np.intp)
        x, y = self.site.envelope.segments[:, 2:].T
        lines = Polylines(points[..., 0], points[..., 1])
        inside = (lines.elevation(x) < y + BRUSHED * self.site.ground.size) & (x < lines.right)
        return np.asarray(inside.sum(axis=1))

    def to_planes(self, points: Floats) -> Floats:
        """The vertical step from each of `points` (..., 2) to the nearest boundary; 0 if none."""
        left, low, right, high = self.planes[: 4 * MOST_PLANES].T
        x, y = points[..., :1], points[..., 1:]
        step = low + (high - low) / (right - left) * (x - left) - y
        step = np.where((x >= left) & (x <= right), step, np.inf)
        nearest = np.take_along_axis(step, np.abs(step).argmin(axis=-1)[..., None], -1)[..., 0]
        return np.where(np.isfinite(nearest), nearest, 0.0)


def _corners(planes: Floats) -> Floats:
    """The points at which a boundary turns upwards, as a surface that follows it must."""
    slope = (planes[:, 3] - planes[:, 1]) / (planes[:, 2] - planes[:, 0])
    meets = np.abs(planes[:, None, 2:] - planes[:, :2]).max(axis=2) < BESIDE
    return planes[(meets & (slope > slope[:, None] + BESIDE)).any(axis=1), 2:]


def _lower_hull(x: Floats, y: Floats) -> Floats:
    """Each row lowered just enough that it only turns upwards."""
    slope = np.diff(y) / np.diff(x)
    rows = np.flatnonzero((np.diff(slope) < 0).any(axis=1))
    if not len(rows):
        return y
    # The hull's slope on piece i is the greatest, over starts j <= i, of the least slope from j
    # to any end k > i.
    run = x[rows, None, 1:] - x[rows, :-1, None]
    chord = (y[rows, None, 1:] - y[rows, :-1, None]) / np.where(run > 0, run, 1.0)
    least = np.minimum.accumulate(chord[..., ::-1], axis=2)[..., ::-1]
    slope = np.where(run > 0, least, -np.inf).max(axis=1)
    y = y.copy()
    y[rows, 1:-1] = y[rows, :1] + np.cumsum(slope * np.diff(x[rows]), axis=1)[:, :-1]
    return y
