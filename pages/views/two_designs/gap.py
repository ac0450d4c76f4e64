"""What a verdict quotes, marked on its curves: the gap in mean life, and the two typical lives."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pages.ui.charts import figures
from pages.ui.charts.figures import Boxes, Curve, Figure, FloatArray
from pages.ui.charts.quantities import marked
from pages.ui.pickers.pair import Pair
from pages.ui.wording.text import as_plain_text, num

_STRIPS = 120


def _heights(curve: Curve, ages: FloatArray) -> FloatArray:
    x, y = curve.all_rows()[:2]
    if curve.kind != "step":
        return np.asarray(np.interp(ages, x, y))
    return np.asarray(y[(np.searchsorted(x, ages, "right") - 1).clip(0)])


def with_area(figure: Figure, pair: Pair, ages: tuple[float, float], gap: float) -> Figure:
    """A mean life is the area under a curve, so the gap is the area between the two. Where the
    other design leads, the area counts against it."""
    curves: Sequence[Curve] = figure.curves[:2]
    start, end = ages
    if pair.sides[0].until and pair.sides[0].until < end:
        return figure
    corners = np.concatenate([np.asarray(each.x) for each in curves])
    steps = all(each.kind == "step" for each in curves) and corners.size < _STRIPS
    edges = np.union1d([start, end], corners if steps else np.linspace(start, end, _STRIPS))
    edges = edges[(edges >= start) & (edges <= end)]
    first, second = (_heights(each, (edges[1:] + edges[:-1]) / 2) for each in curves)
    lead, top, bottom = (
        (first - second) * (gap or 1),
        np.fmax(first, second),
        np.fmin(first, second),
    )
    size = as_plain_text(pair.sides[0].amount(abs(gap)))
    areas = [
        Boxes(label, colour, edges[:-1][own], edges[1:][own], bottom[own], top[own], 0.38)
        for label, colour, own in (
            (f"Gap in mean {pair.sides[0].words.life}: {size}", figures.VIOLET, lead > 0),
            ("Counts against it", figures.WINE, lead < 0),
        )
        if own.any()
    ]
    horizon = Curve(f"Up to {num(end, 4)}", end, [0, 1.02], figures.REFERENCE)
    return replace(figure, curves=[*figure.curves, horizon], boxes=[*figure.boxes, *areas])


def with_gap(figure: Figure, pair: Pair) -> Figure:
    found = pair.comparison
    if (
        found.difference is None
        or found.unsettled
        or pair.sources[0].sample is pair.sources[1].sample
    ):
        return figure
    figure = with_area(figure, pair, (found.start, found.horizon), found.difference.estimate)
    if (ratio := found.life_ratio) is None or found.start:
        return figure
    name = "Median" if ratio.share == 0.5 else f"B{100 * ratio.share:g}"
    lives = np.array([source.survival_curve.quantile(ratio.share) for source in pair.sources])
    if not (lives <= (pair.sides[0].until or np.inf)).all():
        return figure
    marks = [marked(f"{name} {num(life)}", life, 1 - ratio.share) for life in np.unique(lives)]
    if np.ptp(lives) < found.horizon / 6:  # Their names would collide.
        marks = [
            marked(f"{name} lives: {num(lives[0])} and {num(lives[1])}", lives, 1 - ratio.share)
        ]
    return replace(figure, curves=[*figure.curves, *marks])
