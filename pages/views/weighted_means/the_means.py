"""The hazard with its weighted and plain means (Bhattacharjee, Sunoj and Anwar, Figure 1)."""

from dataclasses import replace

import numpy as np

import core
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure, FloatArray
from pages.ui.pickers.weight import ChosenWeight, pick_weight
from pages.ui.quantities import HAZARD
from pages.ui.settings import Settings
from pages.ui.subject import Subject
from pages.ui.text import listed, num, plain, sentences
from pages.ui.verdicts import interval_words
from pages.ui.view import Result

_EXTENDED = "The means also rest on the curve's extension back to 0, the harmonic ones most of all."


def stacked(means: core.Means) -> FloatArray:
    """The three means on the second last axis, after any draws."""
    return np.stack([means.arithmetic, means.geometric, means.harmonic], axis=-2)


def view(subject: Subject, settings: Settings) -> Result:
    weight, shaded = pick_weight(subject, settings), _pick_shaded(subject, settings)
    curves = {"hazard": HAZARD.curve(subject)}
    curves |= _means(subject, weight, banded=True) | _means(
        subject, None, banded=shaded.startswith("plain")
    )
    shown = [
        c if code == shaded else replace(c, lower=np.nan, upper=np.nan)
        for code, c in curves.items()
    ]
    return Result(
        _say(subject, weight, curves["arithmetic"], curves["plain_arithmetic"]),
        [
            HAZARD.figure(subject, shown, title="The hazard and its means"),
            _relative(subject, curves),
        ],
        sentences(
            "Thick lines are weighted, thin ones plain. Click a name in a legend to pick out its "
            "line.",
            subject.shading,
        ),
        [_why_zero(subject, shown[1:])],
        method=[subject.method(), _EXTENDED if subject.estimate else ""],
        python=[
            f"model = {subject.code}",
            f"t = {subject.times_code}",
            "hazard = model.hazard(t)",
            f"weighted = core.weighted_means(model, t, {weight.code})",
            "plain = core.weighted_means(model, t)",
            "print(hazard, weighted.arithmetic, weighted.geometric, weighted.harmonic)",
        ],
    )


def _pick_shaded(subject: Subject, settings: Settings) -> str:
    if subject.estimate is None:
        return ""
    options = {name: f"Weighted {name}" for name in figures.MEANS}
    options |= {"hazard": "Hazard"} | {f"plain_{name}": f"Plain {name}" for name in figures.MEANS}
    return settings.choice("shade", "Shade the band of", options)


def _means(subject: Subject, weight: ChosenWeight | None, *, banded: bool) -> dict[str, Curve]:
    times, code = subject.times, weight.code if weight else "None"

    def of(model: core.Lifetime) -> FloatArray:
        return stacked(core.weighted_means(model, times, weight.on(model) if weight else None))

    if banded:
        found = subject.band(("means", code), of, draws=weight.draws if weight else None)
        rows = np.stack([found.estimate, found.lower, found.upper], axis=1)
    else:
        rows = subject.remember(("means", code), lambda: of(subject.model))[:, None]
    kind, prefix, styles = (
        ("Weighted", "", figures.MEANS) if weight else ("Plain", "plain_", figures.PLAIN_MEANS)
    )
    return {
        prefix + name: Curve(f"{kind} {name}", times, row[0], style, *row[1:])
        for (name, style), row in zip(styles.items(), rows, strict=True)
    }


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
        subject.time_title,
        "% above the plain average",
        ratios,
        zero=False,
    )


def _say(subject: Subject, weight: ChosenWeight, weighted: Curve, unweighted: Curve) -> str:
    last, average = core.Interval(*weighted.rows()[1:, -1]), unweighted.rows()[1, -1]
    comparison = "That is also the plain average."
    if not np.isclose(last.estimate, average, rtol=1e-3, atol=0):
        hazard = "estimated hazard" if subject.source else "hazard"
        side = "higher" if last.estimate > average else "lower"
        comparison = (
            f"The plain average is {num(average)}: this weight stresses ages at which the "
            f"{hazard} is {side}."
        )
    return (
        f"{plain(subject.label)}: up to {subject.when(subject.span[1], 4)}, the hazard weighted "
        f"by w(t) = {plain(weight.on(subject.model).name)} averages **{num(last.estimate)} per "
        f"{plain(subject.one_unit)}**{interval_words(last)}. {comparison}"
    )


def _why_zero(subject: Subject, means: list[Curve]) -> str:
    names = [curve.label.lower() for curve in means if np.asarray(curve.y)[-1] == 0]
    if not names:
        return ""
    cause = "the hazard starts so close to 0 that the integral of 1/h (or of ln h) diverges"
    if subject.model.truncated:
        cause = "the kernel estimate is clipped to 0 on a stretch, which the spline never is"
    return f"The {listed(names)} {'means are' if len(names) > 1 else 'mean is'} 0 here: {cause}."
