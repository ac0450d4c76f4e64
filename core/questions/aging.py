"""How it ages: of all units together, or with what sets them apart held fixed."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import cast

import numpy as np

from ..analysis.data_subject import DataSubject, groups_of
from ..analysis.factors import unit_at
from ..analysis.stress import ChosenRelation
from ..analysis.subject import POINTS, Subject
from ..charts import figures
from ..charts.curves import curve_of
from ..charts.figures import Curve, Figure
from ..charts.quantities import HAZARD
from ..checks import CannotTell
from ..inference.aging.aging_size import AgeRatio, hazard_trend
from ..models.families import Weibull
from ..wording.batches import POOLED_FALL
from ..wording.effects import named
from ..wording.sizes import between, says_nothing, times
from ..wording.text import listed, plain, sentences
from . import stress, verdicts
from .finding import MOST_APART, Finding, Inquiry, status_of


def find(inquiry: Inquiry) -> Finding:
    subject = inquiry.subject
    if subject.data is None:
        shape = verdicts.classes_of(subject).shape
        return Finding(
            "measured" if shape == "constant" else "found",
            verdicts.how_a_model_ages(subject),
            lambda: HAZARD.figure(subject),
            inquiry.link("relative_aging", "curves"),
            {"shape": shape},
        )
    with suppress(CannotTell):
        if "stress" in inquiry.found:
            return _under_stress(inquiry)
        if inquiry.found & {"factors", "interaction"}:
            return _both_ways(inquiry)
        if "groups" in inquiry.found:
            few = len(inquiry.loaded.groups) <= MOST_APART
            return _of_each(inquiry) if few else _both_ways(inquiry)
    return _of_all(inquiry)


def firm_trend(inquiry: Inquiry, source: DataSubject, among: int = 1) -> bool:
    """Nothing is found before a constant hazard is rejected, so that test bounds every error."""
    evidence = source.evidence()
    return bool(evidence.trend) and evidence.constant_pvalue < (1 - inquiry.strict) / among


def _headline(subject: Subject, trend: str, changes: list[AgeRatio]) -> str:
    words = subject.words
    said = {
        "IFR": words.rises,
        "DFR": words.falls,
        "bathtub": f"The {words.risk} falls at first and rises later (a bathtub)",
        "hump": f"The {words.risk} rises at first and falls later (a hump)",
    }[trend]
    if changes and all(each.slight for each in changes):
        return f"{said}, but only slightly"
    return said


def _size(subject: Subject, change: AgeRatio, what: str, *, found: bool) -> str:
    early, late = subject.terms.early_and_late(change.early, change.late)
    size = f"{between(change)} times that at {early}"
    return (
        f"At {late} {what} is {times(change, f'that at {early}', named=False) if found else size}."
    )


def _say(subject: Subject, trend: str | None, changes: list[AgeRatio], lead: str = "") -> str:
    if trend:
        headline = _headline(subject, trend, changes)
    elif changes and all(each.slight for each in changes):
        headline = f"The {subject.words.risk} is constant, or nearly so"
    else:
        words = subject.words
        headline = f"The data cannot tell whether the {words.risk} changes with {words.age}"
    changes = [each for each in changes if not says_nothing(each)]
    sizes = [
        _size(subject, each, "it" if at else f"the {subject.words.failure} rate", found=bool(trend))
        for at, each in enumerate(changes)
    ]
    if lead:
        headline = f"{lead}, {headline[0].lower()}{headline[1:]}"
    explanation = verdicts.say_if_limits_include_one(changes) if trend else ""
    return sentences(f"**{headline}.**", *sizes, explanation)


def say_trends(trends: Mapping[str, str | None]) -> str:
    """To follow "the risk"."""
    parts = [
        f"{verdicts.TRENDS[trend]} for {listed([plain(n) for n in trends if trends[n] == trend])}"
        for trend in dict.fromkeys(trends.values())
    ]
    return ", and ".join(parts)


def _hazards(subject: Subject, sources: list[DataSubject]) -> Figure | None:
    curves = []
    for source, style in zip(
        sources, figures.SERIES if sources[1:] else [HAZARD.style], strict=False
    ):
        with suppress(CannotTell):
            curves.append(HAZARD.curve(source, source.label, style))
    if curves:
        return HAZARD.figure(subject, curves)
    # With no smooth hazard, its running total is straight if it is constant.
    curve = sources[0].survival_curve
    ages = np.append(curve.sample.first_entry, curve.time)
    total = Curve("Data", ages, curve.cumulative_hazard(ages), HAZARD.style, kind="step")
    name = "Cumulative hazard"
    return Figure(name, subject.terms.time_title, name, [total]) if curve.time.size > 1 else None


def _of_all(inquiry: Inquiry) -> Finding:
    source = inquiry.everyone
    evidence = source.evidence()
    lead = "Taken together" if inquiry.units_differ else ""
    said = _say(source, evidence.trend, evidence.changes, lead)
    if "IFR" not in evidence.tests:
        said = sentences(_say(source, None, []), evidence.skipped["IFR"])
    # Pooling unlike units can make a fall, but never a rise.
    mixed = inquiry.units_differ and evidence.trend not in (None, "IFR")
    return Finding(
        "measured" if mixed else status_of(evidence.trend, firm_trend(inquiry, source)),
        sentences(
            said,
            "A fall may only mean that the weaker go first." if mixed else "",
            POOLED_FALL if evidence.pooled_trend and not evidence.trend else "",
        ),
        lambda: _hazards(source, [source]),
        inquiry.link_to_all("start", "summary"),
        {"trend": evidence.trend, "pvalue": evidence.constant_pvalue, "changes": evidence.changes},
    )


def _of_each(inquiry: Inquiry) -> Finding:
    subject = inquiry.subject
    sources = [each for each in groups_of(subject) if each.sample.failures]
    found = {each.label: each.evidence() for each in sources}
    trends = {name: each.trend for name, each in found.items() if each.trend}
    firm = [each.label for each in sources if firm_trend(inquiry, each, len(sources))]
    told = firm or list(trends)
    age, rest = subject.words.age, [plain(name) for name in found if name not in trends]
    risk = subject.words.risk
    headline = f"**The data cannot tell whether the {risk} changes with {age}.**"
    if told:
        headline = (
            f"**With {age}, the {risk} {say_trends({name: trends[name] for name in told})}.**"
        )
    sizes = [
        _size(subject, change, f"the rate for {plain(name)}", found=bool(told))
        for name in told or found
        for change in found[name].changes[-1:]
        if not says_nothing(change)
    ]
    hints = {name: trend for name, trend in trends.items() if name not in told}
    unclear = sentences(
        f"There is a hint that it {say_trends(hints)}." if hints else "",
        f"For {listed(rest)} it is not clear." if told and rest else "",
    )
    return Finding(
        status_of(told, firm),
        sentences(headline, *sizes[:1], unclear),
        lambda: _hazards(subject, sources),
        inquiry.link("two_designs", "curves"),
        {"trends": trends, "changes": {name: each.changes for name, each in found.items()}},
    )


def _all_else_equal(inquiry: Inquiry) -> Finding:
    """By Cox's model. Intervals or coarse times would leave the shape to the model."""
    subject, source = inquiry.subject, inquiry.everyone
    if source.doubtful_step or not source.sample.exact:
        return _of_all(inquiry)
    chosen = inquiry.factors
    typical = unit_at(chosen, "cox").subject
    assert typical.estimate is not None
    found, firm = (
        subject.remember(hazard_trend, typical.estimate, level=level)
        for level in (subject.level, inquiry.strict)
    )
    if not all(each.lower > 0 and each.upper < np.inf for each in found.changes):
        return _of_all(inquiry)
    if found.trend not in (None, "IFR") and inquiry.loaded.batches_may_differ:
        return _of_all(inquiry)  # That looks within the batches.
    ages = np.linspace(*chosen.source.sample.informed_range, POINTS + 1)[1:]
    factors = inquiry.given.factors
    codes = [code for code, name in inquiry.loaded.factor_codes.items() if name in (factors or ())]
    return Finding(
        status_of(found.trend, firm.trend),
        _say(subject, found.trend, found.changes, "All else equal"),
        lambda: HAZARD.figure(
            subject, [curve_of(typical, "Hazard", HAZARD.style, HAZARD.function, ages)]
        ),
        inquiry.link("factors", "aging", factors=",".join(codes)),
        {"trend": found.trend, "changes": found.changes},
    )


def _both_ways(inquiry: Inquiry) -> Finding:
    """Holding a result of the life fixed makes any hazard seem to rise, and to rise steeply.

    So the trend must also show without the unconfirmed factors, and then has the size from there.
    """
    held, chosen = _all_else_equal(inquiry), inquiry.factors
    trend, doubted = held.results["trend"], inquiry.unconfirmed(chosen.findings.matter)
    if not (trend and doubted and held.link[0] == "factors"):
        return held
    rest = [name for name in chosen.names if name not in inquiry.unconfirmed(chosen.names)]
    if set(rest) & set(chosen.findings.matter):
        without = _all_else_equal(replace(inquiry, given=replace(inquiry.given, factors=rest)))
    else:
        without = _of_all(inquiry)
    if (other := without.results["trend"]) == trend:
        text = without.sentence.replace(
            "All else equal, ", f"With {named(rest, 3)} held fixed, ", 1
        )
        return replace(without, sentence=text)
    said = (
        f"**How it ages depends on whether {named(doubted, 3)} should be held fixed.** If so, the "
        f"{inquiry.subject.words.risk} {verdicts.TRENDS[cast(str, trend)]}. If not, it "
        f"{verdicts.TRENDS[cast(str, other)]}."
    )
    results = {**held.results, "trend": None}
    return replace(held, status="open", sentence=said, results=results, rests_on=doubted)


def _under_stress(inquiry: Inquiry) -> Finding:
    """Few units fail at each level, so they share one Weibull shape."""
    subject, chosen = inquiry.subject, replace(stress.relation_of(inquiry), family=Weibull)
    shape, firm = chosen.weibull_shape(subject.level), chosen.weibull_shape(inquiry.strict)
    trend = None if shape.lower <= 1 <= shape.upper else "IFR" if shape.lower > 1 else "DFR"
    mixed = trend == "DFR" and inquiry.loaded.batches_may_differ
    # What a poor model misses also adds to the scatter, and so lowers the shape.
    poor = trend == "DFR" and not mixed and bool(chosen.doubts(subject.level))
    trend = None if mixed or poor else trend
    said = [_say(subject, trend, [], "At a given stress"), verdicts.say_shape(subject, chosen)]
    if mixed:
        said.append(POOLED_FALL)
    if poor:
        said.append("The model fits poorly, which alone can bring the shape below 1.")
    if (test := chosen.checks.common_shape) and test.rejects(subject.level):
        said.append("The levels seem to differ in shape, so that is only an average.")
    return Finding(
        status_of(trend, not firm.lower <= 1 <= firm.upper),
        sentences(*said),
        lambda: _hazard_at_top_stress(subject, chosen),
        inquiry.link("factors", "clock"),
        {"trend": trend, "shape": shape},
    )


def _hazard_at_top_stress(subject: Subject, chosen: ChosenRelation) -> Figure:
    at_top = chosen.lifetime(chosen.conditions[-1])
    model = replace(subject.as_model(""), build=at_top, truth=None)
    first, last = model.model.quantile([0.01, 0.9])
    ages = np.linspace(first, last, POINTS)
    curve = curve_of(model, "Hazard", HAZARD.style, HAZARD.function, ages)
    figure = HAZARD.figure(subject, [curve])
    return replace(figure, y_title=f"{figure.y_title} at the top stress")
