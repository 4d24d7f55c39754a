"""The noncircular search, against the slow evolution of tools/search_check.py."""

import pytest
from pytest import approx

from tests.helpers.search_problems import redrawn, search_problem
from tests.helpers.slopes import row

EVOLVED = {
    "a wall's slip passes behind the lowest tail, not the second": (29, 2.0944),
    "a slip under the seam is lower than one along it": (17, 1.1365),
    "a slip in a seam turns up at a nail's tail": (7, 1.4421),
    "the largest mass that takes the full ah clips the top tail": (1026, 0.4660),
    "a nearly plane wedge comes out just above the lowest layer": (2380, 0.9222),
}


@pytest.mark.parametrize(("seed", "evolved"), EVOLVED.values(), ids=EVOLVED)
def test_it_ends_in_the_lowest_hollow(seed, evolved):
    assert row(search_problem(seed, yielding=False))["fos"] == approx(evolved, rel=0.004)


def test_a_crack_cuts_short_a_slip_between_two_layers():
    evolved = 0.7480
    assert 0.99 * evolved < row(search_problem(1102, yielding=False))["fos"] < 1.004 * evolved


def test_it_ends_on_a_polyline_that_lies_against_surfaces_with_no_solution():
    data = search_problem(1198)
    found = row(data)
    assert found.get("radius") is None
    assert found["fos"] < 0.99 * row(data, search="circular", methods=["bishop"])["fos"]


def test_it_finds_a_block_on_a_seam_among_surfaces_that_have_no_solution():
    data = search_problem(1164)
    found = row(data)
    block = [[1.53, 1.36], [4.4, 1.34], [5.7, 1.9], [8.9, 6.47]]
    data["analyses"] = {"block": {"type": "slices", "polyline": block, "methods": ["janbu"]}}
    on_block = row(data)["fos"]
    assert found["entry_y"] == approx(6.47)
    assert found["fos"] == approx(on_block, rel=0.03)


def test_a_long_flat_wedge_does_not_pass_for_a_plane_and_take_janbus_ky():
    found = row(search_problem(1099))
    assert found["ky"] == approx(0.4611, rel=0.01)  # by the evolution


def test_it_is_no_higher_than_a_plane_through_nails_on_which_no_lambda_balances():
    data = search_problem(1077)
    found = row(data)["fos"]
    data["analyses"] = {"planes": {"type": "slices", "methods": ["janbu"]}}
    planes = [row(data, polyline=[[0, 0], [x, 13.31]])["fos"] for x in range(5, 14)]
    assert found <= min(planes)


def test_it_finds_a_nearly_plane_wedge_among_surfaces_that_have_no_solution():
    data = search_problem(2157)
    found, evolved = row(data), 1.4745
    assert found["fos"] < 0.98 * evolved
    assert found.detail.critical.solution.unbalanced[0]


def test_it_leaves_a_tiny_slip_at_the_edge_of_a_load_to_the_circles():
    assert row(search_problem(1083))["depth"] > 1


@pytest.mark.parametrize("seed", [1013, 1028])
def test_it_is_no_higher_than_the_circles_of_its_own_method(seed):
    data = search_problem(seed)
    assert row(data)["fos"] <= row(data, search="circular")["fos"]


@pytest.mark.parametrize(("seed", "column"), [(9, "fos"), (28, "fos"), (16, "ky")])
def test_axes_and_units_do_not_change_its_path(seed, column):
    data = search_problem(seed)
    assert row(redrawn(data))[column] == approx(row(data)[column], rel=1e-4)


def test_a_surface_with_tension_on_its_base_is_reported_and_warned_of():
    found = row(search_problem(54, yielding=False))
    assert found["fos"] == approx(0.7153, rel=0.004)
    assert any("base is in tension" in each for each in found.warnings)


@pytest.mark.parametrize(("kind", "shaking"), [("slices", {"ah": 0.2}), ("yield", {})])
def test_a_reinforced_slope_on_which_no_start_has_a_value_gives_no_number(kind, shaking):
    data = search_problem(6) | {"load_cases": {"only": shaking}}
    assert row(data, type=kind, exit=[0, 1], entry=[3, 4], min_depth=12).failed
