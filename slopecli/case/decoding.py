"""From the text of a case file to TOML data, with advice on the usual typing mistakes."""

import re
import tomllib
from collections.abc import Iterator
from typing import Any

from slopecli import limits
from slopecli.case.locate import key_lines, line_of
from slopecli.case.paths import KeyPath, join_path
from slopecli.errors import InputError, Problem

_TEXT = re.compile(  # a string or a comment
    r'''"""(?:\\.|[^\\])*?(?:"{3,5}|\Z)|\'\'\'.*?(?:\'{3,5}|\Z)'''
    r"""|"(?>\\.|[^"\\\n])*+"?|'[^'\n]*+'?|#[^\n]*""",
    re.DOTALL,
)
_COMMA = "a decimal comma is not allowed. Write decimals with a point, as in 2.5."
_BACKSLASH = (
    'a backslash in "double quotes" starts an escape sequence. Write a Windows path with '
    "forward slashes, or in 'single quotes'."
)
# What a line that failed may show, with its strings emptied, and what to do about it.
_TYPING_MISTAKES = {
    r"^\s*```": "this line is Markdown, copied with the case. Remove it.",
    r"[“”„‘’«»]": "curly quotes are not allowed. Retype them as straight ones, in a plain editor.",
    r"[−–—]": "a typographic dash is not a minus sign. Retype it as -.",
    r"[！-～、。]": "full-width characters need quotes. Retype digits and punctuation in ASCII.",
    r"^\s*(?://|;|%|/\*)|\s//": "a comment starts with #.",
    r"=\s*[-+]?\d{1,3}(?:,\d{3})+(?!\d)": (
        "a number cannot hold a decimal comma or a thousands separator. Write 2.5, or 2500."
    ),
    r"=\s*[-+]?\d+,\d|\d,0\d|\d,\d+\s*;": _COMMA,
    r"\d\s*;": "the items of a list are separated by commas, not semicolons.",
    r"[=\[,]\s*[-+]?(?:\.\d|\d+\.(?!\d))": "a decimal point needs a digit on each side, as in 0.5.",
    r"=\s*[-+]?0\d": "a number cannot start with 0. Drop the zero, or put text in quotes.",
    r"=\s*(?:True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b": "write true or false, in small letters.",
    r"=\s*[-+]?[\d.]+\s*[/*:]\s*\d": "a value cannot be a ratio or a formula. Give the number.",
    r"=\s*[-+]?[\d.]+\s*(?![eE][-+\d])(?:[°%]|[^\W\d])": "write the number without its unit.",
    r"=\s*$": "the value is missing. Add it, or remove the line.",
    r"=\s*\[?\s*(?!true|false|inf|nan)[^\W\d]": 'text needs quotes, as in soil = "fill".',
    r"^\s*\[[^=\]]*(?:\w +\w|[^\0-\x7f])|^[^=]*[^\0-\x7f][^=]*=": (
        'a name with spaces, accents or other scripts needs quotes, as in [soils."soft clay"].'
    ),
    r"^\s*\w+ +\w[\w ]*=": "a key has no spaces. Join its words with _, as in unit_weight.",
    r"^\s*\w+\s*:": "a key is followed by =, not by a colon.",
    r"\]\s*\[": "the points of a list need commas between them.",
}
_FILE_KEYS = ("file", "vertical", "include")


def parse_toml(text: str, file: str) -> dict[str, Any]:
    """The data in TOML text. Raises InputError with the line of a mistake, and how to mend it."""
    code = _TEXT.sub(_emptied, text)
    if re.search(r"[^\S \t\n]|\u200b", code):
        text, code = _plain_blanks(text), _plain_blanks(code)
    if found := re.search(rf"\.(?:[\w \"-]*+\.){{{limits.NESTING}}}", code):
        raise _too_deep(file, code.count("\n", 0, found.start()) + 1)
    if found := re.search(rf"=\s*\[(?:\s*+\[[^][]*+\]\s*+,){{{2 * limits.POINTS}}}", code):
        message = (
            f"this list has more than {limits.POINTS:,} points, which is the limit. Use fewer "
            "points."
        )
        raise InputError(Problem(message, "", file, code.count("\n", 0, found.start()) + 1))
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise _too_deep(file) from None
    except ValueError as error:
        raise InputError(_explain(str(error), text, code, file)) from None
    problems = list(_commas_in_lists(code, file))
    if errors := list(_text_errors(data, (), file)):
        lines = key_lines(text)
        problems += [Problem(why, join_path(at), file, line_of(lines, at)) for at, why in errors]
    if problems:
        raise InputError(*problems)
    return data


def _emptied(found: re.Match[str]) -> str:
    return ("" if found[0][0] == "#" else '""') + "\n" * found[0].count("\n")


def _plain_blanks(text: str) -> str:
    """Text pasted from a page has no-break and other blanks, which nobody can see to mend."""
    pattern = re.compile(rf"{_TEXT.pattern}|([^\S \t\n]|\u200b)", re.DOTALL)
    return pattern.sub(lambda found: " " * (found[1] != "\u200b") if found[1] else found[0], text)


def _too_deep(file: str, line: int | None = None) -> InputError:
    message = f"nests tables or lists more than {limits.NESTING} deep, which is the limit."
    return InputError(Problem(message, "", file, line))


def _text_errors(node: Any, path: KeyPath, file: str) -> Iterator[tuple[KeyPath, str]]:
    """Names and texts that are too long, and paths that a backslash has spoiled."""
    if len(path) > limits.NESTING:
        raise _too_deep(file)
    if isinstance(node, dict | list):
        for key, each in node.items() if isinstance(node, dict) else enumerate(node):
            if isinstance(key, str) and len(key) > limits.NAME:
                yield (
                    path,
                    f'the name "{key[:30]}..." is over the limit of {limits.NAME} characters.',
                )
            elif isinstance(each, dict | list | str):
                yield from _text_errors(each, (*path, key), file)
    elif len(node) > limits.TEXT:
        yield path, f"is longer than the limit of {limits.TEXT:,} characters."
    elif re.search(r"[\b\t\n\f\r]", node):
        key = next(part for part in reversed(path) if isinstance(part, str))
        if key in _FILE_KEYS:
            yield path, _BACKSLASH


def _commas_in_lists(code: str, file: str) -> Iterator[Problem]:
    """[0,5, 1,0] is valid TOML, but nobody who writes it means four numbers."""
    for found in re.finditer(r"\[([-+\d,\s]*+)\]", code):
        items = re.split(r",\s+", found[1].strip().rstrip(","))
        if len(items) > 1 and max(item.count(",") for item in items) == 1:
            shown = next(item for item in items if "," in item)[:30]
            message = (
                f"{shown} in this list looks like a decimal comma. Write decimals with a point; "
                "if these are two numbers, put a space after the comma."
            )
            yield Problem(message, "", file, code.count("\n", 0, found.start()) + 1)
            return


def _explain(error: str, text: str, code: str, file: str) -> Problem:
    place = re.search(r"\s*\(at (?:line (\d+), column \d+|end of document)\)", error)
    reason = error[: place.start()] if place else error.partition(":")[0]
    last = text.rstrip().count("\n") + 1
    line = None if place is None else int(place[1] or last)
    raw, bare = (each.split("\n")[(line or 1) - 1][:500] for each in (text, code))
    if re.match("Cannot (?:overwrite|declare|redefine|mutate)|Duplicate", reason):
        advice = "this key or table is given twice. Keep one; a repeated table needs [[ ]]."
    elif "\\" in raw and re.search("escape|hex value|Illegal char|Unterminated", reason, re.I):
        advice = _BACKSLASH
    elif re.match(r"Illegal character '\\n'|Unterminated string", reason):
        advice = "a closing quote is missing. Add it, as a straight quote."
    else:
        found = (advice for mistake, advice in _TYPING_MISTAKES.items() if re.search(mistake, bare))
        advice = f"this is not valid TOML: {reason}."
        if line and code.count("[") > code.count("]"):
            advice += " A ] is missing, on this line or above it."
        elif line:
            advice = next(found, advice)
    return Problem(advice, "", file, line)
