"""One family's likelihood for one sample, over the coordinates that are left free."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...caching import cached_property
from ...checks import BoolArray, CannotTell, FloatArray, InputError
from ...models.coordinates import Coordinates, Parameters
from ...models.family import Family
from ...numerics.roots import bisect_each
from ...samples.likelihood import Likelihood, exact_loglik
from ...samples.sample import Sample

_SEARCHED = Coordinates(points=4096)


@dataclass(frozen=True, eq=False)
class LikelihoodProblem:
    sample: Sample
    likelihood: Likelihood
    family: type[Family]
    fixed: Mapping[str, float]
    options: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    """The family's keyword arguments, which are not fitted."""

    def __post_init__(self) -> None:
        if unknown := self.fixed.keys() - set(self.names):
            raise InputError(
                f"{self.family.__name__} has no parameter {min(map(str, unknown))!r} to fix. It "
                f"has {', '.join(self.names)}."
            )
        if len(self.fixed) == len(self.names):
            raise InputError("Every parameter is fixed, so nothing is left to fit. Free one.")
        for name, value in self.fixed.items():
            self.family.bounds_of(name).checked(f"The fixed {name}", value)

    @property
    def coordinates(self) -> Coordinates:
        return self.family.coordinates or _SEARCHED

    @property
    def proposals(self) -> int:
        """How many parts the importance sample's proposal needs: one, if the posterior is round."""
        return 1

    @property
    def nearly_normal(self) -> bool:
        """Whether to take the posterior for normal, and spare the importance sample its weights."""
        return False

    @property
    def interval_method(self) -> str:
        if self.coordinates.standard:
            return "Lawless's conditional limits"
        return "posterior limits under a prior that makes them nearly confidence limits"

    @cached_property
    def names(self) -> list[str]:
        return self.family.parameter_names()

    @cached_property
    def typical(self) -> np.float64:
        times, counts = self.likelihood.found
        if counts.size == 0:
            return np.float64(self.likelihood.last_time)
        time = times.max() if self.coordinates.anchored_late else times @ counts / counts.sum()
        return np.float64(time or self.likelihood.last_time)

    @cached_property
    def held_shape(self) -> float | None:
        """The second coordinate, if it is just the shape that is fixed."""
        shape = self.coordinates.shape
        if shape is None or list(self.fixed) != [shape[0]]:
            return None
        unit = self.typical if self.coordinates.on_time else 1
        return float(shape[1] * np.log(self.fixed[shape[0]] / unit))

    @property
    def only_level(self) -> bool:
        return self.coordinates.starts == ((),) or self.held_shape is not None

    def parameters(self, position: FloatArray) -> Parameters:
        """For one position, or for many with the coordinates on the first axis."""
        return self.parameters_at(self.typical, position)

    def parameters_at(self, typical: Any, position: FloatArray) -> Parameters:
        """With the coordinates anchored at another typical time."""
        if not self.fixed:
            return self.coordinates.parameters(typical, *position, **self.options)
        if self.held_shape is not None:
            values = self.coordinates.parameters(typical, position[0], self.held_shape)
        else:
            free = iter(position)
            values = tuple(
                None if name in self.fixed else self.family.from_line(name, next(free))
                for name in self.names
            )
        return tuple(self.fixed.get(n, value) for n, value in zip(self.names, values, strict=True))

    def build(self, position: FloatArray) -> Family:
        try:
            return self.family(*self.parameters(position), **self.options)
        except InputError as error:
            raise CannotTell(
                f"{self.family.__name__} cannot be estimated in this unit of time. {error}"
            ) from None

    def many(self, positions: FloatArray) -> Family:
        """One model that stands for each row of positions."""
        return self.family.many(*self.parameters(positions.T), **self.options)

    def buildable(self, positions: FloatArray) -> BoolArray:
        values = np.broadcast_arrays(*self.parameters(positions.T))
        lines = [
            value if self.family.bounds_of(name).zero else self.family.to_line(name, value)
            for name, value in zip(self.names, values, strict=True)
        ]
        return np.asarray(np.isfinite(lines).all(axis=0))

    def loglik(self, position: FloatArray) -> float:
        return float(self.logliks(position[None])[0])

    def logliks(self, positions: FloatArray) -> FloatArray:
        """Minus infinity where the parameters overflow."""
        values = self.likelihood(self.many(positions))
        return np.where(np.isfinite(values) & self.buildable(positions), values, -np.inf)

    def per_failure(self, logliks: FloatArray) -> FloatArray:
        """And free of the unit, so that the optimiser's tolerances keep their meaning."""
        shift = np.log(self.typical) * self.likelihood.failures[1].sum()
        return np.asarray((logliks + shift) / self.sample.failures)

    def exact_loglik(self, position: FloatArray) -> float:
        return exact_loglik(self.sample, self.build(position))

    def about(self, likelihood: Likelihood) -> "LikelihoodProblem":
        """The same family, with coordinates that suit other lives."""
        return replace(self, likelihood=likelihood)

    def best_start(self, likelihood: Likelihood | None = None) -> FloatArray:
        """The likeliest of `starts`, for its own lives or for others."""
        own = replace(self, likelihood=likelihood or self.likelihood)
        vars(own)["typical"] = self.typical
        starts = np.array(own.starts())
        return np.asarray(starts[np.argmax(own.logliks(starts))])

    @cached_property
    def _coarse(self) -> Likelihood:
        return self.likelihood.coarse()

    def rough_logliks(self, positions: FloatArray) -> FloatArray:
        """For many positions, and good only for their differences."""
        return self._coarse(self.many(positions))

    def starts(self) -> list[FloatArray]:
        """Trial shapes, each at the level that predicts about as many failures as there were."""
        shapes = self.coordinates.starts if self.held_shape is None else [(self.held_shape,)]
        found, failures = [], self.likelihood.found[1].sum()
        for shape in shapes:
            level = 0.0
            try:
                values = self.coordinates.parameters(self.typical, level, *shape, **self.options)
                model = self.family(*values, **self.options)
                level = float(np.log(failures / self.likelihood.expected_failures(model)))
            except InputError:
                pass  # The parameters overflow in this unit, so the start keeps its level of 0.
            found.append(self._position(level, shape))
        return found

    def _position(self, level: float, shape: Parameters) -> FloatArray:
        if self.only_level:
            return np.array([level])
        if not self.fixed:
            return np.array([level, *shape])
        values = zip(
            self.names, self.coordinates.parameters(self.typical, level, *shape), strict=True
        )
        return np.array(
            [self.family.to_line(n, value) for n, value in values if n not in self.fixed]
        )

    def folded(self, position: FloatArray) -> FloatArray:
        """The same law, inside the range of the prior: roots and angles repeat."""
        if self.fixed or not self.coordinates.can_only:
            return position
        middle = np.arcsin(np.abs(np.sin(position[1:-1])))
        return np.array([position[0], *middle, abs(position[-1])])

    def log_reaching_entry(self, positions: FloatArray) -> FloatArray:
        """Of lasting until the first late entry, as some unit did.

        If nearly all enter late, the likelihood allows laws under which almost none would, and the
        posterior drifts off there.
        """
        if not self.sample.well_watched_from:
            return np.zeros(len(positions))
        entry = self.sample.seen.entry_time[:1]
        return -np.exp(self.many(positions)._log_cumulative_hazard(entry)[:, 0])

    def log_prior(self, positions: FloatArray) -> FloatArray:
        """The prior under which posterior limits are confidence limits, or nearly so."""
        if self.only_level:
            # Flat is exact if the test stops at a failure. If it stops at a time the count is
            # Poisson, and Jeffreys' half failure centres the coverage.
            at_failure = self.sample.exact and self.sample.seen.failures[-1] > 0
            return positions[:, 0] * (0 if at_failure else 0.5)
        if self.fixed:
            return np.zeros(len(positions))
        # It takes two failures that are not left-censored to keep a shape from 0.
        sample = self.sample
        placed = sample.count[sample.event & (sample.lower > sample.entry)].sum()
        if self.coordinates.shape and placed < 2:
            return np.asarray((1 - placed) / 2 * positions[:, -1])
        return self.coordinates.log_prior(positions)

    def log_lives(self, models: Family, target: float, near: float) -> FloatArray:
        """For many draws, ln of the time at which ln H reaches the target: about `near`."""
        if self.coordinates.closed_quantile:
            return np.log(models._time_at(np.array([target])))
        return self.bisected_log_lives(models, target)

    def bisected_log_lives(self, models: Family, target: float) -> FloatArray:
        size = np.shape(getattr(models, self.names[0]))
        logs = bisect_each(lambda x: models._log_cumulative_hazard(np.exp(x)) > target, size)
        return np.where(np.abs(logs) > 699, logs * np.inf, logs)
