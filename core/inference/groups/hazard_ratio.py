"""The ratio of two samples' hazards: its likelihood limits, and whether it changes with age."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ...caching import cached_property
from ...checks import FloatArray
from ...estimation.limits import Ratio, likelihood_limit, normal_quantile
from ...estimation.significance import Significance
from ...numerics.logs import quiet
from ...samples.ties import efron_steps
from .risk_sets import RiskSets

EARLY_TO_LATE = 0.8  # of the way through a test: from its first tenth to its last
_MOST_STEPS = 2_000_000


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
    """Cox's partial likelihood for two samples of exact times, with Efron's ties.

    It is then a logistic one: a failure is the first sample's with odds of the ratio times that of
    the numbers at risk. `fit_cox` gives the same values, but needs far more memory.
    """

    def __init__(self, sets: RiskSets) -> None:
        row, gone, self._weights = efron_steps(sets.failures, _MOST_STEPS)
        failures, of_first = sets.failures[row], sets.of_first[row]
        first = sets.first[row] - gone * of_first
        second = sets.second[row] - gone * (failures - of_first)
        self._log_odds = np.log(first / second)
        self._first_share = of_first / failures
        lasting = np.cumprod(1 - sets.failures / (sets.first + sets.second))
        self._share_failed = 1 - np.append(1, lasting)[row]

    def loglik(self, log_ratio: float) -> float:
        log_odds = log_ratio + self._log_odds
        return float(self._weights @ (self._first_share * log_odds - np.logaddexp(0, log_odds)))

    def _scores(self, log_ratio: float) -> tuple[FloatArray, FloatArray]:
        """Return each step's slope and information."""
        chance = special.expit(log_ratio + self._log_odds)
        return self._weights * (self._first_share - chance), self._weights * chance * (1 - chance)

    @cached_property
    def peak(self) -> tuple[float, float]:
        if not self._first_share.any():
            return -np.inf, np.inf
        if (self._first_share == 1).all():
            return np.inf, np.inf
        reach = 2 * self.FURTHEST
        best = optimize.brentq(lambda x: self._scores(x)[0].sum(), -reach, reach)
        return float(best), float(self._scores(best)[1].sum() ** -0.5)

    def trend(self) -> RatioTrend | None:
        """Return Grambsch and Therneau's (1994) score test against the share failed, as cox.zph."""
        if np.isinf(self.peak[0]) or np.ptp(self._share_failed) < 1e-12:
            return None
        scores, information = self._scores(self.peak[0])
        clock = self._share_failed - np.average(self._share_failed, weights=information)
        spread = np.sqrt(information @ clock**2)
        error = EARLY_TO_LATE * np.ptp(clock) / spread
        return RatioTrend.of(float(scores @ clock / spread), float(error))
