"""Units that stand in several rows: pieces of one life, or failures with repairs between."""

from dataclasses import replace

import numpy as np

from ...checks import BoolArray, IntArray
from ..choices import Reading
from .rows import Rows


def in_order(unit: IntArray, rows: Rows) -> tuple[IntArray, BoolArray]:
    """The rows by unit and age, and which of those is each unit's last."""
    order = np.lexsort((~rows.failed, rows.time, unit))
    return order, np.diff(unit[order], append=-1) != 0


def as_lives(unit: IntArray, rows: Rows, way: str, numbers: IntArray, reading: Reading) -> Rows:
    """`numbers` are those of the table's rows in the file."""
    order, last = in_order(unit, rows)
    rows, first = replace(rows.take(order), count=None), np.roll(last, 1)
    numbers = numbers[rows.place]
    before = np.where(first, 0, np.roll(rows.time, 1))
    entry = np.zeros_like(before) if rows.entry is None else rows.entry
    if way == "first":
        opening = np.maximum.accumulate(np.arange(first.size) * first)
        earlier: IntArray = np.cumsum(rows.failed) - rows.failed
        kept = (earlier == earlier[opening]) & (rows.failed | last)
        reading.leave_out("it is not the unit's first failure or its end", np.sort(numbers[~kept]))
        # A factor that changes during a life has the value that it started with.
        return replace(rows, entry=entry[opening], place=rows.place[opening]).take(kept)
    kept = first | (rows.time > before)
    if way == "same":
        reading.leave_out("it repeats its unit's lifetime", np.sort(numbers[~kept]))
        return rows.take(kept)
    reading.leave_out("no time passed since the unit's last row", np.sort(numbers[~kept]))
    entry = np.maximum(entry, before)
    if way == "new":
        renewed = np.where(first | np.roll(rows.failed, 1), np.arange(first.size), 0)
        born = before[np.maximum.accumulate(renewed)]
        rows, entry = replace(rows, time=rows.time - born), entry - born
    return replace(rows, entry=entry).take(kept)
