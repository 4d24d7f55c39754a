"""Choosing the records of a library that best fit a design spectrum."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

import numpy as np

from slopecli.errors import InputError, Problem
from slopecli.motion.correction import drift, with_correction
from slopecli.motion.reading import read_records
from slopecli.motion.record import Record
from slopecli.motion.scaling import fitted
from slopecli.motion.spectrum_fit import USUAL_SCALES, SpectrumFit, Target
from slopecli.progress import Progress, unseen

MOST_FILES = 100_000
SAME_SHAPE = 0.02  # root mean square of ln Sa, within which two records are one recording
POOL = 4  # times the suite's size: the best records, among which a mean is fitted
# For a file whose header does not give the component.
_VERTICAL_NAME = re.compile(
    r"(?:[-_. ](?:u|v|z|ver|vrt|vert|vertical|down|u-?d[12]?|[behs][nhlg]z)|(?<![a-z])up|dwn)"
    r"(?:[-_.]+(?:[a-z]|acc|cor))*(?:\.\w+)?$",
    re.I,
)
# A header's label that gives a bearing, which outweighs the file's name: _u may mean uncorrected.
_BEARING = re.compile(
    r"\d+ ?deg\w*|\d{2,3}|[ns] ?\d+ ?[ew]|[nsew](?:-?[nsew])?|north|south|east|west|[bh][nhlg][ne]",
    re.I,
)


class Reason(Enum):
    """Why a file or a channel cannot be picked, in words that follow a count of them."""

    UNREADABLE = "unreadable"
    HIDDEN = "hidden"
    VERTICAL = "vertical"
    BOREHOLE = "from a borehole"
    DRIFT = "drifting"
    STILL = "with no motion"
    SCALE = "outside the limits on scale"
    COPY = "repeating a better one"


@dataclass(frozen=True)
class Rules:
    """How a library is read, and what may be picked from it.

    `units`, `dt` and `sheet` are for files that need them. With `correct`, a record that drifts or
    is labelled uncorrected is corrected before it is fitted.
    """

    scales: tuple[float, float] = USUAL_SCALES
    correct: bool = False
    boreholes: bool = False
    units: str | None = None
    dt: float | None = None
    sheet: str | None = None

    def read(self, file: Path) -> list[Record]:
        """The channels of a file."""
        return read_records(file, self.units, self.dt, insist=False, sheet=self.sheet)

    def prepared(self, record: Record) -> Record:
        """The record as it is fitted."""
        faulty = self.correct and (record.uncorrected or drift(record) is not None)
        return with_correction(record, None, None) if faulty else record


@dataclass(eq=False)
class Entry:
    """One channel of a library, or a file that gave none. It holds no samples."""

    file: Path
    channel: int | None = None
    component: str = ""
    fit: SpectrumFit | None = None
    reason: Reason | None = None
    remark: str = ""  # the error of an unreadable file, or the record that this one repeats


@dataclass(eq=False)
class Selection:
    """All that a library holds, and the entries that were picked, the best fit first."""

    entries: list[Entry]
    picked: list[Entry] = field(default_factory=list)

    def left_out(self, reason: Reason) -> list[Entry]:
        """The entries that could not be picked, for one reason."""
        return [entry for entry in self.entries if entry.reason is reason]


def select(
    folder: Path,
    target: Target,
    count: int,
    rules: Rules,
    by_mean: bool = False,
    progress: Progress = unseen,
) -> Selection:
    """The `count` horizontal records under `folder` with the least misfit, or all that there are.

    With `by_mean`, it is the set whose mean spectrum fits best, from among the best records.
    """
    files, entries = _files_under(folder)
    for done, file in enumerate(files):
        progress(f"reading {done + 1:,} of {len(files):,} files", done / len(files))
        entries += _entries(file, target, rules)
    best = _best(entries, count * POOL if by_mean else count)
    if by_mean:
        ratios = np.array([entry.fit.ratio / target.factor for entry in best if entry.fit])
        best = [best[i] for i in _best_mean(ratios, count)]
    return Selection(entries, best)


def _files_under(folder: Path) -> tuple[list[Path], list[Entry]]:
    """The files to read, in order of name; and what is hidden or cannot be opened."""
    if not folder.is_dir():
        fault = "is not a folder" if folder.exists() else "there is no such folder"
        raise InputError(Problem(f"{fault}. Give the folder of the records.", file=str(folder)))
    files, passed, seen = [], [], {folder.resolve()}

    def refused(error: OSError) -> None:
        remark = f"{error.filename}  cannot be opened: {error.strerror}"
        passed.append(Entry(Path(error.filename), reason=Reason.UNREADABLE, remark=remark))

    for top, folders, names in os.walk(folder, onerror=refused, followlinks=True):
        inner = []
        for path in (Path(top, name) for name in sorted(folders + names)):
            if path.name.startswith("."):
                passed.append(Entry(path, reason=Reason.HIDDEN))
            elif not path.is_dir():
                files.append(path)
            elif path.resolve() not in seen:  # a link may lead back
                seen.add(path.resolve())
                inner.append(path.name)
        folders[:] = inner
        if len(files) > MOST_FILES:
            message = f"holds more than {MOST_FILES:,} files, which is the limit. Give a subfolder."
            raise InputError(Problem(message, file=str(folder)))
    return files, passed


def _entries(file: Path, target: Target, rules: Rules) -> Iterator[Entry]:
    try:
        if not file.is_file():
            raise InputError(Problem("is a broken link, or not an ordinary file.", file=str(file)))
        records = rules.read(file)
    except InputError as error:
        yield Entry(file, reason=Reason.UNREADABLE, remark=_about(file, error))
        return
    unlabelled = len(records) == 1 and not _BEARING.fullmatch(records[0].component.strip())
    named_vertical = unlabelled and bool(_VERTICAL_NAME.search(file.name))
    for record in records:
        entry = Entry(file, record.channel, record.component)
        if record.is_vertical or named_vertical:
            entry.reason = Reason.VERTICAL
        elif record.borehole and not rules.boreholes:
            entry.reason = Reason.BOREHOLE
        else:
            try:
                _fit(entry, rules.prepared(record), target, rules)
            except InputError as error:
                entry.reason, entry.remark = Reason.UNREADABLE, _about(file, error)
        yield entry


def _about(file: Path, error: InputError) -> str:
    """An error on one line, led by its file."""
    first = error.problems[0]
    whole = " ".join(each.message for each in error.problems)
    return str(Problem(whole, first.key, str(file), first.line))


def _fit(entry: Entry, record: Record, target: Target, rules: Rules) -> None:
    if record.pga < 1e-12:
        entry.reason = Reason.STILL
    elif drift(record) is not None:
        entry.reason = Reason.DRIFT
    else:
        entry.fit = fitted(record, target)
        least, most = rules.scales
        entry.reason = None if least <= entry.fit.scale <= most else Reason.SCALE


def _best(entries: Sequence[Entry], count: int) -> list[Entry]:
    """The least misfits, with the scale nearest to 1 among equals. Copies are marked."""
    pairs = [(entry, entry.fit) for entry in entries if entry.fit and entry.reason is None]
    pairs.sort(key=lambda pair: (round(pair[1].misfit, 4), abs(np.log(pair[1].scale))))
    best: list[tuple[Entry, SpectrumFit]] = []
    for entry, fit in pairs:
        if len(best) == count:
            break
        if same := next((other for other, its in best if _is_copy(fit, its)), None):
            entry.reason, entry.remark = Reason.COPY, f"the same as {same.file}"
        else:
            best.append((entry, fit))
    return [entry for entry, _ in best]


def _is_copy(first: SpectrumFit, second: SpectrumFit) -> bool:
    """Over a narrow range of periods all shapes are alike, so the sizes must agree too."""
    difference = np.log(first.unscaled / second.unscaled)
    shortest, longest = first.target.span
    if longest > 2 * shortest:
        return bool(difference.std() < SAME_SHAPE)
    return bool(np.abs(difference).max() < 1e-5)


def _best_mean(ratios: np.ndarray, count: int) -> list[int]:
    """The rows whose mean is nearest to 1 in ln, found by swapping one at a time from the first."""
    chosen = list(range(min(count, len(ratios))))
    improved = len(chosen) < len(ratios)
    while improved:
        improved = False
        for place in range(count):
            others = chosen[:place] + chosen[place + 1 :]
            errors = (np.log((ratios[others].sum(axis=0) + ratios) / count) ** 2).mean(axis=1)
            errors[others] = np.inf
            if errors.min() < errors[chosen[place]] - 1e-12:
                chosen[place], improved = int(errors.argmin()), True
    return sorted(chosen)
