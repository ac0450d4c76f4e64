"""Pictures of repairs: the mean cumulative function, and each unit against the rest."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..analysis.subject import Subject
from ..estimation.repairs.mean_cumulative import mean_cumulative
from ..estimation.repairs.power_law import PowerLaw
from ..samples.repairs import Repairs
from ..wording.text import printable
from . import figures
from .figures import MOST_POINTS, Curve, Figure, Style


def age_title(unit: str, name: str = "Age") -> str:
    return f"{name} ({printable(unit)})" if unit else name


def mean_curve(subject: Subject, repairs: Repairs, label: str, style: Style) -> Curve:
    steps = np.unique(repairs.time)
    ages = np.union1d(
        steps[:: steps.size // MOST_POINTS + 1], [repairs.start.min(), repairs.end.max()]
    )
    found = subject.remember(mean_cumulative, repairs, ages, subject.level)
    return Curve(label, ages, found.estimate, style, found.lower, found.upper, kind="step")


def mean_figure(subject: Subject, curves: list[Curve]) -> Figure:
    return Figure(
        "Mean cumulative function", age_title(subject.unit), "Repairs so far, per unit", curves
    )


def each_against_the_rest(found: pd.DataFrame) -> Figure:
    rest, clear = found[~found["clear"]], found[found["clear"]]
    reach = float(np.nan_to_num(found["expected"]).max())
    curves = [
        Curve("As the others", [0, reach], [0, reach], figures.REFERENCE),
        Curve(
            "A unit",
            rest["expected"],
            rest["repairs"],
            figures.SURVIVAL,
            kind="points",
            in_legend=False,
        ),
        Curve("Clearly more", clear["expected"], clear["repairs"], figures.MARKED, kind="points"),
    ]
    drawn = [each for each in curves if np.size(each.x)]
    return Figure("Each unit against the rest", "Repairs expected in its watch", "Repairs", drawn)


def trend_figure(subject: Subject, repairs: Repairs, law: PowerLaw | None) -> Figure:
    curves = [mean_curve(subject, repairs, "The data", figures.SURVIVAL)]
    if law:
        ages = np.linspace(repairs.start.min(), repairs.end.max(), 80)
        expected = law.cumulative_hazard(ages) - law.cumulative_hazard(ages[0])
        curves.append(Curve("Power law", ages, expected, figures.SIDES[1]))
    return mean_figure(subject, curves)


def fleets_figure(subject: Subject, codes: Sequence[str]) -> Figure:
    loaded = subject.loaded
    assert loaded is not None
    curves = [
        mean_curve(subject, loaded.fleet(code), loaded.fleets[code][:60], style)
        for code, style in zip(codes, figures.SIDES, strict=True)
    ]
    return mean_figure(subject, curves)
