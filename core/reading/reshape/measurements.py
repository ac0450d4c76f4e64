"""Degradation: a value that is measured on each unit again and again, in a long or wide table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...checks import InputError
from ..decode.grid import Column
from ..options import Choices, as_names
from ..profiles import Profile, count_combinations, series_of
from .across import time_columns, times_across
from .melting import Reshaped, free_name, melted, with_row_names

_DRIFT = 0.7
"""The rank correlation with age, within a unit, from which a value is taken to degrade."""
_LEAST_READINGS = 4
_MOST_TRIED = 8  # columns, for each role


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
    text = "Each unit is measured again and again, as in a study of degradation."
    return Reshaped(
        columns, "degradation", {"id": name, "time": time, "value": value, **more}, text
    )


def _drift(unit: np.ndarray, time: np.ndarray, value: np.ndarray) -> float:
    """Return the rank correlation of a value with age, within the units."""
    rows = pd.DataFrame({"unit": unit, "time": time, "value": value}).dropna()
    ranks = rows.groupby("unit").rank(pct=True)
    return abs(float(ranks.time.corr(ranks.value))) if (ranks.nunique() > 1).all() else 0.0


def _long(profiles: Sequence[Profile], choices: Choices, asked_for: bool) -> Reshaped | None:
    """Find a row for each measurement: its unit, its age or date, and a value that drifts."""

    def named_or(given: object, candidates: list[Profile]) -> list[Profile]:
        return [p for p in profiles if p.name in as_names(given)[:1]] or candidates[:_MOST_TRIED]

    rows, numbers = len(profiles[0].column), [p for p in profiles if p.kind == "number"]
    lives = [p for p in numbers if p.time_score > 2 and "whole life" in p.hints]
    # The ages of repairs differ from unit to unit, while those of measurements are shared.
    times = [
        p for p in profiles if p.time_score or p.kind == "date" or (asked_for and p in numbers)
    ]
    times = [p for p in times if _LEAST_READINGS <= p.levels <= rows / (1 if asked_for else 2)]
    units = [p for p in profiles if 1 < p.levels <= rows / (2 if asked_for else _LEAST_READINGS)]
    units = [p for p in units if "stress" not in p.hints and p.kind != "date"]
    units.sort(key=lambda p: ("id" not in p.hints, p.kind != "text", -p.levels))
    columns = [p.column for p in profiles]
    for time in named_or(choices.time, sorted(times, key=lambda p: (-p.time_score, p.levels))):
        if not asked_for and any(p is not time for p in lives):
            return None  # These are visits, beside a lifetime that is known.
        ages = time.days if time.kind == "date" else time.values
        for unit in named_or(choices.id, [p for p in units if p is not time]):
            keys = _keys_of_units(unit, [p for p in profiles if p is not time], ages)
            if not keys and not (choices.id and choices.value):
                continue
            names = series_of(keys or [unit], rows)
            varied = [p for p in numbers if p not in (time, *keys) and p.levels > time.levels]
            varied = [
                p
                for p in varied
                if not (p.counts_rows or p.time_score or _counts(p) or "cost" in p.hints)
            ]
            drifts = {p: _drift(names, ages, p.values) for p in named_or(choices.value, varied)}
            # The test's conditions drift too, but they are not what degrades.
            value = max(drifts, key=lambda p: drifts[p] - ("stress" in p.hints), default=None)
            if value and (drifts[value] > _DRIFT or choices.value):
                more = {"group": keys[0].name} if len(keys) > 1 else {}
                return _reshaped(columns, unit.name, time.name, value.name, **more)
    return None


def _keys_of_units(unit: Profile, others: Sequence[Profile], ages: np.ndarray) -> list[Profile]:
    """Return the columns that tell the units apart. Their names may start again in each group."""
    groups = [[p] for p in others if p is not unit and 1 < p.levels <= _MOST_TRIED]
    for keys in ([*group, unit] for group in [[], *groups]):
        if count_combinations(series_of(keys, ages.size), ages) >= 0.95 * ages.size:
            return keys
    return []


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
