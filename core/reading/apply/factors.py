"""The columns that a reading leaves over, as factors. Some must not be used unless asked for."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd

from ...checks import CannotTell, InputError, IntArray, in_words
from ...inference.factors.findings import weigh_factors
from ...inference.factors.heterogeneity import lives_differ
from ...samples.factors import Factors
from ..choices import MOST_GROUPS, Concern, Reading, quoted
from ..dates import COMPACT_DATE
from ..options import Options
from ..profiles import Profile, Table, count_combinations, series_of
from ..telltales import LEAST_EVIDENCE, how_it_tells
from .factor_values import Values, factor_values, stress_values
from .rows import Rows

_MOST_CELLS = 10_000_000
_MOST_TESTED_ROWS, _MOST_SPLITS, _ROWS_COMPARED = 5000, 3, 30
_LEVEL_OF_A_WARNING, _MOST_GROUPS_SPLIT = 0.99, 8
_GROUPS = ""  # as a factor. No column has that name.
GIVES_AWAY = "gives away the outcome"
NAMES_BATCHES = "names batches, which are allowed for in another way"


def read_factors(table: Table, rows: Rows, doubted: list[str], reading: Reading) -> Factors | None:
    """Those that the user named, or else every unused column that holds numbers or a few labels."""
    only_named = table.choices.factors is not None
    named = [*table.all("factors"), *table.all("known")]
    stresses, batches = table.all("stress"), [] if only_named else table.all("batch")
    wanted = {*named, *stresses, *batches, *([] if only_named else table.free())}
    offered = [p for p in table.profiles if p in wanted and p not in table.all("group")]
    if table.choices.layout == "log":
        changing = [p for p in offered if p not in named and not table.is_steady(p)]
        reading.set_aside |= {p.name: "it changes from one repair to the next" for p in changing}
        offered = [p for p in offered if p not in changing]
    columns: dict[str, Values] = {}
    set_aside, chosen = {}, _spread_over(rows)
    some = rows.take(chosen)
    strata = _strata(table, some)
    without_room, many_labels = [], []
    for p in offered:
        if p in stresses:
            columns[p.name] = stress_values(p, table.choices, reading)[rows.place]
        elif p not in named and (len(columns) + 1) * rows.time.size > _MOST_CELLS:
            without_room.append(p.name)
        elif (values := factor_values(p, table.choices, reading)) is not None:
            columns[p.name] = values = values[rows.place]
            if p in batches or (batches and p.names_batches and p not in named):
                set_aside[p.name] = NAMES_BATCHES
            elif p.name in doubted:
                set_aside[p.name] = "may be part of the lives themselves: see the assumptions"
            elif p not in named and (reason := _unfit(p, values[chosen], some, strata, reading)):
                set_aside[p.name] = reason
        elif p in named:
            raise InputError(
                f"The column {quoted(p.name)} cannot be a factor, since it holds neither numbers, "
                f"nor clear dates, nor up to {MOST_GROUPS} labels. Leave it out."
            )
        elif p not in batches and p.kind in ("text", "number") and 2 * p.levels <= rows.time.size:
            many_labels.append(p)
    _warn_of_size(without_room, reading)
    _warn_of_many_labels(many_labels, rows, table, reading)
    stated = {p.name for p in (*named, *stresses)}
    numbers = {
        name: values[chosen]
        for name, values in columns.items()
        if isinstance(values, np.ndarray) and name not in stated
    }
    reason = f"{GIVES_AWAY}: the time is its difference from another column"
    set_aside = dict.fromkeys(_ends_of(some.time, numbers), reason) | set_aside
    if only_named:
        reading.used["factors"] = [p.name for p in table.all("factors")]
    reading.unconfirmed = [name for name in columns if name not in (*stated, *set_aside)]
    known = tuple(p.name for p in table.all("known"))
    return Factors(pd.DataFrame(columns, copy=False), set_aside, known) if columns else None


def _strata(table: Table, rows: Rows) -> list[IntArray]:
    """Return each way in which the rows are divided: by group, and then by batch or by name."""
    groups, size = table.all("group"), len(table.profiles[0].column)
    finer = [*table.all("batch"), *(p for p in table.free() if p.names_batches or "id" in p.hints)]
    ways = [[*groups, p] for p in finer[:_MOST_SPLITS] if 2 * p.levels <= size]
    return [series_of(each, size)[rows.place] for each in (groups, *ways) if each]


def _warn_of_size(names: list[str], reading: Reading) -> None:
    if names:
        reading.set_aside |= dict.fromkeys(names, "no room in so large a file")
        reading.warn(
            f"The file is too large for all its columns to be factors, so no result allows for "
            f"{in_words(names)}. Name the factors that matter, or leave out some columns.",
            {},
        )


def _warn_of_many_labels(
    columns: list[Profile], rows: Rows, table: Table, reading: Reading
) -> None:
    """Say so if the lives clearly differ by a column with too many labels for a model."""
    if not columns or not rows.failed.any():
        return
    labels = {p.name: p.column.distinct()[1][rows.place] for p in columns}
    groups = series_of(table.all("group"), len(columns[0].column))[rows.place]
    strata = groups if groups.max() < MOST_GROUPS else np.zeros_like(groups)
    pvalues = lives_differ(replace(rows, mode=None).sample(), labels, strata)
    for p in columns:
        reading.set_aside[p.name] = f"over {MOST_GROUPS} labels"
        if pvalues[p.name] * len(columns) < 1 - _LEVEL_OF_A_WARNING:
            reading.warn(
                f"The lives clearly differ by {quoted(p.name)}, but no result allows for that. It "
                f"has {p.levels:,} labels, and a factor may have {MOST_GROUPS}. Merge some labels.",
                {"Go on without it": {"ignore": [*table.choices.ignore, p.name]}},
            )


def warn_of_changes(table: Table, rows: Rows, *, asked_for: bool, reading: Reading) -> None:
    """Say so if a unit's rows were joined into one life, though a factor changes between them."""
    unit = table.series()
    names = [
        p.name
        for p in table.profiles
        if rows.factors and p.name in rows.factors.in_use
        if count_combinations(unit, p.column.distinct()[1]) > unit.max() + 1
    ]
    if not names:
        return
    text = f"Only the first value of {in_words(names)} is used, though it changes during a life."
    if asked_for or table.choices.repeats == "same":
        reading.notes.append(text)
    else:
        answers: dict[str, Options] = {
            "Keep each row's own value": {"id": table.choices.id, "repeats": "old"},
            "Use the first value": {"id": table.choices.id, "repeats": "first"},
        }
        reading.warn(text, answers)


def warn_of_moves(table: Table, rows: Rows, reading: Reading) -> None:
    """Say so if units seem to move between groups, so that one life counts as several.

    If names only restart in each group, some failures are not the last row under their name.
    """
    ids = table.all("id") or [p for p in table.profiles if "id" in p.hints][:1]
    if not ids or table.has("entry", "lower") or set(ids) & set(table.all("group")):
        return
    unit = series_of(ids, len(ids[0].column))[rows.place]
    failures = rows.failed & (np.bincount(unit)[unit] > 1)
    if failures.sum() < LEAST_EVIDENCE:
        return
    is_last = pd.Series(rows.time).groupby(unit).rank(ascending=False).to_numpy() == 1
    if is_last[failures].all():
        groups, names = [p.name for p in table.all("group")], [p.name for p in ids]
        options = {"group": "", "factors": groups, "id": names, "repeats": "old"}
        reading.warn(
            f"Some units seem to change their {in_words(groups)} during a life. Each is now "
            "counted once in every group that it was in.",
            {"Use it as a factor that changes": options},
        )


def _ends_of(time: np.ndarray, numbers: dict[str, np.ndarray]) -> list[str]:
    """The columns at which the lives started and ended, by some other clock."""
    few = {name: values[:_ROWS_COMPARED] for name, values in numbers.items()}
    return [
        name
        for (start, low), (end, high) in itertools.permutations(few.items(), 2)
        if low.size >= LEAST_EVIDENCE
        and np.ptp(high - low - time[:_ROWS_COMPARED]) < 1e-3 * time.max()
        for name in (start, end)
        if np.ptp(few[name]) > 0
    ]


def _unfit(p: Profile, values: Values, rows: Rows, strata: list[IntArray], reading: Reading) -> str:
    """Say why a column is in no model unless it is asked for, from some of its rows."""
    head = pd.Series(values)
    labels, many = head.dtype.kind != "f", head.nunique() > head.count() / 2
    if p.kind == "date" or p.given.matches(COMPACT_DATE).all():
        return "holds dates, which also set how long a unit could be watched"
    numbered = p.holds_serial_numbers or (
        p.whole and ("id" in p.hints or ("index" in p.hints and many))
    )
    if p.counts_rows or (many if labels else numbered):
        return "names the units or numbers the rows"
    flag = p.role in ("status", "failures", "suspensions") and (not labels or p.levels <= 2)
    named_so = flag or p.worded or p.time_score > 2
    # Numbers that are taken as labels may still be a rank.
    ordered = pd.Series(p.values[rows.place]) if labels and p.holds_serial_numbers else head
    if how := how_it_tells(ordered, rows.time, rows.failed, strata):
        if not (named_so or p.hints & {"mode", "outcome", "date"}):
            reading.telltales[p.name] = how
        return f"{GIVES_AWAY}: {how}"
    return "is named like an outcome or a time, and may not be known beforehand" if named_so else ""


def warn_of_factors(table: Table, rows: Rows, group: IntArray, reading: Reading) -> None:
    """One warning, which names the unused columns that the lives clearly depend on."""
    if rows.factors is None or not (in_use := rows.factors.in_use):
        return
    reading.factors = in_use
    stresses = [p.name for p in table.all("stress")]
    reading.set_aside |= {name: "a factor" for name in in_use if name not in stresses}
    if not reading.unconfirmed:
        return
    chosen = _spread_over(rows)
    sample = replace(rows.take(chosen), mode=None).sample()
    assert sample.factor_rows is not None
    frame = sample.factor_rows.frame[in_use]
    frame.insert(0, _GROUPS, pd.Series(group[chosen], dtype="category"))
    try:
        found = weigh_factors(sample.with_factors(frame), level=_LEVEL_OF_A_WARNING)
    except CannotTell:
        return
    if not (
        names := [name for name in found.matter or found.tangled if name in reading.unconfirmed]
    ):
        return
    answers = {
        f"Split by {name if len(names) > 1 else 'it'}": _splitting(table, name, frame[name])
        for name in names[:_MOST_SPLITS]
    }
    groups = [p.name for p in table.all("group")]
    answers["Keep them pooled"] = {"group": groups or "", "known": [*table.choices.known, *names]}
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
