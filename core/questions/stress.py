"""Life at the stress in use; or, if nobody has given that, at the mildest stress tested."""

import itertools
from dataclasses import replace

import numpy as np

from ..analysis.stress import ChosenRelation, usual_relation
from ..charts.stress import stress_figure, widest
from ..checks import CannotTell
from ..estimation.limits import Interval, Ratio
from ..wording.sizes import in_brackets, times
from ..wording.text import plain, sentences
from . import groups
from .finding import Finding, Inquiry, status_of

_USES = ("use", "use2", "use3")
_REACH = 1000  # An accelerated test is meant to speak of ages far past its own.


def relation_of(inquiry: Inquiry) -> ChosenRelation:
    """What is not given is that of the condition tested at which the model's life is longest."""
    given, stresses = inquiry.given, inquiry.loaded.dataset.stresses
    relations = tuple(given.relations or map(usual_relation, stresses))
    chosen = ChosenRelation(inquiry.loaded, relations, given.family, ())
    mildest = max(chosen.levels.values(), key=lambda each: chosen.at(each).quantile(0.1))
    pairs = itertools.zip_longest(given.use, mildest)
    return replace(chosen, use=tuple(usual if own is None else own for own, usual in pairs))


def find(inquiry: Inquiry) -> Finding:
    """If the model is refused, the levels are still groups to compare."""
    try:
        return _of_model(inquiry, relation_of(inquiry))
    except CannotTell:
        return replace(groups.find(inquiry), action="See the comparison")


def _say_slope(chosen: ChosenRelation, at: int, slope: Interval) -> str:
    name, several = plain(chosen.stresses[at].name), len(chosen.stresses) > 1
    if not slope.lower * slope.upper > 0:
        return f"The data cannot tell whether {name if several else 'the stress'} matters."
    size = f"{slope.estimate:.2g}"
    if chosen.relations[at].startswith("arrhenius"):
        energy = f"The activation energy is {size} eV{in_brackets(slope, digits=2)}."
        return energy if slope.estimate > 0 else "Life is longer when hotter, which is unusual."
    return f"The exponent of {name} is {size}{in_brackets(slope, digits=2)}." if several else ""


def _of_model(inquiry: Inquiry, chosen: ChosenRelation) -> Finding:
    subject, words = inquiry.subject, inquiry.subject.words
    asked = any(each is not None for each in inquiry.given.use)
    others = [each for each in chosen.levels.values() if each != chosen.use]
    own = chosen.at(chosen.use).quantile(0.1)
    top = max(others, key=lambda each: abs(np.log(chosen.at(each).quantile(0.1) / own)))
    b10 = chosen.b10(subject.level)
    gain = chosen.acceleration(top, subject.level)
    # Each of several stresses gets its share of the chance of error.
    count = len(chosen.stresses)
    slopes = [chosen.slope(at, 1 - (1 - subject.level) / count) for at in range(count)]
    matters = any(each.lower * each.upper > 0 for each in slopes)
    where = f"At {plain(chosen.named(chosen.use))}{'' if asked else ', the mildest tested'}"
    if (shown := subject.within_reach(b10, _REACH)).estimate > 0:
        beyond = (
            b10.estimate > inquiry.everyone.sample.last_time
            or chosen.use not in chosen.levels.values()
        )
        tense, caution = ("would have ", ", by extrapolation") if beyond else ("", "")
        age = subject.terms.when(b10.estimate)
        life = f"**{where}, 10% {tense}{words.failed} by {age}**{in_brackets(b10)}{caution}."
    else:
        age = subject.terms.when(shown.lower)
        life = f"**{where}, under 10% would have {words.failed} by {age}.**"
    ratio = Ratio(gain.estimate, gain.lower, gain.upper, level=gain.level)
    size = times(ratio, f"that at {plain(chosen.named(top))}", named=False)
    own_slopes = [chosen.slope(at, subject.level) for at in range(count)]
    model = [_say_slope(chosen, at, slope) for at, slope in enumerate(own_slopes)]
    if chosen.doubts(subject.level):
        model = ["The model fits poorly, so these are rough."]
    return Finding(
        status_of(matters, True),
        sentences(life, f"{words.life.capitalize()} there is {size}.", *model, chosen.left_out),
        lambda: stress_figure(subject, chosen, widest(chosen), b10, key=False),
        inquiry.link(
            "two_designs",
            "stress",
            **dict(zip(_USES, chosen.use, strict=False)),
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
