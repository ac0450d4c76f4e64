"""The empirical curves of Kayid and Alanazi, section 4: the failure rate ratio and the TTT plot."""

from dataclasses import dataclass

import numpy as np

from ...checks import CannotTell, FloatArray, fraction
from ...results import Tabular
from ...samples.risk_table import TIE_TOLERANCE
from ...samples.sample import Sample, require_sample
from ..nonparametric.kaplan_meier import kaplan_meier


@dataclass(frozen=True, eq=False, repr=False)
class EmpiricalRatio(Tabular):
    time: FloatArray
    ratio: FloatArray


def plotting_survival(sample: Sample) -> FloatArray:
    """Survival after each row of the risk table, by Herd and Johnson's rule.

    Without censoring it is (n + 1 - i) / (n + 1) after the i-th failure, and never reaches 0.
    """
    table = sample.table
    return np.cumprod(1 - table.failures / (table.at_risk + 1), dtype=float)


def empirical_ratio(sample: Sample, alpha: float) -> EmpiricalRatio:
    """Kayid and Alanazi's estimate of h(t) / h(alpha t), at the failures after t(1) / alpha.

    It counts the failures in equal windows around t and around the failure nearest alpha t. The
    window is the widest gap next to either, so it holds a few failures at any sample size, and the
    estimate does not settle as n grows.

    Where the paper is silent: survival is (n + 1 - i) / (n + 1); the gaps missing at the two ends
    are left out; tied failures give one point, with gaps to the next distinct times; of two equally
    near failures the earlier is taken; and with censoring each failure counts for its step in
    `plotting_survival`.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    alpha : float
        The earlier age as a share of the later, between 0 and 1.

    Returns
    -------
    EmpiricalRatio
        The arrays `.time` and `.ratio`.

    Examples
    --------
    >>> empirical_ratio(Sample([1, 2, 3, 4]), alpha=0.5).ratio
    array([3., 2.])
    """
    alpha = fraction("alpha", alpha)
    require_sample(sample).require_exact("The paper's empirical ratio")
    sample.require_failures(2, "The empirical ratio")
    failed = sample.table.failures > 0
    time, survival = sample.table.time[failed], plotting_survival(sample)[failed]
    slack = 10 * TIE_TOLERANCE * time
    later = np.flatnonzero(alpha * time > time[0] + slack)
    if later.size == 0:
        raise CannotTell(
            f"The empirical ratio at alpha = {alpha:g} needs a failure after {time[0] / alpha:g}, "
            f"and the last is at {time[-1]:g}. Choose a larger alpha."
        )
    target = alpha * time[later]
    above = np.searchsorted(time, target)
    nearer_below = target - time[above - 1] <= time[above] - target + slack[above]
    earlier = np.minimum(above - nearer_below, later - 1)
    gaps = np.concatenate([[0], np.diff(time), [0]])
    widest = np.maximum(gaps[:-1], gaps[1:])
    window = np.maximum(widest[later], widest[earlier]) + slack[later]
    steps = np.append(1.0, survival)

    def hazard_near(rows: np.ndarray) -> FloatArray:
        first = np.searchsorted(time, time[rows] - window)
        stop = np.searchsorted(time, time[rows] + window, side="right")
        return np.asarray((steps[first] - steps[stop]) / survival[rows])

    return EmpiricalRatio(time[later], hazard_near(later) / hazard_near(earlier))


@dataclass(frozen=True, eq=False, repr=False)
class TotalTimeOnTest(Tabular):
    failed: FloatArray
    """The share failed, out of all that are seen to fail."""
    scaled: FloatArray
    """The time on test by then, as a share of that at the last failure."""


def total_time_on_test(sample: Sample) -> TotalTimeOnTest:
    """The scaled total-time-on-test curve: concave if the hazard rises, convex if it falls.

    It is the area under the Kaplan-Meier curve against the share failed. With censoring both are
    scaled by their values at the last failure, so a constant hazard still gives the diagonal.

    Parameters
    ----------
    sample : Sample
        The lives observed.

    Returns
    -------
    object
        The arrays `.failed` and `.scaled`.

    Examples
    --------
    >>> total_time_on_test(Sample([1, 2, 5])).scaled
    array([0.   , 0.375, 0.625, 1.   ])
    """
    require_sample(sample).require_exact("The total-time-on-test curve")
    sample.require_failures(1, "The total-time-on-test curve")
    curve = kaplan_meier(sample)
    area = np.append(
        0, np.cumsum(curve.steps[:-1] * np.diff(curve.time, prepend=sample.first_entry))
    )
    if area[-1] == 0:
        raise CannotTell("The total-time-on-test curve needs a failure after time 0.")
    return TotalTimeOnTest((1 - curve.steps) / (1 - curve.steps[-1]), area / area[-1])
