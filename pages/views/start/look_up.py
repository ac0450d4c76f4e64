"""What share survives to an age, and by what age a share has failed."""

from dataclasses import replace

import numpy as np

import core
from pages.ui import survival
from pages.ui.charts import figures
from pages.ui.quantities import SURVIVAL, marked
from pages.ui.settings import Settings
from pages.ui.sources import Source
from pages.ui.subject import Subject
from pages.ui.text import num, round_figure, sentences
from pages.ui.verdicts import interval_words, spanning
from pages.ui.view import Result

_UNKNOWN = core.Interval(np.nan, np.nan, np.nan)
_METHOD = (
    "Within the data, both answers are read from the survival curve and its 95% band. Where that "
    "does not reach, they come from the families that fit plausibly, and the interval spans theirs."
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
    if source:
        lasting = spanning(_reliability(each, age) for each in source.readings)
        life = spanning(_life(each, share) for each in source.readings)
        figure = survival.data_figure(
            subject, [(source, survival.method_name(source), figures.SURVIVAL)]
        )
        last = source.sample.last_time
        python = [
            f"curve = core.kaplan_meier({source.code})",
            f"print(curve.reliability({age!r}), curve.life({share!r}))",
        ]
    else:
        lasting, life = _of_model(subject, age, share)
        figure, last = SURVIVAL.figure(subject), np.inf
        python = [
            f"model = {subject.code}",
            f"print(model.survival({age!r}), model.quantile({share!r}))",
        ]
    answers = marked("Your two answers", [age, life.estimate], [lasting.estimate, 1 - share])
    figure = replace(SURVIVAL.figure(subject, [*figure.curves, answers]), boxes=figure.boxes)
    beyond = (age > last and lasting.estimate > 0) or life.estimate > last
    return Result(
        sentences(_say_share(subject, age, lasting), _say_age(subject, share, life)),
        [figure],
        survival.reading([source]) if source else subject.shading,
        [
            f"The data end at {subject.when(last)}. Past that, an answer is an extrapolation of "
            "fitted families."
        ]
        if beyond
        else [],
        method=[_METHOD] if source else [],
        python=python,
    )


def _reliability(source: Source, age: float) -> core.Interval:
    read_off = source.curve.reliability(age)
    if not np.isnan(read_off.estimate):
        return read_off
    return source.remember(("reliability", age), lambda: source.ranking.reliability(age))


def _life(source: Source, share: float) -> core.Interval:
    read_off = source.curve.life(share)
    if np.isfinite(read_off.upper):
        return read_off
    return source.remember(("life", share), lambda: source.ranking.life(share))


def _of_model(subject: Subject, age: float, share: float) -> tuple[core.Interval, core.Interval]:
    if isinstance(fit := subject.built, core.Fit):
        return fit.reliability(age), fit.life(share)
    lasting, life = float(subject.model.survival(age)), float(subject.model.quantile(share))
    return replace(_UNKNOWN, estimate=lasting), replace(_UNKNOWN, estimate=life)


def _say_share(subject: Subject, age: float, lasting: core.Interval) -> str:
    if np.isnan(lasting.estimate):
        return (
            f"The data cannot tell what share is {subject.words.lasting} at {subject.when(age, 6)}."
        )
    share = num(100 * lasting.estimate, 3 if lasting.estimate < 0.99 else 5)
    limits = interval_words(lasting, 100, 3 if lasting.estimate < 0.99 else 5)
    return f"At {subject.when(age, 6)}, **{share}% are {subject.words.lasting}**{limits}."


def _say_age(subject: Subject, share: float, life: core.Interval) -> str:
    failed = f"{num(100 * share, 6)}% {subject.words.failed}"
    if np.isnan(life.estimate):
        return f"The data cannot tell by when {failed}."
    if np.isinf(life.estimate):
        return f"It never comes to pass that {failed}."
    return f"{failed} **by {subject.when(life.estimate)}**{interval_words(life)}."
