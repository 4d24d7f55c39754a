"""A slow, random search for the critical polyline, by which the program's own is judged.

It shares only the rules of what is admissible. Islands of random five-node shapes evolve by
differential evolution. The best go on with 9 and then 17 nodes by an evolution strategy that
adapts its covariance (CMA-ES).
"""

from functools import partial

import numpy as np

from slopecli.engines.slices.objectives import Safety, Yield
from slopecli.engines.slices.polyline_space import PolylineSpace
from slopecli.engines.slices.trials import Trials, evaluate
from slopecli.model.seismic import SeismicCoefficients

ISLANDS, SETTLERS, POPULATION, GENERATIONS = 8, 2000, 32, 90
# For 9 and for 17 nodes: slices, shapes that go on, offspring of each, generations, first spread.
REFINEMENTS = ((14, 4, 28, 110, 0.015), (50, 1, 40, 130, 0.003))


def evolved_polyline(site, wanted, limits, on_circle, rng, start=None):
    """The least value at 50 slices, and the points of its surface.

    For ky, shapes evolve by their F at the least ky so far, which at first is `on_circle`.
    With `start`, the points of a polyline, only that evolves, with twice its nodes.
    """
    space = PolylineSpace(site, limits)

    def guide(least):
        if not isinstance(wanted, Yield):
            return partial(solve, wanted)
        kh = np.clip(least, 1e-6, on_circle)
        shaking = SeismicCoefficients.given(kh, wanted.kv_ratio * kh, wanted.vertical)
        return partial(solve, Safety(wanted.method, shaking))

    def solve(objective, shapes, count):
        lines, mended, good = space.surfaces(shapes.reshape(-1, *shapes.shape[-2:]))
        values = np.full(len(good), np.inf)
        values[good] = evaluate(site, lines, count, [Trials(objective)], limits.min_depth)[0][0]
        return mended.reshape(shapes.shape), values.reshape(shapes.shape[:-2])

    if start is None:
        shapes, refinements = _islands(space, guide(on_circle), rng), REFINEMENTS
    else:
        shapes, refinements = start[None].copy(), REFINEMENTS[-1:]
        shapes[0, [0, -1], 0] = site.ground.project(*start[[0, -1]].T)[0]
    for count, kept, offspring, generations, spread in refinements:
        shapes, values = solve(wanted, _halved(space, shapes), count)
        order = np.argsort(values)
        apart = np.append(True, np.diff(values[order].clip(max=1e9)) > 1e-3)
        shapes, judge = shapes[order[apart][:kept]], guide(values.min())
        shapes = _adapt(space, judge, shapes, count, offspring, generations, spread, rng)
    values = solve(wanted, shapes, count)[1]
    return values.min(), space.points(shapes)[values.argmin()]


def _random_shapes(space, size, rng):
    """Shapes of five nodes, whose ends are about `size` apart."""
    ends, height = space.ends, space.site.ground.size
    exits = rng.uniform(ends.toe - size / 2, ends.crest, SETTLERS)
    marked = rng.random(SETTLERS)
    exits = np.where(marked < 0.25, rng.choice(ends.toes, SETTLERS), exits)
    exits = np.where(marked > 0.8, rng.choice(ends.exit_marks, SETTLERS), exits).clip(*ends.exit)
    shapes = np.zeros((SETTLERS, 5, 2))
    shapes[:, 0, 0] = exits
    shapes[:, -1, 0] = (exits + size * rng.lognormal(0, 0.4, SETTLERS)).clip(*ends.entry)
    first, last = space.points(shapes)[:, [0, -1]].transpose(1, 0, 2)[:, :, None]
    along = np.sort(rng.uniform(0.05, 0.97, (SETTLERS, 3, 1)), axis=1)
    inner = first + along * (last - first)
    sag = rng.random((SETTLERS, 1)) * np.minimum(0.5 * np.hypot(*(last - first).T).T, 2 * height)
    inner[..., 1] -= sag * np.sqrt(4 * along * (1 - along))[..., 0] * rng.uniform(0.7, 1, (1, 3))
    inner[::3, :, 1] += space.to_planes(inner[::3]) * (rng.random(inner[::3, :, 1].shape) < 0.7)
    shapes[:, 1:-1] = inner
    return shapes


def _islands(space, solve, rng):
    """The best shape of each island. Each has its own size of slip."""
    whole = space.ends.crest - space.ends.toe + space.site.ground.size / 2
    sizes = whole * np.array([0.08, 0.25, 0.5, 0.8, 1.0, 1.3, 1.8, 2.5])
    shapes, values = solve(np.array([_random_shapes(space, size, rng) for size in sizes]), 10)
    island = np.arange(ISLANDS)[:, None]
    best = np.argsort(values)[:, :POPULATION]
    shapes, values = shapes[island, best], values[island, best]
    for _ in range(GENERATIONS):
        a, b, c = rng.integers(POPULATION, size=(3, ISLANDS, POPULATION))
        elite = shapes[island, np.argsort(values)[island, c // 4]]
        step = rng.uniform(0.3, 0.9, (ISLANDS, POPULATION, 1, 1)) * (
            elite - shapes + shapes[island, a] - shapes[island, b]
        )
        trials, found = solve(shapes + step * (rng.random((*a.shape, 5, 1)) < 0.9), 10)
        better = found < values
        shapes[better], values[better] = trials[better], found[better]
    return shapes[island[:, 0], values.argmin(axis=1)]


def _halved(space, shapes):
    points = space.points(shapes)
    halved = np.repeat(shapes, 2, axis=1)[:, :-1]
    halved[:, 1::2] = (points[:, 1:] + points[:, :-1]) / 2
    return halved


def _adapt(space, solve, shapes, count, offspring, generations, spread, rng):
    """The best that each shape leads to, by weighted recombination and a rank-μ update."""
    values = solve(shapes, count)[1]
    runs, size, parents = len(shapes), shapes[0].size, offspring // 4
    weights = np.log(parents + 0.5) - np.log(np.arange(1, parents + 1))
    weights /= weights.sum()
    effective, run = 1 / (weights @ weights), np.arange(runs)[:, None]
    points = space.points(shapes)
    sigma = spread * np.hypot(*(points[:, -1] - points[:, 0]).T)
    near = np.exp(-np.abs(np.subtract.outer(*[np.arange(size // 2)] * 2)) / 3)
    covariance = np.tile(np.kron(near, np.eye(2)), (runs, 1, 1))
    mean, path = shapes.reshape(runs, size).copy(), np.zeros((runs, size))
    pace, learning = (effective + 2) / (size + effective + 5), 1.2 / size
    for _ in range(generations):
        normal = rng.standard_normal((runs, offspring, size))
        steps = normal @ np.linalg.cholesky(covariance + 1e-12 * np.eye(size)).mT
        trials = (mean[:, None] + sigma[:, None, None] * steps).reshape(runs, offspring, -1, 2)
        mended, found = solve(trials, count)
        # A slight cost for what had to be mended keeps the mean near the admissible shapes.
        cost = ((mended - trials) ** 2).sum(axis=(2, 3)) / sigma[:, None] ** 2 / size
        order = np.argsort(found + 1e-4 * cost)[:, :parents]
        leader = found.argmin(axis=1)
        better = found.min(axis=1) < values
        shapes[better], values[better] = mended[better, leader[better]], found.min(axis=1)[better]
        chosen = steps[run, order]
        mean += sigma[:, None] * (weights @ chosen)
        path = (1 - pace) * path + np.sqrt(pace * (2 - pace) * effective) * (
            weights @ normal[run, order]
        )
        covariance += learning * ((chosen.mT * weights) @ chosen - covariance)
        sigma = sigma * np.exp(pace / 1.5 * (np.linalg.norm(path, axis=1) / np.sqrt(size) - 1))
        lost = np.isfinite(found).sum(axis=1) < parents
        mean[lost], sigma[lost] = shapes[lost].reshape(-1, size), sigma[lost] / 2
    return shapes
