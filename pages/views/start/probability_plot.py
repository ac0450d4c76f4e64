"""Percent failed on probability paper, with the groups together."""

from contextlib import suppress
from dataclasses import astuple
from functools import partial

import numpy as np

import core
from pages.ui.analysis.subject import DataSubject, Subject
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure, FloatArray, Style
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Result
from pages.ui.pickers.subject import FITS, fitted
from pages.ui.wording.text import listed, p_value, plain, with_limits

# On each paper a family is straight: the height of a share is ln of its standard member's quantile.
_PAPERS: dict[type[core.Family], core.Family] = {
    core.Weibull: core.Weibull(1, 1),
    core.Lognormal: core.Lognormal(0, 1),
    core.Loglogistic: core.Loglogistic(1, 1),
}
_PERCENTS = (1e-4, 0.001, 0.01, 0.03, 0.1, 0.3, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.9)


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.data is not None
    in_sidebar = settings.get("estimate") or ""
    labels = {code: family.__name__ for code, family in FITS.items()}
    family = FITS[
        settings.choice("paper", "Family", labels, in_sidebar if in_sidebar in FITS else "weibull")
    ]
    paper, sources = _PAPERS.get(family, _PAPERS[core.Weibull]), _groups(subject, subject.data)
    curves = []
    for source, style in zip(sources, figures.SERIES, strict=False):
        curves += _curves(
            source.estimated_by(fitted(family)), paper, style, banded=len(sources) < 3
        )
    heights = np.concatenate(
        [np.asarray(c.y) for c in curves if c.kind == "points"] or [np.empty(0)]
    )
    if not heights.size:
        raise core.InputError(
            f"A probability plot needs a {subject.words.failure} after time 0 that some "
            f"{subject.words.many} outlast."
        )
    figure = Figure(
        f"{type(paper).__name__} probability paper",
        subject.time_title,
        f"Percent that {subject.words.failed}",
        curves,
        (heights.min() - 0.5, heights.max() + 0.5),
        log_x=True,
        y_labels={float(np.log(paper.quantile(each / 100))): f"{each:g}" for each in _PERCENTS},
        y_value=partial(_percent_at, paper),
    )
    left_out = len(sources) - len(figures.SERIES)
    return Result(
        _say(subject, sources[: len(figures.SERIES)], family),
        [figure],
        f"Points that follow their line fit a {family.__name__}. Parallel lines share a shape.",
        [f"{left_out} more groups are not drawn. Choose one in the sidebar to see it."]
        if left_out > 0
        else [],
        method=[
            "A point stands at the middle of each Kaplan-Meier step, or the end of each of "
            "Turnbull's stretches. Lines are maximum likelihood fits, and shading is a "
            f"{subject.confidence} band.",
            *_interval_method(sources[0], family),
        ],
        python=[
            f"sample = {subject.data.sample_code}",
            f"fit = core.fit(sample, core.{family.__name__})",
            f"print(core.plotting_positions(sample), fit.to_frame(level={subject.level!r}))",
        ],
    )


def _percent_at(paper: core.Family, heights: FloatArray) -> FloatArray:
    known = ~np.isnan(heights)
    logs = paper.log_failure_probability(np.exp(np.where(known, heights, 0).clip(-700, 700)))
    return np.where(known, 100 * np.exp(logs), np.nan)


def _groups(subject: Subject, source: DataSubject) -> list[DataSubject]:
    """The subject first, and then the other groups of its data set."""
    every = subject.groups
    others = [each for each in every if each.sample is not source.sample]
    return [source, *others] if len(others) < len(every) else [source]


def _interval_method(source: DataSubject, family: type[core.Family]) -> list[str]:
    with suppress(core.InputError):
        return [Subject.method(source.estimated_by(fitted(family)))]
    return []


def _curves(group: Subject, paper: core.Family, style: Style, *, banded: bool) -> list[Curve]:
    source = group.data
    assert source is not None
    times, failed = source.remember(lambda: core.plotting_positions(source.sample))
    if not times.size:
        return []
    curves = [Curve(source.label, times, np.log(paper.quantile(failed)), style, kind="points")]

    def height(model: core.Lifetime, t: FloatArray) -> FloatArray:
        return np.log(
            paper.time_at_log_cumulative_hazard(model.log_cumulative_hazard(t).clip(-30, 3))
        )

    with suppress(core.InputError):
        t = np.geomspace(times[0] / 1.3, times[-1] * 1.3, 30)
        if banded:
            curves.append(group.curve(source.label, style, height, t))
        else:
            curves.append(Curve(source.label, t, height(group.model, t), style))
    return curves


def _say(subject: Subject, sources: list[DataSubject], family: type[core.Family]) -> str:
    checked = {}
    for source in sources:
        with suppress(core.InputError):
            checked[source.label] = core.agreed(
                source.remember(core.goodness_of_fit, each.sample, family)
                for each in source.readings
            )
    contradicted = [
        plain(label)
        for label, test in checked.items()
        if test.among(len(checked)).rejects(subject.level)
    ]
    name = family.__name__
    if not checked:
        text = f"There are too few {subject.words.failure}s to check a {name}."
    elif len(sources) == 1:
        verb = "contradict" if contradicted else "do not contradict"
        text = f"**The data {verb} a {name}** ({p_value(*(t.pvalue for t in checked.values()))})."
    elif contradicted:
        text = f"**The data contradict a {name}** for {listed(contradicted)}."
    else:
        text = f"**No group contradicts a {name}**, of the {len(checked)} that can be checked."
    with suppress(core.InputError):
        fit = sources[0].estimated_by(fitted(family)).built
        assert isinstance(fit, core.Fit)
        values = [
            f"{each} {with_limits(*astuple(fit.interval(each, level=subject.level)))}"
            for each in fit.parameters
        ]
        text += f" The fit to {plain(subject.label)} has {listed(values)}."
    return text
