"""The product-limit estimate of survival, and what is read from it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..checks import FloatArray, InputError, as_times, fraction, positive
from ..numerics.logs import quiet
from ..samples.sample import TIE_TOLERANCE, Sample, require_sample


@dataclass(frozen=True)
class Interval:
    """An estimate with its confidence limits. A value that the data do not reach is nan."""

    estimate: float
    lower: float
    upper: float


def normal_quantile(level: float) -> float:
    """The multiple of a standard error that gives a two-sided interval."""
    return float(special.ndtri((1 + fraction("level", level)) / 2))


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """A step function. After the sample's last time it keeps its last value, as R's does.

    With delayed entry it is conditional on survival to the first entry.
    """

    sample: Sample
    time: FloatArray
    """The distinct times of failure."""
    steps: FloatArray
    """Survival before the first failure, and after each."""
    greenwood: FloatArray
    """The variance of ln survival at the same places."""

    def _place(self, t: ArrayLike) -> np.ndarray:
        times = as_times(t, allow_infinite=True)
        return np.asarray(np.searchsorted(self.time, times * (1 + TIE_TOLERANCE), side="right"))

    def survival(self, t: ArrayLike) -> FloatArray:
        return np.asarray(self.steps[self._place(t)])

    @quiet
    def interval(self, t: ArrayLike, *, level: float = 0.95) -> tuple[FloatArray, FloatArray]:
        """Pointwise limits on the log-log scale.

        Before the first failure both are 1. Once survival is 0 the variance is undefined, so the
        lower limit is 0 and the upper stays where it was.
        """
        place = self._place(t)
        last_alive = np.minimum(place, np.count_nonzero(self.steps) - 1)
        survival = self.steps[last_alive]
        spread = normal_quantile(level) * np.sqrt(self.greenwood[last_alive]) / -np.log(survival)
        lower, upper = survival ** np.exp(spread), survival ** np.exp(-spread)
        return np.where(place > last_alive, 0.0, lower)[()], upper

    def quantile(self, p: float) -> float:
        """The first time at which survival is 1 - p or less; nan if it never is.

        Where survival equals 1 - p exactly, R reports the midpoint to the next failure instead.
        """
        return self._first_at_or_below(self.steps[1:], 1 - fraction("p", p))

    @property
    def median(self) -> float:
        return self.quantile(0.5)

    def life(self, p: float, *, level: float = 0.95) -> Interval:
        """The time by which a share p has failed, with the times at which the limits reach it."""
        lower, upper = self.interval(self.time, level=level)
        return Interval(
            self.quantile(p),
            self._first_at_or_below(lower, 1 - p),
            self._first_at_or_below(upper, 1 - p),
        )

    def reliability(self, mission: float, *, level: float = 0.95) -> Interval:
        """Survival at one time, for a decision: nan beyond the data, and never falsely certain.

        Before the first failure, the lower limit is the exact binomial one for the units at risk.
        """
        estimate = float(self.survival(mission))
        if mission > self.sample.last_time * (1 + TIE_TOLERANCE) and estimate > 0:
            return Interval(np.nan, np.nan, np.nan)
        lower, upper = map(float, self.interval(mission, level=level))
        if estimate == 1 and mission > 0:
            watched = float(self.sample.table.at_risk_at(np.array([mission]))[0])
            lower = ((1 - level) / 2) ** (1 / watched) if watched else 0.0
        return Interval(estimate, lower, upper)

    def _first_at_or_below(self, curve: FloatArray, value: float) -> float:
        reached = curve <= value + 1e-12
        return float(self.time[np.argmax(reached)]) if reached.any() else np.nan


@quiet
def kaplan_meier(sample: Sample) -> KaplanMeier:
    """The Kaplan-Meier (1958) estimate.

    >>> kaplan_meier(Sample([2, 4, 5, 7], [1, 0, 1, 1])).survival([3, 6])
    array([0.75 , 0.375])
    """
    table = require_sample(sample).table
    rows = np.flatnonzero(table.failures > 0)
    failures, at_risk = table.failures[rows], table.at_risk[rows]
    surviving = at_risk - failures
    steps = np.append(1.0, np.cumprod(surviving / at_risk))
    greenwood = np.append(0.0, np.cumsum(failures / (at_risk * surviving)))
    return KaplanMeier(sample, table.time[rows], steps, greenwood)


@dataclass(frozen=True)
class RestrictedMean:
    estimate: float
    standard_error: float


def restricted_mean(sample: Sample, tau: float) -> RestrictedMean:
    """The mean life up to the horizon tau: the area under the Kaplan-Meier curve.

    >>> result = restricted_mean(Sample([2, 4, 5, 7, 9, 12], [1, 1, 0, 1, 0, 1]), tau=10)
    >>> print(f"{result.estimate:.4f} {result.standard_error:.4f}")
    7.0000 1.2981
    """
    curve, tau = kaplan_meier(sample), positive("tau", tau)
    if tau > sample.last_time * (1 + TIE_TOLERANCE) and curve.steps[-1] > 0:
        raise InputError(
            f"The horizon tau = {tau:g} is past the last observation, {sample.last_time:g}, when "
            f"units were still working. Choose a tau of at most {sample.last_time:g}."
        )
    used = int(np.searchsorted(curve.time, tau))
    areas = curve.steps[: used + 1] * np.diff(np.concatenate([[0], curve.time[:used], [tau]]))
    remaining = np.cumsum(areas[::-1])[::-1]
    alive = min(used, int(np.count_nonzero(curve.steps)) - 1)
    variance = remaining[1 : alive + 1] ** 2 @ np.diff(curve.greenwood[: alive + 1])
    return RestrictedMean(float(remaining[0]), float(np.sqrt(variance)))


@dataclass(frozen=True, eq=False)
class WeibullPlot:
    """Points that lie on a line, on log scales, if the lifetime is Weibull."""

    time: FloatArray
    cumulative_hazard: FloatArray
    """-ln survival, at the middle of each Kaplan-Meier step."""


@quiet
def weibull_plot(sample: Sample, most_points: int) -> WeibullPlot:
    """In a large sample the points kept are evenly spaced in log rank, so that early ones show."""
    curve = kaplan_meier(sample)
    cumulative = -np.log((curve.steps[:-1] + curve.steps[1:]) / 2)
    shown = np.flatnonzero((curve.time > 0) & np.isfinite(cumulative))
    if shown.size > most_points:
        shown = shown[np.unique(np.geomspace(1, shown.size, most_points).round().astype(int)) - 1]
    return WeibullPlot(curve.time[shown], cumulative[shown])
