"""Limits from the spread between systems, with one rule for fleets too small to show it."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...checks import FloatArray, fraction

FEW_SYSTEMS = 10
_LEAST = 0.1  # of Poisson's, so that systems which happen to be alike give limits with a width


def variance_of(robust: ArrayLike, poisson: ArrayLike, systems: ArrayLike) -> FloatArray:
    """The sandwich variance, without its bias. In a small fleet it is at least Poisson's."""
    n = np.asarray(systems, dtype=float)
    unbiased = np.asarray(robust) * n / np.maximum(n - 1, 1) * (n > 1)
    return np.asarray(np.maximum(unbiased, np.where(n < FEW_SYSTEMS, 1, _LEAST) * poisson))


def freedom_of(systems: ArrayLike, parameters: int = 1) -> FloatArray:
    """Of Student's t, shared among the parameters. One system has only Poisson's variance."""
    n = np.asarray(systems, dtype=float)
    return np.where(n > 1, (np.maximum(n, FEW_SYSTEMS) - 1) / parameters, 1e6)


def multiple_for(level: float, freedom: ArrayLike) -> FloatArray:
    """Of a standard error, for a two-sided interval."""
    return np.asarray(special.stdtrit(freedom, (1 + fraction("level", level)) / 2))


def as_factor(deviate: ArrayLike, variance: ArrayLike) -> FloatArray:
    """A count's error as a factor: the quantile at a normal deviate of a gamma with mean 1."""
    shape = 1 / np.clip(variance, 1e-12, 1e3)
    tail = special.ndtr(-np.minimum(np.abs(deviate), 30))
    low, high = special.gammaincinv(shape, tail), special.gammainccinv(shape, tail)
    return np.asarray(np.where(np.asarray(deviate) < 0, low, high) / shape)
