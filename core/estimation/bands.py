"""Uncertainty, written once: the band of any function is that function over an estimate's draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..checks import (
    FloatArray,
    InputError,
    as_floats,
    fraction,
    random_generator,
    whole,
)
from ..models.lifetime import Modelled
from ..numerics.logs import quiet
from ..results import Tabular
from .limits import normal_quantile

if TYPE_CHECKING:
    from .estimate import Draws, Estimate

_BATCH = 50  # draws at a time: enough to share the overhead, few enough to stay in the cache
_BLUR = 0.2  # in standard deviations


@dataclass(frozen=True, eq=False, repr=False)
class Band(Tabular):
    """A confidence band: a function of an estimate, with its limits at the confidence `.level`.

    Attributes
    ----------
    estimate, lower, upper : ndarray
    set_aside : float
        The share of draws that were no lifetime, and were left out.
    """

    estimate: FloatArray
    lower: FloatArray
    upper: FloatArray
    set_aside: float
    """The share of draws left out because their hazard is not integrable at 0."""
    level: float = field(default=0.95, kw_only=True, repr=False)


@quiet
def band(
    estimate: "Estimate | Sequence[Estimate]",
    function: Callable[..., ArrayLike],
    *,
    level: float = 0.95,
    simultaneous: bool = False,
    seed: int = 0,
    draws: int | None = None,
    vectorized: bool = False,
) -> Band:
    """A band for `function(model)`, from an estimate that has draws, as a spline or a fit has.

    A pointwise band covers each value with probability `level`; a simultaneous one covers all of
    them at once. Where the function is nan for the estimate, or for most draws, so is the band.

    Given several independent estimates, `function` takes one model for each. `draws` defaults to
    400, or 1,000 for a simultaneous band. With `vectorized=True` the function gets many draws as
    one model and must keep their leading axis, which is much faster. The hazard, survival, means,
    intensity, elasticity and ratio all do, also on weighted models and order statistics. A
    function that fails on many draws at once gets them one at a time.

    Parameters
    ----------
    estimate : Estimate, or a list of them
        Any with `has_draws`.
    function : callable
        From a lifetime to a number or an array.
    level : float
        The confidence level.
    simultaneous : bool
        Whether to cover all the values at once.
    seed : int
        Of the random draws.
    draws : int, optional
        How many lifetimes to draw.
    vectorized : bool
        Whether the function may get many draws as one lifetime, which is much faster.

    Returns
    -------
    Band

    Examples
    --------
    >>> from ..reading.preloaded import load_dataset
    >>> from .spline.hazard import spline_hazard
    >>> estimate = spline_hazard(load_dataset("leukemia").pooled())
    >>> result = band(estimate, lambda model: model.survival(365))
    >>> print(0.55 < result.lower < result.estimate < result.upper < 0.9)
    True
    """
    estimates = list(estimate) if isinstance(estimate, Sequence) else [estimate]
    if not estimates or not all(isinstance(each, Modelled) for each in estimates):
        raise InputError(
            "A band needs an estimate from spline_hazard or fit. A named distribution has no "
            "uncertainty."
        )
    if not callable(function):
        raise InputError("function must take a model, as in lambda model: model.hazard(t).")
    level, generator = fraction("level", level), random_generator(seed)
    if draws is None:
        draws = int(min(max(1000 if simultaneous else 400, 10 / (1 - level)), 20_000))
    count = whole("draws", draws, least=20, most=100_000)
    centre = as_floats("The function's result", function(*(each.model for each in estimates)))
    drawn = [each.draw(count, generator) for each in estimates]
    values = _over_draws(function, drawn, vectorized)
    if values.shape != (count, *centre.shape):
        raise InputError("The function must keep the leading axis of draws. Try vectorized=False.")
    lower, upper = limits(values.reshape(count, -1), level, simultaneous)
    return Band(
        centre[()],
        np.minimum(lower.reshape(centre.shape), centre),
        np.maximum(upper.reshape(centre.shape), centre),
        1 - float(np.prod([1 - each.set_aside for each in drawn])),
        level=level,
    )


def _over_draws(
    function: Callable[..., ArrayLike], drawn: list["Draws"], vectorized: bool
) -> FloatArray:
    if vectorized:
        batches = zip(*(each.batches(_BATCH) for each in drawn), strict=True)
        try:
            return np.concatenate([np.array(function(*m), dtype=float, ndmin=1) for m in batches])
        except InputError:
            raise
        except (TypeError, ValueError, IndexError):
            # It ran on the estimate itself, so it is many at once that it cannot take.
            pass
    return np.array([function(*models) for models in zip(*drawn, strict=True)], dtype=float)


@quiet
def quantile_band(estimate: "Estimate", time: float, *, level: float = 0.95, seed: int = 0) -> Band:
    """The band for the time at which the model's survival is what it is at `time`.

    That covers any quantile of the model or of an order statistic of it. The limits are where the
    band of the cumulative hazard crosses that level, which spares inverting every draw.

    Parameters
    ----------
    estimate : Estimate
        A spline or a fit.
    time : float
        The estimate of the quantile.
    level : float
        The confidence level.
    seed : int
        Of the random draws.

    Returns
    -------
    Band
    """
    start = estimate.model.support[0]
    positions = np.sinh(np.linspace(-1, 1, 81) * 7) / 30
    times = start + (time - start) * np.exp(positions)
    result = band(
        estimate,
        lambda model: model.log_cumulative_hazard(times),
        level=level,
        seed=seed,
        vectorized=True,
    )
    height = estimate.model.log_cumulative_hazard(time)
    early, late = (
        start
        + (time - start)
        * np.exp(np.interp(height, np.minimum(edge, 1e300), positions, -np.inf, np.inf))
        for edge in (result.upper, result.lower)
    )
    return Band(np.array(time)[()], early, late, result.set_aside, level=level)


@quiet
def limits(values: FloatArray, level: float, simultaneous: bool) -> tuple[FloatArray, FloatArray]:
    """The limits that hold a share `level` of the rows: in each column, or in all at once."""
    ordered = np.sort(values, axis=0)
    defined = (~np.isnan(values)).sum(axis=0)

    def quantile(share: float) -> FloatArray:
        # Order statistics, not interpolation, since draws can be infinite.
        place = np.clip(
            np.rint(share * (defined + 1)).astype(int) - 1, 0, np.maximum(defined - 1, 0)
        )
        chosen = np.take_along_axis(ordered, place[None], axis=0)[0]
        return np.where(2 * defined > len(values), chosen, np.nan)

    # One order statistic jumps from draw to draw along a curve. A mean of several does not.
    tails = special.ndtr(-normal_quantile(level) + np.linspace(-_BLUR, _BLUR, 11))
    lower, upper = (
        np.mean([quantile(each) for each in shares], axis=0) for shares in (tails, 1 - tails)
    )
    if not simultaneous:
        return lower, upper
    # Widen the pointwise limits by one factor, on the log scale where the draws are positive.
    positive = ordered[0] > 0

    def scaled(x: FloatArray) -> FloatArray:
        return np.where(positive, np.log(x), x)

    middle = scaled(quantile(0.5))
    below, above, offsets = middle - scaled(lower), scaled(upper) - middle, scaled(values) - middle
    strain = np.where(offsets > 0, offsets / above, -offsets / below)
    worst = np.where(np.isfinite(strain), strain, 0).max(axis=1, initial=0)
    factor = max(float(np.quantile(worst, level, method="higher")), 1.0)
    wide = np.stack([middle - factor * below, middle + factor * above])
    wide = np.where(positive, np.exp(wide), wide)
    # No limit leaves the range of the draws, so a probability stays between 0 and 1.
    wide = np.clip(wide, quantile(0), quantile(1))
    return np.fmin(wide[0], lower), np.fmax(wide[1], upper)
