"""Whether one design ages faster: the ratio of the hazards, and the difference of intensities."""

from collections.abc import Callable

import numpy as np

import core
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure, FloatArray, Style
from pages.ui.pickers.pair import Pair, pick_pair
from pages.ui.quantities import level
from pages.ui.settings import Settings
from pages.ui.sizes import between, times
from pages.ui.subject import Subject
from pages.ui.text import num, p_value, plain, sentences
from pages.ui.view import Refusal, Result

_DRAWS = 6000  # With fewer, noise in the edge of the band cuts a clear stretch into pieces.
_METHOD = (
    "The constant ratio is Cox's. Its trend is tested against the share failed, as Grambsch and "
    "Therneau (1994) do. The curves and their bands come from each group's own estimate."
)


def view(subject: Subject, settings: Settings) -> Result:
    pair = pick_pair(subject, settings)
    low, high = max(side.span[0] for side in pair.sides), min(side.span[1] for side in pair.sides)
    if not all(side.estimate for side in pair.sides):
        raise core.InputError(
            "The kernel estimate gives no band. Choose the spline or a fit in the sidebar."
        )
    if low >= high:
        refusal = "The two groups' failures do not overlap in time, so there is no ratio to draw."
        return Result(_say_constant(pair), [Refusal(refusal)], warnings=pair.cautions)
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
        _say(pair, t, hazards, intensities),
        [_figure(pair, hazards, 1), _figure(pair, intensities, 0)],
        "The 95% bands are simultaneous: they allow for looking at every time at once.",
        pair.cautions,
        method=[_METHOD],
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
    found = _band(pair, title, t, function, draws)
    return Curve(title, t, found.estimate, style, found.lower, found.upper)


def _band(
    pair: Pair,
    name: str,
    t: FloatArray,
    function: Callable[..., FloatArray],
    draws: int | None = None,
    *,
    whole: bool = True,
) -> core.Band:
    estimates = [side.estimate for side in pair.sides if side.estimate]
    return pair.remember(
        (name, t[0], t[-1]),
        lambda: core.band(estimates, function, simultaneous=whole, draws=draws, vectorized=True),
    )


def _say(pair: Pair, t: FloatArray, hazards: Curve, intensities: Curve) -> str:
    result, side = pair.comparison, pair.sides[0]
    early, late = np.quantile(t, [0.1, 0.9])
    found = _band(pair, "change", np.array([early, late]), _change(early, late), whole=False)
    change = core.Ratio(float(found.estimate), float(found.lower), float(found.upper))
    if result.trend is None or result.ages_faster is None:
        tested = f" ({p_value(result.trend.pvalue)})" if result.trend else ""
        return sentences(
            _say_constant(pair),
            f"The data show no trend in that ratio{tested}, so neither clearly ages faster: at "
            f"{side.when(late)} it is {between(change)} times what it is at {side.when(early)}.",
        )
    faster = result.ages_faster
    size = times(change.inverted() if faster else change, f"what it is at {side.when(early)}")
    return sentences(
        f"**{plain(pair.labels[faster])} ages faster** ({p_value(result.trend.pvalue)}): at "
        f"{side.when(late)}, its hazard against the other's is {size}.",
        _say_stretches(pair, "hazard", hazards, 1),
        _say_stretches(pair, "aging intensity", intensities, 0),
    )


def _change(early: float, late: float) -> Callable[..., FloatArray]:
    def growth(model: core.Lifetime) -> FloatArray:
        return np.asarray(np.diff(model.log_hazard([early, late]))[..., 0])

    return lambda a, b: np.exp(growth(a) - growth(b))


def _say_constant(pair: Pair) -> str:
    ratio, (first, second) = pair.comparison.hazard_ratio, map(plain, pair.labels)
    if ratio is None:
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
