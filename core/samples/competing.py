"""Competing risks under inspection: how long a unit lost to another mode was at risk of this one.

It worked for part of its last interval. Censoring all such units at the lower end overstates the
mode's hazard, and at the upper end understates it. So they are split between the two, in the share
that makes an interval's estimate Chiang's (1968), for hazards that are proportional inside it.
"""

import numpy as np
from scipy import special

from ..checks import BoolArray, FloatArray
from ..numerics.logs import quiet
from .risk_table import spread_evenly


@quiet
def counted_to_the_end(
    lower: FloatArray,
    time: FloatArray,
    entry: FloatArray,
    count: FloatArray,
    failed: BoolArray,
    own: BoolArray,
) -> FloatArray:
    """Of each row's units that failed by another mode, how many to censor at the upper end."""
    ages, places = np.unique([entry, lower, time], return_inverse=True)
    entered, low, high = places.reshape(3, -1)

    def found_in_each_gap(rows: BoolArray) -> FloatArray:
        by_then = spread_evenly(lower[rows], time[rows], count[rows], ages)
        return np.diff(by_then, prepend=0).clip(0)

    failures, of_own = found_in_each_gap(failed), found_in_each_gap(own)
    joining = np.bincount(entered, count, ages.size) - np.bincount(high, count * ~failed, ages.size)
    at_risk = np.append(0, np.cumsum(joining - failures)[:-1])
    # Half a survivor keeps the hazard finite where all fail.
    steps = np.log1p(failures / np.maximum(at_risk - failures, 0.5))
    total, of_mode = (
        np.cumsum(each) for each in (steps, np.where(failures > 0, steps * of_own / failures, 0))
    )
    rows = np.flatnonzero(failed & ~own & (low < high))
    rows = rows[np.lexsort((low[rows], high[rows]))]
    whole, part = (each[high[rows]] - each[low[rows]] for each in (total, of_mode))
    lost = special.exprel(-whole)
    shares = (lost / special.exprel(part) - np.exp(-whole)) / ((whole - part) * lost)
    shares = np.where(whole - part > 1e-6, shares, 0.5).clip(0, 1)
    # Units stay whole: each row's rounding is carried into the next.
    kept = np.zeros_like(count)
    kept[rows] = np.diff(np.floor(np.cumsum(shares * count[rows]) + 0.5), prepend=0)
    return kept
