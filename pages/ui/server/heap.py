"""Returning freed memory to the system, which neither Python, Arrow nor glibc is quick to do."""

import ctypes
import gc
from contextlib import suppress

import pyarrow

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8


def _glibc(function: str, *arguments: int) -> None:
    with suppress(OSError, AttributeError):
        getattr(ctypes.CDLL("libc.so.6"), function)(*arguments)


def tune() -> None:
    """Each visitor has a thread, and each thread would otherwise keep a heap of its own.

    Without this, the benchmark of uploads peaks at nearly 800 MB.
    """
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())
    _glibc("mallopt", _M_ARENA_MAX, 1)
    _glibc("mallopt", _M_MMAP_THRESHOLD, 4 * 2**20)


def give_back() -> None:
    gc.collect()
    _glibc("malloc_trim", 0)
