"""Weighted means of the failure rate (Bhattacharjee, Sunoj and Anwar, sections 2 and 6)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import CannotTell, FloatArray, InputError, as_probabilities, as_times
from ..models.lifetime import Lifetime, LifetimeLike, working_at_start
from ..models.weights import Weight, WeightLike, as_weight, log_product
from ..numerics.logs import quiet, shaped_like, spread_over
from ..numerics.quadrature import log_integral
from ..results import Tabular

MEANS = ("arithmetic", "geometric", "harmonic")


@dataclass(frozen=True, repr=False)
class Means(Tabular):
    """Three means of the hazard. Where an integral diverges, the mean is its limit.

    Attributes
    ----------
    arithmetic, geometric, harmonic : ndarray
    """

    arithmetic: FloatArray
    geometric: FloatArray
    harmonic: FloatArray


@quiet
def log_weight_integral(model: Lifetime, weight: Weight, times: FloatArray) -> FloatArray:
    """ln of the integral of the weight from the start of the support to each of the times."""
    total = log_integral(weight.log, times, start=model.support[0], breaks=weight.breaks)
    _require_integrable(weight, total, times)
    return total


def _require_integrable(weight: Weight, log_total: FloatArray, times: FloatArray) -> None:
    infinite = log_total == np.inf
    if infinite.any():
        first = np.broadcast_to(times, infinite.shape)[infinite].min()
        raise CannotTell(
            f"The weight {weight.name} is not integrable: its integral is infinite by "
            f"t = {first:.4g}. Choose a weight with a finite integral, such as t^c with c > -1."
        )


def _log_integrands(mean: str, log_hazard: FloatArray) -> list[FloatArray]:
    if mean == "geometric":
        # The quadrature takes positive integrands, and ln h = (exp(a) - exp(-a)) / 2 splits
        # into two smooth ones with a = asinh(ln h).
        angle = np.arcsinh(log_hazard)
        return [angle, -angle]
    return [log_hazard if mean == "arithmetic" else -log_hazard]


@quiet
def log_means(
    model: Lifetime, weight: Weight, times: FloatArray, means: Sequence[str] = MEANS
) -> FloatArray:
    """ln A, ln G and ln H, or some of them, along axis 0, at flat times inside the support."""
    anchor = model.log_hazard(np.sort(times)[times.size // 2 :][:1] if times.size else [1.0])
    anchor = np.where(np.isfinite(anchor), anchor, 0)

    def integrands(t: FloatArray) -> FloatArray:
        log_hazard = model.log_hazard(t) - anchor
        parts = [part for mean in means for part in _log_integrands(mean, log_hazard)]
        return log_product(weight.log(t), np.stack([np.zeros_like(log_hazard), *parts]))

    breaks = (*model.breaks, *weight.breaks)
    logs = log_integral(integrands, times, start=model.support[0], breaks=breaks)
    _require_integrable(weight, logs[0], times)
    averages, found = iter(logs[1:] - logs[0]), []
    for mean in means:
        if mean == "geometric":
            above, below = next(averages), next(averages)
            found.append((np.exp(above) - np.exp(below)) / 2)
        else:
            found.append(next(averages) if mean == "arithmetic" else -next(averages))
    return np.asarray(np.stack(found) + anchor)


def weighted_means(model: LifetimeLike, t: ArrayLike, weight: WeightLike = None) -> Means:
    """The weighted arithmetic, geometric and harmonic means of the hazard up to t.

    A = ∫wh / ∫w, G = exp(∫w ln h / ∫w) and H = ∫w / ∫(w / h), from the start of the support
    (Definition 2.1). With no weight they are the plain means of Roy and Mukherjee (1992).
    They are nan outside the support, and until the weight has been above 0.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.
    weight : callable, optional
        A positive function of age. The default is constant.

    Returns
    -------
    Means

    Examples
    --------
    >>> from ..models.families import Weibull
    >>> means = weighted_means(Weibull(shape=2, scale=1), 1.0, weight=lambda t: t)
    >>> print(f"{means.arithmetic:.4f} {means.geometric:.4f} {means.harmonic:.4f}")
    1.3333 1.2131 1.0000
    """
    model = working_at_start(model)
    return Means(*_means(model, t, weight, MEANS))


def weighted_mean(model: LifetimeLike, t: ArrayLike, weight: WeightLike, mean: str) -> FloatArray:
    """One of `weighted_means`, by its name. Over the draws of a band it takes half the time.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.
    weight : callable
        A positive function of age, such as `power_weight(1)`.
    mean : str
        "arithmetic", "geometric" or "harmonic".

    Returns
    -------
    ndarray
        In the shape of `t`.
    """
    model = working_at_start(model)
    if mean not in MEANS:
        raise InputError(f"mean must be one of {', '.join(MEANS)}, not {mean!r}.")
    return _means(model, t, weight, [mean])[0]


@quiet
def _means(
    model: Lifetime, t: ArrayLike, weight: WeightLike, means: Sequence[str]
) -> list[FloatArray]:
    times = as_times(t)
    flat = times.ravel()
    start, end = model.support
    inside = (flat > start) & (flat <= end)
    reference = float(flat[inside].max(initial=0)) or 1.0
    checked = as_weight(weight, reference)
    logs = log_means(model, checked, flat[inside], means)
    if flat[inside].size and (checked.log(flat[inside]) == -np.inf).all() and np.isnan(logs).all():
        raise CannotTell(
            f"The weight {checked.name} is 0 all the way to t = {reference:.4g}, so there is "
            "nothing to average. Choose another weight, or later times."
        )
    fill = np.where(flat == start, model.log_hazard([start]), np.nan) if start in flat else np.nan
    return [shaped_like(row, times) for row in np.exp(spread_over(logs, inside, fill))]


def hazard_quantile(model: LifetimeLike, u: ArrayLike) -> FloatArray:
    """The hazard at the age by which a share u has failed: h(Q(u)).

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    u : array_like
        Shares failed, between 0 and 1.

    Returns
    -------
    ndarray
        In the shape of `u`.
    """
    model = working_at_start(model)
    return model.hazard(_ages(model, u))


def _ages(model: Lifetime, u: ArrayLike) -> FloatArray:
    shares = as_probabilities("u", u)
    ages = np.asarray(model.quantile(shares))
    if not np.isfinite(ages).all():
        raise CannotTell(
            f"This lifetime has no finite quantile at u = {shares[~np.isfinite(ages)].min():g}. "
            "Choose a smaller u."
        )
    return ages


@quiet
def quantile_means(model: LifetimeLike, u: ArrayLike, *, from_zero: bool = False) -> Means:
    """QA, QG and QH: the three means up to the age Q(u) by which a share u has failed.

    A mean divides by Q(u) - Q(0). `from_zero=True` divides by Q(u), as section 6 prints it. The
    two differ when the support starts above 0, and then only the default keeps QA >= QG >= QH.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    u : array_like
        Shares failed, between 0 and 1.
    from_zero : bool
        Whether to divide by Q(u) alone.

    Returns
    -------
    Means

    Examples
    --------
    >>> from ..models.families import Pareto
    >>> print(f"{quantile_means(Pareto(2, 2), 0.5, from_zero=True).harmonic:.5f}")
    2.82843
    """
    model = working_at_start(model)
    ages = _ages(model, u)
    means = weighted_means(model, ages)
    if not from_zero or model.support[0] == 0:
        return means
    share = 1 - model.support[0] / ages
    return Means(means.arithmetic * share, means.geometric**share, means.harmonic / share)
