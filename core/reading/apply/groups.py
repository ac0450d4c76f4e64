"""Which group each row is in."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...checks import InputError, IntArray
from ...samples.groups import EVERYONE, NO_GROUP, GroupValues, label_for, values_by_column
from ..choices import MOST_GROUPS, Reading, quoted, too_many_groups
from ..conditions import days_in, period_of
from ..datasets import MOST_WITHOUT_STRESS
from ..decode.grid import Column, tidy_label
from ..options import Choices
from ..profiles import Profile, number_in, rough_values


class Grouping(NamedTuple):
    group: IntArray
    """Each row's place among the labels."""
    labels: list[str]
    values: GroupValues


def read_groups(
    columns: list[Profile], place: IntArray, choices: Choices, reading: Reading
) -> Grouping:
    """Find each row's group. Several columns give their combinations."""
    if not columns:
        return Grouping(np.zeros(place.size, np.intp), [EVERYONE], {})
    if choices.split_at is not None and all(p.kind == "text" for p in columns):
        raise InputError(
            f"split_at needs numbers or dates, and the column {quoted(columns[0].name)} has none."
        )
    if choices.period and not any(p.kind == "date" for p in columns):
        raise InputError(f"period needs dates, and the column {quoted(columns[0].name)} has none.")
    places, combinations = np.zeros(place.size, np.intp), [dict[str, str]()]
    for p in columns:
        own, values = _labels(p, choices)
        used, places = _compacted(places * len(values) + own[place])
        combinations = [
            combinations[each // len(values)] | {p.name: values[each % len(values)]}
            for each in used
        ]
        if len(combinations) > MOST_GROUPS:
            raise too_many_groups(len(combinations))
    labels = [label_for(each) for each in combinations]
    if choices.split_at is not None or choices.period:  # Their values hold the column's name.
        for p in columns:
            labels = [each.replace(f"{p.name} {p.name} ", f"{p.name} ") for each in labels]
        if len(labels) == 1:
            reading.warn(
                f"All the units fall in the one group {quoted(labels[0])}, so nothing is compared.",
                {},
            )
    for p in columns:
        if "stress" in p.hints and p.kind == "number":
            _note_missing_stress(p.column.at(place), reading)
    if NO_GROUP in labels:
        reading.notes.append(f"Units whose group is blank are in the group {quoted(NO_GROUP)}.")
    by_column = values_by_column(dict(zip(labels, combinations, strict=True)))
    return Grouping(*_merged(places, labels, choices, reading), by_column)


def _note_missing_stress(column: Column, reading: Reading) -> None:
    unknown = ~column.matches("[0-9]")
    if unknown.mean() > MOST_WITHOUT_STRESS:  # Then the words are a level, such as "control".
        unknown = column.missing
    if (rows := np.unique(column.rows[unknown])).size:
        reading.without_stress = sorted({*reading.without_stress, *rows.tolist()})
        reading.notes.append(
            f"{column.describe(unknown)}. A model of that stress leaves out such rows, of which "
            f"there are {rows.size:,}."
        )


def _merged(
    places: IntArray, labels: list[str], choices: Choices, reading: Reading
) -> tuple[IntArray, list[str]]:
    """Names that differ only in case, width or a closing point may be one name."""
    spellings: dict[str, str] = {}
    firsts = [
        spellings.setdefault(
            unicodedata.normalize("NFKC", each).casefold().rstrip(". ") or each, each
        )
        for each in labels
    ]
    if choices.merge_names:
        merged = list(spellings.values())
        return np.array([merged.index(each) for each in firsts], np.intp)[places], merged
    twins = [(first, each) for first, each in zip(firsts, labels, strict=True) if first != each]
    if twins and choices.merge_names is None:
        reading.warn(
            f"{' and '.join(map(quoted, twins[0]))} are read as two groups, but may be one name.",
            {"Merge such names": {"merge_names": True}, "Keep them apart": {"merge_names": False}},
        )
    return places, labels


def _compacted(codes: IntArray) -> tuple[list[int], IntArray]:
    present = np.bincount(codes) > 0
    return np.flatnonzero(present).tolist(), np.asarray((np.cumsum(present) - 1)[codes])


def _labels(p: Profile, choices: Choices) -> tuple[IntArray, list[str]]:
    """In order of appearance, unless the column is a stress or an ordered category."""
    cells, places = p.column.distinct()
    distinct = Column(p.name, cells, np.arange(len(cells)))
    if p.kind == "date" and (choices.split_at is not None or choices.period):
        return _by_date(p, choices)
    if choices.split_at is not None and p.kind != "text":
        cut, values = _as_number(choices.split_at, p), rough_values(distinct)
        sides = np.select([values <= cut, values > cut], [0, 1], 2)
        return sides[places], [f"{p.name} up to {cut:g}", f"{p.name} over {cut:g}", NO_GROUP]
    if len(cells) > 3 * MOST_GROUPS:
        raise too_many_groups(len(cells))
    if distinct.matches("^(#|Err:)").any():
        p.column.refuse_errors()
    names = [tidy_label(cell) or NO_GROUP for cell in cells.to_pylist()]
    labels = list(dict.fromkeys(names))
    if "stress" in p.hints and p.kind == "number":
        names = [re.sub(r"\.0*$", "", name) for name in names]
        sizes = dict(zip(names, np.nan_to_num(rough_values(distinct), nan=np.inf), strict=True))
        labels = sorted(sizes, key=sizes.__getitem__)
    elif p.column.categories and p.column.categories.ordered:
        labels = p.column.categories.in_order(labels)
    return np.array([labels.index(name) for name in names], np.intp)[places], labels


def _as_number(split_at: object, p: Profile) -> float:
    number = number_in(str(split_at))
    if not np.isfinite(number):
        raise InputError(f"split_at must be a number, since {quoted(p.name)} holds numbers.")
    return number


def _by_date(p: Profile, choices: Choices) -> tuple[IntArray, list[str]]:
    """Before and from a date, or else by month, quarter or year."""
    days = days_in(p, [p], choices)
    if choices.split_at is not None:
        date = str(choices.split_at)
        first = period_of(date)[0]
        sides = np.select([days < first, days >= first], [0, 1], 2)
        return sides, [f"{p.name} before {date}", f"{p.name} from {date}", NO_GROUP]
    periods = pd.to_datetime(np.floor(days), unit="D").to_period(str(choices.period)[0].upper())
    places, distinct = pd.factorize(periods, sort=True)
    labels = [f"{p.name} in {each}" for each in distinct]
    return np.where(places < 0, len(labels), places), [*labels, NO_GROUP]
