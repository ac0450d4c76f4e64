"""Failure modes, many groups and stress levels."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import core
from tests.support import LIFE_DATA, REFERENCE

MICE, EXPECTED = core.load_dataset("hoel").groups["Control"], LIFE_DATA["modes"]["hoel_control"]
FLUID = core.load_dataset("fluid")
LEVELS = {level: FLUID.groups[name] for name, level in FLUID.stress.levels.items()}


def grid(law, n):
    return law.quantile((np.arange(n) + 0.5) / n)


def test_incidence_matches_r():
    found = core.cumulative_incidence(MICE, EXPECTED["times"])
    for name, values in EXPECTED["incidence"].items():
        assert_allclose(found[name.replace("_", " ")], values, atol=1e-9)


def test_ties_between_modes_are_kept_and_a_missing_mode_is_unknown():
    sample = core.Sample([1, 1, 1, 2, 3], [1, 1, 0, 1, 0], mode=["a", "b", None, None, None])
    assert core.cumulative_incidence(sample, 2) == pytest.approx(
        {"a": 0.2, "b": 0.2, "unknown": 0.3}
    )


def test_with_one_mode_the_limits_are_those_of_a_binomial_share():
    lower, upper = core.incidence_limits(core.Sample(range(1, 101), mode=["a"] * 100), [30])["a"]
    spread = np.exp(1.959964 * np.sqrt(0.3 * 0.7 / 100) / (-0.3 * np.log(0.3)))
    assert_allclose([lower[0], upper[0]], [0.3**spread, 0.3 ** (1 / spread)], rtol=1e-6)


def test_each_modes_fit_and_its_removal_match_r():
    fits = {
        name.replace(" ", "_"): core.fit(each, core.Weibull) for name, each in MICE.modes.items()
    }
    for name, expected in EXPECTED["weibull"].items():
        assert_allclose(
            [fits[name].model.shape, fits[name].model.scale],
            [expected["shape"], expected["scale"]],
            rtol=1e-4,
        )
        rest = core.series([each.model for other, each in fits.items() if other != name])
        assert core.mean_life(rest) == pytest.approx(EXPECTED["mean_life_without"][name], rel=1e-6)
        found = core.remove_mode(fits, name, 400, 2000)
        assert_allclose(
            [
                found.mean.before.estimate,
                found.mean.after.estimate,
                found.life.after.estimate,
                found.reliability.after.estimate,
            ],
            [
                EXPECTED["mean_life"],
                EXPECTED["mean_life_without"][name],
                rest.quantile(0.1),
                rest.survival(400),
            ],
            rtol=2e-3,
        )
        assert 0 < found.mean.gain.lower < found.mean.gain.estimate < found.mean.gain.upper


def test_a_long_watch_after_the_last_failure_is_not_wear_out():
    """No mouse died of this after day 432, though half of them lived on."""
    assert core.aging_evidence(MICE.modes["thymic lymphoma"]).trend == "hump"
    cluster = core.Sample(
        [40, 43, 45, 48, 50, 500], [1, 1, 1, 1, 1, 0], count=[1, 1, 1, 1, 1, 1000]
    )
    assert core.aging_test(cluster, "IFR").pvalue > 0.5


def test_the_log_rank_test_of_four_groups_matches_r():
    rows, expected = (
        pd.read_csv(REFERENCE / "survival" / "larynx.csv"),
        LIFE_DATA["logrank"]["larynx"],
    )
    found = core.logrank(
        *(core.Sample(g.time, g.event, count=g["count"]) for _, g in rows.groupby("group"))
    )
    assert_allclose(
        [found.statistic, found.pvalue, found.df, *found.expected],
        [expected["statistic"], expected["p"], 3, *expected["expected"]],
        rtol=1e-9,
    )


def test_only_the_gaps_that_exist_are_real_and_a_lone_unit_is_left_out():
    scales = {"a": 1, "b": 1.02, "c": 3}
    groups = {name: core.Sample(grid(core.Weibull(2, scale), 30)) for name, scale in scales.items()}
    ranking = core.rank_groups(groups | {"d": core.Sample([2])})
    assert [ranking.outlasts(name) for name in ranking.means] == [["b", "a"], [], []]
    assert list(ranking.left_out) == ["d"]


@pytest.mark.slow
def test_equal_groups_seldom_show_a_gap():
    generator = np.random.default_rng(1)
    rankings = (
        core.rank_groups({str(n): core.Sample(generator.weibull(1, n)) for n in (4, 9, 20, 50)})
        for _ in range(200)
    )
    assert np.mean([any(gap.real for gap in each.gaps) for each in rankings]) <= 0.065


@pytest.mark.parametrize("family", [core.Weibull, core.Lognormal])
def test_the_stress_fit_matches_r(family):
    expected = LIFE_DATA["stress"]["insulating_fluid"][family.__name__.lower()]
    found = core.fit_stress(LEVELS, "inverse_power", family)
    assert found.loglik == pytest.approx(expected["loglik"], abs=1e-6)
    assert_allclose(
        [
            found.intercept,
            found.slope,
            found.sigma,
            found.at(20).life(0.5).estimate,
            found.at(20).life(0.1).estimate,
        ],
        [expected[name] for name in ("intercept", "slope", "sigma", "median", "b10")],
        rtol=1e-4,
    )
    assert found.acceleration(40, 20).estimate == pytest.approx(0.5 ** expected["slope"], rel=1e-4)


def test_arrhenius_recovers_its_energy_from_inspections_with_a_level_that_had_no_failure():
    def inspected(celsius):
        scale = 1000 * np.exp(0.7 * 11604.52 * (1 / (celsius + 273.15) - 1 / 373.15))
        lower = (grid(core.Weibull(2, scale), 400) // 100 * 100).clip(max=1500)
        return core.Sample.from_intervals(lower, np.where(lower < 1500, lower + 100, np.inf))

    groups = {celsius: inspected(celsius) for celsius in (10, 85, 100, 125)}
    found = core.fit_stress(groups, "arrhenius")
    assert groups[10].failures == 0
    assert_allclose([found.slope, found.sigma], [0.7, 0.5], rtol=0.01)


@pytest.mark.parametrize(
    ("laws", "shape_fails", "relation_fails"),
    [
        ([(2, 8), (2, 2), (2, 0.5)], False, False),
        ([(2, 8), (2, 6), (2, 0.5)], False, True),
        ([(1, 8), (2, 2), (4, 0.5)], True, None),
    ],
)
def test_each_check_finds_its_own_fault(laws, shape_fails, relation_fails):
    groups = {
        stress: core.Sample(grid(core.Weibull(*law), 30))
        for stress, law in zip((1, 2, 4), laws, strict=True)
    }
    checks = core.check_stress(core.fit_stress(groups, "inverse_power"))
    assert (checks.common_shape.pvalue < 0.05) == shape_fails
    assert relation_fails in (None, checks.relation.pvalue < 0.05)


def test_stress_refusals():
    failing, lasting = core.Sample([1, 2, 3]), core.Sample([5, 5], [0, 0])
    with pytest.raises(core.InputError, match="two"):
        core.fit_stress({1: lasting, 2: failing}, "inverse_power")
    with pytest.raises(core.InputError, match="absolute zero"):
        core.fit_stress({-300: failing, 20: failing}, "arrhenius")


@pytest.mark.parametrize("step", [0.1, 0.4])
@pytest.mark.parametrize("offset", [0, 1])
def test_a_modes_hazard_from_inspections_is_not_overstated(step, offset):
    generator = np.random.default_rng(0)
    steady, other = generator.exponential([[2], [0.7]], (2, 40_000))
    first = offset * step * generator.integers(0, 4, steady.size) / 4
    upper = first + step * np.ceil((np.minimum(steady, other) - first) / step)
    sample = core.Sample.from_intervals(
        (upper - step).clip(0), upper, mode=np.where(steady < other, "a", "b")
    )
    assert sample.modes["a"].size == sample.size
    assert core.fit(sample.modes["a"], core.Exponential).model.rate == pytest.approx(0.5, rel=0.025)


def test_a_mode_shows_no_false_trend_when_each_unit_is_inspected_once():
    ages = np.array([0.5, 1, 2, 3])
    failed = -np.expm1(-1.3 * ages)
    sample = core.Sample.from_intervals(
        [*0 * ages, *0 * ages, *ages],
        [*ages, *ages, *ages + np.inf],
        count=np.round(7500 * np.concatenate([failed * 0.3 / 1.3, failed / 1.3, 1 - failed])),
        mode=np.repeat(["a", "b", ""], 4),
    )
    found = core.fit(sample.modes["a"], core.Weibull).model
    assert (found.shape, found.scale) == pytest.approx((1, 1 / 0.3), rel=0.02)
