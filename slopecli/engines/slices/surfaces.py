"""Batches of slip surfaces: circular arcs and polylines, each from its exit to its upper end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np

from slopecli.arrays import Flags, Floats, Ints, raise_to_zero
from slopecli.model.profile import Profile
from slopecli.model.site import Site

EDGE = 1e-6  # m: a crossing this close to the end of a surface is at that end
OVERLAP = 1e-8  # m
FEW_LINES = 50  # with more, it pays to leave out those that no surface of a batch comes near


@dataclass(frozen=True, eq=False)
class Batch:
    """Arrays that have one row for each surface."""

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.__dataclass_fields__))))

    def __getitem__(self, rows: Ints | Flags | slice) -> Self:
        values = [getattr(self, name) for name in self.__dataclass_fields__]
        return type(self)(*[None if each is None else each[rows] for each in values])

    @property
    def form(self) -> tuple[object, ...]:
        """What batches must have in common to be `joined`."""
        values = [getattr(self, name) for name in self.__dataclass_fields__]
        return type(self), *(None if each is None else each.shape[1:] for each in values)


BatchT = TypeVar("BatchT", bound=Batch)


def joined(batches: Sequence[BatchT]) -> BatchT:
    """Batches of one form, as one."""
    names = batches[0].__dataclass_fields__
    fields = [[getattr(each, name) for each in batches] for name in names]
    return type(batches[0])(*[None if each[0] is None else np.concatenate(each) for each in fields])


@dataclass(frozen=True, eq=False)
class Circles(Batch):
    """Arcs below their centres, from x = `left` to `right`. Every array is one column."""

    centre_x: Floats
    centre_y: Floats
    radius: Floats
    left: Floats
    right: Floats

    def elevation(self, x: Floats) -> Floats:
        """The y of each arc at its own row of `x`."""
        offset = x - self.centre_x
        offset *= offset
        drop = np.subtract(self.radius**2, offset, out=offset)
        return self.centre_y - np.sqrt(raise_to_zero(drop), out=drop)

    def lowest(self) -> float:
        """The lowest elevation on any of the arcs."""
        return float(self.elevation(self.centre_x.clip(self.left, self.right)).min(initial=np.inf))

    def edges(self, count: int) -> Floats:
        """Slice edges at about equal angles, so that steep ends get narrow slices.

        They are evenly spaced in the tangent of half the angle, which needs no trigonometry.
        """
        ends = np.concatenate([self.left, self.right], axis=1)
        half = (ends - self.centre_x) / (self.radius + self.centre_y - self.elevation(ends))
        t = (half[:, 1:] - half[:, :1]) * (np.arange(count + 1) / count)
        t += half[:, :1]
        x = t / (1 + t * t)
        x *= 2 * self.radius
        x += self.centre_x
        x[:, :1], x[:, -1:] = self.left, self.right
        return x

    def crossings(self, segments: Floats) -> tuple[Floats, Floats]:
        """The x at which each segment, followed to the right, enters and leaves the mass.

        `segments` has rows of (x0, y0, x1, y1). Both results are NaN where it does not.
        """
        x, real = self._crossings(segments)
        enters, leaves = np.where(real, x, np.nan)
        return enters.T, leaves.T

    def _crossings(self, segments: Floats) -> tuple[Floats, Flags]:
        """Where each line meets each circle, and whether the segment meets the arc there.

        Both are (enters or leaves, segments, surfaces): NumPy is quicker along the longest axis.
        """
        x0, y0, x1, y1 = segments.T[:, :, None]
        offset, x = self.centre_y.T - y0, np.empty((2, len(segments), len(self)))
        if sloping := (y0 != y1).any() or (x1 < x0).any():
            length = np.hypot(x1 - x0, y1 - y0)
            cos, sin = (x1 - x0) / length, (y1 - y0) / length
            offset = offset * cos - (self.centre_x.T - x0) * sin
        square = self.radius.T**2 - offset * offset
        meets = square > 0
        half = np.sqrt(raise_to_zero(square), out=square)
        foot, across = self.centre_x.T, half
        if sloping:
            foot, across = foot + offset * sin, half * cos
        np.subtract(foot, across, out=x[0])
        np.add(foot, across, out=x[1])
        real = (x > np.maximum(self.left.T + EDGE, x0)) & (x <= np.minimum(self.right.T - EDGE, x1))
        if sloping:
            drop, lift = offset * cos, half * sin
            real[0] &= drop > -lift
            real[1] &= drop > lift
        else:
            meets &= offset > 0
        real &= meets
        return x, real

    def leavings(self, segments: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """Where segments leave the masses: surface, segment, x, and the x of entry or NaN."""
        x, real = self._crossings(segments)
        surface, segment = np.divmod(np.flatnonzero(real[1].T), len(segments))
        place = segment * len(self) + surface
        enters = np.where(real[0].take(place), x[0].take(place), np.nan)
        return surface, segment, x[1].take(place), enters

    def all_crossings(self, segments: Floats) -> Floats:
        """The x of every crossing with `segments`, either way, in rows padded with NaN."""
        x, real = (each.reshape(2 * len(segments), len(self)) for each in self._crossings(segments))
        some = real.any(axis=1)
        return np.where(real[some], x[some], np.nan).T.copy()

    def ending_at(self, right: Floats) -> "Circles":
        """The same arcs, cut short at x = `right`, as by a tension crack."""
        return replace(self, right=right)


@dataclass(frozen=True, eq=False)
class Polylines(Batch):
    """Rows of points, left to right. A circle that runs along a hard base keeps its centre."""

    x: Floats
    y: Floats
    centre_x: Floats | None = None
    centre_y: Floats | None = None
    radius: Floats | None = None

    @property
    def left(self) -> Floats:
        """The x of each exit, as a column."""
        return self.x[:, :1]

    @property
    def right(self) -> Floats:
        """The x of each upper end, as a column."""
        return self.x[:, -1:]

    def elevation(self, x: Floats) -> Floats:
        """The y of each line at its own row of `x`. It is level beyond its ends."""
        shift = row_shifts(self.x)
        inside = np.minimum(np.maximum(x, self.left), self.right) + shift
        return np.interp(inside, (self.x + shift).ravel(), self.y.ravel())

    def lowest(self) -> float:
        """The lowest elevation on any of the lines."""
        return float(self.y.min(initial=np.inf))

    def edges(self, count: int) -> Floats:
        """Slice edges at the corners, and evenly spaced between the ends."""
        if self.radius is not None:
            return self.x
        even = self.left + (self.right - self.left) * (np.arange(1, count) / count)
        return np.sort(np.hstack([self.x, even]))

    def _crossings(self, segments: Floats) -> tuple[Ints, Ints, Floats, Flags]:
        """Every crossing, in order: surface, segment, x, and whether it leaves the mass."""
        x0, y0, x1, y1 = segments.T
        slope = (y1 - y0) / (x1 - x0)
        start, nodes = y0 - slope * x0, self.x.shape[1]
        x, y = self.x.ravel(), self.y.ravel()
        # As (segments, all the nodes in one row), since NumPy is quicker along a long axis.
        lowered = (start - EDGE / 10)[:, None]
        inside = y < (lowered + slope[:, None] * x if slope.any() else lowered)
        changes = inside[:, 1:] != inside[:, :-1]
        changes[:, nodes - 1 :: nodes] = False  # from one surface to the next
        segment, node = np.divmod(np.flatnonzero(changes), max(len(x) - 1, 1))
        row, start, slope = node // nodes, start[segment], slope[segment]
        left, right = x[node], x[node + 1]
        before, after = start + slope * left - y[node], start + slope * right - y[node + 1]
        share = np.minimum(np.maximum(before / (before - after), 0.0), 1.0)
        x = left * (1 - share) + right * share
        real = x > np.maximum(self.x[:, 0][row] + EDGE, x0[segment])
        real &= x <= np.minimum(self.x[:, -1][row] - EDGE, x1[segment])
        kept = np.flatnonzero(real)
        kept = kept[np.argsort(row[kept], kind="stable")]
        return row[kept], segment[kept], x[kept], before[kept] > after[kept]

    def crossings(self, segments: Floats) -> tuple[Floats, Floats]:
        """As for circles. A segment that crosses often has its first entry and last leaving."""
        row, segment, x, leaving = self._crossings(segments)
        enters, leaves = np.full((2, len(self), len(segments)), np.nan)
        np.fmax.at(leaves, (row[leaving], segment[leaving]), x[leaving])
        np.fmin.at(enters, (row[~leaving], segment[~leaving]), x[~leaving])
        return enters, leaves

    def leavings(self, segments: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """As for circles."""
        row, segment, x, leaving = self._crossings(segments)
        place = row * len(segments) + segment
        out, back = np.flatnonzero(leaving), np.flatnonzero(~leaving)
        last = np.ones(len(out), dtype=bool)
        last[:-1] = place[out[1:]] != place[out[:-1]]
        out, enters = out[last], np.full(len(self) * len(segments), np.nan)
        np.fmin.at(enters, place[back], x[back])
        return row[out], segment[out], x[out], enters[place[out]]

    def all_crossings(self, segments: Floats) -> Floats:
        """The x of every crossing with `segments`, either way, in rows padded with NaN."""
        row, _, x, _ = self._crossings(segments)
        column = np.arange(len(row)) - np.searchsorted(row, row)
        found = np.full((len(self), column.max(initial=0) + 1), np.nan)
        found[row, column] = x
        return found

    def ending_at(self, right: Floats) -> "Polylines":
        """The same lines, cut short at x = `right`, as by a tension crack."""
        x = np.minimum(self.x, right)
        return replace(self, x=x, y=self.elevation(x))


Surfaces = Circles | Polylines


def row_shifts(x: Floats) -> Floats:
    """What to add to sorted rows so that, end to end, they are one sorted array."""
    return np.arange(len(x))[:, None] * (x[:, -1].max(initial=0) - x[:, 0].min(initial=0) + 1)


def with_edges(surfaces: Surfaces, edges: Floats, fixed: Floats, lines: Floats) -> Floats:
    """Add to `edges` each of the sorted x in `fixed`, and each crossing with `lines`.

    Rows are padded to one length by repeating their last edge.
    """
    left, right = surfaces.left, surfaces.right
    extra = [edges]
    first = np.searchsorted(fixed, left + EDGE)
    if (most := int((np.searchsorted(fixed, right - EDGE) - first).max(initial=0))) > 0:
        beyond = np.append(fixed, np.inf).take(first + np.arange(most), mode="clip")
        extra.append(np.minimum(beyond, right))
    if len(lines) > FEW_LINES:
        x0, y0, x1, y1 = lines.T
        near = (x1 >= left.min(initial=np.inf)) & (x0 <= right.max(initial=-np.inf))
        lines = lines[near & (np.maximum(y0, y1) >= surfaces.lowest() - EDGE)]
    if len(lines):
        crossings = np.sort(surfaces.all_crossings(lines))
        extra.append(
            np.fmin(crossings[:, : (~np.isnan(crossings.T.copy())).any(axis=1).sum()], right)
        )
    if len(extra) > 1:
        edges = np.concatenate(extra, axis=1)
        edges.sort()
    return edges


def floor_of(site: Site) -> Profile:
    """The line below which nothing slips."""
    if site.hard_base is None:
        return Profile(site.ground.x[[0, -1]], np.full(2, site.bottom))
    base = site.hard_base.raised_to(site.bottom)
    x = np.concatenate([site.ground.x[:1] - 1, base.x, site.ground.x[-1:] + 1])
    x[0], x[-1] = x.min() - 1, x.max() + 1
    return Profile(x, np.pad(base.y, 1, mode="edge"))


def finish(site: Site, surfaces: Surfaces, count: int) -> Surfaces:
    """Lead circles along the hard base, and end surfaces at the tension crack."""
    if site.hard_base is not None and isinstance(surfaces, Circles):
        floor = floor_of(site)
        # With a node at each tail, the chords cut just the layers that the arc does.
        marks = np.union1d(floor.x, site.envelope.segments[:, 2]) if site.layers else floor.x
        x = with_edges(surfaces, surfaces.edges(count), marks, floor.segments)
        y = np.maximum(surfaces.elevation(x), np.minimum(floor.at(x), site.ground.at(x)))
        surfaces = Polylines(x, y, surfaces.centre_x, surfaces.centre_y, surfaces.radius)
    if site.crack is not None:
        lowered = site.ground.segments - np.array([0, 1, 0, 1]) * site.crack.depth
        along = lowered[:, 2:] - lowered[:, :2]  # they overlap, or a surface could slip between two
        lowered += np.hstack([-along, along]) * (OVERLAP / np.hypot(*along.T))[:, None]
        uppermost = np.fmax.reduce(surfaces.crossings(lowered)[1], axis=1, keepdims=True)
        surfaces = surfaces.ending_at(np.fmin(uppermost, surfaces.right))
    return surfaces
