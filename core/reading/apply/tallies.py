"""From counts at each age to rows of units."""

from dataclasses import replace

import numpy as np

from ...checks import BoolArray, FloatArray, InputError, IntArray
from ..choices import Reading
from ..decode.grid import Column
from ..options import COUNT_ROLES, Choices
from .lives import read_counts, read_lives
from .rows import Rows, joined

Counts = dict[str, FloatArray]


def read_tallies(
    columns: dict[str, list[Column]], series: IntArray, choices: Choices, reading: Reading
) -> Rows:
    """`series` tells apart the sets of units that are followed in rows of their own."""
    timing = {r: each[0] for r, each in columns.items() if r in ("time", "lower", "upper", "entry")}
    ages = read_lives(timing, choices, reading)
    if "alive" in columns:
        ages = ages.take(~columns["alive"][0].missing[ages.place])
    if ages.time.size == 0:
        return ages
    ages = ages.take(np.argsort(series[ages.place], kind="stable"))
    # A series also ends where the ages start again.
    last = np.diff(ages.time if ages.lower is None else ages.lower, append=-np.inf) < 0
    last |= np.diff(series[ages.place], append=-1) != 0
    cells = {r: [c.at(ages.place) for c in columns[r]] for r in COUNT_ROLES if r in columns}
    each = {
        role: [_counts(column, role, last, choices) for column in own]
        for role, own in cells.items()
    }
    counts = {role: np.sum(own, axis=0) for role, own in each.items()}
    named = {role: own[0] for role, own in cells.items()}
    if "inspected" in counts:
        return _inspected_once(ages, counts, named, reading)
    if "failures" not in counts and counts.keys() & {"alive", "at_risk"}:
        return _from_units_left(ages, counts, last, named)
    withdrawn, remaining = _unfailed(counts, last, named)
    failed, left_at = _as_recorded(ages, last, choices.recorded), ages.time
    if withdrawn.any() and (ages.lower is not None or choices.recorded == "before_next"):
        reading.notes.append("Units withdrawn during an interval count as watched to its middle.")
        left_at = (np.asarray(failed.lower) + failed.time) / 2
    by_mode = [replace(failed, count=count) for count in each.get("failures", [])]
    lasted = [_survivors(ages, left_at, withdrawn), _survivors(ages, failed.time, remaining)]
    rows = joined([*by_mode, *lasted])
    if len(by_mode) < 2:
        return rows
    mode = np.repeat(np.arange(len(by_mode) + 2), last.size)
    return replace(rows, mode=mode, mode_labels=tuple(c.name for c in cells["failures"]))


def _before(values: FloatArray, last: BoolArray, at_first: FloatArray | float = 0) -> FloatArray:
    """Each row's predecessor in its series."""
    return np.where(np.roll(last, 1), at_first, np.roll(values, 1))


def _counts(column: Column, role: str, last: BoolArray, choices: Choices) -> FloatArray:
    count = read_counts(column, choices.decimal or ".", blank_is_zero=True)
    if choices.cumulative and role in ("failures", "suspensions"):
        known = np.where(column.missing & ~np.roll(last, 1), 0, np.arange(last.size))
        count = count[np.maximum.accumulate(known)]
        count = count - _before(count, last)
        column.refuse(count < 0, "but a cumulative count cannot fall. Correct the counts.")
    return count


def _as_recorded(ages: Rows, last: BoolArray, recorded: str | None) -> Rows:
    if ages.lower is None and recorded == "since_last":
        return replace(ages, lower=_before(ages.time, last))
    if ages.lower is None and recorded == "before_next":
        widths = np.diff(ages.time, append=0)
        widths = np.where(last, np.abs(np.roll(widths, 1)), widths)
        return replace(ages, lower=ages.time, time=ages.time + widths)
    return ages


def _survivors(ages: Rows, time: FloatArray, count: FloatArray) -> Rows:
    return Rows(ages.place, time, np.zeros(time.size, dtype=bool), entry=ages.entry, count=count)


def _inspected_once(ages: Rows, counts: Counts, named: dict[str, Column], reading: Reading) -> Rows:
    if "failures" not in counts:
        raise InputError("The numbers inspected need the numbers that failed. Choose that column.")
    unfailed = counts["inspected"] - counts["failures"]
    named["failures"].refuse(unfailed < 0, "more than were inspected. Correct one of them.")
    reading.notes.append("Each row is read as different units, inspected once at that age.")
    failed = replace(ages, lower=np.zeros_like(ages.time), count=counts["failures"])
    return joined([failed, _survivors(ages, ages.time, unfailed)])


def _from_units_left(ages: Rows, counts: Counts, last: BoolArray, named: dict[str, Column]) -> Rows:
    role = "alive" if "alive" in counts else "at_risk"
    left, withdrawn = counts[role], counts.get("suspensions", np.zeros(last.size))
    failed = _before(left, last, counts.get("total", left + withdrawn)) - left - withdrawn
    named[role].refuse(failed < 0, "more than were left in the row before. Correct one of them.")
    between = Rows.between(ages.place, _before(ages.time, last), ages.time)
    lasted = _survivors(ages, ages.time, withdrawn + left * last)
    return joined([replace(between, count=failed), lasted])


def _unfailed(
    counts: Counts, last: BoolArray, named: dict[str, Column]
) -> tuple[FloatArray, FloatArray]:
    """The units withdrawn in each row, and those that remain when their series ends."""
    none = np.zeros(last.size)
    withdrawn = counts.get("suspensions", none)
    leaving = counts.get("failures", none) + withdrawn
    role = next((role for role in ("alive", "at_risk", "total") if role in counts), None)
    if role is None:
        return withdrawn, none
    entering = counts[role]
    fall = (entering - np.roll(entering, -1))[~last]
    counted_after = (fall == np.roll(leaving, -1)[~last]).all() and (fall != leaving[~last]).any()
    if role == "total":
        first = np.maximum.accumulate(np.roll(last, 1) * np.arange(last.size))
        gone = np.cumsum(leaving) - leaving
        entering = entering[first] - (gone - gone[first])
    elif role == "alive" or counted_after:
        entering = entering + leaving
    # Units that go missing from one row to the next were withdrawn.
    unseen = entering - leaving - np.where(last, 0, np.roll(entering, -1))
    named[role].refuse(
        unseen < 0, "too few for that row's failures and the next row. Correct the counts."
    )
    return withdrawn + unseen * ~last, unseen * last
