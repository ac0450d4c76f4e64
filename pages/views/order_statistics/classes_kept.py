"""Which of the part's classes the system keeps (Theorem 3.2 and Lemma 3.1)."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.class_map import CLICK, class_map, node
from core.charts.curves import shading
from core.charts.figures import Curve, Figure
from core.charts.quantities import AVERAGE, ELASTICITY, HAZARD, INTENSITY
from core.questions import verdicts
from core.wording import classes
from core.wording.text import checked, listed, told_apart
from pages.ui.frame.view import Result, Text, attempt
from pages.ui.pickers.system import System, pick_system
from pages.ui.settings.controls import Settings

_GRID = ("IFRR", "DFRR"), ("IFR", "DFR"), ("IFRA", "DFRA"), ("IAI", "DAI")
_NAMES = tuple(name for row in _GRID for name in row)
_SHOWN_BY = {"FRR": ELASTICITY, "FR": HAZARD, "FRA": AVERAGE, "AI": INTENSITY}
# IFR and IFRA pass to any such system too (Barlow and Proschan, 1975).
_INHERITED = ("DFRR", "IFR", "IFRA")
_FIRST = "The first failure has n times the part's hazard, so it **keeps every class**."
_PASSED = "**Only DFRR, IFR and IFRA are known to pass** from the part to the system."
_LEMMA = (
    "This is what redundancy adds to the elasticity. As the part ages, p falls, and so does what "
    "is added."
)
_METHOD = (
    "Theorem 3.2: a decreasing failure rate ratio (DFRR) passes from the part to every order "
    "statistic. The system's hazard is the part's divided by w(p). Its elasticity is the part's, "
    "plus the part's aging intensity times the curve of Lemma 3.1."
)


def view(subject: Subject, settings: Settings) -> Result:
    system, method = pick_system(subject, settings), [_METHOD]
    kept = _NAMES if system.k == 1 else _INHERITED
    part: classes.Found
    if subject.data:
        part = subject.data.evidence()
        held = {each: classes.holds(part, each) for each in _NAMES}
        # Only a first failure tells against a class because its part does.
        own = {n: held[n] if system.k == 1 else (n in kept and held[n]) or None for n in _NAMES}
        answer = _FIRST if system.k == 1 else _PASSED
    else:
        part, found = verdicts.classes_of(subject), system.classes
        own = {each: classes.holds(found, each) for each in _NAMES}
        answer = _say(system, part, found)
        method.append(checked(found.checked))
    lost = classes.holds(part, "IFRR") and own["IFRR"] is False
    name = settings.choice("witness", "Class", {n: n for n in _NAMES}, "IFRR" if lost else "DFRR")
    pairs = {
        each: (
            replace(node(part, each), whose="part"),
            replace(node(part, each), whose="system", holds=own[each]),
        )
        for each in _NAMES
    }
    picture = class_map(
        "What the system keeps",
        [[*pairs[rising], *pairs[falling]] for rising, falling in _GRID],
        [pairs[each] for each in kept],
        classes.verdicts_for(part),
        ("witness", name),
        ["Part", "System"] * 2,
    )
    return Result(
        f"{answer}  \n{classes.explain(name)}",
        [picture, attempt(lambda: system.figure(_SHOWN_BY[name[1:]]))],
        shading(subject),
        method=method,
        details=[_lemma(system), Text(_LEMMA)],
        tip=CLICK,
    )


def _lemma(system: System) -> Figure:
    p = np.linspace(0.005, 0.995, 100)
    values = core.lemma_curve(p, system.k, system.n)
    curve = Curve("−p ln(p) w′(p) / w(p)", p, values, figures.ELASTICITY)
    axes = "The part's reliability, p", "Elasticity added, per intensity"
    return Figure("The curve of Lemma 3.1", *axes, [curve])


def _say(system: System, part: core.Classification, own: core.Classification) -> str:
    kept = part["DFRR"].holds and own["DFRR"].holds
    if system.k == 1:
        return _FIRST
    if part["IFRR"].holds and (lost := own["IFRR"].witness):
        text = (
            "The part is IFRR but **the system is not**: its elasticity falls between t = "
            f"{listed(told_apart(*lost))}."
        )
        return f"{text} DFRR is kept, as Theorem 3.2 promises." if kept else text
    if kept:
        return (
            "The part has a decreasing failure rate ratio (DFRR), and **so does the system**, as "
            "Theorem 3.2 promises."
        )
    if part["DFRR"].holds:
        return (
            "The part is DFRR over the range checked but the system is not: Theorem 3.2 needs "
            "DFRR from time 0."
        )
    return "The part is not DFRR, so Theorem 3.2 promises nothing."
