"""The inputs that a run used, in words and with their units, read off the models."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic.fields import FieldInfo

from slopecli.case.analysis import AnalysisKeys
from slopecli.case.case import Case
from slopecli.case.features import choices_of
from slopecli.case.fields import dimension_at, dimension_of
from slopecli.case.lines import LineFile, line_tables
from slopecli.case.overrides import LIBRARIES
from slopecli.case.paths import KeyPath, value_at
from slopecli.case.pressure_file import PressureFile
from slopecli.case.spectra import SpectrumFile
from slopecli.case.table import Table
from slopecli.output.report.tables import unit_label
from slopecli.output.report.used import (
    ELSEWHERE,
    default_matters,
    unused_entries,
)
from slopecli.output.report.words import choice_words, default_words, key_words, path_words
from slopecli.plan.job import Run
from slopecli.plan.resolved import resolved_data

ACROSS = 7  # soils, grids or load cases side by side
SHORT = 32  # characters. A longer list stands under its table
_FILE_TABLES: dict[str | int, type[Table]] = {
    "pore_pressures": PressureFile,
    "points": SpectrumFile,
}


@dataclass(frozen=True)
class Value:
    """One cell: its text, and whether it is a default or was overridden on the command line."""

    text: str = "-"
    default: bool = False
    overridden: bool = False


@dataclass(frozen=True)
class Entry:
    """One key, with a value for each column of its table."""

    key: str
    label: str
    unit: str
    meaning: str
    values: list[Value]

    @property
    def is_usual(self) -> bool:
        """Whether every column has the same default, so that it need be said only once."""
        return len(set(self.values)) == 1 and self.values[0].default


@dataclass(frozen=True)
class InputTable:
    """Tables of one kind side by side, such as four soils, with their long lists under them."""

    title: str
    names: list[str]
    entries: list[Entry] = field(default_factory=list)
    lists: list[tuple[str, str]] = field(default_factory=list)  # a label, and the values


@dataclass(frozen=True)
class _Item:
    name: str
    path: KeyPath
    table: Table
    data: Mapping[str, Any]  # with every default filled in


def written(value: Any) -> str:
    """A value as it was given, unrounded."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:z.12g}"
    if isinstance(value, list):
        return ", ".join(f"({written(v)})" if isinstance(v, list) else written(v) for v in value)
    if isinstance(value, dict):
        return ", ".join(f"{key} = {written(each)}" for key, each in value.items())
    return str(value)


def change_words(case: Case, path: KeyPath, value: Any) -> str:
    """A value that is given to a key or a table, in words and with its units."""
    data = case.data

    def text(at: KeyPath, value: Any) -> str:
        if isinstance(value, dict):
            start = len(path_words(case, at)) + 2
            parts = (
                f"{path_words(case, (*at, key))[start:]} = {text((*at, key), each)}"
                for key, each in value.items()
            )
            return f"({', '.join(parts)})"
        if isinstance(value, list) and any(isinstance(each, dict) for each in value):
            return ", ".join(text((*at, n), each) for n, each in enumerate(value))
        if isinstance(value, list) and all(isinstance(each, str) for each in value):
            return ", ".join(text(at, each) for each in value)
        if isinstance(value, str):
            return str(choice_words(str(at[-1]), value))
        dimension = dimension_at(data, at)
        unit = unit_label(case.unit_system, dimension) if dimension else ""
        return f"{written(value)} {unit}".strip()

    return f"{path_words(case, path)} = {text(path, value)}"


class Inputs:
    """The input tables of a run's report, with the defaults that matter filled in and marked."""

    def __init__(self, run: Run) -> None:
        self.case: Case = run.case
        self._run, self._typed = run, _Tables(run.case)
        designed = run.as_designed
        self._designed = self._typed if designed is run.case else _Tables(designed, marks=False)
        self._replaced = [key for key in Case.model_fields if self._is_replaced(key)]
        data = {
            key: value for key, value in self._typed.data.items() if key not in self._replaced
        } | {"as designed": [self._designed.data.get(key) for key in self._changed]}
        self.unused = unused_entries(run, run.case, data)

    @property
    def _changed(self) -> list[str]:
        """The tables that a layout has designed."""
        typed, designed = self._typed.data, self._designed.data
        keys = (key for key in Case.model_fields if key not in ELSEWHERE)
        return [key for key in keys if typed.get(key) != designed.get(key)]

    def _is_replaced(self, key: str) -> bool:
        """Whether a layout has designed a table, and no result is for the one that was typed."""
        on_typed = (row.job for row in self._run if row.job.case is self.case)
        readers = (job.analysis for job in on_typed if not list(job.analysis.adopts(self.case)))
        read = any(key not in analysis.support(self.case).no_part for analysis in readers)
        return key in self._changed and key not in LIBRARIES and not read

    def of_case(self) -> Iterator[InputTable]:
        """The tables that describe the ground, the layers and the loads."""
        typed, designed, changed = self._typed, self._designed, self._changed
        for key in (key for key in Case.model_fields if key not in ELSEWHERE):
            if key in typed.data and key not in self._replaced:
                items = [each for each in typed.items(key) if each.path not in self.unused]
                yield from typed.tables(items, key_words(Case, key))
            if key in designed.data and key in changed:
                items = [
                    each
                    for each in designed.items(key)
                    if key not in LIBRARIES or each.data != value_at(typed.data, each.path)
                ]
                yield from designed.tables(items, f"{key_words(Case, key)}, as designed")

    def of_analysis(self, name: str) -> Iterator[InputTable]:
        """The settings of one analysis, which a layout may have added to the case."""
        source = self._typed if name in self.case.analyses else self._designed
        table, data = source.case.analyses[name], source.data["analyses"][name]
        yield from source.tables(_items(("analyses", name), table, data), "Settings")

    @property
    def overrides(self) -> list[str]:
        """Each value that was changed from the file's."""
        case, variation = self.case, self.case.source.variation
        values = ((path, value_at(case.data, path)) for path in case.source.overridden)
        # A path has no value if a later override replaced what held it.
        lines = [change_words(case, path, value) for path, value in values if value is not None]
        removed = variation.removed if variation else ()
        return [*dict.fromkeys(lines), *(f"Without: {path_words(case, p)}" for p in removed)]


class _Tables:
    """Lays out the tables of one case. With `marks`, those that `--set` changed are marked."""

    def __init__(self, case: Case, marks: bool = True) -> None:
        self.case, self.data, self._marks = case, resolved_data(case), marks
        self._from_files = dict(line_tables(case.data))

    def items(self, key: str) -> list[_Item]:
        return _items((key,), getattr(self.case, key), self.data[key])

    def tables(self, items: list[_Item], title: str) -> Iterator[InputTable]:
        """A table for each few items, then tables of the lists of tables within them."""
        for group in _side_by_side(items):
            table = InputTable(title, [item.name for item in group])
            inner: list[tuple[list[str], list[InputTable]]] = []
            self._fill(table, list(group), "", inner)
            if table.entries or table.lists or table.names != [""]:
                yield table
            for names, tables in inner:
                lead = f"{title} {', '.join(names)}".strip()
                yield from (replace(each, title=f"{lead}: {each.title}") for each in tables)

    def _fill(
        self,
        table: InputTable,
        group: list[_Item | None],
        lead: str,
        inner: list[tuple[list[str], list[InputTable]]],
    ) -> None:
        """Add the keys of some items, and after `lead` those of each single table within them."""
        kind = type(next(item for item in group if item).table)
        for attribute, info in kind.model_fields.items():
            key = info.alias or attribute
            if key == "type" and issubclass(kind, AnalysisKeys):
                continue
            label = f"{lead}{key_words(kind, key)}"
            values, within = [], list[_Item | None]()
            for name, item in zip(table.names, group, strict=True):
                held = item and getattr(item.table, attribute)
                nested = _items((*item.path, key), held, item.data.get(key)) if item else []
                within.append(nested[0] if isinstance(held, Table) else None)
                if nested and not isinstance(held, Table):
                    tables = list(self.tables(nested, label))
                    same = next((each for each in inner if each[1] == tables), None)
                    if same is None:
                        inner.append(same := ([], tables))
                    same[0].append(name)
                plain = item if not nested else None
                values.append(self._value(plain, attribute, info) if plain else Value())
            unit = self._units(group, key, info)
            values = self._set_apart(table, group, key, label, unit, values)
            if any(value != Value() for value in values):
                table.entries.append(Entry(key, label, unit, info.description or "", values))
            if any(within):
                self._fill(table, within, f"{label}: ", inner)

    def _units(self, group: list[_Item | None], key: str, info: FieldInfo) -> str:
        """The unit of a key across some tables. A face holds a force per nail, or per width."""
        values = [(item, item.data[key]) for item in group if item and key in item.data]
        if all(isinstance(value, str | bool) for _, value in values):
            return ""
        system = self.case.unit_system

        def units(item: _Item, value: Any) -> str:
            places: list[KeyPath] = [()] if isinstance(value, float) else []
            if isinstance(value, list) and value and isinstance(value[0], list):
                places = [(0, n) for n in range(len(value[0]))]  # such as height and capacity
            found = (dimension_at(self.data, (*item.path, key, *place)) for place in places)
            return ", ".join(dict.fromkeys(unit_label(system, each) for each in found if each))

        labels = dict.fromkeys(filter(None, (units(*each).strip(", ") for each in values)))
        return " or ".join(labels) or unit_label(system, dimension_of(info))

    def _value(self, item: _Item, attribute: str, info: FieldInfo) -> Value:
        key = info.alias or attribute
        value, path = item.data.get(key), (*item.path, key)
        given = attribute in item.table.model_fields_set
        typed = getattr(item.table, attribute)
        if isinstance(typed, int | float):
            given &= typed == value  # a layout sets some keys of other analyses
        usual = not given or value == info.default
        if usual and not default_matters(item.table, key, self.case):
            return Value()
        if value is None and (rule := default_words(type(item.table), key)):
            return Value(rule, default=True)
        if value in (None, [], {}):
            return Value("none") if value == [] and given and info.default is None else Value()
        if key == "methods" or any(choices_of(info.annotation)):
            value = _in_words(key, value)
        elif isinstance(value, dict):  # such as the soils that replace others
            value = [f"{name}: {written(each)}" for name, each in value.items()]
        source = self.case.source
        changed = source.is_overridden(path) or any(
            each[: len(path)] == path for each in source.overridden
        )
        text, as_typed = written(value), value_at(self.case.data, path)
        if isinstance(value, float) and isinstance(as_typed, str):  # such as "86 um"
            text = f"{value:z.6g} (= {as_typed})"
        return Value(text, not given, changed and self._marks)

    def _set_apart(
        self,
        table: InputTable,
        group: list[_Item | None],
        key: str,
        label: str,
        unit: str,
        values: list[Value],
    ) -> list[Value]:
        """The cells of a line, with any long list moved under the table."""
        cells = []
        for name, item, value in zip(table.names, group, values, strict=True):
            file = item and self._from_files.get((*item.path, key))
            room = SHORT * (2 if len(group) == 1 else 1)
            if item and isinstance(item.data.get(key), list) and (len(value.text) > room or file):
                about = "; ".join(filter(None, [unit, _file_words(key, file or {})]))
                heading = ", ".join(filter(None, [label, name])) + (f" ({about})" * bool(about))
                marks = " *" * value.default + " †" * value.overridden
                table.lists.append((heading, value.text + marks))
                value = replace(value, text="see below") if len(group) > 1 else Value()
            cells.append(value)
        return cells


def _file_words(key: str, file: Mapping[str, Any]) -> str:
    kind = _FILE_TABLES.get(key, LineFile)
    return ", ".join(f"{key_words(kind, k).lower()} {written(v)}" for k, v in file.items())


def _in_words(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        return {name: choice_words(key, each) for name, each in value.items()}
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return "; ".join(choice_words(key, each) for each in value)
    return choice_words(key, value)


def _side_by_side(items: list[_Item]) -> Iterator[list[_Item]]:
    """Groups that fit across the page and have the same keys, such as soils of one model."""
    for kind in dict.fromkeys(type(item.table) for item in items):
        alike = [item for item in items if type(item.table) is kind]
        yield from (alike[start : start + ACROSS] for start in range(0, len(alike), ACROSS))


def _items(path: KeyPath, value: Any, data: Any) -> list[_Item]:
    """The tables that a key holds, if it holds any. Those of a list are numbered from 1."""
    if isinstance(value, Table):
        return [_Item("", path, value, data)]
    pairs = value.items() if isinstance(value, dict) else ()
    return [
        _Item(f"no. {key + 1}" if isinstance(key, int) else key, (*path, key), each, data[key])
        for key, each in (enumerate(value) if isinstance(value, list) else pairs)
        if isinstance(each, Table)
    ]
