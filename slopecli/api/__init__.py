"""The Python interface: what `import slopecli` gives."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

from slopecli.analyses.review.findings import Query, Review
from slopecli.api.values import case_data
from slopecli.case import loading
from slopecli.case.case import Case
from slopecli.case.source import Source
from slopecli.plan import job, runner
from slopecli.progress import Progress
from slopecli.results.rows import Result, Run
from slopecli.study.named_variants import NamedVariants, VariantRuns

__all__ = [
    "Case",
    "Query",
    "Result",
    "Review",
    "Run",
    "from_data",
    "load",
    "review",
    "run",
    "variant",
    "vary",
]


def load(
    path: str | PathLike[str], overrides: Mapping[str, Any] | None = None, name: str | None = None
) -> Case:
    """Read and validate a case file, with `overrides` applied by dotted path.

    Raises InputError, which lists everything that is wrong with it.
    """
    return loading.load(path, case_data(overrides or {}), name)


def from_data(
    data: Mapping[str, Any],
    source: Source | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Case:
    """Validate data in the shape of a case file. The case keeps a copy of its own."""
    return loading.from_data(case_data(data), source, case_data(overrides or {}))


def vary(case: Case, overrides: Mapping[str, Any]) -> Case:
    """A new case that differs from `case` at the given dotted paths."""
    return loading.vary(case, case_data(overrides))


def variant(case: Case, name: str) -> Case:
    """One of a case's named variants, as a case of its own."""
    return NamedVariants.of(case).variant(name, alone=True)


def run(
    case: Case,
    only: Collection[str] = (),
    progress: Progress | None = None,
    *,
    review_layout: bool = True,
) -> job.Run:
    """Run a case's analyses. The result is a list of the rows that `--json` prints.

    A case with variants is run once for each. Its result also has `variants`, `errors` and,
    with chainages and layouts, `schedule`.

    With `review_layout` False, a layout is held to the case's own checks alone, as by --no-review.
    That is quicker, but its design may fail by a mechanism that they leave out.
    """
    case = case.with_layout_review(review_layout)
    if case.has_variants:
        from slopecli.study.driver import run_variants

        return run_variants(NamedVariants.of(case), only, progress)
    return runner.run(case, only, progress)


def review(results: job.Run, progress: Progress | None = None) -> Review:
    """Try to overturn the pass of a run. One that is incomplete, or fails, is not reviewed."""
    from slopecli.analyses.review import reviewer  # slow to import, and many scripts never review

    if not isinstance(results, VariantRuns):
        return reviewer.review(results, progress)
    whole = Review()
    skipped = [f"{name} was refused" for name in results.errors]
    for number, (name, each) in enumerate(results.variants.items()):
        own = progress and partial(runner.share_of, progress, name, number, len(results.variants))
        found = whole.variants[name] = reviewer.review(each, own)
        whole.queries += [replace(query, variant=name) for query in found.queries]
        whole.attempts += found.attempts
        whole.accepted |= found.accepted
        whole.unchecked += [line for line in found.unchecked if line not in whole.unchecked]
        skipped += [f"in {name}, {found.skipped}"] if found.skipped else []
    whole.skipped = "; ".join(skipped)
    return whole
