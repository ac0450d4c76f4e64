"""The log-likelihood of a lifetime for a sample, at a cost that does not grow with the sample."""

from dataclasses import dataclass

import numpy as np

from ..checks import FloatArray
from ..models.lifetime import Lifetime
from .sample import Sample, tally

_BINS = 1000
_EVEN_BINS = 2**14
_WORTH_BINNING = 200_000
WeightedTimes = tuple[FloatArray, FloatArray]


def condense(times: FloatArray, counts: FloatArray) -> WeightedTimes:
    """Few weighted times that give the same sum of any smooth function as many sorted ones.

    Each narrow bin becomes two points with its mean and variance of log time. Sums then agree to
    about ten digits.
    """
    if times.size <= 5 * _BINS:
        return times, counts
    zeros = int(times[0] == 0)
    logs, weights = np.log(times[zeros:]), counts[zeros:]
    by_width = np.searchsorted(logs, np.linspace(logs[0], logs[-1], _BINS, endpoint=False))
    # Toward either end the times thin out, so the bins hold ever fewer of them.
    tails = np.geomspace(1, logs.size / 2, _BINS // 4).astype(int)
    by_rank = np.linspace(0, logs.size, _BINS, endpoint=False).astype(int)
    starts = np.unique(np.concatenate([by_width, by_rank, tails, logs.size - tails]))
    left = logs[starts]
    logs -= np.repeat(left, np.diff(starts, append=logs.size))
    mass = np.add.reduceat(weights, starts)
    moments = weights * logs
    first = np.add.reduceat(moments, starts)
    moments *= logs
    points, halves = _pairs(left, mass, first, np.add.reduceat(moments, starts))
    return np.append(times[:zeros], points), np.append(counts[:zeros], halves)


def _pairs(
    left: FloatArray, mass: FloatArray, first: FloatArray, second: FloatArray
) -> WeightedTimes:
    """Two times for each bin, from the moments of log time about its left edge."""
    mean = first / mass
    deviation = np.sqrt(np.maximum(second / mass - mean**2, 0))
    points = np.exp(np.concatenate([left + mean - deviation, left + mean + deviation]))
    return points, np.tile(mass / 2, 2)


def _binned(sample: Sample) -> tuple[FloatArray, ...] | None:
    """The risk table's first three columns, already condensed, without the cost of a sort.

    None unless even bins of log time are narrow enough: each must hold few of the failures.
    """
    if sample.time.size < _WORTH_BINNING or sample.entry.any() or not sample.time.all():
        return None
    offsets = np.log(sample.time)
    low, width = offsets.min(), np.ptp(offsets) / _EVEN_BINS or 1.0
    offsets -= low
    offsets /= width
    bins = offsets.astype(np.intp)
    offsets -= bins
    bins <<= 1
    bins |= sample.event
    moments = sample.count * offsets
    mass, first = np.bincount(bins, sample.count).astype(float), np.bincount(bins, moments)
    if not mass[1::2].max(initial=0) < 2e-3 * mass[1::2].sum():
        return None
    moments *= offsets
    used = np.flatnonzero(mass)
    second = np.bincount(bins, moments)[used] * width**2
    points, halves = _pairs(low + used // 2 * width, mass[used], first[used] * width, second)
    return tally(points, halves * np.tile(used % 2, 2), halves)


@dataclass(frozen=True, eq=False)
class Likelihood:
    failures: WeightedTimes
    exposure: WeightedTimes
    """Exits with their counts, and delayed entries with minus theirs."""
    last_time: float

    @classmethod
    def of(cls, sample: Sample) -> "Likelihood":
        if binned := _binned(sample):
            (time, failures, leaving), entries = binned, (np.empty(0), np.empty(0))
        else:
            table = sample.table
            time, failures, leaving = table.time, table.failures, table.leaving
            entries = condense(table.entry_time, table.entering)
        failed, exits = np.flatnonzero(failures > 0), condense(time, leaving)
        return cls(
            condense(time[failed], failures[failed]),
            (np.append(exits[0], entries[0]), np.append(exits[1], -entries[1])),
            float(time[-1]),
        )

    def expected_failures(self, model: Lifetime) -> float:
        return float(self.exposure[1] @ model.cumulative_hazard(self.exposure[0]))

    def __call__(self, model: Lifetime) -> float:
        log_hazards = self.failures[1] @ model.log_hazard(self.failures[0])
        return float(log_hazards) - self.expected_failures(model)
