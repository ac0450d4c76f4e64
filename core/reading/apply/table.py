"""A table and a full set of options, as units in groups."""

from dataclasses import replace
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from ...checks import BoolArray, InputError, IntArray, positive
from ...samples.exposures import Exposures
from ...samples.groups import EVERYONE, GroupValues
from ...samples.repairs import Repairs
from ..choices import MOST_GROUPS, Reading, too_many_groups
from ..decode.grid import tidy_label
from ..options import COUNT_ROLES, FACTOR_ROLES, LIFE_ROLES, STUDY_ROLES
from ..profiles import Profile, Table
from .batches import batches_in
from .degradation import read_paths
from .groups import read_groups
from .lives import Columns, read_counts, read_lives, read_split_times
from .logs import read_log
from .recording import between_readouts
from .repeats import (
    NOT_FIRST,
    as_lives,
    as_repairs,
    from_gaps,
    in_order,
    watched_to,
)
from .rows import Rows, joined
from .tallies import read_tallies
from .warranty import read_chart


class Units(NamedTuple):
    rows: Rows
    group: IntArray
    """Each row's place among the labels."""
    labels: list[str]
    values: GroupValues = MappingProxyType({})
    repairs: dict[str, Repairs] | None = None
    exposures: dict[str, Exposures] | None = None


def read_units(table: Table, reading: Reading) -> Units:
    if table.choices.layout == "warranty":
        units = _warranty(table, reading)
    elif table.has("exposure"):
        units = _counted(table, reading)
    elif len(table.all("alive")) > 1:
        parts = [(p.name, _tallies(table, reading, alive=[p])) for p in table.all("alive")]
        units = _side_by_side(parts)
    elif table.has(*LIFE_ROLES) or table.choices.layout == "log":
        units = _in_groups(table, _rows(table, reading), reading)
    else:
        lives = partial(read_lives, choices=table.choices, reading=reading, ragged=True)
        units = _side_by_side([(name, lives(columns)) for name, columns in group_columns(table)])
    rows, group = units.rows, units.group
    if rows.count is not None:
        counted = rows.count > 0
        rows, group = rows.take(counted), group[counted]
    return units._replace(rows=between_readouts(rows, table.choices.recorded), group=group)


def _in_groups(table: Table, rows: Rows, reading: Reading) -> Units:
    """With the rows of one unit joined, if they are to be."""
    choices, way = table.choices, table.choices.repeats
    grouped = partial(read_groups, table.all("group"), choices=choices)
    if (
        way in (None, "separate")
        or rows.lower is not None
        or table.has(*COUNT_ROLES)
        or not rows.time.size
    ):
        return Units(rows, *grouped(rows.place, reading=reading))
    series = table.series()
    if choices.gaps:
        rows = from_gaps(series[rows.place], rows)
    if choices.watched_to:
        age = positive("watched_to", choices.watched_to)
        rows = watched_to(series[rows.place], rows, age, reading)
    order, last = in_order(series[rows.place], rows)
    repairs = None
    if (
        way != "same"
        and (rows.failed[order] & ~last).any()
        and not _stay_failed(table, rows, order, last)
    ):
        group, labels, _ = grouped(rows.place, reading=Reading())
        names, unit = _names(table)[rows.place], series[rows.place]
        members = ((label, group == place) for place, label in enumerate(labels))
        batched = replace(rows, batches=batches_in(table, rows))
        repairs = {k: as_repairs(unit[own], names[own], batched.take(own)) for k, own in members}
    lives = as_lives(series[rows.place], rows, str(way), table.profiles[0].column.rows, reading)
    if repairs:
        reading.left_out.pop(NOT_FIRST, None)  # The histories have them.
    return Units(lives, *grouped(lives.place, reading=reading), repairs)


def _counted(table: Table, reading: Reading) -> Units:
    """As a life, a row says only whether its first failure had come by the end of its exposure."""
    if not table.has("failures"):
        raise InputError(
            "An exposure needs the failures that were counted in it. Give a column that role."
        )
    choices, counted = table.choices, table.all("failures")[0].column
    times = read_lives({"time": table.all("exposure")[0].column}, choices, reading)
    failures = read_counts(counted.at(times.place), reading.used["decimal"])
    counted.at(times.place).refuse(
        (failures > 0) & (times.time == 0), "but no exposure. Correct one."
    )
    exposed = times.time > 0
    reading.leave_out("it has no exposure", counted.rows[times.place[~exposed]])
    times, failures = times.take(exposed), failures[exposed]
    rows = replace(times, failed=failures > 0, lower=np.where(failures > 0, 0, times.time))
    group, labels, values = read_groups(table.all("group"), rows.place, choices, reading)
    parts = ((label, group == place) for place, label in enumerate(labels))
    exposures = {label: Exposures(failures[own], rows.time[own]) for label, own in parts}
    return Units(rows, group, labels, values, exposures=exposures)


def _stay_failed(table: Table, rows: Rows, order: IntArray, last: BoolArray) -> bool:
    """Whether these are checks of one life, in which a dead unit is found dead again."""
    failed = rows.failed[order]
    checked = not table.has("entry") and (~failed & ~last).any()
    return bool(checked and not (failed[:-1] & ~failed[1:] & ~last[:-1]).any())


def _names(table: Table) -> np.ndarray:
    cells = [p.column.cells for p in table.all("id")]
    if not cells:
        return np.full(len(table.profiles[0].column), "1")
    return np.asarray(pc.binary_join_element_wise(*cells, " ").to_numpy(zero_copy_only=False))


def _rows(table: Table, reading: Reading) -> Rows:
    choices = table.choices
    columns = {role: each[0].column for role, each in table.roles.items()}
    columns = {
        r: column for r, column in columns.items() if r not in (*STUDY_ROLES, *FACTOR_ROLES, "id")
    }
    if choices.layout == "log":
        return read_log(columns, table.series(), choices, reading)
    if choices.layout == "degradation":
        return read_paths(table, reading)
    if table.has(*COUNT_ROLES):
        if table.has("status"):
            raise InputError(
                "A status column and counts of failures are two ways to say who failed. Choose one."
            )
        if table.has("time", "lower"):
            return _tallies(table, reading)
        if len(table.all("failures")) > 1:
            raise InputError(
                "With no time column, the times of failure must stand in one column. Choose one, "
                "or name a time column if these are counts."
            )
        return read_split_times(columns, choices, reading)
    return read_lives(columns, choices, reading)


def _tallies(table: Table, reading: Reading, **instead: list[Profile]) -> Rows:
    columns = {role: [p.column for p in each] for role, each in (table.roles | instead).items()}
    return read_tallies(columns, table.series(), table.choices, reading)


def group_columns(table: Table) -> list[tuple[str, Columns]]:
    """For a column (or row) for each group: the times, each with the status column after it."""
    if table.choices.layout == "list":
        return [(EVERYONE, {"time": table.profiles[0].column})]
    parts: list[tuple[str, Columns]] = []
    for p in table.free():
        if p.role == "status" and len(p.name) > 1 and parts:
            parts[-1][1]["status"] = p.column
        else:
            parts.append((p.name, {"time": p.column}))
    if len(parts) > MOST_GROUPS:
        raise too_many_groups(len(parts))
    return parts


def _side_by_side(parts: list[tuple[str, Rows]]) -> Units:
    names = [tidy_label(name) for name, _ in parts]
    labels, each = list(dict.fromkeys(names)), [rows for _, rows in parts]
    group = np.repeat([labels.index(name) for name in names], [rows.time.size for rows in each])
    return Units(joined(each), group, labels)


def _warranty(table: Table, reading: Reading) -> Units:
    rows, chart = read_chart(table.profiles, reading.used["decimal"])
    used = [chart.shipped, *chart.returns]
    reading.set_aside |= {p.name: "not part of the chart" for p in table.profiles if p not in used}
    reading.notes.append(
        "A return in a shipment's k-th period is read as a failure between the ages k - 1 and k."
    )
    return Units(rows, np.zeros(rows.time.size, np.intp), [EVERYONE])
