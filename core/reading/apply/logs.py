"""A log of dated failures, as the times between them."""

import numpy as np

from ...checks import InputError, IntArray
from ..choices import Choices, Reading
from ..dates import day_first, read_days
from .lives import Columns, with_modes
from .rows import Rows


def read_log(columns: Columns, unit: IntArray, choices: Choices, reading: Reading) -> Rows:
    """A life runs from the end of one outage to the start of the unit's next."""
    if "start" not in columns:
        raise InputError("A log needs the column that dates each failure. Choose it as the start.")
    start, end = columns["start"], columns.get("end", columns["start"])
    reading.leave_out("no time is given", start.rows[start.missing])
    if (dayfirst := day_first([start, end], choices)) is not None:
        reading.used["dayfirst"] = dayfirst
    place = np.flatnonzero(~start.missing)
    down = read_days(start.at(place), dayfirst)
    up, mended = down.copy(), ~end.missing[place]
    up[mended] = read_days(end.at(place[mended]), dayfirst)
    end.at(place).refuse(up < down, "which is before the start date. Correct one of them.")
    order = np.lexsort((down, unit[place]))
    place, gaps = place[order], np.round(down[order] - np.roll(up[order], 1), 8)
    first = np.diff(unit[place], prepend=-1) != 0
    reading.leave_out("it starts the unit's record", np.sort(start.rows[place[first]]))
    reading.leave_out("the unit was still down", np.sort(start.rows[place[~first & (gaps <= 0)]]))
    kept = ~first & (gaps > 0)
    if not kept.any():
        raise InputError("No unit fails twice, so this log holds no time between failures.")
    reading.used["unit"] = "days"
    rows = Rows(place[kept], gaps[kept], np.ones(kept.sum(), dtype=bool))
    modes = {"mode": columns["mode"].at(rows.place)} if "mode" in columns else {}
    return with_modes(rows, modes, reading)
