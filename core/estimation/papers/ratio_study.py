"""The simulation study of Kayid and Alanazi, section 4.1, for their estimator and the spline."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...aging.functions import failure_rate_ratio
from ...checks import CannotTell, FloatArray, InputError, random_generator, whole
from ...models.lifetime import LifetimeLike, as_lifetime
from ...results import Tabular
from ...samples.sample import Sample
from ..spline.hazard import spline_hazard
from .empirical import empirical_ratio

QUARTILES = (0.25, 0.5, 0.75)


@dataclass(frozen=True, eq=False, repr=False)
class RatioStudy(Tabular):
    """The errors of an estimate of the failure rate ratio, by simulation.

    Each array has one value for each quartile. The errors are Monte Carlo standard errors.

    Attributes
    ----------
    time, truth : ndarray
        The quartiles, and the ratio there.
    bias, mse, bias_error, mse_error : ndarray
    """

    time: FloatArray
    truth: FloatArray
    bias: FloatArray
    bias_error: FloatArray
    mse: FloatArray
    mse_error: FloatArray
    skipped: int
    """The samples on which the estimator could not be computed."""


def _paper(sample: Sample, alpha: float, times: FloatArray) -> FloatArray:
    """The paper's estimate exists only at failures, so the nearest stands for each time."""
    points = empirical_ratio(sample, alpha)
    return np.asarray(points.ratio[np.abs(points.time - times[:, None]).argmin(axis=1)])


def _spline(sample: Sample, alpha: float, times: FloatArray) -> FloatArray:
    return failure_rate_ratio(spline_hazard(sample), times, alpha)


def ratio_study(
    model: LifetimeLike,
    alpha: float,
    n: int,
    samples: int,
    *,
    estimator: str = "paper",
    seed: int = 0,
    progress: Callable[[float], object] | None = None,
) -> RatioStudy:
    """The bias and mean squared error of the ratio at the quartiles, over complete samples of n.

    `estimator` is "paper" or "spline"; one seed gives both the same samples. `progress` is called
    with the share done.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    alpha : float
        The earlier age as a share of the later, between 0 and 1.
    n : int
        The size of each sample.
    samples : int
        How many to draw.
    estimator : str
        "paper" or "spline".
    seed : int
        Of the random draws.
    progress : callable, optional
        Told how far the study is.

    Returns
    -------
    RatioStudy
    """
    model = as_lifetime(model)
    estimators = {"paper": _paper, "spline": _spline}
    if estimator not in estimators:
        raise InputError(f'estimator must be "paper" or "spline", not {estimator!r}.')
    n, samples = whole("n", n, least=5, most=1e6), whole("samples", samples, least=2, most=1e6)
    if model.truncated or model.never_fails > 0:
        raise CannotTell("The study needs a lifetime under which every unit fails. Choose another.")
    times, generator = model.quantile(QUARTILES), random_generator(seed)
    truth, rows = failure_rate_ratio(model, times, alpha), []
    if np.isnan(truth).all():
        raise CannotTell(
            "At every quartile, alpha times t is before the support. Choose a larger alpha."
        )
    batch = max(5000 // n, 1)
    for first in range(0, samples, batch):
        lives = model.quantile(generator.random((min(batch, samples - first), n)))
        for done, row in enumerate(lives, first + 1):
            try:
                rows.append(estimators[estimator](Sample(row), alpha, times) - truth)
            except CannotTell:
                continue
            finally:
                if progress:
                    progress(done / samples)
    if len(rows) < 2:
        raise CannotTell(
            "The estimator could not be computed on these samples. Choose a larger alpha or n."
        )
    errors = np.array(rows)
    with np.errstate(all="ignore"):
        summary = [
            statistic
            for values in (errors, errors**2)
            for statistic in (values.mean(axis=0), values.std(axis=0, ddof=1) / np.sqrt(len(rows)))
        ]
    bias, bias_error, mse, mse_error = summary
    return RatioStudy(times, truth, bias, bias_error, mse, mse_error, samples - len(rows))
