"""Loading a visitor's data: the file, the one question if any, and what was understood."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

import core
from pages.content import presets

from ..analysis.data_sets import UPLOAD, LoadedData, read_file
from ..analysis.memory import SHARED
from ..analysis.subject import Subject
from ..charts import figures, survival
from ..frame import view
from ..report.account import account
from ..server import internals
from ..server.uploads import MEGABYTE, STORE, File, NoRoom
from ..wording.text import message, plain
from . import display, reading_choices, state, visitor
from .reading_choices import attempt, key_for, retry

_NEXT_PAGES = {"start": "How it ages", "two_designs": "Two designs", "decisions": "Decisions"}


def messy_file(step: presets.Preset) -> LoadedData:
    """The walkthrough's own copy, so that it leaves the visitor's data alone."""
    content = presets.templates()["messy"]["text"].encode()
    return SHARED.remember(lambda: read_file("messy.csv", content, step.options))


def show(subject: Subject) -> None:
    with st.container(gap="small"):
        _offer_inputs()
        held = visitor.holding()
        if held.waiting and held.refusal:
            _ask(held.waiting, held.refusal)
        if held.loaded and held.refusal:
            st.caption(
                f"Your earlier data, {plain(held.loaded.label)}, are still loaded, as read below."
            )
        if held.loaded and (reading := held.loaded.dataset.reading):
            if not held.refusal:
                reading_choices.offer_roles(reading)
            reading_choices.offer_remedies(held)
            _account(subject, subject.on_offer[UPLOAD])
            if not held.refusal:
                reading_choices.offer_choices(reading, held.loaded.dataset.unit)


def _take_file(key: str) -> None:
    if given := st.session_state[key]:
        internals.drop_uploaded(given.file_id)
        attempt(File(given.name, given.getvalue(), {}))


def _forget() -> None:
    STORE.forget(visitor.name())
    state.put("subject", None)
    state.current().finished = {}


def _offer_inputs() -> None:
    upload, paste, template = st.columns([5, 4, 3], gap="medium")
    # A new key for each attempt empties the uploader, so that it holds no second copy.
    key, most = key_for("file"), core.LIMITS["bytes"] // MEGABYTE
    upload.file_uploader(
        "A file: text, a workbook, Parquet, Stata, SPSS or SAS",
        key=key,
        on_change=_take_file,
        args=(key,),
        max_upload_size=most,
    )
    with paste.form("paste", border=False):
        text = key_for("pasted")
        st.text_area(
            "Or paste times, with + after a survivor",
            key=text,
            height=68,
            placeholder="120, 340, 410+, 560, 900+",
        )
        st.form_submit_button(
            "Read the text",
            on_click=lambda: attempt(
                File("pasted.txt", st.session_state[text].encode(errors="replace"), {})
            ),
        )
    with template:
        _offer_templates()
    with st.container(horizontal=True, vertical_alignment="center", key="promise"):
        st.caption(
            f"Up to {most} MB and {core.LIMITS['rows']:,} rows. The data stay in memory: they are "
            "not written to disk, no other visitor sees them, and they are released within "
            f"{1.5 * STORE.grace:.0f} seconds of your leaving.",
            width="stretch",
        )
        if visitor.holding().cost:
            st.button("Forget my data", on_click=_forget)


def _offer_templates() -> None:
    templates = presets.templates()
    name = st.selectbox(
        "Or start from a template",
        list(templates),
        format_func=lambda each: templates[each]["title"],
    )
    content = templates[name]["text"].encode()
    with st.container(horizontal=True):
        st.button("Try it", on_click=attempt, args=(File(f"{name}.csv", content, {}),))
        st.download_button("Download", content, f"{name}.csv", "text/csv", on_click="ignore")


def _ask(file: File, error: core.InputError) -> None:
    with st.container(border=True):
        if isinstance(error, core.Ambiguity):
            st.warning(f"One question about {plain(file.name)}. {message(error.question)}")
            _offer_answers(dict(error.answers), error.argument, error.values)
        else:
            st.error(f"{plain(file.name)} was not loaded. {message(error)}")
        if not isinstance(error, NoRoom):
            reading = error.reading or core.Reading()
            reading = replace(reading, used=reading.used | dict(file.options))
            if reading.columns:
                reading_choices.offer_roles(reading)
            reading_choices.offer_choices(reading, None)
        st.button(
            "Discard this attempt",
            type="tertiary",
            on_click=STORE.discard_attempt,
            args=(visitor.name(),),
        )


def _offer_answers(
    answers: dict[str, Mapping[str, Any]], argument: str, values: tuple[str, ...]
) -> None:
    key, several = key_for("answer"), key_for("values")
    if answers:
        st.selectbox(
            "Your answer",
            list(answers),
            index=None,
            key=key,
            on_change=lambda: retry(answers[st.session_state[key]]),
        )
    if argument == "cutoff":
        st.date_input(
            "Cut-off date",
            None,
            datetime.date(1900, 1, 1),
            datetime.date(2200, 1, 1),
            **reading_choices.changer("cutoff", str),
        )
    elif argument == "failed" and (len(values) > 2 or not answers):
        st.multiselect("The values that mean a failure", values, key=several)
        st.button("Read it so", on_click=lambda: retry({"failed": st.session_state[several]}))


def _account(subject: Subject, loaded: LoadedData) -> None:
    groups = replace(subject, until=None, loaded=loaded).groups
    drawn = [
        (group, group.label[:60], style)
        for group, style in zip(groups, figures.SERIES, strict=False)
    ]
    title = (
        "Survival, as read"
        if len(drawn) == len(loaded.groups)
        else f"Survival of the first {len(drawn)} groups"
    )
    result = account(loaded)
    with STORE.turn_for(loaded):
        preview = view.attempt(lambda: survival.data_figure(groups[0], drawn, title=title))
    display.draw(replace(result, more=[*result.more, preview]))
    with st.container(horizontal=True):
        for name, label in _NEXT_PAGES.items():
            st.page_link(
                display.page_file(name),
                label=label,
                icon=":material/arrow_forward:",
                icon_position="right",
            )
