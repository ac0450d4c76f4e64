"""Life against stress, and the life at the stress in use."""

from dataclasses import astuple

import numpy as np

import core
from pages.ui.analysis.subject import Subject, interval_method
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure
from pages.ui.charts.quantities import marked
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.pickers.stress import ChosenRelation, pick_relation
from pages.ui.wording.sizes import interval_words
from pages.ui.wording.text import num, plain

_MOST_POINTS_A_LEVEL = 30
_METHOD = (
    "The logarithm of life is linear in 1/kT (Arrhenius, with the slope in eV) or in ln stress "
    "(inverse power), with one shape at every level. Levels with no failure count too. To make "
    "the model at the stress in use the subject of another page, choose it as the group in the "
    "sidebar there."
)


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and subject.loaded.dataset.stress is not None


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.loaded is not None
    chosen = pick_relation(subject.loaded, settings)
    levels, fit = sorted(chosen.stress.levels.values()), chosen.fit
    b10 = chosen.at(chosen.use).life(0.1, subject.level)
    factors = {
        level: fit.acceleration(
            chosen.fitted_as(level), chosen.fitted_as(chosen.use), level=subject.level
        )
        for level in levels
    }
    slope = "activation energy, in eV," if chosen.relation == "arrhenius" else "exponent"
    warnings = chosen.doubts(subject.level)
    if not levels[0] <= chosen.use <= levels[-1]:
        warnings.insert(
            0,
            "This is an extrapolation: the interval holds only if the relation does outside the "
            "stresses tested.",
        )
    rows = [
        {
            "Stress": float(level),
            "Acceleration factor": factor,
            "B10": chosen.at(level).life(0.1, subject.level),
        }
        for level, factor in factors.items()
    ]
    return Result(
        f"At {plain(chosen.named(chosen.use))}, the B10 is "
        f"**{subject.amount(b10.estimate)}**{interval_words(b10)}. The acceleration factor at "
        f"{num(levels[-1], 4)} is {num(factors[levels[-1]].estimate)}, and the {slope} is "
        f"{num(fit.slope)}{interval_words(fit.slope_interval(level=subject.level))}.",
        [_figure(subject, chosen, b10)],
        f"B10 is the age by which 10% fail. Shading is a {subject.confidence} band.",
        warnings,
        [Table("Each level", rows)],
        [_METHOD, interval_method(chosen.at(chosen.use))],
        [
            f"fitted = {chosen.code}",
            f"print(fitted.at({chosen.fitted_as(chosen.use)!r}).life(0.1{subject.level_code}))",
        ],
    )


def _figure(subject: Subject, chosen: ChosenRelation, b10: core.Interval) -> Figure:
    levels, log_x = chosen.stress.levels, chosen.relation == "inverse_power"
    ends = min(chosen.use, *levels.values()), max(chosen.use, *levels.values())
    stresses, curves = np.geomspace(*ends, 12) if log_x else np.linspace(*ends, 12), []
    for label, share, style in (("B10", 0.1, figures.SIDES[0]), ("Median", 0.5, figures.SIDES[1])):
        life, lower, upper = np.array(
            [astuple(chosen.at(each).life(share, subject.level)) for each in stresses]
        ).T
        curves.append(Curve(label, stresses, life, style, lower, upper))
    for label, failed, style in (
        ("Failed", True, figures.Style(figures.RED, size=30)),
        ("Not yet", False, figures.Style(figures.GREY, shape="triangle-up")),
    ):
        points = [
            (level, time)
            for name, level in levels.items()
            for time in _times(chosen.loaded.dataset.groups[name], failed)
        ]
        if points:
            x, y = np.array(points).T
            curves.append(Curve(label, x, y, style, kind="points"))
    curves.append(marked("B10 in use", chosen.use, b10.estimate))
    return Figure(
        "Life against stress",
        chosen.stress.name,
        f"{subject.time_title}, log scale",
        curves,
        log_x=log_x,
        log_y=True,
        x_zero=False,
    )


def _times(sample: core.Sample, failed: bool) -> np.ndarray:
    times = np.unique(sample.time[(sample.upper < np.inf) == failed])
    return times[:: 1 + times.size // _MOST_POINTS_A_LEVEL]
