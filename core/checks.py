"""The kinds of refusal, and the checks on arguments."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]


class InputError(ValueError):
    """A refusal. Its text names the cause and the remedy, and is fit to show to a user.

    Unless it is a `CannotTell`, the caller has something to correct, so never suppress it.
    """

    reading: Any = None
    """For a file that is refused, what was understood until then."""

    def __reduce__(self) -> tuple[Any, ...]:
        # A subclass's own arguments are not its message, so a copy must not call its __init__.
        return _error_with, (type(self), self.args), vars(self)


class CannotTell(InputError):
    """The question is valid, but these data or this model give no answer to it."""


def _error_with(kind: type[InputError], arguments: tuple[object, ...]) -> InputError:
    return kind.__new__(kind, *arguments)


def finite(name: str, value: object) -> float:
    """The value as a float, if it is one finite number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r}.")
    if not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value}.")
    return float(value)


def positive(name: str, value: object) -> float:
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} must be greater than 0, not {number:g}.")
    return number


def non_negative(name: str, value: object) -> float:
    number = finite(name, value)
    if number < 0:
        raise InputError(f"{name} must be 0 or more, not {number:g}.")
    return number


def fraction(name: str, value: object) -> float:
    number = finite(name, value)
    if not 0 < number < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {number:g}.")
    return number


def whole(name: str, value: object, least: int = 1, most: float = math.inf) -> int:
    number = finite(name, value)
    if number != int(number) or not least <= number <= most:
        span = f"of {least} or more" if math.isinf(most) else f"from {least} to {most:,.0f}"
        raise InputError(f"{name} must be a whole number {span}, not {number:g}.")
    return int(number)


def random_generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole("seed", seed, least=0))


def as_floats(name: str, values: ArrayLike) -> FloatArray:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "mMc":
            raise TypeError(f"{array.dtype} values need converting to plain numbers first")
        return array.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold only numbers ({error}).") from None


def as_times(t: ArrayLike, *, allow_infinite: bool = False) -> FloatArray:
    times = as_floats("The time t", t)
    valid = times >= 0 if allow_infinite else (times >= 0) & (times < np.inf)
    if not valid.all():
        raise InputError(f"The time t must be finite and 0 or more, not {times[~valid][0]:g}.")
    return times


def as_probabilities(name: str, p: ArrayLike) -> FloatArray:
    values = as_floats(name, p)
    valid = (values >= 0) & (values <= 1)
    if not valid.all():
        raise InputError(f"{name} must be a probability from 0 to 1, not {values[~valid][0]:g}.")
    return values


def in_words(names: Iterable[str], most: int = 8, *, joined: str = "and") -> str:
    """Names in quotes, as a list for a message."""
    *others, last = [f'"{name}"' for name in names]
    if len(others) >= most:
        others, last = others[: most - 1], f"{len(others) - most + 2} more"
    return f"{', '.join(others)} {joined} {last}" if others else last
