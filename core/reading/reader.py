"""From a user's file or frame to a Dataset, with an account of every row and column."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from ..checks import InputError, IntArray
from ..numerics.logs import quiet
from ..samples.groups import Groups
from .account import (
    agrees_with,
    describe_columns,
    describe_rows,
    most_doubtful_first,
    options_used,
    set_aside,
    unit_of,
)
from .apply.batches import read_batches
from .apply.factors import read_factors, warn_of_changes, warn_of_factors, warn_of_moves
from .apply.recording import with_recording
from .apply.table import Units, read_units
from .choices import MOST_ROWS, BadRows, Reading, quoted, too_many_rows
from .datasets import Dataset
from .decode.files import decode, with_points
from .decode.frames import frame_columns
from .decode.grid import Column
from .options import ALL_SHEETS, LIFE_ROLES, RESHAPED, Choices, Options, overlaid
from .profiles import Profile
from .propose.proposal import fill_in
from .propose.ways import Proposal
from .reshape.shapes import reshape
from .saved import SavedStudy

_MOST_RETRIES = 20
Decoder = Callable[[Choices, Reading], tuple[list[Column], Choices]]


def read_lifetimes(content: bytes, filename: str, **options: Any) -> Dataset:
    r"""Read text, a workbook, or a Parquet, Stata, SPSS or SAS file, also inside gzip, xz or zip.

    A saved study is read as it was saved.

    The result's `.reading` says what was understood, `.reading.assumptions` what the file did not
    prove, and `.reading.warnings` what may mislead. For a toss-up, an Ambiguity gives the options
    that settle it. Any refusal has the `.reading` so far. The manual's page "Your data" lists the
    options, and `.reading.used` has those that read the next such file with no assumption.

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
    content, filename = bytes(content), str(filename)
    if not SavedStudy.recognises(content, filename):
        return _dataset(partial(decode, content), filename, options)
    study = SavedStudy.from_bytes(content)
    given, used = (overlaid(each, options) for each in (study.given, study.used))
    return read_the_same(study.content, study.filename, given, used)


def read_the_same(content: bytes, filename: str, given: Options, used: Options) -> Dataset:
    """Read a file so that it comes to the options `used`.

    Those `given` are tried first, since then all that was only assumed is still shown as a doubt.
    Another file or a later version of the reader may propose otherwise, and then `used` is imposed.
    """
    find = partial(decode, content)
    if used:
        with suppress(InputError):
            dataset = _dataset(find, filename, dict(given))
            if dataset.reading and agrees_with(dataset.reading, used):
                return dataset
    return _dataset(find, filename, {**given, **used})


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
    return _dataset(partial(_of_frame, frame_columns(frame)), "a data frame", options)


def _of_frame(columns: list[Column], choices: Choices, _: Reading) -> tuple[list[Column], Choices]:
    # Copies, so that the Dataset does not keep all that a reading has worked out about them.
    return [replace(each) for each in columns], with_points(choices)


def column_names(content: bytes, **options: Any) -> list[str]:
    """Return the names of a file's columns, without reading any lives."""
    reading = Reading()
    columns, given = decode(content, Choices(**options), reading)
    if given.layout in RESHAPED:
        return [p.name for p in reshape(list(map(Profile, columns)), given, reading)[0]]
    return [each.name for each in columns]


def _dataset(find: Decoder, source: str, options: dict[str, Any]) -> Dataset:
    if unknown := options.keys() - {field.name for field in fields(Choices)}:
        raise InputError(f"The reader has no option {', '.join(sorted(unknown))}.")
    given, reading = Choices(**options), Reading(given=dict(options))
    try:
        columns, given = find(given, reading)
        _require_rows(columns[0].rows, given, reading)
        reading, units, choices = _without_bad_rows(columns, given, reading)
        del columns  # They are most of the memory.
        rows, repairs = units.rows, units.repairs
        groups = with_recording(_groups(units, given), rows, choices, given, reading)
    except InputError as error:
        error.reading = error.reading or reading
        raise
    finally:
        pa.default_memory_pool().release_unused()
    if not (reading.statuses or repairs) and rows.failed.all() and rows.lower is None:
        reading.notes.append(
            "Nothing marks a unit as censored, so every time is read as a failure."
        )
    most_doubtful_first(reading)
    named = reading.used.get("group") or ()
    grouped_by = (named,) if isinstance(named, str) else tuple(named)
    again = partial(_dataset, find, source)
    return Dataset(
        groups,
        reading.used["unit"],
        source,
        reading,
        grouped_by,
        repairs,
        exposures=units.exposures,
        _read=again,
    )


def _require_rows(rows: IntArray, given: Choices, reading: Reading) -> None:
    """Refuse a number of a row that cannot be left out."""
    if given.leave_out and (reading.used.get("layout") == "rows" or _rows_repeat(reading)):
        raise InputError(
            "A row of this file holds several units, or its number stands on several sheets. "
            "Leave a unit out by a condition, such as Serial!=A17."
        )
    for number in given.leave_out:
        if not isinstance(number, int | np.integer):
            raise InputError(f"{quoted(number)} is not the number of a row. Write such as 17.")
        if not rows.min() <= number <= rows.max():
            raise InputError(
                f"Row {number} cannot be left out, since the data are in rows {rows.min()} to "
                f"{rows.max()}. Rows are numbered as in the file."
            )


def _rows_repeat(reading: Reading) -> bool:
    return bool(reading.used.get("stacked")) or reading.used.get("sheet") == ALL_SHEETS


def _without_bad_rows(
    columns: list[Column], given: Choices, decoded: Reading
) -> tuple[Reading, Units, Choices]:
    """With `skip_bad`, each refusal of cells drops their rows, and the reading starts again."""
    for retries in range(_MOST_RETRIES, -1, -1):
        reading = deepcopy(decoded)
        try:
            return reading, *_read(columns, given, reading)
        except InputError as error:
            error.reading = reading
            tabular = reading.used.get("layout") in ("table", "log", *RESHAPED)
            if not isinstance(error, BadRows) or not tabular or _rows_repeat(reading):
                raise
            kept = ~np.isin(columns[0].rows, error.rows)
            if not (given.skip_bad and retries and kept.any()):
                if kept.any() and not given.skip_bad:
                    error.answers |= {"Leave out the rows with bad cells": {"skip_bad": True}}
                raise
            decoded.leave_out(error.reason, error.rows, lost=True)
            columns = [column.take(kept) for column in columns]
    raise AssertionError("The last try returns or raises.")


@quiet
def _read(columns: list[Column], given: Choices, reading: Reading) -> tuple[Units, Choices]:
    profiles = [Profile(column) for column in columns]
    describe_columns(profiles, reading)  # A question about the layout shows these.
    reshaped, settled = reshape(profiles, given, reading)
    if reshaped != profiles:
        profiles = reshaped
        describe_columns(profiles, reading)
    layout = reading.used.pop("layout") if reading.used.get("layout") in RESHAPED else None
    table = Proposal(profiles, settled)
    try:
        fill_in(table, reading)
    finally:
        reading.used |= options_used(table) | ({"layout": layout} if layout else {})
        reading.assumptions += table.assumptions
    tabular = table.has(*LIFE_ROLES) and len(table.all("alive")) < 2
    if given.factors and not tabular:
        raise InputError(
            "Factors need a table with a row for each unit and a column for each factor."
        )
    if table.has("batch", "stress") and not tabular:
        raise InputError("A batch or a stress needs a table with a column of its own for each.")
    if given.known and not tabular:
        raise InputError("A factor needs a table with a row for each unit.")
    describe_rows(table, len(profiles[0].column), reading)
    reading.used["unit"] = settled.unit or unit_of(table, reading)
    units = read_units(table, reading)
    rows, group = units.rows, units.group
    if reading.statuses and tabular:
        for name, failed in (("failed", True), ("censored", False)):
            reading.used[name] = [text for text, own in reading.statuses.items() if own == failed]
    if given.unit is not None:
        reading.used["unit"] = str(given.unit)
    if tabular and rows.time.size:
        reading.set_aside |= set_aside(table)
        rows = replace(rows, factors=read_factors(table, rows, table.doubted, reading))
        guessed = not given.batch
        batches = read_batches(table, rows, group, units.labels, reading, guessed=guessed)
        rows = replace(rows, batches=batches)
        warn_of_factors(table, rows, group, reading)
        if table.choices.repeats in ("first", "same") and table.has("id") and not units.repairs:
            warn_of_changes(table, rows, asked_for=given.repeats is not None, reading=reading)
        if table.has("group") and not units.repairs:
            warn_of_moves(table, rows, reading)
    return units._replace(rows=rows), table.choices


def _groups(units: Units, given: Choices) -> Groups:
    rows = units.rows
    if rows.time.size > MOST_ROWS:
        raise too_many_rows()
    if rows.time.size == 0:
        raise InputError(
            "No row has a time and at least one unit. Check the time and count columns."
        )
    labels = list(dict.fromkeys([*(n for n in given.order if n in units.labels), *units.labels]))
    group = np.array([labels.index(name) for name in units.labels])[units.group]
    return Groups.of_table(rows.sample(), group, labels, units.values)
