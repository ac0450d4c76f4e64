"""Packed and typed files, data frames of other libraries, and what stands around a table."""

import bz2
import datetime
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

import core

CSV = b"hours,failed\n5,1\n8,0\n13,1\n"
FRAME = pd.DataFrame({"hours": [5.0, 8, 13], "failed": [1.0, 0, 1]})


def lives(data):
    sample = data.pooled()
    return sample.time.tolist(), sample.event.astype(int).tolist()


def read(content, **options):
    return core.read_lifetimes(
        content.encode() if isinstance(content, str) else content, "f", **options
    )


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def parquet(table):
    pq.write_table(table, buffer := io.BytesIO())
    return buffer.getvalue()


PACKERS = [
    gzip.compress,
    bz2.compress,
    lambda b: lzma.compress(b, preset=0),
    lambda b: zipped({"a.csv": b}),
]


@pytest.mark.parametrize("pack", PACKERS)
def test_a_packed_file_is_read_and_a_cut_one_is_refused(pack):
    assert lives(read(pack(CSV))) == ([5, 8, 13], [1, 0, 1])
    with pytest.raises(core.InputError, match="damaged"):
        read(pack(CSV)[:-12])


@pytest.mark.parametrize("pack", [PACKERS[0], PACKERS[3]])
def test_a_packed_file_is_unpacked_no_further_than_the_limit(pack):
    with pytest.raises(core.InputError, match="unpacks to more than 50 MB"):
        read(pack(b"1\n" * 26_000_000))


def test_a_zip_file_of_several_asks_which():
    content = zipped(
        {"old.csv": "7 9", "new.csv": CSV, "__MACOSX/._new.csv": "x", "README.md": "x"}
    )
    with pytest.raises(core.Ambiguity) as asked:
        read(content)
    assert list(asked.value.answers) == ["old.csv", "new.csv"]
    assert lives(read(content, **asked.value.answers["new.csv"]))[0] == [5, 8, 13]


@pytest.mark.parametrize(
    "write", [pyreadstat.write_sav, pyreadstat.write_dta, pyreadstat.write_xport]
)
def test_statistical_packages_with_their_dates_and_their_last_row(write, tmp_path):
    start = datetime.date(2020, 1, 1)
    ends = [start + datetime.timedelta(days) for days in FRAME.hours]
    for frame in (FRAME, pd.DataFrame({"START": [start] * 3, "END": ends, "FAILED": FRAME.failed})):
        write(frame, path := tmp_path / "f")
        assert lives(read(path.read_bytes())) == ([5, 8, 13], [1, 0, 1])


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_value_labels_say_what_the_codes_mean(write, tmp_path):
    labels = {"status": {1: "dead", 2: "alive", 3: "dead"}, "hours": {999: "missing"}}
    frame = pd.DataFrame({"hours": [5, 8, 13], "status": [1, 2, 3]})
    write(frame, path := tmp_path / "f", variable_value_labels=labels)
    assert lives(read(path.read_bytes())) == ([5, 8, 13], [1, 0, 1])


@pytest.mark.parametrize(
    ("content", "said"),
    [(gzip.compress(b"RDX3\nX\n"), "write.csv"), (b"% seals\n@RELATION seals\n@data\n1,2", "ARFF")],
    ids=["R", "ARFF"],
)
def test_formats_that_are_not_read_are_named(content, said):
    with pytest.raises(core.InputError, match=said):
        read(content)


def test_arrow_tables_lists_and_time_deltas():
    table = pa.Table.from_pandas(FRAME).append_column("tags", pa.array([[1], [], [2, 3]]))
    assert lives(core.read_frame(table)) == lives(read(parquet(table))) == ([5, 8, 13], [1, 0, 1])
    deltas = core.read_frame(FRAME.assign(hours=pd.to_timedelta([12, 24, 48], "h")))
    assert (deltas.unit, lives(deltas)[0]) == ("days", [0.5, 1, 2])
    beside = core.read_frame(
        FRAME.rename(columns={"hours": "time"}).assign(wait=pd.Timedelta(1, "h"))
    )
    assert beside.unit == ""


def test_repeated_notes_are_shortened_and_stay_apart():
    notes = pa.DictionaryArray.from_arrays(
        np.arange(200_000) % 2, ["x" * 190 + "a", "x" * 190 + "b"]
    )
    columns = {"hours": np.arange(200_000) % 977 + 1.5} | {f"note {at}": notes for at in range(3)}
    groups = read(parquet(pa.table(columns)), group="note 0", factors=[], recorded="exact").groups
    assert [(len(label), sample.size) for label, sample in groups.items()] == [(24, 100_000)] * 2


@pytest.mark.parametrize(
    "footer", ["# exported from the rig", "End of file", "Made by the rig on day 12"]
)
def test_a_footer_never_changes_the_separator(footer):
    assert lives(read(f"time,event\n450,1\n460,0\n1150,1\n{footer}\n")) == (
        [450, 460, 1150],
        [1, 0, 1],
    )


@pytest.mark.parametrize("gap", ["", ","])
def test_blocks_side_by_side_are_one_table(gap):
    content = f"time,status,{gap}time,status\n5,1,{gap}13,1\n8,0\n"
    assert lives(read(content)) == ([5, 8, 13], [1, 0, 1])
    assert lives(read(content, stacked=False, time="time", status="status"))[0] == [5, 8]


@pytest.mark.parametrize(
    ("name", "failed", "lasted"),
    [
        ("status (1=failed 2=ok)", 1, 2),
        ("failed (1=yes 2=no)", 1, 2),
        ("censored (1=yes 0=no)", 0, 1),
        ("state (A=running; B=broken)", "B", "A"),
        ("status (0=dead)", 0, 1),
        ("OS_STATUS", "1:DECEASED", "0:LIVING"),
    ],
)
def test_a_legend_settles_any_codes(name, failed, lasted):
    assert lives(read(f"hours,{name}\n5,{failed}\n8,{lasted}\n13,{failed}\n"))[1] == [1, 0, 1]


def test_a_legend_that_is_not_understood_is_asked_about():
    with pytest.raises(core.Ambiguity):
        read("hours,status (0=kaputt 1=heil)\n5,0\n8,1\n")


@pytest.mark.parametrize("given", [{"status": "PFS_STATUS"}, {"time": "PFS_MONTHS"}])
def test_a_status_goes_with_its_own_endpoints_time(given):
    content = "OS_STATUS,OS_MONTHS,PFS_STATUS,PFS_MONTHS\n1,9,1,5\n0,8,0,8\n0,20,1,13\n"
    assert lives(read(content, **given)) == ([5, 8, 13], [1, 0, 1])


def test_programs_for_the_first_release_keep_working():
    content = "time,status,at_risk\n5,1,3\n8,0,2\n13,1,1\n"
    assert lives(read(content, time="time", status="status")) == ([5, 8, 13], [1, 0, 1])
    groups = read("hours,volts\n5,10\n8,10\n13,20\n4,20\n").groups
    assert (list(groups), groups["all"].size) == (["10", "20"], 4)


def test_rows_of_types_under_the_header_are_no_data():
    content = "Unit\tTime\tEvent\nstring\tcontinuous\tno yes\nmeta\tmeta\tmeta\n"
    content += "A\t5\tyes\nB\t8\tno\nC\t13\tyes\n"
    assert lives(read(content)) == ([5, 8, 13], [1, 0, 1])
