"""How a noncircular search changes its shapes: small moves, longer hops, and more nodes."""

from functools import cache

import numpy as np

from slopecli.arrays import Floats
from slopecli.engines.slices.limits import BESIDE
from slopecli.engines.slices.polyline_space import PolylineSpace
from slopecli.engines.slices.surfaces import Polylines, finish

LEAST_BEND = 0.15  # rad: a straight piece claims new nodes as if it bent this much
NEAR_TAILS, MOST_PILES = 5, 3
STRETCHES = np.array([0.0, 0.02, 0.04, 0.07, 0.11, 0.16])  # of a shape along x
SWELLS = np.array([0.6, 0.8, 1.25, 1.6])  # of the part of a mass in front of a node


def small_moves(space: PolylineSpace, shapes: Floats, steps: Floats) -> tuple[Floats, int]:
    """Changes to each shape, as (shapes, moves, nodes, 2), and how many of them are small.

    Those come first, and each has its opposite. The rest put nodes on boundaries, their corners,
    tails and piles.
    """
    points = space.points(shapes)
    count, nodes, _ = points.shape
    pieces = np.diff(points, axis=1)
    along = pieces / np.hypot(pieces[..., :1], pieces[..., 1:])
    # The way in which each node moves to stay on the piece before it, and on the piece after it.
    ground = np.broadcast_to([1.0, 0.0], (count, 1, 2))
    before = np.concatenate([ground, along[:, :-1], ground], axis=1)
    after = np.concatenate([ground, along[:, 1:], ground], axis=1)
    across = (before + after)[..., ::-1] * (0.25, -0.25)
    level = np.broadcast_to([1.0, 0.0], points.shape)

    one, hats, onwards = _patterns(nodes)
    moves = [
        one * before[:, None],
        (one * after[:, None])[:, 1:-1],
        (one * across[:, None])[:, 1:-1],
        hats * across[:, None],
        (one * before[:, None])[:, :-1] + (one * after[:, None])[:, 1:],  # a whole piece
        onwards * level[:, None],  # the whole back of the mass
        *(_swings(points) if nodes > 4 and space.site.layers else ()),
    ]
    scaled = np.concatenate(moves, axis=1) * (steps * chords(points))[:, None, None, None]
    to_planes = np.stack([np.zeros((count, nodes)), space.to_planes(points)], axis=-1)
    singles = (one * to_planes[:, None])[:, 1:-1]
    snaps = [singles[:, :-1] + singles[:, 1:]]
    for marks in filter(len, (_tails(space) if space.site.layers else (), space.corners)):
        offsets = marks - points[:, :, None]
        nearest = (offsets**2).sum(axis=3).round(9).argmin(axis=2)[..., None, None]
        snaps.append((one * np.take_along_axis(offsets, nearest, 2)[:, None, :, 0])[:, 1:-1])
    for row in space.site.piles[:MOST_PILES]:
        snaps.append(_beside(points, row.x))
    return np.concatenate([scaled, -scaled, *snaps], axis=1), 2 * scaled.shape[1]


def _beside(points: Floats, x: float) -> Floats:
    """Moves of each shape's nearest node along it, to each side of `x`.

    A pile's force has most effect on one side of a corner, and least on the other.
    """
    count = len(points)
    node = 1 + np.abs(points[:, 1:-1, 0] - x).round(6).argmin(axis=1)
    at = np.broadcast_to(x + BESIDE * np.array([-1.0, 1.0]), (count, 2))
    to = np.stack([at, Polylines(points[..., 0], points[..., 1]).elevation(at)], axis=-1)
    moves = np.zeros((count, 2, *points.shape[1:]))
    moves[np.arange(count), :, node] = to - points[np.arange(count), None, node]
    return moves


@cache
def _patterns(nodes: int) -> tuple[Floats, Floats, Floats]:
    """Which nodes move together: each alone, a few about each, and all from each onwards."""
    one = np.eye(nodes)[None, :, :, None]
    hats = np.maximum(1 - np.abs(np.arange(nodes) - np.arange(2, nodes - 2, 2)[:, None]) / 3, 0.0)
    hats[:, [0, -1]] = 0.0
    onwards = np.triu(np.ones((nodes, nodes)))[None, nodes // 3 : -1 : 1 + nodes // 7, :, None]
    return one, hats[None, :, :, None], onwards


def _swings(points: Floats) -> list[Floats]:
    """Moves that stretch all of a shape in front of a node, or behind it, along x.

    Straight runs of several pieces stay straight, and the node stays on its tail or boundary.
    """
    count, nodes, _ = points.shape
    sharpest = 1 + np.argsort(-_turns(points).round(6), axis=1, kind="stable")[:, :2]
    x = points[:, None, :, 0] - np.take_along_axis(points[..., 0], sharpest, 1)[..., None]
    shares = np.concatenate([(x / x[..., :1]).clip(0), (x / x[..., -1:]).clip(0)], axis=1)
    return [np.stack([shares, np.zeros((count, 4, nodes))], axis=-1)]


def hops(space: PolylineSpace, shape: Floats) -> Floats:
    """Shapes beyond the ridges of F that hem `shape` in: at other tails, and at other depths."""
    points = space.points(shape[None])[0]
    x, y = points.T
    moved = []
    if space.site.layers:
        offsets = _tails(space)[:, None] - points[1:-1]
        distance = np.hypot(*offsets.T).T.round(6)
        corner = _turns(points[None])[0].round(6)
        node = int((distance.min(axis=0) / chords(points) - 0.1 * corner).argmin())
        for tail in np.argsort(distance[:, node], kind="stable")[:NEAR_TAILS]:
            share = np.interp(x, x[[0, node + 1, -1]], (0, 1, 0))[:, None]
            moved.append(points + share * offsets[tail, node])
            heel, top = points[node + 1], points[-1]
            onward = offsets[tail, node, 0] - offsets[tail, node, 1] * np.divide(
                top[0] - heel[0], max(top[1] - heel[1], top[0] - heel[0])
            )
            moved.append(moved[-1] + (1 - share) * (x > heel[0])[:, None] * (onward, 0.0))
    for node in (len(x) // 2, 2 * len(x) // 3):
        sag = (y - np.interp(x, x[[0, node]], y[[0, node]])) * (x < x[node])
        front = np.column_stack([(x[0] - x[node]) * np.interp(x, x[:2], (0.5, 0.0)), sag])
        moved += [points + (swell - 1) * front * (1, 2) for swell in SWELLS]
    shapes = np.array(moved)
    for end in (0, -1):
        shapes[:, end, 0] = shape[end, 0] + (shapes[:, end, 0] - x[end])
    return shapes


def to_top_tail(space: PolylineSpace, shape: Floats) -> Floats:
    """Shapes like `shape` that rise more steeply, and clip only the tail of the highest layer.

    Where cutting a layer raises the acceleration, that tail lets the largest mass take it.
    """
    points, ground, tails = space.points(shape[None])[0], space.site.ground, _tails(space)
    (x, y), (tail_x, tail_y) = points.T, tails[tails[:, 1].argmax()]
    height = ((y - y[0]) / max(y[-1] - y[0], BESIDE)).clip(0, 1)
    shapes = np.repeat(points[None], len(STRETCHES), axis=0)
    shapes[..., 0] += STRETCHES[:, None] * (x - x[0])
    rising = slice(int(y.argmin()), None)
    for each in shapes:
        past = np.interp(tail_y, y[rising], each[rising, 0]) - tail_x + 2 * BESIDE
        each[:, 0] -= past * height**2 / max(np.interp(tail_y, y[rising], height[rising] ** 2), 0.1)
    shapes[:, -1, 0] = np.interp(shapes[:, -1, 0], ground.x, ground.stations)
    shapes[:, 0] = shape[0]
    return shapes


def with_nodes(space: PolylineSpace, shapes: Floats, nodes: int, spare: int = 0) -> Floats:
    """The same surfaces with more nodes, which go where the pieces are long and bent.

    First the `spare` nodes that matter least are taken out, to be put to better use.
    """
    if shapes.shape[1] == nodes and not spare:
        return shapes
    split, every = np.zeros((len(shapes), nodes, 2)), space.points(shapes)
    cracks = finish(space.site, Polylines(every[..., 0], every[..., 1]), 0).right[:, 0]
    for row, whole, crack in zip(split, every, cracks, strict=True):
        points = whole
        for _ in range(spare):
            lengths = np.hypot(*np.diff(points, axis=0).T)
            area = lengths[1:] * lengths[:-1] * _turns(points[None])[0] * (points[:-2, 0] < crack)
            points = np.delete(points, 1 + area.round(6).argmin(), axis=0)
        pieces, more = len(points) - 1, nodes - len(points)
        turns = np.pad(_turns(points[None])[0], 1, mode="edge")
        lengths = np.hypot(*np.diff(points, axis=0).T) * (points[:-1, 0] < crack)
        claims = (lengths * (np.minimum(turns[1:], turns[:-1]) + LEAST_BEND) ** 2)[:, None]
        claims = (claims / np.arange(1, more + 1) ** 2).round(6)
        parts = 1 + np.bincount(np.argsort(-claims, None, "stable")[:more] // more, None, pieces)
        at = np.append(0, np.cumsum(np.repeat(1 / parts, parts)))
        row[:] = np.transpose([np.interp(at, np.arange(pieces + 1), each) for each in points.T])
    split[:, [0, -1]] = shapes[:, [0, -1]]
    return split


def rounded(space: PolylineSpace, shapes: Floats, nodes: int) -> Floats:
    """Shapes with a node in the middle of each piece, and bowed as a smooth curve would be.

    Few nodes suit a curved surface worse than an angular one. This lets the two compare fairly.
    """
    if nodes != 2 * shapes.shape[1] - 1:
        return np.zeros((0, nodes, 2))
    points = space.points(shapes)
    turns, pieces = np.pad(_turns(points), ((0, 0), (1, 1)), mode="edge"), np.diff(points, axis=1)
    bow = np.minimum(turns[:, 1:], turns[:, :-1])[..., None] / 8
    curved = np.repeat(shapes, 2, axis=1)[:, :-1]
    curved[:, 1::2] = points[:, :-1] + pieces / 2 + bow * pieces[..., ::-1] * (1, -1)
    return curved


def chords(points: Floats) -> Floats:
    """The distance between the ends of each of `points` (..., nodes, 2)."""
    span = points[..., -1, :] - points[..., 0, :]
    return np.hypot(span[..., 0], span[..., 1])


def _turns(points: Floats) -> Floats:
    """The angle through which each shape turns at each inner node."""
    pieces = np.diff(points, axis=1)
    return np.diff(np.arctan2(pieces[..., 1], pieces[..., 0]))


def _tails(space: PolylineSpace) -> Floats:
    """The point just behind the buried end of each layer."""
    return space.site.envelope.segments[:, 2:] + (BESIDE, 0.0)
