"""An integral from 0 that is worked out once, for an integrand that swings too often to redo it."""

import numpy as np

from ..checks import FloatArray
from .logs import Curve, quiet
from .quadrature import TOLERANCE, log_integral, log_panels

# The breaks span some hundreds of swings, so these edges give several to each of about 10,000.
_REACH, _EVEN_EDGES, _FAR_EDGES = 16, 40_000, 4000


class RunningIntegral:
    """Past its reach, a stretch that swings is interpolated, which averages the swings out."""

    @quiet
    def __init__(self, log_integrand: Curve, breaks: tuple[float, ...]) -> None:
        self._log_integrand, self._breaks, self._last = log_integrand, breaks, _REACH * max(breaks)
        even = np.linspace(0, self._last, _EVEN_EDGES)[1:]
        far = self._last * np.exp(
            np.geomspace(1e-2, np.log(1e300 / max(self._last, 1)), _FAR_EDGES)
        )
        self._edges = np.unique(
            np.concatenate([breaks, even[0] * np.geomspace(1e-20, 1, 100), even, far])
        )
        self._log_edges, self._logs = np.log(self._edges), log_integral(log_integrand, self._edges)

    @quiet
    def log(self, t: FloatArray) -> FloatArray:
        logs = np.interp(np.log(t), self._log_edges, self._logs)
        before = np.searchsorted(self._edges, t) - 1
        rest, error = log_panels(self._log_integrand, self._edges[before.clip(0)], t)
        summed = np.logaddexp(self._logs[before], rest)
        sure = (before >= 0) & (error <= summed + np.log(TOLERANCE))
        logs[sure], redone = summed[sure], ~sure & (t <= self._last)
        logs[redone] = log_integral(self._log_integrand, t[redone], breaks=self._breaks)
        return np.asarray(logs)
