"""Coordinates in which a named family's likelihood is close to a parabola, and their priors.

Each function takes a typical time and the coordinates. Where it can, the first coordinate is the
log cumulative hazard at that time. That makes the fit free of the unit of time, and nearly
independent of the shape, even under heavy censoring. A parameter whose limit 0 is a simpler
family enters by its square root, so that a maximum at the limit is found like any other.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from ..checks import FloatArray
from ..numerics.logs import Curve, log_one_minus_exp
from .standard import StandardHazard

if TYPE_CHECKING:
    from .family import Family

Parameters = tuple[Any, ...]
"""Numbers, or arrays of them for many draws."""
# Makeham's likelihood has a spike at the last failure, where the growth is infinite. A prior with
# this scale on the growth's square root keeps the draws off it.
_MOST_ROOT = 4.0
# A test that stops early sees little of the growth, so the prior is even in its logarithm, down
# to about the square of this.
_LEAST_ROOT = 0.05
_LOG_SHAPES = tuple((value,) for value in (-3.0, -2.0, -1.0, 0.0, 1.0, 2.5, 4.0, 7.0))
ROOTS = tuple((value,) for value in (0.1, 0.4, 0.8, 1.5, 3.0, 6.0))
ANGLES_AND_ROOTS = tuple((angle, root) for angle in (0.2, 0.6, 1.0, 1.4) for (root,) in ROOTS)


def _lawless_prior(positions: FloatArray) -> FloatArray:
    """1 / (shape * scale), which is exact for a log-location-scale family (Lawless, 1978)."""
    return -positions[:, -1]


@dataclass(frozen=True)
class Coordinates:
    """All that the fitter needs of a family that has coordinates of its own."""

    parameters: Callable[..., Parameters] = lambda *position: position
    starts: tuple[Parameters, ...] = _LOG_SHAPES
    """Trial values for the coordinates after the first."""
    log_prior: Callable[[FloatArray], FloatArray] = _lawless_prior
    """Of rows of coordinates: that under which posterior limits are nearly confidence limits."""
    log_time: bool = True
    """Whether the hazard can be 0 or infinite at time 0, so that a failure there is refused."""
    limit: "type[Family] | None" = None
    """The constant hazard that the family becomes when its last coordinate is 0."""
    can_only: str = ""
    """To "rise" or "fall" from that limit."""
    shape: tuple[str, int] | None = None
    """The parameter whose logarithm, with this sign, is the second coordinate."""
    standard: Curve | None = None
    """For a family of a location and a scale: from ln H to the standard member's value."""
    of_log_time: Callable[[FloatArray], StandardHazard] | None = None
    """If log life is a location and a scale away from a standard variable: that one's hazard."""
    scale_free: bool = True
    anchored_late: bool = False
    """Whether the typical time is the last failure, not the mean: wear may show only there."""
    hills: int = 1
    """How many of the best starts to climb from."""
    points: int = 8192
    """Of the importance sample behind its intervals."""
    closed_quantile: bool = True
    options: Callable[[float, FloatArray | None], dict[str, float]] = lambda time, position: {}
    """The family's keyword arguments, for a typical time and the maximum, once that is known."""

    @property
    def on_time(self) -> bool:
        """Whether it has a location and a scale of time itself, and not of its logarithm."""
        return self.standard is not None and self.of_log_time is None


def exponential(time: float, level: float) -> Parameters:
    return (np.exp(level) / time,)


def shape_and_scale(time: float, level: float, log_shape: float) -> Parameters:
    shape = np.exp(log_shape)
    return shape, time * np.exp(-level / shape)


def gamma(time: float, level: float, log_shape: float) -> Parameters:
    shape = np.exp(log_shape)
    return shape, time * np.exp(-level / np.minimum(shape, np.sqrt(shape))) / shape


def lognormal(time: float, level: float, log_precision: float) -> Parameters:
    sigma = np.exp(-log_precision)
    return np.log(time) - level * sigma, sigma


def location_and_scale(time: float, level: float, log_precision: float) -> Parameters:
    sigma = time * np.exp(-log_precision)
    return time - level * sigma, sigma


def standard_normal(log_cumulative: FloatArray) -> FloatArray:
    early = special.ndtri_exp(log_one_minus_exp(log_cumulative))
    late = -special.ndtri_exp(-np.exp(log_cumulative))
    return np.asarray(np.where(log_cumulative < 0, early, late))


def gompertz(time: float, level: float, root: float) -> Parameters:
    growth = np.maximum(root**2, 1e-12)
    return np.exp(level) / np.expm1(growth), growth / time


def makeham(time: float, level: float, angle: float, root: float, per: float = 1) -> Parameters:
    growth, rate = np.maximum(root**2, 1e-5), np.exp(level) / time
    wear = np.maximum(np.cos(angle) ** 2, 1e-30) * growth / np.expm1(growth)
    constant = np.sin(angle) ** 2 * (np.abs(np.sin(angle)) > 1e-8)
    return rate * constant, rate * wear, np.exp(growth * per / time)


def lomax(time: float, level: float, root: float) -> Parameters:
    bend = np.maximum(np.sinh(root) ** 2, 1e-12)
    return np.exp(level) / np.log1p(bend), time / bend


def burr(time: float, level: float, log_c: float) -> Parameters:
    c = np.exp(log_c)
    return c, np.exp(level) / np.logaddexp(0, c * np.log(time))


def chen(time: float, level: float, log_b: float) -> Parameters:
    b = np.exp(log_b)
    return np.exp(level) / np.expm1(time**b), b


def gamma_prior(positions: FloatArray) -> FloatArray:
    return -np.minimum(positions[:, -1], positions[:, -1] / 2)


def root_prior(positions: FloatArray) -> FloatArray:
    root, angles = positions[:, -1], positions[:, 1:-1]
    inside = (root > 0) & ((angles > 0) & (angles < np.pi / 2)).all(axis=1)
    return np.where(inside, -np.log(np.abs(root) + _LEAST_ROOT), -np.inf)


def makeham_prior(positions: FloatArray) -> FloatArray:
    return root_prior(positions) - (positions[:, -1] / _MOST_ROOT) ** 2 / 2


def makeham_options(time: float, position: FloatArray | None) -> dict[str, float]:
    """Its k is for one unit of time, if floats can hold that and its draws' with room to spare."""
    if position is not None and 1e-10 < max(position[-1] ** 2, 1) / time < 100:
        return {}
    return {"per": float(10 ** np.floor(np.log10(time)))}
