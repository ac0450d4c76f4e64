"""Choosing rows by conditions such as "Product=A". A condition is parsed, and never run."""

import operator
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import BoolArray, FloatArray, InputError, in_words
from .choices import quoted
from .dates import day_first, parse_days
from .decode.grid import tidy_label
from .options import Choices
from .profiles import Profile, number_in, rough_values

_SIGN = r"\s*(!=|<>|<=|>=|=<|=>|==|=|<|>)\s*"
_SPELLINGS = {"==": "=", "<>": "!=", "=<": "<=", "=>": ">="}
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_DATE = r"[0-9]{4}(-[0-9]{2}(-[0-9]{2}([ T][0-9]{2}:[0-9]{2}(:[0-9]{2})?)?)?)?"
_VALUES_NAMED = 8


@dataclass(frozen=True)
class Condition:
    column: str
    sign: str
    value: str

    @classmethod
    def parse(cls, text: object, columns: Sequence[str]) -> "Condition":
        """Read a condition on one of these columns. A name may itself hold a sign."""
        written = str(text).strip()
        for flags in (re.DOTALL, re.DOTALL | re.IGNORECASE):
            for name in sorted(filter(None, columns), key=len, reverse=True):
                if found := re.fullmatch(
                    f"[\"']?{re.escape(name)}[\"']?{_SIGN}(.*)", written, flags
                ):
                    value = re.sub(r"""^(["'])(.*)\1$""", r"\2", found[2])
                    return cls(name, _SPELLINGS.get(found[1], found[1]), value)
        name, *rest = re.split(_SIGN, written, maxsplit=1)
        if not rest:
            raise InputError(
                f"The condition {quoted(written)} has no sign. Write a column, then one of "
                "= != < <= > >=, and then a value, as in Product=A."
            )
        known = ", ".join(quoted(each) for each in columns[:12])
        raise InputError(
            f"There is no column {quoted(name)} for the condition {quoted(written)}. The columns "
            f"are {known}."
        )

    def __str__(self) -> str:
        return f"{self.column} {self.sign} {self.value or '(empty)'}"


def narrowed(earlier: Iterable[str], further: Iterable[str], columns: Sequence[str]) -> list[str]:
    """Return the conditions for the rows that meet both sets, and not just one alternative."""
    old, new = (
        {text: Condition.parse(text, columns) for text in each} for each in (earlier, further)
    )
    twice = set.intersection(
        *({c.column for c in each.values() if c.sign == "="} for each in (old, new))
    )
    both = {text: c for text, c in old.items() if c in new.values()}
    if lost := twice - {c.column for c in both.values() if c.sign == "="}:
        raise InputError(
            f"No row meets the conditions, which ask for two values of {in_words(lost)}."
        )
    rest = [text for text, c in (old | new).items() if c.sign != "=" or c.column not in twice]
    return list(dict.fromkeys([*both, *rest]))


def rows_that_meet(
    conditions: Iterable[Condition], profiles: Sequence[Profile], choices: Choices
) -> tuple[BoolArray, list[str]]:
    """Return the rows that meet every condition, and remarks on the conditions.

    Several conditions with = on one column are alternatives, since no row could meet them all.
    """
    by_name = {p.name: p for p in profiles}
    kept = np.ones(len(profiles[0].column), dtype=bool)
    alternatives: dict[str, BoolArray] = {}
    remarks = []
    for condition in conditions:
        p = by_name[condition.column]
        if condition.sign in _ORDERS:
            side = _sides(condition, p, profiles, choices)
            kept &= _ORDERS[condition.sign](side, 0)
            if unknown := int(np.isnan(side).sum()):
                remarks.append(
                    f"Rows with no usable value of {quoted(p.name)} cannot meet the condition on "
                    f"it, and are left out: {unknown:,}."
                )
            continue
        equal = _equal(condition, p, profiles, choices)
        if not equal.any():
            remarks.append(f"No row has {quoted(condition.value)} in {quoted(p.name)}. {_holds(p)}")
        if condition.sign == "=":
            alternatives[p.name] = alternatives.get(p.name, equal) | equal
        else:
            kept &= ~equal
    for equal in alternatives.values():
        kept &= equal
    if not kept.any():
        raise InputError(
            " ".join(["No row meets the conditions.", *remarks, "Change or remove a condition."])
        )
    return kept, remarks


def _holds(p: Profile) -> str:
    values = p.column.distinct()[0][: _VALUES_NAMED + 1].to_pylist()
    more = " and more" if len(values) > _VALUES_NAMED else ""
    return f"It holds {', '.join(map(quoted, values[:_VALUES_NAMED]))}{more}."


def _equal(
    condition: Condition, p: Profile, profiles: Sequence[Profile], choices: Choices
) -> BoolArray:
    if not condition.value:
        return p.column.missing
    cells, places = p.column.distinct()
    labels, wanted = [tidy_label(cell) for cell in cells.to_pylist()], tidy_label(condition.value)
    # Long serial numbers differ only in digits that a float does not keep.
    is_number = len(wanted) < 16 and not np.isnan(_number(wanted))
    if wanted in labels and _number(wanted) % 1:  # The versions 1.1 and 1.10 are not the same.
        is_number = False
    if (p.kind == "number" and is_number) or (p.kind == "date" and re.fullmatch(_DATE, wanted)):
        return np.asarray(_sides(condition, p, profiles, choices) == 0)
    if wanted not in labels:
        labels, wanted = [label.casefold() for label in labels], wanted.casefold()
    return np.array([label == wanted for label in labels], dtype=bool)[places]


def _number(text: str) -> float:
    return np.nan if text.startswith(">") else number_in(text)


def _sides(
    condition: Condition, p: Profile, profiles: Sequence[Profile], choices: Choices
) -> FloatArray:
    """Return -1, 0 or 1 for a row below, at or above the value, and nan if it has none."""
    if p.kind == "date":
        first, last = period_of(condition.value)
        days = days_in(p, profiles, choices)
        return np.where(np.isnan(days), np.nan, (days >= last).astype(float) - (days < first))
    categories = p.column.categories
    if categories and categories.ordered and condition.value in categories.labels:
        places = pd.Index(categories.labels).get_indexer(pd.Index(p.column.cells.to_pylist()))
        own = categories.labels.index(condition.value)
        return np.where(places < 0, np.nan, np.sign(places - own))
    if p.kind != "number":
        raise InputError(
            f"The column {quoted(p.name)} holds labels, which have no order. Use = or != on it."
        )
    if np.isnan(value := _number(condition.value)):
        raise InputError(
            f"The column {quoted(p.name)} holds numbers, and {quoted(condition.value)} is not one."
        )
    return np.asarray(np.sign(rough_values(p.column, choices.decimal) - value))


def period_of(date: str) -> tuple[float, float]:
    """Return the start and the end of a year, month, day or moment, in days since 1970."""
    try:
        if not re.fullmatch(_DATE, date):
            raise ValueError(date)
        start = np.datetime64(date)
    except ValueError:
        raise InputError(
            f"{quoted(date)} must be a date like 2026-03-01, a month like 2026-03, or a year."
        ) from None
    ends = np.array([start, start + 1]).astype("datetime64[s]").astype(float) / 86_400
    return float(ends[0]), float(ends[1])


def days_in(p: Profile, profiles: Sequence[Profile], choices: Choices) -> FloatArray:
    """Return a column's dates. The file's other dates may show whether the day comes first."""
    try:
        dayfirst = day_first([p.column], choices)
    except InputError:
        dayfirst = day_first([q.column for q in profiles if q.kind == "date"], choices)
    return parse_days(p.column, dayfirst)


def describe_choice(
    conditions: Sequence[Condition], left_out: Sequence[int], kept: int, total: int
) -> str:
    """Return the sentence that every result on the chosen rows states."""
    parts: dict[object, str] = {}
    for each in conditions:
        key = each.column if each.sign == "=" else each
        parts[key] = f"{parts[key]} or {each.value or '(empty)'}" if key in parts else str(each)
    clauses = [f"those with {' and '.join(parts.values())}"] if parts else []
    if len(left_out) > _VALUES_NAMED:
        clauses.append(f"without {len(left_out):,} rows that were named")
    elif left_out:
        numbers = in_words(map(str, left_out)).replace('"', "")
        clauses.append(f"without {'rows' if len(left_out) > 1 else 'row'} {numbers}")
    if kept == total:
        return f"All {total:,} rows are used, since all are {clauses[0]}."
    return f"Only {kept:,} of the {total:,} rows are used: {', '.join(clauses)}."
