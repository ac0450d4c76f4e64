"""Arithmetic on the log scale that stays accurate where the plain form under- or overflows."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from ..checks import FloatArray
from .budget import checkpoint

Curve = Callable[[FloatArray], FloatArray]

Function = TypeVar("Function", bound=Callable[..., Any])

# Below this logarithm, x and log(1 + x) agree to the last digit.
_NEGLIGIBLE = -37.0


def quiet(function: Function) -> Function:
    """Decorate a piece of numerical work: it checks the budget, and raises no NumPy warning.

    Infinities are meaningful values here, such as ln 0 or a divergent integral.
    """

    @wraps(function)
    def run(*arguments: Any, **options: Any) -> Any:
        checkpoint()
        with np.errstate(all="ignore"):
            return function(*arguments, **options)

    return cast(Function, run)


@quiet
def log_one_minus_exp(log_x: FloatArray) -> FloatArray:
    """ln(1 - exp(-x)) from ln x."""
    x = np.exp(log_x)
    direct = np.where(x < 0.7, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))
    return np.where(log_x < _NEGLIGIBLE, log_x, direct)


@quiet
def log_expm1(log_x: FloatArray) -> FloatArray:
    """ln(exp(x) - 1) from ln x."""
    return np.exp(log_x) + log_one_minus_exp(log_x)


@quiet
def log_log1p(log_x: FloatArray) -> FloatArray:
    """ln ln(1 + x) from ln x."""
    return np.where(log_x < _NEGLIGIBLE, log_x, np.log(np.logaddexp(0, log_x)))


@quiet
def log_minus_log(log_p: FloatArray, log_complement: FloatArray) -> FloatArray:
    """ln(-ln p), from whichever of ln p and ln(1 - p) holds the digits."""
    near_one = np.log(-np.log1p(-np.exp(log_complement)))
    near_one = np.where(log_complement < _NEGLIGIBLE, log_complement, near_one)
    return np.where(log_complement < -0.7, near_one, np.log(-log_p))


def spread_over(values: FloatArray, chosen: np.ndarray, fill: FloatArray | float) -> FloatArray:
    """Values computed at the chosen places of the last axis, with `fill` at the others."""
    result = np.empty(values.shape[:-1] + chosen.shape)
    result[...] = fill
    result[..., chosen] = values
    return result


def shaped_like(values: FloatArray, template: FloatArray) -> FloatArray:
    """Undo a ravel on the last axis. A scalar template gives a scalar."""
    return values.reshape(values.shape[:-1] + template.shape)[()]
