"""Studies that start from their scouts' circles, against the full search of each variant."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import tomli_w

import slopecli
from slopecli.engines.slices import neighbours
from slopecli.engines.slices.forecast import Forecaster, telling
from slopecli.plan.runner import make_plan
from slopecli.study.evaluation import Evaluator
from slopecli.study.request import requested_variants
from slopecli.study.scouting import Scouting, ScoutRunner, is_gradual
from tests.helpers.studies import CLAY, STRENGTH, column, write
from tools.study_check import STUDIES

# A sandy bank on clay. It slips in the face where the sand has little cohesion, and else deep down.
BANK = {
    "section": {
        "ground": [[-40, 0], [0, 0], [15, 10], [60, 10]],
        "bottom": -6,
        "soil": "sand",
        "zones": [{"soil": "clay", "top": [[-40, 0], [60, 0]]}],
    },
    "soils": {
        "sand": {"unit_weight": 20, "friction_angle": 33, "cohesion": 4},
        "clay": {"unit_weight": 18, "friction_angle": 0, "cohesion": 50},
    },
    "analyses": {"slip": {"type": "slices"}},
}
EXAMPLE = Path(slopecli.__file__).parent / "examples" / "slope" / "slope.toml"
BOTH = ["soils.sand.cohesion=uniform(1,10)", "soils.clay.cohesion=lognormal(50,10)"]


def study(data, sample=(), vary=(), count=60, seed=1):
    case = slopecli.from_data(data)
    variants = requested_variants(vary, None, sample, (), count, seed, False, case.data, None)
    full = Evaluator.of(case, variants, ())
    return full, variants, Scouting.of(make_plan(case), variants, full.plan)


def guided(full, scouting):
    return replace(full, guides=scouting.guides(map(ScoutRunner(full.plan), scouting.scouts)))


def test_each_sample_finds_its_own_mechanism():
    full, variants, scouting = study(BANK, BOTH)
    quick = pickle.loads(pickle.dumps(guided(full, scouting)))  # as a cluster's workers get it
    pairs = [(quick(c)[0], full(c)[0]) for c in map(variants.changes, range(16))]
    assert {theirs["exit_x"] < -1 for _, theirs in pairs} == {True, False}
    assert all(ours["fos"] < 1.002 * theirs["fos"] for ours, theirs in pairs)
    assert np.median([ours["surfaces"] / theirs["surfaces"] for ours, theirs in pairs]) < 0.1


def test_a_slip_between_layers_is_found_where_cohesion_is_nearly_nil():
    """Its best circle in the scout with no cohesion is far too flat for any other sample."""
    data = slopecli.load(EXAMPLE).data | {"load_cases": {"static": {}}}
    full, _, scouting = study(data, ["soils.fill.cohesion=uniform(0,12)"], count=200)
    quick = guided(full, scouting)
    for cohesion in (0.4, 0.9):
        changes = {"soils.fill.cohesion": cohesion}
        (ours,), (theirs,) = quick(changes), full(changes)
        assert theirs["depth"] < 1
        assert ours["fos"] < 1.002 * theirs["fos"]


def test_variants_do_not_inherit_the_error_of_the_one_scout_that_has_their_mechanism():
    """The weakest scout's own search ends 0.4% high, in the hollow beside the lowest."""
    data = slopecli.load(EXAMPLE, {"layers.0.length": 10}).data
    data |= {"load_cases": {"quake": {"ah": 0.25, "av": 0.12}}}
    sampled = ["soils.fill.friction_angle=normal(34,2)", "soils.fill.cohesion=lognormal(3,1)"]
    full, _, scouting = study(data, sampled, count=300, seed=0)
    changes = {"soils.fill.friction_angle": 29.3, "soils.fill.cohesion": 2.7}
    (ours,), (theirs,) = guided(full, scouting)(changes), full(changes)
    assert ours["surfaces"] < theirs["surfaces"] / 5
    assert ours["fos"] < 1.002 * theirs["fos"]


def test_a_mechanism_is_found_whose_best_circle_moves_between_the_scouts():
    """A slip through the silt is critical only in scouts that fail at rest, with a shorter arc."""
    data, sampled = STUDIES["benches"]
    data = data | {"analyses": {"ky": {"type": "yield"}}}
    full, variants, scouting = study(data, sampled.split(), count=200, seed=8)
    changes = variants.changes(5)
    (ours,), (theirs,) = guided(full, scouting)(changes), full(changes)
    assert ours["ky"] < 1.002 * theirs["ky"]


def test_a_forecast_is_exact_for_values_that_are_linear_in_the_strengths():
    random = np.random.default_rng(1)
    terms, scouts = random.uniform(0.5, 1.5, (200, 3)), random.uniform(0.2, 0.6, (3, 7))
    probes = np.union1d(telling(terms @ scouts), range(10))
    wanted = terms @ [0.7, 0.1, 0.4]
    found = np.where(probes == 3, np.inf, wanted[probes])  # as for a circle that is rejected
    forecast = Forecaster(terms @ scouts, probes, np.zeros(200, dtype=int))(found)
    assert forecast.values == pytest.approx(wanted, rel=1e-5)
    assert forecast.error < 1e-5


def test_the_probes_include_the_one_circle_that_shows_a_soil():
    values = np.outer(np.linspace(1, 2, 50), [1.0, 1.1, 1.3])
    values[17] = [5, 2, 4]
    assert 17 in telling(values)[:2]


def test_a_mechanism_that_no_scout_found_critical_gets_the_full_search():
    full, _, scouting = study(BANK, ["soils.clay.cohesion=uniform(80,90)"])
    soft = {"soils.clay.cohesion": 30.0}
    (ours,), (theirs,) = guided(full, scouting)(soft), full(soft)
    assert theirs["exit_x"] < -1
    assert ours["fos"] == theirs["fos"]


def test_starts_that_would_mislead_a_scout_are_not_used(monkeypatch):
    full, _, scouting = study(BANK, ["soils.clay.cohesion=uniform(25,45)"])
    scouts = list(map(ScoutRunner(full.plan), scouting.scouts))
    assert neighbours.Guide.of(scouts).starts
    lowest = neighbours.Starts.lowest

    def high(*given):
        return (found := lowest(*given)) and (1.02 * found[0], found[1])

    monkeypatch.setattr(neighbours.Starts, "lowest", high)
    assert not neighbours.Guide.of(scouts).starts


@pytest.mark.parametrize(
    "change",
    [
        {"piles": [{"x": 7, "length": 9, "spacing": 2, "shear": 100}]},
        {"soils": BANK["soils"] | {"clay": {"unit_weight": 22, "impenetrable": True}}},
    ],
)
def test_sites_that_are_not_declared_smooth_have_no_starts(change):
    full, _, scouting = study(BANK | change, BOTH[:1])
    scout = ScoutRunner(full.plan)(scouting.scouts[0])
    assert set(scout.found.values()) == {None}


def test_only_declared_keys_and_large_studies_share_circles():
    assert is_gradual("soils.a.friction_angle")
    assert not any(map(is_gradual, ["layers.0.length", "section.bottom", "soils.a.permeability"]))
    assert study(BANK, [*BOTH, "section.bottom=uniform(-9,-3)"])[2] is None
    assert study(BANK, BOTH, count=49)[2] is None
    noncircular = {"analyses": {"slip": {"type": "slices", "search": "noncircular"}}}
    assert study(BANK | noncircular, BOTH)[2] is None


def test_each_level_of_another_key_has_its_own_scouts_with_the_extremes():
    _, variants, scouting = study(BANK, BOTH, ["section.bottom=-3,-9"])
    for group, bottom in zip(scouting.groups, (-3, -9), strict=True):
        assert {changes["section.bottom"] for changes in group} == {bottom}
        for path, values in zip(variants.samples.paths, variants.samples.levels.T, strict=True):
            assert {values.min(), values.max()} <= {changes[path] for changes in group}


def test_the_least_sample_that_the_case_takes_is_a_scout():
    _, variants, scouting = study(BANK, ["soils.sand.cohesion=normal(3,3)"], count=100)
    values = variants.samples.levels
    assert values.min() < 0
    assert min(each["soils.sand.cohesion"] for each in scouting.scouts) == values[values >= 0].min()


def test_rows_are_the_same_on_two_jobs_and_after_a_resume(cli, monkeypatch):
    write(tomli_w.dumps(BANK))
    words = ["sweep", "case.toml", "--sample", "soils.clay.cohesion=uniform(25,45)"]
    words += ["--samples", 50, "--no-plots", "--no-review"]
    assert cli(*words, "-j2", "--out", "two").status == 0
    run, calls = Evaluator.__call__, iter(range(20))

    def stopping(self, changes):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return run(self, changes)

    with monkeypatch.context() as patch:
        patch.setattr(Evaluator, "__call__", stopping)
        assert cli(*words, "-j1").status
    assert "--full-search changed" in " ".join(cli(*words, "--resume", "--full-search").err.split())
    assert cli(*words, "-j1", "--resume").status == 0
    assert Path("results/sweep.csv").read_bytes() == Path("two/sweep.csv").read_bytes()
    assert np.median([int(each) for each in column("surfaces")]) < 500


def test_full_search_gives_the_rows_of_a_run(cli):
    write(CLAY)
    words = ["--vary", f"{STRENGTH}=1:50:1", "--no-plots", "--no-review", "-j1", "--full-search"]
    assert cli("sweep", "case.toml", *words).status == 0
    (alone,) = slopecli.run(slopecli.load("case.toml"))
    assert (float(column("fos")[-1]), int(column("surfaces")[-1])) == (
        alone["fos"],
        alone["surfaces"],
    )
