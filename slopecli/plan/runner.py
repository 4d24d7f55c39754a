"""The run plan: a case's analyses in an order that puts each after those it reads."""

from collections.abc import Callable, Collection, Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial

from slopecli.case.case import Case
from slopecli.engines.slices.remembered import remembering
from slopecli.errors import InputError, NoSolutionError, Problem, suggest
from slopecli.plan.job import Job, Result, Run, Step, analyses_of
from slopecli.progress import Progress, hearing_asides


@dataclass(frozen=True)
class Plan:
    """A case's jobs in the order that they run, each with its steps. Nothing is calculated yet."""

    case: Case
    tasks: list[tuple[Job, list[Step]]]

    @remembering()
    def run(
        self,
        progress: Progress | None = None,
        rows_of: Callable[[Job, list[Step]], Iterable[Result]] | None = None,
    ) -> Run:
        """Calculate every step. One with no answer gives a row that says why.

        `rows_of` takes the place of each analysis's own `run`.
        """
        run = Run(self.case)
        for number, (job, steps) in enumerate(self.tasks):
            if progress:
                job.progress = partial(share_of, progress, job.name, number, len(self.tasks))
            job.progress("", 0.0)
            results = job.finished[job.name] = []
            try:
                for result in (rows_of or job.analysis.run)(job, steps):
                    results.append(result)
                    job.progress("", min(len(results) / len(steps), 1.0))
            except NoSolutionError as error:
                results += [job.failure(step, error) for step in steps[len(results) :]]
            except InputError as error:
                raise InputError(*map(self.case.source.place, error.problems)) from None
            run += results
        for row in run if self.case.source.variation else ():
            row["variant"] = self.case.source.variant
        return run


def share_of(progress: Progress, name: str, done: int, total: int, what: str, share: float) -> None:
    """Report the progress of one of `total` equal parts as that of the whole."""
    progress(", ".join(filter(None, [name, what])), (done + share) / total)


def make_plan(case: Case, only: Collection[str] = (), method: str | None = None) -> Plan:
    """Plan all analyses, or `only` some with those they need, or the steps of one `method`."""
    if case.has_variants:
        message = "this command works on one section. Choose a variant with --variant NAME."
        raise InputError(case.source.place(Problem(message, "variants")))
    for name in only:
        if name not in case.analyses:
            message = f'there is no analysis "{name}". {suggest(name, case.analyses)}'
            raise InputError(case.source.place(Problem(message)))
    shared = Job(case, "")
    tasks = []
    problems: list[Problem] = []
    designers = [
        name for name, each in analyses_of(case).items() if set(each.adopts(case)) & set(only)
    ]
    order = _in_order(case, [*only, *designers] or case.analyses)
    adopted = {other for name in order for other in analyses_of(case)[name].adopts(case)}
    for name in (name for name in order if name not in adopted):
        job = Job(case, name, shared.finished, shared.sites)
        try:
            steps = job.steps()
        except InputError as error:
            problems += map(case.source.place, error.problems)
            continue
        if method is not None:
            reads_others = any(job.analysis.requires(case))
            steps = [step for step in steps if step.method == method and not reads_others]
        if steps:
            tasks.append((job, steps))
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return Plan(case, tasks)


def _in_order(case: Case, wanted: Collection[str]) -> list[str]:
    order: list[str] = []

    def visit(name: str, trail: tuple[str, ...]) -> None:
        if name in trail:
            loop = " -> ".join([*trail[trail.index(name) :], name])
            problem = Problem(f"depends on its own result ({loop}). Break the loop.")
            raise InputError(case.source.place(problem, ("analyses", name)))
        if name not in order:
            for source in analyses_of(case)[name].requires(case):
                visit(source, (*trail, name))
            order.append(name)

    for name in case.analyses:
        if name in wanted:
            visit(name, ())
    return order


def run(case: Case, only: Collection[str] = (), progress: Progress | None = None) -> Run:
    """Run a case's analyses. The result is a list of the rows that `--json` prints."""
    with hearing_asides(progress) if progress else nullcontext() as heard:
        return make_plan(case, [only] if isinstance(only, str) else only).run(heard)
