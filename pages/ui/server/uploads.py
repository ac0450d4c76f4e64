"""The visitors' data, all under one budget, and each held only while its visitor is there."""

import os
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import core

from ..analysis.data_sets import Shelf, read_file, with_unit
from . import heap

MEGABYTE = 10**6
_LARGE = 100_000
# Measured on a million rows: what the server needs beside the uploads, with one of them being read
# or analysed; and what a row comes to once every page has kept its results.
_SERVER_NEEDS, _BYTES_A_ROW = 540 * MEGABYTE, 100
_LEAST_BUDGET, _LEAST_COST = 20 * MEGABYTE, MEGABYTE // 2
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Holding:
    """One visitor's data, and the file that waits for an answer, if any."""

    file: File | None = None
    shelf: Shelf | None = None
    waiting: File | None = None
    refusal: core.InputError | None = None

    @property
    def cost(self) -> int:
        contents = {
            id(each.content): len(each.content)
            for each in (self.file, self.waiting)
            if each and each.content
        }
        rows = self.shelf.rows if self.shelf else 0
        return sum(contents.values()) + _BYTES_A_ROW * rows + _LEAST_COST if contents else 0


def _setting(name: str) -> float | None:
    with suppress(KeyError, ValueError):
        if (value := float(os.environ[name])) >= 0:
            return value
    return None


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
        budget, grace = _setting("AGINGLAB_UPLOAD_MB"), _setting("AGINGLAB_RELEASE_SECONDS")
        self.budget = default_budget(usable_memory()) if budget is None else budget * MEGABYTE
        self.grace = 60.0 if grace is None else grace
        self._turn = threading.RLock()
        self._holdings: dict[str, Holding] = {}
        self._claims: dict[str, float] = {}
        """The room that is kept for the files being read."""
        self._claiming = threading.Lock()
        self._absent_since: dict[str, float] = {}

    def of(self, visitor: str) -> Holding:
        return self._holdings.get(visitor, Holding())

    def turn_for(self, shelf: Shelf | None) -> AbstractContextManager[object]:
        """Work on a large upload takes so much memory that it is done one at a time, as reading
        is."""
        return self._turn if shelf and shelf.rows >= _LARGE else nullcontext()

    def attempt(self, visitor: str, file: File) -> bool:
        """Read the file. If it is refused it waits for an answer, and the earlier data stay."""
        try:
            after = self._holdings[visitor] = self._read(visitor, file)
        finally:
            with self._claiming:
                self._claims.pop(visitor, None)
        heap.give_back()
        return after.refusal is None

    def _read(self, visitor: str, file: File) -> Holding:
        try:
            # Room is claimed by the lines first, so that a file that cannot fit never queues.
            lines = 0 if b"\0" in file.content[:4096] else file.content.count(b"\n")
            self._claim(visitor, len(file.content) + _BYTES_A_ROW * min(lines, core.LIMITS["rows"]))
            with self._turn:
                after = Holding(file, read_file(file.name, file.content, file.options))
            self._claim(visitor, after.cost)
        except core.InputError as error:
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
        if held.file and held.shelf:
            file = replace(held.file, options={**held.file.options, "unit": unit})
            self._holdings[visitor] = replace(
                held, file=file, shelf=with_unit(held.shelf, file.options)
            )

    def discard_attempt(self, visitor: str) -> None:
        self._holdings[visitor] = replace(self.of(visitor), waiting=None, refusal=None)

    def forget(self, visitor: str) -> None:
        self._holdings.pop(visitor, None)
        self._absent_since.pop(visitor, None)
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
