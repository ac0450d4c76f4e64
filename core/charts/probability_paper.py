"""The percentage failed, on the paper that makes a family straight."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..analysis.data_subject import DataSubject, groups_of
from ..analysis.subject import Subject
from ..checks import CannotTell, FloatArray
from ..estimation.nonparametric.kaplan_meier import plotting_positions
from ..estimation.parametric.result import Fit
from ..models.families import Loglogistic, Lognormal, Weibull
from ..models.family import Family
from ..models.lifetime import Lifetime
from ..models.location_scale import Normal, SmallestExtremeValue
from ..wording.text import family_name
from . import figures
from .curves import curve_of
from .figures import Curve, Figure, Style

# On each paper a family is straight: the height of a share is ln of its standard member's quantile.
PAPERS: dict[type[Family], Family] = {
    Weibull: Weibull(1, 1),
    Lognormal: Lognormal(0, 1),
    Loglogistic: Loglogistic(1, 1),
    Normal: Lognormal(0, 1),
    SmallestExtremeValue: Weibull(1, 1),
}
_ON_TIME = Normal, SmallestExtremeValue  # and not on its logarithm
_BOUND = ", at most"
_PERCENTS = (1e-4, 0.001, 0.01, 0.03, 0.1, 0.3, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.9)


def probability_figure(sources: list[DataSubject]) -> Figure:
    """On the paper of the family that they are estimated by."""
    subject, family = sources[0], sources[0].estimator.family
    assert family is not None
    paper = PAPERS.get(family, PAPERS[Weibull])
    curves = [
        curve
        for source, style in zip(sources, figures.SERIES, strict=False)
        for curve in _curves(source, paper, style, banded=len(sources) < 3)
    ]
    if len(groups_of(subject)) < 2:  # The points are the data, and the line is their fit.
        curves = [replace(each, in_legend=each.label.endswith(_BOUND)) for each in curves]
    framing = [c for c in curves if c.kind == "points" or c.label.endswith(_BOUND)]
    if not framing:
        raise CannotTell(
            f"A probability plot needs a {subject.words.failure} after time 0 that some "
            f"{subject.words.many} outlast, or a known Weibull shape."
        )
    heights, on_time = np.concatenate([np.asarray(c.y) for c in framing]), family in _ON_TIME
    return Figure(
        f"{family_name(family if on_time else type(paper))} probability paper",
        subject.terms.time_title,
        f"Percent that {subject.words.failed}",
        curves,
        (heights.min() - 0.5, heights.max() + 0.5),
        log_x=not on_time,
        y_labels={float(np.log(paper.quantile(each / 100))): f"{each:g}" for each in _PERCENTS},
        y_value=partial(_percent_at, paper),
    )


def fit_of(source: DataSubject) -> Fit | None:
    """A refused plain fit leaves the points. A variant was asked for, so it says why."""
    try:
        fit = source.built
    except CannotTell:
        if source.estimator.varied:
            raise
        return None
    assert isinstance(fit, Fit)
    return fit


def _percent_at(paper: Family, heights: FloatArray) -> FloatArray:
    known = ~np.isnan(heights)
    logs = paper.log_failure_probability(np.exp(np.where(known, heights, 0).clip(-700, 700)))
    return np.where(known, 100 * np.exp(logs), np.nan)


def _upper_bound(source: DataSubject, style: Style) -> list[Curve]:
    """With a known shape and no failure: the line that the truth lies below."""
    with suppress(CannotTell):
        if fit := fit_of(source):
            shares = np.geomspace(0.001, 0.9, 30)
            times, heights = fit.least_life(shares, source.level), np.log(-np.log1p(-shares))
            return [Curve(source.label + _BOUND, times, heights, style)]
    return []


def _curves(group: Subject, paper: Family, style: Style, *, banded: bool) -> list[Curve]:
    source = group.data
    assert source is not None
    times, failed = source.remember(plotting_positions, source.sample)
    if not source.sample.failures:
        return _upper_bound(source, style)
    curves = [Curve(source.label, times, np.log(paper.quantile(failed)), style, kind="points")]
    if not times.size:
        return []

    def height(model: Lifetime, t: FloatArray) -> FloatArray:
        return np.log(
            paper.time_at_log_cumulative_hazard(model.log_cumulative_hazard(t).clip(-30, 3))
        )

    with suppress(CannotTell):
        t = np.geomspace(times[0] / 1.3, times[-1] * 1.3, 30)
        if banded:
            curves.append(curve_of(group, source.label, style, height, t))
        else:
            curves.append(Curve(source.label, t, height(group.model, t), style))
    return curves
