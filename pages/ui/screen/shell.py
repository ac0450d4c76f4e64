"""The frame around every page: navigation, the sidebar, the row of views and the URL.

Nothing here may import a module inside `core` before `core` itself: on a cold server, visitors who
arrive together would load it from both ends and deadlock.
"""

from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from .. import registry, report
from ..pickers.subject import pick_subject
from ..settings import Control
from ..sources import UPLOAD, Shelf, shelves
from ..subject import Subject
from ..text import message
from ..uploads import LARGE, STORE
from ..view import Page, View
from . import controls, display, guide, reading_choices, state, visitor, your_data

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><path d="M4 5Q5 25 16 25T28 5" '
    'fill="none" stroke="#2683c6" stroke-width="5" stroke-linecap="round"/></svg>'
)
_STYLE = f"<style>{Path(__file__).with_name('style.css').read_text(encoding='utf-8')}</style>"
_NO_DATA = (
    "This view is of a visitor's own data, which do not travel with a link. Load them on the page "
    "Your data. Until then, this page shows its example."
)


@dataclass(frozen=True)
class _Scene:
    """What the settings come to."""

    subject: Subject
    sidebar: list[Control]
    views: dict[str, View]
    view: View | None

    @property
    def frame(self) -> tuple[object, ...]:
        """What is drawn outside the view. If a view's own control changes it, all is redrawn."""
        return (
            tuple(self.views),
            self.view and self.view.code,
            self.subject.key,
            guide.loaded_example(),
        )


def _navigation() -> "st.Page":
    st.session_state["navigated"] = True
    entries = [
        st.Page(
            display.page_file(name),
            title="Start" if name == "start" else page.title,
            default=name == "start",
        )
        for name, page in registry.pages().items()
    ]
    return st.navigation(entries)


def run() -> None:
    _navigation().run()


def _scene(page: Page) -> _Scene:
    upload: Shelf | None = visitor.holding().shelf
    if (step := guide.open_step()) and step.shows:
        page, upload = registry.shown_by(step), your_data.messy_file(step)
    settings = state.current().settings()
    wanted = next((view for view in page.views if view.code == state.get("tab")), None)
    example = wanted.example if wanted and wanted.example else page.example
    subject = pick_subject(settings, shelves(upload), example, one_group=page.one_group)
    views = page.views_for(subject, settings)
    return _Scene(
        subject,
        settings.controls,
        views,
        views.get(state.get("tab") or "", next(iter(views.values()), None)),
    )


def show(page: Page) -> None:
    # On a cold server, a link straight to a page runs that file without app.py.
    if "navigated" not in st.session_state:
        _navigation()
        st.rerun()
    st.set_page_config(
        "Aging Lab" if page.name == "start" else f"{page.title} · Aging Lab", _ICON, layout="wide"
    )
    st.html(_STYLE)
    state.read_url(page.name)
    scene = _scene(page)
    st.session_state["frame"] = scene.frame
    with st.sidebar:
        controls.draw(scene.sidebar)
    with st.container(gap="xxsmall"):
        _heading(page, scene)
        if scene.view is None:
            your_data.show(scene.subject)
            state.write_url()
            return
        with st.container(gap="xxsmall"):
            _data_warnings(scene)
        codes = {view.title: code for code, view in scene.views.items()}
        tabs = st.tabs(
            list(codes), **controls.bind("tab", scene.view.title, tuple(codes), codes.get)
        )
        with tabs[list(scene.views).index(scene.view.code)]:
            _view(page.name)


def _heading(page: Page, scene: _Scene) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(page.title, anchor=False)
        guide.offer()
        if page.name != "notes" and not guide.open_step():
            _offer_report(scene.view.example if scene.view and scene.view.example else page.example)
    guide.explain(page.question)


def _offer_report(example: str) -> None:
    """The file is made on a thread of its own, from the settings and the data as they are then."""
    who, current = visitor.name(), state.current()

    def make() -> bytes:
        with (
            visitor.JOB_TURN,
            STORE.turn if (shelf := STORE.of(who).shelf) and shelf.rows >= LARGE else nullcontext(),
        ):
            values = {name: dict(current.settings(name).values) for name in registry.pages()}
            return report.make(
                values, shelves(shelf), example, lambda share: visitor.require_present(who)
            ).encode()

    hint = "One HTML file on the subject: its data, aging, fits and decisions, with your settings."
    st.download_button(
        "Report",
        make,
        "aging_report.html",
        "text/html",
        help=hint,
        on_click="ignore",
        icon=":material/description:",
    )


def _data_warnings(scene: _Scene) -> None:
    shelf, held = scene.subject.shelf, visitor.holding()
    if state.get("subject") == UPLOAD and (shelf is None or shelf.name != UPLOAD):
        st.warning(_NO_DATA)
    elif (step := guide.open_step()) and step.shows and shelf and shelf.dataset.reading:
        for warning in shelf.dataset.reading.warnings:
            st.warning(message(warning))
    elif (shelf and shelf.name == UPLOAD) or any(
        UPLOAD in (state.get(side) or "") for side in ("first", "second")
    ):
        if held.refusal:
            st.warning(
                "Your last file or change was not loaded: see the page Your data. This page shows "
                "the data from before."
            )
        reading_choices.offer_remedies(held)


@st.fragment
def _view(name: str) -> None:
    """A fragment, so that a view's own controls redraw nothing else. Streamlit keeps its arguments
    for the session, so they hold no data."""
    scene = _scene(registry.pages()[name])
    if scene.frame != st.session_state["frame"] or scene.view is None:
        st.rerun()
    settings, subject = state.current().settings(), scene.subject
    large = any(shelf.rows >= LARGE for shelf in subject.shelves.values())
    with STORE.turn if large else nullcontext():
        result = scene.view(subject, settings, visitor.stop_if_unwanted)
    display.draw(result, settings.controls)
    state.write_url()
