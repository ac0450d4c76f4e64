"""A bound on the work of integration, for programs that take formulas from strangers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..checks import InputError


class TooMuchWork(InputError):
    """A refusal that depends on a limit of work or time, and not only on the input."""


_spending: ContextVar[Callable[[int], None]] = ContextVar("spending", default=lambda values: None)


@contextmanager
def work_limit(values: float, check: Callable[[], object] | None = None) -> Iterator[None]:
    """Inside this block, and in this thread alone, limit the work of integrals.

    Parameters
    ----------
    values : float
        How many values of their integrands they may take in all. Then they raise `TooMuchWork`.
    check : callable, optional
        Called as the work goes on. It can raise to stop it.
    """

    def charge(more: int) -> None:
        nonlocal values
        if check:
            check()
        if (values := values - more) < 0:
            raise TooMuchWork("This takes too much computing. Make the formula smoother.")

    token = _spending.set(charge)
    try:
        yield
    finally:
        _spending.reset(token)


def spend(values: int) -> None:
    _spending.get()(values)
