"""Verdicts, rankings, trends and lives on units that come in batches."""

import numpy as np
import pandas as pd
import pytest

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
