"""Percentiles and their limits where the data are few, skewed or enter late."""

import numpy as np
import pytest
from scipy import stats

import core
from benchmarks import inspections
from tests.support import limits_of, rescaled, typed

TEN = typed("410 640 700 820 900 980 1100 1250 1400 1700")
LATE = core.Sample(
    [48, 131, 66, 92, 41, 175, 83, 59, 112, 74, 146, 98, 70, 214, 88],
    entry=[22, 25, 29, 33, 36, 40, 43, 47, 50, 54, 57, 61, 64, 67, 69],
)


@pytest.mark.parametrize("n", [5, 10, 37, 2000])
@pytest.mark.parametrize("p", [0.01, 0.1, 0.5, 0.9])
@pytest.mark.parametrize("level", [0.8, 0.95])
def test_without_censoring_the_limits_are_the_binomial_order_statistics(n, p, level):
    lower, upper = stats.binom.ppf([(1 - level) / 2, (1 + level) / 2], n, p) + np.array([0, 1])
    found = core.kaplan_meier(core.Sample(np.arange(1, n + 1))).life(p, level=level)
    expected = [lower or np.nan, upper if upper <= n else np.nan]
    assert [found.lower, found.upper] == pytest.approx(expected, nan_ok=True)


def test_with_censoring_the_limits_are_those_of_simulated_beta_products():
    sample, generator = core.load_dataset("genfan").pooled(), np.random.default_rng(0)
    product, lower, upper = np.ones(100_000), None, None
    for time in np.unique(sample.time):
        failed = sample.count[sample.event & (sample.time == time)].sum()
        at_risk, left = (sample.count[sample.time >= t].sum() for t in (time, time + 1e-6))
        product *= generator.beta(at_risk - failed + 1, failed, product.size) if failed else 1
        further = product * generator.beta(left, 1, product.size) if left else 0 * product
        lower = lower or (time if np.quantile(further, 0.025) <= 0.9 else None)
        upper = upper or (time if np.quantile(product, 0.975) <= 0.9 else None)
    found = core.kaplan_meier(sample).life(0.1)
    assert (found.lower, found.upper) == (lower, upper)


def test_a_percentile_below_the_first_failure_is_not_known():
    first, tenth = (core.kaplan_meier(TEN).life(p) for p in (0.01, 0.1))
    assert np.isnan([first.estimate, first.lower, tenth.lower]).all()
    assert (first.upper, tenth.estimate) == (640, 410)


def test_a_few_units_that_pass_a_first_inspection_do_not_bound_a_low_percentile():
    sample = core.Sample.from_intervals([10, 20], [20, np.inf], count=[4, 6])
    assert core.kaplan_meier(sample).life(0.1).lower == 0


@pytest.mark.slow
def test_turnbulls_b10_is_seldom_too_hopeful_when_inspections_overlap():
    law, generator = core.Weibull(2, 1), np.random.default_rng(0)
    curves = (core.kaplan_meier(inspections.staggered(law, 80, generator)) for _ in range(200))
    assert np.mean([curve.life(0.1).lower > law.quantile(0.1) for curve in curves]) <= 0.05


def test_when_all_enter_late_a_fits_limits_reach_the_likelihoods():
    """The median and its limits are from a profile in SciPy."""
    fitted = core.fit(LATE, core.Lognormal)
    by_likelihood = fitted.life(0.5, method="likelihood")
    assert limits_of(by_likelihood) == pytest.approx(
        {"estimate": 73.447, "lower": 8.97, "upper": 103.98}, abs=0.01
    )
    assert 2 < fitted.median.lower <= by_likelihood.lower
    assert fitted.median.upper == pytest.approx(by_likelihood.upper, rel=0.02)
    with_one_early = core.Sample([*LATE.time, 0.5], [*LATE.event, 0], entry=[*LATE.entry, 0])
    assert 2 < core.fit(with_one_early, core.Lognormal).median.lower < 10


def test_a_curve_that_its_first_entrant_would_collapse_starts_later():
    place = np.arange(20)
    unseen, exact = place % 4 == 0, 55 + 5 * place
    sample = core.Sample.from_intervals(
        np.where(unseen, 0, exact), exact + 20 * unseen, entry=place / 4
    )
    curve = core.kaplan_meier(sample)
    assert (curve.sample.first_entry, curve.survival(50)) == (9 / 4, 1)
    exactly = core.kaplan_meier(core.Sample([1, *range(11, 21)], entry=[0, *[2] * 10]))
    assert (exactly.sample.first_entry, exactly.survival(15)) == (2, pytest.approx(0.5))


@pytest.mark.parametrize("unit", [1e-9, 1e-3, 1e3, 1e13])
@pytest.mark.parametrize("name", ["aarset", "leukemia"])
def test_the_best_family_and_its_life_do_not_depend_on_the_unit(name, unit):
    sample = core.load_dataset(name).pooled()
    plain, scaled = (core.rank_fits(each).fits[0] for each in (sample, rescaled(sample, unit)))
    assert type(scaled.model) is type(plain.model)
    assert scaled.b10.upper / unit == pytest.approx(plain.b10.upper, rel=1e-3)


def test_a_family_without_a_scale_never_ranks_first():
    sample = core.Sample(core.Chen(0.3, 0.5).quantile((np.arange(2000) + 0.5) / 2000))
    ranking = core.rank_fits(sample, [core.Chen, core.Weibull])
    assert type(ranking.fits[0].model) is core.Weibull
    assert "unit of time" in ranking.failed["Chen"]
