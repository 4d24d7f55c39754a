"""Refusing, by name, each feature of a case that an analysis does not take into account."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from slopecli.case.analysis import analysis_class, analysis_types
from slopecli.case.case import Case
from slopecli.case.features import features_used
from slopecli.case.undrained_envelopes import ENVELOPE_KEYS
from slopecli.errors import Problem
from slopecli.plan.declaration import Declaration, Role


def unsupported(case: Case, name: str, load_cases: Sequence[str | None]) -> Iterator[Problem]:
    """A problem for each feature, used under `load_cases`, that analysis `name` lacks."""
    analyses = cast(Mapping[str, Declaration], case.analyses)
    analysis = analyses[name]
    support = analysis.support(case)
    readers = [analysis, *(analyses[other] for other in analysis.requires(case))]
    every_product = any(each.role is Role.DESIGN for each in readers)
    shaken = analysis.shakes_ground or "load_cases.kh" in support.no_part
    uses = list(support.unsupported(features_used(case, load_cases, every_product, shaken)))
    models = {use.path[:2] for use in uses if use.feature.startswith("soils.model=")}
    for use in uses:
        if use.feature in support.under_wall and _is_under_wall(case, use.path[1], load_cases):
            continue
        if use.path[:2] in models and use.path[2] != "model":
            continue  # the model is named, and its keys go with it
        advice = support.advice.get(use.feature, "").format(value=use.value)
        advice = advice or _usual_advice(use.feature)
        lead = f'the {analysis.type} analysis "{name}" cannot take into account'
        yield case.source.place(Problem(f"{lead} {advice}"), use.path)


def _is_under_wall(case: Case, soil: object, load_cases: Sequence[str | None]) -> bool:
    """Whether a soil is none of those above a wall's base, in any of these load cases."""
    if (wall := case.wall) is None:
        return False
    above = (wall.fill, wall.backfill, wall.road_fill)
    swaps = [{} if name is None else case.load_cases[name].soils for name in load_cases]
    return soil not in {each.get(name, name) for each in swaps for name in above}


def _usual_advice(feature: str) -> str:
    """A feature as it is typed, and the types of analysis that do take it into account."""
    key, _, choice = feature.partition("=")
    kinds = {kind: cast(type[Declaration], analysis_class(kind)) for kind in analysis_types()}
    able = [kind for kind, each in kinds.items() if feature in each.supports.takes]
    other = f", or use an analysis that can: {', '.join(able)}" if able else ""
    if key.removeprefix("soils.") in ENVELOPE_KEYS:
        return (
            f"{key} in an earthquake or a drawdown. Swap the soil for an undrained one in that "
            f"load case, or let it drain in the earthquake with undrained = false{other}."
        )
    return f'{key} = "{choice}". Change it{other}.' if choice else f"{key}. Remove it{other}."
