"""Degradation: a value that is measured on each unit again and again, in a long or wide table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...checks import InputError
from ..choices import quoted
from ..decode.grid import Column
from ..options import Choices, as_names
from ..profiles import Profile, count_combinations
from .across import time_columns, times_across
from .melting import Reshaped, free_name, melted, with_row_names

_DRIFT, _LEAST_READINGS, _MOST_TRIED = 0.7, 4, 8
"""A measurement's usual rank correlation with age within a unit, and the rows that it takes."""


def measurements(profiles: Sequence[Profile], choices: Choices) -> Reshaped | None:
    asked_for = choices.layout == "degradation" or choices.threshold is not None
    if not asked_for and any(p.worded or (p.role == "status" and p.binary) for p in profiles):
        return None
    for reshape in (_long, _times_across, _units_across):
        if found := reshape(profiles, choices, asked_for):
            return found
    if asked_for:
        raise InputError(
            "A study of degradation needs the unit's name, its age and the value that was "
            "measured. Name those three columns."
        )
    return None


def _reshaped(columns: list[Column], name: str, time: str, value: str, **more: object) -> Reshaped:
    text = f"{quoted(value)} is measured on each {quoted(name)} again and again."
    return Reshaped(
        columns, "degradation", {"id": name, "time": time, "value": value, **more}, text
    )


def _drift(unit: np.ndarray, time: np.ndarray, value: np.ndarray) -> float:
    """Return the rank correlation of a value with age, within the units."""
    rows = pd.DataFrame({"unit": unit, "time": time, "value": value}).dropna()
    ranks = rows.groupby("unit").rank(pct=True)
    return abs(float(ranks.time.corr(ranks.value))) if (ranks.nunique() > 1).all() else 0.0


def _long(profiles: Sequence[Profile], choices: Choices, asked_for: bool) -> Reshaped | None:
    """The ages of repairs differ from unit to unit, while those of measurements are shared."""

    def named_or(given: object, candidates: list[Profile]) -> list[Profile]:
        return [p for p in profiles if p.name in as_names(given)[:1]] or candidates[:_MOST_TRIED]

    rows, numbers = len(profiles[0].column), [p for p in profiles if p.kind == "number"]
    shared = [p for p in numbers if _LEAST_READINGS <= p.levels <= rows / (1 if asked_for else 2)]
    times = sorted((p for p in shared if p.time_score or asked_for), key=lambda p: -p.time_score)
    units = [p for p in profiles if 1 < p.levels <= rows / (2 if asked_for else _LEAST_READINGS)]
    units = [p for p in units if "stress" not in p.hints]
    units.sort(key=lambda p: ("id" not in p.hints, p.kind != "text"))
    columns = [p.column for p in profiles]
    if choices.id and choices.time and choices.value in [p.name for p in profiles]:
        return _reshaped(columns, as_names(choices.id)[0], choices.time, str(choices.value))
    for time in named_or(choices.time, times):
        for unit in named_or(choices.id, [p for p in units if p is not time]):
            names = unit.column.distinct()[1]
            if count_combinations(names, time.values) < 0.95 * rows:
                continue
            lives = [p for p in numbers if p.time_score > 2 and "whole life" in p.hints]
            if not asked_for and any(p is not time for p in lives):
                return None  # These are visits, beside a lifetime that is known.
            varied = [p for p in numbers if p not in (time, unit) and p.levels > time.levels]
            varied = [p for p in varied if not (p.counts_rows or p.time_score or _counts(p))]
            for value in named_or(choices.value, varied):
                if _drift(names, time.values, value.values) > _DRIFT or choices.value:
                    return _reshaped(columns, unit.name, time.name, value.name)
    return None


def _counts(p: Profile) -> bool:
    """Return whether a column could count units. Large whole numbers are more likely measured."""
    return p.whole and bool(p.role or p.hints or np.nanmedian(p.values) < 500)


def _times_across(
    profiles: Sequence[Profile], choices: Choices, asked_for: bool
) -> Reshaped | None:
    if (run := times_across(profiles, asked_for=False)) is None:
        return None
    values = run.values
    unit, place = (each.ravel() for each in np.indices(values.shape))
    if not asked_for and _drift(unit, place, values.ravel()) < _DRIFT:
        return None
    kept, row = with_row_names([p for p in profiles if p not in run.members], run.members[0])
    (time, times, time_unit), value = time_columns(run, kept), free_name("Value", kept)
    columns = melted(kept, run.members, value, times)
    return _reshaped(columns, row, time, value, unit=time_unit or None)


def _units_across(
    profiles: Sequence[Profile], choices: Choices, asked_for: bool
) -> Reshaped | None:
    time, *members = [p for p in profiles if p.kind != "empty"] or profiles
    if not members or any(p.kind != "number" for p in (time, *members)):
        return None
    if len(time.column) < _LEAST_READINGS or not (np.diff(time.values) > 0).all():
        return None
    values = np.column_stack([p.values for p in members])
    place, unit = (each.ravel() for each in np.indices(values.shape))
    # Every unit starts from about the same value, as columns of different things would not.
    alike = len(members) > 2 and np.ptp(values[0]) <= 0.25 * np.abs(values).max()
    shown = time.time_score and alike and not all(map(_counts, members))
    if not asked_for and not (shown and _drift(unit, place, values.ravel()) > _DRIFT):
        return None
    name, value = free_name("Unit", [time]), free_name("Value", [time])
    columns = melted([time], members, value, {name: [p.name for p in members]})
    return _reshaped(columns, name, time.name, value)
