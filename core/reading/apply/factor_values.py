"""One column as a factor: numbers, dates as years, or labels."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ...checks import FloatArray, InputError
from ..choices import MOST_GROUPS, Reading, quoted
from ..dates import as_years
from ..decode.grid import Column, tidy_label
from ..options import Choices
from ..profiles import Profile, rough_values

Values = np.ndarray | pd.Categorical
_FEW_LABELS = 30
_MOST_UNREAD = 0.05  # of the cells, in a column of numbers
_CURRENCY = r"(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|kr\.?|zł)"
_SPACE = "[ \u00a0\u202f]?"
_MONEY_OR_PERCENT = f"^([-+−]?){_CURRENCY}{_SPACE}|{_SPACE}(?:{_CURRENCY}|%)$"
_IN_BRACKETS = rf"^\(({_CURRENCY}{_SPACE}[0-9.,]+)\)$"  # an accountant's minus sign
_THOUSANDS = r"^[-+−]?[1-9][0-9]{0,2}(\.[0-9]{3})+$"
_ANY_UNIT = rf"([0-9]){_SPACE}[\pL°][\pL°/²³]{{0,7}}$"


def factor_values(p: Profile, choices: Choices, reading: Reading) -> Values | None:
    """Return a value for each row of the table, or None if the column cannot be a factor."""
    if p.kind == "empty":
        return None
    if p.kind == "date":
        with suppress(InputError):
            return as_years(p.column, choices)
        return None
    if not (p.column.categories or _numbers_are_names(p, choices)):
        numbers = _numbers(p, choices.decimal)
        if numbers is not None:
            if (unread := np.isnan(numbers) & ~p.column.missing).any():
                reading.notes.append(
                    f"{p.column.describe(unread)}, which is not a number. A model with that factor "
                    f"leaves out such rows, of which there are {unread.sum():,}."
                )
            return np.where(np.isinf(numbers), np.nan, numbers)
    return _labels(p) if p.levels <= MOST_GROUPS else None


def stress_values(p: Profile, choices: Choices, reading: Reading) -> FloatArray:
    """Return the numbers in a column of stress. A unit may stand beside them."""
    numbers = rough_values(_without_mark(p.column, _ANY_UNIT), choices.decimal)
    numbers = np.where(np.isinf(numbers), np.nan, numbers)
    if np.unique(numbers[~np.isnan(numbers)]).size < 2:
        raise InputError(
            f"The column {quoted(p.name)} cannot be a stress, since it does not hold two or more "
            "different numbers. Choose another, or use it as the group."
        )
    if (unknown := np.isnan(numbers)).any():
        reading.without_stress = sorted({*reading.without_stress, *p.column.rows[unknown].tolist()})
        reading.notes.append(
            f"{p.column.describe(unknown)}. A model of that stress leaves out such rows, of which "
            f"there are {unknown.sum():,}."
        )
    return numbers


def _numbers_are_names(p: Profile, choices: Choices) -> bool:
    """Return whether a column's numbers only name things, as a batch's do."""
    named = p.role == "group" or p.names_batches or bool(p.hints & {"id", "kind"})
    stated = p.name in (*(choices.factors or ()), *choices.known)
    named = named or (p.holds_serial_numbers and not stated)
    # Names that seldom repeat are serial numbers, which are set aside under that reason.
    repeated = 2 * p.levels <= p.filled and not stated
    return named and p.whole and (p.levels <= MOST_GROUPS or repeated) and "stress" not in p.hints


def _numbers(p: Profile, decimal: str | None) -> FloatArray | None:
    """Return the numbers without their currency or unit, or None if the cells are labels."""
    column = p.column
    if column.matches(_IN_BRACKETS).any():
        cells = pc.replace_substring_regex(column.cells, _IN_BRACKETS, r"-\1")
        column = replace(column, cells=cells)
    column = _without_mark(column, _MONEY_OR_PERCENT)
    # A few values with a unit, such as the doses 5 mg and 10 mg, serve better as labels.
    if p.kind == "text" and p.levels > min(_FEW_LABELS, p.filled / 2) and "id" not in p.hints:
        column = _without_mark(column, _ANY_UNIT)
    # In a file with decimal commas, 3.999 is in the thousands, unless its column has a 3.9 too.
    points = column.matches(r"\.") & ~column.matches(_THOUSANDS) & ~column.missing
    commas = decimal == "," and (column.matches(",").any() or not points.any())
    numbers = rough_values(column, "," if commas else None)
    unread = np.isnan(numbers) & ~p.column.missing
    few_unread = unread.sum() < _MOST_UNREAD * p.filled
    if p.levels > _FEW_LABELS:
        return numbers if few_unread or p.kind == "number" else None
    # Brackets such as 20-50 are labels, and so are counts that end in "4 or more".
    return numbers if few_unread and not column.take(unread).matches("[0-9]").any() else None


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
    if p.column.categories:  # So can "NA", if the column's type says so.
        blank = distinct.matches("^$")
    labels = [tidy_label(cell) for cell in cells.to_pylist()]
    in_order = np.lexsort((np.array(labels), np.nan_to_num(rough_values(distinct), nan=np.inf)))
    levels = list(dict.fromkeys(labels[at] for at in in_order if not blank[at]))
    if p.column.categories:
        levels = p.column.categories.in_order(levels)
    codes = np.array(
        [-1 if none else levels.index(each) for each, none in zip(labels, blank, strict=True)]
    )
    return pd.Categorical.from_codes(codes[places], pd.Index(levels, dtype=object))
