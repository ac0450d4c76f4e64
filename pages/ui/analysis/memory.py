"""Bounded memory for results, so that moving one control never refits what has not changed."""

import dataclasses
import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from types import FunctionType, MethodType
from typing import Any, ParamSpec, TypeVar

import numpy as np

import core

T = TypeVar("T")
P = ParamSpec("P")


class Memory:
    """The results that were used last. A visitor's data have one of their own, and it goes with
    them."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._results: OrderedDict[Hashable, tuple[Any, str | None]] = OrderedDict()

    def remember(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """The function's result, or its refusal. It must depend only on what `key_of` sees."""
        key = key_of((function, args, kwargs))
        with self._lock:
            outcome = self._results.get(key)
        outcome = outcome or _outcome(partial(function, *args, **kwargs))
        with self._lock:
            self._results[key] = outcome
            self._results.move_to_end(key)
            while len(self._results) > self._most:
                self._results.popitem(last=False)
        value: T = outcome[0]
        if outcome[1] is not None:
            raise core.CannotTell(outcome[1])
        return value


def key_of(value: Any) -> Hashable:
    """What tells a value apart. A function is its code and all that it closes over, a dataclass the
    fields that it compares, and a sample or an estimate its identity."""
    match value:
        case float() | int() | np.generic():
            return repr(value)
        case np.ndarray():
            return value.shape, value.dtype, hashlib.blake2b(value.tobytes()).digest()
        case tuple() | list():
            return tuple(map(key_of, value))
        case Mapping():
            return key_of(list(value.items()))
        case partial():
            return key_of((value.func, value.args, value.keywords))
        case MethodType():
            return key_of((value.__func__, value.__self__))
        case FunctionType():
            closed = [cell.cell_contents for cell in value.__closure__ or ()]
            defaults = value.__defaults__, value.__kwdefaults__
            return value.__module__, value.__code__, key_of((closed, *defaults))
    if dataclasses.is_dataclass(value) and type(value).__eq__ is not object.__eq__:
        fields = [getattr(value, each.name) for each in dataclasses.fields(value) if each.compare]
        return type(value), key_of(fields)
    return (value,)


def _outcome(compute: Callable[[], Any]) -> tuple[Any, str | None]:
    try:
        return compute(), None
    except core.CannotTell as error:
        return None, str(error)


SHARED = Memory(500)
