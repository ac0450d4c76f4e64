import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import core
from benchmarks import accuracy, coverage, jumps
from benchmarks.common import FURTHER_LAWS, REFERENCE_LAWS
from tests.support import expanded, left_truncated, rescaled, typed

LEUKEMIA = core.load_dataset("leukemia").pooled()


def test_the_studys_laws_are_those_behind_the_reference_samples():
    for name, rows in pd.read_csv(accuracy.FOLDER / "grid.csv").groupby("model"):
        assert_allclose(REFERENCE_LAWS[name].hazard(rows.time), rows.hazard, rtol=1e-9)


@pytest.mark.parametrize(("laws", "bound"), [(REFERENCE_LAWS, 0.6), (FURTHER_LAWS, 0.85)])
@pytest.mark.slow
def test_small_accuracy_study_beats_the_kernel_estimate(laws, bound):
    spline, kernel = np.mean([accuracy.study(name, 25) for name in laws], axis=0)
    assert spline <= bound * kernel


@pytest.mark.slow
def test_small_coverage_study():
    covered = np.mean([coverage.study(name, 15) for name in REFERENCE_LAWS], axis=0)
    assert (covered[:3] >= 0.9).all()
    assert 0.9 <= covered.mean() <= 0.99


def test_recovers_a_bathtub_from_a_large_sample_with_delayed_entry():
    law = REFERENCE_LAWS["bathtub"]
    t = law.quantile([0.1, 0.3, 0.6, 0.9])
    assert_allclose(
        core.spline_hazard(left_truncated(law, 200_000, 1)).hazard(t), law.hazard(t), rtol=0.04
    )


def test_hazard_at_the_origin_is_near_one():
    sample = core.Sample(-np.log(1 - (np.arange(200) + 0.5) / 200))
    assert core.spline_hazard(sample).hazard([0, 0.01]) == pytest.approx([1, 1], abs=0.2)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_time_changes_nothing(unit):
    t = np.array([100, 900, 2000])
    plain, scaled = core.spline_hazard(LEUKEMIA), core.spline_hazard(rescaled(LEUKEMIA, unit))
    assert_allclose(scaled.hazard(t * unit) * unit, plain.hazard(t), rtol=1e-6)
    ours = core.band(scaled, lambda m: core.aging_intensity(m, t * unit), vectorized=True)
    assert_allclose(
        ours.upper,
        core.band(plain, lambda m: core.aging_intensity(m, t), vectorized=True).upper,
        rtol=1e-5,
    )


def test_counts_are_repeated_rows():
    sample = typed("2 5 5+ 8 9 14+", count=[3, 2, 4, 5, 1, 9])
    assert_allclose(
        core.spline_hazard(sample).hazard([3, 9]),
        core.spline_hazard(expanded(sample)).hazard([3, 9]),
    )


@pytest.mark.parametrize(
    "sample",
    [
        typed("3 7 12 20 41"),
        typed("12 30 41 44 47 50+", count=[1, 1, 1, 1, 1, 200]),
        typed("1 2 3 4 4+", count=[40, 25, 15, 9, 11]),
        typed("0+ 1e-9 2 4+ 7 9 11"),
        typed("1000.1 1000.2 1000.25 1000.4 1000.7"),
        core.Sample(np.ceil(core.Weibull(2, 5).random_times(3000))),
        *(core.load_dataset(name).pooled() for name in ("glass_fiber", "aarset", "genfan")),
    ],
)
def test_awkward_samples_give_a_positive_fit_that_expects_about_the_failures_seen(sample):
    estimate = core.spline_hazard(sample)
    expected = sample.count @ estimate.cumulative_hazard(sample.time)
    assert expected == pytest.approx(sample.failures, rel=0.1, abs=np.sqrt(sample.failures))
    assert (estimate.hazard(np.linspace(*estimate.observed_range)) > 0).all()


def test_the_means_exist_where_the_kernel_estimate_loses_them():
    means = core.weighted_means(core.spline_hazard(core.load_dataset("glass_fiber").pooled()), 1.5)
    assert means.arithmetic > means.geometric > means.harmonic > 0


@pytest.mark.parametrize("law", [core.Weibull(2, 5), core.Exponential(0.3)])
@pytest.mark.parametrize("n", [300, 100_000])
def test_whole_number_times_give_no_spikes(law, n):
    sample = core.Sample(np.maximum(np.round(law.random_times(n)), 1))
    t = np.arange(1, 7, 0.25)
    assert_allclose(core.spline_hazard(sample).hazard(t), law.hazard(t), rtol=0.3)


def test_smoothness_runs_from_wiggly_to_weibull():
    sample = core.load_dataset("aarset").pooled()
    loose, chosen, stiff = (core.spline_hazard(sample, smoothness=s) for s in (0.01, 1, 1e10))
    assert loose.degrees_of_freedom > chosen.degrees_of_freedom > 2 > stiff.degrees_of_freedom
    assert core.classify(chosen).shape == "bathtub"
    assert stiff.hazard(40) == pytest.approx(
        core.fit(sample, core.Weibull).model.hazard(40), rel=0.05
    )


def test_a_steep_early_hazard_after_late_entry_is_conditional_on_entry():
    lives = 1 + core.Exponential(1).random_times(400) ** 4
    estimate = core.spline_hazard(core.Sample(lives + 1e-6, entry=np.ones(400)))
    assert estimate.support[0] == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 2 3+", "at least 3 failures"),
        ("5 5 5 9+", "different times"),
        ("2 0 4+ 7 9", "row 2.*small positive"),
    ],
)
def test_says_what_it_needs(text, words):
    with pytest.raises(core.InputError, match=words):
        core.spline_hazard(typed(text))


@pytest.mark.parametrize(
    ("case", "count", "least"),
    [
        (("Steps from 1 to 3", 1000), 15, 0.85),
        (("No failure before 1", 1000), 15, 0.9),
        (("A window of overload", 10_000), 6, 0.9),
    ],
)
@pytest.mark.slow
def test_the_band_covers_a_hazard_that_jumps(case, count, least):
    assert jumps.coverage(case, count) >= least


def test_a_tail_that_is_seen_gives_finite_limits_on_the_mean():
    fibers = core.load_dataset("glass_fiber").pooled()
    found = core.band(core.spline_hazard(fibers), core.mean_life, vectorized=True)
    expected = stats.t.interval(0.95, 62, fibers.time.mean(), stats.sem(fibers.time))
    assert (found.lower, found.upper) == pytest.approx(expected, abs=0.04)


def test_a_mean_to_a_horizon_is_near_the_area_under_kaplan_meier():
    treated = core.load_dataset("gehan").groups["6-MP"]
    estimate, area = core.spline_hazard(treated), core.restricted_mean(treated, 32)
    assert core.mean_life(estimate, horizon=32) == pytest.approx(
        area.estimate, abs=area.standard_error
    )
    assert np.isfinite(core.mean_life(estimate))


@pytest.mark.parametrize(
    "function", [lambda m: m.quantile(0.3), lambda m: core.mean_residual_life(m, 500)]
)
def test_a_function_that_cannot_take_many_draws_gets_them_singly(function):
    estimate = core.spline_hazard(core.load_dataset("leukemia").pooled())
    one, many = (core.band(estimate, function, draws=20, vectorized=flag) for flag in (False, True))
    assert (many.lower, many.upper) == pytest.approx((one.lower, one.upper))


@pytest.mark.parametrize("n", [10_000, 200_000])
def test_a_large_sample_with_a_failure_free_period_has_a_band(n):
    lives = 1 + core.Exponential(1).quantile((np.arange(n) + 0.5) / n)
    found = core.band(
        core.spline_hazard(core.Sample(lives)), lambda model: model.hazard([1.5, 2, 3])
    )
    assert ((found.lower < 1) & (found.upper > 1) & (found.upper < 1.3)).all()


def test_a_long_watch_after_the_last_failure_keeps_the_band_low_there():
    lymphoma = core.load_dataset("hoel").groups["Control"].modes["thymic lymphoma"]
    exposure = np.clip(lymphoma.time - 600, 0, 100).sum()
    found = core.band(
        core.spline_hazard(lymphoma), lambda model: model.hazard(650), vectorized=True
    )
    # At the upper limit, these mice would have had only a few such deaths. They had none.
    assert lymphoma.time[lymphoma.event].max() < 600
    assert found.upper * exposure < 5


def test_the_cumulative_hazard_of_the_estimate_and_its_draws_is_scipys_integral():
    """Before, between and past the knots, and at so many times that they share panels."""
    estimate = core.spline_hazard(LEUKEMIA)
    draws = estimate.draw(3, np.random.default_rng(0))
    times, checked = np.geomspace(1e-4, 1e5, 2000), [0, 700, 1300, 1550, 1999]
    together = next(iter(draws.batches(3))).cumulative_hazard(times)
    models = [estimate, *draws]
    for model, found in zip(models, [estimate.cumulative_hazard(times), *together], strict=True):
        for at in checked:
            knots = np.log([each for each in model.breaks if each < times[at]])
            exact, _ = integrate.quad(
                lambda x, model=model: np.exp(model.log_hazard(np.exp(x)) + x),
                -300,
                np.log(times[at]),
                points=knots,
                limit=200,
                epsabs=0,
                epsrel=1e-10,
            )
            assert found[at] == pytest.approx(exact, rel=1e-8, abs=0)


def test_the_hazard_does_not_vanish_in_a_long_wait_for_the_last_failure():
    """Drawn from a log-logistic whose hazard at 300 is 0.005."""
    sample = typed(
        "47+ 89+ 100+ 108 108 113 130+ 138 144 151 154 159+ 166+ 167 178 178 197 212 212+ 223+ "
        "225+ 231 248+ 254+ 266+ 287+ 303+ 333+ 369+ 661"
    )
    estimate = core.spline_hazard(sample)
    assert 0.0005 < estimate.hazard(300) < 0.005
    assert estimate.hazard(np.linspace(108, 661, 200)).min() > 1e-4
    assert estimate.hazard(661) < 0.05


def test_a_gap_between_two_clusters_of_failures_is_low_but_not_empty():
    """Drawn from a lognormal whose hazard at 220 is 0.026."""
    sample = typed(
        "84.29 93.17 93.28 100.67 100.98 101.91+ 102.2 110.25+ 136.49+ 144.99 146.38 148.68 "
        "150.25 262.43+ 311.34"
    )
    assert core.spline_hazard(sample).hazard(220) > 2e-5
