"""Both designs' curves (Swain, Bhattacharjee and Misra, Figures 1 to 4), and their differences."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import streamlit as st

import core
from core.checks import FloatArray
from core.numerics.trends import runs

from .. import display, figures
from ..cache import remember
from ..figures import Curve, Figure, Style
from ..pair_picker import Pair
from ..subject import POINTS, Source, Subject
from ..text import guarded, message, num, plain
from . import common

_MEASURES = {
    "reliability": common.SURVIVAL,
    "hazard": common.HAZARD,
    "reversed_hazard": common.REVERSED,
    "intensity": common.INTENSITY,
}


def _interval_curve(pair: Pair, source: Source, measure: str, label: str, style: Style) -> Curve:
    estimates = pair.intervals(source)
    if measure == "intensity":
        times = np.column_stack([estimates.start, estimates.end])
        return Curve(
            label, times.ravel(), (times * estimates.intensity_slope[:, None]).ravel(), style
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


def _model_span(pair: Pair) -> tuple[float, float]:
    """A distribution is drawn over the other side's data, or far enough to show both."""
    sides = [side for side in pair.sides if side.source] or pair.sides
    if source := sides[0].source:
        return 0.0, min(source.sample.last_time, sides[0].until or np.inf)
    return min(side.span[0] for side in sides), max(side.span[1] for side in sides)


def _curve(pair: Pair, side: Subject, measure: str, label: str, style: Style) -> Curve:
    quantity = _MEASURES[measure]
    if side.source is None:
        times = np.linspace(*_model_span(pair), POINTS + 1)[1:]
        return Curve(label, times, quantity.function(side.model, times), style)
    if pair.method != "smooth":
        return _interval_curve(pair, side.source, measure, label, style)
    if measure == "reliability":
        return common.product_limit_curve(side.source, label, style, side.until)
    return quantity.curve(side, label, style)


def _draw(pair: Pair, measure: str, *, explain: bool, height: int = 320) -> None:
    curves = []
    for side, label, style in zip(pair.sides, pair.labels, figures.SIDES, strict=True):
        try:
            curves.append(_curve(pair, side, measure, label, style))
        except core.InputError as error:
            if explain:
                st.warning(f"{plain(label)}: {message(error)}")
    if curves:
        title = "Reliability" if measure == "reliability" else ""
        figure = _MEASURES[measure].figure(pair.sides[0], curves, title=title, height=height)
        display.chart(replace(figure, log_y=True) if measure == "reversed_hazard" else figure)


def draw(pair: Pair) -> None:
    _draw(pair, "reliability", explain=True, height=370)
    data = {
        label: side.source
        for side, label in zip(pair.sides, pair.labels, strict=True)
        if side.source
    }
    if data:
        common.numbers_at_risk(data, pair.sides[0].until, columns=8)
        st.caption(
            "Kaplan-Meier curves with pointwise 95% intervals."
            if pair.method == "smooth"
            else "The paper's estimates, which come with no measure of uncertainty."
        )


def curves(pair: Pair) -> None:
    cells = [*st.columns(2, gap="medium"), *st.columns(2, gap="medium")]
    for cell, measure in zip(cells, ("hazard", "intensity", "reversed_hazard"), strict=False):
        with cell:
            _draw(pair, measure, explain=measure == "hazard")
    with cells[3]:
        st.markdown(
            "- **Hazard**: the failure rate among units still working. Lower is better.\n- "
            "**Aging intensity**: the hazard over its average so far. Above 1 the unit is "
            "aging.\n- **Reversed hazard**: among units that have failed by t, the rate of having "
            "only just failed. Higher is better."
        )
        st.caption(
            "Numbers on this page refer to Swain, Bhattacharjee and Misra, *A case study to "
            "analyze ageing phenomenon in reliability theory*."
        )
        for side, label in zip(pair.sides, pair.labels, strict=True):
            if side.source and pair.method == "smooth":
                with suppress(core.InputError):
                    st.caption(f"{plain(label)}: {side.band_note()}")


def over_time(pair: Pair) -> None:
    first, second = pair.sides
    low, high = max(side.span[0] for side in pair.sides), min(side.span[1] for side in pair.sides)
    estimates = [side.estimate for side in pair.sides if side.estimate]
    if len(estimates) < 2:
        raise core.InputError(
            "The kernel estimate gives no band. Choose the spline or a fit in the sidebar."
        )
    if low >= high:
        raise core.InputError(
            "The two groups' failures do not overlap in time, so their hazards cannot be compared."
        )
    times = np.linspace(low, high, 50)

    def contrast(
        title: str, function: Callable[..., FloatArray], style: Style, neutral: float
    ) -> None:
        result = remember(
            (pair.key, title, low, high),
            lambda: core.band(estimates, function, simultaneous=True, vectorized=True),
        )
        curves = [
            Curve(title, times, result.estimate, style, result.lower, result.upper),
            common.level("No difference", times, neutral),
        ]
        reach = np.concatenate([result.lower, result.upper, [neutral]])
        reach = np.clip(reach[np.isfinite(reach)], *((1e-3, 1e3) if neutral else (-20, 20)))
        axis = "First / second, log scale" if neutral else "First − second"
        display.chart(
            Figure(
                title,
                first.time_title,
                axis,
                curves,
                (0.9 * reach.min() if neutral else reach.min() - 0.1, 1.1 * reach.max() + 0.1),
                log_y=bool(neutral),
            )
        )
        findings = [
            f"{plain(label)} is lower from {num(times[a])} to {num(times[b])}"
            for label, clear in zip(
                pair.labels, (result.upper < neutral, result.lower > neutral), strict=True
            )
            for a, b in runs(clear)
            if clear[a]
        ]
        st.markdown(
            "; ".join(findings) + "."
            if findings
            else "The band holds the line of no difference throughout: the data cannot tell."
        )

    left, right = st.columns(2, gap="medium")
    with left, guarded():
        contrast(
            "Ratio of hazards", lambda a, b: a.hazard(times) / b.hazard(times), figures.HAZARD, 1
        )
    with right, guarded():
        contrast(
            "Difference of intensities",
            lambda a, b: core.aging_intensity(a, times) - core.aging_intensity(b, times),
            figures.INTENSITY,
            0,
        )
    st.caption(
        f"First: {plain(first.label)}. Second: {plain(second.label)}. The 95% bands are "
        "simultaneous: they allow for looking at every time at once."
    )


def code(pair: Pair) -> list[str]:
    lines = []
    for name, side in zip(("first", "second"), pair.sides, strict=True):
        if side.source is None:
            first, last = _model_span(pair)
            lines.append(
                f"{name} = {side.code}.survival(np.linspace({first!r}, {last!r}, {POINTS + 1})[1:])"
            )
        elif pair.method == "smooth":
            lines += [
                f"curve = core.kaplan_meier({side.source.code})",
                f"{name} = curve.survival(curve.time)",
            ]
        else:
            lines.append(f"{name} = {pair.intervals_code(side.source)}.reliability")
    return [*lines, "print(first, second)"]
