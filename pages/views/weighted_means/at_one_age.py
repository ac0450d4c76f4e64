"""What an average of the hazard is: the weight shaded under it, and the means as levels."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

import core
from core.analysis.calls import INPUT, Call
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import shading
from core.charts.figures import Boxes, Curve, Figure
from core.charts.quantities import HAZARD
from core.wording.sizes import interval_words
from core.wording.text import listed, num, plain, sentences
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.pickers.weight import ChosenWeight
from pages.ui.settings.controls import Settings

_STRIPS, _DARKEST = 36, 0.62
_CLOSE, _ROOM_FOR_THE_BAND = 0.02, 1.15


def view(subject: Subject, weight: ChosenWeight, settings: Settings) -> Result:
    first, last = subject.span
    age = settings.age("Average up to", first, last, first + 0.8 * (last - first))
    weighted, plain_means = (
        subject.remember(core.weighted_means, subject.model, age, each)
        for each in (weight.of(subject), None)
    )
    means = {mean: float(getattr(weighted, mean)) for mean in figures.MEANS}
    figure, left_out = _figure(subject, weight, age, means, float(plain_means.arithmetic))
    rows = [
        {"Mean": mean.capitalize(), "Weighted": value, "Plain": float(getattr(plain_means, mean))}
        for mean, value in means.items()
    ]
    return Result(
        say(subject, weight, age),
        [figure],
        sentences(
            "The bluer an age, the more it counts. Each level is a mean of the hazard over those "
            "ages.",
            "The geometric and harmonic means are too close to draw: the table has them."
            if left_out
            else "",
            shading(subject).replace("Shading", "Light shading"),
        ),
        [why_zero(subject, means)],
        [Table("The six means", rows, digits=4)],
    )


def _figure(
    subject: Subject, weight: ChosenWeight, age: float, means: dict[str, float], average: float
) -> tuple[Figure, bool]:
    """Return the picture, and whether it leaves out two means that another line would hide."""
    model, hazard = subject.model, HAZARD.curve(subject)
    edges = np.linspace(model.support[0], age, _STRIPS + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    weights = np.nan_to_num(weight.on(model)(middles), posinf=0)
    is_constant = np.ptp(weights) == 0
    shades = (_DARKEST / 2 if is_constant else _DARKEST) * weights / (weights.max() or 1)
    strips = Boxes(
        "The weight", figures.SKY, edges[:-1], edges[1:], 0, model.hazard(middles), shades, False
    )
    left_out = bool(abs(means["arithmetic"] - means["harmonic"]) < _CLOSE * means["arithmetic"])
    kind, ages = "Plain" if is_constant else "Weighted", [edges[0], subject.span[1]]
    levels = [
        Curve(f"{kind} {mean}", ages, value, figures.MEANS[mean])
        for mean, value in means.items()
        if mean == "arithmetic" or not left_out
    ]
    if not is_constant:
        levels.append(Curve("Plain arithmetic", ages, average, figures.PLAIN_MEANS["arithmetic"]))
    here = Curve(
        f"t = {num(age, 6)}", age, [0, float(model.hazard(age))], figures.REFERENCE, in_legend=False
    )
    figure = HAZARD.figure(subject, [hazard, *levels, here], title="The hazard and its means")
    # The band may flare, and the heights are chosen without it so that the means stay apart.
    lines = [each.without_band().rows() for each in figure.curves]
    top = figures.y_domain(figure, lines)[1] * (_ROOM_FOR_THE_BAND if subject.estimate else 1)
    return replace(figure, y_range=(0, top), boxes=[strips], named_at_end=True), left_out


def say(subject: Subject, weight: ChosenWeight, age: float) -> str:
    mean = Call(core.weighted_mean, INPUT, age, weight.in_band(subject), "arithmetic")
    found = subject.band(mean, pointwise=True, draws=weight.draws)
    average = float(subject.remember(core.weighted_mean, subject.model, age, None, "arithmetic"))
    comparison = "That is also the plain average."
    if not np.isclose(found.estimate, average, rtol=1e-3, atol=0):
        comparison = f"With no weight it averages {num(average)}."
    truth = ""
    if subject.truth is not None:
        true_mean = core.weighted_mean(subject.truth, age, weight.on(subject.truth), "arithmetic")
        truth = f" In truth it is {num(true_mean)}."
    return (
        f"Up to {subject.terms.when(age, 4)}, the hazard weighted by w(t) = "
        f"{plain(weight.of(subject).name)} averages **{num(found.estimate)} per "
        f"{plain(subject.terms.one_unit)}**{interval_words(found)}.{truth} {comparison}"
    )


def why_zero(subject: Subject, means: Mapping[str, float]) -> str:
    names = [name.lower() for name, value in means.items() if value == 0]
    if not names:
        return ""
    cause = "the hazard starts so close to 0 that the integral of 1/h (or of ln h) diverges"
    if subject.model.truncated:
        cause = "the kernel estimate is clipped to 0 on a stretch, which the spline never is"
    return f"The {listed(names)} {'means are' if len(names) > 1 else 'mean is'} 0 here: {cause}."
