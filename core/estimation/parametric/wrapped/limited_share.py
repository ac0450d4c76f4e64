"""A share that can fail, beside units that never do (Meeker, 1987)."""

from dataclasses import dataclass, replace

import numpy as np

from ....checks import CannotTell, FloatArray
from ....models.wrapped import LimitedShare
from ....numerics.differences import maximize_by_differences
from ..problem import LikelihoodProblem
from .problem import FINE_BINS, WrappedProblem
from .result import MixtureFit

_ALL_CAN_FAIL = 0.3  # It gives a share of 1 about the prior weight of those from 0.87 up.


@dataclass(frozen=True, eq=False)
class _Problem(WrappedProblem):
    """The share is exp(-x²), so that a maximum at 1 is like any other.

    The first coordinate is the level of all the units, which the data fix whatever the share.
    """

    with_all: bool = False
    """For the posterior: an x below 0 is a share of 1, which thus has a weight of its own."""

    @property
    def ends(self) -> tuple[float, float]:
        return 0.0, 6.0

    def own_value(self, own: FloatArray) -> FloatArray:
        return np.exp(-np.square(np.where(self.with_all & (own < 0), 0.0, own)))

    def split(self, position: FloatArray) -> list[tuple[LikelihoodProblem, FloatArray]]:
        own = position[:-1].copy()
        own[0] -= np.log(self.own_value(position[-1]))
        return [(self.parts[0], own)]

    def folded(self, position: FloatArray) -> FloatArray:
        return np.append(self.parts[0].folded(position[:-1]), abs(position[-1]))

    def own_prior(self, positions: FloatArray) -> FloatArray:
        return -((positions[:, -1].clip(max=0) / _ALL_CAN_FAIL) ** 2) / 2


def fit_limited_share(base: LikelihoodProblem) -> MixtureFit:
    """It climbs from both ends: that all can fail, and that nearly all that can have done so."""
    sample, likelihood = base.sample, base.likelihood.coarse(FINE_BINS)
    problem = _Problem(sample, likelihood, LimitedShare.of(base.family), base.fixed, (base,))
    starts = [np.append(base.best_start(), 0.3)]
    if sample.failures < sample.size:
        own = np.sqrt(np.log(sample.size / sample.failures))
        failed = base.best_start(likelihood.of_failures())
        starts.append(np.array([failed[0] - own**2, *failed[1:], own]))
    climbs = [maximize_by_differences(problem.mean_logliks, start) for start in starts]
    best = max(climbs, key=lambda each: each.loglik + 1e-9 * each.converged)
    if not best.converged:
        raise CannotTell(
            f"A {base.family.__name__} with a share that never fails cannot be estimated: its "
            "likelihood has no clear maximum. It needs failures at more different ages, or another "
            "family."
        )
    peak = problem.folded(best.point)
    signs = np.where(peak * best.point < 0, -1, 1)
    peak[-1] *= peak[-1] > 1e-5
    return MixtureFit.at(
        replace(problem, with_all=True), peak, best.information * np.outer(signs, signs)
    )
