"""Histories of repair: units that fail, are repaired, and go on."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..caching import cached_property
from ..checks import BoolArray, CannotTell, FloatArray, InputError, IntArray
from .batches import Batches
from .columns import Modes, column, first_column, label_of, require, require_aligned
from .sample import Sample
from .spells import Spells, spells_of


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
        The age from which the system was watched, up to that row's time. Ages that no row of a
        system covers are a pause in its watch, in which it is not at risk.
    mode : array_like, optional
        The kind of each repair.
    batch : array_like, optional
        The batch of each row's system. `compare_repairs` allows for it.

    Attributes
    ----------
    names : ndarray
        Of the systems, in order of appearance.
    start, end : ndarray
        The first and last ages at which each was watched.
    system, time : ndarray
        For each repair, its system's place among the names and its age; by system, then by age.
    mode : ndarray or None
        The kind of each repair.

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
    mode: np.ndarray | None
    batches: Batches | None
    """With a row for each system."""
    spells: Spells
    spell: IntArray
    """Each repair's place among the spells."""

    def __init__(
        self,
        system: Any,
        time: ArrayLike,
        event: ArrayLike,
        *,
        entry: ArrayLike | None = None,
        mode: Any = None,
        batch: Any = None,
    ) -> None:
        require_aligned(system=system, time=time, event=event, entry=entry, mode=mode, batch=batch)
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
        repaired, (spells, spell) = events == 1, spells_of(places, entries, times)
        # A row with no repair may also be where the next row of its system takes over.
        ends = repaired | (times == spells.end[spell])
        if not ends.all() and entries.any():
            handed_over = pd.MultiIndex.from_arrays([places, entries])
            ends |= pd.MultiIndex.from_arrays([places, times]).isin(handed_over)
        require(
            "time",
            times,
            ends,
            "its system's last, as it ends the watch",
        )
        watched = (times > start[places]) | (times == 0)
        require("time", times, watched | ~repaired, "after its system's entry")
        order = np.flatnonzero(repaired)
        order = order[np.argsort(times[order])]
        order = order[
            np.argsort(places[order].astype(np.min_scalar_type(names.size)), kind="stable")
        ]
        arrays = {"names": names, "start": start, "end": end, "spell": spell[order]}
        for name, array in (arrays | {"system": places[order], "time": times[order]}).items():
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        object.__setattr__(self, "spells", spells)
        kinds = None if mode is None else Modes.of(mode, repaired).names[order]
        object.__setattr__(self, "mode", kinds)
        batches = None
        if batch is not None:
            batches = Batches.of(batch, times.size).take(np.unique(places, return_index=True)[1])
        object.__setattr__(self, "batches", batches)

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
        """For each repair, the age at the one before it, or at which its spell began."""
        opens = np.diff(self.spell, prepend=-1) != 0
        return np.where(opens, self.spells.start[self.spell], np.roll(self.time, 1))

    def over_watch(self, total: Callable[[FloatArray], FloatArray]) -> FloatArray:
        """For each system, how much a running total of age grows while the system is watched."""
        spells = self.spells
        growth = total(spells.end) - total(spells.start)
        return np.asarray(np.bincount(spells.system, growth, self.size), dtype=float)

    def up_to_repairs(self, total: Callable[[FloatArray], FloatArray]) -> FloatArray:
        """For each repair, how much it has grown so far while that system was watched."""
        spells, opening = self.spells, total(self.spells.start)
        own = total(self.time) - opening[self.spell]
        if not self.has_pauses:
            return own
        growth = pd.Series(total(spells.end) - opening)
        earlier = (growth.groupby(spells.system).cumsum() - growth).to_numpy()
        return np.asarray(own + earlier[self.spell])

    def watched(self, t: FloatArray) -> IntArray:
        """The number of systems at risk at each age."""
        entered = np.searchsorted(np.sort(self.spells.start), np.maximum(t, np.finfo(float).tiny))
        return np.asarray(entered - np.searchsorted(np.sort(self.spells.end), t))

    def visits(self) -> "Repairs":
        """With a system's repairs at one age counted as one."""
        rows = self.to_frame().drop_duplicates(["system", "time", "event"])
        return _from_frame(rows["system"], rows.drop(columns="mode", errors="ignore"))

    def first_failures(self) -> Sample:
        """Each system up to its first repair, or to a pause, in which it may have failed unseen."""
        opening = np.diff(self.spells.system, prepend=-1) != 0
        time, failed = self.spells.end[opening], np.zeros(self.size, bool)
        seen = self.first & opening[self.spell]
        time[self.system[seen]], failed[self.system[seen]] = self.time[seen], True
        entry = self.start if self.start.any() else None
        return Sample(time, failed, entry=entry, batch=self.batches)

    @property
    def has_pauses(self) -> bool:
        return self.spells.system.size > self.size

    @property
    def pieces_in_batches(self) -> Sample:
        """As `pieces`, each in the batch of its system."""
        system = np.append(self.system, self.spells.system[self.spells.end > self._latest])
        return self.pieces.with_batches(self.batches and self.batches.take(system))

    @cached_property
    def _latest(self) -> FloatArray:
        """For each spell, the age at its last repair, or else at its start."""
        latest = self.spells.start.copy()
        np.maximum.at(latest, self.spell, self.time)
        return latest

    @cached_property
    def pieces(self) -> Sample:
        """The stretches between repairs, as units that enter late.

        Their hazard is the rate of repair. They are not independent, so the usual limits on it
        would be too narrow.
        """
        tail = self.spells.end > self._latest
        entry = np.minimum(self.previous, self.time * (1 - 1e-6))  # for repairs that share an age
        return Sample(
            np.append(self.time, self.spells.end[tail]),
            np.arange(self.time.size + tail.sum()) < self.time.size,
            entry=np.append(entry, self._latest[tail]),
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each repair and for the end of each spell of watching."""
        place = np.append(self.spell, np.arange(self.spells.end.size))
        columns = {
            "system": self.names[self.spells.system[place]],
            "entry": self.spells.start[place],
            "time": np.append(self.time, self.spells.end),
            "event": (np.arange(place.size) < self.time.size).astype(int),
        }
        if self.mode is not None:
            columns["mode"] = np.append(self.mode, [""] * self.spells.end.size)
        if self.batches:
            columns["batch"] = self.batches.names[self.spells.system[place]]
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
    return _from_frame(names.to_numpy(), rows)


def _from_frame(systems: Any, rows: pd.DataFrame) -> Repairs:
    optional = {name: rows.get(name) for name in ("entry", "mode", "batch")}
    return Repairs(systems, rows["time"], rows["event"], **optional)
