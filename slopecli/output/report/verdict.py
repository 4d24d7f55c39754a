"""A run in one word, and the sentences behind it."""

from collections.abc import Mapping
from dataclasses import dataclass

from slopecli.analyses.review.findings import Review
from slopecli.case.review import KINDS
from slopecli.output.report.naming import check_words
from slopecli.output.review import open_queries
from slopecli.plan.checks import governing
from slopecli.plan.job import Run

QUERIED, UNTRIED = "QUERIES OPEN", "NOT REVIEWED"
STYLES = {"PASSES": "passes", "NO CHECK": "neutral", QUERIED: "queried", UNTRIED: "queried"}
STYLES |= dict.fromkeys(("WORKING", "REVIEWING"), "neutral")  # of a preview

_WORST_FIRST = ("FAILS", "REFUSED", "INCOMPLETE", QUERIED, UNTRIED, "PASSES", "NO CHECK")
_NOT_REVIEWED = "The design was not reviewed for what its case leaves out."
_UNTRIED = "The layout was chosen to pass only these, and may fail by a mechanism that they omit."


@dataclass(frozen=True)
class Verdict:
    """What heads a report: the outcome, the reasons for it, and the governing check."""

    word: str  # PASSES, QUERIES OPEN, NOT REVIEWED, FAILS, INCOMPLETE, NO CHECK or REFUSED
    reason: str
    governing: str = ""
    unreviewed: bool = False  # it passes, but nothing has tried to overturn that

    @property
    def style(self) -> str:
        """The CSS class that colours it."""
        return STYLES.get(self.word, "fails")

    @classmethod
    def of(cls, run: Run, review: Review | None = None) -> "Verdict":
        """A run passes only if all of its analyses ran, each has an answer, and none is queried."""
        checks = [row.check.passes for row in run if row.check]
        missed, unsolved = checks.count(False), sum(row.failed for row in run)
        left_out = run.left_out
        word = "PASSES" if checks else "NO CHECK"
        word = "FAILS" if missed else "INCOMPLETE" if unsolved or left_out else word
        queries = len(review.queries) if review else 0
        unreviewed = word == "PASSES" and (review is None or bool(review.skipped))
        word = UNTRIED if unreviewed and run.case.has_unreviewed_layout else word
        reasons = [
            open_queries(queries) if queries else "",
            f"Design checks that reach their target: {len(checks) - missed} of {len(checks)}."
            if checks
            else "No result has a target to meet.",
            f"Results with no valid answer: {unsolved}." if unsolved else "",
            f"Not run: {', '.join(left_out)}." if left_out else "",
            _of_review(review) if word == "PASSES" and not queries else "",
            _UNTRIED if word == UNTRIED else "",
        ]
        worst = governing(run)
        return cls(
            QUERIED if queries else word,
            " ".join(filter(None, reasons)),
            check_words(worst) if worst else "",
            unreviewed,
        )

    @classmethod
    def of_variants(cls, verdicts: Mapping[str, "Verdict"]) -> "Verdict":
        """The worst of some variants' verdicts, with the variants that have each."""
        named = {
            word: [n for n, each in verdicts.items() if each.word == word] for word in _WORST_FIRST
        }
        named = {word: names for word, names in named.items() if names}
        reasons = (f"{word.capitalize()}: {', '.join(names)}." for word, names in named.items())
        word = next(iter(named))
        unreviewed = any(each.unreviewed for each in verdicts.values())
        partly = word == "REFUSED" or (word in ("PASSES", UNTRIED) and "NO CHECK" in named)
        return cls(
            "INCOMPLETE" if partly else word,
            " ".join([*reasons, *[_NOT_REVIEWED] * unreviewed]),
        )


def _of_review(review: Review | None) -> str:
    if review is None or review.skipped:
        return _NOT_REVIEWED
    kinds = "; ".join(KINDS[kind] for kind in review.accepted)
    accepted = f" Accepted by the engineer: {kinds}." * bool(kinds)
    return f"The review raises no query.{accepted}"
