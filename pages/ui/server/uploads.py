"""The visitors' data, all under one budget, and each held only while its visitor is there."""

import math
import os
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import core
from core.analysis.loaded import LoadedData
from core.charts.drawing import layout_json

from ..data_sets import as_loaded, relabelled
from . import heap
from .environment import setting

MEGABYTE = 10**6
_LARGE = 100_000
# Measured on a million rows: what the server needs beside the uploads, with one of them being read
# or analysed; and what a row comes to once every page has kept its results.
_SERVER_NEEDS, _BYTES_A_ROW = 540 * MEGABYTE, 100
_BYTES_A_FACTOR_CELL = 48  # six copies: the groups, the pool, and two regressions' two each
_LEAST_BUDGET, _LEAST_COST = 20 * MEGABYTE, MEGABYTE // 2
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    options: Mapping[str, Any]
    accepted: frozenset[str] = frozenset()
    """The texts of the assumptions that the visitor has agreed to."""
    opened_with: Mapping[str, Any] = field(default_factory=dict)
    """The options that came with it, from a saved study."""
    is_next_export: bool = False
    """Whether it is still to be compared with the file before."""

    def read(self) -> core.Dataset:
        return core.read_lifetimes(self.content, self.name, **self.options)


Reader = Callable[[File], core.Dataset]


@dataclass(frozen=True)
class Holding:
    """One visitor's data, and the file that waits for an answer, if any."""

    file: File | None = None
    loaded: LoadedData | None = None
    waiting: File | None = None
    refusal: core.InputError | None = None
    previous: File | None = None
    """The file that this one replaced, so that the visitor can go back to it."""
    changes: Sequence[str] = ()
    """If it was read like that one: what is different, as lines of Markdown."""

    @property
    def unaccepted(self) -> list[str]:
        reading = self.loaded.dataset.reading if self.loaded else None
        texts = [each.text for each in reading.assumptions] if reading else []
        return [text for text in texts if self.file and text not in self.file.accepted]

    @property
    def cost(self) -> int:
        contents = {
            id(each.content): len(each.content)
            for each in (self.file, self.waiting, self.previous)
            if each and each.content
        }
        rows, factors = (self.loaded.rows, self.loaded.factor_cells) if self.loaded else (0, 0)
        analysed = _BYTES_A_ROW * rows + _BYTES_A_FACTOR_CELL * factors
        return sum(contents.values()) + analysed + _LEAST_COST if contents else 0


def usable_memory() -> int:
    """The least of the machine's memory and its container's; 2 GB where neither is known."""
    limits = []
    for path in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text(encoding="utf-8")))
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    return min(limits, default=2000 * MEGABYTE)


def default_budget(memory: int) -> float:
    spare = memory - _SERVER_NEEDS
    return max(min(spare, memory / 2), _LEAST_BUDGET)


class Store:
    def __init__(self) -> None:
        usual = default_budget(usable_memory()) / MEGABYTE
        self.budget = setting("AGINGLAB_UPLOAD_MB", usual) * MEGABYTE
        self.grace = setting("AGINGLAB_RELEASE_SECONDS", 60)
        self._turn = threading.RLock()
        self._holdings: dict[str, Holding] = {}
        self._claims: dict[str, float] = {}
        """The room that is kept for the files being read."""
        self._claiming = threading.Lock()
        self._absent_since: dict[str, float] = {}
        self._heard: dict[str, float] = {}

    def heard_from(self, visitor: str) -> None:
        if visitor in self._holdings:
            self._heard[visitor] = time.monotonic()

    def silence(self, visitor: str) -> float:
        """The seconds since a visitor who holds data last used them."""
        return time.monotonic() - self._heard.get(visitor, math.inf)

    def of(self, visitor: str) -> Holding:
        return self._holdings.get(visitor, Holding())

    def turn_for(self, loaded: LoadedData | None) -> AbstractContextManager[object]:
        """Work on a large upload takes so much memory that it is done one at a time, as reading
        is."""
        return self._turn if loaded and loaded.rows >= _LARGE else nullcontext()

    def attempt(self, visitor: str, file: File, read: Reader = File.read) -> bool:
        """Read the file. If it is refused it waits for an answer, and the earlier data stay."""
        try:
            after = self._holdings[visitor] = self._read(visitor, file, read)
        finally:
            with self._claiming:
                self._claims.pop(visitor, None)
        heap.give_back()
        return after.refusal is None

    def _read(self, visitor: str, file: File, read: Reader) -> Holding:
        before = self.of(visitor)
        same = before.file is None or before.file.content is file.content
        try:
            # Room is claimed by the lines first, so that a file that cannot fit never queues.
            lines = 0 if b"\0" in file.content[:4096] else file.content.count(b"\n")
            self._claim(visitor, len(file.content) + _BYTES_A_ROW * min(lines, core.LIMITS["rows"]))
            with self._turn:
                loaded = as_loaded(read(file))
            file = replace(file, options=loaded.reading.given, is_next_export=False)
            if read is not File.read:
                file = replace(file, opened_with=file.options)
            after = Holding(file, loaded, previous=before.previous if same else before.file)
            self._claim(visitor, after.cost)
        except core.InputError as error:
            file = replace(file, options=error.reading.given) if error.reading else file
            return self._refused(visitor, file, error)
        return after

    def _refused(self, visitor: str, file: File, error: core.InputError) -> Holding:
        if not isinstance(error, NoRoom):
            # Without its traceback, which would keep the whole parsed file in memory.
            error.__context__ = error.__cause__ = None
            waiting = replace(self.of(visitor), waiting=file, refusal=error.with_traceback(None))
            with suppress(NoRoom):
                self._claim(visitor, waiting.cost)
                return waiting
        return replace(
            self.of(visitor),
            waiting=replace(file, content=b""),
            refusal=self._no_room(self._room(visitor)),
        )

    def _room(self, visitor: str) -> float:
        others = {*self._holdings, *self._claims} - {visitor}
        return self.budget - sum(max(self.of(who).cost, self._claims.get(who, 0)) for who in others)

    def _claim(self, visitor: str, cost: float) -> None:
        with self._claiming:
            if cost > self._room(visitor):
                raise NoRoom
            self._claims[visitor] = cost

    def _no_room(self, room: float) -> "NoRoom":
        wait = (
            " Try again in a few minutes, when other visitors have left."
            if room < self.budget
            else ""
        )
        return NoRoom(
            f"This server has no room for it: {max(room, 0) / MEGABYTE:,.0f} MB of its "
            f"{self.budget / MEGABYTE:,.0f} MB for uploads are free.{wait} You can also merge "
            "equal times into one row with a count, or run Aging Lab on your own machine."
        )

    def relabel(self, visitor: str, unit: str) -> None:
        """The unit is only a label, so the file is not read again."""
        held = self.of(visitor)
        if held.file and held.loaded:
            file = replace(held.file, options={**held.file.options, "unit": unit})
            loaded = relabelled(held.loaded, unit)
            self._holdings[visitor] = replace(held, file=file, loaded=loaded)

    def tell_changes(self, visitor: str, changes: Sequence[str]) -> None:
        self._holdings[visitor] = replace(self.of(visitor), changes=changes)

    def accept(self, visitor: str) -> None:
        if (held := self.of(visitor)).file:
            accepted = held.file.accepted | set(held.unaccepted)
            self._holdings[visitor] = replace(held, file=replace(held.file, accepted=accepted))

    def discard_attempt(self, visitor: str) -> None:
        self._holdings[visitor] = replace(self.of(visitor), waiting=None, refusal=None)

    def forget(self, visitor: str) -> None:
        self._holdings.pop(visitor, None)
        self._absent_since.pop(visitor, None)
        self._heard.pop(visitor, None)
        layout_json.cache_clear()  # Axes can bear a visitor's words.
        heap.give_back()

    def release_absent(self, present: Callable[[str], bool]) -> list[str]:
        """Forget the visitors who have been away for the time of grace, and name them."""
        now, gone = time.monotonic(), []
        for visitor in list(self._holdings):
            if present(visitor):
                self._absent_since.pop(visitor, None)
            elif now - self._absent_since.setdefault(visitor, now) >= self.grace:
                self.forget(visitor)
                gone.append(visitor)
        return gone


class NoRoom(core.InputError):
    """The upload would pass the server's budget."""


STORE = Store()
