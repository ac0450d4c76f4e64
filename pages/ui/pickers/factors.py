"""Controls for the factors in a regression, and for one unit's values of them."""

from contextlib import suppress

import core
from core.analysis.data_subject import DataSubject, group_of
from core.analysis.factors import (
    REGRESSIONS,
    VALUES_IN_SIGHT,
    ChosenFactors,
    Unit,
    chosen_factors,
    freest_model,
    life_model,
    unit_at,
)
from core.analysis.loaded import LoadedData
from core.analysis.subject import Subject
from core.wording.text import plain

from ..settings.controls import Settings
from .picked import picked_factors
from .stress import pick_relation


def has_other_factors(loaded: LoadedData) -> bool:
    """Whether there is more to a regression than one column of groups."""
    crossed = len(loaded.groups) > 1 and len(loaded.dataset.grouped_by) > 1
    return crossed or loaded.factor_cells > 0


def has_factors(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and bool(subject.loaded.factors)


def pick_mode(source: DataSubject, settings: Settings) -> DataSubject:
    modes = source.modes
    if len(modes) < 2:
        return source
    mode = settings.choice("mode", "Failure mode", {"all": "All modes together"} | modes)
    return source if mode == "all" else source.of_mode(modes[mode])


def pick_factors(subject: Subject, settings: Settings, *, offer: bool = True) -> ChosenFactors:
    """The one control for them is on one view. The others only read it."""
    loaded = subject.loaded
    assert loaded is not None
    source = pick_mode(group_of(subject, loaded, "all"), settings)
    names = picked_factors(loaded, settings)
    chosen = chosen_factors(source, names)
    if offer:
        usual = [code for code, name in loaded.factor_codes.items() if name in chosen.start.picked]
        settings.several("factors", "Factors", loaded.factor_codes, usual)
    return chosen


def pick_unit(chosen: ChosenFactors, settings: Settings) -> Unit:
    source, model, loaded = chosen.source, chosen.findings.hazards, chosen.source.loaded
    assert loaded is not None
    options = {"cox": "Cox, with a smooth hazard"} if source.sample.exact else {}
    options |= {code: family.__name__ for code, family in REGRESSIONS.items()}
    usual, relations, usual_model = dict(model.typical), None, freest_model(chosen)
    if loaded.stresses:
        # Start from the model and the conditions of Life and stress, so that the two agree.
        stress = pick_relation(loaded, settings.unseen())
        usual_model = stress.family.__name__.lower()
        with suppress(core.CannotTell):
            usual |= stress.values(stress.use)
            relations = stress.by_column
    code = settings.choice("regression", "Model", options, usual_model)
    values: dict[str, object] = {}
    folding = settings.folding
    for place, name in enumerate(life_model(chosen).names):
        setting = f"factor.{loaded.factors.index(name) + 1}"
        settings.folding = folding or place >= VALUES_IN_SIGHT
        if name in model.levels:
            levels = {str(at): each for at, each in enumerate(sorted(model.levels[name]), 1)}
            first = next((at for at, each in levels.items() if each == usual[name]), "1")
            values[name] = levels[settings.choice(setting, plain(name), levels, first)]
        else:
            values[name] = settings.number(setting, plain(name), usual[name])
    settings.folding = folding
    return unit_at(chosen, code, values, relations)
