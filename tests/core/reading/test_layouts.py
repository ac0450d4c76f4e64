"""Inspections, modes, stresses and repairs, each however it is saved; and what is warned of."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import core
from benchmarks.reader import false_alarms, silent_misreads
from tests.core.reading.test_reader import read, summary, workbook


def units(dataset):
    """Each kind of unit as lower-upper, with (entry), a mode and a count."""
    sample, found = dataset.pooled(), {}
    modes = [""] * sample.time.size if sample.mode is None else sample.mode
    for low, high, entry, mode, n in sorted(
        zip(sample.lower, sample.upper, sample.entry, modes, sample.count, strict=True)
    ):
        text = f"{low:g}+" if high == np.inf else f"{low:g}" if low == high else f"{low:g}-{high:g}"
        text += (f"({entry:g})" if entry else "") + mode.lower()
        found[text] = found.get(text, 0) + int(n)
    return " ".join(text if n == 1 else f"{text}*{n}" for text, n in found.items())


def saved_as(text):
    """The same table in other encodings, separators and cases, and under notes."""
    yield text
    yield text.upper()
    yield text.replace(",", ";").encode("utf-16")
    yield text.replace(",", "\t").replace("\n", "\r\n").encode("cp1252")
    yield "Pump test\n\n" + text
    yield "Rig log\n1. Hours are since the start\n2. Kept by the night shift\n# draft\n" + text
    yield workbook(
        Data=[
            [float(c) if c.isdigit() else c or None for c in row.split(",")]
            for row in text.split("\n")
        ]
    )


INSPECTED = "0-2*3 2-5*2 5+*4"
RETURNED = "0-1*10 1-2*2 1+*65 2-3*3 2+*56 3+*44"
LAYOUTS = {
    "lower,upper,count\n0,2,3\n2,5,2\n5,,4": INSPECTED,
    "start,end,freq\n*,2,3\n2,5,2\n5,*,4": INSPECTED,
    "seen,found,n\n0,2,3\n2,5,2\n5,Inf,4": INSPECTED,
    "hoursL,hoursU,code,qty\n0,2,3,3\n2,5,4,2\n5,,2,4": INSPECTED,
    "from,to,kind,count\n2,2,Left,3\n2,5,Interval,2\n5,5,Right,4": INSPECTED,
    "Last inspected,State,State end time,Qty\n0,F,2,3\n2,F,5,2\n5,S,5,4": INSPECTED,
    "age,count\n<2,3\n2-5,2\n5+,4": INSPECTED,
    "age,survivors\n0,9\n2,6\n5,4": INSPECTED,
    "lower,upper,at risk,deaths\n0,2,9,3\n2,5,6,2": INSPECTED,
    "weeks,status,count\n2,left,3\n2,right,5\n6,left,4": "0-2*3 0-6*4 2+*5",
    "weeks,tested,cracked\n2,8,3\n6,4,4": "0-2*3 0-6*4 2+*5",
    "x,lx,dx\n0,20,4\n5,16,6\n10,10,10": "0-5*4 5-10*6 10-15*10",
    "month,at risk,failures\n1,20,2\n2,15,3\n4,12,1": "1*2 1+*3 2*3 4 4+*11",
    "lot,shipped,Feb,Mar,Apr\nJan,50,1,2,3\nFeb,60,,4,0\nMar,70,,,5": RETURNED,
    "lot,sold,1,2,3\nJan,50,1,2,3\nFeb,60,4,0,\nMar,70,5,,": RETURNED,
    "km,cause\n4,seal\n6,shaft\n9,suspended": "4seal 6shaft 9+",
    "km,what\n4,seal\n6,shaft\n9,censored": "4seal 6shaft 9+",
    "km,status,failure mode\n4,F,seal\n6,F,\n9,S,": "4seal 6unknown 9+",
    "state,days to death,days to last visit\ndead,4,\nalive,,9\ndead,6,": "4 6 9+",
    "entry,exit,time,event\n3,7,4,1\n5,5,0,0\n1,9,8,0": "7(3) 9+(1)",
    "id,ttf,event,yearsOwned\n1,4,1,7\n2,9,0,3\n3,6,1,5": "4 6 9+",
}


@pytest.mark.parametrize("text", LAYOUTS)
def test_each_layout_reads_the_same_however_it_is_saved(text):
    for content in saved_as(text):
        assert units(read(content)) == LAYOUTS[text], content


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Hours , Failed\n14,1\n22,0", "14 22+"),
        ("x <- c(12, 40,\n 55)", "12 40 55"),
        ("Life   Event\n5\t1\n8\t\t0", "5 8+"),
        ("Life\tRun status\n5\t\tF\n8\tS", "5 8+"),
        ('time,event,note\n4,1,"two\nlines"\n6,0,', "4 6+"),
        (
            "RIG 4\nUNITS = 2\nIN ORDER--\n 1. Hours to failure\n HOURS EVENT\n-----\n 5 1\n 8 0",
            "5 8+",
        ),
        ("Low load,High load\n3,5\n4,9", {"Low load": "3 4", "High load": "5 9"}),
        ("time,arm\n1,a\n2,b\n3,a\n4,b\n5,\n6,", {"a": "1 3", "b": "2 4", "(no group)": "5 6"}),
        ("group,time\nNA,1\nNone,2\nTotal,3\nTotal,4", {"NA": "1", "None": "2", "Total": "3 4"}),
        ("group,time\ncaf\u00e9,1\ncafe\u0301,2", {"caf\u00e9": "1 2"}),
        ("hours,volts\n1,30.\n2,30\n8,9\n9,9\n7,9\n6,9", {"9": "6 7 8 9", "30": "1 2"}),
        (
            "t,temp,kV\n1,8,2\n2,8,3\n3,9,2\n4,9,2",
            {"temp 8, kV 2": "1", "temp 8, kV 3": "2", "temp 9, kV 2": "3 4"},
        ),
    ],
)
def test_untidy_tables(text, expected):
    assert summary(read(text)) == expected


def test_an_end_after_the_cutoff_is_censored_there():
    text = "start,end,status\n2024-01-01,2024-01-05,F\n2024-01-01,2024-03-01,F"
    assert summary(read(text, cutoff="2024-01-11")) == "4 10+"


def test_repeated_ids_are_histories_and_each_way_to_flatten_them_is_on_offer():
    text = "pump id,hours,event\nP1,30,1\nP2,70,0\nP1,10,1\nP1,50,0"
    data = read(text)
    assert (summary(data), data.repairs["all"].time.tolist()) == ("10 70+", [10, 30])
    (assumption,) = [each for each in data.reading.assumptions if "repairs" in each.text]
    found = {
        way["repeats"]: summary(read(text, **way))
        for way in assumption.answers.values()
        if not way.get("gaps")
    }
    assert found == {
        "new": "10 20 20+ 70+",
        "old": "10 30(10) 50+(30) 70+",
        "separate": "10 30 50+ 70+",
    }


def table(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


LIVES = core.Weibull(3, 100).random_times(120).round(2)
NOISE = np.random.default_rng(1).random(120)


@pytest.mark.parametrize(
    ("columns", "words", "after"),
    [
        (
            {"time": LIVES * np.tile([1, 5], 60), "rig": np.tile([7, 9], 60)},
            "seem to fall",
            lambda d: len(d.groups) == 2,
        ),
        (
            {"time": LIVES * np.exp(NOISE), "dose": NOISE},
            "seem to fall",
            lambda d: len(d.groups) == 2,
        ),
    ],
)
def test_a_warning_names_the_column_and_each_answer_settles_it(columns, words, after):
    text, name = table(**columns), list(columns)[-1]
    (concern,) = read(text).reading.concerns
    assert name in concern.text
    assert words in concern.text
    remedy, leaving = (read(text, **options) for options in concern.answers.values())
    assert after(remedy)
    assert not any(name in each for data in (remedy, leaving) for each in data.reading.warnings)


def test_whole_years_are_asked_about_but_whole_days_are_not():
    generator = np.random.default_rng(0)
    lives, ages = generator.exponential(20, 1000), generator.integers(1, 11, 1000)
    years = table(years=np.ceil(np.minimum(lives, ages)), failed=lives <= ages)
    assert "How was each failure recorded" in read(years).reading.warnings[0]
    settled = read(years, recorded="end")
    assert not settled.reading.warnings
    shape = core.fit(settled.pooled(), core.Weibull).interval("shape")
    assert shape.lower < 1 < shape.upper
    assert not read(
        table(days=np.ceil(365 * np.minimum(lives, ages)), failed=lives <= ages)
    ).reading.warnings


@pytest.mark.slow
def test_unrelated_columns_seldom_raise_an_alarm():
    assert false_alarms(60, 100) <= 0.02


def test_every_column_has_a_role_or_a_reason():
    reading = read(table(no=range(120), time=LIVES, site="north", x=NOISE, blank="")).reading
    assert set(reading.set_aside) == set(reading.columns) - {"time"}


def test_a_refusal_keeps_the_columns_and_first_rows():
    with pytest.raises(core.InputError) as refused:
        read("group,time\n" + "".join(f"g{i},4\n" for i in range(101)))
    reading = refused.value.reading
    assert (reading.columns, reading.first_rows[0]) == (["group", "time"], ["g0", "4"])
    assert reading.used["group"] == "group"


def xport(frame):
    """A SAS transport file (version 5) of numbers."""

    def header(name, counts="0" * 30):
        return f"HEADER RECORD*******{name:8}HEADER RECORD!!!!!!!{counts}  ".encode()

    def padded(content):
        return content + b" " * (-len(content) % 80)

    def number(value):
        exponent = int(np.floor(np.log2(value) / 4)) + 1 if value else -64
        return bytes([exponent + 64]) + int(value * 16.0 ** (14 - exponent)).to_bytes(7)

    stamp = "01JAN24:00:00:00"
    names = b"".join(
        (b"\0\1\0\0\0\x08" + (i + 1).to_bytes(2) + name.ljust(56).encode()).ljust(140, b"\0")
        for i, name in enumerate(frame)
    )
    return b"".join(
        [
            header("LIBRARY"),
            f"{'SAS     SAS     SASLIB  9.4':64}{stamp}{stamp:80}".encode(),
            header("MEMBER", "0" * 17 + "16" + "0" * 8 + "140"),
            header("DSCRPTR"),
            f"{'SAS     LIVES   SASDATA 9.4':64}{stamp}{stamp:80}".encode(),
            header("NAMESTR", f"{len(frame.columns):010}" + "0" * 20),
            padded(names),
            header("OBS"),
            padded(b"".join(map(number, frame.to_numpy(float).ravel()))),
        ]
    )


def test_frames_and_the_files_that_hold_them():
    frame = pd.DataFrame({"hours": [1.125, 1077.5, 30.0], "event": [1, 0, 1]})
    stata = io.BytesIO()
    frame.to_stata(stata, write_index=False)
    for data in (
        core.read_frame(frame),
        *map(read, (frame.to_parquet(), stata.getvalue(), xport(frame))),
    ):
        assert (summary(data), data.unit) == ("1.125 30 1077.5+", "hours")
    dated = pd.DataFrame(
        {"start": pd.to_datetime(["2024-01-01"] * 2), "end": pd.to_datetime(["2024-01-05", None])}
    )
    assert summary(core.read_frame(dated, cutoff="2024-01-11")) == "4 10+"
    with pytest.raises(core.InputError, match="Parquet file, but"):
        read(frame.to_parquet()[:-9])


def test_a_far_style_and_a_large_second_sheet_do_not_block_a_small_table():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["time"], [4], [6]):
        book.active.append(row)
    book.active["H1000000"].fill = openpyxl.styles.PatternFill("solid", fgColor="FFFF00")
    other = book.create_sheet("Log")
    other["A1"] = other["XFD1000000"] = 1
    book.save(file)
    assert summary(read(file.getvalue())) == "4 6"


def test_a_workbooks_error_value_is_a_bad_cell():
    content = workbook(S=[[], [None, "A", "B"], [None, 4, 5], [None, 6, "#DIV/0!"], [None, 7, 8]])
    assert b't="e"' in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    with pytest.raises(core.InputError, match='Row 4 has "#DIV/0!" in the column "B"'):
        read(content)


@pytest.mark.slow
def test_a_known_sample_in_a_random_layout_is_never_misread_in_silence():
    assert silent_misreads(400) == []


def test_names_that_differ_only_in_spelling_are_warned_of():
    text = "design,time\nOld,1\nOLD.,2\nNew,3"
    assert "may be one name" in read(text).reading.warnings[0]
    assert summary(read(text, merge_names=True)) == {"Old": "1 2", "New": "3"}


def test_a_way_to_flatten_repairs_changes_nothing_where_no_unit_repeats():
    assert summary(read("hours,event\n4,1\n6,1\n9,0", repeats="first")) == "4 6 9+"
