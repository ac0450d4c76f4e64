"""A figure's styles and legends as one row of data, and the scales that read that row.

So a slider can rename a curve, or add one, without the browser rebuilding the chart.
"""

import json
from typing import Any

from .datasets import SEPARATOR, Columns
from .figures import Figure, Style

_FIELDS = {
    "color": "colour",
    "strokeDash": "dash",
    "shape": "shape",
    "size": "size",
}
CHANNELS = tuple(_FIELDS)
_SYMBOL_SIZES = {"lines": 625, "points": 90, "boxes": 90}
# In pixels: a letter of a label, and the room around an entry.
_LETTER, _PADDING, _MOST_LETTERS = 6.1, 20, 40
_STYLES_AT_A_TIME = 12
_READ_AS = {"strokeDash": "split({}, ',')", "size": "toNumber({})"}


def entries(figure: Figure, datasets: dict[str, Columns]) -> dict[str, list[str]]:
    """The labels in the legend of each layer that has one."""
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
        present = datasets[name]["curve"].dictionary.to_pylist()
        if labels := [label for label in dict.fromkeys(wanted[name]) if label in present]:
            found[name] = labels
    return found


def _styles(figure: Figure) -> dict[str, Style]:
    styles: dict[str, Style] = {}
    for curve in figure.curves:
        styles.setdefault(curve.label, curve.style)
    for boxes in figure.boxes:
        styles.setdefault(boxes.label, Style(boxes.colour))
    return styles


def style_data(figure: Figure, legends: dict[str, list[str]]) -> Columns:
    styles = _styles(figure)
    lists = {"curve": list(styles)} | legends
    for field in _FIELDS.values():
        lists[field] = [str(getattr(style, field)) for style in styles.values()]
    lists["dash"] = [",".join(map(str, style.dash)) for style in styles.values()]
    row: dict[str, Any] = {name: SEPARATOR.join(items) for name, items in lists.items()}
    for name, labels in legends.items():
        around = _SYMBOL_SIZES[name] ** 0.5 + _PADDING
        widths = [around + _LETTER * min(len(label), _MOST_LETTERS) for label in labels]
        row |= {f"{name}_total": sum(widths), f"{name}_widest": max(widths)}
    return {name: [value] for name, value in row.items()}


def _cell(column: str) -> str:
    return f"data('styles')[0].{column}"


def _items(column: str) -> str:
    return f"split({_cell(column)}, {json.dumps(SEPARATOR)})"


def scale(channel: str, figure: Figure) -> dict[str, Any]:
    """Vega-Lite takes a range only as a list, so this one has room to spare."""
    count = _STYLES_AT_A_TIME * (1 + len(_styles(figure)) // _STYLES_AT_A_TIME)
    item = _READ_AS.get(channel, "{}")
    values = [{"expr": item.format(f"{_items(_FIELDS[channel])}[{at}]")} for at in range(count)]
    return {"type": "ordinal", "domain": {"expr": _items("curve")}, "range": values}


def legend(name: str) -> dict[str, Any]:
    """One row if the chart is wide enough, and otherwise as many columns as fit."""
    count = f"length({_items(name)})"
    fitting = f"max(1, min({count} - 1, floor((width + 35) / {_cell(f'{name}_widest')})))"
    return {
        "title": None,
        "symbolSize": _SYMBOL_SIZES[name],
        "values": {"expr": _items(name)},
        "columns": {"expr": f"width + 20 > {_cell(f'{name}_total')} ? {count} : {fitting}"},
    }
