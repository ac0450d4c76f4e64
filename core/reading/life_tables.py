"""From counts at each age to rows of units."""

from dataclasses import replace

import numpy as np

from ..checks import BoolArray, FloatArray
from .choices import COUNT_ROLES, Choices, Reading
from .lives import Columns, read_counts, read_lives
from .rows import Rows, joined
from .vocabulary import hints


def read_counted(columns: Columns, choices: Choices, reading: Reading) -> Rows:
    ages = read_lives(
        {r: c for r, c in columns.items() if r not in (*COUNT_ROLES, "status")}, choices, reading
    )
    present = np.zeros(len(next(iter(columns.values()))), dtype=bool)
    present[ages.place] = True
    columns = {role: columns[role].take(present) for role in COUNT_ROLES if role in columns}
    counts = {
        role: read_counts(column, reading.used["decimal"], blank_is_zero=True)
        for role, column in columns.items()
    }
    starts = ages.time if ages.lower is None else ages.lower
    last = np.diff(starts, append=-np.inf) < 0
    if "failures" in columns and "cumulative" in hints(columns["failures"].name):
        counts["failures"] -= np.where(np.roll(last, 1), 0, np.roll(counts["failures"], 1))
        columns["failures"].refuse(counts["failures"] < 0, "but a cumulative count cannot fall.")
    if "inspected" in counts:
        return _inspected_once(ages, counts, columns, reading)
    if "at_risk" in counts and "failures" not in counts:
        return _from_units_left(ages, counts["at_risk"], last, columns)
    actuarial = any("actuarial" in hints(column.name) for column in columns.values())
    born_dead = "at_risk" in counts and ages.time[0] == 0 and counts["failures"][0] > 0
    if (
        ages.lower is None
        and choices.recorded is None
        and (actuarial or born_dead)
        and not last.all()
    ):
        reading.notes.append(
            "Each row is read as a life table's: its deaths come before the next age."
        )
        widths = np.diff(ages.time, append=0)
        ages = replace(
            ages,
            lower=ages.time,
            time=ages.time + np.where(last, np.abs(np.roll(widths, 1)), widths),
        )
    return _failures_and_survivors(ages, counts, last, columns, reading)


def _survivors(ages: Rows, time: FloatArray, count: FloatArray) -> Rows:
    return Rows(ages.place, time, np.zeros(time.size, dtype=bool), entry=ages.entry, count=count)


def _inspected_once(
    ages: Rows, counts: dict[str, FloatArray], columns: Columns, reading: Reading
) -> Rows:
    unfailed = counts["inspected"] - counts["failures"]
    columns["failures"].refuse(unfailed < 0, "more than were inspected. Correct one of them.")
    reading.notes.append("Each row is read as different units, inspected once at that age.")
    failed = replace(ages, lower=np.zeros_like(ages.time), count=counts["failures"])
    return joined([failed, _survivors(ages, ages.time, unfailed)])


def _from_units_left(ages: Rows, left: FloatArray, last: BoolArray, columns: Columns) -> Rows:
    failed = np.where(last, 0, left - np.roll(left, -1))
    columns["at_risk"].refuse(failed < 0, "but the next row has more. Correct one of them.")
    between = Rows.between(ages.place, ages.time, np.where(last, ages.time, np.roll(ages.time, -1)))
    return joined([replace(between, count=failed), _survivors(ages, ages.time, left * last)])


def _failures_and_survivors(
    ages: Rows, counts: dict[str, FloatArray], last: BoolArray, columns: Columns, reading: Reading
) -> Rows:
    none = np.zeros(ages.time.size)
    failures = counts.get("failures", none)
    withdrawn = counts.get("suspensions", none)
    remaining = none
    if "at_risk" in counts:
        total, leaving = counts["at_risk"], failures + withdrawn
        fall = (total - np.roll(total, -1))[~last]
        if (fall == np.roll(leaving, -1)[~last]).all() and not (fall == leaving[~last]).all():
            total = total + leaving  # It counts the units left after each row.
        # Units that go missing from one row to the next were withdrawn.
        remaining = total - leaving - np.where(last, 0, np.roll(total, -1))
        columns["at_risk"].refuse(
            remaining < 0, "too few for that row's failures and the next row. Correct the counts."
        )
        withdrawn, remaining = withdrawn + remaining * ~last, remaining * last
    left_at = ages.time
    if ages.lower is not None and withdrawn.any():
        reading.notes.append("Units withdrawn during an interval count as watched to its middle.")
        left_at = (ages.lower + ages.time) / 2
    parts = [replace(ages, count=failures), _survivors(ages, left_at, withdrawn)]
    return joined([*parts, _survivors(ages, ages.time, remaining)])
