"""Every estimator on intervals."""

import numpy as np
import pytest
from scipy import optimize, stats

import core
from benchmarks import inspections
from core import Sample
from core.estimation.nonparametric.kaplan_meier import _turnbull
from tests.support import LIFE_DATA, left_truncated, limits_of, rescaled

INF = np.inf


def reference_sample(case):
    if case == "turbine_wheel":
        return rescaled(core.load_dataset("turbine").pooled(), 0.01)
    data, group = core.load_dataset("cosmesis"), case.partition(":")[2]
    return list(data.groups.values())[group != "radiation"] if group else data.pooled()


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("case", LIFE_DATA["interval"])
def test_turnbull_and_fits_match_r(case, unit):
    expected, sample = LIFE_DATA["interval"][case], rescaled(reference_sample(case), unit)
    curve, times = core.kaplan_meier(sample), np.array(expected["turnbull"]["times"]) * unit
    assert curve.survival(times) == pytest.approx(expected["turnbull"]["survival"], abs=1e-6)
    assert curve.loglik == pytest.approx(expected["turnbull"]["loglik"], abs=1e-6)
    exact = sample.count[sample.lower == sample.upper].sum()
    for family in (core.Weibull, core.Lognormal, core.Loglogistic):
        fit, from_r = core.fit(sample, family), dict(expected[family.__name__.lower()])
        assert fit.loglik + exact * np.log(unit) == pytest.approx(from_r.pop("loglik"), abs=1e-6)
        assert fit.model.quantile([0.1, 0.9]) / unit == pytest.approx(
            family(**from_r).quantile([0.1, 0.9]), rel=1e-7
        )


def test_single_inspections_give_the_isotonic_regression():
    sample = inspections.once(core.Weibull(2, 1), 3000, np.random.default_rng(0))
    order = np.argsort(sample.time)
    failed = optimize.isotonic_regression(sample.event[order]).x
    assert core.kaplan_meier(sample).survival(sample.time[order]) == pytest.approx(
        1 - failed, abs=1e-7
    )


def test_on_exact_times_turnbull_is_kaplan_meier_with_greenwoods_variance():
    sample = left_truncated(core.Weibull(2, 1), 80, seed=1)
    ours, plain = _turnbull(sample), core.kaplan_meier(sample)
    assert ours.steps == pytest.approx(plain.steps)
    assert ours.greenwood == pytest.approx(plain.greenwood)


@pytest.mark.parametrize("seed", range(6))
def test_no_curve_has_a_higher_likelihood_with_delayed_entry(seed):
    generator = np.random.default_rng(seed)
    entry = generator.integers(0, 4, 40)
    lower = entry + generator.integers(0, 5, 40)
    upper = np.where(generator.random(40) < 0.3, INF, lower + generator.integers(1, 4, 40))
    sample = Sample.from_intervals([*lower, 12], [*upper, INF], entry=[*entry, 0])

    def minus_loglik(steps):
        survival = np.append(np.exp(-np.append(0, np.cumsum(steps))), 0)
        low, high = sample.lower.astype(int), np.minimum(sample.upper, 13).astype(int)
        chances = (survival[low] - survival[high]) / survival[sample.entry.astype(int)]
        return -np.log(chances + 1e-300).sum()

    best = optimize.minimize(minus_loglik, np.full(12, 0.2), bounds=[(1e-9, 5)] * 12, tol=1e-13)
    assert core.kaplan_meier(sample).loglik == pytest.approx(-best.fun, abs=1e-5)


def test_where_the_curve_is_not_unique_its_bounds_and_limits_say_so():
    curve = core.kaplan_meier(
        Sample.from_intervals([0, 10, 20], [10, 20, INF], count=[200, 500, 300])
    )
    assert (
        pytest.approx(np.array([[0.8, 0.8], [0.3, 0.8], [0.3, 0.3]]))
        == np.array(curve.bounds([10, 15, 20])).T
    )
    lower, upper = curve.interval(15)
    assert lower < 0.3 < 0.8 < upper
    margin = stats.norm.ppf(0.975) * np.sqrt(0.8 * 0.2 / 1000)
    assert curve.interval(10) == pytest.approx((0.8 - margin, 0.8 + margin), abs=2e-3)
    assert limits_of(curve.life(0.5)) == pytest.approx({"estimate": 16, "lower": 10, "upper": 20})
    assert curve.life(0.1).lower == 0


def test_many_distinct_intervals_fit_as_scipy_fits_them():
    sample = inspections.staggered(core.Weibull(1.5, 1), 12_000, np.random.default_rng(0))
    data = stats.CensoredData(interval=np.column_stack([sample.lower, sample.upper]))
    shape, _, scale = stats.weibull_min.fit(data, 1.5, floc=0)
    fit = core.fit(sample, core.Weibull)
    assert (fit.model.shape, fit.model.scale) == pytest.approx((shape, scale), rel=1e-4)
    chances = fit.model.survival(sample.lower) - fit.model.survival(sample.upper)
    assert fit.loglik == pytest.approx(np.log(chances).sum(), abs=1e-6)


@pytest.mark.parametrize(
    ("case", "least"),
    [
        (("yearly", 1000, "exponential"), 0.9),
        (("every 0.25", 100, "chen"), 0.9),
        (("once", 200, "gamma"), 0.88),
    ],
)
@pytest.mark.slow
def test_bands_and_limits_cover(case, least):
    assert min(inspections.coverage(case, 12)) >= least


@pytest.mark.slow
def test_narrow_intervals_give_the_results_of_exact_times():
    a, b = (
        Sample(core.Weibull(1.5, scale).random_times(2000, seed=seed))
        for seed, scale in enumerate((1, 1.2))
    )
    near_a, near_b = a.rounded(1e-3, "nearest"), b.rounded(1e-3, "nearest")
    times = [0.3, 0.8, 1.5]
    assert core.spline_hazard(near_a).hazard(times) == pytest.approx(
        core.spline_hazard(a).hazard(times), rel=0.02
    )
    assert vars(core.restricted_mean(near_a, 1.5)) == pytest.approx(
        vars(core.restricted_mean(a, 1.5)), rel=0.01
    )
    for rho in (0, 1):
        assert core.logrank(near_a, near_b, rho=rho).statistic == pytest.approx(
            core.logrank(a, b, rho=rho).statistic, rel=0.05
        )


def test_a_coarse_schedule_does_not_bias_the_restricted_mean():
    law, edges = core.Exponential(1), np.array([0, 1, 2, 3, INF])
    counts = np.round(-1e5 * np.diff(law.survival(edges)))
    mean = core.restricted_mean(Sample.from_intervals(edges[:-1], edges[1:], count=counts), 3)
    # Midpoints would be 0.08 too high.
    assert mean.estimate == pytest.approx(1 - np.exp(-3), abs=0.005)


def test_one_inspection_leaves_the_mean_between_its_extremes():
    mean = core.restricted_mean(Sample.from_intervals([0, 10], [10, INF], count=[5e5, 5e5]), 10)
    assert (mean.estimate, 2 * mean.standard_error) == pytest.approx((7.5, 2.5), rel=1e-3)


@pytest.mark.slow
def test_tests_keep_their_size_and_have_power():
    assert max(inspections.rejections(("yearly", 1000, "exponential"), 300)) <= 0.075
    assert inspections.rejections(("every 0.335", 100, "weibull1.6"), 50)[0] >= 0.9


def test_a_bathtub_shows_through_inspections():
    sample = inspections.every(0.1, inspections.LAWS["bathtub"], 1000, np.random.default_rng(0))
    assert core.aging_test(sample, "bathtub").pvalue < 0.001
    assert core.aging_test(sample, "hump").pvalue > 0.5


@pytest.mark.slow
def test_different_schedules_name_no_false_winner():
    case = ("every 0.05", "every 0.6", 2000, "weibull0.7", "weibull0.7")
    assert max(inspections.winners(case, 12)) <= 1 / 12


def test_radiation_alone_keeps_its_looks_longer():
    groups = core.load_dataset("cosmesis").groups.values()
    assert core.compare_samples(*groups).winner == 0
    assert core.logrank(*groups).pvalue < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_time_changes_no_verdict(unit):
    def verdicts(a, b):
        tests = [core.aging_test(b, name).statistic for name in ("IFR", "IFRR", "bathtub")]
        return [*tests, core.logrank(a, b).pvalue, core.compare_samples(a, b).difference.pvalue]

    groups = list(core.load_dataset("cosmesis").groups.values())
    assert verdicts(*(rescaled(g, unit) for g in groups)) == pytest.approx(
        verdicts(*groups), rel=1e-3
    )


def test_the_bins_that_stand_for_many_intervals_are_not_taken_for_aging():
    generator, law = np.random.default_rng(0), core.Weibull(1.5, 1)
    lives = law.quantile(generator.random(40_000))[:, None]
    looks = generator.uniform(0, 0.1, (lives.size, 25)).cumsum(axis=1)
    before = looks < lives
    sample = core.Sample.from_intervals(
        np.where(before, looks, 0).max(axis=1), np.where(before, np.inf, looks).min(axis=1)
    )
    times = np.linspace(0.1, 1.3, 40)
    assert np.allclose(
        core.spline_hazard(sample).hazard(times), law.hazard(times), rtol=0.04, atol=0
    )
    assert min(core.aging_test(sample, turn).pvalue for turn in ("hump", "bathtub")) > 0.5
