"""The plots of an analysis's results.

The module `TYPE_plots.py` beside a type of analysis draws them, if there is one. Its
`draw(results)` takes the rows that have an answer, and yields (name, figure) pairs. If each
row's plots depend on that row alone, the module sets `EACH_ROW`, and they can be drawn apart.
If they divide in another way, its `apart(results)` lists the drawings that make them up.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

from slopecli.case.analysis import analysis_types
from slopecli.plan.job import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawing = Callable[[], Iterable[tuple[str, "Figure"]]]


def _plots_module(row: Result) -> ModuleType | None:
    module = f"{analysis_types()[row['type']].removesuffix('_analysis')}_plots"
    return import_module(module) if find_spec(module) else None


def analysis_figures(results: list[Result]) -> Iterator[tuple[str, "Figure"]]:
    """Each plot of the rows of one analysis, with its name."""
    solved = [result for result in results if not result.failed]
    if solved and (module := _plots_module(solved[0])):
        yield from module.draw(solved)


def drawn_apart(results: list[Result]) -> list[Drawing]:
    """The plots of the rows of one analysis, in the smallest parts that can be drawn alone."""
    solved = [result for result in results if not result.failed]
    if not solved or not (module := _plots_module(solved[0])):
        return []
    if hasattr(module, "apart"):
        return module.apart(solved)
    groups = [[row] for row in solved] if getattr(module, "EACH_ROW", False) else [solved]
    return [partial(module.draw, rows) for rows in groups]


def figure_of(row: Result) -> "Figure | None":
    """The plot of one row. Where an analysis plots its rows together, it shows them all."""
    rows = row.job.finished[row["analysis"]]
    alike = [e for e in rows if all(e.get(key) == row.get(key) for key in ("load_case", "tier"))]
    drawn = alike if set(row.job.analysis.labels) - {"tier"} else [row]
    return None if row.failed else next((figure for _, figure in analysis_figures(drawn)), None)
