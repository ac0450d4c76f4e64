"""Tied failures: taken out one by one, or spread over the times that would round to theirs."""

import numpy as np

from ..checks import FloatArray, IntArray
from .risk_table import RiskTable, tally

_POINTS = 8
_BY_CHANCE = 1e-4  # A smaller share of tied failures is no sign of rounding.


def efron_steps(failures: FloatArray, most: int) -> tuple[IntArray, FloatArray, FloatArray]:
    """Efron's (1977) steps: each one's tie, the share of it already gone, and its failures.

    Past about `most` in all, a very large tie goes in fewer, larger steps.
    """
    largest = np.inf if failures.sum() <= most else max(most // failures.size, 4)
    steps = np.minimum(failures, largest).astype(int)
    tie = np.repeat(np.arange(steps.size), steps)
    place = np.arange(tie.size) - np.repeat(np.cumsum(steps) - steps, steps)
    return tie, (place + 0.5) / steps[tie] - 0.5 / failures[tie], (failures / steps)[tie]


def spread_ties(table: RiskTable, failing: FloatArray | None = None) -> RiskTable:
    """Rounding undone, for estimators that would take a pile of ties for a spike.

    Where units leave with weights, `failing` is the weight of each row's failures.

    A tie reaches halfway to a neighbouring tie, and otherwise is as wide as the nearer gap.
    Ties at the first step of the recording grid reach back to 0. Units censored at the last time
    stay at risk until the last failures are over.
    """
    failed = np.flatnonzero(table.failures > 0)
    time, failures = table.time[failed], table.failures[failed]
    tied = failures > 1
    if failures[tied].sum() <= _BY_CHANCE * failures.sum() or time.size < 2:
        return table
    gaps = np.diff(time)
    before, after = np.append(gaps[0], gaps), np.append(gaps, gaps[-1])
    nearer = np.minimum(np.minimum(before, after), time)
    low = time - np.where(np.append(False, tied[:-1]), before, nearer) / 2
    high = time + np.where(np.append(tied[1:], False), after, nearer) / 2
    if tied[:2].all() and time[0] < 1.01 * gaps[0]:
        low[0] = 0
    entered = np.append(0, table.entry_time)[np.searchsorted(table.entry_time, time)]
    low = np.maximum(low, entered)
    # The density slopes toward its neighbours', or a large sample would show steps.
    density = failures / (high - low)
    tilt = np.clip(np.gradient(density, (low + high) / 2) * (high - low) / density, -2, 2)
    offsets = (np.arange(_POINTS) + 0.5) / _POINTS
    low, high = low[tied], high[tied]
    points = low[:, None] + (high - low)[:, None] * offsets
    shares = (failures[tied, None] * (1 + tilt[tied, None] * (offsets - 0.5)) / _POINTS).ravel()
    moved = np.zeros_like(table.time)
    moved[failed[tied]] = failures[tied]
    carried = moved if failing is None else failing * (moved > 0)
    weights = np.repeat(carried[failed[tied]] / failures[tied], _POINTS)
    times = table.time.copy()
    if moved[-1]:
        times[-1] = high[-1]
    staying = (table.leaving > carried) | (table.failures > moved)
    time, failures, leaving = tally(
        np.append(times[staying], points),
        np.append((table.failures - moved)[staying], shares),
        np.append((table.leaving - carried)[staying], shares * weights),
    )
    return RiskTable(time, failures, leaving, table.entry_time, table.entering)
