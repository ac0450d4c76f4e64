"""Percent failed on probability paper, with the groups together."""

from contextlib import suppress
from functools import partial

import numpy as np

import core
from pages.ui.analysis.subject import DataSubject, Estimator, Subject, interval_method
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure, FloatArray, Style
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Result
from pages.ui.pickers.estimator import FITS, fitted, known_shape
from pages.ui.wording.sizes import interval_words
from pages.ui.wording.text import family_name, listed, p_value, plain, sentences, with_limits
from pages.views.start import other_tools

# On each paper a family is straight: the height of a share is ln of its standard member's quantile.
_PAPERS: dict[type[core.Family], core.Family] = {
    core.Weibull: core.Weibull(1, 1),
    core.Lognormal: core.Lognormal(0, 1),
    core.Loglogistic: core.Loglogistic(1, 1),
    core.Normal: core.Lognormal(0, 1),
    core.SmallestExtremeValue: core.Weibull(1, 1),
}
_ON_TIME = core.Normal, core.SmallestExtremeValue  # and not on its logarithm
_BOUND = ", at most"
_PERCENTS = (1e-4, 0.001, 0.01, 0.03, 0.1, 0.3, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.9)


def figure_of(sources: list[DataSubject]) -> Figure:
    """On the paper of the family that they are estimated by."""
    subject, family = sources[0], sources[0].estimator.family
    assert family is not None
    paper = _PAPERS.get(family, _PAPERS[core.Weibull])
    curves = [
        curve
        for source, style in zip(sources, figures.SERIES, strict=False)
        for curve in _curves(source, paper, style, banded=len(sources) < 3)
    ]
    framing = [c for c in curves if c.kind == "points" or c.label.endswith(_BOUND)]
    if not framing:
        raise core.CannotTell(
            f"A probability plot needs a {subject.words.failure} after time 0 that some "
            f"{subject.words.many} outlast, or a known Weibull shape."
        )
    heights, on_time = np.concatenate([np.asarray(c.y) for c in framing]), family in _ON_TIME
    return Figure(
        f"{family_name(family if on_time else type(paper))} probability paper",
        subject.time_title,
        f"Percent that {subject.words.failed}",
        curves,
        (heights.min() - 0.5, heights.max() + 0.5),
        log_x=not on_time,
        y_labels={float(np.log(paper.quantile(each / 100))): f"{each:g}" for each in _PERCENTS},
        y_value=partial(_percent_at, paper),
    )


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.data is not None
    estimator = _pick_estimator(subject, settings)
    family = estimator.family
    assert family is not None
    sources = [each.estimated_by(estimator) for each in _groups(subject, subject.data)]
    drawn, left_out = sources[: len(figures.SERIES)], len(sources) - len(figures.SERIES)
    figure = figure_of(sources)
    fit = _fit_of(sources[0])
    tables = (
        [other_tools.table(sources[0], fit)]
        if fit and family in _PAPERS and not estimator.varied
        else []
    )
    return Result(
        sentences("" if estimator.varied else _say_check(drawn, family), _say_fit(sources[0], fit)),
        [figure],
        other_tools.WHICH_TOOL if tables else "Points that follow their line agree with the fit.",
        [
            f"{left_out} more groups are not drawn." if left_out > 0 else "",
            *sources[0].cautions(),
            _doubt_about_shape(sources[0], fit),
        ],
        tables,
        method=[
            "A point stands at the middle of each Kaplan-Meier step, or the end of each of "
            "Turnbull's stretches. Points that follow their line fit the family, and parallel "
            "lines share a shape. Lines are maximum likelihood fits, and shading is a "
            f"{subject.confidence} band.",
            interval_method(fit) if fit else "",
            other_tools.METHOD if tables else "",
        ],
        python=[
            f"print(core.plotting_positions({subject.data.sample_code}))",
            f"fit = {sources[0].code}\nprint(fit.to_frame(level={subject.level!r}))" if fit else "",
            *(other_tools.code(sources[0], fit) if fit and tables else []),
        ],
    )


def _pick_estimator(subject: Subject, settings: Settings) -> Estimator:
    """The sidebar's own, if that is of the family chosen here."""
    in_sidebar = settings.get("estimate") or ""
    labels = {code: family_name(family) for code, family in FITS.items()}
    code = settings.choice(
        "paper", "Family", labels, in_sidebar if in_sidebar in FITS else "weibull"
    )
    if subject.estimator.family is FITS[code] and subject.estimator.varied:
        return subject.estimator
    hint = "Weibayes: a shape known from earlier tests. It needs few failures, or none."
    if (
        code == "weibull"
        and (shape := settings.optional_number("assumed_shape", "Known shape", hint=hint))
        is not None
    ):
        return known_shape(shape)
    return fitted(FITS[code])


def _fit_of(source: DataSubject) -> core.Fit | None:
    """A refused plain fit leaves the points. A variant was asked for, so it says why."""
    try:
        fit = source.built
    except core.CannotTell:
        if source.estimator.varied:
            raise
        return None
    assert isinstance(fit, core.Fit)
    return fit


def _percent_at(paper: core.Family, heights: FloatArray) -> FloatArray:
    known = ~np.isnan(heights)
    logs = paper.log_failure_probability(np.exp(np.where(known, heights, 0).clip(-700, 700)))
    return np.where(known, 100 * np.exp(logs), np.nan)


def _groups(subject: Subject, source: DataSubject) -> list[DataSubject]:
    """The subject first, and then the other groups of its data set."""
    every = subject.groups
    others = [each for each in every if each.sample is not source.sample]
    return [source, *others] if len(others) < len(every) else [source]


def _upper_bound(source: DataSubject, style: Style) -> list[Curve]:
    """With a known shape and no failure: the line that the truth lies below."""
    with suppress(core.CannotTell):
        if fit := _fit_of(source):
            shares = np.geomspace(0.001, 0.9, 30)
            times, heights = fit.least_life(shares, source.level), np.log(-np.log1p(-shares))
            return [Curve(source.label + _BOUND, times, heights, style)]
    return []


def _curves(group: Subject, paper: core.Family, style: Style, *, banded: bool) -> list[Curve]:
    source = group.data
    assert source is not None
    times, failed = source.remember(lambda: core.plotting_positions(source.sample))
    if not source.sample.failures:
        return _upper_bound(source, style)
    curves = [Curve(source.label, times, np.log(paper.quantile(failed)), style, kind="points")]
    if not times.size:
        return []

    def height(model: core.Lifetime, t: FloatArray) -> FloatArray:
        return np.log(
            paper.time_at_log_cumulative_hazard(model.log_cumulative_hazard(t).clip(-30, 3))
        )

    with suppress(core.CannotTell):
        t = np.geomspace(times[0] / 1.3, times[-1] * 1.3, 30)
        if banded:
            curves.append(group.curve(source.label, style, height, t))
        else:
            curves.append(Curve(source.label, t, height(group.model, t), style))
    return curves


def _say_check(sources: list[DataSubject], family: type[core.Family]) -> str:
    subject, checked = sources[0], {}
    for source in sources:
        with suppress(core.CannotTell):
            checked[source.label] = core.agreed(
                source.remember(core.goodness_of_fit, each.sample, family)
                for each in source.readings
            )
    contradicted = [
        plain(label)
        for label, test in checked.items()
        if test.among(len(checked)).rejects(subject.level)
    ]
    name = family_name(family)
    if not checked:
        text = f"There are too few {subject.words.failure}s to check a {name}."
    elif len(checked) == 1:
        ((label, test),) = checked.items()
        verb = "contradict" if contradicted else "do not contradict"
        whose = f" for {plain(label)}" if len(sources) > 1 else ""
        text = f"**The data {verb} a {name}**{whose} ({p_value(test.pvalue)})."
    elif contradicted:
        text = f"**The data contradict a {name}** for {listed(contradicted)}."
    else:
        text = f"**No group contradicts a {name}**, of the {len(checked)} that can be checked."
    return text


def _doubt_about_shape(source: DataSubject, fit: core.Fit | None) -> str:
    with suppress(core.CannotTell):
        if fit and fit.surface.fixed:
            free = source.remember(core.fit, source.sample, core.Weibull)
            shape = free.interval("shape", level=source.level)
            if not shape.lower <= fit.parameters["shape"] <= shape.upper:
                return (
                    f"The data contradict that shape: they give {with_limits(*shape.to_tuple())}."
                )
    return ""


def _say_fit(source: DataSubject, fit: core.Fit | None) -> str:
    if fit is None:
        return ""
    values = [
        f"{each} {with_limits(*source.remember(fit.interval, each, level=source.level).to_tuple())}"
        for each in fit.parameters
        if each not in fit.surface.fixed
    ]
    if not fit.surface.fixed:
        name = f"{source.estimator.label}: the" if source.estimator.varied else "The"
        return f"{name} fit to {plain(source.label)} has {listed(values)}."
    given, b10 = (
        f"If {plain(source.label)} has the shape {fit.parameters['shape']:g}",
        fit.life(0.1, source.level),
    )
    if not source.sample.failures:
        least = source.amount(b10.lower)
        return f"{given}, the B10 is **at least {least}**, with {source.confidence} confidence."
    return (
        f"{given}, the B10 is **{source.amount(b10.estimate)}**{interval_words(b10)}, from a "
        f"{listed(values)}. The limits rest on that shape."
    )
