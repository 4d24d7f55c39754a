"""The designed layers on their section, with the slips that come nearest to failing."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from matplotlib.figure import Figure

from slopecli.analyses.layout.bill import LayoutDetail
from slopecli.analyses.layout.checker import margin, verdict
from slopecli.analyses.review.words import against, other_fault
from slopecli.analyses.slope.direct_sliding_analysis import slip_of
from slopecli.analyses.slope.slip import Slip
from slopecli.drawing.canvas import FAIL, INK, plain
from slopecli.drawing.captions import captioned
from slopecli.drawing.section import draw_section, heading
from slopecli.engines.slices.methods import METHODS
from slopecli.plan.job import Job, Result
from slopecli.results.numbers import number
from slopecli.units import Dimension

STYLES = ((FAIL, "-"), (INK, "--"), (INK, "-."), (INK, ":"))
PANEL = {"facecolor": "white", "edgecolor": "#bbbbbb", "boxstyle": "round,pad=0.3", "alpha": 0.9}


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """One drawing for each layout."""
    for result in results:
        yield "-".join(result.tags), captioned(_design(result), "The layout", result)


def _slips(detail: LayoutDetail) -> Iterator[tuple[Result, Slip]]:
    for row in sorted(detail.checks, key=margin):
        slip = slip_of(row)
        if isinstance(slip, Slip) and slip.frame == detail.frame:
            yield row, slip


def _in_words(row: Result) -> str:
    """A check by its analysis, load case and method, with its value and its target."""
    method = METHODS.get(row.get("method", ""))
    tags = (method.title if method and tag == row["method"] else tag for tag in row.tags)
    found = against(row) if row.check and not other_fault(row) else verdict(row)
    return f"{', '.join(tags)}: {found}"


def _design(result: Result) -> Figure:
    detail = result.detail_as(LayoutDetail)
    frame, site = detail.frame, Job(detail.case, "").site(None, detail.frame)
    slips, ground = list(_slips(detail))[: len(STYLES)], site.ground
    # Leave room in front of the face for the zones' labels.
    front = ([ground.toe[0] - 0.5 * ground.size], [ground.toe[1]])
    sheet = draw_section(site, frame, [front, *(slip.outline for _, slip in slips)])
    for (row, slip), (colour, line) in zip(slips, STYLES, strict=False):
        label = f" {plain(_in_words(row))}"
        sheet.line(
            *slip.outline, color=colour, linestyle=line, linewidth=1.4, zorder=6, label=label
        )
    unit, left = frame.units.label(Dimension.LENGTH), sheet.window[0]
    by_row = getattr(result.job.analysis, "length_by_row", False)
    for zone, (foot, top) in zip(detail.zones, pairwise(map(frame.y, detail.bounds)), strict=True):
        for level in (foot, top):
            face = ground.face_at(level) or ground.toe[0]
            sheet.line([left, face], [level, level], color="#888888", linewidth=0.6, linestyle=":")
        text = zone.described(unit, gap="\n")
        name = f"zone {zone.number}: "
        if by_row:
            name, text = "", f"{zone.length:g} {unit} long, at elevation {zone.levels[0]:g}"
        x, y = sheet.xy(left + 0.03 * ground.size, (foot + top) / 2)
        side = "left" if frame.sign > 0 else "right"
        text = plain(name) + "\n".join(map(plain, text.split("\n")))
        sheet.axes.text(x, y, text, ha=side, va="center", fontsize=8, bbox=PANEL, zorder=8)
    cost = "" if result["cost"] is None else f", cost {number(result['cost'])} per {unit}"
    what = f"{result['layers']} layers"
    if result.get("nail"):
        pattern = f"{result['vertical_spacing']:g} by {result['horizontal_spacing']:g} {unit}"
        what = f"{result['layers']} rows of {plain(result['nail'])} at {pattern}"
    for part in dict.fromkeys(each.part for each in detail.others):
        what += f" + {sum(each.layers for each in detail.others if each.part == part)} {part}"
    cost += ", NOT REVIEWED" * result.job.case.has_unreviewed_layout
    worst = (row for row in detail.checks if "/".join(row.tags) == result["governing"])
    governs = next(map(_in_words, worst), f"{result['governing']}, {result['governing_result']}")
    return sheet.finish(f"{heading(result)}\n{what}{cost}; governed by {governs}")
