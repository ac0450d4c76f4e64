"""Burn it in? The time that leaves the best units."""

import numpy as np

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures
from pages.ui.charts.figures import Figure
from pages.ui.charts.quantities import level, marked
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Result
from pages.ui.wording.sizes import interval_words
from pages.ui.wording.text import num, percent, sentences
from pages.ui.wording.verdicts import hazard_limits

_CANNOT_SHOW = "**The data cannot show that burn-in helps.**"
_METHOD = (
    "The search ends where 99% would be lost, or where the data end. The gain's interval is for "
    "the time shown, over the estimate's draws."
)


def view(subject: Subject, settings: Settings) -> Result:
    mission = settings.optional_number(
        "mission", "Mission time", hint="Left empty, the aim is the longest mean life left."
    )

    evidence = subject.data.evidence() if subject.data else None

    found = core.agreed(
        each.remember(
            core.best_burn_in, each.built, mission=mission, level=each.level, evidence=evidence
        )
        for each in subject.readings
    )
    warnings = []
    if mission is None and not found.tail_seen:
        warnings.append(
            "Many units outlast the data, so the mean life rests on extrapolation. Give a mission "
            "time instead."
        )
    if (
        mission
        and subject.data
        and mission + min(found.time, found.searched_to) > subject.informed[1]
    ):
        warnings.append("The mission ends past the data, so this is an extrapolation.")
    aim = "mean life left" if mission is None else "chance of completing the mission"
    return Result(
        _say(
            subject,
            found,
            aim,
            sure=not warnings,
        ),
        [_figure(subject, found, mission, aim)],
        sentences("Burn-in helps only where the curve is above the broken line.", subject.shading),
        warnings,
        method=[_METHOD, subject.method()],
        python=[
            f"model = {subject.code}",
            f"print(core.best_burn_in(model, mission={mission!r}{subject.level_code}))",
        ],
    )


def _say(subject: Subject, found: core.BurnIn, aim: str, *, sure: bool) -> str:
    if subject.data and subject.data.evidence().trend == "IFR":
        return f"**Do not burn it in.** {hazard_limits(subject)} Burn-in would only use up life."
    if found.time == 0:
        return (
            f"{_CANNOT_SHOW if subject.data else '**Do not burn it in.**'} No time improves on "
            f"a new unit's {aim}, {num(found.without)}. {hazard_limits(subject)}"
        ).strip()
    effect = (
        f"the {aim} goes from {num(found.without)} to {num(found.value)}, a gain of "
        f"{num(found.gain.estimate)}{interval_words(found.gain, sure=sure)}, and "
        f"{percent(found.lost)} are lost on the way."
    )
    time = subject.amount(min(found.time, found.searched_to))
    if not found.fall_shown:
        return sentences(
            _CANNOT_SHOW, "They do not show that the hazard falls.", hazard_limits(subject)
        )
    if not found.pays:
        return f"{_CANNOT_SHOW} After {time}, {effect}"
    if found.time == np.inf:
        return (
            "**Longer is better, as far as "
            f"{'the data go' if subject.data else 'was searched'}**, so cost must set the time. "
            f"After {time}, {effect}"
        )
    return f"**Burn it in for {time}.** Then {effect}"


def _figure(subject: Subject, found: core.BurnIn, mission: float | None, aim: str) -> Figure:
    last = min(found.searched_to, subject.until or np.inf)
    if 0 < found.time < np.inf and subject.until is None:
        last = min(last, max(6 * found.time, last / 10))
    times = np.linspace(0, last, 61)
    curves = [
        subject.curve(
            "After burn-in",
            figures.SURVIVAL,
            lambda m, t: core.after_burn_in(m, t, mission),
            times,
        ),
        level("With none", times, found.without),
    ]
    if 0 < found.time <= last:
        curves.append(marked("Best time", found.time, found.value))
    return Figure(
        "What burn-in leaves",
        f"{subject.time_title} of burn-in",
        aim.capitalize(),
        curves,
        zero=False,
    )
