"""Which inputs a run used. All are shown unless a rule here says that one played no part."""

from collections.abc import Callable, Mapping
from typing import Any

from slopecli.case.case import Case
from slopecli.case.features import NOT_FEATURES
from slopecli.case.overrides import LIBRARIES
from slopecli.case.table import Table
from slopecli.plan.job import Role, Run, analyses_of
from slopecli.plan.staged_sites import is_staged
from slopecli.study.idle_changes import texts_in

# Keys that the report gives in other parts, or that do not describe the works.
ELSEWHERE = tuple(key for key in NOT_FEATURES if key not in ("chainage", "corridor", "spectra"))


def analyses_used(run: Run) -> list[str]:
    """Those that ran, and those that gave a load case its kh."""
    sources = (table.kh_from for table in run.case.load_cases.values())
    return list(dict.fromkeys([*run.by_analysis(), *filter(None, sources)]))


def unused_entries(run: Run, case: Case, data: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The load cases that no analysis takes, and the soils, products and records that none names.

    `data` is the resolved data of `case`. A name counts wherever it stands, so nothing that is
    used can be taken for unused.
    """
    analyses = analyses_of(case)
    ran = [name for name in analyses_used(run) if name in analyses]
    taken = {each for name in ran for each in analyses[name].load_cases_used(case)}
    taken |= {row.get("load_case") for row in run}
    if any(analyses[name].role is Role.DESIGN for name in ran):
        taken |= set(case.load_cases)  # its design is checked, and written, with the case's own
    taken |= {table.loads_of for name, table in case.load_cases.items() if name in taken}
    apart = (*LIBRARIES, *ELSEWHERE, "load_cases")
    users = [value for key, value in data.items() if key not in apart]
    users += [table for name, table in data.get("load_cases", {}).items() if name in taken]
    named = set(texts_in([users, [data["analyses"][name] for name in ran]]))
    named |= {row.get("accelerogram", "") for row in run}
    for table in LIBRARIES:  # a record names its spectrum, and a soil its fill
        named |= set(
            texts_in([each for name, each in data.get(table, {}).items() if name in named])
        )
    unused = [(table, n) for table in LIBRARIES for n in data.get(table, ()) if n not in named]
    return unused + [("load_cases", name) for name in case.load_cases if name not in taken]


def _has(case: Case, *kinds: str) -> bool:
    return any(analysis.type in kinds for analysis in case.analyses.values())


def _waters(case: Case) -> list[Any]:
    tables = case.load_cases.values()
    waters = [case.water, *(each.water for each in tables)]
    return [w for w in (*waters, *(each.drawdown.before for each in tables if each.drawdown)) if w]


def _searches(table: Any, _: Case) -> bool:
    return not (table.circle or table.polyline)


def _slips(table: Any, case: Case) -> bool:
    return case.wall is None or "slip" in table.resolved(case)["mechanisms"]


def _flexible(table: Any, _: Case) -> bool:
    return bool(table.model != "rigid")


def _with_nails(table: Any, case: Case) -> bool:
    return bool(table.nails and (table.nails_from or case.layers))


def _has_earthquake(_: Any, case: Case) -> bool:
    shaken = any(table.shaking.seismic for table in case.load_cases.values())
    return shaken or _has(case, "yield", "vector_sweep")


def _code_sets_kv(case: Case) -> bool:
    """Whether a code may derive a kv from ah alone, as Eurocode 8 does."""
    rules = (getattr(each, "seismic_rule", None) for each in case.analyses.values())
    return bool(case.wall or any(rules))


def _shaken(table: Any, case: Case) -> bool:
    return bool(table.shaking.seismic) or _has(case, "vector_sweep")


# For a key that is left at its default: whether that can affect a result. By class, then key.
_MATTERS: dict[str, dict[str, Callable[[Any, Case], Any]]] = {
    "SoilTable": {
        "saturated_unit_weight": lambda soil, case: _waters(case) or soil.piezometric,
        "cohesion_gradient": lambda *_: False,
        "permeability_ratio": lambda _, case: any(water.seepage for water in _waters(case)),
    },
    "Tier": {"repeat": lambda *_: False},
    "Grid": {
        "connection": lambda _, case: case.wall,
        "rf_connection_creep": lambda _, case: case.wall,
    },
    "Steel": {
        "uniformity": lambda steel, _: steel.kind == "strip",
        "facing": lambda steel, _: steel.kind == "mat",
    },
    "Layers": {
        "tier": lambda _, case: case.wall and case.wall.upper_tiers,
        "secondary": lambda *_: False,
        "free_length": lambda layers, _: layers.nail,
        "inclination": lambda layers, _: not layers.ends,
    },
    "Seepage": {"through_hard_base": lambda _, case: case.geometry.section.hard_base},
    "LoadCase": {
        "rock": lambda table, case: table.ah and case.wall,
        "external_factor": lambda table, case: table.ah or table.av or _has(case, "vector_sweep"),
        "amplify": lambda table, _: table.ah,
        "vertical": lambda table, case: table.shaking.kv or (table.ah and _code_sets_kv(case)),
        "westergaard": lambda table, case: _shaken(table, case) and case.wall and _waters(case),
        "undrained": lambda table, case: _shaken(table, case) and is_staged(case, table, True),
        "live_loads": lambda _, case: case.loads,
    },
    "AnalysisKeys": {"load_case": _has_earthquake},
    "SurfaceAnalysis": {"min_depth": _searches},
    "SlicesAnalysis": {
        "seismic_rule": lambda table, case: (
            case.layers and any(case.load_cases[n].ah for n in table.load_cases_used(case))
        ),
    },
    "ExcavationAnalysis": {"to_toe": lambda table, _: table.overdig is None},
    "ExternalAnalysis": {"n_gamma": lambda table, _: table.bearing_capacity is None},
    "RequiredTension": {"length_circle": lambda table, _: table.grids},
    "LogSpiral": {"load_case": lambda table, _: table.total_tension},
    "Wall": {
        "crest": lambda wall, _: wall.slope,
        "toe_bench": lambda wall, _: wall.toe_slope,
        "seismic_wall_friction": _has_earthquake,
    },
    "Nail": {"bond_stress": lambda nail, _: nail.bond_by_soil},
    "Load": {"load_cases": lambda _, case: any(each.load_cases for each in case.loads.values())},
    "Spectrum": dict.fromkeys(("soil_factor", "tb", "tc", "td"), lambda s, _: s.code == "ec8"),
    "YieldAnalysis": {
        "vertical": lambda table, _: table.kv_ratio,
        "slices": _slips,
        "inertia_width": lambda _, case: case.wall,
        "min_depth": lambda table, case: _slips(table, case) and _searches(table, case),
    },
    "WedgeAnalysis": {"above_top_layer": lambda table, _: table.levels is None},
    "SlidingAnalysis": {"statistic": lambda table, _: table.allowable_mm},
    "Corridor": {"schedule": lambda *_: False},
    "NewmarkKeys": {
        "damping": _flexible,
        "soil_model": _flexible,
        "stepping": lambda table, _: table.model == "coupled",
    },
    "EstimateKeys": {"period": lambda table, _: table.vs is None},
    "FiniteElementKeys": dict.fromkeys(
        ("interface", "nail_model", "bar_modulus_gpa", "facing_thickness", "bar_diameter"),
        _with_nails,
    )
    | {"time_limit": lambda *_: False},
    "LayoutKeys": {
        "length_by_row": lambda table, _: table.nails,
        "inclination": lambda table, _: table.nails,
        "existing": lambda _, case: case.layers,
        "face": lambda table, _: not table.facings,
    },
}


def default_matters(table: Table, key: str, case: Case) -> bool:
    """Whether the default of a key can affect a result of this case."""
    rules = (_MATTERS.get(kind.__name__, {}).get(key) for kind in type(table).__mro__)
    rule = next(filter(None, rules), None)
    return rule is None or bool(rule(table, case))
