"""What a chart shows, apart from how it is drawn: curves, styles, and the range of the axes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from core.checks import FloatArray

MOST_POINTS = 400


@dataclass(frozen=True)
class Style:
    colour: str
    dash: tuple[int, ...] = (1, 0)
    width: float = 2.6
    shape: str = "circle"
    size: float = 48

    def faint(self, dash: tuple[int, ...]) -> "Style":
        return replace(self, dash=dash, width=1.4)


# Okabe and Ito's colours, the blue a little lighter so that it also stands on a dark ground.
BLUE, ORANGE, GREEN, RED = "#2683c6", "#e69f00", "#009e73", "#d55e00"
PINK, SKY, VIOLET, GREY = "#cc79a7", "#56b4e9", "#9370db", "#8a8f98"
HAZARD, SURVIVAL, INTENSITY, ELASTICITY = Style(RED), Style(BLUE), Style(SKY), Style(VIOLET)
RATIO, REFERENCE = Style(ORANGE), Style(GREY, (4, 3), 1.5)
MARKED = Style(PINK, shape="diamond", size=220)
MEANS = {
    "arithmetic": Style(BLUE, (12, 3)),
    "geometric": Style(GREEN, (8, 3, 2, 3)),
    "harmonic": Style(PINK, (3, 3)),
}
PLAIN_MEANS = {"arithmetic": (5, 5), "geometric": (3, 4, 1, 4), "harmonic": (1, 4)}
SIDES = (Style(BLUE), Style(ORANGE, (8, 4), shape="square"))
SERIES: tuple[Style, ...] = (
    *SIDES,
    Style(GREEN, (8, 3, 2, 3), shape="triangle-up"),
    Style(PINK, (3, 3), shape="diamond"),
)
SERIES += (Style(RED, (14, 4)), Style(SKY, (2, 5)), Style(VIOLET, (10, 3, 3, 3, 3, 3)))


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

    def rows(self) -> FloatArray:
        """x, y, lower and upper along axis 0, thinned evenly to a bounded number of points."""
        columns = [
            np.atleast_1d(np.asarray(c, dtype=float))
            for c in (self.x, self.y, self.lower, self.upper)
        ]
        size = columns[0].size
        places = np.linspace(0, size - 1, min(size, MOST_POINTS)).round().astype(int)
        return np.array([np.broadcast_to(column, size)[places] for column in columns])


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
    height: int = 320

    def numbers(self) -> pd.DataFrame:
        """What is drawn, with one row for each point."""
        rows = [curve.rows() for curve in self.curves]
        x, y, lower, upper = np.concatenate(rows, axis=1)
        labels = np.repeat([curve.label for curve in self.curves], [r.shape[1] for r in rows])
        frame = pd.DataFrame({"curve": labels, "x": x, "y": y, "lower": lower, "upper": upper})
        frame.columns = pd.Index(["curve", self.x_title, self.y_title, "lower", "upper"])
        return frame if np.isfinite(lower).any() else frame.iloc[:, :3]


def y_domain(figure: Figure, rows: Sequence[FloatArray]) -> tuple[float, float]:
    """A range that shows the body of the curves. A spike at either end, or a band that flares,
    runs off the chart and does not flatten the rest."""
    if figure.y_range:
        return figure.y_range
    x, y, lower, upper = np.concatenate(rows, axis=1)
    marked = np.concatenate(
        [np.full(r.shape[1], c.kind != "line") for c, r in zip(figure.curves, rows, strict=True)]
    )
    with np.errstate(all="ignore"):
        y, lower, upper = (np.log(v) if figure.log_y else v for v in (y, lower, upper))
    shown = np.isfinite(y)
    place = (x - x.min()) / (np.ptp(x) or 1)
    body = shown & (marked | figure.log_x | ((place > 0.05) & (place < 0.95)))
    body = body if body.any() else shown
    low, high = y[body].min(), y[body].max()
    if figure.zero and not figure.log_y:
        low, high = min(low, 0), max(high, 0)
    span = high - low
    if (
        span < 1e-6 * max(abs(high), 1e-3 * figure.log_y)
        or span == 0
        or (not figure.zero and span < 1e-6)
    ):
        span = 1 if figure.log_y or abs(high) < 1e-6 else abs(high)
        low, high = low - span / 2, high + span / 2
    everything = np.concatenate([v[np.isfinite(v)] for v in (y, lower, upper)])
    overhang = np.fmax(upper - high, low - lower)
    overhang = overhang[np.isfinite(overhang)]
    reach = float(np.clip(np.quantile(overhang, 0.9) if overhang.size else 0, 0.7 * span, 4 * span))
    low, high = (
        min(low, max(everything.min(), low - reach)),
        max(high, min(everything.max(), high + reach)),
    )
    margin = 0.04 * (high - low)
    low, high = (low if low == 0 and not figure.log_y else low - margin), high + margin
    if figure.log_y:
        low, high = np.exp(np.clip([low, high], -690, 690))
    return float(low), float(high)
