"""The logarithm of a user's function, continued where floating point gives out.

1 - exp(-t) is exactly 0 below 1e-16, t**5 below 1e-65, and exp(t) / (1 + exp(t)) is undefined
above 710. An integral that is singular at the origin still depends on those stretches.
"""

from dataclasses import dataclass

import numpy as np

from ..checks import FloatArray
from .logs import Curve, quiet

_DESCENT = np.exp(-np.arange(0, 640, 0.7))


@dataclass(frozen=True)
class Continued:
    """A function that follows value * (t / below) ** power under the time `below`."""

    function: Curve
    reference: float
    below: float = 0.0
    log_value: float = 0.0
    power: float = 0.0

    @quiet
    def log(self, t: FloatArray) -> FloatArray:
        """ln of the function; nan where it is negative or undefined."""
        values = self.function(t)
        undefined = np.isnan(values) & (t > self.below)
        if (early := undefined & (t < self.reference)).any():
            values = np.where(early, self._before_overflow(t[early].max() / _DESCENT), values)
        if (late := undefined & ~early).any():
            values = np.where(late, self._before_overflow(t[late].min() * _DESCENT), values)
        logs = np.log(values)
        if self.below == 0:
            return logs
        slide = self.power * np.log(t / self.below) if self.power else 0.0
        return np.where(t < self.below, self.log_value + slide, logs)

    def _before_overflow(self, retreat: FloatArray) -> float:
        """The first finite value on the way back, if it is overflow that ruins the first time."""
        try:
            with np.errstate(all="ignore", over="raise"):
                self.function(retreat[:1])
        except FloatingPointError:
            values = self.function(retreat)
            return float(values[np.argmax(np.isfinite(values))])
        return np.nan


@quiet
def continue_to_zero(function: Curve, reference: float) -> Continued:
    """Find where rounding ruins the function far below `reference`, and the power law above it."""
    times = reference * _DESCENT
    times = times[times > 1e-305]
    logs = np.log(function(times))
    ruined = ~np.isfinite(logs) & ((times < 1e-7 * reference) | (np.abs(np.roll(logs, 1)) > 600))
    ruined[:5] = False
    if not ruined.any():
        return Continued(function, reference)
    first = int(np.argmax(ruined))
    window = slice(max(first - 45, 0), first)
    times, logs = times[window], logs[window]
    powers = np.diff(logs) / np.diff(np.log(times))
    drift = np.abs(np.diff(powers))
    drift = np.nan_to_num(drift[1:] + drift[:-1], nan=np.inf)
    best = int(np.argmin(drift))
    if drift[best] > 1e-3:
        return Continued(function, reference)
    power = float(powers[best + 1])
    # Whether an integral diverges can hang on a whole power, so noise must not move it off one.
    power = float(round(power)) if abs(power - round(power)) < 10 * drift[best] + 1e-9 else power
    return Continued(function, reference, float(times[best + 1]), float(logs[best + 1]), power)
