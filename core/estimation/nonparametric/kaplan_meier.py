"""The product-limit estimate of survival, Turnbull's for intervals, and what is read from them."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from ...caching import cached_property
from ...checks import CannotTell, FloatArray, as_times, fraction, positive
from ...models.lifetime import Lifetime
from ...numerics.logs import quiet
from ...results import Tabular
from ...samples.risk_table import TIE_TOLERANCE, spread_evenly
from ...samples.sample import Sample, require_sample
from ..estimate import Estimate
from ..limits import Interval, for_each, interval_of, normal_quantile
from .beta_product import life_limits
from .life_lost import LifeLost, onset
from .step_hazard import StepCovariance, StepProblem, maximise_steps
from .widening import Widening, wilson_limits

_COLLAPSED = 1e-3  # Turnbull's curve only tends to 0.


@dataclass(frozen=True, eq=False, repr=False)
class KaplanMeier(Tabular, Estimate):
    """The Kaplan-Meier curve.

    A step function. After the sample's last time it keeps its last value, as R's does.

    With delayed entry it is conditional on survival to `.sample.first_entry`. If the sample
    has batches that may differ, all its limits are wider to allow for them.

    Attributes
    ----------
    sample : Sample
    time : ndarray
        The distinct times of failure.
    """

    sample: Sample
    time: FloatArray
    steps: FloatArray
    """Survival before the first failure, and after each."""
    greenwood: FloatArray
    """The variance of ln survival at the same places."""
    has_draws: ClassVar = False
    interval_method: ClassVar = (
        "Greenwood's on the log-log scale for a share, and beta products for a life"
    )

    @property
    def model(self) -> Lifetime:
        raise CannotTell(
            "A survival curve of steps has no hazard. Use spline_hazard(sample) or "
            "fit(sample, Weibull)."
        )

    @quiet
    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return np.asarray(0 - np.log(self.survival(t)))

    def to_frame(self, *, level: float = 0.95) -> pd.DataFrame:
        """A row for each step, with its limits."""
        return pd.DataFrame(self._columns(level))

    def _columns(self, level: float = 0.95) -> dict[str, FloatArray]:
        lower, upper = self.interval(self.time, level=level)
        return {"time": self.time, "survival": self.steps[1:], "lower": lower, "upper": upper}

    def _place(self, t: ArrayLike) -> np.ndarray:
        times = as_times(t, allow_infinite=True)
        return np.asarray(np.searchsorted(self.time, times * (1 + TIE_TOLERANCE), side="right"))

    def survival(self, t: ArrayLike) -> FloatArray:
        return np.asarray(self.steps[self._place(t)])

    def bounds(self, t: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The least and the most survival that fit the data equally well."""
        return self.survival(t), self.survival(t)

    @quiet
    def interval(self, t: ArrayLike, *, level: float = 0.95) -> tuple[FloatArray, FloatArray]:
        """Pointwise limits on the log-log scale.

        Before the first failure both are 1. Once survival is 0 the variance is undefined, so the
        lower limit is 0 and the upper stays where it was.
        """
        return self._limits(self._place(t), level)

    @cached_property
    def _widening(self) -> Widening | None:
        return Widening.of(self.sample)

    def widening(self, t: ArrayLike, level: float = 0.95) -> FloatArray:
        """The factor by which batches widen the margin of error at t; 1 if they do not."""
        return self._widening.at(t, level) if self._widening else np.ones(np.shape(t))

    def _limits(self, place: np.ndarray, level: float) -> tuple[FloatArray, FloatArray]:
        last_alive = np.minimum(place, np.count_nonzero(self.steps) - 1)
        survival = self.steps[last_alive]
        spread = normal_quantile(level) * np.sqrt(self.greenwood[last_alive]) / -np.log(survival)
        lower, upper = survival ** np.exp(spread), survival ** np.exp(-spread)
        if self._widening:
            z = normal_quantile(level) * self.widening(np.append(0, self.time)[last_alive], level)
            least, most = wilson_limits(survival, self.greenwood[last_alive], z)
            lower, upper = np.fmin(lower, least), np.fmax(upper, most)
        return np.where(place > last_alive, 0.0, lower)[()], upper

    def quantile(self, p: ArrayLike) -> Any:
        """The first time at which survival is 1 - p or less; nan if it never is.

        Where survival equals 1 - p exactly, R reports the midpoint to the next failure instead.
        """
        return for_each("p", p, lambda share: [self._quantile(share)] * 3, 0.95).estimate

    def _quantile(self, p: float) -> float:
        return self._first_at_or_below(self.steps[1:], 1 - fraction("p", p))

    @property
    def median(self) -> float:
        """The first time at which survival is a half or less; nan if it never is."""
        return self._quantile(0.5)

    def life(self, p: ArrayLike, level: float = 0.95) -> Interval:
        """The time by which a share p has failed.

        Its limits are beta products (Fay, Brittain and Proschan, 2013). Without censoring they are
        the exact ones from order statistics.

        A limit that the data leave open is nan. So is the estimate, if it has no lower limit and
        the first failure overshoots a p below one half: the data then give only an upper limit.
        """
        return for_each("p", p, lambda share: self._life(fraction("p", share), level), level)

    def _life(self, p: float, level: float) -> tuple[float, float, float]:
        lower, upper = life_limits(self.sample.table, p, level)
        if self._widening:
            least, most = self.interval(self.time, level=level)
            earliest = np.nan if least[0] <= 1 - p else self._first_at_or_below(least, 1 - p)
            if least[-1] <= 1 - p:
                lower = float(np.minimum(lower, earliest))
            upper = float(np.maximum(upper, self._first_at_or_below(most, 1 - p)))
        overshot = np.isnan(lower) and p < min(1 - self.steps[:2][-1], 0.5) - 1e-12
        return np.nan if overshot else self._quantile(p), lower, upper

    @property
    def fall_among_few(self) -> float:
        """With delayed entry, the share that the curve loses before enough units are at risk."""
        age = self.sample.well_watched_from
        return 1 - float(self.bounds(age)[1]) if age else 0.0

    def reliability(  # type: ignore[override]
        self, mission: ArrayLike | None = None, level: float = 0.95, *, t: ArrayLike | None = None
    ) -> Interval:
        """Survival for a decision: nan beyond the data, and never falsely certain.

        Before the first failure, the lower limit is the exact binomial one for the units at risk.
        `t` is another name for `mission`.
        """
        ages: Any = t if mission is None else mission
        return for_each("t", ages, lambda age: self._reliability(age, level), level)

    def _reliability(self, mission: float, level: float) -> tuple[float, float, float]:
        estimate = float(self.survival(mission))
        if mission > self.sample.last_time * (1 + TIE_TOLERANCE) and estimate > 0:
            return np.nan, np.nan, np.nan
        lower, upper = map(float, self.interval(mission, level=level))
        if estimate == 1 and mission > 0:
            watched = float(self.sample.working.at_risk_at(np.array([mission]))[0])
            lower = ((1 - level) / 2) ** (1 / watched) if watched else 0.0
        return estimate, lower, upper

    @quiet
    def mean_life(self, level: float = 0.95, horizon: float | None = None) -> Interval:
        """The area under the curve.

        While units are alive at the horizon, its limits are Wilson's on the share of life lost. For
        a whole life they are Student's on the log scale. If units outlast the data, then without a
        `horizon` there is only a lower limit.
        """
        # That module builds on this one.
        from .restricted_mean import area_under, guide_for

        tail = (1 + fraction("level", level)) / 2
        end = self.sample.last_time if horizon is None else positive("horizon", horizon)
        found = area_under(self, end, guide_for(self.sample))
        wider = float(self.widening(end, level))
        if self.survival(end) > 0:
            since = min(onset([self.sample], 0.0, end), end * (1 - 1e-9))
            less, more = (end - since) * LifeLost.of(self, found, since, end).margins(tail)
            less, more = min(wider * less, end - found.estimate), min(wider * more, found.estimate)
            if horizon is None:
                return Interval(np.nan, float(found.estimate - more), np.nan, level=level)
            return interval_of(found.estimate, found.estimate - more, found.estimate + less, level)
        error = wider * found.standard_error / (found.estimate or 1) or np.nan
        factor = np.exp(special.stdtrit(max(self.sample.failures - 1, 1), tail) * error)
        upper = np.minimum(found.estimate * factor, horizon or np.inf)
        return interval_of(found.estimate, found.estimate / factor, upper, level)

    def _first_at_or_below(self, curve: FloatArray, value: float) -> float:
        reached = curve <= value + 1e-12
        return float(self.time[np.argmax(reached)]) if reached.any() else np.nan


@dataclass(frozen=True, eq=False, repr=False)
class Turnbull(KaplanMeier):
    """The curve falls only on the stretches (start, time], and the data do not say how.

    Inside one, `survival` and `quantile` follow the straight line across it. `bounds` and every
    interval allow for any way down.
    """

    start: FloatArray
    loglik: float
    covariance: StepCovariance = field(repr=False)
    interval_method: ClassVar = "the observed information of Turnbull's curve, on the log-log scale"

    def _columns(self, level: float = 0.95) -> dict[str, FloatArray]:
        return {"start": self.start} | super()._columns(level)

    def _begun(self, t: ArrayLike) -> np.ndarray:
        """The number of stretches that have begun."""
        times = as_times(t, allow_infinite=True)
        begun = np.searchsorted(self.start, times * (1 - TIE_TOLERANCE))
        return np.asarray(np.maximum(begun, self._place(t)))

    @quiet
    def survival(self, t: ArrayLike) -> FloatArray:
        over, (least, most) = self._place(t), self.bounds(t)
        start, end = (np.append(ends, np.inf)[over] for ends in (self.start, self.time))
        share = np.where(least < most, (np.asarray(t) - start) / (end - start), 0)
        return np.asarray(most - share * (most - least))

    def bounds(self, t: ArrayLike) -> tuple[FloatArray, FloatArray]:
        return np.asarray(self.steps[self._begun(t)]), np.asarray(self.steps[self._place(t)])

    @quiet
    def interval(self, t: ArrayLike, *, level: float = 0.95) -> tuple[FloatArray, FloatArray]:
        """Pointwise limits on the log-log scale, from the observed information.

        Before the first stretch the curve is 1, often on the word of a few units. There the lower
        limit is the binomial one for the units known to be working, beside a share of those that
        may have failed by then.
        """
        times, begun = as_times(t, allow_infinite=True), self._begun(t)
        lower, upper = self._limits(begun, level)[0], self._limits(self._place(t), level)[1]
        lower, sample = np.array(lower), self.sample
        if (early := (begun == 0) & (times > sample.first_entry)).any():
            failed = spread_evenly(
                sample.lower, sample.time, sample.count * sample.event, times[early]
            )
            working = sample.working.at_risk_at(times[early])
            binomial = np.nan_to_num(special.betaincinv(working, failed + 1, (1 - level) / 2))
            lower[early] = np.maximum(binomial, (failed > 0) * self._limits(np.array(1), level)[0])
        return lower[()], upper

    def _quantile(self, p: float) -> float:
        end = super()._quantile(p)
        if np.isnan(end):
            return end
        place = int(np.searchsorted(self.time, end))
        before, after = self.steps[place : place + 2]
        share = min((before - 1 + p) / (before - after), 1)
        return float(self.start[place] + share * (end - self.start[place]))

    def _life(self, p: float, level: float) -> tuple[float, float, float]:
        # The lower limit drops just after a stretch begins, and the upper when it ends.
        ends = np.union1d(np.append(self.sample.first_entry, self.start), self.sample.working.time)
        lower = self.interval(ends * (1 + 3 * TIE_TOLERANCE) + 1e-300, level=level)[0]
        reached = ends[lower <= 1 - p + 1e-12]
        return (
            self._quantile(p),
            float(reached[0] if reached.size else ends[-1]),
            self._first_at_or_below(self.interval(self.time, level=level)[1], 1 - p),
        )


def _turnbull(sample: Sample) -> Turnbull:
    problem, last_start, last_end = StepProblem.of(sample).split_certain()
    steps = maximise_steps(problem)
    loglik = problem.loglik(steps)
    problem, steps = problem.keeping(steps > 0), steps[steps > 0]
    covariance = StepCovariance.of(problem, steps)
    start, end = problem.start, problem.end
    survival, variances = np.exp(-np.append(0, np.cumsum(steps))), covariance.variances()
    if last_start is not None and last_end is not None:
        kept = int(np.searchsorted(end, last_end))
        start, end = np.append(start[:kept], last_start), np.append(end[:kept], last_end)
        survival = np.append(survival[: kept + 1], 0)
        variances = np.append(variances[: kept + 1], np.inf)
    return Turnbull(sample, end, survival, variances, start, loglik, covariance)


@quiet
def kaplan_meier(sample: Sample) -> KaplanMeier:
    """The Kaplan-Meier (1958) estimate; with intervals, Turnbull's (1976), which extends it.

    With delayed entry, the first few to enter can take the curve to 0 before the rest are watched.
    It then starts later, where enough are at risk, and its `.sample` is cut at that age.

    Parameters
    ----------
    sample : Sample
        The lives observed.

    Returns
    -------
    KaplanMeier

    Examples
    --------
    >>> kaplan_meier(Sample([2, 4, 5, 7], [1, 0, 1, 1])).survival([3, 6])
    array([0.75 , 0.375])
    >>> kaplan_meier(Sample.from_intervals([0, 0, 2, 6], [2, 6, 6, np.inf])).bounds(4)
    (array(0.25), array(0.625))
    """
    curve = nonparametric_maximum(require_sample(sample))
    if curve.fall_among_few < 1 - _COLLAPSED:
        return curve
    return nonparametric_maximum(sample.cut_at(sample.well_watched_from))


@quiet
def nonparametric_maximum(sample: Sample) -> KaplanMeier:
    """The curve of greatest likelihood, even where that is degenerate."""
    if not sample.exact:
        return _turnbull(sample)
    table = sample.table
    rows = np.flatnonzero(table.failures > 0)
    failures, at_risk = table.failures[rows], table.at_risk[rows]
    surviving = at_risk - failures
    steps = np.append(1.0, np.cumprod(surviving / at_risk))
    greenwood = np.append(0.0, np.cumsum(failures / (at_risk * surviving)))
    return KaplanMeier(sample, table.time[rows], steps, greenwood)


def plotting_positions(sample: Sample, most_points: int = 400) -> tuple[FloatArray, FloatArray]:
    """The points of a probability plot.

    They are times, and the share failed at the middle of each
    Kaplan-Meier step or the end of each of Turnbull's stretches.

    In a large sample the points kept are evenly spaced in log rank, so that early ones show.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    most_points : int
        How many to keep at most.

    Returns
    -------
    tuple of ndarray
        The times, and the shares failed.
    """
    curve = kaplan_meier(sample)
    failed = 1 - ((curve.steps[:-1] + curve.steps[1:]) / 2 if sample.exact else curve.steps[1:])
    shown = np.flatnonzero((curve.time > 0) & (failed > 0) & (failed < 1))
    if shown.size > most_points:
        shown = shown[np.unique(np.geomspace(1, shown.size, most_points).round().astype(int)) - 1]
    return curve.time[shown], failed[shown]
