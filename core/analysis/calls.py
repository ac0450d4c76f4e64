"""A computation, described once: as a function and its arguments.

Running it, caching it (`memory.py`) and showing its Python (`script.py`) all follow from that.
"""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")
INPUT: Any = type("Input", (), {})()
"""Stands for an argument that comes later, such as each draw of an estimate."""


class Call(Generic[T]):
    """A call that has not been made yet. Its arguments may be calls too.

    >>> double_size = Call(divmod, Call(len, INPUT), 2)
    >>> double_size("abcde")
    (2, 1)
    """

    def __init__(self, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> None:
        self.function, self.args, self.kwargs = function, args, kwargs

    def attribute(self, name: str) -> "Call[Any]":
        return Call(getattr, self, name)

    def method(self, name: str, /, *args: Any, **kwargs: Any) -> "Call[Any]":
        return Call(call_method, self, name, *args, **kwargs)

    @property
    def takes_input(self) -> bool:
        found: list[bool] = []
        self.with_each(lambda part: found.append(part is INPUT or _takes_input(part)))
        return any(found)

    def with_each(self, change: Callable[[Any], Any]) -> "Call[T]":
        """Return the call with each argument changed, also inside lists and dicts."""
        args, kwargs = _changed(self.args, change), _changed(self.kwargs, change)
        return Call(self.function, *args, **kwargs)

    def given(self, value: object) -> "Call[T]":
        """Return the call with a value in the place of `INPUT`."""

        def filled(part: Any) -> Any:
            if part is INPUT:
                return value
            return part.given(value) if isinstance(part, Call) else part

        return self.with_each(filled)

    def __call__(self, value: object = None) -> T:
        """Make the call, with no cache."""

        def evaluated(part: Any) -> Any:
            if part is INPUT:
                return value
            return part(value) if isinstance(part, Call) else part

        ready = self.with_each(evaluated)
        return ready.function(*ready.args, **ready.kwargs)


def method_of_input(name: str, /, *args: Any) -> Call[Any]:
    """Describe a call to a method of `INPUT`, such as the survival of each draw."""
    return Call(call_method, INPUT, name, *args)


def call_method(owner: object, name: str, /, *args: Any, **kwargs: Any) -> Any:
    return getattr(owner, name)(*args, **kwargs)


def _takes_input(part: object) -> bool:
    return isinstance(part, Call) and part.takes_input


def _changed(value: Any, change: Callable[[Any], Any]) -> Any:
    if type(value) in (list, tuple):
        return type(value)(_changed(each, change) for each in value)
    if type(value) is dict:
        return {key: _changed(each, change) for key, each in value.items()}
    return change(value)
