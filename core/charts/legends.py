"""A figure's styles and legends as one row of data, and the scales that read that row.

So a slider can rename a curve, or add one, without the browser rebuilding the chart.
"""

import json
from typing import Any

import altair as alt

from ..wording.text import shortened
from .figures import Figure, Style
from .layers import SEPARATOR, Columns
from .looks import Look

_FIELDS: dict[type, str] = {
    alt.Color: "colour",
    alt.StrokeDash: "dash",
    alt.Shape: "shape",
    alt.Size: "size",
}
_SYMBOL_SIZES = {"lines": 625, "points": 90, "boxes": 90}
_PADDING = 12  # The pixels around an entry.
_MOST_LETTERS, _MOST_LETTERS_IF_SMALL = 35, 15
_ONE_COLUMN = 1e6  # An entry this wide has a row to itself.
_STYLES_AT_A_TIME = 12
_READ_AS = {"dash": "split({}, ',')", "size": "toNumber({})"}


def entries(figure: Figure, datasets: dict[str, Columns], named: set[str]) -> dict[str, list[str]]:
    """Return the labels in the legend of each layer that has one.

    A lone curve needs none, and nor do those that are `named` where they stand.
    """
    lines = [each.label for each in figure.curves if each.kind != "points"]
    wanted = {
        "boxes": [each.label for each in figure.boxes if each.in_legend],
        "lines": [each.label for each in figure.curves if each.in_legend and each.kind != "points"],
        "points": [
            each.label for each in figure.curves if each.in_legend and each.label not in lines
        ],
    }
    found = {}
    for name in (name for name in wanted if name in datasets):
        present = set(datasets[name]["curve"].dictionary.to_pylist())
        if labels := [label for label in dict.fromkeys(wanted[name]) if label in present - named]:
            found[name] = labels
    if "points" not in found and len(found.get("lines", ())) == 1 and len(set(lines) - named) == 1:
        del found["lines"]
    if sum(map(len, found.values())) > 1:
        return found
    return {} if "lines" in found or not lines else found


def _styles(figure: Figure) -> dict[str, Style]:
    styles: dict[str, Style] = {}
    for curve in figure.curves:
        styles.setdefault(curve.label, curve.style)
        if curve.known:
            dotted = curve.dotted()
            styles.setdefault(dotted.label, dotted.style)
    for boxes in figure.boxes:
        styles.setdefault(boxes.label, Style(boxes.colour))
    return styles


def _texts(labels: list[str], look: Look) -> list[str]:
    return shortened(labels, _MOST_LETTERS_IF_SMALL if look.height else _MOST_LETTERS)


def _widths(name: str, labels: list[str], look: Look) -> list[float]:
    around = _SYMBOL_SIZES[name] ** 0.5 + _PADDING
    return [around + look.letter * len(text) for text in _texts(labels, look)]


def stand_beside(legends: dict[str, list[str]], look: Look) -> bool:
    """Whether they go at the right, since several rows would leave a small picture no height."""
    is_long = any(
        len(labels) > 2 and sum(_widths(name, labels, look)) > look.plot_width
        for name, labels in legends.items()
    )
    return look.height is not None and is_long


def style_data(figure: Figure, legends: dict[str, list[str]], look: Look) -> Columns:
    styles = _styles(figure)
    lists = {"curve": list(styles)} | legends
    lists |= {f"{name}_texts": _texts(labels, look) for name, labels in legends.items()}
    for field in _FIELDS.values():
        lists[field] = [str(getattr(style, field)) for style in styles.values()]
    lists["dash"] = [",".join(map(str, style.dash)) for style in styles.values()]
    row: dict[str, Any] = {name: SEPARATOR.join(items) for name, items in lists.items()}
    is_beside = stand_beside(legends, look)
    for name, labels in legends.items():
        widths = [_ONE_COLUMN] if is_beside else _widths(name, labels, look)
        row |= {f"{name}_total": sum(widths), f"{name}_widest": max(widths)}
    return {name: [value] for name, value in row.items()}


def _cell(column: str) -> str:
    return f"data('styles')[0].{column}"


def _items(column: str) -> str:
    return f"split({_cell(column)}, {json.dumps(SEPARATOR)})"


def room_for(figure: Figure) -> int:
    """Vega-Lite takes a range of styles only as a list, so that list has room to spare."""
    return _STYLES_AT_A_TIME * (1 + len(_styles(figure)) // _STYLES_AT_A_TIME)


def encoding(channel: type, room: int, layer: str | None) -> Any:
    """A style by curve, with the legend of this layer if one is named."""
    item = _READ_AS.get(_FIELDS[channel], "{}")
    styles = [{"expr": item.format(f"{_items(_FIELDS[channel])}[{at}]")} for at in range(room)]
    scale = {"type": "ordinal", "domain": {"expr": _items("curve")}, "range": styles}
    return channel("curve:N", scale=scale, legend=layer and _legend(layer))


def _legend(name: str) -> alt.Legend:
    """One row if the chart is wide enough, and otherwise as many columns as fit."""
    count = f"length({_items(name)})"
    fitting = f"max(1, min({count} - 1, floor(width / {_cell(f'{name}_widest')})))"
    return alt.Legend(
        title=None,
        symbolSize=_SYMBOL_SIZES[name],
        values=alt.ExprRef(_items(name)),
        labelExpr=f"{_items(f'{name}_texts')}[indexof({_items(name)}, datum.value)]",
        labelLimit=0,
        columns=alt.ExprRef(f"width > {_cell(f'{name}_total')} ? {count} : {fitting}"),
    )
