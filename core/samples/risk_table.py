"""The risk table, which every estimator for exact times reads, and the one policy on near-ties."""

from dataclasses import dataclass

import numpy as np

from ..caching import cached_property
from ..checks import BoolArray, FloatArray, IntArray

TIE_TOLERANCE = 1e-11
"""Times closer than this, relatively, are one time: 0.1 + 0.2 ties with 0.3 in any unit."""


@dataclass(frozen=True, eq=False)
class RiskTable:
    """One row for each distinct time. A unit is at risk at t when entry < t <= time."""

    time: FloatArray
    failures: FloatArray
    leaving: FloatArray
    """Failures and censorings together."""
    entry_time: FloatArray
    """The distinct delayed entries, all above 0."""
    entering: FloatArray

    @classmethod
    def of(
        cls, time: FloatArray, event: BoolArray, entry: FloatArray, count: FloatArray
    ) -> "RiskTable":
        if (count == 1).all():
            # Non-negative doubles sort as their bits do, and the unused sign bit makes room for
            # the event flag. One plain sort is several times faster than an argsort.
            keys = time.view(np.uint64) << np.uint64(1)
            keys |= event
            keys.sort()
            failed = (keys & np.uint64(1)).astype(float)
            keys >>= np.uint64(1)
            rows = _merge_ties(keys.view(float), failed, np.ones(keys.size))
        else:
            used = count > 0
            rows = tally(time[used], (count * event)[used], count[used])
        late = (entry > 0) & (count > 0)
        return cls(*rows, *tally(entry[late], count[late]))

    @cached_property
    def _remaining(self) -> FloatArray:
        return _from_the_end(self.leaving)

    def _waiting(self, t: FloatArray) -> FloatArray | float:
        if self.entry_time.size == 0:
            return 0.0
        place = np.searchsorted(self.entry_time, t * (1 - TIE_TOLERANCE))
        return _from_the_end(self.entering)[place]

    @cached_property
    def at_risk(self) -> FloatArray:
        remaining = self._remaining[:-1]
        return remaining - self._waiting(self.time) if self.entry_time.size else remaining

    def at_risk_at(self, t: FloatArray) -> FloatArray:
        """The number at risk at any times."""
        place = np.searchsorted(self.time, t * (1 - TIE_TOLERANCE))
        return self._remaining[place] - self._waiting(t)

    def exposure(self, t: FloatArray) -> FloatArray:
        """The total time on test that all units have spent by each time."""
        total = _sum_of_minima(self.time, self.leaving, t)
        return total - _sum_of_minima(self.entry_time, self.entering, t)


def _from_the_end(counts: FloatArray) -> FloatArray:
    totals = np.zeros(counts.size + 1)
    np.cumsum(counts[::-1], out=totals[-2::-1])
    return totals


def _sum_of_minima(values: FloatArray, counts: FloatArray, t: FloatArray) -> FloatArray:
    place = np.searchsorted(values, t)
    return np.asarray(
        np.append(0, np.cumsum(values * counts))[place] + t * _from_the_end(counts)[place]
    )


def tally(values: FloatArray, *weights: FloatArray) -> tuple[FloatArray, ...]:
    """The distinct values in order, near-ties merged, and the sum of each weight over them."""
    order = np.argsort(values, kind="stable")
    return _merge_ties(values[order], *(weight[order] for weight in weights))


def ranked(values: FloatArray) -> tuple[FloatArray, IntArray]:
    """The distinct values in order, near-ties merged, and each value's place among them."""
    order = np.argsort(values)
    ordered = values[order]
    fresh = np.append(True, ordered[1:] * (1 - TIE_TOLERANCE) > ordered[:-1])
    places = np.empty_like(order)
    places[order] = np.cumsum(fresh) - 1
    return ordered[fresh], places


def _merge_ties(ordered: FloatArray, *weights: FloatArray) -> tuple[FloatArray, ...]:
    repeats = np.flatnonzero(ordered[1:] * (1 - TIE_TOLERANCE) <= ordered[:-1]) + 1
    if repeats.size == 0:
        return ordered, *weights
    distinct = np.ones(ordered.size, dtype=bool)
    distinct[repeats] = False
    sums, rows = [weight[distinct] for weight in weights], repeats - np.arange(1, repeats.size + 1)
    for total, weight in zip(sums, weights, strict=True):
        np.add.at(total, rows, weight[repeats])
    return ordered[distinct], *sums


def spread_evenly(
    lower: FloatArray, upper: FloatArray, count: FloatArray, t: FloatArray
) -> FloatArray:
    """The failures by each time, if each is spread evenly over its interval (lower, upper]."""
    wide = lower < upper
    rates = count[wide] / (upper - lower)[wide]
    begun, ended = (tally(ends[wide], rates) for ends in (lower, upper))
    inside = _sum_of_minima(ended[0], ended[1], t) - _sum_of_minima(begun[0], begun[1], t)
    times, exact = tally(upper[~wide], count[~wide])
    places = np.searchsorted(times, t * (1 + TIE_TOLERANCE), side="right")
    return np.asarray(inside.clip(0) + np.append(0, np.cumsum(exact))[places])
