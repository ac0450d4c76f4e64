"""One column as a factor: numbers, dates as years, or labels."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ...checks import FloatArray, InputError
from ..choices import MOST_GROUPS, Choices
from ..dates import as_years
from ..decode.grid import Column, tidy_label
from ..profiles import Profile, rough_values

Values = np.ndarray | pd.Categorical
_FEW_LABELS = 30
_CURRENCY = r"(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|kr\.?|zł)"
_SPACE = "[ \u00a0\u202f]?"
_MONEY_OR_PERCENT = f"^([-+−]?){_CURRENCY}{_SPACE}|{_SPACE}(?:{_CURRENCY}|%)$"
_ANY_UNIT = rf"([0-9]){_SPACE}[\pL°][\pL°/²³]{{0,7}}$"


def factor_values(p: Profile, choices: Choices) -> Values | None:
    """Return a value for each row of the table, or None if the column cannot be a factor."""
    if p.kind == "empty":
        return None
    if p.kind == "date":
        with suppress(InputError):
            return as_years(p.column, choices)
        return None
    if not (p.column.categories or _numbers_are_names(p)):
        numbers = _numbers(p, choices.decimal)
        if numbers is not None:
            return np.where(np.isinf(numbers), np.nan, numbers)
    return _labels(p) if p.levels <= MOST_GROUPS else None


def _numbers_are_names(p: Profile) -> bool:
    """Return whether a column's numbers only name things, as a batch's do."""
    named = p.role == "group" or bool(p.hints & {"id", "kind"})
    return named and p.whole and p.levels <= MOST_GROUPS and "stress" not in p.hints


def _numbers(p: Profile, decimal: str | None) -> FloatArray | None:
    """Return the numbers without their currency or unit, or None if the cells are labels."""
    column = _without_mark(p.column, _MONEY_OR_PERCENT)
    # A few values with a unit, such as the doses 5 mg and 10 mg, serve better as labels.
    if p.kind == "text" and p.levels > min(_FEW_LABELS, p.filled / 2) and "id" not in p.hints:
        column = _without_mark(column, _ANY_UNIT)
    numbers = rough_values(column, "," if decimal == "," and column.matches(",").any() else None)
    unread = np.isnan(numbers[~p.column.missing]).mean()
    # Brackets such as 20-50 are labels, and so are counts that end in "4+".
    if unread < 0.05 or (p.kind == "number" and p.levels > _FEW_LABELS):
        return numbers
    return None


def _without_mark(column: Column, mark: str) -> Column:
    """Remove a mark from beside the numbers, if it is the same wherever it stands.

    What the pattern's first group matches is kept.
    """
    marked = column.take(column.matches(mark) & ~column.missing)
    marks = pc.replace_substring_regex(marked.cells, "[-+−0-9.,'’ \u00a0\u202f]", "")
    if len(pc.unique(marks)) != 1:
        return column
    return replace(column, cells=pc.replace_substring_regex(column.cells, mark, r"\1"))


def _labels(p: Profile) -> pd.Categorical:
    """Return the labels as they were declared, or else in order of size and of the alphabet."""
    cells, places = p.column.distinct()
    distinct = Column(p.name, cells, np.arange(len(cells)))
    # "None" can be a level, as of a coating.
    blank = distinct.missing & ((p.kind == "number") | ~distinct.matches("(?i)^none$"))
    labels = [tidy_label(cell) for cell in cells.to_pylist()]
    in_order = np.lexsort((np.array(labels), np.nan_to_num(rough_values(distinct), nan=np.inf)))
    levels = list(dict.fromkeys(labels[at] for at in in_order if not blank[at]))
    if p.column.categories:
        levels = p.column.categories.in_order(levels)
    codes = np.array(
        [-1 if none else levels.index(each) for each, none in zip(labels, blank, strict=True)]
    )
    return pd.Categorical.from_codes(codes[places], pd.Index(levels, dtype=object))
