"""A cached property with which one thread never waits for another."""

import functools
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

T = TypeVar("T")


class cached_property(functools.cached_property[T]):
    """On Python 3.11 the standard one has a single lock for all instances of a class.

    One visitor's long fit would then hold up everyone else's. Python 3.12 dropped that lock.
    """

    def __init__(self, function: Callable[[Any], T]) -> None:
        super().__init__(function)
        self.lock = nullcontext()
