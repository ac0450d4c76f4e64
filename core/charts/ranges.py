"""A few estimates with their limits, one to a row."""

from collections.abc import Sequence

import numpy as np

from ..estimation.limits import Interval
from ..wording.text import shortened
from . import figures
from .figures import Curve, Figure, Style

_LONGEST_LABEL = 23
_ARROWS = {
    "No lower limit": Style(figures.BLUE, shape="M0,0L2,-1L2,1Z", size=130),
    "No upper limit": Style(figures.BLUE, shape="M0,0L-2,-1L-2,1Z", size=130),
}


def ranges(
    title: str, axis: str, rows: Sequence[tuple[str, Interval]], *, ratios: bool = False
) -> Figure:
    """An open limit runs to an arrow at the edge. Ratios are on a log scale, with a line at 1."""
    values = np.array([(each.estimate, each.lower, each.upper) for _, each in rows], dtype=float)
    known = np.append(values[(values > 0) & (values < np.inf)], [1] * ratios)
    least, most = known.min(initial=1e300), known.max(initial=1e-300)
    log = ratios or most > 100 * least
    edges = least / 1.3 if log else 0, most * (1.3 if log else 1.1)
    open_ends = np.isnan(values[:, 1:]) | (values[:, 1:] == (0 if log else -np.inf, np.inf))
    values[:, 1:] = np.where(np.isnan(values[:, 1:]), edges, values[:, 1:])
    curves = [Curve("No effect", 1, [-len(rows), 1], figures.REFERENCE, in_legend=False)] * ratios
    for place, ((label, _), own) in enumerate(zip(rows, values.clip(*edges), strict=True)):
        curves += [
            Curve(label, own[1:], -place, figures.SURVIVAL, in_legend=False),
            Curve(label, own[0], -place, figures.SURVIVAL, kind="points", in_legend=False),
        ]
    for edge, is_open, (label, style) in zip(edges, open_ends.T, _ARROWS.items(), strict=True):
        if is_open.any():
            places = -np.flatnonzero(is_open)
            curves.append(Curve(label, edge, places, style, kind="points", in_legend=False))
    names = shortened([label for label, _ in rows], _LONGEST_LABEL)
    labels = {-float(place): name for place, name in enumerate(names)}
    return Figure(title, axis, "", curves, (0.4 - len(rows), 0.6), log_x=log, y_labels=labels)
