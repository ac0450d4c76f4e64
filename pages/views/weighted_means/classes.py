"""The classes that the weighted means define (sections 4 and 5)."""

import itertools

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.class_diagram import CLICK, class_diagram, node
from core.charts.curves import method_of, shading
from core.charts.figures import Curve, Figure
from core.charts.quantities import HAZARD, with_stretches
from core.checks import FloatArray
from core.questions import verdicts
from core.wording import classes
from core.wording.text import checked, listed, sentences
from pages.ui.frame.view import Result
from pages.ui.pickers.weight import pick_weight
from pages.ui.settings.controls import Settings

from .at_one_age import why_zero
from .the_means import mean_curve

_GRID = ("IFR", "Iw-AFR", "Iw-GFR", "Iw-HFR"), ("DFR", "Dw-HFR", "Dw-GFR", "Dw-AFR")
_NAMES = (*_GRID[0], *_GRID[1])
_MEANS = {mean[0].upper(): mean for mean in figures.MEANS}
_METHOD = [
    "IFR ⊆ Iw-AFR ⊆ Iw-GFR ⊆ Iw-HFR (Theorem 4.3), and DFR ⊆ Dw-HFR ⊆ Dw-GFR ⊆ Dw-AFR (Theorem "
    "4.4). Increasing includes constant.",
    "In the star-shaped forms (Theorems 5.2 and 5.3), the slope of a chord from the origin is the "
    "mean, or for the geometric one its logarithm. So the mean increases exactly when the curve "
    "stays below all such chords.",
]


def view(subject: Subject, settings: Settings) -> Result:
    weight = pick_weight(subject, settings)
    # A released link names the mean to draw.
    drawn = settings.unseen().choice("mean", "", {mean: mean for mean in figures.MEANS})
    name = settings.choice("witness", "Class", {n: n for n in _NAMES}, f"Iw-{drawn[0].upper()}FR")
    model, w, method = subject.model, weight.of(subject), list(_METHOD)
    figure = HAZARD.figure(subject)
    if "-" in name:
        curve = mean_curve(subject, weight, _MEANS[name[3]])
        curves = [curve] if np.any(curve.y) else [HAZARD.curve(subject), curve]
        figure = HAZARD.figure(subject, curves, title=f"The weighted {_MEANS[name[3]]} mean")
    found: core.AgingEvidence | core.Classification
    if source := subject.data:
        found = source.evidence(w, brief=False)
        answer = verdicts.statuses(subject, found, _NAMES)
        figure = with_stretches(figure, found, name)
        method.append(method_of(subject))
    else:
        found = subject.remember(core.classify, model, w)
        held = [each for each in _NAMES if found[each].holds]
        answer = (
            f"Under this weight it is **{listed(held)}**."
            if held
            else "Under this weight it is in **none of the classes**: every mean turns."
        )
        method += [
            checked(found.checked),
            *(f"{each}: {found[each].note}" for each in _GRID[0] if found[each].note),
        ]
    form = subject.remember(core.star_form, model, subject.times, w)
    nodes = [[node(found, each) for each in row] for row in _GRID]
    arrows = [pair for row in nodes for pair in itertools.pairwise(row)]
    truth = verdicts.true_classes(subject, weight.on(subject.truth or model))
    return Result(
        f"{answer}  \n"
        + sentences(
            classes.explain(name), classes.verdict_on(found, name), classes.in_truth(truth, name)
        ),
        [
            class_diagram(
                "What implies what",
                list(zip(*nodes, strict=True)),
                arrows,
                classes.verdicts_for(found),
                ("witness", name),
            ),
            figure,
        ],
        shading(subject),
        [_say_zero(subject, w)],
        tip=CLICK,
        details=[
            _star("arithmetic", form.weight, form.hazard, "Integral of w h"),
            _star("geometric", form.weight, form.log_hazard, "Integral of w ln h"),
        ],
        method=method,
    )


def _say_zero(subject: Subject, weight: core.Weight) -> str:
    means = subject.remember(core.weighted_means, subject.model, subject.times, weight)
    reason = why_zero(subject, {name: float(getattr(means, name)[-1]) for name in figures.MEANS})
    if not reason:
        return ""
    return f"{reason} Such a mean counts as increasing only because the hazard lies above it."


def _star(name: str, x: FloatArray, y: FloatArray, y_title: str) -> Figure:
    curves = [
        Curve("The integral", np.append(0, x), np.append(0, y), figures.MEANS[name]),
        Curve("A chord from the origin", [0, x[-1]], [0, y[-1]], figures.REFERENCE),
    ]
    return Figure(f"Star-shaped form, {name} mean", "Integral of w", y_title, curves)
