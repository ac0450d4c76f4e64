"""Survival under proportional hazards, for one unit or on average over many, with its errors."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...checks import FloatArray, as_times
from ...numerics.logs import quiet
from ...samples.risk_table import TIE_TOLERANCE
from ..limits import Interval, interval_of, normal_quantile
from .result import Baseline

_MOST_RISKS, _MOST_TIMES = 1000, 1500


@dataclass(frozen=True, eq=False)
class Standardised:
    """A step function, and how it moves with the baseline's steps and with the parameters."""

    baseline: Baseline
    survival: FloatArray
    """After each of the baseline's times."""
    density: FloatArray
    """Its fall for each unit of the baseline's cumulative hazard."""
    slopes: FloatArray
    """By each parameter."""

    @classmethod
    @quiet
    def of(
        cls, baseline: Baseline, coefficients: FloatArray, rows: FloatArray, counts: FloatArray
    ) -> "Standardised":
        rows = rows - baseline.centre
        logs, shares = (rows @ coefficients).clip(-600, 600), counts / counts.sum()
        weights = np.column_stack([shares, shares * logs, shares[:, None] * rows])
        if logs.size > _MOST_RISKS:  # Units of all but equal risk count as one.
            edges = np.linspace(logs.min(), logs.max(), _MOST_RISKS)
            edges = np.union1d(edges, np.quantile(logs, np.linspace(0, 1, _MOST_RISKS)))
            bins = np.searchsorted(edges, logs)
            weights = np.array([np.bincount(bins, each) for each in weights.T]).T
            weights = weights[weights[:, 0] > 0]
        risks = np.exp(weights[:, 1] / weights[:, 0])
        weights[:, 1] = weights[:, 0]
        weights[:, 1:] *= risks[:, None]
        cumulative = np.cumsum(baseline.steps)
        exact = cumulative if risks.size == 1 else _thinned(cumulative)
        sums = np.exp(-np.outer(exact, risks)) @ weights
        if exact.size < cumulative.size:
            sums = np.array([np.interp(cumulative, exact, each) for each in sums.T]).T
        slopes = -sums[:, 1:2] * np.cumsum(baseline.slopes, axis=0)
        slopes[:, : coefficients.size] -= cumulative[:, None] * sums[:, 2:]
        return cls(baseline, sums[:, 0].clip(0, 1), sums[:, 1], slopes)

    @quiet
    def limits(self, covariance: FloatArray, level: float) -> tuple[FloatArray, FloatArray]:
        """Pointwise, on the log-log scale."""
        variance = self.density**2 * np.cumsum(self.baseline.variances)
        variance += ((self.slopes @ covariance) * self.slopes).sum(axis=1)
        spread = np.sqrt(variance.clip(0)) / (self.survival * -np.log(self.survival))
        factor = np.exp(normal_quantile(level) * np.nan_to_num(spread, posinf=0))
        return self.survival**factor, self.survival ** (1 / factor)

    def place(self, t: ArrayLike) -> np.ndarray:
        """The number of steps taken by each time."""
        times = as_times(t, allow_infinite=True) * (1 + TIE_TOLERANCE)
        return np.asarray(np.searchsorted(self.baseline.time, times, "right"))

    def reliability(
        self, t: ArrayLike, covariance: FloatArray, level: float, last: float
    ) -> Interval:
        """It is nan after the `last` age. Before the first step, its lower limit is that step's."""
        lower, upper = self.limits(covariance, level)
        curves = np.column_stack([[1, lower[0], 1], np.array([self.survival, lower, upper])])
        times = as_times(t)
        found = np.where(times == 0, 1, curves[:, self.place(times)])
        estimate, lower, upper = np.where(times > last * (1 + TIE_TOLERANCE), np.nan, found)
        return interval_of(estimate, lower, upper, level)

    def area(self, horizon: float, start: float = 0.0) -> "Area":
        """The mean life from `start`, where the curve is still 1, to a horizon."""
        widths = np.diff(np.minimum(self.baseline.time, horizon), append=horizon)
        first = horizon - widths.sum() - start
        later = np.cumsum((widths * self.density)[::-1])[::-1]
        by_steps = -later * np.sqrt(self.baseline.variances)
        return Area(float(first + widths @ self.survival), by_steps, widths @ self.slopes)


@dataclass(frozen=True, eq=False)
class Area:
    value: float
    by_steps: FloatArray
    """How far one standard error in each of the baseline's steps moves it."""
    by_parameters: FloatArray

    def __sub__(self, other: "Area") -> "Area":
        return Area(
            self.value - other.value,
            self.by_steps - other.by_steps,
            self.by_parameters - other.by_parameters,
        )

    def error(self, covariance: FloatArray) -> float:
        variance = max(float(self.by_parameters @ covariance @ self.by_parameters), 0)
        return float(np.sqrt(self.by_steps @ self.by_steps + variance))


def _thinned(rising: FloatArray) -> FloatArray:
    """Values close enough to interpolate between, also at both ends."""
    if rising.size <= _MOST_TIMES:
        return rising
    ends = np.geomspace(1, rising.size, _MOST_TIMES // 4).astype(int) - 1
    even = np.linspace(0, rising.size - 1, _MOST_TIMES // 2).astype(int)
    return np.unique(rising[np.concatenate([even, ends, rising.size - 1 - ends])])
