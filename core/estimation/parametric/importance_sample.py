"""A fit's posterior, as weighted points: importance sampling on a Sobol sequence, with no seed.

The proposal adapts to the posterior. Where that may be bent, it has several parts, each of which
adapts to its own stretch (Cappé, Douc, Guillin, Marin and Robert, 2008).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from ...checks import FloatArray
from ...numerics.logs import quiet
from ...numerics.newton import square_root
from ..limits import normal_quantile
from .problem import LikelihoodProblem

_FREEDOM = 3  # of the proposal. With few failures the posterior's tails are only exponential.
_TRIAL_POINTS = 512  # and twice as many for each doubling of the parameters from four on
_POINTS_IN_A_PART = 256
_MOST_TRIALS = 6
_ENOUGH_EFFICIENCY = 0.5
_AT_ONCE = 512
_MANY = 50
_NORMAL_POINTS = 8192
_BLUR = 0.1


class _Part(NamedTuple):
    """Of a proposal: Student's t along each of its axes."""

    centre: FloatArray
    spread: FloatArray

    def points(self, offsets: FloatArray) -> FloatArray:
        return np.asarray(self.centre + offsets @ np.linalg.cholesky(self.spread).T)

    def log_density(self, positions: FloatArray) -> FloatArray:
        root = np.linalg.cholesky(self.spread)
        offsets = np.linalg.solve(root, (positions - self.centre).T)
        tails = np.log1p(offsets**2 / _FREEDOM).sum(axis=0)
        return np.asarray(-(_FREEDOM + 1) / 2 * tails - np.log(np.diag(root)).sum())

    def adapted(self, positions: FloatArray, weights: FloatArray) -> "_Part":
        """With the mean and spread of the points, and more of its own the fewer of them count."""
        centre = weights @ positions
        offsets = positions - centre
        return _Part(centre, (offsets.T * weights) @ offsets + self.spread * (weights @ weights))


def _offsets(dimensions: int, size: int) -> FloatArray:
    shares = stats.qmc.Sobol(dimensions, scramble=False).random(size) + 0.5 / size
    return np.asarray(special.stdtrit(_FREEDOM, shares))


@dataclass(frozen=True, eq=False)
class ImportanceSample:
    positions: FloatArray
    weights: FloatArray
    logliks: FloatArray
    """Each less that of the maximum."""

    @classmethod
    @quiet
    def around(
        cls, problem: LikelihoodProblem, peak: FloatArray, covariance: FloatArray
    ) -> "ImportanceSample":
        """The proposal starts at the maximum, and moves to the posterior's own mean and spread."""
        if problem.nearly_normal:
            return cls._normal(problem, peak, covariance)
        (top,) = problem.rough_logliks(peak[None])

        def propose(parts: list[_Part], size: int) -> tuple["ImportanceSample", FloatArray]:
            """The sample, and each part's log density at its points."""
            blocks = np.split(_offsets(peak.size, size), len(parts))
            positions = np.concatenate([p.points(b) for p, b in zip(parts, blocks, strict=True)])
            logs = problem.log_prior(positions) + problem.log_reaching_entry(positions)
            kept = np.isfinite(logs) & problem.buildable(positions)
            positions, logs = positions[kept], logs[kept]
            batches = np.array_split(positions, len(positions) // _AT_ONCE + 1)
            logliks = np.concatenate([problem.rough_logliks(each) for each in batches]) - top
            kept = np.isfinite(logliks)
            densities = np.array([part.log_density(positions[kept]) for part in parts])
            logs = (logs + logliks)[kept] - special.logsumexp(densities, axis=0)
            return cls(positions[kept], special.softmax(logs), logliks[kept]), densities

        # A flat likelihood, as at a family's limit, would give a spread beyond all meaning.
        variances, axes = np.linalg.eigh(covariance)
        whole = _Part(problem.folded(peak), (axes * np.minimum(variances, 4)) @ axes.T)
        several = problem.proposals > 1
        starts = whole.points(_offsets(peak.size, problem.proposals))
        parts = [_Part(each, whole.spread) for each in starts] if several else [whole]
        size = _TRIAL_POINTS * 2 ** max(peak.size.bit_length() - 2, 0)
        size = max(size, _POINTS_IN_A_PART * len(parts))
        for _ in range(_MOST_TRIALS):
            trial, densities = propose(parts, size)
            proposal = special.logsumexp(densities, axis=0)
            # Several parts follow a flatter form of the posterior, so that some go into its tails.
            power = 1 - several / (peak.size + 1)
            logs = power * (np.log(trial.weights) + proposal) - 2 * proposal
            parts = [
                part.adapted(trial.positions, special.softmax(logs + own))
                for part, own in zip(parts, densities, strict=True)
            ]
            if 1 / (trial.weights @ trial.weights) > _ENOUGH_EFFICIENCY * size:
                break
        # With many failures the posterior is nearly normal, and needs fewer points.
        points = problem.coordinates.points // (4 if problem.sample.failures >= _MANY else 1)
        return propose(parts, max(points, 2 * size, 4 * _TRIAL_POINTS))[0]

    @classmethod
    def _normal(
        cls, problem: LikelihoodProblem, peak: FloatArray, covariance: FloatArray
    ) -> "ImportanceSample":
        """About the posterior's own mode, to first order."""
        pull = problem.log_prior(peak + np.eye(peak.size)) - problem.log_prior(peak[None])
        offsets = special.ndtri(stats.qmc.Sobol(peak.size, seed=0).random(_NORMAL_POINTS))
        positions = peak + covariance @ pull + offsets @ square_root(covariance).T
        return cls(
            positions, np.full(len(offsets), 1 / len(offsets)), -(offsets**2).sum(axis=1) / 2
        )

    def limits(self, values: FloatArray, level: float) -> tuple[float, float]:
        """The central share of the posterior, for a quantity's values at the points."""
        order = np.argsort(values)
        reached = np.cumsum(self.weights[order])
        # An average over nearby shares takes most of the points' grain out of a limit.
        nearby = normal_quantile(level) + np.linspace(-_BLUR, _BLUR, 21)
        places = np.searchsorted(reached, special.ndtr([-nearby, nearby]))
        lower, upper = values[order[places.clip(max=order.size - 1)]].mean(axis=1)
        return float(lower), float(upper)
