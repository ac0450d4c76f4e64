"""The test of fit, against the textbook statistic and SciPy's bootstrap."""

import numpy as np
import pytest
from scipy import stats

import core
from benchmarks import fit_test
from tests.support import rescaled, typed

GLASS = core.load_dataset("glass_fiber").pooled()


def textbook_statistic(lives, distribution):
    shares = distribution.cdf(np.sort(lives))
    ranks = np.arange(1, len(lives) + 1)
    return -len(lives) - np.mean((2 * ranks - 1) * np.log(shares * (1 - shares[::-1])))


@pytest.mark.parametrize(
    ("family", "scipy_family"),
    [(core.Lognormal, stats.lognorm), (core.Gamma, stats.gamma), (core.Weibull, stats.weibull_min)],
)
def test_the_glass_fibers_reject_what_anderson_and_darling_reject(family, scipy_family):
    fitted = scipy_family(*scipy_family.fit(GLASS.time, floc=0))
    test = core.goodness_of_fit(GLASS, family)
    assert test.statistic == pytest.approx(textbook_statistic(GLASS.time, fitted), rel=0.04)
    assert test.pvalue < 0.01


@pytest.mark.parametrize("seed", range(4))
def test_the_pvalue_is_that_of_scipys_bootstrap(seed):
    lives = np.random.default_rng(seed).weibull(4, 25)
    expected = stats.goodness_of_fit(
        stats.norm, np.log(lives), statistic="ad", n_mc_samples=49_999, random_state=0
    )
    pvalue = core.goodness_of_fit(core.Sample(lives), core.Lognormal).pvalue
    assert pvalue == pytest.approx(expected.pvalue, rel=0.4, abs=0.004)


def test_a_few_early_failures_contradict_a_weibull():
    lives = core.Weibull(3, 100).quantile((np.arange(60) + 0.5) / 60)
    assert core.goodness_of_fit(core.Sample(lives), core.Weibull).pvalue > 0.9
    early = core.Sample([0.5, 1, 2, 3, *lives])
    assert core.goodness_of_fit(early, core.Weibull).pvalue < 0.01


@pytest.mark.parametrize("watch", ["stopped", "staggered", "late entry", "inspected"])
def test_a_wrong_family_is_found_under_censoring_in_any_unit(watch):
    sample = fit_test.watched(np.random.default_rng(1), core.Weibull(3, 1), 150, watch)
    assert core.goodness_of_fit(sample, core.Exponential).pvalue < 0.01
    right = core.goodness_of_fit(sample, core.Weibull)
    assert right.pvalue > 0.05
    in_other_unit = core.goodness_of_fit(rescaled(sample, 1e9), core.Weibull)
    assert in_other_unit.statistic == pytest.approx(right.statistic, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("watch", fit_test.WATCHES)
def test_a_right_family_is_seldom_rejected(watch):
    # Three standard errors above 5%.
    assert fit_test.false_rejections((fit_test.TRUE_LAWS[1], watch), 150) < 0.104


def test_six_lives_single_out_no_family():
    ranking = core.rank_fits(typed("55 130 210 330 610 850"))
    plausible = {type(each.model) for each in ranking.plausible}
    assert {core.Exponential, core.Weibull, core.Lognormal, core.Gamma} <= plausible


@pytest.mark.parametrize("seed", range(3))
def test_rounding_alone_does_not_contradict_the_true_family(seed):
    generator = np.random.default_rng(seed)
    to_nearest = np.maximum(np.round(4 * generator.weibull(4, 1000)), 1)
    whole_cycles = np.ceil(generator.exponential(10, 500))
    assert core.goodness_of_fit(core.Sample(to_nearest), core.Weibull).pvalue > 0.02
    assert core.goodness_of_fit(core.Sample(whole_cycles), core.Exponential).pvalue > 0.02
    assert core.goodness_of_fit(core.Sample(to_nearest), core.Exponential).pvalue < 0.01
