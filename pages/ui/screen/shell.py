"""The frame around every page: navigation, the sidebar, the row of views and the URL."""

from dataclasses import dataclass, replace
from pathlib import Path

import streamlit as st

from core.analysis.loaded import UPLOAD, LoadedData
from core.analysis.subject import Subject
from core.wording.text import message

from .. import registry
from ..data_sets import on_offer
from ..frame.view import Page, Result, View
from ..pickers.subject import pick_subject
from ..server.deadline import LONG_SECONDS
from ..server.uploads import STORE
from ..settings.controls import Control
from ..settings.links import MOVED_VIEWS
from . import (
    controls,
    display,
    guide,
    in_use,
    loading,
    reloading,
    reminders,
    report_button,
    saving,
    state,
    view_row,
    visitor,
    welcome,
    your_data,
)

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><path d="M4 5Q5 25 16 25T28 5" '
    'fill="none" stroke="#2683c6" stroke-width="5" stroke-linecap="round"/></svg>'
)
_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
_PRESENTING = Path(__file__).with_name("presenting.css").read_text(encoding="utf-8")
_SCRIPT = Path(__file__).with_name("legends.js").read_text(encoding="utf-8")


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
            [(each.name, each.value) for each in self.sidebar],
            guide.loaded_example(),
            st.session_state.get("attempts"),
        )


def _navigation() -> "st.Page":
    st.session_state["navigated"] = True

    def entry(name: str) -> "st.Page":
        title = "Start" if name == "start" else registry.pages()[name].title
        return st.Page(display.page_file(name), title=title, default=name == "start")

    menu = {section: [*map(entry, names)] for section, names in registry.MENU.items()}
    return st.navigation(menu, expanded=True)


def run() -> None:
    _navigation().run()


def _scene(page: Page) -> _Scene:
    upload: LoadedData | None = visitor.holding().loaded
    if (step := guide.open_step()) and step.shows:
        page, upload = registry.shown_by(step), your_data.messy_file(step)
    settings = state.current().settings()
    wanted = page.find(state.get("tab"))
    example = wanted.example if wanted and wanted.example else page.example
    subject = pick_subject(settings, on_offer(upload), example, one_group=page.one_group)
    views = page.views_for(subject, settings)
    view = views.get(wanted.code if wanted else "", next(iter(views.values()), None))
    return _Scene(subject, settings.controls, views, view, example)


def show(page: Page) -> None:
    # On a cold server, a link straight to a page runs that file without app.py.
    if "navigated" not in st.session_state:
        _navigation()
        st.rerun()
    st.set_page_config(
        "Aging Lab" if page.name == "start" else f"{page.title} · Aging Lab", _ICON, layout="wide"
    )
    state.read_url(page.name)
    st.html(f"<style>{_STYLE}{_PRESENTING * state.presenting()}</style>")
    reloading.keep_data()
    _follow_upload(page)
    _follow_moved_view(page)
    if _lacks_data(page):
        st.title(page.title, anchor=False)
        your_data.ask_for_data()
        return
    scene = _scene(page)
    st.session_state["frame"] = scene.frame
    inviting = page.name == "start" and welcome.is_due()
    with st.sidebar:
        controls.draw(scene.sidebar[:1] if inviting else _in_sidebar(scene))
    _heading(page, scene, inviting=inviting)
    if inviting or scene.view is None:
        (welcome.show if inviting else your_data.show)(scene.subject)
        state.write_url()
        return
    with st.container(gap="xxsmall", key="views"):
        _data_warnings(scene)
        view_row.draw(page, scene.views, scene.view)
        st.html(f"<script>{_SCRIPT}</script>", unsafe_allow_javascript=True)
    _view(page.name)


def _in_sidebar(scene: _Scene) -> list[Control]:
    """Return the sidebar's controls that move the open view."""
    topics = scene.view.sidebar if scene.view else frozenset()
    if any("." in (state.get(side) or "") for side in ("first", "second")) and "level" in topics:
        topics |= {"planning"}  # A side of the comparison is data, even if the subject is not.
    shown = [each for each in scene.sidebar if not each.topic or each.topic in topics]
    moved = _controls_of_step(scene)
    return [each for each in shown if each not in moved]


def _controls_of_step(scene: _Scene) -> list[Control]:
    """Return the sidebar's controls that the open step names, if Present hides the sidebar."""
    step = guide.open_step() if state.presenting() else None
    return [each for each in scene.sidebar if step and each.name in step.controls]


def _follow_upload(page: Page) -> None:
    """Go to where a saved study was left, or to the page that asks about a file."""
    wanted = st.session_state.pop(loading.NEXT_PAGE, page.name)
    if wanted != page.name and wanted in registry.pages():
        values = state.current().settings(wanted).values
        st.switch_page(display.page_file(wanted), query_params=dict(values))


def _follow_moved_view(page: Page) -> None:
    tab = state.get("tab") or ""
    if target := MOVED_VIEWS.get((page.name, tab)):
        state.put("tab", None)
        values = {**state.current().settings(target).values, "tab": tab}
        st.switch_page(display.page_file(target), query_params=values)


def _lacks_data(page: Page) -> bool:
    """Return whether the link is of data that are not here. No example may stand in for them."""
    sides = [state.get(side) or "" for side in ("first", "second")]
    wanted = state.get("subject") == UPLOAD or any(each.startswith(UPLOAD) for each in sides)
    step = guide.open_step()
    needed = page.name not in ("your_data", "notes") and not (step and step.shows)
    return wanted and needed and visitor.holding().loaded is None


def _heading(page: Page, scene: _Scene, *, inviting: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(page.title, anchor=False)
        guide.offer()
        if scene.view:
            controls.draw(_controls_beside_title(scene))
        if not (inviting or guide.open_step() or state.presenting()):
            if page.name == "start":
                welcome.offer_return()
            source = in_use.source_code(scene.subject, scene.example)
            if page.name != "notes" and source == UPLOAD:
                saving.offer(page.name)
            if page.name != "notes" and (page.name != "your_data" or source == UPLOAD):
                report_button.offer(source, in_use.file_name(scene.subject, source))
        if (scene.view and not inviting) or state.presenting():
            controls.draw([Control("switch", "present", "Present", state.presenting())])
    data = ""
    # The findings open with the data themselves, and some views use none.
    if scene.view and scene.view.uses_subject and scene.view.code != "findings" and not inviting:
        data = in_use.describe(scene.subject)
    guide.explain(data, page.question if page.name != "start" or inviting else "")


def _controls_beside_title(scene: _Scene) -> list[Control]:
    """Return the controls of a drawn sample, which stand beside the title."""
    shown = [each for each in scene.sidebar if each.topic == "stage"]
    return [each for each in shown if each.name != "truth" or state.may_show_truth()]


def _data_warnings(scene: _Scene) -> None:
    loaded, held = scene.subject.loaded, visitor.holding()
    if (step := guide.open_step()) and step.shows and loaded and loaded.dataset.reading:
        for concern in loaded.dataset.reading.concerns:
            st.warning(message(concern.text))
    elif in_use.upload(scene.subject):
        if held.refusal:
            st.warning(
                "Your last file or change was not loaded: see the page Your data. This page shows "
                "the data from before."
            )
        if scene.view and scene.view.code != "findings":  # which has all this among its cards
            reminders.remind(held)
        else:
            reminders.show_changes(held)


@st.fragment
def _view(name: str) -> None:
    """A fragment, so that a view's own controls redraw nothing else. Streamlit keeps its arguments
    for the session, so they hold no data."""
    scene = _scene(registry.pages()[name])
    if scene.frame != st.session_state["frame"] or scene.view is None:
        st.rerun()
    result, own = _result(scene.view, scene)
    if guide.hides_headline():
        result = replace(result, answer="", warnings=(), source=replace(result.source, answer=""))
    display.draw(result, [*_controls_of_step(scene), *own])
    if result.stopped and in_use.upload(scene.subject):
        st.button("Keep going", key="keep_going", type="primary")
    for section in scene.view.sections:
        if section.code in scene.views:
            _fold(section, scene, own)
    state.write_url()


def _result(view: View, scene: _Scene) -> tuple[Result, list[Control]]:
    subject = scene.subject
    settings, upload = state.current().settings(), in_use.upload(subject)
    if upload and st.session_state.get("keep_going"):
        view = replace(view, seconds=LONG_SECONDS)
    bar = st.empty() if view.shows_progress or view.seconds == LONG_SECONDS else None

    def check() -> None:
        visitor.stop_if_unwanted()
        if bar is not None:
            bar.progress(settings.done, "Working")

    with STORE.turn_for(upload):
        result = view(subject, settings, check)
    if bar is not None:
        bar.empty()
    result = replace(result, source=in_use.source_of(result, view, subject, scene.example))
    drawn = {each.name for each in _in_sidebar(scene)} - {""}
    return result, [each for each in settings.controls if each.name not in drawn]


def _fold(part: View, scene: _Scene, drawn: list[Control]) -> None:
    """It is worked out only while it is open."""
    fold = st.expander(part.title, key=f"fold_{part.code}", on_change="rerun")
    if fold.open:
        with fold:
            result, own = _result(part, scene)
            names = {each.name for each in drawn}
            display.draw_folded(result, [e for e in own if e.name not in names], part.code)
