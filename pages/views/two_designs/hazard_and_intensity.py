"""Both designs' curves (Swain, Bhattacharjee and Misra, Figures 1 to 4)."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

import core
from core.analysis.pair import Pair
from core.analysis.subject import POINTS, Subject
from core.charts import figures, quantities
from core.charts.curves import method_of
from core.charts.figures import Curve, Figure, Style
from core.questions import verdicts
from core.wording.text import message, plain
from pages.ui.frame.view import Result
from pages.ui.pickers.pair import pick_method, pick_pair
from pages.ui.settings.controls import Settings

MEASURES = {
    "reliability": quantities.SURVIVAL,
    "hazard": quantities.HAZARD,
    "reversed_hazard": quantities.REVERSED,
    "intensity": quantities.INTENSITY,
}
_METHOD = (
    "The aging intensity is the hazard over its average so far. The reversed hazard is, among "
    "units that have failed by t, the rate of having only just failed; there, higher means a "
    "longer life."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_method(pick_pair(subject, settings), settings)
    (hazard, problems), (intensity, _), (reversed_hazard, _) = (
        figure_of(pair, each) for each in ("hazard", "intensity", "reversed_hazard")
    )
    return Result(
        " ".join(_say(side, label) for side, label in zip(pair.sides, pair.labels, strict=True)),
        [each for each in (hazard, intensity) if each],
        "A lower hazard means a longer life. Where the intensity is above 1, the unit is aging.",
        [*pair.cautions, *problems],
        [replace(reversed_hazard, log_y=True)] if reversed_hazard else [],
        [
            _METHOD,
            *(method_of(side) for side in pair.sides if pair.method == "smooth" and not problems),
        ],
    )


def _say(side: Subject, label: str) -> str:
    if side.data is None:
        return f"The hazard of {plain(label)} is **{verdicts.classes_of(side).shape}**."
    return f"The hazard of {plain(label)} **{verdicts.TRENDS[side.data.evidence().trend]}**."


def figure_of(pair: Pair, measure: str) -> tuple[Figure | None, list[str]]:
    curves, problems = curves_of(
        pair, measure, zip(pair.sides, pair.labels, figures.SIDES, strict=True)
    )
    title = "Reliability" if measure == "reliability" else ""
    return MEASURES[measure].figure(
        pair.sides[0], curves, title=title
    ) if curves else None, problems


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
