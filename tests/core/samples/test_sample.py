import numpy as np
import pandas as pd
import pytest

import core
from core import Sample

INF = np.inf


def ends(sample):
    return list(zip(sample.lower.tolist(), sample.upper.tolist(), strict=True))


def test_every_sample_has_ends():
    assert ends(Sample([2, 5], [1, 0])) == [(2, 2), (5, INF)]
    sample = Sample.from_intervals([0, 2, 5, 6], [3, 2, 8, INF], count=[2, 1, 3, 4])
    assert (sample.size, sample.failures, sample.last_time, sample.exact) == (10, 6, 8, False)
    assert Sample.from_intervals([0.3, 4], [0.1 + 0.2, INF]).exact


def test_an_interval_is_cut_at_the_entry():
    assert ends(Sample.from_intervals([0, 4], [9, 6], entry=[5, 1])) == [(5, 9), (4, 6)]


@pytest.mark.parametrize(
    ("lower", "upper", "words"),
    [
        ([1, 5], [2, 3], "upper in row 2 is 3"),
        ([1, -1], [2, 3], "lower in row 2 is -1"),
        ([1, 1, np.nan], [2, 3, 4], "lower in row 3 is missing"),
        ([1, 1], [None, 3], "upper in row 1 is missing"),
        ([1, 1], pd.array([2, None], dtype="Int64"), "upper in row 2 is missing"),
        ([1, 1], [2, pd.NA], "upper in row 2 is missing"),
        ([INF], [INF], "lower in row 1 is inf"),
        ([1, 2], [3], "upper has length 1"),
    ],
)
def test_a_bad_interval_is_named_by_its_row(lower, upper, words):
    with pytest.raises(core.InputError, match=words):
        Sample.from_intervals(lower, upper)


@pytest.mark.parametrize(
    ("recorded", "failures", "survivor"),
    [
        ("end", [(0, 2), (0, 2), (4, 6)], 7),
        ("start", [(0, 2), (2, 4), (6, 8)], 9),
        ("nearest", [(0, 1), (1, 3), (5, 7)], 8),
    ],
)
def test_rounding_widens_failures_and_leaves_survivors(recorded, failures, survivor):
    sample = Sample([0, 2, 6, 8], [1, 1, 1, 0])
    assert ends(sample.rounded(2, recorded)) == [*failures, (8, INF)]
    assert ends(sample.rounded(2, recorded, survivors="rounded")) == [*failures, (survivor, INF)]


@pytest.mark.parametrize(
    ("recorded", "write"), [("end", np.ceil), ("start", np.floor), ("nearest", np.round)]
)
@pytest.mark.parametrize("survivors", ["exact", "rounded"])
def test_rounded_years_recover_a_constant_hazard(recorded, write, survivors):
    lives = -20 * np.log((np.arange(2000) + 0.5) / 2000)
    lives, ages = (grid.ravel() for grid in np.meshgrid(lives, np.arange(1.05, 10, 0.1)))
    ages = np.round(ages) if survivors == "exact" else ages
    sample = Sample(write(np.minimum(lives, ages)), lives <= ages)
    model = core.fit(sample.rounded(1, recorded, survivors=survivors), core.Weibull).model
    assert (model.shape, model.scale / 20) == pytest.approx((1, 1), abs=0.025)


def test_rounding_refuses_an_unknown_way():
    with pytest.raises(core.InputError, match="recorded must be"):
        Sample([1]).rounded(1, "middle")


def test_a_survivor_that_leaves_as_it_enters_is_left_out():
    sample = Sample([2, 4, 6, 3], [1, 1, 0, 0], entry=[0, 1, 1, 3])
    assert sample.size == 3
    assert core.kaplan_meier(sample).survival([2, 4]) == pytest.approx([2 / 3, 1 / 3])
    for event, entry in ((1, 3), (0, 4)):
        with pytest.raises(core.InputError, match="entry in row 2"):
            Sample([5, 3], [1, event], entry=[0, entry])


def test_series_in_different_orders_are_refused():
    frame = pd.DataFrame({"time": [5, 1, 3], "event": [0, 1, 1]})
    with pytest.raises(core.InputError, match="same index labels in different orders"):
        Sample(frame.time.sort_values(), frame.event)
    with pytest.raises(core.InputError, match="different orders"):
        Sample.from_intervals(frame.event, frame.time[::-1])
    assert Sample(frame.time, pd.Series([1, 0, 0], index=[7, 8, 9])).failures == 1


def test_modes_censor_the_other_units_and_survive_pooling():
    sample = Sample([1, 2, 3, 4, 5], [1, 1, 1, 0, 1], mode=["b", "a", None, "c", "a"])
    both = core.Dataset({"x": sample, "y": Sample([6])}, "", "").pooled()
    assert {name: each.failures for name, each in both.modes.items()} == {
        "a": 2,
        "b": 1,
        "unknown": 2,
    }
    assert ends(sample.modes["b"]) == [(1, 1), (2, INF), (3, INF), (4, INF), (5, INF)]
    assert list(sample.rounded(1, "end").failures_only().mode) == ["b", "a", "unknown", "a"]
    assert Sample([1]).modes == {}


@pytest.mark.parametrize(
    "estimator",
    [
        core.kernel_hazard,
        core.total_time_on_test,
        core.interval_estimates,
        lambda sample: core.empirical_ratio(sample, 0.5),
        lambda sample: core.grouped_estimates(sample, 500),
    ],
)
def test_the_papers_estimators_say_that_they_need_exact_times(estimator):
    with pytest.raises(core.InputError, match="needs exact times"):
        estimator(core.load_dataset("turbine").pooled())


@pytest.mark.parametrize(
    ("lower", "upper", "words"),
    [
        ([0, 5], [5, INF], "inspected at one time"),
        ([0, 0], [5, 9], "failed before its first inspection"),
        ([2, 2], [4, 4], "one and the same life"),
    ],
)
@pytest.mark.parametrize(
    "method",
    [core.spline_hazard, lambda s: core.fit(s, core.Weibull), lambda s: core.aging_test(s, "IFR")],
)
def test_data_that_identify_no_shape_say_so(lower, upper, words, method):
    with pytest.raises(core.InputError, match=words):
        method(Sample.from_intervals(lower, upper, count=[10, 30]))


def test_one_inspection_still_gives_a_rate():
    sample = Sample.from_intervals([0, 5], [5, INF], count=[10, 30])
    assert core.fit(sample, core.Exponential).model.rate == pytest.approx(-np.log(0.75) / 5)


@pytest.mark.parametrize("censoring", ["random", "stopped"])
def test_a_drawn_sample_follows_its_law_and_loses_the_share_asked_for(censoring):
    law = core.Lognormal(3, 0.8)
    sample = core.draw_sample(law, 20_000, censored=0.3, censoring=censoring, seed=4)
    assert 1 - sample.failures / sample.size == pytest.approx(0.3, abs=0.01)
    assert core.kaplan_meier(sample).median == pytest.approx(np.exp(3), rel=0.02)
    fewer = core.draw_sample(law, 10, censored=0.3, censoring=censoring, seed=4)
    assert (fewer.time == sample.time[:10]).all()
