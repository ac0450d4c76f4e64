"""Life at the stress in use; or, if nobody has given that, at the mildest stress tested."""

import itertools
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..analysis.pass_or_fail import PassOrFail, is_pass_or_fail
from ..analysis.stress import ChosenRelation, Levels, say_if_rising
from ..analysis.subject import Subject
from ..charts.stress import pass_or_fail_figure, stress_figure, widest
from ..checks import CannotTell, InputError
from ..estimation.limits import Interval, negated
from ..estimation.regression.relations import CURVED, RELATIONS
from ..wording.batches import say_scatter
from ..wording.effects import named, say_if_later
from ..wording.sizes import in_brackets, times
from ..wording.text import listed, percent, plain, rounded_down, sentences
from ..wording.units import stress_level
from . import groups
from .finding import MOST_APART, Finding, Inquiry, status_of

USE_SETTINGS = ("use", "use2", "use3")
_MOST_GAIN = 1e6  # A larger ratio of two lives is only what the formula gives.
_REACH = 1000  # An accelerated test is meant to speak of ages far past its own.


def relation_of(inquiry: Inquiry) -> ChosenRelation:
    """A stress in use that is not given is that of the mildest condition tested."""
    given, stresses = inquiry.given, inquiry.loaded.stresses
    relations = tuple(given.relations or (each.usual_relation for each in stresses))
    chosen = ChosenRelation(inquiry.loaded, relations, given.family, (), given.factors)
    pairs = itertools.zip_longest(given.use, _mildest(chosen))
    return replace(chosen, use=tuple(usual if own is None else own for own, usual in pairs))


def _mildest(chosen: ChosenRelation) -> Levels:
    """Return the condition that is coolest and least loaded, whatever its lives were.

    Of several that are each the mildest in some way, it is the one with the longest life.
    """
    tested = np.array(chosen.conditions)
    milder = (tested[:, None] >= tested).all(axis=2).sum(axis=1)
    candidates = [each for each, count in zip(chosen.conditions, milder, strict=True) if count == 1]
    if len(candidates) == 1:
        return candidates[0]
    return max(candidates, key=lambda each: chosen.at(each).quantile(0.1))


def find(inquiry: Inquiry) -> Finding:
    """If the model is refused, the levels may still be groups to compare."""
    _require_possible_use(inquiry)
    if is_pass_or_fail(inquiry.loaded):
        return _of_pass_or_fail(inquiry)
    try:
        return _of_model(inquiry, relation_of(inquiry))
    except CannotTell:
        if not inquiry.loaded.dataset.stresses:
            raise
        return replace(groups.find(inquiry), action="See the comparison")


def _of_pass_or_fail(inquiry: Inquiry) -> Finding:
    subject, test = inquiry.subject, PassOrFail(inquiry.loaded)
    strength = test.stress_for(0.5, subject.level)
    return Finding(
        "measured",
        say_pass_or_fail(subject, test, 0.5),
        lambda: pass_or_fail_figure(subject, test),
        inquiry.link("factors", "stress"),
        {"stresses": [test.stress.name], "life": test.life, "median_strength": strength},
    )


def say_pass_or_fail(subject: Subject, test: PassOrFail, share: float) -> str:
    """Give the stress at which a share survives the one length of test that was run."""
    found = test.stress_for(share, subject.level)
    size = plain(stress_level(test.stress, float(f"{found.estimate:.3g}")))
    life = subject.terms.when(test.life)
    stress, others = test.stress, test.loaded.other_factors
    beyond = "" if stress.lowest <= found.estimate <= stress.highest else ", by extrapolation"
    slope = test.fit.slope(stress.column, subject.level)
    return sentences(
        f"**{percent(share)} survive to {life} at {size}**{in_brackets(found)}{beyond}.",
        "Every row has that same time, so the data cannot tell about a shorter or a longer life.",
        say_if_rising(stress, stress.usual_relation, slope),
        f"This ignores {named(others)}, and takes all units together." if others else "",
    )


def _require_possible_use(inquiry: Inquiry) -> None:
    given, stresses = inquiry.given, inquiry.loaded.stresses
    relations = given.relations or [each.usual_relation for each in stresses]
    for stress, relation, use in zip(stresses, relations, given.use, strict=False):
        try:
            if use is not None:
                RELATIONS[stress.as_fitted(relation)](np.array([use], dtype=float))
        except CannotTell as error:
            raise InputError(f"The stress in use is not possible. {error}") from None


def _say_slope(chosen: ChosenRelation, at: int, slope: Interval) -> str:
    name, several = plain(chosen.stresses[at].name), len(chosen.stresses) > 1
    if not slope.lower * slope.upper > 0:
        return f"The data cannot tell whether {name if several else 'the stress'} matters."
    size = f"{slope.estimate:.2g}"
    if chosen.relations[at].startswith("arrhenius"):
        energy = f"The activation energy is {size} eV{in_brackets(slope, digits=2)}."
        return energy if slope.estimate > 0 else ""
    if chosen.is_fatigue(at) and slope.estimate < 0:
        return say_fatigue_slope(chosen, at, slope)
    return f"The exponent of {name} is {size}{in_brackets(slope, digits=2)}." if several else ""


def say_fatigue_slope(chosen: ChosenRelation, at: int, slope: Interval) -> str:
    """Give Basquin's exponent, which engineers quote as a positive number."""
    size = negated(slope)
    where = " in the middle" if chosen.relations[at] == CURVED else ""
    return f"The slope of the S-N curve{where} is {size.estimate:.2g}{in_brackets(size, digits=2)}."


def say_whose_slopes(chosen: ChosenRelation) -> str:
    """Name the design that the acceleration and the slopes are of, if each has its own."""
    if not chosen.slopes_differ:
        return ""
    name = plain(chosen.named_design(str(chosen.designs[0])))
    return f"The acceleration and the slope are those of {name}. Each design has its own."


def _say_life(inquiry: Inquiry, chosen: ChosenRelation, lives: dict[str | None, Interval]) -> str:
    subject, words = inquiry.subject, inquiry.subject.words
    where = f"At {plain(chosen.named(chosen.use))}"
    if all(each is None for each in inquiry.given.use):
        where += ", the lowest tested" if chosen.rising(subject.level) else ", the mildest tested"
    ranked = sorted(lives, key=lambda name: -lives[name].estimate)
    best, *others = ranked if len(ranked) <= MOST_APART else [ranked[0], ranked[-1]]
    b10, whose = lives[best], f" of {plain(chosen.named_design(best))}" if best else ""
    rest = (
        listed([_say_b10(subject, chosen, str(name), lives[name]) for name in others])
        if others
        else ""
    )
    rest = f"For {rest}." if rest else ""
    if not (shown := subject.within_reach(b10, _REACH)).estimate > 0:
        age = subject.terms.when(rounded_down(shown.lower))
        return sentences(f"**{where}, under 10%{whose} would have {words.failed} by {age}.**", rest)
    tested = chosen.use in chosen.conditions and chosen.was_tested(chosen.use, best)
    beyond = b10.estimate > inquiry.everyone.sample.last_time or not tested
    tense, caution = ("would have ", ", by extrapolation") if beyond else ("", ", by the model")
    age = subject.terms.when(b10.estimate)
    first = f"**{where}, 10%{whose} {tense}{words.failed} by {age}**{in_brackets(b10)}{caution}."
    return sentences(first, rest)


def _say_b10(subject: Subject, chosen: ChosenRelation, design: str, b10: Interval) -> str:
    size = f"{subject.terms.amount(b10.estimate)}{in_brackets(b10)}"
    if chosen.was_tested(chosen.use) and not chosen.was_tested(chosen.use, design):
        size += ", by extrapolation"
    return f"{plain(chosen.named_design(design))} it is {size}"


def lives_in_use(chosen: ChosenRelation, level: float) -> dict[str | None, Interval]:
    """Return the B10 of each design. One in which no unit failed has none."""
    first, *others = chosen.designs
    lives = {first: chosen.b10(level, first)}
    for design in others:
        with suppress(CannotTell):
            lives[design] = chosen.b10(level, design)
    return lives


def _of_model(inquiry: Inquiry, chosen: ChosenRelation) -> Finding:
    subject, words, loaded = inquiry.subject, inquiry.subject.words, inquiry.loaded
    others = [each for each in chosen.conditions if each != chosen.use]
    own = chosen.at(chosen.use).quantile(0.1)
    top = max(others, key=lambda each: abs(np.log(chosen.at(each).quantile(0.1) / own)))
    lives, gain = lives_in_use(chosen, subject.level), chosen.acceleration(top, subject.level)
    count = len(chosen.stresses)

    def matters(level: float) -> bool:
        """Each of several stresses gets its share of the chance of error."""
        slopes = (chosen.slope(at, 1 - (1 - level) / count) for at in range(count))
        return any(each.lower * each.upper > 0 for each in slopes)

    size = times(gain, f"that at {plain(chosen.named(top))}", named=False)
    slopes = [chosen.slope(at, subject.level) for at in range(count)]
    model = [_say_slope(chosen, at, slope) for at, slope in enumerate(slopes)]
    if chosen.doubts(subject.level):
        model = ["The model fits poorly, so these are rough."]
    numbers = {
        "stresses": [each.name for each in chosen.stresses],
        "at": chosen.use,
        "b10": lives[chosen.designs[0]],
        "against": top,
        "acceleration": gain,
        "slopes": slopes,
    }
    doubted = inquiry.unconfirmed(chosen.fit.typical)
    if chosen.design:
        numbers |= {"design": chosen.designs[0], "b10_by_design": lives}
    return Finding(
        status_of(matters(subject.level), matters(inquiry.strict)),
        sentences(
            _say_life(inquiry, chosen, lives),
            chosen.held,
            f"{words.life.capitalize()} there is {size}." if gain.estimate < _MOST_GAIN else "",
            *model,
            say_whose_slopes(chosen),
            *chosen.rising(subject.level),
            chosen.left_out,
            say_if_later(doubted),
            "" if loaded.design else say_scatter(loaded.everyone, loaded.batches, subject.level),
        ),
        lambda: stress_figure(subject, chosen, widest(chosen), key=False),
        inquiry.link("factors", "stress", **dict(zip(USE_SETTINGS, chosen.use, strict=False))),
        numbers,
        rests_on=doubted,
    )
