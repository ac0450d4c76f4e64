"""Undoing rounding, for estimators that would take a pile of ties for a spike in the hazard."""

import numpy as np

from .risk_table import RiskTable, tally

_POINTS = 8
_BY_CHANCE = 1e-4  # A smaller share of tied failures is no sign of rounding.


def spread_ties(table: RiskTable) -> RiskTable:
    """The table with tied failures spread over the times that would round to theirs.

    That stretch reaches halfway to a neighbouring tie, and otherwise is as wide as the nearer gap.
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
    times = table.time.copy()
    if moved[-1]:
        times[-1] = high[-1]
    staying = table.leaving > moved
    time, failures, leaving = tally(
        np.append(times[staying], points),
        np.append((table.failures - moved)[staying], shares),
        np.append((table.leaving - moved)[staying], shares),
    )
    return RiskTable(time, failures, leaving, table.entry_time, table.entering)
