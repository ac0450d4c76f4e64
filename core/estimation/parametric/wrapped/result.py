"""The fit of a wrapped family."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ....checks import FloatArray, fraction, whole
from ....models.family import Family
from ....models.wrapped import Wrapped
from ....numerics.logs import quiet
from ...limits import Interval, for_each
from ..result import METHODS, Fit
from .problem import WrappedProblem, covariance_of


@dataclass(frozen=True, eq=False, repr=False)
class WrappedFit(Fit):
    """Its share or threshold has likelihood ratio limits, by any method."""

    model: Wrapped
    surface: WrappedProblem
    _own_limits: dict[float, FloatArray] = field(default_factory=dict, kw_only=True)

    @classmethod
    def at(cls, problem: WrappedProblem, peak: FloatArray, curvature: FloatArray) -> Self:
        model, covariance = problem.build(peak), covariance_of(curvature, problem.sample.failures)
        assert isinstance(model, Wrapped)
        return cls(model, problem.exact_loglik(peak), problem, peak, covariance)

    @quiet
    def interval(
        self, parameter: str, *, level: float = 0.95, method: str = "conditional"
    ) -> Interval:
        """One parameter with its limits."""
        if parameter != self.surface.names[-1] or method not in METHODS:
            return super().interval(parameter, level=level, method=method)
        if fraction("level", level) not in self._own_limits:
            found = self.surface.own_limits(self._position, self._covariance, level)
            self._own_limits[level] = found
        return Interval(self.parameters[parameter], *self._own_limits[level].tolist(), level=level)


@dataclass(frozen=True, eq=False, repr=False)
class MixtureFit(WrappedFit):
    """A fit of two populations, the second of which may never fail.

    Attributes
    ----------
    model : Family
        The whole.
    loglik : float
        The log-likelihood at the estimate.
    settled : bool
        If not, the data leave the shape of one population open, as when all of it fails before the
        first inspection.
    """

    settled: bool = field(default=True, kw_only=True)

    @property
    def share(self) -> Interval:
        """That of the shorter-lived population, with its 95% interval."""
        return self.interval("share")

    @property
    def components(self) -> tuple[Family, ...]:
        """The law of each population that can fail, the shorter-lived first."""
        return self.model.components

    @quiet
    def component_life(self, index: int, p: ArrayLike, level: float = 0.95) -> Interval:
        """The time by which a share p of `components[index]` has failed."""
        index = whole("index", index, least=0, most=len(self.components) - 1)

        def limits(share: float) -> FloatArray:
            target = np.log(-np.log1p(-fraction("p", share)))
            near = float(self.components[index].quantile(share))

            def logs(many: Family) -> FloatArray:
                assert isinstance(many, Wrapped)
                return self.surface.parts[index].log_lives(many.components[index], target, near)

            return np.exp(self._interval(logs, level, METHODS[0]))

        return for_each("p", p, limits, level)

    def cautions(self, level: float = 0.95) -> list[str]:
        """What a reader of the estimate must be told, at a confidence level."""
        found, share = super().cautions(level), self.interval("share", level=level)
        if len(self.components) == 1 and share.upper == 1:
            found.append(
                "The data cannot bound the share that can fail: it is at least "
                f"{100 * share.lower:.3g}%, and may be all. A longer test would tell."
            )
        elif share.lower == 0 or share.upper == 1:
            found.append("The data cannot bound the share of each population. There may be one.")
        if not self.settled:
            found.append(
                "The data leave the shape of one population open, so its life is known only "
                "roughly."
            )
        return found
