"""Any continuous SciPy distribution as a Lifetime."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..caching import cached_property
from ..checks import FloatArray, InputError
from ..numerics.logs import log_minus_log, quiet
from ..numerics.quadrature import log_integral, log_tail_integral
from .lifetime import Lifetime

# Many SciPy distributions compute a tail as 1 minus the other, which leaves few digits below
# this. There the density is integrated instead.
_SMALL_TAIL = np.log(1e-4)


@dataclass(frozen=True)
class ScipyLifetime(Lifetime):
    distribution: Any

    @cached_property
    def support(self) -> tuple[float, float]:
        start, end = self.distribution.support()
        return float(start), float(end)

    @cached_property
    def _early_power_law(self) -> tuple[float, float, float]:
        """Where a density that is computed without logarithms underflows, and its law there."""
        start = self.support[0]
        offsets = (float(self.distribution.median()) - start) * np.exp(-np.arange(0.0, 640))
        logs = self._given("logpdf", start + offsets)
        usable = int(np.argmin(np.append(np.abs(logs) < 200, False)))
        if start > 0 or usable < 3 or np.isfinite(logs[-1]):
            return 0.0, 0.0, 0.0
        powers = -np.diff(logs[usable - 3 : usable])
        if abs(powers[1] - powers[0]) > 1e-6:
            return 0.0, 0.0, 0.0
        return float(offsets[usable - 1]), float(logs[usable - 1]), float(powers[1])

    def _given(self, method: str, t: FloatArray) -> FloatArray:
        with np.errstate(all="ignore"):
            return np.array(getattr(self.distribution, method)(t), dtype=float)

    def _log_pdf(self, t: FloatArray) -> FloatArray:
        below, log_value, power = self._early_power_law
        logs = self._given("logpdf", t)
        logs = np.where(t < below, log_value + power * np.log(t / below), logs)
        return np.where(np.isnan(logs) & (t > self.support[0]), -np.inf, logs)

    def _log_survival(self, t: FloatArray) -> FloatArray:
        start, end = self.support
        logs = self._given("logsf" if hasattr(self.distribution, "logsf") else "logccdf", t)
        # A log survival below that of the smallest double was computed in logs, and is sound.
        doubtful = ~((logs > _SMALL_TAIL) | ((logs < -750) & np.isfinite(logs)))
        if doubtful.any():
            logs[doubtful] = log_tail_integral(self._log_pdf, t[doubtful], start=start, end=end)
        return logs

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self._log_pdf(t) - self._log_survival(t)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        log_failed = self._given("logcdf", t)
        doubtful = ~(log_failed > _SMALL_TAIL)
        if doubtful.any():
            log_failed[doubtful] = log_integral(self._log_pdf, t[doubtful], start=self.support[0])
        return log_minus_log(self._log_survival(t), log_failed)


@quiet
def from_scipy(distribution: Any) -> Lifetime:
    """A frozen continuous SciPy distribution on non-negative times, as a Lifetime.

    Parameters
    ----------
    distribution : object
        Such as `scipy.stats.gamma(2)`.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> from scipy import stats
    >>> from_scipy(stats.fisk(3)).hazard([1])
    array([1.5])
    """
    try:
        model = ScipyLifetime(distribution)
        start = model.support[0]
        distribution.logpdf(distribution.median())
        if hasattr(distribution, "pmf") and distribution.pmf(distribution.median()) > 0:
            raise TypeError
    except (AttributeError, TypeError):
        raise InputError(
            "from_scipy needs one continuous SciPy distribution with its parameters given, "
            "such as scipy.stats.fisk(3)."
        ) from None
    if np.isnan(start):
        raise InputError("SciPy rejects this distribution's parameters. Check their ranges.")
    if start < 0:
        raise InputError(
            f"A lifetime cannot be negative, but this distribution's support starts at {start:g}. "
            "Shift or truncate it."
        )
    return model
