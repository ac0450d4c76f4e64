"""Controls for the relation between life and stress."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import core

from ..analysis.data_sets import LoadedData
from ..frame.settings import Settings
from ..wording.text import num, p_value, round_figure

_FAMILIES: dict[str, type[core.Family]] = {"weibull": core.Weibull, "lognormal": core.Lognormal}


@dataclass(frozen=True)
class ChosenRelation:
    loaded: LoadedData = field(compare=False)
    samples: Mapping[str, core.Sample]
    stress: core.Stress
    relation: str
    family: type[core.Family]
    use: float

    def fitted_as(self, level: float) -> float:
        """Arrhenius takes °C, whatever the file has."""
        return self.stress.celsius(level) if self.relation == "arrhenius" else level

    @property
    def fit(self) -> core.StressFit:
        groups = {self.fitted_as(level): self.samples[n] for n, level in self.stress.levels.items()}
        return self.loaded.memory.remember(core.fit_stress, groups, self.relation, self.family)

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

    def at(self, level: float) -> core.Fit:
        return self.fit.at(self.fitted_as(level))

    def named(self, level: float) -> str:
        return f"{self.stress.name} = {num(level, 4)}"

    @property
    def code(self) -> str:
        levels = [self.fitted_as(each) for each in self.stress.levels.values()]
        groups = f"dict(zip({levels!r}, {self.loaded.code}.groups.values()))"
        return f"core.fit_stress({groups}, {self.relation!r}, core.{self.family.__name__})"


def pick_relation(
    loaded: LoadedData, settings: Settings, *, with_use: bool = True
) -> ChosenRelation:
    stress = loaded.dataset.stress
    assert stress is not None
    relations = {"arrhenius": "Arrhenius", "inverse_power": "Inverse power"}
    relation = settings.choice(
        "relation", "Relation", relations, "arrhenius" if stress.scale else "inverse_power"
    )
    family = settings.choice(
        "lives", "Lives", {code: each.__name__ for code, each in _FAMILIES.items()}
    )
    lowest = min(stress.levels.values())
    use = round_figure(lowest if stress.scale else 0.77 * lowest)
    if with_use:
        use = settings.number("use", "Stress in use", use)
    return ChosenRelation(loaded, loaded.dataset.groups, stress, relation, _FAMILIES[family], use)
