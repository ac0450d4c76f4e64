"""Loading a visitor's file, and reading it again with a choice changed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

import core
from core.analysis.loaded import UPLOAD, LoadedData
from core.wording.text import message

from .. import registry
from ..report import next_export
from ..server.deadline import LONG_SECONDS
from ..server.uploads import STORE, File, Reader
from ..settings.carried import Pages, carried_over
from . import state, visitor

EARLIER_SETTINGS = "earlier_settings"
"""Where those of the file before are kept, for going back to it."""
NEXT_PAGE = "next_page"
"""Where a callback leaves the page to go to, since it cannot go there itself."""


def key_for(name: str) -> str:
    """Return a key that is new after each attempt, so that its control shows the new reading."""
    return f"reading:{name}:{st.session_state.get('attempts')}"


def attempt(file: File, read: Reader = File.read) -> bool:
    """Read a file, and make it the subject. If it is refused, go to the page that says why."""
    st.session_state["attempts"] = st.session_state.get("attempts", 0) + 1
    earlier, current = visitor.holding(), state.current()
    before = earlier.loaded if current.shared.get("subject") == UPLOAD else None
    settings = current.of_pages(registry.pages())
    loaded_it = STORE.attempt(visitor.name(), file, read)
    visitor.note_visit()
    if not loaded_it:
        st.session_state[NEXT_PAGE] = "your_data"
        return False
    held = visitor.holding()
    assert held.loaded is not None
    state.put("subject", UPLOAD)
    if held.previous is earlier.file:
        st.session_state[EARLIER_SETTINGS] = settings
    if file.is_next_export and earlier.loaded:
        _compare(earlier.loaded, held.loaded, settings)
    elif before is not None:
        carried = carried_over(settings, before, held.loaded)[0]
        if before.label == held.loaded.label and before.dataset.unit == held.loaded.dataset.unit:
            state.load_pages(carried)
        else:  # In other data, only the group of the same name is likely to mean the same.
            state.put("group", carried["start"].get("group"))
    return True


def _compare(old: LoadedData, new: LoadedData, settings: Pages) -> None:
    """Carry the settings over to a new export, and go to its findings with what changed."""
    carried, misfits = next_export.carry_over(settings, old, new)
    state.load_pages(carried | {"start": carried["start"] | {"tab": "findings"}})
    state.current().shared["subject"] = UPLOAD
    contents = next_export.contents_of(old, settings), next_export.contents_of(new, carried)
    with STORE.turn_for(new), core.time_limit(LONG_SECONDS):
        changes = next_export.changes(*contents)
    STORE.tell_changes(visitor.name(), [*changes, *misfits])
    st.session_state[NEXT_PAGE] = "start"


def read_with(options: Mapping[str, Any], *, loaded: bool = False) -> None:
    """Read the file that waits, or else the one that is loaded, with just these options."""
    if file := _file_in_hand(loaded=loaded):
        attempt(replace(file, options={n: v for n, v in options.items() if v is not None}))


def _file_in_hand(*, loaded: bool) -> File | None:
    """Callbacks look the file up here, since Streamlit would keep one that they held."""
    held = visitor.holding()
    return held.file if loaded else held.waiting or held.file


def retry(changes: Mapping[str, Any], *, loaded: bool = False) -> None:
    """Read that file again, with some options changed."""
    if (file := _file_in_hand(loaded=loaded)) is None:
        return
    options = dict(file.options)
    if {"member", "sheet", "separator", "header_row", "layout"} & changes.keys():
        options = {n: value for n, value in options.items() if not _is_of_table(n)}
    if "status" in changes and changes["status"] != options.get("status", changes["status"]):
        options.pop("failed", None)
    read_with(options | dict(changes), loaded=loaded)


def _is_of_table(name: str) -> bool:
    return name == "guess" or core.READER_OPTIONS[name].of_table


def offer_answers(
    answers: Mapping[str, Mapping[str, Any]], key: str, *, loaded: bool = True
) -> None:
    """Draw a button for each answer to a question about the reading."""
    with st.container(horizontal=True, gap="xsmall", width="content"):
        for number, (label, options) in enumerate(answers.items()):
            st.button(
                message(label),
                key=key_for(f"answer {key} {number}"),
                on_click=retry,
                args=(options,),
                kwargs={"loaded": loaded},
            )
