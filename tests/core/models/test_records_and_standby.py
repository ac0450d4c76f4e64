"""Records and cold standby, against mpmath, closed forms and simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import core
from tests.support import THEORY


def lifetime(name, *values):
    return getattr(core, name)(*values)


@pytest.mark.parametrize("case", THEORY["records"] + THEORY["standby"])
def test_survival_and_hazard_are_those_of_mpmath(case):
    if "models" in case:
        model = core.standby([lifetime(*each) for each in case["models"]])
    else:
        model = core.record(lifetime(*case["model"]), case["n"], case["k"], lower=case["lower"])
    assert_allclose(model.survival(case["times"]), case["survival"], rtol=1e-10)
    assert_allclose(model.hazard(case["times"]), case["hazard"], rtol=1e-10)


@pytest.mark.parametrize("case", THEORY["inactivity"])
def test_the_mean_inactivity_time_is_that_of_mpmath(case):
    found = core.mean_inactivity_time(lifetime(*case["model"]), case["times"])
    assert_allclose(found, case["mean"], rtol=1e-10)


def test_lower_two_records_are_those_of_a_simulated_sequence():
    lives, records = np.random.default_rng(0).exponential(size=(1500, 3000)), []
    for sequence in lives:
        shortest = np.sort(sequence[:2])
        shorter = sequence[2:][sequence[2:] < shortest[1]]
        records.append(max(shortest[0], shorter[0]) if shorter.size else shortest[1])
    model = core.record(core.Exponential(1), n=2, k=2, lower=True)
    assert stats.kstest(records, lambda t: 1 - model.survival(t)).pvalue > 0.01


@pytest.mark.parametrize("lower", [False, True])
def test_the_first_k_record_is_an_order_statistic_far_into_both_tails(lower):
    part, times = core.Weibull(1.5, 2), np.geomspace(1e-40, 1e4, 30)
    first = core.record(part, 1, 3, lower=lower)
    same = core.order_statistic(part, 3 if lower else 1, 3)
    assert_allclose(first.log_hazard(times), same.log_hazard(times), atol=1e-9)
    assert_allclose(
        first.log_cumulative_hazard(times), same.log_cumulative_hazard(times), atol=1e-9
    )


@pytest.mark.parametrize(("shapes", "scale"), [((0.5, 0.5), 1e-9), ((0.1, 3, 2), 1e9)])
def test_gamma_lives_add_to_a_gamma_in_both_tails_and_keep_its_classes(shapes, scale):
    added = core.standby([core.Gamma(shape, scale) for shape in shapes])
    exact = core.Gamma(sum(shapes), scale)
    times = exact.time_at_log_cumulative_hazard(np.linspace(-60, 6, 40))
    assert_allclose(added.log_hazard(times), exact.log_hazard(times), atol=1e-10)
    assert core.classify(added).to_frame().holds.equals(core.classify(exact).to_frame().holds)


def test_two_uniform_lives_add_to_a_trapezoid():
    added = core.standby([core.Uniform(0, 1), core.Uniform(2, 5)])
    times = [2.001, 2.7, 3, 4.4, 5.5, 5.999]
    assert added.support == (2, 6)
    assert_allclose(added.survival(times), stats.trapezoid(0.25, 0.75, 2, 4).sf(times), rtol=1e-8)


def test_a_spare_that_may_never_fail_and_a_heavy_tail_keep_their_limits():
    lasting = core.standby([core.from_formula("exp(-t)"), core.Weibull(2, 1)])
    assert lasting.never_fails == pytest.approx(np.exp(-1))
    assert core.mean_life(core.standby([core.Lomax(0.9, 1), core.Exponential(1)])) == np.inf


def test_a_standby_in_a_system_is_one_block_with_its_own_gains():
    parts = {"a": core.Exponential(1), "b": core.Exponential(3), "v": core.Exponential(0.5)}
    built = core.system("series(standby(a, b), v)", parts)

    def survival(a, b):
        return (b * np.exp(-a) - a * np.exp(-b)) / (b - a) * np.exp(-0.5)

    assert built.survival(1) == pytest.approx(survival(1, 3), rel=1e-10)
    assert built.improvement(1)["b"] == pytest.approx(survival(1, 1.5) - survival(1, 3), rel=1e-8)
    assert built.importance(1)["a"] == pytest.approx(np.exp(-0.5))
    with pytest.raises(core.CannotTell, match="no signature"):
        _ = built.signature


def test_a_spare_may_be_a_subsystem():
    parts = dict.fromkeys("abc", core.Exponential(1))
    built = core.system("standby(a, parallel(b, c))", parts)
    spare = integrate.quad(lambda u: np.exp(-u) * (1 - (1 - np.exp(u - 2)) ** 2), 0, 2)[0]
    assert built.survival(2) == pytest.approx(np.exp(-2) + spare)


@pytest.mark.parametrize("text", ["standby(a, a)", "series(a, standby(a, b))"])
def test_one_part_cannot_both_wait_and_work(text):
    with pytest.raises(core.InputError, match="its own name"):
        core.parse_structure(text)


def test_the_band_of_a_standby_of_fitted_parts_is_that_of_the_gamma():
    fit = core.fit(core.Sample(np.arange(1.0, 21)), core.Exponential)
    found = core.estimated_system("standby(a, b)", {"a": fit, "b": fit}).reliability(20)
    exact = core.band(
        fit, lambda m: (1 + m.cumulative_hazard([20])) * m.survival([20]), vectorized=True
    )
    assert (found.lower, found.upper) == pytest.approx((exact.lower[0], exact.upper[0]), abs=0.003)


@pytest.mark.slow
def test_the_quick_standby_of_a_splines_draws_is_near_the_accurate_one_of_each():
    draws = core.spline_hazard(core.load_dataset("aarset").pooled()).draw(
        20, np.random.default_rng(0)
    )
    many, times = draws.many(draws.parameters), [5, 40, 90, 150]
    quick = core.standby([many, many]).survival(times)
    for row in (0, 7):
        one = draws.one(draws.parameters[row])
        assert_allclose(quick[row], core.standby([one, one]).survival(times), atol=0.005)
