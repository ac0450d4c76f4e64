"""Burn it in? The time that leaves the best units."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import curve_of, method_of, shading
from core.charts.figures import Figure
from core.charts.quantities import level, marked
from core.questions.verdicts import hazard_limits, say_tail_unseen
from core.wording.sizes import interval_words
from core.wording.text import digits_apart, num, percent, round_figure, sentences
from pages.ui.frame.view import Result
from pages.ui.pickers.estimator import say_populations, with_populations
from pages.ui.settings.controls import Settings

_MINORITY, _BEARABLE, _NEGLIGIBLE = 0.4, 0.1, 0.01
_CANNOT_SHOW = "**The data cannot show that burn-in helps.**"
_METHOD = (
    "The search ends where 99% would be lost, or where the data end. The gain's interval is for "
    "the time shown, over the estimate's draws."
)


def view(subject: Subject, settings: Settings) -> Result:
    as_two = with_populations(subject)
    # Burn-in is for a weak minority. A majority that fails sooner is the product itself.
    as_two = as_two if as_two and _weak_gone(as_two) else None
    subject = as_two or subject
    # If nearly all outlast the data, the mean life is out of sight, and only a mission can decide.
    source, endless = subject.data, subject.estimator.varied and subject.model.never_fails > 0
    unseen = source and (endless or 20 * source.sample.failures < source.sample.size)
    mission = settings.optional_number(
        "mission", "Mission time", round_figure(subject.informed[1] / 2) if unseen else None
    )
    evidence = subject.data.evidence() if subject.data and not as_two else None
    found = core.agreed(
        each.remember(
            core.best_burn_in, each.built, mission=mission, level=each.level, evidence=evidence
        )
        for each in subject.roundings
    )
    warnings = []
    if mission is None and not found.tail_seen:
        warnings.append(f"{say_tail_unseen(subject, 'the mean life')} Give a mission time instead.")
    weak = _weak_gone(subject) if endless else None
    time = weak.estimate if weak else min(found.time, found.searched_to)
    if mission and subject.data and mission + time > subject.informed[1]:
        warnings.append("The mission ends past the data, so this is an extrapolation.")
    aim = "mean life left" if mission is None else "chance of completing the mission"
    if weak and mission:
        answer = _say_weak(subject, weak, mission)
    else:
        answer = _say(subject, found, aim, evidence, mission, sure=not warnings)
    return Result(
        sentences(
            answer,
            _say_mission(subject, mission, settings),
            say_populations(subject) if as_two else "",
        ),
        [_figure(subject, replace(found, time=time) if weak else found, mission, aim)],
        sentences("Burn-in helps only where the curve is above the broken line.", shading(subject)),
        warnings,
        method=[_METHOD, method_of(subject)],
    )


def _say_mission(subject: Subject, mission: float | None, settings: Settings) -> str:
    if mission is None:
        return ""
    length = subject.terms.amount(mission, 6)
    if settings.is_given("mission"):
        return f"The mission lasts {length}."
    return f"No mission time was given, so this assumes {length}."


def _formatter(subject: Subject, mission: float | None) -> Callable[..., str]:
    """Return the function that writes a mean life with its unit, or a chance with none."""
    return subject.terms.amount if mission is None else num


def _is_negligible(found: core.BurnIn, mission: float | None) -> bool:
    """Compare the gain with the mean life, or with the chance of failing on the mission."""
    at_stake = found.without if mission is None else 1 - found.without
    return found.gain.estimate <= _NEGLIGIBLE * at_stake


def _say(
    subject: Subject,
    found: core.BurnIn,
    aim: str,
    evidence: core.AgingEvidence | None,
    mission: float | None,
    *,
    sure: bool,
) -> str:
    write = _formatter(subject, mission)
    # A test of the overall trend can miss a short early fall, so the estimate must agree with it.
    if evidence and evidence.trend == "IFR" and _is_negligible(found, mission):
        return f"**Do not burn it in.** {hazard_limits(subject)} Burn-in would only use up life."
    if found.time == 0:
        return (
            f"{_CANNOT_SHOW if subject.data else '**Do not burn it in.**'} No time improves on "
            f"a new unit's {aim}, {write(found.without)}. {hazard_limits(subject)}"
        ).strip()
    digits = digits_apart(found.without, found.value)
    effect = (
        f"the {aim} goes from {num(found.without, digits)} to {write(found.value, digits)}, a gain "
        f"of {write(found.gain.estimate)}{interval_words(found.gain, sure=sure)}. "
        f"The burn-in uses up {percent(found.lost)} of the {subject.words.many}."
    )
    time = subject.terms.amount(min(found.time, found.searched_to), 2)
    if not found.fall_shown:
        unsure = f"If the estimate is right, then after {time} {effect}"
        return sentences(
            _CANNOT_SHOW,
            "They do not show that the hazard falls at any age.",
            unsure if found.lost <= _MINORITY else hazard_limits(subject),
        )
    if found.lost > _MINORITY:
        return _say_affordable(subject, found, aim, mission)
    if not found.pays:
        return f"{_CANNOT_SHOW} After {time}, {effect}"
    if found.time == np.inf:
        return (
            f"**Longer is better, as far as {'the data go' if subject.data else 'was searched'}**, "
            f"so choose the time by its cost. After {time}, {effect}"
        )
    return f"**Burn it in for {time}.** Then {effect}"


def _say_affordable(subject: Subject, found: core.BurnIn, aim: str, mission: float | None) -> str:
    """The best time would use up the product, so this says what a bearable loss buys."""
    time = float(subject.model.quantile(_BEARABLE))
    gain = subject.band(
        lambda model: np.diff(core.after_burn_in(model, [0, time], mission))[..., 0], pointwise=True
    )
    write = _formatter(subject, mission)
    headline = (
        "**Choose the burn-in by its cost,** since the best time would use up too many units."
    )
    return (
        f"{headline if found.pays else _CANNOT_SHOW} After {subject.terms.amount(time)}, "
        f"{percent(_BEARABLE)} are lost, and the {aim} changes by {write(gain.estimate)}"
        f"{interval_words(gain)}, from {write(found.without)}."
    )


def _weak_gone(subject: Subject) -> core.Interval | None:
    """When 90% of a weak minority have failed, if there is one."""
    fit = subject.built
    if not isinstance(fit, core.MixtureFit) or fit.parameters["share"] >= _MINORITY:
        return None
    return subject.remember(fit.component_life, 0, 0.9, subject.level)


def _say_weak(subject: Subject, time: core.Interval, mission: float) -> str:
    """Every further hour removes more weak units, so the answer is how many go by when."""
    before, after = 1 - core.after_burn_in(subject.model, [0, time.estimate], mission)
    lost = float(1 - subject.model.survival(time.estimate))
    return (
        f"**A burn-in of {subject.terms.amount(time.estimate)}**{interval_words(time)} **removes "
        f"90% of "
        f"the weak {subject.words.many}**, which is {percent(lost)} of all. The share that fails "
        f"on the mission goes from {percent(before)} to "
        f"{percent(after)}."
    )


def _figure(subject: Subject, found: core.BurnIn, mission: float | None, aim: str) -> Figure:
    last = min(found.searched_to, subject.until or np.inf)
    if 0 < found.time < np.inf and subject.until is None:
        last = min(last, max(6 * found.time, last / 10))
    times, lost = np.linspace(0, last, 61), 1 - found.without
    curves = [
        curve_of(
            subject,
            "After burn-in",
            figures.SURVIVAL,
            lambda m, t: core.after_burn_in(m, t, mission),
            times,
        ),
        level("With none", times, found.without),
    ]
    if 0 < found.time <= last:
        label = (
            "90% of the weak gone"
            if subject.model.never_fails and _weak_gone(subject)
            else "Best time"
        )
        curves.append(
            marked(label, found.time, core.after_burn_in(subject.model, found.time, mission))
        )
    return Figure(
        "What burn-in leaves",
        f"{subject.terms.time_title} of burn-in",
        aim.capitalize(),
        curves,
        (found.without - 0.05 * lost, 1 + 0.05 * lost)
        if mission and subject.model.never_fails
        else None,
        zero=False,
    )
