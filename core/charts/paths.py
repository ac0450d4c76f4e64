"""Each unit's measurements over its age, with the threshold at which it has failed."""

import numpy as np

from ..reading.choices import Paths
from . import figures
from .figures import Curve, Figure
from .repairs import age_title

_MOST_UNITS = 40


def paths_figure(paths: Paths, unit: str = "") -> Figure:
    rows, count = paths.rows, len(paths.units)
    shown = np.unique(np.linspace(0, count - 1, _MOST_UNITS).round().astype(int))
    thin = figures.Style(figures.BLUE, width=1)
    curves = [
        Curve(paths.units[place], own.time.to_numpy(), own.value.to_numpy(), thin, in_legend=False)
        for place in shown
        for own in [rows[rows.unit == place]]
    ]
    if paths.threshold is not None:
        ages, style = [rows.time.min(), rows.time.max()], figures.Style(figures.RED, (6, 4))
        curves.append(Curve("Threshold", ages, paths.threshold, style))
    drawn = np.concatenate([np.ravel(each.y) for each in curves]).astype(float)
    margin = 0.05 * (np.ptp(drawn) or 1)
    title = (
        "Each unit's path"
        if shown.size == count
        else f"The paths of {shown.size} of {count:,} units"
    )
    return Figure(
        title, age_title(unit), paths.name, curves, (drawn.min() - margin, drawn.max() + margin)
    )
