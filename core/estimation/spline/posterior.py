"""Fitting the spline: the average over penalties.

With no curvature the spline is a Weibull hazard, and with no slope either, an exponential. The
penalty is a normal prior on the slope and on the second derivative. Its settings are not fixed:
the fit averages over a grid of them, weighted by marginal likelihood (Laplace's approximation),
and so do the draws behind the bands. A few rough priors, random walks on many knots, stand by for
a hazard that jumps. Log time is measured throughout in units of its spread among the failures, so
the prior is the same for any unit and Weibull shape.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np
from scipy import interpolate, special

from ...checks import BoolArray, FloatArray
from ...samples.cells import Cells, Record
from ..log_linear import Approximation, LogLinear
from .basis import Layout, joined, rough_basis, smooth_basis, sum_of_basis

_LEVEL = 30  # The standard deviation of the level, which is all but free.
# The grid of priors. Standard deviations of the slope: nearly exponential, or all but free.
_SLOPES = (0.3, 3.0)
# How the curvature grows with age: not at all, or as it does when ln h is linear in time itself.
# Then it is proportional to t, and the spread of ln t is about that of an exponential, pi / √6.
_GROWTHS = (0.0, 1.28)
# Standard deviations of the curvature, and the distance over which it is correlated.
_CURVATURES = np.append(0.02, np.geomspace(0.2, 60, 9))
_MEMORY = 1.5
# The first curvature is all but 0, and has this many times the prior weight of each other.
_STRAIGHT_ODDS = 2
# Shrinking toward a simple law helps an estimate, but its bias makes a band miss. So draws lean to
# the rougher priors: each step in curvature, and a free slope, multiply the prior weight by these.
_ROUGHER_ODDS, _FREE_SLOPE_ODDS = 1.3, 10

# The walks: the standard deviation of the whole way, and of a jump before the first failure; then
# the prior weight in the estimate and in the draws. benchmarks/jumps.py shows their effect.
_WALKS = np.array(
    [
        (1.0, 0, 0.1, 8),
        (2.0, 0, 0.1, 25),
        (4.0, 0, 0.1, 25),
        (0.1, 4, 0.003, 0.3),
        (1.5, 4, 0.003, 0.3),
    ]
)
# Evidence picks the roughness that suits the level stretches, which is too little for the jump.
# So each walk is fitted this much rougher than it was weighed.
_ROUGHER_WALK = 1.7
# Their knots: so many times the square root of the failures, within these bounds.
_WALK_KNOTS, _FEWEST_WALK_KNOTS, _MOST_WALK_KNOTS = 2.5, 10, 120
# A walk is ragged, so it enters the estimate only if the data call for it, and with so many
# failures that its wiggles are small. Otherwise it only widens the bands.
_WALKS_CALLED_FOR, _LEAST_FAILURES_FOR_A_WALK = 0.9, 100
_MOST_UNSEEN_FAILURES = 7  # None would come of so many once in a thousand times.


@dataclass(frozen=True, eq=False)
class Posterior:
    """A mixture of normals for the coefficients, one for each prior."""

    basis: interpolate.PPoly
    probabilities: FloatArray
    draw_probabilities: FloatArray
    members: list[Approximation]
    unfailed: list[tuple[FloatArray, FloatArray]]
    """The design and the time on test in the cells before any failure, and after the last."""

    @property
    def mean(self) -> FloatArray:
        return np.asarray(self.probabilities @ [each.mean for each in self.members])

    @property
    def jumps(self) -> bool:
        """Whether the estimate holds a walk, whose course says nothing of earlier ages."""
        return bool(self.probabilities[len(_SLOPES) * len(_GROWTHS) * _CURVATURES.size :].any())

    @property
    def freedom(self) -> float:
        return float(self.probabilities @ [each.freedom for each in self.members])

    def draw(self, count: int, generator: np.random.Generator) -> FloatArray:
        which = generator.choice(len(self.members), count, p=self.draw_probabilities)
        drawn = np.empty((count, self.basis.c.shape[-1]))
        for place in np.unique(which):
            member, rows = self.members[place], which == place
            noise = generator.standard_normal((rows.sum(), member.root.shape[1]))
            drawn[rows] = member.mean + noise @ member.root.T
        return drawn

    def credible(self, coefficients: FloatArray) -> BoolArray:
        """Which draws the times without a failure allow. There the likelihood is a cliff, which a
        normal approximation runs over."""
        allowed = np.ones(len(coefficients), dtype=bool)
        for design, exposure in self.unfailed:
            # In a large sample, even the estimate cannot climb a sudden onset without expecting
            # some.
            most = max(_MOST_UNSEEN_FAILURES, 2 * float(np.exp(design @ self.mean) @ exposure))
            allowed &= np.exp(coefficients @ design.T) @ exposure < most
        return allowed

    def first_slope(self, coefficients: FloatArray) -> FloatArray:
        """The elasticity before the first knot."""
        return np.asarray(coefficients @ self.basis(self.basis.x[0], 1))


def spline_posterior(record: Record, smoothness: float, *, walks: bool) -> Posterior:
    layout = Layout.of(record)
    segments = min(
        _WALK_KNOTS * np.sqrt(layout.failures.sum()), _MOST_WALK_KNOTS, layout.positions.size
    )
    knots = layout.knots
    walk_knots = layout.rough_knots(int(max(segments, _FEWEST_WALK_KNOTS)))
    basis = joined(smooth_basis(knots, layout.centre), rough_basis(walk_knots, layout.centre))
    cells, (times, failures) = Cells.of(record, basis.x[1:-1]), record.failures
    level = cells.log_rate
    likelihood = LogLinear(
        cells.at_rate(level), basis(cells.centres), sum_of_basis(basis, np.log(times), failures)
    )

    def fit_smooth(scale: float) -> list[Approximation]:
        return _fit(likelihood, np.arange(knots.size), _smooth_priors(layout, knots, scale))

    def fit_walks(scale: float) -> list[Approximation]:
        columns = np.r_[:2, knots.size : basis.c.shape[-1]]
        return (
            _fit(likelihood, columns, _walk_priors(layout, walk_knots.size - 2, scale))
            if walks
            else []
        )

    smooth, scale = fit_smooth(1), 1 / np.sqrt(np.clip(smoothness, 1e-4, 1e12))
    evidence = [each.log_evidence for each in smooth + fit_walks(1)]
    for_estimate, for_draws = _probabilities(evidence, layout.failures.sum())
    members = (smooth if smoothness == 1 else fit_smooth(scale)) + fit_walks(_ROUGHER_WALK * scale)
    for member in members:
        member.mean[0] += level
    failed = np.cumsum(cells.failures + cells.overlap.any(axis=0))
    quiet = failed == 0, np.append(0, failed[:-1]) == failed[-1]
    unfailed = [(likelihood.design[each], cells.exposure[each]) for each in quiet]
    return Posterior(basis, for_estimate, for_draws, members, unfailed)


def _smooth_priors(layout: Layout, knots: FloatArray, scale: float) -> list[FloatArray]:
    """Each as a square root of its covariance."""
    ages = (knots[1:-1] - np.median(layout.quantiles(layout.segments))) / layout.spread
    correlated = np.linalg.cholesky(np.exp(-np.abs(ages[:, None] - ages) / _MEMORY))
    roots = []
    for slope, growth, curvature in itertools.product(_SLOPES, _GROWTHS, scale * _CURVATURES):
        root = np.diag([_LEVEL, slope / layout.spread, *np.zeros(ages.size)])
        sizes = curvature * np.exp(growth * np.clip(ages, -6, 1.5)) / layout.spread**2
        root[2:, 2:] = sizes[:, None] * correlated
        roots.append(root)
    return roots


def _walk_priors(layout: Layout, steps: int, scale: float) -> list[FloatArray]:
    roots = []
    for whole_way, onset in _WALKS[:, :2]:
        sizes = np.full(steps, whole_way / np.sqrt(steps))
        sizes[0] = max(sizes[0], onset)
        roots.append(np.diag([_LEVEL, 1 / layout.spread, *(min(scale, 3) * sizes)]))
    return roots


def _fit(
    likelihood: LogLinear, columns: np.ndarray, roots: list[FloatArray]
) -> list[Approximation]:
    """Under priors that use only these columns of the basis."""
    part = replace(
        likelihood, design=likelihood.design[:, columns], observed=likelihood.observed[columns]
    )
    members, guess, widen = [], np.zeros(columns.size), np.eye(likelihood.observed.size)[:, columns]
    for root in roots:
        found = part.approximate(root, guess)
        members.append(found._replace(mean=widen @ found.mean, root=widen @ found.root))
        guess = found.mean
    return members


def _probabilities(evidence: list[float], failures: float) -> tuple[FloatArray, FloatArray]:
    """Of each member, in the estimate and in the draws."""
    free, _, steps = np.indices((len(_SLOPES), len(_GROWTHS), _CURVATURES.size)).reshape(3, -1)
    walks = _WALKS[: len(evidence) - steps.size]
    odds = np.append(np.where(steps == 0, _STRAIGHT_ODDS, 1), walks[:, 2])
    draw_odds = np.append(_ROUGHER_ODDS**steps * _FREE_SLOPE_ODDS**free, walks[:, 3])
    logs = evidence + np.log(odds)
    called_for = special.softmax(logs)[steps.size :].sum() >= _WALKS_CALLED_FOR
    if not called_for or failures < _LEAST_FAILURES_FOR_A_WALK:
        logs[steps.size :] = -np.inf
    return special.softmax(logs), special.softmax(evidence + np.log(draw_odds))
