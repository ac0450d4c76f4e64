"""The difference of two restricted mean lives, with an interval that holds with few failures."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ...checks import CannotTell, FloatArray, fraction, non_negative, positive
from ...estimation.limits import Interval
from ...estimation.nonparametric.kaplan_meier import KaplanMeier
from ...estimation.nonparametric.life_lost import LifeLost, onset
from ...estimation.nonparametric.restricted_mean import RestrictedMean, area_under, guide_for
from ...numerics.logs import quiet
from ...samples.sample import Sample, pooled, require_sample
from .risk_sets import share_risk_sets
from .verdict import Group, require_scatter

_MOST_Z = 30


@dataclass(frozen=True)
class Difference(Interval):
    pvalue: float


def gap_limits(first: LifeLost, second: LifeLost, tail: float) -> FloatArray:
    """Limits for the second's lost share minus the first's."""
    (less_a, more_a), (less_b, more_b) = first.margins(tail), second.margins(tail)
    gap = second.lost - first.lost
    return np.array([gap - np.hypot(more_a, less_b), gap + np.hypot(less_a, more_b)])


def gap_pvalue(first: LifeLost, second: LifeLost) -> float:
    """One minus the level at which the limits just reach 0."""

    def room(z: float) -> float:
        lower, upper = gap_limits(first, second, special.ndtr(-z))
        return float(min(-lower, upper))

    z = _MOST_Z if room(_MOST_Z) < 0 else optimize.brentq(room, 0, _MOST_Z) if room(0) < 0 else 0
    return float(2 * special.ndtr(-z))


@quiet
def restricted_mean_difference(
    a: Sample, b: Sample, tau: float, *, level: float = 0.95, start: float = 0.0
) -> Difference:
    """The mean life of a up to tau, minus that of b, among units that have reached `start`.

    Each group's loss of life is a share of the ages at which failures come, and the two shares'
    Wilson intervals are combined as Newcombe (1998) does for proportions. So the interval stays
    inside what is possible, a group with no failure is neither certain nor unknown, and on
    complete samples it is close to Welch's.

    Parameters
    ----------
    a, b : Sample
        The two groups.
    tau : float
        The horizon.
    level : float
        The confidence level.
    start : float
        The age from which life is counted.

    Returns
    -------
    Difference
        With `.estimate`, `.lower`, `.upper` and `.pvalue`.
    """
    first, second = Group(require_sample(a, "a")), Group(require_sample(b, "b"))
    tau, level = positive("tau", tau), fraction("level", level)
    if non_negative("start", start) >= tau:
        raise CannotTell(f"The horizon, {tau:g}, must lie after the starting age, {start:g}.")
    require_scatter(a, b)
    return difference_of(first, second, start, tau, level)


@quiet
def difference_of(a: Group, b: Group, start: float, tau: float, level: float) -> Difference:
    curves, means = [a.curve, b.curve], [a.mean(start, tau), b.mean(start, tau)]
    if not (a.sample.exact and b.sample.exact):
        means = _with_doubt_about_placing(curves, means, start, tau)
    since = onset([a.sample, b.sample], start, tau)
    first, second = (LifeLost.of(*each, since, tau) for each in zip(curves, means, strict=True))
    lower, upper = (tau - since) * gap_limits(first, second, (1 - level) / 2)
    estimate, pvalue = means[0].estimate - means[1].estimate, gap_pvalue(first, second)
    return Difference(estimate, float(lower), float(upper), pvalue, level=level)


def _with_doubt_about_placing(
    curves: list[KaplanMeier], means: list[RestrictedMean], start: float, tau: float
) -> list[RestrictedMean]:
    """A coarse schedule can hide what a fine one shows, such as early failures.

    If both groups are alike, the two together place their failures best. Whatever that would change
    in the difference counts as a further error, and on one schedule it is also made.
    """
    guide = guide_for(pooled([curve.sample for curve in curves]))
    if guide is None:
        return means
    shifts = np.array(
        [
            area_under(c, tau, guide, start).estimate - m.estimate
            for c, m in zip(curves, means, strict=True)
        ]
    )
    errors = np.abs(shifts[0] - shifts[1]) * np.abs(shifts) / (np.hypot(*shifts) or 1)
    shifts *= share_risk_sets(*(curve.sample for curve in curves))
    return [
        RestrictedMean(float(mean.estimate + shift), float(np.hypot(mean.standard_error, error)))
        for mean, shift, error in zip(means, shifts, errors, strict=True)
    ]
