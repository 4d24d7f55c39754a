"""An `Analysis`, and the `Job` that it is given: its case, and the way to hand back rows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from slopecli.case.analysis import analysis_class
from slopecli.case.case import Case
from slopecli.case.load_cases import LoadCase
from slopecli.errors import InputError, NoSolutionError, Problem
from slopecli.model.frame import Frame
from slopecli.model.site import Site
from slopecli.model.wall import TierGroup
from slopecli.plan.declaration import Declaration
from slopecli.plan.declaration import Role as Role
from slopecli.plan.refusals import unsupported
from slopecli.plan.staged_sites import build_staged_site, is_staged
from slopecli.progress import Progress, unseen
from slopecli.results import rows
from slopecli.results.causes import Cause
from slopecli.results.checks import Check
from slopecli.results.numbers import holds_numbers, plain
from slopecli.results.tables import DetailTable
from slopecli.units import Units

if TYPE_CHECKING:
    from slopecli.engines.slices.neighbours import Neighbours


@dataclass(frozen=True)
class Step:
    """One line of the run plan."""

    analysis: str
    load_case: str | None = None
    method: str | None = None
    about: str = ""  # what `check` should say besides the load case's accelerations


@dataclass(eq=False)
class Job:
    """One analysis of one case, with the results and the sites that its plan has so far."""

    case: Case
    name: str
    finished: dict[str, list[Result]] = field(default_factory=dict)  # shared by a plan's jobs
    sites: dict[tuple[Frame, str], Site] = field(default_factory=dict)  # likewise
    progress: Progress = field(default=unseen)
    shaken: bool = False  # its sites are those of an earthquake, whatever their load cases have
    tier: TierGroup | None = None  # the part of a tiered wall that it checks as a wall
    neighbours: Neighbours | None = None  # in a study, what other variants' searches found

    def __getstate__(self) -> dict[str, Any]:
        kept = ("case", "name", "finished", "tier")
        return {key: getattr(self, key) for key in kept} | {"sites": {}}

    @property
    def analysis(self) -> Analysis:
        """The keys of the analysis that this job runs."""
        return analyses_of(self.case)[self.name]

    @property
    def labels(self) -> Sequence[str]:
        """The columns, besides load_case and method, that tell this job's rows apart."""
        tiered = self.case.wall and self.case.wall.upper_tiers
        return [label for label in self.analysis.labels if tiered or label != "tier"]

    def tables(self, result: Result) -> Iterable[DetailTable]:
        """The tables behind one of this job's rows."""
        return self.analysis.tables(result)

    @property
    def units(self) -> Units:
        """The case's units, in which rows and messages are given."""
        return self.case.unit_system

    @property
    def frame(self) -> Frame:
        """The local axes of the section's highest face."""
        return self.case.geometry.frame

    def load_case(self, name: str | None) -> LoadCase:
        """The named load case, or a plain static one."""
        return LoadCase.model_validate({}) if name is None else self.case.load_cases[name]

    def site(self, load_case: str | None = None, frame: Frame | None = None) -> Site:
        """The section under a load case. Load cases that differ only in shaking share one."""
        table, frame = self.load_case(load_case), frame or self.frame
        ground = (table.soils, table.water, table.westergaard, table.live_loads, table.factors)
        stages = is_staged(self.case, table, self.shaken) and (table.drawdown, table.undrained)
        key = (frame, repr((ground, table.absent_loads, table.nail_code, stages)))
        if key not in self.sites:
            self.sites[key] = build_staged_site(self.case, frame, load_case, table, self.shaken)
        return self.sites[key]

    def steps(self) -> list[Step]:
        """What will be calculated. Raises InputError if the analysis cannot take the case."""
        load_cases = self.analysis.load_cases_used(self.case)
        self.refuse_unsupported(load_cases)
        with suppress(NoSolutionError):  # of a seepage, which its rows will report
            self._refuse_bad_sites(load_cases)
        return self.analysis.steps(self)

    def _refuse_bad_sites(self, load_cases: Sequence[str | None]) -> None:
        """Build the sites that can raise an InputError, so that they do so before any work."""
        case = self.case
        if case.has_section and "water.seepage" in self.analysis.support(case).takes:
            for name in load_cases:
                if (water := self.load_case(name).water or case.water) and water.seepage:
                    self.site(name)  # refuses a soil with no permeability
        by_soil = any(case.nails[group.nail].bond_by_soil for group in case.layers if group.nail)
        if by_soil and "layers" in self.analysis.support(case).takes:
            for name in load_cases:
                self.site(name)  # refuses a soil that a nail needs a bond from, and that has none
        if "load_cases.drawdown" in self.analysis.support(case).takes:
            for name in (n for n in load_cases if is_staged(case, self.load_case(n))):
                self.site(name)  # refuses water that rises, and an envelope that has no meaning

    def refuse_unsupported(self, load_cases: Sequence[str | None]) -> None:
        """Raise an InputError that names each feature in use that the analysis does not declare."""
        if problems := list(unsupported(self.case, self.name, load_cases)):
            raise InputError(*problems)

    def step(
        self, load_case: str | None = None, method: str | None = None, about: str = ""
    ) -> Step:
        """A line of the run plan for this analysis."""
        return Step(self.name, load_case, method, about)

    def error(self, message: str, key: str = "") -> InputError:
        """An error about this analysis, or about one of its keys."""
        return InputError(self.case.source.place(Problem(message, key), ("analyses", self.name)))

    def result(
        self,
        step: Step,
        values: Mapping[str, Any],
        detail: Any = None,
        warnings: Iterable[str | None] = (),
        note: str | None = None,
        source: Result | None = None,
    ) -> Result:
        """A row from `values` in SI, with points on the case's axes (see `Frame.world`).

        A value that does not exist is None, and `note` then says why. Every number must be one of
        the analysis's declared columns. A design check also gives `passes` and its target.
        `source` is the row of another analysis that gave this one its ky.
        """
        analysis, units = self.analysis, self.units
        declared = analysis.all_columns
        if detail is not None and not isinstance(detail, analysis.detail_types):
            raise TypeError(f"{analysis.type} does not list {type(detail).__name__} as a detail")

        def convert(key: str, value: Any) -> Any:
            if isinstance(value, list) and value and isinstance(value[0], Mapping):
                return [{k: convert(k, v) for k, v in each.items()} for each in value]
            if key in declared:
                return plain(value, units.size(declared[key].dimension))
            if holds_numbers(value):
                raise TypeError(f'{analysis.type} declares no Quantity for its column "{key}"')
            return plain(value)

        row = Result(case=self.case.name, analysis=self.name, type=analysis.type)
        for key, tag in (("load_case", step.load_case), ("method", step.method)):
            if tag is not None:
                row[key] = tag
        if self.tier:
            row["tier"] = self.tier.first
        row.update((key, convert(key, value)) for key, value in values.items())
        if note:
            row["note"] = note
        row.job, row.detail, row.warnings = self, detail, tuple(filter(None, warnings))
        row.source = source
        if row.get("passes") is not None:
            row.check = analysis.make_check(row)
        return row

    def failure(
        self,
        step: Step,
        why: str | NoSolutionError,
        values: Mapping[str, Any] | None = None,
        cause: Cause | None = None,
    ) -> Result:
        """A row for a step that has no valid answer. The run then exits with status 3.

        Unless `cause` is given, it is that of the error, or NO_SOLUTION if `why` is only words.
        """
        empty = dict.fromkeys(self.analysis.columns)
        row = self.result(
            step, {**empty, **(values or {})}, warnings=[f"no result: {why}"], note=str(why)
        )
        row.cause = cause or (Cause.NO_SOLUTION if isinstance(why, str) else Cause.of(why))
        return row


Result = rows.Result[Job]
Run = rows.Run[Job, Case]


class Analysis(Declaration):
    """One type of analysis, joined to its engine."""

    def make_check(self, row: Result) -> Check:
        """The design check of a row that has `passes`. A ratio with no target is held to 1."""
        column = self.checked_column
        meaning, target = self.all_columns[column], row.get(self.target_column)
        if target is None and meaning.is_ratio:
            target = 1.0
        name = "/".join(row.tags)
        return Check(name, column, row[column], target, row["passes"], meaning)

    def mechanism(self, row: Result) -> str:
        """What slides or breaks in a row, and where, as the subject of a sentence."""
        return "the critical mechanism"

    def steps(self, job: Job) -> list[Step]:
        """What will be calculated. Raise InputError here to refuse a case before any work."""
        return [job.step()]

    def solve(self, job: Job, step: Step) -> Iterable[Result]:
        """The rows of one step. Raise NoSolutionError if it has no answer."""
        raise NotImplementedError

    def run(self, job: Job, steps: Sequence[Step]) -> Iterator[Result]:
        """The rows of all steps. Override this instead of `solve` to share work between them."""
        for step in steps:
            try:
                yield from self.solve(job, step)
            except NoSolutionError as error:
                yield job.failure(step, error)

    def tables(self, result: Result) -> Iterable[DetailTable]:
        """The tables from which a checker can redo a result."""
        return ()

    def documents(self, result: Result, folder: Path) -> Mapping[str, str]:
        """Other text files that go with a result in `folder`, by name, such as "case.toml"."""
        return {}

    def remarks(self, results: Sequence[Result]) -> Iterable[str]:
        """Sentences that sum up this analysis under the tables."""
        return ()


def analyses_of(case: Case) -> Mapping[str, Analysis]:
    """A case's analyses. The case itself knows only their keys."""
    return cast(Mapping[str, Analysis], case.analyses)


def analysis_of_type(kind: str) -> type[Analysis]:
    """The class of a type of analysis."""
    return cast(type[Analysis], analysis_class(kind))
