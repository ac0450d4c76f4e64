"""Maximising a smooth function of a few variables to nearly full precision."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import differentiate

from ..checks import FloatArray
from .logs import quiet

Rows = Callable[[FloatArray], FloatArray]
"""A function with a value for each row of points."""
# Near a maximum Newton needs only a step or two that gain nothing. More are a walk along a ridge.
_NO_GAIN, _MOST_IDLE = 1e-11, 12


def gradient(function: Callable[[FloatArray], FloatArray], point: FloatArray) -> FloatArray:
    """The derivatives of a vector function, with the variables on the last axis."""
    columns = partial(np.apply_along_axis, function, 0)
    found = differentiate.jacobian(columns, point, order=2, maxiter=1, initial_step=1e-5)
    return np.asarray(found.df)


def _derivatives(
    function: Rows, point: FloatArray, sizes: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The slope and minus the Hessian, from one call of the function."""
    steps, (i, j) = np.diag(sizes), np.triu_indices(point.size, 1)
    along = [multiple * steps for multiple in (-2, -1, 1, 2)]
    across = [steps[i] + steps[j], -steps[i] - steps[j]]
    values = function(point + np.concatenate([0 * steps[:1], *along, *across]))
    values = values[1:] - values[0]
    far_down, down, up, far_up = values[: 4 * point.size].reshape(4, -1)
    slope = (8 * (up - down) - (far_up - far_down)) / (12 * sizes)
    bend, both = up + down, values[4 * point.size :].reshape(2, -1).sum(axis=0)
    curvature = np.diag(-bend)
    curvature[i, j] = curvature[j, i] = (bend[i] + bend[j] - both) / 2
    return slope, curvature / np.outer(sizes, sizes)


class Climb(NamedTuple):
    point: FloatArray
    height: float
    curvature: FloatArray
    """Minus the Hessian."""
    arrived: bool
    """Whether the point is a clear maximum, and not just where the climb gave up."""


def maximise(function: Rows, point: FloatArray) -> tuple[FloatArray, FloatArray] | None:
    """The maximum near `point`, and minus the Hessian there; None if there is no clear one."""
    found = climb(function, point)
    return (found.point, found.curvature) if found.arrived else None


@quiet
def climb(function: Rows, point: FloatArray, *, steps: int = 120, tolerance: float = 1e-7) -> Climb:
    """Newton's method, until a step is under the tolerance.

    SciPy's minimisers stop on the function's value, which fixes the place to only half the digits,
    and report a ridge that rises for ever as success. Newton's steps tell the two apart.
    """
    value, sizes = function(point[None])[0], np.full(point.size, 1e-3)
    idle = 0
    for _ in range(steps):
        slope, curvature = _derivatives(function, point, sizes)
        if not (np.isfinite(slope).all() and np.isfinite(curvature).all()):
            break
        strengths, directions = np.linalg.eigh(curvature)
        step = directions @ (directions.T @ slope / np.maximum(np.abs(strengths), 1e-12))
        if np.abs(step).max() < tolerance:
            if strengths[0] > 0:
                return Climb(point + step, value + slope @ step / 2, curvature, True)
            step = 0.1 * directions[:, 0]
        step *= min(1.0, 2 / np.abs(step).max())
        slack = 1e-13 * (1 + abs(value))
        for _ in range(25):
            if (trial := function((point + step)[None])[0]) >= value - slack:
                break
            step /= 2
        else:
            break
        idle = idle + 1 if trial - value < _NO_GAIN * (1 + abs(value)) else 0
        if idle > _MOST_IDLE:
            break
        point, value = point + step, trial
        sizes = 1e-3 / np.sqrt(np.maximum(np.abs(np.diag(curvature)), 1))
    return Climb(point, value, curvature, False)
