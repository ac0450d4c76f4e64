"""The plain mean time between failures, which assumes nothing about how the rate changes."""

import numpy as np
from scipy import special

from ...checks import FloatArray, InputError, fraction, in_words
from ...numerics.logs import quiet
from ...samples.columns import label_of
from ...samples.repairs import Repairs, require_repairs
from ..limits import Interval
from .between_systems import FEW_SYSTEMS, freedom_of, multiple_for, variance_of


@quiet
def mean_time_between(repairs: Repairs, mode: str | None = None, level: float = 0.95) -> Interval:
    """The mean time between failures (MTBF): all the time watched, over the number of repairs.

    The limits come from the spread between systems. With fewer than ten systems they are at least
    as wide as the exact ones of a Poisson process.

    Parameters
    ----------
    repairs : Repairs
        The histories.
    mode : str, optional
        Count only the repairs of this kind.
    level : float
        The confidence level.

    Returns
    -------
    Interval

    Examples
    --------
    >>> mean_time_between(Repairs(["a", "a", "a", "b"], [3, 8, 10, 9], [1, 1, 0, 0])).estimate
    9.5
    """
    repairs, level = require_repairs(repairs), fraction("level", level)
    counts, watch = repairs.counts, repairs.over_watch(lambda t: t)
    if mode is not None:
        mode = label_of(mode)
        if repairs.mode is None or mode not in repairs.mode:
            kinds = "none" if repairs.mode is None else in_words(np.unique(repairs.mode))
            raise InputError(f'No repair is of the kind "{mode}". The kinds are {kinds}.')
        counts = np.bincount(repairs.system[repairs.mode == mode], minlength=repairs.size)
    total, (least, most) = counts.sum(), limits_of_count(counts, watch, level)
    estimate, lower, upper = (watch.sum() / np.array([total, most, least], dtype=float)).tolist()
    return Interval(estimate, lower, upper, level=level)


def limits_of_count(counts: np.ndarray, watch: FloatArray, level: float) -> tuple[float, float]:
    """Return limits for the total that is expected of some systems, each watched for a time."""
    tail = (1 - level) / 2
    total = int(counts.sum())
    least = special.gammaincinv(total, tail) if total else 0.0
    most = special.gammainccinv(total + 1, tail)
    if counts.size > 1 and total:
        residuals = counts - total * watch / watch.sum()
        error = np.sqrt(variance_of(residuals @ residuals, total, counts.size)) / total
        factor = np.exp(multiple_for(level, freedom_of(counts.size)) * error)
        if min(counts.size, total) < FEW_SYSTEMS:
            least, most = min(least, total / factor), max(most, total * factor)
        else:
            least, most = total / factor, total * factor
    return float(least), float(most)
