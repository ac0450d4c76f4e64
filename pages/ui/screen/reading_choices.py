"""The controls that read a visitor's file again with one choice changed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

import core
from core.analysis.loaded import UPLOAD
from core.wording.text import message
from pages.views.your_data import ROLES

from ..server.uploads import STORE, File, Holding
from . import state, visitor
from .display import page_file

_ALWAYS_OFFERED = ("layout", "separator", "decimal", "encoding", "recorded")
_OFFERED_IF_USED = ("dayfirst", "temperature")


def attempt(file: File) -> None:
    st.session_state["attempts"] = st.session_state.get("attempts", 0) + 1
    before, settings = visitor.holding().loaded, state.current().shared
    chosen = (
        before
        and settings.get("subject") == UPLOAD
        and before.groups.get(settings.get("group", ""))
    )
    if STORE.attempt(visitor.name(), file) and (loaded := visitor.holding().loaded):
        state.put("subject", UPLOAD)
        # The chosen group is the one of that name, wherever it stands in this file.
        state.put("group", next((c for c, name in loaded.groups.items() if name == chosen), None))


def retry(changes: Mapping[str, Any], *, loaded: bool = False) -> None:
    """The file that waits, or else the one that is loaded. Callbacks look it up here, since
    Streamlit would keep a file that they held."""
    held = visitor.holding()
    file = held.file if loaded else held.waiting or held.file
    if file is None:
        return
    options = dict(file.options)
    if {"member", "sheet", "separator", "header_row", "layout"} & changes.keys():
        options = {n: value for n, value in options.items() if not _is_of_table(n)}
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


def _is_of_table(name: str) -> bool:
    return name == "guess" or core.READER_OPTIONS[name].of_table


def changer(name: str, convert: Callable[[Any], Any] = lambda value: value) -> dict[str, Any]:
    """Widget arguments that read the file again with one choice changed."""
    key = key_for(name)
    return {"key": key, "on_change": lambda: retry({name: convert(st.session_state[key])})}


def key_for(name: str) -> str:
    return f"reading:{name}:{st.session_state.get('attempts')}"


def _link() -> dict[str, str]:
    return {"subject": UPLOAD} | state.manner()


def remind_of_assumptions(held: Holding) -> None:
    """One line on the other pages, until they are accepted."""
    if texts := held.unaccepted:
        others = f" There are {len(texts) - 1} more." if len(texts) > 2 else " There is one more."
        with st.container(horizontal=True, vertical_alignment="center", key="assumed_line"):
            st.info(f"Assumed: {message(texts[0])}{others * (len(texts) > 1)}")
            st.page_link(page_file("your_data"), label="Check", query_params=_link())
            st.button("Accept", on_click=STORE.accept, args=(visitor.name(),))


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
                st.page_link(page_file("factors"), label="See what matters", query_params=_link())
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


def offer_choices(reading: core.Reading, unit: str | None) -> None:
    """How the file's text is read. `unit` is None while the file is not loaded."""
    used = reading.used
    names = [*_ALWAYS_OFFERED, *(n for n in _OFFERED_IF_USED if used.get(n) is not None)]
    lists = {n: (core.READER_OPTIONS[n].label, core.READER_OPTIONS[n].values) for n in names}
    if len(reading.sheets) > 1:
        lists = {"sheet": ("Sheet", {name: name for name in reading.sheets})} | lists
    cells = (cell for _ in range(3) for cell in st.columns(4))
    for name, (label, known) in lists.items():
        own = used.get(name)
        options = dict(known) if own in (None, *known) else {**known, own: str(own)}
        next(cells).selectbox(
            label,
            list(options),
            None if own is None else list(options).index(own),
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
