"""Arrays of numbers that neither overflow nor forget a small term beside a large one.

In floating point, 1 - (1 - exp(-t^2))^3 is exactly 0 from t = 6.1 on. An `Extended` number holds
a leading term and a small correction, each with an exponent of any size. When two leading terms
cancel, the corrections take their place, so that formula keeps its digits at every t.

Arbitrary precision (mpmath) would need 434,000 digits at t = 1,000, and takes one number at a time.
NumPy's functions and operators work on these arrays. Call them with NumPy's warnings turned off.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from scipy import special

from ..checks import BoolArray, FloatArray
from .logarithmic import IDENTITIES, LogNumber

_SMALL = 1e-3
"""A term that is this much smaller than another is kept apart from it."""
_ROUNDING = 4 * float(np.finfo(float).eps)
_LARGEST_FACTOR = 1e100


@dataclass(frozen=True)
class _Term:
    """The number factor * exp(exponent)."""

    factor: Any
    exponent: Any = 0.0

    @staticmethod
    def exp(power: Any) -> "_Term":
        """A moderate power goes into the factor, where a huge exponent cannot round it away."""
        moderate = np.abs(power) < np.log(_LARGEST_FACTOR)
        return _Term(np.where(moderate, np.exp(power), 1), np.where(moderate, 0, power))

    def rescaled(self) -> "_Term":
        """Return the same number, with a factor that can be multiplied without overflow."""
        size = np.abs(self.factor)
        extreme = (size > _LARGEST_FACTOR) | ((size < 1 / _LARGEST_FACTOR) & (size > 0))
        if not np.any(extreme):
            return self
        return _choose_term(extreme, _Term(np.sign(self.factor), self.log_size), self)

    @property
    def value(self) -> Any:
        return np.where(
            np.abs(self.exponent) < 400,
            self.factor * np.exp(self.exponent),
            np.sign(self.factor) * np.exp(self.log_size),
        )

    @property
    def log_size(self) -> Any:
        return np.where(self.factor == 0, -np.inf, np.log(np.abs(self.factor)) + self.exponent)

    def __neg__(self) -> "_Term":
        return _Term(-self.factor, self.exponent)

    def __add__(self, other: "_Term") -> "_Term":
        exponents = [np.where(term.factor == 0, -np.inf, term.exponent) for term in (self, other)]
        largest = np.maximum(*exponents)
        first, second = (
            term.factor * np.where(exponent == largest, 1, np.exp(exponent - largest))
            for term, exponent in zip((self, other), exponents, strict=True)
        )
        total = first + second
        # Terms that agree to the last digit cancel exactly, as in 0.1 + 0.2 + 0.7 - 1.
        total = np.where(np.abs(total) <= _ROUNDING * np.abs(first), 0, total)
        return _Term(total, np.where(total == 0, 0, largest)).rescaled()

    def __mul__(self, other: "_Term") -> "_Term":
        factor = self.factor * other.factor
        return _Term(factor, np.where(factor == 0, 0, self.exponent + other.exponent)).rescaled()

    def __truediv__(self, other: "_Term") -> "_Term":
        return self * _Term(np.divide(1, other.factor), -other.exponent).rescaled()

    def through(self, function: Callable[[Any], Any]) -> "_Term":
        """Apply a function that equals its argument near 0, such as sin or log1p."""
        value = self.value
        return _choose_term(np.abs(value) < 1e-20, self, _Term(function(value)))


_NOTHING = _Term(np.float64(0))


def _choose_term(condition: BoolArray, first: _Term, second: _Term) -> _Term:
    return _Term(
        np.where(condition, first.factor, second.factor),
        np.where(condition, first.exponent, second.exponent),
    )


@dataclass(frozen=True, eq=False)
class Extended(NDArrayOperatorsMixin):
    """The sum of a leading term and a much smaller correction.

    >>> with np.errstate(all="ignore"):
    ...     t = Extended.of(np.array([1000.0]))
    ...     print(log_of(1 - (1 - np.exp(-t)) ** 3).round(4))
    [-998.9014]
    """

    leading: _Term
    correction: _Term = _NOTHING

    @staticmethod
    def of(values: Any) -> "Extended":
        if isinstance(values, Extended):
            return values
        return Extended(_Term(np.asarray(values, dtype=float)).rescaled())

    @property
    def total(self) -> _Term:
        return self.leading + self.correction

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        return _OPERATIONS[ufunc](*map(Extended.of, inputs))


def log_of(number: Any) -> FloatArray:
    """Return the logarithm of any kind of array. It is nan for a negative number."""
    if isinstance(number, LogNumber):
        return np.where((number.sign < 0) & (number.log > -np.inf), np.nan, number.log)
    if not isinstance(number, Extended):
        return np.asarray(np.log(number))
    total = number.total
    return np.where(total.factor < 0, np.nan, total.log_size)


def value_of(number: Any) -> FloatArray:
    """Return any kind of array as an ordinary one."""
    if isinstance(number, LogNumber):
        return np.asarray(number.value)
    return np.asarray(number.total.value if isinstance(number, Extended) else number, dtype=float)


def choose(condition: BoolArray, first: Any, second: Any) -> Any:
    """Do what `np.where` does, for any kind of array."""
    if not (isinstance(first, Extended) or isinstance(second, Extended)):
        return np.where(condition, first, second)
    first, second = Extended.of(first), Extended.of(second)
    return Extended(
        _choose_term(condition, first.leading, second.leading),
        _choose_term(condition, first.correction, second.correction),
    )


def _tidied(leading: _Term, correction: _Term) -> Extended:
    """Merge the two terms where the correction is not small. An infinite number has none."""
    size = leading.log_size
    correction = _choose_term(size == np.inf, _NOTHING, correction)
    merged = correction.log_size > size + np.log(4 * _SMALL)
    if not np.any(merged):
        return Extended(leading, correction)
    return choose(merged, Extended(leading + correction), Extended(leading, correction))  # type: ignore[no-any-return]


def _add(first: Extended, second: Extended) -> Extended:
    gap = first.leading.log_size - second.leading.log_size
    larger = _choose_term(gap > 0, first.leading, second.leading)
    smaller = _choose_term(gap > 0, second.leading, first.leading)
    apart = np.abs(gap) > -np.log(_SMALL)
    return _tidied(
        larger + _choose_term(apart, _NOTHING, smaller),
        first.correction + second.correction + _choose_term(apart, smaller, _NOTHING),
    )


def _multiply(first: Extended, second: Extended) -> Extended:
    correction = first.leading * second.correction + first.correction * second.total
    return _tidied(first.leading * second.leading, correction)


def _divide(first: Extended, second: Extended) -> Extended:
    undefined = (first.leading.factor == 0) & (second.leading.factor == 0)
    ratio = _choose_term(undefined, _Term(np.nan), first.leading / second.leading)
    correction = (first.correction + -(ratio * second.correction)) / second.total
    return _tidied(ratio, _choose_term(ratio.log_size == -np.inf, _NOTHING, correction))


def _exp(power: Extended) -> Any:
    total, correction = power.total, power.correction
    leading = _Term.exp(power.leading.value)
    corrected = Extended(leading, leading * correction.through(np.expm1))
    plain = Extended(_Term.exp(total.value))
    near_one = Extended(_Term(np.float64(1)), total.through(np.expm1))
    result = choose(np.abs(correction.value) < _SMALL, corrected, plain)
    return choose(np.abs(total.value) < _SMALL, near_one, result)


def _log(number: Extended) -> Extended:
    leading = number.leading
    log = np.where(leading.factor < 0, np.nan, leading.log_size)
    log = np.where(np.abs(log) <= _ROUNDING, 0, log)
    rest = _choose_term(np.isinf(log), _NOTHING, (number.correction / leading).through(np.log1p))
    return _add(Extended.of(log), Extended(rest))


def _power(base: Extended, power: Extended) -> Any:
    size = np.exp(power * np.log(np.abs(base)))
    if np.any(negative := np.sign(base) < 0):
        size = size * np.where(negative, np.power(-1.0, value_of(power)), 1)
    return choose(np.sign(power) == 0, 1, size)


def _sine(angle: Extended) -> Any:
    sine, cosine, rest = _split_angle(angle)
    return sine * _small_cosine(rest) + cosine * _small_sine(rest)


def _cosine(angle: Extended) -> Any:
    sine, cosine, rest = _split_angle(angle)
    return cosine * _small_cosine(rest) - sine * _small_sine(rest)


def _split_angle(angle: Extended) -> tuple[FloatArray, FloatArray, _Term]:
    """Return the sine and the cosine of the main part of an angle, and the rest of the angle."""
    value = value_of(angle)
    right_angles = np.round(value / (np.pi / 2)) * (np.pi / 2)
    near = np.abs(value - right_angles) < np.where(angle.correction.factor == 0, 0.5, 4 * _SMALL)
    main = np.where(near & (np.abs(value) < 10), right_angles, angle.leading.value)
    sine, cosine = (np.where(np.abs(x) < _ROUNDING, 0, x) for x in (np.sin(main), np.cos(main)))
    return sine, cosine, (angle - main).total


def _small_sine(angle: _Term) -> Any:
    """Near 0 its series keeps the difference from the angle."""
    x, square = Extended(angle), angle.value**2
    series = x - x * x * x * ((1 - square / 20 + square**2 / 840) / 6)
    return choose(square < 4 * _SMALL, series, Extended(angle.through(np.sin)))


def _small_cosine(angle: _Term) -> Any:
    half_sine = Extended((angle * _Term(np.float64(0.5))).through(np.sin))
    return 1 - 2 * half_sine * half_sine


def _arctan(number: Extended) -> Any:
    beyond = np.sign(number) * np.pi / 2 - Extended((1 / number).total.through(np.arctan))
    leading = Extended(number.leading)
    rest = (Extended(number.correction) / (1 + leading * number)).total.through(np.arctan)
    within = Extended(number.leading.through(np.arctan)) + Extended(rest)
    return choose(np.abs(value_of(number)) > 2, beyond, within)


def _erf(number: Extended) -> Any:
    size = np.abs(value_of(number))
    beyond_one = np.sign(number) * (1 - Extended(_Term(special.erfcx(size), -(size**2))))
    near_zero = choose(size < 1e-20, 2 / np.sqrt(np.pi) * number, special.erf(value_of(number)))
    return choose(size > 1, beyond_one, near_zero)


def _gamma(number: Extended) -> Extended:
    value = value_of(number)
    return Extended(_Term(special.gammasgn(value), special.gammaln(value)))


_OPERATIONS: dict[Any, Callable[..., Any]] = IDENTITIES | {
    np.add: _add,
    np.negative: lambda x: Extended(-x.leading, -x.correction),
    np.multiply: _multiply,
    np.divide: _divide,
    np.power: _power,
    np.sign: lambda x: np.sign(x.leading.factor),
    np.less: lambda first, second: np.sign(first - second) < 0,
    np.absolute: lambda x: choose(np.sign(x) < 0, -x, x),
    np.minimum: lambda first, second: choose((second < first) | np.isnan(second), second, first),
    np.maximum: lambda first, second: choose((first < second) | np.isnan(second), second, first),
    np.isnan: lambda x: np.isnan(log_of(np.abs(x))),
    np.exp: _exp,
    np.log: _log,
    np.sin: _sine,
    np.cos: _cosine,
    np.tan: lambda x: np.sin(x) / np.cos(x),
    np.arctan: _arctan,
    np.tanh: lambda x: np.sign(x) * (2 / (1 + np.exp(-2 * np.abs(x))) - 1),
    special.erf: _erf,
    special.gamma: _gamma,
    special.digamma: lambda x: Extended.of(special.digamma(value_of(x))),
}
