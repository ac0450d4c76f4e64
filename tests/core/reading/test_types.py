"""A column keeps its type: categories, money, units and gaps."""

import numpy as np
import pandas as pd
import pytest

import core


def lives(size=90, **columns):
    generator = np.random.default_rng(0)
    hours = 100 * generator.weibull(2, size)
    return pd.DataFrame({"hours": hours, "failed": generator.random(size) < 0.8, **columns})


def factor_of(cells, separator=","):
    frame = lives(len(cells), price=cells)
    decimal = "," if separator == ";" else "."
    text = frame.to_csv(index=False, sep=separator, decimal=decimal)
    return core.read_lifetimes(text.encode(), "a.csv").pooled().factors["price"]


def test_a_category_of_numbers_has_a_coefficient_for_each_level():
    alloy = np.tile([2024, 6061, 7075], 30)
    frame = lives(alloy=pd.Categorical(alloy))
    found = core.fit_cox(core.read_frame(frame, factors=["alloy"]).pooled())
    dummies = pd.DataFrame({"b": 1.0 * (alloy == 6061), "c": 1.0 * (alloy == 7075)})
    expected = core.fit_cox(core.Sample(frame.hours, frame.failed, factors=dummies))
    assert list(found.coefficients.values()) == pytest.approx(list(expected.coefficients.values()))


def test_an_ordered_category_keeps_its_baseline_and_its_order():
    order = ["low", "medium", "high"]
    frame = lives(grade=pd.Categorical(np.tile(order[::-1], 30), order, ordered=True))
    as_factor = core.read_frame(frame, factors=["grade"]).pooled()
    assert list(as_factor.factors["grade"].cat.categories) == order
    assert not any("low" in name for name in core.fit_cox(as_factor).coefficients)
    assert list(core.read_frame(frame, group="grade").groups) == order


@pytest.mark.parametrize("kind", [pd.SparseDtype(float, 0.0), np.longdouble, np.float16])
def test_unusual_number_types_are_read_as_numbers(kind):
    wear = np.tile([0, 0, 1.5, 2.25, 0, 4], 15)
    frame = lives(wear=pd.Series(wear).astype(kind))
    read = core.read_frame(frame, factors=["wear"]).pooled()
    assert read.factors["wear"].tolist() == wear.tolist()
    direct = core.Sample(frame.hours, frame.failed, factors=frame[["wear"]])
    assert direct.factors["wear"].tolist() == wear.tolist()


PRICES = np.round(np.linspace(-200, 4321, 60) + 0.26, 2)


@pytest.mark.parametrize(
    ("write", "separator"),
    [
        (lambda x: f"{'-' if x < 0 else ''}${abs(x):,.2f}", ","),
        (lambda x: f"{x:.2f} €".replace(".", ","), ";"),
        (lambda x: f"{x:,.2f}".replace(",", " ").replace(".", ","), ";"),
        (lambda x: f"{x:.2f}%", ","),
        (lambda x: f"{x:.2f} kg", ","),
    ],
)
def test_a_number_with_a_currency_or_a_unit_is_still_a_number(write, separator):
    assert factor_of(list(map(write, PRICES)), separator).tolist() == pytest.approx(PRICES)


def test_numbers_in_different_currencies_are_not_mixed():
    cells = [f"{'$€'[row % 2]}{row % 6 + 1}" for row in range(60)]
    assert factor_of(cells).dtype == "category"


@pytest.mark.parametrize("gap", ["", "n/a", "TBD"])
def test_one_missing_stress_leaves_out_only_its_row(gap):
    frame = lives(40, celsius=np.repeat([85, 125], 20), volts=np.tile(["3.3", "5.5"], 20))
    frame.loc[6, "volts"] = gap
    data = core.read_lifetimes(frame.to_csv(index=False).encode(), "a.csv")
    temperature, voltage = data.stresses
    assert set(temperature.levels.values()) == {85, 125}
    assert set(voltage.levels.values()) == {3.3, 5.5}
    assert sum(data.groups[label].size for label in voltage.levels) == 39
    assert data.reading.without_stress == [8]


def test_min_beside_max_is_not_minutes():
    text = b"age_min,age_max\n1,2\n2,4\n3,5\n4,\n2,3\n"
    assert core.read_lifetimes(text, "a.csv").unit != "minutes"
    assert core.read_lifetimes(b"time_min\n1\n5\n7\n", "a.csv").unit == "minutes"


def test_a_point_marks_thousands_in_a_file_with_decimal_commas():
    assert factor_of(["850", "3.999", "12.500 "] * 20, ";")[:3].tolist() == [850, 3999, 12500]
    assert factor_of(["850", "3.999", "12.5"] * 20, ";")[:3].tolist() == [850, 3.999, 12.5]


def test_a_rare_open_ended_count_is_a_level_and_a_word_is_a_named_gap():
    assert factor_of(["4 or more", *"0123" * 15]).dtype == "category"
    frame = lives(61, wear=["TBD", *"0123" * 15])
    data = core.read_frame(frame, factors=["wear"])
    assert data.pooled().factors["wear"].isna().sum() == 1
    assert '"TBD" in the column "wear", which is not a number' in data.reading.notes[-1]


def test_a_declared_category_called_na_is_a_level():
    frame = lives(region=pd.Categorical(np.tile(["NA", "EU", "APAC"], 30)))
    assert core.read_frame(frame, factors=["region"]).pooled().factors["region"].notna().all()
