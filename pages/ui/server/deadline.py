"""Work that is ended when it takes too long, or when nobody waits for it any more."""

import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from time import monotonic
from typing import TypeVar

import core

from .environment import setting

T = TypeVar("T")
VIEW_SECONDS = setting("AGINGLAB_VIEW_SECONDS", 5)
LONG_SECONDS = max(120.0, VIEW_SECONDS)
"""For a visitor's own file, in a report or once they have asked to wait."""
_TICK = 0.1
_MOST_SHARING = 3
_running: set[threading.Thread] = set()


class _Ended(BaseException):
    """No `except Exception` in the work can swallow it."""


def within(seconds: float, work: Callable[[], T], check: Callable[[], object] | None = None) -> T:
    """The result of `work`, or TooMuchWork. `check` is called meanwhile, and can raise to end it.

    The work has a thread of its own, so it needs no checks inside it, whatever makes it slow.
    While several share the interpreter, each is charged only its share, but at least a third.
    """
    outcome: Future[T] = Future()

    def run() -> None:
        with suppress(_Ended):
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

    worker, last = threading.Thread(target=run, name="view", daemon=True), monotonic()
    _running.add(worker)
    try:
        worker.start()
        while not wait([outcome], _TICK).done:
            if check:
                check()
            sharing = min(len(_running), _MOST_SHARING)
            seconds, last = seconds - (monotonic() - last) / sharing, monotonic()
            if seconds <= 0:
                raise core.TooMuchWork(
                    "This takes too much computing, and was stopped. With your own data, ask it to "
                    "keep going. With a formula that swings quickly, make it smoother, or draw up "
                    "to an earlier time."
                )
        return outcome.result()
    finally:
        _running.discard(worker)
        if not outcome.done() and worker.ident:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(worker.ident), ctypes.py_object(_Ended)
            )
