"""Bounded memory for results, so that moving one control never refits what has not changed."""

import dataclasses
import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from types import FunctionType, MethodType
from typing import Any, ParamSpec, TypeVar

import numpy as np

from ..checks import CannotTell
from .calls import Call
from .script import Step

T = TypeVar("T")
P = ParamSpec("P")
_steps: ContextVar[list[Step] | None] = ContextVar("steps", default=None)


class Memory:
    """The results that were used last. A data set has its own, which goes when the data do."""

    def __init__(self, most: int = 250) -> None:
        self._most, self._lock = most, threading.Lock()
        self._results: OrderedDict[Hashable, tuple[Any, str | None]] = OrderedDict()

    def remember(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Return a function's result, and note the call for the Python that is shown."""
        result = self.keep(function, *args, **kwargs)
        note(Call(function, *args, **kwargs), result)
        return result

    def keep(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Return a function's result, or raise its refusal. It may depend only on its `key_of`."""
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
            raise CannotTell(outcome[1])
        return value

    def run(self, call: Call[T]) -> T:
        """Return a call's result. The calls among its arguments are remembered too."""
        ready = call.with_each(lambda part: self.run(part) if isinstance(part, Call) else part)
        return self.remember(ready.function, *ready.args, **ready.kwargs)


def note(call: Call[Any], result: object) -> None:
    """Add a call to the recording, if one is being made."""
    if (steps := _steps.get()) is not None:
        steps.append(Step(call, result))


@contextmanager
def recording() -> Iterator[list[Step]]:
    """Collect the calls that are remembered inside a `with` block, in this thread."""
    steps: list[Step] = []
    token = _steps.set(steps)
    try:
        yield steps
    finally:
        _steps.reset(token)


def key_of(value: Any) -> Hashable:
    """Return what tells a value apart.

    A function is its code and all that it closes over, a dataclass the fields that it compares, and
    a sample or an estimate its identity.
    """
    match value:
        case float() | int() | np.generic():
            return repr(value)
        case np.ndarray():
            return value.shape, value.dtype, hashlib.blake2b(value.tobytes()).digest()
        case tuple() | list():
            return tuple(map(key_of, value))
        case Mapping():
            return key_of(list(value.items()))
        case Call():
            return key_of((value.function, value.args, value.kwargs))
        case partial():
            return key_of((value.func, value.args, value.keywords))
        case MethodType():
            return key_of((value.__func__, value.__self__))
        case FunctionType():
            closed = [cell.cell_contents for cell in value.__closure__ or ()]
            defaults = value.__defaults__, value.__kwdefaults__
            return value.__module__, value.__code__, key_of((closed, *defaults))
    kind: Any = type(value)
    if dataclasses.is_dataclass(kind) and kind.__eq__ is not object.__eq__:
        fields = [getattr(value, each.name) for each in dataclasses.fields(value) if each.compare]
        return type(value), key_of(fields)
    return (value,)


def _outcome(compute: Callable[[], Any]) -> tuple[Any, str | None]:
    try:
        with recording():  # Calls inside would be seen only when the result is new.
            return compute(), None
    except CannotTell as error:
        return None, str(error)
