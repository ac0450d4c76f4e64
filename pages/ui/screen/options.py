"""Controls for the reader's options. Each is drawn from its declaration, and acts at once."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

import core
from core.analysis.roles import REPAIR_DATE, ColumnRole, columns_in_doubt, single_assumptions

from ..server.uploads import STORE
from . import loading, visitor

_WIDTH = 215
_CODES = ("failed", "censored", "left")
_TOGETHER = {"group": "Compared together with", "batch": "Together with", "id": "Together with"}
_OF_REPEATS = ["repeats", "gaps", "watched_to"]
_EXAMPLES = {
    "cutoff": "2026-03-31",
    "origin": "2026-01-01",
    "units_name": "seeds",
    "event_name": "germination",
    "threshold": "1.7, or 80%",
    "split_at": "A number, or 2026-03-01",
}
_UNDOES = {"failed": "censored", "censored": "failed", "period": "split_at", "split_at": "period"}


def details_of(reading: core.Reading, row: ColumnRole) -> list[str]:
    """Return the options that say more about a column in its role."""
    used, kind = reading.in_force, reading.kinds.get(row.name)
    has_outcome, logged = used.get("status") or used.get("mode"), used.get("layout") == "log"
    match row.role:
        case "time" if used.get("value"):
            return ["unit"]
        case "time":
            names = ["unit", "recorded", "never_by", *([] if has_outcome else ["runout"])]
            return names + ([] if used.get("id") or used.get("failures") else _OF_REPEATS)
        case "status" if row.name in reading.values:
            return ["failed", "left"] if len(reading.values[row.name]) > 2 else ["failed"]
        case "mode" if row.name in reading.values and not (used.get("status") or logged):
            return ["censored"]
        case "id":
            return (
                ["id"]
                if logged or used.get("failures") or used.get("value")
                else [*_OF_REPEATS, "id"]
            )
        case "group":
            ways = {"date": ["period", "split_at"], "number": ["split_at"]}
            return [*ways.get(str(kind), []), "group"]
        case "start" if kind == "date":
            return ["cutoff", "dayfirst", "period", "split_at"]
    return {
        REPAIR_DATE: ["origin", "cutoff", "dayfirst"],
        "lower": ["unit"],
        "exposure": ["unit"],
        "value": ["threshold"],
        "stress": ["temperature"],
        "batch": ["shared_batches", "batch"],
        "entry": ["since_entry"],
        "failures": ["cumulative"],
    }.get(row.role, [])


def is_in_sight(option: str, reading: core.Reading, row: ColumnRole) -> bool:
    """Return whether an option is important or in doubt, and so is not behind a click."""
    if option in ("failed", "censored", "threshold"):
        return True
    if option in ("cutoff", "period", "split_at") and reading.used.get(option) is not None:
        return option == "cutoff" or reading.used.get("group") == row.name
    return option not in _TOGETHER and any(
        option in answer
        for each in single_assumptions(reading)
        if row.name in columns_in_doubt(each, reading.used)
        for answer in each.answers.values()
    )


def draw(reading: core.Reading, names: Iterable[str], column: str = "") -> None:
    for name in names:
        _draw_one(reading, name, column)


def _draw_one(reading: core.Reading, name: str, column: str) -> None:
    option, used = core.READER_OPTIONS[name], reading.in_force
    now, key = used.get(name), loading.key_for(f"{name} of {column}")
    if name in ("period", "split_at") and used.get("group") != column:
        now = None

    def changing(convert: Callable[[Any], Any] = lambda value: value) -> dict[str, Any]:
        def change() -> None:
            _change(name, convert(st.session_state[key]), column)

        return {"key": key, "on_change": change, "width": _WIDTH}

    if name in _CODES:
        values = reading.values[column]
        chosen = [value for value in values if value in [str(each) for each in now or ()]]
        st.multiselect(option.label, values, chosen, lambda v: v or "(empty)", **changing())
    elif name in _TOGETHER:
        others = [each for each in reading.columns if each != column]
        chosen = [each for each in others if isinstance(now, list) and each in now]
        st.multiselect(_TOGETHER[name], others, chosen, **changing(lambda rest: [column, *rest]))
    elif option.values or name == "sheet":
        labels = dict(option.values) or {each: each for each in reading.sheets} | {
            "*": "All that are alike"
        }
        labels |= {} if now in (None, *labels) else {now: str(now)}
        index = None if now is None else list(labels).index(now)
        st.selectbox(
            option.label,
            list(labels),
            index,
            labels.__getitem__,
            placeholder="Not set",
            **changing(),
        )
    elif option.kind == "whole":
        st.number_input(option.label, 0, core.LIMITS["rows"], now, help=option.help, **changing())
    elif option.kind == "number":
        value = float(now) if now else None
        st.number_input(option.label, 0.0, None, value, None, "%g", help=option.help, **changing())
    else:
        st.text_input(
            option.label,
            "" if now is None else str(now),
            40,
            help=option.help,
            placeholder=_EXAMPLES.get(name),
            **changing(lambda text: text.strip() or None),
        )


def _change(name: str, value: Any, column: str) -> None:
    if name == "unit" and not visitor.holding().waiting:
        STORE.relabel(visitor.name(), value or "")
        return
    changes = {name: value}
    if name in _UNDOES:
        changes[_UNDOES[name]] = None
    if name in ("period", "split_at") and value is not None:
        changes["group"] = column
    loading.retry(changes)


def draw_format(reading: core.Reading) -> None:
    """Draw the options on how the file's text becomes a table."""
    names = ["layout", "header_row", "separator", "decimal", "encoding", "fill_down"]
    names += ["counts"] if reading.used.get("counts") else []
    with st.container(horizontal=True):
        draw(reading, names if reading.columns else [*names, "unit", "recorded"])
