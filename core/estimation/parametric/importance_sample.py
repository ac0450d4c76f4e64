"""A fit's posterior, as weighted points: importance sampling on a Sobol sequence, with no seed."""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from ...checks import FloatArray
from ..limits import normal_quantile
from .problem import LikelihoodProblem

_FREEDOM = 3  # of the proposal. With few failures the posterior's tails are only exponential.
_TRIAL_POINTS = 512  # and twice as many for each doubling of the parameters from four on
_MOST_TRIALS = 6
_ENOUGH_EFFICIENCY = 0.5
_AT_ONCE = 512
_BLUR = 0.1


@dataclass(frozen=True, eq=False)
class ImportanceSample:
    positions: FloatArray
    weights: FloatArray
    logliks: FloatArray
    """Each less that of the maximum."""

    @classmethod
    def around(
        cls, surface: LikelihoodProblem, peak: FloatArray, covariance: FloatArray
    ) -> "ImportanceSample":
        """The proposal starts at the maximum, and moves to the posterior's own mean and spread."""
        (top,) = surface.rough_logliks(peak[None])

        def propose(centre: FloatArray, spread: FloatArray, size: int) -> "ImportanceSample":
            shares = stats.qmc.Sobol(centre.size, scramble=False).random(size) + 0.5 / size
            offsets = special.stdtrit(_FREEDOM, shares)
            positions = centre + offsets @ np.linalg.cholesky(spread).T
            logs = surface.log_prior(positions) - stats.t.logpdf(offsets, _FREEDOM).sum(axis=1)
            logs += surface.log_reaching_entry(positions)
            kept = np.isfinite(logs) & surface.buildable(positions)
            positions, logs = positions[kept], logs[kept]
            parts = np.array_split(positions, len(positions) // _AT_ONCE + 1)
            logliks = np.concatenate([surface.rough_logliks(part) for part in parts]) - top
            kept = np.isfinite(logliks)
            return cls(positions[kept], special.softmax((logs + logliks)[kept]), logliks[kept])

        # A flat likelihood, as at a family's limit, would give a spread beyond all meaning.
        variances, axes = np.linalg.eigh(covariance)
        centre, spread = surface.folded(peak), (axes * np.minimum(variances, 4)) @ axes.T
        size = _TRIAL_POINTS * 2 ** max(peak.size.bit_length() - 2, 0)
        for _ in range(_MOST_TRIALS):
            trial = propose(centre, spread, size)
            effective = 1 / (trial.weights @ trial.weights)
            centre = trial.weights @ trial.positions
            offsets = trial.positions - centre
            own = (offsets.T * trial.weights) @ offsets
            spread = own + spread / effective
            if effective > _ENOUGH_EFFICIENCY * size:
                break
        return propose(centre, spread, max(surface.coordinates.points, 4 * size))

    def limits(self, values: FloatArray, level: float) -> tuple[float, float]:
        """The central share of the posterior, for a quantity's values at the points."""
        order = np.argsort(values)
        reached = np.cumsum(self.weights[order])
        # An average over nearby shares takes most of the points' grain out of a limit.
        nearby = normal_quantile(level) + np.linspace(-_BLUR, _BLUR, 21)
        places = np.searchsorted(reached, special.ndtr([-nearby, nearby]))
        lower, upper = values[order[places.clip(max=order.size - 1)]].mean(axis=1)
        return float(lower), float(upper)
