"""Quoted cells that run over several lines, and quotes that were never meant to open one."""

import re
from collections.abc import Iterator

from slopecli import limits
from slopecli.tabular.cells import is_marked
from slopecli.tabular.unit_text import split_unit

_SEPARATORS = ",;\t|"
_WITHIN = r'(?>[^"]|"")*+'
_OPENED = re.compile(rf'(?:^|(?<=[{_SEPARATORS}])) *+"{_WITHIN}("?)')
_CLOSED = re.compile(rf'{_WITHIN}(?:" *+(?=[{_SEPARATORS}]|$)|(")|$)')


def join_quoted(lines: list[str]) -> tuple[list[str], int | None]:
    """The lines with each row whole, and the number of the first whose quote is not closed.

    A row of several lines takes the place of its first, and the others are left empty, so that
    every row keeps its line number.
    """
    lines, unclosed = list(lines), None
    for at, line in enumerate(lines):
        if '"' not in line or not _ends_open(line):
            continue
        rest = list(_continuation(lines, at))
        if rest and not _swallows_rows(line, rest):
            lines[at : at + 1 + len(rest)] = ["\n".join([line, *rest]), *[""] * len(rest)]
        elif is_marked(line.lstrip()):
            lines[at] = line.replace('"', "")
        else:
            unclosed = unclosed or at + 1
    return lines, unclosed


def _ends_open(line: str, start: int = 0) -> bool:
    return "" in _OPENED.findall(line, start)


def _continuation(lines: list[str], at: int) -> Iterator[str]:
    """The lines after `at` that complete its row, or none if the quote is never closed properly."""
    following = lines[at + 1 : at + limits.TABLE_ROW_LINES]
    for count, line in enumerate(following, 1):
        found = _CLOSED.match(line)
        if found is None or found[1]:
            return
        if found[0].replace('""', "").count('"') and not _ends_open(line, found.end()):
            yield from following[:count]
            return


def _swallows_rows(first: str, rest: list[str]) -> bool:
    """Whether the lines are rows in their own right, which inch or ditto marks seem to quote."""
    if "[" in first.rpartition('"')[2]:  # a list of points
        return False
    for separator in _SEPARATORS:
        columns = _numeric_columns(first, separator)
        if columns and any(_numeric_columns(line, separator) >= columns for line in rest):
            return separator in first or not any(each in first for each in _SEPARATORS)
    return False


def _numeric_columns(line: str, separator: str) -> set[int]:
    cells = line.replace('"', "").split(separator)
    return {i for i, cell in enumerate(cells) if split_unit(cell.strip())}
