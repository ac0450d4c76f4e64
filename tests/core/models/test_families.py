import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy import stats

import core
from tests.support import lifetimes

IN_SCIPY = [
    (core.Exponential(2), stats.expon(scale=0.5)),
    (core.Weibull(0.6, 3), stats.weibull_min(0.6, scale=3)),
    (core.Gamma(2.5, 3), stats.gamma(2.5, scale=3)),
    (core.Lognormal(1, 0.5), stats.lognorm(0.5, scale=np.e)),
    (core.Loglogistic(3, 2), stats.fisk(3, scale=2)),
    (core.Lomax(3, 2), stats.lomax(3, scale=2)),
    (core.Pareto(3, 2), stats.pareto(3, scale=2)),
    (core.Uniform(1, 4), stats.uniform(1, 3)),
    (core.Gompertz(0.5, 2), stats.gompertz(0.5, scale=0.5)),
    (core.Burr(2, 3), stats.burr12(2, 3)),
    (core.InverseExponential(2), stats.invweibull(1, scale=2)),
]
SHARES = np.array([[0.9, 0.001], [0.5, 0.999]])


@pytest.mark.parametrize(("model", "law"), IN_SCIPY)
def test_family_and_adapter_match_scipy(model, law):
    t = law.ppf(SHARES)
    for ours in (model, core.from_scipy(law)):
        assert_allclose(ours.quantile(SHARES), t, rtol=1e-9)
        assert_allclose(ours.survival(t), law.sf(t), rtol=1e-9)
        assert_allclose(ours.density(t), law.pdf(t), rtol=1e-9)
        assert_allclose(ours.hazard(t), law.pdf(t) / law.sf(t), rtol=1e-9)
        assert ours.support == law.support()


@pytest.mark.parametrize(
    ("model", "cumulative"),
    [
        (core.Makeham(1, 2, 3), lambda t: t + 2 * (3**t - 1) / mp.log(3)),
        (core.Chen(0.5, 0.7), lambda t: 0.5 * mp.expm1(t**0.7)),
        (core.AdditiveWeibull(2, 0.5, 3, 4), lambda t: 2 * t**0.5 + 3 * t**4),
        (core.Kies(0.1, 2, 3, 0.5), lambda t: 3 * ((t - 0.1) / (2 - t)) ** 0.5),
        (core.InverseExponential(1), lambda t: -mp.log(1 - mp.exp(-1 / t))),
        (core.Gamma(0.3, 0.001), lambda t: -mp.log(mp.gammainc(0.3, 1000 * t, regularized=True))),
    ],
)
@pytest.mark.parametrize("t", [0.3, 1.7])
def test_hazard_and_elasticity_are_mpmath_derivatives_of_the_cumulative_hazard(
    model, cumulative, t
):
    value, slope, bend = (float(mp.diff(cumulative, t, order)) for order in range(3))
    assert_allclose([model.cumulative_hazard(t), model.hazard(t)], [value, slope], rtol=1e-10)
    assert_allclose(core.hazard_elasticity(model, t), t * bend / slope, atol=1e-8)


@given(lifetimes)
def test_quantile_inverts_survival(model):
    shares = np.array([0.01, 0.3, 0.99])
    assert_allclose(model.survival(model.quantile(shares)), 1 - shares, rtol=1e-8)
    assert list(model.quantile([0, 1])) == list(model.support)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (core.Weibull(0.5, 1), np.inf),
        (core.Weibull(1, 4), 0.25),
        (core.Gamma(2, 1), 0),
        (core.Lognormal(0, 1), 0),
        (core.InverseExponential(1), 0),
        (core.Lomax(3, 2), 1.5),
        (core.weighted(core.Weibull(0.5, 1), core.power_weight(0.5)), 0.5),
    ],
)
def test_hazard_at_zero_is_its_limit(model, expected):
    assert model.hazard(0) == pytest.approx(expected)


def test_results_follow_the_shape_of_the_times_and_respect_the_support():
    model = core.Uniform(1, 2)
    assert isinstance(model.hazard(1.5), float)
    assert model.survival([]).shape == (0,)
    assert_allclose(model.survival([[3, 0.5], [1.5, 2]]), [[0, 1], [0.5, 0]])
    assert_allclose(model.density([0.5, 1.5, 3]), [0, 1, 0])


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: core.Weibull(-1, 1), "shape"),
        (lambda: core.Weibull(1, np.nan), "scale"),
        (lambda: core.Exponential("2"), "rate"),
        (lambda: core.Uniform(2, 1), "high"),
        (lambda: core.Makeham(1, 1, 0.5), "k"),
        (lambda: core.Kies(2, 1, 1, 1), "b must"),
        (lambda: core.Exponential(1).hazard([1, -2]), "-2"),
        (lambda: core.Exponential(1).survival("soon"), "time"),
        (lambda: core.Exponential(1).quantile(1.5), "1.5"),
        (lambda: core.from_scipy(stats.norm()), "negative"),
        (lambda: core.from_scipy(stats.poisson(2)), "continuous"),
        (lambda: core.from_scipy(stats.gamma), "parameters"),
        (lambda: core.from_scipy(stats.gamma(-1)), "parameters"),
    ],
)
def test_bad_input_is_named(call, named):
    with pytest.raises(core.InputError, match=named):
        call()


def test_adapter_is_accurate_where_scipy_subtracts_from_one():
    t = np.array([1e-120, 1e-7, 1e7])
    assert_allclose(core.from_scipy(stats.fisk(3)).hazard(t), 3 * t**2 / (1 + t**3), rtol=1e-8)


@pytest.mark.parametrize("shape", [1e-8, 1e-4, 0.05, 0.5, 3])
def test_a_gammas_hazard_keeps_its_digits_where_nearly_all_have_failed_early(shape):
    times = np.geomspace(1e-12, 3, 15)
    expected = [float(t ** (shape - 1) * mp.exp(-t) / mp.gammainc(shape, t)) for t in times]
    assert_allclose(core.Gamma(shape, 1).hazard(times), expected, rtol=1e-11)
