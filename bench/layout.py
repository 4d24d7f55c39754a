"""The layout of a 10 m slope with three products, beside three of xslope's circle searches."""

from collections.abc import Iterator
from functools import partial

import slopecli
from bench.peers import xslope_search
from bench.timing import Figure, seconds

SEARCHES = 3
PRICES = {40: 3.0, 80: 4.6, 120: 6.4}  # by strength
# With no other analyses, a layout satisfies a Bishop search and direct sliding in each load case.
SLOPE = {
    "section": {"tiers": [{"height": 10, "angle": 65}], "soil": "fill"},
    "soils": {"fill": {"unit_weight": 20, "friction_angle": 34}},
    "grids": {
        f"G{strength}": {
            "strength": strength,
            "rf_creep": 1.6,
            "pullout_factor": 0.8,
            "price": price,
        }
        for strength, price in PRICES.items()
    },
    "load_cases": {"static": {}, "quake": {"ah": 0.25}},
    "analyses": {
        "design": {
            "type": "layout",
            "grids": [f"G{strength}" for strength in PRICES],
            "spacings": [0.4, 0.6, 0.8],
            "face": "fixed",
        }
    },
}


def design(reviewed: bool) -> None:
    row = slopecli.run(slopecli.from_data(SLOPE), review_layout=reviewed)[0]
    if row.failed or not (reviewed or row["exhaustive"]):
        raise RuntimeError("the layout's search did not finish")


def measure() -> Iterator[Figure]:
    theirs = SEARCHES * xslope_search()[0]
    for reviewed, what in (
        (False, "Layout of a 10 m slope: 3 grids, 3 spacings, 39 lengths, 2 zones, 2 load cases"),
        (True, "That layout, held to the review as well"),
    ):
        mine = seconds(partial(design, reviewed), runs=3, warm=False)
        yield Figure(
            what,
            f"{mine:.3g} s",
            f"{SEARCHES} xslope searches {theirs:.3g} s",
            f"{theirs / mine:.1f} x",
            "1 x",
            mine < theirs,
        )
