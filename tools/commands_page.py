"""Writes docs/commands.md from the command line's own definitions."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from typer.main import get_command

from slopecli.cli import app

PAGE = Path(__file__).parents[1] / "docs" / "commands.md"
FIRST = ["init", "check", "run", "verify", "sweep", "solve", "diff"]
INTRODUCTION = """\
# Commands

`make docs` writes this page from the program. `slopecli COMMAND --help` prints the same options,
and `slopecli --install-completion` sets up tab completion in your shell.

```console
$ slopecli init road
$ slopecli check road
$ slopecli run road --set soils.fill.friction_angle=30 --set layers.0.length=9 --json > rows.json
$ slopecli run road --set layers.0.length=2 --strict --no-plots  # exit 1
$ slopecli run road --set soils.fill.cohesion=-1  # exit 2
```

## Cases and paths

A `CASE` is a TOML file, or a folder, which means every case in it and below it. A folder's
libraries, hidden files and [earlier results](results.md#results-among-cases) are left out, and so
is any sub-folder that holds a file named `.slopecli-skip`.

A `PATH` names one value of a case, with dots: `soils.fill.friction_angle`. Lists count from 0, as
in `layers.0.length`, and a name with a dot or a space takes quotes. A `VALUE` is written as in
TOML, but plain text needs no quotes.

## Exit status

| Status | Meaning |
| --- | --- |
| 0 | Done. |
| 1 | `verify` missed an expectation, `--strict` missed a target, or `diff` found a difference. |
| 2 | The input was refused. |
| 3 | An analysis found no valid answer, or `solve` found no value. |

`run --sign-off` also exits 1 if the [review](review.md) has an open query, if no result has
a target, or if any check was skipped. A batch runs all its cases even if some fail, and exits with
the highest status.

## Output

Results go to standard output, and progress, warnings and errors to standard error. Colour is used
only on a terminal, and not if `NO_COLOR` is set. [Results](results.md) lists what a run writes,
and what it keeps.

Progress gives the share that is done, the time left and the work in hand. A terminal shows it as a
bar, and a log gets a line about every 10 s. The time is judged from the pace so far, so it is
rough at first. A seepage gives its steps and no time, as their number cannot be foreseen.

    64%, about 5 s left: 1 of 3 cases done; chi-nan: drawing base-h30-bishop; nantou: analysing base

`run --json` prints `{"results": [ROW, ...], "warnings": [TEXT, ...]}`, with the review's
`"queries"`, and with `"errors"` if a case was refused. It writes no files unless `--out` or `--dxf`
is given.

Every row has `case`, `analysis` and `type`, then `variant`, `load_case` and `method` where they
apply, then the quantities that the [case reference](case-reference.md#analyses) lists for its type.
Numbers are unrounded and in the case's units, except that names ending in `_mm` are millimetres.
Angles are in degrees, and accelerations in g. A value that does not exist is `null`, and the row's
`note` says why.

In Python, `slopecli.run(slopecli.load("case.toml"))` gives the same rows.
"""


def escaped(text: str) -> str:
    return re.sub(r"([|<*\[])", r"\\\1", " ".join(text.split()))


def row(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        name = parameter.metavar or parameter.name.upper()
    else:
        name = ", ".join(sorted(parameter.opts, key=len))
        name += "" if parameter.is_flag else f" {parameter.metavar or 'VALUE'}"
    meaning = re.sub(r"\s*\[default: (.*)\]", r" Default: \1.", parameter.help or "")
    if parameter.required and parameter.param_type_name == "option":
        meaning += " Required."
    elif parameter.default is not None and not getattr(parameter, "is_flag", False):
        meaning += f" Default: {parameter.default}."
    return f"| `{name}` | {escaped(meaning)} |"


def blocks() -> Iterator[str]:
    yield INTRODUCTION.strip()
    commands = get_command(app).commands
    for name in dict.fromkeys([*FIRST, *sorted(commands)]):
        yield f"## `slopecli {name}`"
        yield inspect.cleandoc(commands[name].help)
        if rows := [row(parameter) for parameter in commands[name].params]:
            yield "\n".join(["| Argument | Meaning |", "| --- | --- |", *rows])


def page() -> str:
    return "\n\n".join(blocks()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
