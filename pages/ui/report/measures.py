"""The papers' measures in one table, for the report."""

from contextlib import suppress

import numpy as np

import core
from core.analysis.data_subject import groups_of
from core.analysis.subject import Subject
from core.questions import verdicts
from core.wording.classes import CLASSES
from core.wording.text import listed, plain, round_figure

from ..frame.tables import Row, Table
from ..frame.view import Result
from ..pickers.weight import ChosenWeight, pick_weight
from ..settings.controls import Settings

_CLASSES = ("IFR", "DFR", "IFRA", "DFRA", "IAI", "DAI", "IFRR", "DFRR")
_MOST_GROUPS = 12
_METHOD = (
    "The means are those of Bhattacharjee, Sunoj and Anwar, *A new weighted means of failure rate "
    "and associated quantile versions*; the ratio is that of Kayid and Alanazi, *Reliability and "
    "aging properties of novel nonparametric lifetime distribution classes*; and the intensity is "
    "as in Swain, Bhattacharjee and Misra, *A case study to analyze ageing phenomenon in "
    "reliability theory*."
)


def view(subject: Subject, settings: Settings) -> Result:
    """One sample at three ages, or each group at its middle one."""
    groups = sorted(groups_of(subject), key=lambda each: -each.sample.failures)[:_MOST_GROUPS]
    sources = groups if groups[1:] else [subject]
    rows: list[Row] = []
    for source in sources:
        with suppress(core.CannotTell):
            weight = pick_weight(source, settings.unseen())
            shares = [0.5] if groups[1:] else [0.25, 0.5, 0.75]
            named = {"Group": source.label} if groups[1:] else {}
            rows += [{**named, **row} for row in _rows(source, weight, shares)]
            name = weight.of(source).name
    if not rows:
        raise core.CannotTell(
            f"These need a smooth hazard, and so at least three {subject.words.failure}s at "
            "different times after 0."
        )
    answer = "" if groups[1:] else _say_classes(subject)
    if len(groups_of(subject)) > len(groups):
        answer = f"Of the {len(groups_of(subject))} groups, these {len(groups)} have the most data."
    return Result(
        answer,
        [Table("The papers' measures", rows)],
        f"The hazard is the {subject.words.failure} rate, per {plain(subject.terms.one_unit)}. The "
        f"three "
        f"means average it up to that age, with the weight w(t) = {plain(name)}. The intensity is "
        "the hazard over its plain average so far, and the ratio is the hazard over that at half "
        "the age. Above 1, either means aging.",
        method=[_METHOD],
    )


def _say_classes(subject: Subject) -> str:
    if subject.data is None:
        return verdicts.how_a_model_ages(subject)
    evidence = subject.data.evidence()
    held = [name for name in _CLASSES if evidence.status(name) == "supported"]
    if not held:
        return "The data support none of the aging classes clearly."
    return f"The data support {listed([f'{CLASSES[n].name} ({n})' for n in held])}."


def _rows(subject: Subject, weight: ChosenWeight, shares: list[float]) -> list[Row]:
    model, (first, last) = subject.model, subject.informed
    failed = 1 - model.survival([first, last])
    ages = model.quantile(failed[0] + np.array(shares) * (failed[1] - failed[0]))
    ages = np.unique([round_figure(each) for each in ages]).clip(first, last)
    means = core.weighted_means(model, ages, weight.on(model))
    intensity = subject.band(lambda m: core.aging_intensity(m, ages), pointwise=True)
    ratio = subject.band(lambda m: core.failure_rate_ratio(m, ages, 0.5), pointwise=True)
    return [
        {
            "Age": float(age),
            "Hazard": float(model.hazard(age)),
            "Arithmetic mean": float(means.arithmetic[at]),
            "Geometric": float(means.geometric[at]),
            "Harmonic": _or_near_zero(means.harmonic[at], means.arithmetic[at]),
            "Aging intensity": _at(intensity, at),
            "Failure rate ratio": _at(ratio, at),
        }
        for at, age in enumerate(ages)
    ]


def _at(band: core.Band, place: int) -> core.Interval:
    return core.Interval(*(float(each[place]) for each in (band.estimate, band.lower, band.upper)))


def _or_near_zero(harmonic: float, arithmetic: float) -> float | str:
    """It collapses where the hazard starts near 0, and its digits then mean nothing."""
    return float(harmonic) if harmonic > arithmetic / 100 else "near 0"
