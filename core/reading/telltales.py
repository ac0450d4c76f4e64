"""Columns that seem to be made from the outcome, such as a rank, a bin or a cost in proportion.

They are told from their values alone. A real cause can look the same, so the user is asked.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..checks import BoolArray, FloatArray, IntArray

LEAST_EVIDENCE = 10
"""The rows that a pattern must hold in, before it is taken for a rule."""
FALLS = "the time falls steadily as it rises"
_FOLLOWS, _ALL_BUT_EQUAL = 0.85, 0.95  # rank correlations with the time
_IN_PROPORTION = 0.6  # the least correlation of the logarithms, if their slope is near 1
_CHANCE, _WIDE_GAP = 0.001, 5


def how_it_tells(
    values: "pd.Series[Any]", time: FloatArray, failed: BoolArray, strata: Iterable[IntArray] = ()
) -> str:
    """Say how a column of floats or categories gives the outcome away, or else nothing.

    Each of the `strata` divides the rows, as into cages, within which the column may be a rank.
    """
    known = values.notna().to_numpy() & np.isfinite(time)
    if reason := _tells_who_failed(values, failed, known):
        return reason
    rows = pd.DataFrame({"value": values.array, "time": time})
    for part in (rows[known], rows[known & failed]):
        if len(part) < LEAST_EVIDENCE or part.value.nunique() < 2 or part.time.nunique() < 3:
            continue
        if _cuts_into_ranges(part):
            return "each of its values goes with its own range of times"
        if _follows(part):
            falls = part.value.dtype.kind == "f" and part.value.rank().corr(part.time) < 0
            return FALLS if falls else "it follows the time"
    if values.dtype.kind == "f" and any(_ranks_within(rows[known], by[known]) for by in strata):
        return "it follows the order of the times within each group or batch"
    return ""


def _tells_who_failed(values: "pd.Series[Any]", failed: BoolArray, known: BoolArray) -> str:
    if min(failed.sum(), (~failed).sum()) < LEAST_EVIDENCE / 2:
        return ""
    sides = values[failed & known], values[~failed & known]
    if not min(map(len, sides)):
        return "it is given only for failures, or only for survivors"
    numbers = values.dtype.kind == "f"
    apart = numbers and max(side.min() for side in sides) > min(side.max() for side in sides)
    coded = any(side.nunique() <= len(side) / 4 for side in sides)
    shared = min(sides[0].isin(sides[1]).mean(), sides[1].isin(sides[0]).mean())
    return "it tells which units failed" if apart or (coded and shared < 0.02) else ""


def _cuts_into_ranges(rows: pd.DataFrame) -> bool:
    """Return whether the values are bins of the time.

    Designs that are far apart do not overlap either, but they leave a wide gap between them.
    """
    bins = rows.groupby("value", observed=True).time.agg(["min", "max", "nunique"])
    bins = bins.sort_values(["min", "max"])
    if len(rows) < 2 * LEAST_EVIDENCE or len(bins) > len(rows) / 3:
        return False
    low, high, count = (bins[name].to_numpy(float) for name in ("min", "max", "nunique"))
    gaps, widths = low[1:] - high[:-1], high - low
    spacings = (widths[1:] + widths[:-1]) / np.maximum(count[1:] + count[:-1] - 2, 1)
    return bool((gaps >= 0).all() and (gaps < _WIDE_GAP * spacings).any())


def _follows(rows: pd.DataFrame) -> bool:
    ranks, size, levels = rows.time.rank(), len(rows), rows.value.nunique()
    sizes = rows.value.value_counts()
    planned = levels < 5 or sizes.max() <= 2 * sizes.min() or rows.value.dtype.kind != "f"
    if levels < LEAST_EVIDENCE and planned:
        return False  # A few values, used about equally often, are a design however strong it is.
    if rows.value.dtype.kind != "f":  # Labels, such as days of a calendar, go by their own times.
        left = ranks - ranks.groupby(rows.value, observed=True).transform("mean")
        unexplained = (left**2).sum() / max(size - levels, 1) / ranks.var()
        return bool(size - levels >= LEAST_EVIDENCE and unexplained < 1 - _ALL_BUT_EQUAL**2)
    order = stats.spearmanr(rows.value, rows.time)
    if not order.pvalue < _CHANCE:
        return False
    equal = np.mean(rows.value == rows.time) > 0.25
    return bool(abs(order.statistic) > _FOLLOWS or equal or _in_proportion(rows))


def _in_proportion(rows: pd.DataFrame) -> bool:
    """Return whether the value is the time multiplied by a noisy rate."""
    if not (rows > 0).all(axis=None):
        return False
    line = stats.linregress(np.log(rows.time), np.log(rows.value))
    return bool(line.rvalue > _IN_PROPORTION and abs(line.slope - 1) < 3 * line.stderr)


def _ranks_within(rows: pd.DataFrame, stratum: IntArray) -> bool:
    grouped = rows.groupby(stratum)
    if len(rows) - grouped.ngroups < LEAST_EVIDENCE:
        return False
    ranks = grouped.rank().sub((grouped.time.transform("size") + 1) / 2, axis=0)
    if not ranks.any().all():
        return False
    return bool(abs(ranks.value.corr(ranks.time)) > _ALL_BUT_EQUAL)
