"""The distribution functions that a formula may call. They keep their digits in both tails.

Each works alike on ordinary, extended and logarithmic arrays.
"""

from typing import Any

import numpy as np
from scipy import special

from ..checks import FloatArray
from ..numerics.extended import Extended, choose, log_of, value_of
from ..numerics.incomplete_gamma import log_gamma_tails
from ..numerics.logarithmic import LogNumber

_ACCURACY = 1e-14


def _like(values: FloatArray, *arguments: Any) -> Any:
    """Return ordinary values as the kind of number that the arguments are."""
    if any(isinstance(each, Extended) for each in arguments):
        return Extended.of(values)
    errors = [each.error for each in arguments if isinstance(each, LogNumber)]
    if not errors:
        return values
    number = LogNumber.of(values)
    return LogNumber(number.sign, number.log, number.error + _ACCURACY + 10 * sum(errors))


def _from_tails(log_lower: FloatArray, log_upper: FloatArray, *arguments: Any) -> Any:
    lower, upper = (np.exp(_like(each, *arguments)) for each in (log_lower, log_upper))
    if isinstance(lower, LogNumber):  # A choice between two would forget a tail that is tiny.
        log_of_lower = choose(log_upper < -40, -upper, _like(log_lower, *arguments))
        return np.exp(log_of_lower)
    return choose(log_lower < -0.7, lower, 1 - upper)


def _log_gamma_tails(shape: Any, x: Any) -> list[FloatArray]:
    shapes, log_x = np.broadcast_arrays(value_of(shape), log_of(x))
    return [each.reshape(log_x.shape) for each in log_gamma_tails(shapes.ravel(), log_x.ravel())]


def lower_gamma(shape: Any, x: Any) -> Any:
    log_lower, log_upper = _log_gamma_tails(shape, x)
    return _from_tails(log_lower, log_upper, shape, x)


def upper_gamma(shape: Any, x: Any) -> Any:
    log_lower, log_upper = _log_gamma_tails(shape, x)
    return _from_tails(log_upper, log_lower, shape, x)


def gamma_density(shape: Any, x: Any) -> Any:
    return (
        x ** (shape - 1) * np.exp(-x) * np.exp(-_like(special.gammaln(value_of(shape)), shape, x))
    )


def beta(a: Any, b: Any) -> Any:
    return np.exp(_like(special.betaln(value_of(a), value_of(b)), a, b))


def _log_lower_beta(a: FloatArray, b: FloatArray, log_x: FloatArray) -> FloatArray:
    direct = np.log(special.betainc(a, b, np.exp(log_x)))
    first_term: FloatArray = a * log_x - np.log(a) - special.betaln(a, b)
    return np.where(log_x < -50, first_term, direct)


def lower_beta(a: Any, b: Any, x: Any) -> Any:
    first, second, log_x, log_rest = value_of(a), value_of(b), log_of(x), log_of(1 - x)
    # Only the smaller of x and 1 - x has all its digits.
    early = log_x < log_rest
    near = np.where(
        early, _log_lower_beta(first, second, log_x), _log_lower_beta(second, first, log_rest)
    )
    far = np.where(
        early,
        special.betaincc(first, second, np.exp(log_x)),
        special.betaincc(second, first, np.exp(log_rest)),
    )
    log_far = np.where(
        (near < -3) | (np.minimum(log_x, log_rest) < -50), np.log1p(-np.exp(near)), np.log(far)
    )
    return _from_tails(np.where(early, near, log_far), np.where(early, log_far, near), a, b, x)


def beta_density(a: Any, b: Any, x: Any) -> Any:
    return x ** (a - 1) * (1 - x) ** (b - 1) / beta(a, b)


def normal(z: Any) -> Any:
    return _from_tails(special.log_ndtr(value_of(z)), special.log_ndtr(-value_of(z)), z)


def normal_density(z: Any) -> Any:
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


def normal_quantile(share: Any) -> Any:
    log_lower, log_upper = log_of(share), log_of(1 - share)
    z = np.where(log_lower < log_upper, special.ndtri_exp(log_lower), -special.ndtri_exp(log_upper))
    return _like(z, share)
