"""The few values at which a stress was set, from the many that were measured."""

import numpy as np

from ..checks import FloatArray

_MOST_SET_POINTS, _LEAST_AT_A_POINT = 12, 3
_SPREAD_OVER_GAP = 0.6  # Measured values stay this near each other, beside the gap between points.


def set_points(values: FloatArray) -> FloatArray | None:
    """Return the value that each was meant to be, if they gather at a few, and otherwise None.

    >>> set_points(np.array([84.6, 85.4, 85.1, 104.7, 105.2, 105.0]))
    array([ 85.,  85.,  85., 105., 105., 105.])
    """
    known = np.sort(values[~np.isnan(values)])
    gaps = np.diff(known)
    if np.count_nonzero(gaps) < _MOST_SET_POINTS and np.count_nonzero(gaps) < 2 * known.size / 3:
        return values
    for count in range(2, _MOST_SET_POINTS + 1):
        cuts = np.sort(np.argsort(-gaps)[: count - 1]) + 1
        parts = np.split(known, cuts)
        spread = max(np.ptp(part) for part in parts)
        if min(map(len, parts)) < _LEAST_AT_A_POINT:
            return None
        if spread < _SPREAD_OVER_GAP * gaps[cuts - 1].min():
            digits = -int(np.floor(np.log10(gaps[cuts - 1].min() / 5)))
            points = np.array([round(float(np.median(part)), digits) for part in parts])
            nominal = points[np.searchsorted(known[cuts], values, "right")]
            return np.where(np.isnan(values), np.nan, nominal)
    return None
