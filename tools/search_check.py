"""How far the searches end above much slower ones, on seeded slopes of every kind.

python -m tools.search_check circular SLOPES
python -m tools.search_check noncircular SLOPES [FIRST_SEED [FOLDER]]

The noncircular search was tuned on seeds below 4200. FOLDER keeps the slow results, which hold for
as long as the methods of slices do not change.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import slopecli
from slopecli.engines.slices.circle_space import CircleSpace
from slopecli.engines.slices.critical import search
from slopecli.engines.slices.objectives import Safety, Yield
from slopecli.engines.slices.surfaces import Polylines
from slopecli.engines.slices.trials import Trials, evaluate
from tests.helpers.random_slopes import random_slope
from tests.helpers.search_problems import redrawn, search_problem
from tests.helpers.slopes import row
from tools.evolution import evolved_polyline

EVOLUTIONS = 2  # from nothing, for each slope. Another goes on from the program's own surface
LEAST_KY = 0.1  # g, on Bishop's circles: a weaker slope is asked for its F


def evolve(value, population, rounds, rng):
    """Differential evolution. Returns the least value."""
    scores = value(population)
    for _ in range(rounds):
        a, b, c = population[rng.integers(len(population), size=(3, len(population)))]
        elite = population[rng.choice(np.argsort(scores)[: len(scores) // 8], len(population))]
        shape = (len(population),) + (1,) * (population.ndim - 1)
        trials = np.where(rng.random(shape) < 0.5, population, elite)
        trials = trials + rng.uniform(0, 0.9, shape) * (a - b) * (rng.random(c.shape) < 0.9)
        found = value(trials)
        better = found < scores
        population[better], scores[better] = trials[better], found[better]
    return scores.min()


def evolved_circle(critical, rng):
    """The least F from 20,000 random circles, of which the best 240 then evolve."""
    site, limits = critical.slices.site, critical.limits
    space = CircleSpace(site, limits)
    low, high = np.transpose([space.ends.exit, space.ends.entry, (0, 1)])

    def values(members):
        circles, _, exists = space.circles(members.clip(low, high))
        found, log = np.full(len(members), np.inf), [Trials(critical.objective)]
        found[exists] = evaluate(site, circles, 50, log, limits.min_depth)[0][0]
        return found

    starts = rng.uniform(low, high, (20_000, 3))
    starts[::3, 0] = rng.choice(space.ends.toes, len(starts[::3]))
    return evolve(values, starts[np.argsort(values(starts))[:240]], 100, rng)


def circular(slopes):
    excess = []
    for seed in range(slopes):
        found = slopecli.run(slopecli.from_data(random_slope(seed)))[0]
        slow = evolved_circle(found.detail.critical, np.random.default_rng(seed))
        excess.append(found["fos"] / slow - 1)
    summary("F above the slow search's", np.arange(slopes), np.array(excess))


def on_circles(data):
    return row(data, search="circular", methods=["bishop"])


def problem(seed):
    """Case data, and the result of Bishop's circles."""
    circles = on_circles(data := search_problem(seed))
    if data["analyses"]["overall"]["type"] == "yield" and (circles["ky"] or 0) <= LEAST_KY:
        circles = on_circles(data := search_problem(seed, yielding=False))
    return data, circles.detail.critical


def objective(data, on_circle):
    wanted = replace(on_circle.objective, method=data["analyses"]["overall"]["methods"][0])
    return replace(wanted, full_balance=True) if isinstance(wanted, Safety) else wanted


def searched(data, on_circle):
    """The noncircular search that `data` asks for, without the others that its row would need."""
    wanted = objective(data, on_circle)
    return search(on_circle.slices.site, [wanted], on_circle.limits, noncircular=True)[0]


def evolved(seed, data, on_circle, folder):
    """The least value of the evolutions that know nothing of the program's search."""
    if folder and (kept := folder / f"{seed}.txt").exists():
        return float(kept.read_text())
    given = on_circle.slices.site, objective(data, on_circle), on_circle.limits, on_circle.value
    rng = np.random.default_rng(seed)
    least = min(evolved_polyline(*given, rng)[0] for _ in range(EVOLUTIONS))
    if folder:
        kept.write_text(str(least))
    return least


def compare(seed, folder):
    """Whether it is a ky; its value; that when redrawn; and those of the slow searches."""
    data, on_circle = problem(seed)
    found = searched(data, on_circle)
    other = searched(data, on_circles(redrawn(data)).detail.critical)
    onward = np.inf
    if isinstance(line := found.surface, Polylines):
        given = found.slices.site, found.objective, found.limits, found.value
        start = np.column_stack([line.x[0], line.y[0]])
        onward = evolved_polyline(*given, np.random.default_rng(seed), start)[0]
    afresh = evolved(seed, data, on_circle, folder)
    return isinstance(found.objective, Yield), found.value, other.value, afresh, onward


def noncircular(slopes, first=4200, folder=None):
    seeds, rows = np.arange(first, first + slopes), []
    for seed in seeds.tolist():
        rows.append(compare(seed, folder))
        print(seed, "ky" if rows[-1][0] else "F", *(f"{v:.5f}" for v in rows[-1][1:]), flush=True)
    is_ky, found, other, afresh, onward = np.transpose(rows)
    slow = np.minimum(afresh, onward)
    for name, these in (("F", is_ky == 0), ("ky", is_ky == 1)):
        summary(f"{name} above the slow search's", seeds[these], (found / slow - 1)[these])
    summary("The evolutions from nothing, above the program", seeds, afresh / found - 1)
    summary("Moved by redrawing", seeds, np.abs(other / found - 1))


def summary(what, seeds, excess):
    print(f"{what}, on {len(seeds)} slopes: at most {np.nanmax(excess, initial=0):.2%}")
    for share in (0.001, 0.002, 0.003, 0.01):
        print(f"  over {share:.1%}: seeds {seeds[excess > share].tolist()}")
    print(f"  more than 0.1% lower: {(excess < -0.001).sum()}")


if __name__ == "__main__":
    if sys.argv[1] == "circular":
        circular(int(sys.argv[2]))
    else:
        noncircular(*map(int, sys.argv[2:4]), *map(Path, sys.argv[4:]))
