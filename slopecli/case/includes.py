"""include = [...]: a case put together from several TOML files.

Tables merge key by key, and lists of tables are joined. A file overrides those that it includes.
Two files of which neither includes the other may not disagree.
"""

import posixpath
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from pydantic import ValidationError

from slopecli import limits
from slopecli.case.decoding import parse_toml
from slopecli.case.facings import Facing
from slopecli.case.fields import dimension_at
from slopecli.case.lines import line_tables
from slopecli.case.locate import Key, line_of
from slopecli.case.measures import within_case
from slopecli.case.overrides import LIBRARIES, assign
from slopecli.case.paths import KeyPath, join_path
from slopecli.case.reinforcement import Grid, Nail
from slopecli.case.soils import soil_table_for
from slopecli.case.source import Document, Source, read_file
from slopecli.case.steel import Steel
from slopecli.case.table import Table
from slopecli.errors import InputError, Problem
from slopecli.text import decode, may_be_garbled
from slopecli.units import Units

_JOINED = {
    ("layers",),
    ("piles",),
    ("surcharges",),
    ("line_loads",),
    ("expect",),
    ("section", "zones"),
}
_SHARED = {*LIBRARIES, "load_cases", "project", "include"}
# The class that validates a table of each kind, given that table's data.
_MATERIALS: dict[str | int, Callable[[dict[str, Any]], type[Table]]] = {
    "soils": soil_table_for,
    "grids": lambda _: Grid,
    "nails": lambda _: Nail,
    "steel": lambda _: Steel,
    "facings": lambda _: Facing,
}
_IN_G = {("accelerograms",), ("spectra",)}  # their files are the same in any system of units
_OWN = {"format", "title", "units"}  # these describe the file that they stand in


def read_document(source: Source, name: str) -> tuple[Document, list[Problem]]:
    """One of a case's TOML files, and any warning about its encoding."""
    path, content = source.locate(name), source.read(name, limits.CASE_BYTES)
    message = "is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8."
    warnings = [Problem(message, file=str(path))] if may_be_garbled(content) else []
    return Document(path, decode(content, str(path))), warnings


def is_library(path: Path, depth: int = 0) -> bool:
    """Whether a file holds only what cases share, and so is not itself a case to run."""
    try:
        data = parse_toml(decode(read_file(path, limits.CASE_BYTES), ""), "")
    except InputError:
        return False
    names = _names(data.get("include", []))
    if names is None or not set() < data.keys() - _OWN <= _SHARED:
        return False
    source = Source(path, "")
    return depth < limits.INCLUDE_DEPTH and all(
        is_library(source.locate(name), depth + 1) for name in names[: limits.INCLUDES]
    )


def with_includes(data: dict[str, Any], source: Source) -> tuple[dict[str, Any], Source]:
    """The data with its included files merged in, and a source that knows each value's file."""
    if "include" not in data:
        return data, source
    merger = _Merger(source, data.get("units", "SI"))
    with within_case(data):
        merger.add(Document(source.path, source.text), data, "", ())
    return merger.data, replace(
        source,
        files=(*source.files, *merger.files),
        origins=merger.origins,
        warnings=(*source.warnings, *merger.warnings),
    )


def _names(value: Any) -> list[str] | None:
    names = value if isinstance(value, list) else [value]
    return names if all(isinstance(name, str) and name for name in names) else None


def _error_at(document: Document, path: KeyPath, message: str) -> InputError:
    line = line_of(document.lines, path)
    return InputError(Problem(message, join_path(path), str(document.path), line))


@dataclass
class _Merger:
    source: Source
    units: Any
    data: dict[str, Any] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    origins: dict[Key, tuple[Document, KeyPath]] = field(default_factory=dict)
    below: dict[Path, set[Path]] = field(default_factory=dict)  # all that each file includes
    conflicts: dict[KeyPath, tuple[Document, Document]] = field(default_factory=dict)

    def add(
        self, document: Document, data: dict[str, Any], folder: str, trail: tuple[Path, ...]
    ) -> None:
        """Merge what a file includes, and then the file. `folder` is its own, from the case's."""
        this = document.path.resolve()
        below = self.below[this] = set()
        names = _names(data.get("include", []))
        if names is None:
            message = 'must list files, as in include = ["grids.toml"].'
            raise _error_at(document, ("include",), message)
        for name in names:
            included = self._include(document, _from_case(folder, name), (*trail, this))
            below |= {included, *self.below[included]}
        left_out = {"include", *(_OWN if trail else ())}
        own = {key: value for key, value in data.items() if key not in left_out}
        self._merge(self.data, _rebased(own, folder), (), document, below)
        for path, (first, second) in () if trail else self.conflicts.items():
            message = f"has another value in {first.path}. Remove one, or set it in the case."
            raise _error_at(second, path, message)

    def _include(self, parent: Document, name: str, trail: tuple[Path, ...]) -> Path:
        def include_error(message: str) -> InputError:
            return _error_at(parent, ("include",), message)

        try:
            document, warnings = read_document(self.source, name)
        except InputError as error:
            raise include_error(str(error).replace("  ", ": ", 1)) from None
        path = document.path.resolve()
        if path in trail:
            loop = " -> ".join(each.name for each in (*trail[trail.index(path) :], path))
            raise include_error(f"the files include each other ({loop}). Break the loop.")
        if path in self.below:
            return path
        if len(trail) > limits.INCLUDE_DEPTH:
            raise include_error(
                f"includes go more than {limits.INCLUDE_DEPTH} deep, which is the limit."
            )
        if len(self.files) >= limits.INCLUDES:
            raise include_error(
                f"more than {limits.INCLUDES} files are included, which is the limit."
            )
        data = parse_toml(document.text, str(document.path))
        if data.get("format", 1) != 1:
            raise _error_at(
                document, ("format",), "this slopecli reads format 1. Upgrade slopecli."
            )
        units = data.get("units", "SI")
        if units != self.units and (plain := next(_in_own_units(data, data, ()), None)):
            raise include_error(
                f"{name} is in {units} units, and the case in {self.units}. Plain numbers such "
                f"as its {join_path(plain)} are not converted. Write each with its unit, or put "
                'both files in the same units. A file with no units key is in "SI".'
            )
        self.files.append(name)
        self.warnings += warnings
        self.add(document, data, posixpath.dirname(name), trail)
        return path

    def _merge(
        self,
        into: dict[str, Any],
        table: dict[str, Any],
        at: KeyPath,
        document: Document,
        below: set[Path],
    ) -> None:
        for key, value in table.items():
            path, known = (*at, key), into.get(key)
            place = tuple(map(str, path))
            if isinstance(value, dict) and "file" in value and at[:1] != ("accelerograms",):
                pass  # a line in a file is one value, as its points would be
            elif isinstance(value, dict) and isinstance(known, dict | None):
                if known and len(path) == 2 and path[0] in _MATERIALS:
                    self._warn_of_shared_name(path, value, known, document)
                self.origins[place] = (document, path)
                self._merge(into.setdefault(key, {}), value, path, document, below)
                continue
            elif path in _JOINED and isinstance(value, list) and isinstance(known, list | None):
                known = known or []
                for i in range(len(value)):
                    self.origins[(*place, str(len(known) + i))] = (document, (*path, i))
                into[key] = [*known, *value]
                continue
            earlier_files = self.conflicts.pop(path, None) or (
                () if known in (None, value) else (self.origins[place][0],)
            )
            for earlier in earlier_files:
                if earlier.path.resolve() not in below:
                    self.conflicts[path] = (earlier, document)
            into[key], self.origins[place] = value, (document, path)

    def _warn_of_shared_name(
        self, path: KeyPath, table: dict[str, Any], known: dict[str, Any], document: Document
    ) -> None:
        """A soil or product that is whole by itself was probably not meant to inherit anything."""
        if not (inherited := [key for key in known if key not in table]):
            return
        try:
            _MATERIALS[path[0]](table).model_validate(table)
        except ValidationError:
            return
        other = self.origins[tuple(map(str, path))][0].path
        message = (
            f"also takes {', '.join(inherited)} from the table of that name in {other}. If that "
            "is not meant, rename one of them."
        )
        line = line_of(document.lines, path)
        self.warnings.append(Problem(message, join_path(path), str(document.path), line))


def _in_own_units(data: dict[str, Any], value: Any, path: KeyPath) -> Iterator[KeyPath]:
    """The places within `value` whose meaning depends on the unit system of their file."""
    if isinstance(value, dict | list):
        is_line = isinstance(value, dict) and "file" in value and path[:1] not in _IN_G
        if is_line and "units" not in value:
            yield path
        for part, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _in_own_units(data, each, (*path, part))
    elif type(value) in (int, float) and value:
        dimension = dimension_at(data, path)
        unknown = dimension is None or path[0] == "expect" or path[-1] == "price"
        unknown |= path[0] == "soils" and path[-1] == "a"  # of a power curve: a power of stress
        if unknown or (dimension and Units("SI").label(dimension) != Units("US").label(dimension)):
            yield path


def _from_case(folder: str, name: str) -> str:
    name = name.replace("\\", "/")
    return name if PureWindowsPath(name).drive else posixpath.join(folder, name)


def _rebased(data: dict[str, Any], folder: str) -> dict[str, Any]:
    """The data of an included file, with the files that it names as the case would name them."""
    named: list[tuple[KeyPath, Any, str]] = [
        (path, each, "file") for path, each in line_tables(data)
    ]
    named.append((("variant_table",), data.get("variant_table"), "file"))
    records = data.get("accelerograms")
    for name, table in records.items() if isinstance(records, dict) else ():
        named += [(("accelerograms", name), table, key) for key in ("file", "vertical")]
    spectra = data.get("spectra")
    for name, table in spectra.items() if isinstance(spectra, dict) else ():
        if isinstance(table, dict):
            named.append((("spectra", name, "points"), table.get("points"), "file"))
    for path, table, key in named if folder else ():
        if isinstance(table, dict) and isinstance(table.get(key), str):
            data = assign(data, (*path, key), _from_case(folder, table[key]))
    return data
