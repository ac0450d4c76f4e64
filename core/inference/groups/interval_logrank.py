"""The log-rank scores of inspection data: proportional hazards over a flexible shared baseline.

Scores from the pooled Turnbull curve with a permutation variance, the usual way, take the groups
to have been inspected alike. Here each unit's score has mean 0 under any schedule, and the
variance leaves out what the baseline could explain.
"""

from collections.abc import Sequence

import numpy as np
from scipy import interpolate

from ...checks import FloatArray
from ...estimation.log_linear import LogLinear
from ...estimation.spline.basis import Layout, smooth_basis
from ...samples.cells import Cells, Record
from ...samples.identify import require_rate
from ...samples.sample import Sample, pooled

# Standard deviations of the level, the slope and each bend, in spreads of log time. They are wide
# enough to follow a bathtub or a step, since a stiff baseline would mistake one for a difference.
_LEVEL, _SLOPE, _BEND = 30, 5, 10


def shared_baseline(samples: Sequence[Sample]) -> tuple[FloatArray, interpolate.PPoly, Cells]:
    """The knots, a basis for the log hazard whose prior is standard normal, and pooled cells."""
    everyone = pooled(samples)
    everyone.require_log_time("The log-rank test for intervals")
    require_rate(everyone, "The log-rank test")
    record = Record.of(everyone)
    layout = Layout.of(record)
    knots = layout.knots
    basis = smooth_basis(knots, layout.centre)
    basis.c *= [_LEVEL, _SLOPE / layout.spread, *[_BEND / layout.spread**2] * (knots.size - 2)]
    return knots, basis, Cells.of(record, knots)


def interval_scores(
    samples: Sequence[Sample], rho: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Observed and expected failures, and the covariance of their gaps."""
    knots, basis, cells = shared_baseline(samples)
    level, design = cells.log_rate, basis(cells.centres)
    position = LogLinear.on(cells.at_rate(level), design).maximize().point
    weights = np.exp(-rho * cells.cumulative(np.exp(level + design @ position)))
    parts = []
    for sample in samples:
        own = Cells.of(Record.of(sample), knots)
        design = basis(own.centres)
        directions = np.column_stack([np.interp(own.centres, cells.centres, weights), design])
        parts.append(_score_and_information(own.at_rate(level + design @ position), directions))
    observed, scores, information = map(np.array, zip(*parts, strict=True))
    baseline = np.eye(position.size) + information[:, 1:, 1:].sum(axis=0)
    absorbed = np.linalg.solve(baseline, information[:, 0, 1:].T).T
    excess = scores[:, 0] - absorbed @ (scores[:, 1:].sum(axis=0) - position)
    covariance = np.diag(information[:, 0, 0]) - absorbed @ information[:, 0, 1:].T
    # What all groups share is no difference between them.
    common = covariance.sum(axis=1) / covariance.sum()
    excess = excess - common * excess.sum()
    return observed, observed - excess, covariance - np.outer(common, covariance.sum(axis=1))


def _score_and_information(
    cells: Cells, directions: FloatArray
) -> tuple[float, FloatArray, FloatArray]:
    """For cells in units of the null's cumulative hazard. First comes the weighted failure count.

    An interval informs only on a direction's mean over it, which keeps the information positive.
    """
    steps = cells.overlap.integrals()
    means, share = cells.overlap.integrals(directions) / steps[:, None], steps / np.expm1(steps)
    score = (cells.failures - cells.exposure) @ directions + (cells.counts * share) @ means
    information = (directions.T * cells.exposure) @ directions
    information += (means.T * (cells.counts * share * (steps + share - 1))) @ means
    return float(cells.failures @ directions[:, 0] + cells.counts @ means[:, 0]), score, information
