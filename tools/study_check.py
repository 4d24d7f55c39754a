"""Compare the searches of studies with the full search of each sample.

    python tools/study_check.py [--seed N] [--compared N] [STUDY ...]

The mechanism changes within the range of each study. The samples that are compared include those
next to each key's extremes, where it changes fastest. The exit status is 1 if more than 1% of the
values are over 0.2% high, or any is over 1%.
"""

import argparse
import sys
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import slopecli
from slopecli.plan.runner import make_plan
from slopecli.study.evaluation import Evaluator
from slopecli.study.request import requested_variants
from slopecli.study.scouting import Scouting, ScoutRunner

SAMPLES = 200
NEXT_TO_EXTREMES = [1, 2, 3, 5, 8, -2, -3]  # ranks within each key
FEW_SURFACES = 3000  # a full search solves more
EXAMPLES = Path(slopecli.__file__).parent / "examples"
SLOPE = tomllib.loads((EXAMPLES / "slope" / "slope.toml").read_text("utf-8"))
SPARSE = SLOPE | {
    "section": SLOPE["section"] | {"ground": [[-30, 0], [0, 0], [6, 10], [45, 10]]},
    "layers": [{"grid": "G80", "from": 0.25, "spacing": 0.8, "count": 12, "length": 7}],
}


def soil(unit_weight: float, friction_angle: float, cohesion: float) -> dict[str, float]:
    return {"unit_weight": unit_weight, "friction_angle": friction_angle, "cohesion": cohesion}


SEAM = {
    "section": {
        "ground": [[-40, 0], [0, 0], [18, 12], [70, 12]],
        "bottom": -12,
        "soil": "fill",
        "zones": [
            {"soil": "seam", "top": [[-40, -2], [70, 1]]},
            {"soil": "base", "top": [[-40, -2.8], [70, 0.2]]},
        ],
    },
    "soils": {"fill": soil(19, 30, 10), "seam": soil(18, 15, 5), "base": soil(20, 35, 25)},
    "load_cases": {"static": {}, "quake": {"kh": 0.15}},
}
BENCHES = {
    "section": {
        "ground": [[-30, 0], [0, 0], [6, 6], [10, 6], [15, 12], [19, 12], [26, 17], [60, 17]],
        "bottom": -10,
        "soil": "sand",
        "zones": [
            {"soil": "silt", "top": [[-30, 7], [60, 9]]},
            {"soil": "clay", "top": [[-30, -1], [60, -1]]},
        ],
    },
    "water": {"phreatic": [[-30, -1], [0, -1], [30, 8], [60, 10]]},
    "soils": {"sand": soil(19, 32, 5), "silt": soil(19, 30, 12), "clay": soil(18, 0, 80)},
    "analyses": {"slip": {"type": "slices"}, "ky": {"type": "yield"}},
}
SPENCER = {"analyses": {"slip": {"type": "slices", "methods": ["spencer"]}}}

STUDIES: dict[str, tuple[dict[str, Any], str]] = {
    "wide": (
        SLOPE,
        "soils.fill.friction_angle=uniform(24,42) soils.foundation.cohesion=uniform(2,40) "
        "load_cases.quake.ah=uniform(0.05,0.45)",
    ),
    "between-layers": (
        SLOPE,
        "soils.fill.cohesion=uniform(0,12) grids.G80.strength=uniform(20,120) "
        "soils.foundation.friction_angle=uniform(20,38)",
    ),
    "cut-or-not": (
        SPARSE,
        "load_cases.quake.ah=uniform(0.01,0.5) soils.fill.friction_angle=normal(34,3)",
    ),
    "weights": (
        SPARSE,
        "soils.fill.ru=uniform(0,0.4) soils.fill.cohesion=lognormal(3,3) "
        "surcharges.0.pressure=uniform(1,150) soils.fill.unit_weight=normal(20,1)",
    ),
    "seam": (SEAM, "soils.seam.friction_angle=uniform(6,30) soils.fill.cohesion=uniform(0,20)"),
    "seam-spencer": (
        SEAM | SPENCER,
        "soils.seam.cohesion=uniform(0,40) soils.fill.cohesion=lognormal(5,5)",
    ),
    "benches": (
        BENCHES,
        "soils.sand.cohesion=uniform(0,12) soils.silt.cohesion=lognormal(12,5) "
        "soils.clay.cohesion=lognormal(80,20)",
    ),
}


def excesses(name: str, seed: int, compared: int) -> list[float]:
    """By how much each F or ky is above the full search's, in percent. It prints their summary."""
    data, sampled = STUDIES[name]
    case = slopecli.from_data(data)
    variants = requested_variants((), None, sampled.split(), (), SAMPLES, seed, False, data, None)
    full = Evaluator.of(case, variants, ())
    scouting = Scouting.of(make_plan(case), variants, full.plan)
    assert scouting and variants.samples
    quick = replace(full, guides=scouting.guides(map(ScoutRunner(full.plan), scouting.scouts)))
    ranked = np.argsort(variants.samples.levels, axis=0)[NEXT_TO_EXTREMES].ravel().tolist()
    found, searched = [], 0
    for number in list(dict.fromkeys([*ranked, *range(SAMPLES)]))[:compared]:
        changes = variants.changes(number)
        for ours, theirs in zip(quick(changes), full(changes), strict=True):
            assert ours["status"] == theirs["status"], changes
            column = "fos" if "fos" in theirs else "ky"
            if (least := theirs.get(column)) is not None:
                found.append(100 * (ours[column] - least) / max(abs(least), 0.1))
                searched += ours["surfaces"] > FEW_SURFACES
    print(f"{name}: {summary(found)}; {searched} had the full search", flush=True)
    return found


def summary(found: list[float]) -> str:
    high = sum(each > 0.2 for each in found)
    return f"{high} of {len(found)} over 0.2% high, from {min(found):.2f}% to {max(found):.2f}%"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(STUDIES))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--compared", type=int, default=60, help="samples of each study")
    given = parser.parse_args()
    found = [
        each
        for name in given.studies or STUDIES
        for each in excesses(name, given.seed, given.compared)
    ]
    print(f"All: {summary(found)}")
    return int(np.percentile(found, 99) > 0.2 or max(found) > 1)


if __name__ == "__main__":
    sys.exit(main())
