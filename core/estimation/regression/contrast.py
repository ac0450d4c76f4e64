"""The two levels of a model's first factor, compared on average over all its units."""

import numpy as np

from ...checks import FloatArray
from ...numerics.newton import inverse
from ..limits import Interval, normal_quantile
from .result import Regression
from .standardised import Area, Standardised


def standardised_curves(
    model: Regression, start: float, horizon: float, point: FloatArray | None = None
) -> list[Standardised]:
    """Had every unit been at its baseline, and at the other level."""
    point = model._maximum.point if point is None else point
    design, baseline = model._design, model._baseline(point, horizon).after(start)
    rows, curves = design.matrix.copy(), []
    for value in (0, 1):
        rows[:, 0] = (value - design.centre[0]) / design.scale[0]
        curves.append(Standardised.of(baseline, point[: rows.shape[1]], rows, design.sample.count))
    return curves


def gap_in_mean_life(model: Regression, start: float, horizon: float, level: float) -> Interval:
    """The gap at each of the hazard ratio's limits, widened by what else is uncertain.

    So it holds with few failures, or with none in one design, where the delta method would not.
    """

    def gap(point: FloatArray) -> Area:
        first, second = (
            c.area(horizon, start) for c in standardised_curves(model, start, horizon, point)
        )
        return second - first

    best, others = gap(model._maximum.point), np.zeros_like(model._covariance)
    others[1:, 1:] = inverse(model._maximum.information[1:, 1:]) if len(others) > 1 else 0
    if model._clusters:
        others[1:, 1:] = model._covariance[1:, 1:]
    limits = []
    estimate, *ends = model._limits(0, model._z(0, level))
    for side, value in zip((1, -1), ends, strict=True):
        if np.isinf(value) and model._clusters and value != estimate:
            limits.append(side * np.inf)  # The batches leave this side open.
            continue
        there = gap(model._held(np.array([0]), value).point) if np.isfinite(value) else best
        rest = normal_quantile(level) * there.error(others)
        limits.append(best.value + side * np.hypot(there.value - best.value, rest))
    upper, lower = np.clip(limits, start - horizon, horizon - start).tolist()
    return Interval(best.value, lower, upper, level=level)
