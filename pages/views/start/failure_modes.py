"""How many units each failure mode takes, how it ages, and what removing it would gain."""

from contextlib import suppress

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.figures import Curve
from core.charts.modes import incidence
from core.charts.quantities import HAZARD
from core.questions.modes import percent_taken
from core.questions.verdicts import TRENDS
from core.wording.text import counted, listed, message, num, plain, sentences
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Refusal, Result, attempt
from pages.ui.settings.controls import Settings

from . import remove_a_mode
from .remove_a_mode import MOST_DRAWN

_METHOD = (
    "Cumulative incidence is Aalen and Johansen's, with ties kept exact and log-log limits. "
    "A mode's hazard treats failures by other modes as censored. Each mode is tested on its own."
)


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.data is not None and len(subject.data.modes) > 1


def view(subject: Subject, settings: Settings) -> Result:
    source = subject.data
    assert source is not None
    if settings.switch("remove", "Design out one mode"):
        return remove_a_mode.result_for(source, settings)
    modes = source.each_mode
    drawn, curves, problems = modes[:MOST_DRAWN], [], []
    for mode, style in zip(drawn, figures.SERIES, strict=False):
        try:
            curves.append(HAZARD.curve(mode, mode.label, style))
        except core.CannotTell as error:
            problems.append(f"{plain(mode.label)}: {message(error)}")
    if len(modes) > MOST_DRAWN:
        problems.append(f"The {len(modes) - MOST_DRAWN} rarest modes are not drawn.")
    trends = {mode.label: TRENDS[mode.evidence().trend] for mode in drawn}
    rows: list[dict[str, object]] = [
        {"Mode": m.label, "Count": m.sample.failures, "Its hazard": trends.get(m.label, "")}
        for m in modes
    ]
    with suppress(core.CannotTell):
        end = source.sample.informed_range[1]
        taken = percent_taken(source, end)
        for row, mode in zip(rows, modes, strict=True):
            row[f"Lost to it by {num(end)}, %"] = taken[mode.label]
    hazards = (
        HAZARD.figure(subject, curves, title="Each mode's hazard")
        if curves
        else Refusal("No mode has enough data for a hazard.")
    )
    return Result(
        sentences(_say_commonest(source, modes[0]), _say_trends(trends)),
        [attempt(lambda: incidence(source, drawn)), hazards],
        sentences(
            f"The incidence is the share of all {subject.words.many} lost to a mode so far.",
            _say_leaders(subject, curves),
            f"Shading is a {subject.confidence} band.",
        ),
        problems,
        [Table("Failure modes", rows)],
        [
            _METHOD,
            f"Each hazard is the {subject.estimator.label.lower()}, with a band from its draws.",
        ],
    )


def _say_commonest(source: DataSubject, mode: DataSubject) -> str:
    count, noun = mode.sample.failures, source.words.failure
    tied = [f"“{plain(each.label)}”" for each in source.each_mode if each.sample.failures == count]
    share = f"{count:,} of the {counted(source.sample.failures, noun)}"
    if len(tied) > 1:
        return f"**The commonest modes are {listed(tied)}**, each with {share}."
    return f"**The commonest mode is {tied[0]}**, with {share}."


def _say_trends(trends: dict[str, str]) -> str:
    parts = [
        f"{trend} for "
        f"{listed([f'“{plain(label)}”' for label, own in trends.items() if own == trend])}"
        for trend in dict.fromkeys(trends.values())
    ]
    return f"The hazard {'. It '.join(parts)}."


def _say_leaders(subject: Subject, curves: list[Curve]) -> str:
    if len(curves) < 2:
        return ""
    times = np.unique(np.concatenate([np.asarray(curve.x) for curve in curves]))
    hazards = [np.interp(times, np.asarray(c.x), np.asarray(c.y), left=0, right=0) for c in curves]
    leaders = np.argmax(hazards, axis=0)
    starts = [a for a, b in figures.stretches(leaders) if b - a > times.size / 20] or [0]
    last = leaders[starts[0]]
    text = f"The highest hazard is that of “{plain(curves[last].label)}”"
    for start in starts[1:4]:
        if leaders[start] != last:
            last = leaders[start]
            age = subject.terms.when(times[start], 2)
            text += f". From {age} it is that of “{plain(curves[last].label)}”"
    return f"{text}."
