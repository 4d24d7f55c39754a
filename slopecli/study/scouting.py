"""Which variants of a sweep get the full search first, so that the rest can start from theirs.

The choice depends only on the list of variants, and each variant's rows only on the scouts and on
itself. So a sweep gives the same rows in any order, on any number of processes, and when resumed.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import product

import numpy as np

from slopecli.arrays import Floats, Ints
from slopecli.case.paths import split_path
from slopecli.engines.slices.neighbours import Guide, Neighbours, Scout
from slopecli.plan.runner import Plan
from slopecli.study.variants import Axis, Changes, Variants, is_number

# The keys that change F gradually, and move neither the ground nor anything in it, by their table.
# Variants that differ in any other key never share their circles.
GRADUAL = {
    "soils": {
        *("cohesion", "cohesion_gradient", "friction_angle"),
        *("unit_weight", "saturated_unit_weight", "ru"),
    },
    "load_cases": {"ah", "av", "kh", "kv"},
    "grids": {"strength", "rf_creep", "rf_installation", "rf_durability", "pullout_factor"},
    "surcharges": {"pressure"},
}
FEWEST_VARIANTS = 50  # in a group; fewer gain little
VARIANTS_TO_A_SCOUT = (4, 150)  # there are no scouts with fewer, and more scouts with more
MOST_SPARE_SCOUTS = 16
NEAR_ENOUGH = 0.35  # of the keys' ranges: with every variant this near a scout, fewer are needed
MOST_GROUPS = 200


def is_gradual(path: str) -> bool:
    """Whether variants that differ in this key may start from each other's circles."""
    parts = split_path(path)
    return len(parts) == 3 and parts[2] in GRADUAL.get(str(parts[0]), ())


@dataclass(frozen=True, eq=False)
class Guides:
    """The guide of each group of variants. Those of a group differ only in `paths`."""

    paths: frozenset[str] = frozenset()
    groups: dict[str, Guide] = field(default_factory=dict)

    def group(self, changes: Changes) -> str:
        """The name of a variant's group."""
        return repr([each for each in changes.items() if each[0] not in self.paths])

    def applied(self, plan: Plan, changes: Changes) -> Plan:
        """A variant's plan, whose searches start from its group's scouts."""
        return _with(plan, self.groups.get(self.group(changes))) if self.groups else plan


def _with(plan: Plan, neighbours: Neighbours | None) -> Plan:
    for job, _ in plan.tasks:
        if job.analysis.follows_neighbours:
            job.neighbours = neighbours
    return plan


@dataclass(frozen=True)
class ScoutRunner:
    """Runs the circle searches of one variant in full, on any process."""

    plan: Callable[[Changes], Plan]

    def __call__(self, changes: Changes) -> Scout | None:
        """What they found, or None if the variant cannot be run."""
        with suppress(Exception):  # the variant's own row will say what is wrong
            plan, scout = self.plan(changes), Scout()
            last = max(i for i, (job, _) in enumerate(plan.tasks) if _searches(job.analysis))
            _with(Plan(plan.case, plan.tasks[: last + 1]), scout).run()
            return scout
        return None


def _searches(analysis: object) -> bool:
    given = getattr(analysis, "circle", None) or getattr(analysis, "polyline", None)
    circular = getattr(analysis, "search", None) != "noncircular"
    return bool(getattr(analysis, "follows_neighbours", False)) and circular and not given


@dataclass(frozen=True, eq=False)
class Scouting:
    """The scouts of a sweep: for each group of variants, the changes of each of its scouts."""

    paths: frozenset[str]
    groups: list[list[Changes]]

    @classmethod
    def of(
        cls, plan: Plan, variants: Variants, plan_of: Callable[[Changes], Plan]
    ) -> "Scouting | None":
        """None if every variant is to have the full search. `plan_of` checks a variant."""
        if variants.one_at_a_time or not any(_searches(job.analysis) for job, _ in plan.tasks):
            return None
        numbers = {i: n for i, a in enumerate(variants.axes) if (n := _numbers(a)) is not None}
        shape = [variants.shape[i] for i in numbers]
        if (count := math.prod(shape)) < FEWEST_VARIANTS or variants.count > MOST_GROUPS * count:
            return None
        levels = np.unravel_index(np.arange(count), shape)
        values = np.hstack([each[at] for each, at in zip(numbers.values(), levels, strict=True)])
        paths = [path for i in numbers for path in variants.axes[i].paths]

        def changes(row: int, others: Sequence[int]) -> Changes:
            at = np.array(others)
            at[list(numbers)] = [each[row] for each in levels]
            return variants.changes(int(np.ravel_multi_index(tuple(at), variants.shape)))

        groups = list(
            product(*(range(1 if i in numbers else n) for i, n in enumerate(variants.shape)))
        )
        rows = _accepted(values, paths, changes(0, groups[0]), plan_of)
        if len(rows) < FEWEST_VARIANTS:
            return None
        if len(rows) < VARIANTS_TO_A_SCOUT[0] * len(scouts := rows[_spread(values[rows])]):
            return None
        return cls(frozenset(paths), [[changes(row, each) for row in scouts] for each in groups])

    @property
    def scouts(self) -> list[Changes]:
        """Those of all the groups, in order."""
        return [changes for group in self.groups for changes in group]

    def guides(self, found: Iterable[Scout | None]) -> Guides:
        """From what each of `scouts` found. A group that lost any, and so an extreme, has none."""
        guides, remaining = Guides(self.paths), iter(found)
        for group in self.groups:
            scouts: Sequence[Scout | None] = [next(remaining) for _ in group]
            if None not in scouts:
                guides.groups[guides.group(group[0])] = Guide.of([s for s in scouts if s])
        return guides


def _numbers(axis: Axis) -> Floats | None:
    """An axis as (levels x paths), if it only gives numbers to gradual keys."""
    if not all(map(is_gradual, axis.paths)):
        return None
    if not (axis.sampled or all(is_number(value) for row in axis.levels for value in row)):
        return None
    with suppress(OverflowError):
        if np.isfinite(values := np.asarray(axis.levels, dtype=float)).all():
            return values
    return None


def _accepted(
    values: Floats, paths: Sequence[str], changes: Changes, plan_of: Callable[[Changes], Plan]
) -> Ints:
    """The rows in the range of each key that the case takes, as a normal cohesion may not be."""
    middle = changes | dict(zip(paths, np.median(values, axis=0).tolist(), strict=True))

    def takes(path: str, value: float) -> bool:
        with suppress(Exception):  # the variant's own row will say what is wrong
            plan_of(middle | {path: float(value)})
            return True
        return False

    keep = np.ones(len(values), dtype=bool)
    for path, column in zip(paths, values.T, strict=True):
        for sign in (1, -1):
            inwards = sign * np.sort(sign * column)[: len(column) // 2 + 1]
            if not takes(path, inwards[0]):
                first = bisect_left(inwards, True, hi=len(inwards) - 1, key=partial(takes, path))
                keep &= sign * column >= sign * inwards[first]
    return np.flatnonzero(keep)


def _spread(values: Floats) -> list[int]:
    """Rows that span `values`: the middle, each column's extremes, then the furthest from those."""
    low, high = values.min(axis=0), values.max(axis=0)
    scaled = (values - low) / np.where(high > low, high - low, 1.0)
    chosen = [int(np.square(scaled - np.median(scaled, axis=0)).sum(axis=1).argmin())]
    chosen = list(dict.fromkeys([*chosen, *scaled.argmin(0).tolist(), *scaled.argmax(0).tolist()]))
    keys, count = values.shape[1], min(len(values) // VARIANTS_TO_A_SCOUT[1], MOST_SPARE_SCOUTS)
    fewest, most = (len(chosen) + max(spare, count) for spare in (keys, 2 * keys))
    distance = np.full(len(values), np.inf)  # squared
    for done in range(most):
        if done == len(chosen):
            if distance.max() <= (NEAR_ENOUGH**2 if done >= fewest else 0.0):
                break
            chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, np.square(scaled - scaled[chosen[done]]).sum(axis=1))
    return chosen
