"""The times at which a lifetime is checked or drawn."""

import numpy as np

from ..checks import FloatArray, InputError
from ..numerics.logs import quiet
from .lifetime import Lifetime

# Values of ln H: from one failure in 1e26 units to a survival of 1e-304, dense in the bulk.
_LEVELS = np.concatenate([np.linspace(-60, -8, 60, endpoint=False), np.linspace(-8, 6.55, 340)])


@quiet
def _log_reach(model: Lifetime) -> float:
    """ln H just short of its final value."""
    return float(model.log_cumulative_hazard(model.support[1])) - 1e-9


@quiet
def typical_time(model: Lifetime) -> float:
    """The median, or an earlier time if fewer than half are known to fail."""
    level = min(np.log(np.log(2)), _log_reach(model) - np.log(2))
    time = float(model.time_at_log_cumulative_hazard(level))
    if not model.support[0] < time < np.inf:
        raise InputError(
            "This lifetime has no failures at times that can be computed. "
            "Choose less extreme parameters, or another unit of time."
        )
    return time


@quiet
def checking_grid(model: Lifetime) -> FloatArray:
    """Times that reach far into both tails; for an estimate, over what its data inform."""
    start, end = model.support
    reach, middle = _log_reach(model), typical_time(model) - start
    levels = np.minimum(_LEVELS + min(0, reach), reach)
    offsets = model.time_at_log_cumulative_hazard(np.unique(levels)) - start
    first = max(np.nanmin(offsets), 1e-7 * start, 1e-30 * middle)
    last = min(np.nanmax(offsets), (end - start) * (1 - 1e-7), 1e30 * middle)
    if model.observed_range is not None:
        first = max(first, model.observed_range[0] - start)
        last = min(last, model.observed_range[1] - start)
    if not first < last:
        first = last / 2
    filling = [np.geomspace(first, last, 200), np.linspace(first, min(last, 10 * middle), 200)]
    offsets = np.concatenate([offsets, *filling])
    times = np.unique(start + offsets[(offsets >= first) & (offsets <= last)])
    return np.asarray(times[np.append(True, np.diff(times) > 1e-9 * times[1:])])


@quiet
def viewing_range(model: Lifetime) -> tuple[float, float]:
    """The stretch worth drawing: what the data inform, or the life of all but the last 1%."""
    if model.observed_range is not None:
        return model.observed_range
    start = model.support[0]
    level = min(np.log(np.log(100)), _log_reach(model) - 0.01)
    last = float(model.time_at_log_cumulative_hazard(level))
    # A heavy tail would leave the bulk of the failures in the first few pixels.
    return float(start), float(min(last, start + 12 * (typical_time(model) - start)))
