"""One side of a `diff`: the inputs and the results of a case, or of a folder of results."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from slopecli import limits
from slopecli.case.case import Case
from slopecli.case.decoding import parse_toml
from slopecli.case.loading import load
from slopecli.case.paths import KeyPath
from slopecli.case.source import read_file
from slopecli.errors import InputError, Problem
from slopecli.plan.job import Run
from slopecli.plan.resolved import resolved_data
from slopecli.plan.runner import run
from slopecli.progress import Progress
from slopecli.storage.csv_text import LEADING, cell, flat
from slopecli.storage.manifest import checksum
from slopecli.storage.names import BILL, REPORT, RESOLVED, RESULTS, SCHEDULE, SUMMARY
from slopecli.study.driver import run_variants
from slopecli.study.evaluation import LARGEST_FILE
from slopecli.study.named_variants import NamedVariants
from slopecli.study.schedule import Schedule
from slopecli.text import decode

Row = dict[str, Any]
WORKS = "the schedule"  # the name under which a case's schedule and bill are compared
UNFINISHED, EARLIER = ".incomplete", ".previous"  # endings of the folders beside a case's own
_VERDICT = re.compile(r'id="verdict">\s*<strong>(.*?)</strong>(.*?)</div>', re.DOTALL)


@dataclass(frozen=True, eq=False)
class NamedFile:
    """A file that a case reads. Two are the same if their contents are, wherever they lie."""

    name: str
    digest: str  # empty if the file is gone

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NamedFile):
            return False
        if self.digest and other.digest:
            return self.digest == other.digest
        return Path(self.name).name == Path(other.name).name

    def __str__(self) -> str:
        return f"{Path(self.name).name} ({self.digest[:8] or 'missing'})"


@dataclass(frozen=True)
class Section:
    """One case, or one variant: every input by its path, and its rows. Or why it has none."""

    inputs: dict[KeyPath, Any] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    error: str = ""
    queried: bool | None = None  # whether its review has an open query. None: it had no review
    incomplete: bool = False  # some analyses were left out, or some stretches have no layout
    figures: dict[tuple[str, str], Any] | None = None  # of a schedule, by line and column
    warning: str = ""


Revision = dict[str, Section]  # by case and variant. A single case has no name


def read_revision(path: Path, progress: Progress, review: bool = False) -> Revision:
    """A case file, which is run and perhaps reviewed, or a folder that `run` wrote."""

    def section(results: Run) -> Section:
        queried = _queried(results, progress) if review else None
        return Section(_inputs(results.case), _as_written(results), queried=queried)

    if path.is_dir():
        if found := dict(_in_folder(path)):
            if "" in found and (warning := _two_runs(path, path)):
                found[""] = replace(found[""], warning=warning)
            return found
        message = f"has no {RESOLVED}. Give a case file, or a folder that slopecli run wrote."
        raise InputError(Problem(message, file=str(path)))
    case = load(path)
    if not case.has_variants:
        return {"": section(run(case, progress=progress))}
    runs = run_variants(NamedVariants.of(case), progress=progress)
    sections = {name: section(each) for name, each in runs.variants.items()}
    sections |= {name: Section(error=str(error)) for name, error in runs.errors.items()}
    return sections | ({_free_name(sections): _works_of(runs.schedule)} if runs.schedule else {})


def _queried(results: Run, progress: Progress) -> bool | None:
    from slopecli.analyses.review.reviewer import review

    found = review(results, progress)
    return None if found.skipped else bool(found.queries)


def _free_name(taken: Iterable[str]) -> str:
    return f"{WORKS} and bill" if WORKS in taken else WORKS


def _works_of(schedule: Schedule) -> Section:
    total = {"item": "total", "cost": schedule.cost_billed}
    lines = _as_written(schedule.records), _as_written([*schedule.bill_records, total])
    return _works(*lines, schedule.complete)


def _stored_works(folder: Path) -> Section:
    stretches = [
        {key.split(" (")[0]: value for key, value in line.items()}
        for line in _table(folder / SCHEDULE, "layout")
    ]
    bill = _table(folder / BILL, "item")
    complete = any(line.get("item") == "total" for line in bill)
    return _works(stretches, [*bill[:-1], *(b | {"item": "total"} for b in bill[-1:])], complete)


def _works(stretches: list[Row], bill: list[Row], complete: bool) -> Section:
    """A schedule and its bill as figures. A layout's letter is no part of what is built."""
    named = [
        (f"{line.pop('from')} to {line.pop('to')}/{line.pop('part', '')}", line)
        for line in stretches
        if "from" in line and "to" in line
    ]
    for line in bill:
        line.pop("note", None)
        named.append((f"bill/{line.pop('item', '')}/{line.pop('name', '')}", line))
    figures: dict[tuple[str, str], Any] = {}
    seen: Counter[str] = Counter()
    for name, line in named:
        seen[name] += 1
        subject = name.rstrip("/") + f" ({seen[name]})" * (seen[name] > 1)
        figures |= {(subject, key): v for key, v in line.items() if key not in ("layout", "unit")}
    return Section(incomplete=not complete, figures=figures)


def _latest(folder: Path) -> Path:
    """A case's folder, or the one beside it if a later run had no answer and went there."""
    other = folder.parent / f"{folder.name}{UNFINISHED}"
    with suppress(OSError):
        if (other / RESULTS).stat().st_mtime_ns >= (folder / RESULTS).stat().st_mtime_ns:
            return other
    return folder


def _two_runs(folder: Path, read: Path) -> str:
    """A warning if a case has two folders. Copying can lose the times that tell which is later."""
    other = folder.parent / f"{folder.name}{UNFINISHED}"
    if not (other / RESULTS).is_file():
        return ""
    return f"{other} holds a run with no answer, beside {folder}. The one compared is {read.name}."


def _stored(folder: Path) -> Section:
    """One run. Only its report tells how its review went, and whether analyses were left out."""
    word = reasons = ""
    with suppress(OSError):
        if found := _VERDICT.search((folder / REPORT).read_text("utf-8", "replace")):
            word, reasons = found.groups()
    return Section(
        _stored_inputs(folder / RESOLVED),
        _table(folder / RESULTS, "analysis"),
        queried=True if word == "QUERIES OPEN" else False if "no query" in reasons else None,
        incomplete=word == "INCOMPLETE",
    )


def _in_folder(folder: Path) -> Iterator[tuple[str, Section]]:
    if (folder / RESOLVED).is_file():
        yield "", _stored(folder)
        return
    if (folder / SUMMARY).is_file():
        lines = _table(folder / SUMMARY, "folder")
        listed = [(line.get("variant") or line.get("case"), line) for line in lines]
    else:
        inner = sorted(path.parent.name for path in folder.glob(f"*/{RESULTS}"))
        beside = {name + ending for name in inner for ending in (UNFINISHED, EARLIER)}
        inner = [name for name in inner if name not in beside]
        listed = [("" if len(inner) == 1 else name, {"folder": name}) for name in inner]
    for name, line in listed:
        if line.get("folder") is None:
            yield str(name), Section(error=str(line.get("note")))
        elif (within := folder / Path(str(line["folder"])).name) != folder and within.is_dir():
            latest = _latest(within)
            for part, section in _in_folder(latest):
                section = replace(section, warning=_two_runs(within, latest) or section.warning)
                yield "/".join(filter(None, [str(name), part])), section
    if (folder / SCHEDULE).is_file() and (folder / BILL).is_file():
        yield _free_name([str(name) for name, _ in listed]), _stored_works(folder)


def _stored_inputs(path: Path) -> dict[KeyPath, Any]:
    """Read as a case if it can be, so that a key which an older release lacked has its default."""
    try:
        return _inputs(load(path))
    except InputError:
        text = decode(read_file(path, limits.CASE_BYTES), str(path))
        return dict(_leaves(parse_toml(text, str(path))))


def _inputs(case: Case) -> dict[KeyPath, Any]:
    def named(name: str) -> NamedFile:
        path = case.source.locate(name)
        return NamedFile(name, checksum(path) if path.is_file() else "")

    return {
        path: named(value) if value in case.source.files else value
        for path, value in _leaves(resolved_data(case))
    }


def _leaves(node: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Each value that is not a table or a list of tables. A line of points is one value."""
    if isinstance(node, dict):
        for key, each in node.items():
            yield from _leaves(each, (*path, key))
    elif isinstance(node, list) and all(isinstance(each, dict) for each in node):
        for number, each in enumerate(node):
            yield from _leaves(each, (*path, number))
    else:
        yield path, node


def _as_written(rows: list[Any]) -> list[Row]:
    """Rows as they would be read back from results.csv."""
    return [_parsed({key: cell(value) for key, value in flat(row).items()}) for row in rows]


def _table(path: Path, needed: str) -> list[Row]:
    text = decode(read_file(path, LARGEST_FILE), str(path))
    with suppress(csv.Error):
        lines = csv.DictReader(io.StringIO(text))
        if needed in (lines.fieldnames or ()):
            return [_parsed(line) for line in lines]
    message = (
        "is not as slopecli wrote it. It may have been saved from a spreadsheet. Run it again."
    )
    raise InputError(Problem(message, file=str(path)))


def _parsed(cells: Mapping[str, Any]) -> Row:
    row: Row = {}
    for key, text in cells.items():
        if isinstance(text, str) and text:
            row[key] = text[1:] if cell(text[1:]) == text else text
            if key not in (*LEADING, "folder"):
                with suppress(ValueError):
                    row[key] = json.loads(text.lower() if text in ("TRUE", "FALSE") else text)
    return row
