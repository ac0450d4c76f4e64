"""The rule on one panel: Gauss-Lobatto, in the logarithm of the distance from the start.

Its nodes include both ends, so that a jump cannot hide between panels.
"""

import numpy as np
from numpy.polynomial import legendre

from ..checks import FloatArray
from .budget import checkpoint
from .logs import Curve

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


def _node_logs(log_integrand: Curve, near: FloatArray, far: FloatArray, start: float) -> FloatArray:
    """Nodes run along the second last axis: reductions over it are then whole-row operations."""
    offsets = between(near, far, NODES).T
    logs = log_integrand(np.maximum(start + offsets, np.nextafter(start, np.inf)).ravel())
    return np.asarray(logs.reshape(logs.shape[:-1] + offsets.shape) + np.log(offsets))


def log_panels(
    log_integrand: Curve, near: FloatArray, far: FloatArray, start: float = 0.0
) -> tuple[FloatArray, FloatArray]:
    """The log integral over each panel, and the log of its estimated error."""
    parts = [
        _log_panels(log_integrand, near[at : at + _AT_ONCE], far[at : at + _AT_ONCE], start)
        for at in range(0, near.size, _AT_ONCE)
    ]
    values, errors = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    return values, errors


def _log_panels(
    log_integrand: Curve, near: FloatArray, far: FloatArray, start: float
) -> tuple[FloatArray, FloatArray]:
    logs = _node_logs(log_integrand, near, far, start)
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
