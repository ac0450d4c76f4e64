"""The log-likelihood of a lifetime for a sample, at a cost that does not grow with the sample."""

from dataclasses import dataclass

import numpy as np

from ..checks import FloatArray
from ..models.lifetime import Lifetime
from .sample import Sample

_BINS = 1000
WeightedTimes = tuple[FloatArray, FloatArray]


def condense(times: FloatArray, counts: FloatArray) -> WeightedTimes:
    """Few weighted times that give the same sum of any smooth function as many sorted ones.

    Each narrow bin becomes two points with its mean and variance of log time. Sums then agree to
    about ten digits.
    """
    if times.size <= 4 * _BINS:
        return times, counts
    zeros = int(times[0] == 0)
    logs, weights = np.log(times[zeros:]), counts[zeros:]
    by_width = np.searchsorted(logs, np.linspace(logs[0], logs[-1], _BINS, endpoint=False))
    starts = np.union1d(by_width, np.linspace(0, logs.size, _BINS, endpoint=False).astype(int))
    left = logs[starts]
    logs -= np.repeat(left, np.diff(starts, append=logs.size))
    mass = np.add.reduceat(weights, starts)
    moments = weights * logs
    mean = np.add.reduceat(moments, starts) / mass
    moments *= logs
    deviation = np.sqrt(np.maximum(np.add.reduceat(moments, starts) / mass - mean**2, 0))
    points = np.exp(np.concatenate([left + mean - deviation, left + mean + deviation]))
    return np.append(times[:zeros], points), np.concatenate([counts[:zeros], mass / 2, mass / 2])


@dataclass(frozen=True, eq=False)
class Likelihood:
    failures: WeightedTimes
    exposure: WeightedTimes
    """Exits with their counts, and delayed entries with minus theirs."""

    @classmethod
    def of(cls, sample: Sample) -> "Likelihood":
        table = sample.table
        failed = np.flatnonzero(table.failures > 0)
        exits, entries = (
            condense(table.time, table.leaving),
            condense(table.entry_time, table.entering),
        )
        return cls(
            condense(table.time[failed], table.failures[failed]),
            (np.append(exits[0], entries[0]), np.append(exits[1], -entries[1])),
        )

    def expected_failures(self, model: Lifetime) -> float:
        return float(self.exposure[1] @ model.cumulative_hazard(self.exposure[0]))

    def __call__(self, model: Lifetime) -> float:
        log_hazards = self.failures[1] @ model.log_hazard(self.failures[0])
        return float(log_hazards) - self.expected_failures(model)
