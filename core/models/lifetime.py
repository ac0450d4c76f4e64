"""The one type that every model and every estimate shares."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..caching import cached_property
from ..checks import FloatArray, InputError, as_probabilities, as_times, random_generator, whole
from ..numerics.logs import Curve, log_one_minus_exp, quiet, shaped_like, spread_over
from ..numerics.quadrature import log_integral, log_tail_integral
from ..numerics.roots import invert_increasing

SURVIVAL_UNDERFLOWS = 6.55
"""The value of ln H at which the survival is 1e-304."""
FAR_LEVEL = 12.0
"""A later value, for a hazard whose turn no closed form gives."""


class Lifetime(ABC):
    """The distribution of a time to failure, defined by its hazard.

    Times may be scalars, lists or arrays, in any order, and results follow their shape.

    A subclass gives `_log_hazard`, and any closed forms that it has for the other underscored
    methods. Those see only flat arrays of times inside the support. They may return leading
    axes, which is how one object stands for many draws of an estimate.
    """

    @property
    def support(self) -> tuple[float, float]:
        """The earliest and the latest possible time of failure."""
        return 0.0, np.inf

    @property
    def truncated(self) -> bool:
        """Whether the model stops at the end of its support with units alive. Later is nan."""
        return False

    @property
    def observed_range(self) -> tuple[float, float] | None:
        """For an estimate, the times that its data inform. Elsewhere it extrapolates."""
        return None

    @property
    def breaks(self) -> Sequence[float]:
        """Times at which the hazard is not smooth."""
        return ()

    @property
    def known_turn(self) -> float | None:
        """About where the hazard turns, if a closed form says so.

        It must turn once, and be 0 at both ends or infinite at both.
        """
        return None

    @property
    def furthest_level(self) -> float:
        """The value of ln H up to which its aging classes are checked."""
        return SURVIVAL_UNDERFLOWS

    @property
    def needs_integrals(self) -> bool:
        """Whether each value of its cumulative hazard costs a numerical integral."""
        return type(self)._log_cumulative_hazard is Lifetime._log_cumulative_hazard

    @property
    def log_cumulative_at_start(self) -> Any:
        """ln H just after the start. It is finite only for a law that reaches below 0."""
        return -np.inf

    def _at_start_with(self, parts: Sequence["Lifetime"]) -> Any:
        """`log_cumulative_at_start` for a lifetime that is made of these."""
        if all(np.all(part.log_cumulative_at_start == -np.inf) for part in parts):
            return -np.inf
        return self.log_cumulative_hazard([1e-300])

    @property
    @quiet
    def failed_at_start(self) -> float:
        """The share that a law such as the normal puts below 0."""
        return float(np.exp(log_one_minus_exp(np.ravel(self.log_cumulative_at_start)))[0])

    @abstractmethod
    def _log_hazard(self, t: FloatArray) -> FloatArray: ...

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return log_integral(self._log_hazard, t, start=self.support[0], breaks=self.breaks)

    def _time_at(self, log_cumulative: FloatArray) -> FloatArray:
        return invert_increasing(
            self.log_cumulative_hazard, self.log_hazard, log_cumulative, *self.support
        )

    def _mended(self, times: FloatArray, log_cumulative: FloatArray) -> FloatArray:
        """For a `_time_at` by SciPy's inverses, which give out far in the tails."""
        misses = np.abs(self.log_cumulative_hazard(np.nan_to_num(times)) - log_cumulative)
        wrong = ~(misses < 1e-11 * (1 + np.abs(log_cumulative)))
        times[wrong] = Lifetime._time_at(self, log_cumulative[wrong])
        return times

    def _elasticity(self, t: FloatArray) -> FloatArray:
        start, end = self.support
        step = np.clip(1e-4 * np.minimum(t - start, end - t) / t, 1e-11, 1e-5)
        before = np.maximum(t * (1 - step), (start + t) / 2)
        after = np.minimum(t * (1 + step), (t + end) / 2)
        rise = self._log_hazard(after) - self._log_hazard(before)
        return np.asarray(rise / np.log1p((after - before) / before))

    def _log_total_hazard(self) -> float:
        """ln H at the end of the support: infinite, unless some units never fail."""
        return np.inf

    def _integrate_total_hazard(self, middle: float) -> float:
        """`_log_total_hazard` by quadrature, split at any time inside the support."""
        start, end = self.support
        split = np.array([middle])
        tail = log_tail_integral(self._log_hazard, split, start=start, end=end, breaks=self.breaks)
        return float(np.logaddexp(self._log_cumulative_hazard(split), tail)[0])

    def hazard(self, t: ArrayLike) -> FloatArray:
        """The rate of failure at t among units that have lasted until t."""
        return _exp(self.log_hazard(t))

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        """The integral of the hazard up to t."""
        return _exp(self.log_cumulative_hazard(t))

    def survival(self, t: ArrayLike) -> FloatArray:
        """The probability of lasting beyond t, also called the reliability."""
        return _exp(-self.cumulative_hazard(t))

    def density(self, t: ArrayLike) -> FloatArray:
        """The probability density of failing at t."""
        return _exp(self.log_density(t))

    @quiet
    def quantile(self, p: ArrayLike) -> FloatArray:
        """The time by which a share p has failed: infinite if that share never fails."""
        return self.time_at_log_cumulative_hazard(np.log(-np.log1p(-as_probabilities("p", p))))

    def random_times(self, size: int, *, seed: int = 0) -> FloatArray:
        """Simulated times of failure."""
        return self.quantile(random_generator(seed).random(whole("size", size)))

    @cached_property
    def never_fails(self) -> float:
        """The share of units that last for ever. It is 0 for a proper lifetime."""
        return float(self.survival(np.inf))

    @quiet
    def log_hazard(self, t: ArrayLike) -> FloatArray:
        """ln h(t), accurate where the hazard itself under- or overflows."""
        times = as_times(t)
        values = self._on_support(self._log_hazard, times.ravel(), -np.inf, np.inf)
        at_start = times.ravel() == self.support[0]
        if at_start.any():
            values[..., at_start] = self._log_hazard_at_start()
        return shaped_like(values, times)

    @quiet
    def log_cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        """ln H(t), accurate far into both tails."""
        times = as_times(t, allow_infinite=True)
        flat = times.ravel()
        over = not self.truncated and (flat >= self.support[1]).any()
        total = self._log_total_hazard() if over else np.nan
        return shaped_like(
            self._on_support(self._log_cumulative_hazard, flat, -np.inf, total), times
        )

    @quiet
    def log_density(self, t: ArrayLike) -> FloatArray:
        """The logarithm of the density."""
        cumulative = self.cumulative_hazard(t)
        return np.where(cumulative == np.inf, -np.inf, self.log_hazard(t) - cumulative)[()]

    def log_failure_probability(self, t: ArrayLike) -> FloatArray:
        """ln F(t), where F = 1 - survival."""
        return log_one_minus_exp(self.log_cumulative_hazard(t))[()]

    @quiet
    def time_at_log_cumulative_hazard(self, value: ArrayLike) -> FloatArray:
        """The inverse of `log_cumulative_hazard`: a quantile with no limit on how extreme."""
        targets = np.asarray(value, dtype=float)
        flat = targets.ravel()
        start, end = self.support
        limit = self.log_cumulative_hazard(end)
        if np.ndim(limit):
            raise TypeError("A quantile is found for one draw at a time.")
        reached = np.isfinite(flat) & (flat <= limit)
        unreached = np.nan if self.truncated else end if limit == np.inf else np.inf
        fill = np.where(flat == -np.inf, start, unreached)
        return shaped_like(spread_over(self._time_at(flat[reached]), reached, fill), targets)

    @quiet
    def elasticity(self, t: ArrayLike) -> FloatArray:
        """t h'(t) / h(t); nan outside the support. See `hazard_elasticity`."""
        times = self.off_start(as_times(t))
        return shaped_like(self._on_support(self._elasticity, times.ravel(), np.nan, np.nan), times)

    def off_start(self, times: FloatArray) -> FloatArray:
        """The times, with the start of the support nudged inside, where 0/0 takes its limit."""
        start = self.support[0]
        return np.where(times == start, max(start * (1 + 1e-9), 1e-150), times)

    def _on_support(
        self, function: Curve, times: FloatArray, before: float, after: float
    ) -> FloatArray:
        start, end = self.support
        inside = (times > start) & (times <= end if self.truncated else times < end)
        if inside.all():
            return function(times)
        fill = np.where(times <= start, before, np.nan if self.truncated else after)
        return spread_over(function(times[inside]), inside, fill)

    def _log_hazard_at_start(self) -> FloatArray:
        direct = self._log_hazard(np.array([self.support[0]]))
        return self._limit_at_start() if np.isnan(direct).any() else direct

    def _limit_at_start(self) -> FloatArray:
        start = self.support[0]
        near = self._log_hazard(start + max(start * 1e-13, 1e-150) * np.array([1.0, 10.0]))
        rise = near[..., 1:] - near[..., :1]
        return np.where(np.abs(rise) > 1e-6, -np.sign(rise) * np.inf, near[..., :1])


class Derived(Lifetime):
    """A lifetime built on one parent, over the same times."""

    parent: Lifetime

    @property
    def support(self) -> tuple[float, float]:
        return self.parent.support

    @property
    def truncated(self) -> bool:
        return self.parent.truncated

    @property
    def observed_range(self) -> tuple[float, float] | None:
        return self.parent.observed_range

    @property
    def breaks(self) -> Sequence[float]:
        return self.parent.breaks


class OfCopies(Derived):
    """One life among independent copies of the parent, such as the second shortest."""

    @property
    def log_cumulative_at_start(self) -> Any:
        return self._at_start_with([self.parent])

    def _log_total_hazard(self) -> float:
        return float(self._log_cumulative_hazard(np.array([np.inf]))[0])


@dataclass(frozen=True)
class _Working(Derived):
    """The parent's units that work at the start."""

    parent: Lifetime

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self.parent._log_hazard(t)

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return self.parent._elasticity(t)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        logs = self.parent._log_cumulative_hazard(t)
        gained = np.nan_to_num(logs - self.parent.log_cumulative_at_start, nan=np.inf)
        # Where the difference has lost its digits, the hazard is all but constant.
        early = np.log(t) + self._log_hazard(t / 2)
        return np.where(gained > 1e-5, logs + np.log(-np.expm1(-gained)), early)

    def _log_total_hazard(self) -> Any:
        return self.parent._log_total_hazard()


class Modelled:
    """What stands for a lifetime without having to be one, as an estimate does."""

    if TYPE_CHECKING:  # A subclass may give it as a field or as a property.

        @property
        def model(self) -> Lifetime: ...


LifetimeLike = Lifetime | Modelled


def as_lifetime(model: object, name: str = "model") -> Lifetime:
    """The lifetime itself, or an estimate's."""
    if isinstance(model, Modelled):
        return model.model
    if not isinstance(model, Lifetime):
        raise InputError(
            f"{name} must be a Lifetime or an estimate, such as Weibull(2, 1), "
            f"spline_hazard(sample) or fit(sample, Weibull), not {type(model).__name__}."
        )
    return model


@quiet
def working_at_start(model: object) -> Lifetime:
    """`as_lifetime`, without any units that have failed at the start: aging is that of the rest."""
    lifetime = as_lifetime(model)
    return _Working(lifetime) if np.any(lifetime.log_cumulative_at_start > -np.inf) else lifetime


@quiet
def _exp(values: FloatArray) -> FloatArray:
    return np.exp(values)
