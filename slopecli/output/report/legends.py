"""A plot is printed at about half its size, so the report's copy has its legend made larger."""

import re
from dataclasses import dataclass

LEGEND = b'<g id="legend">'
WANTED = 6.5  # points, on paper
PAPER = 7.0  # inches across, inside the margins
MOST_GROWTH = 1.75  # in the height of a plot, which must still fit on a page
EDGE = 0.05  # inches round a legend

_PAGE = re.compile(rb'width="[\d.]+pt" height="[\d.]+pt" viewBox="0 0 ([\d.]+) [\d.]+"')


@dataclass(frozen=True)
class Legend:
    """A legend that is centred under all else on its page. Lengths are in inches."""

    page: tuple[float, float]  # width, height
    width: float
    top: float  # above the foot of the page
    lettering: float  # points


def enlarged(svg: bytes, legend: Legend, printed: float) -> tuple[bytes, float]:
    """The SVG for a plot that is `printed` at most so many inches high, and its growth in height.

    Its page grows round the legend, and the rest keeps its size.
    """
    width, height = legend.page
    scale = min(PAPER / width, printed / height)
    times = min(WANTED / legend.lettering, PAPER / (legend.width + 2 * EDGE)) / scale
    times = min(times, 1 + (MOST_GROWTH - 1) * height / legend.top)
    if times < 1.05 or svg.count(LEGEND) != 1 or not (page := _PAGE.search(svg)):
        return svg, 1.0
    wide = max(width, times * (legend.width + 2 * EDGE))
    high = height + (times - 1) * legend.top
    unit = float(page[1]) / width
    x, y = (unit * (1 - times) * each for each in (width / 2, height - legend.top))
    box = " ".join(f"{unit * each:.1f}" for each in ((width - wide) / 2, 0, wide, high))
    grown = f'width="{72 * wide:.1f}pt" height="{72 * high:.1f}pt" viewBox="{box}"'
    moved = f'<g id="legend" transform="translate({x:.1f} {y:.1f}) scale({times:.4f})">'
    return svg.replace(page[0], grown.encode(), 1).replace(LEGEND, moved.encode()), high / height
