"""How much testing proves a reliability, and the chance that a good design passes."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

import core
from core.analysis.calls import INPUT, Call
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import interval_method
from core.charts.figures import Curve, Figure
from core.wording.sizes import interval_words
from core.wording.text import counted, num, percent, round_figure, sentences
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.settings.controls import Settings

_ALLOWED = {"0": "None", "1": "One", "2": "Two"}
_HOPELESS = 0.001
_METHOD = (
    "The plan is the smallest that a design with just the claimed reliability passes with a "
    "chance of at most 1 − confidence. With an assumed Weibull shape, a longer run stands in for "
    "more units; the test cannot check that shape."
)


def view(subject: Subject, settings: Settings) -> Result:
    reliability = settings.probability("reliability", "Reliability to show", 0.9)
    age = settings.number("at_age", "At this age", _usual_age(subject))
    confidence = settings.probability(
        "confidence", "Confidence", subject.level if settings.get("level") else 0.9
    )
    allowed = int(settings.choice("allowed", "Failures allowed", _ALLOWED))
    settings.folding = True
    shape = settings.optional_number("test_shape", "Assumed Weibull shape")
    given = settings.optional_number("test_units", "Units available")
    if given is not None and (given != int(given) or given <= allowed):
        raise core.InputError(
            "The units must be a whole number, and more than the failures allowed."
        )
    if given is not None and shape is None:
        raise core.InputError("To find the time for the units available, assume a Weibull shape.")
    units, time = None if given is None else int(given), None
    if shape is not None and units is None:
        time = settings.number("test_time", "Time on test for each unit", round_figure(2 * age))
    plans = [
        subject.remember(
            core.plan_demonstration,
            reliability,
            age,
            confidence,
            failures=each,
            shape=shape,
            time=time,
            units=units,
        )
        for each in range(min(len(_ALLOWED), units or len(_ALLOWED)))
    ]
    plan = plans[allowed]
    limit = f"at most {counted(allowed, 'failure')}" if allowed else "no failure"
    length = subject.terms.amount(plan.time, 4 if units else 6)
    passing, warnings = _say_passing(subject, plan)
    rows = [
        {
            "Failures allowed": p.failures,
            "Units": p.units,
            "Time for each": p.time,
            "Time in all": p.units * p.time,
        }
        for p in plans
    ]
    return Result(
        sentences(
            f"**Test {counted(plan.units, 'unit')} for {length}**, with "
            f"{limit}, to show {num(100 * reliability, 8)}% reliability at "
            f"{subject.terms.when(age, 6)} "
            f"with {num(100 * confidence, 6)}% confidence.",
            passing,
        ),
        [_figure(plans, reliability, age, shape or 1)],
        f"Allowing failures takes more {'time' if units else 'units'}, but a good design then "
        "passes more often.",
        warnings,
        [Table("The three plans", rows, digits=6)],
        [_METHOD, interval_method(subject.estimate) if passing else ""],
    )


def _usual_age(subject: Subject) -> float:
    """One at which the subject is a good design: 98% last that long."""
    with suppress(core.CannotTell):
        if 0 < (age := float(subject.model.quantile(0.02))) < np.inf:
            age = min(age, subject.informed[1])
            return round_figure(max(age, 1.06 * subject.informed[0]))
    return round_figure(subject.data.sample.last_time or 1) if subject.data else 1


def _say_passing(subject: Subject, plan: core.Demonstration) -> tuple[str, list[str]]:
    try:
        chance = subject.band(Call(plan.chance_of_passing, INPUT), pointwise=True)
    except core.CannotTell:
        return "", []
    if np.isnan(chance.estimate):
        return "", []
    outside = (
        "The test time is outside the ages that the data inform, so the chance of passing is an "
        "extrapolation."
    )
    warnings = [outside] if subject.extrapolates(plan.time) else []
    if max(chance.estimate, np.nan_to_num(chance.upper)) < _HOPELESS:
        return "A design like this one would almost never pass.", warnings
    if chance.estimate < _HOPELESS:
        most = percent(float(chance.upper))
        return (
            f"A design like this one is unlikely to pass (at most {most}).",
            warnings,
        )
    if chance.lower < _HOPELESS:
        chance = replace(chance, lower=np.zeros_like(chance.lower))
    limits = interval_words(chance, 100, sure=not subject.extrapolates(plan.time))
    text = (
        f"A design like this one passes with a chance of {percent(float(chance.estimate))}{limits}."
    )
    return text, warnings


def _figure(plans: list[core.Demonstration], claimed: float, age: float, shape: float) -> Figure:
    truths = claimed ** np.linspace(1.5, 0.005, 60)
    designs = [core.Weibull(shape, age / (-np.log(each)) ** (1 / shape)) for each in truths]
    curves = [
        Curve(
            f"{counted(plan.failures, 'failure')} allowed",
            truths,
            np.array([plan.chance_of_passing(each) for each in designs]),
            style,
        )
        for plan, style in zip(plans, figures.SERIES, strict=False)
    ]
    curves.append(Curve("The claim", [claimed, claimed * (1 + 1e-12)], [0, 1], figures.REFERENCE))
    return Figure(
        "The chance of passing",
        "The design's true reliability at that age",
        "Chance of passing",
        curves,
        (0, 1.02),
        x_zero=False,
    )
