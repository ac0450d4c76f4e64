"""Verdicts in plain words."""

from collections.abc import Collection, Iterable

import numpy as np

import core

from .sources import Source
from .subject import Subject
from .text import counted, from_to, listed, num, p_value, percent, plain

CLASS_NAMES = {
    "IFR": "increasing failure rate",
    "DFR": "decreasing failure rate",
    "IFRA": "increasing failure rate average",
    "DFRA": "decreasing failure rate average",
    "IAI": "increasing aging intensity (IFR/A)",
    "DAI": "decreasing aging intensity (DFR/A)",
    "IFRR": "increasing failure rate ratio",
    "DFRR": "decreasing failure rate ratio",
    "NBU": "new better than used",
    "NWU": "new worse than used",
    "DMRL": "decreasing mean residual life",
    "IMRL": "increasing mean residual life",
}
TRENDS = {
    "IFR": "rises",
    "DFR": "falls",
    "bathtub": "follows a bathtub",
    "hump": "has a hump",
    None: "has no clear trend",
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
_UNSETTLED = "It depends on how the times were rounded, so answer the question above."


def classes_of(subject: Subject) -> core.Classification:
    return subject.remember("classes", lambda: core.classify(subject.model, brief=True))


def relative_class(classes: core.Classification) -> str:
    held = [name for name in ("IFRR", "DFRR") if classes[name].holds]
    if len(held) == 1:
        return held[0]
    return "both IFRR and DFRR" if held else "neither IFRR nor DFRR"


def how_it_ages(subject: Subject, classes: core.Classification) -> str:
    """What follows the name of a lifetime that is not from data."""
    relative = relative_class(classes)
    text = _SHAPES[classes.shape].format(*map(subject.when, classes.turning_points[:1]))
    return f"**{text}{_PACES.get((classes.shape, relative), '')}**. {_RATIOS[relative]}"


def how_a_model_ages(subject: Subject) -> str:
    text = f"{plain(subject.label)} {how_it_ages(subject, classes_of(subject))}"
    if subject.model.never_fails > 0:
        text += f" Of all units, {percent(subject.model.never_fails)} never fail."
    return text


def _quoting(evidence: core.AgingEvidence, name: str) -> str:
    """A finding may come from the spline's draws, and then no test's p-value stands behind it."""
    found = name in evidence.tests and evidence.pvalue(name) <= 0.05
    return f" ({p_value(evidence.pvalue(name))})" if found else ""


def trend_in_data(source: Source) -> str:
    evidence, words = source.evidence(), source.words
    if evidence.trend:
        finding = {
            "IFR": f"**{words.rises}**: on the whole the hazard rises",
            "DFR": f"**{words.falls}**: on the whole the hazard falls",
            "bathtub": "**The hazard follows a bathtub**: it falls at first and rises later",
            "hump": "**The hazard has a hump**: it rises at first and falls later",
        }[evidence.trend]
        return f"{finding}{_quoting(evidence, evidence.trend)}."
    unknown = f"**The data cannot tell whether the hazard changes with {words.age}.**"
    if "IFR" not in evidence.tests:
        return f"{unknown} {evidence.skipped['IFR']}"
    if evidence.relative:
        return (
            f"**The hazard is not constant**{_quoting(evidence, evidence.relative)}, though it "
            "has no clear overall trend."
        )
    if source.doubtful_step:
        return f"{unknown} {_UNSETTLED}"
    finding = "do not rule out a constant hazard"
    if evidence.constant_pvalue < 0.2 and abs(evidence.tests["IFR"].statistic) > 1.5:
        lean = "rising" if evidence.tests["IFR"].statistic > 0 else "falling"
        finding = f"hint at a {lean} hazard, but do not rule out a constant one"
    failures = counted(source.sample.failures, words.failure)
    return f"{unknown} The {failures} {finding} ({p_value(evidence.constant_pvalue)})."


def relative_aging_in_data(evidence: core.AgingEvidence) -> str:
    unknown = "**The data cannot tell whether its aging speeds up.**"
    if name := evidence.relative:
        verb = "rises" if name == "IFRR" else "falls"
        return (
            f"**Its failure rate ratio {verb}**{_quoting(evidence, name)}: evidence of a trend "
            f"toward {name}."
        )
    if "IFRR" not in evidence.tests:
        return f"{unknown} {evidence.skipped['IFRR']}"
    if evidence.status("IFRR") == evidence.status("DFRR") == "contradicted":
        return "**Its failure rate ratio both rises and falls**, so it is neither IFRR nor DFRR."
    name = "IFRR" if evidence.tests["IFRR"].statistic > 0 else "DFRR"
    return (
        f"{unknown} The evidence for {name} is too weak (one-sided "
        f"{p_value(evidence.tests[name].pvalue)})."
    )


def statuses(evidence: core.AgingEvidence, names: Iterable[str]) -> str:
    """Which of some classes the data support, and which they contradict."""
    names, parts = list(names), []
    for status, verb in (("supported", "support"), ("contradicted", "contradict")):
        if found := [name for name in names if evidence.status(name) == status]:
            parts.append(f"{verb} **{listed(found)}**")
    return (
        f"The data {', and '.join(parts)}." if parts else "**The data cannot tell for any class.**"
    )


def spanning(intervals: Iterable[core.Interval]) -> core.Interval:
    """The first estimate, with limits that hold all of the intervals."""
    estimates, lowers, uppers = np.array(
        [(each.estimate, each.lower, each.upper) for each in intervals]
    ).T
    return core.Interval(float(estimates[0]), float(lowers.min()), float(uppers.max()))


def interval_words(
    interval: core.Interval | core.Band, scale: float = 1, digits: int = 3, *, sure: bool = True
) -> str:
    """To follow an estimate: its limits in brackets, or nothing if it has none. Limits that rest on
    extrapolation are not `sure`, and are not called 95%."""
    lower, upper = scale * float(interval.lower), scale * float(interval.upper)
    if lower == upper or (np.isnan(lower) and np.isnan(upper)):
        return ""
    return f" ({'95% interval' if sure else 'roughly'} {from_to(lower, upper, digits=digits)})"


def class_rows(
    found: core.Classification | core.AgingEvidence, names: Collection[str]
) -> list[dict[str, object]]:
    """For data each class has a status. For a distribution it holds, or two times show why not."""
    rows: list[dict[str, object]] = []
    for name in names:
        row: dict[str, object] = {"Class": name}
        if set(names) <= CLASS_NAMES.keys():
            row["Meaning"] = CLASS_NAMES[name]
        if isinstance(found, core.AgingEvidence):
            row["Evidence"] = found.status(name)
        elif witness := found[name].witness:
            row["Holds"] = f"no: {num(witness[0])}, {num(witness[1])}"
        elif found[name].decided:
            row["Holds"] = "yes" if found[name].holds else "no"
        else:
            row["Holds"] = "undefined"
        rows.append(row)
    return rows


def curve_only(subject: Subject) -> str:
    if subject.source is None:
        return ""
    return "This describes the estimated curve, not the evidence: another sample could differ."
