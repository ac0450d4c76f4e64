"""Bounded memory for results, so that moving one control never refits what has not changed."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

import core

T = TypeVar("T")


class Memory:
    """The results that were used last. A visitor's data have one of their own, and it goes with
    them."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._results: OrderedDict[str, tuple[Any, str | None]] = OrderedDict()

    def remember(self, key: tuple[object, ...], compute: Callable[[], T]) -> T:
        """The result of `compute`, or its refusal. The key's repr must tell all inputs apart."""
        name = repr(key)
        with self._lock:
            outcome = self._results.get(name)
        outcome = outcome or _outcome(compute)
        with self._lock:
            self._results[name] = outcome
            self._results.move_to_end(name)
            while len(self._results) > self._most:
                self._results.popitem(last=False)
        value: T = outcome[0]
        if outcome[1] is not None:
            raise core.InputError(outcome[1])
        return value


def _outcome(compute: Callable[[], Any]) -> tuple[Any, str | None]:
    try:
        return compute(), None
    except core.TooMuchWork:
        raise
    except core.InputError as error:
        return None, str(error)


SHARED = Memory(500)
