"""Fitting the spline: the average over penalties.

With no curvature the spline is a Weibull hazard, and with no slope either, an exponential. The
penalty is a normal prior on the slope and on the second derivative. Its settings are not fixed:
the fit averages over a grid of them, weighted by marginal likelihood (Laplace's approximation),
and so do the draws behind the bands. Log time is measured throughout in units of its spread among
the failures, so the prior is the same for any unit and Weibull shape.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import interpolate, special

from ...checks import FloatArray
from ...samples.cells import Cells, Record
from ..log_linear import LogLinear
from .basis import Layout, smooth_basis, sum_of_basis

# The grid of priors. Standard deviations of the slope: nearly exponential, or all but free.
_SLOPES = (0.3, 3.0)
# How the curvature grows with age: not at all, or as it does when ln h is linear in time itself.
_GROWTHS = (0.0, 1.28)
# Standard deviations of the curvature, and the distance over which it is correlated.
_CURVATURES = np.append(0.02, np.geomspace(0.2, 60, 9))
_MEMORY = 1.5
# The first curvature is all but 0, and has this many times the prior weight of each other.
_STRAIGHT_ODDS = 2
# Shrinking toward a simple law helps an estimate, but its bias makes a band miss. So draws lean to
# the rougher priors: each step in curvature, and a free slope, multiply the prior weight by these.
_ROUGHER_ODDS, _FREE_SLOPE_ODDS = 1.3, 10


@dataclass(frozen=True, eq=False)
class Posterior:
    """A mixture of normals for the coefficients, one for each prior."""

    basis: interpolate.PPoly
    probabilities: FloatArray
    draw_probabilities: FloatArray
    means: FloatArray
    roots: FloatArray
    """Square roots of the covariance matrices."""
    freedoms: FloatArray

    def draw(self, count: int, generator: np.random.Generator) -> FloatArray:
        which = generator.choice(self.probabilities.size, count, p=self.draw_probabilities)
        noise = generator.standard_normal((count, self.means.shape[1], 1))
        return np.asarray(self.means[which] + (self.roots[which] @ noise)[..., 0])

    def first_slope(self, coefficients: FloatArray) -> FloatArray:
        """The elasticity before the first knot."""
        return np.asarray(coefficients @ self.basis(self.basis.x[0], 1))


def spline_posterior(record: Record, smoothness: float) -> Posterior:
    layout = Layout.of(record)
    knots, spread = layout.knots(layout.segments), layout.spread
    basis, cells = smooth_basis(knots, layout.centre), Cells.of(record, knots)
    level = cells.log_rate
    times, failures = record.failures
    likelihood = LogLinear(
        cells.at_rate(level), basis(cells.centres), sum_of_basis(basis, np.log(times), failures)
    )
    ages = (knots[1:-1] - np.median(layout.quantiles(layout.segments))) / spread
    correlated = np.linalg.cholesky(np.exp(-np.abs(ages[:, None] - ages) / _MEMORY))

    def fit_all(curvatures: FloatArray) -> list[FloatArray]:
        fits = []
        for slope, growth in itertools.product(_SLOPES, _GROWTHS):
            bends = np.exp(growth * np.clip(ages, -6, 1.5))[:, None] * correlated / spread**2
            guess = np.zeros(knots.size)
            for curvature in curvatures:
                root = np.diag([30, slope / spread, *np.zeros(ages.size)])
                root[2:, 2:] = curvature * bends
                fits.append(likelihood.approximate(root, guess))
                guess = fits[-1][1]
        return [np.array(column) for column in zip(*fits, strict=True)]

    evidence, means, roots, freedoms = fit_all(_CURVATURES)
    if smoothness != 1:
        _, means, roots, freedoms = fit_all(_CURVATURES / np.sqrt(np.clip(smoothness, 1e-4, 1e12)))
    means[:, 0] += level
    free, _, steps = np.indices((len(_SLOPES), len(_GROWTHS), _CURVATURES.size)).reshape(3, -1)
    for_estimate = special.softmax(evidence + np.log(_STRAIGHT_ODDS) * (steps == 0))
    for_draws = special.softmax(evidence + np.log(_ROUGHER_ODDS**steps * _FREE_SLOPE_ODDS**free))
    return Posterior(basis, for_estimate, for_draws, means, roots, freedoms)
