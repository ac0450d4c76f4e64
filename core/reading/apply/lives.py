"""From the chosen columns to rows of units. Each bad cell is refused by its row."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...checks import BoolArray, FloatArray, IntArray, positive
from ...samples.columns import UNKNOWN_MODE
from ...samples.risk_table import TIE_TOLERANCE
from ..choices import Reading, quoted
from ..dates import COMPACT_DATE, DATE, MONTH, days_between
from ..decode.grid import Column, tidy_label
from ..numbers import RANGE, read_ends, read_numbers, read_ranges
from ..options import Choices
from ..statuses import Statuses, code
from ..vocabulary import (
    FAILED_WORDS,
    INTERVAL_WORDS,
    LEFT_WORDS,
    YES_WORDS,
)
from .rows import Rows, joined

Columns = dict[str, Column]


def read_lives(
    columns: Columns, choices: Choices, reading: Reading, *, ragged: bool = False
) -> Rows:
    """One row for each row that has a time. In `ragged` columns an empty cell is nothing amiss."""
    if choices.never_by and "time" in columns:
        columns = _with_survivors(columns, choices.never_by, reading)
    present = _present(columns, reading, ragged)
    columns = {role: column.take(present) for role, column in columns.items()}
    place, decimal = np.flatnonzero(present), reading.used["decimal"]
    if "lower" in columns:
        rows = _bounds(columns, place, decimal)
    elif "time" not in columns:
        rows = Rows(place, *_durations(columns, choices, reading))
    elif "last_seen" in columns:
        rows = _either_time(columns, place, decimal)
    elif _has_ranges(columns["time"]):
        rows = Rows.between(place, *read_ranges(columns["time"], decimal))
    else:
        time, censored = read_numbers(columns["time"], decimal)
        rows = Rows(place, time, ~censored)
    rows = with_modes(_with_status(rows, columns, choices, reading), columns, reading)
    if choices.runout is not None and rows.lower is None:
        limit = positive("runout", choices.runout)
        if (later := rows.failed & (rows.time > limit * (1 + TIE_TOLERANCE))).any():
            longest = float(rows.time.max())
            reading.warn(
                f"Some times are longer than the run-out, {limit:g}. Those units are read as not "
                f"failed: {later.sum():,}.",
                {
                    f"Move the run-out to the longest time, {longest:g}": {"runout": longest},
                    "There is no run-out": {"runout": None},
                },
            )
        rows = replace(rows, failed=rows.failed & (rows.time < limit))
    if "count" in columns:
        rows = replace(rows, count=read_counts(columns["count"], decimal))
    return _with_entry(rows, columns["entry"], choices, reading) if "entry" in columns else rows


def _with_survivors(columns: Columns, age: float, reading: Reading) -> Columns:
    """Mark each row with no time, or with no outcome, as still working at an age."""
    never = columns["time"].missing
    if status := columns.get("status"):
        statuses = Statuses(status)
        never = never | statuses.rows_with(statuses.unknown)
    text = f"{positive('never_by', age):.12g}+".replace(".", reading.used["decimal"])
    written = {"time": text, "status": "", "mode": ""}
    return {
        role: replace(column, cells=pc.if_else(never, written[role], column.cells))
        if role in written
        else column
        for role, column in columns.items()
    }


def _present(columns: Columns, reading: Reading, ragged: bool) -> BoolArray:
    timed = [
        columns[role]
        for role in (["start"] if "start" in columns else ["time", "last_seen", "lower", "upper"])
        if role in columns
    ]
    absent = np.logical_and.reduce([column.missing for column in timed])
    if not ragged:
        reading.leave_out("no time is given", timed[0].rows[absent], lost=True)
    else:
        reading.leave_out(
            "a cell is marked as missing", timed[0].rows[absent & timed[0].matches(".")]
        )
    return np.asarray(~absent)


def _has_ranges(column: Column) -> bool:
    return bool(column.take(column.matches("[^0-9.]")).matches(RANGE).any())


def read_counts(column: Column, decimal: str, *, blank_is_zero: bool = False) -> FloatArray:
    count = read_ends(column, decimal, 0) if blank_is_zero else read_numbers(column, decimal)[0]
    column.refuse(
        (count != np.floor(count)) | (count > 1e12), "but a count must be a whole number of units."
    )
    return count


def _bounds(columns: Columns, place: IntArray, decimal: str) -> Rows:
    low, high = columns["lower"], columns["upper"]
    lower, upper = read_ends(low, decimal, 0), read_ends(high, decimal, np.inf)
    low.refuse(np.isinf(lower) & ~low.matches("^-"), "but only an upper end can be open.")
    high.refuse(
        (upper < lower) & ((upper > 0) | ("status" not in columns)),
        f"which is before the value in {quoted(low.name)}. Correct one of them.",
    )
    return Rows.between(place, lower, np.where(upper < lower, np.inf, upper))


def _durations(
    columns: Columns, choices: Choices, reading: Reading
) -> tuple[FloatArray, BoolArray]:
    start, end, decimal = columns["start"], columns["end"], reading.used["decimal"]
    ended = np.ones(len(end), dtype=bool)
    if seen := columns.get("last_seen"):
        ended = ~end.missing | ("status" in columns)
        end = replace(end, cells=pc.if_else(end.missing, seen.cells, end.cells))
    if start.matches(f"{DATE}|{COMPACT_DATE}|{MONTH}").any():
        reading.used["unit"] = "days"
        days, running = days_between(start, end, choices, reading)
        return days, ended & ~running
    first, (last, censored) = read_numbers(start, decimal)[0], read_numbers(end, decimal)
    end.refuse(
        last < first, f"which is before the value in {quoted(start.name)}. Correct one of them."
    )
    return last - first, ended & ~censored


def _either_time(columns: Columns, place: IntArray, decimal: str) -> Rows:
    first, time = ~columns["time"].missing, np.empty(place.size)
    time[first] = read_numbers(columns["time"].take(first), decimal)[0]
    time[~first] = read_numbers(columns["last_seen"].take(~first), decimal)[0]
    return Rows(place, time, first | ("status" in columns))


def _with_status(rows: Rows, columns: Columns, choices: Choices, reading: Reading) -> Rows:
    column = columns.get("status", columns.get("mode"))
    if column is None or (choices.failed is None and choices.censored is None):
        return rows
    # A unit without an end needs no status, and one that ends after the cut-off has none yet.
    asked = rows.failed | ~column.missing
    if "end" in columns:
        asked &= rows.failed | columns["end"].missing
    statuses = Statuses(column.take(asked), modes="status" not in columns)
    failed, left = np.zeros((2, asked.size), dtype=bool)
    failed[asked] = statuses.rows_with(failure_codes(statuses, choices, reading))
    left[asked] = statuses.rows_with(choices.left if choices.left is not None else ())
    if rows.lower is None:
        statuses.column.refuse(
            statuses.rows_with(INTERVAL_WORDS - {"i"}),
            "but there is only one time. Give the interval's ends in two columns, and choose them.",
        )
    elif "lower" in columns:
        return _bounds_with_status(rows, failed, left, column)
    column.refuse(
        failed & ~rows.failed,
        "a failure, but its time is marked as censored or has no end. Correct one.",
    )
    if rows.lower is None and not left.any():
        return replace(rows, failed=failed)
    lower = np.where(left, 0, rows.time if rows.lower is None else rows.lower)
    return replace(rows, failed=failed, lower=lower, time=np.where(failed, rows.time, lower))


def failure_codes(statuses: Statuses, choices: Choices, reading: Reading) -> set[str]:
    if choices.failed is not None:
        failed = set(map(code, choices.failed))
        if choices.skip_bad:
            statuses.refuse_unknown()
        elif (unknown := statuses.rows_with(statuses.unknown - failed)).any():
            reading.warn(
                f"{statuses.column.describe(unknown)}, which gives no outcome. Such rows are read "
                "as censored.",
                {"Leave them out": {"skip_bad": True}},
            )
    else:
        failed = set(statuses.codes) - set(map(code, list(choices.censored or ())))
    failed |= set(map(code, choices.left if choices.left is not None else ()))
    reading.statuses |= {text: each in failed for each, text in statuses.shown.items()}
    return failed


def _bounds_with_status(rows: Rows, failed: BoolArray, left: BoolArray, status: Column) -> Rows:
    """Some tables repeat a single time in both columns, or give it only in the first."""
    assert rows.lower is not None
    single = ~rows.failed | (rows.lower == rows.time)
    status.refuse(
        failed & ~rows.failed & status.matches("(?i)^(int|3)"),
        "but its interval has no upper end. Fill it in.",
    )
    last_seen = np.where(rows.lower > 0, rows.lower, rows.time)
    lower = np.where(failed, np.where(left & single, 0, rows.lower), last_seen)
    return Rows.between(rows.place, lower, np.where(failed, rows.time, np.inf))


def with_modes(rows: Rows, columns: Columns, reading: Reading) -> Rows:
    """From the mode column; or from the status, if the user named several unusual failures."""
    column = columns.get("mode")
    if column is None:
        plain = FAILED_WORDS | LEFT_WORDS | INTERVAL_WORDS | YES_WORDS
        kinds = {text.lower() for text, failed in reading.statuses.items() if failed}
        if "status" not in columns or rows.lower is not None or len(kinds) < 2 or kinds <= plain:
            return rows
        column = columns["status"]
    modes = Statuses(column.take(rows.failed), modes=True)
    blank = set(modes.places[modes.column.matches("^(|NA|-|\\?)$")].tolist())
    names = [
        UNKNOWN_MODE if i in blank else tidy_label(modes.shown[each])
        for i, each in enumerate(modes.codes)
    ]
    labels, places = sorted(set(names)), np.full(rows.failed.size, -1)
    places[rows.failed] = np.array([labels.index(name) for name in names], np.intp)[modes.places]
    return replace(rows, mode=places, mode_labels=tuple(labels))


def _with_entry(rows: Rows, column: Column, choices: Choices, reading: Reading) -> Rows:
    entry = read_ends(column, reading.used["decimal"], 0)
    if choices.since_entry:
        lower = None if rows.lower is None else rows.lower + entry
        rows = replace(rows, time=rows.time + entry, lower=lower)
    # Under these recordings a failure written at its entry age came later in that step.
    after = rows.failed & (choices.recorded in ("start", "nearest"))
    level = (entry > 0) & np.isclose(entry, rows.time, rtol=2 * TIE_TOLERANCE, atol=0)
    column.refuse(
        ((entry > rows.time) & ~level) | (level & rows.failed & ~after),
        "but a unit must enter before its time. Correct the cell or delete the row.",
    )
    reading.leave_out("it left as it entered, so it was never at risk", column.rows[level & ~after])
    entry = np.where(level & after, rows.time * (1 - 1e-9), entry)
    return replace(rows, entry=entry).take(~level | after)


def read_split_times(columns: Columns, choices: Choices, reading: Reading) -> Rows:
    """Times of failure in one column, and of suspension in another."""
    parts = []
    for role in columns.keys() & {"failures", "suspensions"}:
        shared = {name: columns[name] for name in ("entry", "count") if name in columns}
        rows = read_lives(shared | {"time": columns[role]}, choices, reading, ragged=True)
        parts.append((role, replace(rows, failed=rows.failed & (role == "failures"))))
    return joined([rows for _, rows in sorted(parts, key=lambda part: part[0])])
