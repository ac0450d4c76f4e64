"""The hazard with its weighted and plain means (Bhattacharjee, Sunoj and Anwar, Figure 1)."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.calls import INPUT, Call
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import curve_of, method_of, shading
from core.charts.figures import Curve, Figure
from core.charts.quantities import HAZARD
from core.wording.text import sentences
from pages.ui.frame.view import Result
from pages.ui.pickers.weight import NO_WEIGHT, ChosenWeight, pick_weight
from pages.ui.settings.controls import Settings

from . import at_one_age

_EXTENDED = "The means also rest on the curve's extension back to 0, the harmonic ones most of all."


def view(subject: Subject, settings: Settings) -> Result:
    weight = pick_weight(subject, settings)
    # A band to shade, and the kernel estimate, are there for the paper's figure.
    of_paper = settings.get("shade") is not None or settings.get("estimate") == "kernel"
    lines = settings.unseen().switch("lines", "", of_paper)
    result = (
        _at_every_age(subject, weight, settings)
        if lines
        else at_one_age.view(subject, weight, settings)
    )
    settings.switch("lines", "Every age, as in Figure 1", of_paper)
    return replace(
        result,
        method=[method_of(subject), _EXTENDED if subject.estimate else ""],
    )


def _at_every_age(subject: Subject, weight: ChosenWeight, settings: Settings) -> Result:
    shaded = _pick_shaded(subject, settings)
    hazard = Curve(HAZARD.name, subject.times, subject.model.hazard(subject.times), HAZARD.style)
    curves = {"hazard": HAZARD.curve(subject) if shaded == "hazard" else hazard}
    curves |= _means(subject, weight, "", shaded) | _means(subject, NO_WEIGHT, "plain_", shaded)
    shown = list(curves.values())
    figure = replace(HAZARD.figure(subject, shown, title="The hazard and its means"), zero=False)
    if shaded and settings.get("shade"):  # Bands can be compared only if the axis stays.
        widest = replace(figure, curves=[HAZARD.curve(subject), *map(Curve.without_band, shown)])
        heights = figures.y_domain(widest, [each.rows() for each in widest.curves])
        figure = replace(figure, y_range=heights)
    ends = {each.label: float(np.asarray(each.y)[-1]) for each in shown[1:]}
    return Result(
        at_one_age.say(subject, weight, subject.round_end),
        [replace(figure, named_at_end=True)],
        sentences("Thick lines are weighted, thin ones plain.", shading(subject)),
        [at_one_age.why_zero(subject, ends)],
        [_relative(subject, curves)],
    )


def _pick_shaded(subject: Subject, settings: Settings) -> str:
    if subject.estimate is None:
        return ""
    options = {name: f"Weighted {name}" for name in figures.MEANS}
    options |= {"hazard": "Hazard"} | {f"plain_{name}": f"Plain {name}" for name in figures.MEANS}
    return settings.choice("shade", "Shade the band of", options)


def mean_curve(subject: Subject, weight: ChosenWeight, mean: str) -> Curve:
    """One mean, with its band."""
    of = Call(core.weighted_mean, INPUT, subject.times, weight.in_band(subject), mean)
    return curve_of(subject, f"Weighted {mean}", figures.MEANS[mean], of, draws=weight.draws)


def _means(subject: Subject, weight: ChosenWeight, prefix: str, shaded: str) -> dict[str, Curve]:
    """By their codes. Only the one that is shaded takes the work of a band."""
    model, times, curves = subject.model, subject.times, {}
    found = subject.remember(core.weighted_means, model, times, weight.of(subject))
    kind, styles = ("Plain", figures.PLAIN_MEANS) if prefix else ("Weighted", figures.MEANS)
    for mean, style in styles.items():
        curve = Curve(f"{kind} {mean}", times, getattr(found, mean), style)
        if shaded == prefix + mean:
            banded = mean_curve(subject, weight, mean)
            curve = replace(curve, lower=banded.lower, upper=banded.upper, truth=banded.truth)
        curves[prefix + mean] = curve
    return curves


def _relative(subject: Subject, curves: dict[str, Curve]) -> Figure:
    """Where the means lie close together, this shows their order and what the weight does."""
    base = np.asarray(curves["plain_arithmetic"].y)
    with np.errstate(all="ignore"):
        ratios = [
            Curve(c.label, c.x, 100 * (np.asarray(c.y) / base - 1), c.style)
            for code, c in curves.items()
            if code != "hazard" and np.any(c.y)
        ]
    return Figure(
        "The means, magnified",
        subject.terms.time_title,
        "% above the plain average",
        ratios,
        zero=False,
        named_at_end=True,
    )
