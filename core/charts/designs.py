"""Pictures that compare designs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..analysis.data_subject import groups_of
from ..analysis.pair import Pair
from ..analysis.subject import Subject
from ..inference.factors.adjusted import AdjustedComparison
from ..inference.factors.adjusted_ranking import AdjustedRanking
from ..inference.factors.interactions import Interaction
from ..wording.interactions import value_of
from ..wording.text import num
from . import figures, survival
from .figures import Curve, Figure
from .quantities import SURVIVAL
from .ranges import ranges

_MOST_RANGES = 16


def standardised(pair: Pair, found: AdjustedComparison) -> Figure:
    side, curves = pair.sides[0], []
    end = min(found.regression.sample.last_time, side.until or np.inf)
    t = np.linspace(min(found.start, end), end, figures.MOST_POINTS)
    levels = found.reference, found.other
    for level, label, source, style in zip(
        levels, pair.labels, pair.sources, figures.SIDES, strict=True
    ):
        lasting = pair.remember(found.survival, level, t)
        known = (0.0, source.sample.last_time)
        curves.append(
            Curve(label, t, lasting.estimate, style, lasting.lower, lasting.upper, known=known)
        )
    return SURVIVAL.figure(side, curves, title="All else equal (standardised)")


def survival_of(subject: Subject, ranked: list[str], most_named: int = 12) -> Figure:
    """Past so many groups, only the best and the worst have a colour and a name."""
    few = max(most_named // 4, 1)
    sources = {each.label: each for each in groups_of(subject)}
    # Colours go by the order of the data, as in every other picture of these groups.
    coloured = list(sources) if len(ranked) <= most_named else ranked[:few] + ranked[-few:]
    styles = dict(zip(coloured, figures.SERIES, strict=False))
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
    """Draw two samples from the age at which the verdict compares them, and mark its horizon."""
    drawn = list(zip(pair.sources, pair.labels, figures.SIDES, strict=True))
    title, found = "Reliability", pair.comparison
    if found.start and found.difference:
        drawn = [(own.derived("cut_at", found.start), label, style) for own, label, style in drawn]
        title += f" of those that reach {num(found.start)}"
    figure = survival.data_figure(pair.sides[0], drawn, title=title)
    if found.difference is None or found.horizon > (pair.sides[0].until or np.inf):
        return figure
    name = f"Compared up to {num(found.horizon, 4)}"
    horizon = Curve(name, found.horizon, [0, 1.02], figures.REFERENCE)
    return replace(figure, curves=[*figure.curves, horizon])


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
