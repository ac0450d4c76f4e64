"""Saving a study, opening one, and reading the next export in its way."""

import streamlit as st

import core
from core.analysis.loaded import UPLOAD

from .. import registry
from ..frame.exports import data_stem
from ..server.uploads import STORE, File, Holding
from . import loading, state, visitor

_HINT = (
    "One file with your data, the roles, the rows chosen and the settings. Drop it here to reopen."
)


def study_of(held: Holding, page: str, current: state.State) -> core.SavedStudy:
    assert held.file is not None
    assert held.loaded is not None
    file, settings = held.file, current.of_pages(registry.pages())
    # If the page had the data only as one side of a comparison, it keeps its own subject.
    if not current.shared.get("subject") or page == "your_data":
        settings = {name: values | {"subject": UPLOAD} for name, values in settings.items()}
    used, accepted = held.loaded.reading.used, sorted(file.accepted)
    return core.SavedStudy(file.name, file.content, file.options, used, accepted, page, settings)


def offer(page: str) -> None:
    who, current = visitor.name(), state.current()
    if file := visitor.holding().file:
        st.download_button(
            "Save",
            lambda: study_of(STORE.of(who), page, current).to_bytes(),
            f"{data_stem(file.name)}.aginglab",
            "application/octet-stream",
            help=_HINT,
            icon=":material/save:",
            on_click="ignore",
        )


def open_study(name: str, content: bytes) -> None:
    try:
        study = core.SavedStudy.from_bytes(content)
    except core.InputError:
        loading.attempt(File(name, content, {}))  # That shows the same refusal as for any file.
        return
    file = File(study.filename, study.content, study.given, frozenset(study.accepted))
    if loading.attempt(file, lambda _: core.read_lifetimes(content, name)):
        state.load_pages({page: study.settings.get(page, {}) for page in registry.pages()})
        state.current().shared.setdefault("subject", UPLOAD)
        st.session_state[loading.NEXT_PAGE] = study.page


def read_next_export(name: str, content: bytes) -> None:
    held = visitor.holding()
    if held.loaded is None:
        return
    study = study_of(held, "your_data", state.current())
    file = File(name, content, {}, is_next_export=True)
    loading.attempt(file, lambda _: core.read_like(study, content, name))
