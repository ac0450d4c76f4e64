"""An integral from 0 that is worked out once, for an integrand that swings too often to redo it."""

import numpy as np

from ..checks import FloatArray
from .logs import Curve, quiet
from .panels import NODES, log_panels
from .quadrature import TOLERANCE, log_integral, log_partition
from .work import spend

# The breaks span up to some hundreds of swings, so there are several edges to each of 10,000.
_REACH, _EVEN_EDGES, _FAR_EDGES = 16, 40_000, 4000
# The quadrature closes in on only the first several hundred kinks. A later one is left with about
# this error, and starting again from 0 would do no better.
_KINK = 1e-5


class RunningIntegral:
    """Past its reach, a stretch that swings is interpolated, which averages the swings out."""

    @quiet
    def __init__(self, log_integrand: Curve, breaks: tuple[float, ...]) -> None:
        self._log_integrand, self._breaks, self._last = log_integrand, breaks, _REACH * max(breaks)
        even = np.linspace(0, self._last, _EVEN_EDGES)[1:]
        far = self._last * np.exp(
            np.geomspace(1e-2, np.log(1e300 / max(self._last, 1)), _FAR_EDGES)
        )
        edges = np.concatenate([breaks, even[0] * np.geomspace(1e-20, 1, 100), even, far])
        self._edges, self._logs = log_partition(log_integrand, edges)
        self._log_edges = np.log(self._edges)

    @quiet
    def log(self, t: FloatArray) -> FloatArray:
        if t.size == 0:
            return t
        spend(2 * NODES.size * t.size)
        before = np.searchsorted(self._edges, t) - 1
        rest, error = log_panels(self._log_integrand, self._edges[before.clip(0)], t)
        logs = np.logaddexp(self._logs[before], rest)
        beyond = t > self._last
        unsure = (before < 0) | ~(error <= logs + np.log(np.where(beyond, TOLERANCE, _KINK)))
        averaged, redone = unsure & beyond, unsure & ~beyond
        logs[averaged] = np.interp(np.log(t[averaged]), self._log_edges, self._logs)
        logs[redone] = log_integral(self._log_integrand, t[redone], breaks=self._breaks)
        return np.asarray(logs)
