"""Fonts for users' text that matplotlib's own cannot draw, such as Chinese."""

from collections.abc import Iterator
from functools import cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter, StrMethodFormatter

from slopecli.console.terminal import warn

BASE = "DejaVu Sans"


def supply_fonts(figure: Figure) -> None:
    """Give each text the installed fonts that its characters need, and warn of any with none."""
    for text in _texts(figure):
        if text.get_text().isascii():
            continue
        wanted = {
            c for c in text.get_text() if c.isprintable() and ord(c) not in _base_characters()
        }
        if wanted:
            text.set_fontfamily([BASE, *_families(frozenset(wanted)), "sans-serif"])


def _texts(artist: Artist) -> Iterator[Text]:
    """Every text. An axis is not asked for its children, as it would make all its ticks."""
    if isinstance(artist, Text):
        yield artist
    elif isinstance(artist, Axis):
        yield artist.label
        if not isinstance(artist.get_major_formatter(), ScalarFormatter | StrMethodFormatter):
            yield from artist.findobj(Text)
    else:
        for child in artist.get_children():
            yield from _texts(child)


@cache
def _base_characters() -> frozenset[int]:
    return _characters(font_manager.findfont(BASE))


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())


@cache
def _installed() -> list[font_manager.FontEntry]:
    """Upright fonts, sans-serif first. matplotlib's list is as old as its cache, so add to it."""
    manager = font_manager.fontManager
    for path in set(font_manager.findSystemFonts()) - {each.fname for each in manager.ttflist}:
        try:
            manager.addfont(path)
        except (OSError, RuntimeError):  # a font that it cannot read is of no use
            continue
    usable = [
        each
        for each in manager.ttflist
        if each.style == "normal" and not each.name.replace(" ", "").startswith((".", "LastResort"))
    ]
    return sorted(usable, key=lambda each: ("Sans" not in each.name, each.weight != 400, each.name))


@cache
def _families(wanted: frozenset[str]) -> list[str]:
    families, missing = [], set(map(ord, wanted))
    for font in _installed():
        if found := missing & _characters(font.fname):
            families.append(font.name)
            missing -= found
        if not missing:
            return families
    _warn_once("".join(map(chr, sorted(missing)))[:12])
    return families


_warned: list[str] = []


def _warn_once(characters: str) -> None:
    if not _warned:
        _warned.append(characters)
        warn(
            [
                f'no installed font has "{characters}", so the PNG plots show boxes there. Install '
                "one that does, such as Noto Sans CJK. The SVG plots and the report keep the text."
            ]
        )
