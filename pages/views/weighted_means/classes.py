"""The classes that the weighted means define (sections 4 and 5)."""

import numpy as np

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure, FloatArray
from pages.ui.charts.quantities import HAZARD, with_stretches
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.pickers.weight import pick_weight
from pages.ui.wording import verdicts
from pages.ui.wording.text import checked, listed

from .the_means import mean_curve

_NAMES = ("IFR", "Iw-AFR", "Iw-GFR", "Iw-HFR", "DFR", "Dw-HFR", "Dw-GFR", "Dw-AFR")
_READING = (
    "Iw-AFR: the weighted arithmetic mean increases. Dw-GFR: the geometric one decreases. And so "
    "on."
)
_METHOD = [
    "IFR ⊆ Iw-AFR ⊆ Iw-GFR ⊆ Iw-HFR (Theorem 4.3), and DFR ⊆ Dw-HFR ⊆ Dw-GFR ⊆ Dw-AFR (Theorem "
    "4.4). Increasing includes constant. After a no come two times that show it.",
    "In the star-shaped forms (Theorems 5.2 and 5.3), the slope of a chord from the origin is the "
    "mean, or for the geometric one its logarithm. So the mean increases exactly when the curve "
    "stays below all such chords.",
]


def view(subject: Subject, settings: Settings) -> Result:
    weight = pick_weight(subject, settings)
    mean = settings.choice(
        "mean", "Mean to draw", {name: name.capitalize() for name in figures.MEANS}
    )
    model, w = subject.model, weight.on(subject.model)
    curve, method = mean_curve(subject, weight, mean), list(_METHOD)
    figure = HAZARD.figure(subject, [curve], title=f"The weighted {mean} mean")
    found: core.AgingEvidence | core.Classification
    if source := subject.data:
        found = source.evidence(w, brief=False)
        answer = verdicts.statuses(subject, found, _NAMES)
        figure = with_stretches(figure, found, f"Iw-{mean[0].upper()}FR")
        method.append(subject.method())
        arguments = f"{source.sample_code}, {weight.code}{subject.level_code}"
        python = f"print(core.aging_evidence({arguments}).to_frame())"
    else:
        found = subject.remember(lambda: core.classify(model, w))
        held = [name for name in _NAMES if found[name].holds]
        answer = (
            f"Under this weight it is **{listed(held)}**."
            if held
            else "Under this weight it is in **none of the classes**: every mean turns."
        )
        method += [
            checked(found.checked),
            *(f"{name}: {found[name].note}" for name in _NAMES[:4] if found[name].note),
        ]
        python = f"print(core.classify(model, {weight.code}).to_frame())"
    form = subject.remember(lambda: core.star_form(model, subject.times, w))
    return Result(
        answer,
        [Table("Weighted classes", verdicts.class_rows(found, _NAMES)), figure],
        _READING,
        more=[
            _star("arithmetic", form.weight, form.hazard, "Integral of w h"),
            _star("geometric", form.weight, form.log_hazard, "Integral of w ln h"),
        ],
        method=method,
        python=[f"model = {subject.code}", python],
    )


def _star(name: str, x: FloatArray, y: FloatArray, y_title: str) -> Figure:
    curves = [
        Curve("The integral", np.append(0, x), np.append(0, y), figures.MEANS[name]),
        Curve("A chord from the origin", [0, x[-1]], [0, y[-1]], figures.REFERENCE),
    ]
    return Figure(f"Star-shaped form, {name} mean", "Integral of w", y_title, curves)
