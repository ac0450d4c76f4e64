"""Verdicts in plain words."""

from collections.abc import Iterable
from contextlib import suppress

from ..aging.classes import Classification, classify
from ..analysis.data_subject import DataSubject
from ..analysis.stress import ChosenRelation
from ..analysis.subject import Subject
from ..checks import CannotTell
from ..estimation.parametric.result import Fit
from ..inference.aging.aging_size import AgeRatio, HazardTrend, hazard_trend
from ..inference.aging.evidence import AgingEvidence
from ..models.weights import Weight
from ..wording.batches import POOLED_FALL
from ..wording.sizes import between, in_brackets, times, to_settle
from ..wording.text import counted, listed, num, p_value, percent, plain, sentences

CROSSING = "As observed the curves cross, so the ratio may be only an average over the ages."
TRENDS = {
    "IFR": "rises",
    "DFR": "falls",
    "bathtub": "follows a bathtub",
    "hump": "has a hump",
    None: "has no clear trend",
}
HAZARD_SHAPES = {
    "constant": "is constant",
    "increasing": "rises",
    "decreasing": "falls",
    "bathtub": "follows a bathtub",
    "hump": "has a hump",
    "roller-coaster": "turns several times",
}
_SHAPES = {
    "constant": "does not age: its hazard is constant",
    "increasing": "wears out",
    "decreasing": "improves with age",
    "bathtub": "improves until {}, then wears out (a bathtub)",
    "hump": "wears out until {}, then improves (a hump)",
    "roller-coaster": "has a hazard that turns several times, first at {}",
}
_PACES = {
    ("increasing", "IFRR"): ", and ever faster relative to its age",
    ("increasing", "DFRR"): ", but ever more slowly relative to its age",
    ("decreasing", "IFRR"): ", but ever more slowly relative to its age",
    ("decreasing", "DFRR"): ", and ever faster relative to its age",
}
_RATIOS = {
    "IFRR": "Its failure rate ratio increases (IFRR).",
    "DFRR": "Its failure rate ratio decreases (DFRR).",
    "both IFRR and DFRR": "Its failure rate ratio is constant, which is both IFRR and DFRR.",
    "neither IFRR nor DFRR": "Its failure rate ratio turns, so it is neither IFRR nor DFRR.",
}
_UNSETTLED = "It depends on how the times were rounded, which is not known."


def classes_of(subject: Subject) -> Classification:
    return subject.remember(classify, subject.model, brief=True)


def relative_class(classes: Classification) -> str:
    held = [name for name in ("IFRR", "DFRR") if classes[name].holds]
    if len(held) == 1:
        return held[0]
    return "both IFRR and DFRR" if held else "neither IFRR nor DFRR"


def shape_of(subject: Subject, classes: Classification) -> str:
    return _SHAPES[classes.shape].format(*map(subject.terms.when, classes.turning_points[:1]))


def how_it_ages(subject: Subject, classes: Classification) -> str:
    """What follows the name of a lifetime that is not from data."""
    relative = relative_class(classes)
    text = shape_of(subject, classes)
    return f"**{text}{_PACES.get((classes.shape, relative), '')}**. {_RATIOS[relative]}"


def trend_of_estimate(subject: Subject, found: HazardTrend, opening: str = "The") -> str:
    change = found.changes[-1]
    early, late = subject.terms.early_and_late(change.early, change.late)
    early = f"that at {early}"
    if found.trend is None:
        return (
            f"**{opening} data cannot tell whether the hazard changes.** At {late} it is "
            f"{between(change)} times {early}."
        )
    return f"**{opening} hazard {TRENDS[found.trend]}.** At {late} it is {times(change, early)}."


def how_a_model_ages(subject: Subject) -> str:
    # A smooth estimate's every wiggle is no finding.
    if subject.estimate and not isinstance(subject.estimate, Fit):
        found = subject.remember(hazard_trend, subject.estimate, level=subject.level)
        return trend_of_estimate(subject, found)
    text = f"{plain(subject.label)} {how_it_ages(subject, classes_of(subject))}"
    if subject.model.never_fails > 0:
        text += f" Of all units, {percent(subject.model.never_fails)} never fail."
    return text


def _quoting(evidence: AgingEvidence, name: str) -> str:
    """A finding may come from the spline's draws, and then no test's p-value stands behind it."""
    found = name in evidence.tests and evidence.pvalue(name) <= 1 - evidence.level
    return f" ({p_value(evidence.pvalue(name))})" if found else ""


def trend_in_data(subject: Subject) -> str:
    """Say whether the hazard changes with age, and by how much. `say_trend_test` gives the test."""
    source, words = subject.data, subject.words
    assert source is not None
    evidence = source.evidence()
    if evidence.trend:
        return _trend_found(subject, evidence, evidence.trend)
    possible = _what_is_possible(subject, *evidence.changes)
    if evidence.relative:
        return sentences("**The hazard is not constant, but it has no clear trend.**", possible)
    unknown = f"**The data cannot tell whether the hazard changes with {words.age}.**"
    if "IFR" not in evidence.tests:
        return f"{unknown} {evidence.skipped['IFR']}"
    if evidence.pooled_trend:
        return sentences(unknown, POOLED_FALL)
    if source.doubtful_step:
        return sentences(unknown, possible, _UNSETTLED)
    if any(each.slight for each in evidence.changes):
        return f"**The hazard is constant, or nearly so.** {possible}"
    return sentences(unknown, possible)


def say_trend_test(source: DataSubject) -> str:
    """Give the p-value behind `trend_in_data`, and the data that an open question would need."""
    evidence, words = source.evidence(), source.words
    if name := evidence.trend or evidence.relative:
        quoted = _quoting(evidence, name)
        return f"The test rules out a constant hazard{quoted}." if quoted else ""
    if "IFR" not in evidence.tests or evidence.pooled_trend or source.doubtful_step:
        return ""
    failures = counted(source.sample.failures, words.failure)
    said = (
        f"The {failures} do not rule out a constant hazard ({p_value(evidence.constant_pvalue)})."
    )
    if any(each.slight for each in evidence.changes):
        return said
    return sentences(said, to_settle(evidence.failures_to_settle, "trend", words.failure))


def _slightly(evidence: AgingEvidence) -> str:
    slight = evidence.changes and all(each.slight for each in evidence.changes)
    return ", but only slightly" if slight else ""


def _trend_found(subject: Subject, evidence: AgingEvidence, trend: str) -> str:
    words, slight = subject.words, _slightly(evidence)
    claim = {
        "IFR": f"**{words.rises}{slight}.**",
        "DFR": f"**{words.falls}{slight}.**",
        "bathtub": f"**The hazard follows a bathtub{slight}:** it falls at first and rises later.",
        "hump": f"**The hazard has a hump{slight}:** it rises at first and falls later.",
    }[trend]
    sizes = []
    for place, change in enumerate(evidence.changes):
        early, late = subject.terms.early_and_late(change.early, change.late)
        size = times(change, f"that at {early}", named=place == 0)
        sizes.append(f"At {late} the hazard is {size}.")
    return sentences(claim, *sizes, say_if_limits_include_one(evidence.changes))


def say_if_limits_include_one(changes: list[AgeRatio]) -> str:
    """Explain limits that seem to disagree with a trend that was found."""
    if not any(each.lower < 1 < each.upper for each in changes):
        return ""
    return "Limits at two ages can include 1, since they use less of the data than the test."


def _what_is_possible(subject: Subject, change: AgeRatio | None = None) -> str:
    if change is None:
        return ""
    early, late = subject.terms.early_and_late(change.early, change.late)
    hint = "" if change.lower <= 1 <= change.upper else ", a hint that the tests do not confirm"
    return f"At {late} the hazard is {between(change)} times that at {early}{hint}."


def hazard_limits(subject: Subject) -> str:
    """What the data do say of the hazard, to follow something that they cannot tell."""
    if subject.data is None:
        return ""
    evidence = subject.data.evidence()
    if evidence.trend:
        return f"The data show that the hazard {TRENDS[evidence.trend]}{_slightly(evidence)}."
    return _what_is_possible(subject, *evidence.changes)


def say_tail_unseen(subject: Subject, what: str) -> str:
    """Say that a result depends on ages which the estimate does not reach, and why."""
    source = subject.data
    if source and source.survival_curve.survival(source.sample.last_time) == 0:
        return f"Few {subject.words.many} reached the oldest ages, so {what} is only rough."
    return f"Many {subject.words.many} outlast the data, so {what} is an extrapolation."


def relative_aging_in_data(subject: Subject) -> str:
    """Say whether the failure rate ratio rises or falls."""
    assert subject.data is not None
    evidence, age = subject.data.evidence(), subject.words.age
    if name := evidence.relative:
        verb, pace = ("rises", "speeds up") if name == "IFRR" else ("falls", "slows down")
        found = f"failure rate ratio {verb} with {age} ({name})"
        if evidence.trend == "IFR":
            return f"**Its aging {pace}:** the {found}."
        return f"**The {found}.**"
    unknown = "**The data cannot tell whether its aging speeds up or slows down.**"
    if "IFRR" not in evidence.tests:
        return f"{unknown} {evidence.skipped['IFRR']}"
    if evidence.status("IFRR") == evidence.status("DFRR") == "contradicted":
        return "**Its failure rate ratio both rises and falls**, so it is neither IFRR nor DFRR."
    return unknown


def statuses(subject: Subject, evidence: AgingEvidence, names: Iterable[str]) -> str:
    """Which of some classes the data support, and which they contradict."""
    names, parts = list(names), []
    for status, verb in (("supported", "support"), ("contradicted", "contradict")):
        if found := [name for name in names if evidence.status(name) == status]:
            parts.append(f"{verb} **{listed(found)}**")
    if parts:
        return f"The data {', and '.join(parts)}."
    return sentences(
        "**The data neither support nor contradict any class.**", hazard_limits(subject)
    )


def true_classes(subject: Subject, weight: Weight | None = None) -> Classification | None:
    """None for a law that starts late: its classes count from there, and a sample's from 0."""
    if subject.truth is not None and subject.truth.support[0] == 0:
        with suppress(CannotTell):
            return subject.remember(classify, subject.truth, weight)
    return None


def curve_only(subject: Subject) -> str:
    if subject.data is None:
        return ""
    return "This describes the estimated curve, with no confidence interval."


def late_entry(data: DataSubject) -> str:
    """What every view must say of a sample that was not watched from its start to its end."""
    if data.loaded and data.loaded.dataset.exposures:
        return (
            "These data are counts of failures, and do not show when each came. This view takes "
            "each row as a unit that was watched from new, and uses only whether it failed."
        )
    if not data.sample.delayed:
        return ""
    curve, entry, words = data.survival_curve, data.sample.first_entry, data.words
    if curve.sample.first_entry > entry:
        return (
            f"So few {words.many} were watched before {data.terms.when(curve.sample.first_entry)} "
            f"that "
            "the survival curve would collapse to 0. It starts there instead, for those that "
            "reached that age."
        )
    said = []
    if entry:
        said.append(
            f"No {words.one} was watched before {data.terms.when(entry)}, so survival and averages "
            f"from "
            "0 are not measured."
        )
    if curve.fall_among_few > 0.1:
        said.append(
            f"The survival curve loses {percent(curve.fall_among_few)} while few {words.many} are "
            f"at risk, before {data.terms.when(data.sample.well_watched_from)}. Its level is "
            f"unsure from "
            "there on."
        )
    if (end := curve.quantile(1 - 1e-9)) < data.sample.entry.max():
        said.append(
            f"The survival curve reaches 0 at {data.terms.when(end)}, in a gap before other "
            f"{words.many} entered. It says nothing of those."
        )
    return sentences(*said)


def say_shape(subject: Subject, chosen: ChosenRelation) -> str:
    """Give the Weibull shape that all the levels of a stress share."""
    shape = chosen.weibull_shape(subject.level)
    return (
        f"The Weibull shape is {num(shape.estimate)}{in_brackets(shape)}, where 1 is a constant "
        f"{subject.words.failure} rate."
    )
