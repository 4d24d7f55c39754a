"""What a type of analysis declares about itself: its columns, what it supports, and its role."""

import builtins
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from typing import Any, ClassVar

from slopecli.case.analysis import AnalysisKeys
from slopecli.case.case import Case
from slopecli.plan.support import Support
from slopecli.results.quantities import Quantity
from slopecli.units import Dimension


class Role(Enum):
    """What an analysis does for a design, which tells `layout` and the review how to treat it."""

    CHECK = "check"  # holds the case's own layers against a target
    DESIGN = "design"  # finds layers of its own, in place of the case's
    SOURCE = "source"  # gives numbers for the engineer or for another analysis, such as ky


class Declaration(AnalysisKeys):
    """The keys of one type of analysis, and all that is known of it without running it."""

    # The features of a case that it takes into account. Any other is refused by name.
    supports: ClassVar[Support] = Support()
    role: ClassVar[Role] = Role.CHECK
    # The columns that its rows usually have, in order. A row with no answer has them all, empty.
    columns: ClassVar[Mapping[str, Quantity]] = {}
    # The columns that only some rows have, and the keys of nested JSON lists.
    more_columns: ClassVar[Mapping[str, Quantity]] = {}
    # The column that a row's `passes` is about, and the one that holds its target.
    checked: ClassVar[str] = ""
    target_column: ClassVar[str] = "target"
    # The types that its rows' `detail` may have.
    detail_types: ClassVar[tuple[builtins.type, ...]] = ()
    # Whether its ky is found on the case's own section and layers, so that the review can test it.
    finds_own_ky: ClassVar[bool] = False
    # Whether it shakes the ground of a load case even if that has no earthquake.
    shakes_ground: ClassVar[bool] = False
    # The kinds of query (see `case.review.KINDS`) that a check of this type answers.
    answers: ClassVar[tuple[str, ...]] = ()
    # Whether each load case's rows depend on no other load case, and on no analysis but those that
    # it `requires`. `run --watch` then keeps them while others are edited.
    stands_alone: ClassVar[bool] = False
    # Whether it searches for slip circles, and so can start from those of a study's other variants.
    follows_neighbours: ClassVar[bool] = False
    # A rank of how slow it is, from 0. `layout` tries the quickest checks first.
    slowness: ClassVar[int] = 5
    # The columns shown in the terminal. One alone goes in the table of load cases.
    shown: ClassVar[tuple[str, ...]] = ()
    # The row's columns, besides load_case and method, that tell the rows apart.
    labels: ClassVar[tuple[str, ...]] = ()
    # One or two sentences on the method and its source, for the report.
    basis: ClassVar[str] = ""

    @classmethod
    def dimension_of_result(cls, column: str) -> Dimension | None:
        """The dimension of a column of its rows, or None if it has no such column."""
        return cls.columns[column].dimension if column in cls.columns else None

    @property
    def all_columns(self) -> Mapping[str, Quantity]:
        """Every declared column of this analysis's rows, nested ones included."""
        return {**self.more_columns, **self.columns}

    def quantity(self, column: str) -> Quantity:
        """The meaning of a column. One that is not declared holds only words."""
        return self.all_columns.get(column) or Quantity(column)

    @property
    def checked_column(self) -> str:
        """`checked`, for an analysis in which that depends on its own keys."""
        return self.checked

    @property
    def shown_columns(self) -> tuple[str, ...]:
        """`shown`, likewise. The first is the one that is marked if its check fails."""
        return self.shown

    @property
    def stated_target(self) -> float | None:
        """The target of all of its rows, if one of its keys gives it, for those with no answer."""
        return None

    @property
    def checks_own_layers(self) -> bool:
        """Whether its checks are made directly on the case's own section and layers."""
        return self.role is Role.CHECK

    def why_no_check(self) -> str | None:
        """Why a layout cannot be asked to satisfy it, as words that follow its name, or None."""
        if self.role is Role.DESIGN:
            return "is a design method, not a check"
        return (
            None if self.role is Role.CHECK else "has no target that a layout can be designed for"
        )

    def keys_for_layout(self, case: Case, min_depth: float) -> dict[str, Any]:
        """Keys to set when it checks a layout, which leaves slips above `min_depth` to a facing."""
        return {}

    def support(self, case: Case) -> Support:
        """`supports`, for an analysis in which that depends on its own keys."""
        return self.supports

    def load_cases_used(self, case: Case) -> Sequence[str | None]:
        """The load cases whose features it must support. None is the case's own ground."""
        return [None, *case.load_cases]

    def requires(self, case: Case) -> Iterable[str]:
        """The analyses whose results this one reads, and which therefore run first."""
        return ()

    def adopts(self, case: Case) -> Iterable[str]:
        """The analyses that this one runs on a case of its own making, and gives the rows of."""
        return ()

    def resolved(self, case: Case) -> dict[str, Any]:
        """Values for keys whose default depends on the rest of the case."""
        return {}

    def imposed(self, case: Case) -> dict[str, dict[str, Any]]:
        """For each analysis that this one adopts, the keys that it sets in place of their own."""
        return {}
