"""Pictures of repairs: each unit's history, and the mean cumulative function."""

import altair as alt
import numpy as np
import pandas as pd

import core

from ..analysis.subject import Subject
from ..wording.text import printable
from .figures import GREY, MOST_POINTS, RED, Curve, Figure, Picture, Style

_MOST_UNITS, _MOST_REPAIRS = 50, 1500


def age_title(unit: str, name: str = "Age") -> str:
    return f"{name} ({printable(unit)})" if unit else name


def histories(unit: str, repairs: core.Repairs, most: int = _MOST_UNITS) -> Picture:
    """In order of their last age. Of a large fleet, some at even steps in that order."""
    order = np.argsort(repairs.end, kind="stable")
    most = int(np.clip(_MOST_REPAIRS / max(repairs.counts.mean(), 1), 1, most))
    shown = order[np.unique(np.linspace(0, order.size - 1, most).round().astype(int))]
    row = np.full(repairs.size, -1)
    row[shown] = np.arange(shown.size)
    names = np.array([printable(str(name))[:30] for name in repairs.names[shown]])
    watches = pd.DataFrame(
        {"row": row[shown], "unit": names, "start": repairs.start[shown], "age": repairs.end[shown]}
    )
    own = np.flatnonzero(row[repairs.system] >= 0)
    own = own[:: own.size // _MOST_REPAIRS + 1]
    marks = pd.DataFrame({"row": row[repairs.system[own]], "age": repairs.time[own]})
    marks["unit"] = names[marks["row"]]
    x, y = alt.X("age:Q", title=age_title(unit)), alt.Y("row:O", axis=None)
    lines = alt.Chart(watches).encode(
        y=y, tooltip=["unit:N", alt.Tooltip("age:Q", title="watched to")]
    )
    layers = [
        lines.mark_rule(color=GREY, strokeWidth=1.4).encode(x, x2="start:Q"),
        alt.Chart(marks)
        .mark_circle(color=RED, opacity=0.9, size=45 if shown.size > 20 else 80)
        .encode(x, y, tooltip=["unit:N", "age:Q"]),
    ]
    if 1 < shown.size <= 20:
        named = lines.mark_text(align="right", dx=-8, color=GREY, fontSize=13, limit=110)
        layers.append(named.encode(x=alt.value(0), text="unit:N"))
    title = (
        "Each unit's repairs"
        if shown.size == repairs.size
        else f"The repairs of {shown.size} of the {repairs.size:,} units"
    )
    return Picture(title, alt.layer(*layers), marks[["unit", "age"]])


def mean_curve(subject: Subject, repairs: core.Repairs, label: str, style: Style) -> Curve:
    steps = np.unique(repairs.time)
    ages = np.union1d(
        steps[:: steps.size // MOST_POINTS + 1], [repairs.start.min(), repairs.end.max()]
    )
    found = subject.remember(core.mean_cumulative, repairs, ages, subject.level)
    return Curve(label, ages, found.estimate, style, found.lower, found.upper, kind="step")


def mean_figure(subject: Subject, curves: list[Curve]) -> Figure:
    return Figure(
        "Mean cumulative function", age_title(subject.unit), "Repairs so far, per unit", curves
    )
