import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import core
from core import FITTED_FAMILIES
from tests.support import left_truncated, limits_of, r_cases, rescaled, typed

TRUTHS = [
    core.Exponential(2), core.Weibull(0.7, 30), core.Gamma(3, 0.01), core.Lognormal(5, 0.4),
    core.Loglogistic(2, 7), core.Gompertz(0.2, 0.05), core.Makeham(0.3, 0.05, 3),
    core.Lomax(2, 40), core.Burr(2, 3), core.Chen(0.3, 0.5),
]  # fmt: skip


def slow_loglik(model, sample):
    exposure = model.cumulative_hazard(sample.time) - model.cumulative_hazard(sample.entry)
    return np.log(model.hazard(sample.time[sample.event])).sum() - exposure.sum()


@pytest.mark.parametrize(("sample", "expected"), list(r_cases()))
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_fits_match_survreg_in_any_unit(sample, expected, unit):
    for family in (core.Weibull, core.Lognormal, core.Loglogistic):
        result, from_r = core.fit(rescaled(sample, unit), family), expected[family.__name__.lower()]
        ours = result.model.parameters | {"loglik": result.loglik + sample.failures * np.log(unit)}
        ours |= (
            {"mu": ours["mu"] - np.log(unit)} if "mu" in ours else {"scale": ours["scale"] / unit}
        )
        assert ours == pytest.approx(from_r, rel=1e-7)


@pytest.mark.parametrize("truth", TRUTHS)
def test_no_other_optimiser_finds_a_higher_likelihood_and_intervals_hold_the_truth(truth):
    sample, family = left_truncated(truth, 1500, seed=5), type(truth)
    result = core.fit(sample, family)
    start = np.log(list(truth.parameters.values()))
    other = optimize.minimize(
        lambda p: -slow_loglik(family(*np.exp(p)), sample), start, method="Nelder-Mead"
    )
    assert result.loglik == pytest.approx(slow_loglik(result.model, sample))
    assert result.loglik >= -other.fun - 1e-7
    assert result.aic == pytest.approx(2 * len(start) - 2 * result.loglik)
    for name, value in truth.parameters.items():
        interval = result.interval(name, level=0.999)
        assert interval.lower < value < interval.upper


def test_a_large_sample_is_condensed_without_loss():
    sample = left_truncated(core.Weibull(1.5, 3), 200_000, seed=2)
    time, entry, failed = sample.time, sample.entry, sample.time[sample.event]

    def score(shape):
        moment = time**shape @ np.log(time) - entry**shape @ np.log(entry)
        return 1 / shape + np.log(failed).mean() - moment / (time**shape - entry**shape).sum()

    result = core.fit(sample, core.Weibull)
    assert result.model.shape == pytest.approx(optimize.brentq(score, 1, 2), rel=1e-8)
    assert result.loglik == pytest.approx(slow_loglik(result.model, sample), abs=1e-3)


@pytest.mark.parametrize(("shape", "outlier"), [(1.5, 1.0), (0.3, 1.0), (300, 1e-12)])
def test_a_sample_too_large_to_sort_gives_the_exact_maximum(shape, outlier):
    generator = np.random.default_rng(3)
    lives, ends = generator.weibull(shape, (2, 300_000))
    lives[0], ends[0], count = 2, outlier, generator.integers(0, 4, lives.size)
    time, event = np.minimum(lives, ends), lives <= ends

    def score(value):
        powers = count * time**value
        failed = np.average(np.log(time), weights=count * event)
        return 1 / value + failed - powers @ np.log(time) / powers.sum()

    fitted = core.fit(core.Sample(time, event, count=count), core.Weibull).model.shape
    assert fitted == pytest.approx(optimize.brentq(score, shape / 2, 2 * shape), rel=1e-8)


def test_lognormal_intervals_match_closed_forms():
    result = core.fit(typed("0.02 0.05 0.11 0.3 0.7"), core.Lognormal)
    mu, sigma, z = -2.135135588, 1.259614705, np.array([0, -1.959963985, 1.959963985])
    wald = {name: limits_of(result.interval(name, method="wald")) for name in ("mu", "sigma")}
    assert_allclose(list(wald["mu"].values()), mu + z * sigma / 5**0.5, rtol=1e-5)
    assert_allclose(list(wald["sigma"].values()), sigma * np.exp(z / 10**0.5), rtol=1e-5)
    median = limits_of(result.life(0.5, method="wald"))
    assert_allclose(list(median.values()), np.exp(mu + z * sigma / 5**0.5), rtol=1e-5)


@pytest.mark.parametrize(
    ("sample", "shape", "scale"),
    [
        *(
            (rescaled(typed("2 3 5+ 8 13 21+"), u), 1.131230195, 12.84967727 * u)
            for u in (1e-9, 1, 1e9)
        ),
        (typed("12 30 41 50+", count=[1, 1, 1, 200]), 1.410031017, 987.6566439),
        (typed("0+ 2 4+ 7 9"), 2.410910562, 7.134757211),
    ],
)
def test_weibull_edge_cases_match_r(sample, shape, scale):
    model = core.fit(sample, core.Weibull).model
    assert_allclose([model.shape, model.scale], [shape, scale], rtol=1e-7)


def test_no_maximum_is_named_and_the_exponential_still_shows():
    ranking = core.rank_fits(typed("400+ 650+ 700+ 900"))
    assert [result.model.rate for result in ranking.fits] == pytest.approx([1 / 2650])
    assert "Weibull cannot be estimated" in ranking.failed["Weibull"]


def test_ranking_is_by_aic_and_names_a_family_at_its_limit():
    ranking = core.rank_fits(core.load_dataset("aarset").pooled())
    aics = [result.aic for result in ranking.fits]
    assert aics == sorted(aics)
    assert len(aics) + len(ranking.failed) == len(FITTED_FAMILIES) == 10
    assert "exponential" in ranking.failed["Lomax"]


@pytest.mark.parametrize(
    ("text", "family", "words"),
    [
        ("0 2 4+ 7 9", core.Weibull, "row 1"),
        ("5+ 6+", core.Exponential, "no failure"),
        ("1 2", core.Kies, "ends of its support"),
    ],
)
def test_refusals_name_the_cause(text, family, words):
    with pytest.raises(core.InputError, match=words):
        core.fit(typed(text), family)
