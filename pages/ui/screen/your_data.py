"""The page Your data: the ways to load a file, and the one screen on which its study is stated."""

from collections.abc import Callable

import streamlit as st

import core
from core.analysis.loaded import UPLOAD, LoadedData
from core.analysis.roles import column_roles, columns_in_doubt, short_question, single_assumptions
from core.analysis.subject import Subject
from core.charts.paths import paths_figure
from core.wording.text import message, plain
from pages.content import presets
from pages.views.your_data import account, remarks

from ..data_sets import SHARED, read_file
from ..report import recipe
from ..server import internals
from ..server.uploads import MEGABYTE, STORE, File, Holding, NoRoom
from ..settings.declared import used_by
from . import columns, display, loading, options, reminders, rows, saving, state, visitor
from .loading import attempt, key_for

_MOST_MEGABYTES = core.LIMITS["bytes"] // MEGABYTE
_PASTED = "pasted"
_WIDTHS = (7, 4)


def messy_file(step: presets.Preset) -> LoadedData:
    """The walkthrough's own copy, so that it leaves the visitor's data alone."""
    content = presets.templates()["messy"]["text"].encode()
    return SHARED.remember(lambda: read_file("messy.csv", content, step.options))


def show(subject: Subject) -> None:
    held = visitor.holding()
    with st.container(gap="small"):
        if held.waiting and held.refusal:
            _show_refused(held, held.waiting, held.refusal)
        elif held.loaded:
            _show_loaded(held, subject.on_offer[UPLOAD])
        if held.cost:
            st.subheader("Other data", anchor=False)
        _offer_inputs(held)


def ask_for_data() -> None:
    """Stand in for a view whose data are not here."""
    st.warning(
        "This view is of a visitor's own data, which do not travel with a link. Load the file or "
        "the saved study to see it."
    )
    offer_upload("A file of data, or a saved study")
    st.button("Show an example instead", on_click=state.load_keeping_manner, args=({},))


def _open(name: str, content: bytes) -> None:
    if core.SavedStudy.recognises(content, name):
        saving.open_study(name, content)
    else:
        attempt(File(name, content, {}))


def offer_upload(label: str, read: Callable[[str, bytes], None] = _open) -> None:
    # A new key for each attempt empties the uploader, so that it holds no second copy.
    key = key_for(f"file {read.__name__}")

    def take() -> None:
        if given := st.session_state[key]:
            internals.drop_uploaded(given.file_id)
            read(given.name, given.getvalue())

    st.file_uploader(label, key=key, on_change=take, max_upload_size=_MOST_MEGABYTES)


def _show_loaded(held: Holding, loaded: LoadedData) -> None:
    reading = loaded.reading
    with STORE.turn_for(loaded):
        result, roles = account(loaded), column_roles(reading, loaded.not_picked)
    with st.container(key="answer"):
        st.markdown(result.answer)
    reminders.warn(held)
    for place, each in enumerate(single_assumptions(reading)):
        if not columns_in_doubt(each, reading.used):
            st.info(f"Assumed: {message(each.text)}")
            loading.offer_answers(each.answers, f"assumption {place}")
    table, beside = st.columns(_WIDTHS, gap="medium")
    with table:
        _offer_sheet(reading)
        if reading.columns:
            columns.draw(reading, roles)
    with beside if reading.columns else table, st.container(gap="xsmall", key="checks"):
        _offer_ways_on(held)
        _offer_rows(reading)
        display.blocks(result.shown)
        st.caption(" ".join([result.reading, *map(message, remarks(reading, choice=False))]))
        _offer_more(reading)
        with st.expander("Read the next export in the same way", key="next_export"):
            offer_upload("The new export", saving.read_next_export)
            st.caption("Or save this study, and use the command or Python:")
            st.code(recipe.command(loaded.label), "sh", wrap_lines=True)
            st.code(recipe.python(loaded.label), wrap_lines=True)
    with st.expander("The groups"):
        display.blocks(result.details)


def _offer_ways_on(held: Holding) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Accept and go on" if held.unaccepted else "Go on", type="primary"):
            STORE.accept(visitor.name())
            link = state.current().shared | {"subject": UPLOAD, "tab": "findings"}
            link = {name: v for name, v in link.items() if name not in used_by("summary", link)}
            st.switch_page(display.page_file("start"), query_params=link)
        if held.file and held.file.options != held.file.opened_with:
            first = (held.file.opened_with,)
            st.button("Undo my changes", type="tertiary", on_click=loading.read_with, args=first)
        if held.previous:
            st.button(f"Back to {plain(held.previous.name)}", type="tertiary", on_click=_go_back)


def _go_back() -> None:
    settings = st.session_state.get(loading.EARLIER_SETTINGS)
    if (file := visitor.holding().previous) and attempt(file) and settings:
        state.load_pages(settings)
        state.current().shared["subject"] = UPLOAD


def _offer_sheet(reading: core.Reading) -> None:
    if len(reading.sheets) > 1:
        options.draw(reading, ["sheet"])


def _offer_rows(reading: core.Reading) -> None:
    if reading.columns:
        with st.expander("Choose rows", bool(reading.given.get("where")), key="choose_rows"):
            rows.draw(reading)


def _offer_more(reading: core.Reading) -> None:
    with (
        st.expander("Name the units and the event", key="own_words"),
        st.container(horizontal=True),
    ):
        options.draw(reading, ["units_name", "event_name", "sooner_is_better"])
    with st.expander("The file's format", key="file_format"):
        options.draw_format(reading)


def _show_refused(held: Holding, file: File, error: core.InputError) -> None:
    reading = error.reading or core.Reading(given=dict(file.options))
    text, answers = short_question(error)
    if isinstance(error, core.Ambiguity):
        st.warning(f"One question about {plain(file.name)}. {message(text)}")
    elif held.file and held.file.content is file.content:
        st.error(f"That change could not be applied. {message(text)}")
    else:
        st.error(f"{plain(file.name)} was not loaded. {message(text)}")
    loading.offer_answers(answers, "question", loaded=False)
    if isinstance(error, core.Ambiguity):
        _offer_argument(error, reading)
    if not isinstance(error, NoRoom) and not core.SavedStudy.recognises(file.content, file.name):
        table, beside = st.columns(_WIDTHS, gap="medium")
        with table:
            _offer_sheet(reading)
            if reading.columns:
                columns.draw(reading, column_roles(reading, question=error))
        with beside if reading.columns else table, st.container(gap="xsmall"):
            if reading.paths:
                display.chart(paths_figure(reading.paths, reading.used.get("unit", "")))
            _offer_rows(reading)
            _offer_more(reading)
    st.button("Discard this attempt", on_click=STORE.discard_attempt, args=(visitor.name(),))
    if held.loaded:
        st.caption(f"The earlier data are still loaded. {account(held.loaded).answer}")


def _offer_argument(question: core.Ambiguity, reading: core.Reading) -> None:
    """Draw the control for an answer that no button gives, unless a column's row has it."""
    if question.argument in ("cutoff", "never_by"):
        options.draw(reading, [question.argument])
    elif question.argument == "failed" and not reading.used.get("status"):
        key = key_for("failed values")
        chosen = st.multiselect("The values that mean a failure", question.values, key=key)
        answer = {"failed": chosen, "censored": None}
        st.button("Use these values", disabled=not chosen, on_click=loading.retry, args=(answer,))


def _offer_inputs(held: Holding) -> None:
    upload, paste, template = st.columns([5, 4, 3], gap="medium")
    with upload:
        offer_upload("A file: text, a workbook, Parquet, Stata, SPSS, SAS or a saved study")
    with paste.form("paste", border=False):
        st.text_area(
            "Or paste times, with + after a survivor",
            _refused_paste(held),
            key=key_for(_PASTED),
            height=68,
            placeholder="120, 340, 410+, 560, 900+",
        )
        st.form_submit_button("Read the text", on_click=_read_paste, args=(key_for(_PASTED),))
    with template:
        _offer_templates()
    with st.container(horizontal=True, vertical_alignment="center", key="promise"):
        st.caption(
            f"Up to {_MOST_MEGABYTES} MB and {core.LIMITS['rows']:,} rows. The data stay in "
            "memory, also through a reload. They are not written to disk, no other visitor sees "
            f"them, and they are released within {1.5 * STORE.grace:.0f} seconds of your leaving.",
            width="stretch",
        )
        if held.cost:
            with st.popover("Forget my data"):
                st.markdown("This cannot be undone. Save the study first, if you want to keep it.")
                st.button("Yes, forget them", on_click=_forget)


def _refused_paste(held: Holding) -> str:
    file = held.waiting
    return file.content.decode(errors="replace") if file and file.name == f"{_PASTED}.txt" else ""


def _read_paste(key: str) -> None:
    attempt(File(f"{_PASTED}.txt", st.session_state[key].encode(errors="replace"), {}))


def _forget() -> None:
    visitor.forget()
    state.put("subject", None)
    state.current().finished = {}


def _offer_templates() -> None:
    templates = presets.templates()
    name = st.selectbox(
        "Or start from a template",
        list(templates),
        format_func=lambda each: templates[each]["title"],
    )
    content = templates[name]["text"].encode()
    with st.container(horizontal=True):
        st.button("Try it", on_click=_open, args=(f"{name}.csv", content))
        st.download_button("Download", content, f"{name}.csv", "text/csv", on_click="ignore")
