"""The times at which a lifetime is checked or drawn."""

import numpy as np

from ..checks import CannotTell, FloatArray
from ..numerics.logs import quiet
from .lifetime import SURVIVAL_UNDERFLOWS, Lifetime, LifetimeLike, as_lifetime

# Values of ln H: from one failure in 1e26 units to a survival of 1e-304, dense in the bulk.
_LEVELS = np.concatenate(
    [np.linspace(-60, -8, 60, endpoint=False), np.linspace(-8, SURVIVAL_UNDERFLOWS, 340)]
)
_MOST_BETWEEN_BREAKS = 2000
# The averages of a hazard turn much later than it does, so the grid goes this many times as far.
_PAST_TURN = 1e7
_MOST_CUMULATIVE = 1e12


@quiet
def _log_reach(model: Lifetime) -> float:
    """ln H just short of its final value."""
    return float(model.log_cumulative_hazard(model.support[1])) - 1e-9


@quiet
def typical_time(model: LifetimeLike) -> float:
    """The median, or an earlier time if fewer than half are known to fail.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.

    Returns
    -------
    float
    """
    model = as_lifetime(model)
    if stands_for_many(model):
        return _typical_of_many(model)
    level = min(np.log(np.log(2)), _log_reach(model) - np.log(2))
    time = float(model.time_at_log_cumulative_hazard(level))
    if not model.support[0] < time < np.inf:
        raise CannotTell(
            "This lifetime has no failures at times that can be computed. "
            "Choose less extreme parameters, or another unit of time."
        )
    return time


def stands_for_many(model: Lifetime) -> bool:
    """Return whether a lifetime stands for many draws of an estimate."""
    return model.log_hazard([model.support[0]]).ndim > 1


def _typical_of_many(model: Lifetime) -> float:
    """For many draws as one lifetime: roughly the median of their medians."""
    start, end = model.support
    offsets = np.geomspace(1e-40, min(1e40, (end - start) * (1 - 1e-9)), 160)
    for _ in range(2):
        levels = np.median(model.log_cumulative_hazard(start + offsets), axis=0)
        place = int(np.clip(np.searchsorted(levels, np.log(np.log(2))), 1, offsets.size - 1))
        offsets = np.geomspace(offsets[place - 1], offsets[place], 20)
    return float(start + offsets[-1])


@quiet
def checking_grid(model: Lifetime) -> FloatArray:
    """Times that reach far into both tails; for an estimate, over what its data inform."""
    start, end = model.support
    reach, middle = _log_reach(model), typical_time(model) - start
    levels = np.append(_LEVELS, np.arange(_LEVELS[-1], model.furthest_level, 0.15))
    levels = np.minimum(levels + min(0, reach), reach)
    offsets = model.time_at_log_cumulative_hazard(np.unique(levels)) - start
    first = max(np.nanmin(offsets), 1e-7 * start, 1e-30 * middle)
    last = min(np.nanmax(offsets), (end - start) * (1 - 1e-7), 1e30 * middle)
    if model.observed_range is not None:
        first = max(first, model.observed_range[0] - start)
        last = min(last, model.observed_range[1] - start)
    if not first < last:
        first = last / 2
    filling = [np.geomspace(first, last, 200), np.linspace(first, min(last, 10 * middle), 200)]
    offsets = np.concatenate([offsets, *filling, _around_breaks(model) - start])
    offsets = offsets[(offsets >= first) & (offsets <= last)]
    times = np.unique(start + np.append(offsets, _out_to_turn(model, first, last)))
    return np.asarray(times[np.append(True, np.diff(times) > 1e-9 * times[1:])])


def _around_breaks(model: Lifetime) -> FloatArray:
    """A narrow feature lies between breaks that are close together."""
    breaks = np.unique([each for each in model.breaks if 0 < each < np.inf])
    if model.observed_range is not None or breaks.size < 2:
        return np.empty(0)
    steps = int(np.clip(_MOST_BETWEEN_BREAKS // breaks.size, 2, 16))
    return np.linspace(breaks[:-1], breaks[1:], steps, endpoint=False).ravel() * (1 + 1e-8)


def _out_to_turn(model: Lifetime, first: float, last: float) -> FloatArray:
    """Offsets from the start that carry a grid well past a turn that lies outside its body."""
    start, end = model.support
    if model.known_turn is None or not 1e-280 < model.known_turn - start < 1e280:
        return np.empty(0)
    turn = model.known_turn - start
    early, late = turn / _PAST_TURN, min(turn * _PAST_TURN, (end - start) * (1 - 1e-7))
    parts = [np.empty(0)]
    if early < first:
        parts.append(np.geomspace(max(early, 1e-7 * start), first, 60))
    if late > last:
        parts.append(np.geomspace(last, late, 160))
    offsets = np.concatenate(parts)
    return offsets[model.cumulative_hazard(start + offsets) < _MOST_CUMULATIVE]


@quiet
def viewing_range(model: LifetimeLike) -> tuple[float, float]:
    """The stretch worth drawing: what the data inform, or the life of all but the last 1%.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.

    Returns
    -------
    tuple of float
        The first and the last time.
    """
    model = as_lifetime(model)
    if model.observed_range is not None:
        return model.observed_range
    start = model.support[0]
    level = min(np.log(np.log(100)), _log_reach(model) - 0.01)
    last = float(model.time_at_log_cumulative_hazard(level))
    # A heavy tail would leave the bulk of the failures in the first few pixels.
    return float(start), float(min(last, start + 12 * (typical_time(model) - start)))
