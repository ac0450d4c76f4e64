"""The relation between life and stress, fitted to the groups of a data set."""

from dataclasses import dataclass, replace

from ..caching import cached_property
from ..estimation.limits import Interval
from ..estimation.parametric.result import Fit
from ..estimation.regression.stress import StressFit, fit_stress
from ..inference.fit.stress_checks import StressChecks, check_stress
from ..models.families import Weibull
from ..models.family import Family
from ..reading.stresses import Stress
from ..samples.sample import Sample
from ..wording.text import first_few, p_value
from ..wording.units import stress_levels
from .calls import Call
from .loaded import LoadedData

Levels = tuple[float, ...]
"""One for each stress, as the file has them."""


@dataclass(frozen=True)
class ChosenRelation:
    loaded: LoadedData
    relations: tuple[str, ...]
    family: type[Family]
    use: Levels

    @property
    def stresses(self) -> tuple[Stress, ...]:
        return self.loaded.dataset.stresses

    @property
    def samples(self) -> dict[str, Sample]:
        """The groups whose stresses are known."""
        return {label: self.loaded.dataset.groups[label] for label in self.stresses[0].levels}

    @property
    def levels(self) -> dict[str, Levels]:
        """Of each group."""
        return {name: tuple(each.levels[name] for each in self.stresses) for name in self.samples}

    def fitted_as(self, levels: Levels) -> float | Levels:
        """Arrhenius takes °C, whatever the file has."""
        given = tuple(
            stress.celsius(level) if relation == "arrhenius" else level
            for stress, relation, level in zip(self.stresses, self.relations, levels, strict=True)
        )
        return given if len(given) > 1 else given[0]

    @property
    def _relation(self) -> str | tuple[str, ...]:
        return self.relations if len(self.relations) > 1 else self.relations[0]

    @property
    def fitting(self) -> Call[StressFit]:
        groups = {self.fitted_as(levels): self.samples[n] for n, levels in self.levels.items()}
        return Call(fit_stress, groups, self._relation, self.family)

    @cached_property
    def fit(self) -> StressFit:
        return self.loaded.memory.run(self.fitting)

    @property
    def checks(self) -> StressChecks:
        return self.loaded.memory.remember(check_stress, self.fit)

    def doubts(self, level: float) -> list[str]:
        """What the data contradict of the model."""
        faults = (
            ("The levels differ in shape", self.checks.common_shape),
            ("The relation does not fit", self.checks.relation),
        )
        return [
            f"{fault} ({p_value(test.pvalue)}), so do not rely on this model."
            for fault, test in faults
            if test and test.rejects(level)
        ]

    @property
    def left_out(self) -> str:
        """A sentence on the units whose stress is not known, if there are any."""
        groups = self.loaded.dataset.groups
        count = sum(sample.size for label, sample in groups.items() if label not in self.samples)
        if count == 0:
            return ""
        rows = self.loaded.reading.without_stress
        where = f" ({'rows' if len(rows) > 1 else 'row'} {first_few(rows, 3)})" if rows else ""
        return f"This leaves out {self.loaded.words.count(count)} with no stress given{where}."

    def at(self, levels: Levels) -> Fit:
        return self.fit.at(self.fitted_as(levels))

    def b10(self, level: float) -> Interval:
        """Return the age by which 10% fail at the stress in use."""
        memory = self.loaded.memory
        in_use = memory.remember(self.fit.at, self.fitted_as(self.use))
        return memory.remember(in_use.life, 0.1, level)

    def acceleration(self, levels: Levels, level: float) -> Interval:
        """Return the life at the stress in use over that at other levels."""
        both = self.fitted_as(levels), self.fitted_as(self.use)
        return self.loaded.memory.remember(self.fit.acceleration, *both, level=level)

    def slope(self, place: int, level: float) -> Interval:
        return self.loaded.memory.remember(self.fit.slope_interval, place, level=level)

    def weibull_shape(self, level: float) -> Interval:
        """Return the Weibull shape that all the levels share."""
        memory, weibull = self.loaded.memory, replace(self, family=Weibull)
        highest = memory.remember(weibull.fit.at, self.fitted_as(max(self.levels.values())))
        return memory.remember(highest.interval, "shape", level=level)

    def named(self, levels: Levels) -> str:
        return stress_levels(self.stresses, levels)


def usual_relation(stress: Stress) -> str:
    if stress.scale:
        return "arrhenius"
    return "humidity" if stress.humidity else "inverse_power"
