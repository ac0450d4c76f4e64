"""The mean life up to a horizon: the area under the survival curve."""

from dataclasses import dataclass

import numpy as np
from scipy import integrate

from ...checks import CannotTell, FloatArray, positive
from ...models.lifetime import Lifetime
from ...numerics.logs import quiet
from ...samples.risk_table import TIE_TOLERANCE
from ...samples.sample import Sample
from ..spline.hazard import SplineHazard, fit_spline
from .kaplan_meier import KaplanMeier, Turnbull, kaplan_meier

_NODES = np.linspace(0, 1, 17) ** 2  # dense at a stretch's start, where a hazard may be singular
_DRAWS = 100
_MOST_GUIDED = 60


@dataclass(frozen=True)
class RestrictedMean:
    estimate: float
    standard_error: float


@quiet
def restricted_mean(sample: Sample, tau: float) -> RestrictedMean:
    """The restricted mean survival time (RMST).

    The mean life up to the horizon tau: the area under the Kaplan-Meier curve.

    With intervals the curve does not say where in a stretch its failures lie. The spline estimate
    places them, and its doubt about that is part of the standard error.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    tau : float
        The horizon.

    Returns
    -------
    RestrictedMean
        The RMST, as `.estimate` and `.standard_error`.

    Examples
    --------
    >>> result = restricted_mean(Sample([2, 4, 5, 7, 9, 12], [1, 1, 0, 1, 0, 1]), tau=10)
    >>> print(f"{result.estimate:.4f} {result.standard_error:.4f}")
    7.0000 1.2981
    """
    return area_under(kaplan_meier(sample), tau, guide_for(sample))


def guide_for(sample: Sample) -> SplineHazard | None:
    """What places failures inside their stretches, if the sample needs and allows it."""
    try:
        return None if sample.exact else fit_spline(sample, coarse=True)
    except CannotTell:
        return None


@quiet
def area_under(
    curve: KaplanMeier,
    tau: float,
    guide: SplineHazard | None,
    start: float = 0.0,
    *,
    with_error: bool = True,
) -> RestrictedMean:
    """The mean life up to tau, of the units that have reached the age `start`.

    With intervals the standard error is most of the cost, so it can be skipped, and is then nan.
    """
    tau, last_time = positive("tau", tau), curve.sample.last_time
    if tau > last_time * (1 + TIE_TOLERANCE) and curve.steps[-1] > 0:
        raise CannotTell(
            f"The horizon, {tau:g}, is past the last observation, {last_time:g}, when "
            f"units were still working. Choose a horizon of at most {last_time:g}."
        )
    if isinstance(curve, Turnbull):
        return _area_with_stretches(curve, tau, guide, start, with_error)
    if start > 0:
        curve = kaplan_meier(curve.sample.from_age(start))
    used = int(np.searchsorted(curve.time, tau))
    areas = curve.steps[: used + 1] * np.diff(np.concatenate([[0], curve.time[:used], [tau]]))
    remaining = np.cumsum(areas[::-1])[::-1]
    alive = min(used, int(np.count_nonzero(curve.steps)) - 1)
    variance = remaining[1 : alive + 1] ** 2 @ np.diff(curve.greenwood[: alive + 1])
    return RestrictedMean(float(remaining[0]), float(np.sqrt(variance)))


def _area_with_stretches(
    curve: Turnbull, tau: float, guide: SplineHazard | None, start: float, with_error: bool
) -> RestrictedMean:
    """The area from `start` to tau and the survival at `start` are both linear in the steps."""
    places, unpassed = _placed(curve, guide, start, tau, _DRAWS if with_error else 0)
    # A row for the estimate and each alternative; a column for each value in curve.steps.
    lengths = np.diff(places, prepend=start, append=tau)
    at_start = np.diff(unpassed, prepend=0, append=1)
    alive = at_start @ curve.steps
    if not alive[0] > 0:
        raise CannotTell(f"The survival curve has reached 0 by the age {start:g}.")
    areas = lengths @ curve.steps / alive
    if not with_error:
        return RestrictedMean(start + float(areas[0]), np.nan)
    slopes = (lengths[0] - areas[0] * at_start[0]) * curve.steps / alive[0]
    known = np.zeros(curve.covariance.spread.shape[0])
    known[: slopes.size] = slopes[: known.size]
    # Without a guide the alternatives are the two extremes, which a 95% interval must reach.
    doubt = np.nanvar(areas[1:]) if guide else np.ptp(areas[1:]) ** 2 / 16
    variance = curve.covariance.variance_of(known) + doubt
    return RestrictedMean(start + float(areas[0]), float(np.sqrt(variance)))


def _placed(
    curve: Turnbull, guide: SplineHazard | None, start: float, tau: float, draws: int
) -> tuple[FloatArray, FloatArray]:
    """For each stretch, its failures' mean time, and the share of them that come after `start`.

    The times are held between `start` and tau. Row 0 is the estimate.
    """
    low, high = np.clip([curve.start, curve.time], start, tau)
    widths = curve.time - curve.start
    later = np.where(widths > 0, np.clip((curve.time - start) / widths, 0, 1), curve.time >= start)
    even = low + (high - low) * np.nan_to_num((curve.time - (low + high) / 2) / widths)
    if guide is None:
        after = [later, curve.start >= start, later > 0]
        return np.array([even, low, high]), np.array(after, dtype=float)
    places, unpassed = np.tile(even, (1 + draws, 1)), np.tile(later, (1 + draws, 1))
    # A narrow stretch with few failures leaves little to place.
    matter = (high - low) * -np.diff(curve.steps)
    chosen = np.argsort(-matter)[: min(_MOST_GUIDED, np.count_nonzero(matter))]
    times = low[chosen, None] + (high - low)[chosen, None] * _NODES
    models = [guide.without_floor(guide.coefficients[None])]
    if draws:
        models += guide.draw(draws, np.random.default_rng(0)).batches(draws)
    outlasting = np.concatenate(
        [
            _share_outlasting(model, curve.start[chosen], curve.time[chosen], times)
            for model in models
        ]
    )
    places[:, chosen] = low[chosen] + integrate.trapezoid(outlasting, times[None], axis=-1)
    unpassed[:, chosen] = outlasting[..., 0]
    return places, unpassed


def _share_outlasting(
    model: Lifetime, start: FloatArray, end: FloatArray, times: FloatArray
) -> FloatArray:
    """Of the failures in each stretch, the share that come after each of its times."""
    cumulative = model.cumulative_hazard(np.column_stack([start, times, end]))
    failed = -np.expm1(cumulative[..., :1] - cumulative)
    return np.asarray(np.nan_to_num(1 - failed[..., 1:-1] / failed[..., -1:], nan=0.5))
