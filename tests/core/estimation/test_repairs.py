"""Histories of repair, against R and against slow loops."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import core
from tests.support import REFERENCE, ROOT

R = json.loads((REFERENCE / "repairs" / "expected.json").read_text("utf-8"))


def rows_of(name):
    folder = ROOT / "data" if name == "valve_seats" else REFERENCE / "repairs"
    return pd.read_csv(folder / f"{name}.csv")


def histories(rows, factor=1):
    entry = rows.entry * factor if "entry" in rows else None
    return core.Repairs(rows.id, rows.time * factor, rows.event, entry=entry)


@pytest.mark.parametrize("name", R["mcf"])
def test_the_mean_cumulative_function_against_r(name):
    expected, shuffled = R["mcf"][name], rows_of(name).sample(frac=1, random_state=0)
    found = core.mean_cumulative(histories(shuffled), expected["times"])
    assert found.estimate == pytest.approx(expected["mcf"], rel=1e-9)
    assert found.standard_error == pytest.approx(expected["se"], rel=1e-9)
    assert (found.lower < found.estimate).all()


def test_the_robust_variance_against_a_loop_with_ties_and_late_entry():
    generator = np.random.default_rng(0)
    start, rows = generator.integers(0, 5, 12), []
    end = start + generator.integers(1, 9, 12)
    for unit in range(12):
        ages = generator.integers(start[unit] + 1, end[unit] + 1, generator.integers(5))
        rows += [(unit, start[unit], t, 1) for t in ages] + [(unit, start[unit], end[unit], 0)]
    frame = pd.DataFrame(rows, columns=["id", "entry", "time", "event"])
    residuals, expected, ages = np.zeros(12), [], np.arange(1, end.max() + 1)
    for age in ages:
        watched = (start < age) & (age <= end)
        counts = np.bincount(frame.id[(frame.time == age) & (frame.event == 1)], minlength=12)
        residuals += watched * (counts - counts.sum() / watched.sum()) / watched.sum()
        expected.append(np.sqrt(residuals @ residuals))
    assert core.mean_cumulative(histories(frame), ages).standard_error == pytest.approx(expected)


def test_before_any_repair_and_past_the_watch():
    found = core.mean_cumulative(core.Repairs(["a", "a", "b"], [4, 9, 7], [1, 0, 0]), [2, 10])
    assert found.upper[0] == pytest.approx(stats.chi2.ppf(0.975, 2) / 4)
    assert found.estimate[0] == 0
    assert np.isnan(found.estimate[1])


@pytest.mark.parametrize("name", R["power_law"])
@pytest.mark.parametrize("factor", [1, 1e9, 1e-9])
def test_the_power_law_and_the_trends_against_r_in_any_unit(name, factor):
    repairs, expected = histories(rows_of(name), factor), R["power_law"][name]
    found = core.fit_power_law(repairs)
    estimates = (
        found.model.shape,
        found.model.scale / factor,
        found.between_failures().estimate / factor,
    )
    assert estimates == pytest.approx(
        [expected[n] for n in ("shape", "scale", "mtbf_at_last_age")], rel=1e-6
    )
    assert found.loglik + repairs.time.size * np.log(factor) == pytest.approx(
        expected["loglik"], abs=1e-6
    )
    for method, test in R["trend"][name].items():
        trend = core.repair_trend(repairs, method)
        assert (trend.statistic, trend.pvalue) == pytest.approx((test["z"], test["p"]), rel=1e-8)


def test_one_system_has_crows_exact_limits():
    shape = core.fit_power_law(histories(rows_of("growth_test"))).interval("shape")
    assert [shape.lower, shape.upper] == pytest.approx(
        R["power_law"]["growth_test"]["shape_exact"], rel=1e-5
    )


@pytest.mark.parametrize("name", R["two_fleets"])
def test_two_fleets_against_r(name):
    rows, expected = rows_of(name), R["two_fleets"][name]
    first, second = (histories(rows[rows.group == label]) for label in expected["groups"])
    found = core.compare_repairs(second, first)
    assert (found.statistic, found.pvalue) == pytest.approx(
        tuple(expected["test"].values()), rel=1e-8
    )
    assert found.rate_ratio.estimate == pytest.approx(expected["rate_ratio"], rel=1e-6)
    assert found.standard_error == pytest.approx(expected["se_log_robust"], rel=1e-6)
    reverse = core.compare_repairs(first, second).rate_ratio
    assert reverse.lower == pytest.approx(1 / found.rate_ratio.upper)


def test_a_fleet_with_no_repair_has_an_upper_limit():
    busy, idle = (
        core.Repairs([1] * 6, [1, 2, 3, 4, 5, 9], [1] * 5 + [0]),
        core.Repairs([1], [9], [0]),
    )
    ratio = core.compare_repairs(idle, busy).rate_ratio
    assert (1 / (1 + ratio.upper)) ** 5 == pytest.approx(0.025)


@pytest.mark.parametrize("name", R["overhaul"])
def test_the_best_overhaul_against_the_closed_form(name):
    case = R["overhaul"][name]
    law = core.Weibull(case["shape"], case["scale"])
    for model in (law, core.series([law])):
        found = core.best_overhaul(model, case["overhaul_cost"], case["repair_cost"])
        assert found.period == (case["period"] and pytest.approx(case["period"], rel=1e-5))
        assert found.cost_rate == pytest.approx(case["cost_rate"])


def regular(counts):
    rows = [(u, (j + 0.5) * 10 / n, 1) for u, n in enumerate(counts) for j in range(n)]
    return core.Repairs(*zip(*rows, *((u, 10, 0) for u in range(len(counts))), strict=True))


def test_a_system_that_needs_far_more_is_marked_by_the_binomial_tail():
    found = core.repairs_by_system(regular([3, 2, 15, 4, 3]))
    assert found.system[found.clear].tolist() == [2]
    assert found.pvalue[0] == pytest.approx(5 * stats.binom.sf(14, 27, 0.2))
    assert found.expected[0] == pytest.approx(3)


def test_a_forecast_from_a_long_steady_record_is_poissons():
    found = core.forecast_repairs(regular([200] * 20), 0.05)
    assert found.estimate == pytest.approx(20, rel=0.02)
    assert (found.lower, found.upper) == pytest.approx(stats.poisson.ppf([0.025, 0.975], 20), abs=1)


@pytest.mark.parametrize("estimator", [core.fit_power_law, core.smooth_rate])
def test_bands_widen_when_systems_differ(estimator):
    def width(counts):
        found = core.band(
            estimator(regular(counts)), lambda m: m.cumulative_hazard([10]), vectorized=True
        )
        assert found.estimate == pytest.approx(10, rel=0.05)
        return found.upper - found.lower

    spread = np.std([1, 19] * 15, ddof=1) / np.sqrt(30)
    assert width([1, 19] * 15) == pytest.approx(2 * 2.05 * spread, rel=0.2)
    assert width([7, 13] * 15) < 0.5 * width([1, 19] * 15)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: core.Repairs([1, 1], [5, 3], [1, 0]), "row 2.*ends the watch"),
        (lambda: core.Repairs([1, 1], [5, 6], [1, 2]), "row 2"),
        (lambda: core.Repairs([1], [5, 6], [1, 0]), "length"),
        (lambda: core.Repairs([1, None], [5, 6], [1, 0]), "row 2 is missing"),
        (lambda: core.Repairs([1, 1], [5, 6], [1, 0], entry=[5, 5]), "after its system's entry"),
        (lambda: core.fit_power_law(core.Sample([1, 2])), "must be Repairs"),
        (lambda: core.fit_power_law(regular([1])), "at least 2 repairs"),
        (lambda: core.repair_trend(regular([1, 1]), "gap_order"), "two or more"),
        (lambda: core.repair_trend(regular([3]), "other"), "laplace, gap_order"),
    ],
)
def test_refusals(call, said):
    with pytest.raises(core.InputError, match=said):
        call()
