"""The layout of each stretch: the cheapest that passes, and is not queried, at both of its ends.

Nothing is taken to pass because it is heavier. The choice is made as if every untried layout
passed, the layouts chosen are then run, and the choice is made again without any that fail.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from slopecli.engines.layout.sharing import cheapest, few
from slopecli.study.corridor.attempts import Attempt, Worker
from slopecli.study.corridor.findings import REFUSED, Layout
from slopecli.study.corridor.sections import Section, envelope, shortest_form

Ends = tuple[Section, Section]
LONGER = (0, 1, 2, 4)  # length steps that are added to an envelope, in turn


def choose(stretches: Sequence[Ends], most: int | None, work: Worker) -> list[Layout | None]:
    """A layout for each stretch, or None where none is found. `most` limits how many differ."""
    if not stretches:
        return []
    held = not any(section.case.has_unreviewed_layout for ends in stretches for section in ends)
    near = [dict.fromkeys(_candidates(ends)) for ends in stretches]
    layouts = list(dict.fromkeys(each for some in near for each in some))
    if most:
        layouts = list(dict.fromkeys([*layouts, *_common(stretches)]))
    costs = np.full((len(layouts), len(stretches)), np.inf)
    rows = {layout: row for row, layout in enumerate(layouts)}

    def price(row: int, column: int) -> None:
        start, end = stretches[column]
        weight = max(start.weight(layouts[row]), end.weight(layouts[row]))
        costs[row, column] = weight * (end.chainage - start.chainage)

    for column, own in enumerate(near):
        for layout in layouts if most else own:
            price(rows[layout], column)
    while True:
        picks = few(costs, most) if most else cheapest(costs)
        wanted = [
            (section, layouts[row])
            for row, ends in zip(picks, stretches, strict=True)
            for section in ends * bool(row >= 0)
        ]
        # The review is slow, so it waits until every layout that is chosen passes its checks.
        if not (tried := _attempt(wanted, False, work) or _attempt(wanted, held, work)):
            return [layouts[row] if row >= 0 else None for row in picks]
        for column, ends in enumerate(stretches):
            for row in np.flatnonzero(np.isfinite(costs[:, column])) if tried & {*ends} else ():
                price(int(row), column)


def _attempt(wanted: list[tuple[Section, Layout]], reviewed: bool, work: Worker) -> set[Section]:
    """Run those that are not yet known. Gives the sections that have learnt something."""
    unknown = {
        (section, placing.key): (section, layout)
        for section, layout in wanted
        if section.finding(layout, reviewed) is None and (placing := section.placing(layout))
    }
    named = {f"{each[0].name}, check {n}": each for n, each in enumerate(unknown.values(), 1)}
    attempts = {name: Attempt(s.case, layout, reviewed) for name, (s, layout) in named.items()}
    found = work(attempts) if attempts else {}
    for name, (section, layout) in named.items():
        section.note(layout, reviewed, found.get(name) or REFUSED)
    return {section for section, _ in named.values()}


def _candidates(ends: Ends) -> Iterator[Layout]:
    """Each end's own layout, each with no layer left out, and then heavier ones made of both."""
    own, section = [each.own.layout for each in ends], ends[0]
    step = section.alternatives[0].step
    filled = [envelope([layout], section) for layout in own]
    for layout in (*own, *filled, *(envelope(own, section, n * step) for n in LONGER)):
        yield shortest_form(layout, section.keys.length_by_row)


def _common(stretches: Sequence[Ends]) -> Iterator[Layout]:
    """The envelopes of the two lightest sections, of the three lightest, and so on to all."""
    sections = list(dict.fromkeys(section for ends in stretches for section in ends))
    sections.sort(key=lambda each: each.weight(each.own.layout))
    last = sections[-1]
    growing = list(accumulate((s.own.layout for s in sections), lambda *two: envelope(two, last)))
    longer = (envelope(growing[-1:], last, n * last.alternatives[0].step) for n in LONGER)
    return (shortest_form(layout, last.keys.length_by_row) for layout in (*growing, *longer))
