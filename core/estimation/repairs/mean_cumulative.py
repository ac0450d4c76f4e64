"""The mean cumulative function, with the robust variance of Lawless and Nadeau (1995)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...checks import FloatArray, as_times, fraction
from ...numerics.logs import quiet
from ...samples.repairs import Repairs, require_repairs
from ..limits import Interval
from .between_systems import freedom_of, multiple_for, variance_of


@dataclass(frozen=True)
class MeanCumulative(Interval):
    """The mean number of repairs that a system has had by each age.

    Attributes
    ----------
    estimate, lower, upper : float or ndarray
        nan past the last age watched.
    standard_error : float or ndarray
        Lawless and Nadeau's, which allows for systems that differ.
    """

    standard_error: Any


def summed_to(t: FloatArray, times: FloatArray, values: FloatArray) -> FloatArray:
    """The sum of the values whose times are up to each t. Values may have a leading axis."""
    order = np.argsort(times)
    sums = np.cumsum(values[..., order], axis=-1)
    sums = np.concatenate([np.zeros((*sums.shape[:-1], 1)), sums], axis=-1)
    return sums[..., np.searchsorted(times[order], t, "right")]


def at_entry(repairs: Repairs) -> FloatArray:
    """The ages up to which a sum over repairs comes before each system's watch."""
    return np.where(repairs.start > 0, repairs.start, -1)


def residuals(repairs: Repairs, weights: FloatArray) -> FloatArray:
    """For each system, its repairs less the fleet's mean while it was watched, each weighted."""
    ends = np.append(at_entry(repairs), repairs.end)
    before, after = np.split(
        summed_to(ends, repairs.time, weights / repairs.watched(repairs.time)), 2
    )
    return np.asarray(np.bincount(repairs.system, weights, repairs.size) - (after - before))


@quiet
def mean_cumulative(repairs: Repairs, t: ArrayLike, level: float = 0.95) -> MeanCumulative:
    """The mean cumulative function (MCF): the repairs that a system has had by age t, on average.

    It adds up each repair over the number of systems watched at its age (Nelson, 1995). The limits
    are Student's on the log scale, from the spread between systems. With fewer than ten systems
    they are at least as wide as a Poisson process would give.

    Parameters
    ----------
    repairs : Repairs
        The histories.
    t : array_like
        Ages.
    level : float
        The confidence level.

    Returns
    -------
    MeanCumulative
        An interval in the shape of `t`, with `.standard_error`.

    Examples
    --------
    >>> repairs = Repairs(["a", "a", "a", "b"], [3, 8, 10, 9], [1, 1, 0, 0])
    >>> mean_cumulative(repairs, [5, 9]).estimate
    array([0.5, 1. ])
    """
    repairs, given, level = require_repairs(repairs), as_times(t), fraction("level", level)
    ages, steps = given.ravel(), 1 / repairs.watched(repairs.time)
    estimate, poisson = summed_to(ages, repairs.time, np.array([steps, steps**2]))
    robust = _robust_variance(repairs, steps, ages)
    robust = np.where(robust > 1e-11 * poisson, robust, 0)  # The rest is rounding.
    systems = np.searchsorted(np.sort(repairs.start), ages, "right")
    spread = np.sqrt(variance_of(robust, poisson, systems)) / estimate
    counts, places = np.unique(systems, return_inverse=True)
    factor = np.exp(multiple_for(level, freedom_of(counts))[places] * spread)
    unseen = -np.log((1 - level) / 2) / repairs.watched(ages) * (ages > 0)
    lower = np.where(estimate > 0, estimate / factor, 0)
    upper = np.where(estimate > 0, estimate * factor, unseen)
    values = np.where(ages > repairs.end.max(), np.nan, [estimate, lower, upper, np.sqrt(robust)])
    shaped = [each.reshape(given.shape) if given.ndim else float(each[0]) for each in values]
    return MeanCumulative(*shaped, level=level)


def _robust_variance(repairs: Repairs, steps: FloatArray, ages: FloatArray) -> FloatArray:
    """The sum over systems of their squared residuals so far, without a pass for each system.

    While a system is watched its residual is its own sum, less one sum common to all. So running
    totals of the own sums and of their squares are enough. Once it leaves, its residual is fixed.
    """
    entries = at_entry(repairs)
    sums = summed_to(np.concatenate([entries, repairs.end, ages]), repairs.time, steps**2)
    opening, closing, common = np.split(sums, [repairs.size, 2 * repairs.size])
    running = np.cumsum(steps)
    first = np.maximum.accumulate(np.arange(steps.size) * repairs.first)
    after = opening[repairs.system] + running - (running - steps)[first]
    final = opening + np.bincount(repairs.system, steps, repairs.size)
    ones = np.ones(repairs.size)
    changes = [
        [ones, opening, opening**2],
        [np.zeros(steps.size), steps, steps * (2 * after - steps)],
        [-ones, -final, (final - closing) ** 2 - final**2],
    ]
    times = np.concatenate([entries, repairs.time, repairs.end])
    watched, own, squares = summed_to(ages, times, np.concatenate(changes, axis=1))
    return np.asarray(squares - 2 * own * common + watched * common**2)
