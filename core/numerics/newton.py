"""Newton's method for a log-likelihood that gives its own derivatives, and may have no maximum."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..checks import FloatArray
from .logs import quiet


class Derivatives(NamedTuple):
    height: float
    slope: FloatArray
    information: FloatArray
    """Minus the Hessian."""


class Summit(NamedTuple):
    point: FloatArray
    height: float
    """The maximum, or the supremum where the function levels off for ever."""
    information: FloatArray
    step: FloatArray
    """The one that would come next."""
    arrived: bool
    """Whether nothing more was to be gained, and the climb did not just stall."""


_MOST_STEPS, _MOST_HALVINGS, _LONGEST_STEP = 100, 30, 5.0
_PROBE = 0.02  # in standard errors


def inverse(information: FloatArray) -> FloatArray:
    """Positive definite even where the function is flat, or is not concave."""
    scale = np.sqrt(np.abs(np.diag(information))) + 1e-30
    strengths, axes = np.linalg.eigh(information / np.outer(scale, scale))
    axes = axes / scale[:, None]
    return np.asarray((axes / np.maximum(np.abs(strengths), 1e-15)) @ axes.T)


def square_root(covariance: FloatArray) -> FloatArray:
    """R with R R' the covariance, even if some variances are vastly larger than the others."""
    scale = np.sqrt(np.diag(covariance))
    variances, axes = np.linalg.eigh(covariance / np.outer(scale, scale))
    return np.asarray(scale[:, None] * axes * np.sqrt(variances.clip(0)))


@quiet
def ascend(
    function: Callable[[FloatArray], Derivatives],
    point: FloatArray,
    directions: FloatArray | None = None,
    *,
    first: Derivatives | None = None,
    tolerance: float = 1e-10,
) -> Summit:
    """From `point`, moving only along the columns of `directions` if those are given.

    `first` is the function there, if that is already known. The climb ends when the next step would
    gain less than about `tolerance`.
    """
    free = np.eye(point.size) if directions is None else directions
    here, step = first or function(point), np.zeros(point.size)
    for _ in range(_MOST_STEPS if _usable(here) else 0):
        step = free @ inverse(free.T @ here.information @ free) @ (here.slope @ free)
        rounding, longest = 1e-13 * abs(here.height), max(_LONGEST_STEP, np.abs(point).max())
        move = step * min(1.0, longest / (np.abs(step).max() or 1))
        if here.slope @ step < tolerance + rounding:
            return Summit(point + move, here.height, here.information, step, True)
        for _ in range(_MOST_HALVINGS):
            there = function(point + move)
            if _usable(there) and there.height >= here.height - rounding:
                break
            move = move / 2
        else:
            break
        point, here = point + move, there
    return Summit(point, here.height if _usable(here) else -np.inf, here.information, step, False)


@quiet
def endless_rise(function: Callable[[FloatArray], Derivatives], summit: Summit) -> FloatArray:
    """The direction in which the function never falls again, one standard error long; or zeros.

    Past a true maximum it falls as a parabola. On a plateau it does not, and there a standard error
    is vast.
    """
    length = np.sqrt(np.abs(summit.step @ summit.information @ summit.step))
    if not length > 0:
        return np.zeros(summit.step.size)
    direction = summit.step / length
    fall = summit.height - function(summit.point + _PROBE * direction).height
    return np.zeros(direction.size) if fall > 0.1 * _PROBE**2 / 2 else np.asarray(direction)


def _usable(found: Derivatives) -> bool:
    return bool(np.isfinite(found.height) and np.isfinite(found.information).all())
