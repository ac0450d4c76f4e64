"""The test for a trend in the hazard, by total time on test (Barlow and Proschan, 1969)."""

import numpy as np
from scipy import stats

from ...checks import CannotTell, FloatArray
from ...estimation.significance import Trend
from ...samples.sample import Sample

_LONG_SILENCE = 3  # mean gaps between failures; under a constant hazard, one gap in twenty


class TotalTimeOnTest:
    """Total time on test at each failure. Under a constant hazard its steps are exponential.

    Tied failures share the step before them equally, so that rounding does not look like aging.
    """

    def __init__(self, sample: Sample) -> None:
        table = sample.table
        failed = table.failures > 0
        self.ranks = np.append(0, np.cumsum(table.failures[failed]))
        self.readings = np.append(0, table.exposure(table.time[failed]))
        if self.readings[-1] <= 0:
            raise CannotTell("A test for aging needs a failure after time 0.")
        self.failures, self.end = int(self.ranks[-1]), float(table.exposure(table.time[-1:])[0])

    def overall(self) -> Trend:
        """Up to the last failure, as Barlow and Proschan have it.

        But after a long time on test with no failure, that time counts too, against a rise and
        toward a fall.
        """
        found = self.trend(0, self.failures)
        if self.end <= self.readings[-1] * (1 + _LONG_SILENCE / self.failures):
            return found
        whole = self.to_the_end(0)
        return whole if whole.statistic < found.statistic else found

    def to_the_end(self, first: int) -> Trend:
        """From a failure until the watch ends, which then counts as one more."""
        if self.end <= self.readings[-1]:
            return self.trend(first, self.failures)
        return _trend(
            np.append(self.ranks, self.failures + 1),
            np.append(self.readings, self.end),
            first,
            self.failures + 1,
        )

    def trend(self, first: int, last: int) -> Trend:
        """Between two failures, by rank."""
        return _trend(self.ranks, self.readings, first, last)


def _trend(all_ranks: np.ndarray, all_readings: FloatArray, first: int, last: int) -> Trend:
    ranks = np.unique(np.clip(all_ranks, first, last))
    readings: FloatArray = np.interp(ranks, all_ranks, all_readings)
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
