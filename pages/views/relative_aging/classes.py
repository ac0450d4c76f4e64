"""The aging classes: the evidence for each in data, and for a distribution why one fails."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import quantities
from core.charts.class_diagram import AGING_CLASSES, CLICK, TESTED_CLASSES, aging_map
from core.charts.class_figures import AGAINST_USED, class_figure, new_against_used, quantity_of
from core.charts.figures import Figure
from core.checks import FloatArray
from core.questions import verdicts
from core.wording import classes
from core.wording.text import checked, listed, num, sentences
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result, attempt
from pages.ui.settings.controls import Settings
from pages.views.relative_aging import implications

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
    names = TESTED_CLASSES if source else AGING_CLASSES
    name = settings.choice("witness", "Class", {name: name for name in names}, _usual(found))
    picture = aging_map(found, name, from_zero=_from_zero(subject))
    if then := implications.pick_conclusion(name, list(AGING_CLASSES), settings):
        answer, figure, link = implications.answer(name, then)
        reading = sentences(classes.explain(name), classes.explain(then))
        return Result(answer, figure or [picture], reading, more=link, method=[implications.METHOD])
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
            (name for name in TESTED_CLASSES if classes.holds(found, name) is not None), "IFR"
        )
    return next((name for name in ("IFRR", "DFRR") if found[name].witness), "IFRR")


def _of_data(subject: Subject, evidence: core.AgingEvidence, name: str) -> Result:
    return Result(
        verdicts.statuses(subject, evidence, TESTED_CLASSES),
        [attempt(lambda: _evidence_figure(subject, evidence, name))],
        "Supported means evidence of a trend. It does not prove the trend at every age.",
        method=[_EVIDENCE],
    )


def _evidence_figure(subject: Subject, evidence: core.AgingEvidence, name: str) -> Figure:
    last = subject.span[1]
    if name in AGAINST_USED:
        return new_against_used(subject)
    quantity = quantity_of(name)
    if quantity is quantities.RESIDUAL:
        quantity = replace(
            quantity, name=f"Mean life left before {num(last)}", function=_left_before_the_end
        )
    return quantities.with_stretches(quantity.figure(subject), evidence, name)


def _left_before_the_end(model: core.Lifetime, t: FloatArray) -> FloatArray:
    areas = core.areas_under(model, t)
    return np.asarray((areas[..., -1:] - areas) / model.survival(t))


def _of_model(subject: Subject, found: core.Classification, name: str) -> Result:
    turns = listed([num(each) for each in found.turning_points[:5]])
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
        sentences(
            f"**The hazard {verdicts.HAZARD_SHAPES[found.shape]}.**",
            f"It turns at t = {turns}." if turns else "",
        ),
        [attempt(lambda: class_figure(subject, name, found[name].witness))],
        f"A constant curve counts as both rising and falling. {checked(found.checked)}",
        details=[Table("Implications", rows)],
        method=[found["IMRL"].note, found[name].note if name != "IMRL" else ""],
    )
