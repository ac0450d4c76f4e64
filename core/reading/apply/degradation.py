"""From repeated measurements to lives: a unit fails when it first reaches a threshold."""

import numpy as np
import pandas as pd

from ...checks import BoolArray, FloatArray, InputError
from ..choices import Ambiguity, Paths, Reading, quoted
from ..dates import day_first, read_days
from ..decode.grid import Column
from ..numbers import read_numbers
from ..profiles import Table, number_in, rough_values
from .rows import Rows

_FEW_CROSSED = 5


def read_paths(table: Table, reading: Reading) -> Rows:
    """Return a row for each unit. Its failure lies between two measurements, or after the last."""
    rows = _measurements(table, reading)
    units, name = rows.groupby("unit"), table.all("value")[0].name
    first, given = units.value.transform("first"), table.choices.threshold
    relative = str(given).strip().endswith("%")
    threshold = None if given is None else _as_number(given)
    if relative and (first == 0).any():
        raise InputError(
            "A unit starts at 0, so the threshold cannot be a share of that. Give a number."
        )
    if relative:
        rows["value"], name = 100 * rows.value / first, f"{name}, % of the first"
    names = table.all("id")[0].column.cells.take(units.place.first().to_numpy()).to_pylist()
    reading.paths = Paths(rows[["unit", "time", "value"]], names, name, threshold)
    falls = bool(rows.groupby("unit").value.diff().sum() < 0)
    if threshold is None:
        raise Ambiguity(
            f"The column {quoted(name)} is measured again and again, as in a study of "
            f"degradation, and {'falls' if falls else 'rises'} with age. At which value has a "
            "unit failed?",
            {"These are lifetimes, not measurements": {"layout": "table"}},
            argument="threshold",
        )
    crossed = rows.value <= threshold if falls else rows.value >= threshold
    if crossed.groupby(rows.unit).first().all():
        raise InputError(
            f"Every unit is past the threshold, {given}, at its first measurement. Choose a "
            f"{'lower' if falls else 'higher'} one."
        )
    before = rows.time.where(crossed.groupby(rows.unit).cumsum() == 0).groupby(rows.unit).max()
    after = rows.time.where(crossed).groupby(rows.unit).min()
    _remark(int(after.count()), after.size, reading)
    place = units.place.first().to_numpy()
    return Rows.between(place, before.fillna(0).to_numpy(), after.fillna(np.inf).to_numpy())


def _measurements(table: Table, reading: Reading) -> pd.DataFrame:
    """Return them in order of unit and age."""
    if not all(map(table.has, ("id", "time", "value"))):
        raise InputError(
            "A study of degradation needs the unit's name, its age and the value that was "
            "measured. Give each of those roles to a column."
        )
    time, value = (table.all(role)[0].column for role in ("time", "value"))
    known = ~time.missing & ~value.missing
    reading.leave_out("no age or no value is given", time.rows[~known])
    if not known.any():
        raise InputError("No row has both an age and a value. Check those two columns.")
    decimal = reading.used["decimal"]
    rows = {
        "unit": pd.factorize(table.series()[known])[0],
        "time": _ages(table, known, reading),
        "value": _signed(value.take(known), decimal),
        "place": np.flatnonzero(known),
    }
    frame = pd.DataFrame(rows).sort_values(["unit", "time"], kind="stable", ignore_index=True)
    if table.all("time")[0].kind == "date":
        frame["time"] -= frame.groupby("unit").time.transform("first")
    if frame.duplicated(["unit", "time"]).mean() > 0.2:
        reading.warn(
            "Many rows have the same name and age as another, and are read as one unit's. If they "
            "are of different units, add the column that tells them apart to the unit's name.",
            {},
        )
    return frame


def _ages(table: Table, known: BoolArray, reading: Reading) -> FloatArray:
    column = table.all("time")[0].column.take(known)
    if table.all("time")[0].kind != "date":
        return read_numbers(column, reading.used["decimal"])[0]
    reading.used["unit"] = "days"
    reading.notes.append("Each unit's age counts from its first measurement.")
    return read_days(column, day_first([column], table.choices))


def _signed(column: Column, decimal: str) -> FloatArray:
    values = rough_values(column, decimal)
    column.refuse(~np.isfinite(values), "which is not a number. Correct it or empty the cell.")
    return values


def _as_number(threshold: object) -> float:
    text = str(threshold).strip().removesuffix("%").strip()
    if not np.isfinite(number := number_in(text)):
        raise InputError(
            f"The threshold {quoted(threshold)} must be a number, or a share of each unit's first "
            "value, such as 80%."
        )
    return number


def _remark(crossed: int, units: int, reading: Reading) -> None:
    reading.notes.append(
        "A unit fails between its last measurement before the threshold and its first one past it."
    )
    if crossed < min(_FEW_CROSSED, units) or crossed < units / 5:
        reading.warn(
            f"{f'Only {crossed:,}' if crossed else 'None'} of the {units:,} units have reached "
            "the threshold. The others count "
            "as still working, and their paths are not extended, so little can be said of life.",
            {},
        )
