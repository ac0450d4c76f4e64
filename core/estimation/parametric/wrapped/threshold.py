"""A threshold: an age before which nothing fails.

The likelihood usually grows without bound as the threshold nears the first failure. The estimate is
then its local maximum before that, if it has one (Smith and Naylor, 1987).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

from ....checks import FloatArray, InputError
from ....models.coordinates import Parameters
from ....models.lifetime import Lifetime
from ....models.wrapped import WithThreshold
from ....numerics.optimise import Climb, climb
from ....samples.likelihood import Likelihood
from ....samples.sample import Sample
from ..problem import LikelihoodProblem
from .problem import FINE_BINS, WrappedProblem
from .result import WrappedFit

# Logarithms of the gap to the first failure, in units of the way from there to a typical one.
_NEAREST, _FURTHEST, _STEP = -18.0, 7.0, 0.5
_LEVEL = 1e-3  # A change in ln L that counts as none.


@dataclass(frozen=True, eq=False)
class _Problem(WrappedProblem):
    first: float
    """The earliest age by which a unit had failed."""
    pieces: tuple[Likelihood, Likelihood, float]
    """The likelihood of the rows after an origin, with times from there; the rest's; the origin."""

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
        if part.coordinates.log_location_scale and not part.fixed:
            own[1] += np.log(stretch)
        return (*part.parameters_at(self.span * stretch, own), self.own_value(position[-1]))

    def own_prior(self, positions: FloatArray) -> FloatArray:
        """Even in the threshold near the first failure, and fading far before it."""
        own = positions[:, -1]
        return np.where(own > _NEAREST, special.log_expit(own) + special.log_expit(-own), -np.inf)

    @cached_property
    def _coarse(self) -> Likelihood:
        return _joined(self.pieces, self._rough_bins)


def _pieces(base: LikelihoodProblem, first: float) -> tuple[Likelihood, Likelihood, float]:
    """Binned in the logarithm of the time since just before the first failure.

    Bins in plain log time would blur the first failures, which decide the threshold.
    """
    sample = base.sample
    origin = first - float(base.typical - first or first) / (10 * sample.failures)
    after = (sample.lower > origin) & (sample.entry == 0)

    def of(rows: np.ndarray, start: float) -> Likelihood:
        if not sample.count[rows].any():
            return Likelihood.of_times(np.empty(0), np.empty(0))
        lower, upper = sample.lower[rows] - start, sample.upper[rows] - start
        entry = sample.entry[rows] if sample.entry[rows].any() else None
        if sample.exact:
            return Likelihood.of(
                Sample(lower, upper < np.inf, entry=entry, count=sample.count[rows])
            )
        return Likelihood.of(
            Sample.from_intervals(lower, upper, entry=entry, count=sample.count[rows])
        )

    return of(after, origin), of(~after, 0), origin


def _joined(pieces: tuple[Likelihood, Likelihood, float], bins: int) -> Likelihood:
    after, rest, origin = pieces
    return after.coarse(bins).mapped(lambda t: t + origin) + rest.coarse(bins)


def fit_threshold(base: LikelihoodProblem) -> WrappedFit:
    sample, family = base.sample, base.family
    if family._log_cumulative_hazard is Lifetime._log_cumulative_hazard:
        raise InputError(f"A threshold needs {family.__name__} to give _log_cumulative_hazard.")
    if base.coordinates.standard and not base.coordinates.log_location_scale:
        raise InputError(f"{family.__name__} needs no threshold: its mu already moves it.")
    sample.require_failures(len(base.names) - len(base.fixed) + 1, "A fit with a threshold")
    first = float(sample.time[sample.event & (sample.count > 0)].min())
    pieces = _pieces(base, first)
    problem = _Problem(
        sample,
        _joined(pieces, FINE_BINS),
        WithThreshold.of(family),
        base.fixed,
        (base,),
        first,
        pieces,
    )
    places, ridge = _scan(problem)
    best = _highest_hill(problem, [each.height * sample.failures for each in ridge])
    own, start = places[best], ridge[best].point
    if best:
        own = optimize.minimize_scalar(
            lambda x: -problem.best_at(x, start).height,
            bounds=(own - _STEP, own + _STEP),
            method="bounded",
            options={"xatol": 1e-3},
        ).x
    peak = np.append(problem.best_at(own, start).point, own)
    # At a kink, or at the first failure itself, Newton's method has nothing to add.
    polished = climb(problem.mean_logliks, peak, steps=4 if best else 1)
    return WrappedFit.at(problem, polished.point if polished.arrived else peak, polished.curvature)


def _scan(problem: _Problem) -> tuple[FloatArray, list[Climb]]:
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
    if hill.any():
        return int(np.argmax(np.where(hill, logliks, -np.inf)))
    if logliks[-1] > logliks[-8] and np.argmin(logliks) < logliks.size / 2 + 8:
        raise InputError(
            f"A threshold cannot be estimated: the fit keeps improving as it moves back without "
            f"end, so the data show no failure-free period. Fit the plain {name}, or the family "
            "that it tends to: the smallest extreme value for a Weibull, the normal for a "
            "lognormal."
        )
    raise InputError(
        "A threshold cannot be estimated: the likelihood is unbounded, and has no maximum. It "
        f"grows as the threshold nears the first failure, at {problem.first:g}, because failures "
        "crowd in just after it. The data say only that a failure-free period ends no later. If "
        "you know its length, subtract it from the times."
    )
