"""Two populations of one family.

The likelihood has no upper bound, since a component can shrink onto one time. The estimate is the
highest of its other maxima, where each component rests on several different times.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from ....checks import BoolArray, CannotTell, FloatArray
from ....models.families import Weibull
from ....models.family import Family
from ....models.wrapped import TwoMixed
from ....numerics.differences import maximize_by_differences
from ....numerics.logs import quiet
from ....numerics.newton import NewtonResult
from ....samples.likelihood import Likelihood
from ....samples.sample import Sample, require_sample
from ..fitting import problem_for
from ..problem import LikelihoodProblem
from .problem import FINE_BINS, LEAST_SETTLED, WrappedProblem
from .result import MixtureFit

# A search starts with the failures between two shares as one population: the early ones, or a
# cluster among the others. The best few of each kind are climbed.
_EARLY = tuple((0.0, share) for share in (0.05, 0.2, 0.5, 0.8, 0.95))
_CLUSTERS = (*((start, start + 0.15) for start in np.arange(0.05, 0.85, 0.1)), (0.3, 0.7))
_CLIMBS, _STEPS = 3, 30
# The prior's standard deviations: of each part's level, and of the gap between their log shapes.
_LEVEL, _GAP = 6.0, 1.5


@dataclass(frozen=True, eq=False)
class _Problem(WrappedProblem):
    """Its own coordinate is the log odds of the first part."""

    @property
    def ends(self) -> tuple[float, float]:
        reach = float(np.log(10 * self.sample.size))
        return -reach, reach

    def own_value(self, own: FloatArray) -> FloatArray:
        return np.asarray(special.expit(own))

    def own_prior(self, positions: FloatArray) -> FloatArray:
        first, second = np.split(positions[:, :-1], 2, axis=1)
        levels = (first[:, 0] ** 2 + second[:, 0] ** 2) / _LEVEL**2
        gaps = ((first - second)[:, 1:] ** 2).sum(axis=1) / _GAP**2
        uniform = special.log_expit(positions[:, -1]) + special.log_expit(-positions[:, -1])
        return np.asarray(uniform - (levels + gaps) / 2)

    def log_prior(self, positions: FloatArray) -> FloatArray:
        """A part's own prior only marks its range. It would pull an open shape toward 0."""
        return np.where(super().log_prior(positions) > -np.inf, self.own_prior(positions), -np.inf)

    def penalised(self, positions: FloatArray, *, rough: bool = False) -> FloatArray:
        prior = self.own_prior(positions) / self.sample.failures
        return self.mean_logliks(positions, rough=rough) + prior

    def collapsed(self, position: FloatArray) -> bool:
        """Whether a component owes its narrowness to a few times.

        One that rests on m different times, as Kish counts them, may be m² times as narrow as the
        other. A cluster of m so tight is rare by chance. Intervals cannot be exploited in this way.
        """
        times, counts = self.likelihood.failures
        if not self.buildable(position[None])[0]:
            return True
        if counts.sum() < self.sample.failures / 2:
            return False
        first, second = (part.build(own) for part, own in self.split(position))
        odds = position[-1] + first.log_density(times) - second.log_density(times)
        own = counts * special.expit([odds, -odds])
        rests_on = own.sum(axis=1) ** 2 / (own**2).sum(axis=1)
        quartiles = np.array([each.quantile([0.25, 0.75]) for each in (first, second)])
        widths = np.diff(quartiles)[:, 0] / quartiles.sum(axis=1)
        return not (rests_on >= np.maximum(np.sqrt(widths[::-1] / widths), 2)).all()


def _first_guesses(base: LikelihoodProblem) -> list[tuple[_Problem, FloatArray]]:
    """Each puts some failures in one population, and the rest with the survivors in the other."""
    sample, fine = base.sample, base.likelihood.coarse(FINE_BINS)
    times, counts = fine.found
    order = np.argsort(times)
    times, counts = times[order], counts[order]
    middles = (np.cumsum(counts) - counts / 2) / counts.sum()
    survivors = fine.last_time, sample.count[~sample.event].sum()

    def guess(chosen: BoolArray, taken: FloatArray) -> tuple[_Problem, FloatArray]:
        own = (
            Likelihood.of_times(times[chosen], counts[chosen]),
            Likelihood.of_times(times[counts > taken], (counts - taken)[counts > taken], survivors),
        )
        parts = tuple(base.about(each.coarse()) for each in own)
        odds = special.logit(taken.sum() / sample.size)
        start = np.concatenate([*(part.best_start() for part in parts), [odds]])
        return _Problem(sample, fine, TwoMixed.of(base.family), {}, parts), start

    def best(
        windows: Iterable[tuple[float, float]], part: float
    ) -> list[tuple[_Problem, FloatArray]]:
        """`part` is how much of a window's failures are taken to be the first population's."""
        rows = np.unique([(middles >= low) & (middles < high) for low, high in windows], axis=0)
        found = [guess(row, part * row * counts) for row in rows if row.any() and not row.all()]
        return sorted(found, key=lambda each: -each[0].penalised(each[1][None])[0])[:_CLIMBS]

    widest_gap = middles[np.argmax(np.diff(np.log(times)))] + 1e-12
    return best([*_EARLY, (0, widest_gap)], 1) + best(_CLUSTERS, 0.5)[:-1]


def _settled(problem: _Problem, start: FloatArray) -> tuple[NewtonResult, bool] | None:
    """The likelihood's own maximum near the start; or, where it is level, the penalised one."""
    plain = maximize_by_differences(problem.mean_logliks, start, steps=_STEPS)
    if plain.converged and not problem.collapsed(plain.point):
        return plain, bool(
            np.linalg.eigvalsh(plain.information)[0] * problem.sample.failures > LEAST_SETTLED
        )
    held = maximize_by_differences(problem.penalised, start, steps=_STEPS)
    return (held, False) if held.converged and not problem.collapsed(held.point) else None


@quiet
def fit_mixture(sample: Sample, family: type[Family] = Weibull) -> MixtureFit:
    """The maximum likelihood fit of two populations of one family, to any kind of sample.

    It gives two populations whether or not the data need them: `two_populations` tests that. A
    component never collapses onto a few close or tied times.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    family : type
        A subclass of `Family`.

    Returns
    -------
    MixtureFit

    Examples
    --------
    >>> weak, strong = Weibull(2, 10).random_times(20), Weibull(5, 100).random_times(80)
    >>> found = fit_mixture(Sample([*weak, *strong]), Weibull)
    >>> print(f"{found.share.estimate:.2f} ({found.share.lower:.2f} to {found.share.upper:.2f})")
    0.20 (0.13 to 0.29)
    """
    return mixture_of(problem_for(sample, Likelihood.of(require_sample(sample)), family, None))


@quiet
def mixture_of(base: LikelihoodProblem) -> MixtureFit:
    name, least = f"A mixture of two {base.family.__name__}s", 2 * len(base.names) + 1
    base.sample.require_failures(least, name)
    base.sample.require_log_time(name)
    if np.unique(base.likelihood.found[0]).size < least:
        raise CannotTell(f"{name} needs failures at {least} or more different ages.")
    hills = []
    for problem, start in _first_guesses(base):
        heights = partial(problem.penalised, rough=True)
        hills.append(
            (problem, maximize_by_differences(heights, start, steps=_STEPS, tolerance=1e-6).point)
        )
    hills.sort(key=lambda hill: -hill[0].loglik(hill[1]))
    for problem, start in hills:
        if not problem.collapsed(start) and (found := _settled(problem, start)):
            return _in_order(problem, *found)
    raise CannotTell(
        f"{name} cannot be estimated: one of them would shrink onto a few close or tied times. If "
        "times are rounded, say how. If the rest never fail, fit a share that can."
    )


def _in_order(problem: _Problem, peak: NewtonResult, settled: bool) -> MixtureFit:
    """With the shorter-lived first."""
    point, curvature = peak.point, peak.information
    first, second = (part.build(own).quantile(-np.expm1(-1)) for part, own in problem.split(point))
    if first > second:
        order = np.append(np.roll(np.arange(point.size - 1), point.size // 2), point.size - 1)
        swap = np.diag([*np.ones(point.size - 1), -1]) @ np.eye(point.size)[order]
        problem = replace(problem, parts=problem.parts[::-1])
        point, curvature = swap @ point, swap @ curvature @ swap.T
    return replace(MixtureFit.at(problem, point, curvature), settled=settled)
