"""What share survives to an age, and by what age a share has failed."""

from dataclasses import replace

import numpy as np

import core
from pages.ui.analysis.data_sets import Source
from pages.ui.analysis.subject import Subject
from pages.ui.charts import figures, survival
from pages.ui.charts.figures import Curve, Figure
from pages.ui.charts.quantities import SURVIVAL, marked
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Result
from pages.ui.wording.sizes import interval_words, only_that, spanning
from pages.ui.wording.text import num, percent, round_figure, sentences

_UNKNOWN = core.Interval(np.nan, np.nan, np.nan)
_METHOD = (
    "Within the data, both answers are read from the survival curve. Where that does not bound "
    "them, they come from the families that fit plausibly, and the interval spans theirs."
)


def view(subject: Subject, settings: Settings) -> Result:
    source, words = subject.source, subject.words
    usual = source.sample.last_time / 2 if source else subject.typical
    age = settings.number("age", f"Lasting to this {words.age}", round_figure(usual))
    share = settings.number("percent", f"Percent that {words.failed}", 10) / 100
    if age < 0 or not 0 < share < 1:
        raise core.InputError(
            f"Give a {words.age} of 0 or more, and a percentage between 0 and 100."
        )
    if source and not _is_fitted(subject):
        lasting = spanning(_reliability(each, age) for each in source.readings)
        life = spanning(_life(each, share) for each in source.readings)
        notes, method = _borrowed(source, share), _METHOD
        python = [
            f"curve = core.kaplan_meier({source.code})",
            f"print(curve.reliability({age!r}), curve.life({share!r}))",
        ]
        if notes or age > source.sample.last_time:
            python += [
                f"families = core.rank_fits({source.code})",
                f"print(families.reliability({age!r}), families.life({share!r}))",
            ]
    else:
        found = [_of_model(each, age, share) for each in subject.readings]
        lasting, life = (spanning(each) for each in zip(*found, strict=True))
        notes, method = [], subject.method()
        calls = ("reliability", "life") if subject.estimate else ("survival", "quantile")
        python = [
            f"model = {subject.estimate_code}",
            f"print(model.{calls[0]}({age!r}), model.{calls[1]}({share!r}))",
        ]
    last = source.sample.last_time if source else np.inf
    if (age > last and lasting.estimate > 0) or life.estimate > last:
        notes = [
            f"The data end at {subject.when(last)}. Past that, an answer is an extrapolation of "
            f"{'the fit' if _is_fitted(subject) else 'fitted families'}."
        ]
    answers = marked("Your two answers", [age, life.estimate], [lasting.estimate, 1 - share])
    return Result(
        sentences(_say_share(subject, age, lasting), _say_age(subject, share, life)),
        [_figure(subject, answers)],
        survival.reading([source]) if source else subject.shading,
        notes,
        method=[method],
        python=python,
    )


def _is_fitted(subject: Subject) -> bool:
    """Whether a family was chosen in the sidebar. The other estimates are only of the hazard."""
    return subject.estimator.family is not None


def _figure(subject: Subject, answers: Curve) -> Figure:
    if subject.source is None:
        return SURVIVAL.figure(subject, [SURVIVAL.curve(subject), answers])
    name = survival.method_name(subject.source)
    data, boxes = survival.data_curve(subject.source, name, figures.SURVIVAL, subject.until)
    curves = [data]
    if _is_fitted(subject):
        fitted = SURVIVAL.curve(subject, subject.estimator.label, figures.SIDES[1])
        curves = [replace(data, lower=np.nan, upper=np.nan), fitted]
    return replace(SURVIVAL.figure(subject, [*curves, answers]), boxes=boxes)


def _curve_serves(source: Source, share: float) -> bool:
    """If it bounds the life; or starts late, since the families speak of units from new."""
    life = source.curve.life(share)
    return bool(life.lower > 0 and np.isfinite(life.upper)) or source.curve.sample.first_entry > 0


def _borrowed(source: Source, share: float) -> list[str]:
    if _curve_serves(source, share) or not source.ranking.plausible:
        return []
    return [
        f"The data alone do not bound the {source.words.age} by which {percent(share)} "
        f"{source.words.failed}, so it comes from the families that fit them plausibly."
    ]


def _reliability(source: Source, age: float) -> core.Interval:
    read_off = source.curve.reliability(age)
    if not np.isnan(read_off.estimate) or source.curve.sample.first_entry > 0:
        return read_off
    return source.remember(("reliability", age), lambda: source.ranking.reliability(age))


def _life(source: Source, share: float) -> core.Interval:
    if _curve_serves(source, share):
        return source.curve.life(share)
    return source.remember(("life", share), lambda: source.ranking.life(share))


def _of_model(subject: Subject, age: float, share: float) -> tuple[core.Interval, core.Interval]:
    if isinstance(fit := subject.built, core.Fit):
        return fit.reliability(age), fit.life(share)
    lasting, life = float(subject.model.survival(age)), float(subject.model.quantile(share))
    return replace(_UNKNOWN, estimate=lasting), replace(_UNKNOWN, estimate=life)


def _say_share(subject: Subject, age: float, lasting: core.Interval) -> str:
    start = subject.source.curve.sample.first_entry if subject.source else 0
    if age < start and not _is_fitted(subject):
        return f"The curve starts at {subject.when(start)}, and says nothing of earlier ages."
    if np.isnan(lasting.estimate):
        assert subject.source is not None
        most = subject.source.curve.reliability(subject.source.sample.last_time).upper
        return (
            f"The data cannot tell what share is {subject.words.lasting} at {subject.when(age, 6)}"
            f", only that it is at most {percent(most)}."
        )
    share = num(100 * lasting.estimate, 3 if lasting.estimate < 0.99 else 5)
    limits = interval_words(lasting, 100, 3 if lasting.estimate < 0.99 else 5)
    return f"At {subject.when(age, 6)}, **{share}% are {subject.words.lasting}**{limits}."


def _say_age(subject: Subject, share: float, life: core.Interval) -> str:
    failed = f"{num(100 * share, 6)}% {subject.words.failed}"
    if np.isnan(life.estimate):
        return f"The data cannot tell by when {failed}{only_that(subject, life)}."
    if np.isinf(life.estimate) and subject.source:
        return f"The data cannot tell by when {failed}: they end long before."
    if np.isinf(life.estimate):
        return f"It never comes to pass that {failed}."
    return f"{failed} **by {subject.when(life.estimate)}**{interval_words(life)}."
