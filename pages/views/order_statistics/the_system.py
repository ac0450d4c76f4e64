"""How the k-th failure among n ages (Kayid and Alanazi, section 3)."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import method_of, shading
from core.charts.figures import Boxes, Curve, Figure
from core.charts.quantities import HAZARD, SURVIVAL, marked
from core.questions import verdicts
from core.wording.sizes import interval_words
from core.wording.text import num, ordinal, sentences
from pages.ui.frame.view import Result
from pages.ui.pickers.system import FEW_PARTS, System, pick_system
from pages.ui.settings.controls import Settings

from . import every_rank

_MOST_BARS = 100
_METHOD = (
    "A system of n parts, of which m must work, stops at failure number n − m + 1. So its life is "
    "that order statistic. Kayid and Alanazi, whose numbering this page follows, call that "
    "failure k."
)


def view(subject: Subject, settings: Settings) -> Result:
    system = pick_system(subject, settings)
    if settings.switch("every_rank", "Compare every number of spares"):
        return replace(every_rank.result_for(system), method=[_METHOD])
    name = f"The system that needs {system.needed} of its {system.n} parts"
    if subject.data:
        answer = _how_it_ages_in_data(system, name)
    else:
        answer = f"{name} {verdicts.how_it_ages(subject, system.classes)}"
    return Result(
        answer,
        [_one_system(system, settings.again("draw", "Draw new parts")), system.figure(SURVIVAL)],
        sentences(
            _median(system), "Parts fail independently, and are not repaired.", shading(subject)
        ),
        more=[every_rank.densities(system), system.figure(HAZARD)],
        method=[_METHOD, method_of(subject)],
    )


def _one_system(system: System, seed: int) -> Figure:
    """Its parts' lives as bars. Of many, only the shorter lives are drawn, and in order."""
    n, k, edge = system.n, system.k, float(system.times[-1])
    lives = np.nan_to_num(system.part.model.random_times(n, seed=seed), nan=np.inf, posinf=np.inf)
    rows, half, few = np.arange(n, 0, -1), 0.32, n <= FEW_PARTS
    if not few:
        n = min(n, max(2 * k, FEW_PARTS))
        lives, rows = np.sort(lives)[:n], np.arange(1, n + 1)
        edge, half = min(edge, 1.05 * lives[-1]) or edge, 0.4 * max(n / _MOST_BARS, 1)
    fatal = np.argsort(lives, kind="stable")[k - 1]
    stop = min(lives[fatal], edge)
    shown = np.unique(np.linspace(0, n - 1, min(n, _MOST_BARS)).round().astype(int))
    bars = [
        Boxes(label, colour, 0, lives[own].clip(max=edge), rows[own] - half, rows[own] + half, 0.75)
        for label, colour, own in (
            ("Failed by then", figures.RED, shown[lives[shown] <= stop]),
            ("Still working", figures.BLUE, shown[lives[shown] > stop]),
        )
    ]
    frame = Curve("Ages", [0, edge], 0, figures.Style(figures.GREY, width=0), in_legend=False)
    curves = [frame]
    if lives[fatal] <= edge:
        curves += [
            Curve("The system stops", stop, [0, n + 1 + 0.1 * n], figures.REFERENCE),
            replace(marked(f"{ordinal(system.k)} failure", stop, rows[fatal]), in_legend=False),
        ]
    names = {float(row): f"Part {at}" for at, row in enumerate(rows, 1)} if few else None
    return Figure(
        "One system's parts, drawn at random",
        system.part.terms.time_title,
        "" if names else "Parts, from the shortest life",
        curves,
        (0.4, 1.08 * n + 0.7),
        boxes=bars,
        y_labels=names,
    )


def _how_it_ages_in_data(system: System, name: str) -> str:
    """By the growth of its hazard over the ages at which it fails, as far as the data reach."""
    part = system.part
    assert part.data is not None
    if system.k == 1:
        return f"{name} ages as one part does. {verdicts.trend_in_data(part)}"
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

    bands = [each.band(growth, pointwise=True) for each in part.roundings]
    found = core.agreed(
        core.Interval(float(b.estimate), float(b.lower), float(b.upper), level=b.level)
        for b in bands
    )
    claim = f"**The data cannot tell whether {name.lower()} wears out.**"
    if found.lower > 1:
        claim = f"{name} **wears out**."
    elif found.upper < 1:
        claim = f"{name} **improves with age**."
    early, late = part.terms.early_and_late(*ages)
    return (
        f"{claim} At {late} its hazard is {num(found.estimate)} times that at {early}"
        f"{interval_words(found)}."
    )


def _median(system: System) -> str:
    life, part = system.life(0.5), system.part
    if part.extrapolates(float(life.estimate)):
        return "The system's median life lies outside the data."
    if life.upper > part.informed[1] and part.data:
        life = replace(life, upper=np.array(np.nan))
    return (
        f"The system's median life is {part.terms.amount(life.estimate)}{interval_words(life)}, "
        f"against {num(part.model.quantile(0.5))} for one part."
    )
