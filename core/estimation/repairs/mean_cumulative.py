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
    if (np.diff(times) < 0).any():
        order = np.argsort(times)
        times, values = times[order], values.take(order, axis=-1)
    sums = np.zeros((*values.shape[:-1], times.size + 1))
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    return sums.take(np.searchsorted(times, t, "right"), axis=-1)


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
    ages = given.ravel()
    estimate, poisson, robust = _sums(repairs, ages)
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


def _sums(repairs: Repairs, ages: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The estimate, Poisson's variance, and the sum over systems of their squared residuals.

    While a system is watched its residual is its own sum, less one sum common to all. So running
    totals of the own sums and of their squares are enough. Once it leaves, its residual is fixed.
    """
    by_age, entries = np.argsort(repairs.time), at_entry(repairs)
    times, steps = repairs.time[by_age], np.empty(by_age.size)
    steps[by_age] = in_order = 1 / repairs.watched(times)
    opening, closing = summed_to(np.array([entries, repairs.end]), times, in_order**2)
    running = np.cumsum(steps)
    first = np.maximum.accumulate(np.arange(steps.size) * repairs.first)
    midway = (opening[repairs.system] + running - (running - steps)[first] - steps / 2)[by_age]
    changes = np.array([in_order, in_order**2, 2 * in_order * midway])
    estimate, common, squares = summed_to(ages, times, changes)
    final, ones = opening + np.bincount(repairs.system, steps, repairs.size), np.ones(repairs.size)
    coming, going = [ones, opening, opening**2], [-ones, -final, closing * (closing - 2 * final)]
    moves = np.concatenate([coming, going], axis=1)
    watched, own, more = summed_to(ages, np.append(entries, repairs.end), moves)
    return estimate, common, squares + more - 2 * (own + estimate) * common + watched * common**2
