"""The inequalities of section 3."""

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure
from core.questions.verdicts import curve_only
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.pickers.weight import pick_weight
from pages.ui.settings.controls import Settings

_DIRECTIONS = {1: "rises", -1: "falls", 0: "is constant", None: "both rises and falls"}
_SIGNS = {">=": "≥", "<=": "≤", "=": "="}
_KINDS = {"3.5": "Proposition", "3.6": "Remark", "3.7": "Theorem"}


def view(subject: Subject, settings: Settings) -> Result:
    weight, model, times = pick_weight(subject, settings), subject.model, subject.times
    k = settings.whole("k", "Times the weight is applied, k", 1, 5, 1)
    found = subject.remember(core.mean_bounds, model, times, weight.on(model), k)
    codes = {
        key.replace("(", "-").replace(")", "").replace(" ", "-"): key for key in found.inequalities
    }
    labels = {code: f"{_KINDS[key[:3]]} {key}" for code, key in codes.items()}
    bound = found.inequalities[codes[settings.choice("bound", "Inequality", labels)]]
    verdict = f"**This inequality does not apply.** It needs this condition: {bound.hypothesis}."
    if bound.relation:
        verdict = f"**{bound.left_name} {_SIGNS[bound.relation]} {bound.right_name} at every age.**"
    curves = [
        Curve(bound.left_name, times, bound.left, figures.SIDES[0]),
        Curve(bound.right_name, times, bound.right, figures.SIDES[1]),
    ]
    rows = [
        {
            "Result": key,
            "Left": each.left_name,
            "Promised": _SIGNS.get(each.relation or "", "nothing"),
            "Right": each.right_name,
            "Left at the end": each.left[-1],
            "Right at the end": each.right[-1],
            "Hypothesis": each.hypothesis,
        }
        for key, each in found.inequalities.items()
    ]
    return Result(
        f"{verdict} Over these ages, the "
        f"{'estimated ' if subject.data else ''}hazard {_DIRECTIONS[found.hazard_direction]} "
        f"and the weight {_DIRECTIONS[found.weight_direction]}.",
        [Figure("Both sides of the inequality", subject.terms.time_title, "Value", curves)],
        "A, G and H are the plain means, ʷ marks a weighted one, and hₖ = wᵏ h.",
        [curve_only(subject)],
        [Table("Bounds", rows)],
        ["Theorem 3.7 is given in corrected form: see the notes on the papers.", weight.unit_note],
    )
