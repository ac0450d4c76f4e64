"""Survival and B10 for a unit with chosen factors."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.factors import ChosenFactors, Unit
from core.analysis.subject import POINTS, Subject
from core.charts import figures, survival
from core.charts.curves import curve_of, interval_method, shading
from core.charts.figures import Figure
from core.charts.quantities import SURVIVAL, marked
from core.wording.effects import named
from core.wording.sizes import interval_words
from core.wording.text import sentences
from pages.ui.frame.view import Result, Text
from pages.ui.pickers.factors import pick_factors, pick_unit
from pages.ui.settings.controls import Settings
from pages.ui.settings.declared import used_by

_SHARES = {"B10": 0.1, "median": 0.5}
_FURTHEST = 20  # times the last age in the data
_METHOD = (
    "Cox's model takes the shape of the hazard from the data, and so knows it only as far as they "
    "go. A family carries its own shape further, if it is right."
)


def view(subject: Subject, settings: Settings) -> Result:
    chosen = pick_factors(subject, settings, offer=False)
    unit = pick_unit(chosen, settings)
    estimate, last = unit.subject.estimate, chosen.source.sample.last_time
    assert estimate is not None
    lives = {n: subject.remember(estimate.life, p, subject.level) for n, p in _SHARES.items()}
    by_family = isinstance(unit.regression, core.AftFit)
    known = {name: life for name, life in lives.items() if by_family or life.estimate <= last}
    past = [name for name, life in known.items() if life.estimate > last]
    assert subject.loaded is not None
    link = used_by("model", settings.values)
    link |= {"subject": subject.loaded.name, "group": "factors"}
    return Result(
        _say(unit, lives, known, last),
        [_figure(chosen, unit, known)],
        f"{shading(unit.subject)}",
        [
            sentences(*unit.beyond_data),
            f"The data end at {subject.terms.when(last)}, so the {' and the '.join(past)} "
            f"{'rest' if len(past) > 1 else 'rests'} on the family's shape."
            if past
            else "",
            _say_doubts(chosen),
            *chosen.notes,
        ],
        [Text("Use this lifetime on every other page.", ("start", link))],
        [_METHOD, interval_method(estimate)],
    )


def _say(
    unit: Unit, lives: dict[str, core.Interval], known: dict[str, core.Interval], last: float
) -> str:
    subject = unit.subject

    def size(name: str) -> str:
        if name in known:
            return f"**{subject.terms.amount(lives[name].estimate)}**{interval_words(lives[name])}"
        least = subject.terms.amount(min(lives[name].lower, last))
        return f"past the end of the data: at least {least}"

    return f"With {unit.described}, the B10 is {size('B10')}, and the median is {size('median')}."


def _say_doubts(chosen: ChosenFactors) -> str:
    found = chosen.findings
    changing = [name for name, test in found.lasting.items() if test.rejects(found.level)]
    faults = [
        f"For {named(names)}, the effect {fault}."
        for names, fault in ((list(found.bent), "is not linear"), (changing, "changes over time"))
        if names
    ]
    return sentences("The model is only an approximation.", *faults) if faults else ""


def _figure(chosen: ChosenFactors, unit: Unit, lives: dict[str, core.Interval]) -> Figure:
    source, subject = chosen.source, unit.subject
    last = source.sample.last_time
    reach = max([last, *(1.3 * life.estimate for life in lives.values())])
    end = min(reach, _FURTHEST * last, source.until or np.inf)
    end = min(end, float(subject.model.quantile(0.999)))
    times = np.linspace(min(source.sample.first_entry, end / 2), end, POINTS + 1)
    own = curve_of(subject, "At these settings", figures.SURVIVAL, core.Lifetime.survival, times)
    own = replace(own, known=(0, last))
    everyone, _ = survival.data_curve(source, f"All {source.words.many}", figures.REFERENCE, end)
    curves = [own, replace(everyone, lower=np.nan, upper=np.nan)]
    if seen := {name: life for name, life in lives.items() if life.estimate <= end}:
        ages = [life.estimate for life in seen.values()]
        curves.append(marked(" and ".join(seen), ages, [1 - _SHARES[name] for name in seen]))
    return SURVIVAL.figure(subject, curves)
