import numpy as np
import pytest
from scipy import integrate, stats

import core
from benchmarks.few_failures import LifeTest, coverage, ranking_coverage, rejections
from tests.support import LIFE_DATA, limits_of, rescaled, typed


def test_a_complete_lognormal_sample_gets_students_and_the_chi_square_interval():
    sample = typed("0.02 0.05 0.11 0.3 0.7")
    logs, fit = np.log(sample.time), core.fit(sample, core.Lognormal)
    mu, sigma = fit.interval("mu"), fit.interval("sigma")
    expected = stats.t.interval(0.95, 4, logs.mean(), stats.sem(logs))
    assert (mu.lower, mu.upper) == pytest.approx(expected, abs=0.02)
    expected = np.sqrt(5 * logs.var() / stats.chi2.ppf([0.975, 0.025], 4))
    assert (sigma.lower, sigma.upper) == pytest.approx(expected, rel=0.01)


def test_weibull_limits_match_lawless_integrals():
    times, counts = np.array([0.3, 0.7, 1.0, 1.0]), np.array([1, 1, 1, 197])
    fit = core.fit(core.Sample(times, [1, 1, 1, 0], count=counts), core.Weibull)

    def density(shape):
        return shape * times[:3].prod() ** shape / (counts @ times**shape) ** 3

    def chance_of_b10_below(life):
        def given(shape):
            return stats.gamma.sf(-np.log(0.9) * (counts @ (times / life) ** shape), 3)

        return integrate.quad(lambda s: density(s) * given(s), 0, 40)[0] / total

    total, shape = integrate.quad(density, 0, 40)[0], fit.interval("shape")
    below = [integrate.quad(density, 0, end)[0] / total for end in (shape.lower, shape.upper)]
    below += [chance_of_b10_below(end) for end in (fit.b10.lower, fit.b10.upper)]
    assert below == pytest.approx([0.025, 0.975] * 2, abs=0.002)


def test_likelihood_intervals_match_r():
    expected = LIFE_DATA["likelihood_ratio"]["turbine_wheel"]
    fit = core.fit(rescaled(core.load_dataset("turbine").pooled(), 0.01), core.Weibull)
    found = {
        "shape": fit.interval("shape", method="likelihood"),
        "b10": fit.life(0.1, method="likelihood"),
        "reliability": fit.reliability(20, method="likelihood"),
    }
    for name, interval in found.items():
        assert limits_of(interval) == pytest.approx(
            {end: expected[name][end] for end in limits_of(interval)}
        )
    with pytest.raises(core.InputError, match="method must be"):
        fit.life(0.1, method="profile")


@pytest.mark.parametrize(
    "test",
    [
        LifeTest(core.Weibull(2, 1), 200, 3, "time"),
        LifeTest(core.Loglogistic(1, 5), 20, 5, "failure"),
    ],
)
@pytest.mark.slow
def test_few_failures_are_covered(test):
    assert all(0.91 <= rate <= 0.99 for rate in coverage(test, 150)[:3])


def test_no_failure_gives_a_lower_limit_on_life():
    fit = core.fit(typed("300+ 400+", count=[4, 9]), core.Weibull, fixed={"shape": 2})
    scale = np.sqrt((4 * 300**2 + 9 * 400**2) / -np.log(0.1))
    life, chance = fit.life(0.1, level=0.9), fit.reliability(100, level=0.9)
    assert (life.lower, life.upper) == pytest.approx((scale * np.sqrt(-np.log(0.9)), np.inf))
    assert (chance.lower, chance.upper) == pytest.approx((np.exp(-((100 / scale) ** 2)), 1))
    assert fit.interval("scale", level=0.9).lower == pytest.approx(scale)
    with pytest.raises(core.InputError, match="only a lower limit"):
        core.band(fit, lambda model: model.hazard(1))


def test_a_fixed_parameter_gives_the_closed_form():
    sample = typed("2 3 5+ 8 13")
    fit = core.fit(sample, core.Weibull, fixed={"shape": 2})
    total = (sample.time**2).sum()
    assert (fit.model.shape, fit.model.scale) == pytest.approx((2, np.sqrt(total / 4)))
    limits = np.sqrt(2 * total / stats.chi2.ppf([0.975, 0.025], 8))
    assert (fit.intervals["scale"].lower, fit.intervals["scale"].upper) == pytest.approx(
        limits, rel=2e-3
    )
    assert fit.aic == pytest.approx(2 - 2 * fit.loglik)
    complete = typed("2 3 8 13")
    model = core.fit(complete, core.Lognormal, fixed={"mu": 1}).model
    assert model.sigma == pytest.approx(np.sqrt(np.mean((np.log(complete.time) - 1) ** 2)))


@pytest.mark.parametrize(
    ("fixed", "words"),
    [
        ({"beta": 2}, "no parameter 'beta'"),
        ({"shape": -1}, "greater than 0"),
        ({"shape": 1, "scale": 2}, "Every"),
    ],
)
def test_bad_fixed_values_are_refused(fixed, words):
    with pytest.raises(core.InputError, match=words):
        core.fit(typed("1 2 3"), core.Weibull, fixed=fixed)


@pytest.mark.parametrize(
    "test",
    [
        LifeTest(core.Weibull(2, 1), 100, 40, "staggered"),
        LifeTest(core.Weibull(2, 1), 100, 0, "every 0.25"),
    ],
)
@pytest.mark.slow
def test_the_test_of_fit_keeps_its_size(test):
    assert (
        stats.binomtest(round(150 * rejections((test, core.Weibull), 150)), 150, 0.05).pvalue > 0.01
    )


def test_no_family_fits_aarset_so_its_life_comes_from_the_curve():
    sample = core.load_dataset("aarset").pooled()
    ranking = core.rank_fits(sample)
    assert type(ranking.fits[0].model).__name__ == ranking.contradicted[0] == "Makeham"
    assert ranking.life(0.5) == core.kaplan_meier(sample).life(0.5)


@pytest.mark.slow
def test_the_ranking_covers_the_median_with_98_percent_censored():
    assert ranking_coverage(LifeTest(core.Lognormal(0, 1), 1000, 20, "time"), 12)[1] >= 11 / 12


def test_the_ranking_allows_for_a_rise_that_the_data_do_not_show():
    # Twenty failures at a slightly falling rate, which this Gompertz can well give.
    law, times = core.Gompertz(0.02, 1), 0.7 * np.linspace(0.05, 0.95, 20) ** 1.1
    sample = core.Sample([*times, 0.7], [1] * 20 + [0], count=[1] * 20 + [980])
    ranking = core.rank_fits(sample)
    assert "Gompertz" in ranking.failed
    assert ranking.life(0.5).lower < law.quantile(0.5)
    assert ranking.reliability(law.quantile(0.5)).lower < 0.5


def test_a_falling_hazard_is_not_sent_to_the_exponential():
    failed = core.rank_fits(core.Sample(core.Weibull(0.5, 1).random_times(200))).failed
    assert "Gompertz" in failed
    assert not any("exponential" in reason for reason in failed.values())
