import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import core
from core.estimation.bands import limits
from tests.support import typed

LEUKEMIA = core.load_dataset("leukemia").pooled()
T = np.linspace(100, 2000, 8)


def test_band_of_an_exponential_fit_matches_the_closed_form():
    result = core.band(
        core.fit(LEUKEMIA, core.Exponential), lambda m: m.rate, level=0.9, draws=20_000
    )
    expected = stats.chi2.ppf([0.05, 0.95], 2 * 43) / (2 * 39_780)
    assert_allclose([result.lower, result.upper], expected, rtol=0.01)


def test_simultaneous_limits_of_independent_normals_match_sidak():
    lower, upper = limits(np.random.default_rng(0).standard_normal((40_000, 10)), 0.95, True)
    assert_allclose([-lower, upper], stats.norm.ppf((1 + 0.95**0.1) / 2), rtol=0.03)


@pytest.mark.parametrize("estimate", [core.spline_hazard(LEUKEMIA), core.fit(LEUKEMIA, core.Gamma)])
@pytest.mark.parametrize(
    "function",
    [
        lambda m: core.weighted_means(m, T, lambda t: t).geometric,
        lambda m: core.hazard_elasticity(core.order_statistic(m, 2, 3), T),
        lambda m: core.mean_life(m, near=700),
    ],
)
def test_vectorised_draws_agree_with_one_at_a_time(estimate, function):
    one, many = (core.band(estimate, function, draws=60, vectorized=flag) for flag in (False, True))
    assert_allclose([many.lower, many.upper], [one.lower, one.upper], rtol=1e-6)


def test_bands_are_seeded_and_nest():
    def of(**options):
        return core.band(core.spline_hazard(LEUKEMIA), lambda m: m.hazard(T), **options)

    usual = of()
    assert (usual.lower == of().lower).all()
    assert (usual.lower != of(seed=1).lower).all()
    assert (of(simultaneous=True).lower < usual.lower).all()
    assert (usual.lower < of(level=0.5).lower).all()


def test_draws_that_are_not_integrable_are_set_aside_and_counted():
    estimate = core.spline_hazard(core.Sample([1e-9, 1e-4, 0.02, 1, 30]))
    result = core.band(estimate, lambda m: m.cumulative_hazard([0.1, 1]), vectorized=True)
    assert 0 < result.set_aside < 0.5
    assert np.isfinite(result.upper).all()


def test_two_estimates_are_drawn_independently():
    estimate = core.fit(LEUKEMIA, core.Exponential)
    result = core.band([estimate, estimate], lambda a, b: np.log(a.rate / b.rate), draws=10_000)
    assert result.upper == pytest.approx(1.96 * np.sqrt(2 / 43), rel=0.04)


@pytest.mark.parametrize("model", [core.Weibull(2, 1), core.kernel_hazard(typed("1 2 4"))])
def test_a_model_without_draws_is_refused(model):
    with pytest.raises(core.InputError, match="spline_hazard or fit"):
        core.band(model, lambda m: m.hazard(1))
