"""A threshold: an age before which nothing fails.

The likelihood usually grows without bound as the threshold nears the first failure. The estimate is
then its local maximum before that, if it has one (Smith and Naylor, 1987).
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import optimize, special

from ....caching import cached_property
from ....checks import BoolArray, CannotTell, FloatArray, InputError
from ....models.coordinates import Parameters
from ....models.lifetime import Lifetime
from ....models.wrapped import WithThreshold
from ....numerics.differences import maximize_by_differences
from ....numerics.newton import NewtonResult
from ....samples.likelihood import Likelihood
from ....samples.sample import Sample
from ..problem import LikelihoodProblem
from .problem import FINE_BINS, WrappedProblem
from .result import WrappedFit

# Logarithms of the gap to the first failure, in units of the way from there to a typical one.
_NEAREST, _FURTHEST, _STEP = -18.0, 7.0, 0.5
_KEPT = 12
_LEVEL = 1e-3  # A change in ln L that counts as none.


class _Pieces(NamedTuple):
    """The likelihood in parts. Bins in log time would blur the first failures, which decide."""

    first: float
    """The earliest age by which a unit had failed."""
    earliest: Likelihood
    """Of the first few failures, which are kept as they are."""
    later: Likelihood
    """Of the rows after those, in time since the first."""
    rest: Likelihood

    @classmethod
    def of(cls, sample: Sample) -> Self:
        failed = sample.event & (sample.count > 0)
        times = sample.time[failed]
        first, cut = np.partition(times, place := [0, min(_KEPT, times.size - 1)])[place]
        earliest, later = failed & (sample.time <= cut), (sample.lower > cut) & (sample.entry == 0)

        def of(rows: BoolArray, start: float) -> Likelihood:
            if not (count := sample.count[rows]).any():
                return Likelihood.of_times(np.empty(0), np.empty(0))
            lower, upper = sample.lower[rows] - start, sample.upper[rows] - start
            entry = sample.entry[rows] if sample.entry[rows].any() else None
            return Likelihood.of(Sample.from_intervals(lower, upper, entry=entry, count=count))

        return cls(float(first), of(earliest, 0), of(later, first), of(~earliest & ~later, 0))

    def joined(self, bins: int) -> Likelihood:
        later = self.later.coarse(bins).mapped(lambda t: t + self.first)
        return self.earliest + later + self.rest.coarse(bins)


@dataclass(frozen=True, eq=False)
class _Problem(WrappedProblem):
    pieces: _Pieces

    @property
    def first(self) -> float:
        return self.pieces.first

    @cached_property
    def span(self) -> float:
        return float(self.parts[0].typical - self.first) or self.first

    @property
    def ends(self) -> tuple[float, float]:
        return _NEAREST, _FURTHEST

    def own_value(self, own: FloatArray) -> FloatArray:
        return self.first - self.span * np.exp(own)

    def parameters(self, position: FloatArray) -> Parameters:
        """The part is anchored at the same age, and keeps its scatter there, at any threshold."""
        (part,), own, stretch = self.parts, position[:-1].copy(), 1 + np.exp(position[-1])
        if part.coordinates.of_log_time and part.coordinates.shape and not part.fixed:
            own[1] += np.log(stretch)
        return (*part.parameters_at(self.span * stretch, own), self.own_value(position[-1]))

    def own_prior(self, positions: FloatArray) -> FloatArray:
        """Even in the threshold near the first failure, and fading far before it."""
        own = positions[:, -1]
        return np.where(own > _NEAREST, special.log_expit(own) + special.log_expit(-own), -np.inf)

    @cached_property
    def _coarse(self) -> Likelihood:
        return self.pieces.joined(self._rough_bins)


class _Unbounded(CannotTell):
    pass


def fit_threshold(base: LikelihoodProblem, *, as_rival: bool = False) -> WrappedFit:
    """A test needs a rival even where the likelihood is unbounded.

    The threshold is then as far before the first failure as the second is after it.
    """
    sample, family = base.sample, base.family
    if family._log_cumulative_hazard is Lifetime._log_cumulative_hazard:
        raise InputError(f"A threshold needs {family.__name__} to give _log_cumulative_hazard.")
    if base.coordinates.on_time:
        raise InputError(f"{family.__name__} needs no threshold: its mu already moves it.")
    sample.require_failures(len(base.names) - len(base.fixed) + 1, "A fit with a threshold")
    pieces, wrapped = _Pieces.of(sample), WithThreshold.of(family)
    problem = _Problem(sample, pieces.joined(FINE_BINS), wrapped, base.fixed, (base,), pieces)
    places, ridge = _scan(problem)
    try:
        best = _highest_hill(problem, [each.loglik * sample.failures for each in ridge])
    except _Unbounded:
        if not as_rival:
            raise
        gap = np.diff(np.unique(problem.likelihood.found[0])[:2])
        best = int(np.abs(places - np.log(gap / problem.span)).argmin())
        peak = np.append(problem.best_at(places[best], ridge[best].point).point, places[best])
        return WrappedFit.at(problem, peak, np.eye(peak.size))
    own, start = places[best], ridge[best].point
    if best:
        own = optimize.minimize_scalar(
            lambda x: -problem.best_at(x, start).loglik,
            bounds=(own - _STEP, own + _STEP),
            method="bounded",
            options={"xatol": 1e-3},
        ).x
    peak = np.append(problem.best_at(own, start).point, own)
    # At a kink, or at the first failure itself, Newton's method has nothing to add.
    polished = maximize_by_differences(problem.mean_logliks, peak, steps=4 if best else 1)
    return WrappedFit.at(
        problem, polished.point if polished.converged else peak, polished.information
    )


def _scan(problem: _Problem) -> tuple[FloatArray, list[NewtonResult]]:
    """The best fit at each threshold, followed both ways from the one at age 0."""
    places = np.arange(_NEAREST, _FURTHEST + _STEP, _STEP)
    middle = int(np.searchsorted(places, np.log(problem.first / problem.span + 1e-300)))
    middle = min(middle, int(np.searchsorted(places, 1)))
    (part,), threshold = problem.parts, problem.own_value(places[middle])
    shifted = problem.likelihood.mapped(lambda t: np.maximum(t - threshold, 0))
    start = part.about(shifted).best_start() if part.family.coordinates else part.best_start()
    ridge = {middle: problem.best_at(places[middle], start, rough=True)}
    for place in (*range(middle + 1, places.size), *range(middle - 1, -1, -1)):
        start = ridge[place - 1 if place > middle else place + 1].point
        ridge[place] = problem.best_at(places[place], start, rough=True)
    return places, [ridge[place] for place in range(places.size)]


def _highest_hill(problem: _Problem, heights: list[float]) -> int:
    """Its place in the scan, which is 0 for a finite maximum at the first failure."""
    logliks, name = np.array(heights), problem.parts[0].family.__name__
    lowest_before = np.minimum.accumulate(logliks)
    lowest_after = np.minimum.accumulate(logliks[::-1])[::-1]
    hill = (logliks >= np.roll(logliks, 1)) & (logliks >= np.roll(logliks, -1))
    hill &= (logliks > lowest_before + _LEVEL) & (logliks > lowest_after + _LEVEL)
    hill[0] = abs(logliks[0] - logliks[2]) < _LEVEL and logliks[0] > logliks.max() - _LEVEL
    hill[0] &= problem.sample.exact
    if hill.any():
        return int(np.argmax(np.where(hill, logliks, -np.inf)))
    if logliks[-1] > logliks[-8] and np.argmin(logliks) < logliks.size / 2 + 8:
        raise CannotTell(
            f"A threshold cannot be estimated: the fit keeps improving as it moves back without "
            f"end, so the data show no failure-free period. Fit the plain {name}, or the family "
            "that it tends to: the smallest extreme value for a Weibull, the normal for a "
            "lognormal."
        )
    if not problem.sample.exact:
        raise CannotTell(
            "A threshold cannot be estimated: these inspections say only that a failure-free "
            f"period ends before {problem.first:g}. Inspect more often around then."
        )
    raise _Unbounded(
        "A threshold cannot be estimated: the likelihood is unbounded, and has no maximum. It "
        f"grows as the threshold nears the first failure, at {problem.first:g}, because failures "
        "crowd in just after it. The data say only that a failure-free period ends no later. If "
        "you know its length, subtract it from the times."
    )
