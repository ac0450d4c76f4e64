"""An integral at many close times, as when it lies inside another integral.

A panel for each time would take thirteen values of the integrand. Here a run of times shares one
panel, and reads its results from the polynomial through that panel's nodes.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from ..checks import BoolArray, FloatArray
from .logs import Curve, quiet
from .panels import NODES, TO_LEGENDRE, log_width, node_logs
from .quadrature import log_integral
from .work import spend

_CROWD = 200  # With fewer times, the second look at each panel costs more than it saves.
_RUN = 24
# The highest coefficients, against the integrand's least value, in a panel that can be shared.
_SMOOTH = 1e-10
_READING_COST = 3  # of one result, in values of the integrand
# From Legendre coefficients to the powers of their integral from 0 to a share of the panel, highest
# first. Taken straight from the nodes' values, the powers would lose half their digits.
_TO_POWERS = np.array(
    [
        np.pad(
            Legendre.basis(degree, [0, 1]).convert(kind=Polynomial).integ().coef,
            (0, NODES.size - 1 - degree),
        )[::-1]
        for degree in range(NODES.size)
    ]
).T


@quiet
def log_crowded_integral(
    log_integrand: Curve, times: FloatArray, *, start: float = 0.0, breaks: Sequence[float] = ()
) -> FloatArray:
    """`log_integral`, to the same accuracy and faster where the times are many."""
    edges = _edges(times, breaks) if times.size > _CROWD else times[:0]
    if not 1 < edges.size < times.size / 3:
        return log_integral(log_integrand, times, start=start, breaks=breaks)
    near, far = edges[:-1] - start, edges[1:] - start
    top, powers, smooth = _polynomials(log_integrand, near, far, start)
    place = np.searchsorted(edges[1:-1], times, side="right")
    shared = smooth[place]
    anchors = np.where(shared, edges[place], times)
    logs = log_integral(log_integrand, anchors, start=start, breaks=breaks)
    place, width = place[shared], log_width(near, far)[place[shared]]
    spend((1 + top[..., 0].size) * _READING_COST * place.size)
    share = log_width(near[place], times[shared] - start) / width
    parts = np.zeros((*top.shape[:-1], place.size))
    for power in powers:
        parts += power[..., place]
        parts *= share
    logs[..., shared] = np.logaddexp(logs[..., shared], top[..., place] + np.log(width * parts))
    return logs


def _edges(times: FloatArray, breaks: Sequence[float]) -> FloatArray:
    ordered, known = np.sort(times), np.asarray(breaks, dtype=float)
    inside = known[(known > ordered[0]) & (known < ordered[-1])]
    return np.unique(np.concatenate([ordered[::_RUN], ordered[-1:], inside]))


def _polynomials(
    log_integrand: Curve, near: FloatArray, far: FloatArray, start: float
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """For each panel: the log of its scale, the powers of its integral, and whether they hold."""
    logs = node_logs(log_integrand, near, far, start)
    spend(logs.size + NODES.size * near.size)
    top = logs.max(axis=-2)
    values = np.exp(logs - top[..., None, :])
    coefficients = TO_LEGENDRE @ values
    smooth = np.abs(coefficients[..., -2:, :]).sum(axis=-2) < _SMOOTH * values.min(axis=-2)
    powers = np.ascontiguousarray(np.moveaxis(_TO_POWERS[:-1] @ coefficients, -2, 0))
    return top, powers, smooth.reshape(-1, near.size).all(axis=0)
