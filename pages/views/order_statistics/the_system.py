"""How the k-th failure among n ages (Kayid and Alanazi, section 3)."""

from dataclasses import replace

import numpy as np

import core
from pages.ui.analysis.subject import Subject
from pages.ui.charts.quantities import HAZARD, SURVIVAL
from pages.ui.frame.settings import Settings
from pages.ui.frame.view import Result
from pages.ui.pickers.system import System, pick_system
from pages.ui.wording import verdicts
from pages.ui.wording.sizes import interval_words
from pages.ui.wording.text import num, plain, sentences

_METHOD = (
    "Numbers on this page refer to Kayid and Alanazi. The system's survival is the chance that "
    "fewer than k of the n parts have failed."
)


def view(subject: Subject, settings: Settings) -> Result:
    system = pick_system(subject, settings)
    name = f"The system that needs {system.needed} of its {system.n} parts"
    if subject.data:
        answer = f"{name}, each like {plain(subject.label)}: {_how_it_ages_in_data(system)}"
    else:
        answer = f"{name} {verdicts.how_it_ages(subject, system.classes)}"
    return Result(
        sentences(answer, _median(system)),
        [system.figure(SURVIVAL), system.figure(HAZARD)],
        sentences("Parts are taken to fail independently, and are not repaired.", subject.shading),
        method=[_METHOD, subject.method()],
        python=[*system.code, "survival = system.survival(t)", "print(survival, system.hazard(t))"],
    )


def _how_it_ages_in_data(system: System) -> str:
    """By the growth of its hazard over the ages at which it fails, as far as the data reach."""
    part = system.part
    assert part.data is not None
    if system.k == 1:
        return f"it ages as one part does. {verdicts.trend_in_data(part)}"
    first, last = part.informed
    ages = np.nan_to_num(system.model.quantile([0.05, 0.9]), nan=last, posinf=last).clip(
        first, last
    )
    if ages[0] >= 0.9 * ages[1]:
        ages[0] = max(first, ages[1] / 2)

    def growth(model: core.Lifetime) -> np.ndarray:
        return np.asarray(
            np.exp(np.diff(system.of(model).log_hazard(ages))[..., 0].clip(-700, 700))
        )

    bands = [each.band(growth, pointwise=True) for each in part.readings]
    found = core.agreed(
        core.Interval(float(b.estimate), float(b.lower), float(b.upper), level=b.level)
        for b in bands
    )
    finding = "the data cannot tell whether it wears out"
    if found.lower > 1 or found.upper < 1:
        finding = (
            "on the whole it wears out" if found.lower > 1 else "on the whole it improves with age"
        )
    return (
        f"**{finding}**. From {num(ages[0])} to {part.amount(ages[1])}, its hazard is multiplied "
        f"by {num(found.estimate)}{interval_words(found)}."
    )


def _median(system: System) -> str:
    life, part = system.life(0.5), system.part
    if part.extrapolates(float(life.estimate)):
        return "Its median life lies outside the ages that the data inform."
    if life.upper > part.informed[1] and part.data:
        life = replace(life, upper=np.array(np.nan))
    return (
        f"Its median life is {part.amount(life.estimate)}{interval_words(life)}, against "
        f"{num(part.model.quantile(0.5))} for one part."
    )
