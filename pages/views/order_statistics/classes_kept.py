"""Which of the part's classes the system keeps (Theorem 3.2 and Lemma 3.1)."""

import numpy as np

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result
from pages.ui.pickers.system import System, pick_system
from pages.ui.wording import verdicts
from pages.ui.wording.text import checked, num

_NAMES = ("IFRR", "DFRR", "IFR", "DFR", "IFRA", "DFRA", "IAI", "DAI")
# IFR and IFRA pass to any such system too (Barlow and Proschan, 1975).
_INHERITED = ("DFRR", "IFR", "IFRA")
_FIRST = "The first failure has n times the part's hazard, so it **keeps every class**."
_METHOD = (
    "Theorem 3.2: a decreasing failure rate ratio (DFRR) passes from the part to every order "
    "statistic. The system's hazard is the part's divided by w(p). Its elasticity is the part's, "
    "plus the part's aging intensity times the curve of Lemma 3.1."
)


def view(subject: Subject, settings: Settings) -> Result:
    system, method = pick_system(subject, settings), [_METHOD]
    if subject.data:
        answer, rows = _of_data(system, subject.data.evidence())
    else:
        part, own = verdicts.classes_of(subject), system.classes
        answer = _say(system, part, own)
        rows = [{"Class": n, "Part": part[n].holds, "System": own[n].holds} for n in _NAMES]
        method.append(checked(own.checked))
    p = np.linspace(0.005, 0.995, 100)
    curve = Curve(
        "−p ln(p) w′(p) / w(p)", p, core.lemma_curve(p, system.k, system.n), figures.ELASTICITY
    )
    return Result(
        answer,
        [
            Table("Classes of the part and the system", rows),
            Figure(
                "The curve of Lemma 3.1",
                "The part's reliability, p",
                "Elasticity added, per intensity",
                [curve],
            ),
        ],
        "The curve is what redundancy adds to the elasticity. As the part ages, p falls, and so "
        "does what is added.",
        method=[*method, "; ".join(f"{name}: {verdicts.CLASS_NAMES[name]}" for name in _NAMES)],
        python=[*system.code[:2], "print(core.classify(part), core.classify(system))"],
    )


def _of_data(system: System, evidence: core.AgingEvidence) -> tuple[str, list[Row]]:
    def of_system(name: str) -> str:
        inherited = name in _INHERITED and evidence.status(name) == "supported"
        return evidence.status(name) if inherited or system.k == 1 else "does not follow"

    rows: list[Row] = [
        {"Class": name, "Part": evidence.status(name), "System": of_system(name)} for name in _NAMES
    ]
    passed = (
        _FIRST
        if system.k == 1
        else "Of these, only DFRR, IFR and IFRA are known to pass to the system."
    )
    return f"For one part: {verdicts.statuses(system.part, evidence, _NAMES)} {passed}", rows


def _say(system: System, part: core.Classification, own: core.Classification) -> str:
    kept = part["DFRR"].holds and own["DFRR"].holds
    if system.k == 1:
        return _FIRST
    if part["IFRR"].holds and (lost := own["IFRR"].witness):
        text = (
            "The part is IFRR but **the system is not**: its elasticity falls between t = "
            f"{num(lost[0])} and {num(lost[1])}."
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
