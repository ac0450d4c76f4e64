"""The tests for aging, on inspection data.

Each adds one direction to the log hazard of its null, the one that the test for exact times looks
in, and fits both to the intervals. The statistic is the signed root of the likelihood ratio. It
needs no imputed times, and no knowledge of the inspections that a failed unit never had.
"""

import numpy as np

from ...checks import FloatArray
from ...estimation.log_linear import VAGUE, LogLinear
from ...estimation.spline.basis import Layout
from ...samples.cells import Cells, Record
from ...samples.sample import Sample
from .weibull_score import POWER

# With d failures a signed root is off centre by about a constant over sqrt(d). If every unit
# fails, the last failure is always at the end of the time on test, which gives sqrt(3) for the
# trend. The bend's constant, and the way both change with the share failed, are from simulation.
_TREND_BIAS, _BEND_BIAS = np.sqrt(3), -0.6


class IntervalTests:
    def __init__(self, sample: Sample) -> None:
        record = Record.of(sample)
        self.failures, self.share_failed = sample.failures, sample.failures / sample.size
        self.binned = record.binned
        layout = Layout.of(record)
        cells = Cells.of(record, layout.knots)
        self.cells = cells.at_rate(cells.log_rate)
        self.ages = (cells.centres - layout.centre) / layout.spread
        self.clock = cells.clock

    def _fit(self, *columns: FloatArray) -> tuple[FloatArray, float]:
        design = np.column_stack([np.ones_like(self.ages), *columns])
        peak = LogLinear.on(self.cells, VAGUE * design).maximize()
        return VAGUE * peak.point, peak.loglik

    def _signed_root(self, direction: FloatArray, *null: FloatArray) -> float:
        (coefficients, height), (_, base) = self._fit(*null, direction), self._fit(*null)
        return float(np.sign(coefficients[-1]) * np.sqrt(2 * max(height - base, 0)))

    def trend(self) -> float:
        """Against the exponential; positive for a rising hazard."""
        bias = _TREND_BIAS * self.share_failed**2 / np.sqrt(self.failures)
        return float(self._signed_root(self.clock - 0.5) - bias)

    def bend(self) -> float:
        """Against the Weibull; positive for a rising elasticity."""
        (level, slope), _ = self._fit(self.ages)
        rates = np.exp(level + slope * self.ages)
        expected = self.cells.time_on_test * rates
        direction = self.cells.cumulative(rates) ** POWER
        direction /= expected @ direction / expected.sum()
        bias = _BEND_BIAS * (1 - self.share_failed**2) / np.sqrt(self.failures)
        return float(self._signed_root(direction, self.ages) - bias)

    def turn(self, age: float) -> tuple[float, float]:
        """The trends before and after an age, each with the other free."""
        cut = float(np.interp(np.log(age), self.cells.centres, self.clock))
        late = (self.cells.centres > np.log(age)).astype(float)
        before = (1 - late) * (self.clock / cut - 0.5)
        after = late * ((self.clock - cut) / max(1 - cut, 1e-9) - 0.5)
        return self._signed_root(before, late, after), self._signed_root(after, late, before)
