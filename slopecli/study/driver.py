"""The one order in which a case's variants are done: shared layouts, each variant, the schedule.

The command line, `--watch` and the Python interface differ only in where and how each is run.
"""

from collections.abc import Callable, Collection, Mapping
from typing import cast

from slopecli.errors import InputError
from slopecli.plan import runner
from slopecli.plan.job import Run
from slopecli.progress import Progress, Stages, unseen
from slopecli.study.corridor.attempts import Attempt, in_turn
from slopecli.study.corridor.findings import Finding
from slopecli.study.corridor.works import Findings, Works
from slopecli.study.named_variants import Done, Driven, NamedVariants, Solve, VariantRuns

Attempting = Callable[[Mapping[str, Attempt], Progress], Findings]

# First guesses at a corridor's later stages, as shares of the time that its sections' own layouts
# take: trying each on its neighbours, and running the sections again with those that they share.
SHARING, RUNNING_AGAIN = 0.3, 0.3


def drive(
    typed: NamedVariants,
    only: Collection[str],
    run_each: Callable[[NamedVariants, Progress], Driven[Done]],
    finding_of: Callable[[Done], Finding | None],
    attempting: Attempting = in_turn,
    progress: Progress = unseen,
) -> Driven[Done]:
    """Do every variant by `run_each`, and a corridor's trials of layouts by `attempting`."""
    stages = Stages(progress)
    designing: list[float] = []  # the seconds of the first stage, once it is over

    def next_stage(later: float) -> Progress:
        if designing:
            return stages.next(after=lambda _: later * designing[0])
        return stages.next(after=lambda own: later * own)

    def attempted(attempts: Mapping[str, Attempt]) -> Findings:
        later = (SHARING / 2 if designing else SHARING) + RUNNING_AGAIN * bool(works.keys.layouts)
        found = attempting(attempts, next_stage(later))
        designing.append(stages.spent)
        return found

    works = Works(typed, only, attempted)
    named = works.variants()
    driven = run_each(named, next_stage(SHARING * (works.is_corridor and not designing)))
    designing.append(stages.spent)
    driven.schedule = works.schedule({name: finding_of(it) for name, it in driven.done.items()})
    return driven


def run_variants(
    typed: NamedVariants,
    only: Collection[str] = (),
    progress: Progress | None = None,
    solve: Solve = runner.run,
    attempting: Attempting = in_turn,
) -> VariantRuns:
    """Run every variant in this process, with their schedule if they have one."""

    def run_each(named: NamedVariants, progress: Progress) -> Driven[Run]:
        return named.run(only, progress, solve).driven

    driven = drive(typed, only, run_each, Finding.of, attempting, progress or unseen)
    runs = VariantRuns(driven.named, driven.done, cast(dict[str, InputError], driven.errors))
    runs.schedule = driven.schedule
    return runs
