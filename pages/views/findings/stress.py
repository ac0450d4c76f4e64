"""Life at the stress in use; or, if nobody has given that, at the mildest stress tested."""

import itertools
from dataclasses import replace

import numpy as np

import core
from pages.ui.pickers.stress import ChosenRelation, pick_relation
from pages.ui.wording.sizes import in_brackets, times, within_reach
from pages.ui.wording.text import plain, sentences
from pages.views.two_designs import life_and_stress

from . import groups
from .finding import Finding, Inquiry, status_of

_USES = ("use", "use2", "use3")
_REACH = 1000  # An accelerated test is meant to speak of ages far past its own.


def _given(inquiry: Inquiry) -> list[float | None]:
    names = _USES[: len(inquiry.loaded.dataset.stresses)]
    return [inquiry.settings.stored_number(name) for name in names]


def relation_of(inquiry: Inquiry) -> ChosenRelation:
    """What is not given is that of the condition tested at which the model's life is longest."""
    chosen = pick_relation(inquiry.loaded, inquiry.settings, with_use=False)
    mildest = max(chosen.levels.values(), key=lambda each: chosen.at(each).quantile(0.1))
    pairs = itertools.zip_longest(_given(inquiry), mildest)
    return replace(chosen, use=tuple(usual if own is None else own for own, usual in pairs))


def find(inquiry: Inquiry) -> Finding:
    """If the model is refused, the levels are still groups to compare."""
    try:
        return _of_model(inquiry, relation_of(inquiry))
    except core.CannotTell:
        return replace(groups.find(inquiry), action="See the comparison")


def _say_slope(chosen: ChosenRelation, at: int, slope: core.Interval) -> str:
    name, several = plain(chosen.stresses[at].name), len(chosen.stresses) > 1
    if not slope.lower * slope.upper > 0:
        return f"The data cannot tell whether {name if several else 'the stress'} matters."
    size = f"{slope.estimate:.2g}"
    if chosen.relations[at].startswith("arrhenius"):
        energy = f"The activation energy is {size} eV{in_brackets(slope, digits=2)}."
        return energy if slope.estimate > 0 else "Life is longer when hotter, which is unusual."
    return f"The exponent of {name} is {size}{in_brackets(slope, digits=2)}." * several


def _of_model(inquiry: Inquiry, chosen: ChosenRelation) -> Finding:
    subject, words, fit = inquiry.subject, inquiry.subject.words, chosen.fit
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
    where = f"At {plain(chosen.named(chosen.use))}{', the mildest tested' * (not asked)}"
    if (shown := within_reach(subject, b10, _REACH)).estimate > 0:
        beyond = (
            b10.estimate > inquiry.everyone.sample.last_time
            or chosen.use not in chosen.levels.values()
        )
        life = (
            f"**{where}, 10% {'would have ' * beyond}{words.failed} by "
            f"{subject.when(b10.estimate)}**{in_brackets(b10)}{', by extrapolation' * beyond}."
        )
    else:
        life = f"**{where}, under 10% would have {words.failed} by {subject.when(shown.lower)}.**"
    ratio = core.Ratio(gain.estimate, gain.lower, gain.upper, level=gain.level)
    size = times(ratio, f"that at {plain(chosen.named(top))}", named=False)
    own_slopes = [fit.slope_interval(at, level=subject.level) for at in range(count)]
    model = [_say_slope(chosen, at, slope) for at, slope in enumerate(own_slopes)]
    if chosen.doubts(subject.level):
        model = ["The model fits poorly, so these are rough."]
    return Finding(
        status_of(matters, True),
        sentences(life, f"{words.life.capitalize()} there is {size}.", *model, chosen.left_out),
        life_and_stress.figure_of(subject, chosen, life_and_stress.widest(chosen), b10, key=False),
        inquiry.link(
            "two_designs",
            "stress",
            **dict(zip(_USES, chosen.use, strict=False)),
            **{n: inquiry.settings.values.get(n) for n in ("relation", "relation2", "lives")},
        ),
        {
            "stresses": [each.name for each in chosen.stresses],
            "at": chosen.use,
            "b10": b10,
            "against": top,
            "acceleration": gain,
            "slopes": own_slopes,
        },
    )
