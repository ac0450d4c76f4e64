"""Newton's method for many small problems at once, with derivatives by differences.

Each step calls the function twice, however many problems there are. SciPy has this only for
functions of one variable.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..checks import FloatArray, IntArray
from .logs import quiet

Objective = Callable[[FloatArray, IntArray], FloatArray]
"""From rows of points, and the problem that each belongs to, to a value for each."""
_MULTIPLES = np.array([3, 1, 0.4, 0.1, 0.01, 0.001])
_LONGEST_STEP = 2.0
_DIFFERENCE = 3e-4


class Maxima(NamedTuple):
    points: FloatArray
    values: FloatArray


@quiet
def maximize_each(
    function: Objective,
    starts: FloatArray,
    *,
    steps: int,
    tolerance: float,
    give_up: Callable[[FloatArray, int], np.ndarray] | None = None,
) -> Maxima:
    """Climb from each start until a step gains less than the tolerance.

    `give_up` takes all the heights and the number of steps so far, and says which to give up.
    """
    points, (count, size) = starts.copy(), starts.shape

    def at(rows: FloatArray, owners: IntArray) -> FloatArray:
        """The rows have the problems on their first axis."""
        values = function(rows.reshape(-1, size), owners.repeat(rows.shape[1]))
        return np.where(values < np.inf, values, -np.inf).reshape(rows.shape[:2])

    heights = at(points[:, None], np.arange(count))[:, 0]
    active, sizes = np.flatnonzero(heights > -np.inf), np.full(points.shape, _DIFFERENCE)
    for step in range(steps):
        if active.size == 0:
            break
        stencil = _stencil(size) * sizes[active, None]
        changes = at(points[active, None] + stencil, active) - heights[active, None]
        direction, curvature = _newton_step(changes, sizes[active])
        sizes[active] = _DIFFERENCE / np.sqrt(curvature.clip(1, 1e12))
        trials = points[active, None] + _MULTIPLES[:, None] * direction[:, None]
        found = at(trials, active)
        best = np.arange(active.size), found.argmax(axis=1)
        gain = found[best] - heights[active]
        better = gain > 0
        points[active[better]], heights[active[better]] = trials[best][better], found[best][better]
        active = active[gain > tolerance]
        if give_up is not None:
            active = active[~give_up(heights, step)[active]]
    return Maxima(points, heights)


def _stencil(size: int) -> FloatArray:
    unit, (i, j) = np.eye(size), np.triu_indices(size, 1)
    return np.concatenate([unit, -unit, unit[i] + unit[j], -unit[i] - unit[j]])


def _newton_step(changes: FloatArray, sizes: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return a step that goes uphill, and the curvature along each axis."""
    size = sizes.shape[1]
    i, j = np.triu_indices(size, 1)
    up, down = changes[:, :size], changes[:, size : 2 * size]
    bend = up + down
    across = changes[:, 2 * size :].reshape(len(changes), 2, -1).sum(axis=1)
    information = -bend[:, :, None] * np.eye(size)
    information[:, i, j] = information[:, j, i] = (bend[:, i] + bend[:, j] - across) / 2
    # A coordinate at the edge of the region where the function is finite stays where it is.
    blocked = ~np.isfinite(bend)
    information[~np.isfinite(information) | blocked[:, :, None] | blocked[:, None, :]] = 0
    information = (information / sizes[:, :, None] / sizes[:, None, :]).clip(-1e200, 1e200)
    slope = np.where(blocked, 0, (up - down) / (2 * sizes)).clip(-1e200, 1e200)
    strengths, axes = np.linalg.eigh(information)
    along = np.einsum("nij,ni->nj", axes, slope) / np.maximum(np.abs(strengths), 1e-9)
    step = np.einsum("nij,nj->ni", axes, along.clip(-_LONGEST_STEP, _LONGEST_STEP))
    return step, np.abs(np.diagonal(information, axis1=1, axis2=2))
