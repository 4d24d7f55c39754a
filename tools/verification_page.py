"""Write docs/verification.md, and the tables in docs/verification/chi-chi.md, by running the cases.

With --check FILE, write nothing: take the results from that output of `verify cases --junit`,
and fail if a page is stale. The cases in published/differs are run either way.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import slopecli
from slopecli.cli.batch import Batch
from slopecli.plan.runner import make_plan
from slopecli.plan.verification import verify
from tools.slide2_census import census, problems_of

ROOT = Path(__file__).resolve().parent.parent
NUMBER = re.compile(r"([-+]?\d+\.\d+|[-+]\d+(?=%))")
CAUSE = re.compile(r"^# Cause: (.*\n(?:# .*\n)*)", re.MULTILINE)
MARKED = re.compile(r"(?<=<!-- generated -->\n).*?(?=<!-- end -->)", re.DOTALL)
CHI_CHI = ("chi-chi", "chi-chi-calibrated")  # a folder for each table of that page, in order
HEADINGS = {
    "published": "Published slope benchmarks",
    "ucsd": "The UCSD wall",
    "fhwa": "Published wall calculations",
    "ghanbari": "Yield accelerations of reinforced slopes",
    "one-face": "Design methods for one face",
    "sliding-blocks": "Sliding blocks",
    "circles": "Given circles, one feature at a time",
    "searches": "Searches with many local minima",
    "verdict": "Cases that are easy to get wrong",
}
INTRODUCTION = """\
# Verification

`make docs` writes this page from `slopecli verify cases`, and CI fails when it is stale. Each line
is an `[[expect]]` block in `cases/`. "A separate calculation" uses the same mechanics, but shares
no code with the program. Blocks that only record our own values, to detect changes, are left out.

Comparisons with closed forms, and with data that cannot be shipped, have
[their own pages](README.md#verification). So do [the Chi-Chi slopes](verification/chi-chi.md).
[References](references.md) lists the sources.
"""
DIFFERENCES = """
## Published benchmarks that differ

These cases miss at least one published value by more than 2%, and none of their results is counted
as a pass. `slopecli verify cases/published/differs` runs them, and fails. The published values are
Slide2's, as each case's `source` says. Most come through xslope, an open program whose own results
on the same inputs are quoted below.

"""


def results(junit):
    """For each case's path: the case, and each of its expectations with the value found."""
    suites = {suite.get("name"): suite for suite in ElementTree.parse(junit).getroot()}
    found = {}
    for name, path in Batch.of([ROOT / "cases"]).cases.items():
        case = slopecli.load(path)
        values = [float(each.get("value")) for each in suites[name].iter("property")]
        found[path] = case, list(zip(case.expect, values, strict=True))
    return found


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def figure(value):
    return f"{value:.3f}" if abs(value) < 20 else f"{value:.1f}"


def rough(case, expected):
    """Whether a result is from a noncircular search, whose last digits depend on the processor."""
    analysis = case.analyses.get(expected.where.get("analysis"))
    return getattr(analysis, "search", None) == "noncircular"


def line(expected, ours, roughly):
    where = [f"{value}" for value in expected.where.values()]
    low, high = expected.bounds
    if expected.value is None:
        wanted = f"{low:g} to {high:g}" if None not in (low, high) else None
        wanted = wanted or (f"at least {low:g}" if high is None else f"at most {high:g}")
        difference = allowed = ""
    else:
        wanted, allowed = f"{expected.value:g}", f"±{high - expected.value:.2g}"
        digits = 0 if roughly else 1
        difference = f"{ours / expected.value - 1:+z.{digits}%}" if expected.value else ""
    return [
        ", ".join([*where, f"`{expected.quantity}`"]),
        wanted,
        f"{ours:.2f}" if roughly else figure(ours),
        difference,
        allowed,
    ]


def differences():
    """The section on the cases that `verify cases` leaves out, which are run here."""
    rows, causes = [], ""
    for path in sorted((ROOT / "cases/published/differs").glob("*.toml")):
        case = slopecli.load(path)
        plan = make_plan(case)
        verdicts = verify(plan.run(), plan)
        if all(each.outcome == "passed" for each in verdicts):
            sys.exit(f"{path.name} meets its published values. Move it to cases/published.")
        name = f"[{path.stem}](../cases/published/differs/{path.name})"
        for each in verdicts:
            cells = line(each.expectation, each.found, rough(case, each.expectation))[:-1]
            rows.append([name, *cells, "yes" if each.outcome == "failed" else ""])
            name = ""
        cause = CAUSE.search(path.read_text("utf-8"))[1].replace("\n# ", " ")
        causes += f"- **{path.stem}.** {cause}"
    headings = ["Case", "Result", "Published", "Ours", "Difference", "Beyond 2%"]
    return f"{DIFFERENCES}{table(headings, rows)}\n{causes}"


def slide2(found):
    """The section that counts the problems of the Slide2 manual."""
    agreeing = {n for path, (case, _) in found.items() for n in problems_of(path, case)}
    others = (ROOT / "cases/published/differs").glob("*.toml")
    return census(agreeing, {n for p in others for n in problems_of(p, slopecli.load(p))}, table)


def verification(found):
    text = INTRODUCTION + slide2(found)
    folders = dict.fromkeys([*HEADINGS, *(path.parent.name for path in found)])
    for folder in (each for each in folders if each not in CHI_CHI):
        rows, sources = [], {}
        for path, (case, pairs) in found.items():
            name = f"[{path.stem}](../cases/{folder}/{path.name})"
            for expected, ours in pairs if path.parent.name == folder else ():
                if expected.source != "regression":
                    note = sources.setdefault(expected.source, len(sources) + 1)
                    rows.append([name, *line(expected, ours, rough(case, expected)), str(note)])
                    name = ""
        if rows:
            text += f"\n## {HEADINGS.get(folder, folder)}\n\n"
            text += table(
                ["Case", "Result", "Expected", "Ours", "Difference", "Allowed", "Source"], rows
            )
            text += "\n" + "".join(f"{note}. {source}\n" for source, note in sources.items())
        if folder == "published":
            text += differences()
    return text


def chi_chi_table(found, folder):
    rows = []
    for path, (case, pairs) in found.items():
        if path.parent.name != folder:
            continue
        for name in case.analyses:
            cells = {}
            for expected, ours in pairs:
                if expected.where["analysis"] == name and expected.source.startswith(
                    "Dobie, Table"
                ):
                    cell = f"{ours:.3f} / {expected.value:.3f} ({ours / expected.value - 1:+z.1%})"
                    cells[expected.where["load_case"]] = cell
                elif expected.where["analysis"] == name:
                    digits = 2 if rough(case, expected) else 3
                    cells.setdefault(expected.where["load_case"], f"{ours:.{digits}f}")
            slope = path.stem.removesuffix("-calibrated")
            rows.append([f"{slope}, {name}", *(cells[each] for each in case.load_cases)])
    headings = ["Slope, exit", "Static", "ah 0.15, av 0.15", "ah 0.3", "ah 0.3, av 0.15", "ah 0.4"]
    return table(headings, rows)


def chi_chi(found):
    tables = (chi_chi_table(found, folder) for folder in CHI_CHI)
    page = (ROOT / "docs/verification/chi-chi.md").read_text("utf-8")
    return MARKED.sub(lambda _: next(tables), page)


def same(old, new):
    """Whether two pages differ only by rounding in a last digit, as between processors."""
    old, new = NUMBER.split(old), NUMBER.split(new)
    return old[::2] == new[::2] and all(
        abs(float(a) - float(b)) < 1.5 * 10.0 ** -len(a.partition(".")[2])
        for a, b in zip(old[1::2], new[1::2], strict=True)
    )


def pages(junit):
    found = results(junit)
    return {
        "docs/verification.md": verification(found),
        "docs/verification/chi-chi.md": chi_chi(found),
    }


if __name__ == "__main__":
    if sys.argv[1:2] == ["--check"]:
        for name, text in pages(sys.argv[2]).items():
            if not same((ROOT / name).read_text("utf-8"), text):
                sys.exit(f"{name} is stale. Run: make docs")
    else:
        with tempfile.TemporaryDirectory() as folder:
            junit = Path(folder) / "verified.xml"
            command = [sys.executable, "-m", "slopecli", "verify", "cases", "--junit", junit]
            subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
            for name, text in pages(junit).items():
                (ROOT / name).write_text(text, encoding="utf-8")
