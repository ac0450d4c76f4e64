"""A sample on narrow cells of log time: all that the likelihood of a smooth hazard needs of it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..checks import FloatArray
from ..numerics.logs import Curve
from .condensing import WeightedIntervals, WeightedTimes, thinned_intervals
from .likelihood import intervals_of
from .overlap import Overlap
from .risk_table import RiskTable, tally
from .sample import Sample
from .ties import spread_ties

_CELLS_IN_ALL = 252
_WIDEST_CELL = 0.15
# Before the first knot the cells widen steadily, and reach back far enough to hold the mass of a
# hazard as singular as t^-0.8.
_FIRST_EARLY_CELL, _WIDENING, _WIDEST_EARLY_CELL, _EARLY_CELLS = 0.004, 1.12, 0.8, 110
_LAST_CELLS = 0.5 ** np.arange(1, 11)  # The last cell is halved again and again.
_FEW_ENDS, _MANY_INTERVALS = 200, 1000
_SAME_EDGE = 1e-10


@dataclass(frozen=True, eq=False)
class Record:
    """The time known to be survived, the exact failures and the intervals."""

    table: RiskTable
    intervals: WeightedIntervals
    binned: bool
    """Whether a few intervals stand for many, which serves only a smooth hazard."""

    @classmethod
    def of(cls, sample: Sample) -> "Record":
        return cls(spread_ties(sample.working), *intervals_of(sample, local=True))

    @classmethod
    def at_risks(cls, sample: Sample, risks: FloatArray) -> "Record":
        """Of exact times, for the hazard at a risk of 1: each unit's time counts by its own."""
        weights, late = sample.count * risks, sample.entry > 0
        *rows, failing = tally(
            sample.time, sample.count * sample.event, weights, weights * sample.event
        )
        table = RiskTable(*rows, *tally(sample.entry[late], weights[late]))
        return cls(spread_ties(table, failing), *intervals_of(sample))

    def coarse(self) -> "Record":
        """With a few hundred intervals in place of thousands."""
        if self.intervals[2].size <= _MANY_INTERVALS:
            return self
        return Record(self.table, thinned_intervals(*self.intervals), True)

    @property
    def failures(self) -> WeightedTimes:
        failed = np.flatnonzero(self.table.failures > 0)
        return self.table.time[failed], self.table.failures[failed]

    @property
    def last_time(self) -> float:
        return float(self.intervals[1].max(initial=self.table.time[-1]))


@dataclass(frozen=True, eq=False)
class Cells:
    centres: FloatArray
    """In log time."""
    widths: FloatArray
    exposure: FloatArray
    """The time known to be survived in each cell."""
    failures: FloatArray
    """The exact ones."""
    overlap: Overlap
    counts: FloatArray
    """Of the intervals."""
    time_on_test: FloatArray
    """Roughly: a unit is taken to work for half of its failure's interval."""

    @classmethod
    def of(cls, record: Record, knots: FloatArray) -> "Cells":
        """With an edge at each of the knots, which are in log time."""
        lower, upper, counts = record.intervals
        edges = _edges(knots, np.unique(np.append(lower[lower > 0], upper)))
        ends = np.exp(edges)
        exposure, centres = _exposure(record.table, edges)
        overlap = Overlap.of(lower, upper, ends)
        times, failures = record.failures
        places = np.searchsorted(times, ends * (1 + _SAME_EDGE))
        places[[0, -1]] = 0, times.size
        failures = np.diff(np.append(0, np.cumsum(failures))[places])
        used = (exposure > 0) | overlap.touched
        return cls(
            centres[used],
            np.diff(ends)[used],
            exposure[used],
            failures[used],
            overlap.keeping(used),
            counts,
            (exposure + _time_before_failure(record.intervals, ends))[used],
        )

    def beside(self, other: "Cells") -> "Cells":
        """These cells and then another sample's, for a model of both."""
        return Cells(
            np.append(self.centres, other.centres),
            np.append(self.widths, other.widths),
            np.append(self.exposure, other.exposure),
            np.append(self.failures, other.failures),
            self.overlap.beside(other.overlap),
            np.append(self.counts, other.counts),
            np.append(self.time_on_test, other.time_on_test),
        )

    @property
    def clock(self) -> FloatArray:
        """The share of all time on test that is spent before each cell."""
        on_test = self.time_on_test
        return np.asarray((np.cumsum(on_test) - on_test / 2) / on_test.sum())

    @property
    def log_rate(self) -> float:
        """Of a constant hazard that roughly fits."""
        return float(np.log((self.failures.sum() + self.counts.sum()) / self.time_on_test.sum()))

    def cumulative(self, rates: FloatArray) -> FloatArray:
        """The cumulative hazard at the centres."""
        steps = self.widths * rates
        return np.cumsum(steps) - steps / 2

    def at_rate(self, log_rate: FloatArray | float) -> "Cells":
        """With time measured as the cumulative hazard at these rates."""
        rate = np.exp(log_rate)
        return replace(
            self,
            widths=self.widths * rate,
            exposure=self.exposure * rate,
            overlap=self.overlap.scaled(rate),
            time_on_test=self.time_on_test * rate,
        )


def _time_before_failure(intervals: WeightedIntervals, ends: FloatArray) -> FloatArray:
    """In each cell, if a failure is as likely anywhere in its interval."""
    lower, upper = np.clip(intervals[:2], ends[0], ends[-1])
    lengths = upper - lower
    left = np.clip((upper[:, None] - ends) / lengths[:, None], 0, 1)
    return np.asarray(intervals[2] * lengths / 2 @ -np.diff(left**2))


def _edges(knots: FloatArray, inspections: FloatArray) -> FloatArray:
    segments, span = knots.size - 1, knots[-1] - knots[0]
    inner = np.linspace(0, segments, segments * max(_CELLS_IN_ALL // segments, 4) + 1)
    widths = _FIRST_EARLY_CELL * span * _WIDENING ** np.arange(_EARLY_CELLS)
    parts = [
        knots[0] - np.cumsum(np.minimum(widths, _WIDEST_EARLY_CELL)),
        np.arange(knots[0], knots[-1], max(_WIDEST_CELL, span / 300)),
        np.interp(inner, range(knots.size), knots),
    ]
    # A failure at the last time lies past the last cell's centre. Unless that cell is very narrow,
    # a hazard that shoots up there would gain from the failure and pay nothing in time on test.
    parts.append(knots[-1] - (knots[-1] - parts[-1][-2]) * _LAST_CELLS)
    if inspections.size <= _FEW_ENDS:
        parts.append(np.log(inspections))
    edges = np.sort(np.concatenate(parts))
    return edges[np.diff(edges, append=np.inf) > _SAME_EDGE]


def _exposure(table: RiskTable, edges: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The time on test in each cell, and its centre in log time."""
    # The integrals of 1 and ln t over the time on test, with t in units of the last edge.
    unit = np.exp(edges[-1])
    ends = np.exp(edges) / unit
    totals = []
    primitives: list[Curve] = [lambda t: t, lambda t: special.xlogy(t, t) - t]
    for primitive in primitives:
        total = np.zeros(ends.size - 1)
        for times, counts in ((table.time, table.leaving), (table.entry_time, -table.entering)):
            place = np.searchsorted(times, ends * unit)
            running = np.append(0, np.cumsum(counts * primitive(times / unit)))[place]
            later = counts.sum() - np.append(0, np.cumsum(counts))[place]
            total += np.diff(running + later * primitive(ends))
        totals.append(total)
    exposure, moment = totals
    watched = exposure > 1e-9 * np.diff(ends)
    centres = np.where(watched, moment / exposure + edges[-1], (edges[:-1] + edges[1:]) / 2)
    return exposure * watched * unit, np.clip(centres, edges[:-1], edges[1:])
