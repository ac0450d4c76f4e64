"""Controls for the relation between life and stress."""

import core
from core.analysis.loaded import LoadedData
from core.analysis.stress import ChosenRelation
from core.wording.text import plain, round_figure

from ..settings.controls import Settings
from .picked import picked_factors

_FAMILIES: dict[str, type[core.Family]] = {"weibull": core.Weibull, "lognormal": core.Lognormal}
_RELATIONS = {
    "arrhenius": "Arrhenius",
    "arrhenius_kelvin": "Arrhenius, given in kelvin",
    "inverse_power": "Inverse power",
    "humidity": "Power of humidity (Peck)",
    "exponential": "Exponential",
    "quadratic": "Curved (quadratic in log stress)",
}


def pick_relation(
    loaded: LoadedData, settings: Settings, *, with_use: bool = True
) -> ChosenRelation:
    stresses, relations, use = loaded.stresses, [], []
    for number, stress in enumerate(stresses, 1):
        mark, several = str(number) * (number > 1), len(stresses) > 1
        label = f"Relation to {plain(stress.name)}" if several else "Relation"
        relations.append(
            settings.choice(f"relation{mark}", label, _RELATIONS, stress.usual_relation)
        )
        lowest = stress.lowest
        use.append(round_figure(lowest if stress.scale else 0.77 * lowest))
        if with_use:
            label = f"{plain(stress.name) if several else 'Stress'} in use"
            use[-1] = settings.number(f"use{mark}", label, use[-1])
    families = {code: each.__name__ for code, each in _FAMILIES.items()}
    family = _FAMILIES[settings.choice("lives", "Lives", families)]
    return ChosenRelation(
        loaded,
        tuple(relations),
        family,
        tuple(use),
        picked_factors(loaded, settings) if stresses else None,
    )
