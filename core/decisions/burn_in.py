"""Burn-in: running units for a time before use, so that the weak ones fail in the factory."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from ..aging.functions import log_residual_lives, mean_residual_life
from ..checks import CannotTell, FloatArray, as_times, fraction, non_negative, positive
from ..estimation.estimate import Estimate
from ..estimation.limits import Interval
from ..inference.aging.evidence import AgingEvidence
from ..models.lifetime import Lifetime, LifetimeLike, working_at_start
from ..numerics.logs import quiet, shaped_like
from .common import (
    ages_to_search,
    evidence_for,
    last_informed,
    lifetime_of,
    tail_is_seen,
    with_limits,
)

MOST_LOST = 0.99
_NO_GAIN = 1e-7


@dataclass(frozen=True)
class BurnIn:
    """The best burn-in, and what it gains.

    Attributes
    ----------
    time : float
        Its length. 0 is none.
    value, without : float
        The mean life or the chance on the mission, after it and with none.
    lost : float
        The share of units that fail in it.
    gain : Interval
    """

    time: float
    """0 if none helps. It is infinite if longer is still better once 99% are lost, or where the
    data end; the other fields are then those at that point, `searched_to`."""
    value: float
    """The mean residual life after it, or the chance of completing the mission."""
    without: float
    lost: float
    """The share that fails during it."""
    gain: Interval
    """The value minus that without; from data, with limits."""
    searched_to: float
    tail_seen: bool = True
    """If not, a mean residual life rests on extrapolation."""
    fall_shown: bool = True
    """False if the evidence on aging finds no age at which the hazard falls."""

    def agreed_with(self, others: Iterable["BurnIn"]) -> "BurnIn":
        """With limits on the gain that hold the others' too."""
        return replace(self, gain=self.gain.agreed_with(each.gain for each in others))

    @property
    def pays(self) -> bool:
        """Whether the gain is clear."""
        return self.gain.lower > 0 and self.fall_shown


@quiet
def after_burn_in(model: LifetimeLike, time: ArrayLike, mission: float | None = None) -> FloatArray:
    """What a burn-in leaves to the units that pass it.

    The chance on a mission after each time; or the mean residual life, to about four digits.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    time : array_like
        Lengths of burn-in.
    mission : float, optional
        A length of service. Without one, the aim is the mean residual life.

    Returns
    -------
    ndarray
        In the shape of `time`.
    """
    model = working_at_start(model)
    times = as_times(time)
    if mission is not None:
        mission = non_negative("The mission's length", mission)
        return np.exp(model.cumulative_hazard(times) - model.cumulative_hazard(times + mission))
    distinct, places = np.unique(times, return_inverse=True)
    lives = np.exp(log_residual_lives(model, distinct))
    return shaped_like(lives[..., places.ravel()], times)


@quiet
def best_burn_in(
    model: Lifetime | Estimate,
    *,
    mission: float | None = None,
    level: float = 0.95,
    seed: int = 0,
    evidence: AgingEvidence | None = None,
) -> BurnIn:
    """The time that gives the longest mean residual life, or the best chance on a mission.

    It pays only if `evidence` shows a falling hazard; for the spline that defaults to its sample's.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    mission : float, optional
        A length of service. Without one, the aim is the mean residual life.
    level : float
        The confidence level.
    seed : int
        Of the random draws.
    evidence : AgingEvidence, optional
        From `aging_evidence`.

    Returns
    -------
    BurnIn

    Examples
    --------
    >>> from ..models.families import AdditiveWeibull
    >>> print(round(best_burn_in(AdditiveWeibull(0.02, 0.5, 1e-9, 3)).time, 2))
    40.49
    """
    lifetime = lifetime_of(model)
    length = None if mission is None else positive("The mission's length", mission)
    if length is not None and length >= lifetime.support[1]:
        raise CannotTell(
            f"No unit lasts beyond {lifetime.support[1]:g}, so none completes a mission of "
            f"{length:g}. Choose a shorter one."
        )

    def value(times: ArrayLike) -> FloatArray:
        return (
            mean_residual_life(lifetime, times)
            if length is None
            else after_burn_in(lifetime, times, length)
        )

    def slope(time: float) -> float:
        if length is None:
            return float(lifetime.hazard(time) * value(time) - 1)
        return float(lifetime.hazard(time) - lifetime.hazard(time + length))

    times = np.append(0, ages_to_search(lifetime))
    times = times[(lifetime.survival(times) >= 1 - MOST_LOST) & (times <= last_informed(model))]
    values = value(times)
    if values[0] == np.inf:
        raise CannotTell(
            "The mean life is infinite with or without burn-in, so it cannot choose a time. Give "
            "the length of a mission."
        )
    best = int(np.nanargmax(values))
    best = best if values[best] > values[0] * (1 + _NO_GAIN) else 0
    time, endless = times[best], best == times.size - 1 and best > 0
    if 0 < best < times.size - 1 and slope(times[best - 1]) > 0 > slope(times[best + 1]):
        time = optimize.brentq(slope, times[best - 1], times[best + 1], xtol=1e-12 * time)
    after, without = float(value(time)), float(values[0])
    gain = Interval(0.0, 0.0, 0.0, level=fraction("level", level))
    if best:
        gain = with_limits(
            model,
            after - without,
            lambda m: np.diff(after_burn_in(m, [0, time], length))[..., 0],
            level,
            seed,
        )
    lost = float(1 - lifetime.survival(time))
    time = np.inf if endless else float(time)
    aging = evidence_for(model, evidence, level, seed)
    shown = aging is None or aging.trend in ("DFR", "bathtub", "hump")
    return BurnIn(time, after, without, lost, gain, float(times[-1]), tail_is_seen(model), shown)
