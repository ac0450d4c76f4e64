"""Every estimate answers the same questions, at any level."""

import inspect
import pickle
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import stats

import core
from tests.support import typed

LAW = core.Weibull(2, 10)
SAMPLE = core.Sample(LAW.quantile(np.arange(0.5, 200) / 200))
KINDS = {
    "curve": core.kaplan_meier(SAMPLE),
    "intervals": core.kaplan_meier(SAMPLE.rounded(0.5, "nearest")),
    "either": core.curve_or_fits(SAMPLE),
    "spline": core.spline_hazard(SAMPLE),
    "fit": core.fit(SAMPLE, core.Weibull),
    "kernel": core.kernel_hazard(SAMPLE),
}
WITH_LIMITS = [kind for kind in KINDS if kind != "kernel"]


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_recovers_the_law_in_the_shape_asked_for(kind):
    estimate, p = KINDS[kind], np.array([[0.2, 0.5], [0.6, 0.8]])
    assert isinstance(estimate, core.Estimate)
    assert estimate.life(p).estimate == pytest.approx(LAW.quantile(p), rel=0.04)
    assert estimate.reliability(LAW.quantile(p)).estimate == pytest.approx(1 - p, abs=0.02)
    assert estimate.life(p).lower.shape == estimate.reliability(p).upper.shape == p.shape
    assert estimate.life(0.5).to_tuple() == pytest.approx(
        [each[0, 1] for each in estimate.life(p).to_tuple()], nan_ok=True
    )
    assert type(estimate.life(0.5).lower) is type(estimate.reliability(5).estimate) is float
    area = 10 * np.sqrt(np.pi) * (stats.norm.cdf(np.sqrt(2)) - 0.5)
    assert estimate.mean_life(horizon=10).estimate == pytest.approx(area, rel=0.01)


@pytest.mark.parametrize("level", [0.8, 0.99])
@pytest.mark.parametrize("kind", WITH_LIMITS)
def test_the_mean_lifes_limits_are_near_students_at_any_level(kind, level):
    found, error = KINDS[kind].mean_life(level), stats.sem(SAMPLE.time)
    expected = stats.t.interval(level, 199, SAMPLE.time.mean(), error)
    assert (found.lower, found.upper, found.level) == pytest.approx(
        (*expected, level), abs=error / 2
    )


@pytest.mark.parametrize("kind", WITH_LIMITS)
def test_a_one_sided_bound_is_the_lower_limit_at_twice_the_risk(kind):
    estimate = KINDS[kind]
    assert estimate.least_life(0.3, 0.9) == pytest.approx(estimate.life(0.3, 0.8).lower)
    assert estimate.least_reliability(8, 0.9) == pytest.approx(estimate.reliability(8, 0.8).lower)
    assert estimate.reliability(8, 0.8).lower > estimate.reliability(8, 0.9).lower


def test_with_no_failure_the_bound_on_the_mean_is_the_chi_squares():
    found = core.fit(typed("100+", count=[10]), core.Weibull, fixed={"shape": 1})
    assert found.mean_life(0.9).lower == pytest.approx(2 * 1000 / stats.chi2.ppf(0.9, 2))
    assert found.least_life(0.1, 0.9) == pytest.approx(-np.log(0.9) * 1000 / np.log(10))


def test_a_curve_that_units_outlast_gives_only_a_lower_limit_on_the_mean():
    found = core.kaplan_meier(typed("2 4 5+ 7 9+")).mean_life()
    assert np.isnan([found.estimate, found.upper]).all()
    assert 0 < found.lower < 7


def test_a_level_travels_with_an_interval_after_its_three_values():
    found = KINDS["fit"].life(0.1, 0.9)
    assert astuple(found) == (*found.to_tuple(), 0.9)
    assert pickle.loads(pickle.dumps(found)).level == replace(found, lower=0).level == 0.9


ARGUMENTS = {
    "overhaul_cost": 4,
    "repair_cost": 1,
    "size": 5,
    "t": [5.0], "times": np.array([5.0]), "time": 1.0, "age": 5.0, "u": 0.5, "alpha": 0.5, "k": 1,
    "n": 2, "theta": 2, "c": 1, "a": 0, "b": 99, "weight": core.power_weight(1), "samples": 2,
    "mean": "arithmetic", "planned_cost": 1, "failure_cost": 5, "classes": core.classify(LAW),
    "transformation": core.power_transformation(2),
}  # fmt: skip
OF_A_LIFETIME = [
    name
    for name in core.__all__
    if inspect.isfunction(function := getattr(core, name))
    and next(iter(inspect.signature(function).parameters)) in ("model", "x")
    and name not in ("best_burn_in", "best_replacement", "forecast_failures", "ratio_study")
    and name != "replacement_break_even"
]


@pytest.mark.parametrize("name", OF_A_LIFETIME)
def test_every_function_of_a_lifetime_takes_a_fit_for_its_model(name):
    function, fitted = getattr(core, name), KINDS["fit"]
    wanted = [n for n, p in inspect.signature(function).parameters.items() if p.default is p.empty]
    of_fit, of_model = (
        function(*(ARGUMENTS.get(n, each) for n in wanted)) for each in (fitted, fitted.model)
    )
    assert repr(of_fit) == repr(of_model) or of_fit.hazard(5) == of_model.hazard(5)


def test_a_curve_of_steps_says_that_it_has_no_hazard():
    with pytest.raises(core.InputError, match="no hazard"):
        core.aging_intensity(KINDS["curve"], 5)


def test_every_result_with_limits_follows_the_level():
    mice, fit = core.load_dataset("hoel").groups["Control"], KINDS["fit"]
    modes = {name: core.fit(each, core.Weibull) for name, each in mice.modes.items()}
    bathtub = core.spline_hazard(core.load_dataset("aarset").pooled())
    sizes = [
        lambda level: core.aging_evidence(SAMPLE, level=level, brief=True).changes[0],
        lambda level: core.best_replacement(fit, 1, 5, level=level).saving,
        lambda level: core.best_burn_in(bathtub, level=level).gain,
        lambda level: core.forecast_failures(fit, [5], 2, count=[500], level=level),
        lambda level: core.quantile_band(fit, 5, level=level),
        lambda level: core.remove_mode(modes, "other", 400, 700, level=level).mean.gain,
        lambda level: core.rank_groups(core.load_dataset("fluid").groups, level=level).widest_gap,
        lambda level: core.rank_fits(SAMPLE, [core.Weibull], level=level).life(0.5, level),
    ]
    for size in sizes:
        narrow, wide = size(0.8), size(0.99)
        assert (narrow.level, wide.level) == (0.8, 0.99)
        assert wide.lower < narrow.lower < narrow.upper < wide.upper


def test_a_verdict_on_aging_follows_the_level():
    leukemia = core.load_dataset("leukemia").pooled()
    found = [core.aging_evidence(leukemia, level=each, brief=True).trend for each in (0.8, 0.95)]
    assert found == ["IFR", None]
