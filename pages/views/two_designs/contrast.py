"""The ratio of two designs' hazards, and the difference of their aging intensities."""

from collections.abc import Callable

import numpy as np

import core
from core.analysis.pair import Pair
from core.charts import figures
from core.charts.figures import Curve, Figure, Style
from core.charts.quantities import level
from core.checks import FloatArray
from core.wording.text import listed, plain, sentences

_DRAWS = 6000  # With fewer, noise in the edge of the band cuts a clear stretch into pieces.
METHOD = (
    "The constant ratio is Cox's. The curves and their bands come from each group's own estimate."
)


def figures_of(pair: Pair) -> tuple[list[Figure], str]:
    """Return the two pictures, and a sentence on the ages at which the designs clearly differ."""
    low, high = _common_span(pair)
    t = np.linspace(low, high, 50)
    hazards = _contrast(
        pair, "Ratio of hazards", t, lambda a, b: a.hazard(t) / b.hazard(t), figures.HAZARD, _DRAWS
    )
    intensities = _contrast(
        pair,
        "Difference of intensities",
        t,
        lambda a, b: core.aging_intensity(a, t) - core.aging_intensity(b, t),
        figures.INTENSITY,
    )
    stretches = sentences(
        _say_stretches(pair, "hazard", hazards, 1),
        _say_stretches(pair, "aging intensity", intensities, 0),
    )
    return [_figure(pair, hazards, 1), _figure(pair, intensities, 0)], stretches


def _common_span(pair: Pair) -> tuple[float, float]:
    for side in pair.sides:
        try:
            estimate = side.estimate
        except core.CannotTell as error:
            raise core.CannotTell(f"There is no curve for {side.label}. {error}") from None
        if estimate is None:
            raise core.CannotTell("The kernel estimate gives no band. Choose the spline or a fit.")
    low, high = max(side.span[0] for side in pair.sides), min(side.span[1] for side in pair.sides)
    if low >= high:
        raise core.CannotTell(
            "The two groups' failures do not overlap in time, so there is no ratio to draw."
        )
    return low, high


def _contrast(
    pair: Pair,
    title: str,
    t: FloatArray,
    function: Callable[..., FloatArray],
    style: Style,
    draws: int | None = None,
) -> Curve:
    estimates = [side.estimate for side in pair.sides if side.estimate]
    found = pair.remember(
        core.band,
        estimates,
        function,
        level=pair.level,
        simultaneous=True,
        draws=draws,
        vectorized=True,
    )
    laws = [side.truth for side in pair.sides]
    truth = Curve("Truth", t, function(*laws), figures.TRUTH) if all(laws) else None
    return Curve(title, t, found.estimate, style, found.lower, found.upper, truth=truth)


def _say_stretches(pair: Pair, name: str, curve: Curve, neutral: float) -> str:
    ages, _, lower, upper = curve.rows()
    said = []
    for label, clear in zip(pair.labels, (upper < neutral, lower > neutral), strict=True):
        stretches = [
            pair.sides[0].terms.stretch(ages[a], ages[b])
            for a, b in figures.stretches(clear)
            if clear[a] and b > a
        ]
        if stretches:
            said.append(f"{plain(label)} has the lower {name} {listed(stretches)}.")
    return sentences(*said)


def _figure(pair: Pair, curve: Curve, neutral: float) -> Figure:
    reach = np.append(curve.rows()[2:], neutral)
    reach = reach[np.isfinite(reach)]
    curves = [curve, level("No difference", np.asarray(curve.x), neutral)]
    if neutral:
        constant = pair.comparison.hazard_ratio
        if constant and pair.comparison.ages_faster is None and 0 < constant.estimate < np.inf:
            style = figures.Style(figures.BLUE, (2, 3))
            curves.append(Curve("If constant", curve.x, constant.estimate, style))
        y_range = 0.9 * max(reach.min(), 1e-3), 1.1 * min(reach.max(), 1e3)
        return Figure(
            curve.label,
            pair.sides[0].terms.time_title,
            " / ".join(pair.labels),
            curves,
            y_range,
            log_y=True,
        )
    return Figure(
        curve.label,
        pair.sides[0].terms.time_title,
        " − ".join(pair.labels),
        curves,
        (max(reach.min(), -20) - 0.1, min(reach.max(), 20) + 0.1),
    )
