"""The aging classes: the evidence for each in data, and for a distribution why one fails."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures, quantities
from core.charts.class_map import AGING_CLASSES, CLICK, aging_map
from core.charts.curves import curve_of
from core.charts.figures import Curve, Figure
from core.charts.quantities import marked
from core.checks import FloatArray
from core.questions import verdicts
from core.wording import classes
from core.wording.text import checked, num, sentences
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result, attempt
from pages.ui.settings.controls import Settings

_SHOWN_BY = {
    "FR": quantities.HAZARD,
    "FRA": quantities.AVERAGE,
    "AI": quantities.INTENSITY,
    "FRR": quantities.ELASTICITY,
    "MRL": quantities.RESIDUAL,
}
_EVIDENCE = (
    "Nothing is found unless a constant hazard is first rejected. A curve clearly rises or falls "
    "where simultaneous limits on its differences between twelve ages, from the spline's draws, "
    "exclude 0. The residual life counts only the time up to the end of the data."
)


def view(subject: Subject, settings: Settings) -> Result:
    source = subject.data
    found = (
        source.evidence(brief=False) if source else subject.remember(core.classify, subject.model)
    )
    name = settings.choice(
        "witness", "Class", {name: name for name in AGING_CLASSES}, _usual(found)
    )
    picture = aging_map(found, name, from_zero=_from_zero(subject))
    picked = sentences(
        classes.explain(name),
        classes.verdict_on(found, name),
        classes.in_truth(verdicts.true_classes(subject), name),
    )
    result = (
        _of_data(subject, found, name)
        if isinstance(found, core.AgingEvidence)
        else _of_model(subject, found, name)
    )
    return replace(
        result, answer=f"{result.answer}  \n{picked}", shown=[picture, *result.shown], tip=CLICK
    )


def _from_zero(subject: Subject) -> bool:
    return subject.data is not None or subject.model.support[0] == 0


def _usual(found: classes.Found) -> str:
    """For a distribution, one of the paper's that fails. For data, one with a verdict."""
    if isinstance(found, core.AgingEvidence):
        return next(
            (name for name in AGING_CLASSES if classes.holds(found, name) is not None), "IFR"
        )
    return next((name for name in ("IFRR", "DFRR") if found[name].witness), "IFRR")


def _of_data(subject: Subject, evidence: core.AgingEvidence, name: str) -> Result:
    return Result(
        verdicts.statuses(subject, evidence, AGING_CLASSES),
        [attempt(lambda: _evidence_figure(subject, evidence, name))],
        "Supported means evidence of a trend and none against it, not proof at every age.",
        method=[_EVIDENCE],
    )


def _new_against_used(subject: Subject) -> Figure:
    first, last = subject.span
    start = subject.model.support[0]
    age = max(first, start + (last - start) / 3)
    times = np.linspace(start, last, 61)[1:40]
    curves = [
        curve_of(subject, "A new one", figures.SIDES[0], core.Lifetime.survival, times),
        curve_of(
            subject,
            f"One of age {num(age)}",
            figures.SIDES[1],
            lambda m, t: _used(m, age, t),
            times,
        ),
    ]
    figure = quantities.SURVIVAL.figure(subject, curves, title="New against used")
    return replace(figure, x_title=f"Further {subject.terms.time_title.lower()}")


def _evidence_figure(subject: Subject, evidence: core.AgingEvidence, name: str) -> Figure:
    last = subject.span[1]
    if name in ("NBU", "NWU"):
        return _new_against_used(subject)
    quantity = _SHOWN_BY[name[1:]]
    if quantity is quantities.RESIDUAL:
        quantity = replace(
            quantity, name=f"Mean life left before {num(last)}", function=_left_before_the_end
        )
    return quantities.with_stretches(quantity.figure(subject), evidence, name)


def _left_before_the_end(model: core.Lifetime, t: FloatArray) -> FloatArray:
    areas = core.areas_under(model, t)
    return np.asarray((areas[..., -1:] - areas) / model.survival(t))


def _used(model: core.Lifetime, age: float, t: FloatArray) -> FloatArray:
    return np.exp(
        model.cumulative_hazard([age]) - model.cumulative_hazard(t + age - model.support[0])
    )


def _model_figure(subject: Subject, found: core.Classification, name: str) -> Figure:
    if found[name].witness:
        return _witness_figure(subject, found, name)
    if name in ("NBU", "NWU"):
        return _new_against_used(subject)
    return _SHOWN_BY[name[1:]].figure(subject)


def _of_model(subject: Subject, found: core.Classification, name: str) -> Result:
    turns = (
        f", turning at {', '.join(map(num, found.turning_points[:5]))}"
        if found.turning_points
        else ""
    )
    rows = [
        {
            "Result": each.source,
            "If": each.premise,
            "Then": each.conclusion,
            "Applies here": each.applies,
            "Conclusion holds": each.concluded,
        }
        for each in subject.remember(core.implications, subject.model, found)
    ]
    return Result(
        f"The hazard's shape: **{found.shape}**{turns}.",
        [attempt(lambda: _model_figure(subject, found, name))],
        f"Rising includes constant. {checked(found.checked)}",
        details=[Table("Implications", rows)],
        method=[found["IMRL"].note],
    )


def _witness_figure(subject: Subject, found: core.Classification, name: str) -> Figure:
    model, pair, title = subject.model, np.array(found[name].witness), f"Why it is not {name}"
    first = min(subject.times[0], pair[0])
    last = max(subject.span[1], pair[1])
    start = model.support[0]
    log_x = pair[0] - start < (last - start) / 300 and start == 0
    times = np.union1d(
        (np.geomspace if log_x else np.linspace)(first, last, 100).clip(first, last), pair
    )
    if name in ("NBU", "NWU"):
        times = times[times + pair[0] - start <= found.checked[1]]
        new, used, at = model.survival(times), _used(model, pair[0], times), times == pair[1]
        curves = [
            Curve("A new unit", times, new, figures.SIDES[0]),
            Curve(f"One of age {num(pair[0])}", times, used, figures.SIDES[1]),
            marked("Compare these", np.repeat(times[at], 2), np.append(new[at], used[at])),
        ]
        return Figure(
            title,
            f"Further {subject.terms.time_title.lower()}",
            subject.words.share_lasting,
            curves,
            log_x=log_x,
        )
    quantity = _SHOWN_BY[name[1:]]
    values = quantity.function(model, times)
    curves = [
        Curve(quantity.name, times, values, quantity.style),
        marked("The two times", pair, values[np.searchsorted(times, pair)]),
    ]
    return Figure(
        title,
        subject.terms.time_title,
        quantity.axis or subject.terms.rate_title(quantity.name),
        curves,
        log_x=log_x,
        zero=False,
    )
