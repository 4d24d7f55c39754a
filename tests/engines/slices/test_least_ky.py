"""The noncircular ky where F steps across 1 as kh grows."""

from dataclasses import replace

import pytest
from pytest import approx

from slopecli.engines.slices.least_ky import SETTLED, least_ky
from slopecli.engines.slices.solved import solve_surface
from slopecli.engines.slices.trials import Trials
from tests.helpers.search_problems import search_problem
from tests.helpers.slopes import row


def test_a_wedge_that_fails_but_has_no_ky_of_its_own_still_lowers_ky():
    data = search_problem(2817)
    found = row(data)
    assert found["ky"] < 0.17  # where a search for F gives 0.99. The lowest deep slip has 0.20
    data["analyses"] = {"wedge": {"type": "yield", "polyline": found["points"]}}
    assert row(data, methods=["janbu"])["ky"] == approx(found["ky"], abs=SETTLED)


@pytest.mark.parametrize(("share", "fall"), [(0.9, 0.1), (0.7, 0.3), (0.2, 0.5)])
def test_ky_is_the_kh_of_the_step(share, fall):
    first = row(search_problem(2817), search="circular", methods=["bishop"]).detail.critical
    step = share * first.value

    def search(goal):
        found = solve_surface(first.slices.site, first.surface, goal.objective)
        factor = found.outcome.value * (1 - fall * (goal.objective.shaking.kh >= step))
        return replace(found, outcome=replace(found.outcome, value=factor))

    found = least_ky(first, first.objective, Trials(first.objective), first.limits, 50, search)
    assert step <= found.value < step + SETTLED
    assert found.outcome.kh[0] == found.value
