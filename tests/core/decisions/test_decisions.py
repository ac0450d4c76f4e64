import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import core
from tests.support import LIFE_DATA, model_of

AARSET = core.load_dataset("aarset").pooled()


def cases(section):
    return pytest.mark.parametrize(
        "case", LIFE_DATA[section].values(), ids=list(LIFE_DATA[section])
    )


@cases("replacement")
def test_replacement_matches_mpmath(case):
    found = core.best_replacement(
        model_of(case["model"]), case["planned_cost"], case["failure_cost"]
    )
    assert found.age == (case["age"] and pytest.approx(case["age"], rel=1e-4))
    assert_allclose(
        [found.cost_rate, found.run_to_failure_rate],
        [case["cost_rate"], case["run_to_failure_rate"]],
        rtol=1e-6,
    )


@cases("burn_in")
@pytest.mark.parametrize("aim", ["mean_residual_life", "mission"])
def test_burn_in_matches_mpmath(case, aim):
    expected = case[aim]
    found = core.best_burn_in(model_of(case["model"]), mission=expected.get("length"))
    assert found.time == pytest.approx(expected["time"], rel=1e-4)
    assert_allclose(
        [found.value, found.without, 1 - found.lost],
        [expected[name] for name in ("value", "without", "survive_burn_in")],
        rtol=1e-6,
    )


@cases("forecast")
def test_forecast_matches_mpmath(case):
    found = core.forecast_failures(
        model_of(case["model"]), case["ages"], case["period"], count=case["counts"]
    )
    assert_allclose(
        [found.expected, found.variance], [case["expected"], case["variance"]], rtol=1e-6
    )


def test_the_ends_of_the_nearly_best_ages_cost_two_percent_more():
    found = core.best_replacement(core.Uniform(0, 1), 1, 5)
    ages = np.array(found.near_best)
    assert found.age == pytest.approx(0.5)
    assert_allclose((1 + 4 * ages) / (ages - ages**2 / 2), 1.02 * 8, rtol=1e-3)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_decisions_scale_with_time_and_money(unit):
    def decide(time, money):
        estimate = core.spline_hazard(core.Sample(AARSET.time * time))
        replacement, burn_in = (
            core.best_replacement(estimate, money, 10 * money),
            core.best_burn_in(estimate),
        )
        forecast = core.forecast_failures(estimate, [5 * time], 20 * time, count=[100])
        return [
            replacement.age / time,
            replacement.cost_rate * time / money,
            replacement.saving.lower,
            burn_in.time / time,
            forecast.expected,
        ]

    assert_allclose(decide(unit, 1e6), decide(1, 1), rtol=1e-3)


def test_a_best_age_past_the_data_is_not_trusted():
    lives = core.Weibull(2, 100).quantile((np.arange(400) + 0.5) / 400)
    found = core.best_replacement(
        core.fit(core.Sample(lives.clip(max=30), lives < 30), core.Weibull), 1, 3
    )
    assert (found.beyond_data, found.pays, found.tail_seen) == (True, False, False)


def test_a_forecast_from_a_model_has_binomial_limits():
    found = core.forecast_failures(core.Exponential(0.1), [3], [1, 5], count=[200])
    chances = -np.expm1([-0.1, -0.5])
    assert_allclose([found.lower, found.upper], stats.binom.interval(0.95, 200, chances))
    assert_allclose(found.to_frame().expected, 200 * chances)


def test_a_forecast_from_a_fit_holds_the_doubt_about_it():
    """Ten failures in 1,000 hours leave a gamma doubt about the rate."""
    fitted = core.fit(core.Sample([100] * 10), core.Exponential)
    found = core.forecast_failures(fitted, [0], 1, count=[100_000])
    assert_allclose(
        [found.lower, found.upper], stats.nbinom.interval(0.95, 10, 1000 / 101_000), rtol=0.12
    )


@pytest.mark.parametrize(("failures", "units"), [(0, 22), (1, 38), (2, 52)])
def test_the_plans_for_90_percent_reliability_with_90_percent_confidence(failures, units):
    plan = core.plan_demonstration(0.9, 100, 0.9, failures=failures)
    assert plan.units == units
    assert plan.chance_of_passing(core.Exponential(1e-4)) == pytest.approx(
        stats.binom.cdf(failures, units, -np.expm1(-0.01))
    )


def test_an_assumed_shape_trades_units_for_time():
    plan = core.plan_demonstration(0.9, 100, 0.95, shape=2, units=5)
    assert plan.time == pytest.approx(100 * np.sqrt(np.log(0.05) / 5 / np.log(0.9)))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: core.best_replacement(core.Weibull(2, 1), 0, 5), "planned cost"),
        (lambda: core.best_replacement(core.Weibull(2, 1), 1, -5), "cost of a failure"),
        (lambda: core.best_burn_in(core.Uniform(0, 1), mission=2), "No unit lasts"),
        (lambda: core.forecast_failures(core.Uniform(0, 1), [2], 1), "No unit lasts"),
        (lambda: core.forecast_failures(core.Uniform(0, 1), [0], 0), "period"),
        (lambda: core.best_burn_in(core.kernel_hazard(AARSET)), "whole lifetime"),
        (lambda: core.plan_demonstration(0.9, 1, time=2), "assumed Weibull shape"),
    ],
)
def test_refusals_name_the_cause(call, words):
    with pytest.raises(core.InputError, match=words):
        call()


@pytest.mark.parametrize("shape", [1.3, 3, 40, 400])
def test_the_near_best_ages_cost_two_percent_more_on_either_side(shape):
    law = core.Weibull(shape, 100)
    found = core.best_replacement(law, 1, 20)
    assert found.near_best[0] < found.age < found.near_best[1]
    for age in found.near_best:
        length = integrate.quad(law.survival, 0, age)[0]
        cost = (20 - 19 * law.survival(age)) / length
        assert cost == pytest.approx(1.02 * found.cost_rate, rel=1e-6)


def test_no_decision_pays_unless_the_evidence_shows_the_aging_that_it_needs():
    sample = core.Sample(core.Weibull(1.35, 1).quantile((np.arange(30) + 0.5) / 30))
    evidence, fitted = (
        core.aging_evidence(sample),
        core.fit(sample, core.Weibull, fixed={"shape": 2}),
    )
    assert evidence.trend is None
    assert core.best_replacement(fitted, 1, 50).pays
    assert not core.best_replacement(fitted, 1, 50, evidence=evidence).pays
    assert not core.best_replacement(core.spline_hazard(sample), 1, 50).wear_shown
    assert not core.best_burn_in(core.spline_hazard(sample)).fall_shown


def test_replacement_pays_on_clear_wear_out_that_a_test_stopped_early():
    lives = core.Weibull(3, 1).quantile((np.arange(100) + 0.5) / 100)
    estimate = core.spline_hazard(core.Sample(lives.clip(max=0.75), lives <= 0.75))
    found, truth = (core.best_replacement(each, 1, 10) for each in (estimate, core.Weibull(3, 1)))
    assert found.pays
    assert found.saving.lower < truth.saving.estimate < found.saving.upper


def test_a_forecast_lets_the_hazard_die_away_when_only_a_share_can_fail():
    weak = core.Weibull(1.5, 0.35).quantile((np.arange(300) + 0.5) / 300)
    seen = weak[weak <= 1]
    sample = core.Sample([*seen, 1], [*[1] * seen.size, 0], count=[*[1] * seen.size, 3000])
    found = core.forecast_failures(core.spline_hazard(sample), [1], 1, count=[3000])
    assert found.lower <= 300 - seen.size <= found.upper < 30


def test_a_decision_pays_only_if_its_lower_limit_and_the_evidence_agree():
    clear, doubtful = core.Interval(0.2, 0.1, 0.3), core.Interval(0.2, -0.1, 0.3)
    assert [core.Replacement(1, 1, 2, each).pays for each in (clear, doubtful)] == [True, False]
    cases = [(clear, True), (doubtful, True), (clear, False)]
    found = [core.BurnIn(1, 2, 1, 0.1, gain, 5, fall_shown=shown).pays for gain, shown in cases]
    assert found == [True, False, False]


@pytest.mark.parametrize(
    "model", [core.Weibull(2.5, 1000), core.Gamma(4, 1e-6), core.Lognormal(0, 0.3)]
)
def test_at_the_break_even_the_best_age_saves_just_that_share(model):
    found = core.replacement_break_even(model, 0.1)
    best = core.best_replacement(model, 1, found.ratio.estimate)
    assert best.saving.estimate == pytest.approx(0.1, abs=1e-3)
    assert found.age == pytest.approx(best.age, rel=0.05)
    assert found.saving_at([1, found.ratio.estimate]) == pytest.approx([0, 0.1], abs=1e-6)


def test_the_break_even_of_a_uniform_life_and_of_one_that_does_not_age():
    """For a uniform life the ratio is (1 - T) / ((1 - s)(2T - T^2) - T), at its least."""
    ages = np.linspace(0.01, 0.85, 10_000)
    least = ((1 - ages) / (0.9 * (2 * ages - ages**2) - ages)).min()
    found = core.replacement_break_even(core.Uniform(0, 1), 0.1)
    assert found.ratio.estimate == pytest.approx(least, rel=2e-3)
    never = core.replacement_break_even(core.Exponential(1))
    assert (never.ratio.estimate, never.age) == (np.inf, None)
