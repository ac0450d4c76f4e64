"""Whether early replacement pays at given costs: the one answer, and its sentence."""

from ..analysis.subject import Subject
from ..decisions.replacement import Replacement, best_replacement
from ..wording.sizes import interval_words
from ..wording.text import num, percent, plain, round_figure, sentences
from .verdicts import hazard_limits, say_tail_unseen

_CANNOT_SHOW = "**The data cannot show that early replacement pays.**"


def best_replacement_for(subject: Subject, planned: float, failure: float) -> Replacement:
    evidence = subject.data.evidence() if subject.data else None
    return subject.agreed(
        each.remember(
            best_replacement, each.built, planned, failure, level=each.level, evidence=evidence
        )
        for each in subject.roundings
    )


def pays(subject: Subject, found: Replacement) -> bool:
    """Return whether to advise replacing early: the saving is clear, at an age inside the data."""
    unseen = found.beyond_data and subject.data is not None
    return found.age is not None and found.wear_shown and not (unseen or found.saving.lower <= 0)


def cautions(subject: Subject, found: Replacement) -> list[str]:
    """Say where the answer rests on ages that the data do not inform."""
    said = []
    if not found.tail_seen:
        said.append(say_tail_unseen(subject, "the cost of running to failure"))
    source = subject.data
    if source and found.age is not None and found.age < (first := source.sample.informed_range[0]):
        said.append(
            f"The best age comes before the first failure, at {subject.terms.when(first)}, so the "
            "risk at that age is an extrapolation."
        )
    return said


def say_replacement(subject: Subject, found: Replacement, *, dearer: bool) -> str:
    running = ""
    if found.tail_seen:
        rate = f"{num(found.run_to_failure_rate)} per {plain(subject.terms.one_unit)}"
        running = f"Running to failure costs {rate}."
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
            f"{_CANNOT_SHOW} The cost is still falling at "
            f"{subject.terms.when(subject.informed[1])}, "
            "where they end, so any best age lies past them."
        )
    saving = found.saving
    saves = f"{percent(saving.estimate)}{interval_words(saving, 100, sure=found.tail_seen)}"
    if saving.lower < -1:
        saves = f"{percent(saving.estimate)} (at most {percent(saving.upper)}, and perhaps a loss)"
    if not found.wear_shown:
        return (
            f"{_CANNOT_SHOW} They do not show that the hazard rises. If this estimate is right, "
            f"the best age is {subject.terms.amount(found.age)}, with a saving of {saves}."
        )
    if not pays(subject, found):
        return (
            f"{_CANNOT_SHOW} The best age would be {subject.terms.amount(found.age)}, with a "
            f"saving of "
            f"{saves}."
        )
    return (
        f"**Replace it at {subject.terms.when(round_figure(found.age, 3))}.** That saves {saves} "
        "against running to failure."
    )
