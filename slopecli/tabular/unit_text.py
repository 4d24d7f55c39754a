"""Units where tables put them: after a cell's number, in a heading, or in a title."""

import re
from collections.abc import Iterator
from functools import lru_cache

from slopecli.tabular.numbers import is_number
from slopecli.units import Unit, unit_named

_NUMBER_FIRST = re.compile(r"([-+]?[\d.,](?>[\d.,+]|[ '’](?=\d{3})|[eE][-+]?(?=\d))*+) ?(\S.*)")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"""(?<![^\s,;:=_(\[|'"-])[^\W\d_][^\s,;:=_()\[\]|'"-]*""")
_DATE_FORM = re.compile(r"\b(?:dd|mm|yy+|hh)(?:[-/.: ](?:dd|mm|yy+|hh|ss)){1,2}\b", re.I)
_INTRODUCED = re.compile(r"(?:\b(?:in|units?|einheit|unit[eé]s?|survey)|單位|单位)\W*$", re.I)
_SPELLED = re.compile(
    r"\b(?:[a-z]+ ?(?:per |/ ?)(?:square |cubic |sq\.? |cu\.? )|[a-z]+ per )[a-z]+\b", re.I
)
_TONS = re.compile(r"\btons? per (?:square|sq\.?) f(?:oo|ee)?t\b", re.I)
# Words for a whole system of units, by the name that a case gives it.
SYSTEMS = {
    "US": r"\b(?:imperial|english|(?-i:US)|u\.s\.) units|\(imperial\)|units?\W+imperial"
    r"|\bu\.?s\.? customary",
    "SI": r"\bmetric\b|\bsi units",
}
_MEASURED = re.compile(r"(?<![^\s,;:=(\[±+<>~-])\d[\d.,+]* ?$")
_NUMBERED = re.compile(r"\b(?:section|profile|line|sheet|no)\W*\d+ $", re.I)
# Units that are also everyday words, initials or parts of road names.
_EVERYDAY = re.compile(
    r".|.\d|in|km|foot|yards?|days?|years?|hours?|mins?|sec|second|bar|mil|thou|pound|gal|ms|mg|"
    r"degree|kip|rad|um|pa|tf|hr|yr",
    re.I,
)

known_unit = lru_cache(maxsize=1024)(unit_named)


def split_unit(cell: str) -> tuple[str, str] | None:
    """A cell such as "1,5 m" as its number and its unit, which is empty if it has none.

    None is anything else, a number with a word that is not a unit included.
    """
    if is_number(cell):
        return cell, ""
    parts = number_and_rest(cell)
    return parts if parts and known_unit(parts[1]) else None


def number_and_rest(cell: str) -> tuple[str, str] | None:
    """The number that a cell starts with, and whatever follows it."""
    found = _NUMBER_FIRST.fullmatch(cell) if len(cell) < 80 else None
    return (found[1], found[2]) if found and is_number(found[1]) else None


def unit_mentions(note: str) -> Iterator[tuple[str, bool]]:
    """The words of a title or a remark that may name a unit, and whether a number leads each.

    A word such as "m" or "foot" counts only where brackets, "in" or "units" make it a unit.
    """
    note = _DATE_FORM.sub("", note[:1000])
    note = _SPELLED.sub(_symbol, _TONS.sub("tsf", note))
    enclosed = {text.strip(" .") for text in _BRACKETED.findall(note)} | {note.strip("#/%!.,; ")}
    yield from ((text, False) for text in enclosed if known_unit(text))
    for found in _WORD.finditer(note):
        word, before = found[0].rstrip("."), note[max(found.start() - 20, 0) : found.start()]
        word = word if known_unit(word) else word.rpartition("/")[2]  # as in "Level/ft"
        after = note[found.end() :]
        if word.lower() == "in" and after.strip(" .)]"):
            continue
        label = _NUMBERED.search(before) and not after.strip(" .")  # "Section 2 mm"
        measured = bool(_MEASURED.search(before)) and not label
        initials = word.isupper() and len(word) == 2 and re.search(r"\bby\W*$", before, re.I)
        place = word == "Ft" and re.match(r" [A-Z][a-z]", after)
        plain = not (_EVERYDAY.fullmatch(word) or initials or place)
        last = word == "m" and not after.strip(" .)]")
        if plain or last or _INTRODUCED.search(before) or (measured and word == "m"):
            yield word, measured


def _symbol(words: re.Match[str]) -> str:
    """A unit that is spelled out, such as "pounds per square foot", as one word."""
    unit = known_unit(words[0])
    return unit.name if unit else words[0]


def bracketed_unit(heading: str) -> tuple[str, Unit | None]:
    """A heading such as "cohesion (kPa)" without its unit, and that unit."""
    found = re.fullmatch(r"(.*?) ?(?:\(([^()]*)\)|\[([^\[\]]*)\])", heading, re.DOTALL)
    unit = known_unit(found[2] or found[3] or "") if found else None
    return (found[1].strip(), unit) if found and unit else (heading, None)
