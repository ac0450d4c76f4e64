"""The questions that every estimate answers, whatever its kind."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..aging.functions import mean_life
from ..checks import CannotTell, FloatArray, InputError, as_times, fraction
from ..models.lifetime import Lifetime, Modelled
from ..samples.sample import Sample
from .bands import band, quantile_band
from .limits import Interval, for_each, interval_of


@dataclass(frozen=True, eq=False)
class Draws:
    """Plausible alternatives to an estimate."""

    parameters: FloatArray
    """One row for each draw."""
    one: Callable[[FloatArray], Lifetime]
    """From a row to its lifetime."""
    many: Callable[[FloatArray], Lifetime]
    """From several rows to one lifetime whose results have the draws on a leading axis."""
    set_aside: float = 0.0
    """The share of proposals that were no lifetime at all."""

    def __iter__(self) -> Iterator[Lifetime]:
        return map(self.one, self.parameters)

    def batches(self, size: int) -> Iterator[Lifetime]:
        for first in range(0, len(self.parameters), size):
            yield self.many(self.parameters[first : first + size])


class Estimate(Modelled):
    """A lifetime estimated from data, such as Kaplan-Meier's curve, the spline or a fit.

    One that has a hazard can stand wherever a `Lifetime` can. Limits that a kind of estimate does
    not have are nan.

    Attributes
    ----------
    sample : Sample
    model : Lifetime
        The estimate itself, without its uncertainty.
    has_draws : bool
        Whether `band` can give limits for any function of it.
    interval_method : str
        The name of the method behind its confidence intervals.
    """

    has_draws: ClassVar[bool] = True

    @property
    def interval_method(self) -> str:
        return "the spread of plausible alternatives to the estimate"

    if TYPE_CHECKING:  # A subclass may give it as a field or as a property.

        @property
        def sample(self) -> Sample: ...

    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        """Plausible alternatives to the estimate, from which `band` takes its limits."""
        raise CannotTell(
            "A band needs an estimate from spline_hazard or fit. Kaplan-Meier's curve, the kernel "
            "and rank regression give no draws. For a result with no limits, pass its .model."
        )

    def continued(self, least_elasticity: float) -> "Estimate":
        """With a hazard that falls no faster than this power of time past the data.

        That binds only an estimate that leaves its tail open. A family does not.
        """
        return self

    def hazard(self, t: ArrayLike) -> FloatArray:
        """The estimated rate of failure at t."""
        return self.model.hazard(t)

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        """The estimated integral of the hazard up to t."""
        return self.model.cumulative_hazard(t)

    def survival(self, t: ArrayLike) -> FloatArray:
        """The estimated share that lasts beyond t. `reliability` adds its limits."""
        return self.model.survival(t)

    def density(self, t: ArrayLike) -> FloatArray:
        """The estimated probability density of failing at t."""
        return self.model.density(t)

    def quantile(self, p: ArrayLike) -> Any:
        """The estimated time by which a share p has failed. `life` adds its limits."""
        return self.model.quantile(p)

    def life(self, p: ArrayLike, level: float = 0.95) -> Interval:
        """The time by which a share p has failed: B10 for 0.1, the median for 0.5."""

        def limits(share: float) -> ArrayLike:
            time = float(self.quantile(fraction("p", share)))
            if not (self.has_draws and 0 < time < np.inf):
                return time, np.nan, np.nan
            found = quantile_band(self, time, level=level)
            return time, float(found.lower), float(found.upper)

        return for_each("p", p, limits, level)

    def reliability(self, t: ArrayLike, level: float = 0.95) -> Interval:
        """The share that lasts beyond t."""
        times = as_times(t)
        return self._over_draws(lambda model: model.survival(times), level)

    def mean_life(self, level: float = 0.95, horizon: float | None = None) -> Interval:
        """The mean time to failure (MTTF); with a `horizon`, the mean life up to it (RMST)."""
        return self._over_draws(lambda model: mean_life(model, horizon=horizon), level)

    def least_life(self, p: ArrayLike, level: float = 0.95) -> float:
        """A one-sided lower confidence bound on `life`."""
        return self.life(p, self._two_sided(level)).lower

    def least_reliability(self, t: ArrayLike, level: float = 0.95) -> float:
        """A one-sided lower confidence bound on `reliability`."""
        return self.reliability(t, self._two_sided(level)).lower

    def _two_sided(self, level: float) -> float:
        if fraction("level", level) <= 0.5:
            raise InputError(f"A one-sided bound needs a level above 0.5, not {level:g}.")
        return 2 * level - 1

    def _over_draws(self, function: Callable[[Lifetime], FloatArray], level: float) -> Interval:
        if not self.has_draws:
            values = function(self.model)
            return interval_of(values, values * np.nan, values * np.nan, fraction("level", level))
        found = band(self, function, level=level, vectorized=True)
        return interval_of(found.estimate, found.lower, found.upper, level)
