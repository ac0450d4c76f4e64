"""The hazard ratio from inspection data: proportional hazards over a flexible shared baseline."""

import numpy as np

from ...caching import cached_property
from ...checks import CannotTell, FloatArray
from ...estimation.log_linear import VAGUE, LogLinear
from ...numerics.newton import NewtonResult
from ...samples.cells import Cells, Record
from ...samples.identify import require_shape
from ...samples.sample import Sample
from .hazard_ratio import EARLY_TO_LATE, ProportionalHazards, RatioTrend
from .interval_logrank import shared_baseline


class SharedBaseline(ProportionalHazards):
    FURTHEST = 20.0

    def __init__(self, a: Sample, b: Sample) -> None:
        knots, basis, pooled = shared_baseline([a, b])
        first, second = (Cells.of(Record.of(sample), knots) for sample in (a, b))
        self._samples, self._cells = (a, b), first.beside(second).at_rate(pooled.log_rate)
        self._baseline = basis(self._cells.centres)
        # The baseline is that of the sample with more failures, which stays finite.
        own = np.arange(self._cells.centres.size) < first.centres.size
        self._first: FloatArray = own.astype(float) - float(a.failures > b.failures)
        self._clock = np.interp(self._cells.centres, pooled.centres, pooled.clock) - 0.5

    def _fit(self, *columns: FloatArray) -> NewtonResult:
        design = np.column_stack([self._baseline, *(VAGUE * each for each in columns)])
        return LogLinear.on(self._cells, design).maximize()

    @cached_property
    def _constant(self) -> NewtonResult:
        return self._fit(self._first)

    def loglik(self, log_ratio: float) -> float:
        shift = log_ratio * self._first
        model = LogLinear.on(self._cells.at_rate(shift), self._baseline)
        height = model.maximize(self._constant.point[:-1]).loglik
        return float(height + self._cells.failures @ shift)

    @cached_property
    def peak(self) -> tuple[float, float]:
        best = VAGUE * self._constant.point[-1]
        for side in (-1, 1):
            if self.loglik(side * self.FURTHEST) > self._constant.loglik - 1e-3:
                return side * np.inf, np.inf
        return best, VAGUE * np.sqrt(np.linalg.inv(self._constant.information)[-1, -1])

    def trend(self) -> RatioTrend | None:
        """The likelihood ratio test for a log ratio that is straight in the time on test."""
        try:
            for sample in self._samples:
                require_shape(sample, "The test for a trend")
        except CannotTell:
            return None
        if np.isinf(self.peak[0]):
            return None
        found = self._fit(self._first, self._first * self._clock)
        gain = max(found.loglik - self._constant.loglik, 0)
        slope, root = VAGUE * found.point[-1], np.sqrt(2 * gain)
        error = VAGUE * np.sqrt(np.linalg.inv(found.information)[-1, -1])
        # Near 0 the quotient would be all rounding.
        error = abs(slope) / root if root > 0.5 else error
        return RatioTrend.of(float(np.sign(slope) * root), float(EARLY_TO_LATE * error))
