"""What comes next for systems that are repaired: how many repairs, and when to overhaul."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import interpolate, optimize

from ..checks import FloatArray, fraction, positive, random_generator
from ..estimation.estimate import Estimate
from ..estimation.limits import Interval
from ..estimation.repairs.power_law import PowerLaw
from ..estimation.repairs.smooth_rate import SmoothRate, rate_of_repair
from ..models.families import Weibull
from ..models.grids import typical_time
from ..models.lifetime import Lifetime
from ..numerics.logs import quiet
from ..samples.repairs import Repairs
from .common import lifetime_of

_DRAWS, _COUNTS_A_DRAW, _MOST_CELLS = 1000, 20, 4_000_000
_DECADES, _AGES = 8, 300
_Curve = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True)
class Overhaul:
    """The best period between overhauls.

    Attributes
    ----------
    period : float or None
        None if no overhaul pays.
    cost_rate : float
        The cost per unit of time at that period, or in the long run without any.
    """

    period: float | None
    cost_rate: float


@quiet
def best_overhaul(model: Lifetime | Estimate, overhaul_cost: float, repair_cost: float) -> Overhaul:
    """The period that minimises (overhaul_cost + repair_cost H(T)) / T (Barlow and Hunter, 1960).

    A repair leaves the system as it was, and an overhaul makes it new. For an estimate this is the
    best period if the estimate is right: see whether its limits show a rising rate at all.

    Parameters
    ----------
    model : Lifetime or Estimate
        Whose hazard is the rate of repair, as from `rate_of_repair`.
    overhaul_cost, repair_cost : float
        Of one of each.

    Returns
    -------
    Overhaul

    Examples
    --------
    >>> best_overhaul(Weibull(2, 100), overhaul_cost=4, repair_cost=1)
    Overhaul(period=200.0, cost_rate=0.04)
    """
    law, repair = lifetime_of(model), positive("repair_cost", repair_cost)
    ratio = positive("overhaul_cost", overhaul_cost) / repair

    def cost_rate(period: FloatArray | float) -> FloatArray:
        return repair * (ratio + law.cumulative_hazard(period)) / period

    if isinstance(law, Weibull):
        if law.shape <= 1:
            return Overhaul(None, repair / law.scale if law.shape == 1 else 0.0)
        period = law.scale * float(np.power(ratio / (law.shape - 1), 1 / law.shape))
        return Overhaul(period, float(cost_rate(period)))
    periods = typical_time(law) * np.logspace(-_DECADES, _DECADES, 100 * _DECADES + 1)
    rates = np.nan_to_num(cost_rate(periods), nan=np.inf)
    best = int(np.argmin(rates))
    if not rates[best] < rates[-1] * (1 - 1e-9):
        return Overhaul(None, float(repair * law.hazard(periods[-1])))
    near = np.log(periods[[max(best - 1, 0), best + 1]] / periods[best])
    found = optimize.minimize_scalar(
        lambda x: min(cost_rate(periods[best] * np.exp(x)) / rates[best], 1e9),
        bounds=near,
        options={"xatol": 1e-10},
    )
    period = float(periods[best] * np.exp(found.x))
    return Overhaul(period, float(cost_rate(period)))


@quiet
def forecast_repairs(
    repairs: Repairs, period: float, *, level: float = 0.95, seed: int = 0
) -> Interval:
    """The repairs that these systems will need in a further period, with a prediction interval.

    Each goes on from its last age under `rate_of_repair`, at a rate between its own and the
    fleet's (a gamma frailty). The interval allows for chance, and for the doubt in the estimates.

    Parameters
    ----------
    repairs : Repairs
        The histories so far.
    period : float
        How much older each system gets.
    level : float
        The chance that the count lies within the limits.
    seed : int
        Of the random draws.

    Returns
    -------
    Interval
    """
    fit, level, generator = (
        rate_of_repair(repairs),
        fraction("level", level),
        random_generator(seed),
    )
    later, count, size = repairs.end + positive("period", period), repairs.time.size, repairs.size
    draws = int(np.clip(_MOST_CELLS / size, 200, _DRAWS))
    best, *drawn = _mean_curves(fit, float(later.max()), draws, generator)
    expected = count * (watch := repairs.over_watch(best)) / watch.sum()
    # The variance of the systems' rates over their mean, by the method of moments.
    surplus = ((repairs.counts - expected) ** 2).sum() * size / max(size - 1, 1) - count
    alike = 1 / np.clip(surplus / (expected @ expected), 1e-6, 1e3)

    def moments(curve: _Curve, fleet: float) -> tuple[float, float]:
        """Of the expected count, if the fleet's rate is that multiple of its estimate."""
        past, ahead = repairs.over_watch(curve), curve(later) - curve(repairs.end)
        each = ahead / (alike * past.sum() / (count * fleet) + past)
        return (alike + repairs.counts) @ each, (alike + repairs.counts) @ each**2

    worth = (expected / (1 + expected / alike)).sum()
    fleets = generator.gamma(worth, 1 / worth, draws)
    means, variances = np.array(
        [moments(*pair) for pair in zip(drawn, fleets.clip(1e-9), strict=True)]
    ).T
    rates = generator.gamma(means**2 / variances, variances / means, (_COUNTS_A_DRAW, draws))
    counts = generator.poisson(np.nan_to_num(rates, nan=1e15).clip(max=1e15))
    lower, upper = np.quantile(
        counts, [(1 - level) / 2, (1 + level) / 2], method="nearest"
    ).tolist()
    estimate = float(moments(best, 1)[0])
    return Interval(estimate, min(float(lower), estimate), max(float(upper), estimate), level=level)


def _mean_curves(
    fit: PowerLaw | SmoothRate, furthest: float, draws: int, generator: np.random.Generator
) -> list[_Curve]:
    """Return the mean repairs by age, up to a factor: as estimated, and then for each draw."""
    drawn, longest = fit.draw(draws, generator), float(fit.repairs.end.max())
    if isinstance(fit, PowerLaw):
        shapes = [fit.model.shape, *drawn.parameters[:, 0]]
        return [partial(_power_of_age, longest=longest, shape=shape) for shape in shapes]
    ages = np.union1d(np.linspace(0, longest, _AGES), np.linspace(longest, furthest, _AGES))
    tables = [each.cumulative_hazard(ages) for each in (fit.model, *drawn)]
    return [interpolate.make_interp_spline(ages, table, k=1) for table in tables]


def _power_of_age(t: FloatArray, longest: float, shape: float) -> FloatArray:
    return np.asarray((t / longest) ** shape)
