"""What share survives to an age, and by what age a share has failed."""

from dataclasses import replace

import numpy as np

import core
from pages.ui.analysis.subject import Subject, interval_method
from pages.ui.charts import figures, survival
from pages.ui.charts.figures import Curve, Figure
from pages.ui.charts.quantities import SURVIVAL, marked
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Result
from pages.ui.wording.sizes import interval_words, only_that, within_reach
from pages.ui.wording.text import listed, num, percent, probability_digits, round_figure, sentences

_UNKNOWN = core.Interval(np.nan, np.nan, np.nan)
_METHOD = (
    "Within the data, both answers are read from the survival curve. Where that does not bound "
    "them, they come from the families that fit plausibly, and the interval spans theirs."
)


def view(subject: Subject, settings: Settings) -> Result:
    source, words = subject.data, subject.words
    usual = source.sample.last_time / 2 if source else subject.typical
    age = settings.number("age", f"Lasting to this {words.age}", round_figure(usual))
    share = settings.number("percent", f"Percent that {words.failed}", 10) / 100
    if age < 0 or not 0 < share < 1:
        raise core.InputError(
            f"Give a {words.age} of 0 or more, and a percentage between 0 and 100."
        )
    if source is None and subject.estimate is None:
        lasting = replace(_UNKNOWN, estimate=float(subject.model.survival(age)))
        life = replace(_UNKNOWN, estimate=float(subject.model.quantile(share)))
        notes, bounds, method, code = [], "", "", subject.code
        calls = f"model.survival({age!r}), model.quantile({share!r})"
    else:
        every, level = [_estimate(each) for each in subject.readings], subject.level
        lasting = core.agreed(subject.remember(each.reliability, age, level) for each in every)
        life = core.agreed(subject.remember(each.life, share, level) for each in every)
        life = life if subject.estimator.fits else within_reach(subject, life)
        known = not np.isnan(life.estimate) or np.isfinite(life.upper)
        notes = _borrowed(subject, share) if known else []
        bounds = _say_bounds(subject, every, age, share if known else None)
        method, code = interval_method(every[0]), subject.code
        if source and not subject.estimator.fits:
            method = f"{_METHOD} {survival.method(source)}"
            code = f"core.curve_or_fits({source.sample_code}{subject.level_code})"
        at_level = subject.level_code
        calls = f"model.reliability({age!r}{at_level}), model.life({share!r}{at_level})"
        calls += f", model.least_life({share!r}{at_level})"
    last = source.sample.last_time if source else np.inf
    if (age > last and lasting.estimate > 0) or life.estimate > last:
        notes = [
            f"The data end at {subject.when(last)}. Past that, an answer is an extrapolation of "
            f"{'the fit' if subject.estimator.fits else 'fitted families'}."
        ]
    answers = marked("Your two answers", [age, life.estimate], [lasting.estimate, 1 - share])
    return Result(
        sentences(_say_share(subject, age, lasting), _say_age(subject, share, life), bounds),
        [_figure(subject, answers)],
        survival.reading([source]) if source else subject.shading,
        notes,
        method=[method],
        python=[f"model = {code}", f"print({calls})"],
    )


def _estimate(subject: Subject) -> core.Estimate:
    """A family chosen in the sidebar. The spline and the kernel are for the hazard alone."""
    if subject.data and not subject.estimator.fits:
        return subject.data.curve_or_fits
    assert subject.estimate is not None
    return subject.estimate


def _figure(subject: Subject, answers: Curve) -> Figure:
    if subject.data is None:
        return SURVIVAL.figure(subject, [SURVIVAL.curve(subject), answers])
    name = survival.method_name(subject.data)
    data, boxes = survival.data_curve(subject.data, name, figures.SURVIVAL, subject.until)
    curves = [data]
    if subject.estimator.fits:
        fitted = SURVIVAL.curve(subject, subject.estimator.label, figures.SIDES[1])
        curves = [replace(data.without_band(), truth=None), fitted]
    return replace(SURVIVAL.figure(subject, [*curves, answers]), boxes=boxes)


def _borrowed(subject: Subject, share: float) -> list[str]:
    if subject.data is None or subject.estimator.fits:
        return []
    if not subject.data.curve_or_fits.borrows_life(share, subject.level):
        return []
    return [
        f"The data alone do not bound the {subject.words.age} by which {percent(share)} "
        f"{subject.words.failed}, so it comes from the families that fit them plausibly."
    ]


def _share(share: float) -> str:
    return num(100 * share, probability_digits(share))


def _say_bounds(
    subject: Subject, every: list[core.Estimate], age: float, share: float | None
) -> str:
    lasting = min(subject.remember(each.least_reliability, age, subject.level) for each in every)
    life = (
        min(subject.remember(each.least_life, share, subject.level) for each in every)
        if share
        else 0
    )
    known = [
        f"that share is at least {_share(lasting)}%" if lasting > 0 else "",
        f"that {subject.words.age} is at least {subject.amount(life)}" if 0 < life < np.inf else "",
    ]
    said = listed(list(filter(None, known)))
    return said and f"One-sided, with {subject.confidence} confidence: {said}."


def _say_share(subject: Subject, age: float, lasting: core.Interval) -> str:
    start = subject.data.survival_curve.sample.first_entry if subject.data else 0
    if age < start and not subject.estimator.fits:
        return f"The curve starts at {subject.when(start)}, and says nothing of earlier ages."
    if np.isnan(lasting.estimate):
        assert subject.data is not None
        most = subject.data.survival_curve.reliability(
            subject.data.sample.last_time, subject.level
        ).upper
        return (
            f"The data cannot tell what share is {subject.words.lasting} at {subject.when(age, 6)}"
            f", only that it is at most {percent(most)}."
        )
    share = _share(lasting.estimate)
    limits = interval_words(lasting, 100, probability_digits(lasting.estimate))
    return f"At {subject.when(age, 6)}, **{share}% are {subject.words.lasting}**{limits}."


def _say_age(subject: Subject, share: float, life: core.Interval) -> str:
    failed = f"{num(100 * share, 6)}% {subject.words.failed}"
    if np.isnan(life.estimate):
        return f"The data cannot tell by when {failed}{only_that(subject, life)}."
    if np.isinf(life.estimate) and subject.data:
        return f"The data cannot tell by when {failed}: they end long before."
    if np.isinf(life.estimate):
        return f"It never comes to pass that {failed}."
    return f"{failed} **by {subject.when(life.estimate)}**{interval_words(life)}."
