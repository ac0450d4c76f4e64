"""An estimate with its confidence limits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from ..checks import InputError, as_floats, fraction


@dataclass(frozen=True)
class Interval:
    """A confidence interval: an estimate with its limits, at the confidence `.level`.

    Attributes
    ----------
    estimate, lower, upper : float or ndarray
        A value that the data do not reach is nan.
    """

    estimate: float
    lower: float
    upper: float
    level: float = field(default=0.95, kw_only=True, repr=False)

    def to_tuple(self) -> tuple[float, float, float]:
        """Return the estimate, the lower limit and the upper limit."""
        return self.estimate, self.lower, self.upper

    def agreed_with(self, others: Iterable["Interval"]) -> Self:
        """The same estimate, with limits that hold the others' too."""
        every: list[Interval] = [self, *others]
        if any(each.level != self.level for each in every):
            raise InputError("Intervals can be joined only if they have one confidence level.")
        lower, upper = np.min([e.lower for e in every], 0), np.max([e.upper for e in every], 0)
        return replace(self, lower=_plain(lower), upper=_plain(upper))


@dataclass(frozen=True)
class Ratio(Interval):
    """One quantity over another. A limit that the data leave open is 0 or infinite.

    Attributes
    ----------
    estimate, lower, upper : float
    """

    @property
    def slight(self) -> bool:
        """Whether the limits lie within 0.8 to 1.25, the usual margin for equivalence."""
        return self.lower >= 0.8 and self.upper <= 1.25

    def inverted(self) -> "Ratio":
        """The same ratio, the other way up."""
        with np.errstate(divide="ignore"):
            estimate, lower, upper = np.divide(1, [self.estimate, self.upper, self.lower]).tolist()
        return Ratio(estimate, lower, upper, level=self.level)


def negated(interval: Interval) -> Interval:
    """Return the interval of minus the quantity."""
    return Interval(-interval.estimate, -interval.upper, -interval.lower, level=interval.level)


def _plain(values: ArrayLike) -> Any:
    return np.asarray(values, dtype=float) if np.ndim(values) else np.asarray(values).item()


def interval_of(estimate: ArrayLike, lower: ArrayLike, upper: ArrayLike, level: float) -> Interval:
    """Of floats if these are scalars, and of arrays if not."""
    return Interval(_plain(estimate), _plain(lower), _plain(upper), level=level)


def for_each(
    name: str, values: ArrayLike, limits: Callable[[float], ArrayLike], level: float
) -> Interval:
    """An interval in the shape of `values`, from the estimate and two limits at each of them."""
    given, level = as_floats(name, values), fraction("level", level)
    found = np.array([limits(each) for each in given.ravel().tolist()], dtype=float)
    estimate, lower, upper = found.reshape(-1, 3).T.reshape(3, *given.shape)
    return interval_of(estimate, lower, upper, level)


def normal_quantile(level: float) -> float:
    """The multiple of a standard error that gives a two-sided interval."""
    return float(special.ndtri((1 + fraction("level", level)) / 2))


def likelihood_limit(
    drop: Callable[[float], float], origin: float, step: float, z: float, furthest: float
) -> float:
    """Where twice the `drop` of a log-likelihood reaches z ** 2, going from `origin` by `step`.

    It is infinite if that does not happen by `furthest`.
    """

    @cache
    def excess(value: float) -> float:
        return float(np.sqrt(2 * np.clip(drop(value), 0, 1e12)) - z)

    near, side = origin, np.sign(step)
    while side * near < furthest:
        if excess(near + step) > 0:
            return float(optimize.brentq(excess, near, near + step, xtol=1e-7 * abs(step)))
        near, step = near + step, 1.5 * step
    return float(side * np.inf)
