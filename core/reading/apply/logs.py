"""A log of dated failures, as each unit's ages at its repairs and at the end of the record."""

import numpy as np
import pandas as pd

from ...checks import InputError, IntArray
from ..choices import Reading
from ..dates import day_first, given_day, read_days
from ..options import Choices
from ..statuses import Statuses
from ..vocabulary import kind_of_entry
from .lives import Columns, failure_codes, with_modes
from .rows import Rows

EACH_FIRST = "first"
"""As the origin: each unit is watched from its date in service, or else from its first row."""


def read_log(columns: Columns, unit: IntArray, choices: Choices, reading: Reading) -> Rows:
    """Age is the time since the unit's own start, or else the log's, without its outages.

    In a log, the column with the role `start` dates each repair.
    """
    if "start" not in columns:
        raise InputError("A log needs the column that dates each failure. Give it that role.")
    log = _dated_rows(columns, unit, choices, reading)
    start, units = columns["start"].at(log.place.to_numpy()), log.groupby("unit")
    opened = -np.inf
    if choices.origin != EACH_FIRST:
        opened = given_day(choices.origin, "origin", log.down.min())
    cutoff = given_day(choices.cutoff, "cutoff", log.up[~log.ends].max())
    usual = units.down.transform("first") if choices.origin == EACH_FIRST else opened
    log["born"] = log.born.groupby(log.unit).transform("min").fillna(usual)
    repairs = log.repair.to_numpy()
    start.refuse((log.down < log.born).to_numpy(), "which is before its unit's start. Correct it.")
    start.refuse(
        repairs & (log.down < opened), "which is before the origin. Choose an earlier one."
    )
    late = ~log.ends & (log.down >= np.floor(cutoff) + 1)
    start.refuse(late.to_numpy(), "which is after the cut-off. Choose a later one.")
    ended = log.down.where(log.ends).groupby(log.unit).transform("max").fillna(cutoff)
    up = log.up.where(log.repair, log.down)
    running = (log.down - up.groupby(log.unit).shift().fillna(log.born)).clip(lower=0).fillna(0)
    log["age"] = running.groupby(log.unit).cumsum()
    log["end"] = log.age + (ended - up.fillna(log.born)).clip(lower=0)
    log["entry"] = (opened - log.born).clip(lower=0)
    # A failure at the very start of the record says only that the record starts there.
    counted = log.repair & (log.age > log.entry + 1e-8)
    reading.leave_out("it starts the record", np.sort(start.rows[log.repair & ~counted]))
    reading.used["unit"] = "days"
    return _as_rows(log[counted], log.drop_duplicates("unit", keep="last"), columns, reading)


def _dated_rows(
    columns: Columns, unit: IntArray, choices: Choices, reading: Reading
) -> pd.DataFrame:
    """Return the rows by unit and date. One with only a date in service is no repair.

    The dates are `down` for the failure, `up` for the return to service, and `born` for the unit's
    own start. `ends` marks a row that ends its unit's watch.
    """
    start, end, own = columns["start"], columns.get("end"), columns.get("in_service")
    if (dayfirst := day_first([c for c in (start, end, own) if c], choices)) is not None:
        reading.used["dayfirst"] = dayfirst
    log = pd.DataFrame({"unit": unit, "place": np.arange(unit.size)})
    for name, column in (("down", start), ("up", end), ("born", own)):
        log[name] = np.nan
        if column is not None:
            log.loc[~column.missing, name] = read_days(column.take(~column.missing), dayfirst)
    if end is not None:
        early = (log.up < log.down).to_numpy()
        end.refuse(early, "which is before the start date. Correct one of them.")
    log["up"], log["repair"], log["ends"] = log.up.fillna(log.down), log.down.notna(), False
    if "status" in columns and not (choices.failed is None and choices.censored is None):
        statuses = Statuses(columns["status"])
        log["repair"] &= statuses.rows_with(failure_codes(statuses, choices, reading))
        kinds = np.array([kind_of_entry(text) for text in statuses.texts])[statuses.places]
        log["born"] = log.born.fillna(log.down.where(~log.repair & (kinds == "start")))
        log["ends"] = ~log.repair & (kinds == "end")
    undated = (log.down.isna() & log.born.isna()).to_numpy()
    reading.leave_out("no time is given", start.rows[undated], lost=True)
    if log.down.isna().all():
        raise InputError("No row of the log has a date. Give another column that role.")
    return log[~undated].sort_values(["unit", "down"], na_position="first", ignore_index=True)


def _as_rows(repairs: pd.DataFrame, ends: pd.DataFrame, columns: Columns, reading: Reading) -> Rows:
    ends = ends[ends.end > ends.entry]
    entry = np.append(repairs.entry, ends.entry).round(6)
    rows = Rows(
        np.append(repairs.place, ends.place),
        np.append(repairs.age, ends.end).round(6),
        np.arange(len(repairs) + len(ends)) < len(repairs),
        entry=entry if entry.any() else None,
    )
    modes = {"mode": columns["mode"].at(rows.place)} if "mode" in columns else {}
    return with_modes(rows, modes, reading)
