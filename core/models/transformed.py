"""An increasing function of a lifetime (Bhattacharjee, Sunoj and Anwar, Theorem 6.3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..caching import cached_property
from ..checks import FloatArray, InputError, positive
from ..numerics.logs import Curve, quiet
from .grids import checking_grid, typical_time
from .lifetime import Derived, Lifetime, LifetimeLike, as_lifetime


@dataclass(frozen=True)
class Transformation:
    """A strictly increasing map of time, with its inverse and its derivative.

    Parameters
    ----------
    forward, inverse, derivative : callable
        Each takes and gives an array.
    """

    forward: Curve
    inverse: Curve
    derivative: Curve


def power_transformation(power: float) -> Transformation:
    """A power as a transformation of time.

    t ** power.

    Parameters
    ----------
    power : float
        Above 0.

    Returns
    -------
    Transformation
    """
    p = positive("power", power)
    return Transformation(lambda t: t**p, lambda y: y ** (1 / p), lambda t: p * t ** (p - 1))


def log_transformation(scale: float) -> Transformation:
    """The logarithm as a transformation of time.

    ln(1 + t / scale).

    Parameters
    ----------
    scale : float
        In the unit of time.

    Returns
    -------
    Transformation
    """
    s = positive("scale", scale)
    return Transformation(
        lambda t: np.log1p(t / s), lambda y: s * np.expm1(y), lambda t: 1 / (s + t)
    )


@dataclass(frozen=True)
class Transformed(Derived):
    parent: Lifetime
    transformation: Transformation

    def _mapped(self, times: Sequence[float]) -> list[float]:
        return [float(time) for time in self.transformation.forward(np.array(times, dtype=float))]

    @cached_property
    def support(self) -> tuple[float, float]:
        start, end = self._mapped(self.parent.support)
        return start, end

    @property
    def observed_range(self) -> tuple[float, float] | None:
        if self.parent.observed_range is None:
            return None
        first, last = self._mapped(self.parent.observed_range)
        return first, last

    @property
    def breaks(self) -> Sequence[float]:
        return self._mapped(self.parent.breaks)

    def _original(self, t: FloatArray) -> FloatArray:
        start, end = self.parent.support
        return np.clip(self.transformation.inverse(t), start, min(end, 1e300))

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        # The inverse can underflow long before t does. Below that, the power law carries on.
        floor = self._mapped([1e-280])[0] if self.support[0] == 0 else 0.0
        original = self._original(np.append(np.maximum(t, floor), [floor, 2 * floor]))
        logs = self.parent.log_hazard(original) - np.log(self.transformation.derivative(original))
        slide = (logs[..., -1:] - logs[..., -2:-1]) * np.log2(t / floor)
        return logs[..., :-2] + np.where(t < floor, slide, 0)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return self.parent.log_cumulative_hazard(self._original(t))

    def _log_total_hazard(self) -> float:
        return float(self.parent.log_cumulative_hazard(np.inf))

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return self.transformation.forward(
            self.parent.time_at_log_cumulative_hazard(log_cumulative)
        )


@quiet
def transformed(model: LifetimeLike, transformation: Transformation) -> Lifetime:
    """The lifetime T(X), whose quantile function is T(Q(u)).

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    transformation : Transformation
        The function T.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> from .families import Exponential
    >>> transformed(Exponential(1), power_transformation(0.5)).hazard([3])
    array([6.])
    """
    model = as_lifetime(model)
    mapped = transformation.forward(checking_grid(model))
    mapped = mapped[~np.isposinf(mapped)]
    if not (mapped >= 0).all() or (np.diff(mapped) < 0).any():
        raise InputError("The transformation must increase, and give times of 0 or more.")
    middle = np.array([typical_time(model)])
    if not np.allclose(transformation.inverse(transformation.forward(middle)) / middle, 1):
        raise InputError("The transformation's inverse does not undo it. Check the two functions.")
    return Transformed(model, transformation)
