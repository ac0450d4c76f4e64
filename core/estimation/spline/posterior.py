"""Fitting the spline: its basis, its likelihood, and the average over penalties.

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
from ...numerics.logs import Curve
from ...samples.sample import RiskTable

_SEGMENTS = 18
_CELLS_PER_SEGMENT = 12
# The grid of priors. Standard deviations of the slope: nearly exponential, or all but free.
_SLOPES = (0.3, 3.0)
# How the curvature grows with age: not at all, or as it does when ln h is linear in time itself.
_GROWTHS = (0.0, 1.28)
# Standard deviations of the curvature, and the distance over which it is correlated.
_CURVATURES = np.append(0.02, np.geomspace(0.2, 60, 9))
_MEMORY = 1.5
_EARLY_KNOTS = (3.0, 1.8, 0.7)  # spreads before the first failure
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


@dataclass(frozen=True, eq=False)
class _Likelihood:
    """ln L = observed . c - sum(exp(design @ c + log_exposure)), for coefficients c."""

    design: FloatArray
    log_exposure: FloatArray
    observed: FloatArray

    def approximate(
        self, prior_root: FloatArray, guess: FloatArray
    ) -> tuple[float, FloatArray, FloatArray, float]:
        """Under one prior: the log evidence, the mean, the covariance's root and the freedom."""
        design = self.design @ prior_root
        position, height, curvature = _maximise(
            design,
            self.log_exposure,
            self.observed @ prior_root,
            np.linalg.solve(prior_root, guess).astype(float),
        )
        root = np.linalg.inv(np.linalg.cholesky(curvature)).T
        # The posterior of a log rate is skewed: its mean lies below its mode. Without this
        # second-order step the draws overstate the cumulative hazard.
        spreads = design @ root
        expected = np.exp(design @ position + self.log_exposure)
        skew = spreads.T @ (expected * np.minimum((spreads**2).sum(axis=1), 4)) / 2
        return (
            height + float(np.log(np.diag(root)).sum()),
            prior_root @ (position - root @ skew),
            prior_root @ root,
            position.size - float((root**2).sum()),
        )


def spline_posterior(table: RiskTable, smoothness: float) -> Posterior:
    failed = np.flatnonzero(table.failures > 0)
    positions, failures = np.log(table.time[failed]), table.failures[failed]
    last, total = np.log(table.time[-1]), failures.sum()
    centre = float(failures @ positions / total)
    spread = np.sqrt(failures @ (positions - centre) ** 2 / total)
    spread = float(max(spread, (last - positions[0]) / 15))
    # Knots lie between the failures' quantiles, where the information is, and an even spacing.
    ranks = np.cumsum(failures) - failures / 2
    shares = np.linspace(0, 1, min(_SEGMENTS, max(positions.size, 6)) + 1)
    quantiles = np.interp(ranks[0] + shares * (ranks[-1] - ranks[0]), ranks, positions)
    inner = 0.6 * quantiles + 0.4 * np.linspace(positions[0], last, shares.size)
    # The curve may bend before the first failure too: the time without one says something.
    knots = np.concatenate([positions[0] - spread * np.array(_EARLY_KNOTS), inner[:-1], [last]])
    basis = _basis(knots, centre)
    exposure, centres = _cells(table, knots)
    level = np.log(total / exposure.sum())
    likelihood = _Likelihood(
        basis(centres), np.log(exposure) + level, _sum_of_basis(basis, positions, failures)
    )
    ages = (knots[1:-1] - np.median(quantiles)) / spread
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


def _basis(knots: FloatArray, centre: float) -> interpolate.PPoly:
    """A constant, a line, and for each inner knot a cubic whose second derivative is a hat there.

    All are straight outside the knots, so the hazard continues as a power of time.
    """
    breaks = np.concatenate([[knots[0] - 1], knots, [knots[-1] + 1]])
    heights = np.eye(breaks.size)[:, 2:-2]
    slopes = np.diff(heights, axis=0) / np.diff(breaks)[:, None]
    bends = interpolate.PPoly(np.stack([slopes, heights[:-1]]), breaks).antiderivative(2)
    lines = np.zeros((4, breaks.size - 1, 2))
    lines[3, :, 0], lines[3, :, 1], lines[2, :, 1] = 1, breaks[:-1] - centre, 1
    # Each bend is level and 0 at the centre, which keeps it apart from the constant and the line.
    at_centre = np.stack([bends(centre), bends(centre, 1)])
    return interpolate.PPoly(np.concatenate([lines, bends.c - lines @ at_centre], axis=2), breaks)


def _cells(table: RiskTable, knots: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The time on test in narrow cells, and each cell's centre in log time.

    The likelihood needs the data only through these, so its cost does not grow with the sample.
    """
    inner = np.linspace(0, knots.size - 1, (knots.size - 1) * _CELLS_PER_SEGMENT + 1)
    spread = knots[-1] - knots[0]
    before = knots[0] - np.cumsum(np.minimum(0.004 * spread * 1.12 ** np.arange(110), 0.8))
    even = np.arange(knots[0], knots[-1], max(0.15, spread / 300))
    edges = np.unique(np.concatenate([before, even, np.interp(inner, range(knots.size), knots)]))
    # The integrals of 1 and ln t over the time on test, with t in units of the last time.
    unit = table.time[-1]
    ends = np.exp(edges) / unit
    totals = []
    primitives: list[Curve] = [lambda t: t, lambda t: special.xlogy(t, t) - t]
    for primitive in primitives:
        total = np.zeros(ends.size - 1)
        for times, counts in ((table.time, table.leaving), (table.entry_time, -table.entering)):
            place = np.searchsorted(times, ends * unit)
            running = np.append(0, np.cumsum(counts * primitive(times / unit)))[place]
            later = counts.sum() - np.append(0, np.cumsum(counts))[place]
            total += np.diff(running + later * primitive(ends))
        totals.append(total)
    exposure, moment = totals
    used = exposure > 1e-9 * np.diff(ends)
    centres = np.clip(
        moment[used] / exposure[used] + np.log(unit), edges[:-1][used], edges[1:][used]
    )
    return exposure[used] * unit, centres


def _sum_of_basis(
    basis: interpolate.PPoly, positions: FloatArray, counts: FloatArray
) -> FloatArray:
    """The sum of counts * basis(positions), from four moments on each piece."""
    cuts = np.searchsorted(positions, basis.x)
    cuts[[0, -1]] = 0, positions.size
    total = np.zeros(basis.c.shape[-1])
    for piece, (first, stop) in enumerate(itertools.pairwise(cuts)):
        offsets, term = positions[first:stop] - basis.x[piece], counts[first:stop]
        for power in range(4):
            total += term.sum() * basis.c[3 - power, piece]
            term = term * offsets
    return total


def _maximise(
    design: FloatArray, log_exposure: FloatArray, observed: FloatArray, position: FloatArray
) -> tuple[FloatArray, float, FloatArray]:
    """Newton's method under a standard normal prior: the mode, its height and its curvature."""

    def height(point: FloatArray) -> tuple[float, FloatArray]:
        expected = np.exp(design @ point + log_exposure)
        return float(observed @ point - expected.sum() - point @ point / 2), expected

    origin = np.zeros_like(position)
    position = position if height(position)[0] > height(origin)[0] else origin
    value, expected = height(position)
    for _ in range(100):
        gradient = observed - expected @ design - position
        curvature = (design.T * expected) @ design + np.eye(position.size)
        step = np.linalg.solve(curvature, gradient)
        if gradient @ step < 1e-7:
            return position + step, value, curvature
        for _ in range(60):
            trial, expected = height(position + step)
            if trial >= value:
                break
            step /= 2
        else:
            return position, value, curvature
        position, value = position + step, trial
    return position, value, curvature
