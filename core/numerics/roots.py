"""Solving for the time at which something happens."""

from collections.abc import Callable, Sequence

import numpy as np

from ..checks import FloatArray
from .logs import Curve, quiet

_STEPS = np.array([2, 5, 10, 20, 35, 60, 100, 170, 300, 480, 690.0])

_MOST_REFINED = 30


@quiet
def invert_increasing(
    function: Curve, log_slope: Curve, targets: FloatArray, start: float, end: float
) -> FloatArray:
    """The first time in (start, end) at which an increasing function reaches each target.

    Newton's method in ln(t - start), kept inside a bracket. `log_slope(t)` is ln of the
    derivative of exp(function). A target that is never reached gives `end`.
    """
    if targets.size == 0:
        return targets
    ceiling = np.log(min(end - start, 1e300))
    centre = ceiling if end < np.inf else np.log(start) if start > 0 else 0.0

    def time_at(position: FloatArray) -> FloatArray:
        return np.clip(start + np.exp(position), np.nextafter(start, np.inf), end)

    below = above = centre
    for step in _STEPS:
        ends = function(time_at(np.array([below, above])))
        widen_down, widen_up = ends[0] >= targets.min(), ends[1] < targets.max()
        if not (widen_down or widen_up):
            break
        below = max(centre - step, -700.0) if widen_down else below
        above = min(centre + step, ceiling) if widen_up else above
    grid = np.linspace(below, above, 200)
    known = np.fmax.accumulate(function(time_at(grid)))
    place = np.searchsorted(known, targets)
    result = np.where(place == 0, start, end)
    active = np.flatnonzero((place > 0) & (place < grid.size))
    low, high = grid[place[active] - 1], grid[place[active]]
    position = (low + high) / 2
    for _ in range(80):
        if active.size == 0:
            break
        result[active] = times = time_at(position)
        value = function(times)
        miss = value - targets[active]
        low, high = np.where(miss < 0, position, low), np.where(miss < 0, high, position)
        newton = position - miss / np.exp(log_slope(times) + position - value)
        moved = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        going = np.abs(moved - position) > 1e-13 * np.maximum(1, np.abs(position))
        active, low, high, position = active[going], low[going], high[going], moved[going]
    return result


def bisect_each(
    passed: Callable[[FloatArray], np.ndarray], shape: tuple[int, ...], reach: float = 700
) -> FloatArray:
    """For many conditions at once, where each starts to hold between -reach and reach."""
    place, step = np.zeros(shape), reach / 2
    while step > 1e-12:
        place, step = np.where(passed(place), place - step, place + step), step / 2
    return place


def boundary(holds: Callable[[FloatArray], np.ndarray], inside: float, outside: float) -> float:
    """Where a condition that holds at `inside` first stops holding on the way to `outside`."""
    return float(_boundaries(holds, np.array([inside]), np.array([outside]))[0])


def _boundaries(
    holds: Callable[[FloatArray], np.ndarray], inside: FloatArray, outside: FloatArray
) -> FloatArray:
    """The same for several stretches at once. `holds` gets 31 points of each, one after another."""
    rows = np.arange(inside.size)
    for _ in range(12):
        points = np.linspace(inside, outside, 33, axis=1)
        held = holds(points[:, 1:-1].ravel()).reshape(inside.size, -1)
        last = np.cumprod(held, axis=1).sum(axis=1)
        inside, outside = points[rows, last], points[rows, last + 1]
        if (np.abs(outside - inside) <= 1e-11 * np.abs(outside)).all():
            break
    return (inside + outside) / 2


def turns_near(
    slope: Curve, times: FloatArray, places: Sequence[int], direction: int
) -> tuple[float, ...]:
    """Refine the turns seen at times[places], of a curve that first moves in `direction`.

    A turn made by a jump has no zero of the slope, and keeps its place on the grid. So does each
    past the first few.
    """
    if not len(places):
        return ()
    turns, first = times[list(places)], np.array(places[:_MOST_REFINED])
    before = direction * (-1) ** np.arange(first.size)[:, None]
    ends = times[np.clip(first[:, None] + [-3, 3], 0, times.size - 1)]
    smooth = np.flatnonzero((before * slope(ends.ravel()).reshape(-1, 2) * [1, -1] > 0).all(axis=1))
    if smooth.size:
        turns[smooth] = _boundaries(
            lambda t: before[smooth] * slope(t).reshape(smooth.size, -1) > 0, *ends[smooth].T
        )
    return tuple(turns.tolist())
