"""The likelihood of a family over its parameters, each on a scale that is free of bounds and units.

A parameter with a unit is divided by the matching power of a typical life. One whose maximum lies
on a bound enters by a square root or a sine, so that this maximum is found like any other.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ....caching import cached_property
from ....checks import FloatArray
from ....models.coordinates import Parameters
from ....models.declared_family import DeclaredFamily
from ....models.family import Family
from ....samples.likelihood import Likelihood
from ..problem import LikelihoodProblem
from ..search import Frame, SearchedProblem

_PROBES = np.geomspace(1e-6, 1e3, 14)
"""In typical lives: where a formula must be a lifetime, beside the times of the data."""
_AROUND = np.sinh(np.linspace(-5.5, 5.5, 25)) / 12
Held = Mapping[str, FloatArray]


@dataclass(frozen=True, eq=False)
class DeclaredProblem(SearchedProblem):
    """A point has a coordinate for each parameter that is not fixed."""

    closed: frozenset[str] = field(default=frozenset(), kw_only=True)
    """The parameters that can reach their bounds."""
    higher_elsewhere: str = field(default="", kw_only=True)
    """Where the likelihood is higher than at the maximum, if it is."""

    @classmethod
    def of(cls, problem: LikelihoodProblem) -> "DeclaredProblem":
        free = [name for name in problem.names if name not in problem.fixed]
        return cls(
            problem.sample,
            problem.likelihood,
            problem.family,
            problem.fixed,
            Frame(np.zeros(len(free)), np.eye(len(free))),
            options=problem.options,
            closed=frozenset(name for name in free if problem.family.bounds_of(name).zero),
        )

    @cached_property
    def free(self) -> list[str]:
        return [name for name in self.names if name not in self.fixed]

    @property
    def interval_method(self) -> str:
        return "likelihood ratio limits for the parameters and posterior limits for the rest"

    def value_at(self, name: str, place: FloatArray) -> FloatArray:
        """Return a parameter at its coordinate, before it gets its unit."""
        low, high = self.family.bounds_of(name).ends
        if name not in self.closed:
            return self.family.from_line(name, place).clip(low, high)
        if np.isfinite([low, high]).all():
            value = low + (high - low) * (np.sin(place) ** 2 + 1e-30)
        else:
            value = low + (place**2 + 1e-30) if np.isfinite(low) else high - (place**2 + 1e-30)
        low, high, _ = self.family.bounds_of(name)
        return np.asarray(np.clip(value, np.nextafter(low, high), np.nextafter(high, low)))

    def place_of(self, name: str, value: FloatArray | float) -> FloatArray:
        """The inverse of `value_at`."""
        low, high = self.family.bounds_of(name).ends
        if name not in self.closed:
            return self.family.to_line(name, value)
        if np.isfinite([low, high]).all():
            return np.asarray(np.arcsin(np.sqrt((value - low) / (high - low))))
        return np.asarray(np.sqrt(value - low if np.isfinite(low) else high - value))

    def units(self, values: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
        """Return the factor for each parameter that has a unit, and bounds that allow any."""
        if not issubclass(self.family, DeclaredFamily):
            return {}
        return {
            name: self.typical**power
            for name, power in self.family.powers_of_time(values).items()
            if name in self.free and {*self.family.bounds_of(name).ends} <= {-np.inf, 0, np.inf}
        }

    def values_at(self, points: FloatArray, held: Held | None = None) -> dict[str, FloatArray]:
        """Return the parameters for rows of points. A held value counts wherever it is not nan."""

        def with_held(values: dict[str, FloatArray]) -> dict[str, FloatArray]:
            given = (held or {}).items()
            return values | {n: np.where(np.isnan(own), values[n], own) for n, own in given}

        values = {name: np.full(len(points), float(self.fixed.get(name, 0))) for name in self.names}
        values |= {n: self.value_at(n, place) for n, place in zip(self.free, points.T, strict=True)}
        values = with_held(values)
        return with_held(values | {n: values[n] * unit for n, unit in self.units(values).items()})

    def point_of(self, parameters: Mapping[str, float]) -> FloatArray:
        units = self.units({name: np.array([value]) for name, value in parameters.items()})
        return np.array(
            [self.place_of(n, parameters[n] / units.get(n, np.ones(1))[0]) for n in self.free]
        )

    def _values(self, points: FloatArray) -> Parameters:
        values = self.values_at(np.atleast_2d(points)).values()
        return tuple(each if points.ndim > 1 else float(each[0]) for each in values)

    def mean_logliks(
        self, points: FloatArray, held: Held | None = None, likelihood: Likelihood | None = None
    ) -> FloatArray:
        """Return ln L for each failure, or minus infinity where there is no lifetime."""
        values = self.values_at(points, held)
        models = self.family.many(*values.values(), **self.options)
        logliks = (likelihood or self.likelihood)(models)
        sound = np.isfinite(logliks)
        for name, value in values.items():
            sound &= self.family.bounds_of(name).allows(value)
        if isinstance(models, DeclaredFamily):
            sound &= models.is_lifetime(self.typical * _PROBES)
        return np.where(sound, self.per_failure(logliks), -np.inf)

    def is_impossible(self, point: FloatArray, held: Held | None = None) -> bool:
        """Return whether a member has no likelihood for a real reason, and not by overflow."""
        member = self.family.many(*self.values_at(point[None], held).values(), **self.options)
        if not isinstance(member, DeclaredFamily):
            return False
        times = self.likelihood.found[0].min(), self.likelihood.exposure[0].max()
        return bool(
            member.rules_out(*times)[0] or not member.is_lifetime(self.typical * _PROBES)[0]
        )

    def loglik_of(self, heights: FloatArray) -> FloatArray:
        """The inverse of `per_failure`."""
        return np.asarray((heights - self.per_failure(np.zeros(()))) * self.sample.failures)

    def logliks(self, positions: FloatArray) -> FloatArray:
        return self.loglik_of(self.mean_logliks(self.frame.points(positions)))

    def rough_logliks(self, positions: FloatArray) -> FloatArray:
        return self.loglik_of(self.mean_logliks(self.frame.points(positions), None, self._coarse))

    def _log_hazards(self, points: FloatArray, times: FloatArray) -> FloatArray:
        """They only shape the prior, so a rough integral will do."""
        models = self.family.many(*self._values(points))
        assert isinstance(models, DeclaredFamily)
        return models.curves(np.unique(times), rough=True).log_hazard

    def log_lives(self, models: Family, target: float, near: float) -> FloatArray:
        if not (isinstance(models, DeclaredFamily) and models.is_costly):
            return super().log_lives(models, target, near)
        logs = np.log(near if 0 < near < np.inf else self.typical) + _AROUND
        levels = np.fmax.accumulate(models.curves(np.exp(logs)).log_cumulative, axis=1)
        levels = np.nan_to_num(levels, nan=-np.inf).clip(-1e300, 1e300)
        return np.array([[np.interp(target, row, logs, -np.inf, np.inf)] for row in levels])

    def about(self, likelihood: Likelihood) -> LikelihoodProblem:
        return replace(self, likelihood=likelihood)
