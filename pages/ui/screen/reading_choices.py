"""The controls that read a visitor's file again with one choice changed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

import core

from ..analysis.data_sets import UPLOAD
from ..report.account import LAYOUTS, ROLES, columns_of
from ..server.uploads import STORE, File, Holding
from ..wording.text import message
from . import state, visitor
from .display import page_file

_ENCODINGS = (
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
_FILE_CHOICES: dict[str, tuple[str, Mapping[Any, str]]] = {
    "layout": ("Layout", LAYOUTS),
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
    "encoding": ("Encoding", {name: name for name in _ENCODINGS}),
    "recorded": (
        "Times were recorded",
        {
            "exact": "Exactly",
            "end": "At a step's end",
            "start": "At a step's start",
            "nearest": "To the nearest step",
        },
    ),
}
_IF_USED: dict[str, tuple[str, Mapping[Any, str]]] = {
    "dayfirst": ("Dates", {True: "Day first", False: "Month first"}),
    "repeats": (
        "Repeated units",
        {
            "first": "First failures only",
            "new": "Repaired as new",
            "old": "Repaired as old",
            "separate": "Separate units",
        },
    ),
}
# The ways in which lives can be recorded. A column that joins one puts an end to the others.
_WAYS = (
    {"time", "last_seen"},
    {"lower", "upper"},
    {"start", "end"},
    {"time", "lower", "upper", "failures", "suspensions", "inspected", "at_risk"},
)
_COLUMNS_IN_SIGHT = 14


def attempt(file: File) -> None:
    st.session_state["attempts"] = st.session_state.get("attempts", 0) + 1
    if STORE.attempt(visitor.name(), file):
        state.put("subject", UPLOAD)


def retry(changes: Mapping[str, Any], *, loaded: bool = False) -> None:
    """The file that waits, or else the one that is loaded. Callbacks look it up here, since
    Streamlit would keep a file that they held."""
    held = visitor.holding()
    file = held.file if loaded else held.waiting or held.file
    if file is None:
        return
    options = dict(file.options)
    if {"member", "sheet", "separator", "header_row", "layout"} & changes.keys():
        options = {
            name: value
            for name, value in options.items()
            if name not in (*ROLES, "failed", "left", "ignore", "factors")
        }
    if "status" in changes and changes["status"] != options.get("status", changes["status"]):
        options.pop("failed", None)
    if changes.keys() & ROLES and "factors" not in changes:
        options.pop("factors", None)  # A column that was a factor may be about to get a role.
    if "ignore" in changes:
        changes = {
            **changes,
            "ignore": list(dict.fromkeys([*options.get("ignore", ()), *changes["ignore"]])),
        }
    attempt(
        replace(
            file,
            options={
                name: value
                for name, value in (options | dict(changes)).items()
                if value is not None
            },
        )
    )


def changer(name: str, convert: Callable[[Any], Any] = lambda value: value) -> dict[str, Any]:
    """Widget arguments that read the file again with one choice changed."""
    key = key_for(name)
    return {"key": key, "on_change": lambda: retry({name: convert(st.session_state[key])})}


def key_for(name: str) -> str:
    return f"reading:{name}:{st.session_state.get('attempts')}"


def offer_remedies(held: Holding) -> None:
    reading = held.loaded.dataset.reading if held.loaded else None
    for place, concern in enumerate(reading.concerns if reading else []):
        if not concern.factors:
            st.warning(message(concern.text))
            with st.container(horizontal=True, gap="xsmall"):
                _offer_answers(place, concern.answers)
        elif state.current().page != "factors":
            with st.container(horizontal=True, vertical_alignment="center", key="factors_line"):
                st.info(message(concern.text))
                link = {"subject": UPLOAD}
                st.page_link(page_file("factors"), label="See what matters", query_params=link)
                if len(concern.factors) == 1 or state.current().page == "your_data":
                    _offer_answers(place, concern.answers)


def _offer_answers(place: int, answers: Mapping[str, Mapping[str, Any]]) -> None:
    for number, (label, options) in enumerate(answers.items()):
        st.button(
            message(label),
            key=key_for(f"remedy {place} {number}"),
            on_click=retry,
            args=(options,),
            kwargs={"loaded": True},
        )


def _with_role(roles: Mapping[str, list[str]], column: str, role: str) -> dict[str, Any]:
    """The options that give one column a role, or none, and leave the others as shown."""
    kept = {each: [name for name in names if name != column] for each, names in roles.items()}
    if role:
        kept[role] = [*kept[role], column] if role == "group" else [column]
    way = next((each for each in _WAYS if role in each), None)
    options: dict[str, Any] = {} if role else {"ignore": [column]}
    for each, names in kept.items():
        of_lives = any(each in other for other in _WAYS)
        if of_lives and (not names or (way and each not in way)):
            options[each] = None
        elif names or roles[each]:
            options[each] = names if len(names) > 1 else "".join(names)
    if role != "status" and roles["status"] == kept["status"]:
        options.pop("status", None)
    return options | ({"failed": None} if role == "status" or column in roles["status"] else {})


def offer_roles(reading: core.Reading) -> None:
    """The file's first rows, with each column's role above it."""
    roles, labels = {role: columns_of(reading, role) for role in ROLES}, {"": "Not used"} | ROLES
    settable = reading.used.get("layout", "table") == "table"

    def column(place: int, name: str) -> None:
        with st.container(width=142, gap="xxsmall"):
            if settable:
                own = next((role for role in reversed(ROLES) if name in roles[role]), "")
                key = key_for(f"role {place}")
                st.selectbox(
                    f"Role of column {place + 1}",
                    list(labels),
                    list(labels).index(own),
                    (labels | {"": "Factor"} if name in reading.factors else labels).__getitem__,
                    key,
                    on_change=lambda: retry(_with_role(roles, name, st.session_state[key])),
                    label_visibility="collapsed",
                )
            cells = [
                name,
                *(row[place] if place < len(row) else "" for row in reading.first_rows[:4]),
            ]
            st.text(
                "\n".join(" ".join(each.split())[:30] or "·" for each in cells), width="stretch"
            )

    places = list(enumerate(reading.columns))
    with st.container(horizontal=True, gap="xsmall", key="roles", border=True):
        for each in places[:_COLUMNS_IN_SIGHT]:
            column(*each)
    if len(places) > _COLUMNS_IN_SIGHT:
        with (
            st.expander(f"The other {len(places) - _COLUMNS_IN_SIGHT} columns"),
            st.container(horizontal=True, gap="xsmall"),
        ):
            for each in places[_COLUMNS_IN_SIGHT:]:
                column(*each)


def offer_choices(reading: core.Reading, unit: str | None) -> None:
    """`unit` is None while the file is not loaded."""
    used = reading.used
    lists = _FILE_CHOICES | {
        name: each for name, each in _IF_USED.items() if used.get(name) is not None
    }
    if len(reading.sheets) > 1:
        lists = {"sheet": ("Sheet", {name: name for name in reading.sheets})} | lists
    with st.expander("Change how it is read", key="choices"):
        cells = (cell for _ in range(4) for cell in st.columns(4))
        if reading.statuses:
            failed = [value for value, is_failure in reading.statuses.items() if is_failure]
            next(cells).multiselect(
                "Values that mean a failure", list(reading.statuses), failed, **changer("failed")
            )
        for name, (label, known) in lists.items():
            options = (
                dict(known)
                if used.get(name) in (None, *known)
                else {**known, used[name]: str(used[name])}
            )
            index = None if used.get(name) is None else list(options).index(used[name])
            next(cells).selectbox(
                label,
                list(options),
                index,
                options.__getitem__,
                placeholder="automatic",
                **changer(name),
            )
        next(cells).number_input(
            "Header row (0 for none)",
            0,
            core.LIMITS["rows"],
            used.get("header_row"),
            **changer("header_row"),
        )
        if used.get("cutoff"):
            next(cells).text_input("Cut-off date", str(used["cutoff"]), **changer("cutoff"))
        if unit is not None:
            key = key_for("unit")
            next(cells).text_input(
                "Unit of time",
                unit,
                30,
                key,
                on_change=lambda: STORE.relabel(visitor.name(), st.session_state[key]),
            )
