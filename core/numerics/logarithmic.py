"""Arrays of numbers that are held by their logarithms, each with a bound on its rounding error.

A number near 1 has a logarithm near 0, so 1 - exp(-t) keeps its digits, and nothing overflows.
`Extended` numbers keep more, but are too slow for thousands of sets of parameters at once. Where
these lose their digits, they say so.

NumPy's functions and operators work on these arrays. Call them with NumPy's warnings turned off.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from scipy import special

_EPSILON = float(np.finfo(float).eps)
_UNDERFLOW = 1e-307
_LOG_TINY = -600


@dataclass(frozen=True, eq=False)
class LogNumber(NDArrayOperatorsMixin):
    """The number sign * exp(log). At 0 the sign means nothing.

    >>> with np.errstate(all="ignore"):
    ...     t = LogNumber.of(np.array([500.0]))
    ...     print((1 - (1 - np.exp(-t)) ** 3).log.round(4))
    [-498.9014]
    """

    sign: Any
    log: Any
    error: Any
    """Of the logarithm, and so the number's relative error."""
    logarithm: "LogNumber | None" = None
    """The logarithm again, kept only if the number may be so near 1 that `log` underflows."""

    @staticmethod
    def of(values: Any) -> "LogNumber":
        if isinstance(values, LogNumber):
            return values
        log = np.log(np.abs(values, dtype=float))
        return LogNumber(-1.0 if np.all(values < 0) else _sign(values), log, _rounding(log))

    @property
    def value(self) -> Any:
        return self.sign * np.exp(self.log)

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        numbers = [LogNumber.of(each) for each in inputs]
        if ufunc in _OPERATIONS:
            return _OPERATIONS[ufunc](*numbers)
        return _through_floats(ufunc, *numbers)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function is not np.where:
            return NotImplemented
        condition, first, second = arguments[0], *map(LogNumber.of, arguments[1:])
        if not np.any(condition):
            return second
        return LogNumber(
            np.where(condition, first.sign, second.sign),
            np.where(condition, first.log, second.log),
            np.where(condition, first.error, second.error),
        )


def _sign(values: Any) -> Any:
    """One number if all are positive, which makes later work quicker."""
    negative = np.less(values, 0)
    return np.where(negative, -1.0, 1.0) if np.any(negative) else 1.0


def _rounding(log: Any) -> Any:
    """An infinite logarithm is exact."""
    return np.fmax(_EPSILON * np.abs(log) + 0 * log, 0)


def _add(first: LogNumber, second: LogNumber) -> Any:
    total = _plain_sum(first, second)
    one, other = (first, second) if _is_one(first) else (second, first)
    if not _is_one(one):
        return total
    if other.logarithm is not None:
        cancels = (other.logarithm.log < _LOG_TINY) & (other.sign != one.sign)
        total = np.where(cancels, -one * other.logarithm, total)
    if np.any(tiny := other.log < _LOG_TINY):
        logarithm: Any = np.where(tiny, one * other, np.log(np.abs(total)))
        return replace(total, logarithm=logarithm)
    return total


def _is_one(number: LogNumber) -> bool:
    """Return whether it is a single 1 or -1."""
    return np.ndim(number.log) == 0 and bool(number.log == 0)


def _plain_sum(first: LogNumber, second: LogNumber) -> Any:
    first_is_larger, larger = first.log >= second.log, np.maximum(first.log, second.log)
    gap = np.fmax(-np.abs(first.log - second.log), -np.inf)
    share, same_sign = np.exp(gap), first.sign == second.sign
    if np.all(same_sign):
        sign, change = first.sign, np.log1p(share)
    else:
        sign = np.where(first_is_larger, first.sign, second.sign)
        change = np.where(
            same_sign | (gap < -0.7),
            np.log1p(first.sign * second.sign * share),
            np.log(-np.expm1(gap)),
        )
    # The error so far, as a share of the larger term.
    error = np.where(
        first_is_larger, first.error + share * second.error, second.error + share * first.error
    )
    if not np.all(same_sign):
        # A difference that is smaller than its error is known only to be about that small.
        lost = np.log(error.clip(max=1))
        sign, change = np.where(change < lost, 1.0, sign), np.maximum(change, lost)
        error = np.fmax(error * np.exp(-change), 0)
    log = larger + change
    error = error + _rounding(np.abs(larger) + np.abs(change)) + _UNDERFLOW * (gap > -np.inf)
    return LogNumber(sign, log, error)


def _multiply(first: LogNumber, second: LogNumber) -> LogNumber:
    return LogNumber(first.sign * second.sign, first.log + second.log, first.error + second.error)


def _divide(first: LogNumber, second: LogNumber) -> LogNumber:
    return LogNumber(first.sign * second.sign, first.log - second.log, first.error + second.error)


def _exp(power: LogNumber) -> LogNumber:
    value = power.value
    error = np.fmax(np.abs(value) * (power.error + _EPSILON) + 0 * value, 0)
    logarithm = power if np.any(power.log < _LOG_TINY) else None
    return LogNumber(1.0, value, error + _UNDERFLOW * (power.log > -np.inf), logarithm)


def _log(number: LogNumber) -> LogNumber:
    if number.logarithm is not None and np.all(number.sign > 0):
        return number.logarithm
    size = np.maximum(np.abs(number.log), number.error)
    log = np.where((number.sign < 0) & (number.log > -np.inf), np.nan, np.log(size))
    return LogNumber(_sign(number.log), log, np.fmax(number.error / size, 0) + _rounding(log))


def _power(base: LogNumber, power: LogNumber) -> LogNumber:
    exponent, sign = power.value, 1.0
    log = np.where(exponent == 0, 0, exponent * base.log)
    if np.any(negative := (base.sign < 0) & (base.log > -np.inf)):
        whole = np.where(np.abs(exponent - np.round(exponent)) < 1e-12, np.round(exponent), np.nan)
        sign = np.where(negative, np.power(-1.0, whole), 1)  # type: ignore[assignment]
        log = log + 0 * sign
    error = np.abs(exponent) * base.error + _rounding(log) * (1 + power.error / _EPSILON)
    return LogNumber(sign, log, error, None if base.logarithm is None else power * base.logarithm)


def _through_floats(function: Callable[[Any], Any], number: LogNumber) -> Any:
    """Apply a function such as the sine. One that is linear at 0 keeps a tiny number as it is."""
    value = number.value
    result = LogNumber.of(function(value))
    moved = function(value * (1 + 1e-8)) / result.value - 1
    error = np.fmax(np.abs(moved) / 1e-8, 0) * (number.error + _EPSILON) + _EPSILON
    result = LogNumber(result.sign, result.log, result.error + error)
    return np.where(number.log < -40, number, result) if function(0.0) == 0 else result  # type: ignore[call-overload]


def _towards_one(number: LogNumber, rest: Any, function: np.ufunc) -> Any:
    """Return a function that is 1 less some rest for large numbers, and odd."""
    far = LogNumber.of(number.sign) * (1 - rest)
    return np.where(number.log > 0, far, _through_floats(function, number))


def _erf(number: LogNumber) -> Any:
    rest = special.erfcx(np.exp(number.log)) * np.exp(-number * number)
    return _towards_one(number, rest, special.erf)


def _gamma(number: LogNumber) -> LogNumber:
    value = number.value
    log = special.gammaln(value)
    error = np.abs(value * special.digamma(value)) * number.error + _rounding(log)
    return LogNumber(special.gammasgn(value), log, error)


IDENTITIES: dict[Any, Callable[..., Any]] = {
    np.subtract: lambda first, second: first + -second,
    np.expm1: lambda x: np.exp(x) - 1,
    np.log1p: lambda x: np.log(1 + x),
    np.log2: lambda x: np.log(x) / np.log(2),
    np.log10: lambda x: np.log(x) / np.log(10),
    np.sqrt: lambda x: x**0.5,
    np.sinh: lambda x: (np.exp(x) - np.exp(-x)) / 2,
    np.cosh: lambda x: 1 + 2 * np.sinh(x / 2) ** 2,
}
"""Functions that follow from the others, for any numbers that keep their digits near 1."""
_OPERATIONS: dict[Any, Callable[..., Any]] = IDENTITIES | {
    np.add: _add,
    np.negative: lambda x: LogNumber(-x.sign, x.log, x.error, x.logarithm),
    np.multiply: _multiply,
    np.divide: _divide,
    np.power: _power,
    np.sign: lambda x: x.sign * (x.log != -np.inf),
    np.less: lambda x, y: np.where(
        x.sign == y.sign, x.sign * x.log < y.sign * y.log, np.sign(x) < np.sign(y)
    ),
    np.absolute: lambda x: LogNumber(1.0, x.log, x.error),
    np.minimum: lambda x, y: np.where((y < x) | np.isnan(y.log), y, x),
    np.maximum: lambda x, y: np.where((x < y) | np.isnan(y.log), y, x),
    np.exp: _exp,
    np.log: _log,
    np.tanh: lambda x: _towards_one(x, 2 / (1 + np.exp(2 * np.abs(x))), np.tanh),
    special.erf: _erf,
    special.gamma: _gamma,
}
