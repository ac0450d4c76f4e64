"""A fitted family, and its intervals by three methods."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize

from ...aging.functions import mean_life
from ...caching import cached_property
from ...checks import CannotTell, FloatArray, InputError, fraction, non_negative
from ...models.family import Family
from ...numerics.differences import gradient
from ...numerics.logs import quiet
from ...samples.sample import Sample
from ..estimate import Draws, Estimate
from ..limits import Interval, for_each, normal_quantile
from .importance_sample import ImportanceSample
from .problem import LikelihoodProblem

METHODS = ("conditional", "likelihood", "wald")
Quantity = Callable[[Family], FloatArray]
"""From many draws as one model to a column of values, on a scale with no bounds."""
_AT_ONCE = 2048
_FURTHEST = 25.0  # A coordinate that the likelihood lets go this far is not bounded by it.


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Estimate):
    """A fitted family.

    By default its intervals are "conditional", and its draws agree with them: for the Weibull,
    lognormal and loglogistic these are Lawless's, which hold from three failures up.
    `method="likelihood"` gives likelihood ratio intervals, and `method="wald"` those of R's
    survreg. Both are too narrow with few failures.

    Lawless's argument fails when nearly all units enter late. Then, and wherever they would not
    hold the estimate, the default limits also span the laws that the likelihood ratio test keeps.

    Attributes
    ----------
    model : Family
        The estimate.
    loglik : float
        The log-likelihood at its maximum.
    """

    model: Family
    loglik: float
    surface: LikelihoodProblem
    _position: FloatArray
    _covariance: FloatArray
    _parent: "Fit | None" = None

    @property
    def interval_method(self) -> str:
        return f"{self.surface.interval_method}, which assume that the family is right"

    @property
    def aic(self) -> float:
        """Akaike's criterion: lower is better, and a gap under 2 means little."""
        return 2 * self._position.size - 2 * self.loglik

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, with the number of units as the sample's size."""
        return float(self._position.size * np.log(self.sample.size) - 2 * self.loglik)

    @quiet
    def interval(
        self, parameter: str, *, level: float = 0.95, method: str = "conditional"
    ) -> Interval:
        """One parameter with its limits. A fixed one has no width."""
        if parameter not in self.model.parameters:
            raise InputError(f"parameter must be one of {', '.join(self.model.parameters)}.")
        estimate, problem = self.model.parameters[parameter], self.surface
        if parameter in problem.fixed:
            return Interval(estimate, estimate, estimate, level=fraction("level", level))
        family = problem.family
        if method == "wald" and family.bounds_of(parameter).zero:
            method = "conditional"  # It is often fitted at 0, with no logarithm and no slope.
        found = self._interval(
            lambda m: family.to_line(parameter, m.parameters[parameter]), level, method
        )
        values = family.from_line(parameter, found)
        exact = np.where(found == family.to_line(parameter, estimate), estimate, values)
        return Interval(*exact.tolist(), level=level)

    @property
    def intervals(self) -> dict[str, Interval]:
        """Each parameter with its 95% interval."""
        return {name: self.interval(name) for name in self.model.parameters}

    @quiet
    def life(self, p: ArrayLike, level: float = 0.95, *, method: str = "conditional") -> Interval:
        """The time by which a share p has failed."""

        def limits(share: float) -> FloatArray:
            target = np.log(-np.log1p(-fraction("p", share)))
            near, coordinates = float(self.model.quantile(share)), self.surface.coordinates
            if method == "wald" and coordinates.on_time:
                assert coordinates.standard is not None
                z = coordinates.standard(np.array(target))
                linear = self._interval(
                    lambda m: m.parameters["mu"] + m.parameters["sigma"] * z, level, method
                )
                return linear.clip(0)
            logs = self._interval(lambda m: self.surface.log_lives(m, target, near), level, method)
            return np.exp(logs)

        return for_each("p", p, limits, level)

    @quiet
    def reliability(
        self, t: ArrayLike, level: float = 0.95, *, method: str = "conditional"
    ) -> Interval:
        """The share that lasts beyond t."""

        def limits(age: float) -> FloatArray:
            if non_negative("t", age) == 0:
                return np.ones(3)
            found = self._interval(lambda m: -m.log_cumulative_hazard([age]), level, method)
            return np.exp(-np.exp(-found))

        return for_each("t", t, limits, level)

    def cautions(self, level: float = 0.95) -> list[str]:
        """What a reader of the estimate must be told, at a confidence level."""
        return self.model.cautions()

    @property
    def sample(self) -> Sample:
        """The data that it was fitted to."""
        return self.surface.sample

    @property
    def parameters(self) -> dict[str, float]:
        """The estimates by name."""
        return self.model.parameters

    @property
    def b10(self) -> Interval:
        """The B10 life, by which a tenth have failed, with its 95% interval."""
        return self.life(0.1)

    @property
    def median(self) -> Interval:
        """The median life, with its 95% interval."""
        return self.life(0.5)

    @quiet
    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        posterior = self._posterior
        chosen = generator.choice(posterior.weights.size, count, p=posterior.weights)
        return Draws(
            posterior.positions[chosen], quiet(self.surface.build), quiet(self.surface.many)
        )

    @quiet
    def log_hazard_slopes(self, times: FloatArray) -> FloatArray:
        """The directions in which the free parameters can move the log hazard, as columns."""
        return gradient(lambda x: self.surface.many(x[None]).log_hazard(times)[0], self._position)

    def on(self, surface: LikelihoodProblem) -> "Fit":
        """The same fit, read through a problem with the same coordinates and likelihood."""
        return replace(self, model=surface.build(self._position), surface=surface, _parent=self)

    def of_coordinates(
        self, function: Callable[[FloatArray], FloatArray], level: float
    ) -> Interval:
        """The interval for any function of rows of coordinates."""
        found = self._limits(
            lambda x: function(np.atleast_2d(x)), fraction("level", level), METHODS[0]
        )
        return Interval(*found.tolist(), level=level)

    @cached_property
    def _posterior(self) -> ImportanceSample:
        if self._parent:
            return self._parent._posterior
        return ImportanceSample.around(self.surface, self._position, self._covariance)

    def to_frame(self, *, level: float = 0.95) -> pd.DataFrame:
        """A row for each parameter, with its interval."""
        rows = {name: self.interval(name, level=level).to_tuple() for name in self.parameters}
        return pd.DataFrame(rows, index=["estimate", "lower", "upper"]).T

    def __repr__(self) -> str:
        values = ", ".join(f"{name} {value:.4g}" for name, value in self.model.parameters.items())
        return f"<{type(self).__name__}: {type(self.model).__name__}({values}), AIC {self.aic:.1f}>"

    def _interval(self, quantity: Quantity, level: float, method: str) -> FloatArray:
        """The estimate and the two limits, on the quantity's scale."""
        if method not in METHODS:
            raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}.")

        def at(positions: FloatArray) -> FloatArray:
            rows = np.atleast_2d(positions)
            batches = np.array_split(rows, len(rows) // _AT_ONCE + 1)
            return np.concatenate([quantity(self.surface.many(each))[:, 0] for each in batches])

        return self._limits(at, fraction("level", level), method)

    def _limits(
        self, at: Callable[[FloatArray], FloatArray], level: float, method: str
    ) -> FloatArray:
        (estimate,) = at(self._position)
        if method == "wald":
            slope = gradient(at, self._position)[0]
            margin = normal_quantile(level) * np.sqrt(slope @ self._covariance @ slope)
            return np.array([estimate, estimate - margin, estimate + margin])
        values = at(self._posterior.positions)
        if method == "likelihood":
            return np.array([estimate, *(self._extreme(at, values, s, level) for s in (-1, 1))])
        lower, upper = self._posterior.limits(values, level)
        if self.surface.sample.well_watched_from or not lower < estimate < upper:
            likely = values[self._posterior.logliks > -(normal_quantile(level) ** 2) / 2]
            lower, upper = (f([estimate, lower, upper, *likely]) for f in (np.nanmin, np.nanmax))
        return np.array([estimate, lower, upper])

    def _extreme(
        self, at: Callable[[FloatArray], FloatArray], values: FloatArray, side: int, level: float
    ) -> float:
        """The furthest value among the laws that the likelihood ratio test keeps."""
        drop, posterior = normal_quantile(level) ** 2 / 2, self._posterior
        kept = (posterior.logliks > -drop) & np.isfinite(values)
        positions = np.vstack([self._position, posterior.positions[kept]])
        values = np.append(at(self._position), values[kept])
        best = int(np.argmax(side * values))
        if np.isinf(values[0]):
            return float(values[best])
        start, size = positions[best], np.ptp(values) or 1.0
        spread = np.ptp(positions, axis=0) / 4 if kept.any() else np.diag(self._covariance) ** 0.5
        root = np.diag(spread + 1e-12)
        floor = self.surface.loglik(self._position) - drop

        def room(x: FloatArray) -> float:
            return max(self.surface.loglik(start + root @ x) - floor, -1e3)

        found = optimize.minimize(
            lambda x: (
                -side * np.nan_to_num(at(start + root @ x)[0] - values[best]).clip(-1e6, 1e6) / size
            ),
            np.zeros(start.size),
            method="SLSQP",
            jac="3-point",
            constraints={"type": "ineq", "fun": room},
            options={"ftol": 1e-12, "maxiter": 200},
        )
        position = start + root @ found.x
        if not room(found.x) > -1e-5:
            return float(values[best])
        if np.abs(position - self._position).max() > _FURTHEST:
            return side * np.inf
        return float(side * max(side * at(position)[0], side * values[best]))


@dataclass(frozen=True, eq=False, repr=False)
class ZeroFailureFit(Fit):
    """A known shape and no failure: life has a lower limit, and no estimate or upper limit.

    The limit is one-sided, where the chance of no failure is 1 - level, by every method.
    `.model` is the law at the 95% limit, and so a cautious one, not an estimate.
    """

    def mean_life(self, level: float = 0.95, horizon: float | None = None) -> Interval:
        law = self.surface.build(level_without_failure(self.surface, fraction("level", level)))
        most = horizon or np.inf
        return Interval(most, float(mean_life(law, horizon=horizon)), most, level=level)

    def _two_sided(self, level: float) -> float:
        return level

    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        raise CannotTell(
            "With no failure there is only a lower limit on life, and no band. Use .life(p) or "
            ".reliability(t)."
        )

    def _limits(
        self, at: Callable[[FloatArray], FloatArray], level: float, method: str
    ) -> FloatArray:
        position = level_without_failure(self.surface, level)
        limit, lower_level = at(position)[0], at(position - 1)[0]
        if lower_level > limit:
            return np.array([np.inf, limit, np.inf])
        return np.array([-np.inf, -np.inf, limit])


def level_without_failure(problem: LikelihoodProblem, confidence: float) -> FloatArray:
    """The position at which the chance that no unit fails is 1 - confidence."""
    floor = np.log1p(-confidence)
    return np.array([optimize.brentq(lambda x: problem.loglik(np.array([x])) - floor, -60, 60)])
