import datetime
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import core
from core import Ambiguity

FILES = Path(__file__).parent / "files"


def read(content, **options):
    return core.read_lifetimes(
        content.encode() if isinstance(content, str) else content, "f", **options
    )


def summary(dataset):
    """Each group as sorted times, with + for a censored one and (entry) for a delayed one."""
    groups = {}
    for label, s in dataset.groups.items():
        rows = sorted(zip(s.time, ~s.event, s.entry, s.count.astype(int), strict=True))
        cells = [
            f"{t:.10g}{'+' * int(c)}{f'({e:g})' if e else ''}"
            for t, c, e, n in rows
            for _ in range(n)
        ]
        groups[label] = " ".join(cells)
    return groups.get("all", groups)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "4, 11+, 6, 20+",
        "4;6;11+;20+",
        "4\n6\n>11\n20 +\n",
        "4 6 11+\n20+",
        "4,6,11+,20+,",
        "Lifetimes of lamps\n4\n6\n11+\n20+",
        "4,1\n11,0\n6,1\n20,0",
        "4 F\n11 S\n6 F\n20 S",
        "time,event\r4,1\r11,0\r6,1.0\r20,0.0\r",
        "sep=|\nt|d\n4|1\n11|0\n6|1\n20|0",
        "| life | status |\n|---|---|\n| 4 | F |\n| 11 | C |\n| 6 | F |\n| 20 | C |",
        '"time" "status"\n"1" 4 2\n"2" 11 1\n"3" 6 2\n"4" 20 1',
        ",time,status,age,sex\n0,4,2,61,1\n1,11,1,70,2\n2,6,2,55,1\n3,20,1,48,1",
        "SUBJID,PARAM,AVAL,CNSR\na,OS,4,0\nb,OS,11,1\nc,OS,6,0\nd,OS,20,3",
        "Serial No,Operator,Hours to failure,Result,Notes\n71,x,4,Failed,\n72,x,11,Still "
        "running,a; b\n73,y,6,failed,\n74,y,20,Suspended,",
        "Rig "
        "7\nDate:,2024-05-01\nLoad,25\n\nlife,censored\n4,no\n11,yes\n\n6,no\n20,yes\n\nSource: "
        "lab book",
        "time,is_censored\n4,0\n11,1\n6,0\n20,1",
        "time,alive\n4,F\n11,T\n6,F\n20,T",
        "time,censor (1=failed)\n4,1\n11,0\n6,1\n20,0",
        "Time;Status\n(h);-\n4;F\n11;S\nTime;Status\n6;F\n20;S",
        "# exported\nid,cycles,failed\n1,4,Y\n2,11,N\n# restart\n3,6,Y\n4,20,N\nTotal,41,",
        "Time (h)   Unit state\n4 h        Failed\n11 h       In service\n6 h        Failed\n20 h "
        "      In service",
        "Failure times,Suspension times\n4,11\n6,20",
        "Failed\tCensored\n4\t11\n6\t20",
        "Week,At risk,Failures,Suspensions\n4,4,1,0\n6,3,1,\n11,2,0,1\n20,1,0,1",
        "time\t4\t11\t6\t20\nstatus\t1\t0\t1\t0",
        "Number in State,State F or S,State End Time\n1,F,4\n1,S,11\n1,F,6\n1,S,20\n0,F,99",
        "time,event\n4,1\nNA,1\n11,0\n6,1\n20,0",
        "x,y\n4,dead\n11,alive\n6,dead\n20,alive",
        "Installed,Removed,Failed\n2024-01-01,2024-01-05,1\n2024-01-01,2024-01-12,0\n2024-02-27,2024-03-04,1\n2024-01-01,2024-01-21,0",
        "in service;failure "
        "date;state\n01.01.24;05.01.24;F\n01.01.24;12.01.24;S\n27.02.24;04.03.24;F\n1.1.24;21.1.24;S",
        "start,end,event\n1/1/2024 6:00,1/5/2024 6:00,1\n1-Jan-2024,12-Jan-2024,0\n"
        '"Feb 27, 2024",3/4/2024,1\n1/1/2024,1/21/2024,0',
        "start_date,end_date,event\n20240101,20240105,1\n20240101,20240112,0\n20240227,20240304,1\n20240101,20240121,0",
        "start date,end date,event\n45000,45004,1\n45000,45011,0\n45010,45016,1\n45010,45030,0",
    ],
)
def test_one_sample_however_it_is_kept(text):
    assert summary(read(text)) == "4 6 11+ 20+"


@pytest.mark.parametrize(
    "text",
    [
        "Old,New\n4,7\n6,9\n11+,",
        "Unit;Old;New\n1;4;7\n2;6;9\n3;11+;",
        "Old\t4\t6\t11+\nNew\t7\t9",
        "Old: 4, 6, 11+\nNew: 7, 9",
        "Old 4 6 11+\nNew 7 9",
        "Old,4,1\nNew,7,1\nOld,6,1\nNew,9,1\nOld,11,0",
        "Treatment,weeks,relapse\nOld,4,1\nOld,6,1\nOld,11,0\nNew,7,1\nNew,9,1",
        "Lock,time\nOld,4\nOld,6\nOld,11+\nNew,7\nNew,9",
    ],
)
def test_groups_however_they_are_laid_out(text):
    assert summary(read(text)) == {"Old": "4 6 11+", "New": "7 9"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Zeit\n3,5\n1.200,25", "3.5 1200.25"),
        ("3,5 7,25 9", "3.5 7.25 9"),
        ("t;event\n1 200,5;1\n7;1", "7 1200.5"),
        ("t\tevent\n1'200.5\t1\n1.5e3\t1", "1200.5 1500"),
        ('t,event\n"1,200,000",1\n"2,500",1', "2500 1200000"),
        ("1.077\n2.125", "1.077 2.125"),
        ("time\n1:30:00\n100:15:00+", "1.5 100.25+"),
        ("entry,time,event,n\n2,5,1,2\n,7,0,1", "5(2) 5(2) 7+"),
        ("start,stop,event\n0,4,1\n2,5,0", "4 5+(2)"),
        ("hours,failures\n3,2\n5,1", "3 3 5"),
        ("7", "7"),
        ("A,B\n4,5\n6,7", {"A": "4 6", "B": "5 7"}),
        ("Design 1,Design 2\n4,5\n6,7", {"Design 1": "4 6", "Design 2": "5 7"}),
    ],
)
def test_numbers_counts_and_entries(text, expected):
    assert summary(read(text)) == expected


@pytest.mark.parametrize(
    ("encoding", "label"),
    [
        *(
            (name, "Größe")
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        ("cp1251", "Новая конструкция подшипника"),
        ("cp932", "新しい設計の軸受です"),
    ],
)
def test_encodings(encoding, label):
    text = f"group;time\r\n{label};4\r\n{label};6+\r\n"
    assert summary(read(text.encode(encoding))) == {label: "4 6+"}


@pytest.mark.parametrize("name", ["bearings.xls", "bearings.ods", "xlsx"])
def test_workbooks(name):
    rows = [
        ["Bearing test"],
        [],
        ["Supplier", "Hours", "State"],
        ["North", 4.125, "F"],
        ["North", "30", "S"],
        ["South", 8, "F"],
    ]
    content = (
        workbook(About=[["No data here"]], Results=rows)
        if name == "xlsx"
        else (FILES / name).read_bytes()
    )
    dataset = read(content)
    assert summary(dataset) == {"North": "4.125 30+", "South": "8"}
    assert (dataset.unit, dataset.reading.used["sheet"], dataset.reading.used["header_row"]) == (
        "hours",
        "Results",
        3,
    )


def test_workbook_dates_and_row_numbers_below_empty_rows():
    day = datetime.date
    rows = [
        [],
        [],
        [None, "Start", "End"],
        [None, day(2024, 1, 2), day(2024, 2, 1)],
        [None, day(2024, 3, 1), None],
    ]
    assert summary(read(workbook(S=rows), cutoff=day(2024, 3, 11))) == "10+ 30"
    with pytest.raises(core.InputError, match='Row 5 has "oops"'):
        read(workbook(S=[[], [], ["time"], [4], ["oops"], [6]]))


@pytest.mark.parametrize(
    ("content", "words", "options", "expected"),
    [
        ("time,censor\n4,0\n6,1", "censor", {"failed": [0]}, "4 6+"),
        ("time,cens\n4,0\n6,1", "cens", {"failed": [1]}, "4+ 6"),
        ("time,status\n4,0\n6,1\n8,2", "Which values", {"failed": [1, 2]}, "4+ 6 8"),
        ("time,status\n4,F\n6,scrapped", "Row 3.*scrapped", {"failed": ["f"]}, "4 6+"),
        ("time,broke\n4,x\n6,", "Which values", {"failed": ["x"]}, "4 6+"),
        ("time,flag\n4,0\n6,1", "flag", {"status": ""}, "4 6"),
        ("start,end\n01/02/2024,03/02/2024", "month", {"dayfirst": True}, "2"),
        (
            "start,end\n2024-01-01,\n2024-01-01,2024-01-03",
            "cut-off",
            {"cutoff": "2024-01-10"},
            "2 9+",
        ),
        ("start,end\n1,5\n3,9", "Which one", {"start": "start", "end": "end"}, "4 6"),
        ("930, 1,077, 1,109", "comma", {"separator": ", ", "decimal": "."}, "930 1077 1109"),
        ("3,5\n4,25", "comma", {"separator": "", "decimal": ","}, "3.5 4.25"),
        ("time\n1,077\n930", "comma", {"decimal": "."}, "930 1077"),
        ("t;event\n1.077;1", "decimals or thousands", {"decimal": ","}, "1077"),
        ("t;event\n1.5;1\n2,5;1", "comma or the point", {"decimal": "."}, "1.5 2.5"),
        ("1 200\n3 400", "spaces", {"separator": ""}, "1200 3400"),
        ("Width,Reading\n220,4\n340,6", "names a lifetime", {"time": "Reading"}, "4 6"),
        ("hours,cycles,event\n4,40,1\n6,90,0", "Which one", {"time": "cycles"}, "40 90+"),
        ("4\t3\n6\t5", "no header", {"layout": "list"}, "3 4 5 6"),
        (workbook(A=[[1], [2]], B=[[4], [6]]), "sheet", {"sheet": "B"}, "4 6"),
    ],
    ids=lambda value: str(value)[:20] if isinstance(value, str) else "",
)
def test_an_ambiguous_file_asks_and_an_argument_answers(content, words, options, expected):
    with pytest.raises(Ambiguity, match=words):
        read(content)
    assert summary(read(content, **options)) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time,event\n4,1\n\n-2,1", 'Row 4 has "-2"'),
        ("time,event\nbroke early,1\n4,1\n5,1", 'Row 2 has "broke early"'),
        ("3\n7\noops\n9", 'Row 3 has "oops"'),
        ("time\n3\n7\noops", 'Row 4 has "oops"'),
        ("3, 7, x, 9", '"x"'),
        ("time,event\n4,1\n5,\n6,0", "Row 3 has an empty cell"),
        ("time,event\n4+,1", "marked as censored"),
        ("time,event\n1,077,1\n930,1", "more cells"),
        ("time,count\n4,1.5", "whole number"),
        ("entry,time\n5,4", "enter before"),
        ("time\n4 h\n6 days", "one unit"),
        ("time\n4\n1e999", "too large"),
        ("start,end\n2024-03-01,2024-01-01", "before the start"),
        ("start,end\n2024-13-01,2025-01-01", "not a date"),
        ("start,end\n13/01/2024,01/14/2024", "day first"),
        ("lower,upper\n1,4\n7,6\n2,3\n1,5", 'Row 3 has "6".*before'),
        ("time\n4\n6-2\n7", "ends before it starts"),
        ("time,status\n4,F\n6,interval", "only one time"),
        ("time,event\n4,1\n#N/A,1\n6,0", "Row 3.*spreadsheet's error"),
        ("group,time\nA,4\n#REF!,5", "Row 3.*spreadsheet's error"),
        ('time,note\n4,"a\n5,b\n6,c"\n7,d', "quotation mark in row 2"),
        ("age,qx\n0,0.1\n1,0.2\n2,1", "life table"),
        (",".join(f"c{i}" for i in range(400)) + "\n" + "1," * 399 + "1", "400 columns"),
        ("", "empty"),
        ("time,event\n", "No times"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (b"PK\x03\x04 broken", "damaged"),
        ("group,time\n" + "".join(f"g{i},4\n" for i in range(101)), "limit is 100"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_row_and_the_cause(content, words):
    with pytest.raises(core.InputError, match=words):
        read(content)


@pytest.mark.slow
def test_size_limits():
    with pytest.raises(core.InputError, match="50 MB"):
        read(b"1" * 50_000_001)
    with pytest.raises(core.InputError, match="2,000,000 rows"):
        read(b"1\n" * 2_000_001)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 200_000_001)
    with pytest.raises(core.InputError, match="unpacks"):
        read(file.getvalue())


def test_a_far_off_cell_is_refused_before_the_sheet_is_built():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(file)
    with pytest.raises(core.InputError, match="spans"):
        read(file.getvalue())
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="900000">'
            '<table:table-cell table:number-columns-repeated="900" office:value="1"/>',
        )
    with pytest.raises(core.InputError, match="spans"):
        read(file.getvalue())


def test_the_reading_is_accounted_for_and_can_be_overridden():
    text = "Rig 7\nLife (km),Status,Lot\n4,F,a\n,F,a\n6,S,b\n7,F,b"
    dataset = read(text)
    assert (dataset.unit, dataset.reading.statuses) == ("km", {"F": True, "S": False})
    assert dataset.reading.left_out == {"a title above the data": [1], "no time is given": [4]}
    assert summary(read(text, failed="S", group="")) == "4+ 6 7+"


CELLS = [
    "time",
    "status",
    "group",
    "start",
    "end",
    "count",
    "failures",
    "A",
    "0",
    "1",
    "2",
    "3.5",
    "1,077",
    "4+",
    "-1",
    "F",
    "S",
    "yes",
    "2024-01-01",
    "1/2/24",
    '"',
    "é",
]
tables = st.builds(
    lambda rows, mark: "\n".join(map(mark.join, rows)).encode(),
    st.lists(st.lists(st.sampled_from([*CELLS, "", "5", "9"]), max_size=4), max_size=5),
    st.sampled_from(",;\t |"),
)
damaged = st.builds(
    lambda content, place, byte: (
        content[: place % len(content)] + byte + content[place % len(content) + 1 :]
    ),
    st.sampled_from([(FILES / name).read_bytes() for name in ("bearings.xls", "bearings.ods")]),
    st.integers(0, 6000),
    st.binary(max_size=1),
)


def test_a_stray_cell_in_the_last_corner_of_an_old_workbook_is_refused():
    content = bytearray((FILES / "bearings.xls").read_bytes())
    number = max(content.rfind(record) for record in (b"\x7e\x02\x0a\0", b"\x03\x02\x0e\0"))
    content[number + 4 : number + 8] = b"\xff\xff\xff\0"
    with pytest.raises(core.InputError, match="spans more than"):
        read(bytes(content))


@settings(max_examples=1200)
@example(b"0\n\x1b,0\n\x0b,1+,2")
@given(st.binary(max_size=40) | st.text(max_size=40).map(str.encode) | tables | tables | damaged)
@pytest.mark.slow
def test_any_bytes_give_a_dataset_or_an_input_error(content):
    try:
        dataset = read(content)
    except Ambiguity as question:
        for options in question.answers.values():
            try:
                assert read(content, **options).groups
            except core.InputError:
                continue
    except core.InputError:
        return
    else:
        assert all(s.size > 0 and np.isfinite(s.time).all() for s in dataset.groups.values())


@given(
    st.lists(st.tuples(st.integers(1, 10**6), st.booleans()), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", ".")]),
    st.sampled_from([("1", "0"), ("F", "S"), ("TRUE", "FALSE"), ("Dead", "Alive")]),
)
def test_what_is_written_is_read_back(rows, marks, codes):
    separator, decimal = marks
    lines = [
        f"{t / 100:.2f}".replace(".", decimal) + separator + codes[not failed] for t, failed in rows
    ]
    sample = read("\n".join([f"time{separator}event", *lines])).pooled()
    assert list(zip(sample.time, sample.event, strict=True)) == [
        (t / 100, failed) for t, failed in rows
    ]
