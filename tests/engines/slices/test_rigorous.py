"""Spencer and Morgenstern-Price: their equilibrium, and what they do when there is none."""

import csv

import numpy as np
import pytest
import tomli_w
from pytest import approx

import slopecli
from slopecli.engines.slices.circle_space import CircleSpace
from slopecli.engines.slices.limits import Limits
from slopecli.engines.slices.objectives import Safety
from slopecli.engines.slices.trials import Trials, evaluate
from slopecli.model.seismic import SeismicCoefficients
from slopecli.plan.job import Job
from tests.helpers.random_slopes import random_slope
from tests.helpers.search_problems import search_problem
from tests.helpers.slopes import CIRCLE, row, rows, slope

BENT = [[-4, 0], [0, -1], [7, 0.5], [19, 10]]


def read(path):
    with path.open(encoding="utf-8-sig") as file:
        lines = list(csv.DictReader(file))
    return {
        name.split(" (")[0]: np.array([float(line[name] or "nan") for line in lines])
        for name in lines[0]
        if name not in ("soil", "product", "limited_by", "acts_as")
        and name not in ("case", "analysis", "type", "load_case", "method", "passes", "points")
    }


@pytest.mark.parametrize("method", ["spencer", "morgenstern_price"])
@pytest.mark.parametrize("surface", [{"circle": CIRCLE}, {"polyline": BENT}])
def test_the_written_tables_are_in_equilibrium(cli, tmp_path, method, surface):
    """Forces and moments are summed from weights, strengths and layer forces, as by hand."""
    data = slope(
        shaking={"kh": 0.15, "kv": 0.1, "vertical": "down"},
        grids={"G": {"strength": 40, "pullout_factor": 0.8}},
        layers=[{"grid": "G", "elevations": [2, 5], "length": 14}],
        surcharges=[{"x": [11, 16], "pressure": 20}],
        water={"phreatic": [[-30, 0], [0, 0], [10, 3], [50, 3]]},
        analyses={"it": {"methods": [method], **surface}},
    )
    (tmp_path / "a.toml").write_text(tomli_w.dumps(data))
    assert cli("run", "a.toml", "--no-plots").status == 0
    folder = tmp_path / "results" / "a"
    result = read(folder / "results.csv")
    s, layers = (read(folder / f"it-only-{method}-{name}.csv") for name in ("slices", "layers"))
    factor, alpha = result["fos"][0], np.radians(s["alpha"])
    down, outward = 1.1 * (s["weight"] + s["surcharge"]), 0.15 * s["shaken_weight"]
    water = s["pore_pressure"] * s["base_length"]
    water += 0.1 * s["shaken_weight"] * (s["pore_pressure"] > 0) / np.cos(alpha)
    friction = (s["normal"] - water) * np.tan(np.radians(s["friction_angle"]))
    assert s["shear"] == approx((s["cohesion"] * s["base_length"] + friction) / factor)

    up = s["normal"] * np.cos(alpha) + s["shear"] * np.sin(alpha) - down
    inward = s["shear"] * np.cos(alpha) - s["normal"] * np.sin(alpha)
    held = layers["force"] / factor
    moment = s["x"] @ up - s["base_y"] @ inward + s["centroid_y"] @ outward - layers["y"] @ held
    residuals = [up.sum(), inward.sum() - outward.sum() + held.sum(), moment / 10]
    assert residuals == approx([0, 0, 0], abs=1e-6 * down.sum())
    if method == "spencer":
        slant = np.tan(np.radians(result["interslice_angle"][0]))
        assert s["side_shear"] == approx(slant * s["side_thrust"], abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_spencer_on_circles_is_near_bishop_whatever_else_is_in_the_batch(seed):
    """False roots lie far below Bishop, and the padding in a batch must add no poles."""
    site = Job(slopecli.from_data(random_slope(seed)), "").site()
    space = CircleSpace(site, Limits())
    low, high = np.transpose([space.ends.exit, space.ends.entry, (0, 1)])
    circles = space.circles(np.random.default_rng(seed).uniform(low, high, (500, 3)))[0]
    logs = [
        Trials(Safety(name, SeismicCoefficients.given(0.2, 0.0, "both")))
        for name in ("spencer", "bishop")
    ]
    (spencer, bishop), _ = evaluate(site, circles, 30, logs)
    both = np.isfinite(spencer + bishop)
    assert both.sum() > 50
    assert (spencer[both] > 0.9 * bishop[both]).all()
    alone = [evaluate(site, circles[i : i + 1], 30, logs[:1])[0][0, 0] for i in range(20)]
    assert alone == approx(spencer[:20], rel=1e-6)


def test_no_solution_is_said_and_not_given_as_a_number():
    """On this sharply bent surface in a cohesive slope, no angle balances the moments."""
    steep = slope([[-30, 0], [0, 0], [5.77, 10], [50, 10]], 20, 23.2, 15)
    spencer = row(steep, polyline=[[0, 0], [5, 1], [7, 10]], methods=["spencer"])
    assert spencer.failed
    assert spencer["fos"] is None
    assert "converge" in spencer["note"]


@pytest.mark.parametrize("slices", [30, 200])
def test_a_search_does_not_stand_on_the_circles_that_it_cannot_balance(slices):
    """Taylor's stability number for a 60° slope with φ = 15° is 0.116."""
    steep = slope([[-30, 0], [0, 0], [5.77, 10], [50, 10]], 20, 23.0, 15)
    assert row(steep, methods=["spencer"], slices=slices)["fos"] == approx(0.99, abs=0.01)


@pytest.mark.parametrize(("target", "passes"), [(1.1, True), (1.15, False), (1.3, False)])
def test_in_clay_a_search_has_bishops_verdict(target, passes):
    """Bishop's F is 1.123, and the least on a circle that has a root is 1.21."""
    data = slope([[-90, 0], [0, 0], [40, 50], [150, 50]], 10, 100, 0, {"target_fos": target})
    found = rows(data, methods=["bishop", "spencer", "morgenstern_price"], through=[0, 0])
    assert [each["passes"] for each in found] == [passes] * 3
    if target == 1.15:
        assert found[1]["fos"] == approx(found[0]["fos"], rel=1e-4)
    else:
        assert any("did not converge on some surfaces" in each for each in found[1].warnings)


@pytest.mark.parametrize("friction", [0, 2, 5])
@pytest.mark.parametrize("run", [3, 5.77, 10])
def test_in_clay_the_moment_methods_agree_on_the_critical_circle(run, friction):
    data = slope([[-30, 0], [0, 0], [run, 10], [50, 10]], 20, 35, friction)
    bishop = row(data)
    circle = {"centre": [bishop["centre_x"], bishop["centre_y"]], "radius": bishop["radius"]}
    others = rows(data, circle=circle, methods=["spencer", "morgenstern_price"])
    agreement = 0.01 if friction else 2e-4
    assert [each["fos"] for each in others] == approx([bishop["fos"]] * 2, rel=agreement)
    if run == 5.77:
        assert any("no lambda balances both" in each for each in others[0].warnings)


def test_a_sliver_that_converges_does_not_stand_in_for_the_mass_that_does_not():
    steep = slope([[-30, 0], [0, 0], [5.77, 10], [50, 10]], 20, 23.2, 15, shaking={"kh": 0.05})
    circle = {"centre": [-1.5, 10.5], "radius": 10.58}  # it dips under the ground before the toe
    bishop, spencer = rows(steep, circle=circle, methods=["bishop", "spencer"])
    assert any("2 masses" in each for each in bishop.warnings)
    assert spencer["fos"] is None


def test_tension_is_warned_of():
    found = row(slope(cohesion=80, friction=10), circle=CIRCLE, methods=["spencer"])
    assert any("base is in tension" in each for each in found.warnings)
    assert any("between slices" in each for each in found.warnings)


def test_a_search_does_not_settle_on_a_false_root_far_below_janbu():
    data = random_slope(8)
    data["analyses"]["overall"]["search"] = "noncircular"
    found = row(data)
    data["analyses"] = {"a": {"type": "slices", "methods": ["janbu"], "polyline": found["points"]}}
    assert found["fos"] > 0.89 * row(data)["fos"]


def test_a_given_polyline_that_has_only_the_false_solution_keeps_it_with_a_warning():
    data = search_problem(1077) | {"analyses": {"a": {"type": "slices"}}}
    points = [[-5, 0], [-1, -3.5], [1.5, -3.3], [4, 2], [8, 13.31]]
    spencer, janbu = rows(data, polyline=points, methods=["spencer", "janbu"])
    assert spencer["fos"] == approx(janbu["fos"], rel=0.02)
    assert any("false, lower solution" in each for each in spencer.warnings)
    assert not spencer.detail.critical.outcome.trusted[0] < float("inf")


@pytest.mark.parametrize(("cohesion", "friction"), [(12, 35), (25, 20)])
def test_a_search_of_a_steep_shaken_cut_never_ends_on_a_strongly_negative_lambda(
    cohesion, friction
):
    ground = [[-30, 0], [0, 0], [2.68, 10], [50, 10]]
    found = row(slope(ground, 20, cohesion, friction, shaking={"kh": 0.2}), search="noncircular")
    assert found["lambda"] > -0.37


def test_a_surface_that_is_nearly_plane_takes_the_f_that_balances_its_forces():
    steep = slope([[-30, 0], [0, 0], [2.68, 10], [50, 10]], 20, 25, 20)
    bent = [[0, 0], [2.5, 4.5], [5, 10]]
    spencer, janbu = rows(steep, polyline=bent, methods=["spencer", "janbu"])
    assert spencer["fos"] == approx(janbu["fos"], rel=0.005)
    assert any("no lambda balances both" in each for each in spencer.warnings)
