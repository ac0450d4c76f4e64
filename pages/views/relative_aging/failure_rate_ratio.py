"""The failure rate ratio of Kayid and Alanazi."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

import core
from core.analysis.calls import INPUT, Call
from core.analysis.data_subject import DataSubject
from core.analysis.subject import POINTS, Subject
from core.charts import figures
from core.charts.curves import curve_of, method_of
from core.charts.figures import Curve, Figure, Style
from core.charts.quantities import HAZARD, level, marked
from core.checks import FloatArray
from core.questions import verdicts
from core.wording.sizes import interval_words
from core.wording.text import message, num, sentences
from pages.ui.frame.view import Result
from pages.ui.settings.controls import Settings

_PAPER_ALPHAS = (0.35, 0.5, 0.65)
_STYLES = (
    figures.RATIO,
    replace(figures.SERIES[2], width=1.8),
    replace(figures.SERIES[3], width=1.8),
    Style(figures.BLUE, (12, 3), 1.8, "square"),
)
_METHOD = (
    "Numbers on this page refer to Kayid and Alanazi, *Reliability and aging properties of novel "
    "nonparametric lifetime distribution classes*. Points are that paper's empirical ratio, whose "
    "scatter does not shrink as the sample grows."
)


def pick_alpha(settings: Settings) -> float:
    return settings.slider("alpha", "Earlier age as a share, α", 0.05, 0.95, 0.5, 0.05)


def view(subject: Subject, settings: Settings) -> Result:
    alpha = pick_alpha(settings)
    age = _pick_age(subject, alpha, settings)
    others = settings.switch("paper_alphas", "Also α = 0.35, 0.5, 0.65")
    alphas = [alpha, *(each for each in _PAPER_ALPHAS if others and each != alpha)]
    sample = subject.data.sample if subject.data else _pick_simulated(subject, settings)
    curves, problems = _curves(subject, sample, alphas)
    times = np.concatenate([[], *(np.asarray(curve.x) for curve in curves)])
    result = Result(
        _say(subject, age, alpha),
        reading=sentences(
            "The failure rate ratio is the hazard at t, divided by the hazard at the earlier age "
            "αt.",
            "If the ratio rises, aging speeds up.",
            "Points are the paper's estimate." if sample and sample.exact else "",
        ),
        warnings=problems,
        method=[_METHOD],
    )
    if times.size:
        figure = Figure(
            "Failure rate ratio",
            subject.terms.time_title,
            "h(t) / h(αt), log scale",
            [*curves, level("No aging", times, 1)],
            log_y=True,
        )
        result = replace(result, shown=_with_ages(subject, figure, age, alpha) if age else [figure])
    if curves and curves[0].kind == "line" and curves[0].style is figures.RATIO:
        result = replace(result, method=[_METHOD, method_of(subject)])
    return result


def _pick_age(subject: Subject, alpha: float, settings: Settings) -> float | None:
    """None if there is no hazard to mark it on."""
    with suppress(core.CannotTell):
        first, last = subject.span
        if subject.built and first / alpha < last:
            return settings.age(
                "Present age, t", first / alpha, last, (first / alpha + 2 * last) / 3
            )
    return None


def _with_ages(subject: Subject, ratio: Figure, age: float, alpha: float) -> list[Figure]:
    """The two ages on the hazard, beside the one point that they give."""
    ages = np.array([alpha * age, age])
    then, now = heights = subject.model.hazard(ages)
    drops = [
        Curve(name, at, [0, height], figures.REFERENCE, in_legend=False)
        for name, at, height in zip(("Then", "Now"), ages, heights, strict=True)
    ]
    marks = marked(f"h(αt) = {num(then)}", ages[0], then), marked(f"h(t) = {num(now)}", age, now)
    value = float(core.failure_rate_ratio(subject.model, age, alpha))
    point = marked(f"{num(now)} / {num(then)} = {num(value)}", age, value)
    return [
        HAZARD.figure(subject, [HAZARD.curve(subject), *drops, *marks]),
        replace(ratio, curves=[*ratio.curves, point]),
    ]


def _say(subject: Subject, age: float | None, alpha: float) -> str:
    if subject.data is None:
        return verdicts.how_a_model_ages(subject)
    claim = verdicts.relative_aging_in_data(subject)
    if age is None:
        return claim
    found = subject.band(Call(core.failure_rate_ratio, INPUT, age, alpha), pointwise=True)
    if not 0 < found.estimate < np.inf:
        return claim
    earlier = "half" if alpha == 0.5 else f"{alpha:g} times"
    return (
        f"{claim} At {subject.terms.when(age, 6)} the hazard is {num(found.estimate)} times that "
        f"at {earlier} this {subject.words.age}{interval_words(found)}."
    )


def papers_figure(source: DataSubject) -> Figure:
    """Draw the paper's own estimate of the ratio, at the last of its three values of α."""
    points = _points(source, source.sample, _PAPER_ALPHAS[-1], figures.RATIO)
    if not np.size(points.x):
        raise core.CannotTell(f"There are too few {source.words.failure}s for the paper's ratio.")
    curves = [points, level("No aging", np.asarray(points.x), 1)]
    axes = source.terms.time_title, "h(t) / h(αt), log scale"
    return Figure("The paper's estimate of the ratio", *axes, curves, log_y=True)


def _pick_simulated(subject: Subject, settings: Settings) -> core.Sample | None:
    """A sample drawn from a distribution, as in Figures 3 to 6."""
    if not settings.switch("simulate", "Add a simulated sample"):
        return None
    size = settings.whole("size", "Its size", 20, 1000, 100)
    seed = settings.whole("draw", "Its seed", 0, 20, 0)
    times = subject.model.random_times(size, seed=seed)
    # A unit that never fails is censored at the last failure.
    last = times[np.isfinite(times)].max(initial=subject.typical)
    return core.Sample(np.minimum(times, last), times <= last)


def _curves(
    subject: Subject, sample: core.Sample | None, alphas: list[float]
) -> tuple[list[Curve], list[str]]:
    """Return the ratio curves, the chosen α first, and a message for each that it lacks."""
    curves, problems = [], []
    for alpha, style in zip(alphas, _STYLES, strict=False):
        for kind in ("line", "points") if sample else ("line",):
            try:
                curves.append(
                    _points(subject, sample, alpha, style)
                    if sample and kind == "points"
                    else _line(subject, alpha, style)
                )
            except core.CannotTell as error:
                if alpha == alphas[0]:
                    problems.append(message(error))
    return curves, problems


def _line(subject: Subject, alpha: float, style: Style) -> Curve:
    first, last = subject.span
    if first / alpha >= last:
        there = "the data say nothing" if subject.data or subject.ages else "nothing fails"
        raise core.CannotTell(
            f"At α = {alpha:g}, the earlier age always lies before {num(first)}, where {there}. "
            "Choose a larger α."
        )
    times, label = np.linspace(first / alpha, last, POINTS + 1)[1:], f"α = {alpha:g}"
    if style is figures.RATIO:
        return curve_of(
            subject,
            label,
            style,
            lambda model, t: core.failure_rate_ratio(model, t, alpha),
            times,
        )
    return Curve(label, times, core.failure_rate_ratio(subject.model, times, alpha), style)


def _points(subject: Subject, sample: core.Sample, alpha: float, style: Style) -> Curve:
    def thinned() -> FloatArray:
        points = core.empirical_ratio(sample, alpha)
        return Curve("", points.time, points.ratio, style).rows()

    time, values = subject.remember(thinned)[:2]
    shown = time <= (subject.until or (np.inf if subject.data else subject.span[1]))
    return Curve(f"α = {alpha:g}", time[shown], values[shown], style, kind="points")
