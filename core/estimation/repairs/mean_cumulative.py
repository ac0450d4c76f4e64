"""The mean cumulative function, with the robust variance of Lawless and Nadeau (1995)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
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


def running_total(times: FloatArray, values: FloatArray) -> Callable[[FloatArray], FloatArray]:
    """Return `summed_to` as a function of age, for `Repairs.over_watch`.

    A watch from age 0 includes that age, so the total there is 0.
    """
    return lambda t: summed_to(np.where(t > 0, t, -1), times, values)


def residuals(repairs: Repairs, weights: FloatArray) -> FloatArray:
    """For each system, its repairs less the fleet's mean while it was watched, each weighted."""
    mean = running_total(repairs.time, weights / repairs.watched(repairs.time))
    return np.bincount(repairs.system, weights, repairs.size) - repairs.over_watch(mean)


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
    totals of the own sums and of their squares are enough. Once it leaves, its residual is fixed,
    and after a pause it goes on from there.
    """
    spells, by_age = repairs.spells, np.argsort(repairs.time)
    entries = np.where(spells.start > 0, spells.start, -1)
    times, steps = repairs.time[by_age], np.empty(by_age.size)
    steps[by_age] = in_order = 1 / repairs.watched(times)
    opening, closing = summed_to(np.array([entries, spells.end]), times, in_order**2)
    gained, carried = np.bincount(repairs.spell, steps, entries.size), np.zeros(entries.size)
    if entries.size > repairs.size:
        change = pd.Series(gained - (closing - opening))
        carried = (change.groupby(spells.system).cumsum() - change).to_numpy()
    opening = opening + carried
    running = np.cumsum(steps)
    first = np.maximum.accumulate(np.arange(steps.size) * (np.diff(repairs.spell, prepend=-1) != 0))
    midway = (opening[repairs.spell] + running - (running - steps)[first] - steps / 2)[by_age]
    changes = np.array([in_order, in_order**2, 2 * in_order * midway])
    estimate, common, squares = summed_to(ages, times, changes)
    final, ones = opening + gained, np.ones(entries.size)
    coming, going = (
        [ones, opening, opening**2 - carried**2],
        [-ones, -final, closing * (closing - 2 * final)],
    )
    moves = np.concatenate([coming, going], axis=1)
    watched, own, more = summed_to(ages, np.append(entries, spells.end), moves)
    return estimate, common, squares + more - 2 * (own + estimate) * common + watched * common**2
