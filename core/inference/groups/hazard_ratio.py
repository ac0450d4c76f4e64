"""The ratio of two samples' hazards: its likelihood limits, and whether it changes with age."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ...caching import cached_property
from ...estimation.limits import Ratio, likelihood_limit, normal_quantile
from ...estimation.regression.partial_likelihood import PartialLikelihood
from ...estimation.significance import Significance
from ...numerics.logs import quiet
from ...numerics.newton import maximize
from ...samples.risk_table import TIE_TOLERANCE
from ...samples.sample import Sample, pooled
from .risk_sets import RiskSets

EARLY_TO_LATE = 0.8  # of the way through a test: from its first tenth to its last


@dataclass(frozen=True)
class RatioTrend(Significance):
    """Positive if the hazard ratio rises with age."""

    rise: float
    """Of its logarithm, from early in the test to late."""
    error: float

    @classmethod
    def of(cls, statistic: float, error: float) -> "RatioTrend":
        return cls(statistic, Significance.normal(statistic).pvalue, statistic * error, error)

    @quiet
    def change(self, level: float = 0.95) -> Ratio:
        """The late ratio over the early one. Its limits leave out 1 just when the test finds it."""
        margins = normal_quantile(level) * self.error * np.array([0, -1, 1])
        estimate, lower, upper = np.exp(self.rise + margins).tolist()
        return Ratio(estimate, lower, upper, level=level)


class ProportionalHazards(ABC):
    """A model in which the first sample's hazard is a constant times the second's."""

    FURTHEST = 40.0
    """A log ratio that the likelihood lets go this far is not bounded by it."""

    @abstractmethod
    def loglik(self, log_ratio: float) -> float: ...

    @property
    @abstractmethod
    def peak(self) -> tuple[float, float]:
        """The likeliest log ratio, which may be infinite, and a rough standard error."""

    @abstractmethod
    def trend(self) -> RatioTrend | None:
        """None if the data cannot show a change."""

    @quiet
    def ratio(self, level: float) -> Ratio:
        """With likelihood ratio limits, so a sample with no failure still gets one of them."""
        (best, error), z = self.peak, normal_quantile(level)
        origin = float(np.clip(best, -self.FURTHEST, self.FURTHEST))
        top = self.loglik(origin)
        limits = [
            likelihood_limit(lambda x: top - self.loglik(x), origin, step, z, self.FURTHEST)
            for step in 1.2 * z * min(error, 1) * np.array([-1, 1])
        ]
        estimate, lower, upper = np.exp([best, *limits]).tolist()
        return Ratio(estimate, lower, upper, level=level)


class Cox(ProportionalHazards):
    """Cox's regression on the one factor that tells two samples of exact times apart."""

    def __init__(self, a: Sample, b: Sample, sets: RiskSets) -> None:
        both = pooled([a.with_factors(None), b.with_factors(None)])
        is_first = np.arange(both.time.size) < a.time.size
        counted = both.count > 0
        self._likelihood = PartialLikelihood(
            both if counted.all() else both.take(counted),
            is_first[counted, None].astype(float),
            None,
        )
        self._sets = sets

    def loglik(self, log_ratio: float) -> float:
        return self._likelihood.loglik(np.array([log_ratio]))

    @cached_property
    def peak(self) -> tuple[float, float]:
        of_first, failures = self._sets.of_first.sum(), self._sets.failures.sum()
        if of_first in (0, failures):
            return (np.inf if of_first else -np.inf), np.inf
        found = maximize(self._likelihood, np.zeros(1))
        return float(found.point[0]), float(found.information[0, 0] ** -0.5)

    def trend(self) -> RatioTrend | None:
        """Return Grambsch and Therneau's (1994) score test against the share failed, as cox.zph."""
        sets, point = self._sets, np.array(self.peak[:1])
        if np.isinf(point[0]) or sets.time.size < 2:
            return None
        lasting = np.append(1, np.cumprod(1 - sets.failures / (sets.first + sets.second)))
        clock = 1 - lasting[np.searchsorted(sets.time, self._likelihood.time * (1 - TIE_TOLERANCE))]
        score, information = self._likelihood.trend(point, clock, np.array([[self.peak[1] ** 2]]))
        if not (spread := np.sqrt(information[0, 0])) > 1e-8:
            return None
        span = np.ptp(lasting[:-1])
        return RatioTrend.of(float(score[0] / spread), float(EARLY_TO_LATE * span / spread))
