"""Plots as the numbered figures of a report: the governing ones in full, and the rest small."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from slopecli.drawing.captions import caption_of
from slopecli.output.report.legends import Legend
from slopecli.output.report.naming import alike_tags, full_words
from slopecli.output.report.overview import leading_row, outcome_words
from slopecli.output.report.page import Picture
from slopecli.output.report.words import type_words
from slopecli.plan.job import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHEET = 30  # small plots on one page
ROOMY = 20  # with more than this, each result has only its first plot there


def picture_of(
    figure: "Figure", name: str, png: bytes, svg: bytes | None, results: Sequence[Result] = ()
) -> Picture:
    """A figure that has been rendered, with its caption. `results` are those of its analysis."""
    caption = caption_of(figure)
    rows = caption.rows
    text = caption.text or (type_words(results[0]["type"]) if results else "The section")
    if not rows:
        where = f" in analysis “{results[0]['analysis']}”" if results else ""
        return replace(Picture.of(name, png, svg, _legend(figure)), caption=f"{text}{where}")
    outcome = outcome_words(leading_row(rows))
    lead = leading_row([row for row in results if not row.failed] or rows)
    alike = alike_tags(results) if results else []
    governs = not results or any(row is lead for row in rows)
    brief = f"{full_words(*rows, without=alike)}. {text if caption.second else outcome}"
    return replace(
        Picture.of(name, png, svg, _legend(figure) if governs else None),
        caption=f"{text} in analysis {full_words(*rows)}. {outcome}".removesuffix(". "),
        brief=brief.removesuffix(". "),
        governs=governs,
        second=caption.second,
        fails=any(row.check and not row.check.passes for row in rows),
        crop=(0.0, 0.0) if governs else _margins(figure),
    )


def _legend(figure: "Figure") -> Legend | None:
    """The figure's legend, if it is centred at its foot."""
    from slopecli.drawing.lettering import ruler

    if len(figure.legends) != 1 or not (texts := figure.legends[0].get_texts()):
        return None
    box, page = figure.legends[0].get_window_extent(ruler(figure.dpi)), figure.bbox
    if box.y0 > 0.05 * page.height or abs(box.x0 + box.x1 - page.width) > 2:
        return None
    width, height = figure.get_size_inches()
    size = texts[0].get_fontproperties().get_size_in_points()
    return Legend((width, height), box.width / figure.dpi, box.y1 / figure.dpi, size)


def _margins(figure: "Figure") -> tuple[float, float]:
    """The shares of a figure's height that its title and its legend take, above and below."""
    from slopecli.drawing.lettering import ruler

    height, renderer = figure.bbox.height, ruler(figure.dpi)
    above = [text.get_window_extent(renderer).y0 for text in figure.texts]
    below = [legend.get_window_extent(renderer).y1 for legend in figure.legends]
    top = min((y for y in above if y > height / 2), default=height)
    return 1 - top / height, max((y for y in below if y < height / 2), default=0.0) / height


@dataclass
class Figures:
    """Numbers the figures of one report, and keeps those for its sheet of small plots."""

    count: int = 0
    small: tuple[Picture, ...] = ()

    def full(self, pictures: Sequence[Picture]) -> list[Picture]:
        """Those that govern, numbered. The others are kept for the sheet."""
        self.small += tuple(each for each in pictures if not each.governs)
        return [self._numbered(each) for each in pictures if each.governs]

    def sheet(self) -> tuple[list[Picture], int]:
        """As many small plots as fit, numbered, and how many do not. Failures go on first."""
        wanted = [each for each in self.small if len(self.small) <= ROOMY or not each.second]
        kept = sorted(wanted, key=lambda each: not each.fails)[:SHEET]
        shown = [self._numbered(each) for each in self.small if any(each is k for k in kept)]
        return shown, len(self.small) - len(shown)

    def _numbered(self, picture: Picture) -> Picture:
        self.count += 1
        return replace(picture, number=self.count)
