"""The yield acceleration that a check of displacement needs in order to pass."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from slopecli.analyses.yielding.ky_source import vertical_sensitivity
from slopecli.case.case import Case
from slopecli.engines.slices.remembered import content
from slopecli.plan.job import Analysis, Job, Result
from slopecli.plan.records import records_used

KY_RANGE = (1e-3, 5.0)  # g: the range in which the required ky is sought
KY_POINTS = 12  # values of ky that are tried in each round
KY_ROUNDS = 5  # each round narrows the range to the gap between two of those values


MOST_KEPT = 64
_KNOWN: dict[str, float] = {}


def depends_on_surface(rows: Sequence[Result]) -> bool:
    """Whether the displacements of one analysis depend on the mechanism as well as on its ky."""
    typed = getattr(rows[0].job.analysis, "vertical_sensitivity", None)
    if getattr(rows[0].job.analysis, "depth_from_source", False):
        return True
    return typed is None and any("vertical_sensitivity" in row for row in rows)


def required_ky(row: Result) -> float:
    """The greatest ky found at which this row's analysis fails its check, or has no answer."""
    name, job = row["analysis"], row.job
    changes: dict[str, Any] = {"ky_from": None}
    shaken = any("vertical_sensitivity" in each for each in job.finished[name])
    if shaken and row.source and getattr(job.analysis, "vertical_sensitivity", None) is None:
        changes["vertical_sensitivity"] = vertical_sensitivity(row.source)
    if "height" in row:
        changes["height"] = row["height"]
    analysis, case = job.analysis.model_copy(update=changes), job.case
    # A layout and its review ask again for each design, though no layer changes the answer.
    others = case.model_dump(exclude={"layers", "analyses"})
    motions = content([(r.dt, r.acceleration, r.vertical) for r in records_used(job).values()])
    key = repr((analysis.model_dump(), others, case.source.digests, motions))
    if key not in _KNOWN:
        if len(_KNOWN) >= MOST_KEPT:
            _KNOWN.clear()
        _KNOWN[key] = _greatest_failing(case, name, analysis)
    return _KNOWN[key]


def _greatest_failing(case: Case, name: str, keys: Analysis) -> float:
    low, high = KY_RANGE
    for _ in range(KY_ROUNDS):
        values = np.geomspace(low, high, KY_POINTS).tolist()
        analysis = keys.model_copy(update={"ky": values})
        typed = Job(case.unchecked_copy(analyses={name: analysis}), name)
        rows = analysis.run(typed, analysis.steps(typed))
        short = (each["ky"] for each in rows if each.failed or each.get("passes") is False)
        low = max(short, default=low)
        high = min((ky for ky in values if ky > low), default=high)
    return low
