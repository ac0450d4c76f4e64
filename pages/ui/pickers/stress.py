"""Controls for the relation between life and stress."""

from dataclasses import dataclass

import core

from ..analysis.data_sets import Shelf
from ..frame.settings import Settings
from ..wording.text import num, p_value, round_figure

_FAMILIES: dict[str, type[core.Family]] = {"weibull": core.Weibull, "lognormal": core.Lognormal}


@dataclass(frozen=True, eq=False)
class ChosenRelation:
    shelf: Shelf
    stress: core.Stress
    relation: str
    family: type[core.Family]
    use: float

    def fitted_as(self, level: float) -> float:
        """Arrhenius takes °C, whatever the file has."""
        return self.stress.celsius(level) if self.relation == "arrhenius" else level

    @property
    def key(self) -> str:
        return f"{self.shelf.name}/{self.relation}/{self.family.__name__}"

    @property
    def fit(self) -> core.StressFit:
        groups = {
            self.fitted_as(v): self.shelf.dataset.groups[n] for n, v in self.stress.levels.items()
        }
        return self.shelf.memory.remember(
            (self.key,), lambda: core.fit_stress(groups, self.relation, self.family)
        )

    @property
    def checks(self) -> core.StressChecks:
        return self.shelf.memory.remember((self.key, "checks"), lambda: core.check_stress(self.fit))

    @property
    def doubts(self) -> list[str]:
        """What the data contradict of the model."""
        faults = (
            ("The levels differ in shape", self.checks.common_shape),
            ("The relation does not fit", self.checks.relation),
        )
        return [
            f"{fault} ({p_value(test.pvalue)}), so do not rely on this model."
            for fault, test in faults
            if test and test.pvalue <= 0.05
        ]

    def at(self, level: float) -> core.Fit:
        return self.fit.at(self.fitted_as(level))

    def named(self, level: float) -> str:
        return f"{self.stress.name} = {num(level, 4)}"

    @property
    def code(self) -> str:
        levels = [self.fitted_as(each) for each in self.stress.levels.values()]
        groups = f"dict(zip({levels!r}, {self.shelf.code}.groups.values()))"
        return f"core.fit_stress({groups}, {self.relation!r}, core.{self.family.__name__})"


def pick_relation(shelf: Shelf, settings: Settings, *, with_use: bool = True) -> ChosenRelation:
    stress = shelf.dataset.stress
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
    return ChosenRelation(shelf, stress, relation, _FAMILIES[family], use)
