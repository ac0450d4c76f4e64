"""The hazard, its elasticity and the aging intensity."""

from functools import partial

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import method_of, shading
from core.charts.figures import Curve, Figure
from core.charts.quantities import ELASTICITY, HAZARD, INTENSITY, Quantity, with_stretches
from core.checks import FloatArray
from core.questions import verdicts
from core.wording.text import sentences
from pages.ui.frame.view import Result, attempt
from pages.ui.settings.controls import Settings

_CLASSES = {HAZARD: ("IFR", "DFR"), ELASTICITY: ("IFRR", "DFRR"), INTENSITY: ("IAI", "DAI")}
_METHOD = (
    r"The elasticity is $t\,h'(t)/h(t)$: it rises exactly when the ratio does for every α "
    r"(Proposition 2.4). The aging intensity is $t\,h(t)/H(t)$, where $H$ is the hazard's "
    "integral."
)


def view(subject: Subject, settings: Settings) -> Result:
    source = subject.data
    more = [attempt(partial(_time_on_test, source))] if source else []
    return Result(
        _say(subject),
        [_figure(subject, quantity) for quantity in _CLASSES],
        sentences("An elasticity above 0, or an intensity above 1, means aging.", shading(subject)),
        more=more,
        method=[_METHOD, method_of(subject)],
    )


def _say(subject: Subject) -> str:
    if subject.data:
        return verdicts.statuses(
            subject,
            subject.data.evidence(),
            [name for pair in _CLASSES.values() for name in pair],
        )
    found, parts = verdicts.classes_of(subject), []
    for quantity, (rising, falling) in _CLASSES.items():
        move = f"**falls** ({falling})" if found[falling].holds else "**turns**"
        if found[rising].holds:
            move = "**is constant**" if found[falling].holds else f"**rises** ({rising})"
        parts.append(f"The {quantity.name.lower()} {move}.")
    return sentences(*parts)


def _figure(subject: Subject, quantity: Quantity) -> Figure:
    figure = quantity.figure(subject)
    return (
        with_stretches(figure, subject.data.evidence(), _CLASSES[quantity][0])
        if subject.data
        else figure
    )


def _time_on_test(source: DataSubject) -> Figure:
    def curve() -> FloatArray:
        result = core.total_time_on_test(source.sample)
        return Curve("", result.failed, result.scaled, figures.SURVIVAL).rows()

    failed, scaled = source.remember(curve)[:2]
    curves = [
        Curve("Data: concave if the hazard rises", failed, scaled, figures.SURVIVAL),
        Curve("No aging", np.linspace(0, 1, 11), np.linspace(0, 1, 11), figures.REFERENCE),
    ]
    return Figure(
        "Total time on test (TTT)",
        "Share of the failures",
        "Share of the time on test",
        curves,
        (0, 1.02),
    )
