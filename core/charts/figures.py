"""What a chart shows, apart from how it is drawn: curves, styles, and the range of the axes."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..checks import FloatArray

if TYPE_CHECKING:
    import altair as alt

MOST_POINTS = 400


@dataclass(frozen=True)
class Style:
    colour: str
    dash: tuple[int, ...] = (1, 0)
    width: float = 2.6
    shape: str = "circle"
    size: float = 48


# Okabe and Ito's colours, the blue a little lighter so that it also stands on a dark ground.
BLUE, ORANGE, GREEN, RED = "#2683c6", "#e69f00", "#009e73", "#d55e00"
PINK, SKY, VIOLET, GREY = "#cc79a7", "#56b4e9", "#9370db", "#8a8f98"
OLIVE, WINE, TEAL, BROWN, INDIGO = "#a09a2c", "#b5456f", "#35b0a4", "#a0703c", "#6064d8"
HAZARD, SURVIVAL, INTENSITY, ELASTICITY = Style(RED), Style(BLUE), Style(SKY), Style(VIOLET)
RATIO, REFERENCE = Style(ORANGE), Style(GREY, (4, 3), 1.5)
MARKED = Style(PINK, shape="diamond", size=220)
MEANS = {
    "arithmetic": Style(BLUE, (12, 3)),
    "geometric": Style(GREEN, (8, 3, 2, 3)),
    "harmonic": Style(PINK, (3, 3)),
}
PLAIN_MEANS = {
    "arithmetic": Style(GREY, (5, 5), 1.6),
    "geometric": Style(OLIVE, (3, 4, 1, 4), 1.6),
    "harmonic": Style(VIOLET, (1, 3), 1.9),
}
SIDES = (Style(BLUE), Style(ORANGE, (8, 4), shape="square"))
SERIES: tuple[Style, ...] = (
    *SIDES,
    Style(GREEN, (8, 3, 2, 3), shape="triangle-up"),
    Style(PINK, (3, 3), shape="diamond"),
)
SERIES += (Style(RED, (14, 4)), Style(SKY, (2, 5)), Style(VIOLET, (10, 3, 3, 3, 3, 3)))
SERIES += (Style(OLIVE), Style(WINE, (8, 4)), Style(TEAL, (3, 3)), Style(BROWN, (14, 4)))
SERIES += (Style(INDIGO, (2, 5)),)
TICK = "M-0.14,-1H0.14V1H-0.14Z"
ONE_PART = Style(GREY, (10, 4), 2.2)
FAINT = Style(GREY, width=0.8)
INK = "currentColor"  # That of the text, in either theme.
TRUTH = Style(INK, (2, 4), 3)
PAST_THE_DATA = "past the data"


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: ArrayLike
    y: ArrayLike
    style: Style
    lower: ArrayLike = np.nan
    upper: ArrayLike = np.nan
    kind: str = "line"
    """line; step, which holds each value until the next x; points; or both, a line with points."""
    in_legend: bool = True
    truth: "Curve | None" = None
    """What it estimates, where that is known and shown."""
    known: tuple[float, float] | None = None
    """The range of x that the data reach. Outside it, a line is dotted."""

    def mapped(self, change: Callable[[FloatArray], FloatArray]) -> "Curve":
        """With every height changed by a function that rises or falls."""
        y, *limits = map(change, self.all_rows()[1:])
        truth = self.truth and self.truth.mapped(change)
        return replace(self, y=y, lower=np.minimum(*limits), upper=np.maximum(*limits), truth=truth)

    def line_parts(self, points: FloatArray) -> list[tuple["Curve", FloatArray]]:
        """Split a line's x and y into the part that the data reach, and the dotted rest."""
        if (
            self.known is None
            or self.known[0] <= points[0].min() <= points[0].max() <= self.known[1]
        ):
            return [(self, points)]
        x, y = points[:, np.argsort(points[0], kind="stable")]
        first, last = self.known
        edges = [edge for edge in self.known if x[0] < edge < x[-1] and edge not in x]
        places = np.searchsorted(x, edges)
        x, y = np.insert(x, places, edges), np.insert(y, places, np.interp(edges, x, y))
        before = (x <= first) & (x[0] < first)
        after = (x >= last) & (x[-1] > last)
        # A missing height between the two dotted parts keeps them from being joined.
        rest = np.hstack([[x[before], y[before]], [[first], [np.nan]], [x[after], y[after]]])
        rest = rest[:, rest[0] >= x[0]]
        inside = (x >= first) & (x <= last)
        return [(self, np.array([x[inside], y[inside]])), (self.dotted(), rest)]

    def dotted(self) -> "Curve":
        """Return this curve with the name and the style of its part past the data."""
        style = replace(self.style, dash=(2, 4), width=0.7 * self.style.width)
        return replace(self, label=f"{self.label}, {PAST_THE_DATA}", style=style, in_legend=False)

    def without_band(self) -> "Curve":
        return replace(self, lower=np.nan, upper=np.nan)

    def all_rows(self) -> FloatArray:
        """x, y, lower and upper along axis 0."""
        columns = (self.x, self.y, self.lower, self.upper)
        return np.array(np.broadcast_arrays(*map(np.atleast_1d, columns)), dtype=float)

    def rows(self) -> FloatArray:
        """Those to draw, which are bounded in number."""
        rows = self.all_rows()
        size = rows.shape[1]
        if size <= MOST_POINTS:
            return rows
        if self.kind == "step":
            return rows[:, steps_to_draw(rows[1])]
        return rows[:, np.linspace(0, size - 1, MOST_POINTS).round().astype(int)]


def steps_to_draw(y: FloatArray, most: int = MOST_POINTS) -> NDArray[np.intp]:
    """Choose which points of a long curve to draw.

    They lie evenly down the curve, so that none is far from its neighbour in height. They lie
    closely at both ends, where a log axis or a long tail shows each step.
    """
    travel = np.append(0, np.cumsum(np.abs(np.nan_to_num(np.diff(y)))))
    even = np.searchsorted(travel, np.linspace(0, travel[-1], 3 * most // 4))
    ends = np.geomspace(1, y.size, most // 8).astype(int) - 1
    return np.unique(np.concatenate([even, ends, y.size - 1 - ends]))


@dataclass(frozen=True, eq=False)
class Boxes:
    """Rectangles. With no `bottom` and `top` they fill the chart's height."""

    label: str
    colour: str
    left: ArrayLike
    right: ArrayLike
    bottom: ArrayLike = np.nan
    top: ArrayLike = np.nan
    opacity: ArrayLike = 0.3
    in_legend: bool = True

    def rows(self) -> FloatArray:
        columns = (self.left, self.right, self.bottom, self.top)
        return np.array(np.broadcast_arrays(*map(np.atleast_1d, columns)), dtype=float)


@dataclass(frozen=True, eq=False)
class AtRisk:
    """Numbers under the time axis, with a row for each group, at the axis's own ticks."""

    title: str
    times: FloatArray
    rows: Sequence[tuple[str, FloatArray]]
    """Each with its colour."""


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    x_title: str
    y_title: str
    curves: Sequence[Curve]
    y_range: tuple[float, float] | None = None
    log_x: bool = False
    log_y: bool = False
    zero: bool = True
    """Whether a linear y axis reaches 0."""
    x_zero: bool = True
    """Whether a linear x axis reaches 0, if it starts near there."""
    height: int = 380
    boxes: Sequence[Boxes] = ()
    y_labels: Mapping[float, str] | None = None
    """The ticks of the y axis, if they are not its own numbers."""
    at_risk: AtRisk | None = None
    y_value: Callable[[FloatArray], FloatArray] = np.asarray
    """From a height to the number that it stands for, in tooltips and the CSV."""

    named_at_end: bool = False
    """Whether its lines are always named at their right ends."""

    def with_truths(self) -> "Figure":
        """As curves of their own. Of several, each has its estimate's colour."""
        known = [(curve, curve.truth) for curve in self.curves if curve.truth]
        truths = [
            replace(truth, label=f"{c.label}, true", style=replace(TRUTH, colour=c.style.colour))
            if known[1:]
            else truth
            for c, truth in known
        ]
        return replace(self, curves=[*(replace(each, truth=None) for each in self.curves), *truths])

    def can_show(self, y: FloatArray) -> NDArray[np.bool_]:
        return np.isfinite(y) & (y > 0) if self.log_y else np.isfinite(y)

    def numbers(self) -> pd.DataFrame:
        """A row for each point drawn and for every step; with only boxes, a row for each."""
        if not self.curves:
            names = ["from", "to", "bottom", "top"]
            frames = [
                pd.DataFrame(b.rows().T, columns=names).assign(label=b.label) for b in self.boxes
            ]
            return pd.concat(frames)[["label", *names]]
        curves = self.with_truths().curves
        rows = [c.all_rows() if c.kind == "step" else c.rows() for c in curves]
        x, *heights = np.concatenate(rows, axis=1)
        y, lower, upper = self.y_value(np.array(heights))
        labels = np.repeat([curve.label for curve in curves], [r.shape[1] for r in rows])
        frame = pd.DataFrame({"curve": labels, "x": x, "y": y, "lower": lower, "upper": upper})
        frame.columns = pd.Index(["curve", self.x_title, self.y_title, "lower", "upper"])
        return frame if np.isfinite(lower).any() else frame.iloc[:, :3]


@dataclass(frozen=True, eq=False)
class Picture:
    """Any Altair chart, for what is not curves over an axis.

    It is drawn, exported and printed as a figure is. Its expressions can use `font`, the size of
    a label in pixels.
    """

    title: str
    chart: "alt.TopLevelMixin"
    data: pd.DataFrame
    """What its CSV holds."""
    height: int = 380
    picks: str = ""
    """The setting that a click makes, by the field "code" of the chart's selection "picked"."""
    opens: Mapping[str, Mapping[str, str]] | None = None
    """Or, by that code, the several settings that a click makes."""

    def numbers(self) -> pd.DataFrame:
        return self.data


Drawing = Figure | Picture


def y_domain(figure: Figure, rows: Sequence[FloatArray]) -> tuple[float, float]:
    """Return a range of heights that shows the body of the curves.

    A spike at either end, or a band that flares, runs off the chart and does not flatten the rest.
    """
    if figure.y_range:
        return figure.y_range
    x, y, lower, upper = np.concatenate(rows, axis=1)
    kinds = zip(figure.curves, rows, strict=True)
    marked = np.concatenate([np.full(r.shape[1], curve.kind != "line") for curve, r in kinds])
    with np.errstate(all="ignore"):
        y, lower, upper = (
            np.log(v) if figure.log_y else v.clip(-1e200, 1e200) + 0 * v for v in (y, lower, upper)
        )
    low, high = _body(figure, x, y, marked)
    low, high = _with_overhang(low, high, y, lower, upper)
    margin = 0.04 * (high - low)
    low, high = (low if low == 0 and not figure.log_y else low - margin), high + margin
    if figure.log_y:
        low, high = np.exp(np.clip([low, high], [-690, -689], [689, 690]))
    return float(low), float(high)


def _body(figure: Figure, x: FloatArray, y: FloatArray, marked: np.ndarray) -> tuple[float, float]:
    """The range without the outer twentieths of each line; around a level one, some room."""
    shown, place = np.isfinite(y), (x - x.min()) / (np.ptp(x) or 1)
    body = shown & (marked | figure.log_x | ((place > 0.05) & (place < 0.95)))
    body = body if body.any() else shown
    low, high = y[body].min(), y[body].max()
    if figure.zero and not figure.log_y:
        low, high = min(low, 0), max(high, 0)
    size = max(abs(high), 1 if figure.log_y or not figure.zero else 0)
    if high - low <= 1e-6 * size:
        span = 1 if figure.log_y or abs(high) < 1e-6 else abs(high)
        low, high = low - span / 2, high + span / 2
    return low, high


def _with_overhang(
    low: float, high: float, y: FloatArray, lower: FloatArray, upper: FloatArray
) -> tuple[float, float]:
    """Widened to hold nine tenths of the bands, but by no more than four times the body."""
    everything = np.concatenate([v[np.isfinite(v)] for v in (y, lower, upper)])
    overhang, span = np.fmax(upper - high, low - lower), high - low
    overhang = overhang[np.isfinite(overhang)]
    reach = np.clip(np.quantile(overhang, 0.9) if overhang.size else 0, 0.7 * span, 4 * span)
    return min(low, max(everything.min(), low - reach)), max(
        high, min(everything.max(), high + reach)
    )


def stretches(labels: ArrayLike) -> list[tuple[int, int]]:
    """The first and last place of each run of equal labels."""
    sizes = [len(list(run)) for _, run in itertools.groupby(np.asarray(labels).tolist())]
    return [
        (end - size, end - 1) for size, end in zip(sizes, itertools.accumulate(sizes), strict=True)
    ]
