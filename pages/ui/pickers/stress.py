"""Controls for the relation between life and stress."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import core

from ..analysis.data_sets import LoadedData
from ..frame.settings import Settings
from ..wording.text import first_few, p_value, plain, round_figure
from ..wording.units import stress_levels

_FAMILIES: dict[str, type[core.Family]] = {"weibull": core.Weibull, "lognormal": core.Lognormal}
_RELATIONS = {
    "arrhenius": "Arrhenius",
    "arrhenius_kelvin": "Arrhenius, given in kelvin",
    "inverse_power": "Inverse power",
    "humidity": "Power of humidity (Peck)",
    "exponential": "Exponential",
}
Levels = tuple[float, ...]
"""One for each stress, as the file has them."""


@dataclass(frozen=True)
class ChosenRelation:
    loaded: LoadedData = field(compare=False)
    samples: Mapping[str, core.Sample]
    stresses: tuple[core.Stress, ...]
    relations: tuple[str, ...]
    family: type[core.Family]
    use: Levels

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
    def fit(self) -> core.StressFit:
        groups = {self.fitted_as(levels): self.samples[n] for n, levels in self.levels.items()}
        return self.loaded.memory.remember(core.fit_stress, groups, self._relation, self.family)

    @property
    def checks(self) -> core.StressChecks:
        return self.loaded.memory.remember(core.check_stress, self.fit)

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

    def at(self, levels: Levels) -> core.Fit:
        return self.fit.at(self.fitted_as(levels))

    def named(self, levels: Levels) -> str:
        return stress_levels(self.stresses, levels)

    @property
    def code(self) -> str:
        levels = [self.fitted_as(each) for each in self.levels.values()]
        samples = f"{self.loaded.code}.groups.values()"
        if self.left_out:
            samples = f"map({self.loaded.code}.groups.get, {list(self.samples)!r})"
        groups = f"dict(zip({levels!r}, {samples}))"
        return f"core.fit_stress({groups}, {self._relation!r}, core.{self.family.__name__})"


def pick_relation(
    loaded: LoadedData, settings: Settings, *, with_use: bool = True
) -> ChosenRelation:
    stresses, relations, use = loaded.dataset.stresses, [], []
    for number, stress in enumerate(stresses, 1):
        mark, several = str(number) * (number > 1), len(stresses) > 1
        usual = "arrhenius" if stress.scale else "humidity" if stress.humidity else "inverse_power"
        label = f"Relation to {plain(stress.name)}" if several else "Relation"
        relations.append(settings.choice(f"relation{mark}", label, _RELATIONS, usual))
        lowest = min(stress.levels.values())
        use.append(round_figure(lowest if stress.scale else 0.77 * lowest))
        if with_use:
            label = f"{plain(stress.name) if several else 'Stress'} in use"
            use[-1] = settings.number(f"use{mark}", label, use[-1])
    families = {code: each.__name__ for code, each in _FAMILIES.items()}
    family = _FAMILIES[settings.choice("lives", "Lives", families)]
    samples = {label: loaded.dataset.groups[label] for label in stresses[0].levels}
    return ChosenRelation(loaded, samples, stresses, tuple(relations), family, tuple(use))
