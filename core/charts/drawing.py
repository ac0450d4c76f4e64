"""Figures as Altair charts, and any chart as the specification that is sent or exported.

The browser rebuilds a chart whenever its specification changes, but merely updates it for new data,
which is several times faster. So what moves with a slider, the ranges of the axes and the legends
included, travels as data, and the chart is built once for each `Layout`.
"""

import json
import textwrap
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import altair as alt
import numpy as np
import pyarrow as pa

from ..checks import CannotTell, FloatArray
from ..wording.text import printable
from . import labels, legends
from .figures import GREY, REFERENCE, Drawing, Figure, Picture, y_domain
from .layers import Columns, as_arrow, box_data, count_data, curve_data, told_apart, x_range
from .looks import FULL, Look

Spec = dict[str, Any]
_DIMMED = 0.15
_OVERLAPPING_BANDS = 0.09  # Their opacity. Darker ones would mix into a third colour.
_MOST_ROWS = 8  # that are all named, however close
# The ticks in each decade of a log axis that spans at least so many.
_LOG_STEPS = (3, [1]), (0.8, [1, 2, 5]), (0.3, [1, 1.5, 2, 3, 5, 7]), (0, [*np.arange(1, 10, 0.5)])
_TICKS = {"x": "clamp(width / 65, 3, 6)", "y": "clamp(height / 35, 3, 6)"}
_AT_RISK_TOP, _AT_RISK_ROW = 4.5, 1.25  # below the axis, in heights of a letter
# A tooltip skips what is undefined. Streamlit adds the index.
_ALL_BUT_X = "merge(datum, {x: datum.nothing, '(index)': datum.nothing})"
_OPACITIES = {"bands": 0.16, "lines": 1, "points": 0.85, "boxes": 1}
# For each layer of curves, what tells them apart.
_CHANNELS: dict[str, tuple[type, ...]] = {
    "bands": (alt.Color,),
    "lines": (alt.Color, alt.StrokeDash),
    "points": (alt.Color, alt.Shape, alt.Size),
    "boxes": (alt.Color,),
}
_ON_A_NAME = "event.item && event.item.datum && event.item.datum.dx"
_NAME_PICKED = alt.selection_point(
    "picked_name", fields=["curve"], on=f"click[{_ON_A_NAME}]", clear=f"click[!({_ON_A_NAME})]"
)
_OWN_SCALES = {"scale": dict.fromkeys(("color", "strokeDash", "shape", "size"), "independent")}


def _title(text: str) -> str:
    """Titles end up inside Vega expressions, where these characters would be code."""
    return printable(text).translate({ord("\\"): "/", ord('"'): "”", ord("'"): "’", ord("\n"): " "})


@dataclass(frozen=True)
class Axis:
    title: str
    log: bool
    format: str
    ticks: tuple[float, ...] = ()
    labels: tuple[str, ...] = ()
    """Of the ticks, if they are not their own numbers."""
    hidden: bool = False
    most_letters: int = 200
    """In one line of the title. A longer line would push the chart's own title out."""

    @classmethod
    def over(cls, domain: tuple[float, float], title: str, log: bool) -> "Axis":
        size = max(abs(domain[0]), abs(domain[1]))
        decades = np.log10(domain[1]) - np.log10(domain[0]) if log else 0
        axis = cls(
            _title(title),
            log,
            ",.6~r" if 1e-4 < size < 1e8 and not (log and domain[0] < 1e-5) else ".3~e",
        )
        if not log:
            return axis
        # Vega drops the ticks that are out of range, so one generous list serves many ranges.
        first, last = 6 * np.floor(np.log10(domain) / 6)
        exponents = np.arange(max(first, -306), min(last + 7, 308), max(decades // 6, 1))
        steps = next(each for least, each in _LOG_STEPS if decades >= least)
        return replace(axis, ticks=tuple(np.outer(10**exponents, steps).ravel().tolist()))

    def encoding(self, name: str, padding: int = 0, room: int = 0) -> dict[str, Any]:
        """The arguments of alt.X or alt.Y."""
        scale = {"domain": {"expr": f"pluck(data('ranges'), '{name}')"}, "nice": False}
        scale |= {"type": "log" if self.log else "linear", "zero": False, "padding": padding}
        if room:
            scale["rangeMax"] = {"expr": f"width - min({room}, 0.4 * width)"}
        axis: Spec = {"tickCount": {"expr": _TICKS[name]}, "format": self.format}
        if self.ticks:
            axis |= {"values": self.ticks, "labelOverlap": "greedy"}
        if self.labels:
            texts = json.dumps(self.labels, ensure_ascii=False)
            place = f"indexof({json.dumps(self.ticks)}, datum.value)"
            axis |= {"labelExpr": f"{texts}[{place}]", "labelLimit": 170}
            axis["tickCount"] = len(self.labels)
            axis["labelOverlap"] = "greedy" if len(self.labels) > _MOST_ROWS else False
        shown = None if self.hidden else axis
        title: str | list[str] = self.title
        if len(self.title) > self.most_letters:
            title = textwrap.wrap(self.title, max(self.most_letters - 6, len(self.title) // 2 + 6))
        return {"shorthand": f"{name}:Q", "title": title, "scale": scale, "axis": shown}


@dataclass(frozen=True)
class Layout:
    """All of a figure but its data."""

    x: Axis
    y: Axis
    layers: tuple[str, ...]
    with_legend: tuple[str, ...]
    styles: int
    at_risk_title: str
    room: int
    """The pixels kept at the right for names."""
    has_several_bands: bool
    legend_is_beside: bool


@cache
def _marks(name: str) -> alt.Chart:
    """The browser works out each property for each point, so a line has as few as it can."""
    chart: alt.Chart = alt.Chart(alt.NamedData(name, format={"parse": None}))
    tips = [alt.Tooltip(f"{each}:N", title=each.title()) for each in ("curve", "at", "value")]
    path: dict[str, Any] = {"clip": True, "aria": False, "order": False}
    match name:
        case "bands":
            chart = chart.mark_area(**path).encode(y2="upper")
        case "lines":
            chart = chart.mark_line(invalid="break-paths-show-domains", tooltip=None, **path)
            chart = chart.encode(alt.StrokeWidth("width:Q", scale=None))
        case "points":
            chart = chart.mark_point(clip=True, filled=True, aria=False).encode(tooltip=tips)
        case "boxes":
            fill = alt.FillOpacity("opacity:Q", scale=None)
            chart = chart.mark_rect(clip=True).encode(fill, x2="right", y2="top", tooltip=tips[:2])
        case "hover":
            tip = alt.ExprRef(_ALL_BUT_X)
            chart = chart.mark_rule(strokeWidth=24, opacity=0.001, aria=False, tooltip=tip)
        case "counts":
            row = alt.ExprRef(
                f"height + datum.font * ({_AT_RISK_TOP} + {_AT_RISK_ROW} * datum.row)"
            )
            chart = chart.mark_text(aria=False, y=row)
            chart = chart.encode(alt.Text("text:N"), alt.Fill("colour:N", scale=None))
        case "labels":
            side = alt.ExprRef("datum.dx > 0 ? 'left' : 'right'")
            chart = chart.mark_text(
                align=side, dx=alt.ExprRef("datum.dx"), dy=alt.ExprRef("datum.dy"), tooltip=None
            ).encode(alt.Text("curve:N"), alt.Fill("colour:N", scale=None))
            chart = chart.add_params(_NAME_PICKED)
        case _:  # Vega-Lite keeps only the data that some layer uses.
            chart = chart.mark_rule(strokeWidth=0, aria=False, tooltip=None).encode(x=alt.value(0))
    return chart


@cache
def _styled(
    name: str, with_legend: tuple[str, ...], room: int, opacity: float, *, has_names: bool
) -> alt.Chart:
    """With each curve's own look. A click on its name, wherever that is, dims everything else."""
    legend = name if name in with_legend else None
    chart: alt.Chart = _marks(name).encode(
        *(legends.encoding(each, room, legend) for each in _CHANNELS[name])
    )
    picks = {
        each: alt.selection_point(f"picked_{each}", fields=["curve"], bind="legend")
        for each in with_legend
    }
    if has_names:
        picks["labels"] = _NAME_PICKED
    shade: Any = alt.value(opacity)
    if picks:
        shade = alt.when(*picks.values()).then(shade).otherwise(alt.value(_DIMMED * opacity))
    chart = chart.encode(opacity=shade)
    if legend:
        chart = chart.add_params(picks[name])
    return chart


def layout_chart(layout: Layout) -> alt.LayerChart:
    x = alt.X(**layout.x.encoding("x", padding=8 * ("points" in layout.layers), room=layout.room))
    y = alt.Y(**layout.y.encoding("y"))
    layers = []
    for name in layout.layers:
        if name in _CHANNELS:
            has_names = "labels" in layout.layers
            is_light = name == "bands" and layout.has_several_bands
            opacity = _OVERLAPPING_BANDS if is_light else _OPACITIES[name]
            styled = _styled(name, layout.with_legend, layout.styles, opacity, has_names=has_names)
            layers.append(styled.encode(x, y))
        elif name == "labels":
            layers.append(_marks(name).encode(x, y))
        else:
            layers.append(_marks(name).encode(x) if name in ("hover", "counts") else _marks(name))
    if layout.at_risk_title:
        layers.append(_at_risk_heading(layout.at_risk_title))
    return alt.LayerChart(layer=layers, resolve=_OWN_SCALES)


@cache
def _at_risk_heading(text: str) -> alt.Chart:
    above = alt.ExprRef(f"height + datum.font * {_AT_RISK_TOP - _AT_RISK_ROW}")
    heading: alt.Chart = alt.Chart(alt.NamedData("counts", format={"parse": None})).mark_text(
        text=text, fill=GREY, x=-12, y=above, align="left", aria=False, tooltip=None
    )
    return heading.transform_sample(1)


def _without_unseen_levels(
    figure: Figure, rows: list[FloatArray], domain: tuple[float, float]
) -> Figure:
    """A line of reference that lies outside the plot is not named."""
    curves = [
        replace(curve, in_legend=False)
        if curve.style is REFERENCE and ((own[1] < domain[0]).all() or (own[1] > domain[1]).all())
        else curve
        for curve, own in zip(figure.curves, rows, strict=True)
    ]
    return replace(figure, curves=curves)


def layout_and_data(figure: Figure, look: Look = FULL) -> tuple[Layout, dict[str, Columns]] | None:
    """None if there is nothing finite to draw."""
    figure = told_apart(figure.with_truths())
    rows = [curve.rows() for curve in figure.curves]
    rows = [r[:, np.isfinite(r[0]) & ((r[0] > 0) | (not figure.log_x))] for r in rows]
    visible = any(figure.can_show(r[1]).any() for r in rows)
    if not visible and (figure.curves or not any(each.rows().size for each in figure.boxes)):
        return None
    domain = y_domain(figure, rows)
    figure = _without_unseen_levels(figure, rows, domain)
    data = box_data(figure, domain) | curve_data(figure, rows, domain)
    span = x_range(figure, data)
    if beside := [] if look.bare else labels.labels_of(figure, rows, span, domain, look):
        data["labels"] = labels.label_data(figure, beside, span, domain)
    named = legends.entries(figure, data, {each.text for each in beside})
    if "lines" in data:
        data["lines"]["width"] = data["lines"]["width"] * look.stroke
    x = Axis.over(span, figure.x_title, figure.log_x)
    y = Axis.over(domain, figure.y_title, figure.log_y)
    y = replace(y, most_letters=round(1.2 * look.plot_height / look.letter))
    if (names := figure.y_labels) is not None:
        y = replace(y, ticks=tuple(names), labels=tuple(map(printable, names.values())))
    if look.bare:
        x, y, named = replace(x, hidden=True), replace(y, hidden=True), {}
    if figure.at_risk:
        data["counts"] = count_data(figure.at_risk, look.font)
        x = replace(x, ticks=tuple(figure.at_risk.times.tolist()))
    data = {
        "ranges": {"x": span, "y": domain},
        "styles": legends.style_data(figure, named, look),
    } | data
    layout = Layout(
        x,
        y,
        layers=tuple(data),
        with_legend=tuple(named),
        styles=legends.room_for(figure),
        at_risk_title=figure.at_risk.title if figure.at_risk else "",
        room=round(look.letter * labels.letters_past_the_end(beside)),
        has_several_bands="bands" in data and len(data["bands"]["curve"].dictionary) > 1,
        legend_is_beside=legends.stand_beside(named, look),
    )
    return layout, data


@lru_cache(maxsize=256)
def layout_json(layout: Layout) -> str:
    return json.dumps(layout_chart(layout).to_dict(validate=False))


def specification(block: Drawing, look: Look = FULL) -> Spec | None:
    """In Vega-Lite, with its data as Arrow tables. None if there is nothing to draw."""
    block, config = look.fitted(block), look.config
    if isinstance(block, Picture):
        spec, about = block.chart.to_dict(validate=False), block.title
        spec["params"] = [*spec.get("params", []), {"name": "font", "value": look.font}]
        data = {name: pa.Table.from_pylist(rows) for name, rows in spec.pop("datasets", {}).items()}
    elif found := layout_and_data(block, look):
        spec = json.loads(layout_json(found[0]))
        if found[0].legend_is_beside:
            config["legend"]["orient"] = "right"
        about = f"{block.title}: {block.y_title} against {block.x_title}"
        data = {name: as_arrow(columns) for name, columns in found[1].items()}
    else:
        return None
    heading: Spec = {"title": _title(block.title), "description": about, "height": block.height}
    heading["padding"] = {"top": 4, "right": look.font // 2, "bottom": 2 if look.height else 8}
    # The config takes the place of Altair's theme, which fixes the size.
    return spec | heading | {"config": config, "datasets": data}


def as_altair(block: Drawing, width: int = 560) -> alt.TopLevelMixin:
    """Return a drawing as one Altair chart that holds its own data."""
    spec = specification(replace(block, picks="") if isinstance(block, Picture) else block)
    if spec is None:
        raise CannotTell("There is nothing to draw: it is undefined or infinite over this range.")
    spec["datasets"] = {name: table.to_pylist() for name, table in spec["datasets"].items()}
    # Vega reads the legend's layout, but Altair's schema does not allow it.
    legend = {name: value for name, value in spec["config"]["legend"].items() if name != "layout"}
    spec["config"] = spec["config"] | {"legend": legend}
    spec |= {"width": width, "height": block.height - 60}
    return alt.LayerChart.from_dict(spec, validate=False)
