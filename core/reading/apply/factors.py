"""The columns that a reading leaves over, as factors. Some must not be used unless asked for."""

import itertools
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ...checks import InputError, IntArray, in_words
from ...inference.factors.findings import weigh_factors
from ...samples.factors import Factors
from ..choices import MOST_GROUPS, Concern, Options, Reading, quoted
from ..dates import COMPACT_DATE, as_years
from ..decode.grid import Column, tidy_label
from ..profiles import Profile, Table, rough_values
from .rows import Rows

_MOST_CELLS = 10_000_000
_MOST_TESTED_ROWS, _MOST_SPLITS, _MOST_LEVELS = 5000, 3, 30
_LEVEL_OF_A_WARNING, _MOST_GROUPS_SPLIT = 0.99, 8
_SAME_ORDER = 0.99  # a rank correlation with the time
_LEAST_EVIDENCE = 10  # rows, before a pattern in them is taken for a rule
Values = np.ndarray | pd.Categorical
_GROUPS = ""  # as a factor. No column has that name.
GIVES_AWAY = "gives away the outcome"


def read_factors(table: Table, rows: Rows, doubted: list[str], reading: Reading) -> Factors | None:
    """Those that the user named, or else every unused column that holds numbers or a few labels."""
    named = table.choices.factors is not None
    offered = (
        [p for p in table.all("factors") if p not in table.all("group")] if named else table.free()
    )
    columns: dict[str, Values] = {}
    set_aside, chosen = {}, _spread_over(rows)
    some = rows.take(chosen)
    for p in offered:
        room = named or (len(columns) + 1) * rows.time.size <= _MOST_CELLS
        if room and (values := _values(table, p, rows.place, reading)) is not None:
            columns[p.name] = values
            if p.name in doubted:
                set_aside[p.name] = "may be part of the lives themselves: see the assumptions"
            elif not named and (reason := _unfit(p, values[chosen], some)):
                set_aside[p.name] = reason
        elif named:
            raise InputError(
                f"The column {quoted(p.name)} cannot be a factor, since it holds neither numbers, "
                f"nor clear dates, nor up to {MOST_GROUPS} labels. Leave it out."
            )
    if named:
        reading.used["factors"] = [p.name for p in table.all("factors")]
    else:
        numbers = {
            name: each[chosen] for name, each in columns.items() if isinstance(each, np.ndarray)
        }
        reason = f"{GIVES_AWAY}: the time is its difference from another column"
        set_aside = dict.fromkeys(_ends_of(some.time, numbers), reason) | set_aside
    return Factors(pd.DataFrame(columns, copy=False), set_aside) if columns else None


def _ends_of(time: np.ndarray, numbers: dict[str, np.ndarray]) -> list[str]:
    """The columns at which the lives started and ended, by some other clock."""
    few = {name: values[:_MOST_LEVELS] for name, values in numbers.items()}
    return [
        name
        for (start, low), (end, high) in itertools.permutations(few.items(), 2)
        if low.size >= _LEAST_EVIDENCE
        and np.ptp(high - low - time[:_MOST_LEVELS]) < 1e-3 * time.max()
        for name in (start, end)
    ]


def _values(table: Table, p: Profile, place: IntArray, reading: Reading) -> Values | None:
    if p.kind == "empty" or (p.kind == "text" and p.levels > MOST_GROUPS):
        return None
    if p.kind == "date":
        with suppress(InputError):
            return as_years(p.column, table.choices)[place]
        return None
    if p.kind == "number" and not _codes(p):
        comma = reading.used["decimal"] == "," and p.column.matches(",").any()
        numbers = rough_values(p.column, "," if comma else None)
        # Brackets such as 20-50 are labels, and so are counts that end in "4+".
        if (np.isnan(p.values) & ~p.head.missing).mean() < 0.05 or p.levels > _MOST_LEVELS:
            return np.where(np.isinf(numbers), np.nan, numbers)[place]
    cells, places = p.column.distinct()
    if len(cells) > 3 * MOST_GROUPS:
        return None
    distinct = Column(p.name, cells, np.arange(len(cells)))
    # "None" can be a level, as of a coating.
    blank = distinct.missing & ((p.kind == "number") | ~distinct.matches("(?i)^none$"))
    labels = [tidy_label(cell) for cell in cells.to_pylist()]
    in_order = np.lexsort((np.array(labels), np.nan_to_num(rough_values(distinct), nan=np.inf)))
    levels = list(dict.fromkeys(labels[at] for at in in_order if not blank[at]))
    codes = np.array(
        [-1 if none else levels.index(each) for each, none in zip(labels, blank, strict=True)]
    )
    return pd.Categorical.from_codes(codes[places[place]], pd.Index(levels, dtype=object))


def _codes(p: Profile) -> bool:
    """Whether its numbers are only names, as a batch's are."""
    named = p.role == "group" or bool(p.hints & {"id", "kind"})
    return named and p.whole and len(p.codes) <= _MOST_LEVELS and "stress" not in p.hints


def _unfit(p: Profile, values: Values, rows: Rows) -> str:
    """From some of the rows, and their values."""
    head = pd.Series(values)
    known, distinct, labels = head.notna().to_numpy(), head.nunique(), head.dtype.kind != "f"
    if p.kind == "date" or p.given.matches(COMPACT_DATE).all():
        return "holds dates, which also set how long a unit could be watched"
    many = distinct > known.sum() / 2
    numbered = p.whole and ("id" in p.hints or ("index" in p.hints and many))
    if p.counts_rows or (many if labels else numbered):
        return "names the units or numbers the rows"
    if min(rows.failed.sum(), (~rows.failed).sum()) >= _LEAST_EVIDENCE / 2:
        sides = head[rows.failed & known], head[~rows.failed & known]
        if not min(map(len, sides)):
            return f"{GIVES_AWAY}: it is given only for failures, or only for survivors"
        coded = any(side.nunique() <= len(side) / 4 for side in sides)
        apart = not labels and max(side.min() for side in sides) > min(side.max() for side in sides)
        if apart or (coded and _shared(*sides) < 0.02):
            return f"{GIVES_AWAY}: it tells which units failed"
    if not labels and distinct >= _LEAST_EVIDENCE:
        same_order = abs(head[known].rank().corr(pd.Series(rows.time)[known].rank())) > _SAME_ORDER
        if same_order or np.mean(head[known] == rows.time[known]) > 0.25:
            return f"{GIVES_AWAY}: it follows the time"
    flag = p.role in ("status", "failures", "suspensions") and (not labels or p.levels <= 2)
    if flag or p.worded or p.time_score > 2:
        return "is named like an outcome or a time, and may not be known beforehand"
    return ""


def _shared(failures: "pd.Series[float]", survivors: "pd.Series[float]") -> float:
    """The share of the failures whose value some survivor has too, or the reverse if less."""
    return float(min(failures.isin(survivors).mean(), survivors.isin(failures).mean()))


def warn_of_factors(table: Table, rows: Rows, group: IntArray, reading: Reading) -> None:
    """One warning, which names the unused columns that the lives clearly depend on."""
    if rows.factors is None or not (in_use := rows.factors.in_use):
        return
    reading.factors = in_use
    reading.set_aside |= dict.fromkeys(in_use, "a factor")
    if table.choices.factors is not None:
        return
    chosen = _spread_over(rows)
    sample = replace(rows.take(chosen), mode=None).sample()
    assert sample.factor_rows is not None
    frame = sample.factor_rows.frame[in_use]
    frame.insert(0, _GROUPS, pd.Series(group[chosen], dtype="category"))
    try:
        found = weigh_factors(sample.with_factors(frame), level=_LEVEL_OF_A_WARNING)
    except InputError:
        return
    if not (names := [name for name in found.matter or found.tangled if name != _GROUPS]):
        return
    answers = {
        f"Split by {name if len(names) > 1 else 'it'}": _splitting(table, name, frame[name])
        for name in names[:_MOST_SPLITS]
    }
    groups = [p.name for p in table.all("group")]
    answers["Keep them pooled"] = {"factors": [*groups, *in_use], "group": groups or ""}
    text = f"The lives clearly differ by {in_words(names)}. Pooled, a hazard can seem to fall."
    reading.concerns.append(Concern(text, answers, names))


def _splitting(table: Table, name: str, values: "pd.Series[float]") -> Options:
    if values.dtype.kind == "f" and values.nunique() > max(
        min(_MOST_GROUPS_SPLIT, values.size / 4), 2
    ):
        return {"group": name, "split_at": float(f"{values.median():.3g}")}
    return {"group": [*(p.name for p in table.all("group")), name] if table.all("group") else name}


def _spread_over(rows: Rows) -> IntArray:
    """A fixed scatter of rows, with more of them where failures are rare."""
    size = int(_MOST_TESTED_ROWS / max(rows.failed.mean(), 0.1))
    if size >= rows.time.size:
        return np.arange(rows.time.size)
    golden = (np.sqrt(5) - 1) / 2
    return np.unique((np.arange(size) * golden % 1 * rows.time.size).astype(np.intp))
