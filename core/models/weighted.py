"""Lifetimes made by weighting another: the hazard (Definition 2.2) or the density (Rao, 1965).

Numbers refer to Bhattacharjee, Sunoj and Anwar.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..caching import cached_property
from ..checks import CannotTell, FloatArray, as_times, positive
from ..numerics.logs import log_minus_log, quiet, shaped_like
from ..numerics.quadrature import log_integral, log_tail_integral
from .families import AdditiveWeibull, Exponential, Kies, Weibull
from .family import Family
from .grids import checking_grid, typical_time
from .lifetime import Derived, Lifetime, LifetimeLike, working_at_start
from .weights import Weight, WeightLike, as_weight, log_product


@dataclass(frozen=True)
class _WithWeight(Derived):
    parent: Lifetime
    weight: Weight

    @property
    def breaks(self) -> Sequence[float]:
        return (*self.parent.breaks, *self.weight.breaks)


@dataclass(frozen=True)
class Weighted(_WithWeight):
    def _log_hazard(self, t: FloatArray) -> FloatArray:
        log_weight, log_hazard = self.weight.log(t), self.parent.log_hazard(t)
        # At the start itself, 0 times infinity is left undefined, so that its limit is taken.
        inside = log_product(log_weight, log_hazard)
        return np.where(t > self.support[0], inside, log_weight + log_hazard)

    @cached_property
    def _total(self) -> float:
        return self._integrate_total_hazard(typical_time(self.parent))

    def _log_total_hazard(self) -> float:
        return self._total


@quiet
def weighted(model: LifetimeLike, weight: WeightLike, *, check: bool = True) -> Lifetime:
    """The lifetime whose hazard is w(t) h(t) (Definition 2.2).

    A weight that breaks condition (i) or (ii) of Proposition 2.3 is refused. If it breaks (iii),
    the result is defective, and `.never_fails` is the share that lasts for ever.
    `check=False` skips the conditions, as for the draws of an estimate that has passed them.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    weight : callable
        A positive function of age, such as `power_weight(1)`.
    check : bool
        Whether to check the weight's conditions.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> round(weighted(Weibull(1.5, 1), lambda t: np.exp(-t)).never_fails, 5)
    0.26465
    """
    model = working_at_start(model)
    if not check and isinstance(weight, Weight):
        return Weighted(model, weight)
    middle = typical_time(model)
    result = Weighted(model, as_weight(weight, middle))
    times = checking_grid(model)
    if (result.weight.log(times) == -np.inf).all():
        raise CannotTell(f"The weight {result.weight.name} is 0 throughout. Choose another.")
    if result.log_cumulative_hazard(times[0]) == np.inf:
        raise CannotTell(
            f"The weight {result.weight.name} times the hazard is not integrable at "
            f"t = {model.support[0]:g}, so every unit would fail at once (Proposition 2.3). "
            "Choose a weight that is smaller there."
        )
    return result


@dataclass(frozen=True)
class _Proportional(Weighted):
    """Its weight is constant, so the cumulative hazard needs no integral."""

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return np.asarray(self.weight.log(t) + self.parent.log_cumulative_hazard(t))

    def _log_total_hazard(self) -> Any:
        return self.weight.log(np.ones(1))[0] + self.parent._log_total_hazard()


def proportional_hazards(model: LifetimeLike, theta: float) -> Lifetime:
    """The lifetime whose hazard is theta times that of `model`.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    theta : float
        The hazard ratio.

    Returns
    -------
    Lifetime
    """
    model = working_at_start(model)
    log_theta = np.log(positive("theta", theta))
    return _Proportional(model, Weight(f"{theta:g}", lambda t: np.full_like(t, log_theta)))


@dataclass(frozen=True)
class RaoWeighted(_WithWeight):
    """Density w(t) f(t) / E w(T). For a truncated parent, conditional on failure in its range."""

    @property
    def truncated(self) -> bool:
        return False

    def _log_mass_density(self, t: FloatArray) -> FloatArray:
        log_density = self.parent.log_density(t)
        return np.where(
            log_density == -np.inf, -np.inf, log_product(self.weight.log(t), log_density)
        )

    def _log_mass_before(self, t: FloatArray) -> FloatArray:
        return log_integral(self._log_mass_density, t, start=self.support[0], breaks=self.breaks)

    def _log_mass_after(self, t: FloatArray) -> FloatArray:
        start, end = self.support
        return log_tail_integral(
            self._log_mass_density, t, start=start, end=end, breaks=self.breaks
        )

    @cached_property
    def log_mean_weight(self) -> float:
        middle = np.array([typical_time(self.parent)])
        return float(np.logaddexp(self._log_mass_before(middle), self._log_mass_after(middle))[0])

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self._log_mass_density(t) - self._log_mass_after(self.off_start(t))

    @quiet
    def log_density(self, t: ArrayLike) -> FloatArray:
        """Straight from the definition, since the hazard and its integral are the slow way."""
        times, start = as_times(t), self.support[0]
        logs = self._on_support(self._log_mass_density, times.ravel(), -np.inf, -np.inf)
        logs = logs - self.log_mean_weight
        if start in times:
            logs[times.ravel() == start] = self.log_hazard(start)
        return shaped_like(logs, times)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        total = self.log_mean_weight
        return log_minus_log(self._log_mass_after(t) - total, self._log_mass_before(t) - total)


@quiet
def rao_weighted(model: LifetimeLike, weight: WeightLike) -> Lifetime:
    """The classical weighted distribution, with density w(t) f(t) / E w(T) (Rao, 1965).

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    weight : callable
        A positive function of age, such as `power_weight(1)`.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> rao_weighted(Exponential(1), lambda t: t).hazard([1, 3])
    array([0.5 , 0.75])
    """
    model = working_at_start(model)
    result = RaoWeighted(model, as_weight(weight, typical_time(model)))
    if not np.isfinite(result.log_mean_weight):
        raise CannotTell(
            f"The weight {result.weight.name} has no finite, positive mean under this lifetime, "
            "so Rao's weighted distribution does not exist. Choose a weight that grows less."
        )
    return result


def size_biased_form(model: LifetimeLike, c: float) -> Family | None:
    """The named family that the weight t ** c leads to, if the form is kept (2.4 to 2.6).

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    c : float
        The power.

    Returns
    -------
    Family or None

    Examples
    --------
    >>> size_biased_form(Weibull(1, 1), c=1).shape
    2.0
    """
    model = working_at_start(model)
    if isinstance(model, Exponential):
        model = Weibull(1, 1 / model.rate)
    if isinstance(model, Weibull) and (shape := model.shape + c) > 0:
        log_scale = (np.log(shape / model.shape) + model.shape * np.log(model.scale)) / shape
        return Weibull(shape, np.exp(log_scale))
    if isinstance(model, AdditiveWeibull) and min(model.theta, model.gamma) + c > 0:
        theta, gamma = model.theta + c, model.gamma + c
        return AdditiveWeibull(
            model.alpha * model.theta / theta, theta, model.beta * model.gamma / gamma, gamma
        )
    return None


def kies_weighted_form(model: LifetimeLike, a: float, b: float) -> Family | None:
    """The Kies law that the Kies weight on (a, b) leads to, if the form is kept (2.7).

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    a : float
        The start of the weight's range.
    b : float
        The end.

    Returns
    -------
    Family or None
    """
    model = working_at_start(model)
    if isinstance(model, Kies) and np.allclose(model.support, (a, b), rtol=1e-12, atol=0):
        return Kies(a, b, model.lam * model.beta / (model.beta + 1), model.beta + 1)
    return None
