"""Figures as Vega-Lite. Altair builds each layer once; a redraw only fills in scales and data.

The browser rebuilds a chart whenever its specification changes, but merely updates it for new data,
which is several times faster. So what moves with a slider, the ranges of the axes and the labels
included, travels as data.
"""

import json
from functools import cache
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from core.checks import FloatArray

from .figures import Curve, Figure, y_domain
from .text import num, with_limits

Spec = dict[str, Any]
_HOVER_STOPS = 36
# A tooltip skips what is undefined. Streamlit adds the index.
_ALL_BUT_X = "merge(datum, {x: datum.nothing, '(index)': datum.nothing})"
_CHANNELS = {"color": "colour", "strokeDash": "dash", "shape": "shape", "size": "size"}
CONFIG = {
    "axis": {
        "labelFontSize": 13,
        "titleFontSize": 14,
        "titleFontWeight": "normal",
        "labelPadding": 5,
        "titlePadding": 6,
    },
    "legend": {
        "labelFontSize": 13,
        "orient": "top",
        "offset": 6,
        "padding": 0,
        "rowPadding": 1,
        "columnPadding": 12,
        "labelLimit": 260,
        "symbolStrokeWidth": 2.4,
        "layout": {"top": {"direction": "vertical", "margin": 2}},
    },
    "title": {"fontSize": 15, "anchor": "start", "offset": 4, "frame": "bounds"},
}


@cache
def _layer_json(name: str) -> str:
    chart = alt.Chart(alt.NamedData(name))
    x, y, in_order = alt.X("x:Q"), alt.Y("y:Q"), alt.EncodingSortField("order", op="min")
    colour = alt.Color("curve:N", sort=in_order)
    tooltip = [
        alt.Tooltip("curve:N", title="Curve"),
        alt.Tooltip("at:N", title="At"),
        alt.Tooltip("value:N", title="Value"),
    ]
    layers = {
        "bands": lambda: chart.mark_area(opacity=0.16, clip=True, aria=False).encode(
            x, y, alt.Y2("upper"), colour
        ),
        "lines": lambda: chart.mark_line(clip=True, invalid="break-paths-show-domains").encode(
            x,
            y,
            colour,
            alt.StrokeDash("curve:N", sort=in_order),
            alt.StrokeWidth("width:Q", scale=None),
            alt.Order("order:Q"),
        ),
        "points": lambda: chart.mark_point(clip=True, filled=True, opacity=0.85).encode(
            x,
            y,
            colour,
            alt.Shape("curve:N", sort=in_order),
            alt.Size("curve:N", sort=in_order),
            tooltip=tooltip,
        ),
        "hover": lambda: chart.mark_rule(
            strokeWidth=24, opacity=0.001, aria=False, tooltip=alt.ExprRef(_ALL_BUT_X)
        ).encode(x),
        "ranges": lambda: chart.mark_rule(strokeWidth=0, aria=False, tooltip=None).encode(x),
        "strips": lambda: chart.mark_bar(cornerRadius=0).encode(
            alt.X("start:Q"),
            alt.X2("end"),
            alt.Y("measure:N", sort=None, title=None),
            alt.Color("leader:N"),
            tooltip=[
                "measure:N",
                "leader:N",
                alt.Tooltip("start:Q", format=".4~g"),
                alt.Tooltip("end:Q", format=".4~g"),
            ],
        ),
    }
    built = layers[name]().to_dict(validate=False)
    return json.dumps({part: built[part] for part in ("data", "mark", "encoding")})


def _layer(name: str) -> Spec:
    layer: Spec = json.loads(_layer_json(name))
    return layer


def _title(text: str) -> str:
    """Titles end up inside Vega expressions, where these characters would be code."""
    return text.translate({ord("\\"): "/", ord('"'): "”", ord("'"): "’", ord("\n"): " "})


def _axis(channel: str, title: str, domain: tuple[float, float], log: bool) -> Spec:
    size = max(abs(domain[0]), abs(domain[1]))
    decades = np.log10(domain[1]) - np.log10(domain[0]) if log else 0
    axis: Spec = {
        "tickCount": 6,
        "format": ",.6~r" if 1e-4 < size < 1e7 and decades < 7 else ".3~e",
    }
    if log:
        # Vega drops the ticks that are out of range, so one generous list serves many ranges.
        first, last = 6 * np.floor(np.log10(domain) / 6)
        exponents = np.arange(max(first, -306), min(last + 7, 308), max(decades // 6, 1))
        ticks = np.outer(
            10**exponents,
            [1] if decades > 3 else [1, 2, 5] if decades > 0.8 else np.arange(1, 10, 0.5),
        )
        axis |= {"values": ticks.ravel().tolist(), "labelOverlap": "greedy"}
    scale: Spec = {"domain": {"expr": f"pluck(data('ranges'), '{channel}')"}, "nice": False}
    scale |= {"type": "log"} if log else {"zero": False}
    return {"title": _title(title), "axis": axis, "scale": scale}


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


def figure_spec(figure: Figure) -> Spec | None:
    """None if there is nothing finite to draw."""
    rows = [curve.rows() for curve in figure.curves]
    rows = [r[:, np.isfinite(r[0]) & ((r[0] > 0) | (not figure.log_x))] for r in rows]
    if not any((np.isfinite(r[1]) & ((r[1] > 0) | (not figure.log_y))).any() for r in rows):
        return None
    domain = y_domain(figure, rows)
    given = [(curve, r) for curve, r in zip(figure.curves, rows, strict=True) if r.size]
    drawn = [(curve, _drawn(curve, r, domain, figure.log_y)) for curve, r in given]
    datasets = {}
    if bands := [(c, r[:, ~np.isnan(r[2] + r[3])]) for c, r in drawn if not np.isnan(r[2]).all()]:
        datasets["bands"] = _frame(bands, x=0, y=2, upper=3)
    if lines := [(curve, r) for curve, r in drawn if curve.kind != "points"]:
        datasets["lines"] = _frame(lines, x=0, y=1)
        widths = [curve.style.width for curve, _ in lines]
        datasets["lines"]["width"] = np.repeat(widths, [r.shape[1] for _, r in lines])
        datasets["hover"] = _hover([(c, r) for c, r in given if c.kind != "points"], figure.x_title)
    if points := [(curve, r) for curve, r in given if curve.kind in ("points", "both")]:
        frame = _frame(points, x=0, y=1)
        frame = frame[np.isfinite(frame.y) & ((frame.y > 0) | (not figure.log_y))]
        datasets["points"] = frame.assign(
            at=[num(x, 4) for x in frame.x], value=[num(y) for y in frame.y]
        )

    xs = np.concatenate([r[0] for r in rows])
    first, last = (xs.min(), xs.max()) if np.ptp(xs) else (xs[0] / 2, 1.5 * xs[0] or 1)
    first = 0 if not figure.log_x and 0 < first < 0.15 * last else first
    datasets = {"ranges": pd.DataFrame({"x": [float(first), float(last)], "y": domain})} | datasets
    x_axis = _axis("x", figure.x_title, (first, last), figure.log_x)
    if points:
        x_axis["scale"]["padding"] = 8
    members = {"bands": bands, "lines": lines, "points": points}
    layers = [_layer(name) for name in datasets]
    for name, layer in zip(datasets, layers, strict=True):
        encoding = layer["encoding"]
        encoding["x"] |= x_axis
        if name not in members:
            continue
        encoding["y"] |= _axis("y", figure.y_title, domain, figure.log_y)
        present = set(datasets[name].curve)
        curves = [curve for curve, _ in members[name] if curve.label in present]
        explained = {curve.label for curve, _ in lines} if name == "points" else set()
        listed = [c.label for c in curves if c.in_legend and c.label not in explained]
        legend = None
        if listed and name != "bands":
            legend = _legend(listed, 900 if name == "lines" else 70)
            legend |= {"values": listed} if len(listed) < len(curves) else {}
        for channel, field in _CHANNELS.items():
            if channel in encoding:
                styles = {curve.label: getattr(curve.style, field) for curve in curves}
                scale = {"type": "ordinal", "range": list(styles.values())}
                encoding[channel] |= {"scale": scale, "legend": legend}
    return {
        "title": _title(figure.title),
        "height": figure.height,
        "layer": layers,
        "resolve": {"scale": dict.fromkeys(_CHANNELS, "independent")},
        "datasets": datasets,
        "config": CONFIG,
    }


def _legend(labels: list[str], symbol_size: int) -> Spec:
    """One row if the chart is wide enough, and otherwise as many columns as fit."""
    widths = [symbol_size**0.5 + 20 + 6.1 * min(len(label), 40) for label in labels]
    # Rounded, so that one more digit in a label seldom changes the specification.
    total = 40 * np.ceil(sum(widths) / 40)
    fitting = f"max(1, floor((width + 70) / {round(max(widths), -1)}))" if labels[2:] else "1"
    columns = f"width + 40 > {total} ? {len(labels)} : {fitting}"
    return {
        "title": None,
        "symbolSize": symbol_size,
        "columns": {"expr": columns},
    }


def strip_spec(frame: pd.DataFrame, title: str, x_title: str, colours: dict[str, str]) -> Spec:
    """Bars from `start` to `end` for each `measure`, coloured by `leader`."""
    spec = _layer("strips")
    span = float(frame.start.min()), float(frame.end.max())
    spec["encoding"]["x"] |= _axis("x", x_title, span, log=False)
    spec["encoding"]["x"]["scale"]["domain"] = list(span)
    legend = _legend(list(colours), 160)
    spec["encoding"]["color"] |= {
        "scale": {"domain": list(colours), "range": list(colours.values())},
        "legend": legend,
    }
    return spec | {
        "title": _title(title),
        "height": 270,
        "datasets": {"strips": frame},
        "config": CONFIG,
    }
