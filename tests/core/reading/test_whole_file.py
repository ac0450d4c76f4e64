"""Every row and column counts, and a reading says so when one cannot."""

import io
import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import core
from core.reading.choices import Ambiguity, BadRows


def read(frame, **options):
    return core.read_lifetimes(frame.to_csv(index=False).encode(), "a.csv", **options)


def test_a_log_in_order_of_date_is_a_fleet_though_its_first_rows_never_repeat():
    generator = np.random.default_rng(0)
    days = np.sort(generator.integers(0, 1500, 9000))
    machines = np.append(np.arange(2500), generator.integers(0, 2500, 6500))
    dates = pd.Timestamp("2019-01-01") + pd.to_timedelta(days, "D")
    data = read(pd.DataFrame({"machine": [f"M{n}" for n in machines], "failure date": dates}))
    assert data.repairs["all"].size == 2500


def test_sorting_a_large_file_does_not_change_how_it_is_read():
    generator = np.random.default_rng(1)
    frame = pd.DataFrame(
        {
            "hours": generator.weibull(2, 9000).round(5) * 1000 + 1,
            "status": generator.choice(["failed", "running"], 9000),
            "design": generator.choice(["A", "B"], 9000),
        }
    )
    for rows in (frame, frame.sort_values("status"), frame.sort_values("design")):
        groups = read(rows).groups
        failures = {label: sample.failures for label, sample in groups.items()}
        assert failures == frame[frame.status == "failed"].design.value_counts().to_dict()


def sites(levels, size=3000):
    generator = np.random.default_rng(2)
    site = generator.integers(0, levels, size)
    hours = 100 * generator.weibull(2, size) * np.exp(generator.normal(0, 0.6, levels))[site]
    return pd.DataFrame({"hours": hours, "failed": 1, "county": [f"K{n}" for n in site]})


def test_a_factor_with_forty_levels_is_in_the_model():
    frame = sites(40).assign(load=np.random.default_rng(0).normal(size=3000))
    sample = read(frame, group="").pooled()
    assert core.choose_factors(sample).picked == ["county", "load"]
    assert core.weigh_factors(sample).matter == ["county"]


def test_a_factor_with_too_many_levels_is_named_in_a_warning():
    (warning,) = read(sites(150)).reading.warnings
    assert 'differ by "county", but no result allows for that' in warning


def pieces_of_lives():
    """Each unit becomes overloaded at a random age, which makes its hazard five times as high."""
    generator, rows = np.random.default_rng(3), []
    for unit in range(120):
        change, life = generator.uniform(5, 150), generator.exponential(150)
        weight = generator.integers(40, 70)
        if life < change:
            rows.append((unit, 0, life, 1, 0, weight))
        else:
            end = change + generator.exponential(30)
            rows += [(unit, 0, change, 0, 0, weight), (unit, change, end, 1, 1, weight)]
    return pd.DataFrame(rows, columns=["id", "start", "stop", "event", "overload", "weight"])


def cox_by_hand(frame, names):
    def minus_loglik(coefficients):
        scores = frame[names].to_numpy() @ coefficients
        return -sum(
            scores[row] - np.log(np.exp(scores[(frame.start < age) & (frame.stop >= age)]).sum())
            for row, age in frame.stop[frame.event == 1].items()
        )

    return optimize.minimize(minus_loglik, np.zeros(len(names))).x


def test_a_factor_that_changes_during_a_life_keeps_its_effect_however_it_is_read():
    frame, names = pieces_of_lives(), ["overload", "weight"]
    expected = cox_by_hand(frame, names)
    (concern,) = read(frame).reading.concerns
    for options in ({}, {"factors": names}, concern.answers["Keep them pooled"]):
        fit = core.fit_cox(read(frame, **options).pooled(), names)
        assert list(fit.coefficients.values()) == pytest.approx(expected, abs=1e-4)


def test_joining_the_pieces_on_request_says_what_is_lost():
    data = read(pieces_of_lives(), id="id", repeats="first")
    assert any('Only the first value of "overload"' in note for note in data.reading.notes)


def test_failures_after_an_old_cutoff_raise_a_warning_whose_remedy_counts_them():
    frame = pd.DataFrame(
        {
            "installed": ["2026-01-05", "2026-01-20", "2026-02-01", "2026-02-11", "2026-03-01"],
            "failed on": ["2026-03-01", "2026-05-20", "", "2026-04-02", "2026-05-28"],
        }
    )
    options = {"start": "installed", "end": "failed on", "cutoff": "2026-04-30"}
    old = read(frame, **options)
    (concern,) = old.reading.concerns
    assert old.pooled().failures == 2
    assert "past the cut-off date, 2026-04-30" in concern.text
    (remedy,) = concern.answers.values()
    new = read(frame, **options | remedy)
    assert (new.pooled().failures, new.reading.warnings) == (4, [])


def test_times_past_an_old_runout_raise_a_warning():
    frame = pd.DataFrame({"cycles": [120, 340, 1000, 1000, 1400, 2000, 2000]})
    assert "longer than the run-out, 1000" in read(frame, runout=1000).reading.warnings[0]
    assert read(frame, runout=2000).reading.warnings == []


def test_a_life_table_of_three_rows_is_read_without_a_question():
    table = b"age,failures,suspensions\n1,4,2\n2,6,3\n3,8,30\n"
    sample = core.read_lifetimes(table, "a.csv").pooled()
    assert (sample.size, sample.failures) == (53, 18)


def test_a_zip_that_was_cut_short_is_not_called_a_workbook():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("lives.csv", "hours\n" + "12\n" * 200)
    with pytest.raises(core.InputError, match="zip") as refusal:
        core.read_lifetimes(packed.getvalue()[:300], "lives.zip")
    assert "workbook" not in str(refusal.value)


@pytest.mark.parametrize(
    "content", [b"hours\n12\n-4\n30\n", b"hours,state\n12,x\n15,y\n31,x\n40,y\n"]
)
def test_a_refusal_survives_pickling(content):
    with pytest.raises((BadRows, Ambiguity)) as refusal:
        core.read_lifetimes(content, "a.csv")
    copy = pickle.loads(pickle.dumps(refusal.value))
    assert (type(copy), str(copy)) == (refusal.type, str(refusal.value))
    assert vars(copy).keys() == vars(refusal.value).keys()


def test_periods_without_a_start_column_keep_a_factor_that_changes():
    frame = pieces_of_lives()
    expected = cox_by_hand(frame, ["overload"])
    frame = frame.drop(columns=["start", "weight"]).rename(columns={"stop": "age"})
    remedies = [
        next(iter(read(frame, **options).reading.concerns[-1].answers.values()))
        for options in ({"group": ""}, {"group": "overload"})
    ]
    for options in ({"factors": ["overload"]}, {"repeats": "old"}, *remedies):
        fit = core.fit_cox(read(frame, **options).pooled(), ["overload"])
        assert list(fit.coefficients.values()) == pytest.approx(expected, abs=1e-4)


def test_numbered_lots_never_turn_into_one_slope():
    frame = sites(150).assign(lot=lambda rows: rows.pop("county").str[1:].astype(int) + 7000)
    assert len(set(read(frame, group="").pooled().batch)) == 150
    (warning,) = read(frame, group="", batch="").reading.warnings
    assert 'differ by "lot", but no result allows for that' in warning


def test_labels_that_all_but_fix_the_life_are_a_factor_once_they_are_said_to_be_known():
    days = np.repeat(np.arange(1, 15), 20)
    hours = 3.0**days * np.random.default_rng(0).uniform(1, 1.5, days.size)
    frame = pd.DataFrame({"hours": hours, "alloy": [f"A{n}" for n in days]})
    frame["found"] = [f"{n}-Mar" for n in days]
    assert list(read(frame, group="").reading.telltales) == ["alloy", "found"]
    assert read(frame, group="", known="alloy").reading.factors == ["alloy"]
