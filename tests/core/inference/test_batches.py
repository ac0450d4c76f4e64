"""Verdicts, rankings, trends and lives on units that come in batches."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import core


def lots(seed, designs=2, each=4, size=20, scatter=0.8, effect=0.0, shape=2.0):
    """Each lot is of one design, and its label starts again in each."""
    generator = np.random.default_rng(seed)
    lot = np.repeat(np.arange(designs * each), size)
    logs = effect * (lot // each) + scatter * generator.normal(size=designs * each)[lot]
    hours = 100 * np.exp(logs) * generator.weibull(shape, lot.size)
    design = np.array(list("ABCDE"))[lot // each]
    return pd.DataFrame({"design": design, "lot": lot % each + 1, "hours": hours})


def samples(rows, batch=True):
    return {
        name: core.Sample(own.hours, batch=own.lot if batch else None)
        for name, own in rows.groupby("design")
    }


def blocks(seed, effect):
    generator = np.random.default_rng(seed)
    lot, new = np.repeat(np.arange(6), 16), np.tile([0, 1], 48)
    hours = np.exp(effect * new + np.linspace(0, 6, 6)[lot]) * generator.weibull(2, 96)
    return pd.DataFrame({"design": np.where(new, "B", "A"), "lot": lot + 1, "hours": hours})


def test_unlike_lots_seldom_make_a_winner_though_they_often_would_unallowed_for():
    files = [lots(seed) for seed in range(40)]
    named = [
        sum(
            core.compare_samples(*samples(rows, batch).values()).winner is not None
            for rows in files
        )
        for batch in (True, False)
    ]
    assert named[0] <= 4
    assert named[1] >= 15


def test_a_real_gap_between_lots_is_found_on_the_right_side_with_wider_limits():
    rows = lots(1, each=6, scatter=0.3, effect=1)
    found, plain = (core.compare_samples(*samples(rows, each).values()) for each in (True, False))
    assert found.winner == 1
    assert 1 < found.hazard_ratio.lower < plain.hazard_ratio.lower
    assert found.difference.lower < plain.difference.lower
    assert found.life_ratio.upper > plain.life_ratio.upper
    ranks = rows.hours.rank().to_numpy().reshape(2, 6, 20)
    ratio = 20 * ranks.mean(axis=2).var(axis=1, ddof=1).mean() / ranks.var(axis=2, ddof=1).mean()
    assert found.batches.share == pytest.approx((ratio - 1) / (ratio + 19), abs=0.002)


def test_designs_that_share_their_lots_are_compared_within_them():
    rows = blocks(0, 0.5)
    found = core.compare_samples(*samples(rows).values())
    within = core.fit_cox(
        core.Sample(rows.hours, factors=rows), ["design", "lot"], reference={"lot": 1}
    )
    assert core.compare_samples(*samples(rows, False).values()).winner is None
    assert found.winner == 1
    assert found.pvalue == pytest.approx(within.test("design", corrected=True).pvalue)
    assert found.hazard_ratio.estimate == pytest.approx(
        1 / within.ratio("design=B").estimate, rel=1e-4
    )


def test_many_designs_in_lots_are_not_ranked_apart_by_their_lots():
    rows = lots(2, designs=4)
    assert core.rank_groups(samples(rows, False)).differ
    assert not core.rank_groups(samples(rows)).differ
    clear = core.rank_groups(samples(lots(2, designs=3, scatter=0.2, effect=1)))
    assert clear.outlasts("C") == ["B", "A"]


def test_pooled_lots_do_not_pass_for_a_falling_hazard_but_a_real_fall_stays():
    rows = lots(3, designs=1, each=12, size=30, scatter=1.2, shape=1)
    sample = core.Sample(rows.hours, batch=rows.lot)
    assert core.aging_evidence(sample.with_batches(None), brief=True).trend == "DFR"
    found = core.aging_evidence(sample, brief=True)
    assert (found.trend, found.pooled_trend) == (None, "DFR")
    assert not core.aging_test(sample, "DFR").rejects()
    rows = lots(3, designs=1, each=12, size=30, scatter=1.2, shape=0.6)
    assert core.aging_evidence(core.Sample(rows.hours, batch=rows.lot), brief=True).trend == "DFR"


def test_the_median_of_unlike_lots_is_covered():
    generator = np.random.default_rng(0)
    truth = np.median(100 * generator.lognormal(0, 0.8, 10**6) * generator.weibull(2, 10**6))

    def covered(batch):
        lives = (
            core.kaplan_meier(samples(lots(seed, 1, 8), batch)["A"]).life(0.5)
            for seed in range(100)
        )
        return sum(not (life.lower > truth or life.upper < truth) for life in lives)

    assert covered(True) >= 90
    assert covered(False) <= 60


def test_the_reader_tells_lots_that_start_again_from_lots_that_are_shared():
    apart, shared = core.read_frame(lots(4)), core.read_frame(blocks(0, 0.5))
    assert apart.grouped_by == shared.grouped_by == ("design",)
    assert (apart.to_frame().batch.nunique(), shared.to_frame().batch.nunique()) == (8, 6)
    assert apart.roles["batch"] == "batch"
    told = core.read_frame(lots(4), shared_batches=True)
    assert told.to_frame().batch.nunique() == 4
    assert core.read_frame(lots(4), batch="").pooled().batch is None
    again = core.read_frame(lots(4), **apart.reading.used)
    assert again.to_frame().equals(apart.to_frame())


def test_labels_that_each_belong_to_one_design_are_batches_under_any_name():
    rows = lots(5).assign(mother=lambda f: f.design + f.pop("lot").astype(str) + "x")
    assert (
        core.read_frame(rows.drop(columns="lot", errors="ignore")).reading.used["batch"] == "mother"
    )


def test_one_site_for_each_design_gives_no_winner_and_says_why():
    rows = lots(6, each=1, size=40, effect=2).drop(columns="lot")
    rows["site"] = rows.design.map({"A": "Leeds", "B": "Pune"})
    found = core.findings(rows)["groups"]
    assert (found.status, found.numbers["winner"]) == ("open", None)
    assert found.text.startswith("The design and the site cannot be told apart.")


def test_the_finding_draws_each_batch_and_says_how_much_they_differ():
    found = core.findings(lots(4))["groups"]
    share = found.numbers["batches"]["share"]
    assert f"8 batches (lot): {round(100 * share)}% of the scatter lies between them" in found.text
    assert sum(", batch " in curve.label for curve in found.picture.curves) == 8


def test_unlike_lots_seldom_make_a_clear_lead():
    def leads(seed, batch):
        found = core.compare_samples(*samples(lots(seed), batch).values())
        return any(lead.clear for lead in found.leads)

    assert sum(leads(seed, True) for seed in range(20)) <= 1
    assert sum(leads(seed, False) for seed in range(20)) >= 10


def test_ranked_mean_lives_are_about_as_unsure_as_the_means_of_their_lots():
    rows = lots(7, designs=3, each=12, scatter=0.5)
    found = core.rank_groups(samples(rows))
    means = rows.hours.clip(upper=found.horizon).groupby([rows.design, rows.lot]).mean()
    errors = means.groupby("design").sem()
    for name, mean in found.means.items():
        assert mean.standard_error == pytest.approx(errors[name], rel=0.35)
    first, _, last = found.means
    half = stats.t.ppf(1 - 0.025 / 3, 33) * np.hypot(errors[first], errors[last])
    assert found.widest_gap.upper - found.widest_gap.estimate == pytest.approx(half, rel=0.25)


def test_a_life_borrowed_from_the_fitted_laws_is_less_sure_in_unlike_lots():
    rows = lots(8, designs=1, each=8, size=30)
    batched, plain = (core.curve_or_fits(samples(rows, each)["A"]) for each in (True, False))
    assert plain.borrows_life(0.005)
    found, narrow = batched.life(0.005), plain.life(0.005)
    assert found.estimate == narrow.estimate
    assert found.lower < narrow.lower < narrow.upper < found.upper


def test_a_design_with_one_lot_of_its_own_is_not_judged():
    rows = lots(9, designs=3, scatter=0.5, effect=0.4)
    rows["lot"] = rows.design + rows.lot.astype(str)
    rows = rows[(rows.design != "C") | (rows.lot == "C1")]
    found = core.rank_groups(samples(rows))
    assert found.lone == ("C",)
    assert not any(gap.real for gap in found.gaps if "C" in (gap.longer, gap.shorter))
    assert "C has only one lot, and so cannot be judged." in core.findings(rows)["groups"].text


def test_one_lot_that_both_designs_share_changes_nothing():
    rows = lots(10, each=1, scatter=0, effect=0.6)
    shared = core.read_frame(rows, batch="lot", shared_batches=True).groups
    found, plain = (core.compare_samples(*each.values()) for each in (shared, samples(rows, False)))
    assert found.winner == plain.winner == 1
    assert found.hazard_ratio.estimate == pytest.approx(plain.hazard_ratio.estimate)


def test_a_column_that_is_only_guessed_to_be_the_batch_keeps_its_coefficients():
    rows = blocks(0, 0.5).assign(lot=lambda frame: "L" + frame.lot.astype(str))
    expected = core.fit_cox(core.Sample(rows.hours, factors=rows[["design", "lot"]]))
    found = core.fit_cox(core.read_frame(rows).pooled())
    assert found.coefficients == pytest.approx(expected.coefficients)
    assert found.standard_errors == pytest.approx(expected.standard_errors)


def repairs_in_lots(seed):
    """Two fleets that differ only by their lots: four lots each, of eight pumps."""
    generator, rows = np.random.default_rng(seed), []
    for lot, rate in enumerate(6 * generator.lognormal(0, 0.6, 8)):
        for pump in range(8):
            names = "AB"[lot // 4], f"L{lot}", f"P{lot}-{pump}"
            ages = np.sort(generator.uniform(0, 1000, generator.poisson(rate)))
            rows += [(*names, age, 1) for age in ages] + [(*names, 1000, 0)]
    return pd.DataFrame(rows, columns=["fleet", "lot", "unit", "hours", "event"])


def test_unlike_lots_seldom_make_one_fleet_seem_to_need_fewer_repairs():
    def differ(rows, batch):
        fleets = [
            core.Repairs(own.unit, own.hours, own.event, batch=own.lot if batch else None)
            for _, own in rows.groupby("fleet")
        ]
        return core.compare_repairs(*fleets).rejects()

    files = [repairs_in_lots(seed) for seed in range(30)]
    assert sum(differ(rows, True) for rows in files) <= 3
    fooled = [rows for rows in files if differ(rows, False) and not differ(rows, True)]
    assert len(fooled) >= 8
    found = core.findings(fooled[0])["fleets"]
    assert found.status == "open"
    assert "This allows for the batches (lot)." in found.text


def test_a_log_of_dates_has_batches_too_but_not_a_label_that_changes_within_a_unit():
    rows = repairs_in_lots(1).query("event == 1")
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta(rows.hours.round(), unit="D")
    log = rows[["fleet", "lot", "unit"]].assign(failure_date=days.dt.strftime("%Y-%m-%d"))
    assert len(core.read_frame(log).repairs["A"].batches.labels) >= 4
    rows = repairs_in_lots(1)
    spare_parts = rows.assign(lot=np.random.default_rng(0).choice(["x", "y", "z"], len(rows)))
    assert core.read_frame(spare_parts).repairs["A"].batches is None


def test_fleets_that_are_alike_in_each_lot_do_not_differ_by_having_more_of_the_bad_lots():
    generator, fleets = np.random.default_rng(0), []
    for sizes in ([9, 9, 9, 1, 1, 1], [1, 1, 1, 9, 9, 9]):
        lots_of_units = np.repeat(np.arange(6), sizes)
        rows = [
            (unit, age, age < 1000, lot)
            for unit, lot in enumerate(lots_of_units)
            for age in [*generator.uniform(0, 1000, [2, 3, 2, 8, 9, 7][lot]), 1000]
        ]
        fleets.append(list(zip(*rows, strict=True)))
    assert core.compare_repairs(*(core.Repairs(*each[:3]) for each in fleets)).rejects()
    found = core.compare_repairs(*(core.Repairs(*each[:3], batch=each[3]) for each in fleets))
    assert not found.rejects()
    assert found.rate_ratio.lower < 1 < found.rate_ratio.upper
