"""Each unit's history of repairs as a line."""

import altair as alt
import numpy as np
import pandas as pd

from ..samples.repairs import Repairs
from ..wording.text import printable
from .figures import GREY, RED, Picture
from .repairs import age_title

_MOST_UNITS, _MOST_REPAIRS = 50, 1500


def histories(unit: str, repairs: Repairs, most: int = _MOST_UNITS) -> Picture:
    """In order of their last age. Of a large fleet, some at even steps in that order."""
    order = np.argsort(repairs.end, kind="stable")
    most = int(np.clip(_MOST_REPAIRS / max(repairs.counts.mean(), 1), 1, most))
    shown = order[np.unique(np.linspace(0, order.size - 1, most).round().astype(int))]
    row = np.full(repairs.size, -1)
    row[shown] = np.arange(shown.size)
    names = np.array([printable(str(name))[:30] for name in repairs.names[shown]])
    system, start, end = repairs.spells
    watches = pd.DataFrame({"row": row[system], "start": start, "age": end}).query("row >= 0")
    watches["unit"] = names[watches["row"]]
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
        named = (
            alt.Chart(watches.drop_duplicates("row"))
            .encode(y=y)
            .mark_text(align="right", dx=-8, color=GREY, limit=110)
        )
        layers.append(named.encode(x=alt.value(0), text="unit:N"))
    title = (
        "Each unit's repairs"
        if shown.size == repairs.size
        else f"The repairs of {shown.size} of the {repairs.size:,} units"
    )
    return Picture(title, alt.layer(*layers), marks[["unit", "age"]])
