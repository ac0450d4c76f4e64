"""Choosing rows by conditions and by number, and comparing by date."""

import pickle

import numpy as np
import pandas as pd
import pytest

import core

FIELD = pd.DataFrame(
    {
        "Serial": [f"S{n}" for n in range(60)],
        "Product": np.tile(["A", "B", "C"], 20),
        "Volts": np.tile([110, 230], 30),
        "Built": pd.date_range("2026-01-01", periods=60, freq="2D").strftime("%Y-%m-%d"),
        "Hours": (np.arange(60) * 37) % 101 + 5.5,
        "Failed": np.tile([1, 1, 0, 1], 15),
    }
)
CONTENT = FIELD.to_csv(index=False).encode()


def read(**options):
    return core.read_lifetimes(CONTENT, "field.csv", **options)


def hours(data):
    return sorted(data.pooled().time)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("conditions", "query"),
    [
        (["Product=A"], "Product == 'A'"),
        ([" product == 'a' "], "Product == 'A'"),
        (["Product=A", "Product=C"], "Product != 'B'"),
        (["Product!=A", "Volts=110.0"], "Product != 'A' and Volts == 110"),
        (["Volts<230"], "Volts < 230"),
        (["Built>=2026-03-02"], "Built >= '2026-03-02'"),
        (["Built>2026-03-02"], "Built > '2026-03-02'"),
        (["Volts=>230"], "Volts == 230"),
        (["Product<>A"], "Product != 'A'"),
        (["Built<=2026-03-01"], "Built <= '2026-03-01'"),
        (["Built=2026-02"], "'2026-02' < Built < '2026-03'"),
        (["Built<=2026-02", "Serial!=S7"], "Built < '2026-03' and Serial != 'S7'"),
    ],
)
def test_conditions_keep_the_rows_that_pandas_does(conditions, query):
    expected = sorted(FIELD.query(query).Hours)
    assert hours(read(where=conditions)) == expected
    assert hours(read().where(*conditions)) == expected
    assert hours(core.read_frame(FIELD).where(*conditions)) == expected


def test_a_further_condition_only_narrows():
    both = read(where=["Product=A", "Product=B"])
    assert hours(both.where("Product=B").where("Volts=110")) == hours(
        read(where=["Product=B", "Volts=110"])
    )
    with pytest.raises(core.InputError, match="two values"):
        both.where("Product=C")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"where": "Product"}, "has no sign"),
        ({"where": "Colour=red"}, 'no column "Colour"'),
        ({"where": "Product=Z"}, 'It holds "A", "B", "C"'),
        ({"where": "Product>A"}, "labels, which have no order"),
        ({"where": "Volts>high"}, '"high" is not one'),
        ({"where": "Built>03/04/2026"}, "a date like 2026-03-01"),
        ({"where": "Volts>__import__('os').getpid()"}, "is not one"),
        ({"leave_out": [1]}, "rows 2 to 61"),
        ({"leave_out": ["x"]}, "not the number of a row"),
    ],
)
def test_a_choice_that_will_not_do_is_refused_with_its_reason(options, said):
    with pytest.raises(core.InputError, match=said):
        read(**options)


@pytest.mark.slow
def test_rows_are_left_out_by_their_numbers_in_the_file():
    data = read(leave_out=[2, 17], where="Volts=110")
    assert hours(data) == sorted(FIELD.drop([0, 15]).query("Volts == 110").Hours)
    said = "Only 29 of the 60 rows are used: those with Volts = 110, without rows 2 and 17."
    assert data.reading.rows_chosen == said
    assert said in repr(core.findings(data))


def test_a_choice_does_not_change_what_the_codes_mean():
    content = b"time,status,line\n5,2,a\n8,1,a\n9,2,a\n4,1,b\n7,1,b\n"
    assert core.read_lifetimes(content, "f.csv", where="line=b").pooled().failures == 0
    assert core.read_lifetimes(content, "f.csv", leave_out=[2, 3, 4]).pooled().failures == 0


def test_a_choice_can_remove_the_rows_that_cannot_be_read():
    content = b"time,status,kind\n5,1,test\n8,0,test\n9,1,test\n4,?,note\n"
    assert core.read_lifetimes(content, "f.csv", where="kind=test").pooled().failures == 2


def test_the_latest_date_is_that_of_all_the_rows():
    content = b"product,installed,failed on\nA,2026-01-01,2026-01-11\nA,2026-01-01,\n"
    content += b"B,2026-01-01,2026-01-31\n"
    assert hours(core.read_lifetimes(content, "f", where="product=A", cutoff="latest")) == [10, 30]
    with pytest.raises(core.Ambiguity, match="2026-01-31"):
        core.read_lifetimes(content, "f", where="product=A")


def test_choosing_rows_by_their_outcome_is_warned_of():
    assert "part of how a life ended" in read(where="Failed=1").reading.warnings[0]
    assert not read(where="Product=A").reading.warnings


def test_groups_by_month_and_by_a_date():
    months = read(group="Built", period="month").groups
    expected = FIELD.groupby(FIELD.Built.str[:7]).size()
    assert {k: v.size for k, v in months.items()} == {
        f"Built in {k}": v for k, v in expected.items()
    }
    halves = read(group="Built", split_at="2026-03-02").groups
    sizes = {"Built before 2026-03-02": 30, "Built from 2026-03-02": 30}
    assert {label: sample.size for label, sample in halves.items()} == sizes


def test_the_date_that_starts_a_life_can_make_the_groups_too():
    content = (
        b"built,failed on\n2026-01-05,2026-01-15\n2026-01-20,2026-02-09\n2026-02-01,2026-02-04"
    )
    groups = core.read_lifetimes(content, "f", group="built", period="month").groups
    assert [sorted(each.time) for each in groups.values()] == [[10, 20], [3]]


def test_a_preloaded_set_takes_conditions():
    data = core.load_dataset("rotterdam")
    frame = data.to_frame().query("age >= 60 and size != '<=20'")
    assert hours(data.where("age>=60", "size!=<=20")) == sorted(frame.lower)


def test_a_data_set_still_goes_through_pickle():
    assert pickle.loads(pickle.dumps(read())).where("Product=A").pooled().size == 20
