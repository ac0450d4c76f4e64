"""Names that stand beside their curves: of a level, of a marked point, or at the lines' ends."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from ..checks import FloatArray
from . import figures
from .figures import Boxes, Curve, Figure
from .layers import Columns

Range = tuple[float, float]
_APART = 0.062  # of a chart's height, between two names
_LETTER, _LEAST_HEIGHT = 0.02, 300  # a share of its width, and pixels
_LETTERS_AT_A_TIME = 4


@dataclass(frozen=True)
class Label:
    text: str
    colour: str
    across: float
    up: float
    """Both as shares of the chart."""
    side: int = 1
    """1 to stand to the right of that place, and -1 to the left."""
    gap: int = 6
    lift: int = 0
    """Both in pixels."""


def _share(values: FloatArray, ends: Range, log: bool) -> FloatArray:
    with np.errstate(all="ignore"):
        values, (low, high) = (np.log(values), np.log(ends)) if log else (values, ends)
        return np.asarray((values - low) / (high - low))


def _value(shares: list[float], ends: Range, log: bool) -> FloatArray:
    low, high = np.log(ends) if log else ends
    values = low + np.array(shares) * (high - low)
    return np.asarray(np.exp(values) if log else values)


def labels_of(figure: Figure, rows: list[FloatArray], span: Range, domain: Range) -> list[Label]:
    places = []
    for curve, own in zip(figure.curves, rows, strict=True):
        x, y = _share(own[0], span, figure.log_x), _share(own[1], domain, figure.log_y)
        if (drawn := np.isfinite(y)).any():
            places.append((curve, x[drawn], y[drawn]))
    ink = np.concatenate([np.empty((2, 0)), *(_inked(*each) for each in places)], axis=1)
    inside, at_end = [], []
    for curve, x, y in (each for each in places if each[0].in_legend):
        if figure.named_at_end and curve.kind != "points" and np.ptp(x) > 1e-6:
            at_end.append(Label(curve.label, curve.style.colour, x[-1], y[-1].clip(0, 1)))
        elif options := _beside(curve, x, y):
            inside.append(min(options, key=lambda label: _crowding(label, ink)))
    if len(named := [each for each in figure.boxes if each.in_legend and each.rows().size]) == 1:
        inside.append(_within(figure, named[0], span, domain))
    return [*inside, *_spread(at_end)]


def _within(figure: Figure, boxes: Boxes, span: Range, domain: Range) -> Label:
    """In the largest box, or at its top if it fills the chart's height."""
    left, right = _share(boxes.rows()[:2], span, figure.log_x).clip(0, 1)
    bottom, top = _share(boxes.rows()[2:], domain, figure.log_y).clip(0, 1)
    at = int(np.argmax(np.nan_to_num(right - left) * np.nan_to_num(top - bottom, nan=1)))
    side = -1 if left[at] > 0.6 else 1
    across = right[at] if side < 0 else np.nan_to_num(left[at])
    up = np.nan_to_num((bottom[at] + top[at]) / 2, nan=0.95)
    if top[at] - bottom[at] < 2 * _APART:  # It is too thin to hold its name.
        up = bottom[at] - 2 * _APART if bottom[at] > 3 * _APART else top[at] + 2 * _APART
    return Label(boxes.label, figures.INK, across, up, side)


def _inked(curve: Curve, x: FloatArray, y: FloatArray) -> FloatArray:
    if curve.kind == "points":
        return np.array([x, y])
    along = np.linspace(0, x.size - 1, 60)
    return np.array([np.interp(along, np.arange(x.size), each) for each in (x, y)])


def _beside(curve: Curve, x: FloatArray, y: FloatArray) -> list[Label]:
    """The places in which its name could stand, if it is a marked point or a line of reference."""
    text, colour, sides = curve.label, curve.style.colour, (-1, 1) if x[-1] > 0.5 else (1, -1)
    level = np.ptp(y) == 0 and 0 <= y[0] <= 1
    if curve.style is figures.MARKED and y.size == 1 and level:
        return [
            Label(text, figures.INK, x[0], y[0], side, lift=18 * way)
            for side in sides
            for way in (1, -1)
        ]
    if curve.style is figures.REFERENCE and np.ptp(x) < 1e-6:
        return [Label(text, colour, x[0], 1, side, lift=-10) for side in sides]
    if curve.style is figures.REFERENCE and level:
        ends = (x[-1], -1), (x[0], 1)
        return [
            Label(text, colour, at, y[0], side, lift=10 * way)
            for at, side in ends
            for way in (1, -1)
        ]
    return []


def _crowding(label: Label, ink: FloatArray) -> float:
    """How much it would cover in a chart of the least size. Leaving the chart is worst."""
    width, middle = _LETTER * len(label.text), label.up + label.lift / _LEAST_HEIGHT
    along = (ink[0] - label.across) * label.side
    covered = (along > 0) & (along < width) & (np.abs(ink[1] - middle) < 0.4 * _APART)
    inside = 0 <= label.across + label.side * width <= 1 and 0.02 < middle < 0.98
    return float(covered.sum() + (0 if inside else ink.size))


def _spread(labels: list[Label]) -> list[Label]:
    """In their order, and moved as little as keeps them apart."""
    if not labels:
        return []
    labels = sorted(labels, key=lambda each: each.up)
    steps = _APART * np.arange(len(labels))
    heights = isotonic_regression([each.up for each in labels] - steps).x
    heights = heights.clip(_APART / 3, 1 - _APART / 3 - steps[-1]) + steps
    return [Label(e.text, e.colour, e.across, up) for e, up in zip(labels, heights, strict=True)]


def letters_past_the_end(figure: Figure, labels: list[Label]) -> int:
    """The room to leave at the right. It moves in steps, since a change rebuilds the chart."""
    longest = max((len(each.text) for each in labels if not each.lift), default=0)
    return -(-longest // _LETTERS_AT_A_TIME) * _LETTERS_AT_A_TIME if figure.named_at_end else 0


def label_data(figure: Figure, labels: list[Label], span: Range, domain: Range) -> Columns:
    return {
        "x": _value([each.across for each in labels], span, figure.log_x),
        "y": _value([each.up for each in labels], domain, figure.log_y),
        "text": [each.text for each in labels],
        "colour": [each.colour for each in labels],
        "dx": [float(each.side * each.gap) for each in labels],
        "dy": [float(-each.lift) for each in labels],
    }
