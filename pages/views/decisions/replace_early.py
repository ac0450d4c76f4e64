"""Replace it early? The age with the lowest long-run cost."""

import numpy as np

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures
from pages.ui.charts.figures import Figure
from pages.ui.charts.quantities import level, marked
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Result
from pages.ui.wording.sizes import interval_words
from pages.ui.wording.text import from_to, num, percent, plain, sentences
from pages.ui.wording.verdicts import hazard_limits

_CANNOT_SHOW = "**The data cannot show that early replacement pays.**"
_METHOD = (
    "A unit is renewed when it fails or reaches the age, whichever comes first (Barlow and "
    "Hunter, 1960). The cost rate is the mean cost of a cycle over its mean length. The saving's "
    "interval is for the age shown, over the estimate's draws."
)


def pick_costs(settings: Settings) -> tuple[float, float]:
    hint = "All of it, the new unit included."
    return (
        settings.number("planned_cost", "Cost of a planned replacement", 1),
        settings.number("failure_cost", "Cost of a failure", 10, hint),
    )


def best_for(subject: Subject, planned: float, failure: float) -> core.Replacement:
    evidence = subject.data.evidence() if subject.data else None
    return core.agreed(
        each.remember(
            core.best_replacement, each.built, planned, failure, level=each.level, evidence=evidence
        )
        for each in subject.readings
    )


def view(subject: Subject, settings: Settings) -> Result:
    planned, failure = pick_costs(settings)
    found = best_for(subject, planned, failure)
    unseen = "By this estimate many outlast the data, so running to failure is an extrapolation."
    if subject.data and subject.data.evidence().ends_rising and subject.model.observed_range:
        unseen += " The hazard is taken not to fall again."
    return Result(
        say(subject, found, dearer=failure > planned),
        [figure_of(subject, found, planned, failure)],
        sentences(
            "The lower the curve, the cheaper it is to replace at that age.", subject.shading
        ),
        [] if found.tail_seen else [unseen],
        method=[_METHOD, subject.method()],
        python=[
            f"model = {subject.code}",
            f"print(core.best_replacement(model, {planned!r}, {failure!r}{subject.level_code}))",
        ],
    )


def say(subject: Subject, found: core.Replacement, *, dearer: bool) -> str:
    running = (
        f"Running to failure costs {num(found.run_to_failure_rate)} per {plain(subject.one_unit)}."
    ) * found.tail_seen
    if not dearer:
        return sentences(
            "**Never replace it early**: a failure costs no more than a planned replacement.",
            running,
        )
    if found.age is None:
        headline = _CANNOT_SHOW if subject.data or subject.ages else "**Never replace it early.**"
        if subject.estimator.fits:
            headline = "**By this fit, never replace it early.**"
        return sentences(
            headline, "No age beats running to failure.", running, hazard_limits(subject)
        )
    if found.beyond_data and not found.wear_shown:
        return sentences(_CANNOT_SHOW, hazard_limits(subject))
    if found.beyond_data and subject.data:
        return (
            f"{_CANNOT_SHOW} The cost is still falling at {subject.when(subject.informed[1])}, "
            "where they end, so any best age lies past them."
        )
    saving = found.saving
    saves = f"{percent(saving.estimate)}{interval_words(saving, 100, sure=found.tail_seen)}"
    if saving.lower < -1:
        saves = f"{percent(saving.estimate)} (at most {percent(saving.upper)}, and perhaps a loss)"
    if not found.wear_shown:
        return (
            f"{_CANNOT_SHOW} They do not show that the hazard rises. If this estimate is right, "
            f"the best age is {subject.amount(found.age)}, with a saving of {saves}."
        )
    if saving.lower <= 0:
        return (
            f"{_CANNOT_SHOW} The best age would be {subject.amount(found.age)}, with a saving of "
            f"{saves}."
        )
    return (
        f"**Replace it at {subject.when(found.age)}.** That saves {saves} against running to "
        f"failure. Ages of {from_to(*found.near_best or ())} cost at most 2% more."
    )


def figure_of(subject: Subject, found: core.Replacement, planned: float, failure: float) -> Figure:
    first, last = subject.span
    shown = found.age is not None and not (found.beyond_data and subject.data)
    if found.age and not subject.data and subject.until is None:
        last = min(
            max(last, 1.3 * found.age),
            8 * found.age,
            first + (subject.model.support[1] - first) * 0.9999,
        )
    times = np.linspace(min(first, (found.age or first) / 3), last, 91)[1:]
    cost = subject.curve(
        "Replacing at this age",
        figures.SURVIVAL,
        lambda m, t: core.replacement_cost_rate(m, t, planned, failure),
        times,
    )
    curves = [cost, level("Running to failure", times, found.run_to_failure_rate)]
    if shown:
        curves.append(marked("Lowest cost", found.age, found.cost_rate))
    top = 2.2 * max(found.run_to_failure_rate, float(np.nanmin(cost.y)))
    return Figure(
        "The cost of each policy",
        f"{subject.time_title} of replacement",
        subject.rate_title("Cost"),
        curves,
        (0, top),
    )
