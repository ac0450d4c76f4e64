"""The state of every control, as text, and its round trip through the URL.

Streamlit can bind widgets to the URL itself, but it stores their labels, so rewording one would
break old links. Here a link holds fixed names and codes. An example or a step of a walkthrough is
just a set of the same settings.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

import core
from core.analysis.loaded import DRAWN, UPLOAD
from pages.content import presets

from ..settings.controls import Settings
from ..settings.declared import SETTINGS, SHARED_SCOPES, declaration, used_by
from ..settings.hidden import packed_truth, with_truth_hidden, with_truth_shown
from ..settings.links import on_top_of, upgrade_settings
from ..settings.packed import pack, unpack

_MOST_SETTINGS = 160  # A system of 24 parts has up to six for each.


@dataclass
class State:
    page: str = ""
    shared: dict[str, str] = field(default_factory=dict)
    pages: dict[str, dict[str, str]] = field(default_factory=dict)
    in_use: set[str] = field(default_factory=set)
    received: dict[str, str] = field(default_factory=dict)
    written: dict[str, str] = field(default_factory=dict)
    changed: bool = False
    finished: dict[str, Any] = field(default_factory=dict)
    own_truth: str = ""
    """The hidden truth that this visitor chose, and so may show again."""

    def settings(self, page: str = "") -> Settings:
        return Settings(
            self.shared | self.pages.get(page or self.page, {}), self.finished, read=self.in_use
        )

    def of_pages(self, pages: Iterable[str]) -> dict[str, dict[str, str]]:
        """Return the settings of each page, as its link gives them."""
        return {page: dict(self.settings(page).values) for page in pages}

    def home_of(self, name: str, page: str = "") -> dict[str, str]:
        setting = declaration(name, page or self.page)
        shared = setting is not None and setting.scope in SHARED_SCOPES
        return self.shared if shared else self.pages.setdefault(page or self.page, {})


def current() -> State:
    state: State = st.session_state.setdefault("settings", State())
    return state


def get(name: str) -> str | None:
    current().in_use.add(name)
    return current().home_of(name).get(name)


def put(name: str, value: str | None) -> None:
    state = current()
    state.changed = True
    if name == "truth":
        _show_truth(value != "0")
        return
    if name == "subject" and value == DRAWN == settings_before_walkthrough().get("subject"):
        close_walkthrough()  # The visitor's own sample is the one that they mean.
        return
    if name == "subject" and value == UPLOAD:
        state.shared.pop("back", None)
    if name in ("subject", "family") and state.shared.get(name) != value:
        stale = ("time", "data") if name == "subject" else ("time",)
        for page, home in {"": state.shared, **state.pages}.items():
            for each in list(home):
                setting = declaration(each, page)
                if setting and setting.reset in stale and home[each] not in setting.keep:
                    del home[each]
    if value is None:
        state.home_of(name).pop(name, None)
    else:
        state.home_of(name)[name] = value


def _show_truth(wanted: bool) -> None:
    state = current()
    if not wanted:
        state.shared = with_truth_hidden(state.shared)
        state.own_truth = state.shared["hidden"]
    elif may_show_truth():
        state.shared = with_truth_shown(state.shared)


def may_show_truth() -> bool:
    """A student has only the link, and did not choose the distribution."""
    return get("quiz") != "1" and get("hidden") in (None, current().own_truth)


def put_all(values: Mapping[str, str]) -> None:
    """Make several settings, in their order. An empty value clears one."""
    for name, value in values.items():
        put(name, value or None)


def load(values: Mapping[str, str]) -> None:
    """Replace the subject and this page's settings. An example or step brings its own first."""
    state = current()
    state.shared, state.pages[state.page], state.changed = {}, {}, True
    values = on_top_of(presets.settings_of(state.page, values), values)
    if values.get("truth") == "0":
        state.own_truth = packed_truth(values)
    for name, value in upgrade_settings(state.page, values).items():
        state.home_of(name)[name] = value


def load_pages(pages: Mapping[str, Mapping[str, str]]) -> None:
    """Replace the settings of every page, as a saved study does."""
    state = current()
    state.shared, state.pages, state.changed = {}, {}, True
    for page, values in pages.items():
        for name, value in list(upgrade_settings(page, values).items())[:_MOST_SETTINGS]:
            state.home_of(name, page)[name] = value


def fill_from(earlier: State) -> None:
    """Take what the address bar does not hold from before a reload."""
    state = current()
    state.shared = earlier.shared | state.shared
    state.pages = {page: dict(values) for page, values in (earlier.pages | state.pages).items()}
    state.changed = True


def manner() -> dict[str, str]:
    """How the reader has chosen to be shown things, whatever they are."""
    names = [each.name for each in SETTINGS if each.scope == "reader"]
    return {name: value for name in names if (value := current().shared.get(name))}


def load_keeping_manner(values: Mapping[str, str]) -> None:
    load({**values, **manner()})


def start_walkthrough(step: str) -> None:
    """A walkthrough sets its own subject, so a visitor's own is kept to come back to."""
    state = current()
    is_own = get("subject") in (DRAWN, UPLOAD, "formula") and not get("example")
    if is_own and not get("step"):
        own = {name: value for name, value in state.settings().values.items() if name != "back"}
        state.shared["back"] = pack(own)
    load_keeping_manner({"step": step})


def settings_before_walkthrough() -> dict[str, str]:
    try:
        return unpack(packed) if (packed := get("back")) else {}
    except core.InputError:
        return {}


def close_walkthrough() -> None:
    earlier = settings_before_walkthrough()
    put_all({"back": "", "step": "", "quiz": "", "reveal": ""})
    if earlier:
        load_keeping_manner({name: earlier[name] for name in earlier.keys() - {"present"}})


def fingerprint() -> int:
    """Return a number that changes with any setting of this page."""
    return abs(hash(frozenset(current().settings().values.items())))


def presenting() -> bool:
    return get("present") == "1"


def read_url(page: str) -> None:
    """Take over the URL's settings if it was opened, followed or gone back to."""
    state = current()
    received = dict(list(st.query_params.to_dict().items())[:_MOST_SETTINGS])
    arrived, state.page = page != state.page, page
    # After a quick second change the browser may still send the URL from before the first.
    went_back = not arrived and not state.changed and received != state.received
    if received != state.written and ((arrived and received) or went_back):
        summary = page == "start" and used_by("summary", received)
        load({"tab": "summary"} | received if summary else received)
    state.received, state.in_use = received, set()


def write_url() -> None:
    state = current()
    shared = {name: value for name, value in state.shared.items() if name in state.in_use}
    state.written = shared | state.pages.get(state.page, {})
    if state.page == "start" and used_by("summary", state.written):
        state.written.setdefault("tab", "findings")
    if state.written != st.query_params.to_dict():
        st.query_params.from_dict(state.written)
    state.received, state.changed = state.written, False
