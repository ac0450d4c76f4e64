"""The frame around every page: navigation, the sidebar, the row of views and the URL.

Nothing here may import a module inside `core` before `core` itself: on a cold server, visitors who
arrive together would load it from both ends and deadlock.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import streamlit as st

from ..analysis.data_sets import UPLOAD, LoadedData, on_offer
from ..analysis.subject import Subject
from ..frame import registry
from ..frame.settings import Control
from ..frame.view import Page, View
from ..pickers.subject import pick_subject
from ..server.deadline import LONG_SECONDS
from ..server.uploads import STORE
from ..wording.text import message
from . import controls, display, guide, reading_choices, report_button, state, visitor, your_data

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><path d="M4 5Q5 25 16 25T28 5" '
    'fill="none" stroke="#2683c6" stroke-width="5" stroke-linecap="round"/></svg>'
)
_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
_SCRIPT = Path(__file__).with_name("legends.js").read_text(encoding="utf-8")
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
    example: str
    """The subject, if the settings name none."""

    @property
    def frame(self) -> tuple[object, ...]:
        """What is drawn outside the view. If a view's own control changes it, all is redrawn."""
        return (
            tuple(self.views),
            self.view and self.view.code,
            self.subject.code,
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
    upload: LoadedData | None = visitor.holding().loaded
    if (step := guide.open_step()) and step.shows:
        page, upload = registry.shown_by(step), your_data.messy_file(step)
    settings = state.current().settings()
    wanted = next((view for view in page.views if view.code == state.get("tab")), None)
    example = wanted.example if wanted and wanted.example else page.example
    subject = pick_subject(settings, on_offer(upload), example, one_group=page.one_group)
    views = page.views_for(subject, settings)
    view = views.get(state.get("tab") or "", next(iter(views.values()), None))
    return _Scene(subject, settings.controls, views, view, example)


def show(page: Page) -> None:
    # On a cold server, a link straight to a page runs that file without app.py.
    if "navigated" not in st.session_state:
        _navigation()
        st.rerun()
    st.set_page_config(
        "Aging Lab" if page.name == "start" else f"{page.title} · Aging Lab", _ICON, layout="wide"
    )
    st.html(f"<style>{_STYLE}</style>")
    state.read_url(page.name)
    scene = _scene(page)
    st.session_state["frame"] = scene.frame
    with st.sidebar:
        controls.draw(scene.sidebar)
    _heading(page, scene)
    if scene.view is None:
        your_data.show(scene.subject)
        state.write_url()
        return
    with st.container(gap="xxsmall", key="views"):
        _data_warnings(scene)
        _row_of_views(scene.views, scene.view)
        st.html(f"<script>{_SCRIPT}</script>", unsafe_allow_javascript=True)
    _view(page.name)


def _row_of_views(views: dict[str, View], shown: View) -> None:
    """Not tabs, which the browser renders anew whenever a slider moves."""
    st.segmented_control(
        "View",
        list(views),
        format_func=lambda code: views[code].title,
        required=True,
        label_visibility="collapsed",
        **controls.bind("tab", shown.code, tuple(views), str),
    )


def _heading(page: Page, scene: _Scene) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(page.title, anchor=False)
        guide.offer()
        if page.name != "notes" and not guide.open_step():
            report_button.offer(scene.example)
    guide.explain(page.question)


def _upload_in_use(subject: Subject) -> LoadedData | None:
    """As the subject, or as a side of a comparison."""
    sides = (state.get(side) or "" for side in ("first", "second"))
    if (subject.loaded and subject.loaded.name == UPLOAD) or any(UPLOAD in each for each in sides):
        return subject.on_offer.get(UPLOAD)
    return None


def _data_warnings(scene: _Scene) -> None:
    loaded, held = scene.subject.loaded, visitor.holding()
    if state.get("subject") == UPLOAD and (loaded is None or loaded.name != UPLOAD):
        st.warning(_NO_DATA)
    elif (step := guide.open_step()) and step.shows and loaded and loaded.dataset.reading:
        for concern in loaded.dataset.reading.concerns:
            st.warning(message(concern.text))
    elif _upload_in_use(scene.subject):
        if held.refusal:
            st.warning(
                "Your last file or change was not loaded: see the page Your data. This page shows "
                "the data from before."
            )
        reading_choices.remind_of_assumptions(held)
        reading_choices.offer_remedies(held)


@st.fragment
def _view(name: str) -> None:
    """A fragment, so that a view's own controls redraw nothing else. Streamlit keeps its arguments
    for the session, so they hold no data."""
    scene = _scene(registry.pages()[name])
    if scene.frame != st.session_state["frame"] or scene.view is None:
        st.rerun()
    settings, subject = state.current().settings(), scene.subject
    upload, view = _upload_in_use(subject), scene.view
    if upload and st.session_state.get("keep_going"):
        view = replace(view, seconds=LONG_SECONDS)
    with STORE.turn_for(upload):
        result = view(subject, settings, visitor.stop_if_unwanted)
    display.draw(result, settings.controls)
    if upload and result.stopped:
        st.button("Keep going", key="keep_going", type="primary")
    state.write_url()
