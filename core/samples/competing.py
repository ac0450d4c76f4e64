"""Competing risks under inspection: how long a unit lost to another mode was at risk of this one.

It worked for part of its last interval. Censoring all such units at the lower end overstates the
mode's hazard, and at the upper end understates it. So they are split between the two, in the share
that makes an interval's estimate Chiang's (1968), for hazards that are proportional inside it.

If the interval's cumulative hazard is H, of which h is this mode's, the mode takes a share
a = (1 - exp(-H)) h / H of the units, the others take b, and exp(-H) survive. Counting f of the b as
survivors gives the estimate a / (a + f b + exp(-H)), and f is set to make that 1 - exp(-h).
"""

import numpy as np
from scipy import special

from ..checks import BoolArray, FloatArray, IntArray
from ..numerics.logs import quiet

_ROUNDS = 100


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
    joining = np.bincount(entered, count, ages.size) - np.bincount(high, count * ~failed, ages.size)
    kinds = [(low[rows], high[rows], count[rows]) for rows in (own, failed & ~own)]
    steps = _hazard_steps(kinds, joining.astype(float), np.diff(ages, prepend=0))
    total, of_mode = np.cumsum([steps.sum(axis=0), steps[0]], axis=1)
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


def _hazard_steps(
    kinds: list[tuple[IntArray, IntArray, FloatArray]], joining: FloatArray, widths: FloatArray
) -> FloatArray:
    """Each kind's cumulative hazard in the gap before each age, by Turnbull's self-consistency."""
    masses = np.array([widths / widths.sum()] * len(kinds))
    for _ in range(_ROUNDS):
        failures = np.array(
            [_shared_out(*kind, mass) for kind, mass in zip(kinds, masses, strict=True)]
        )
        every = failures.sum(axis=0)
        at_risk = np.append(0, np.cumsum(joining - every)[:-1])
        # Half a survivor keeps the hazard finite where all fail.
        whole = np.log1p(every / np.maximum(at_risk - every, 0.5))
        shares = np.nan_to_num(failures / every)
        before, masses = masses, shares * np.exp(whole - np.cumsum(whole)) * -np.expm1(-whole)
        if np.abs(masses - before).sum() < 1e-4:
            break
    return np.asarray(shares * whole)


def _shared_out(low: IntArray, high: IntArray, count: FloatArray, mass: FloatArray) -> FloatArray:
    """The failures in each gap, if each interval's are shared in proportion to the mass."""
    mass = mass + 1e-12
    reached = np.cumsum(mass)
    rates = np.where(low < high, count / (reached[high] - reached[low]), 0)
    covering = np.cumsum(np.bincount(low, rates, mass.size) - np.bincount(high, rates, mass.size))
    exact = np.bincount(high, count * (low == high), mass.size)
    return np.asarray(mass * np.append(0, covering[:-1]).clip(0) + exact)
