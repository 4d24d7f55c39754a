"""CSV that a spreadsheet opens as data."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

LEADING = ("case", "variant", "analysis", "type", "load_case", "method")


def cell(value: Any) -> str:
    """One value. Text that a spreadsheet would run as a formula is led by an apostrophe."""
    if value is None:
        return ""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip()[:1] in tuple("=+-@") else value
    if type(value) is float and math.isfinite(value):  # most cells, and five times as quick
        return repr(value)
    return json.dumps(value)


def csv_lines(rows: Iterable[Iterable[Any]]) -> str:
    """Rows as CSV text, with each value written as `cell` writes it."""
    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in rows)
    return text.getvalue()


def csv_bytes(rows: Iterable[Iterable[Any]]) -> bytes:
    """UTF-8, with a byte-order mark only where Excel needs one to read it."""
    text = csv_lines(rows)
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def flat(row: Mapping[str, Any]) -> dict[str, Any]:
    """A result row without the lists of tables that only JSON can hold."""
    return {
        key: value
        for key, value in row.items()
        if not (isinstance(value, list) and value and isinstance(value[0], dict))
    }


def result_columns(rows: Iterable[Iterable[str]]) -> list[str]:
    """Every column of some rows: those that name a row first, and the note last."""
    keys = dict.fromkeys(key for row in rows for key in row)
    middle = [key for key in keys if key not in (*LEADING, "note")]
    return [key for key in (*LEADING, *middle, "note") if key in keys]


def results_csv(results: Iterable[Mapping[str, Any]]) -> bytes:
    """Result rows as a CSV file, with a column for every key that any row has."""
    rows = [flat(row) for row in results]
    columns = result_columns(rows)
    return csv_bytes([columns, *([row.get(key) for key in columns] for row in rows)])


def columns_csv(columns: Mapping[str, Sequence[Any]]) -> bytes:
    """Columns of equal length as a CSV file, each headed by its name."""
    return csv_bytes([columns, *zip(*columns.values(), strict=True)])


def column_in(path: Path, column: str) -> set[str]:
    """The cells of one column of a file that was written earlier. Empty if it cannot be read."""
    with suppress(OSError, ValueError, csv.Error):
        rows = csv.DictReader(io.StringIO(path.read_text("utf-8-sig")))
        return {row.get(column) or "" for row in rows}
    return set()
