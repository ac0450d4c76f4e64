"""Which factors go with life, and by how much."""

from dataclasses import replace

import core
from core.analysis.factors import ChosenFactors
from core.analysis.subject import Subject
from core.charts.figures import HAZARD, Curve, Figure
from core.charts.forest import MOST_EFFECTS, effects_forest
from core.wording import batches
from core.wording.effects import contrast, contrast_in_a_sentence, named
from core.wording.sizes import between, factor, times
from core.wording.text import (
    capitalized,
    message,
    num,
    p_number,
    p_value,
    percent,
    plain,
    sentences,
)
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Block, Result, Text
from pages.ui.pickers.factors import has_factors, pick_factors
from pages.ui.settings.controls import Settings
from pages.views.two_designs.dependence import with_interaction, with_question

_MOST_SIZED, _MOST_REASONS = 3, 4
_METHOD = (
    "Each factor is tested by its likelihood ratio in one model of them all, with Bartlett's "
    "correction for few failures and Holm's for the number of factors. The limits are for each "
    "effect alone, so one can leave out 1 and still not be clear. A number's step is about the "
    "spread of its middle half, and its effect is checked against a spline that bends."
)
_CAUSES = (
    "Unless units were assigned at random, another factor may explain an effect. Leave "
    "out anything that was measured after the life began."
)


def view(subject: Subject, settings: Settings) -> Result:
    if not has_factors(subject, settings):
        return _invitation()
    chosen = pick_factors(subject, settings)
    unpicked = [(n, why) for n, why in chosen.start.reasons.items() if n not in chosen.names]
    for name, reason in unpicked[:_MOST_REASONS]:
        settings.note(f"Not picked: {plain(name)} {message(reason)}.")
    found = chosen.findings
    more: list[Block] = [_effects(found), _tests(found)]
    if len(unpicked) > _MOST_REASONS:
        more.append(Table("Not picked", [{"Not picked": n, "Because it": w} for n, w in unpicked]))
    result = Result(
        _say(chosen),
        [effects_forest(found)],
        sentences(
            f"To the right of 1, {subject.words.failure} comes sooner. Lines are "
            f"{subject.confidence} intervals. If no factor mattered, one would show as clear "
            f"at most {percent(1 - subject.level)} of the time.",
            f"The table has all {len(found.effects)}." if len(found.effects) > MOST_EFFECTS else "",
        ),
        [*chosen.notes, _say_bends(found)],
        more,
        [
            _METHOD,
            _models(found),
            batches.METHOD if found.hazards.sample.batch_rows else "",
            _CAUSES,
        ],
        details=_shapes(found),
        tip="Details shows each effect that is not linear." if found.bent else "",
    )
    if loaded := subject.loaded:
        scatter = batches.say_scatter(loaded.everyone, loaded.batches, subject.level)
        result = replace(result, reading=sentences(result.reading, scatter))
    if chosen.interaction:
        return with_interaction(result, subject, settings, chosen.interaction)
    return with_question(result, subject, settings, found.matter)


def _invitation() -> Result:
    return Result(
        "**This page needs data with factors.** Factors are the other columns of a file, such as "
        "a load, a supplier or a site. Load a file on the page Your data, or try an example.",
        [
            Text("A therapy that only looks harmful.", ("factors", {"subject": "rotterdam"})),
            Text("Capacitors under heat and voltage.", ("factors", {"subject": "capacitor"})),
        ],
    )


def _say(chosen: ChosenFactors) -> str:
    found, life = chosen.findings, chosen.source.words.life
    others = [name for name in found.tests if name not in (*found.matter, *found.bent)]
    if found.matter:
        claim = f"{life} depends on {named(found.matter)}"
        claim = f"All else equal, {claim}" if len(found.tests) > 1 else capitalized(claim)
        rest = f"The effect of {named(others)} is not clear." if others else ""
        return sentences(f"**{claim}.**", _size(found, found.matter[0]), rest)
    if found.tangled:
        return (
            f"**{capitalized(life)} depends on the factors, but the data cannot tell on which.** "
            "They vary "
            f"together too closely. Taken alone, {named(found.tangled)} would seem to matter."
        )
    if found.bent:
        text = f"**The hazard changes with {named(list(found.bent))}, but not steadily.**"
        return f"{text} {_say_shape(found)}"
    nearest = next(iter(found.tests))
    effect = found.clearest(nearest)
    return (
        f"**No factor clearly affects {life}.** The nearest is {plain(nearest)}. With "
        f"{contrast_in_a_sentence(effect)}, the hazard is "
        f"{between(effect.hazard_ratio)} times as high."
    )


def _size(found: core.FactorFindings, name: str) -> str:
    """The picture and the table give the other factors, and the ratios of lives."""
    effect = found.clearest(name)
    size = times(effect.hazard_ratio, "as high")
    return f"With {contrast_in_a_sentence(effect)}, the hazard is {size}."


def _say_shape(found: core.FactorFindings) -> str:
    name = next(iter(found.bent))
    values, ratios = found.shape(name)
    return (
        f"Against {plain(name)} = {num(values[values.size // 2])}, the hazard is about "
        f"{factor(ratios[0])} times as high at {num(values[0])}, and {factor(ratios[-1])} times at "
        f"{num(values[-1])}."
    )


def _say_bends(found: core.FactorFindings) -> str:
    if not found.bent:
        return ""
    weakest = max(test.pvalue for test in found.bent.values())
    return (
        f"For {named(list(found.bent))}, the effect is not linear ({p_value(weakest)}), so one "
        "ratio is only an average."
    )


def _shapes(found: core.FactorFindings) -> list[Block]:
    return [
        Figure(
            f"How {name} bends",
            name,
            "Hazard ratio to the median, log scale",
            [Curve("Allowed to bend", *found.shape(name), HAZARD)],
            log_y=True,
            x_zero=False,
            height=300,
        )
        for name in list(found.bent)[:_MOST_SIZED]
    ]


def _effects(found: core.FactorFindings) -> Table:
    rows = [
        {
            "Effect": contrast(each),
            "Hazard ratio": each.hazard_ratio,
            "Life ratio": each.life_ratio,
            "Clear": found.is_clear(each),
        }
        for each in found.effects
    ]
    return Table("Effects", rows)


def _tests(found: core.FactorFindings) -> Table:
    rows = [
        {
            "Factor": name,
            "Adjusted p, if straight" if found.bent else "Adjusted p": p_number(test.pvalue),
            "Matters": name in found.matter or name in found.bent,
        }
        for name, test in found.tests.items()
    ]
    return Table("Each factor as a whole", rows)


def _models(found: core.FactorFindings) -> str:
    if isinstance(found.hazards, core.CoxFit):
        hazards = (
            "Hazard ratios are from Cox's regression, with Efron's ties. Its concordance is "
            f"{num(found.hazards.concordance, 2)}, where 0.5 is chance."
        )
    else:
        hazards = "These failures lie in intervals, so hazard ratios are from a Weibull regression."
    if found.lives is None:
        return hazards
    return (
        f"{hazards} Life ratios are from the {found.lives.family.__name__} accelerated failure "
        "time (AFT) model, the best by AIC of those that suit these data."
    )
