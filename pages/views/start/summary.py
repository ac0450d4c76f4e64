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
from core.wording.text import sentences
from pages.ui.frame.view import Block, Result, Text, attempt
from pages.ui.settings.controls import Settings

from . import lives


def view(subject: Subject, settings: Settings) -> Result:
    log = settings.switch("log", "Log axes")
    source, words = subject.data, subject.words
    reading = f"The hazard is the {words.failure} rate among the {words.many} {words.lasting}."
    if source is None:
        return Result(
            verdicts.how_a_model_ages(subject),
            _on_axes(subject, SURVIVAL.figure(subject), HAZARD.figure(subject), log),
            sentences(reading, shading(subject)),
            more=[attempt(lambda: lives.table(subject))],
            method=[method_of(subject)],
        )
    lasting = survival.data_figure(
        subject, [(source, survival.method_name(source), figures.SURVIVAL)]
    )
    hazard, test = attempt(lambda: HAZARD.figure(subject)), verdicts.say_trend_test(source)
    return Result(
        sentences(verdicts.trend_in_data(subject), _say_median(source)),
        _on_axes(subject, lasting, hazard, log),
        sentences(reading, survival.reading([source]), _hint_at_weak_units(source)),
        more=[attempt(lambda: lives.table(subject)), *([Text(test)] if test else [])],
        method=[method_of(subject) if isinstance(hazard, Figure) else "", survival.method(source)],
    )


def _hint_at_weak_units(source: DataSubject) -> str:
    with suppress(core.CannotTell):
        if source.evidence().trend in ("DFR", "hump", "bathtub"):
            return "A hazard can also fall because the weak ones fail first."
    return ""


def _say_median(source: DataSubject) -> str:
    sample, words, terms = source.sample, source.words, source.terms
    median, name = source.observed_life(0.5), f"median {words.life}"
    if source.all_modes:
        return f"Of {words.count(sample.size)}, {sample.failures:,} {words.failed} by this mode."
    if only_bounded_above(median):
        return f"The {name} is at most {terms.amount(median.upper)}."
    if np.isnan(median.estimate):
        least = f", which is at least {terms.amount(median.lower)}" if median.lower > 0 else ""
        return f"Too few {words.failed} to reach the {name}{least}."
    limits = interval_words(median) or f" (too few for {source.confidence} limits)"
    return f"The {name} is {terms.amount(median.estimate)}{limits}."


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
