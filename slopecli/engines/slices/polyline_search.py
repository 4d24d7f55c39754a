"""The search for the critical noncircular surface.

It starts from the best circles and from blocks that slide on each boundary, along layers and
behind them. Unlike starts race as four nodes. Those that stay near the lead get more nodes and
race again, against hops from the leader to other tails and depths. So a section with one clear
mechanism costs little, and one with many close rivals costs more. Clouds of trials then take the
leaders along any edge that stopped them. There is no randomness.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from slopecli.arrays import Floats
from slopecli.engines.slices.circle_search import search_circles
from slopecli.engines.slices.limits import Limits, divided_by_piles, divided_by_tiers
from slopecli.engines.slices.objectives import Safety, Yield
from slopecli.engines.slices.polyline_clouds import slide
from slopecli.engines.slices.polyline_descent import Stage, above, solve_shapes
from slopecli.engines.slices.polyline_moves import with_nodes
from slopecli.engines.slices.polyline_race import Part, race
from slopecli.engines.slices.polyline_space import PolylineSpace
from slopecli.engines.slices.polyline_starts import leaders, rival_circles
from slopecli.engines.slices.surfaces import Circles, Polylines
from slopecli.engines.slices.trials import Trials
from slopecli.engines.slices.without_shear import NearlyPlane, WithoutShear
from slopecli.model.site import Site

Effort = tuple[Stage, ...]
Found = tuple[float, Polylines]

SHORT: Effort = (
    Stage(4, 8, families=8, variants=0, entry=0.6, margin=0.08, step=0.06, rounds=5),
    Stage(7, 10, families=3, variants=1, entry=0.1, margin=0.02, step=0.025, rounds=5),
)
LONG: Effort = (
    Stage(4, 10, families=30, variants=6, entry=1.0, margin=0.16, step=0.07, rounds=7, patience=3),
    Stage(7, 14, families=14, variants=6, entry=0.2, margin=0.06, step=0.03, rounds=11, patience=3),
    Stage(13, 20, 6, 3, entry=0.07, margin=0.008, step=0.015, rounds=14, patience=3),
)
WITHOUT_SHEAR: Effort = (
    Stage(4, 8, families=10, variants=0, entry=0.5, margin=0.08, step=0.06, rounds=5),
    Stage(7, 10, families=4, variants=0, entry=0.1, margin=0.03, step=0.025, rounds=7),
    Stage(13, 20, families=3, variants=0, entry=0.07, margin=0.03, step=0.015, rounds=8),
)
LEADS = -1e9  # a value that puts the critical circle before its rivals
CHECK_SLICES = 50
DRIFT = 0.003  # the share by which more slices may raise the lead before it is in doubt
CLOUDS, REACH = 3, 0.05  # so many leaders get clouds, if they are within this share of the lead
# While clouds move the lead by more than this share, they start again with some nodes moved.
SETTLED, MOST_RESTARTS, SPARE_NODES = 0.002, 2, 3


def search_polylines(
    site: Site,
    limits: Limits,
    log: Trials,
    circle: Circles | None,
    effort: Effort = LONG,
    circles: Trials | None = None,
) -> Polylines | None:
    """The critical polyline, given the critical `circle`.

    The rivals of that circle come from `circles`, if its search had a log other than `log`.
    Piles, and the tiers of a wall, part the surfaces into families, which rough shapes rank badly.
    So each part has its own starts, and its own circle. A search for ky ends with its races, as
    does a SHORT one that has a solution.
    """
    circles = circles or log
    tried = circles.tried + ([] if circle is None else [(circle, np.array([LEADS]))])
    parts = _parts(site, limits, replace(circles, tried=tried), 2 * effort[-1].slices)
    one_face = all(len(part.space.ends.toes) == 1 for part in parts)
    plain = one_face and not (site.layers or site.piles)
    for number, stage in enumerate(effort):
        doubt = race(parts, stage.lighter() if plain else stage, log, first=not number)
    if not (parts := [part for part in parts if len(part.shapes)]):
        return None
    found = [_solved(part.space, part.shapes, log) for part in parts]
    least, wanted = min(value for value, _ in found), log.objective
    if not isinstance(wanted, Yield) and (effort is not SHORT or np.isinf(least)):
        doubt |= least > above(_lead(parts), DRIFT)
        if isinstance(wanted, Safety) and log.hidden < _lead(parts) and not plain:
            guides = (WithoutShear, NearlyPlane) if site.layers else (WithoutShear,)
            for part, guide in product(parts, guides):
                _add_without_shear(part, guide(wanted.shaking), _lead(parts))
        if doubt or not plain:
            found += _with_clouds(parts, log)
    return min(found, key=lambda each: each[0])[1]


def _parts(site: Site, limits: Limits, circles: Trials, count: int) -> list[Part]:
    tiers = divided_by_tiers(site, limits)
    divided = [each for tier in tiers for each in divided_by_piles(site, tier)]
    parts = []
    for each in divided:
        space = PolylineSpace(site, each)
        if space.ends.entry[1] < space.ends.entry[0]:
            continue
        if len(divided) > 1:
            circles = Trials(circles.objective)
            search_circles(site, each, count, [circles])
        parts.append(Part(space, rival_circles(space, circles)))
    return parts


def _lead(parts: list[Part]) -> float:
    return float(min(part.values.min() for part in parts))


def _solved(space: PolylineSpace, shapes: Floats, log: Trials) -> Found:
    """The least value of `shapes` with many slices, and its surface."""
    shapes, values, _ = solve_shapes(space, shapes, CHECK_SLICES, log)
    return values.min(), space.surfaces(shapes[[values.argmin()]])[0]


def _add_without_shear(part: Part, guide: WithoutShear, lead: float) -> None:
    """Give a part the lowest shapes whose F is Janbu's, unless they are far behind `lead`."""
    other = Part(part.space, part.circles)
    for number, stage in enumerate(WITHOUT_SHEAR):
        race([other], stage, Trials(guide), first=not number, rival=lead)
        if not other.values.min(initial=np.inf) < above(lead, stage.margin):
            return
    shapes = with_nodes(part.space, other.shapes, part.shapes.shape[1])
    part.shapes = np.vstack([part.shapes, shapes])
    part.values = np.append(part.values, other.values)


def _with_clouds(parts: list[Part], log: Trials) -> list[Found]:
    """What clouds make of each part's leaders."""
    found: list[Found] = []
    highest = above(_lead(parts), REACH)
    for part in sorted(parts, key=lambda part: part.values.min()):
        space, rival = part.space, min((value for value, _ in found), default=np.inf)
        if not (chosen := leaders(space, part.shapes, part.values, CLOUDS, highest)):
            break
        before = part.values.min()
        shape, value = slide(space, part.shapes[chosen], CHECK_SLICES, log, rival)
        for _ in range(MOST_RESTARTS):
            low, high = sorted((before, value))
            if high < above(low, SETTLED) or not value < above(rival, REACH / 5):
                break
            moved = with_nodes(space, shape[None], len(shape), SPARE_NODES)
            before, again = value, slide(space, moved, CHECK_SLICES, log, np.inf)
            shape, value = again if again[1] < value else (shape, value)
        found.append((value, space.surfaces(shape[None])[0]))
    return found
