"""Units that stand in several rows, because they were repaired and failed again."""

from dataclasses import replace

import numpy as np

from ..checks import IntArray
from .choices import Ambiguity, Choices, Options, Reading, quoted
from .profiles import Profile, Table
from .rows import Rows

_WAYS = {
    "first": "First failures only",
    "new": "Repaired as new: each gap between failures is a life",
    "old": "Repaired as old: a unit carries on from its age",
    "separate": "Each row is a unit of its own",
}
_LEAST_SHARE_REPEATED = 0.03


def _answers(p: Profile) -> dict[str, Options]:
    return {label: {"id": p.name, "repeats": way} for way, label in _WAYS.items()}


def _units(p: Profile, rows: Rows, group: IntArray) -> IntArray:
    """Numbers may start again in each group."""
    return np.asarray(p.column.distinct()[1][rows.place] * (group.max() + 1) + group)


def _in_order(unit: IntArray, rows: Rows) -> tuple[IntArray, np.ndarray]:
    """The rows by unit and age, and which of those is each unit's last."""
    order = np.lexsort((~rows.failed, rows.time, unit))
    return order, np.diff(unit[order], append=-1) != 0


def settle_repeats(
    table: Table, rows: Rows, group: IntArray, reading: Reading
) -> tuple[Rows, IntArray]:
    """The rows as lives, with their groups. It asks if units repeat and it is not told how."""
    choices = table.choices
    if rows.lower is not None or choices.repeats == "separate" or rows.time.size == 0:
        return rows, group
    possible = [p for p in table.free("number", "text") if p.levels > 1 and p.filled == len(p.head)]
    possible = [
        p
        for p in possible
        if "id" in p.hints or (p.role in ("", "aside") and 5 <= p.levels < p.filled)
    ]
    for p in table.pool("id", possible[:6]):
        # The first rows show if ids repeat, unless the file is in order of time.
        if p.levels == p.filled == len(p.column) or (p.counts_rows and "id" not in table.roles):
            continue
        unit = _units(p, rows, group)
        if (choices.repeats and "id" in table.roles) or _recurrent(p, unit, rows, choices, reading):
            if choices.repeats is None:
                raise Ambiguity(
                    f"The column {quoted(p.name)} names {np.unique(unit).size:,} units in "
                    f"{unit.size:,} rows, so they seem to be repaired and to fail again. What "
                    "should count as a life?",
                    _answers(p),
                )
            table.roles["id"], reading.used["repeats"] = p, choices.repeats
            return _as_lives(unit, rows, group, choices.repeats, table, reading)
    return rows, group


def _recurrent(p: Profile, unit: IntArray, rows: Rows, choices: Choices, reading: Reading) -> bool:
    """Whether each unit's rows read as one history: failures, and at most one end after them."""
    if np.unique(unit).size > (1 - _LEAST_SHARE_REPEATED) * unit.size:
        return False
    order, last = _in_order(unit, rows)
    failed, named = rows.failed[order], "id" in p.hints or choices.id is not None
    if not (failed & ~last).any() or (
        rows.count is not None and (rows.count[~rows.failed] > 1).any()
    ):
        return False
    ends = (~failed & last).sum() / last.sum()
    if rows.entry is not None:
        return named and bool((rows.entry[order][1:] >= rows.time[order][:-1])[~last[:-1]].all())
    if (failed | last).all() and (ends == 1 or (named and ends > 0)):
        return True
    in_file_order = (np.diff(rows.place[order]) > 0)[~last[:-1]].all()
    if named and failed.all() and in_file_order:
        return True
    if named and not reading.concerns:
        reading.warn(
            f"Each row is read as a unit, but the column {quoted(p.name)} repeats. If rows belong "
            "to the same unit, they are not independent, and every interval is too narrow.",
            _answers(p),
        )
    return False


def _as_lives(
    unit: IntArray, rows: Rows, group: IntArray, way: str, table: Table, reading: Reading
) -> tuple[Rows, IntArray]:
    order, last = _in_order(unit, rows)
    rows, group, first = rows.take(order), group[order], np.roll(last, 1)
    numbers = table.profiles[0].column.rows[rows.place]
    before = np.where(first, 0, np.roll(rows.time, 1))
    entry = np.zeros_like(before) if rows.entry is None else rows.entry
    earlier: np.ndarray = np.append(0, np.cumsum(rows.failed)[:-1])
    earlier = earlier - np.maximum.accumulate(np.where(first, earlier, 0))
    kept = first | (rows.time > before)
    if way == "first":
        kept = (earlier == 0) & (rows.failed | last)
        entry = entry[np.maximum.accumulate(np.arange(first.size) * first)]
        reading.leave_out("it is not the unit's first failure or its end", np.sort(numbers[~kept]))
        return replace(rows, entry=entry, count=None).take(kept), group[kept]
    reading.leave_out("no time passed since the unit's last row", np.sort(numbers[~kept]))
    entry = np.maximum(entry, before)
    if way == "new":
        renewed = np.where(first | np.roll(rows.failed, 1), np.arange(first.size), 0)
        born = before[np.maximum.accumulate(renewed)]
        rows, entry = replace(rows, time=rows.time - born), entry - born
    return replace(rows, entry=entry, count=None).take(kept), group[kept]
