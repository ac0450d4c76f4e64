"""Derivatives by finite differences, for functions that do not give their own."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import differentiate

from ..checks import FloatArray
from .newton import Derivatives, NewtonResult, maximize

Rows = Callable[[FloatArray], FloatArray]
"""A function with a value for each row of points."""
_LONGEST_LAST_STEP = 1e-2


def gradient(function: Callable[[FloatArray], FloatArray], point: FloatArray) -> FloatArray:
    """Return the derivatives of a vector function, with the variables on the last axis."""
    columns = partial(np.apply_along_axis, function, 0)
    found = differentiate.jacobian(columns, point, order=2, maxiter=1, initial_step=1e-5)
    return np.asarray(found.df)


def _derivatives(function: Rows, point: FloatArray, sizes: FloatArray) -> Derivatives:
    """Return a function's value and derivatives, from one call of it."""
    steps, (i, j) = np.diag(sizes), np.triu_indices(point.size, 1)
    along = [multiple * steps for multiple in (-2, -1, 1, 2)]
    across = [steps[i] + steps[j], -steps[i] - steps[j]]
    values = function(point + np.concatenate([0 * steps[:1], *along, *across]))
    value, changes = float(values[0]), values[1:] - values[0]
    far_down, down, up, far_up = changes[: 4 * point.size].reshape(4, -1)
    slope = (8 * (up - down) - (far_up - far_down)) / (12 * sizes)
    bend, both = up + down, changes[4 * point.size :].reshape(2, -1).sum(axis=0)
    information = np.diag(-bend)
    information[i, j] = information[j, i] = (bend[i] + bend[j] - both) / 2
    return Derivatives(value, slope, information / np.outer(sizes, sizes))


def maximize_by_differences(
    function: Rows, point: FloatArray, *, steps: int = 120, tolerance: float = 1e-14
) -> NewtonResult:
    """Maximize a log-likelihood for each failure. It has converged only at a clear maximum.

    SciPy's minimisers stop on the function's value, which fixes the place to only half the digits,
    and report a ridge that rises for ever as success. On such a ridge Newton's step stays long.
    """
    sizes, best = np.full(point.size, 1e-3), -np.inf

    def derivatives(at: FloatArray) -> Derivatives:
        nonlocal sizes, best
        found = _derivatives(function, at, sizes)
        if found.loglik >= best and np.isfinite(found.information).all():
            best = found.loglik
            sizes = 1e-3 / np.sqrt(np.maximum(np.abs(np.diag(found.information)), 1))
        return found

    found = maximize(derivatives, point, tolerance=tolerance, steps=steps, longest_step=2.0)
    if not found.converged:
        return found
    peaked = np.linalg.eigvalsh(found.information)[0] > 0
    if peaked and np.abs(found.step).max() < max(_LONGEST_LAST_STEP, 10 * tolerance**0.5):
        return found
    return found._replace(converged=False)
