"""Choosing starts for a noncircular search that are low, and unlike each other."""

import numpy as np

from slopecli.arrays import Flags, Floats
from slopecli.engines.slices.limits import BESIDE, thinned
from slopecli.engines.slices.polyline_descent import DECIMALS, Stage, apart
from slopecli.engines.slices.polyline_space import PolylineSpace
from slopecli.engines.slices.surfaces import Circles, joined
from slopecli.engines.slices.trials import Trials

FAR, NEAR = 0.1, 0.03  # of the chord: how unlike two families are, and two variants of one
RIVAL_CIRCLES = 8
MOST_LIFTS = 40


def rival_circles(space: PolylineSpace, log: Trials) -> Circles | None:
    """The best circles in `log` that are within the limits and unlike each other."""
    tried = [(some, values) for some, values in log.tried if isinstance(some, Circles)]
    if not tried:
        return None
    values = np.concatenate([each for _, each in tried]).round(DECIMALS)
    circles = joined([some for some, _ in tried])
    for end, span in ((circles.left, space.ends.exit), (circles.right, space.ends.entry)):
        first, last = space.site.ground.point(np.array(span))[0]
        values[(end[:, 0] < first - BESIDE) | (end[:, 0] > last + BESIDE)] = np.inf
    circles = circles[np.argsort(values, kind="stable")[: np.isfinite(values).sum()]]
    x = circles.left + (circles.right - circles.left) * np.array([0.0, 0.5, 1.0])
    y = circles.elevation(x)
    marks, size = np.hstack([x, y]), np.hypot(x[:, 2] - x[:, 0], y[:, 2] - y[:, 0])
    left = np.arange(len(circles))
    chosen: list[int] = []
    while len(left) and len(chosen) < RIVAL_CIRCLES:
        chosen.append(best := left[0])
        gap = np.abs(marks[left] - marks[best]).max(axis=1)
        left = left[gap > 2.01 * FAR * np.maximum(size[left], size[best])]
    return circles[np.array(chosen)] if chosen else None


def between_layers(space: PolylineSpace) -> Floats:
    """Shapes of four nodes for slips in the face, from just above one layer to just below another.

    Each runs in under that other layer, and then rises steeply, as it does to a tension crack.
    """
    site, ends, ground = space.site, space.ends, space.site.ground
    lifts = np.unique(np.concatenate([ends.heads, ends.toes, ends.crests]))
    first = np.searchsorted(lifts, thinned(lifts, MOST_LIFTS))
    pairs = np.vstack([np.column_stack([first, first + skip]) for skip in (1, 2, 3)])
    exits, tops = lifts[pairs[pairs[:, 1] < len(lifts)]].T
    exits = (exits + BESIDE).clip(*ends.exit)
    (x0, y0), (x1, y1) = ground.point(exits), ground.point(tops)
    y1, size = y1 - BESIDE, np.hypot(x1 - x0, y1 - y0)
    insets = [share * size for share in (0.03, 0.25, 0.7)]
    if site.crack:  # where the ground is the crack's depth above that layer
        heights = np.maximum.accumulate(ground.y)
        insets.append(np.interp(y1 + site.crack.depth, heights, ground.x) - x1)
    shapes = []
    for inset in insets:
        x = x1 + inset
        entries = np.interp(x + 0.15 * (ground.at(x) - y1), ground.x, ground.stations)
        knee = x0 + 0.6 * (x - x0), y0 + 0.4 * (y1 - y0)
        shapes.append(np.column_stack(np.broadcast_arrays(exits, 0.0, *knee, x, y1, entries, 0.0)))
    return np.vstack(shapes).reshape(-1, 4, 2)


def unlike_starts(
    space: PolylineSpace, shapes: Floats, values: Floats, cuts: Flags, stage: Stage, highest: float
) -> list[int]:
    """The best shape of each family, and then the best variants of them, up to `highest`.

    Shapes that cut layers and shapes that cut none are never of one family.
    """
    order = np.argsort(values, kind="stable")
    order = order[np.isfinite(values[order]) & (values[order] <= highest)]
    points, cuts = space.points(shapes[order]), cuts[order]
    passed = space.tails_passed(points)
    far, near = np.ones((2, len(order)), dtype=bool)
    chosen: list[int] = []
    for left, most in ((far, stage.families), (near, stage.variants)):
        for _ in range(most):
            if not left.any():
                break
            other = left & (cuts != cuts[0]) if len(chosen) == 1 else left
            chosen.append(best := int((other if other.any() else left).argmax()))
            gap = apart(points, points[best : best + 1])[:, 0]
            far &= (gap > FAR) | (cuts != cuts[best])
            near &= (gap > NEAR) | (passed != passed[best])
    return [int(each) for each in order[chosen]]


def leaders(
    space: PolylineSpace, shapes: Floats, values: Floats, most: int, highest: float
) -> list[int]:
    """The best `most` of `shapes` that are not near each other, with values up to `highest`."""
    points, chosen = space.points(shapes), list[int]()
    for i in np.argsort(values, kind="stable")[: np.count_nonzero(values <= highest)].tolist():
        if not chosen or apart(points[[i]], points[chosen]).min() > NEAR:
            chosen.append(i)
    return chosen[:most]
