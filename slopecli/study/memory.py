"""The rows of earlier runs, kept so that an edit is worked out again only where it can matter."""

import json
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

from slopecli.case.case import Case
from slopecli.plan.job import Job, Result, Run, Step, analyses_of
from slopecli.plan.resolved import resolved_data
from slopecli.plan.runner import Plan
from slopecli.progress import Progress
from slopecli.storage.manifest import checksum

_WORDS = ("title", "project", "expect", "chainage")  # keys on which no number depends


def fingerprint(case: Case, data: dict[str, Any] | None = None) -> str:
    """Text that changes with any value of a case, or of some of its `data`, or any file named."""
    data = resolved_data(case) if data is None else data
    text = json.dumps({key: value for key, value in data.items() if key not in _WORDS})
    named = (case.source.locate(name) for name in case.source.files if json.dumps(name) in text)
    sums = (path.is_file() and checksum(path) for path in named)
    return json.dumps([text, case.has_unreviewed_layout, *sums])


class Memory:
    """Runs plans, and takes from the last of them each result whose inputs are all the same.

    An analysis's inputs are the ground, loads and load cases; its own keys and those of the
    analyses that it reads; the keys of the others of its family, which may share a design code;
    and the records, if it reads any. One that `stands_alone` is kept load case by load case.
    """

    def __init__(self) -> None:
        self._earlier: dict[str, tuple[Case, list[Result]]] = {}
        self._latest: dict[str, tuple[Case, list[Result]]] = {}

    def forget_unused(self) -> None:
        """Let go of the rows that no run has taken since the last call."""
        self._earlier, self._latest = self._latest, {}

    def run(self, plan: Plan, progress: Progress | None = None) -> Run:
        """What `plan.run` gives."""
        data = resolved_data(plan.case)
        return plan.run(progress, lambda job, steps: self._rows(job, steps, data))

    def _rows(self, job: Job, steps: Sequence[Step], data: dict[str, Any]) -> Iterator[Result]:
        analysis = job.analysis
        if analysis.adopts(job.case):  # its rows are of a case of its own making, words and all
            key = json.dumps([job.case.label, job.name, data, fingerprint(job.case, data)])
            kept = self._latest.get(key) or self._earlier.get(key)
            case, rows = self._latest[key] = kept or (job.case, list(analysis.run(job, steps)))
            yield from (row if case is job.case else _moved(row, case, job) for row in rows)
            return
        alone = analysis.stands_alone and not any(analysis.requires(job.case))
        parts: dict[str | None, list[Step]] = {}
        for step in steps:
            parts.setdefault(step.load_case if alone else None, []).append(step)
        keys = {name: _key(job, data, name, own) for name, own in parts.items()}
        known = self._earlier | self._latest
        if fresh := [s for name, own in parts.items() if keys[name] not in known for s in own]:
            found = list(_solved(job, fresh))
            for name in {step.load_case if alone else None for step in fresh}:
                rows = [row for row in found if not alone or row["load_case"] == name]
                known[keys[name]] = job.case, rows
        for key in keys.values():
            case, rows = self._latest[key] = known[key]
            yield from (row if case is job.case else _moved(row, case, job) for row in rows)


def _solved(job: Job, steps: list[Step]) -> Iterator[Result]:
    for done, row in enumerate(job.analysis.run(job, steps), 1):
        job.progress("", min(done / len(steps), 1.0))
        yield row


def _key(job: Job, data: dict[str, Any], load_case: str | None, steps: Sequence[Step]) -> str:
    case, analyses = job.case, analyses_of(job.case)
    read = [job.name]
    for name in read:
        read += [other for other in analyses[name].requires(case) if other not in read]
    families = {_family(analyses[name]) for name in read if not analyses[name].stands_alone}
    inputs = {key: value for key, value in data.items() if key != "review"}
    inputs["analyses"] = {
        name: keys
        for name, keys in data["analyses"].items()
        if name in read or _family(analyses[name]) in families
    }
    if load_case is not None:
        inputs["load_cases"] = data["load_cases"][load_case]
    if all("accelerograms" in analyses[name].support(case).no_part for name in read):
        inputs.pop("accelerograms", None)
    return f"{steps}{fingerprint(case, inputs)}"


def _family(analysis: object) -> str:
    return type(analysis).__module__.rpartition(".")[0]


def _moved(row: Result, earlier: Case, job: Job) -> Result:
    """A row of an earlier case, as a row of the job's."""
    moved = copy(row)
    if row.job.case is earlier:
        moved.job = replace(row.job, case=job.case, finished=job.finished, sites=job.sites)
    if row.source is not None:
        alike = (each for each in job.finished.get(row.source["analysis"], ()))
        moved.source = next((e for e in alike if e.tags == row.source.tags), row.source)
    return moved
