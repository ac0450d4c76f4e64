"""Units that stand in several rows: pieces of one life, or failures with repairs between."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...checks import BoolArray, InputError, IntArray
from ...samples.repairs import Repairs
from ...samples.spells import spells_of
from ..choices import MOST_ROWS, Reading
from .rows import Rows

NOT_FIRST = "it is not the unit's first failure or its end"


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
        watched = np.ones(first.size, bool)
        if rows.entry is not None:  # In a pause, a unit may have failed unseen.
            spell = spells_of(unit[order], rows.entry, rows.time)[1]
            watched = spell == spell[opening]
            last = watched & (last | (spell != np.roll(spell, -1)))
        kept = (earlier == earlier[opening]) & (rows.failed | last) & watched
        reading.leave_out(NOT_FIRST, np.sort(numbers[~kept]))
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


def from_gaps(unit: IntArray, rows: Rows) -> Rows:
    """Times between failures, in the order of the file, as ages."""
    ages = pd.Series(rows.time).groupby(unit).cumsum().to_numpy()
    return replace(rows, time=np.asarray(ages, dtype=float))


def watched_to(unit: IntArray, rows: Rows, age: float, reading: Reading) -> Rows:
    """With a row at that age for each unit whose last row is an earlier repair."""
    order, last = in_order(unit, rows)
    if (longest := float(rows.time[order[last & rows.failed[order]]].max(initial=0))) > age:
        reading.warn(
            f"Units with no end are read as watched to the age {age:g}, but some have later "
            "repairs. If the others were watched as long, the late rate of repair is too high.",
            {f"All were watched to the longest age, {longest:g}": {"watched_to": longest}},
        )
    open_ended = order[last & rows.failed[order] & (rows.time[order] < age)]
    added = np.arange(rows.time.size + open_ended.size) >= rows.time.size
    rows = rows.take(np.append(np.arange(rows.time.size), open_ended))
    return replace(rows, time=np.where(added, age, rows.time), failed=rows.failed & ~added)


def as_repairs(unit: IntArray, names: np.ndarray, rows: Rows) -> Repairs:
    """A row without a repair counts only if it ends the unit's watch, or a pause follows it."""
    order, last = in_order(unit, rows)
    rows, unit, names = rows.take(order), unit[order], names[order]
    entry = None
    if rows.entry is not None:
        spells, spell = spells_of(unit, rows.entry, rows.time)
        entry, last = spells.start[spell], rows.time == spells.end[spell]
    copies = np.where(rows.failed, 1 if rows.count is None else rows.count, last).astype(np.intp)
    if copies.sum() > MOST_ROWS:
        raise InputError(f"The counts come to over {MOST_ROWS:,} repairs, which is the limit.")
    kept = np.repeat(np.arange(unit.size), copies)
    return Repairs(
        names[kept],
        rows.time[kept],
        rows.failed[kept],
        entry=None if entry is None else entry[kept],
        mode=None if rows.mode is None else np.array([*rows.mode_labels, ""])[rows.mode[kept]],
        batch=rows.batches and rows.batches.take(kept),
    )
