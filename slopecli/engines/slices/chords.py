"""Circles by their two ends and their bulge.

The bulge k is the depth of the arc below the middle of its chord, over half the chord: 0 for a
straight line and 1 for a semicircle. Every limit on a circle with given ends is a limit on k.
"""

import numpy as np

from slopecli.arrays import Floats, Ints, raise_to_zero
from slopecli.engines.slices.surfaces import Circles


class Chords:
    """Chords from (x0, y0) to (x1, y1), with x1 > x0. Results for several points or segments
    have a row for each of those, as NumPy is quicker along the longer axis.
    """

    def __init__(self, x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> None:
        self.left, self.right = x0, x1
        self.x, self.y = (x0 + x1) / 2, (y0 + y1) / 2
        self.half = np.maximum(np.hypot(x1 - x0, y1 - y0) / 2, 1e-12)
        self.cos, self.sin = (self.right - self.x) / self.half, (y1 - self.y) / self.half

    def __getitem__(self, rows: Ints) -> "Chords":
        some = object.__new__(Chords)
        vars(some).update((name, values[rows]) for name, values in vars(self).items())
        return some

    @property
    def upright(self) -> Floats:
        """The bulge at which the steeper end becomes vertical."""
        return self.cos / (1 + np.abs(self.sin))

    def through(self, x: Floats, y: Floats) -> Floats:
        """The bulge of the arc through each point.

        It is 0 for a point on or above the chord, and NaN for one that is not between the ends.
        """
        x, y = (each[:, None] if each.ndim == 1 else each for each in (x, y))
        dx, dy = (x - self.x) / self.half, (y - self.y) / self.half
        below = raise_to_zero(dx * self.sin - dy * self.cos)
        power = (1 - dx * dx - dy * dy) / 2
        bulge = below / np.maximum(power + np.sqrt(power * power + below * below), 1e-30)
        return np.where((x > self.left) & (x < self.right), bulge, np.nan)

    def touching(self, segments: Floats) -> Floats:
        """The bulge of the arc that touches each segment from above; NaN where none does.

        `segments` has rows of (x0, y0, x1, y1), or is (chords, 1, 4) with one for each chord.
        """
        x0, y0, x1, y1 = segments.T[:, :, None] if segments.ndim == 2 else segments.T
        length = np.hypot(x1 - x0, y1 - y0)
        cos, sin = (x1 - x0) / length, (y1 - y0) / length
        height = ((self.y - y0) * cos - (self.x - x0) * sin) / self.half
        along, across = self.cos * cos + self.sin * sin, self.sin * cos - self.cos * sin
        room = height * height - across * across
        root = np.sqrt(np.maximum(room, 0.0))
        offset = (1 - height * height) / np.maximum(height * along + root, 1e-12)
        radius = np.sqrt(1 + offset * offset)
        x = self.x + self.half * (radius * sin - offset * self.sin)
        real = (height > 0) & (room > -1e-9) & (x >= x0) & (x <= x1)
        return np.where(real, radius - offset, np.nan)

    def circles(self, bulge: Floats) -> Circles:
        """The arc below each chord that has this bulge."""
        offset = self.half * (1 / bulge - bulge) / 2
        centre = self.x - offset * self.sin, self.y + offset * self.cos
        columns = (*centre, offset + self.half * bulge, self.left, self.right)
        return Circles(*(each[:, None] for each in columns))
