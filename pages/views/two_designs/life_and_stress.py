"""Life against stress, and the life at the stress in use."""

from dataclasses import replace

import numpy as np

import core
from pages.ui.analysis.subject import Subject, interval_method
from pages.ui.charts import figures
from pages.ui.charts.figures import Curve, Figure
from pages.ui.charts.quantities import marked
from pages.ui.frame.settings import Settings
from pages.ui.frame.tables import Table
from pages.ui.frame.view import Result
from pages.ui.pickers.stress import ChosenRelation, Levels, pick_relation
from pages.ui.wording.sizes import interval_words
from pages.ui.wording.text import num, plain, sentences

_MOST_POINTS_A_LEVEL = 30
_METHOD = (
    "The logarithm of life is linear in 1/kT (Arrhenius, with the slope in eV) or in ln stress "
    "(a power) or in the stress itself (exponential), with one shape at every level. "
    "Levels with no failure count too."
)
_TIP = "On other pages, the sidebar's list of groups offers the model at the stress in use."
_SLOPES = {"arrhenius": "activation energy, in eV,", "exponential": "slope"}


def offered(subject: Subject, settings: Settings) -> bool:
    return subject.loaded is not None and bool(subject.loaded.dataset.stresses)


def view(subject: Subject, settings: Settings) -> Result:
    assert subject.loaded is not None
    chosen = pick_relation(subject.loaded, settings)
    names = {str(at): stress.name for at, stress in enumerate(chosen.stresses, 1)}
    usual = 1 + widest(chosen)
    along = (
        int(settings.choice("along", "Draw against", names, str(usual))) - 1
        if len(names) > 1
        else 0
    )
    fit, use = chosen.fit, chosen.fitted_as(chosen.use)
    b10 = chosen.at(chosen.use).life(0.1, subject.level)
    factors = {
        levels: fit.acceleration(chosen.fitted_as(levels), use, level=subject.level)
        for levels in sorted(chosen.levels.values())
    }
    warnings = [*chosen.doubts(subject.level), chosen.left_out]
    tested = zip(chosen.use, *factors, strict=True)
    if not all(min(levels) <= own <= max(levels) for own, *levels in tested):
        warnings.insert(
            0,
            "This is an extrapolation: the interval holds only if the relation does outside the "
            "stresses tested.",
        )
    rows = [
        {
            "Stress": float(levels[0]) if len(levels) == 1 else chosen.named(levels),
            "Acceleration factor": factor,
            "B10": chosen.at(levels).life(0.1, subject.level),
        }
        for levels, factor in factors.items()
    ]
    highest = max(factors)
    return Result(
        f"At {plain(chosen.named(chosen.use))}, the B10 is "
        f"**{subject.amount(b10.estimate)}**{interval_words(b10)}. The acceleration factor at "
        f"{plain(chosen.named(highest))} is "
        f"{num(factors[highest].estimate)}, and "
        f"{_say_slopes(chosen, subject.level)}.",
        [figure_of(subject, chosen, along, b10)],
        sentences(
            f"Shading is a {subject.confidence} band.",
            "Each life is moved to the other stress in use." * (len(names) > 1),
        ),
        warnings,
        [Table("Each level", rows)],
        [_METHOD, interval_method(chosen.at(chosen.use))],
        [f"fitted = {chosen.code}", f"print(fitted.at({use!r}).life(0.1{subject.level_code}))"],
        tip=_TIP,
    )


def _say_slopes(chosen: ChosenRelation, level: float) -> str:
    said = []
    for at, (stress, relation) in enumerate(zip(chosen.stresses, chosen.relations, strict=True)):
        slope = chosen.fit.slope_interval(at, level=level)
        name = _SLOPES.get(relation.removesuffix("_kelvin"), "exponent")
        whose = f"for {plain(stress.name)} " * (len(chosen.stresses) > 1)
        said.append(f"{whose}the {name} is {num(slope.estimate)}{interval_words(slope)}")
    return "; ".join(said)


def widest(chosen: ChosenRelation) -> int:
    """The place of the stress with the most levels."""
    return int(np.argmax([len(set(stress.levels.values())) for stress in chosen.stresses]))


def figure_of(
    subject: Subject, chosen: ChosenRelation, along: int, b10: core.Interval, *, key: bool = True
) -> Figure:
    """Without the `key`, only the lines are named."""
    stress, use = chosen.stresses[along], chosen.use[along]

    def with_level(level: float) -> Levels:
        return (*chosen.use[:along], level, *chosen.use[along + 1 :])

    log_x = chosen.relations[along] in ("inverse_power", "humidity")
    ends = min(use, *stress.levels.values()), max(use, *stress.levels.values())
    stresses, curves = np.geomspace(*ends, 12) if log_x else np.linspace(*ends, 12), []
    for label, share, style in (("B10", 0.1, figures.SIDES[0]), ("Median", 0.5, figures.SIDES[1])):
        life, lower, upper = np.array(
            [chosen.at(with_level(each)).life(share, subject.level).to_tuple() for each in stresses]
        ).T
        curves.append(Curve(label, stresses, life, style, lower, upper))
    moves = {
        name: chosen.fit.acceleration(*map(chosen.fitted_as, (own, with_level(own[along]))))
        for name, own in chosen.levels.items()
    }
    for label, failed, style in (
        ("Failed", True, figures.Style(figures.RED, size=30)),
        ("Not yet", False, figures.Style(figures.GREY, shape="triangle-up")),
    ):
        points = [
            (level, time * moves[name].estimate)
            for name, level in stress.levels.items()
            for time in _times(chosen.samples[name], failed)
        ]
        if points:
            x, y = np.array(points).T
            curves.append(Curve(label, x, y, style, kind="points", in_legend=key))
    curves.append(replace(marked("B10 in use", use, b10.estimate), in_legend=key))
    return Figure(
        "Life against stress",
        stress.name,
        f"{subject.time_title}, log scale",
        curves,
        log_x=log_x,
        log_y=True,
        x_zero=False,
    )


def _times(sample: core.Sample, failed: bool) -> np.ndarray:
    times = np.unique(sample.time[(sample.upper < np.inf) == failed])
    return times[:: 1 + times.size // _MOST_POINTS_A_LEVEL]
