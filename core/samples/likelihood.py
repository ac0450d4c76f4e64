"""The log-likelihood of a lifetime for a sample, at a cost that does not grow with the sample."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ..checks import FloatArray
from ..models.lifetime import Lifetime
from ..numerics.logs import Curve, quiet
from .condensing import (
    COARSE_BINS,
    WeightedIntervals,
    WeightedTimes,
    binned,
    binned_intervals,
    condense,
    distinct_intervals,
    thinned,
    thinned_intervals,
)
from .sample import Sample

_NONE = np.empty(0)


def intervals_of(sample: Sample, *, local: bool = False) -> tuple[WeightedIntervals, bool]:
    """The failures that are known only to lie in intervals, and whether they had to be binned."""
    if sample.exact:
        return (_NONE, _NONE, _NONE), False
    rows = sample.bracketed
    columns = sample.lower[rows], sample.time[rows], sample.count[rows]
    if distinct := distinct_intervals(*columns):
        return distinct, False
    return binned_intervals(*columns, local=local), True


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Each unit lasts from its entry to its lower end.

    Then it fails at once, with the hazard there, or before its upper end, or is not seen again.
    """

    failures: WeightedTimes
    """The exact ones."""
    exposure: WeightedTimes
    """Lower ends with their counts, and delayed entries with minus theirs."""
    intervals: WeightedIntervals
    last_time: float

    @classmethod
    def of(cls, sample: Sample) -> "Likelihood":
        if sample.exact and (rows := binned(sample)):
            (time, failures, leaving), entries = rows, (_NONE, _NONE)
        else:
            table = sample.working
            time, failures, leaving = table.time, table.failures, table.leaving
            entries = condense(table.entry_time, table.entering)
        failed, exits = np.flatnonzero(failures > 0), condense(time, leaving)
        intervals, _ = intervals_of(sample)
        return cls(
            condense(time[failed], failures[failed]),
            (np.append(exits[0], entries[0]), np.append(exits[1], -entries[1])),
            intervals,
            float(intervals[1].max(initial=time.max(initial=0))),
        )

    @classmethod
    def of_times(
        cls, times: FloatArray, counts: FloatArray, survivors: tuple[float, float] = (0, 0)
    ) -> "Likelihood":
        """Of exact failures, and so many survivors at one age."""
        exposure = np.append(times, survivors[0]), np.append(counts, survivors[1])
        return cls((times, counts), exposure, (_NONE, _NONE, _NONE), float(exposure[0].max()))

    def of_failures(self) -> "Likelihood":
        """Of the failures alone, each at the time when it was found."""
        return Likelihood.of_times(*self.found)

    def coarse(self, bins: int = COARSE_BINS) -> "Likelihood":
        """On a few times for each bin."""
        times, counts = self.exposure
        exits = thinned(times[counts > 0], counts[counts > 0], bins)
        entries = thinned(times[counts < 0], -counts[counts < 0], bins)
        exposure = np.append(exits[0], entries[0]), np.append(exits[1], -entries[1])
        intervals = thinned_intervals(*self.intervals, bins)
        return Likelihood(thinned(*self.failures, bins), exposure, intervals, self.last_time)

    def mapped(self, function: Curve) -> "Likelihood":
        """With a rising function applied to every time."""
        lower, upper, counts = self.intervals
        return Likelihood(
            (function(self.failures[0]), self.failures[1]),
            (function(self.exposure[0]), self.exposure[1]),
            (function(lower), function(upper), counts),
            float(function(np.array(self.last_time))),
        )

    def __add__(self, other: "Likelihood") -> "Likelihood":
        """Of both samples together."""
        pairs = zip(astuple(self)[:3], astuple(other)[:3], strict=True)
        joined: list[Any] = [tuple(map(np.append, own, theirs)) for own, theirs in pairs]
        return Likelihood(joined[0], joined[1], joined[2], max(self.last_time, other.last_time))

    @property
    def found(self) -> WeightedTimes:
        """When the failures were found: at once, or at the end of their intervals."""
        return (
            np.append(self.failures[0], self.intervals[1]),
            np.append(self.failures[1], self.intervals[2]),
        )

    def _steps(self, model: Lifetime) -> FloatArray:
        """The hazard's integral over each interval."""
        lower, upper, _ = self.intervals
        return model.cumulative_hazard(upper) - model.cumulative_hazard(lower)

    @quiet
    def expected_failures(self, model: Lifetime) -> FloatArray:
        """The hazard's integral over the time on test; given a failure in an interval, its mean."""
        total = model.cumulative_hazard(self.exposure[0]) @ self.exposure[1]
        if self.intervals[2].size:
            steps = np.clip(self._steps(model), 1e-8, 700)
            total = total + (1 - steps / np.expm1(steps)) @ self.intervals[2]
        return np.asarray(total)

    @quiet
    def __call__(self, model: Lifetime) -> FloatArray:
        """With a leading axis if the model has one."""
        total = -model.cumulative_hazard(self.exposure[0]) @ self.exposure[1]
        if self.failures[1].size:
            total = total + model.log_hazard(self.failures[0]) @ self.failures[1]
            if at_zero := self.failures[1] @ (self.failures[0] == 0):
                total = total - at_zero * np.exp(np.squeeze(model.log_cumulative_at_start))
        if self.intervals[2].size:
            total = total + np.log(-np.expm1(-self._steps(model))) @ self.intervals[2]
        return np.asarray(total)


def exact_loglik(sample: Sample, model: Lifetime) -> float:
    """Over every row.

    Condensed intervals keep the maximum's place, but only seven digits of its height.
    """
    used = sample.count > 0
    inside, exact = sample.bracketed, sample.event & used & (sample.lower == sample.time)
    late = used & (sample.entry > 0)
    exposure = (
        np.append(sample.lower[used], sample.entry[late]),
        np.append(sample.count[used], -sample.count[late]),
    )
    intervals = sample.lower[inside], sample.time[inside], sample.count[inside]
    failures = sample.time[exact], sample.count[exact]
    return float(Likelihood(failures, exposure, intervals, 0)(model))
