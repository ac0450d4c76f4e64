"""The normal and the smallest extreme value, on the time scale and untruncated, as in R.

Both put some probability below 0. Those units count as failed at the start.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import special

from ..checks import FloatArray
from ..numerics.logs import log_minus_log
from . import coordinates as fitted
from .coordinates import Coordinates
from .family import Bounds, Family


@dataclass(frozen=True)
class _LocationScale(Family):
    mu: float
    sigma: float
    parameter_bounds: ClassVar = {"mu": Bounds(-np.inf)}

    @property
    def log_cumulative_at_start(self) -> Any:
        return self._log_cumulative_hazard(np.zeros(1))

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        assert self.coordinates
        assert self.coordinates.standard
        return np.maximum(self.mu + self.sigma * self.coordinates.standard(log_cumulative), 0)


@dataclass(frozen=True)
class Normal(_LocationScale):
    """The normal distribution.

    It is not truncated: the share below 0 is `.failed_at_start`.

    Parameters
    ----------
    mu, sigma : float
        The mean and the standard deviation.
    """

    coordinates: ClassVar = Coordinates(
        fitted.location_and_scale,
        shape=("sigma", -1),
        standard=fitted.standard_normal,
        log_time=False,
    )

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return np.asarray(log_normal_hazard((t - self.mu) / self.sigma) - np.log(self.sigma))

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return log_normal_cumulative_hazard((t - self.mu) / self.sigma)


@dataclass(frozen=True)
class SmallestExtremeValue(_LocationScale):
    """The smallest extreme value (Gumbel minimum) distribution: H(t) = exp((t - mu) / sigma).

    It is not truncated: the share below 0 is `.failed_at_start`.

    Parameters
    ----------
    mu, sigma : float
        The location, by which 63% have failed, and the scale.
    """

    coordinates: ClassVar = Coordinates(
        fitted.location_and_scale, shape=("sigma", -1), standard=np.asarray, log_time=False
    )

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return np.asarray(self._log_cumulative_hazard(t) - np.log(self.sigma))

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return (t - self.mu) / self.sigma

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return t / self.sigma


def log_normal_hazard(z: FloatArray) -> FloatArray:
    """Of the standard normal."""
    return np.asarray(
        np.where(
            z < -20,
            -(z**2) / 2 - np.log(2 * np.pi) / 2,
            np.log(np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))),
        )
    )


def log_normal_cumulative_hazard(z: FloatArray) -> FloatArray:
    """Of the standard normal."""
    return log_minus_log(special.log_ndtr(-z), special.log_ndtr(z))
