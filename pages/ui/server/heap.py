"""Returning freed memory to the system, which neither Python, Arrow nor glibc is quick to do."""

import ctypes
import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import pyarrow

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_USUALLY_KEPT, _KEPT_AT_WORK = 128 * 2**10, 32 * 2**20
_at_work: set[int] = set()


def _glibc(function: str, *arguments: int) -> None:
    with suppress(OSError, AttributeError):
        getattr(ctypes.CDLL("libc.so.6"), function)(*arguments)


def tune() -> None:
    """Each visitor has a thread, and each thread would otherwise keep a heap of its own."""
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())
    _glibc("mallopt", _M_ARENA_MAX, 1)
    _glibc("mallopt", _M_MMAP_THRESHOLD, 4 * 2**20)


@contextmanager
def kept() -> Iterator[None]:
    """Keeping freed heap for the next array saves a heavy view a third of its time. A crowd would
    keep over 100 MB that way, so it is kept only by a thread that starts its work alone."""
    _at_work.add(threading.get_ident())
    _glibc("mallopt", _M_TRIM_THRESHOLD, _KEPT_AT_WORK if len(_at_work) == 1 else _USUALLY_KEPT)
    try:
        yield
    finally:
        _at_work.discard(threading.get_ident())
        _glibc("mallopt", _M_TRIM_THRESHOLD, _USUALLY_KEPT)


def give_back() -> None:
    gc.collect()
    _glibc("malloc_trim", 0)
