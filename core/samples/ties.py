"""Tied failures: taken out one by one, or spread over the times that would round to theirs."""

import numpy as np

from ..checks import BoolArray, FloatArray, IntArray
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


def _reach(time: FloatArray, tied: BoolArray, entries: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A tie reaches halfway to a neighbouring tie, and otherwise is as wide as the nearer gap.

    Ties at the first step of the recording grid reach back to 0.
    """
    gaps = np.diff(time)
    before, after = np.append(gaps[0], gaps), np.append(gaps, gaps[-1])
    nearer = np.minimum(np.minimum(before, after), time)
    low = time - np.where(np.append(False, tied[:-1]), before, nearer) / 2
    high = time + np.where(np.append(tied[1:], False), after, nearer) / 2
    if tied[:2].all() and time[0] < 1.01 * gaps[0]:
        low[0] = 0
    return np.maximum(low, np.append(0, entries)[np.searchsorted(entries, time)]), high


def _spread(table: RiskTable) -> tuple[FloatArray, FloatArray, float]:
    """The points that stand for each tie, their failures, and where the last tie ends."""
    time, failures = (column[table.failures > 0] for column in (table.time, table.failures))
    tied = failures > 1
    low, high = _reach(time, tied, table.entry_time)
    # The density slopes toward its neighbours', or a large sample would show steps.
    density = failures / (high - low)
    tilt = np.clip(np.gradient(density, (low + high) / 2) * (high - low) / density, -2, 2)
    offsets = (np.arange(_POINTS) + 0.5) / _POINTS
    points = low[tied, None] + (high - low)[tied, None] * offsets
    shares = failures[tied, None] * (1 + tilt[tied, None] * (offsets - 0.5)) / _POINTS
    return points.ravel(), shares.ravel(), high[tied][-1]


def _loose_rows(table: RiskTable, failing: FloatArray) -> list[FloatArray]:
    """The table's columns with the ties spread, in no order."""
    points, shares, end = _spread(table)
    tied = table.failures > 1
    weights = np.repeat(failing[tied] / table.failures[tied], _POINTS)
    staying = np.where(tied, table.leaving > failing, (table.leaving > 0) | (table.failures > 0))
    times = np.append(table.time[:-1], end) if tied[-1] else table.time
    return [
        np.append(times[staying], points),
        np.append((table.failures * ~tied)[staying], shares),
        np.append((table.leaving - failing * tied)[staying], shares * weights),
    ]


def spread_ties(table: RiskTable, failing: FloatArray | None = None) -> RiskTable:
    """Rounding undone, for estimators that would take a pile of ties for a spike.

    Where units leave with weights, `failing` is the weight of each row's failures. Units censored
    at the last time stay at risk until the last failures are over.
    """
    failures = table.failures
    if failures[failures > 1].sum() <= _BY_CHANCE * failures.sum() or (failures > 0).sum() < 2:
        return table
    time, failures, leaving = tally(*_loose_rows(table, failures if failing is None else failing))
    return RiskTable(time, failures, leaving, table.entry_time, table.entering)
