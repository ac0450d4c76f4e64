"""Life at the stress in use; or, if nobody has given that, at the mildest stress tested."""

from dataclasses import replace

import numpy as np

import core
from pages.ui.pickers.stress import ChosenRelation, pick_relation
from pages.ui.wording.sizes import in_brackets, times, within_reach
from pages.ui.wording.text import plain, sentences
from pages.views.two_designs import life_and_stress

from . import groups
from .finding import Finding, Inquiry, status_of

_REACH = 1000  # An accelerated test is meant to speak of ages far past its own.


def _given(inquiry: Inquiry) -> list[float | None]:
    names = ("use", "use2", "use3")[: len(inquiry.loaded.dataset.stresses)]
    return [inquiry.settings.stored_number(name) for name in names]


def relation_of(inquiry: Inquiry) -> ChosenRelation:
    chosen = pick_relation(inquiry.loaded, inquiry.settings, with_use=False)
    pairs = zip([*_given(inquiry), *[None] * len(chosen.stresses)], chosen.stresses, strict=False)
    use = tuple(min(each.levels.values()) if own is None else own for own, each in pairs)
    return replace(chosen, use=use)


def find(inquiry: Inquiry) -> Finding:
    subject, words, chosen = inquiry.subject, inquiry.subject.words, relation_of(inquiry)
    try:
        fit = chosen.fit
    except core.InputError:
        return replace(groups.find(inquiry), action="See the comparison")
    asked = any(each is not None for each in _given(inquiry))
    others = [each for each in chosen.levels.values() if each != chosen.use]
    own = chosen.at(chosen.use).quantile(0.1)
    top = max(others, key=lambda each: abs(np.log(chosen.at(each).quantile(0.1) / own)))
    b10 = chosen.at(chosen.use).life(0.1, subject.level)
    gain = fit.acceleration(*map(chosen.fitted_as, (top, chosen.use)), level=subject.level)
    # Each of several stresses gets its share of the chance of error.
    count = len(chosen.stresses)
    slopes = [fit.slope_interval(at, level=1 - (1 - subject.level) / count) for at in range(count)]
    matters = any(each.lower * each.upper > 0 for each in slopes)
    where = f"At {plain(chosen.named(chosen.use))}{', the lowest tested' * (not asked)}"
    if (shown := within_reach(subject, b10, _REACH)).estimate > 0:
        beyond = b10.estimate > inquiry.everyone.sample.last_time
        life = (
            f"**{where}, 10% {'would have ' * beyond}{words.failed} by "
            f"{subject.when(b10.estimate)}**{in_brackets(b10)}{', by extrapolation' * beyond}."
        )
    else:
        life = f"**{where}, under 10% would have {words.failed} by {subject.when(shown.lower)}.**"
    ratio = core.Ratio(gain.estimate, gain.lower, gain.upper, level=gain.level)
    size = times(ratio, f"that at {plain(chosen.named(top))}", named=False)
    energy = [
        f"The activation energy is {slope.estimate:.2g} eV{in_brackets(slope, digits=2)}."
        for at, relation in enumerate(chosen.relations)
        if relation.startswith("arrhenius") and words.equipment
        for slope in [fit.slope_interval(at, level=subject.level)]
    ]
    names = ("use", "use2", "use3")
    return Finding(
        status_of(matters, True),
        sentences(
            life,
            f"{words.life.capitalize()} there is {size}.",
            *(
                ["The model fits poorly, so these are rough."]
                if chosen.doubts(subject.level)
                else energy[:1]
            ),
            "" if matters else "The data cannot tell whether the stress matters.",
        ),
        life_and_stress.figure_of(subject, chosen, life_and_stress.widest(chosen), b10, key=False),
        inquiry.link(
            "two_designs",
            "stress",
            **dict(zip(names, chosen.use, strict=False)),
            **{n: inquiry.settings.values.get(n) for n in ("relation", "relation2", "lives")},
        ),
        {
            "stresses": [each.name for each in chosen.stresses],
            "at": chosen.use,
            "b10": b10,
            "against": top,
            "acceleration": gain,
            "slopes": [fit.slope_interval(at, level=subject.level) for at in range(count)],
        },
    )
