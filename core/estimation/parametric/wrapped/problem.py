"""The likelihood of a wrapped family, in the coordinates of its parts and then one of its own."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from ....caching import cached_property
from ....checks import BoolArray, FloatArray
from ....models.coordinates import Coordinates, Parameters
from ....models.family import Family
from ....numerics.differences import maximize_by_differences
from ....numerics.newton import NewtonResult
from ....samples.likelihood import Likelihood
from ...limits import normal_quantile
from ..problem import LikelihoodProblem

FINE_BINS = 200
"""Enough to stand for any number of rows, to far within a standard error."""
LEAST_SETTLED = 0.25
"""The information of a direction in which the likelihood is all but level."""
_MANY_FAILURES = 300
_PROFILE_STEPS = 20


@dataclass(frozen=True, eq=False)
class WrappedProblem(LikelihoodProblem, ABC):
    parts: tuple[LikelihoodProblem, ...]
    """One for each component."""

    @property
    @abstractmethod
    def ends(self) -> tuple[float, float]:
        """Of its own coordinate. A limit that gets there is open."""

    @abstractmethod
    def own_value(self, own: FloatArray) -> FloatArray:
        """Its own parameter at that coordinate, which may be infinite."""

    @abstractmethod
    def own_prior(self, positions: FloatArray) -> FloatArray:
        """The log prior, beyond that of each part."""

    @property
    def coordinates(self) -> Coordinates:
        return Coordinates(points=4096, scale_free=self.parts[0].coordinates.scale_free)

    @property
    def proposals(self) -> int:
        return 4 if self.sample.failures < _MANY_FAILURES else 1

    @property
    def interval_method(self) -> str:
        return f"likelihood ratio limits for the {self.names[-1]} and posterior limits for the rest"

    def split(self, position: FloatArray) -> list[tuple[LikelihoodProblem, FloatArray]]:
        """Each part with its own coordinates, which lie on the first axis."""
        return list(zip(self.parts, np.split(position[:-1], len(self.parts)), strict=True))

    def parameters(self, position: FloatArray) -> Parameters:
        values = [value for part, own in self.split(position) for value in part.parameters(own)]
        return (*values, self.own_value(position[-1]))

    def folded(self, position: FloatArray) -> FloatArray:
        parts = [part.folded(own) for part, own in self.split(position)]
        return np.concatenate([*parts, position[-1:]])

    def buildable(self, positions: FloatArray) -> BoolArray:
        return np.asarray(super().buildable(positions) & np.isfinite(positions).all(axis=1))

    def log_prior(self, positions: FloatArray) -> FloatArray:
        parts = [part.log_prior(own.T) for part, own in self.split(positions.T)]
        return np.asarray(np.sum(parts, axis=0) + self.own_prior(positions))

    def log_lives(self, models: Family, target: float, near: float) -> FloatArray:
        if self.parts[0].family.coordinates is None:
            return self.parts[0].log_lives(models, target, near)
        return self.bisected_log_lives(models, target)

    @property
    def _rough_bins(self) -> int:
        """The error of thinning must shrink as the posterior does."""
        return int(np.clip(3 * self.sample.failures**0.25, 16, 80))

    @cached_property
    def _coarse(self) -> Likelihood:
        return self.likelihood.coarse(self._rough_bins)

    def mean_logliks(self, positions: FloatArray, *, rough: bool = False) -> FloatArray:
        """For each failure and free of the unit, as the optimiser needs."""
        values = self.rough_logliks(positions) if rough else self.logliks(positions)
        return np.where(np.isfinite(values), self.per_failure(values), -np.inf)

    def best_at(self, own: float, start: FloatArray, *, rough: bool = False) -> NewtonResult:
        """The other coordinates at their best, with its own held."""

        def heights(rows: FloatArray) -> FloatArray:
            return self.mean_logliks(np.column_stack([rows, np.full(len(rows), own)]), rough=rough)

        return maximize_by_differences(heights, start, steps=_PROFILE_STEPS, tolerance=1e-9)

    def own_limits(self, peak: FloatArray, covariance: FloatArray, level: float) -> FloatArray:
        """Likelihood ratio limits for its own parameter, along the ridge from the peak."""
        z, top = normal_quantile(level), self.mean_logliks(peak[None])[0]
        slope = covariance[-1, :-1] / covariance[-1, -1]
        ridge = {float(peak[-1]): (peak[:-1], -z)}

        def excess(own: float) -> float:
            if own not in ridge:
                near = min(ridge, key=lambda known: abs(known - own))
                guess = np.clip(slope * (own - near), -0.5, 0.5) * (len(ridge) < 4)
                found = self.best_at(own, ridge[near][0] + guess)
                drop = min(max(top - found.loglik, 0) * self.sample.failures, 1e6)
                ridge[own] = found.point, np.sqrt(2 * drop) - z
            return ridge[own][1]

        def limit(side: int, end: float) -> float:
            near, step = float(peak[-1]), min(1.1 * z * np.sqrt(covariance[-1, -1]), 0.7)
            while side * (end - near) > 0:
                far = near + side * min(step, abs(end - near))
                if excess(far) > 0:
                    return float(optimize.brentq(excess, near, far, xtol=1e-5 * step))
                near, step = far, 1.3 * step
            return end if end == 0 else side * np.inf

        found = [limit(side, end) for side, end in zip((-1, 1), self.ends, strict=True)]
        return np.sort(self.own_value(np.array(found)))


def covariance_of(curvature: FloatArray, failures: int) -> FloatArray:
    """Where the likelihood is level, a coordinate gets a standard error of 2."""
    strengths, directions = np.linalg.eigh(np.nan_to_num(curvature * failures, posinf=0, neginf=0))
    return np.asarray((directions / np.maximum(strengths, LEAST_SETTLED)) @ directions.T)
