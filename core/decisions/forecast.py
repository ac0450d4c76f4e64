"""How many units of a fleet will fail in the time ahead."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..checks import (
    CannotTell,
    FloatArray,
    InputError,
    as_floats,
    as_times,
    fraction,
    random_generator,
)
from ..estimation.estimate import Estimate
from ..models.lifetime import Lifetime, working_at_start
from ..numerics.logs import quiet
from ..results import Tabular
from ..samples.risk_table import tally
from .common import last_informed, lifetime_of

_DRAWS, _REPEATS, _BATCH = 500, 8, 50
# Neighbouring ages are merged past these: for a simulation, a sum of binomials, and the mean.
_MOST_AGES, _MOST_AGES_IN_A_SUM, _MOST_EXACT_AGES = 80, 2000, 5000


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Tabular):
    """The failures to expect in a fleet.

    Each is one number, or an array like `period`.

    Attributes
    ----------
    expected, variance : ndarray
    lower, upper : ndarray
        The prediction interval.
    beyond_data : ndarray
        The share of them that come at ages past the data.
    """

    expected: FloatArray
    lower: FloatArray
    upper: FloatArray
    """A prediction interval, for chance and, from data, for the doubt about the lifetime."""
    variance: FloatArray
    """From chance alone."""
    beyond_data: FloatArray
    """The share of the expected failures that come at ages past the data."""
    level: float = field(default=0.95, kw_only=True, repr=False)


def _chances(model: Lifetime, ages: FloatArray, periods: FloatArray) -> FloatArray:
    """Of failing, by period and then by age."""
    model = working_at_start(model)
    later = model.cumulative_hazard(ages + periods[:, None])
    return np.asarray(
        np.nan_to_num(-np.expm1(model.cumulative_hazard(ages)[..., None, :] - later), nan=1)
    )


@quiet
def forecast_failures(
    model: Lifetime | Estimate,
    ages: ArrayLike,
    period: ArrayLike,
    *,
    count: ArrayLike | None = None,
    level: float = 0.95,
    seed: int = 0,
) -> Forecast:
    """The failures within a period among units now working at these ages, with none replaced.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    ages : array_like
        Of the units that work now.
    period : array_like
        One length of time ahead, or several.
    count : array_like, optional
        The units at each age. The default is one.
    level : float
        Of the prediction interval.
    seed : int
        Of the random draws.

    Returns
    -------
    Forecast

    Examples
    --------
    >>> from ..models.families import Exponential
    >>> found = forecast_failures(Exponential(np.log(2)), [0, 5], 1, count=[40, 60])
    >>> print(found.expected.round(9), found.lower, found.upper)
    50.0 40.0 60.0
    """
    if isinstance(model, Estimate):
        # A forecast needs no finite mean life, so the hazard may die away as fast as it was doing.
        model = model.continued(-np.inf)
    lifetime, periods = lifetime_of(model), as_floats("period", period)
    if not ((periods > 0) & (periods < np.inf)).all() or periods.size == 0:
        raise InputError("The period must be a finite length of time, greater than 0.")
    ages, counts = _fleet(lifetime, ages, count)
    flat, tails = periods.ravel(), [(1 - fraction("level", level)) / 2, (1 + level) / 2]
    chances = _chances(lifetime, ages, flat)
    expected = chances @ counts
    few_ages, few_counts = _merged(ages, counts, _MOST_AGES)
    if isinstance(model, Estimate):
        limits = _simulated(model, few_ages, few_counts, flat, tails, seed)
    elif ages.size <= _MOST_AGES_IN_A_SUM:
        limits = np.array([_exact(row, counts, tails) for row in chances]).T
    else:
        rows = _chances(lifetime, few_ages, flat)
        limits = np.array([_exact(row, few_counts, tails) for row in rows]).T
    informed = np.clip(last_informed(model) - ages, 0, flat[:, None])
    inside = -np.expm1(
        lifetime.cumulative_hazard(ages) - lifetime.cumulative_hazard(ages + informed)
    )
    beyond = np.nan_to_num(1 - inside @ counts / expected).clip(0, 1)
    columns = (expected, *limits, (chances * (1 - chances)) @ counts, beyond)
    return Forecast(*(column.reshape(periods.shape)[()] for column in columns), level=level)


def _fleet(model: Lifetime, ages: ArrayLike, count: ArrayLike | None) -> tuple[FloatArray, ...]:
    times = as_times(ages).ravel()
    counts = np.ones_like(times) if count is None else as_floats("count", count).ravel()
    if times.size == 0 or counts.size not in (1, times.size):
        raise InputError("A forecast needs at least one age, and a count for each if any is given.")
    if not ((counts >= 0) & (counts < 1e15) & (counts == np.floor(counts))).all():
        raise InputError("Each count must be a whole number, 0 or more.")
    times, counts = tally(times, np.broadcast_to(counts, times.shape).astype(float))
    if model.cumulative_hazard(times[-1]) == np.inf:
        raise CannotTell(
            f"No unit lasts to the age {times[-1]:g} under this lifetime. Check the "
            "ages and their unit."
        )
    return _merged(times, counts, _MOST_EXACT_AGES)


def _merged(ages: FloatArray, counts: FloatArray, most: int) -> tuple[FloatArray, FloatArray]:
    """Many ages as fewer, each the mean of some neighbours."""
    if ages.size <= most:
        return ages, counts
    half = most // 2
    bins = (
        np.arange(ages.size) * half // ages.size + (ages - ages[0]) / np.ptp(ages) * half
    ).astype(int)
    sizes = np.bincount(bins, counts)
    return np.bincount(bins, counts * ages)[sizes > 0] / sizes[sizes > 0], sizes[sizes > 0].astype(
        float
    )


def _exact(chances: FloatArray, counts: FloatArray, tails: list[float]) -> FloatArray:
    """Quantiles of a sum of binomials, from its characteristic function."""
    mean, spread = chances @ counts, np.sqrt((chances * (1 - chances)) @ counts)
    if spread > 100:
        return np.asarray(np.round(mean + spread * special.ndtri(tails)))
    first, size = max(int(mean - 7 * spread - 10), 0), int(14 * spread + 25)
    turns = np.exp(-2j * np.pi * np.arange(size) / size)
    transform = np.exp(np.log(1 + np.outer(turns - 1, chances) + 1e-300) @ counts)
    reached = np.cumsum(np.roll(np.fft.ifft(transform).real, -first))
    return np.array([first + np.argmax(reached >= tail - 1e-12) for tail in tails], dtype=float)


def _simulated(
    estimate: Estimate,
    ages: FloatArray,
    counts: FloatArray,
    periods: FloatArray,
    tails: list[float],
    seed: int,
) -> FloatArray:
    generator, totals = random_generator(seed), []
    for model in estimate.draw(_DRAWS, generator).batches(_BATCH):
        chances = _chances(model, ages, periods).clip(0, 1)
        failed = generator.binomial(counts.astype(np.int64), chances, (_REPEATS, *chances.shape))
        totals.append(failed.sum(axis=-1).reshape(-1, periods.size))
    limits = np.quantile(np.concatenate(totals), tails, axis=0, method="inverted_cdf")
    return np.asarray(limits, dtype=float)
