"""Loading a visitor's data: the file, the one question if any, and what was understood."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

import core
from core.analysis.loaded import UPLOAD, LoadedData
from core.analysis.subject import Subject
from core.wording.text import message, plain
from pages.content import presets
from pages.views.your_data import account

from ..data_sets import SHARED, read_file, reading_code
from ..report import recipe
from ..server import internals
from ..server.uploads import MEGABYTE, STORE, File, Holding, NoRoom
from ..settings.declared import used_by
from . import by_hand, display, reading_choices, state, visitor
from .reading_choices import attempt, key_for, retry

_MOST_MEGABYTES = core.LIMITS["bytes"] // MEGABYTE


def messy_file(step: presets.Preset) -> LoadedData:
    """The walkthrough's own copy, so that it leaves the visitor's data alone."""
    content = presets.templates()["messy"]["text"].encode()
    return SHARED.remember(lambda: read_file("messy.csv", content, step.options))


def show(subject: Subject) -> None:
    held = visitor.holding()
    with st.container(gap="small"):
        if held.waiting and held.refusal:
            _ask(held.waiting, held.refusal)
        if held.loaded and held.refusal:
            st.caption(f"The earlier data are still loaded. {account(held.loaded).answer}")
        elif held.loaded:
            _understood(held, subject.on_offer[UPLOAD])
            st.subheader("Other data", anchor=False)
        _offer_inputs()


def offer_upload(label: str, on_drop: Callable[[], None] = lambda: None) -> None:
    # A new key for each attempt empties the uploader, so that it holds no second copy.
    key = key_for("file")

    def take() -> None:
        if given := st.session_state[key]:
            internals.drop_uploaded(given.file_id)
            attempt(File(given.name, given.getvalue(), {}))
            on_drop()

    st.file_uploader(label, key=key, on_change=take, max_upload_size=_MOST_MEGABYTES)


def _forget() -> None:
    STORE.forget(visitor.name())
    state.put("subject", None)
    state.current().finished = {}


def _offer_inputs() -> None:
    upload, paste, template = st.columns([5, 4, 3], gap="medium")
    with upload:
        offer_upload("A file: text, a workbook, Parquet, Stata, SPSS or SAS")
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
            f"Up to {_MOST_MEGABYTES} MB and {core.LIMITS['rows']:,} rows. The data stay in "
            "memory: they are not written to disk, no other visitor sees them, and they are "
            f"released within {1.5 * STORE.grace:.0f} seconds of your leaving.",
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
            _offer_ways(dict(error.answers), error.argument, error.values)
        else:
            st.error(f"{plain(file.name)} was not loaded. {message(error)}")
            for label, options in getattr(error, "answers", {}).items():
                st.button(label, on_click=retry, args=(options,))
        if not isinstance(error, NoRoom):
            reading = error.reading or core.Reading()
            _offer_by_hand(replace(reading, used=reading.used | dict(file.options)), None)
        st.button(
            "Discard this attempt",
            type="tertiary",
            on_click=STORE.discard_attempt,
            args=(visitor.name(),),
        )


def _offer_ways(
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
        chosen = st.multiselect("The values that mean a failure", values, key=several)
        st.button(
            "Use these values",
            disabled=not chosen,
            on_click=lambda: retry({"failed": st.session_state[several], "censored": None}),
        )


def _offer_by_hand(reading: core.Reading, unit: str | None) -> None:
    with st.expander("Read it by hand", key="choices"):
        by_hand.offer_form(reading)
        reading_choices.offer_choices(reading, unit)


def _understood(held: Holding, loaded: LoadedData) -> None:
    """On one screen: the sentence, the picture, the assumptions, and the way on."""
    reading = loaded.reading
    with STORE.turn_for(loaded):
        result = account(loaded)
    with st.container(key="answer"):
        st.markdown(result.answer)
    picture, checks = st.columns([11, 9], gap="medium")
    with picture:
        display.blocks(result.shown)
        st.caption(result.reading)
    with checks, st.container(gap="xsmall", key="checks"):
        _offer_assumptions(reading)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Accept and go on" if held.unaccepted else "Go on", type="primary"):
                STORE.accept(visitor.name())
                link = {"subject": UPLOAD, "tab": "findings"} | state.manner()
                link |= used_by("findings", state.current().shared)
                st.switch_page(display.page_file("start"), query_params=link)
            if held.file and held.file.options:
                st.button("Undo my changes", type="tertiary", on_click=_start_again)
        reading_choices.offer_remedies(held)
    _offer_by_hand(reading, loaded.dataset.unit)
    with st.expander("Read the next export in the same way"):
        st.code(recipe.command(loaded.label, reading), "sh", wrap_lines=True)
        call = reading_code(loaded.label, recipe.repeating(reading))
        st.code(f"from aginglab import core\n\ndata = {call}", wrap_lines=True)
        st.caption(recipe.to_update(reading))
    with st.expander("Every column, row and group"):
        display.blocks(result.more)


def _start_again() -> None:
    if file := visitor.holding().file:
        attempt(replace(file, options={}))


def _offer_assumptions(reading: core.Reading) -> None:
    st.markdown("**Assumed**" if reading.assumptions else "Nothing had to be assumed.")
    for place, assumption in enumerate(reading.assumptions):
        key, answers = key_for(f"assumption {place}"), dict(assumption.answers)
        st.selectbox(
            message(assumption.text),
            list(answers),
            None,
            key=key,
            on_change=partial(_answer, key, answers),
            placeholder="Or choose otherwise",
        )


def _answer(key: str, answers: Mapping[str, Mapping[str, Any]]) -> None:
    if chosen := st.session_state[key]:
        retry(answers[chosen], loaded=True)
