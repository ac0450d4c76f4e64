"""The figures that an engineer looks for: B10, the median, the mean, and the Weibull's."""

from contextlib import suppress

import numpy as np

import core
from core.analysis.data_subject import DataSubject
from core.analysis.subject import Subject
from core.wording.sizes import in_brackets
from core.wording.text import capitalized, num
from pages.ui.frame.tables import Row, Table

_FROM_THE_DATA, _FROM_FITS = "The data", "Extrapolated by the families that fit"


def table(subject: Subject) -> Table:
    words = subject.words
    names = f"B10 (10% {words.failed})", f"Median {words.life}", _name_of_mean(subject)
    if source := subject.data:
        return Table(capitalized(words.life), _of_data(source, *names))
    lives: list[object]
    if estimate := subject.estimate:
        lives = [subject.remember(estimate.life, p, subject.level) for p in (0.1, 0.5)]
        lives.append(subject.remember(estimate.mean_life, subject.level))
    else:
        lives = [
            *subject.model.quantile([0.1, 0.5]),
            subject.remember(core.mean_life, subject.model),
        ]
    return Table("Life", [dict(zip(names, lives, strict=True))])


def _name_of_mean(subject: Subject) -> str:
    if subject.words.equipment:
        return "Mean life (MTTF; the MTBF if each failed unit is replaced)"
    return f"Mean {subject.words.life}"


def _of_data(source: DataSubject, b10: str, median: str, mean: str) -> list[Row]:
    rows: list[Row] = []
    for name, share in ((b10, 0.1), (median, 0.5)):
        with suppress(core.CannotTell):
            observed, life = source.observed_life(share), source.life(share)
            seen = observed.estimate >= 0 or np.isnan(life.estimate)
            rows.append(_row(name, life, _FROM_THE_DATA if seen else _FROM_FITS))
    weibull = weibull_parameters(source)
    if (average := _observed_mean(source)) is not None:
        rows.append(_row(mean, average, _FROM_THE_DATA))
    elif weibull:
        fit = source.remember(core.fit, source.sample, core.Weibull)
        average = source.within_reach(source.remember(fit.mean_life, source.level))
        rows.append(_row(mean, average, "Extrapolated by a Weibull fit"))
    origin = "A Weibull fit"
    if weibull and source.is_contradicted(core.Weibull):
        origin += ", which the data contradict"
    return [*rows, *(_row(f"Weibull {name}", value, origin) for name, value in weibull.items())]


def _row(name: str, value: core.Interval, origin: str) -> Row:
    return {"Measure": name, "Estimate and limits": value, "From": origin}


def _observed_mean(source: DataSubject) -> core.Interval | None:
    """The data give the mean only if the survival curve starts at age 0 and reaches 0."""
    curve = source.survival_curve
    if curve.sample.first_entry > 0 or curve.survival(source.sample.last_time) > 0:
        return None
    with suppress(core.CannotTell):
        return source.remember(curve.mean_life, source.level)
    return None


def weibull_parameters(source: DataSubject) -> dict[str, core.Interval]:
    """Return the shape and the scale with their limits, or nothing if there is no fit."""
    try:
        return source.parameters_of(core.Weibull)
    except core.CannotTell:
        return {}


def say_weibull(source: DataSubject) -> str:
    if not (values := weibull_parameters(source)):
        return ""
    shape, scale = values["shape"], source.within_reach(values["scale"])
    doubt = ", which the data contradict," if source.is_contradicted(core.Weibull) else ""
    said = f"The Weibull{doubt} has the shape {num(shape.estimate)}{in_brackets(shape)}"
    if np.isnan(scale.estimate):
        return f"{said}. Its scale lies far past the data."
    return f"{said} and the scale {source.terms.amount(scale.estimate)}{in_brackets(scale)}."
