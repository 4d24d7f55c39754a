"""Searches that one run repeats, which are then made only once.

A `yield` analysis repeats the static search of a `slices` analysis, and a layout repeats all the
checks of its final design. A search depends on nothing but its arguments, so it is known by them.
"""

import hashlib
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum
from functools import cache, cached_property
from typing import Any, TypeVar

import numpy as np

from slopecli.engines.slices.circle_search import search_circles
from slopecli.engines.slices.limits import Limits
from slopecli.engines.slices.surfaces import Circles
from slopecli.engines.slices.trials import Trials
from slopecli.model.site import Site

KEPT = 24  # searches, of up to about 2 MB each
SHORT = 256  # bytes of an array that are quicker to keep than to digest
_PLAIN, _SEQUENCES = (float, int, str, type(None), Enum, np.generic), (tuple, list)
Found = TypeVar("Found")
_memory: ContextVar[dict[Hashable, Any]] = ContextVar("searches")


@contextmanager
def remembering() -> Iterator[None]:
    """Remember the latest searches until the outermost such block ends."""
    token = _memory.set(_memory.get({}))
    try:
        yield
    finally:
        _memory.reset(token)


def recall_or_search(
    site: Site, limits: Limits, count: int, logs: Sequence[Trials]
) -> list[Circles | None]:
    """The same as `search_circles`, in its results and in what it adds to `logs`."""
    if (memory := _memory.get(None)) is None:
        return search_circles(site, limits, count, logs)
    shared = content((site, limits, count))
    keys = [(shared, content(log.objective)) for log in logs]
    unknown = {
        k: Trials(log.objective) for k, log in zip(keys, logs, strict=True) if k not in memory
    }
    if unknown:
        circles = search_circles(site, limits, count, list(unknown.values()))
        memory.update(zip(unknown, zip(circles, unknown.values(), strict=True), strict=True))
    found = []
    for key, log in zip(keys, logs, strict=True):
        circle, tried = memory[key] = memory.pop(key)  # which makes it the latest
        log.extend(tried)
        found.append(circle)
    _forget_oldest(memory)
    return found


def recalled(search: Callable[..., Found], *arguments: object) -> Found:
    """`search(*arguments)`, for a search that changes no argument, and whose result is frozen."""
    if (memory := _memory.get(None)) is None:
        return search(*arguments)
    key = search, content(arguments)
    found: Found = memory.pop(key) if key in memory else search(*arguments)
    memory[key] = found
    _forget_oldest(memory)
    return found


def _forget_oldest(memory: dict[Hashable, Any]) -> None:
    for key in list(memory)[:-KEPT]:
        del memory[key]


class _Itself:
    """Stands for an object whose content is unknown, and so equals only that same object."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Itself) and other.value is self.value


def content(whole: object) -> Hashable:
    """A key that two values share only if they hold the same data, linked in the same way."""
    seen: dict[int, int] = {}

    def of(value: Any) -> Hashable:
        if isinstance(value, _PLAIN):
            return value
        if isinstance(value, _SEQUENCES):
            return tuple(map(of, value))
        if isinstance(value, dict):
            return tuple((of(key), of(each)) for key, each in value.items())
        if isinstance(value, np.ndarray) and value.dtype != object:
            data = value.tobytes()
            data = data if len(data) <= SHORT else hashlib.blake2b(data).digest()
            return value.shape, value.dtype.str, data
        kind: type = type(value)
        if not kind.__module__.startswith("slopecli.") or not hasattr(value, "__dict__"):
            return _Itself(value)
        if id(value) in seen:
            return "seen", seen[id(value)]
        seen[id(value)], derived = len(seen), _cached_properties(kind)
        return (kind.__module__, kind.__qualname__), tuple(
            [(name, of(each)) for name, each in vars(value).items() if name not in derived]
        )

    return of(whole)


@cache
def _cached_properties(kind: type) -> frozenset[str]:
    return frozenset(n for n in dir(kind) if isinstance(getattr(kind, n, None), cached_property))
