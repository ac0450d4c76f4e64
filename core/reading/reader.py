"""From a user's file to a Dataset, with an account of how it was read."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pyarrow as pa

from ..checks import BoolArray, FloatArray, InputError, IntArray
from ..samples.risk_table import TIE_TOLERANCE
from ..samples.sample import Sample
from .choices import (
    LAYOUTS,
    MOST_BYTES,
    MOST_GROUPS,
    MOST_ROWS,
    ROLES,
    Choices,
    Reading,
    quoted,
    too_many_rows,
)
from .datasets import SINGLE_GROUP, Dataset
from .dates import COMPACT_DATE, DATE, days_between
from .grid import Column
from .layout import find_columns, too_many_groups
from .numbers import choose_decimal, read_numbers, unit_in_cells
from .roles import assign_roles, group_columns
from .statuses import read_failures
from .text import read_text
from .vocabulary import unit_in_name
from .workbooks import is_workbook, read_workbook


@dataclass(frozen=True, eq=False)
class _Units:
    """Rows of a sample, each with its place in `labels`."""

    time: FloatArray
    failed: BoolArray
    entry: FloatArray
    count: FloatArray
    group: IntArray
    labels: list[str]


def read_lifetimes(content: bytes, filename: str, **options: Any) -> Dataset:
    """Read CSV, TSV, plain text, .xlsx, .xls or .ods. The kind is told from the content.

    The result's `.reading` says what was understood. Where a file can be read in two ways, an
    InputError names the cause and the option that settles it. The options are:

    - `time`, `status`, `count`, `entry`, `group`, `start`, `end`, `failures`, `suspensions`: the
      name of the column with that role, or "" for none. Without a header: "Column 1", and so on.
    - `failed`: the status values that mean a failure. All others are censored.
    - `layout`: "table", "columns" or "rows" (one for each group), or "list".
    - `header_row`: the row of names, counted from 1; 0 for none.
    - `separator`, `decimal`, `encoding`, `sheet`, `unit`.
    - `dayfirst`, and the `cutoff` date for units that have no end date.

    >>> read_lifetimes(b"Hours;State\\n3,5;F\\n12;S\\n", "rig.csv").groups
    {'all': <Sample of 2 units, 1 failed>}
    """
    if unknown := options.keys() - {field.name for field in fields(Choices)}:
        raise InputError(f"read_lifetimes has no option {', '.join(sorted(unknown))}.")
    choices, reading = Choices(**options), Reading()
    if not isinstance(content, bytes | bytearray | memoryview):
        raise InputError("content must be bytes, such as Path(name).read_bytes() or text.encode().")
    if choices.layout not in (None, *LAYOUTS):
        raise InputError(f"layout must be one of {', '.join(LAYOUTS)}, not {choices.layout!r}.")
    if len(content) > MOST_BYTES:
        raise InputError(
            f"The file is larger than {MOST_BYTES // 10**6} MB, which is the limit. Keep only the "
            "columns needed, or merge equal times into one row with a count."
        )
    try:
        parts, unit = _read(bytes(content), choices, reading)
    finally:
        pa.default_memory_pool().release_unused()
    reading.used["unit"] = unit if choices.unit is None else str(choices.unit)
    groups = _samples(parts)
    if len({label.casefold() for label in groups}) < len(groups):
        reading.notes.append("Some group names differ only in letter case, and are kept apart.")
    return Dataset(groups, reading.used["unit"], str(filename), reading)


def _read(content: bytes, choices: Choices, reading: Reading) -> tuple[list[_Units], str]:
    read = read_workbook if is_workbook(content) else read_text
    columns = find_columns(read(content, choices, reading), choices, reading)
    tables: list[tuple[dict[str, Column], str, bool | None]]
    if reading.used.get("layout") == "list":
        tables = [({"time": columns[0]}, SINGLE_GROUP, None)]
    elif (roles := assign_roles(columns, choices, reading)) is None:
        reading.used.setdefault("layout", "columns")
        pairs = group_columns(columns)
        if len(pairs) > MOST_GROUPS:
            raise too_many_groups(len(pairs))
        tables = [({"time": t} | ({"status": s} if s else {}), t.name, None) for t, s in pairs]
    else:
        reading.used.setdefault("layout", "table")
        reading.used |= {role: roles[role].name if role in roles else "" for role in ROLES}
        tables = _tables(roles)
    reading.columns = [column.name for column in columns if column.name]
    times = [table["time"] for table, _, _ in tables if "time" in table]
    numeric = [
        table[role]
        for table, _, _ in tables
        for role in ("time", "entry", "count", "start", "end")
        if role in table
    ]
    reading.used["decimal"] = choose_decimal(numeric, choices, reading)
    parts = [_units(*table, choices, reading) for table in tables]
    if not reading.statuses and parts and all(part.failed.all() for part in parts):
        reading.notes.append(
            "Nothing marks a unit as censored, so every time is read as a failure."
        )
    unit = unit_in_cells(times) or next(filter(None, (unit_in_name(c.name) for c in times)), "")
    return parts, unit or reading.used.get("unit", "")


def _tables(roles: dict[str, Column]) -> list[tuple[dict[str, Column], str, bool | None]]:
    """One table, or one each for separate columns of failures and suspensions."""
    split = [role for role in ("failures", "suspensions") if role in roles]
    if not split:
        return [(roles, SINGLE_GROUP, None)]
    shared = {role: roles[role] for role in ("time", "entry", "group", "count") if role in roles}
    holds = "count" if "time" in roles else "time"
    return [(shared | {holds: roles[role]}, SINGLE_GROUP, role == "failures") for role in split]


def _units(
    table: dict[str, Column],
    label: str,
    all_failed: bool | None,
    choices: Choices,
    reading: Reading,
) -> _Units:
    present = ~table["time" if "time" in table else "start"].missing
    if all_failed is not None and "count" in table:
        present &= ~table["count"].missing
    elif all_failed is None and reading.used["layout"] == "table":
        reading.leave_out("no time is given", next(iter(table.values())).rows[~present])
    elif "time" in table:
        reading.leave_out(
            "a cell is marked as missing", table["time"].rows[~present & table["time"].matches(".")]
        )
    table = {role: column.take(present) for role, column in table.items()}
    time, censored = _times(table, choices, reading)
    failed = ~censored
    if "status" in table:
        # A unit without an end date needs no status.
        asked = ~(censored & table["status"].missing)
        failed[asked] = read_failures(table["status"].take(asked), choices, reading)
        table["status"].refuse(
            failed & censored,
            "a failure, but its time is marked as censored or has no end. Correct one.",
        )
    if all_failed is False:
        failed[:] = False
    count, entry = np.ones(time.size), np.zeros(time.size)
    if "count" in table:
        count = read_numbers(table["count"], reading.used["decimal"])[0]
        table["count"].refuse(
            (count != np.floor(count)) | (count > 1e12),
            "but a count must be a whole number of units.",
        )
    if "entry" in table:
        given = ~table["entry"].missing
        entry[given] = read_numbers(table["entry"].take(given), reading.used["decimal"])[0]
        late = (entry > 0) & (entry >= time * (1 - 2 * TIE_TOLERANCE))
        table["entry"].refuse(
            late, "but a unit must enter before its time. Correct the cell or delete the row."
        )
    if "group" not in table:
        return _Units(time, failed, entry, count, np.zeros(time.size, np.intp), [label])
    labels, places = table["group"].distinct()
    if len(labels) > MOST_GROUPS:
        raise too_many_groups(len(labels))
    table["group"].refuse(
        table["group"].matches("^$"),
        "so the unit has no group. Fill it in, or choose no group column.",
    )
    return _Units(time, failed, entry, count, places, labels.to_pylist())


def _times(
    table: dict[str, Column], choices: Choices, reading: Reading
) -> tuple[FloatArray, BoolArray]:
    """The times, and which of them are marked as censored."""
    decimal = reading.used["decimal"]
    if "time" in table:
        return read_numbers(table["time"], decimal)
    start, end = table["start"], table["end"]
    if start.matches(f"{DATE}|{COMPACT_DATE}").any():
        reading.used["unit"] = "days"
        return days_between(start, end, choices, reading)
    first, (last, censored) = read_numbers(start, decimal)[0], read_numbers(end, decimal)
    end.refuse(
        last < first, f"which is before the value in {quoted(start.name)}. Correct one of them."
    )
    return last - first, censored


def _samples(parts: list[_Units]) -> dict[str, Sample]:
    if sum(part.time.size for part in parts) > MOST_ROWS:
        raise too_many_rows()
    pieces: dict[str, list[tuple[np.ndarray, ...]]] = {}
    for part in parts:
        for place, label in enumerate(part.labels):
            if (chosen := (part.group == place) & (part.count > 0)).any():
                columns = (part.time, part.failed, part.entry, part.count)
                pieces.setdefault(" ".join(label.split()), []).append(
                    tuple(c[chosen] for c in columns)
                )
    if not pieces:
        raise InputError(
            "No row has a time and at least one unit. Check the time and count columns."
        )
    samples = {}
    for label, rows in pieces.items():
        time, failed, entry, count = map(np.concatenate, zip(*rows, strict=True))
        samples[label] = Sample(
            time,
            failed,
            entry=entry if entry.any() else None,
            count=None if (count == 1).all() else count,
        )
    return samples
