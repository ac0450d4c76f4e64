"""Both designs' curves (Swain, Bhattacharjee and Misra, Figures 1 to 4)."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

import core
from core.analysis.pair import Pair
from core.analysis.subject import POINTS, Subject
from core.charts import figures, quantities
from core.charts.figures import Curve, Figure, Style
from core.wording.text import message, plain

MEASURES = {
    "reliability": quantities.SURVIVAL,
    "hazard": quantities.HAZARD,
    "reversed_hazard": quantities.REVERSED,
    "intensity": quantities.INTENSITY,
}


def figure_of(pair: Pair, measure: str) -> tuple[Figure | None, list[str]]:
    curves, problems = curves_of(
        pair, measure, zip(pair.sides, pair.labels, figures.SIDES, strict=True)
    )
    title = "Reliability" if measure == "reliability" else ""
    if not curves:
        return None, problems
    figure = MEASURES[measure].figure(pair.sides[0], curves, title=title)
    return replace(figure, log_y=measure == "reversed_hazard"), problems


def curves_of(
    pair: Pair, measure: str, sides: Iterable[tuple[Subject, str, Style]]
) -> tuple[list[Curve], list[str]]:
    """With the reason for each side that has none."""
    curves, problems = [], []
    for side, label, style in sides:
        try:
            curves.append(_curve(pair, side, measure, label, style))
        except core.CannotTell as error:
            problems.append(f"{plain(label)}: {message(error)}")
    return curves, problems


def _curve(pair: Pair, side: Subject, measure: str, label: str, style: Style) -> Curve:
    if side.data is None:
        times = np.linspace(*pair.model_span, POINTS + 1)[1:]
        return Curve(label, times, MEASURES[measure].function(side.model, times), style)
    if pair.method == "smooth":
        return MEASURES[measure].curve(side, label, style)
    estimates = pair.intervals(side.data)
    if measure == "intensity":
        ends = np.column_stack([estimates.start, estimates.end])
        return Curve(
            label, ends.ravel(), (ends * estimates.intensity_slope[:, None]).ravel(), style
        )
    values = getattr(estimates, measure)
    last = estimates.final_reliability if measure == "reliability" else values[-1]
    return Curve(
        label,
        np.append(estimates.start, estimates.end[-1]),
        np.append(values, last),
        style,
        kind="step",
    )
