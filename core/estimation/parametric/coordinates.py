"""How each family is fitted: free coordinates in which its likelihood is close to a parabola.

Each function takes a typical time and the coordinates. Where it can, the first coordinate is the
log cumulative hazard at that time. That makes the fit free of the unit of time, and nearly
independent of the shape, even under heavy censoring. A parameter whose limit 0 is a simpler
family enters by its square root, so that a maximum at the limit is found like any other.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.families import (
    Burr,
    Chen,
    Exponential,
    Family,
    Gamma,
    Gompertz,
    Loglogistic,
    Lognormal,
    Lomax,
    Makeham,
    Weibull,
)

Parameters = tuple[Any, ...]
"""Numbers, or arrays of them for many draws."""


@dataclass(frozen=True)
class Coordinates:
    parameters: Callable[..., Parameters]
    starts: tuple[Parameters, ...]
    """Trial values for the coordinates after the first."""
    log_time: bool = True
    """Whether the hazard can be 0 or infinite at time 0, so that a failure there is refused."""
    can_only: str = ""
    """To "rise" or "fall": for a family that is the exponential when its last coordinate is 0."""
    shape: tuple[str, int] | None = None
    """The parameter whose logarithm, with this sign, is the second coordinate."""
    scale_free: bool = True
    anchored_late: bool = False
    """Whether the typical time is the last failure, not the mean: wear may show only there."""


def _exponential(time: float, level: float) -> Parameters:
    return (np.exp(level) / time,)


def _shape_and_scale(time: float, level: float, log_shape: float) -> Parameters:
    shape = np.exp(log_shape)
    return shape, time * np.exp(-level / shape)


def _gamma(time: float, level: float, log_shape: float) -> Parameters:
    shape = np.exp(log_shape)
    return shape, time * np.exp(-level / np.minimum(shape, np.sqrt(shape))) / shape


def _lognormal(time: float, level: float, log_precision: float) -> Parameters:
    sigma = np.exp(-log_precision)
    return np.log(time) - level * sigma, sigma


def _gompertz(time: float, level: float, root: float) -> Parameters:
    growth = np.maximum(root**2, 1e-12)
    return np.exp(level) / np.expm1(growth), growth / time


def _makeham(time: float, level: float, angle: float, root: float, per: float = 1) -> Parameters:
    growth, rate = np.maximum(root**2, 1e-5), np.exp(level) / time
    wear = np.maximum(np.cos(angle) ** 2, 1e-30) * growth / np.expm1(growth)
    constant = np.sin(angle) ** 2 * (np.abs(np.sin(angle)) > 1e-8)
    return rate * constant, rate * wear, np.exp(growth * per / time)


def _lomax(time: float, level: float, root: float) -> Parameters:
    bend = np.maximum(np.sinh(root) ** 2, 1e-12)
    return np.exp(level) / np.log1p(bend), time / bend


def _burr(time: float, level: float, log_c: float) -> Parameters:
    c = np.exp(log_c)
    return c, np.exp(level) / np.logaddexp(0, c * np.log(time))


def _chen(time: float, level: float, log_b: float) -> Parameters:
    b = np.exp(log_b)
    return np.exp(level) / np.expm1(time**b), b


_LOG_SHAPES = tuple((value,) for value in (-3.0, -2.0, -1.0, 0.0, 1.0, 2.5, 4.0, 7.0))
_ROOTS = tuple((value,) for value in (0.1, 0.4, 0.8, 1.5, 3.0, 6.0))
_ANGLES_AND_ROOTS = tuple((angle, root) for angle in (0.2, 0.6, 1.0, 1.4) for (root,) in _ROOTS)

COORDINATES: dict[type[Family], Coordinates] = {
    Exponential: Coordinates(_exponential, ((),), log_time=False),
    Weibull: Coordinates(_shape_and_scale, _LOG_SHAPES, shape=("shape", 1)),
    Gamma: Coordinates(_gamma, _LOG_SHAPES, shape=("shape", 1)),
    Lognormal: Coordinates(_lognormal, _LOG_SHAPES, shape=("sigma", -1)),
    Loglogistic: Coordinates(_shape_and_scale, _LOG_SHAPES, shape=("shape", 1)),
    Gompertz: Coordinates(_gompertz, _ROOTS, log_time=False, can_only="rise"),
    Makeham: Coordinates(
        _makeham, _ANGLES_AND_ROOTS, log_time=False, can_only="rise", anchored_late=True
    ),
    Lomax: Coordinates(_lomax, _ROOTS, log_time=False, can_only="fall"),
    Burr: Coordinates(_burr, _LOG_SHAPES, shape=("c", 1), scale_free=False),
    Chen: Coordinates(_chen, _LOG_SHAPES, shape=("b", 1), scale_free=False),
}
