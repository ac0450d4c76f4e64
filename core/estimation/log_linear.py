"""A log hazard that is linear in its coefficients, fitted on cells under a normal prior.

The spline is one such model, and so is each side of the tests for inspection data.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import linalg

from ..checks import FloatArray
from ..numerics.logs import quiet
from ..numerics.newton import Derivatives, NewtonResult, maximize
from ..samples.cells import Cells

# Where a cell's log hazard is more uncertain than this, its skew is no small correction.
_MOST_VARIANCE = 4
# Where all fail in one interval its log hazard has no bound. Past this, its square would overflow.
_CERTAIN = 200.0


class Approximation(NamedTuple):
    log_evidence: float
    mean: FloatArray
    root: FloatArray
    """A square root of the covariance matrix."""
    freedom: float


VAGUE = 300.0  # The spread of a prior that only keeps a maximum finite.


@dataclass(frozen=True, eq=False)
class LogLinear:
    """The likelihood.

    For coefficients c and rates r = exp(design @ c) in the cells,

    ln L = observed . c - exposure . r + counts . ln(1 - exp(-overlap @ r)).
    """

    cells: Cells
    design: FloatArray
    observed: FloatArray
    """The design summed over the exact failures."""

    @classmethod
    def on(cls, cells: Cells, design: FloatArray) -> "LogLinear":
        return cls(cells, design, cells.failures @ design)

    def scaled(self, prior_root: FloatArray) -> "LogLinear":
        """In the coefficients whose prior is standard normal."""
        return replace(self, design=self.design @ prior_root, observed=self.observed @ prior_root)

    def _derivatives(self, point: FloatArray) -> Derivatives:
        """Return the log posterior under a standard normal prior, with its derivatives."""
        rates, cells = np.exp(np.minimum(self.design @ point, _CERTAIN)), self.cells
        expected, information = cells.exposure * rates, np.eye(point.size)
        value = self.observed @ point - expected.sum() - point @ point / 2
        if cells.counts.size:
            integrals = cells.overlap.integrals(rates)
            value += cells.counts @ np.log(-np.expm1(-integrals))
            odds = 1 / np.expm1(integrals)
            expected = expected - cells.overlap.time_in_cells(cells.counts * odds) * rates
            slopes = cells.overlap.integrals(rates[:, None] * self.design)
            information += (slopes.T * (cells.counts * odds * (1 + odds))) @ slopes
        information += (self.design.T * expected) @ self.design
        if cells.counts.size and np.isfinite(information).all():
            information = _no_flatter_than_prior(information)
        gradient = self.observed - expected @ self.design - point
        return Derivatives(float(value), gradient, information)

    @quiet
    def maximize(self, guess: FloatArray | None = None) -> NewtonResult:
        """Find the posterior's mode under a standard normal prior."""
        starts = [np.zeros(self.observed.size), *([] if guess is None else [guess])]
        tried = [(start, self._derivatives(start)) for start in starts]
        start, first = max(tried, key=lambda each: np.fmax(each[1].loglik, -np.inf))
        return maximize(self._derivatives, start, first=first, tolerance=1e-7, longest_step=np.inf)

    def approximate(self, prior_root: FloatArray, guess: FloatArray) -> Approximation:
        """The posterior under one prior, by Laplace's method."""
        model = self.scaled(prior_root)
        position, height, curvature, *_ = model.maximize(
            np.linalg.solve(prior_root, guess).astype(float)
        )
        factor = np.linalg.cholesky(curvature)
        root = linalg.solve_triangular(factor, np.eye(position.size), lower=True).T
        return Approximation(
            height + float(np.log(np.diag(root)).sum()),
            prior_root @ (position - root @ model._skew(position, root)),
            prior_root @ root,
            position.size - float((root**2).sum()),
        )

    def _skew(self, position: FloatArray, root: FloatArray) -> FloatArray:
        """How far the posterior's mean lies below its mode, to second order.

        The posterior of a log rate is skewed, and without this the draws overstate the cumulative
        hazard. It is half the likelihood's third derivative, summed against the covariance.
        """
        cells, spreads, rates = self.cells, self.design @ root, np.exp(self.design @ position)
        variances = np.minimum((spreads**2).sum(axis=1), _MOST_VARIANCE)
        skew = spreads.T @ (cells.exposure * rates * variances)
        if cells.counts.size:
            # The derivatives of ln(1 - exp(-x)) at each interval's integral of the hazard.
            parts = cells.overlap.scaled(rates)
            first = 1 / np.expm1(parts.integrals())
            second = -first * (1 + first)
            third = -second * (1 + 2 * first)
            slopes = parts.integrals(spreads)
            weights = third * (slopes**2).sum(axis=1) + second * parts.integrals(variances)
            bent = parts.time_in_cells(slopes * (cells.counts * second)[:, None])
            crossed = (bent * spreads).sum(axis=1)
            skew -= (cells.counts * weights) @ slopes
            skew -= spreads.T @ (
                2 * crossed + parts.time_in_cells(cells.counts * first) * variances
            )
            skew /= max(1, np.linalg.norm(skew) / 4)
        return np.asarray(skew / 2)


def _no_flatter_than_prior(curvature: FloatArray) -> FloatArray:
    """With intervals ln L need not be concave. Where it is not, it counts as saying nothing."""
    strengths, directions = np.linalg.eigh(curvature)
    return np.asarray((directions * np.maximum(strengths, 1)) @ directions.T)
