"""Figures as Vega-Lite. Altair builds each layer once; a redraw only fills in scales and data.

The browser rebuilds a chart whenever its specification changes, but merely updates it for new data,
which is several times faster. So what moves with a slider, the ranges of the axes and the legends
included, travels as data.
"""

import json
from collections.abc import Collection, Iterable
from functools import cache
from typing import Any

import altair as alt
import numpy as np

from ..wording.text import printable
from . import legends
from .datasets import as_arrow, box_data, count_data, curve_data, told_apart, x_range
from .figures import AtRisk, Figure, y_domain

Spec = dict[str, Any]
_DIMMED = 0.15
_AT_RISK_TOP, _AT_RISK_ROW = 58, 16  # in pixels below the axis
# A tooltip skips what is undefined. Streamlit adds the index.
_ALL_BUT_X = "merge(datum, {x: datum.nothing, '(index)': datum.nothing})"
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
    """The browser works out each property for each point, so a line has as few as it can."""
    chart = alt.Chart(alt.NamedData(name, format={"parse": None}))
    x, y, colour = alt.X("x:Q"), alt.Y("y:Q"), alt.Color("curve:N")
    tooltip = [
        alt.Tooltip("curve:N", title="Curve"),
        alt.Tooltip("at:N", title="At"),
        alt.Tooltip("value:N", title="Value"),
    ]
    path: Spec = {"clip": True, "aria": False, "order": False}
    unseen = chart.mark_rule(strokeWidth=0, aria=False, tooltip=None)
    match name:
        case "bands":
            layer = chart.mark_area(opacity=0.16, **path).encode(x, y, alt.Y2("upper"), colour)
        case "lines":
            layer = chart.mark_line(
                invalid="break-paths-show-domains", tooltip=None, **path
            ).encode(
                x, y, colour, alt.StrokeDash("curve:N"), alt.StrokeWidth("width:Q", scale=None)
            )
        case "points":
            layer = chart.mark_point(clip=True, filled=True, opacity=0.85, aria=False).encode(
                x, y, colour, alt.Shape("curve:N"), alt.Size("curve:N"), tooltip=tooltip
            )
        case "boxes":
            layer = chart.mark_rect(clip=True).encode(
                x,
                alt.X2("right"),
                y,
                alt.Y2("top"),
                colour,
                alt.FillOpacity("opacity:Q", scale=None),
                tooltip=tooltip[:2],
            )
        case "hover":
            layer = chart.mark_rule(
                strokeWidth=24, opacity=0.001, aria=False, tooltip=alt.ExprRef(_ALL_BUT_X)
            ).encode(x)
        case "counts":
            layer = chart.mark_text(fontSize=12, aria=False).encode(
                x, alt.Text("text:N"), alt.Fill("colour:N", scale=None)
            )
        case _:  # Vega-Lite keeps only the data that some layer uses.
            layer = unseen.encode(x=alt.value(0))
    built = layer.to_dict(validate=False)
    return json.dumps({part: built[part] for part in ("data", "mark", "encoding")})


def _layer(name: str) -> Spec:
    layer: Spec = json.loads(_layer_json(name))
    return layer


def _title(text: str) -> str:
    """Titles end up inside Vega expressions, where these characters would be code."""
    return printable(text).translate({ord("\\"): "/", ord('"'): "”", ord("'"): "’", ord("\n"): " "})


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
        values = json.dumps(list(figure.y_labels))
        labels = json.dumps(list(map(printable, figure.y_labels.values())), ensure_ascii=False)
        axis["axis"] = {
            "values": list(figure.y_labels),
            "labelLimit": 170,
            "labelOverlap": "greedy",
        }
        axis["axis"]["labelExpr"] = f"{labels}[indexof({values}, datum.value)]"
    return axis


def _style(name: str, layer: Spec, figure: Figure, with_legend: Collection[str]) -> None:
    """A layer's colours and legend. A click on an entry of any legend dims everything else."""
    for channel in layer["encoding"].keys() & legends.CHANNELS:
        legend = legends.legend(name) if name in with_legend else None
        layer["encoding"][channel] |= {"scale": legends.scale(channel, figure), "legend": legend}
    if name in with_legend:
        selection = {"type": "point", "fields": ["curve"]}
        layer["params"] = [{"name": f"picked_{name}", "select": selection, "bind": "legend"}]
    full = layer["mark"].pop("opacity", 1)
    layer["encoding"]["opacity"] = {"value": full}
    if with_legend:
        picked = {"and": [{"param": f"picked_{each}"} for each in with_legend]}
        layer["encoding"]["opacity"] = {
            "condition": {"test": picked, "value": full},
            "value": _DIMMED * full,
        }


def _layers(
    figure: Figure, names: Iterable[str], axes: tuple[Spec, Spec], with_legend: Collection[str]
) -> list[Spec]:
    layers = {name: _layer(name) for name in names}
    for name, layer in layers.items():
        if "field" in layer["encoding"]["x"]:
            layer["encoding"]["x"] |= axes[0]
        if "y" in layer["encoding"]:
            layer["encoding"]["y"] |= axes[1]
            _style(name, layer, figure, with_legend)
    heading = _at_risk_layers(layers["counts"], figure.at_risk) if figure.at_risk else []
    return [*layers.values(), *heading]


def figure_spec(figure: Figure) -> Spec | None:
    """None if there is nothing finite to draw."""
    figure = told_apart(figure)
    rows = [curve.rows() for curve in figure.curves]
    rows = [r[:, np.isfinite(r[0]) & ((r[0] > 0) | (not figure.log_x))] for r in rows]
    visible = any(figure.can_show(r[1]).any() for r in rows)
    if not visible and (figure.curves or not any(each.rows().size for each in figure.boxes)):
        return None
    domain = y_domain(figure, rows)
    datasets = box_data(figure, domain) | curve_data(figure, rows, domain)
    span, named = x_range(figure, datasets), legends.entries(figure, datasets)
    x_axis, y_axis = _axis("x", figure.x_title, span, figure.log_x), _y_axis(figure, domain)
    if "points" in datasets:
        x_axis["scale"]["padding"] = 8
    if figure.at_risk:
        datasets["counts"] = count_data(figure.at_risk)
        x_axis["axis"]["values"] = figure.at_risk.times.tolist()
    ranges, styles = {"x": span, "y": domain}, legends.style_data(figure, named)
    datasets = {"ranges": ranges, "styles": styles} | datasets
    return {
        "title": _title(figure.title),
        "description": f"{figure.title}: {figure.y_title} against {figure.x_title}",
        "height": figure.height,
        "layer": _layers(figure, datasets, (x_axis, y_axis), named),
        "resolve": {"scale": dict.fromkeys(legends.CHANNELS, "independent")},
        "datasets": {name: as_arrow(columns) for name, columns in datasets.items()},
        "config": CONFIG,
    }


def _at_risk_layers(counts: Spec, at_risk: AtRisk) -> list[Spec]:
    """Put the counts under the axis, and give the layer for their heading."""
    counts["mark"]["y"] = {"expr": f"height + {_AT_RISK_TOP} + {_AT_RISK_ROW} * datum.row"}
    place = {"x": -12, "y": {"expr": f"height + {_AT_RISK_TOP - _AT_RISK_ROW}"}, "align": "left"}
    mark = {"type": "text", "text": at_risk.title, "fontSize": 12, "fill": "#8a8f98"} | place
    return [{"data": {"values": [{}]}, "mark": mark}]
