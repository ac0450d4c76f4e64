"""Rates of failure from counts over exposure, and the ratio of two."""

import numpy as np

from ...estimation.limits import Interval, Ratio
from ...estimation.repairs.between_failures import limits_of_count
from ...samples.exposures import Exposures


def failure_rate(counts: Exposures, level: float = 0.95) -> Interval:
    """Return the failures in a unit of time, with limits from the spread between the rows."""
    least, most = limits_of_count(counts.failures, counts.time, level)
    rates = np.array([counts.failures.sum(), least, most]) / counts.time.sum()
    return Interval(*rates.tolist(), level=level)


def ratio_of_rates(first: Exposures, second: Exposures, level: float = 0.95) -> Ratio:
    """Return the first rate over the second.

    Its limits are recovered from each rate's own, by the MOVER method (Li, Tang and Wong, 2014),
    which also holds where a count is 0.
    """
    rates = failure_rate(first, level), failure_rate(second, level)
    with np.errstate(divide="ignore", invalid="ignore"):
        estimate = np.divide(rates[0].estimate, rates[1].estimate)
        upper = np.divide(1, _lower_limit(*rates[::-1]))
    return Ratio(float(estimate), _lower_limit(*rates), float(upper), level=level)


def _lower_limit(top: Interval, bottom: Interval) -> float:
    if top.lower == 0:
        return 0.0
    product, near = top.estimate * bottom.estimate, top.lower * (2 * top.estimate - top.lower)
    far = bottom.upper * (2 * bottom.estimate - bottom.upper)
    return float(near / (product + np.sqrt(product**2 - near * far)))
