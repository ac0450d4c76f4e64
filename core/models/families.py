"""The named distributions. Each gives its hazard and cumulative hazard on the log scale."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
from scipy import special

from ..checks import FloatArray, positive
from ..numerics.incomplete_gamma import log_gamma_hazard, log_gamma_tails
from ..numerics.logs import log_expm1, log_log1p, log_minus_log, log_one_minus_exp
from . import coordinates as fitted
from .coordinates import Coordinates
from .family import Bounds, Family
from .location_scale import log_normal_cumulative_hazard, log_normal_hazard
from .standard import extreme_value, logistic, normal


def _ln(value: float) -> FloatArray:
    """Of a parameter, which is a column when one object stands for many."""
    return np.asarray(np.log(value))


def _log_power(t: FloatArray, exponent: float) -> FloatArray:
    """ln(t ** exponent), with 0 ** 0 = 1."""
    logs = exponent * np.log(t)
    return logs if np.all(exponent) else np.where(exponent == 0, 0.0, logs)


@dataclass(frozen=True)
class Exponential(Family):
    """The exponential distribution.

    Constant hazard `rate`: no aging.

    Parameters
    ----------
    rate : float
        Failures for each unit of time.
    """

    rate: float
    coordinates: ClassVar = Coordinates(
        fitted.exponential, ((),), log_time=False, of_log_time=extreme_value
    )

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return np.zeros_like(t) + _ln(self.rate)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return np.log(t) + _ln(self.rate)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return np.exp(log_cumulative) / self.rate


@dataclass(frozen=True)
class Weibull(Family):
    """The Weibull distribution.

    Cumulative hazard (t / scale) ** shape.

    Parameters
    ----------
    shape : float
        Often called beta. Above 1 the hazard rises, and below 1 it falls.
    scale : float
        Often called eta: the age by which 63.2% have failed.

    Examples
    --------
    >>> Weibull(shape=2, scale=10).hazard([5, 10])
    array([0.1, 0.2])
    """

    shape: float
    scale: float
    coordinates: ClassVar = Coordinates(
        fitted.shape_and_scale,
        shape=("shape", 1),
        standard=np.asarray,
        of_log_time=extreme_value,
    )

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return _log_power(t / self.scale, self.shape - 1) + _ln(self.shape / self.scale)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return self.shape * np.log(t / self.scale)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return self.scale * np.exp(log_cumulative / self.shape)

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return np.zeros_like(t) + (self.shape - 1)


@dataclass(frozen=True)
class Gamma(Family):
    """The gamma distribution.

    Density proportional to t ** (shape - 1) * exp(-t / scale).

    Parameters
    ----------
    shape, scale : float
        Above 0.
    """

    shape: float
    scale: float
    coordinates: ClassVar = Coordinates(
        fitted.gamma,
        log_prior=fitted.gamma_prior,
        shape=("shape", 1),
        points=2048,
        closed_quantile=False,
    )

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return log_gamma_hazard(self.shape, t / self.scale) - _ln(self.scale)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        log_lower, log_upper = log_gamma_tails(self.shape, np.log(t / self.scale))
        return log_minus_log(log_upper, log_lower)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        cumulative = np.exp(log_cumulative)
        early, times = cumulative < 1, np.empty_like(cumulative)
        times[early] = special.gammaincinv(self.shape, -np.expm1(-cumulative[early]))
        times[~early] = special.gammainccinv(self.shape, np.exp(-cumulative[~early]))
        return self._mended(self.scale * times, log_cumulative)


@dataclass(frozen=True)
class Lognormal(Family):
    """The lognormal distribution.

    ln T is normal with mean `mu` and standard deviation `sigma`.

    Parameters
    ----------
    mu : float
        The logarithm of the median.
    sigma : float
        Above 0.
    """

    mu: float
    sigma: float
    parameter_bounds: ClassVar = {"mu": Bounds(-np.inf)}
    coordinates: ClassVar = Coordinates(
        fitted.lognormal,
        shape=("sigma", -1),
        standard=fitted.standard_normal,
        of_log_time=normal,
    )

    @property
    def known_turn(self) -> float:
        # The peak solves hazard of Z = z + sigma. This is right for a small and a large sigma.
        return float(np.exp(self.mu + 1 - self.sigma**2))

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        logs = log_normal_hazard((np.log(t) - self.mu) / self.sigma) - np.log(t) - _ln(self.sigma)
        return np.where(t > 0, logs, -np.inf)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return log_normal_cumulative_hazard((np.log(t) - self.mu) / self.sigma)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return np.exp(self.mu + self.sigma * fitted.standard_normal(log_cumulative))


class _BurrForm(Family):
    """Survival (1 + (t / scale) ** c) ** -k, which three families share."""

    @property
    def _form(self) -> tuple[float, float, float]:
        """c, k and the scale."""
        raise NotImplementedError

    @property
    def known_turn(self) -> float | None:
        c, _, scale = self._form
        return float(scale * (c - 1) ** (1 / c)) if c > 1 else None

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        c, k, scale = self._form
        x = t / scale
        return _log_power(x, c - 1) - np.logaddexp(0, c * np.log(x)) + _ln(c * k / scale)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        c, k, scale = self._form
        return log_log1p(c * np.log(t / scale)) + _ln(k)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        c, k, scale = self._form
        return scale * np.exp(log_expm1(log_cumulative - _ln(k)) / c)

    def _elasticity(self, t: FloatArray) -> FloatArray:
        c, _, scale = self._form
        return np.asarray(c - 1 - c * special.expit(c * np.log(t / scale)))


@dataclass(frozen=True)
class Loglogistic(_BurrForm):
    """The loglogistic distribution.

    Survival 1 / (1 + (t / scale) ** shape).

    Parameters
    ----------
    shape : float
        Above 1, the hazard has a hump.
    scale : float
        The median.
    """

    shape: float
    scale: float
    coordinates: ClassVar = Coordinates(
        fitted.shape_and_scale, shape=("shape", 1), standard=log_expm1, of_log_time=logistic
    )

    @property
    def _form(self) -> tuple[float, float, float]:
        return self.shape, 1.0, self.scale


@dataclass(frozen=True)
class Lomax(_BurrForm):
    """The Lomax distribution.

    Survival (1 + t / scale) ** -shape.

    Parameters
    ----------
    shape, scale : float
        Above 0.
    """

    shape: float
    scale: float
    coordinates: ClassVar = Coordinates(
        fitted.lomax,
        fitted.ROOTS,
        fitted.root_prior,
        log_time=False,
        limit=Exponential,
        can_only="fall",
    )

    @property
    def _form(self) -> tuple[float, float, float]:
        return 1.0, self.shape, self.scale


@dataclass(frozen=True)
class Burr(_BurrForm):
    """The Burr XII distribution.

    Survival (1 + t ** c) ** -k. It has no scale, so its form depends on the unit of time.

    Parameters
    ----------
    c, k : float
        Above 0.
    """

    c: float
    k: float
    coordinates: ClassVar = Coordinates(fitted.burr, shape=("c", 1), scale_free=False)

    @property
    def _form(self) -> tuple[float, float, float]:
        return self.c, self.k, 1.0


@dataclass(frozen=True)
class Pareto(Family):
    """The Pareto distribution.

    Survival (scale / t) ** shape, from t = scale on.

    Parameters
    ----------
    shape, scale : float
        Above 0.
    """

    shape: float
    scale: float

    @property
    def support(self) -> tuple[float, float]:
        return self.scale, np.inf

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return np.log(self.shape / t)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return np.log(self.shape * np.log1p((t - self.scale) / self.scale))

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return self.scale * np.exp(np.exp(log_cumulative) / self.shape)

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return np.full_like(t, -1.0)


@dataclass(frozen=True)
class Uniform(Family):
    """The uniform distribution.

    Failure is equally likely at any time from `low` to `high`.

    Parameters
    ----------
    low, high : float
        The ends of the support.
    """

    low: float
    high: float
    parameter_bounds: ClassVar = {"low": Bounds(zero=True)}

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_above("high", self.low, f"low ({self.low:g})")

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return -np.log(self.high - t)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return np.log(np.log1p((t - self.low) / (self.high - t)))

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return self.low - (self.high - self.low) * np.expm1(-np.exp(log_cumulative))

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return t / (self.high - t)


@dataclass(frozen=True)
class Gompertz(Family):
    """The Gompertz distribution.

    Hazard eta * b * exp(b * t).

    Parameters
    ----------
    eta, b : float
        Above 0.
    """

    eta: float
    b: float
    coordinates: ClassVar = Coordinates(
        fitted.gompertz,
        fitted.ROOTS,
        fitted.root_prior,
        log_time=False,
        limit=Exponential,
        can_only="rise",
    )

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self.b * t + _ln(self.eta) + _ln(self.b)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return log_expm1(np.log(self.b * t)) + _ln(self.eta)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return np.logaddexp(0, log_cumulative - _ln(self.eta)) / self.b

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return self.b * t


@dataclass(frozen=True)
class Makeham(Family):
    """Makeham's distribution.

    Hazard gamma + delta * k ** (t / per), with k > 1.

    A fit leaves `per` at 1, unless the unit of time is so extreme that no float could hold k.

    Parameters
    ----------
    gamma : float
        The part of the hazard that does not age.
    delta, k : float
        The part that does, at age 0, and the factor by which it grows.
    per : float
        The time in which it grows by that factor.
    """

    gamma: float
    delta: float
    k: float
    per: float = field(default=1.0, kw_only=True)
    parameter_bounds: ClassVar = {"gamma": Bounds(zero=True), "k": Bounds(1)}
    coordinates: ClassVar = Coordinates(
        fitted.makeham,
        fitted.ANGLES_AND_ROOTS,
        fitted.makeham_prior,
        log_time=False,
        limit=Exponential,
        can_only="rise",
        anchored_late=True,
        hills=3,
        closed_quantile=False,
        options=fitted.makeham_options,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        positive("Makeham's per", self.per)

    @classmethod
    def to_line(cls, name: str, value: FloatArray | float) -> FloatArray:
        return np.asarray(np.log(np.log(value) if name == "k" else value))

    @classmethod
    def from_line(cls, name: str, value: FloatArray | float) -> FloatArray:
        return np.asarray(np.exp(np.exp(value) if name == "k" else value))

    def __repr__(self) -> str:
        shown = self.parameters | ({} if self.per == 1 else {"per": self.per})
        return f"Makeham({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return np.logaddexp(_ln(self.gamma), _ln(self.delta) + t * _ln(self.k) / self.per)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        growth = np.log(self.k) / self.per
        wear = log_expm1(np.log(growth * t)) + _ln(self.delta / growth)
        return np.logaddexp(np.log(self.gamma * t), wear)


@dataclass(frozen=True)
class Chen(Family):
    """Chen's distribution.

    Cumulative hazard lam * (exp(t ** b) - 1): a bathtub for b < 1. It has no scale.

    Parameters
    ----------
    lam, b : float
        Above 0.
    """

    lam: float
    b: float
    coordinates: ClassVar = Coordinates(fitted.chen, shape=("b", 1), scale_free=False)

    @property
    def known_turn(self) -> float | None:
        return float(np.power(1 / self.b - 1, 1 / self.b)) if self.b < 1 else None

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return _log_power(t, self.b - 1) + t**self.b + _ln(self.lam * self.b)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return log_expm1(self.b * np.log(t)) + _ln(self.lam)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return np.exp(log_log1p(log_cumulative - _ln(self.lam)) / self.b)

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return self.b - 1 + self.b * t**self.b


@dataclass(frozen=True)
class InverseExponential(Family):
    """The inverse exponential distribution.

    Survival 1 - exp(-scale / t) (Kayid and Alanazi, Example 2.5).

    Parameters
    ----------
    scale : float
        Above 0.
    """

    scale: float

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        log_inverse = _ln(self.scale) - np.log(t)
        return log_inverse - np.log(t) - log_expm1(log_inverse)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return log_minus_log(log_one_minus_exp(np.log(self.scale / t)), -self.scale / t)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return -self.scale / log_one_minus_exp(log_cumulative)

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return np.asarray(1 / special.exprel(-self.scale / t) - 2)


@dataclass(frozen=True)
class AdditiveWeibull(Family):
    """The additive Weibull distribution.

    Cumulative hazard alpha * t ** theta + beta * t ** gamma: two causes of failure.

    Parameters
    ----------
    alpha, theta, beta, gamma : float
        Above 0.
    """

    alpha: float
    theta: float
    beta: float
    gamma: float

    @property
    def known_turn(self) -> float | None:
        first = self.alpha * self.theta * (self.theta - 1)
        second = self.beta * self.gamma * (self.gamma - 1)
        if not first * second < 0:
            return None
        return float(np.power(-first / second, 1 / (self.gamma - self.theta)))

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return np.logaddexp(
            _ln(self.alpha * self.theta) + _log_power(t, self.theta - 1),
            _ln(self.beta * self.gamma) + _log_power(t, self.gamma - 1),
        )

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return np.logaddexp(
            _ln(self.alpha) + self.theta * np.log(t), _ln(self.beta) + self.gamma * np.log(t)
        )


@dataclass(frozen=True)
class Kies(Family):
    """The Kies distribution.

    Cumulative hazard lam * ((t - a) / (b - t)) ** beta, between a and b.

    Parameters
    ----------
    a, b : float
        The ends of the support.
    lam, beta : float
        Above 0.
    """

    a: float
    b: float
    lam: float
    beta: float
    parameter_bounds: ClassVar = {"a": Bounds(zero=True)}

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_above("b", self.a, f"a ({self.a:g})")

    @property
    def support(self) -> tuple[float, float]:
        return self.a, self.b

    @property
    def known_turn(self) -> float | None:
        return self.a + (self.b - self.a) * (1 - self.beta) / 2 if self.beta < 1 else None

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        powers = _log_power(t - self.a, self.beta - 1) - (self.beta + 1) * np.log(self.b - t)
        return powers + _ln(self.lam * self.beta * (self.b - self.a))

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return self.beta * np.log((t - self.a) / (self.b - t)) + _ln(self.lam)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        share = special.expit((log_cumulative - _ln(self.lam)) / self.beta)
        return np.asarray(self.a + (self.b - self.a) * share)

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return t * ((self.beta - 1) / (t - self.a) + (self.beta + 1) / (self.b - t))


FITTED_FAMILIES: tuple[type[Family], ...] = (
    Exponential,
    Weibull,
    Gamma,
    Lognormal,
    Loglogistic,
    Gompertz,
    Makeham,
    Lomax,
    Burr,
    Chen,
)
"""Those that `rank_fits` tries unless told otherwise."""
