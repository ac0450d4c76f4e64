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

from .datasets import box_data, count_data, curve_data, told_apart, x_range
from .figures import AtRisk, Figure, y_domain

Spec = dict[str, Any]
_DIMMED = 0.15
_AT_RISK_TOP, _AT_RISK_ROW = 58, 16  # in pixels below the axis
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
        "boxes": lambda: chart.mark_rect(clip=True).encode(
            x, alt.X2("right"), y, alt.Y2("top"), colour, tooltip=tooltip[:2]
        ),
        "counts": lambda: chart.mark_text(fontSize=12, aria=False).encode(
            x, alt.Text("text:N"), alt.Fill("colour:N", scale=None)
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


def _y_axis(figure: Figure, domain: tuple[float, float]) -> Spec:
    axis = _axis("y", figure.y_title, domain, figure.log_y)
    if figure.y_labels is not None:
        values, labels = (
            json.dumps(list(figure.y_labels)),
            json.dumps(list(figure.y_labels.values())),
        )
        axis["axis"] = {
            "values": list(figure.y_labels),
            "labelLimit": 170,
            "labelOverlap": "greedy",
        }
        axis["axis"]["labelExpr"] = f"{labels}[indexof({values}, datum.value)]"
    return axis


def _style(name: str, layer: Spec, figure: Figure, present: list[str]) -> bool:
    """Give a layer its colours and its legend, and say whether it has a legend."""
    styles: dict[str, dict[str, Any]] = {c.label: vars(c.style) for c in figure.curves[::-1]}
    listed = [
        c.label for c in figure.curves if c.in_legend and (c.kind == "points") == (name == "points")
    ]
    if name == "points":
        listed = [
            each
            for each in listed
            if all(c.kind == "points" for c in figure.curves if c.label == each)
        ]
    if name == "boxes":
        styles = {each.label: {"colour": each.colour} for each in figure.boxes}
        listed = [each.label for each in figure.boxes if each.in_legend]
    listed, legend = [label for label in dict.fromkeys(listed) if label in present], None
    if listed and name != "bands" and figure.legend:
        legend = _legend(listed, 900 if name == "lines" else 90)
        legend |= {"values": listed} if len(listed) < len(present) else {}
    for channel, field in _CHANNELS.items():
        if channel in layer["encoding"]:
            scale = {"type": "ordinal", "range": [styles[label][field] for label in present]}
            layer["encoding"][channel] |= {"scale": scale, "legend": legend}
    return legend is not None


def _pick_out(layers: dict[str, Spec], with_legend: list[str]) -> None:
    """A click on a legend's entry dims everything else, in every layer."""
    for name in with_legend:
        selection = {"type": "point", "fields": ["curve"]}
        layers[name]["params"] = [{"name": f"picked_{name}", "select": selection, "bind": "legend"}]
    picked = {"and": [{"param": f"picked_{name}"} for name in with_legend]}
    for name, layer in layers.items():
        full = layer["mark"].pop("opacity", 1)
        layer["encoding"]["opacity"] = {"value": full}
        if name == "boxes":
            layer["encoding"]["fillOpacity"] = {
                "field": "opacity",
                "type": "quantitative",
                "scale": None,
            }
        if with_legend:
            layer["encoding"]["opacity"] = {
                "condition": {"test": picked, "value": full},
                "value": _DIMMED * full,
            }


def figure_spec(figure: Figure) -> Spec | None:
    """None if there is nothing finite to draw."""
    figure = told_apart(figure)
    rows = [curve.rows() for curve in figure.curves]
    rows = [r[:, np.isfinite(r[0]) & ((r[0] > 0) | (not figure.log_x))] for r in rows]
    visible = any((np.isfinite(r[1]) & ((r[1] > 0) | (not figure.log_y))).any() for r in rows)
    if not visible and (figure.curves or not any(each.rows().size for each in figure.boxes)):
        return None
    domain = y_domain(figure, rows)
    datasets = box_data(figure, domain) | curve_data(figure, rows, domain)
    span = x_range(figure, datasets)
    x_axis, y_axis = _axis("x", figure.x_title, span, figure.log_x), _y_axis(figure, domain)
    if "points" in datasets:
        x_axis["scale"]["padding"] = 8
    datasets = {"ranges": pd.DataFrame({"x": span, "y": domain})} | datasets
    if figure.at_risk:
        datasets["counts"] = count_data(figure.at_risk)
        x_axis["axis"]["values"] = figure.at_risk.times.tolist()
    layers = {name: _layer(name) for name in datasets}
    marks: dict[str, Spec] = {
        name: layers[name] for name in ("boxes", "bands", "lines", "points") if name in layers
    }
    for layer in layers.values():
        layer["encoding"]["x"] |= x_axis
    for layer in marks.values():
        layer["encoding"]["y"] |= y_axis
    _pick_out(
        marks,
        [
            n
            for n, layer in marks.items()
            if _style(n, layer, figure, list(dict.fromkeys(datasets[n].curve)))
        ],
    )
    extra = _at_risk_layers(layers["counts"], figure.at_risk) if figure.at_risk else []
    return {
        "title": _title(figure.title),
        "height": figure.height,
        "layer": [*layers.values(), *extra],
        "resolve": {"scale": dict.fromkeys(_CHANNELS, "independent")},
        "datasets": datasets,
        "config": CONFIG,
    }


def _at_risk_layers(counts: Spec, at_risk: AtRisk) -> list[Spec]:
    """Put the counts under the axis, and give the layer for their heading."""
    counts["mark"]["y"] = {"expr": f"height + {_AT_RISK_TOP} + {_AT_RISK_ROW} * datum.row"}
    place = {"x": -12, "y": {"expr": f"height + {_AT_RISK_TOP - _AT_RISK_ROW}"}, "align": "left"}
    mark = {"type": "text", "text": at_risk.title, "fontSize": 12, "fill": "#8a8f98"} | place
    return [{"data": {"values": [{}]}, "mark": mark}]


def _legend(labels: list[str], symbol_size: int) -> Spec:
    """One row if the chart is wide enough, and otherwise as many columns as fit."""
    widths = [symbol_size**0.5 + 20 + 6.1 * min(len(label), 40) for label in labels]
    # Rounded, so that one more digit in a label seldom changes the specification.
    total = 40 * np.ceil(sum(widths) / 40)
    fitting = f"max(1, floor((width + 70) / {round(max(widths), -1)}))" if len(labels) > 2 else "1"
    columns = f"width + 40 > {total} ? {len(labels)} : {fitting}"
    return {
        "title": None,
        "symbolSize": symbol_size,
        "columns": {"expr": columns},
    }
