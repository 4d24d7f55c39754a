"""The variants that a case names, each as a case of its own, and their results together."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, TypeVar

from slopecli import limits
from slopecli.case.case import Case
from slopecli.case.corridor import WHOLE_WORKS
from slopecli.case.loading import from_data
from slopecli.case.overrides import assign
from slopecli.case.paths import KeyPath, join_path, split_path, value_at
from slopecli.case.source import Variation
from slopecli.case.variants import MOST_NAMED, REMOVE, VARIANT_KEYS
from slopecli.errors import InputError, Problem, suggest
from slopecli.plan import runner
from slopecli.plan.job import Job, Run
from slopecli.progress import Progress
from slopecli.results import rows
from slopecli.storage.names import BESIDE_VARIANTS, Names
from slopecli.study.idle_changes import idle_changes
from slopecli.study.schedule import Schedule
from slopecli.study.variants import Changes

Done = TypeVar("Done")
Other = TypeVar("Other")
Solve = Callable[[Case, Collection[str], Progress | None], Run]

ALONE = (
    "this variant is run alone, so it has its own cheapest layout, and not one of the few that the "
    "works share. Run the whole case for those."
)


@dataclass(frozen=True)
class NamedVariants:
    """What each variant of a case changes, in the order typed: [variants], then the table."""

    case: Case
    changes: dict[str, Changes]
    warnings: tuple[str, ...] = ()
    given: dict[str, Changes] = field(default_factory=dict)  # the layouts that the works share

    @classmethod
    def of(cls, case: Case) -> "NamedVariants":
        """Those of a case, which may have none. Raises InputError if its table is refused."""
        named, warnings = list(case.variants.items()), []
        if table := case.variant_table:
            from slopecli.study.variant_table import read_variants

            axis = read_variants(
                case.source.locate(table.file),
                table.sheet,
                case.data,
                content=case.source.read(table.file, limits.VARIANTS_BYTES),
            )
            _check_count(case, len(named) + axis.size)
            named += [(axis.label(level), axis.changes(level)) for level in range(axis.size)]
            warnings = list(axis.warnings)
        if twice := [name for name, count in Counter(n for n, _ in named).items() if count > 1]:
            message = f'two variants are called "{twice[0]}". Rename one of them.'
            raise InputError(case.source.place(Problem(message, "variant_table")))
        return cls(case, dict(named), (*warnings, *_outranking(case, dict(named))))

    def made(self, name: str) -> Changes:
        """The changes of a variant, with the values that it is run with."""
        changes = dict(self.changes[name])
        for key in changes.keys() - {REMOVE}:
            if _outranked_by(self.case, path := split_path(key)):
                changes[key] = value_at(self.case.data, path)
        return {key: value for key, value in changes.items() if value is not None}

    def variant(self, name: str, alone: bool = False) -> Case:
        """One variant as a case that has none. Raises InputError if its values are refused.

        A value that the case was given by --set outranks the variant's own. One that is wanted
        `alone` warns if that leaves it without a layout that it would share.
        """
        case, source = self.case, self.case.source
        if name not in self.changes:
            message = f'there is no variant "{name}". {suggest(name, self.changes)}'
            raise InputError(source.place(Problem(message)))
        typed = {key: value for key, value in self.changes[name].items() if key != REMOVE}
        removed = [split_path(path) for path in self.changes[name].get(REMOVE, ())]
        folders = Names(BESIDE_VARIANTS)
        folder = {each: folders.claim(each) for each in self.changes}[name]
        lines = {split_path(key): self._line(name, key) for key in typed}
        data = {k: v for k, v in case.data.items() if k not in (*VARIANT_KEYS, "expect")}
        if case.corridor:
            data["corridor"] = {k: v for k, v in data["corridor"].items() if k not in WHOLE_WORKS}
        if alone and case.corridor and case.corridor.layouts:
            source = replace(source, warnings=(*source.warnings, Problem(ALONE, file=case.name)))
        whole, data = data, data | {"title": f"{case.title or case.name}: {name}"[-limits.TITLE :]}
        # A whole table goes in before the values within it, so that it cannot hide them.
        changes = dict(sorted(typed.items(), key=lambda each: len(split_path(each[0]))))
        for path in source.overridden:
            value = value_at(whole, path)
            if value is not None and any(_overlap(path, each) for each in lines):
                lines.pop(path, None)
                changes = {key: value for key, value in changes.items() if split_path(key) != path}
                changes[join_path(path)] = value
        changes |= self.given.get(name, {})
        lines |= dict.fromkeys(map(split_path, self.given.get(name, {})))
        source = replace(source, variation=Variation(name, folder, lines, tuple(removed)))
        try:
            for path in sorted(set(removed), key=_last_first, reverse=True):
                data = _without(data, path)
            made = from_data(data, source, changes)
            idle = [
                source.place(Problem(message, join_path(path)))
                for path, message in idle_changes(made, [*map(split_path, typed)], removed)
            ]
            if idle:
                source = replace(source, warnings=(*source.warnings, *idle))
                return from_data(data, source, changes)
            return made
        except InputError as error:
            raise InputError(*map(source.place, error.problems)) from None

    def _line(self, name: str, key: str) -> int | None:
        """The line of the case file on which a variant sets a path, whether it is quoted or not."""
        lines = self.case.source.document.lines
        spellings = ((key,), tuple(map(str, split_path(key))), ())
        return next(
            filter(None, (lines.get(("variants", name, *each)) for each in spellings)), None
        )

    def run(
        self,
        only: Collection[str] = (),
        progress: Progress | None = None,
        solve: Solve = runner.run,
    ) -> "VariantRuns":
        """Run every variant. One that is refused does not stop the rest."""
        runs: dict[str, Run] = {}
        errors: dict[str, InputError] = {}
        for number, name in enumerate(self.changes):
            report = progress and partial(
                runner.share_of, progress, name, number, len(self.changes)
            )
            try:
                runs[name] = solve(self.variant(name), only, report)
            except InputError as error:
                errors[name] = error
        return VariantRuns(self, runs, errors)


@dataclass
class Driven(Generic[Done]):
    """What became of every variant of a case: each is either done or refused."""

    named: NamedVariants
    done: dict[str, Done]
    errors: Mapping[str, InputError | str]
    schedule: Schedule | None = None

    @property
    def outcomes(self) -> dict[str, Done | str]:
        """For each variant in the order typed, what it gave, or why it gave nothing."""
        done, errors = self.done, self.errors
        return {n: done[n] if n in done else str(errors[n]) for n in self.named.changes}

    def mapped(self, change: Callable[[str, Done], Other]) -> "Driven[Other]":
        """The same, with something else made from each variant's name and what it gave."""
        done = {name: change(name, each) for name, each in self.done.items()}
        return Driven(self.named, done, self.errors, self.schedule)


class VariantRuns(rows.Run[Job, Case]):
    """The rows of every variant of a case.

    Attributes:
        variants: The run of each variant, by its name.
        errors: Why each of the others was refused.
        schedule: What to build by chainage and its bill, if the variants have those.
    """

    schedule: Schedule | None = None

    def __init__(
        self, named: NamedVariants, variants: dict[str, Run], errors: dict[str, InputError]
    ) -> None:
        super().__init__(named.case, (row for run in variants.values() for row in run))
        self.named, self.variants, self.errors = named, variants, errors

    @property
    def driven(self) -> Driven[Run]:
        """The runs, in the form that every way of running variants shares."""
        return Driven(self.named, self.variants, self.errors, self.schedule)

    @property
    def failed(self) -> bool:
        """Whether a variant was refused, a row has no valid answer, or a schedule is incomplete."""
        return bool(self.errors or (self.schedule and self.schedule.problems)) or super().failed

    @property
    def left_out(self) -> list[str]:
        """The analyses that some variant has, and that were not run."""
        return _once(name for run in self.variants.values() for name in run.left_out)

    @property
    def warnings(self) -> list[str]:
        """The warnings of every variant, and the error of each that was refused."""
        own = (text for run in self.variants.values() for text in run.warnings)
        last = self.schedule.messages(self.case.name) if self.schedule else []
        return _once([*self.named.warnings, *map(str, self.errors.values()), *own, *last])


def chosen(case: Case, variant: str | None) -> Case:
    """The case itself, or the one of its variants that --variant names."""
    return case if variant is None else NamedVariants.of(case).variant(variant, alone=True)


def _outranked_by(case: Case, path: KeyPath) -> KeyPath | None:
    """The key, set for this run, that takes the place of a variant's own value at `path`."""
    return next((each for each in case.source.overridden if path[: len(each)] == each), None)


def _outranking(case: Case, variants: dict[str, Changes]) -> Iterator[str]:
    """A warning for each key that was set for this run, and that some variants set otherwise."""
    lost: dict[KeyPath, list[str]] = {}
    for name, changes in variants.items() if case.source.overridden else ():
        for key, value in changes.items():
            by = _outranked_by(case, path := split_path(key))
            if by and value != value_at(case.data, path):
                lost.setdefault(by, []).append(name)
    for path, names in lost.items():
        yield (
            f"{case.name}: {join_path(path)} is set for this run, and takes the place of the value "
            f"of its own in {', '.join(_once(names))}."
        )


def _check_count(case: Case, count: int) -> None:
    if count > MOST_NAMED:
        message = (
            f"the case has {count:,} variants, and the limit is {MOST_NAMED}. Split the "
            "table, or give it to slopecli sweep --variants."
        )
        raise InputError(case.source.place(Problem(message, "variant_table")))


def _once(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))


def _overlap(first: KeyPath, second: KeyPath) -> bool:
    return first[: len(second)] == second[: len(first)]


def _last_first(path: KeyPath) -> list[str]:
    """An order in which removing one entry of a list does not renumber those still to go."""
    return [f"{part:09}" if isinstance(part, int) else part for part in path]


def _without(data: dict[str, Any], path: KeyPath) -> dict[str, Any]:
    if value_at(data, path) is None:
        raise InputError(f"cannot remove {join_path(path)}: the case has none. Check the path.")
    holder, last = value_at(data, path[:-1]), path[-1]
    if isinstance(holder, list):
        rest: Any = [each for number, each in enumerate(holder) if number != last]
    else:
        rest = {key: each for key, each in holder.items() if key != str(last)}
    return assign(data, path[:-1], rest)
