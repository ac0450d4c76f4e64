"""Newton's method for a log-likelihood that may have no maximum."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..checks import FloatArray
from .budget import checkpoint
from .logs import quiet


class Derivatives(NamedTuple):
    loglik: float
    gradient: FloatArray
    information: FloatArray
    """Minus the Hessian."""


class NewtonResult(NamedTuple):
    point: FloatArray
    loglik: float
    """The maximum, or the supremum where the function levels off for ever."""
    information: FloatArray
    step: FloatArray
    """The one that would come next."""
    converged: bool
    """Whether nothing more was to be gained, and the search did not just stall."""


_MOST_HALVINGS = 30
_PROBE = 0.02  # in standard errors


def inverse(information: FloatArray) -> FloatArray:
    """Positive definite even where the function is flat, or is not concave."""
    scale = np.sqrt(np.abs(np.diag(information))) + 1e-30
    strengths, axes = np.linalg.eigh(information / np.outer(scale, scale))
    axes = axes / scale[:, None]
    return np.asarray((axes / np.maximum(np.abs(strengths), 1e-15)) @ axes.T)


def _solve(information: FloatArray, gradient: FloatArray) -> FloatArray:
    """Return Newton's step, which goes uphill even where the function is not concave."""
    if gradient.size == 0:
        return gradient
    factor, step, failed = lapack.dposv(information, gradient)
    if failed or (np.diag(factor) ** 2 < 1e-10 * np.diag(information)).any():
        return inverse(information) @ gradient
    return np.asarray(step)


def square_root(covariance: FloatArray) -> FloatArray:
    """R with R R' the covariance, even if some variances are vastly larger than the others."""
    scale = np.sqrt(np.diag(covariance))
    variances, axes = np.linalg.eigh(covariance / np.outer(scale, scale))
    return np.asarray(scale[:, None] * axes * np.sqrt(variances.clip(0)))


@quiet
def maximize(
    function: Callable[[FloatArray], Derivatives],
    point: FloatArray,
    directions: FloatArray | None = None,
    *,
    first: Derivatives | None = None,
    tolerance: float = 1e-10,
    steps: int = 100,
    longest_step: float | None = None,
) -> NewtonResult:
    """Search from `point`, only along the columns of `directions` if those are given.

    `first` is the function there, if that is already known. The search ends when the next step
    would gain less than about `tolerance`.
    """
    free = np.eye(point.size) if directions is None else directions
    here, step = first or function(point), np.zeros(point.size)
    for _ in range(steps if _usable(here) else 0):
        checkpoint()
        step = free @ _solve(free.T @ here.information @ free, here.gradient @ free)
        rounding, longest = 1e-13 * abs(here.loglik), longest_step or max(5, np.abs(point).max())
        move = step * min(1.0, longest / (np.abs(step).max() or 1))
        if here.gradient @ step < tolerance + rounding:
            return NewtonResult(point + move, here.loglik, here.information, step, True)
        for _ in range(_MOST_HALVINGS):
            there = function(point + move)
            if _usable(there) and there.loglik >= here.loglik - rounding:
                break
            move = move / 2
        else:
            break
        point, here = point + move, there
    return NewtonResult(
        point, here.loglik if _usable(here) else -np.inf, here.information, step, False
    )


@quiet
def endless_rise(
    function: Callable[[FloatArray], Derivatives], maximum: NewtonResult
) -> FloatArray:
    """The direction in which the function never falls again, one standard error long; or zeros.

    Past a true maximum it falls as a parabola. On a plateau it does not, and there a standard error
    is vast.
    """
    length = np.sqrt(np.abs(maximum.step @ maximum.information @ maximum.step))
    if not length > 0:
        return np.zeros(maximum.step.size)
    direction = maximum.step / length
    fall = maximum.loglik - function(maximum.point + _PROBE * direction).loglik
    return np.zeros(direction.size) if fall > 0.1 * _PROBE**2 / 2 else np.asarray(direction)


def _usable(found: Derivatives) -> bool:
    return bool(np.isfinite(found.loglik + found.gradient.sum() + found.information.sum()))
