"""Competing failure modes: which takes how many units by when, and what removing one would gain."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...aging.functions import areas_on_grid
from ...checks import CannotTell, FloatArray, InputError, as_times, fraction, non_negative, positive
from ...estimation.bands import band
from ...estimation.estimate import Estimate
from ...estimation.limits import Interval, normal_quantile
from ...models.lifetime import Lifetime
from ...numerics.logs import quiet
from ...samples.risk_table import TIE_TOLERANCE
from ...samples.sample import Sample, require_sample

_GRID = 100


def _failures_by_mode(sample: Sample) -> dict[str, FloatArray]:
    """At each time in the sample's table."""
    modes, times = require_sample(sample).mode_rows, sample.seen.time
    if modes is None:
        raise CannotTell("This sample has no failure modes. Give each failure one, with mode=.")
    if not sample.exact:
        wide, found = sample.bracketed, times[sample.seen.failures > 0]
        inside = np.searchsorted(found, sample.time[wide] * (1 - TIE_TOLERANCE))
        if (
            np.searchsorted(found, sample.lower[wide] * (1 + TIE_TOLERANCE), "right") < inside
        ).any():
            raise CannotTell(
                "Cumulative incidence needs exact times, or intervals that do not overlap. Each "
                "mode's hazard can still be estimated."
            )
    found_by = {}
    for place, label in enumerate(modes.labels):
        rows = np.flatnonzero((modes.places == place) & (sample.count > 0))
        if rows.size:
            rows = rows[np.argsort(sample.time[rows])]
            places = np.searchsorted(times, sample.time[rows], side="right") - 1
            found_by[label] = np.bincount(places, sample.count[rows], times.size).astype(float)
    return found_by


def _surviving(sample: Sample) -> FloatArray:
    """Just before each time in the table."""
    table = sample.seen
    return np.append(1.0, np.cumprod(1 - table.failures / table.at_risk))[:-1]


def _places(sample: Sample, t: ArrayLike) -> np.ndarray:
    times = as_times(t, allow_infinite=True)
    return np.asarray(np.searchsorted(sample.seen.time, times * (1 + TIE_TOLERANCE), side="right"))


def cumulative_incidence(sample: Sample, t: ArrayLike) -> dict[str, FloatArray]:
    """The cumulative incidence of competing risks.

    For each mode, the share of units that have failed by it at t (Aalen and Johansen, 1978).

    Ties are kept as they are. With intervals a failure counts from when it was found.

    Parameters
    ----------
    sample : Sample
        With failure modes, that is, competing risks.
    t : array_like
        Ages.

    Returns
    -------
    dict
        For each mode, an array in the shape of `t`.

    Examples
    --------
    >>> cumulative_incidence(Sample([1, 2, 3, 4], mode=list("abab")), [3])
    {'a': array([0.5]), 'b': array([0.25])}
    """
    by_mode = _failures_by_mode(sample)
    each, places = _surviving(sample) / sample.seen.at_risk, _places(sample, t)
    return {name: np.append(0, np.cumsum(each * own))[places] for name, own in by_mode.items()}


@quiet
def incidence_limits(
    sample: Sample, t: ArrayLike, *, level: float = 0.95
) -> dict[str, tuple[FloatArray, FloatArray]]:
    """Pointwise limits for `cumulative_incidence`, by the delta method on the log-log scale.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    t : array_like
        Ages.
    level : float
        The confidence level.

    Returns
    -------
    dict
        For each mode, the lower and the upper limits in the shape of `t`.
    """
    by_mode, table, limits = _failures_by_mode(sample), sample.seen, {}
    alive, at_risk, places = _surviving(sample), table.at_risk, _places(sample, t)
    greenwood = np.nan_to_num(table.failures / (at_risk * (at_risk - table.failures)), posinf=0)

    def total(terms: FloatArray) -> FloatArray:
        return np.asarray(np.append(0, np.cumsum(terms))[places])

    for name, own in by_mode.items():
        running = np.cumsum(alive * own / at_risk)
        share, cross = np.append(0, running)[places], alive * own / at_risk**2
        variance = share**2 * total(greenwood) - 2 * share * total(running * greenwood + cross)
        variance += total(
            running**2 * greenwood + 2 * running * cross + cross * alive * (1 - own / at_risk)
        )
        spread = (
            normal_quantile(level) * np.sqrt(np.maximum(variance, 0)) / -(share * np.log(share))
        )
        spread = np.exp(np.nan_to_num(spread))
        # Before a mode's first failure the limit is the binomial one, as for survival.
        unseen = 1 - ((1 - level) / 2) ** (1 / np.append(at_risk[0], at_risk)[places])
        first = unseen * np.append(1, alive)[places]
        limits[name] = share**spread, np.where(share > 0, share ** (1 / spread), first)
    return limits


@dataclass(frozen=True)
class Change:
    before: Interval
    after: Interval
    gain: Interval


@dataclass(frozen=True)
class ModeRemoval:
    life: Change
    reliability: Change
    mean: Change
    """The mean life up to the horizon."""


@quiet
def remove_mode(
    estimates: Mapping[str, Estimate],
    mode: str,
    age: float,
    horizon: float,
    *,
    p: float = 0.1,
    level: float = 0.95,
    seed: int = 0,
) -> ModeRemoval:
    """What would be gained if one failure mode were removed.

    The life by which a share p fails, the reliability at an age and the mean life up to a
    horizon, with and without one mode. `estimates` has one for each of `sample.modes`.

    It takes the modes to be independent, which no data of this kind can check (Tsiatis, 1975).

    Parameters
    ----------
    estimates : mapping
        A spline or a fit for each mode.
    mode : str
        The one to remove.
    age : float
        For the reliability.
    horizon : float
        For the mean life.
    p : float
        The share failed, for the life.
    level : float
        The confidence level.
    seed : int
        Of the random draws.

    Returns
    -------
    ModeRemoval
        `.life`, `.reliability` and `.mean`, each with `.before`, `.after` and `.gain`.
    """
    if mode not in estimates or len(estimates) < 2:
        raise InputError(f"mode must be one of at least two modes, here {', '.join(estimates)}.")
    age, horizon = non_negative("age", age), positive("horizon", horizon)
    target = np.log(-np.log1p(-fraction("p", p)))
    shares = np.append(np.geomspace(1e-7, 1e3, _GRID), np.linspace(0, 1, _GRID)[1:])
    times = np.union1d(horizon * shares, [age or horizon])

    def measures(cumulative: FloatArray) -> FloatArray:
        logs = np.log(np.atleast_2d(cumulative)).clip(-700, 700)
        life = np.exp([np.interp(target, row, np.log(times), right=np.inf) for row in logs])
        mean = areas_on_grid(times, cumulative)[..., np.searchsorted(times, horizon)]
        lasting = (
            np.exp(-cumulative[..., np.searchsorted(times, age)]) if age else np.ones_like(mean)
        )
        return np.stack([life.reshape(mean.shape), lasting, mean], axis=-1)

    def both(*models: Lifetime) -> FloatArray:
        own = {
            name: model.cumulative_hazard(times)
            for name, model in zip(estimates, models, strict=True)
        }
        removed, rest = own.pop(mode), np.sum(list(own.values()), axis=0)
        before, after = measures(rest + removed), measures(rest)
        return np.stack([before, after, after - before], axis=-1)

    found = band(list(estimates.values()), both, level=level, seed=seed, vectorized=True)
    limits = np.stack([found.estimate, found.lower, found.upper], axis=-1).tolist()
    return ModeRemoval(*(Change(*(Interval(*each, level=level) for each in row)) for row in limits))
