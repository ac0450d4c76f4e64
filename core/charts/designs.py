"""Pictures that compare designs, with what a verdict quotes marked on them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..analysis.data_subject import groups_of
from ..analysis.pair import Pair
from ..analysis.subject import Subject
from ..checks import FloatArray
from ..inference.factors.adjusted import AdjustedComparison
from ..inference.factors.adjusted_ranking import AdjustedRanking
from ..inference.factors.interactions import Interaction
from ..wording.interactions import value_of
from ..wording.text import as_plain_text, num
from . import figures, survival
from .figures import Boxes, Curve, Figure
from .quantities import SURVIVAL, marked
from .ranges import ranges

_STRIPS, _MOST_RANGES = 120, 16


def _heights(curve: Curve, ages: FloatArray) -> FloatArray:
    x, y = curve.all_rows()[:2]
    if curve.kind != "step":
        return np.asarray(np.interp(ages, x, y))
    return np.asarray(y[(np.searchsorted(x, ages, "right") - 1).clip(0)])


def with_area(figure: Figure, pair: Pair, ages: tuple[float, float], gap: float) -> Figure:
    """Shade the area between two survival curves, which is the gap in mean life.

    Where the other design leads, the area counts against the gap.
    """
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
    size = as_plain_text(pair.sides[0].terms.amount(abs(gap)))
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


def _with_gap(figure: Figure, pair: Pair) -> Figure:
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


def standardised(pair: Pair, found: AdjustedComparison) -> Figure:
    side, curves = pair.sides[0], []
    end = min(found.regression.sample.last_time, side.until or np.inf)
    t = np.linspace(min(found.start, end), end, figures.MOST_POINTS)
    for level, label, style in zip(
        (found.reference, found.other), pair.labels, figures.SIDES, strict=True
    ):
        lasting = pair.remember(found.survival, level, t)
        curves.append(Curve(label, t, lasting.estimate, style, lasting.lower, lasting.upper))
    return SURVIVAL.figure(side, curves, title="All else equal (standardised)")


def survival_of(subject: Subject, ranked: list[str], most_named: int = 12) -> Figure:
    """Past so many groups, only the best and the worst have a colour and a name."""
    few = max(most_named // 4, 1)
    coloured = ranked if len(ranked) <= most_named else ranked[:few] + ranked[-few:]
    styles = dict(zip(coloured, figures.SERIES, strict=False))
    sources = {each.label: each for each in groups_of(subject)}
    figure = survival.data_figure(
        subject, [(sources[name], name, styles.get(name, figures.FAINT)) for name in ranked]
    )
    ends = [each.sample.last_time for each in sources.values()]
    if not max(ends) > 30 * min(ends) > 0:
        return figure
    # A log axis has no 0, so the curves start a little before the first time of any.
    start = min(np.min(c.x, where=np.asarray(c.x) > 0, initial=np.inf) for c in figure.curves) / 2
    curves = [replace(each, x=np.maximum(each.x, start)) for each in figure.curves]
    return replace(figure, curves=curves, log_x=True, at_risk=None)


def verdict_figure(pair: Pair) -> Figure:
    """Draw two samples from the age at which the verdict compares them, with the gap shaded."""
    drawn = list(zip(pair.sources, pair.labels, figures.SIDES, strict=True))
    title, found = "Reliability", pair.comparison
    if found.start and found.difference:
        drawn = [(own.derived("cut_at", found.start), label, style) for own, label, style in drawn]
        title += f" of those that reach {num(found.start)}"
    return _with_gap(survival.data_figure(pair.sides[0], drawn, title=title), pair)


def interaction_figure(found: Interaction) -> Figure:
    """Draw the designs' hazard ratio at each level of the factor that it depends on."""
    several = len(found.levels[0].hazard_ratios) > 1
    rows = [
        (f"{design}, {value_of(level)}" if several else f"{found.factor} {value_of(level)}", ratio)
        for level in found.levels
        for design, ratio in level.hazard_ratios.items()
    ]
    compared = "Each" if several else next(iter(found.levels[0].hazard_ratios))
    title = f"{compared} against {found.baseline}, by {found.factor}"
    if len(rows) > _MOST_RANGES:
        title += f" (the first {_MOST_RANGES} of {len(rows)})"
    return ranges(title, f"Hazard ratio to {found.baseline}", rows[:_MOST_RANGES], ratios=True)


def adjusted_ranks(found: AdjustedRanking, name: Callable[[str], str], most: int = 16) -> Figure:
    """Draw the hazard ratios of the best groups against the last."""
    rows = [(name(label), ratio) for label, ratio in found.hazard_ratios.items()]
    last = name(found.order[-1])
    title = "All else equal" if len(rows) <= most else f"The first {most}, all else equal"
    return ranges(title, f"Hazard ratio to {last}", rows[:most], ratios=True)
