"""The six tests behind the headline."""

from core.analysis.subject import Subject
from core.questions import verdicts
from core.wording.classes import CLASSES
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result, Text
from pages.ui.settings.controls import Settings

_NULLS = {
    "IFR": "a constant hazard",
    "DFR": "a constant hazard",
    "IFRR": "a Weibull",
    "DFRR": "a Weibull",
}
_METHOD = (
    "No direction is chosen beforehand, and all six tests share one chance of a false finding. "
    "So a verdict needs more than a small one-sided p, and the p that a sentence quotes allows "
    "for that. Once a constant hazard is rejected, a direction can also come from a clear rise or "
    "fall of the spline's draws. A bathtub or a hump contradicts both IFR and DFR."
)


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.data is not None
    evidence = subject.data.evidence()
    rows = [
        {
            "Claim": f"{name}: {CLASSES[name].name}" if name in _NULLS else f"A {name}",
            "Tested against": _NULLS.get(name, "a hazard that does not turn"),
            "Statistic": result.statistic,
            "One-sided p": result.pvalue,
            "p, allowing for all six": evidence.pvalue(name),
            "Verdict": evidence.status(name),
        }
        for name, result in evidence.tests.items()
    ]
    reasons = [
        evidence.skipped[name] for name in ("IFR", "IFRR", "bathtub") if name in evidence.skipped
    ]
    return Result(
        f"{verdicts.trend_in_data(subject)} {verdicts.relative_aging_in_data(subject)}",
        [Table("Tests for aging", rows, digits=2)] if rows else [],
        "One of six p-values may be small by chance, so the answer uses the p that allows for all "
        "six. Supported means evidence of a trend. It does not prove the trend at every age.",
        more=[Text(reason) for reason in dict.fromkeys(reasons)],
        method=[
            _METHOD,
            "Sizes have limits from the spline's draws, or with few failures from a Weibull fit.",
        ],
    )
