import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import core


@pytest.mark.parametrize(("k", "n"), [(1, 1), (1, 5), (2, 4), (7, 7), (30, 100), (990, 1000)])
def test_matches_scipy_order_statistics(k, n):
    law = stats.order_statistic(stats.make_distribution(stats.weibull_min)(c=1.5), r=k, n=n)
    shares = np.array([1e-6, 0.2, 0.5, 0.999])
    model, t = core.order_statistic(core.Weibull(1.5, 1), k, n), law.icdf(shares)
    assert_allclose(model.survival(t), law.ccdf(t), rtol=1e-9)
    assert_allclose(model.density(t), law.pdf(t), rtol=1e-8)
    assert_allclose(model.quantile(shares), t, rtol=1e-8)


def test_matches_a_seeded_simulation():
    third = np.sort(np.random.default_rng(1).gamma(2, size=(400_000, 5)))[:, 2]
    model = core.order_statistic(core.Gamma(2, 1), 3, 5)
    assert stats.kstest(third, lambda t: 1 - model.survival(t)).pvalue > 0.05
    assert core.mean_life(model) == pytest.approx(third.mean(), abs=3 * stats.sem(third))


@pytest.mark.parametrize("k", [2, 500, 1000])
@pytest.mark.parametrize("t", [1e-8, 0.05, 0.69, 3, 900])
def test_both_tails_match_an_mpmath_sum(k, t):
    with mp.workdps(40):
        alive = mp.exp(-mp.mpf(t))
        terms = [mp.binomial(1000, j) * (1 - alive) ** j * alive ** (1000 - j) for j in range(1001)]
        working, failed = sum(terms[:k]), sum(terms[k:])
        cumulative = -mp.log(working) if working < 0.5 else -mp.log1p(-failed)
        expected = [float(mp.log((1001 - k) * terms[k - 1] / working)), float(mp.log(cumulative))]
    model = core.order_statistic(core.Exponential(1), k, 1000)
    assert_allclose(
        [model.log_hazard(t), model.log_cumulative_hazard(t)], expected, rtol=0, atol=1e-9
    )


def test_systems_nest_and_keep_a_defective_parents_survivors():
    pair = core.order_statistic(core.Exponential(1), 2, 2)
    assert core.order_statistic(pair, 3, 3).survival(1) == pytest.approx(1 - (1 - np.exp(-1)) ** 6)
    cured = core.order_statistic(core.from_formula("exp(-t)"), 2, 2)
    assert cured.never_fails == pytest.approx(1 - (1 - np.exp(-1)) ** 2)


@pytest.mark.parametrize(
    ("k", "n", "named"), [(0, 3, "k"), (4, 3, "k"), (1.5, 3, "k"), (1, 0, "n")]
)
def test_bad_ranks_are_named(k, n, named):
    with pytest.raises(core.InputError, match=f"^{named} must"):
        core.order_statistic(core.Exponential(1), k, n)
