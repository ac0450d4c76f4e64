"""Names that stand beside their curves, so that a chart needs no legend.

Places are shares of the plot's width and height. The browser decides the plot's real size, so the
room that a name needs is judged for the smallest plot of a `Look`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import isotonic_regression

from ..checks import FloatArray
from . import figures
from .figures import Boxes, Curve, Figure
from .layers import Columns
from .looks import Look

Range = tuple[float, float]
_POINTS_OF_A_LINE = 160
_PLACES_ON_A_LINE = 20
_MOST_LINES_NAMED_INSIDE = 6
_LETTERS_AT_A_TIME = 4
_LETTERS_IN_A_LEGEND_SYMBOL = 7
# Shares of the plot's width or height.
_NEAR_THE_END, _NOTICEABLE, _WIDEST_MARGIN, _OVERHANG = 0.8, 0.05, 0.45, 0.015
# Shares of the font's size.
_LINE_HEIGHT, _OFF_THE_LINE, _TOUCHING = 1.1, 0.85, 0.4
_OUTSIDE = 1e6
"""The crowding of a name that leaves the plot, or covers another name."""


@dataclass(frozen=True)
class Label:
    text: str
    colour: str
    across: float
    up: float
    side: int = 1
    """1 to stand to the right of that place, and -1 to the left."""
    gap: int = 6
    lift: int = 0
    """Both in pixels."""
    at_end: bool = False
    """Whether it stands in the margin at the right."""


@dataclass(frozen=True, eq=False)
class _Trace:
    """Where a curve lies in the plot."""

    curve: Curve
    x: FloatArray
    y: FloatArray
    is_past_the_data: bool = False


@dataclass(eq=False)
class _Plot:
    """What is drawn so far, in which a free place for each further name is looked for."""

    look: Look
    ink: FloatArray
    labels: list[Label]

    def copy(self) -> "_Plot":
        return replace(self, labels=list(self.labels))

    def _box(self, label: Label) -> tuple[float, float, float, float]:
        """Return a name's left, right, bottom and top."""
        width, height = self.look.plot_width, self.look.plot_height
        start = label.across + label.side * label.gap / width
        end = start + label.side * self.look.letter * len(label.text) / width
        middle, half = label.up + label.lift / height, _spacing(self.look) / 2
        return min(start, end), max(start, end), middle - half, middle + half

    def middle(self, label: Label) -> float:
        left, right, _, _ = self._box(label)
        return (left + right) / 2

    def crowding(self, label: Label, margin: float = 0) -> float:
        """Count the points of curves that a name covers, or that lie within a margin of it."""
        left, right, bottom, top = self._box(label)
        x, y = self.ink
        covered = (x > left) & (x < right) & (y > bottom - margin) & (y < top + margin)
        is_inside = left >= 0 and bottom >= 0 and max(right, top) <= 1 + _OVERHANG
        covers_a_name = any(
            left < other[1] and other[0] < right and bottom < other[3] and other[2] < top
            for other in map(self._box, self.labels)
        )
        return float(covered.sum() + (0 if is_inside and not covers_a_name else _OUTSIDE))

    def place(self, options: list[Label]) -> bool:
        """Add the least crowded of a name's places, and return whether it is free."""
        margin = self.look.font / self.look.plot_height
        best = min(options, key=lambda each: (self.crowding(each), self.crowding(each, margin)))
        is_free = self.crowding(best) == 0
        self.labels.append(best)
        return is_free


def _share(values: FloatArray, ends: Range, log: bool) -> FloatArray:
    with np.errstate(all="ignore"):
        values, (low, high) = (np.log(values), np.log(ends)) if log else (values, ends)
        return np.asarray((values - low) / (high - low))


def _value(shares: list[float], ends: Range, log: bool) -> FloatArray:
    low, high = np.log(ends) if log else ends
    values = low + np.array(shares) * (high - low)
    return np.asarray(np.exp(values) if log else values)


def labels_of(
    figure: Figure, rows: list[FloatArray], span: Range, domain: Range, look: Look
) -> list[Label]:
    """Return the names that have a place. Any other curve is left to the legend."""
    traces = _traces(figure, rows, span, domain)
    # A name may stand over a faint line.
    inked = [_inked(each) for each in traces if each.curve.style is not figures.FAINT]
    plot = _Plot(look, np.concatenate([np.empty((2, 0)), *inked], axis=1), [])
    named_boxes = [each for each in figure.boxes if each.in_legend and each.rows().size]
    if len(named_boxes) == 1:
        plot.labels.append(_within(figure, named_boxes[0], span, domain, look))
    lines = {}
    for trace in (each for each in traces if each.curve.in_legend):
        is_line = trace.curve.kind != "points" and np.ptp(trace.x) > 1e-6
        options = _places_of_a_mark(trace)
        if options and not (is_line and figure.named_at_end):
            plot.place(options)
        elif is_line:
            lines[trace.curve.label] = trace
    if figure.named_at_end:
        plot.labels += _at_the_ends(list(lines.values()), look)
    elif len(lines) > 1 or (lines and _has_named_points(figure)):
        plot.labels += _names_of_lines(list(lines.values()), plot)
    return plot.labels + _name_past_the_data(traces, plot)


def _has_named_points(figure: Figure) -> bool:
    return any(
        each.kind == "points" and each.in_legend and each.style is not figures.MARKED
        for each in figure.curves
    )


def _name_past_the_data(traces: list[_Trace], plot: _Plot) -> list[Label]:
    """Name the longest dotted part, if it is long enough to notice and has a free place."""
    dotted = [each for each in traces if each.is_past_the_data and np.ptp(each.x) > _NOTICEABLE]
    if not dotted:
        return []
    longest = max(dotted, key=lambda each: np.ptp(each.x))
    places = _places_on_a_line(longest, plot.look)
    names = [replace(each, text=figures.PAST_THE_DATA, colour=figures.GREY) for each in places]
    # Beside the solid part, the name would seem to be that part's.
    names = [each for each in names if longest.x.min() <= plot.middle(each) <= longest.x.max()]
    trial = plot.copy()
    return trial.labels[-1:] if names and trial.place(names) else []


def _traces(figure: Figure, rows: list[FloatArray], span: Range, domain: Range) -> list[_Trace]:
    traces = []
    for curve, own in zip(figure.curves, rows, strict=True):
        if not own.size:
            continue
        points = own[:2]
        if curve.kind == "step":
            points = np.array([np.repeat(own[0], 2)[1:], np.repeat(own[1], 2)[:-1]])
        for part, (ages, heights) in curve.line_parts(points):
            x, y = _share(ages, span, figure.log_x), _share(heights, domain, figure.log_y)
            if (drawn := np.isfinite(y)).any():
                traces.append(_Trace(part, x[drawn], y[drawn], part is not curve))
    return traces


def _inked(trace: _Trace, count: int = _POINTS_OF_A_LINE) -> FloatArray:
    """Return points that lie evenly along a curve."""
    points = np.array([trace.x, trace.y.clip(-1, 2)])
    if trace.curve.kind == "points":
        return points
    travelled = np.append(0, np.cumsum(np.hypot(*np.diff(points))))
    along = np.linspace(0, travelled[-1], count)
    return np.array([np.interp(along, travelled, each) for each in points])


def _names_of_lines(lines: list[_Trace], plot: _Plot) -> list[Label]:
    """Name the lines inside the plot, or else at their ends. A legend of one row also serves."""
    if len(lines) <= _MOST_LINES_NAMED_INSIDE:
        trial = plot.copy()
        places = [_places_on_a_line(each, plot.look, lines) for each in lines]
        if all(options and trial.place(options) for options in sorted(places, key=len)):
            return trial.labels[len(plot.labels) :]
    look, lengths = plot.look, [len(each.curve.label) for each in lines]
    in_a_row = sum(lengths) + _LETTERS_IN_A_LEGEND_SYMBOL * len(lines)
    has_room = (
        look.letter * max(lengths) < _WIDEST_MARGIN * look.plot_width
        and len(lines) * _spacing(look) < 1
        and all(each.x.max() > _NEAR_THE_END for each in lines)
    )
    if has_room and look.letter * in_a_row > look.plot_width:
        return _at_the_ends(lines, look)
    return []


def _places_on_a_line(trace: _Trace, look: Look, lines: Sequence[_Trace] = ()) -> list[Label]:
    """Return the places beside a line, from the right, but not where another line touches it."""
    others = [_inked(each) for each in lines if each is not trace]
    ink = np.concatenate([np.empty((2, 0)), *others], axis=1)
    lift, places = round(_OFF_THE_LINE * look.font), []
    for x, y in _inked(trace, _PLACES_ON_A_LINE).T[::-1]:
        pixels = np.hypot((ink[0] - x) * look.plot_width, (ink[1] - y) * look.plot_height)
        if 0 <= y <= 1 and not (pixels < _TOUCHING * look.font).any():
            places += [
                Label(trace.curve.label, trace.curve.style.colour, x, y, side, 2, lift * way)
                for side in (-1, 1)
                for way in (1, -1)
            ]
    return places


def _places_of_a_mark(trace: _Trace) -> list[Label]:
    """Return the places for the name of a marked point or a line of reference."""
    curve, x, y = trace.curve, trace.x, trace.y
    text, colour, sides = curve.label, curve.style.colour, (-1, 1) if x[-1] > 0.5 else (1, -1)
    is_level = np.ptp(y) == 0 and 0 <= y[0] <= 1
    if curve.style is figures.MARKED and y.size <= 2:
        return [
            Label(text, figures.INK, across, up, side, lift=18 * way)
            for across, up in zip(x, y, strict=True)
            if 0 <= up <= 1
            for side in sides
            for way in (1, -1, 2, -2)
        ]
    if curve.style is figures.REFERENCE and np.ptp(x) < 1e-6:
        return [
            Label(text, colour, x[0], up, side, lift=lift)
            for up, lift in ((1, -10), (0, 12))
            for side in sides
        ]
    if curve.style is figures.REFERENCE and is_level:
        return [
            Label(text, colour, at, y[0], side, lift=10 * way)
            for at, side in ((x[-1], -1), (x[0], 1))
            for way in (1, -1)
        ]
    return []


def _within(figure: Figure, boxes: Boxes, span: Range, domain: Range, look: Look) -> Label:
    """Name some boxes in the largest, or at its top if it fills the chart's height."""
    left, right = _share(boxes.rows()[:2], span, figure.log_x).clip(0, 1)
    bottom, top = _share(boxes.rows()[2:], domain, figure.log_y).clip(0, 1)
    at = int(np.argmax(np.nan_to_num(right - left) * np.nan_to_num(top - bottom, nan=1)))
    side = -1 if left[at] > 0.6 else 1
    across = right[at] if side < 0 else np.nan_to_num(left[at])
    up, apart = np.nan_to_num((bottom[at] + top[at]) / 2, nan=0.95), _spacing(look)
    if top[at] - bottom[at] < 2 * apart:  # It is too thin to hold its name.
        up = bottom[at] - 2 * apart if bottom[at] > 3 * apart else top[at] + 2 * apart
    return Label(boxes.label, figures.INK, across, up, side)


def _spacing(look: Look) -> float:
    """Return the least distance between two names, one above the other."""
    return _LINE_HEIGHT * look.font / look.plot_height


def _at_the_ends(lines: list[_Trace], look: Look) -> list[Label]:
    """Name lines in the order of their ends, and move the names as little as keeps them apart."""
    if not lines:
        return []
    lines = sorted(lines, key=lambda each: each.y[-1])
    apart = min(_spacing(look), 1 / len(lines))
    steps = apart * np.arange(len(lines))
    heights = isotonic_regression([each.y[-1].clip(0, 1) for each in lines] - steps).x
    heights = heights.clip(apart / 3, 1 - apart / 3 - steps[-1]) + steps
    ends = [1.0 if each.x[-1] > _NEAR_THE_END else each.x[-1] for each in lines]
    return [
        Label(each.curve.label, each.curve.style.colour, across, up, at_end=True)
        for each, across, up in zip(lines, ends, heights, strict=True)
    ]


def letters_past_the_end(labels: list[Label]) -> int:
    """Return the room to leave at the right. It moves in steps, as a change rebuilds the chart."""
    longest = max((len(each.text) for each in labels if each.at_end), default=0)
    return math.ceil(longest / _LETTERS_AT_A_TIME) * _LETTERS_AT_A_TIME


def label_data(figure: Figure, labels: list[Label], span: Range, domain: Range) -> Columns:
    return {
        "x": _value([each.across for each in labels], span, figure.log_x),
        "y": _value([each.up for each in labels], domain, figure.log_y),
        "curve": [each.text for each in labels],
        "colour": [each.colour for each in labels],
        "dx": [float(each.side * each.gap) for each in labels],
        "dy": [float(-each.lift) for each in labels],
    }
