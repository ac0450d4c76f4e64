"""Life against stress."""

from dataclasses import replace

import numpy as np

from ..analysis.stress import ChosenRelation, Levels
from ..analysis.subject import Subject
from ..estimation.limits import Interval
from ..samples.sample import Sample
from . import figures
from .figures import Curve, Figure
from .quantities import marked

_MOST_POINTS_A_LEVEL = 30


def widest(chosen: ChosenRelation) -> int:
    """The place of the stress with the most levels."""
    return int(np.argmax([len(set(stress.levels.values())) for stress in chosen.stresses]))


def stress_figure(
    subject: Subject, chosen: ChosenRelation, along: int, b10: Interval, *, key: bool = True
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
        f"{subject.terms.time_title}, log scale",
        curves,
        log_x=log_x,
        log_y=True,
        x_zero=False,
    )


def _times(sample: Sample, failed: bool) -> np.ndarray:
    times = np.unique(sample.time[(sample.upper < np.inf) == failed])
    return times[:: 1 + times.size // _MOST_POINTS_A_LEVEL]
