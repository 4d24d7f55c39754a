"""What the plots of the one-face methods share: the designed section and the search's slip."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from slopecli.analyses.one_face.designed import SEARCH, Designed
from slopecli.analyses.one_face.face import layer_count
from slopecli.analyses.slope.slip import Slip
from slopecli.arrays import Floats
from slopecli.drawing.canvas import WATER
from slopecli.drawing.section import SectionPlot, draw_section, heading
from slopecli.engines.one_face.face import Face
from slopecli.model.profile import Ground
from slopecli.model.site import Site
from slopecli.plan.earthquake import unfactored
from slopecli.plan.job import Job, Result
from slopecli.units import Dimension

Outline = tuple[Floats, Floats]
WIDEST = 8.0  # slope heights behind the crest: a plane that is all but level is cut off there


def face_sheet(
    result: Result,
    face: Face,
    outlines: Sequence[Outline],
    designed: Designed | None = None,
    load_case: str | None = None,
    own_layers: bool = False,
) -> SectionPlot:
    """The section with the designed layers, and the slip that the general search finds.

    With no design, the case's own layers are drawn only if the method counts them: `own_layers`.
    """
    # A design is drawn on its own case, and a yield acceleration has no partial factors.
    job = result.job if result.get("ky") is None else unfactored(result.job)
    site: Site = job.site(result.get("load_case"))
    searched = designed.found(SEARCH, load_case) if designed else None
    if designed:
        site = Job(designed.case, "").site(load_case)
    elif not own_layers:
        site = replace(site, layers=())
    if searched:
        outlines = [*outlines, searched.detail_as(Slip).outline]
    focus = [(x.clip(max=face.run + WIDEST * face.height), y) for x, y in outlines]
    focus.append((np.array([face.run]), np.array([face.height])))
    reach = max(x.max() for x, _ in focus)
    sheet = draw_section(_extended(site, reach + face.height), result.job.frame, focus)
    if searched:
        draw_search(sheet, searched.detail_as(Slip).outline, f"F = {searched['fos']:.3f}")
    return sheet


def _extended(site: Site, reach: float) -> Site:
    """The site with its level crest carried on to `reach`, as the methods take it to be."""
    x, y = site.ground.x, site.ground.y
    if x[-1] >= reach:
        return site
    return replace(site, ground=Ground(np.append(x, reach), np.append(y, y[-1])))


def draw_search(sheet: SectionPlot, outline: Outline, found: str) -> None:
    """Add the general search's slip, with `found` (its F or ky) in the legend."""
    sheet.line(*outline, color=WATER, linewidth=1.2, zorder=5, label=f"general search: {found}")


def title(result: Result, *facts: str) -> str:
    """A two-line title: the result's heading, then the facts."""
    return f"{heading(result, *result.tags)}\n{';  '.join(facts)}"


def layout_fact(sheet: SectionPlot, count: int, length: float) -> str:
    """The number and length of the layers, for a title."""
    if not count:
        return "no layers"
    return f"{layer_count(count)} of {sheet.amount(length, Dimension.LENGTH)}"
