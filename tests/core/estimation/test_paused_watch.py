"""Repairs with pauses in the watch, the plain MTBF, and forecasts where the power law fails."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import core
from tests.pages.harness import results


def paused(seed=0, systems=12):
    """A steady rate of 0.05, and each system's rows as (system, entry, time, event)."""
    generator, rows = np.random.default_rng(seed), []
    for system in range(systems):
        edges = [0, *np.sort(generator.uniform(0, 400, 4)), 400]
        for start, end in zip(edges[::2], edges[1::2], strict=True):
            ages = generator.uniform(start, end, generator.poisson(0.05 * (end - start)))
            rows += [(system, start, age, 1) for age in ages] + [(system, start, end, 0)]
    frame = pd.DataFrame(rows, columns=["system", "entry", "time", "event"])
    return frame, core.Repairs(frame.system, frame.time, frame.event, entry=frame.entry)


def test_the_mean_and_its_error_with_pauses_are_those_of_a_plain_loop():
    frame, repairs = paused()
    spells, mean, residuals = frame[frame.event == 0], 0, np.zeros(12)
    for _, row in frame[(frame.event == 1) & (frame.time <= 300)].iterrows():
        watched = spells.system[(spells.entry < row.time) & (row.time <= spells.time)].to_numpy()
        mean += 1 / watched.size
        residuals[int(row.system)] += 1 / watched.size
        residuals[watched] -= 1 / watched.size**2
    found = core.mean_cumulative(repairs, 300)
    assert (found.estimate, found.standard_error) == pytest.approx(
        (mean, np.hypot.reduce(residuals))
    )


def test_the_power_law_with_pauses_maximises_the_likelihood_of_the_time_watched():
    frame, repairs = paused()
    spells, ages = frame[frame.event == 0], frame.time[frame.event == 1]

    def minus_loglik(shape):
        watch = (spells.time**shape - spells.entry**shape).sum()
        return -(ages.size * np.log(shape / watch) + shape * np.log(ages).sum())

    expected = optimize.minimize_scalar(minus_loglik, bounds=(0.3, 3)).x
    assert core.fit_power_law(repairs).model.shape == pytest.approx(expected, rel=1e-4)


def test_pauses_make_no_trend_and_survive_a_round_trip():
    for method in ("laplace", "gap_order"):
        scores = [core.repair_trend(paused(seed)[1], method).statistic for seed in range(60)]
        assert stats.kstest(scores, "norm").pvalue > 0.01
    rows = paused()[1].to_frame()
    again = core.Repairs(rows.system, rows.time, rows.event, entry=rows.entry)
    assert again.to_frame().equals(rows)


def test_the_mtbf_of_one_system_has_the_chi_square_limits_overall_and_by_kind():
    log = core.Repairs(
        ["a"] * 4, [10, 30, 70, 120], [1, 1, 1, 0], mode=["seal", "belt", "seal", ""]
    )
    expected = 40, 240 / stats.chi2.ppf(0.975, 8), 240 / stats.chi2.ppf(0.025, 6)
    assert core.mean_time_between(log).to_tuple() == pytest.approx(expected)
    assert core.mean_time_between(log, "seal").estimate == 60
    with pytest.raises(core.InputError, match='The kinds are "belt" and "seal"'):
        core.mean_time_between(log, "pump")


def rate(t):
    return 1e-3 + 8e-3 * (t / 1e4) ** 5


def steady_plus_wear():
    generator, rows = np.random.default_rng(5), []
    for truck in range(40):
        ages = generator.uniform(0, 1e4, generator.poisson(1e4 * rate(1e4)))
        ages = np.sort(ages[generator.random(ages.size) < rate(ages) / rate(1e4)])
        rows += [(f"T{truck}", age, 1) for age in ages] + [(f"T{truck}", 1e4, 0)]
    return pd.DataFrame(rows, columns=["machine", "hours", "event"])


@pytest.mark.slow
def test_steady_faults_plus_wear_get_a_direction_a_forecast_and_an_overhaul():
    rows = steady_plus_wear()
    repairs = core.Repairs(rows.machine, rows.hours, rows.event)
    assert isinstance(core.rate_of_repair(repairs), core.SmoothRate)
    forecast = core.forecast_repairs(repairs, 500)
    assert forecast.lower < 40 * integrate.quad(rate, 1e4, 10_500)[0] < forecast.upper
    found = results(upload=rows.to_csv(index=False), pages=["repairs"])
    assert found["repairs", "trend"].answer.startswith("**Repairs come faster with age")
    best = 1e4 * (4 / (80 * 5 / 6)) ** (1 / 6)  # where t h(t) - H(t) is the ratio of the costs
    period = found["repairs", "next"].answer.split("Overhaul every ")[1].split()[0]
    assert float(period.replace(",", "")) == pytest.approx(best, rel=0.12)


def test_the_mtbf_counts_only_the_time_watched():
    frame, repairs = paused()
    spells = frame[frame.event == 0]
    expected = (spells.time - spells.entry).sum() / frame.event.sum()
    assert core.mean_time_between(repairs).estimate == pytest.approx(expected)


def test_a_first_life_is_censored_where_its_watch_pauses():
    rows = pd.DataFrame(
        [
            *[("a", 0, 10, 0), ("a", 30, 35, 1), ("a", 35, 40, 1), ("a", 40, 50, 0)],
            *[("b", 0, 4, 1), ("b", 4, 8, 1), ("b", 8, 10, 0), ("b", 30, 50, 0)],
        ],
        columns=["unit", "start", "stop", "event"],
    )
    direct = core.Repairs(rows.unit, rows.stop, rows.event, entry=rows.start).first_failures()
    for lives in (direct, core.read_frame(rows).pooled()):
        assert sorted(zip(lives.time, lives.event, strict=True)) == [(4, True), (10, False)]
    assert "leaves out the ages at which no unit was watched" in core.findings(rows)["repairs"].text
    rows.loc[7, "start"] = 10
    assert "leaves out" not in core.findings(rows)["repairs"].text
