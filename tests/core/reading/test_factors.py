"""A file's other columns, as factors."""

import numpy as np
import pandas as pd
import pytest

import core
from tests.support import R_FACTORS, ROOT


def read(name, **options):
    return core.read_lifetimes((ROOT / "data" / name).read_bytes(), name, **options)


def test_unused_columns_become_factors_and_one_warning_names_those_that_matter():
    data = read("rotterdam.csv")
    (concern,) = data.reading.concerns
    assert concern.factors == ["nodes", "size", "age"]
    assert core.fit_cox(data.pooled()).loglik == pytest.approx(
        R_FACTORS["cox"]["rotterdam"]["loglik"]
    )
    settled = read("rotterdam.csv", **concern.answers["Keep them pooled"])
    assert (settled.reading.warnings, settled.pooled().factors.shape) == ([], (2982, 4))
    assert len(read("rotterdam.csv", **concern.answers["Split by size"]).groups) == 3


def test_the_columns_that_make_groups_are_factors_of_the_pool():
    expected = R_FACTORS["cox"]["capacitor"]["coef"]
    data, named = read("capacitor.csv"), read("capacitor.csv", factors=["celsius", "volts"])
    assert (len(data.groups), len(named.groups)) == (8, 1)
    assert [(s.name, s.scale) for s in data.stresses] == [("celsius", "°C"), ("volts", "")]
    for each in (data, named, core.load_dataset("capacitor")):
        assert core.fit_cox(each.pooled()).coefficients == pytest.approx(expected)
    some = read("rotterdam.csv", group="therapy", factors=["age"])
    assert core.fit_cox(some.pooled()).factors == ["age"]
    assert core.compare_adjusted(some.pair("yes", "no"), some.design).adjusted_for == ["age"]


def test_ids_dates_and_outcomes_start_out_unpicked():
    generator, rows = np.random.default_rng(1), np.arange(80)
    hours, failed = generator.weibull(2, 80) * 100, generator.random(80) < 0.6
    frame = pd.DataFrame(
        {
            "hours": hours,
            "failed": failed,
            "serial": 5000 + 7 * rows,
            "built": pd.Timestamp("2020-01-01") + pd.to_timedelta(rows * 9, "D"),
            "repair cost": np.where(failed, 50 + rows, np.nan),
            "scrapped": np.where(failed, "bin", "shelf"),
            "wear": np.sqrt(hours),
            "mass": generator.normal(size=80),
            "site": rows % 3 + 1,
        }
    )
    sample = core.read_frame(frame, time="hours", status="failed", group="", entry="").pooled()
    choice = core.choose_factors(sample)
    assert choice.picked == ["mass", "site"]
    assert list(core.fit_cox(sample).coefficients) == ["mass", "site=2", "site=3"]
    words = {"serial": "names", "built": "dates", "repair cost": "only for", "scrapped": "which"}
    for name, word in (words | {"wear": "follows the time"}).items():
        assert word in choice.reasons[name], name
    assert sample.factors.built[0] == pytest.approx(2020, abs=0.01)


def test_decimal_commas_signs_and_missing_cells():
    content = b"Stunden;Status;Spiel;Lack\n1,5;F;-0,25;none\n2;F;;matt\n3;S;1.200,5;\n"
    factors = core.read_lifetimes(content, "a.csv", factors=["Spiel", "Lack"]).pooled().factors
    assert factors.Spiel.tolist() == pytest.approx([-0.25, np.nan, 1200.5], nan_ok=True)
    assert factors.Lack.dropna().tolist() == ["none", "matt"]


def test_an_id_that_looks_like_a_vast_number_is_only_text():
    content = b"time,status,key\n5,1,4e8123456789012\n6,1,81e3104049863b72\n7,0,12e99999999999\n"
    assert core.read_lifetimes(content, "a.csv").pooled().size == 3


def test_a_give_away_is_seen_in_any_order_and_with_any_number_of_values():
    generator, failed = np.random.default_rng(2), np.arange(6000) < 3000
    frame = pd.DataFrame({"hours": generator.weibull(2, 6000), "failed": failed})
    frame["fate"] = np.where(failed, generator.choice(["scrap", "rebuilt"], 6000), "fleet")
    frame["cost"] = np.where(failed, generator.normal(500, 60, 6000), 0)
    frame["operating_mode"] = generator.choice(["slow", "fast"], 6000)
    assert core.read_frame(frame, group="", mode="").reading.factors == ["operating_mode"]
