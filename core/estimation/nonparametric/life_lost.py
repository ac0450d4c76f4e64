"""A restricted mean as a share of the horizon that is lost, with the limits of a proportion."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import special

from ...checks import FloatArray
from ...samples.sample import Sample

if TYPE_CHECKING:
    from .kaplan_meier import KaplanMeier
    from .restricted_mean import RestrictedMean

_GRID = 400


class LifeLost(NamedTuple):
    """The share of the horizon that a group loses to failures, as if from so many trials."""

    lost: float
    trials: float
    freedom: float

    @classmethod
    def of(
        cls, curve: "KaplanMeier", mean: "RestrictedMean", start: float, tau: float
    ) -> "LifeLost":
        """A few failures understate the scatter, and none give it as 0.

        So the trials are counted with one more failure, of the weight that one would typically
        have.
        """
        span, sample = tau - start, curve.sample
        lost, variance = (tau - mean.estimate) / span, (mean.standard_error / span) ** 2
        lost = float(np.clip(lost, 0, 1))
        times = start + span * (np.arange(_GRID) + 0.5) / _GRID
        survival = curve.survival(times)
        remaining = np.cumsum(survival[::-1])[::-1] / (_GRID * max(survival[0], 1e-300))
        at_risk = np.maximum(sample.seen.at_risk_at(times), 1)
        weight = (remaining**2 / at_risk).sum() / remaining.sum() if remaining.any() else 0.0
        weight = max(weight, 1 / (_GRID * sample.size))
        trials = (lost * (1 - lost) + weight) / (variance + weight**2)
        return cls(lost, min(trials, 1e300), max(sample.size - 1, 1))

    def margins(self, tail: float) -> FloatArray:
        """How much less and how much more may be lost, by Wilson's interval."""
        lost, ratio = (
            self.lost,
            np.fmin(special.stdtrit(self.freedom, tail) ** 2 / self.trials, 1e12),
        )
        shift, half = ratio * (0.5 - lost), np.sqrt(ratio * lost * (1 - lost) + ratio**2 / 4)
        return np.asarray(np.array([half - shift, half + shift]) / (1 + ratio))


def onset(samples: Iterable[Sample], start: float, tau: float) -> float:
    """The age at which failures set in: one mean gap between them before the first.

    Where lives scatter little, a failure at age 0 is no plausible alternative.
    """
    first, count = tau, 0.0
    for sample in samples:
        rows = sample.event & (sample.count > 0) & (sample.time > start) & (sample.lower < tau)
        first, count = sample.lower[rows].min(initial=first), count + sample.count[rows].sum()
    return max(start, first - (tau - first) / (count - 1)) if count > 1 else start
