"""Which other designs a failure rules out, where it leaves no slip surface that would tell."""

import numpy as np

from slopecli.analyses.layout.options import LayoutOptions
from slopecli.analyses.staged.stages import SAME_LEVEL, StageSlip
from slopecli.analyses.wall.minima import GAP_RULES, BrokenRule
from slopecli.engines.layout.choices import Design, Exclusion
from slopecli.plan.job import Result


def by_minimum(options: LayoutOptions, design: Design, broken: BrokenRule) -> Exclusion:
    """The designs that break the same minimum. No product makes up for one."""
    if not broken.levels:
        return Exclusion(spacing="any", any_product=True)
    bounds, low, high = options.bounds, min(broken.levels), max(broken.levels)
    zones = [i for i in range(len(design)) if bounds[i] <= high and bounds[i + 1] >= low]
    return Exclusion(tuple(zones), "same", any_product=True, any_length=broken.rule in GAP_RULES)


def by_row(options: LayoutOptions, design: Design, row: Result) -> Exclusion:
    """The designs that must fail the check that a design has failed."""
    if row.failed:
        return Exclusion()
    if staged := row.detail_if(StageSlip):  # only the rows above it are in
        tops = [each.max(initial=-np.inf) for each in options.elevations(design)]
        built = np.flatnonzero(np.array(tops) > staged.stage.row + SAME_LEVEL)
        return Exclusion(tuple(built.tolist()), "same", tuple(range(len(design))))
    if (ratio := row.get("steel_ratio")) and not (
        row["min_steel_ratio"] <= ratio <= row["max_steel_ratio"]
    ):  # a facing's steel is too much or too little for these spacings
        return Exclusion(spacing="same", any_length=True, same_product=True)
    if row["type"] == "external":
        return Exclusion(spacing="any", any_product=options.first > 0)  # none on the base
    if row["type"] == "tieback" and row.get("level") is not None:
        # Closer layers each take less, but the highest of them also has less cover.
        for zone, levels in enumerate(options.elevations(design)):
            if (at := np.flatnonzero(np.abs(levels - row["level"]) < 1e-5)).size:
                beside = [zone - 1] * (0 in at) + [zone + 1] * (len(levels) - 1 in at)
                if row["check"] == "toppling":  # only the top layer's level matters
                    above = tuple(range(zone, len(design)))
                    return Exclusion(above, "same", any_product=True)
                # All the layers share the inertia, and an impact loads the top two.
                if row["kh"] or row.job.load_case(row["load_case"]).barrier:
                    beside = list(range(len(design)))
                return Exclusion((zone,), "same", tuple(beside))
    return Exclusion(spacing="same") if options.given.wall else Exclusion()
