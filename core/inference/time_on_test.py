"""The test for a trend in the hazard, by total time on test (Barlow and Proschan, 1969)."""

import numpy as np
from scipy import stats

from ..checks import FloatArray, InputError
from ..samples.sample import Sample
from .significance import Trend


class Clock:
    """Total time on test at each failure. Under a constant hazard its steps are exponential.

    Tied failures share the step before them equally, so that rounding does not look like aging.
    """

    def __init__(self, sample: Sample) -> None:
        table = sample.table
        failed = table.failures > 0
        self.ranks = np.append(0, np.cumsum(table.failures[failed]))
        self.readings = np.append(0, table.exposure(table.time[failed]))
        if self.readings[-1] <= 0:
            raise InputError("A test for aging needs a failure after time 0.")

    def trend(self, first: int, last: int) -> Trend:
        """Between two failures, by rank."""
        ranks = np.unique(np.clip(self.ranks, first, last))
        readings: FloatArray = np.interp(ranks, self.ranks, self.readings)
        if readings[-1] == readings[0]:
            return Trend(0.0, 1.0, 1.0)
        # The sum of the inner readings, scaled to end at 1, is a sum of uniforms under the null.
        total = float(np.trapezoid((readings - readings[0]) / (readings[-1] - readings[0]), ranks))
        total, count = total - 0.5, last - first - 1
        statistic = (total - count / 2) / np.sqrt(count / 12)
        if count > 60:
            return Trend.normal(float(statistic))
        null = stats.irwinhall(count)
        return Trend(float(statistic), float(null.cdf(count - total)), float(null.cdf(total)))
