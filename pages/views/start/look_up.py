"""What share survives to an age, and by what age a share has failed."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.subject import Subject
from core.charts import figures, survival
from core.charts.curves import interval_method, shading
from core.charts.figures import Curve, Figure
from core.charts.quantities import SURVIVAL, marked
from core.wording.sizes import interval_words, only_that
from core.wording.text import (
    as_plain_text,
    capitalized,
    from_to,
    life_name,
    num,
    percent,
    probability_digits,
    round_figure,
    sentences,
)
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result
from pages.ui.settings.controls import Settings

_UNKNOWN = core.Interval(np.nan, np.nan, np.nan)
_METHOD = (
    "Within the data, both answers are read from the survival curve. Where that does not reach "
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
    notes, method = [], ""
    least: tuple[float | None, float | None] = None, None
    if source is None and subject.estimate is None:
        lasting = replace(_UNKNOWN, estimate=float(subject.remember(subject.model.survival, age)))
        life = replace(_UNKNOWN, estimate=float(subject.remember(subject.model.quantile, share)))
    else:
        every, level = [_estimate(each) for each in subject.roundings], subject.level
        if source and not subject.estimator.fits:
            lasting, life = source.reliability(age), source.life(share)
            notes, method = _borrowed(source, share, life), f"{_METHOD} {survival.method(source)}"
        else:
            lasting = subject.agreed(subject.remember(e.reliability, age, level) for e in every)
            life = subject.agreed(subject.remember(each.life, share, level) for each in every)
            method = interval_method(every[0])
        known = not np.isnan(life.estimate) or np.isfinite(life.upper)
        least = _lower_bounds(subject, every, age, share if known else None)
    last = source.sample.last_time if source else np.inf
    if (age > last and lasting.estimate > 0) or life.estimate > last:
        notes = [
            f"The data end at {subject.terms.when(last)}. Past that, an answer is an extrapolation "
            f"of "
            f"{'the fit' if subject.estimator.fits else 'fitted families'}."
        ]
    answers = marked("Looked up", [age, life.estimate], [lasting.estimate, 1 - share])
    return Result(
        sentences(_say_share(subject, age, lasting), _say_age(subject, share, life)),
        [_figure(subject, answers)],
        survival.reading([source]) if source else shading(subject),
        notes,
        [_table(subject, age, lasting, share, life, least)],
        [method],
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
    if marks := survival.censor_marks(subject.data, name, figures.SURVIVAL, subject.until):
        curves.append(marks)
    return replace(SURVIVAL.figure(subject, [*curves, answers]), boxes=boxes)


def _borrowed(source: DataSubject, share: float, life: core.Interval) -> list[str]:
    """Say what comes from fitted families, and why the data alone do not give it."""
    if np.isnan(life.estimate) or not source.curve_or_fits.borrows_life(share, source.level):
        return []
    age = f"the {source.words.age} by which {percent(share)} {source.words.failed}"
    observed = source.observed_life(share)
    if np.isnan(observed.estimate) and np.isfinite(observed.upper):
        return [
            f"The data alone give only an upper limit for {age}. The estimate comes from the "
            "families that fit them."
        ]
    if np.isnan(observed.estimate):
        return [f"The data do not reach {age}, so it comes from the families that fit them."]
    limits = source.remember(source.curve_or_fits.life, share, source.level)
    return [
        f"The data alone do not set both limits on {age}. The families that fit them allow "
        f"{from_to(limits.lower, limits.upper)}, and give the one-sided limit."
    ]


def _share(share: float) -> str:
    return num(100 * share, probability_digits(share))


def _lower_bounds(
    subject: Subject, every: list[core.Estimate], age: float, share: float | None
) -> tuple[float | None, float | None]:
    """Return the one-sided limits on the share that lasts and on the life, where they exist."""
    lasting = min(subject.remember(each.least_reliability, age, subject.level) for each in every)
    life = 0.0
    if share:
        life = min(subject.remember(each.least_life, share, subject.level) for each in every)
    return lasting if lasting > 0 else None, life if 0 < life < np.inf else None


def _table(
    subject: Subject,
    age: float,
    lasting: core.Interval,
    share: float,
    life: core.Interval,
    least: tuple[float | None, float | None],
) -> Table:
    words, unit = subject.words, f", in {subject.unit}" if subject.unit else ""
    names = (
        f"Share {words.lasting} at {as_plain_text(subject.terms.when(age, 6))}",
        f"{capitalized(life_name(share))}: {words.age} by which {num(100 * share, 6)}% "
        f"{words.failed}{unit}",
    )
    rows: list[Row] = []
    for name, value, bound in zip(names, (lasting, life), least, strict=True):
        row: dict[str, object] = {"Question": name, "Estimate": value}
        if any(least):
            row[f"At least, with {subject.confidence} confidence"] = bound
        rows.append(row)
    return Table("Your two answers", rows, digits=max(4, probability_digits(lasting.estimate)))


def _say_share(subject: Subject, age: float, lasting: core.Interval) -> str:
    start = subject.data.survival_curve.sample.first_entry if subject.data else 0
    if age < start and not subject.estimator.fits:
        return f"The curve starts at {subject.terms.when(start)}, and says nothing of earlier ages."
    if np.isnan(lasting.estimate):
        assert subject.data is not None
        most = subject.data.survival_curve.reliability(
            subject.data.sample.last_time, subject.level
        ).upper
        return (
            f"The data cannot tell what share is {subject.words.lasting} at "
            f"{subject.terms.when(age, 6)}"
            f", only that it is at most {percent(most)}."
        )
    share = _share(lasting.estimate)
    limits = interval_words(lasting, 100, probability_digits(lasting.estimate))
    return f"At {subject.terms.when(age, 6)}, **{share}% are {subject.words.lasting}**{limits}."


def _say_age(subject: Subject, share: float, life: core.Interval) -> str:
    failed = f"{num(100 * share, 6)}% {subject.words.failed}"
    if np.isnan(life.estimate):
        return f"The data cannot tell by when {failed}{only_that(subject.terms, life)}."
    if np.isinf(life.estimate) and subject.data:
        return f"The data cannot tell by when {failed}: they end long before."
    if np.isinf(life.estimate):
        return f"The share that {subject.words.failed} never reaches {num(100 * share, 6)}%."
    when = subject.terms.when(life.estimate)
    return f"{failed} **by {when}**{interval_words(life)}, which is the {life_name(share)}."
