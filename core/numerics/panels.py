"""The rule on one panel: Gauss-Lobatto, in the logarithm of the distance from the start.

Its nodes include both ends, so that a jump cannot hide between panels.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from ..checks import FloatArray, IntArray
from .budget import checkpoint

_DEGREE = 12
_ROOTS = np.concatenate([[-1], legendre.Legendre.basis(_DEGREE).deriv().roots().real, [1]])
NODES = (_ROOTS + 1) / 2
TO_LEGENDRE = np.linalg.inv(legendre.legvander(_ROOTS, _DEGREE))
"""From the values at the nodes to the coefficients of the polynomial through them."""
# The mean, and the two highest coefficients, which measure the error.
_PROJECTION = TO_LEGENDRE[[0, -2, -1]]
_AT_ONCE = 2000  # panels, which bounds the memory of an integral inside another
_EPSILON = float(np.finfo(float).eps)


def between(near: FloatArray, far: FloatArray, shares: FloatArray) -> FloatArray:
    """A row of points for each panel, from one end to exactly the other."""
    points: FloatArray = near[:, None] * np.exp(np.log(far / near)[:, None] * shares)
    points[:, -1] = far
    return points


def _log_width(near: FloatArray, far: FloatArray) -> FloatArray:
    """|ln(far / near)|, with all its digits for a narrow panel."""
    return np.asarray(np.log1p(np.abs(far - near) / np.minimum(near, far)))


def log_panels(
    log_integrand: Callable[..., FloatArray],
    near: FloatArray,
    far: FloatArray,
    start: float = 0.0,
    *,
    owners: IntArray | None = None,
) -> tuple[FloatArray, FloatArray]:
    """The log integral over each panel, and the log of its estimated error.

    If the panels belong to different integrals, `owners` says to which. The integrand then takes
    the owner of each time as a second argument.
    """
    parts = []
    for at in range(0, near.size, _AT_ONCE):
        some = slice(at, at + _AT_ONCE)
        # Nodes run along the second last axis: reductions over it are then whole-row operations.
        offsets = between(near[some], far[some], NODES).T
        times = np.maximum(start + offsets, np.nextafter(start, np.inf)).ravel()
        if owners is None:
            logs = log_integrand(times)
        else:
            logs = log_integrand(times, np.tile(owners[some], NODES.size))
        logs = logs.reshape(logs.shape[:-1] + offsets.shape) + np.log(offsets)
        parts.append(panels_from_nodes(logs, near[some], far[some], start))
    values, errors = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    return values, errors


def panels_from_nodes(
    logs: FloatArray, near: FloatArray, far: FloatArray, start: float = 0.0
) -> tuple[FloatArray, FloatArray]:
    """The same, from ln of t times the integrand, with the nodes on the second last axis."""
    checkpoint(logs.size)
    top = logs.max(axis=-2)
    if (top == np.inf).any():
        # One infinite node is a singular point, for refinement to judge; more are a stretch.
        infinite = logs == np.inf
        logs[infinite & (infinite.sum(axis=-2, keepdims=True) == 1)] = -np.inf
        top = logs.max(axis=-2)
    logs -= top[..., None, :]
    moments = _PROJECTION @ np.exp(logs, out=logs)
    size = top + np.log(_log_width(near, far))
    rounding = 8 * _EPSILON * ((start + far) / np.abs(far - near) + np.abs(top))
    excess = np.abs(moments[..., 1, :]) + np.abs(moments[..., 2, :]) - rounding
    regular = np.isfinite(size)
    return (
        np.where(regular, size + np.log(moments[..., 0, :]), size),
        np.where(regular & (excess > 0), size + np.log(excess), -np.inf),
    )
