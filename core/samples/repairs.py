"""Histories of repair: units that fail, are mended, and go on."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..caching import cached_property
from ..checks import BoolArray, CannotTell, FloatArray, InputError, IntArray
from .columns import column, first_column, label_of, require, require_aligned
from .sample import Sample


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Repairs:
    """Recurrent events: the ages at which each of some systems was repaired.

    A system is watched from its `entry` until its row with event 0. Without one, the watch ends at
    its last repair. Rows may be in any order, and two repairs may share an age.

    Parameters
    ----------
    system : array_like
        The name of each row's system.
    time : array_like
        Its age then.
    event : array_like
        1 for a repair, and 0 for the end of the watch.
    entry : array_like, optional
        The age from which the system was watched. Of several, the earliest counts.

    Attributes
    ----------
    names : ndarray
        Of the systems, in order of appearance.
    start, end : ndarray
        The ages between which each was watched.
    system, time : ndarray
        For each repair, its system's place among the names and its age; by system, then by age.

    Examples
    --------
    >>> Repairs(["a", "a", "a", "b"], [3, 8, 10, 9], [1, 1, 0, 0])
    <Repairs: 2 in 2 systems>
    """

    names: np.ndarray
    start: FloatArray
    end: FloatArray
    system: IntArray
    time: FloatArray

    def __init__(
        self, system: Any, time: ArrayLike, event: ArrayLike, *, entry: ArrayLike | None = None
    ) -> None:
        require_aligned(system=system, time=time, event=event, entry=entry)
        times = first_column("time", time)
        events, entries = (
            column("event", event, 1, times.size),
            column("entry", entry, 0, times.size),
        )
        require("event", events, (events == 0) | (events == 1), "1 (a repair) or 0 (the end)")
        require("entry", entries, (entries >= 0) & (entries <= times), "from 0 to that row's time")
        places, names = _numbered(system, times.size)
        start, end = np.full(names.size, np.inf), np.zeros(names.size)
        np.minimum.at(start, places, entries)
        np.maximum.at(end, places, times)
        repaired = events == 1
        require(
            "time",
            times,
            repaired | (times == end[places]),
            "its system's last, as it ends the watch",
        )
        watched = (times > start[places]) | (times == 0)
        require("time", times, watched | ~repaired, "after its system's entry")
        order = np.flatnonzero(repaired)
        order = order[np.argsort(times[order])]
        order = order[
            np.argsort(places[order].astype(np.min_scalar_type(names.size)), kind="stable")
        ]
        arrays = {"names": names, "start": start, "end": end}
        for name, array in (arrays | {"system": places[order], "time": times[order]}).items():
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    def __repr__(self) -> str:
        return f"<Repairs: {self.time.size} in {self.size} system{'s' * (self.size > 1)}>"

    @property
    def size(self) -> int:
        """The number of systems."""
        return int(self.names.size)

    @cached_property
    def counts(self) -> IntArray:
        """Each system's number of repairs."""
        return np.bincount(self.system, minlength=self.size)

    @cached_property
    def first(self) -> BoolArray:
        """Which repairs are their system's first."""
        return np.asarray(np.diff(self.system, prepend=-1) != 0)

    @cached_property
    def closing(self) -> BoolArray:
        """Which repairs end their system's watch. That system is failure-truncated."""
        last = np.diff(self.system, append=-1) != 0
        return np.asarray(last & (self.time == self.end[self.system]))

    @cached_property
    def previous(self) -> FloatArray:
        """For each repair, the age at the one before it, or at entry."""
        return np.where(self.first, self.start[self.system], np.roll(self.time, 1))

    def watched(self, t: FloatArray) -> IntArray:
        """The number of systems at risk at each age."""
        entered = np.searchsorted(np.sort(self.start), np.maximum(t, np.finfo(float).tiny))
        return np.asarray(entered - np.searchsorted(np.sort(self.end), t))

    def visits(self) -> "Repairs":
        """With a system's repairs at one age counted as one."""
        rows = self.to_frame().drop_duplicates()
        return Repairs(rows["system"], rows["time"], rows["event"], entry=rows["entry"])

    def first_failures(self) -> Sample:
        """Each system up to its first repair."""
        time = self.end.copy()
        time[self.system[self.first]] = self.time[self.first]
        return Sample(time, self.counts > 0, entry=self.start if self.start.any() else None)

    @cached_property
    def pieces(self) -> Sample:
        """The stretches between repairs, as units that enter late.

        Their hazard is the rate of repair. They are not independent, so the usual limits on it
        would be too narrow.
        """
        latest = self.start.copy()
        np.maximum.at(latest, self.system, self.time)
        tail = self.end > latest
        entry = np.minimum(self.previous, self.time * (1 - 1e-6))  # for repairs that share an age
        return Sample(
            np.append(self.time, self.end[tail]),
            np.arange(self.time.size + tail.sum()) < self.time.size,
            entry=np.append(entry, latest[tail]),
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each repair and for each end."""
        place = np.append(self.system, np.arange(self.size))
        columns = {
            "system": self.names[place],
            "entry": self.start[place],
            "time": np.append(self.time, self.end),
            "event": (np.arange(place.size) < self.time.size).astype(int),
        }
        return pd.DataFrame(columns).iloc[np.argsort(place, kind="stable")].reset_index(drop=True)


def _numbered(system: Any, size: int) -> tuple[IntArray, np.ndarray]:
    cells = np.asarray(system)
    if cells.shape != (size,):
        raise InputError(f"system has length {cells.size}, but time has {size}. Give one for each.")
    places, names = pd.factorize(cells)
    if (places < 0).any():
        raise InputError(
            f"system in row {np.argmin(places) + 1} is missing. Name each row's system."
        )
    return places, np.asarray(names)


def require_repairs(repairs: object, least: int = 0, what: str = "This") -> Repairs:
    if not isinstance(repairs, Repairs):
        raise InputError(
            f"repairs must be Repairs(system, time, event), not {type(repairs).__name__}. A data "
            "set has them by group in .repairs."
        )
    if repairs.time.size < least:
        raise CannotTell(
            f"{what} needs at least {least} repair{'s' * (least > 1)}, and these have "
            f"{repairs.time.size}. Watch more systems, or for longer."
        )
    return repairs


def pooled_repairs(fleets: dict[str, Repairs]) -> Repairs:
    """With the fleet's label before a name, if names repeat between fleets."""
    if len(fleets) == 1:
        return next(iter(fleets.values()))
    rows = pd.concat({label: each.to_frame() for label, each in fleets.items()})
    names = rows["system"].map(label_of)
    if names.nunique() < sum(each.size for each in fleets.values()):
        names = rows.index.get_level_values(0) + " " + names
    return Repairs(names.to_numpy(), rows["time"], rows["event"], entry=rows["entry"])
