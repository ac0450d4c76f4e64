"""A budget for long work, for programs that serve strangers.

The work checks its own budget as it goes: see `checkpoint`. No thread is ever killed, so a result
is either complete or not stored at all.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from ..checks import InputError

_SECONDS_BETWEEN_CHECKS = 0.05
_MOST_SHARING = 3


class TooMuchWork(InputError):
    """A refusal that depends on a limit of work or time, and not only on the input."""


class _Budget:
    def __init__(self, seconds: float, values: float, check: Callable[[], object] | None) -> None:
        self._seconds, self._values, self._check = seconds, values, check
        self._outer = _current.get()
        self._started, self._started_working = time.monotonic(), time.thread_time()
        self._next_check = self._started

    def spend(self, values: int) -> None:
        if self._outer:
            self._outer.spend(values)
        self._values -= values
        now = time.monotonic()
        if now < self._next_check and self._values >= 0:
            return
        if self._check:
            self._check()
        # While threads share the interpreter, each is charged its own time, but at least a third.
        used = max(
            time.thread_time() - self._started_working, (now - self._started) / _MOST_SHARING
        )
        if self._values < 0 or used >= self._seconds:
            raise TooMuchWork(
                "This takes too much computing, and was stopped. With your own data, allow it "
                "more time. With a formula that swings quickly, make it smoother, or stop at an "
                "earlier age."
            )
        self._next_check = now + _SECONDS_BETWEEN_CHECKS


_current: ContextVar[_Budget | None] = ContextVar("budget", default=None)


@contextmanager
def _limited(seconds: float, values: float, check: Callable[[], object] | None) -> Iterator[None]:
    token = _current.set(_Budget(seconds, values, check))
    try:
        yield
    finally:
        _current.reset(token)


def time_limit(
    seconds: float, check: Callable[[], object] | None = None
) -> AbstractContextManager[None]:
    """Limit the time of the library's work inside a `with` block, in this thread alone.

    Parameters
    ----------
    seconds : float
        The processor time after which the work raises `TooMuchWork`.
    check : callable, optional
        Called about twenty times a second as the work goes on. It can raise to stop the work.
    """
    return _limited(seconds, math.inf, check)


def work_limit(
    values: float, check: Callable[[], object] | None = None
) -> AbstractContextManager[None]:
    """Limit the work of integrals, which gives the same refusals on any machine.

    Parameters
    ----------
    values : float
        How many values of their integrands they may take in all. Then they raise `TooMuchWork`.
    check : callable, optional
        As for `time_limit`.
    """
    return _limited(math.inf, values, check)


def checkpoint(values: int = 0) -> None:
    """Stop the work if its budget is used up. `values` counts those of an integrand.

    Every function that is decorated with `quiet` calls this, and so should any other long loop.
    """
    if budget := _current.get():
        budget.spend(values)
