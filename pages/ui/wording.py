"""Verdicts in plain words."""

import core
from core.aging.classes import Classification
from core.inference.evidence import AgingEvidence

from .subject import Subject
from .text import counted, listed, p_value, percent, plain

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
_TRENDS = {
    "IFR": "**It wears out**: on the whole the hazard rises with age",
    "DFR": "**It improves with age**: on the whole the hazard falls",
    "bathtub": "**It follows a bathtub**: the hazard falls at first and rises later",
    "hump": "**Its hazard has a hump**: it rises at first and falls later",
}


def classes_of(subject: Subject) -> Classification:
    return subject.remember("classes", lambda: core.classify(subject.model))


def relative_class(classes: Classification) -> str:
    held = [name for name in ("IFRR", "DFRR") if classes[name].holds]
    return "neither IFRR nor DFRR" if not held else "both IFRR and DFRR" if held[1:] else held[0]


def how_a_model_ages(subject: Subject) -> str:
    classes = classes_of(subject)
    relative = relative_class(classes)
    text = _SHAPES[classes.shape].format(*map(subject.when, classes.turning_points[:1]))
    text += _PACES.get((classes.shape, relative), "")
    detail = {
        "IFRR": "Its failure rate ratio increases (IFRR).",
        "DFRR": "Its failure rate ratio decreases (DFRR).",
        "both IFRR and DFRR": (
            "Its failure rate ratio is constant: the boundary between increasing (IFRR) and "
            "decreasing (DFRR)."
        ),
    }.get(
        relative, "Its failure rate ratio neither increases (IFRR) nor decreases (DFRR) throughout."
    )
    if subject.model.never_fails > 0:
        detail += f" Of all units, {percent(subject.model.never_fails)} never fail."
    return f"{plain(subject.label)} **{text}**. {detail}"


def _smaller_p(evidence: AgingEvidence, *names: str) -> float:
    return min(map(evidence.pvalue, names))


def trend_in_data(subject: Subject, evidence: AgingEvidence) -> str:
    if evidence.trend:
        return f"{_TRENDS[evidence.trend]} ({p_value(evidence.pvalue(evidence.trend))})."
    if "IFR" not in evidence.tests or subject.source is None:
        return f"**The data cannot tell how it ages.** {evidence.skipped['IFR']}"
    p = p_value(_smaller_p(evidence, "IFR", "DFR"))
    if evidence.relative:
        form = "a bathtub" if evidence.relative == "IFRR" else "a hump"
        return (
            f"**The hazard is not constant**, though it has no overall trend ({p}). "
            f"It bends as {form} does ({p_value(evidence.pvalue(evidence.relative))})."
        )
    lean = "rising" if evidence.tests["IFR"].statistic > 0 else "falling"
    finding = "do not rule out a constant hazard"
    if _smaller_p(evidence, "IFR", "DFR") < 0.2:
        finding = f"hint at a {lean} hazard, but do not rule out a constant one"
    failures = counted(subject.source.sample.failures, "failure")
    return f"**The data cannot tell whether it ages.** The {failures} {finding} ({p})."


def relative_aging_in_data(evidence: AgingEvidence) -> str:
    if "IFRR" not in evidence.tests:
        return f"**The data cannot tell whether its aging speeds up.** {evidence.skipped['IFRR']}"
    if name := evidence.relative:
        verb = "rises" if name == "IFRR" else "falls"
        return (
            f"**Its failure rate ratio {verb} with age** ({p_value(evidence.pvalue(name))} "
            f"against a Weibull). That is evidence of a trend toward {name}, not proof that the "
            f"ratio {verb} at every age."
        )
    name = "IFRR" if evidence.tests["IFRR"].statistic > 0 else "DFRR"
    return (
        "**The data cannot tell whether its aging speeds up.** The evidence for "
        f"a{'n' * (name == 'IFRR')} {CLASS_NAMES[name]} ({name}) is weak (one-sided "
        f"{p_value(evidence.tests[name].pvalue)}): a Weibull, whose ratio is constant, could have "
        "given these data."
    )


def zero_means_note(names: list[str], kernel: bool) -> str:
    cause = (
        "the kernel estimate is clipped to 0 on a stretch, which the spline never is"
        if kernel
        else "the hazard starts so close to 0 that the integral of 1/h (or of ln h) diverges"
    )
    return f"The {listed(names)} mean{'s are' if names[1:] else ' is'} 0 here: {cause}."
