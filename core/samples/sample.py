"""Observed lifetimes, and the risk table that every estimator reads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..checks import BoolArray, FloatArray, InputError, as_floats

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
        return self._remaining[:-1] - self._waiting(self.time)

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


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Sample:
    """Times to failure, with right censoring, delayed entry and counts.

    `event` is 1 (or True) for a failure and 0 for a unit that was still working; the default is
    all failures. `entry` is the age at which a unit came under observation. `count` is the number
    of units that a row stands for.

    >>> sample = Sample([2, 5, 8], [1, 1, 0], count=[3, 1, 4])
    >>> sample.size, sample.failures
    (8, 4)
    """

    time: FloatArray
    event: BoolArray
    entry: FloatArray
    count: FloatArray

    def __init__(
        self,
        time: ArrayLike,
        event: ArrayLike | None = None,
        *,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
    ) -> None:
        times = np.atleast_1d(as_floats("time", time)) + 0.0  # a copy, with -0 made 0
        if times.ndim != 1 or times.size == 0:
            raise InputError(
                "time must be a flat list with at least one time; it is empty or nested."
            )
        _require("time", times, (times >= 0) & (times < np.inf), "a finite number, 0 or more")
        events, entries, counts = (
            _column(name, values, default, times.size)
            for name, values, default in (
                ("event", event, 1),
                ("entry", entry, 0),
                ("count", count, 1),
            )
        )
        _require("event", events, (events == 0) | (events == 1), "1 (failed) or 0 (censored)")
        if entry is not None:
            before = (entries == 0) | ((entries > 0) & (entries < times * (1 - 2 * TIE_TOLERANCE)))
            _require("entry", entries, before, "0 or more, and earlier than that row's time")
        if count is not None:
            valid = (counts >= 0) & (counts < 1e15) & (counts == np.floor(counts))
            _require("count", counts, valid, "a whole number, 0 or more")
            if not counts.any():
                raise InputError("Every count is 0. A sample needs at least one unit.")
        columns = {"time": times, "event": events == 1, "entry": entries, "count": counts}
        for name, column in columns.items():
            column.flags.writeable = False
            object.__setattr__(self, name, column)

    def __repr__(self) -> str:
        return f"<Sample of {self.size} units, {self.failures} failed>"

    @cached_property
    def size(self) -> int:
        """The number of units."""
        return int(self.count.sum())

    @cached_property
    def failures(self) -> int:
        """The number of units that failed."""
        return int(np.einsum("i,i", self.count, self.event))

    @property
    def delayed(self) -> bool:
        """Whether any unit entered after time 0."""
        return self.table.entry_time.size > 0

    @cached_property
    def first_entry(self) -> float:
        """The age from which units were watched: 0 unless every unit entered late."""
        return float(self.entry[self.count > 0].min()) if self.delayed else 0.0

    @property
    def last_time(self) -> float:
        return float(self.table.time[-1])

    @cached_property
    def table(self) -> RiskTable:
        if (self.count == 1).all():
            # Non-negative doubles sort as their bits do, and the unused sign bit makes room for
            # the event flag. One plain sort is several times faster than an argsort.
            keys = self.time.view(np.uint64) << np.uint64(1)
            keys |= self.event
            keys.sort()
            failed = (keys & np.uint64(1)).astype(float)
            keys >>= np.uint64(1)
            rows = _merge_ties(keys.view(float), failed, np.ones(keys.size))
        else:
            used = self.count > 0
            rows = tally(self.time[used], (self.count * self.event)[used], self.count[used])
        late = (self.entry > 0) & (self.count > 0)
        return RiskTable(*rows, *tally(self.entry[late], self.count[late]))

    @cached_property
    def informed_range(self) -> tuple[float, float]:
        """From the first failure until fewer than three units are at risk; in a sample of under
        twenty, which cannot spare them, until the last time."""
        table = self.table
        first = float(table.time[np.argmax((table.failures > 0) & (table.time > 0))])
        watched = table.time[table.at_risk >= min(3, table.at_risk.max())][-1]
        last = float(watched if self.size >= 20 and watched > first else self.last_time)
        return (first, last) if last > first else (first / 2, last)

    def failures_only(self) -> "Sample":
        """The sample with its censored units left out, which biases every estimate downward."""
        self.require_failures(1, "Leaving out the censored units")
        keep = self.event
        return Sample(self.time[keep], entry=self.entry[keep], count=self.count[keep])

    def from_age(self, age: float) -> "Sample":
        """The units that outlast an age, watched only from then on."""
        keep = self.time * (1 - 2 * TIE_TOLERANCE) > age
        entry = np.maximum(self.entry[keep], age)
        return Sample(self.time[keep], self.event[keep], entry=entry, count=self.count[keep])

    def require_failures(self, least: int, method: str) -> None:
        if self.failures < least:
            found = f"only {self.failures}" if self.failures else "no failure"
            raise InputError(
                f"{method} needs at least {least} failure{'s' * (least > 1)}, and this sample has "
                f"{found}. Test longer or test more units."
            )

    def require_log_time(self, method: str) -> None:
        """Refuse a failure at time 0, which has no logarithm."""
        rows = np.flatnonzero(self.time == 0)
        if (rows := rows[self.event[rows] & (self.count[rows] > 0)]).size:
            row = rows[0] + 1
            raise InputError(
                f"{method} works on log time, but row {row} is a failure at time 0. Replace it "
                "with a small positive time, such as half the recording step, or remove it if "
                "the unit was dead on arrival."
            )


def require_sample(sample: object, name: str = "sample") -> Sample:
    if not isinstance(sample, Sample):
        raise InputError(
            f"{name} must be a Sample, such as Sample(times, events) or one of a Dataset's "
            f".groups, not {type(sample).__name__}."
        )
    return sample


def _column(name: str, values: ArrayLike | None, default: float, size: int) -> FloatArray:
    if values is None:
        return np.broadcast_to(float(default), size)
    column = np.array(as_floats(name, values), ndmin=1)
    if column.shape != (size,):
        raise InputError(
            f"{name} has length {column.size}, but time has length {size}. Give one for each time."
        )
    return column


def _require(name: str, values: FloatArray, valid: BoolArray, rule: str) -> None:
    if not valid.all():
        row = int(np.argmin(valid))
        raise InputError(f"{name} in row {row + 1} is {values[row]:g}, but it must be {rule}.")
