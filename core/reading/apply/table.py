"""A table and a full set of options, as units in groups."""

import numpy as np
import pandas as pd

from ...checks import InputError, IntArray
from ..choices import COUNT_ROLES, LIFE_ROLES, MOST_GROUPS, Reading, too_many_groups
from ..datasets import SINGLE_GROUP
from ..decode.grid import tidy_label
from ..profiles import Profile, Table
from .groups import read_groups
from .lives import Columns, read_lives, read_split_times
from .logs import read_log
from .recording import between_readouts
from .repeats import as_lives
from .rows import Rows, joined
from .tallies import read_tallies
from .warranty import read_chart

Grouped = tuple[Rows, IntArray, list[str]]


def read_units(table: Table, reading: Reading) -> Grouped:
    """The rows, each one's place among the groups' labels, and those labels."""
    if table.choices.layout == "warranty":
        rows, group, labels = _warranty(table, reading)
    elif len(table.all("alive")) > 1:
        rows, group, labels = _side_by_side(
            [(p.name, _tallies(table, reading, alive=[p])) for p in table.all("alive")]
        )
    elif table.has(*LIFE_ROLES) or table.choices.layout == "log":
        rows = _rows(table, reading)
        group, labels = read_groups(table.all("group"), rows.place, table.choices, reading)
    else:
        parts = group_columns(table)
        rows, group, labels = _side_by_side(
            [
                (name, read_lives(columns, table.choices, reading, ragged=True))
                for name, columns in parts
            ]
        )
    if rows.count is not None:
        counted = rows.count > 0
        rows, group = rows.take(counted), group[counted]
    return between_readouts(rows, table.choices.recorded), group, labels


def series_of(columns: list[Profile], size: int) -> IntArray:
    """A number for each combination of their values."""
    series = np.zeros(size, np.intp)
    for p in columns:
        cells, places = p.column.distinct()
        series = pd.factorize(series * len(cells) + places)[0]
    return series


def _series(table: Table) -> IntArray:
    """Ids may start again in each group."""
    return series_of([*table.all("group"), *table.all("id")], len(table.profiles[0].column))


def _rows(table: Table, reading: Reading) -> Rows:
    choices = table.choices
    columns = {role: each[0].column for role, each in table.roles.items()}
    columns = {r: column for r, column in columns.items() if r not in ("group", "id", "factors")}
    if choices.layout == "log":
        return read_log(columns, _series(table), choices, reading)
    if table.has(*COUNT_ROLES):
        if table.has("status"):
            raise InputError(
                "A status column and counts of failures are two ways to say who failed. Choose one."
            )
        if table.has("time", "lower"):
            return _tallies(table, reading)
        return read_split_times(columns, choices, reading)
    rows = read_lives(columns, choices, reading)
    if not table.has("id") or choices.repeats in (None, "separate") or rows.lower is not None:
        return rows
    numbers = table.profiles[0].column.rows
    return as_lives(_series(table)[rows.place], rows, str(choices.repeats), numbers, reading)


def _tallies(table: Table, reading: Reading, **instead: list[Profile]) -> Rows:
    columns = {role: [p.column for p in each] for role, each in (table.roles | instead).items()}
    return read_tallies(columns, _series(table), table.choices, reading)


def group_columns(table: Table) -> list[tuple[str, Columns]]:
    """For a column (or row) for each group: the times, each with the status column after it."""
    if table.choices.layout == "list":
        return [(SINGLE_GROUP, {"time": table.profiles[0].column})]
    parts: list[tuple[str, Columns]] = []
    for p in table.free():
        if p.role == "status" and len(p.name) > 1 and parts:
            parts[-1][1]["status"] = p.column
        else:
            parts.append((p.name, {"time": p.column}))
    if len(parts) > MOST_GROUPS:
        raise too_many_groups(len(parts))
    return parts


def _side_by_side(parts: list[tuple[str, Rows]]) -> Grouped:
    names = [tidy_label(name) for name, _ in parts]
    labels, each = list(dict.fromkeys(names)), [rows for _, rows in parts]
    group = np.repeat([labels.index(name) for name in names], [rows.time.size for rows in each])
    return joined(each), group, labels


def _warranty(table: Table, reading: Reading) -> Grouped:
    rows, chart = read_chart(table.profiles, reading.used["decimal"])
    used = [chart.shipped, *chart.returns]
    reading.set_aside |= {p.name: "not part of the chart" for p in table.profiles if p not in used}
    reading.notes.append(
        "A return in a shipment's k-th period is read as a failure between the ages k - 1 and k."
    )
    return rows, np.zeros(rows.time.size, np.intp), [SINGLE_GROUP]
