"""Where a case came from, and the one way to read the files that it names."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from pathlib import Path

from slopecli.case.locate import Key, key_lines, line_of
from slopecli.case.paths import KeyPath, join_path, split_path
from slopecli.errors import InputError, Problem
from slopecli.foreign import HEAD, refuse_foreign

# The lines that one table of a case has read from a file, and any warnings about them.
Surveyed = tuple[list[list[list[float]]], list[str]]
_NOTE: ContextVar[Callable[[Path], None] | None] = ContextVar("who is told of reads", default=None)


@contextmanager
def noting_reads(note: Callable[[Path], None]) -> Iterator[None]:
    """In this block, `note` is given each file just before it is read, even one that is missing."""
    token = _NOTE.set(note)
    try:
        yield
    finally:
        _NOTE.reset(token)


def read_file(path: Path, limit: int) -> bytes:
    """A file's bytes, or an InputError that says why they cannot be had."""
    if note := _NOTE.get():
        note(path)
    try:
        if path.exists() and not path.is_file():
            raise InputError(Problem("is not a file. Give the path of a file.", file=str(path)))
        size = path.stat().st_size
        if size > limit:
            with path.open("rb") as stream:
                refuse_foreign(stream.read(HEAD), str(path))
            message = f"is {size / 1e6:.1f} MB, and the limit is {limit / 1e6:g} MB."
            raise InputError(Problem(message, file=str(path)))
        return path.read_bytes()
    except FileNotFoundError:
        if path.is_symlink():
            message = f'is a broken link: there is no "{path.readlink()}". Restore that file.'
            raise InputError(Problem(message, file=str(path))) from None
        raise InputError(Problem(f"there is no such file. {_near(path)}", file=str(path))) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(Problem(f"cannot be read: {reason}.", file=str(path))) from None


def _near(path: Path) -> str:
    """Notepad adds .txt unseen, and Windows forgives the wrong letter case."""
    wanted = path.name.casefold()
    try:
        names = sorted(each.name for each in path.parent.iterdir() if each.exists())
    except OSError:
        names = []
    near = [name for name in names if name.casefold() in (wanted, f"{wanted}.txt")]
    return f'Did you mean "{near[0]}"?' if near else "Check the path."


@dataclass(frozen=True)
class Document:
    """One TOML file."""

    path: Path
    text: str

    @cached_property
    def _keys(self) -> tuple[dict[Key, int], set[Key]]:
        assigned: set[Key] = set()
        return key_lines(self.text, assigned), assigned

    @property
    def lines(self) -> dict[Key, int]:
        """The line number of each key, for messages."""
        return self._keys[0]

    def only_opens(self, path: KeyPath) -> bool:
        """Whether a table is named by a [heading] or a dotted key, as against given after an =."""
        lines, assigned = self._keys
        key = tuple(map(str, path))
        return key in lines and key not in assigned


@dataclass(frozen=True)
class Variation:
    """What makes a case one of the named variants of its file."""

    name: str  # the `variant` column
    folder: str  # of its results, within those of the case
    lines: dict[KeyPath, int | None]  # each path that it sets, and where the case file does so
    removed: tuple[KeyPath, ...] = ()


@dataclass(frozen=True)
class Source:
    """A case's file and the files that it names: where they are, and which gave each value."""

    path: Path
    name: str  # the `case` column, and the folder that results go to
    text: str = ""
    files: tuple[str, ...] = ()  # every file that the case names, as it names them
    overridden: tuple[KeyPath, ...] = ()  # keys whose value is not the file's
    packed: dict[str, bytes] = field(default_factory=dict)  # files that travel with the case
    # With includes, the file that each value came from, and its path there.
    origins: dict[Key, tuple[Document, KeyPath]] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()  # about the files themselves
    variation: Variation | None = None
    # Whether a layout is held to the review. It goes with the case into every variant and process.
    review_layout: bool = True
    # These two fill as files are read, and are shared by all variants of a case.
    digests: dict[str, str] = field(default_factory=dict)  # SHA-256, by file name
    surveyed: dict[str, Surveyed] = field(default_factory=dict)

    def locate(self, name: str) -> Path:
        """The path of a file that the case names. Backslashes are accepted on any system."""
        return self.path.parent / name.replace("\\", os.sep)

    def read(self, name: str, limit: int) -> bytes:
        """The bytes of a file that the case names."""
        content = self.packed[name] if name in self.packed else read_file(self.locate(name), limit)
        if name not in self.digests:
            self.digests[name] = sha256(content).hexdigest()
        return content

    @property
    def inputs(self) -> list[Path]:
        """The case file and every file that it names, none of which may be overwritten."""
        return [self.path, *map(self.locate, self.files)]

    @property
    def variant(self) -> str:
        """The name of the variant that the case is, or nothing."""
        return self.variation.name if self.variation else ""

    @cached_property
    def document(self) -> Document:
        """The case file itself."""
        return Document(self.path, self.text)

    def origin(self, path: KeyPath) -> tuple[Document, KeyPath]:
        """The file that holds a key, or the nearest table around it, and the key's path there."""
        key = tuple(map(str, path))
        for end in range(len(key), 0, -1):
            if key[:end] in self.origins:
                document, start = self.origins[key[:end]]
                return document, (*start, *path[end:])
        return self.document, path

    def is_overridden(self, path: KeyPath) -> bool:
        """Whether a key, or a table that holds it, was changed by --set or by a sweep."""
        return any(path[: len(each)] == each for each in self.overridden)

    def place(self, problem: Problem, within: KeyPath = ()) -> Problem:
        """Give a problem its file and its key's line. Its key is relative to `within`."""
        problem = replace(problem, variant=self.variant)
        if problem.file:
            return problem
        path = (*within, *split_path(problem.key))
        for varied, line in [*self.variation.lines.items()][::-1] if self.variation else ():
            if path[: len(varied)] == varied:
                return replace(problem, key=join_path(path), file=str(self.path), line=line)
        if self.is_overridden(path):
            return replace(problem, key=join_path(path), file=str(self.path), overridden=True)
        document, path = self.origin(path)
        line = line_of(document.lines, path)
        return replace(problem, key=join_path(path), file=str(document.path), line=line)
