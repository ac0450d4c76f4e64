"""Swain, Bhattacharjee and Misra's estimators, against their printed tables."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import core
from tests.support import REFERENCE, typed

FULL = list(core.load_dataset("deadbolt").groups.values())
A, B = (core.interval_estimates(s.failures_only(), paper_tables=True) for s in FULL)


def printed(number):
    return pd.read_csv(REFERENCE / "deadbolt" / f"table{number}.csv")


def test_table_2_apart_from_a_dropped_zero_in_its_first_intensity():
    table = printed(2)
    assert_allclose([*A.reliability, A.final_reliability], table.reliability, atol=1e-4)
    assert_allclose(A.hazard, table.hazard[:-1], atol=5e-7)
    assert_allclose(A.intensity_slope[2:], table.intensity_slope[2:-1], atol=1e-5)
    assert A.intensity_slope[1] == pytest.approx(table.intensity_slope[1] / 10, abs=1e-5)


def test_table_3_whose_hazard_column_holds_the_density():
    table = printed(3)
    assert_allclose(B.density, table.hazard[:-1], atol=5e-7)
    assert_allclose(B.intensity_slope[1:], table.intensity_slope[1:-1], atol=6e-5)


@pytest.mark.parametrize(("sample", "number"), [(FULL[0], 2), (FULL[1], 3)])
def test_the_tables_reversed_hazard_uses_the_previous_gap_unlike_equation_4_4(sample, number):
    sample, table = sample.failures_only(), printed(number)
    assert_allclose(
        core.interval_estimates(sample, paper_tables=True).reversed_hazard,
        table.reversed_hazard[1:],
        atol=5e-7,
    )
    assert_allclose(
        core.interval_estimates(sample).reversed_hazard[1:],
        1 / (np.arange(1, 10) * np.diff(table.time)[1:]),
    )


def test_table_4_values_and_its_order_columns_which_are_stuck_at_one_sign():
    table, study = printed(4)[:-1], core.interval_study(A, B)
    assert_allclose(study.end, table.end)
    for measure, tolerance in (("reliability", 1e-4), ("hazard", 5e-7), ("reversed_hazard", 5e-7)):
        first, second = table[f"{measure}_a"], table[f"{measure}_b"]
        assert_allclose(
            [A.at(measure, table.end), B.at(measure, table.end)], [first, second], atol=tolerance
        )
        assert_allclose(
            study.leader[measure], np.sign(first - second) * (-1 if measure == "hazard" else 1)
        )
        assert {1, -1} <= set(study.leader[measure])


@pytest.mark.parametrize(("estimates", "side"), [(B, "left"), (A, "right")])
def test_table_5_whose_column_heads_are_swapped(estimates, side):
    table = printed(5)
    just_after = table[f"time_{side}"] + 1e-6
    # The print multiplies t by a slope that was rounded to five decimals, or to three digits.
    assert_allclose(estimates.at("intensity", just_after), table[f"intensity_{side}"], rtol=0.008)


def test_table_6_misprints_a_tie_in_reliability_from_438_to_476():
    study = core.interval_study(A, B)
    assert study.leader["reliability"][study.start == 438] == [-1]


def test_shares_of_intervals_and_of_time_match_a_count_from_table_4():
    table, study = printed(4)[:-1], core.interval_study(A, B)
    ahead = (table.hazard_a < table.hazard_b).to_numpy()
    assert study.shares("hazard") == pytest.approx((ahead.mean(), 0, 1 - ahead.mean()))
    assert study.shares("hazard", by_time=True)[0] == pytest.approx(
        np.diff(table.end, prepend=0) @ ahead / 1115
    )


def test_the_censored_locks_raise_the_final_reliability():
    assert core.interval_estimates(FULL[0]).final_reliability == pytest.approx(6 / 16)


def test_tied_times_make_one_larger_step():
    estimates = core.interval_estimates(typed("2 2 2 5"))
    assert_allclose([estimates.reliability, estimates.hazard], [[1, 0.4], [0.3, 1 / 6]])


def test_section_3_matches_a_hand_count():
    estimates = core.grouped_estimates(FULL[0].failures_only(), 400)
    assert_allclose(estimates.reliability, [1, 0.4, 0.1])
    assert_allclose(estimates.hazard, np.array([6 / 10, 3 / 4, 1]) / 400)
    assert_allclose(estimates.reversed_hazard, np.array([np.nan, 3 / 6, 1 / 9]) / 400)
    assert estimates.at("intensity", 500) == pytest.approx(-500 * 3 / (4 * 400 * np.log(0.4)))
