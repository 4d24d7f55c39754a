"""What the pages share: templates that escape all text, and pictures that are part of the page."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from slopecli.console.tables import Cell
from slopecli.console.terminal import printable
from slopecli.output.report.legends import Legend, enlarged
from slopecli.version import __version__

LARGEST_SVG = 400_000  # bytes. A denser plot goes in as its PNG
HALF_PAGE = 950  # pixels. A plot no taller than this can be read on half of a printed page
PRINTED, PRINTED_TALL = 92 / 25.4, 120 / 25.4  # inches high at most, as in style.css
SHORT_CELL, LONG_CELL = 10, 24  # characters. Under one it is never broken; over the other, wrapped


@dataclass(frozen=True)
class Picture:
    """A plot, as an image element can hold it. Nothing in an image runs, or is fetched."""

    name: str
    address: str
    tall: bool
    shape: float = 0.6  # height over width
    growth: float = 1.0  # in its height, for a larger legend
    caption: str = ""
    brief: str = ""  # its caption as a small plot
    number: int = 0  # in its report
    governs: bool = True  # it is of its analysis's governing result, or of no one result
    second: bool = False  # its results have another plot, which says more
    fails: bool = False
    crop: tuple[float, float] = (0.0, 0.0)  # shares of its height that a small plot leaves off

    @classmethod
    def of(
        cls, name: str, png: bytes, svg: bytes | None = None, legend: Legend | None = None
    ) -> "Picture":
        """A plot as its SVG, which stays sharp in print, unless that is too large.

        A `legend` is made large enough to read on paper.
        """
        width, height = int.from_bytes(png[16:20]), int.from_bytes(png[20:24])  # in its header
        kind, content, growth, tall = "png", png, 1.0, height > HALF_PAGE
        if svg and len(svg) <= LARGEST_SVG:
            kind, content = "svg+xml", svg
            if legend:
                content, growth = enlarged(svg, legend, PRINTED_TALL if tall else PRINTED)
        address = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
        return cls(name, address, tall, height / width, growth)


def _css_text(text: str) -> Markup:
    """Text for a string in a style sheet, where HTML's escapes mean nothing."""
    return Markup("".join(c if c.isalnum() else f"\\{ord(c):06x} " for c in printable(text)))


def _cells(row: Sequence[Cell], text_columns: int) -> Markup:
    """The cells of a table's row. A report has tens of thousands, too many for a template."""
    parts = []
    for column, cell in enumerate(row):
        text = cell.text
        kind = "number" if column >= text_columns else ""
        kind += " fails" * bool(cell.fails) + " queried" * bool(cell.queried)
        if len(text) > LONG_CELL:
            kind += " words" + " long" * any(len(word) > LONG_CELL for word in text.split())
        elif len(text) < SHORT_CELL:
            kind += " whole"
        parts.append(f'<td class="{kind}">{escape(text)}</td>')
    return Markup("".join(parts))


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("slopecli.output.report"),
        autoescape=True,
        undefined=StrictUndefined,
        optimized=False,  # which takes longer than it saves
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["css_text"] = _css_text
    templates.filters["cells"] = _cells
    return templates


def fill(template: str, **values: Any) -> bytes:
    """A page from its template, in UTF-8, with all text in `values` escaped."""
    text = _templates().get_template(template).render(version=__version__, **values)
    return printable(text).encode(errors="replace")
