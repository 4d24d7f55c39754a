"""What `layout` says: of its plan, of a design, and of why there is none."""

from collections.abc import Iterator, Sequence

import numpy as np

from slopecli.analyses.layout.bill import Margin, Zone, zones_of
from slopecli.analyses.layout.checker import margin, verdict
from slopecli.analyses.layout.options import LayoutOptions
from slopecli.analyses.slope.direct_sliding_analysis import slip_of
from slopecli.analyses.slope.slices_analysis import SlicesAnalysis
from slopecli.analyses.slope.slip import Slip
from slopecli.analyses.wall.minima import broken_minima
from slopecli.engines.layout.choices import Design
from slopecli.engines.layout.levels import CLOSE
from slopecli.model.envelope import LIMITS
from slopecli.model.seismic import FHWA_LIMIT
from slopecli.plan.job import Job, Result, Run
from slopecli.units import Dimension

MOST_NAMED = 4
UNREVIEWED = (
    "the layout was NOT REVIEWED, so it may fail by a mechanism that the case's checks leave out. "
    "Lay it out again with the review before it is built."
)
REMEDIES = {
    "rupture": "their strength: allow a stronger product or a closer spacing",
    "pull-out": "pull-out: allow longer layers",
    "face": "their face ends: give `face` a capacity",
}


def _unit(options: LayoutOptions) -> str:
    return options.frame.units.label(Dimension.LENGTH)


def plan(options: LayoutOptions) -> str:
    """The products, spacings, lengths and zones to be searched, for a line of the plan."""
    lengths, unit = options.lengths, _unit(options)
    keys, zones = options.keys, "zones from " + " to ".join(f"{y:g}" for y in options.bounds)
    if keys.given:
        return f"the layout that is given; {zones}"
    along = f" by {_figures(keys.horizontal_spacings)}" if keys.horizontal_spacings else ""
    return (
        f"{', '.join(keys.products)} at {_figures(keys.spacings)}{along} {unit}, "
        f"{lengths[0]:g} to {lengths[max(options.longest)]:g} {unit} long; "
        + ("a length for each row" if keys.length_by_row else zones)
    )


def _figures(values: Sequence[float]) -> str:
    return ", ".join(f"{each:g}" for each in sorted(set(values)))


def remarks(
    options: LayoutOptions,
    zones: list[Zone],
    others: list[Zone],
    margins: Sequence[Margin],
    results: Run,
) -> list[str]:
    """Sentences on each zone's layers, on how tight the design is, and on what is not checked."""
    name, unit, keys = options.job.name, _unit(options), options.keys
    held_to = "a check" if options.given.has_unreviewed_layout else "a check or the review"
    lines = [f"{name}, zone {zone.number}: {zone.described(unit)}." for zone in reversed(zones)]
    if keys.is_nail_wall:
        lengths = [f"{zone.length:g}" for zone in reversed(zones) for _ in zone.levels]
        lines = [
            f"{name}: {len(lengths)} rows of {zones[0].product}, {zones[0].spacing:g} {unit} apart "
            f"down the face and {1 / zones[0].per_width:g} {unit} along it, from elevation "
            f"{zones[-1].levels[-1]:g} to {zones[0].levels[0]:g}. Lengths from the top: "
            f"{', '.join(lengths)} {unit}."
        ]
        if any(each.trial for each in margins):
            lines.append(
                f"It fails {held_to} if any {'row' if keys.length_by_row else 'zone'} "
                "is one length_step shorter, where the limits given allow that."
                + " No row is longer than the one above it."
                * keys.length_by_row
            )
    elif any(each.trial for each in margins):
        limited = ", where the limits given allow that" * (not all(m.trial for m in margins))
        lines.append(
            f"It fails {held_to} if any zone is one length_step shorter, or loses its "
            f"top or bottom layer{limited}."
        )
    lines += [f"{name}, {each.name}: {each.described(unit)}." for each in others]
    lines += ["The layout is given, so no cheaper one was sought."] * bool(keys.given)
    replaced = bool(options.given.layers) and keys.existing == "replace"
    lines.append(
        "The other results are for this layout"
        + ", which replaces the case's own layers" * replaced
        + "."
    )
    lines += _about_acceleration(results)
    depths: dict[float, list[str]] = {}
    for other, analysis in results.case.analyses.items():
        if depth := getattr(analysis, "min_depth", None):
            depths.setdefault(depth, []).append(other)
    for depth, names in depths.items():
        lines.append(
            f"Slips shallower than min_depth = {depth:g} {unit} are left to the facing "
            f"({', '.join(names)})."
        )
    return lines


def _about_acceleration(results: Run) -> list[str]:
    """For a wall, the choice of acceleration behind any slip search that takes ah in full."""
    case = results.case
    full = [
        row
        for row in results
        if isinstance(analysis := row.job.analysis, SlicesAnalysis)
        and not row.failed
        and analysis.shaking(row.job, row["load_case"]).jumps
    ]
    if case.wall is None or not full:
        return []
    row = min(full, key=margin)
    shaking = case.load_cases[row["load_case"]].shaking
    return [
        f'In "{row["analysis"]}", a slip that cuts any layer, or only clips its tail, takes the '
        f"whole acceleration of {shaking.kh:.3g} g, and others take {shaking.kh_uncut:.3g} g. That "
        "keeps layers from breaking, but can make them much longer than a code asks. For a "
        'code\'s own acceleration on every slip, give that analysis seismic_rule = "gec11" or '
        '"ec8", or a load case of its own with kh. The wall may then move a little, and '
        "tieback still checks the layers."
    ]


def warnings(options: LayoutOptions, design: Design, results: Run) -> Iterator[str]:
    """Warnings of a wide gap between layers, and of grids that run out of the fill."""
    keys, case = options.keys, results.case
    levels = options.elevations(design)
    foot, top = options.gaps([*levels, options.secondary_levels(levels)])[0]
    if top - foot > max(options.widest, keys.max_gap or 0.0) + CLOSE:
        yield (
            f"the checks pass with no layer from elevation {foot:g} to {top:g}, which is more than "
            "the widest spacing. The facing must stand over that height, or else set max_gap."
        )
    if not keys.nails and not case.wall:
        yield from _outside_the_fill(options, Job(case, ""), sum(pick.count for pick in design))


def _outside_the_fill(options: LayoutOptions, job: Job, count: int) -> Iterator[str]:
    site = job.site(None, options.frame)
    ends = site.envelope.segments[len(site.layers) - count :]
    x = ends[:, :1] + (ends[:, 2:3] - ends[:, :1]) * np.array([0.02, 0.995])
    soils = np.broadcast_to(site.strata.columns(x, ends[:, 1:2] + 1e-3 + 0 * x).soil, x.shape)
    names = np.array([soil.name for soil in site.strata.soils])[soils]
    if (leaving := names[names[:, 0] != names[:, 1]]).size:
        yield (
            f'{len(leaving)} of the layers run out of the soil "{leaving[0, 0]}" into '
            f'"{leaving[0, 1]}". If that must be dug out for them, widen the fill.'
        )


def why_no_design(
    options: LayoutOptions, strongest: Design, short: Sequence[Result], sure: bool
) -> str:
    """Why no layout passes, and what would help.

    `short` holds the checks that the strongest layout fails. `sure` is whether every layout was
    ruled out, and not only those that were tried.
    """
    zones, unit = zones_of(options, strongest), _unit(options)
    lengths = " and ".join(dict.fromkeys(f"{zone.length:g}" for zone in zones))
    text = (
        f"no layout {'passes' if sure else 'that was tried passes'}. The other results are for "
        f"the strongest: {zones[0].product} at {zones[0].spacing:g} {unit}, {lengths} {unit} long."
    )
    if options.keys.horizontal_spacings:
        text += f" Its nails are {1 / zones[0].per_width:g} {unit} apart along the face."
    if min(options.longest) < len(options.lengths) - 1:
        text += " Longer layers would run out of the section."
    broken = broken_minima(options.case(strongest), exact=True)
    if broken and not options.given.accepts("code_minima"):
        text += "".join(f" It breaks a minimum of the code: {each.message}" for each in broken)
        text += " Widen the layout's choices, or give the wall's analyses another code."
    worst: dict[str, Result] = {}
    for row in sorted(short, key=margin):
        worst.setdefault(row["analysis"], row)
    for row in sorted(worst.values(), key=lambda row: row.failed)[:MOST_NAMED]:
        text += f" It cannot meet {'/'.join(row.tags)}: {verdict(row)}.{_mechanism(options, row)}"
    if short and all((row.get("kh") or 0) > FHWA_LIMIT for row in short):
        text += (
            " At this acceleration, consider designing for a displacement: a lower kh in the load "
            "case, and a newmark analysis with ky_from and allowable_mm."
        )
    return text


def why_queried(message: str, kind: str) -> str:
    """Why a design that passes the case's own checks is still not handed over."""
    return (
        f" It passes the checks asked for, but the review queries it. {message} Widen the "
        f'choices, or close the query with [review] accept = {{ {kind} = "the reason" }}.'
    )


def _mechanism(options: LayoutOptions, row: Result) -> str:
    """Where the critical slip runs, and what would help."""
    slip = slip_of(row)
    if not isinstance(slip, Slip):
        key = {"envelope": "envelope_level", "sliding": "sliding_level"}.get(row.get("governs", ""))
        level = row.get(key or "level")
        return "" if level is None else f" That is at elevation {level:g}."
    (x0, x1), (y0, y1) = slip.frame.drawn(*(each[[0, -1]] for each in slip.outline))
    x0, x1, y0, y1 = (round(float(each), 1) + 0.0 for each in (x0, x1, y0, y1))
    where = f" The slip from ({x0:g}, {y0:g}) to ({x1:g}, {y1:g})"
    if slip.frame != options.frame:
        return (
            f"{where} is on the other face. Limit the search's exit, and design each face in turn."
        )
    cuts, loading = slip.critical.slices.cuts, slip.critical.loading
    if cuts is None or not len(cuts.x):
        return f"{where} cuts no layer, so no stronger product can help."
    limits = np.array(cuts.capacities.limits(loading.kv[cuts.surface], loading.short_term))
    cause = LIMITS[np.bincount(limits.argmin(axis=0)).argmax()]
    count = len(slip.critical.slices.site.layers)
    return f"{where} cuts {len(cuts.x)} of the {count} layers, most limited by {REMEDIES[cause]}."
