"""Telling how a table is laid out, and turning it into one long table."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...checks import InputError
from ..apply.warranty import find_chart
from ..choices import BELOW_THE_DATA, Assumption, Reading, quoted
from ..options import FACTOR_ROLES, LAYOUTS, LIFE_ROLES, RESHAPED, ROLES, Choices, as_names
from ..profiles import Profile
from .across import counts_across, replicates_across, vials_across
from .measurements import measurements
from .melting import Reshaped

_SHAPES = {
    "counts_across": counts_across,
    "vials_across": vials_across,
    "degradation": measurements,
    "replicates_across": replicates_across,
}
_SERIAL_DAYS = (20_000, 65_000)  # from 1954 to 2077
_SERIAL_ORIGIN = np.datetime64("1899-12-30")
_DOUBT = 0.4


def reshape(
    profiles: list[Profile], given: Choices, reading: Reading
) -> tuple[list[Profile], Choices]:
    """Return the long table, and the options with those added that its layout settles."""
    dated = any("date" in p.hints or p.kind == "date" for p in profiles)
    profiles = [
        _with_dates(p, given, reading) if "date" in p.hints or (dated and _is_a_moment(p)) else p
        for p in profiles
    ]
    profiles = _without_sums(profiles, reading)
    if (found := _shape_of(profiles, given, reading)) is None:
        return profiles, given
    reading.used["layout"] = found.layout
    if given.layout is None:
        answers = found.others | {"Read the table as it stands": {"layout": "table"}}
        reading.assumptions.append(Assumption(found.text, answers, _DOUBT, of_layout=True))
    stated = {name for role in (*ROLES, *FACTOR_ROLES) for name in as_names(getattr(given, role))}
    options = {
        name: value
        for name, value in (dict.fromkeys(LIFE_ROLES, "") | found.options).items()
        if getattr(given, name) is None or name == "ignore"
        if name not in ("group", "batch") or not {*stated, *given.ignore} & {*as_names(value)}
    }
    layout = "degradation" if found.layout == "degradation" else "table"
    return [Profile(column) for column in found.columns], replace(given, layout=layout, **options)


def _shape_of(profiles: list[Profile], given: Choices, reading: Reading) -> Reshaped | None:
    if given.layout in RESHAPED:
        if found := _SHAPES[given.layout](profiles, given):
            return found
        raise InputError(
            f"This table cannot be read as {quoted(LAYOUTS[given.layout])}. That needs columns "
            "whose names differ only in a number. Choose another layout."
        )
    if given.layout or reading.used.get("layout") or not given.guess or find_chart(profiles):
        return None
    stated = {n.lower() for role in (*ROLES, *FACTOR_ROLES) for n in as_names(getattr(given, role))}
    if given.time and not (given.value or given.threshold is not None):
        return None  # The user has said where the lives are.
    for shape in _SHAPES.values():
        if (found := shape(profiles, given)) and stated <= {c.name.lower() for c in found.columns}:
            return found
    return None


def _without_sums(profiles: list[Profile], reading: Reading) -> list[Profile]:
    """Leave out a last row that has no label, and only adds up the rows above."""
    size = len(profiles[0].column)
    if size < 5 or not profiles[0].column.missing[-1]:
        return profiles
    numbers = [p.values for p in profiles if p.kind == "number" and not p.column.missing[-1]]
    if len(numbers) < 2 or np.mean([np.nansum(v[:-1]) == v[-1] for v in numbers]) < 0.8:
        return profiles
    reading.leave_out(BELOW_THE_DATA, profiles[0].column.rows[-1:])
    return [Profile(p.column.take(slice(size - 1))) for p in profiles]


def _is_a_moment(p: Profile) -> bool:
    """Return whether a column is named as "Installed" is, and not as a reading of some clock."""
    return bool(p.hints & {"start", "end", "repair"}) and not p.time_score and "cost" not in p.hints


def _with_dates(p: Profile, given: Choices, reading: Reading) -> Profile:
    """Turn a spreadsheet's serial numbers into dates."""
    if p.kind != "number" or p.name in (given.time, given.entry):
        return p
    known = ~np.isnan(p.values)
    if not (
        known.any() and ((p.values > _SERIAL_DAYS[0]) & (p.values < _SERIAL_DAYS[1]))[known].all()
    ):
        return p
    seconds = (np.nan_to_num(p.values) * 86_400).round().astype("timedelta64[s]")
    dates = np.datetime_as_string(_SERIAL_ORIGIN + seconds, unit="D" if p.whole else "s")
    cells = pa.array(np.where(known, dates, p.column.cells.to_pylist()), pa.string())
    reading.notes.append(
        f"The numbers in {quoted(p.name)} are read as a spreadsheet's dates, in which "
        f"{p.values[known][0]:g} is {dates[known][0]}."
    )
    return Profile(replace(p.column, cells=cells))
