"""Fitting the spline: the average over penalties.

With no curvature the spline is a Weibull hazard, and with no slope either, an exponential. The
penalty is a normal prior on the slope and on the second derivative. Its settings are not fixed:
there is a grid of them, each weighted by its marginal likelihood (Laplace's approximation). A few
rough priors, random walks on many knots, have a small prior weight, so they count only where the
data show a jump. The estimate is this one posterior's centre, and the bands come from its draws.
Log time is measured in units of its spread among the failures, so the prior is the same for any
unit and Weibull shape.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np
from scipy import interpolate, special

from ...caching import cached_property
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
_KINDS = len(_SLOPES) * len(_GROWTHS)
# The first curvature is all but 0, and has this many times the prior weight of each other.
_STRAIGHT_ODDS = 2
# The walks: the standard deviation of the whole way, and of a jump before the first failure.
_WALKS = ((1.0, 0.0), (2.0, 0.0), (4.0, 0.0), (1.5, 4.0))
_ODDS_OF_A_JUMP = 0.003  # the walks' prior weight together, against the smooth priors'
# Their knots: so many times the square root of the failures, within these bounds.
_WALK_KNOTS, _FEWEST_WALK_KNOTS, _MOST_WALK_KNOTS = 2.5, 10, 120
_MOST_UNSEEN_FAILURES = 7  # With so many expected, seeing none has a chance of about 0.001.
_WELL_KNOWN = 2.0  # A standard deviation of the log hazard, up to which priors count in full.
LEAST_FIRST_SLOPE = -0.999  # A hazard that falls faster from age 0 has no integral.


@dataclass(frozen=True, eq=False)
class Posterior:
    """A mixture of normals for the coefficients, one for each prior."""

    basis: interpolate.PPoly
    probabilities: FloatArray
    members: list[Approximation]
    unfailed: list[tuple[FloatArray, FloatArray]]
    """The design and the time on test in the cells before any failure, and after the last."""
    informed: FloatArray
    """Log times from the first failure to the last time."""
    jumps: bool
    """Whether the walks hold most of the weight."""

    @cached_property
    def centre(self) -> FloatArray:
        """The mean, or nearer to the median where some priors leave the hazard all but unknown.

        In a long gap between failures, a rough prior allows a log hazard of -100, which would drag
        a plain mean along. The median of normals weights each by 1 / its standard deviation.
        """
        design = self.basis(self.informed)
        deviations = [np.linalg.norm(design @ each.root, axis=1).max() for each in self.members]
        weights = self.probabilities / np.maximum(deviations, _WELL_KNOWN)
        return np.asarray(weights @ [each.mean for each in self.members] / weights.sum())

    @property
    def covariance(self) -> FloatArray:
        """Given the prior, on average over the priors."""
        each = [member.root @ member.root.T for member in self.members]
        return np.tensordot(self.probabilities, each, 1)

    @property
    def freedom(self) -> float:
        return float(self.probabilities @ [each.freedom for each in self.members])

    def draw(self, count: int, generator: np.random.Generator) -> FloatArray:
        which = generator.choice(len(self.members), count, p=self.probabilities)
        drawn = np.empty((count, self.basis.c.shape[-1]))
        for place in np.unique(which):
            member, rows = self.members[place], which == place
            noise = generator.standard_normal((rows.sum(), member.root.shape[1]))
            drawn[rows] = member.mean + noise @ member.root.T
        return drawn

    def credible(self, coefficients: FloatArray) -> BoolArray:
        """Which draws the times without a failure allow.

        There the likelihood is a cliff, which a normal approximation runs over.
        """
        allowed = np.ones(len(coefficients), dtype=bool)
        for design, exposure in self.unfailed:
            # In a large sample, even the estimate cannot climb a sudden onset without expecting
            # some.
            most = max(_MOST_UNSEEN_FAILURES, 2 * float(np.exp(design @ self.centre) @ exposure))
            allowed &= np.exp(coefficients @ design.T) @ exposure < most
        return allowed

    def first_slope(self, coefficients: FloatArray) -> FloatArray:
        """The elasticity before the first knot."""
        return np.asarray(coefficients @ self.basis(self.basis.x[0], 1))


def spline_posterior(
    record: Record, smoothness: float, *, walks: bool, coarse: bool = False
) -> Posterior:
    """`coarse` takes every third of the priors."""
    layout, curvatures = Layout.of(record), _CURVATURES[:: 3 if coarse else 1]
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

    def fit_all(scale: float) -> list[Approximation]:
        found = _fit(
            likelihood, np.arange(knots.size), _smooth_priors(layout, knots, scale * curvatures)
        )
        if walks:
            columns = np.r_[:2, knots.size : basis.c.shape[-1]]
            found += _fit(likelihood, columns, _walk_priors(layout, walk_knots.size - 2, scale))
        return found

    members = fit_all(1)
    odds = np.tile(np.where(curvatures == curvatures[0], _STRAIGHT_ODDS, 1), _KINDS)
    prior = np.append(odds / odds.sum(), [_ODDS_OF_A_JUMP / len(_WALKS)] * len(_WALKS) * walks)
    probabilities = special.softmax([each.log_evidence for each in members] + np.log(prior))
    if smoothness != 1:
        members = fit_all(1 / np.sqrt(np.clip(smoothness, 1e-4, 1e12)))
    for member in members:
        member.mean[0] += level
    failed = np.cumsum(cells.failures + cells.overlap.touched)
    quiet = failed == 0, np.append(0, failed[:-1]) == failed[-1]
    unfailed = [(likelihood.design[each], cells.exposure[each]) for each in quiet]
    jumps = bool(probabilities[odds.size :].sum() > 0.5)
    return Posterior(
        basis, probabilities, members, unfailed, knots[knots >= layout.positions[0] - 1e-9], jumps
    )


def _smooth_priors(layout: Layout, knots: FloatArray, curvatures: FloatArray) -> list[FloatArray]:
    """Each as a square root of its covariance."""
    ages = (knots[1:-1] - np.median(layout.quantiles(layout.segments))) / layout.spread
    correlated = np.linalg.cholesky(np.exp(-np.abs(ages[:, None] - ages) / _MEMORY))
    roots = []
    for slope, growth, curvature in itertools.product(_SLOPES, _GROWTHS, curvatures):
        root = np.diag([_LEVEL, slope / layout.spread, *np.zeros(ages.size)])
        sizes = curvature * np.exp(growth * np.clip(ages, -6, 1.5)) / layout.spread**2
        root[2:, 2:] = sizes[:, None] * correlated
        roots.append(root)
    return roots


def _walk_priors(layout: Layout, steps: int, scale: float) -> list[FloatArray]:
    roots = []
    for whole_way, onset in _WALKS:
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
