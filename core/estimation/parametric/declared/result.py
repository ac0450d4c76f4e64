"""The fit of a typed formula or of a SciPy family."""

from dataclasses import dataclass, replace

import numpy as np

from ....caching import cached_property
from ....checks import FloatArray, fraction
from ....models.declared_family import DeclaredFamily
from ....numerics.logs import quiet
from ...estimate import Draws
from ...limits import Interval, normal_quantile
from ..result import Fit
from .problem import DeclaredProblem
from .profile import Extreme, extremes

_AT_A_BOUND = 1e-5  # of a root or a sine


@dataclass(frozen=True, eq=False, repr=False)
class DeclaredFit(Fit):
    """Its parameters get likelihood ratio limits.

    Such families often have a ridge on which the likelihood stays high for ever. A posterior would
    end where its prior does, but these limits are then open.
    """

    surface: DeclaredProblem

    @cached_property
    def _known_extremes(self) -> dict[float, list[Extreme]]:
        return {}

    @property
    def _peak(self) -> FloatArray:
        """The maximum as a point, with each root and angle in its first range."""
        return self.surface.point_of(self.parameters)

    @quiet
    def interval(
        self, parameter: str, *, level: float = 0.95, method: str = "conditional"
    ) -> Interval:
        """One parameter with its limits, which are the likelihood ratio's but for "wald"."""
        if method not in ("conditional", "likelihood") or parameter not in self.surface.free:
            return super().interval(parameter, level=level, method=method)
        if fraction("level", level) not in self._known_extremes:
            axes = self.surface.frame.axes
            self._known_extremes[level] = extremes(
                self.surface, self._peak, axes @ self._covariance @ axes.T, normal_quantile(level)
            )
        estimate = self.parameters[parameter]
        limits = [each.limit for each in self._known_extremes[level] if each.name == parameter]
        return Interval(estimate, min(estimate, *limits), max(estimate, *limits), level=level)

    @property
    def at_bounds(self) -> dict[str, float]:
        """The parameters whose best value is a bound, each with that bound."""
        problem, found = self.surface, {}
        for name, place in zip(problem.free, self._peak, strict=True):
            low, high = problem.family.bounds_of(name).ends
            if name in problem.closed and place < _AT_A_BOUND:
                found[name] = low if np.isfinite(low) else high
            elif (
                name in problem.closed
                and np.isfinite([low, high]).all()
                and place > np.pi / 2 - _AT_A_BOUND
            ):
                found[name] = high
        return found

    def cautions(self, level: float = 0.95) -> list[str]:
        said = [
            f"The best value of {name} is its bound, {bound:g}. So a family with one parameter "
            "fewer fits as well."
            for name, bound in self.at_bounds.items()
        ]
        if self.surface.higher_elsewhere:
            said.append(f"This fit is only a local maximum. {self.surface.higher_elsewhere}")
        return said

    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        family = self.surface.family
        assert issubclass(family, DeclaredFamily)
        return replace(
            super().draw(count, generator),
            one=quiet(lambda position: family.unchecked(self.surface.parameters(position))),
        )
