"""A sample says what was seen: each failure lies in (lower, upper], after an entry age."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..caching import cached_property
from ..checks import BoolArray, CannotTell, FloatArray, InputError, positive
from .batches import Batches
from .columns import Modes, column, first_column, join_rows, require, require_aligned, take_rows
from .competing import counted_to_the_end
from .factors import Factors
from .risk_table import TIE_TOLERANCE, RiskTable

# How many steps before the written time its interval begins.
RECORDINGS = {"end": 1.0, "start": 0.0, "nearest": 0.5}
_CLEARLY_BEFORE = 1 - 2 * TIE_TOLERANCE
LIFE_COLUMNS = ("lower", "upper", "entry", "count")
"""The first columns of a sample as a data frame."""
_OF_LIVES = ("time", "event", "entry", "count", "lower")
FactorColumns = pd.DataFrame | Mapping[str, Any] | Factors


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Sample:
    """Times to failure, with right censoring, delayed entry, counts, failure modes and factors.

    `event` is 1 (or True) for a failure and 0 for a unit that was still working; the default is
    all failures. `entry` is the age at which a unit came under observation; a survivor that
    entered at its own time was never at risk, and its count becomes 0. `count` is the number of
    units that a row stands for. `mode` labels how each failed; a survivor's label is ignored.

    For inspections, see `from_intervals` and `rounded`. There `.time` is when a failure was found.

    Parameters
    ----------
    time : array_like
        Each unit's age at failure, or when last seen.
    event : array_like, optional
        Whether it failed.
    entry : array_like, optional
        Ages at delayed entry, that is, left truncation.
    count : array_like, optional
        The units that each row stands for.
    mode : array_like, optional
        How each failed, for competing risks.
    factors : pandas.DataFrame or dict, optional
        A column for each covariate, for `fit_cox` and `fit_aft`. One of text is categorical.
    batch : array_like, optional
        The label of each unit's lot, vial or litter. Comparisons, regressions, trends and the
        survival curve's limits then allow for units of one batch being alike.

    Examples
    --------
    >>> sample = Sample([2, 5, 8], [1, 1, 0], count=[3, 1, 4])
    >>> sample.size, sample.failures
    (8, 4)
    """

    time: FloatArray
    event: BoolArray
    entry: FloatArray
    count: FloatArray
    lower: FloatArray
    """The last age at which each unit was known to work. For an exact failure it is the time."""
    # Any further column has the methods of `Modes`. `take`, `pooled` and `to_frame` follow.
    mode_rows: Modes | None
    factor_rows: Factors | None
    batch_rows: Batches | None

    def __init__(
        self,
        time: ArrayLike,
        event: ArrayLike | None = None,
        *,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
        mode: ArrayLike | Sequence[Any] | None = None,
        factors: FactorColumns | None = None,
        batch: ArrayLike | Sequence[Any] | Batches | None = None,
    ) -> None:
        require_aligned(
            time=time,
            event=event,
            entry=entry,
            count=count,
            mode=mode,
            factors=factors,
            batch=batch,
        )
        times = first_column("time", time)
        events = column("event", event, 1, times.size)
        require("event", events, (events == 0) | (events == 1), "1 (failed) or 0 (censored)")
        self._fill(times, times, events == 1, entry, count, mode, factors, batch)

    @classmethod
    def from_intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
        mode: ArrayLike | Sequence[Any] | None = None,
        factors: FactorColumns | None = None,
        batch: ArrayLike | Sequence[Any] | Batches | None = None,
    ) -> "Sample":
        """Units that each fail in (lower, upper].

        Equal ends are an exact time, a lower end of 0 is a failure before the first inspection,
        and an upper end of inf is a survivor. A unit works at its entry, so an interval that
        starts earlier is cut there.

        >>> Sample.from_intervals([0, 2, 5, 6], [3, 2, 8, np.inf])
        <Sample of 4 units, 3 failed, 2 in intervals>
        """
        require_aligned(
            lower=lower,
            upper=upper,
            entry=entry,
            count=count,
            mode=mode,
            factors=factors,
            batch=batch,
        )
        low = first_column("lower", lower)
        high = column("upper", upper, np.inf, low.size, "lower") + 0.0
        rule = "at least that row's lower end, or inf for a unit that had not failed"
        require("upper", high, high >= low * _CLEARLY_BEFORE, rule)
        failed = high < np.inf
        sample = cls.__new__(cls)
        sample._fill(low, np.where(failed, high, low), failed, entry, count, mode, factors, batch)
        return sample

    def _fill(
        self,
        lower: FloatArray,
        time: FloatArray,
        failed: BoolArray,
        entry: ArrayLike | None,
        count: ArrayLike | None,
        mode: Any,
        factors: FactorColumns | None,
        batch: Any,
    ) -> None:
        entries, counts = column("entry", entry, 0, time.size), column("count", count, 1, time.size)
        if count is not None:
            valid = (counts >= 0) & (counts < 1e15) & (counts == np.floor(counts))
            require("count", counts, valid, "a whole number, 0 or more")
            if not counts.any():
                raise InputError("Every count is 0. A sample needs at least one unit.")
        if entry is not None:
            counts = _counts_at_risk(time, failed, entries, counts)
        if lower is not time:
            lower = np.maximum(lower, entries)
            lower = np.where(lower < time * _CLEARLY_BEFORE, lower, time)
        arrays = {"time": time, "event": failed, "entry": entries, "count": counts, "lower": lower}
        for name, array in arrays.items():
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        modes = mode if mode is None or isinstance(mode, Modes) else Modes.of(mode, failed)
        object.__setattr__(self, "mode_rows", modes)
        known = None if factors is None else Factors.of(factors, time.size)
        object.__setattr__(self, "factor_rows", known)
        batches = None if batch is None else Batches.of(batch, time.size)
        object.__setattr__(self, "batch_rows", batches)

    def __repr__(self) -> str:
        text = f"Sample of {self.size} units, {self.failures} failed"
        if not self.exact:
            text += f", {int(self.count[self.bracketed].sum())} in intervals"
        return f"<{text}>"

    def to_frame(self) -> pd.DataFrame:
        """The rows as a table, with their modes, factors and batches."""
        frame = pd.DataFrame({name: getattr(self, name) for name in LIFE_COLUMNS})
        for name, values in self._columns.items():
            if name not in _OF_LIVES and values is not None:
                if name == "batch_rows" and "batch" in frame:
                    frame = frame.rename(columns={"batch": "batch (factor)"})
                frame = beside(frame, values.to_frame())
        return frame

    @property
    def upper(self) -> FloatArray:
        """The first age by which each unit was known to have failed; inf for a survivor."""
        upper = np.where(self.event, self.time, np.inf)
        upper.flags.writeable = False
        return upper

    @property
    def bracketed(self) -> BoolArray:
        """The rows whose failure is known only to lie in an interval."""
        return (self.lower < self.time) & (self.count > 0)

    @cached_property
    def exact(self) -> bool:
        """Whether the time of every failure is known."""
        return self.lower is self.time or not self.bracketed.any()

    @cached_property
    def size(self) -> int:
        """The number of units."""
        return int(self.count.sum())

    @cached_property
    def failures(self) -> int:
        """The number of units known to have failed."""
        return int(np.einsum("i,i", self.count, self.event))

    @property
    def delayed(self) -> bool:
        """Whether any unit entered after time 0."""
        return self.seen.entry_time.size > 0

    @cached_property
    def first_entry(self) -> float:
        """The age from which units were watched: 0 unless every unit entered late."""
        return float(self.entry[self.count > 0].min()) if self.delayed else 0.0

    @cached_property
    def well_watched_from(self) -> float:
        """The first age with ten units at risk, or half of the most that there ever are.

        It is 0 without delayed entry. Before it, one failure would move the whole survival curve.
        """
        ages = np.append(0, self.seen.entry_time)
        at_risk = self.seen.at_risk_at(ages * (1 + 3 * TIE_TOLERANCE))
        return float(ages[np.argmax(at_risk >= min(10, at_risk.max() / 2))])

    @property
    def last_time(self) -> float:
        """The greatest age in the sample."""
        return float(self.seen.time[-1])

    @cached_property
    def seen(self) -> RiskTable:
        """The table of when each failure was found and each survivor last seen."""
        return RiskTable.of(self.time, self.event, self.entry, self.count)

    @property
    def table(self) -> RiskTable:
        """The risk table, which only exact times have."""
        self.require_exact("A risk table")
        return self.seen

    @cached_property
    def working(self) -> RiskTable:
        """The table of the ages at which units are known to work: each leaves at its lower end."""
        if self.exact:
            return self.seen
        count = self.count * ((self.lower > self.entry) | (self.entry == 0))
        return RiskTable.of(self.lower, self.event & ~self.bracketed, self.entry, count)

    @cached_property
    def informed_range(self) -> tuple[float, float]:
        """From the first failure until fewer than three units are at risk.

        A sample of under twenty cannot spare them, so there it runs to the last time.
        """
        table = self.seen
        first = float(table.time[np.argmax((table.failures > 0) & (table.time > 0))])
        watched = table.time[table.at_risk >= min(3, table.at_risk.max())][-1]
        if not self.exact:
            # A unit that is found failed late may have failed at any age before.
            alive = self.lower[self.count > 0].max()
            following = table.time[table.time > alive * (1 + TIE_TOLERANCE)]
            watched = min(watched, following.min(initial=np.inf))
        last = float(watched if self.size >= 20 and watched > first else self.last_time)
        return (first, last) if last > first else (first / 2, last)

    @property
    def mode(self) -> np.ndarray | None:
        """Each row's failure mode, and "" for a survivor; None if no modes were given."""
        if self.mode_rows is None:
            return None
        return self.mode_rows.names

    @property
    def factors(self) -> pd.DataFrame | None:
        """A copy of each row's factors; None if none were given."""
        return self.factor_rows.frame.copy() if self.factor_rows else None

    @property
    def batch(self) -> np.ndarray | None:
        """Each row's batch; None if no batches were given."""
        return self.batch_rows.names if self.batch_rows else None

    @cached_property
    def modes(self) -> dict[str, "Sample"]:
        """For each mode, its failures, with every other unit censored when last known to work.

        One that was found failed by another mode at an inspection worked for part of that interval,
        so some such units are censored at its start and the rest at its end.

        A failure without a label has the mode "unknown". Without modes this is empty.

        >>> Sample([2, 3, 5], [1, 1, 0], mode=["seal", "shaft", ""]).modes["seal"]
        <Sample of 3 units, 1 failed>
        """
        if self.mode_rows is None:
            return {}
        return {
            label: self._of_mode(own)
            for place, label in enumerate(self.mode_rows.labels)
            if self.count[own := self.mode_rows.places == place].any()
        }

    def _of_mode(self, own: BoolArray) -> "Sample":
        lower, upper = self.lower, np.where(own, self.time, np.inf)
        sample = Sample._of(self._columns | {"mode_rows": None})
        if self.exact:
            return sample._with(lower, upper)
        late = counted_to_the_end(lower, self.time, self.entry, self.count, self.event, own)
        moved = (late > 0) & (late == self.count)
        split = (late > 0) & ~moved
        sample = sample.take(np.append(np.arange(split.size), np.flatnonzero(split)))
        count = np.append(self.count - late * split, late[split])
        return Sample._of(sample._columns | {"count": count})._with(
            np.append(np.where(moved, self.time, lower), self.time[split]),
            np.append(upper, upper[split]),
        )

    def rounded(self, step: float, recorded: str, *, survivors: str = "exact") -> "Sample":
        """The sample with each exact failure widened to the step that it was rounded from.

        A failure written as t lies in (t - step, t] if `recorded` is "end", in (t, t + step] if
        "start", and within half a step if "nearest". One written as 0 lies in the first interval.

        A survivor stays at its written age: it was seen working then, and shifting it along with
        the failures would bias the hazard. If its age was rounded in the same way, as an age in
        completed years is, `survivors="rounded"` moves it to the middle of its step.

        >>> Sample([0, 3, 4], [1, 1, 0]).rounded(1, "start").upper
        array([ 1.,  4., inf])
        """
        step = positive("step", step)
        if recorded not in tuple(RECORDINGS):
            raise InputError(f'recorded must be "end", "start" or "nearest", not {recorded!r}.')
        if survivors not in ("exact", "rounded"):
            raise InputError(f'survivors must be "exact" or "rounded", not {survivors!r}.')
        lower = self.time - RECORDINGS[recorded] * step
        upper = self.time + (1 - RECORDINGS[recorded]) * step
        upper[upper == 0] = step
        # 3 * 0.1 - 0.3 is not quite 0, and on log time that is far from it.
        lower[lower < 1e-9 * step] = 0
        last_seen = self.lower
        if survivors == "rounded":
            last_seen = np.where(self.event, last_seen, np.maximum((lower + upper) / 2, self.entry))
        widened = self.event & ~self.bracketed
        return self._with(np.where(widened, lower, last_seen), np.where(widened, upper, self.upper))

    def _with(
        self, lower: FloatArray, upper: FloatArray, entry: FloatArray | None = None
    ) -> "Sample":
        """Return the same rows with other ages, which are checked."""
        entry = self.entry if entry is None else entry
        lives = Sample.from_intervals(lower, upper, entry=entry, count=self.count)
        others = {name: own for name, own in self._columns.items() if name not in _OF_LIVES}
        return Sample._of(lives._columns | others)

    @property
    def _columns(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @staticmethod
    def _of(columns: Mapping[str, Any]) -> "Sample":
        """Make a sample of columns that have been checked already."""
        sample = Sample.__new__(Sample)
        for name, values in columns.items():
            if isinstance(values, np.ndarray):
                values.flags.writeable = False
            object.__setattr__(sample, name, values)
        return sample

    def with_factors(self, factors: FactorColumns | None) -> "Sample":
        """The same lives, with these factors in place of its own."""
        known = None if factors is None else Factors.of(factors, self.time.size)
        return Sample._of(self._columns | {"factor_rows": known})

    def with_batches(self, batch: ArrayLike | Sequence[Any] | Batches | None) -> "Sample":
        """The same lives, in these batches. None makes the units independent."""
        batches = None if batch is None else Batches.of(batch, self.time.size)
        return Sample._of(self._columns | {"batch_rows": batches})

    def take(self, rows: np.ndarray | slice, entry: FloatArray | None = None) -> "Sample":
        """The rows that a mask or their places pick. `entry` replaces the ages of all rows."""
        columns = {name: take_rows(values, rows) for name, values in self._columns.items()}
        if self.lower is self.time:
            columns["lower"] = columns["time"]
        if not columns["count"].any():
            raise CannotTell("No unit is left in this part of the sample. Choose a larger part.")
        part = Sample._of(columns)
        return part if entry is None else part._with(part.lower, part.upper, entry[rows])

    def rescaled(self, factors: FloatArray) -> "Sample":
        """The sample with the ages of each row multiplied by a number of its own."""
        return self._with(self.lower * factors, self.upper * factors, self.entry * factors)

    def failures_only(self) -> "Sample":
        """The sample with its censored units left out, which biases every estimate downward."""
        self.require_failures(1, "Leaving out the censored units")
        return self.take(self.event)

    def survivors(self) -> tuple[FloatArray, FloatArray]:
        """Return the ages of the units that were still working, and the number at each."""
        working = (self.upper == np.inf) & (self.count > 0)
        return self.lower[working], self.count[working].astype(float)

    def from_age(self, age: float) -> "Sample":
        """The units that outlast an age, watched only from then on."""
        keep = self.time * _CLEARLY_BEFORE > age
        if (unknown := keep & self.bracketed & (self.lower < age * _CLEARLY_BEFORE)).any():
            raise CannotTell(
                f"It is not known whether the unit in row {np.argmax(unknown) + 1} outlasted "
                f"{age:g}. Choose an age at which all units were inspected."
            )
        return self.cut_at(age)

    def cut_at(self, age: float) -> "Sample":
        """As `from_age`, taking a unit whose interval holds that age to have outlasted it."""
        return self.take(self.time * _CLEARLY_BEFORE > age, np.maximum(self.entry, age))

    def require_failures(self, least: int, method: str) -> None:
        if self.failures < least:
            found = f"only {self.failures}" if self.failures else "no failure"
            needed = "1 failure" if least == 1 else f"{least} failures"
            raise CannotTell(
                f"{method} needs at least {needed}, and this sample has {found}. Test longer or "
                "test more units."
            )

    def require_exact(self, method: str) -> None:
        if not self.exact:
            raise CannotTell(
                f"{method} needs exact times of failure, and these are known only to lie in "
                "intervals. The survival curve, the spline and the fits take intervals."
            )

    def require_log_time(self, method: str) -> None:
        """Refuse a failure at time 0, which has no logarithm."""
        rows = np.flatnonzero(self.time == 0)
        if (rows := rows[self.event[rows] & (self.count[rows] > 0)]).size:
            row = rows[0] + 1
            raise CannotTell(
                f"{method} works on log time, but row {row} is a failure at time 0. If times are "
                "rounded, say how they were recorded. Otherwise replace it with a small positive "
                "time, or remove it if the unit was dead on arrival."
            )


def _counts_at_risk(
    time: FloatArray, failed: BoolArray, entry: FloatArray, count: FloatArray
) -> FloatArray:
    """The counts, with 0 for each survivor that left as it entered."""
    before = (entry == 0) | ((entry > 0) & (entry < time * _CLEARLY_BEFORE))
    never = ~before & ~failed & (entry > 0) & (entry * _CLEARLY_BEFORE <= time)
    require("entry", entry, before | never, "0 or more, and earlier than that row's time")
    if not never.any():
        return count
    if not count[before].any():
        raise InputError(
            "Every unit's entry equals its time, so none was ever at risk. Check the entry ages."
        )
    return np.asarray(count * before)


def pooled(samples: Sequence[Sample]) -> Sample:
    """Several samples as one."""
    if len(samples) == 1:
        return samples[0]

    unbatched = [each for each in samples if each.batch_rows is None]
    if len(unbatched) < len(samples) and any(each.count.max() > 1 for each in unbatched):
        raise InputError(
            "One sample has batches, and another has counts but no batches. Give each its batches, "
            "or give the second a row for each unit."
        )
    parts, failed = [each._columns for each in samples], [each.event for each in samples]
    columns = {name: join_rows([each[name] for each in parts], failed) for name in parts[0]}
    if all(sample.lower is sample.time for sample in samples):
        columns["lower"] = columns["time"]
    return Sample._of(columns)


def require_sample(sample: object, name: str = "sample") -> Sample:
    if not isinstance(sample, Sample):
        raise InputError(
            f"{name} must be a Sample, such as Sample(times, events) or one of a Dataset's "
            f".groups, not {type(sample).__name__}."
        )
    return sample


def beside(frame: pd.DataFrame, factors: pd.DataFrame) -> pd.DataFrame:
    """Add the factors to a table. One whose name is taken gets " (factor)" after it."""
    return frame.join(factors.rename(columns={name: f"{name} (factor)" for name in frame}))
