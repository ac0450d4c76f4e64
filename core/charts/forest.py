"""A forest plot: ratios with their limits, one to a row."""

from collections.abc import Sequence
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd

from ..estimation.limits import Ratio
from ..estimation.regression.cox import CoxFit
from ..estimation.regression.result import Regression
from ..inference.factors.findings import FactorFindings
from ..wording.effects import contrast
from ..wording.text import printable, shortened, with_limits
from .figures import BLUE, GREY, Picture

_KINDS = ["A clear effect", "Not clearly"]
_LONGEST_LABEL = 45
_WIDEST, MOST_EFFECTS = 1000.0, 14
_ROW, _FRAME, _LEAST_HEIGHT, _MOST_HEIGHT = 34, 130, 230, 400


def _domain(frame: pd.DataFrame) -> tuple[float, float]:
    """With 1 inside it, and room for a limit that is open to run off."""
    values = frame[["estimate", "lower", "upper"]].to_numpy().ravel()
    logs = np.log(np.append(values[(values > 0) & (values < np.inf)], 1).clip(1 / _WIDEST, _WIDEST))
    margin = max(0.1 * np.ptp(logs), 0.1)
    open_ends = (frame["lower"] == 0).any(), (frame["upper"] == np.inf).any()
    low, high = (
        logs.min() - margin * (1 + 3 * open_ends[0]),
        logs.max() + margin * (1 + 3 * open_ends[1]),
    )
    return float(np.exp(low)), float(np.exp(high))


def _ticks(low: float, high: float) -> list[float]:
    width = np.log10(high / low)
    steps = [1] if width > 3 else [1, 2, 5] if width > 1 else [1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8]
    ticks = np.outer(10.0 ** np.arange(-4, 5), steps).ravel().round(6)
    return [float(each) for each in ticks if low <= each <= high]


def forest(title: str, axis: str, rows: Sequence[tuple[str, Ratio, bool]]) -> Picture:
    """Each row is a label, a ratio, and whether it is clear."""
    frame = pd.DataFrame(
        [
            (printable(label), r.estimate, r.lower, r.upper, _KINDS[not clear])
            for label, r, clear in rows
        ],
        columns=["effect", "estimate", "lower", "upper", "finding"],
    )
    low, high = _domain(frame)
    drawn = frame.assign(
        row=shortened(list(frame["effect"]), _LONGEST_LABEL),
        value=[with_limits(r.estimate, r.lower, r.upper) for _, r, _ in rows],
        shape=np.select(
            [frame["estimate"] <= low, frame["estimate"] >= high],
            ["triangle-left", "triangle-right"],
            "circle",
        ),
        **{name: frame[name].clip(low, high) for name in ("estimate", "lower", "upper")},
    )
    scale = alt.Scale(type="log", domain=[low, high], nice=False)
    ticks = alt.Axis(values=_ticks(low, high), format=",.4~r", labelOverlap="greedy")
    base = alt.Chart(drawn).encode(
        y=alt.Y(
            "row:N",
            sort=None,
            title=None,
            axis=alt.Axis(labelLimit=0, labelFlush=False),
        ),
        color=alt.Color(
            "finding:N", title=None, scale=alt.Scale(domain=_KINDS, range=[BLUE, GREY])
        ),
        tooltip=["effect:N", alt.Tooltip("value:N", title="ratio"), "finding:N"],
    )
    line = alt.Chart(pd.DataFrame({"estimate": [1.0]})).mark_rule(color=GREY, strokeDash=[4, 3])
    x = alt.X("estimate:Q", title=axis, scale=scale, axis=ticks)
    chart = alt.layer(
        line.encode(x),
        base.mark_rule(strokeWidth=2.6).encode(alt.X("lower:Q", title=axis), x2="upper:Q"),
        base.mark_point(filled=True, opacity=1).encode(
            x,
            alt.Size("finding:N", scale=alt.Scale(domain=_KINDS, range=[170, 60]), title=None),
            alt.Shape("shape:N", scale=None),
        ),
    )
    height = int(np.clip(_FRAME + _ROW * len(rows), _LEAST_HEIGHT, _MOST_HEIGHT))
    return Picture(title, chart, frame, height)


def effects_forest(found: FactorFindings) -> Picture:
    """Draw each factor's effect, the clear ones first."""
    shown = sorted(found.effects, key=lambda each: not found.is_clear(each))[:MOST_EFFECTS]
    title = "Each factor, with the others held fixed"
    if len(shown) < len(found.effects):
        title += f" ({len(shown)} of {len(found.effects)} effects)"
    rows = [(contrast(each), each.hazard_ratio, found.is_clear(each)) for each in shown]
    return forest(title, "Hazard ratio, log scale", rows)


def regression_forest(model: Regression, level: float) -> Picture:
    """Draw every coefficient's ratio. For a number, it is that of a rise by 1."""
    rows = []
    for name in model.names:
        ratio = model.ratio(name, level)
        rows.append((name, ratio, not ratio.lower <= 1 <= ratio.upper))
    kind = "Hazard" if isinstance(model, CoxFit) else "Life"
    picture = forest("Each factor, with the others held fixed", f"{kind} ratio, log scale", rows)
    return replace(picture, height=max(picture.height, _FRAME + 20 * len(rows)))
