"""Survival, the hazard, and the headline on how the subject ages."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.subject import Subject
from core.charts import figures, survival
from core.charts.curves import method_of, shading
from core.charts.figures import Figure
from core.charts.quantities import HAZARD, SURVIVAL
from core.questions import verdicts
from core.questions.life import only_bounded_above
from core.wording.sizes import interval_words
from core.wording.text import plain, sentences
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Block, Result, attempt
from pages.ui.settings.controls import Settings


def view(subject: Subject, settings: Settings) -> Result:
    log = settings.switch("log", "Log axes")
    source, words = subject.data, subject.words
    reading = f"The hazard is the {words.failure} rate among the {words.many} {words.lasting}."
    if source is None:
        return Result(
            verdicts.how_a_model_ages(subject),
            _on_axes(subject, SURVIVAL.figure(subject), HAZARD.figure(subject), log),
            sentences(reading, shading(subject)),
            more=[attempt(lambda: _lives(subject))],
            method=[method_of(subject)],
        )
    lasting = survival.data_figure(
        subject, [(source, survival.method_name(source), figures.SURVIVAL)]
    )
    hazard = attempt(lambda: HAZARD.figure(subject))
    return Result(
        f"{_size_and_median(subject, source)} {verdicts.trend_in_data(subject)}",
        _on_axes(subject, lasting, hazard, log),
        sentences(reading, survival.reading([source]), _hint_at_weak_units(source)),
        method=[method_of(subject) if isinstance(hazard, Figure) else "", survival.method(source)],
    )


def _hint_at_weak_units(source: DataSubject) -> str:
    with suppress(core.CannotTell):
        if source.evidence().trend in ("DFR", "hump", "bathtub"):
            return "A fall can also mean that weak ones go first."
    return ""


def _size_and_median(subject: Subject, source: DataSubject) -> str:
    sample, words = source.sample, subject.words
    median = source.observed_life(0.5)
    text = (
        f"{plain(subject.label)}: {sample.failures:,} of {words.count(sample.size)} {words.failed}"
    )
    if source.all_modes:
        return f"{text} by this mode."
    if only_bounded_above(median):
        return (
            f"{text}, with a median {words.life} of at most {subject.terms.amount(median.upper)}."
        )
    if np.isnan(median.estimate):
        least = (
            f", which is at least {subject.terms.amount(median.lower)}" if median.lower > 0 else ""
        )
        return f"{text}, too few to reach the median {words.life}{least}."
    limits = interval_words(median) or f" (too few for {subject.confidence} limits)"
    return f"{text}, with a median {words.life} of {subject.terms.amount(median.estimate)}{limits}."


def _on_axes(subject: Subject, lasting: Figure, hazard: Block, log: bool) -> list[Block]:
    """On log axes it is the share that failed that shows the early failures."""
    if not log:
        return [lasting, hazard]
    curves = [each.mapped(lambda share: 1 - share) for each in lasting.curves]
    boxes = [
        replace(b, bottom=1 - np.asarray(b.top), top=1 - np.asarray(b.bottom))
        for b in lasting.boxes
    ]
    axis = f"Share that {subject.words.failed}"
    failed = Figure(axis, lasting.x_title, axis, curves, log_x=True, log_y=True, boxes=boxes)
    return [
        failed,
        replace(hazard, log_x=True, log_y=True) if isinstance(hazard, Figure) else hazard,
    ]


def _lives(subject: Subject) -> Table:
    lives: list[object]
    if estimate := subject.estimate:
        lives = [subject.remember(estimate.life, p, subject.level) for p in (0.1, 0.5)]
        lives.append(subject.remember(estimate.mean_life, subject.level))
    else:
        lives = [
            *subject.model.quantile([0.1, 0.5]),
            subject.remember(core.mean_life, subject.model),
        ]
    names = "B10 life (10% failed)", "Median life", "Mean life (MTTF)"
    return Table("Life", [dict(zip(names, lives, strict=True))])
