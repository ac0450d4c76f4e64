"""A bound on the work of integration, for callers that take formulas from strangers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from ..checks import InputError


class TooMuchWork(InputError):
    """Unlike other refusals, this one depends on the limit and not only on the input."""


@dataclass
class _Account:
    left: float
    check: Callable[[], object] | None


_account: ContextVar[_Account | None] = ContextVar("account", default=None)


@contextmanager
def work_limit(values: float, check: Callable[[], object] | None = None) -> Iterator[None]:
    """Inside this block, and in this thread alone, integrals may take so many values of their
    integrands in all, each draw counted. Past that they raise TooMuchWork, before doing the work.

    `check` is called as the work goes on, and can raise to stop it.
    """
    token = _account.set(_Account(values, check))
    try:
        yield
    finally:
        _account.reset(token)


def spend(values: int) -> None:
    if (account := _account.get()) is None:
        return
    account.left -= values
    if account.check:
        account.check()
    if account.left < 0:
        raise TooMuchWork(
            "This takes too much computing. A formula that swings quickly over the ages shown is "
            "the usual cause: make it smoother, or draw up to an earlier time."
        )
