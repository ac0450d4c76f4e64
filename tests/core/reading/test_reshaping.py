"""Blocks, sheets, wide tables, logs and measurements read as the long table that they stand for."""

import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import core
from tests.core.reading.test_reader import read, summary, workbook

OLD, NEW = [[31, "F"], [12, "S"], [45, "F"], [27, "F"]], [[80, "F"], [66, "S"], [92, "F"]]
DESIGNS = {"Rev A": "12+ 27 31 45", "Rev B": "66+ 80 92"}
HEADER = ["Hours", "Status"]
BLOCKS = {
    "side by side": [
        ["Seal test"],
        ["Rev A", None, None, "Rev B"],
        [*HEADER, None, *HEADER],
        *([*a, None, *b] for a, b in zip(OLD, [*NEW, []], strict=True)),
    ],
    "stacked": [["Seal test"], [], ["Rev A"], HEADER, *OLD, [], ["Rev B"], HEADER, *NEW],
    "one header": [HEADER, ["Rev A"], *OLD, ["Rev B"], *NEW],
    "written once": [
        ["Design", *HEADER],
        *(
            [name if not at else None, *row]
            for name, rows in zip(DESIGNS, (OLD, NEW), strict=True)
            for at, row in enumerate(rows)
        ),
    ],
}


def as_text(rows, separator):
    width = max(map(len, rows))
    cells = (
        [*("" if c is None else str(c) for c in row), *[""] * (width - len(row))] for row in rows
    )
    return "\n".join(separator.join(row) for row in cells)


SAVED = {
    "xlsx": lambda rows: workbook(Sheet=rows),
    "csv": lambda rows: as_text(rows, ","),
    "semicolons": lambda rows: as_text(rows, ";").encode("utf-8-sig"),
    "tabs": lambda rows: as_text(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("layout", BLOCKS)
def test_a_block_for_each_design(layout, saved):
    data = read(content := SAVED[saved](BLOCKS[layout]))
    assert summary(data) == summary(read(content, **data.reading.used)) == DESIGNS
    assert not data.reading.rows_lost


def test_headings_directly_over_a_single_column_of_times():
    assert summary(read("Old\n31\n12\n45\n\nNew\n80\n66")) == {"Old": "12 31 45", "New": "66 80"}


def test_a_cell_that_is_merged_down_its_block_wherever_it_stands():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [[*HEADER, "Design"], *OLD, *NEW]:
        book.active.append(row)
    for cells, name in (("C2:C5", "Rev A"), ("C6:C8", "Rev B")):
        book.active.merge_cells(cells)
        book.active[cells[:2]] = name
    book.save(file)
    assert summary(read(file.getvalue())) == DESIGNS


def test_a_remark_in_the_last_column_is_not_filled_down():
    data = read("hours,remark\n1,noisy\n2,\n3,\n4,\n5,late\n6,\n7,\n8,")
    assert "fill_down" not in data.reading.used


def test_a_sheet_for_each_design():
    sheets = {"Rev A": [HEADER, *OLD], "Rev B": [HEADER[::-1], *(row[::-1] for row in NEW)]}
    assert summary(read(workbook(**sheets))) == DESIGNS
    one = read(workbook(**sheets), sheet="Rev B")
    assert (summary(one), one.reading.notes) == (
        "66+ 80 92",
        ['These sheets are not read: "Rev A".'],
    )
    with pytest.raises(core.Ambiguity, match="Which sheet"):
        read(workbook(raw=[HEADER, *OLD], tidied=[HEADER, *OLD]))


def test_a_second_table_below_is_shown_as_left_out_and_can_be_read():
    text = "hours,failed\n4,1\n9,0\n7,1\n\nThe old rig\ncycles,broken\n50,1\n60,1"
    data = read(text)
    assert summary(data) == "4 7 9+"
    assert data.reading.left_out == {"another table, below the first": [6, 7, 8, 9]}
    assert (
        summary(read(text, **data.reading.assumptions[0].answers["Read that table instead"]))
        == "50 60"
    )


def intervals(sample):
    """Count the units by their two ends."""
    frame = pd.DataFrame({"lower": sample.lower, "upper": sample.upper, "count": sample.count})
    return frame.groupby(["lower", "upper"])["count"].sum().to_dict()


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize(
    "rows",
    [
        [["tray", "sown", "day 2", "day 5", "day 9"], ["a", 10, 4, 1, 2], ["b", 10, 1, 5, 0]],
        [["tray", "sown", "D2", "D5", "D9"], ["a", 10, 4, 5, 7], ["b", 10, 1, 6, 6]],
        [["tray", 0, 2, 5, 9], ["a", 10, 6, 5, 3], ["b", 10, 9, 4, 4]],
    ],
    ids=["new", "total", "alive"],
)
def test_times_across(rows, saved):
    data = read(content := SAVED[saved](rows))
    expected = {(0, 2): 5, (2, 5): 6, (5, 9): 2, (9, np.inf): 7}
    assert (
        intervals(data.pooled())
        == intervals(read(content, **data.reading.used).pooled())
        == expected
    )
    assert set(data.pooled().batch) == {"a", "b"}


def test_a_count_that_was_not_made_widens_the_interval():
    data = read("tray,sown,day2,day5,day9\na,10,4,NA,2\nb,5,3,1,0")
    assert intervals(data.pooled()) == {(0, 2): 7, (2, 5): 1, (2, 9): 2, (9, np.inf): 5}


def test_counts_of_failures_with_no_number_at_the_start_are_asked_about():
    with pytest.raises(core.Ambiguity, match="number of units at the start"):
        read("tray,day2,day5,day9\na,4,1,2\nb,1,5,0")


def test_visits_beside_a_lifetime_are_not_taken_for_times_across():
    rows = "\n".join(f"{t},{t % 2},{t % 3},{t % 4},{t % 5}" for t in range(11, 31))
    assert read(f"hours,failed,day1,day7,day14\n{rows}").pooled().size == 20


def test_replicates_across():
    data = read("Coating,Rep 1,Rep 2,Rep 3\nzinc,5,7+,6\ntin,9,12,")
    assert summary(data) == {"zinc": "5 6 7+", "tin": "9 12"}


def test_a_column_for_each_vial_gives_batches():
    data = read("Week,F1,F2,S1,S2\n0,5,5,4,4\n1,5,4,2,3\n2,3,4,0,1\n3,1,2,0,0")
    assert {label: (s.size, s.failures) for label, s in data.groups.items()} == {
        "F": (10, 7),
        "S": (8, 8),
    }
    assert set(data.groups["S"].batch) == {"S1", "S2"}


def test_a_blank_time_may_be_a_unit_that_never_got_there():
    text = "soil,days\nsand,3\nsand,\nsand,5\nloam,8\nloam,NA\nloam,4"
    blanks = next(each for each in read(text).reading.assumptions if "no time" in each.text)
    assert list(blanks.answers.values()) == [{"never_by": 8}]
    assert summary(read(text, never_by=10, group="soil")) == {"sand": "3 5 10+", "loam": "4 8 10+"}


def log(seed=0, since="2015-01-01"):
    """Trucks that each need a repair in 60 days, from their own date in service."""
    generator, rows = np.random.default_rng(seed), []
    for truck in range(12):
        start = pd.Timestamp("2018-01-01") + pd.Timedelta(days=130 * truck)
        days = np.cumsum(generator.exponential(60, 60)).round() + 1
        dates = [start + pd.Timedelta(days=each) for each in np.unique(days)]
        rows += [
            (
                f"M{truck}",
                start.date(),
                date.date(),
                generator.choice(["Brakes", "Clutch"]),
                90 + at,
            )
            for at, date in enumerate(dates)
            if pd.Timestamp(since) <= date <= pd.Timestamp("2023-12-31")
        ]
    return pd.DataFrame(rows, columns=["Lorry", "Since", "Date", "Fault", "Cost"])


def serial(date):
    return (date - datetime.date(1899, 12, 30)).days


@pytest.mark.parametrize("saved", [*SAVED, "serial dates", "by date"])
def test_a_log_counts_each_age_from_its_own_date_in_service(saved):
    rows = log()
    ages = sorted((date - since).days for since, date in zip(rows.Since, rows.Date, strict=True))
    if saved == "serial dates":
        rows[["Since", "Date"]] = rows[["Since", "Date"]].map(serial)
        rows = rows.rename(columns={"Since": "Install date"})
    if saved == "by date":
        rows = rows.sort_values("Date")
    fleet = read(SAVED.get(saved, SAVED["csv"])([list(rows), *rows.to_numpy().tolist()])).repairs[
        "all"
    ]
    assert (fleet.size, sorted(fleet.time), set(fleet.mode)) == (12, ages, {"Brakes", "Clutch"})


def test_a_log_that_starts_late_shows_no_false_trend():
    rows = log(since="2021-06-01")
    data = core.read_frame(rows)
    assert data.repairs["all"].start.max() == (rows.Date.min() - rows.Since.min()).days
    assert core.findings(data)["trend"].status == "open"
    assert core.findings(rows, origin="first")["trend"].status == "found"


def test_a_machine_with_no_repair_counts_in_the_fleet():
    text = "Pump,Installed,Repair date\nP1,2024-01-01,2024-01-11\nP1,2024-01-01,2024-01-31\n"
    fleet = read(
        text + "P1,2024-01-01,2024-02-10\nP1,2024-01-01,2024-02-20\nP2,2024-01-21,"
    ).repairs["all"]
    assert (fleet.counts.tolist(), fleet.end.tolist()) == ([4, 0], [50, 30])


def test_rows_of_a_log_may_start_and_end_a_watch_or_be_planned():
    rows = ["A1,2024-01-01,installed", "A1,2024-01-11,breakdown", "A1,2024-01-15,planned"]
    rows += ["A1,2024-01-21,scrapped", "B2,2024-01-06,installed", "B2,2024-02-05,breakdown"]
    fleet = read("\n".join(["Machine,Date,What", *rows])).repairs["all"]
    assert (fleet.time.tolist(), fleet.end.tolist()) == ([10, 30], [20, 30])


@pytest.mark.parametrize("name", ["truck", "bus", "VIN", "Kompressor"])
def test_a_fleet_is_told_from_its_values(name):
    rows = [
        f"X{n},{age},{'end' if age > 90 else 'repair'}" for n in range(4) for age in (9 + n, 50, 99)
    ]
    assert read("\n".join([f"{name},hours,event", *rows])).repairs["all"].counts.tolist() == [2] * 4


def test_counts_over_exposure_give_rates_and_nothing_on_aging():
    generator = np.random.default_rng(1)
    days, south = generator.integers(200, 3000, 60), np.arange(60) % 2
    counts = generator.poisson(days / 1000 * (1 + south))
    rows = pd.DataFrame(
        {"plant": np.where(south, "South", "North"), "days run": days, "failures": counts}
    )
    found = core.findings(rows)
    assert {each.topic for each in found} <= {"rates", "rate", "doubt"}
    assert found["rate"].numbers["rate"]["estimate"] == pytest.approx(counts.sum() / days.sum())
    assert found["rates"].text.startswith("South has a higher failure rate than North.")
    # Given the total, the count of one plant is binomial.
    share = stats.binomtest(counts[south == 1].sum(), counts.sum()).proportion_ci()
    limits = (
        np.array(share) / (1 - np.array(share)) * days[south == 0].sum() / days[south == 1].sum()
    )
    ratio = found["rates"].numbers["rate_ratio"]
    assert [ratio["lower"], ratio["upper"]] == pytest.approx(limits, rel=0.12)


PATHS = pd.DataFrame(
    {
        "a": [2.01, 1.91, 1.79, 1.66, 1.52],
        "b": [1.99, 1.69, 1.73, 1.55, 1.41],
        "c": [2.03, 1.98, 1.92, 1.88, 1.84],
    },
    index=pd.Index([0, 50, 100, 150, 200], name="Cycle"),
).rename_axis(columns="Cell")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "shape",
    [
        lambda paths: (
            paths.unstack().rename("Capacity").reset_index().sample(frac=1, random_state=0)
        ),
        lambda paths: paths.reset_index(),
        lambda paths: paths.T.add_prefix("cycle ").reset_index(),
    ],
    ids=["long", "units across", "times across"],
)
def test_a_life_ends_between_the_measurements_around_the_threshold(shape, sign):
    text = shape(sign * PATHS).to_csv(index=False)
    with pytest.raises(core.Ambiguity, match="At which value has a unit failed") as asked:
        read(text)
    assert len(asked.value.reading.paths.rows) == 15
    data = read(text, threshold=sign * 1.7)
    expected = {(0, 50): 1, (100, 150): 1, (200, np.inf): 1}
    assert (
        intervals(data.pooled()) == intervals(read(text, **data.reading.used).pooled()) == expected
    )
    assert "Only 2 of the 3 units have reached" in data.reading.warnings[0]


def test_a_threshold_may_be_a_share_of_the_first_value():
    data = read(PATHS.to_csv(), threshold="80%")
    assert intervals(data.pooled()) == {(100, 150): 1, (150, 200): 1, (200, np.inf): 1}
    with pytest.raises(core.InputError, match="Every unit is past the threshold"):
        read(PATHS.to_csv(), threshold=5)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("C,N,Sn,Cycles\n0.39,0.012,0.21,50\n0.29,0.009,0.33,70\n0.31,0.011,0.27,60", "50 60 70"),
        ("Day,Survival\n8,1\n10,0\n6,1\n10,0", "6 8 10+ 10+"),
        ('t,"Event (alive: 1, death: 2)"\n4,2\n9,1', "4 9+"),
        ('t,"Event (death: 0, alive: 1)"\n4,0\n9,1', "4 9+"),
        ("Cycles,runout\n4,\n9,>\n5,", "4 5 9+"),
    ],
)
def test_a_short_name_has_no_role_that_its_values_rule_out(text, expected):
    assert summary(read(text)) == expected


def test_a_dash_is_no_unit_and_a_row_of_units_is_no_header():
    assert read("Load [kN],Cycles [-]\n10,50\n12,30").unit == "cycles"
    assert read("Pump,Run,Price\n,,$\nP1,40,3\nP2,55,4", time="Run").reading.columns[:2] == [
        "Pump",
        "Run",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Old hours,Old status,New hours,New status\n3,F,8,F\n4,S,9,F",
            {"Old": "3 4+", "New": "8 9"},
        ),
        (
            ",Old,,New\nNo,Hours,Status,Hours,Status\n1,3,F,8,F\n2,4,S,9,F",
            {"Old": "3 4+", "New": "8 9"},
        ),
        (
            "Old\nHours,Status\n3,F\n4,S\nMean,3.5\nNew\nHours,Status\n8,F\n9,F\nMean,8.5",
            {"Old": "3 4+", "New": "8 9"},
        ),
        (
            "Hours,Status\n3,F\n4,S\n5,F\n6,F\n7,F\n\nSummary\nStatistic,Value\nn,5\nmedian,5",
            "3 4+ 5 6 7",
        ),
        ("Mode,Hours\nseal,1\n,2\n,3\nshaft,4\n,5\n,6", "1 2+ 3+ 4 5+ 6+"),
    ],
    ids=["in the names", "row numbers", "totals", "summary", "sparse mode"],
)
def test_untidy_blocks(text, expected):
    assert summary(read(text)) == expected


def test_products_that_share_a_date_of_shipment_are_no_log():
    rows = [f"X{p},2022-0{p}-01,2023-0{p}-{day}" for p in (1, 2, 3) for day in (11, 15, 19, 23)]
    data = read("\n".join(["Product,Ship date,Return date", *rows]))
    assert (data.repairs, data.pooled().size) == (None, 12)


def test_machines_may_have_numbers_for_names_and_the_same_names_at_two_sites():
    rows = log().drop(columns="Fault")
    assert (
        core.read_frame(rows.assign(Lorry=rows.Lorry.str[1:].astype(int) + 101)).repairs["all"].size
        == 12
    )
    both = pd.concat([rows.assign(Site=site) for site in ("North", "South")]).drop(columns="Since")
    assert core.read_frame(both).repairs["all"].size == 24


def test_names_of_measured_units_may_start_again_in_each_group():
    long = PATHS.unstack().rename("Capacity").reset_index()
    rows = pd.concat(
        [long.assign(Chemistry="X"), long.assign(Chemistry="Y", Capacity=long.Capacity + 0.1)]
    )
    data = core.read_frame(rows, threshold=1.7)
    assert {label: s.size for label, s in data.groups.items()} == {"X": 3, "Y": 3}


def test_blank_times_that_a_flag_sets_apart_are_asked_about():
    rows = [f"yes,{t}" for t in range(1, 11)] + ["no,"] * 6
    text = "\n".join(["Returned,Time", *rows])
    with pytest.raises(core.Ambiguity, match="until which age"):
        read(text)
    assert (read(text, never_by=30).pooled().size, read(text, never_by=30).pooled().failures) == (
        16,
        10,
    )


def test_a_status_that_is_fixed_within_each_group_is_asked_about():
    rows = [f"{t},{t % 2},{'ab'[t % 2]}" for t in range(1, 41)]
    with pytest.raises(core.Ambiguity, match="Is it the outcome"):
        read("\n".join(["time,status,group", *rows]))


@pytest.mark.parametrize("second", [["Cycles", "Status"], ["Hours", "Result"]])
def test_blocks_with_different_columns_are_not_dropped_in_silence(second):
    rows = [["Rev A", None, None, "Rev B"], [*HEADER, None, *second], *BLOCKS["side by side"][3:]]
    warnings = read(as_text(rows, ",")).reading.warnings
    assert any('"Rev A" and "Rev B" do not have the same columns' in text for text in warnings)
