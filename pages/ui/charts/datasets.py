"""A figure's data, as a table for each layer. Columns have fixed names, and labels are values."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..text import num, with_limits
from .figures import AtRisk, Curve, Figure, FloatArray

_HOVER_STOPS = 36


def _drawn(curve: Curve, rows: FloatArray, domain: tuple[float, float], log: bool) -> FloatArray:
    """The points to draw: steps as corners, and what is far off the chart brought nearer."""
    if curve.kind == "step":
        rows = np.vstack([np.repeat(rows[0], 2)[1:], np.repeat(rows[1:], 2, axis=1)[:, :-1]])
    low, high = domain
    limits = (low / 100, high * 100) if log else (low - 20 * (high - low), high + 20 * (high - low))
    values = np.clip(rows[1:], *limits)
    values[0, ~np.isfinite(rows[1])] = np.nan
    return np.vstack([rows[0], values])


def _hover(curves: list[tuple[Curve, FloatArray]], x_title: str) -> pd.DataFrame:
    """A few stops along x, each listing every line. A hover mark on each point draws far slower."""
    stops = np.unique(np.concatenate([rows[0] for _, rows in curves]))
    stops = stops[np.linspace(0, stops.size - 1, min(stops.size, _HOVER_STOPS)).round().astype(int)]
    table: dict[str, Any] = {"x": stops, f"{x_title}:": [num(x, 4) for x in stops]}
    for curve, rows in curves:
        if curve.kind == "step":
            values = rows[1:, np.searchsorted(rows[0], stops, side="right") - 1]
        else:
            values = np.array([np.interp(stops, rows[0], row) for row in rows[1:]])
        values[:, (stops < rows[0, 0]) | (stops > rows[0, -1])] = np.nan
        table[f"{curve.label}:"] = [with_limits(*column) for column in values.T.tolist()]
    return pd.DataFrame(table)


def _frame(parts: list[tuple[Curve, FloatArray]], **columns: int) -> pd.DataFrame:
    values = np.concatenate([rows for _, rows in parts], axis=1)
    labels = np.repeat([curve.label for curve, _ in parts], [rows.shape[1] for _, rows in parts])
    table = {name: values[row] for name, row in columns.items()}
    return pd.DataFrame({"curve": labels, "order": np.arange(labels.size, dtype=float), **table})


def told_apart(figure: Figure) -> Figure:
    """A user's label may be one of ours too. Two things of different colours get different ones."""
    names: dict[tuple[str, str], str] = {}

    def name(label: str, colour: str) -> str:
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
) -> dict[str, pd.DataFrame]:
    given = [(curve, r) for curve, r in zip(figure.curves, rows, strict=True) if r.size]
    drawn = [(curve, _drawn(curve, r, domain, figure.log_y)) for curve, r in given]
    datasets = {}
    if bands := [(c, r[:, ~np.isnan(r[2] + r[3])]) for c, r in drawn if not np.isnan(r[2]).all()]:
        datasets["bands"] = _frame(bands, x=0, y=2, upper=3)
    if lines := [(curve, r) for curve, r in drawn if curve.kind != "points"]:
        datasets["lines"] = _frame(lines, x=0, y=1)
        widths = [curve.style.width for curve, _ in lines]
        datasets["lines"]["width"] = np.repeat(widths, [r.shape[1] for _, r in lines])
        named = [(c, r) for c, r in given if c.kind != "points" and c.in_legend]
        if named:
            datasets["hover"] = _hover(named, figure.x_title)
    if points := [(curve, r) for curve, r in given if curve.kind in ("points", "both")]:
        frame = _frame(points, x=0, y=1)
        frame = frame[np.isfinite(frame.y) & ((frame.y > 0) | (not figure.log_y))]
        datasets["points"] = frame.assign(
            at=[num(x, 4) for x in frame.x], value=[num(y) for y in frame.y]
        )
    return datasets


def box_data(figure: Figure, domain: tuple[float, float]) -> dict[str, pd.DataFrame]:
    frames = []
    for each in figure.boxes:
        left, right, bottom, top = each.rows()
        bottom, top = (
            np.where(np.isnan(v), end, v.clip(*domain))
            for v, end in zip((bottom, top), domain, strict=True)
        )
        spans = [f"{num(a, 4)} to {num(b, 4)}" for a, b in zip(left, right, strict=True)]
        columns = {"x": left, "right": right, "y": bottom, "top": top, "at": spans}
        frames.append(pd.DataFrame({"curve": each.label, "opacity": each.opacity} | columns))
    frames = [each[(each.x > 0) | (not figure.log_x)] for each in frames]
    if not any(map(len, frames)):
        return {}
    frame = pd.concat([each for each in frames if len(each)], ignore_index=True)
    return {"boxes": frame.assign(order=np.arange(len(frame), dtype=float))}


def count_data(at_risk: AtRisk) -> pd.DataFrame:
    frames = [
        pd.DataFrame(
            {
                "x": at_risk.times,
                "text": [f"{n:,.0f}" for n in counts],
                "colour": colour,
                "row": row,
            }
        )
        for row, (colour, counts) in enumerate(at_risk.rows)
    ]
    return pd.concat(frames, ignore_index=True)


def x_range(figure: Figure, datasets: dict[str, pd.DataFrame]) -> tuple[float, float]:
    xs = np.concatenate(
        [frame[name] for frame in datasets.values() for name in ("x", "right") if name in frame]
    )
    first, last = (xs.min(), xs.max()) if np.ptp(xs) else (xs[0] / 2, 1.5 * xs[0] or 1)
    return float(
        0 if figure.x_zero and not figure.log_x and 0 < first < 0.15 * last else first
    ), float(last)
