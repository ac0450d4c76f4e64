"""Reading a visitor's file, and reading it again whenever they change one of the choices."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

import core
from core.reading.choices import MOST_ROWS, ROLES, Reading

from .. import settings, sources
from ..sources import File

ROLE_LABELS = {
    "time": "Time",
    "status": "Status",
    "count": "Number of units",
    "group": "Group",
    "entry": "Age at entry",
    "start": "Start date",
    "end": "End date",
    "failures": "Failures only",
    "suspensions": "Suspensions only",
}
FILE_CHOICES: dict[str, tuple[str, Mapping[Any, str]]] = {
    "layout": (
        "Layout",
        {
            "table": "One row for each unit",
            "columns": "A column for each group",
            "rows": "A row for each group",
            "list": "A bare list",
        },
    ),
    "separator": (
        "Separator",
        {
            ",": "Comma",
            ";": "Semicolon",
            "\t": "Tab",
            "|": "Bar",
            " ": "Spaces",
            ", ": "Comma and space",
            "": "None",
        },
    ),
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
    "dayfirst": ("Dates", {True: "Day first", False: "Month first"}),
    "encoding": (
        "Encoding",
        {
            name: name
            for name in (
                "utf-8",
                "utf-16",
                "cp1252",
                "cp1250",
                "cp1251",
                "cp932",
                "gb18030",
                "cp949",
                "mac-roman",
            )
        },
    ),
}


def attempt(file: File) -> None:
    """Read the file. If it is refused it waits for an answer, and the earlier data stay."""
    st.session_state["attempts"] = st.session_state.get("attempts", 0) + 1
    try:
        sources.keep(file)
    except core.InputError as error:
        # Without its traceback, which would keep the whole parsed file in memory.
        error.__context__ = None
        st.session_state["waiting"] = file, error.with_traceback(None)
    else:
        st.session_state.pop("waiting", None)
        settings.put("subject", sources.UPLOAD)


def retry(file: File, changes: Mapping[str, Any]) -> None:
    options = dict(file.options)
    if {"sheet", "separator", "header_row", "layout"} & changes.keys():
        options = {name: value for name, value in options.items() if name not in (*ROLES, "failed")}
    if "status" in changes:
        options.pop("failed", None)
    attempt(
        replace(file, options={n: v for n, v in (options | dict(changes)).items() if v is not None})
    )


def changer(
    file: File, name: str, convert: Callable[[Any], Any] = lambda value: value
) -> dict[str, Any]:
    """Widget arguments that read the file again with one choice changed."""
    key = f"reading:{name}:{st.session_state.get('attempts')}"
    return {"key": key, "on_change": lambda: retry(file, {name: convert(st.session_state[key])})}


def offer_choices(file: File, reading: Reading) -> None:
    used = reading.used

    def select(name: str, label: str, options: Mapping[Any, str], **binding: Any) -> None:
        options = dict(options) | (
            {used[name]: str(used[name])} if name in used and used[name] not in options else {}
        )
        index = list(options).index(used[name]) if name in used else None
        st.selectbox(
            label,
            list(options),
            index,
            options.__getitem__,
            placeholder="automatic",
            **(binding or changer(file, name)),
        )

    def set_role(role: str, key: str) -> None:
        """The other roles stay as shown, but for one that held this column."""
        name = st.session_state[key]
        rivals = {"time": ("start", "end"), "start": ("time",), "end": ("time",)}.get(role, ())
        others = {
            r: "" if used[r] == name else None if r in rivals else used[r]
            for r in ROLES
            if r in used
        }
        keep = {} if role == "status" else {"failed": file.options.get("failed")}
        retry(file, others | {role: name} | keep)

    with st.expander("Change how it is read", key=f"choices:{bool(reading.columns)}"):
        cells = (cell for _ in range(6) for cell in st.columns(4))
        if reading.statuses:
            failed = [value for value, is_failure in reading.statuses.items() if is_failure]
            next(cells).multiselect(
                "Values that mean a failure",
                list(reading.statuses),
                failed,
                **changer(file, "failed"),
            )
        if "time" in used and reading.columns:
            for role, label in ROLE_LABELS.items():
                key = changer(file, role)["key"]
                with next(cells):
                    select(
                        role,
                        f"{label} column",
                        {"": "None"} | {c: c for c in reading.columns},
                        key=key,
                        on_change=set_role,
                        args=(role, key),
                    )
        if len(reading.sheets) > 1:
            with next(cells):
                select("sheet", "Sheet", {name: name for name in reading.sheets})
        for name, (label, options) in FILE_CHOICES.items():
            if name in used or (not reading.columns and not used.get("layout")):
                with next(cells):
                    select(name, label, options)
        next(cells).number_input(
            "Header row (0 for none)",
            0,
            MOST_ROWS,
            used.get("header_row"),
            **changer(file, "header_row"),
        )
        next(cells).text_input(
            "Unit of time", used.get("unit", ""), max_chars=30, **changer(file, "unit")
        )
        if "cutoff" in used:
            next(cells).text_input("Cut-off date", used["cutoff"], **changer(file, "cutoff"))
