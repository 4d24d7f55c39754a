"""Running one variant, on any computer, with the same rows wherever that is."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from slopecli.case.case import Case
from slopecli.case.loading import from_data
from slopecli.case.source import Source
from slopecli.errors import InputError, Problem, SlopeError, describe_bug
from slopecli.plan.job import Result
from slopecli.plan.runner import Plan, make_plan
from slopecli.storage.csv_text import flat
from slopecli.study.executors import LOST
from slopecli.study.scouting import Guides
from slopecli.study.variants import Changes, Variants
from slopecli.version import __version__

Rows = list[dict[str, Any]]
LARGEST_FILE = 200_000_000  # bytes

# A row's `status`, and the exit status that goes with it.
OK, INVALID, UNSTABLE, NO_RESULT = "ok", "invalid", "unstable", "no result"
EXIT_STATUS = {OK: 0, INVALID: 2, UNSTABLE: 3, NO_RESULT: 3}


@dataclass(frozen=True)
class _Packed(Source):
    """A source that never looks at a disk: a worker's may hold other files of the same names."""

    def read(self, name: str, limit: int) -> bytes:
        if name not in self.packed:
            raise InputError(Problem("there is no such file. Check the path.", file=name))
        if len(self.packed[name]) > limit:
            raise InputError(Problem(f"is over the limit of {limit / 1e6:g} MB.", file=name))
        return self.packed[name]


@dataclass(frozen=True)
class Evaluator:
    """A case with every file that it or its variants name. Calling it runs a variant."""

    data: dict[str, Any]
    source: Source
    only: Sequence[str]
    guides: Guides = field(default_factory=Guides)

    @classmethod
    def of(cls, case: Case, variants: Variants, only: Sequence[str]) -> "Evaluator":
        """Read the files now, so that every variant sees the same ones wherever it runs."""
        source = case.source
        listed = [axis.levels for axis in variants.axes if not axis.sampled]
        packed = {}
        for name in dict.fromkeys([*source.files, *texts_in(listed)]):
            with suppress(InputError):  # a variant that needs the file will say so
                packed[name] = source.read(name, LARGEST_FILE)
        given = {each.name: getattr(source, each.name) for each in fields(source)}
        # Without its folder and its lines, no message depends on where the case was run from.
        given |= {"path": Path(source.path.name), "text": "", "packed": packed}
        # Without a layout --no-review changes no row, so it must not stop a sweep from resuming.
        if not (case.has_unreviewed_layout or "layout" in texts_in(listed)):
            given["review_layout"] = True
        return cls(case.data, _Packed(**given), tuple(only))

    def fingerprint(self) -> dict[str, str]:
        """What the rows depend on, besides the variants, each under the words for it."""
        data = json.dumps([self.source.name, self.data], default=str).encode()
        return {
            "the version of slopecli": __version__,
            "the case": hashlib.sha256(data).hexdigest(),
            "--only": json.dumps(sorted(self.only)),
            **({} if self.source.review_layout else {"--no-review": "given"}),
            **{
                f"the file {name}": hashlib.sha256(content).hexdigest()
                for name, content in self.source.packed.items()
            },
        }

    def plan(self, changes: Changes) -> Plan:
        """The run plan of one variant. Raises InputError if its values are refused."""
        return make_plan(from_data(self.data, self.source, changes), self.only)

    def __call__(self, changes: Changes) -> Rows:
        """One variant's rows, each with a `status`. An error becomes a row, and is not raised."""
        try:
            run = self.guides.applied(self.plan(changes), changes).run()
        except InputError as error:
            return self._without_results(INVALID, self.reason(error.problems))
        except SlopeError as error:
            return self._without_results(NO_RESULT, str(error))
        except Exception as error:
            return self._without_results(NO_RESULT, describe_bug(error))
        case_warnings = [self.reason([problem]) for problem in run.case.warnings]
        return [_row(result, case_warnings) for result in run]

    def lost(self, changes: Changes) -> Rows:
        """The row of a variant whose process died."""
        return self._without_results(NO_RESULT, LOST)

    def reason(self, problems: Iterable[Problem]) -> str:
        """Problems in words that do not depend on the case's folder or on its comments."""
        words = []
        for each in problems:
            key, file = each.key, Path(each.file).name
            own = bool(key) or file == self.source.path.name
            words.append(str(Problem(each.message, key, "" if own else file, each.line)))
        return " ".join(words)

    def _without_results(self, status: str, why: str) -> Rows:
        return [{"case": self.source.name, "status": status, "note": why}]


def _row(result: Result, case_warnings: list[str]) -> dict[str, Any]:
    # A list of tables that is one of the analysis's columns, such as a layout's zones, stays.
    plain, columns = flat(result), result.job.analysis.columns
    row = {key: value for key, value in result.items() if key in plain or key in columns}
    row.pop("variant", None)  # a sweep numbers its own
    row["status"] = OK if not result.failed else UNSTABLE if result.unstable else NO_RESULT
    if warnings := case_warnings + ([] if result.failed else list(result.warnings)):
        row["warnings"] = warnings
    return row


def texts_in(value: Any) -> Iterator[str]:
    """Every piece of text in some nested values."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, Iterable):
        for each in value.values() if isinstance(value, dict) else value:
            yield from texts_in(each)
