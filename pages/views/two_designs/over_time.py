"""Whether one design ages faster: the ratio of the hazards, and the difference of intensities."""

from collections.abc import Callable

import numpy as np

import core
from core.analysis.pair import Pair
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve, Figure, Style
from core.charts.quantities import level
from core.checks import FloatArray
from core.wording.sizes import between, times
from core.wording.text import message, num, p_value, plain, sentences
from pages.ui.frame.view import Refusal, Result
from pages.ui.pickers.pair import pick_pair
from pages.ui.settings.controls import Settings

_DRAWS = 6000  # With fewer, noise in the edge of the band cuts a clear stretch into pieces.
_METHOD = (
    "The constant ratio is Cox's. Its trend is tested against the share failed, as Grambsch and "
    "Therneau (1994) do. The curves and their bands come from each group's own estimate."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_pair(subject, settings)
    try:
        low, high = _common_span(pair)
    except core.CannotTell as error:
        return Result(
            _say(pair), [Refusal(message(error))], warnings=pair.cautions, method=[_METHOD]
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
        _say(
            pair,
            _say_stretches(pair, "hazard", hazards, 1),
            _say_stretches(pair, "aging intensity", intensities, 0),
        ),
        [_figure(pair, hazards, 1), _figure(pair, intensities, 0)],
        f"The {subject.confidence} bands are simultaneous: they allow for looking at every time.",
        pair.cautions,
        method=[_METHOD],
    )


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


def _say(pair: Pair, *stretches: str) -> str:
    """Where one is lower is said only if the ratio is not constant."""
    trend, faster = pair.comparison.trend, pair.comparison.ages_faster
    if trend is None:
        return sentences(_say_constant(pair), "These data cannot show whether one ages faster.")
    change = trend.change(pair.level)
    if faster is None:
        return sentences(
            _say_constant(pair),
            f"The data show no trend in that ratio ({p_value(trend.pvalue)}), so neither clearly "
            f"ages faster: late in the test it is {between(change)} times its early size.",
        )
    size = times(change.inverted() if faster else change, "what it is early")
    return sentences(
        f"**{plain(pair.labels[faster])} ages faster** ({p_value(trend.pvalue)}): late in the "
        f"test, its hazard against the other's is about {size}.",
        *stretches,
    )


def _say_constant(pair: Pair) -> str:
    ratio, (first, second) = pair.comparison.hazard_ratio, map(plain, pair.labels)
    if ratio is None or (ratio.lower, ratio.upper) == (0, np.inf):
        return ""
    return f"**The hazard of {first} is {times(ratio, f'that of {second}**')}."


def _say_stretches(pair: Pair, name: str, curve: Curve, neutral: float) -> str:
    ages, _, lower, upper = curve.rows()
    findings = [
        f"{plain(label)} is lower from {num(ages[a])} to {num(ages[b])}"
        for label, clear in zip(pair.labels, (upper < neutral, lower > neutral), strict=True)
        for a, b in figures.stretches(clear)
        if clear[a] and b > a
    ]
    return f"In {name}, {'; '.join(findings)}." if findings else ""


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
            "First / second, log scale",
            curves,
            y_range,
            log_y=True,
        )
    return Figure(
        curve.label,
        pair.sides[0].terms.time_title,
        "First − second",
        curves,
        (max(reach.min(), -20) - 0.1, min(reach.max(), 20) + 0.1),
    )
