"""A unit's lifetime under Cox's model: survival in steps, and a smooth hazard."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ...caching import cached_property
from ...checks import FloatArray, fraction, positive
from ...models.lifetime import Lifetime
from ...numerics.logs import quiet
from ...numerics.newton import square_root
from ...samples.sample import Sample
from ..estimate import Draws, Estimate
from ..limits import Interval, for_each, interval_of, normal_quantile
from ..spline.basis import sum_of_basis
from ..spline.hazard import SplineHazard
from ..spline.posterior import LEAST_FIRST_SLOPE
from .standardised import Standardised

_ALL_BUT_OVER = 0.01  # Cox's curve never reaches 0.


@dataclass(frozen=True, eq=False, repr=False)
class SplineAtFactors(SplineHazard):
    """The spline of a typical unit, moved to another's level, with the doubt about the factors."""

    shift: float
    doubts: FloatArray = field(repr=False)
    """How the spline's coefficients move with each independent error in the regression's."""
    interval_method: ClassVar = "draws from the spline's posterior and from Cox's coefficients"

    @classmethod
    def of(
        cls,
        spline: SplineHazard,
        change: FloatArray,
        coefficients: FloatArray,
        covariance: FloatArray,
        pulls: tuple[FloatArray, FloatArray],
    ) -> "SplineAtFactors":
        """For a `change` in the factors from those of the spline's unit.

        `pulls` has each time of failure, and there the failures times the mean change among those
        at risk. By that much a larger coefficient takes from the spline's hazard.
        """
        logs, shift = np.log(pulls[0]), float(change @ coefficients)
        scores = np.array([sum_of_basis(spline.basis, logs, each) for each in pulls[1].T]).T
        moves = -spline.posterior.covariance @ scores
        moves[0] += change
        own: dict[str, Any] = {each.name: getattr(spline, each.name) for each in fields(spline)}
        own["coefficients"] = spline.coefficients + shift * np.eye(spline.coefficients.size)[0]
        return cls(**own, shift=shift, doubts=moves @ square_root(covariance))

    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        drawn = super().draw(count, generator)
        moved = (
            drawn.parameters + generator.normal(size=(count, self.doubts.shape[1])) @ self.doubts.T
        )
        moved[:, 0] += self.shift
        if self.start == 0:  # It stays integrable at 0.
            moved[:, 1] += np.maximum(LEAST_FIRST_SLOPE - self.posterior.first_slope(moved), 0)
        return replace(drawn, parameters=moved)


@dataclass(frozen=True, eq=False, repr=False)
class CoxCurve(Estimate):
    """Survival, lives and the mean life are read from steps, as R's survfit gives them.

    The hazard and `band` come from `.smooth`: the spline estimate with the factors held fixed.
    """

    sample: Sample
    _curve: Standardised
    _covariance: FloatArray
    _smoothed: Callable[[], SplineAtFactors]
    interval_method: ClassVar = "the delta method on the log-log scale, as in R's survfit"

    def __repr__(self) -> str:
        return f"<CoxCurve: {self.time.size:,} steps, median {self.quantile(0.5):.4g}>"

    @cached_property
    def smooth(self) -> SplineAtFactors:
        return self._smoothed()

    @property
    def model(self) -> Lifetime:
        return self.smooth

    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        return self.smooth.draw(count, generator)

    def continued(self, least_elasticity: float) -> Estimate:
        return self.smooth.continued(least_elasticity)

    @property
    def time(self) -> FloatArray:
        """Of the steps."""
        return self._curve.baseline.time

    def survival(self, t: ArrayLike) -> FloatArray:
        return np.asarray(np.append(1, self._curve.survival)[self._curve.place(t)])[()]

    @quiet
    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return 0 - np.log(self.survival(t))

    def quantile(self, p: ArrayLike) -> Any:
        return self.life(p).estimate

    def reliability(self, t: ArrayLike, level: float = 0.95) -> Interval:
        """The share that lasts beyond t; nan beyond the data."""
        return self._curve.reliability(t, self._covariance, level, self.sample.last_time)

    def life(self, p: ArrayLike, level: float = 0.95) -> Interval:
        """Where the curve and its limits reach 1 - p; nan where the data end before that."""
        curves = np.array([self._curve.survival, *self._curve.limits(self._covariance, level)])

        def limits(share: float) -> FloatArray:
            reached = curves <= 1 - fraction("p", share)
            times = np.where(reached.any(axis=1), self.time[reached.argmax(axis=1)], np.nan)
            times[1] = np.nan if reached[1, 0] else np.fmin(times[1], self.sample.last_time)
            return times

        return for_each("p", p, limits, level)

    @quiet
    def mean_life(self, level: float = 0.95, horizon: float | None = None) -> Interval:
        """The area under the steps. If units outlast the data, only its lower limit is known."""
        wanted = np.inf if horizon is None else positive("horizon", horizon)
        end = min(wanted, self.sample.last_time)
        area = self._curve.area(end)
        # On the logit of its share of the horizon, so that the limits stay possible.
        lost = max(end - area.value, 1e-300)
        margin = normal_quantile(level) * area.error(self._covariance) * end / (area.value * lost)
        lower, upper = end / (1 + lost / area.value * np.exp([margin, -margin]))
        if wanted > end and self._curve.survival[-1] > _ALL_BUT_OVER:
            return interval_of(np.nan, lower, np.nan, level)
        return interval_of(area.value, lower, upper, level)
