"""A system's life, its reliability on a mission, and the parts that a target needs."""

from dataclasses import replace

import numpy as np

import core
from core.analysis.calls import method_of_input
from core.analysis.subject import Subject
from core.charts import figures
from core.charts.curves import method_of
from core.charts.figures import Curve, Figure
from core.charts.quantities import level
from core.wording.text import (
    counted,
    digits_apart,
    num,
    probability_digits,
    round_figure,
    with_limits,
)
from pages.ui.frame.tables import Row, Table
from pages.ui.frame.view import Result, attempt
from pages.ui.pickers.system import MOST_PARTS, System, pick_system
from pages.ui.settings.controls import Settings

_FEW_OUTLAST = 0.05


def view(subject: Subject, settings: Settings) -> Result:
    system = pick_system(subject, settings)
    halfway = (min(subject.typical, subject.informed[1]) + subject.informed[0]) / 2
    mission = settings.number("mission", "Mission time", round_figure(halfway))
    target = settings.probability("target", "Target reliability", 0.99)
    one = subject.band(method_of_input("survival", mission), pointwise=True)
    if np.isnan(one.estimate):
        raise core.CannotTell("The estimate ends before that mission time. Choose an earlier one.")
    values = [float(v) for v in (one.estimate, one.lower, one.upper) if not np.isnan(v)]
    fewest = [
        subject.remember(core.fewest_parts, value, system.needed, target, limit=MOST_PARTS)
        for value in values
    ]
    outside = (
        "The mission time is outside the ages that the data inform, so this is an extrapolation, "
        f"and its limits are not {subject.confidence} ones."
    )
    return Result(
        _say(system, mission, target, values, fewest),
        [_figure(system, target, values, fewest), attempt(lambda: _lives(system))],
        f"Brackets and shading are {subject.confidence} bands, only as far as the data reach."
        if subject.estimate
        else "",
        [outside] if subject.extrapolates(mission) else [],
        method=[method_of(subject)],
    )


def _say(
    system: System, mission: float, target: float, values: list[float], fewest: list[int | None]
) -> str:
    chances = system.part.remember(core.system_reliability, values, system.needed, system.n)
    digits = max(probability_digits(chances[0]), digits_apart(chances[0], target, digits=4))
    chance = with_limits(*chances, digits=digits)
    if chances.min() > max(0.9999, target):
        chance = f"over {max(0.9999, target):.12g}"
    aim = f"a reliability of {target:.12g} at {system.part.terms.when(mission, 6)}"
    now = f"With {counted(system.n, 'part')}, the reliability is {chance}."
    condition = f"If {system.needed} must work"
    if fewest[0] is None:
        return f"**{condition}, even {MOST_PARTS:,} parts do not give {aim}.** {now}"
    doubt = ""
    if len(fewest) > 1:
        most = fewest[1] or f"more than {MOST_PARTS:,}"
        is_rough = system.part.extrapolates(mission)
        kind = "roughly" if is_rough else f"{system.part.confidence} interval"
        doubt = f" ({kind} {fewest[2]} to {most})"
    return f"{condition}, {aim} takes **{counted(fewest[0], 'part')}**{doubt}. {now}"


def _figure(system: System, target: float, values: list[float], fewest: list[int | None]) -> Figure:
    top = min(max(*(n or 0 for n in fewest), system.n, system.needed + 4) + 2, MOST_PARTS)
    sizes = np.unique(np.linspace(system.needed, top, 40).round())
    chances = np.array([core.system_reliability(values, system.needed, int(n)) for n in sizes]).T
    curve = Curve(f"With {system.needed} needed", sizes, chances[0], figures.SURVIVAL, *chances[1:])
    curves = [replace(curve, kind="both"), level("Target", sizes, target)]
    return Figure(
        "Reliability on the mission",
        "Parts installed",
        "Chance of completing it",
        curves,
        zero=False,
    )


def _lives(system: System) -> Table:
    part, alone = system.part, System(system.part, 1, 1)
    rows: list[Row] = [
        {"Life": name, "One part": _life(alone, share), "System": _life(system, share)}
        for name, share in (("B10", 0.1), ("Median", 0.5))
    ]
    last = part.informed[1]
    unseen = part.data and max(each.model.survival(last) for each in (alone, system)) > _FEW_OUTLAST
    horizon = last if unseen or part.model.truncated else np.inf
    name = "Mean" if horizon == np.inf else f"Mean up to {num(horizon)}"
    return Table(
        "Life of the system",
        [
            *rows,
            {"Life": name, "One part": _mean(alone, horizon), "System": _mean(system, horizon)},
        ],
    )


def _life(system: System, share: float) -> object:
    life, part = system.life(share), system.part
    if part.data is None:
        return life
    if part.extrapolates(float(life.estimate)):
        return "outside the data"
    return replace(life, upper=np.array(np.nan)) if life.upper > part.informed[1] else life


def _mean(system: System, horizon: float) -> object:
    if system.part.estimate is None:
        return core.mean_life(system.model, horizon=None if horizon == np.inf else horizon)
    times = np.append(system.times[system.times < horizon], horizon)
    return system.part.band(
        lambda model: core.areas_under(system.of(model), times)[..., -1],
        pointwise=True,
    )
