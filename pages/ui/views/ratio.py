"""The failure rate ratio of Kayid and Alanazi, and the curves that go with it."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

import core
from core.checks import FloatArray

from .. import controls, display, figures, wording
from ..cache import remember
from ..figures import Curve, Figure, Style
from ..subject import POINTS, Source, Subject
from ..text import answer, message, num, plain
from . import common

_PAPER_ALPHAS = (0.35, 0.5, 0.65)
_OTHER_STYLES = (
    replace(figures.SERIES[2], width=1.8),
    replace(figures.SERIES[3], width=1.8),
    Style(figures.BLUE, (12, 3), 1.8, "square"),
)


def say(subject: Subject) -> None:
    if evidence := subject.evidence:
        answer(
            f"{plain(subject.label)}. {wording.trend_in_data(subject, evidence)} "
            f"{wording.relative_aging_in_data(evidence)}"
        )
    else:
        answer(wording.how_a_model_ages(subject))


def pick_alphas(subject: Subject) -> list[float]:
    """The chosen one first."""
    hint = "With α = 0.5, the ratio is how much the hazard has grown since half the present age."
    alpha = controls.slider("alpha", "Earlier age as a share, α", 0.05, 0.95, 0.5, 0.05, hint)
    others = controls.switch("paper_alphas", "Also α = 0.35, 0.5, 0.65", default=True)
    return [alpha, *(each for each in _PAPER_ALPHAS if others and each != alpha)]


def pick_sample(subject: Subject) -> Source | None:
    """The data, or for a distribution a sample drawn from it, as in Figures 3 to 6."""
    if subject.source or not controls.switch("simulate", "Add a simulated sample"):
        return subject.source
    size, seed = (
        controls.whole_slider("size", "Its size", 20, 1000, 100),
        controls.whole_slider("draw", "Its seed", 0, 20, 0),
    )
    times = subject.model.random_times(size, seed=seed)
    # A unit that never fails is censored at the last failure.
    last = times[np.isfinite(times)].max(initial=subject.typical)
    return Source(
        core.Sample(np.minimum(times, last), times <= last),
        "",
        "",
        "",
        f"{subject.key}/{size}/{seed}",
    )


def _span(subject: Subject, alpha: float) -> tuple[float, float]:
    """Where the earlier age, too, is inside the range."""
    first, last = subject.span
    if first / alpha >= last:
        raise core.InputError(
            f"At α = {alpha:g}, the earlier age always lies before {num(first)}, where nothing is "
            "known. Choose a larger α."
        )
    return first / alpha, last


def _model_curve(subject: Subject, alpha: float, style: Style, banded: bool) -> Curve:
    times, label = np.linspace(*_span(subject, alpha), POINTS + 1)[1:], f"α = {alpha:g}"
    if banded:
        return subject.curve(
            label,
            style,
            ("ratio", alpha),
            lambda model, t: core.failure_rate_ratio(model, t, alpha),
            times,
        )
    return Curve(label, times, core.failure_rate_ratio(subject.model, times, alpha), style)


def _points(source: Source, alpha: float, style: Style, until: float) -> Curve:
    def thinned() -> FloatArray:
        points = core.empirical_ratio(source.sample, alpha)
        return Curve("", points.time, points.ratio, style).rows()

    time, values = remember((source.key, "empirical ratio", alpha), thinned)[:2]
    return Curve(f"α = {alpha:g}", time[time <= until], values[time <= until], style, kind="points")


def draw(subject: Subject, alphas: list[float], source: Source | None) -> None:
    curves, problems = [], []
    for index, (alpha, style) in enumerate(
        zip(alphas, (figures.RATIO, *_OTHER_STYLES), strict=False)
    ):
        makers = [partial(_model_curve, subject, alpha, style, banded=index == 0)]
        if source:
            makers.append(
                partial(
                    _points,
                    source,
                    alpha,
                    style,
                    subject.until or (np.inf if subject.source else subject.span[1]),
                )
            )
        for make in makers:
            try:
                curves.append(make())
            except core.InputError as error:
                problems += [str(error)] * (index == 0)
    for problem in problems:
        st.warning(message(problem))
    if curves:
        times = np.concatenate([np.asarray(curve.x) for curve in curves])
        curves += [common.level("No aging", times, 1)] if times.size else []
        display.chart(
            Figure(
                "Failure rate ratio",
                subject.time_title,
                "h(t) / h(αt), log scale",
                curves,
                log_y=True,
                height=410,
            )
        )
    common.caption(
        "A ratio that rises means IFRR; one that falls, DFRR.",
        "Points are the paper's empirical ratio, whose scatter does not shrink as the sample grows."
        * bool(source),
        f"Lines: {subject.band_note()}" if subject.source and not problems else "",
    )


def _time_on_test(source: Source) -> Figure:
    def curve() -> FloatArray:
        result = core.total_time_on_test(source.sample)
        return Curve("", result.failed, result.scaled, figures.SURVIVAL).rows()

    failed, scaled = remember((source.key, "time on test"), curve)[:2]
    curves = [
        Curve("Data: concave if the hazard rises", failed, scaled, figures.SURVIVAL),
        Curve("No aging", np.linspace(0, 1, 11), np.linspace(0, 1, 11), figures.REFERENCE),
    ]
    return Figure(
        "Total time on test (TTT)",
        "Share of the failures",
        "Share of the time on test",
        curves,
        (0, 1.02),
    )


def curves(subject: Subject) -> None:
    makers = [
        partial(quantity.figure, subject)
        for quantity in (common.HAZARD, common.ELASTICITY, common.INTENSITY)
    ]
    display.side_by_side(
        *([partial(_time_on_test, subject.source)] if subject.source else []), *makers
    )
    st.caption(
        "The elasticity is $t\\,h'(t)/h(t)$: it rises exactly when the ratio does for every α "
        "(Proposition 2.4). The aging intensity is $t\\,h(t)/H(t)$, where $H$ is the hazard's "
        "integral. Numbers on this page refer to Kayid and Alanazi, *Reliability and aging "
        "properties of novel nonparametric lifetime distribution classes*."
    )


def code(subject: Subject, alpha: float) -> list[str]:
    first, last = subject.span
    lines = [
        f"model = {subject.code}",
        f"t = np.linspace({first / alpha!r}, {last!r}, {POINTS + 1})[1:]",
        f"ratio = core.failure_rate_ratio(model, t, alpha={alpha!r})",
    ]
    if subject.source:
        lines.append(f"points = core.empirical_ratio({subject.source.code}, alpha={alpha!r})")
    return [*lines, "print(ratio)"]
