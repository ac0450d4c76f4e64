"""The ratio of the hazards and the difference of the intensities, with simultaneous bands."""

from collections.abc import Callable

import numpy as np

import core
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure, FloatArray, Style
from pages.ui.pickers.pair import Pair, pick_pair
from pages.ui.quantities import level
from pages.ui.settings import Settings
from pages.ui.subject import Subject
from pages.ui.text import num, plain
from pages.ui.view import Result

_DRAWS = 6000  # With fewer, noise in the edge of the band cuts a clear stretch into pieces.


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_pair(subject, settings)
    low, high = max(side.span[0] for side in pair.sides), min(side.span[1] for side in pair.sides)
    if not all(side.estimate for side in pair.sides):
        raise core.InputError(
            "The kernel estimate gives no band. Choose the spline or a fit in the sidebar."
        )
    if low >= high:
        raise core.InputError(
            "The two groups' failures do not overlap in time, so their hazards cannot be compared."
        )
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
    return Result(
        f"In hazard, {_say(pair, hazards, 1)}. In aging intensity, {_say(pair, intensities, 0)}.",
        [_figure(pair, hazards, 1), _figure(pair, intensities, 0)],
        "The 95% bands are simultaneous: they allow for looking at every time at once.",
        pair.cautions,
        python=[
            f"estimates, t = [{pair.sides[0].estimate_code}, {pair.sides[1].estimate_code}], "
            f"np.linspace({low!r}, {high!r}, 50)",
            "print(core.band(estimates, lambda a, b: a.hazard(t) / b.hazard(t), "
            f"simultaneous=True, draws={_DRAWS}, vectorized=True))",
        ],
    )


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
        (title, t[0], t[-1]),
        lambda: core.band(estimates, function, simultaneous=True, draws=draws, vectorized=True),
    )
    return Curve(title, t, found.estimate, style, found.lower, found.upper)


def _say(pair: Pair, curve: Curve, neutral: float) -> str:
    times, _, lower, upper = curve.rows()
    findings = [
        f"**{plain(label)} is lower from {num(times[a])} to {num(times[b])}**"
        for label, clear in zip(pair.labels, (upper < neutral, lower > neutral), strict=True)
        for a, b in figures.stretches(clear)
        if clear[a]
    ]
    return "; ".join(findings) or "the data cannot tell them apart at any age"


def _figure(pair: Pair, curve: Curve, neutral: float) -> Figure:
    reach = np.append(curve.rows()[2:], neutral)
    reach = reach[np.isfinite(reach)]
    curves = [curve, level("No difference", np.asarray(curve.x), neutral)]
    if neutral:
        y_range = 0.9 * max(reach.min(), 1e-3), 1.1 * min(reach.max(), 1e3)
        return Figure(
            curve.label,
            pair.sides[0].time_title,
            "First / second, log scale",
            curves,
            y_range,
            log_y=True,
        )
    return Figure(
        curve.label,
        pair.sides[0].time_title,
        "First − second",
        curves,
        (max(reach.min(), -20) - 0.1, min(reach.max(), 20) + 0.1),
    )
