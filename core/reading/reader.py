"""From a user's file or frame to a Dataset, with an account of every row and column."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from ..checks import InputError, IntArray
from ..numerics.logs import quiet
from ..samples.sample import Sample
from . import roles
from .audit import audit
from .candidates import Candidate, could_be_a_group
from .choices import (
    COUNT_ROLES,
    LIFE_ROLES,
    MOST_GROUPS,
    MOST_ROWS,
    ROLES,
    Choices,
    Reading,
    too_many_groups,
    too_many_rows,
)
from .datasets import SINGLE_GROUP, Dataset, Groups
from .decode.files import decode, with_points
from .decode.frames import frame_columns
from .decode.grid import Column, tidy_label
from .factors import read_factors, warn_of_factors
from .groups import read_groups
from .life_tables import read_counted
from .lives import Columns, read_lives, read_split_times
from .numbers import choose_decimal, unit_in_cells
from .profiles import Table
from .recording import with_recording
from .repeats import settle_repeats
from .rows import Rows, joined
from .vocabulary import unit_in_name
from .warranty import read_chart

_ROWS_SHOWN = 6
_NUMERIC = (*LIFE_ROLES, "entry", "count")
Decoder = Callable[[Choices, Reading], tuple[list[Column], Choices]]
Grouped = tuple[Rows, IntArray, list[str]]


def read_lifetimes(content: bytes, filename: str, **options: Any) -> Dataset:
    r"""Read text, a workbook, or a Parquet, Stata, SPSS or SAS file, also inside gzip, xz or zip.

    The result's `.reading` says what was understood, and `.reading.warnings` what may mislead.
    Where a file can be read in two ways, an Ambiguity gives the options that settle it. Any
    refusal has the `.reading` so far. The manual's page "Your data" lists the options.

    Parameters
    ----------
    content : bytes
        The whole file.
    filename : str
        Its name.
    **options
        Choices of sheet, columns and codes, as in `Reading.used`.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> read_lifetimes(b"Hours;State\n3,5;F\n12;S\n", "rig.csv").groups
    {'all': <Sample of 2 units, 1 failed>}
    """
    if not isinstance(content, bytes | bytearray | memoryview):
        raise InputError("content must be bytes, such as Path(name).read_bytes() or text.encode().")
    return _dataset(partial(decode, bytes(content)), str(filename), options)


def read_frame(frame: Any, **options: Any) -> Dataset:
    """Read a data frame as `read_lifetimes` reads a table, with the same options.

    Parameters
    ----------
    frame : data frame
        Of pandas, or of any library that Narwhals knows, such as Polars or Arrow.
    **options
        Choices of sheet, columns and codes, as in `Reading.used`.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import pandas as pd
    >>> read_frame(pd.DataFrame({"lower": [0, 2], "upper": [3, None]})).pooled()
    <Sample of 2 units, 1 failed, 1 in intervals>
    """
    return _dataset(
        lambda choices, _: (frame_columns(frame), with_points(choices)), "a data frame", options
    )


def _dataset(find: Decoder, source: str, options: dict[str, Any]) -> Dataset:
    if unknown := options.keys() - {field.name for field in fields(Choices)}:
        raise InputError(f"The reader has no option {', '.join(sorted(unknown))}.")
    choices, reading = Choices(**options), Reading()
    try:
        columns, choices = find(choices, reading)
        rows, group, labels = _read(columns, choices, reading)
        del columns  # They are most of the memory.
        groups = with_recording(_samples(rows, group, labels), rows, choices, reading)
    except InputError as error:
        error.reading = reading
        raise
    finally:
        pa.default_memory_pool().release_unused()
    if not reading.statuses and rows.failed.all() and rows.lower is None:
        reading.notes.append(
            "Nothing marks a unit as censored, so every time is read as a failure."
        )
    reading.used["unit"] = (
        reading.used.get("unit", "") if choices.unit is None else str(choices.unit)
    )
    named = reading.used.get("group") or ()
    grouped_by = (named,) if isinstance(named, str) else tuple(named)
    return Dataset(Groups(groups), reading.used["unit"], source, reading, grouped_by)


@quiet
def _read(columns: list[Column], choices: Choices, reading: Reading) -> Grouped:
    named = [column for column in columns if column.name]
    reading.columns = [column.name for column in named]
    heads = [column.cells[:_ROWS_SHOWN].to_pylist() for column in named]
    reading.first_rows = [[cell[:60] for cell in row] for row in zip(*heads, strict=True)]
    if reading.used.get("layout") == "list" and not choices.factors:
        return _side_by_side([(SINGLE_GROUP, {"time": columns[0]})], choices, reading)
    table = Table(columns, choices)
    found = roles.weigh(table, transposed=reading.used.get("layout") == "rows")
    chosen = roles.choose(table, found)
    reading.used.setdefault("layout", chosen.layout)
    if chosen.layout != "table" and choices.factors:
        raise InputError(
            "Factors need a table with a row for each unit and a column for each factor."
        )
    if chosen.layout == "columns":
        return _side_by_side(_group_columns(table, reading), choices, reading)
    if chosen.layout == "warranty":
        return _warranty(table, reading)
    try:
        roles.complete(table, chosen)
        return _table(table, found, reading)
    finally:
        reading.used |= {
            role: table.roles[role].name if role in table.roles else "" for role in ROLES
        }
        names = [p.name for p in table.groups]
        reading.used["group"] = names if len(names) > 1 else "".join(names)


def _prepare(parts: list[Columns], choices: Choices, reading: Reading) -> None:
    """Settle the decimal mark and the unit."""
    numeric = [part[role] for part in parts for role in _NUMERIC if role in part]
    reading.used["decimal"] = choose_decimal(numeric, choices, reading)
    timed = [
        next((part[r] for r in ("time", "lower", "failures") if r in part), None) for part in parts
    ]
    times = [column for column in timed if column is not None]
    stated = [
        *(c.unit for c in times),
        unit_in_cells(times),
        *(unit_in_name(c.name) for c in times),
    ]
    unit = next(filter(None, stated), "")
    reading.used["unit"] = unit or reading.used.get("unit", "")


def _table(table: Table, found: list[Candidate], reading: Reading) -> Grouped:
    columns, choices = {role: p.column for role, p in table.roles.items()}, table.choices
    _prepare([columns], choices, reading)
    if choices.status and columns.keys() & COUNT_ROLES:
        raise InputError(
            "A status column and counts of failures are two ways to say who failed. Choose one."
        )
    if not columns.keys() & COUNT_ROLES:
        rows = read_lives(columns, choices, reading)
    elif columns.keys() & {"time", "lower"}:
        rows = read_counted(columns, choices, reading)
    else:
        rows = read_split_times(columns, choices, reading)
    group, labels = read_groups(table.groups, rows.place, choices, reading)
    if not columns.keys() & COUNT_ROLES:
        rows, group = settle_repeats(table, rows, group, reading)
    if rows.count is not None:
        counted = rows.count > 0
        rows, group = rows.take(counted), group[counted]
    if rows.time.size:
        doubted = audit(table, found, rows, reading)
        rows = replace(rows, factors=read_factors(table, rows, doubted, reading))
        warn_of_factors(table, rows, group, reading)
    return rows, group, labels


def _group_columns(table: Table, reading: Reading) -> list[tuple[str, Columns]]:
    """For a column (or row) for each group: the times, each with the status column after it."""
    parts: list[tuple[str, Columns]] = []
    for p in table.profiles:
        if p.role == "status" and len(p.name) > 1 and parts:
            parts[-1][1]["status"] = p.column
        elif p in table.free() and could_be_a_group(p, len(table.profiles) - 1):
            parts.append((tidy_label(p.name), {"time": p.column}))
        else:
            reading.set_aside[p.name] = "not a group's times"
    if len(parts) > MOST_GROUPS:
        raise too_many_groups(len(parts))
    return parts


def _side_by_side(parts: list[tuple[str, Columns]], choices: Choices, reading: Reading) -> Grouped:
    _prepare([columns for _, columns in parts], choices, reading)
    each = [read_lives(columns, choices, reading) for _, columns in parts]
    labels = list(dict.fromkeys(label for label, _ in parts))
    group = np.repeat(
        [labels.index(label) for label, _ in parts], [rows.time.size for rows in each]
    )
    return joined(each), group, labels


def _warranty(table: Table, reading: Reading) -> Grouped:
    reading.used["decimal"] = table.choices.decimal or "."
    rows, chart = read_chart(table.profiles, reading.used["decimal"])
    reading.used |= {
        "recorded": "end",
        "step": 1.0,
        "unit": unit_in_name(chart.returns[0].name.rstrip("0123456789 ")),
    }
    used = [chart.shipped, *chart.returns]
    reading.set_aside |= {p.name: "not part of the chart" for p in table.profiles if p not in used}
    reading.notes.append(
        "A return in a shipment's k-th period is read as a failure between the ages k - 1 and k."
    )
    assert rows.count is not None
    rows = rows.take(rows.count > 0)
    return rows, np.zeros(rows.time.size, np.intp), [SINGLE_GROUP]


def _samples(rows: Rows, group: IntArray, labels: list[str]) -> dict[str, Sample]:
    if rows.time.size > MOST_ROWS:
        raise too_many_rows()
    if rows.time.size == 0:
        raise InputError(
            "No row has a time and at least one unit. Check the time and count columns."
        )
    members = ((label, group == place) for place, label in enumerate(labels))
    return {label: rows.take(chosen).sample() for label, chosen in members if chosen.any()}
