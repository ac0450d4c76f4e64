import numpy as np
import pytest
from numpy.testing import assert_allclose

import core
from tests.support import expanded, left_truncated, r_cases, rescaled, typed


@pytest.mark.parametrize(("sample", "expected"), list(r_cases()))
def test_curve_interval_and_median_match_r(sample, expected):
    curve = core.kaplan_meier(sample)
    assert (sample.size, sample.failures) == (expected["n"], expected["events"])
    for point in expected["km"]:
        ours = [curve.survival(point["time"]), *curve.interval(point["time"])]
        assert_allclose(ours, [point["survival"], point["lower"], point["upper"]], rtol=1e-9)
    assert_allclose(curve.median, expected["median_first_crossing"] or np.nan)


def test_delayed_entry_matches_a_slow_loop():
    sample = left_truncated(core.Weibull(2, 1), 60, seed=0)
    survival = 1.0
    for time in np.sort(sample.time[sample.event]):
        survival *= 1 - 1 / ((sample.entry < time) & (time <= sample.time)).sum()
        assert core.kaplan_meier(sample).survival(time) == pytest.approx(survival)


def test_failure_at_zero():
    assert_allclose(core.kaplan_meier(typed("0 2 4+ 7 9")).survival([0, 2, 7]), [0.8, 0.6, 0.3])


def test_entry_tied_with_a_failure_is_not_yet_at_risk():
    curve = core.kaplan_meier(typed("2 4 6+ 5 7", entry=[0, 0, 0, 2, 2]))
    assert_allclose(curve.survival([2, 4, 5]), [2 / 3, 1 / 2, 1 / 3])


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_near_ties_tie(unit):
    sample = rescaled(core.Sample([0.1 + 0.2, 0.3, 0.5, 0.9], [1, 0, 1, 1]), unit)
    assert core.kaplan_meier(sample).survival(0.4 * unit) == 0.75


def test_median_is_the_first_crossing_and_nan_if_not_reached():
    assert core.kaplan_meier(typed("3 5 8 12 15 20")).median == 8
    assert np.isnan(core.kaplan_meier(typed("12 30 41 50+", count=[1, 1, 1, 200])).median)


def test_counts_are_repeated_rows():
    sample = typed("2 5 8+ 9 3", count=[3, 2, 4, 1, 0])
    ours, rows = core.kaplan_meier(sample), core.kaplan_meier(expanded(sample))
    assert_allclose(ours.interval([2, 6, 9]), rows.interval([2, 6, 9]))


def test_no_failure_is_not_certainty_and_nothing_is_claimed_past_the_data():
    curve = core.kaplan_meier(typed("5+ 6+ 8+ 9+"))
    assert curve.survival(9) == 1
    assert curve.reliability(5).lower == pytest.approx(0.025**0.25)
    assert np.isnan(curve.reliability(10).estimate)


def test_restricted_mean_matches_r_and_refuses_a_horizon_past_the_data():
    result = core.restricted_mean(typed("2 4 5+ 7 9+ 12"), 10)
    assert (result.estimate, result.standard_error) == pytest.approx((7, 1.298146827))
    assert core.restricted_mean(typed("1 2 6"), 100).estimate == pytest.approx(3)
    with pytest.raises(core.InputError, match="at most 9"):
        core.restricted_mean(typed("2 9+"), 10)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"time": []}, "empty"),
        ({"time": [1, -3]}, "time in row 2 is -3"),
        ({"time": [1, np.nan]}, "row 2"),
        ({"time": ["soon"]}, "numbers"),
        ({"time": [1, 2], "event": [1]}, "event has length 1"),
        ({"time": [1, 2], "event": [1, 2]}, "event in row 2"),
        ({"time": [1, 2], "entry": [0, 3]}, "entry in row 2"),
        ({"time": [1, 2], "count": [1.5, 1]}, "count in row 1"),
        ({"time": [1], "count": [0]}, "count"),
    ],
)
def test_bad_samples_are_named(arguments, words):
    with pytest.raises(core.InputError, match=words):
        core.Sample(**arguments)


def test_a_sample_is_not_changed_through_the_callers_array():
    times = np.array([1.0, 2.0])
    sample = core.Sample(times)
    times[0] = 5
    assert sample.time[0] == 1
