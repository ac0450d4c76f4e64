"""The figures by which papers compare the fits of several families."""

from dataclasses import dataclass

import numpy as np

from ...checks import InputError
from ...estimation.parametric.result import Fit
from ...numerics.logs import quiet


@dataclass(frozen=True)
class FitStatistics:
    """How well one family fits. Lower is better for all but the log-likelihood.

    Attributes
    ----------
    loglik, aic, bic : float
    kolmogorov_smirnov, anderson_darling : float
        The distances D and A² between the sample and the fit. They are nan unless every unit was
        watched from age 0 until it failed at a known time.
    """

    loglik: float
    aic: float
    bic: float
    kolmogorov_smirnov: float
    anderson_darling: float


@quiet
def fit_statistics(fit: Fit) -> FitStatistics:
    """The log-likelihood, AIC, BIC, and the Kolmogorov-Smirnov and Anderson-Darling statistics.

    The usual tables of p-values for the last two are wrong once parameters have been fitted. For a
    p-value that allows for that, use `goodness_of_fit`.

    Parameters
    ----------
    fit : Fit
        From `fit`.

    Returns
    -------
    FitStatistics
    """
    if not isinstance(fit, Fit):
        raise InputError(f"fit must be the result of core.fit, not {type(fit).__name__}.")
    sample, distances = fit.sample, np.full(2, np.nan)
    if sample.exact and sample.failures == sample.size and not sample.entry.any():
        times, counts = sample.table.time, sample.table.failures
        after = np.cumsum(counts) / sample.size
        before = after - counts / sample.size
        log_failed = fit.model.log_failure_probability(times)
        failed, log_survival = np.exp(log_failed), -fit.model.cumulative_hazard(times)
        # Tied lives share the mean of their weights in Anderson and Darling's sum.
        terms = (before + after) * log_failed + (2 - before - after) * log_survival
        distances[0] = np.maximum(after - failed, failed - before).max()
        distances[1] = -sample.size - counts @ terms
    return FitStatistics(fit.loglik, fit.aic, fit.bic, *map(float, distances))
