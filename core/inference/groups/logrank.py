"""The log-rank test that several samples share one hazard, and the size of test that it needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...checks import CannotTell, FloatArray, InputError, fraction, non_negative, positive
from ...estimation.limits import normal_quantile
from ...estimation.significance import Significance
from ...numerics.logs import quiet
from ...samples.risk_table import TIE_TOLERANCE, tally
from ...samples.sample import Sample, require_sample
from .interval_logrank import interval_scores

_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Logrank(Significance):
    df: int
    observed: tuple[float, ...]
    expected: tuple[float, ...]
    """Each sample's failures, and what one shared hazard predicts; both weighted if rho is."""


@quiet
def logrank(a: Sample, b: Sample, *more: Sample, rho: float = 0) -> Logrank:
    """The log-rank chi-square test that the samples share one hazard.

    Each failure is weighted by the pooled survival just before it, to the power rho: rho = 1
    stresses early failures (Peto and Peto, 1972). It has little power when the curves cross.

    With intervals it is the score test for proportional hazards over a flexible spline, which
    holds when the samples were inspected on different schedules.

    Parameters
    ----------
    a, b : Sample
        The two groups.
    *more : Sample
        Any further groups.
    rho : float
        The power of the weight.

    Returns
    -------
    Significance
        Also with `.df`, and each sample's `.observed` and `.expected` failures.

    Examples
    --------
    >>> a, b = Sample([5, 6, 8, 9], [0, 0, 0, 0]), Sample([2, 4, 7, 10], [1, 1, 1, 0])
    >>> round(logrank(a, b).statistic, 6)
    3.315068
    """
    samples = [require_sample(a, "a"), require_sample(b, "b")]
    samples += [require_sample(each, "Each group") for each in more]
    scores = _scores if all(each.exact for each in samples) else interval_scores
    observed, expected, covariance = scores(samples, non_negative("rho", rho))
    variances, directions = np.linalg.eigh(covariance[1:, 1:])
    # A group that is never at risk beside another adds no degree of freedom.
    known = variances > 1e-10 * max(variances.max(), 1e-3)
    if not known.any():
        raise CannotTell(
            "The log-rank test needs a failure that some unit outlasts while both groups are at "
            "risk, and there is none. Watch both groups over the same ages."
        )
    excess = (observed - expected)[1:] @ directions[:, known]
    statistic, df = float(excess**2 @ (1 / variances[known])), int(known.sum())
    pvalue = float(special.chdtrc(df, statistic))
    return Logrank(statistic, pvalue, df, tuple(observed.tolist()), tuple(expected.tolist()))


def failure_times(samples: Sequence[Sample]) -> tuple[FloatArray, FloatArray]:
    """Each time at which a failure was found in any of the samples, with the failures there."""
    tables = [sample.seen for sample in samples]
    time, failures = tally(
        np.concatenate([table.time[table.failures > 0] for table in tables]),
        np.concatenate([table.failures[table.failures > 0] for table in tables]),
    )
    return time, failures


def _scores(samples: Sequence[Sample], rho: float) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Observed and expected failures, and the hypergeometric covariance of their gaps."""
    tables, (time, all_failures) = [sample.table for sample in samples], failure_times(samples)
    expected, covariance = np.zeros(len(tables)), np.zeros((len(tables), len(tables)))
    weights, alive, size = np.ones(time.size + 1), 1.0, _CELLS_AT_ONCE // len(tables)
    for first in range(0, time.size, size):
        rows = slice(first, min(first + size, time.size))
        shares, failures = np.array([t.at_risk_at(time[rows]) for t in tables]), all_failures[rows]
        at_risk = shares.sum(axis=0)
        shares /= at_risk
        if rho:
            survival = alive * np.append(1.0, np.cumprod(1 - failures / at_risk))
            weights[rows], alive = survival[:-1] ** rho, survival[-1]
        expected += shares @ (weights[rows] * failures)
        spread = weights[rows] ** 2 * failures * (at_risk - failures) / np.maximum(at_risk - 1, 1)
        covariance -= (shares * spread) @ shares.T
    # Rows sum to 0, which gives the diagonal without the loss of digits in p - p².
    np.fill_diagonal(covariance, 0)
    np.fill_diagonal(covariance, -covariance.sum(axis=1))
    observed = [
        table.failures @ weights[np.searchsorted(time, table.time * (1 - TIE_TOLERANCE))]
        if rho
        else table.failures.sum()
        for table in tables
    ]
    return np.array(observed), expected, covariance


def failures_needed(
    hazard_ratio: float, *, power: float = 0.8, level: float = 0.95, share: float = 0.5
) -> int:
    """The failures that a comparison of two designs needs.

    The failures, in both groups together, for a two-sided log-rank test to detect a constant
    hazard ratio, when `share` of the units are in one group (Schoenfeld, 1981).

    Parameters
    ----------
    hazard_ratio : float
        The ratio to detect.
    power : float
        The chance of detecting it.
    level : float
        One minus the test's size.
    share : float
        Of the units, in one of the groups.

    Returns
    -------
    int

    Examples
    --------
    >>> failures_needed(2)
    66
    """
    effect, share = np.log(positive("hazard_ratio", hazard_ratio)), fraction("share", share)
    if effect == 0:
        raise InputError(
            "A hazard_ratio of 1 is no difference, and no test detects it. Choose another."
        )
    quantiles = max(normal_quantile(level) + special.ndtri(fraction("power", power)), 0)
    return max(int(np.ceil(quantiles**2 / (share * (1 - share) * effect**2))), 1)
