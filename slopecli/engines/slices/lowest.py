"""The lowest value that a search found on any surface through each point of a section."""

from collections.abc import Iterator

import numpy as np

from slopecli.arrays import Floats, Ints
from slopecli.engines.slices.surfaces import Surfaces, joined
from slopecli.engines.slices.trials import Trials

CHUNK = 100  # surfaces, whose points then fit in the processor's cache
MARKS = np.linspace(0, 1, 7)[1:-1]  # along a surface: where it is told from the others
SPREAD = 2  # cells above and below each surface that count as on it


def lowest_through(
    log: Trials, x: Floats, y: Floats, floor: Floats, below: float = np.inf
) -> Floats:
    """A (y, x) grid of values, infinite where no surface passed. `y` is evenly spaced.

    Only surfaces with values `below` a limit count.
    """
    lowest = np.full((len(y) + 2, len(x)), np.inf)  # with a row at each end for what is off it
    columns, step = np.arange(len(x)), y[1] - y[0]
    for surfaces, values in _below(log, below):
        distinct = _distinct(surfaces, values, abs(x[1] - x[0]), step)
        for start in range(0, len(distinct), CHUNK):
            rows = distinct[start : start + CHUNK]
            some = surfaces[rows]
            span = (x >= some.left.min()) & (x <= some.right.max())
            along = x[span]
            level = some.elevation(np.broadcast_to(along, (len(rows), len(along))))
            level = (np.maximum(level, floor[span]) - (y[0] - 1.5 * step)) / step
            level *= (along >= some.left) & (along <= some.right)
            cell = level.clip(0, len(y) + 1).astype(np.intp) * len(x) + columns[span]
            np.minimum.at(lowest.reshape(-1), cell.ravel(), values[rows].repeat(len(along)))
    padded = np.pad(lowest[1:-1], SPREAD, constant_values=np.inf)
    shifts = range(2 * SPREAD + 1)
    padded = np.minimum.reduce([padded[shift : shift + len(y)] for shift in shifts])
    return np.minimum.reduce([padded[:, shift : shift + len(x)] for shift in shifts])


def _below(log: Trials, limit: float) -> Iterator[tuple[Surfaces, Floats]]:
    """The surfaces with values below `limit`, as one batch for each form that they take."""
    forms: dict[tuple[object, ...], list[tuple[Surfaces, Floats]]] = {}
    for surfaces, values in log.tried:
        if len(rows := np.flatnonzero(np.isfinite(values) & (values < limit))):
            forms.setdefault(surfaces.form, []).append((surfaces[rows], values[rows]))
    for alike in forms.values():
        yield joined([each for each, _ in alike]), np.concatenate([each for _, each in alike])


def _distinct(surfaces: Surfaces, values: Floats, width: float, height: float) -> Ints:
    """The lowest of each set of surfaces that lie within SPREAD cells at all their MARKS."""
    ends = np.hstack([surfaces.left, surfaces.right])
    levels = surfaces.elevation(ends[:, :1] + np.diff(ends) * MARKS)
    cells = np.rint(np.hstack([levels / height, ends / width]) / SPREAD).astype(np.int64)
    order = np.lexsort([values, *cells.T])
    return order[np.append(True, np.diff(cells[order], axis=0).any(axis=1))]
