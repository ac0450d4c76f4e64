"""A figure's data, as a table for each layer. Columns have fixed names, and labels are values."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from ..checks import FloatArray
from ..wording.text import num, printable, with_limits
from .figures import AtRisk, Curve, Figure

Columns = dict[str, Any]
SEPARATOR = "\n"
"""It stands between the items of a list in one cell, so no label may hold it."""
_HOVER_STOPS = 36
_UNSEEN = 1e-3  # of the height of a chart: about a quarter of a pixel


def as_arrow(columns: Columns) -> pa.Table:
    """What Streamlit sends. Going by way of pandas would take longer than most views do."""
    return pa.table(
        {
            name: values if isinstance(values, pa.Array) else pa.array(values, from_pandas=True)
            for name, values in columns.items()
        }
    )


def _drawn(curve: Curve, rows: FloatArray, domain: tuple[float, float], log: bool) -> FloatArray:
    """The points to draw: steps as corners, and what is far off the chart brought nearer."""
    if curve.kind == "step":
        rows = np.vstack([np.repeat(rows[0], 2)[1:], np.repeat(rows[1:], 2, axis=1)[:, :-1]])
    low, high = domain
    limits = (low / 100, high * 100) if log else (low - 20 * (high - low), high + 20 * (high - low))
    values = np.clip(rows[1:], *limits)
    values[0, ~np.isfinite(rows[1])] = np.nan
    return np.vstack([rows[0], values])


def _thinned(rows: FloatArray, figure: Figure, domain: tuple[float, float]) -> FloatArray:
    """Drop the points that a straight line would pass through anyway.

    The rows are x and some curves over it. The browser's time for a chart grows with its points.
    """
    with np.errstate(all="ignore"):
        x = np.log(rows[0]) if figure.log_x else rows[0]
        heights = (
            np.log(rows[1:]) / np.log(domain[1] / domain[0])
            if figure.log_y
            else rows[1:] / np.ptp(domain)
        )
    if x.size < 3 or not (np.isfinite(heights).all() and (np.diff(x) > 0).all()):
        return rows
    places = np.arange(x.size)
    kept = (places % 16 == 0) | (places == places[-1])
    for stride in (8, 4, 2, 1):
        misses = [np.abs(np.interp(x, x[kept], each[kept]) - each) for each in heights]
        stretch = np.cumsum(kept)
        rough = np.bincount(stretch, np.max(misses, axis=0) > _UNSEEN)[stretch] > 0
        kept |= rough & (places % stride == 0)
    return rows[:, kept]


def _hover(curves: list[tuple[Curve, FloatArray]], figure: Figure) -> Columns:
    """A few stops along x, each listing every line. A hover mark on each point draws far slower."""
    stops = np.unique(np.concatenate([rows[0] for _, rows in curves]))
    stops = stops[np.linspace(0, stops.size - 1, min(stops.size, _HOVER_STOPS)).round().astype(int)]
    table: Columns = {"x": stops, f"{figure.x_title}:": [num(x, 4) for x in stops]}
    for curve, rows in curves:
        if curve.kind == "step":
            values = rows[1:, np.searchsorted(rows[0], stops, side="right") - 1]
        else:
            values = np.array([np.interp(stops, rows[0], row) for row in rows[1:]])
        texts = [with_limits(*column) for column in figure.y_value(values).T.tolist()]
        drawn = (stops >= rows[0, 0]) & (stops <= rows[0, -1])
        table[f"{curve.label}:"] = np.where(drawn, texts, "not drawn here").tolist()
    return table


def _stacked(parts: Sequence[tuple[str, FloatArray]], **places: int) -> Columns:
    """Labelled rows end to end. The browser decodes a label once if it is sent as a dictionary."""
    values = np.concatenate([rows for _, rows in parts], axis=1)
    codes = np.repeat(np.arange(len(parts), dtype=np.int32), [rows.shape[1] for _, rows in parts])
    labels = pa.array([label for label, _ in parts]).take(codes).dictionary_encode()
    return {"curve": labels} | {name: values[place] for name, place in places.items()}


def told_apart(figure: Figure) -> Figure:
    """A user's label may be one of ours too. Two things of different colours get different ones."""
    names: dict[tuple[str, str], str] = {}

    def name(label: str, colour: str) -> str:
        label = printable(label).replace(SEPARATOR, " ")
        fresh, number = label, 1
        while (label, colour) not in names and fresh in names.values():
            number += 1
            fresh = f"{label} ({number})"
        return names.setdefault((label, colour), fresh)

    curves = [replace(each, label=name(each.label, each.style.colour)) for each in figure.curves]
    boxes = [replace(each, label=name(each.label, each.colour)) for each in figure.boxes]
    return replace(figure, curves=curves, boxes=boxes)


def curve_data(
    figure: Figure, rows: list[FloatArray], domain: tuple[float, float]
) -> dict[str, Columns]:
    given = [(curve, r) for curve, r in zip(figure.curves, rows, strict=True) if r.size]
    drawn = [(curve, _drawn(curve, r, domain, figure.log_y)) for curve, r in given]
    datasets = {}
    banded = [(c.label, r[[0, 2, 3]][:, ~np.isnan(r[2] + r[3])]) for c, r in drawn]
    if bands := [(label, _thinned(r, figure, domain)) for label, r in banded if r.size]:
        datasets["bands"] = _stacked(bands, x=0, y=1, upper=2)
    lines = [
        (part, _thinned(points, figure, domain))
        for curve, own in drawn
        if curve.kind != "points"
        for part, points in curve.line_parts(own[:2])
    ]
    if lines:
        widths = np.repeat([c.style.width for c, _ in lines], [r.shape[1] for _, r in lines])
        datasets["lines"] = _stacked([(c.label, r) for c, r in lines], x=0, y=1) | {"width": widths}
    if named := [(c, r) for c, r in given if c.kind != "points" and c.in_legend]:
        datasets["hover"] = _hover(named, figure)
    if points := [
        (c.label, r[:, figure.can_show(r[1])]) for c, r in given if c.kind in ("points", "both")
    ]:
        table = _stacked(points, x=0, y=1)
        texts = {
            "at": [num(x, 4) for x in table["x"]],
            "value": [num(y) for y in figure.y_value(table["y"])],
        }
        datasets["points"] = table | texts
    return datasets


def box_data(figure: Figure, domain: tuple[float, float]) -> dict[str, Columns]:
    parts = []
    for each in figure.boxes:
        left, right, bottom, top = each.rows()
        bottom = np.where(np.isnan(bottom), domain[0], bottom.clip(*domain))
        top = np.where(np.isnan(top), domain[1], top.clip(*domain))
        rows = np.array([left, right, bottom, top, np.full_like(left, each.opacity)])
        parts.append((each.label, rows[:, left > 0] if figure.log_x else rows))
    if not any(rows.size for _, rows in parts):
        return {}
    table = _stacked(parts, x=0, right=1, y=2, top=3, opacity=4)
    spans = [f"{num(a, 4)} to {num(b, 4)}" for a, b in zip(table["x"], table["right"], strict=True)]
    return {"boxes": table | {"at": spans}}


def count_data(at_risk: AtRisk, font: int) -> Columns:
    size = at_risk.times.size
    return {
        "x": np.tile(at_risk.times, len(at_risk.rows)),
        "text": [f"{count:,.0f}" for _, counts in at_risk.rows for count in counts],
        "colour": [colour for colour, _ in at_risk.rows for _ in range(size)],
        "font": np.full(size * len(at_risk.rows), float(font)),
        "row": np.repeat(np.arange(len(at_risk.rows), dtype=float), size),
    }


def x_range(figure: Figure, datasets: dict[str, Columns]) -> tuple[float, float]:
    xs = np.concatenate(
        [each[name] for each in datasets.values() for name in ("x", "right") if name in each]
    )
    first, last = (xs.min(), xs.max()) if np.ptp(xs) else (xs[0] / 2, 1.5 * xs[0] or 1)
    if figure.x_zero and not figure.log_x and 0 < first < 0.15 * last:
        first = 0
    return float(first), float(last)
