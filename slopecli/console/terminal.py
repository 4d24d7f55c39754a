"""Results on standard output; warnings, errors and progress on standard error.

Nothing here reads markup, so users' text is printed as it is. A terminal gets lines that fit it,
and colour unless NO_COLOR is set. A pipe gets plain lines, each whole.
"""

import os
import re
import sys
import time
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from slopecli.progress import Pace, Progress, hearing_asides, time_left

if TYPE_CHECKING:
    from slopecli.console.tables import TextTable

QUIET_START = 0.5  # s of work before a progress bar appears
QUIET_LOG = 10.0  # s between lines of progress when standard error is not a terminal
NARROWEST = 40  # columns
# Our own signs, for a stream that cannot encode them.
_SPELLED = {
    "°": " deg", "φ": "phi", "γ": "gamma", "β": "beta", "±": "+/-", "×": "x", "−": "-", "–": "-",
    "—": "-", "…": "...", "²": "2", "³": "3", "≤": "<=", "≥": ">=", "’": "'", "·": ".",
}  # fmt: skip

# Controls, line separators, changes of writing direction, and the stray bytes of a file name.
_UNPRINTABLE = r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"

_bars: list["_Bar"] = []  # those on the screen
BAR = 10  # columns
NEARLY_DONE = 0.994  # the most that a bar shows, so that it never rounds up to 100%


def printable(text: str) -> str:
    """Text without the characters that a terminal would act on, or that no encoding holds."""
    return re.sub(_UNPRINTABLE, lambda found: repr(found[0])[1:-1], text)


def _for_stream(text: str, stream: TextIO) -> str:
    """Text as it will appear, so that its width is known."""
    text = printable(text)
    if text.isascii():
        return text
    encoding = stream.encoding or "utf-8"
    spelled = (c if c.encode(encoding, "ignore") else _SPELLED.get(c, c) for c in text)
    return "".join(spelled).encode(encoding, "backslashreplace").decode(encoding)


def _columns(stream: TextIO) -> int | None:
    """The width to fit: COLUMNS if it is set, a terminal's own, and otherwise none."""
    with suppress(ValueError):
        return max(int(os.environ.get("COLUMNS", "")), NARROWEST)
    with suppress(OSError, ValueError):
        return max(os.get_terminal_size(stream.fileno()).columns or 80, NARROWEST)
    return None


def _in_colour(stream: TextIO) -> bool:
    if not stream.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    return os.name != "nt" or "WT_SESSION" in os.environ  # the old console prints the codes


def _write(text: str, stream: TextIO) -> None:
    for bar in list(_bars):
        bar.hide()
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:  # as after `| head`. The files and the exit status are still wanted.
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def _fitted(text: str, stream: TextIO) -> str:
    from slopecli.console.grid import wrapped

    text = _for_stream(text, stream)
    if not stream.isatty() or (width := _columns(stream)) is None:
        return text
    lines = text.split("\n")
    return "\n".join("\n  ".join(wrapped(line, width, 2, whole_words=True)) for line in lines)


def say(text: str = "") -> None:
    """Print a line of results on standard output, folded to fit a terminal."""
    _write(_fitted(text, sys.stdout), sys.stdout)


def say_unfolded(text: str) -> None:
    """Print lines that are to be copied into a file, and so must not be folded."""
    _write(_for_stream(text, sys.stdout), sys.stdout)


def say_queried(lines: Sequence[str]) -> None:
    """Print lines about open queries. The first is in amber, and lines of TOML are not folded."""
    from slopecli.console.grid import AMBER, PLAIN

    for number, line in enumerate(lines):
        text = _for_stream(line, sys.stdout) if line.startswith(" ") else _fitted(line, sys.stdout)
        amber = not number and _in_colour(sys.stdout)
        _write(f"{AMBER}{text}{PLAIN}" if amber else text, sys.stdout)


def print_json(data: object) -> None:
    """Print data on standard output as strict JSON, which has no NaN or infinity."""
    import json

    _write(json.dumps(data, indent=2, allow_nan=False), sys.stdout)


def print_rows(
    key: str, rows: list[Any], warnings: list[str], errors: Sequence[str], **more: Any
) -> None:
    """What `--json` prints. It has "errors" only if some input was refused."""
    print_json({key: rows, **more, "warnings": warnings, **({"errors": errors} if errors else {})})


def tell(text: str) -> None:
    """Print a message on standard error, after any results that came before it."""
    sys.stdout.flush()
    _write(_fitted(text, sys.stderr), sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    """Print each warning on standard error, led by "warning:"."""
    for warning in warnings:
        tell(f"warning: {warning}")


def print_table(table: "TextTable") -> None:
    """Print a table, folded to fit the terminal. No number is ever cut."""
    from slopecli.console.grid import table_lines

    def shown(text: str) -> str:
        return unicodedata.normalize("NFC", _for_stream(text, sys.stdout)).replace("\n", " ")

    lines = table_lines(table, shown, _columns(sys.stdout), _in_colour(sys.stdout))
    _write("\n".join(lines), sys.stdout)


class _Bar:
    """Progress on a terminal. Anything else that is printed takes it off the screen first.

    It has no thread to redraw it, since a process with threads cannot safely be forked.
    """

    def __init__(self) -> None:
        from rich import console, progress, table

        self._display: Any = progress.Progress(
            progress.BarColumn(BAR),
            progress.TextColumn(
                "{task.description}",
                markup=False,
                table_column=table.Column(no_wrap=True, overflow="crop", ratio=1),
            ),
            expand=True,
            console=console.Console(stderr=True, markup=False, emoji=False, highlight=False),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            auto_refresh=False,
        )
        self._task = self._display.add_task("", total=1.0)

    def show(self, text: str, share: float) -> None:
        self._display.update(self._task, description=text, completed=share)
        if self not in _bars:
            _bars.append(self)
            self._display.start()
        self._display.refresh()

    def hide(self) -> None:
        if self in _bars:
            _bars.remove(self)
            self._display.stop()


@contextmanager
def progress_display(title: str = "") -> Iterator[Progress]:
    """A callback that shows what is being done and the time left, if the work goes on long."""
    redraws = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    due = time.monotonic() + (QUIET_START if redraws else QUIET_LOG)
    bar: _Bar | None = None
    pace = Pace()

    def show(what: str, share: float) -> None:
        nonlocal bar, due
        left = pace.left(share)
        if time.monotonic() < due:
            return
        text = f"{title} {what}".strip()
        share = min(share, NEARLY_DONE)
        line = f"{share:.0%}, {time_left(left)}: {text}".removesuffix(": ")
        if redraws:
            bar = bar or _Bar()
            bar.show(_for_stream(line, sys.stderr).replace("\n", " "), share)
        else:
            tell(line)
        due = time.monotonic() + (0.1 if redraws else QUIET_LOG)

    try:
        with hearing_asides(show) as heard:
            yield heard
    finally:
        if bar is not None:
            bar.hide()
