"""Cells as dates, and pairs of them as lifetimes in days."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ..checks import BoolArray, FloatArray, InputError
from .choices import Ambiguity, Reading, quoted
from .decode.grid import Column
from .numbers import is_number
from .options import Choices

_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-zA-Z]*\.?"
_TIME = r"(?:[ T,]+[0-9]{1,2}:[0-9]{2}.{0,22})?"
_EITHER_ORDER = r"^(?P<a>[0-9]{1,2})[-/.] ?(?P<b>[0-9]{1,2})[-/.] ?(?P<year>[0-9]{4}|[0-9]{2})"
DATE = (
    r"^(?:[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}"
    r"|[0-9]{1,2}[-/.] ?[0-9]{1,2}[-/.] ?(?:[0-9]{4}|[0-9]{2})"
    rf"|[0-9]{{1,2}}(?:st|nd|rd|th|\.)?[-/ ]?{_MONTH}[-/, ]*[0-9]{{2,4}}"
    rf"|{_MONTH} [0-9]{{1,2}}(?:st|nd|rd|th)?,? [0-9]{{4}}){_TIME}$"
)
COMPACT_DATE = "^(19|20)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])$"
MONTH = "^(19|20)[0-9]{2}-(0[1-9]|1[0-2])$"
_PARTIAL = "^((?:19|20)[0-9]{2})(?:[-/.](0?[1-9]|1[0-2]))?$"
_MOST_SLOW_DATES = 50_000


def is_date(text: str) -> bool:
    return len(text) < 60 and re.match(f"{DATE}|{MONTH}", text) is not None


def is_value(text: str) -> bool:
    return is_number(text) or is_date(text)


def day_first(columns: Sequence[Column], choices: Choices) -> bool | None:
    """Whether 01/02/2024 is in February; None if no date is written that way."""
    seen: dict[str, str] = {}
    for column in columns:
        column = column.take(column.matches(_EITHER_ORDER))
        parts = pc.extract_regex(column.cells, _EITHER_ORDER)
        a, b = (np.asarray(parts.field(name).cast("int64")) for name in "ab")
        kinds = {"day": a > 12, "month": b > 12, "either": a != b}
        seen = {kind: column.describe(where) for kind, where in kinds.items() if where.any()} | seen
    if "day" in seen and "month" in seen:
        raise InputError(
            f"{seen['day']}, with the day first, but r{seen['month'][1:]}, with the month first. "
            "Write all dates as year-month-day."
        )
    if choices.dayfirst is not None or not seen:
        return choices.dayfirst
    if "day" in seen or "month" in seen:
        return "day" in seen
    raise Ambiguity(
        f"{seen['either']}. Does the day or the month come first?",
        {"The day comes first": {"dayfirst": True}, "The month comes first": {"dayfirst": False}},
    )


def read_days(column: Column, dayfirst: bool | None) -> FloatArray:
    """Since 1970."""
    days = parse_days(column, dayfirst)
    column.refuse(
        np.isnan(days), "which is not a date. Write it as year-month-day, such as 2024-03-01."
    )
    return days


def rough_days(column: Column) -> FloatArray:
    """Good enough to weigh a reading by: nan where a cell is no date."""
    return parse_days(column, bool(column.matches("^(1[3-9]|[23][0-9])[-/.]").any()))


def parse_days(column: Column, dayfirst: bool | None) -> FloatArray:
    """Return the days since 1970, with nan where a cell is no date."""
    cells, places = column.distinct()
    cells = pc.replace_substring_regex(cells, _PARTIAL, r"\1-\2-1")
    cells = pc.replace_substring_regex(cells, "^([0-9]{4})--1$", r"\1-1-1")
    cells = pc.if_else(pc.match_substring_regex(cells, f"{DATE}|{COMPACT_DATE}"), cells, "")
    order = r"\3-\2-\1" if dayfirst else r"\3-\1-\2"
    cells = pc.replace_substring_regex(cells, _EITHER_ORDER, order)
    # Two-digit years from 69 on are in the 1900s, as in POSIX.
    for years, century in (("69|[7-9][0-9]", "19"), ("[0-9]{2}", "20")):
        cells = pc.replace_substring_regex(cells, f"^({years})(-[0-9]+-)", century + r"\1\2")
    texts = cells.to_pandas()
    stamps = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    days = np.array(_since_1970(stamps), dtype=float)
    # The flexible parser would swap an impossible month with the day, so it gets none.
    rest = np.isnan(days) & ~texts.str.match(r"\d{4}[-/.](1[3-9]|[2-9]\d)").to_numpy(dtype=bool)
    if 0 < rest.sum() <= _MOST_SLOW_DATES:
        stamps = pd.to_datetime(texts[rest], format="mixed", errors="coerce", utc=True)
        days[rest] = _since_1970(stamps)
    return days[places]


def _since_1970(stamps: Any) -> Any:
    """In days."""
    return (stamps - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(days=1)


def as_years(column: Column, choices: Choices) -> FloatArray:
    """Such as 2024.5; nan where a cell is no date. Raises if their order is in doubt."""
    years, dated = np.full(len(column), np.nan), column.matches(f"{DATE}|{COMPACT_DATE}|{MONTH}")
    dates = column.take(dated)
    years[dated] = 1970 + read_days(dates, day_first([dates], choices)) / 365.2425
    return years


def as_date(day: float) -> str:
    return str(np.datetime64(int(np.floor(day)), "D"))


def given_day(date: object, option: str, default: float) -> float:
    if date is None:
        return default
    try:
        stamp = pd.to_datetime(str(date), format="ISO8601", utc=True)
        return float(_since_1970(stamp))
    except ValueError:
        raise InputError(f"The {option} {quoted(date)} must be a date like 2024-03-01.") from None


def days_between(
    start: Column, end: Column, choices: Choices, reading: Reading
) -> tuple[FloatArray, BoolArray]:
    """The days from start to end, and which units were still running at the cut-off date."""
    dayfirst, running = day_first([start, end], choices), end.missing
    first, last = read_days(start, dayfirst), np.empty(len(end))
    last[~running] = read_days(end.take(~running), dayfirst)
    end.refuse(
        ~running & (np.where(running, first, last) < first),
        "which is before the start date. Correct one of them.",
    )
    if running.any() or choices.cutoff is not None:
        cutoff = given_day(choices.cutoff, "cutoff", np.where(running, first, last).max())
        # An end on the cut-off day itself counts, whatever its hour.
        later = ~running & (np.where(running, first, last) >= np.floor(cutoff) + 1)
        if later.any():
            newest = as_date(np.ceil(np.where(running, first, last).max()))
            reading.warn(
                f"The file goes on past the cut-off date, {as_date(cutoff)}. Units that end after "
                f"that date are read as still working at it: {later.sum():,}.",
                {f"Move the cut-off to the file's latest date, {newest}": {"cutoff": newest}},
            )
        running = running | later
        last[running] = cutoff
        start.refuse(~(last >= first), "which is after the cut-off date. Choose a later cut-off.")
    if partial := int(start.matches(_PARTIAL).sum() + end.matches(_PARTIAL).sum()):
        reading.notes.append(f"Dates with no day are read as their first: {partial:,}.")
    if dayfirst is not None:
        reading.used["dayfirst"] = dayfirst
    # Rounded to a millisecond's worth, so that equal durations tie.
    return np.round(last - first, 8), running
