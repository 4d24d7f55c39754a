"""What a review gives back: its queries, what it tried, and what nobody checked."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from slopecli.plan.job import Result


@dataclass(frozen=True, eq=False)
class Query:
    """A failing number or a broken rule that the case's own checks do not show."""

    case: str
    kind: str  # one of case.review.KINDS
    message: str
    toml: str = ""  # the lines that would have the case check it, or mend it
    row: "Result | None" = None  # the result that fails
    mechanism: "Result | None" = None  # the result to draw: `row`, or the one that gave its ky
    as_typed: bool = False  # whether it fails on the ground and load cases of the case itself
    variant: str = ""  # in the review of all the variants of a case

    @property
    def advice(self) -> str:
        """The phrase that introduces the lines of TOML."""
        return "To check it in the case:" if self.row is not None else "To mend it:"

    @property
    def text(self) -> str:
        """The message, with the lines of TOML under it."""
        return f"{self.message} {self.advice}\n{self.toml}" if self.toml else self.message

    def as_data(self, variant: str = "") -> dict[str, Any]:
        """The query as `--json` prints it, for a case or for a `variant` of one."""
        variant = variant or self.variant
        case = {"case": self.case} | ({"variant": variant} if variant else {})
        return case | {"kind": self.kind, "message": self.text, "toml": self.toml}


@dataclass(frozen=True)
class Attempt:
    """One way in which the review tried to overturn the pass, and what came of it."""

    kind: str
    what: str
    result: str
    passes: bool | None  # None if it could not be worked out


@dataclass(frozen=True, eq=False)
class Reviewed:
    """All that a `Reviewer` found on some rows, which need not be sought again."""

    rows: list["Result"]
    queries: list[Query]
    attempts: list[Attempt]

    def is_of(self, rows: list["Result"]) -> bool:
        """Whether these are the very rows that were reviewed."""
        return list(map(id, rows)) == list(map(id, self.rows))


@dataclass(frozen=True, eq=False, kw_only=True)
class ReviewedDetail:
    """The detail of a row whose analysis may have reviewed the rows that it adopts."""

    reviewed: Reviewed | None = None


@dataclass(eq=False)
class Review:
    """The review of one run. `skipped` says why there was none, if there was none."""

    queries: list[Query] = field(default_factory=list)
    attempts: list[Attempt] = field(default_factory=list)
    accepted: dict[str, str] = field(default_factory=dict)  # the reason for each closed kind
    unchecked: list[str] = field(default_factory=list)
    skipped: str = ""
    variants: dict[str, "Review"] = field(default_factory=dict, repr=False)  # each one's own
