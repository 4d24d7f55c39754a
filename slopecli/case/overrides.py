"""Changing values of a case by path, as --set and sweeps do."""

import re
import tomllib
from typing import Any

from slopecli.case.paths import KeyPath, join_path, split_path
from slopecli.errors import InputError, Problem, suggest

# The tables whose entries have names. Those of a library act only where they are named. An entry
# may name one of a later library, as a record names its spectrum.
LIBRARIES = ("soils", "grids", "nails", "steel", "facings", "accelerograms", "spectra")
NAMED_TABLES = (*LIBRARIES, "load_cases", "analyses")
_LOOSE_NUMBER = re.compile(r"[-+]?(?:\.\d+|\d+\.)(?:[eE][-+]?\d+)?", re.ASCII)  # .5 and 5.


def parse_value(text: str) -> Any:
    """A value as TOML spells it, or else the text itself, so that names need no quotes."""
    text = text.strip()
    try:
        (value,) = tomllib.loads(f"value = {text}").values()
    except (ValueError, RecursionError):
        return float(text) if _LOOSE_NUMBER.fullmatch(text) else text
    return value


def split_assignment(text: str, advice: str, form: str = "PATH=VALUE") -> tuple[str, str]:
    """The two sides of the first = that is not within a quoted name."""
    found = re.fullmatch(r"""((?>"[^"]*"|[^=])++)=(.*)""", text, re.DOTALL)
    if not found or not split_path(found[1]):
        raise InputError(f'"{text}" is not {form}. {advice}')
    return found[1].strip(), found[2].strip()


def parse_assignment(text: str) -> tuple[str, Any]:
    """The path and the value of one --set option, such as soils.fill.cohesion=5."""
    path, value = split_assignment(text, "Write it like soils.fill.cohesion=5.")
    return path, parse_value(value)


def assign(data: Any, path: KeyPath, value: Any, depth: int = 0) -> Any:
    """A copy of `data` with `value` at `path`. What is unchanged is shared, not copied."""
    if depth == len(path):
        return value
    part, place = path[depth], join_path(path[:depth])

    def refuse(message: str) -> InputError:
        return InputError(Problem(f"cannot set {join_path(path)}: {message}"))

    if isinstance(data, list):
        if part == len(data) and depth + 1 == len(path) and isinstance(value, dict):
            return [*data, value]  # one more table, such as a further group of layers
        if not isinstance(part, int) or part >= len(data):
            raise refuse(
                f"{place} has {len(data)} entries, numbered from 0. Give the number of one of them."
            )
        return [*data[:part], assign(data[part], path, value, depth + 1), *data[part + 1 :]]
    if not isinstance(data, dict):
        raise refuse(f"{place} is a single value. End the path there.")
    key = str(part)
    if key not in data and depth + 1 < len(path):
        if depth == 1 and path[0] in NAMED_TABLES:
            raise refuse(f'{place} has no "{key}". {suggest(key, data)}')
        if path[depth + 1 :] == (0,) and isinstance(value, dict):
            return {**data, key: [value]}
        if isinstance(path[depth + 1], int):
            raise refuse(f"the case has no {join_path(path[: depth + 1])}.")
    return {**data, key: assign(data.get(key, {}), path, value, depth + 1)}
