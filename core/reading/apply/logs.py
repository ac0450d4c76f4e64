"""A log of dated failures, as each unit's ages at its repairs and at the end of the record."""

import numpy as np

from ...checks import InputError, IntArray
from ..choices import Reading
from ..dates import day_first, given_day, read_days
from ..options import Choices
from .lives import Columns, with_modes
from .rows import Rows

EACH_FIRST = "first"
"""As the origin: each unit is watched from its own first row."""


def read_log(columns: Columns, unit: IntArray, choices: Choices, reading: Reading) -> Rows:
    """Age is the time since the origin, without the unit's outages."""
    if "start" not in columns:
        raise InputError("A log needs the column that dates each failure. Choose it as the start.")
    start, end = columns["start"], columns.get("end", columns["start"])
    reading.leave_out("no time is given", start.rows[start.missing], lost=True)
    if (dayfirst := day_first([start, end], choices)) is not None:
        reading.used["dayfirst"] = dayfirst
    place = np.flatnonzero(~start.missing)
    if place.size == 0:
        raise InputError("No row of the log has a date. Choose another column as the start.")
    down = read_days(start.at(place), dayfirst)
    up, mended = down.copy(), ~end.missing[place]
    up[mended] = read_days(end.at(place[mended]), dayfirst)
    end.at(place).refuse(up < down, "which is before the start date. Correct one of them.")
    order = np.lexsort((down, unit[place]))
    place, down, up = place[order], down[order], up[order]
    first = np.diff(unit[place], prepend=-1) != 0
    opening, last = np.maximum.accumulate(np.arange(first.size) * first), np.roll(first, -1)
    origin = (
        down[opening]
        if choices.origin == EACH_FIRST
        else given_day(choices.origin, "origin", down.min())
    )
    cutoff = given_day(choices.cutoff, "cutoff", up.max())
    start.at(place).refuse(down < origin, "which is before the origin. Choose an earlier one.")
    start.at(place).refuse(
        down >= np.floor(cutoff) + 1, "which is after the cut-off. Choose a later one."
    )
    running = np.maximum(down - np.where(first, origin, np.roll(up, 1)), 0)
    ages = np.cumsum(running) - (np.cumsum(running) - running)[opening]
    # A failure at the very start of the record says only that the record starts there.
    kept = ages > 1e-8
    reading.leave_out("it starts the record", np.sort(start.rows[place[~kept]]))
    reading.used["unit"] = "days"
    ends = (ages + np.maximum(cutoff - up, 0))[last]
    rows = Rows(
        np.append(place[kept], place[last]),
        np.append(ages[kept], ends).round(6),
        np.arange(kept.sum() + last.sum()) < kept.sum(),
    )
    rows = rows.take(rows.time > 0)
    modes = {"mode": columns["mode"].at(rows.place)} if "mode" in columns else {}
    return with_modes(rows, modes, reading)
