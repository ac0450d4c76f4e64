"""The aging functions of a lifetime. Each is nan at times where it is not defined."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..checks import CannotTell, FloatArray, as_times, fraction, positive
from ..models.grids import typical_time
from ..models.lifetime import Lifetime, LifetimeLike, as_lifetime, working_at_start
from ..numerics.logs import quiet, shaped_like, spread_over
from ..numerics.quadrature import log_integral, log_tail_integral


@quiet
def aging_intensity(model: LifetimeLike, t: ArrayLike) -> FloatArray:
    """The aging intensity.

    The hazard at t over its average up to t: t h(t) / H(t).

    Above 1 the unit is aging, below 1 it is improving (Jiang, Ji and Xiao, 2003).

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.

    Returns
    -------
    ndarray
        Without a unit, in the shape of `t`.

    Examples
    --------
    >>> from ..models.families import Weibull
    >>> aging_intensity(Weibull(shape=2, scale=5), [1, 10])
    array([2., 2.])
    """
    model = working_at_start(model)
    times = as_times(t)
    if model.support[0] == 0:
        times = model.off_start(times)
    return np.exp(np.log(times) + model.log_hazard(times) - model.log_cumulative_hazard(times))


def hazard_elasticity(model: LifetimeLike, t: ArrayLike) -> FloatArray:
    """The hazard's elasticity.

    The percentage by which the hazard grows when age grows by 1%: t h'(t) / h(t).

    It increases exactly when the lifetime is IFRR (Kayid and Alanazi, Proposition 2.4).

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.

    Returns
    -------
    ndarray
        Without a unit, in the shape of `t`.

    Examples
    --------
    >>> from ..models.families import Gompertz
    >>> hazard_elasticity(Gompertz(eta=1, b=2), [1, 3])
    array([2., 6.])
    """
    model = as_lifetime(model)
    return model.elasticity(t)


@quiet
def failure_rate_ratio(model: LifetimeLike, t: ArrayLike, alpha: float) -> FloatArray:
    """The failure rate ratio: how much the hazard has grown since an earlier age.

    h(t) / h(alpha t), where both times are in the support (Kayid and Alanazi, Definition 2.1).

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.
    alpha : float
        The earlier age as a share of the later, between 0 and 1.

    Returns
    -------
    ndarray
        In the shape of `t`.

    Examples
    --------
    >>> from ..models.families import Weibull
    >>> failure_rate_ratio(Weibull(shape=3, scale=1), [1, 7], alpha=0.5)
    array([4., 4.])
    """
    model = as_lifetime(model)
    alpha = fraction("alpha", alpha)
    times = model.off_start(as_times(t))
    start, end = model.support
    ratio = np.exp(model.log_hazard(times) - model.log_hazard(alpha * times))
    defined = (alpha * times >= start) & ((times < end) | model.truncated)
    return np.where(defined, ratio, np.nan)[()]


@quiet
def reversed_hazard(model: LifetimeLike, t: ArrayLike) -> FloatArray:
    """The reversed hazard.

    f(t) / F(t): the rate of having just failed, among units that have failed by t.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.

    Returns
    -------
    ndarray
        In the shape of `t`.

    Examples
    --------
    >>> from ..models.families import Uniform
    >>> reversed_hazard(Uniform(0, 10), [2, 5])
    array([0.5, 0.2])
    """
    model = as_lifetime(model)
    times = as_times(t)
    values = np.exp(model.log_density(times) - model.log_failure_probability(times))
    return np.where(times == model.support[0], np.inf, values)[()]


def _require_whole_tail(model: Lifetime) -> None:
    if model.truncated:
        raise CannotTell(
            f"The mean life needs the whole tail, but this estimate ends at {model.support[1]:g}. "
            "Use the spline estimate or a fitted family."
        )


def _log_area_after(model: Lifetime, times: FloatArray) -> FloatArray:
    start, end = model.support
    return log_tail_integral(
        lambda u: -model.cumulative_hazard(u), times, start=start, end=end, breaks=model.breaks
    )


def _log_area_before(model: Lifetime, times: FloatArray) -> FloatArray:
    return log_integral(
        lambda u: -model.cumulative_hazard(u), times, start=model.support[0], breaks=model.breaks
    )


@quiet
def mean_life_up_to(model: Lifetime, times: FloatArray) -> FloatArray:
    start = model.support[0]
    inside = np.maximum(times, start * (1 + 1e-12))
    return np.asarray(
        np.where(times > start, start + np.exp(_log_area_before(model, inside)), times)
    )


@quiet
def mean_life(
    model: LifetimeLike, *, near: float | None = None, horizon: float | None = None
) -> FloatArray:
    """The mean time to failure (MTTF).

    With a `horizon`, it is the mean of the life up to that age.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    near : float, optional
        A typical life, if one is known. It saves a search.
    horizon : float, optional
        The age at which to stop counting.

    Returns
    -------
    ndarray
        One number, which is infinite if the tail is too heavy.

    Examples
    --------
    >>> from ..models.families import Uniform
    >>> print(mean_life(Uniform(0, 10), horizon=4).round(9))
    3.2
    """
    model = as_lifetime(model)
    start, end = model.support
    if horizon is not None and (positive("horizon", horizon) < end or model.truncated):
        return mean_life_up_to(model, np.array([float(horizon)]))[..., 0][()]
    _require_whole_tail(model)
    middle = np.array([near or typical_time(model)])
    areas = np.exp(_log_area_before(model, middle)) + np.exp(_log_area_after(model, middle))
    return np.asarray(start + areas)[..., 0][()]


@quiet
def mean_residual_life(model: LifetimeLike, t: ArrayLike) -> FloatArray:
    """The mean life left to a unit of age t. It is infinite where the tail is too heavy.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.

    Returns
    -------
    ndarray
        In the shape of `t`.

    Examples
    --------
    >>> from ..models.families import Lomax
    >>> mean_residual_life(Lomax(shape=3, scale=2), [0, 4])
    array([1., 3.])
    """
    model = as_lifetime(model)
    _require_whole_tail(model)
    times = as_times(t)
    flat = times.ravel()
    if model.never_fails > 0:
        return shaped_like(np.full_like(flat, np.inf), times)
    start, end = model.support
    cumulative = model.cumulative_hazard(flat)
    # Beyond this cumulative hazard, rounding in H outweighs the error of the tail's expansion.
    early, far = flat <= start, (cumulative > 1e5) & (flat < end)
    inside = ~early & ~far & (flat < end)
    result = np.zeros_like(flat)
    result[inside] = np.exp(_log_area_after(model, flat[inside]) + cumulative[inside])
    result[far] = 1 / (model.hazard(flat[far]) + model.elasticity(flat[far]) / flat[far])
    if early.any():
        result[early] = mean_life(model) - flat[early]
    return shaped_like(result, times)


@quiet
def mean_inactivity_time(model: LifetimeLike, t: ArrayLike) -> FloatArray:
    """The mean time since failure, for a unit that is found failed at age t.

    It is the integral of F up to t, over F(t), where F is the share failed.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.

    Returns
    -------
    ndarray
        In the shape of `t`. It is 0 at the start of the support, and nan before it.

    Examples
    --------
    >>> from ..models.families import Uniform
    >>> mean_inactivity_time(Uniform(0, 10), [4, 12])
    array([2., 7.])
    """
    model, times = as_lifetime(model), as_times(t)
    flat, (start, end) = times.ravel(), model.support
    log_failed = model.log_failure_probability(flat)
    inside = (flat > start) & ((flat <= end) | (not model.truncated))
    breaks = (*model.breaks, end)
    log_area = log_integral(model.log_failure_probability, flat[inside], start=start, breaks=breaks)
    means = np.exp(log_area - log_failed[..., inside])
    # Where F is too steep to integrate, its tail is all but exponential.
    steep = log_failed[..., inside] < -1e7
    if steep.any():
        means = np.where(steep, 1 / reversed_hazard(model, flat[inside]), means)
    return shaped_like(spread_over(means, inside, np.where(flat == start, 0, np.nan)), times)


@quiet
def areas_under(model: LifetimeLike, times: ArrayLike) -> FloatArray:
    """The mean life up to each of some sorted times, the last of which may be infinite.

    It is `mean_life` on one fixed grid, to about four digits. That is ample for the limits of a
    band, and over hundreds of draws far faster than refining the integral for each.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    times : array_like
        Horizons, in rising order.

    Returns
    -------
    ndarray
        One mean life for each time.
    """
    model, times = as_lifetime(model), np.atleast_1d(as_times(times, allow_infinite=True))
    start, end = model.support
    last = min(times[np.isfinite(times)].max(initial=0) or typical_time(model), end)
    length = max(last - start, 1e-300)
    offsets = [np.geomspace(1e-9, 1, 80), np.linspace(0, 1, 150)]
    if times[-1] == np.inf:
        offsets.append(np.append(np.linspace(1, 3, 60), np.geomspace(3, 1e6, 100)))
    grid = np.minimum(
        np.union1d(start + length * np.concatenate(offsets), times), min(end, start + 1e6 * length)
    )
    areas = areas_on_grid(grid, model.cumulative_hazard(grid))
    return np.asarray(areas[..., np.searchsorted(grid, times).clip(max=grid.size - 1)])


@quiet
def log_residual_lives(model: Lifetime, times: FloatArray) -> FloatArray:
    """ln of the mean residual life at some sorted times, by `areas_under`."""
    areas = areas_under(model, np.append(times, np.inf))
    return np.asarray(np.log(areas[..., -1:] - areas[..., :-1]) + model.cumulative_hazard(times))


def areas_on_grid(grid: FloatArray, cumulative: FloatArray) -> FloatArray:
    """The area under survival up to each time, with the hazard constant between two of them."""
    cumulative = cumulative.clip(max=1e300)
    parts = (
        np.diff(grid) * np.exp(-cumulative[..., :-1]) * special.exprel(-np.diff(cumulative).clip(0))
    )
    return np.asarray(grid[0] + np.cumsum(np.insert(parts, 0, 0, axis=-1), axis=-1))
