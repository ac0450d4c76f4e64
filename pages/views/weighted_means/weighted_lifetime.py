"""The lifetime whose hazard is w h, beside Rao's weighting of the density (section 2)."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import curve_of, method_of
from core.charts.figures import Curve, Figure
from core.charts.quantities import DENSITY, HAZARD, SURVIVAL, Quantity
from core.checks import FloatArray
from core.wording.text import message, percent, sentences
from pages.ui.frame.view import Result
from pages.ui.pickers.family import describe
from pages.ui.pickers.weight import ChosenWeight, pick_weight
from pages.ui.settings.controls import Settings

_METHOD = (
    r"Weighting the hazard gives a new lifetime with hazard $w(t)\,h(t)$ (Definition 2.2). Rao's "
    r"classical version weights the density instead: $w(t) f(t) / E\,w(T)$. By Proposition 2.3 "
    r"the first is a lifetime if $w \ge 0$, $\int_0^t wh$ is finite inside the support, and (iii) "
    r"$\int_0^\infty wh = \infty$."
)


def view(subject: Subject, settings: Settings) -> Result:
    weight, model, warnings = pick_weight(subject, settings), subject.model, []
    result = subject.remember(core.weighted, model, weight.on(model))
    try:
        rao = subject.remember(core.rao_weighted, model, weight.on(model))
    except core.CannotTell as error:
        rao, warnings = None, [message(error)]
    times, squeezed = _times(subject, weight, result)
    if subject.data and times[0] < subject.span[0]:
        warnings.append(
            f"Before {subject.terms.when(subject.span[0])} the estimate is an extrapolation."
        )
    lasting, hazard, density = (
        _figure(subject, weight, result, rao, each, times, squeezed)
        for each in (SURVIVAL, HAZARD, DENSITY)
    )
    method = [_METHOD, method_of(subject)]
    if subject.data:
        method.append(
            "Rao's version needs the whole tail, so it has no band. With the kernel estimate it "
            "is conditional on failing within its range."
        )
    return Result(
        _say(subject, weight, result),
        [lasting, hazard],
        sentences(
            weight.unit_note,
            "The scales are logarithmic, since the weighted life is so short." if squeezed else "",
        ),
        warnings,
        [density],
        method,
    )


def _times(
    subject: Subject, weight: ChosenWeight, result: core.Lifetime
) -> tuple[FloatArray, bool]:
    """A weight with a unit can end the weighted life long before the baseline's has begun."""
    ends = subject.remember(lambda: float(result.quantile(0.99)))
    start, last = subject.model.support[0], subject.span[1]
    if not start < ends < last / 8:
        return subject.times, False
    return np.minimum(
        start + np.geomspace((ends - start) / 30, last - start, subject.times.size), last
    ), True


def _figure(
    subject: Subject,
    weight: ChosenWeight,
    result: core.Lifetime,
    rao: core.Lifetime | None,
    quantity: Quantity,
    times: FloatArray,
    squeezed: bool,
) -> Figure:
    def of_weighted(drawn: core.Lifetime, t: FloatArray) -> FloatArray:
        if drawn is subject.model:
            return quantity.function(result, t)
        return quantity.function(core.weighted(drawn, weight.on(drawn), check=False), t)

    curves = [
        Curve("Baseline", times, quantity.function(subject.model, times), figures.REFERENCE),
        curve_of(
            subject,
            "Weighted",
            quantity.style,
            of_weighted,
            times,
            weight.draws,
        ),
    ]
    if rao:
        inside = times[times < subject.model.support[1]]
        curves.append(
            Curve("Rao's version", inside, quantity.function(rao, inside), figures.SIDES[1])
        )
    figure = replace(quantity.figure(subject, curves), log_x=squeezed)
    if squeezed and quantity is DENSITY:
        peaks = [np.nanmax(curve.y) for curve in curves[:2]]
        if min(peaks) > 0 and max(peaks) < np.inf:
            return replace(figure, log_y=True, y_range=(min(peaks) / 300, 2 * max(peaks)))
    return replace(figure, log_y=squeezed and quantity is HAZARD)


def _say(subject: Subject, weight: ChosenWeight, result: core.Lifetime) -> str:
    if subject.data:
        return (
            "**Multiplying the hazard by the weight gives a new lifetime.** Rao's classical "
            "version multiplies the density instead, and gives another."
        )
    text = "The weighted hazard gives **a proper lifetime**: every unit fails in the end."
    if result.never_fails > 0:
        text = (
            f"Under the weighted hazard, **{percent(result.never_fails)} of units never fail**. "
            "So it is not a proper lifetime (Proposition 2.3)."
        )
    before, shape = subject.remember(
        lambda: [core.classify(each, brief=True).shape for each in (subject.model, result)],
    )
    change = "stays" if shape == before else f"goes from {before} to"
    text += f" The hazard's shape {change} {shape}."
    if form := weight.form(subject.model):
        text += f" The result is {describe(form)}, of the same family."
    return text
