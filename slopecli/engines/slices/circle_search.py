"""The search for the critical circle.

F is not smooth: it has a corner at every toe, soil boundary and layer tail, and it jumps where a
surface starts to cut a layer. So the search first solves a grid of circles whose ends include
the section's landmarks, at every scale from one lift to the whole slope. It then improves many
of them at once by shrinking clouds of trials, some of which are snapped on to the landmarks so
that they can follow a corner or a jump. There is no randomness: every run tries the same circles.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.slices.circle_space import SHORTEST, CircleSpace, Snap
from slopecli.engines.slices.leads import Targets
from slopecli.engines.slices.limits import BESIDE, Limits, thinned
from slopecli.engines.slices.surfaces import Circles
from slopecli.engines.slices.trials import CircleTrials, Trials, evaluate
from slopecli.model.site import Site

COARSE_SLICES = 12  # enough to rank the first grid
FINE_SLICES = 50  # the most that any trial needs; the result is solved again with all
IN_FRONT = np.array([0.1, 0.3, 0.6, 1.0, 1.6, 2.5, 4.0, 7.0])  # exits, in slope heights
BEHIND = np.array([0.05, 0.15, 0.3, 0.5, 0.75, 1.1, 1.6, 2.4, 4.0, 7.0])  # entries, likewise
FIRST_STEP, LAST_STEP = 0.12, 0.0015  # of the chord, and of the range of depth
ROUNDS = 40
SECOND_STEP, SECOND_CLOUD, SECOND_STARTS = 0.03, 12, 3
# The positive root of x⁴ = x + 1, which is to three dimensions what the golden ratio is to one:
# steps of its first three inverse powers fill a cube evenly, with no randomness (Roberts 2018).
LATTICE_RATIO = 1.2207440846057596
STARTS = (3, 8, 10)  # circles that are refined, by the complexity of the section
LIKELY_STARTS = 500  # the best seeds, among which the starts are sought first
LEAST_SCALE = 0.5  # margins are shares of the best value, but of no less than this, as ky may be 0


class Pace(NamedTuple):
    """How closely the clouds of trials search."""

    cloud: int  # trials about each start, in each round
    shrink: float  # the least share of its size that a cloud keeps in one round
    last_step: float = LAST_STEP
    rounds: int = ROUNDS
    targets: Targets = Targets()  # it stops once it is clear of them


PACES = (Pace(20, 0.4), Pace(28, 0.5), Pace(36, 0.6))  # by the complexity of the section


class BestTrial(NamedTuple):
    """The lowest trial so far: its value, its (exit, entry, depth), and how it was snapped."""

    value: float
    point: Floats
    snap: int


def search_circles(
    site: Site, limits: Limits, count: int, logs: Sequence[Trials]
) -> list[Circles | None]:
    """The critical circle for each of `logs`, or None where no circle is valid."""
    space = CircleSpace(site, limits)
    if space.ends.entry[1] < space.ends.entry[0]:
        return [None] * len(logs)
    seeds, snaps = first_grid(space)
    seeds, values, cuts = solve_trials(space, seeds, snaps, min(count, COARSE_SLICES), logs)
    count, found = min(count, FINE_SLICES), []
    for log, row in zip(logs, values, strict=True):
        starts = seeds[unlike_seeds(seeds, row, cuts, STARTS[_complexity(space)], FIRST_STEP)]
        best = refine(space, starts, FIRST_STEP, count, log, PACES[_complexity(space)])
        if best and _complexity(space):
            best = _look_round(space, best, count, log)
        found.append(space.circles(best.point[None])[0] if best else None)
    return found


def solve_trials(
    space: CircleSpace, trials: Floats, snaps: Ints, count: int, logs: Sequence[Trials]
) -> tuple[Floats, Floats, Flags]:
    """The trials as snapped, their values for each search, and whether they cut a layer."""
    values, cuts = np.full((len(logs), len(trials)), np.inf), np.zeros(len(trials), dtype=bool)
    site, moved = space.site, []
    block = max(64, 400_000 // (len(site.ground.x) + len(site.layers)))
    for start in range(0, len(trials), block):
        some = slice(start, start + block)
        circles, snapped, exists, chunks = space.sliced(trials[some], snaps[some], count)
        rows = start + np.flatnonzero(exists)
        depth = space.limits.min_depth if site.hard_base else 0.0
        values[:, rows], cuts[rows] = evaluate(site, circles, count, logs, depth, chunks)
        moved.append(snapped)
    points = moved[0] if len(moved) == 1 else np.vstack([trials[:0], *moved])
    for log, row in zip(logs, values, strict=True):
        log.circles.append(CircleTrials(points, snaps, row, cuts))
    return points, values, cuts


def _complexity(space: CircleSpace) -> int:
    """0 for one face in one soil, 1 with benches, soils or loads, and 2 with layers or piles."""
    site = space.site
    plain = len(space.ends.toes) == 1 and not (space.has_features or len(space.ends.loads))
    if site.layers or site.piles:
        return 2
    return 0 if plain and not (site.crack or site.hard_base) else 1


def first_grid(space: CircleSpace) -> tuple[Floats, Ints]:
    """The seeds of a search, and how each is to be snapped."""
    ends, ground, level = space.ends, space.site.ground, _complexity(space)
    height = ground.size
    face = np.linspace(ends.toe, ends.crest, 5 + 3 * level)
    tier = height / len(ends.toes)
    near_loads = (thinned(ends.loads, 6)[:, None] + tier * np.array([-0.4, -0.1, 0.1])).ravel()

    def gather(span: tuple[float, float], groups: list[Floats]) -> Floats:
        stations = np.concatenate([*groups, thinned(ends.outcrops, 8), near_loads])
        stations = stations[(stations > span[0]) & (stations < span[1])]
        spread = np.linspace(*span, 4 if len(stations) > 8 else 10)
        return np.unique(np.concatenate([stations, spread]).round(9)).clip(*span)

    exits = gather(
        ends.exit,
        [ends.toes, ends.toe - height * IN_FRONT, face, thinned(ends.heads, 14) + BESIDE],
    )
    on_benches = (ends.crests[:, None] + tier * np.array([0.05, 0.2])).ravel()
    # The deepest circles that still cut a layer rise almost upright through the furthest tail.
    tails = np.sort(space.site.envelope.segments[:, 2])[-1:] if ends.heads.size else np.zeros(0)
    past_tails = (tails[:, None] + height * np.array([0.002, 0.02, 0.06])).ravel()
    entries = gather(
        ends.entry,
        [
            face,
            ends.toes,
            on_benches,
            np.interp(past_tails, ground.x, ground.stations),
            ends.crest + height * BEHIND,
            thinned(ends.loads, 8) + BESIDE,
        ],
    )
    if space.site.piles:
        exits = np.union1d(exits, thinned(ends.above_piles, 8).clip(*ends.exit))
        entries = np.union1d(entries, thinned(ends.below_piles, 8).clip(*ends.entry))
    if len(exits) < 4:  # a fixed exit leaves room for many more entries
        entries = np.interp(np.arange(0, len(entries) - 0.9, 1 / 3), range(len(entries)), entries)
    pairs = [np.array(np.meshgrid(exits, entries)).reshape(2, -1).T]

    # Small slips: from each toe, and from above each layer to below one of the next.
    starts = np.concatenate([ends.toes, thinned(ends.outcrops, 8), ends.loads - SHORTEST * height])
    for size in (1.5 * SHORTEST, 0.05, 0.15):
        pairs.append(np.column_stack([starts, starts + size * height]))
    lifts = np.unique(np.concatenate([ends.heads, ends.toes, ends.crests + 0.02 * tier]))
    for skip in (1, 2, 4) if len(ends.heads) else ():
        pairs.append(np.column_stack([lifts[:-skip] + BESIDE, lifts[skip:] - BESIDE]))
    both = np.vstack(pairs).clip(*np.transpose([ends.exit, ends.entry]))
    both = both[both[:, 1] > both[:, 0]]
    if ground.height:  # under level ground a mass needs a load, or a neighbouring rise, to move
        sloping = np.append(0, np.cumsum(np.abs(np.diff(ground.y))))
        relief = np.diff(np.interp(both, ground.stations, sloping))[:, 0] > 0
        both = both[relief | bool(len(ends.loads)) | (not relief.any())]

    depths = [(depth, Snap.NONE) for depth in np.linspace(0, 1, 5 + level)]
    if space.has_features:
        depths += [(0.3, Snap.ABOVE), (0.7, Snap.ABOVE)] + [(0.5, Snap.CLIP)] * (level == 2)
    if space.site.piles:
        depths += [(0.3, Snap.BELOW), (0.7, Snap.BELOW)]
    table = np.array(depths[:1] if ends.buried else depths)
    seeds = np.column_stack([both.repeat(len(table), axis=0), np.tile(table[:, 0], len(both))])
    return seeds, np.tile(table[:, 1].astype(np.intp), len(both))


def unlikeness(points: Floats, other: Floats) -> Floats:
    """How unlike `other` each circle is: 1 means ends a whole chord apart."""
    chord = np.maximum(points[..., 1] - points[..., 0], other[..., 1] - other[..., 0])
    gap = np.abs(points - other)
    return np.maximum(np.maximum(gap[..., 0], gap[..., 1]) / chord, gap[..., 2] / 2)


def unlike_seeds(seeds: Floats, values: Floats, cuts: Flags, most: int, apart: float) -> Ints:
    """The best seeds that are unlike each other, among those that cut layers and the rest."""
    chosen: list[Ints] = []
    for family in (cuts, ~cuts):
        order = np.flatnonzero(family & np.isfinite(values))
        order = order[np.argsort(values[order], kind="stable")]
        found = distinct(seeds[order[:LIKELY_STARTS]], apart, most)
        if len(found) < most and len(order) > LIKELY_STARTS:
            found = distinct(seeds[order], apart, most)
        chosen.append(order[found])
    return np.concatenate(chosen)


def distinct(points: Floats, apart: float, most: int) -> Ints:
    """The index of the first of `points`, of the next that is unlike all before it, and so on."""
    chosen: list[int] = []
    free = np.ones(len(points), dtype=bool)
    while len(chosen) < most and free.any():
        chosen.append(first := int(free.argmax()))
        free &= unlikeness(points, points[first]) > apart
        free[first] = False
    return np.array(chosen, dtype=np.intp)


@cache
def cloud_offsets(size: int) -> Floats:
    """Evenly spread offsets in a cube for each round, from an additive recurrence."""
    steps = LATTICE_RATIO ** -np.arange(1, 4)
    half = (2 * ((0.5 + np.arange(1, ROUNDS * size // 2 + 1)[:, None] * steps) % 1) - 1).reshape(
        ROUNDS, -1, 3
    )
    cloud = np.concatenate([half, -half], axis=1)
    cloud[:, ::3, 0] = 0.0  # hold the exit, the entry or the depth, in case it is at a corner
    cloud[:, ::5, 1] = 0.0
    cloud[:, 1::4, 2] = 0.0
    return cloud


def _nearest(marks: Floats, stations: Floats) -> Floats:
    return marks[np.searchsorted((marks[1:] + marks[:-1]) / 2, stations)]


def cloud_scale(points: Floats, steps: Floats) -> Floats:
    """The reach of a cloud about each of `points`, in exit, entry and depth."""
    scale = np.full(points.shape, 2.0)
    scale[:, :2] = points[:, 1:2] - points[:, :1]
    return steps[:, None] * scale


@cache
def _usual_snaps(size: int, has_tails: bool) -> Ints:
    """For each trial of a cloud. -1 stands for the cloud's favourite."""
    clip = Snap.CLIP if has_tails else Snap.NONE
    pattern = [-1, Snap.ABOVE, -1, Snap.BELOW, Snap.NONE, -1, clip, Snap.NONE, Snap.ABOVE]
    return np.resize(np.array(pattern, dtype=np.intp), size)


def try_clouds(
    space: CircleSpace, trials: Floats, favourites: Ints, count: int, log: Trials
) -> tuple[Floats, Floats, Flags, Ints]:
    """Solve clouds of trials, with some moved on to landmarks. The results are flat.

    A cloud gets more of its favourite snap, which is the one that gave its centre.
    """
    ends = space.ends
    trials[:, 1::5, 0] = _nearest(ends.exit_marks, trials[:, 1::5, 0])
    trials[:, 4::7, 1] = _nearest(ends.entry_marks, trials[:, 4::7, 1])
    least, most = zip(ends.exit, ends.entry, (0.0, 1.0), strict=True)
    flat = np.minimum(np.maximum(trials.reshape(-1, 3), least), most)
    usual = _usual_snaps(trials.shape[1], bool(space.site.layers or space.site.piles))
    snaps = np.where(usual < 0, favourites[:, None], usual).ravel()
    flat, found, cuts = solve_trials(space, flat, snaps, count, [log])
    return flat, found[0], cuts, snaps


def _look_round(space: CircleSpace, best: BestTrial, count: int, log: Trials) -> BestTrial:
    """Search again near `best`, for the close neighbours that tails and boundaries give it."""
    sizes = np.geomspace(FIRST_STEP / 4, FIRST_STEP * 2, SECOND_CLOUD)
    scale = cloud_scale(np.tile(best.point, (SECOND_CLOUD, 1)), sizes)
    trials = best.point + cloud_offsets(36)[-SECOND_CLOUD:] * scale[:, None]
    flat, found, cuts, _ = try_clouds(space, trials, np.full(SECOND_CLOUD, best.snap), count, log)
    found[found > best.value + SECOND_STEP * max(abs(best.value), LEAST_SCALE)] = np.inf
    found[(found >= best.value) & (unlikeness(flat, best.point) < SECOND_STEP / 2)] = np.inf
    starts = flat[unlike_seeds(flat, found, cuts, SECOND_STARTS, SECOND_STEP)]
    pace = PACES[_complexity(space)]
    return refine(space, starts, SECOND_STEP, count, log, pace, best.snap, best) or best


def refine(
    space: CircleSpace,
    points: Floats,
    step: float,
    count: int,
    log: Trials,
    pace: Pace,
    snaps: Ints | int = Snap.NONE,
    best: BestTrial | None = None,
) -> BestTrial | None:
    """Improve all of `points` at once. The result is the best of them and `best`.

    `snaps` are their first favourites.
    """
    if not len(points):
        return best
    size = pace.cloud
    values, steps = np.full(len(points), np.inf), np.full(len(points), step)
    drift, favourites = np.zeros_like(points), np.full(len(points), snaps)
    for number, offsets in enumerate(cloud_offsets(size)[: pace.rounds]):
        scale = cloud_scale(points, steps)
        trials = points[:, None] + offsets * scale[:, None]
        trials[:, 0], trials[:, 2] = points + drift, points + 2.5 * drift
        flat, found, _, used = try_clouds(space, trials, favourites, count, log)
        pick = found.reshape(-1, size).argmin(axis=1) + size * np.arange(len(points))
        better = found[pick] < values - 1e-7
        move = np.where(better[:, None], flat[pick] - points, 0.0)
        reach = np.abs(move / scale).max(axis=1)
        points = np.where(better[:, None], flat[pick], points)
        values = np.where(better, found[pick], values)
        favourites = np.where(better, used[pick], favourites)
        drift = 0.5 * drift + move
        steps = np.minimum(steps * np.clip(1.1 * reach, pace.shrink, 1.2), FIRST_STEP)

        if values[leader := values.argmin()] < (best.value if best else np.inf):
            best = BestTrial(float(values[leader]), points[leader], int(favourites[leader]))
        best_value = best.value if best else np.inf
        # Drop a start that is done, that is too far behind to catch up, or that joined another.
        margin = (0.003 + 1.5 * steps * 0.8**number) * max(abs(best_value), LEAST_SCALE)
        same = (unlikeness(points[:, None], points) < steps[:, None] / 4) & (
            values[:, None] > values
        )
        going = (steps > pace.last_step) & (values <= best_value + margin) & ~same.any(axis=1)
        if not going.any() or pace.targets.is_clear(best_value, number + 1):
            break
        points, values, steps, drift = points[going], values[going], steps[going], drift[going]
        favourites = favourites[going]
    return best
