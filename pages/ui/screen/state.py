"""The state of every control, as text, and its round trip through the URL.

Streamlit can bind widgets to the URL itself, but it stores their labels, so rewording one would
break old links. Here a link holds fixed names and codes. An example or a step of a walkthrough is
just a set of the same settings.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pages.content import presets

from ..frame.settings import Settings

# These belong to the sidebar and follow the reader from page to page, as do a family's
# parameters, which have a point in their names. All others belong to one page.
_SHARED = {
    "subject", "group", "mode", "words", "family", "formula", "estimate", "smoothness", "bandwidth",
    "kernel_width", "kernel_end", "bands", "until", "relation", "lives", "use", "level", "variant",
    "known_shape", "factors", "regression", "relation2", "relation3", "use2", "use3",
    "of", "sample", "truth", "units", "censored", "censoring", "true_ratio", "present",
}  # fmt: skip
# These are times, or name a part of the subject, so they mean nothing for the next one.
_TIED_TO_SUBJECT = {
    "group", "mode", "removed", "first", "second", "relation", "use", "step", "kernel_width",
    "kernel_end", "until", "mission", "horizon", "width", "rate", "kies_start", "kies_end", "age",
    "at_age", "test_time", "period", "fleet", "assumed_shape", "factors", "effect", "along",
    "relation2", "relation3", "use2", "use3", "adjust", "of", "which_fleet", "ahead",
}  # fmt: skip
# A released link to the start page with one of these, and no view, is to the summary.
_OF_THE_SUMMARY = {"group", "mode", "of", "estimate", "smoothness", "until", "bands", "log"}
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

    def settings(self, page: str = "") -> Settings:
        return Settings(
            self.shared | self.pages.get(page or self.page, {}), self.finished, read=self.in_use
        )

    def home_of(self, name: str) -> dict[str, str]:
        shared = name in _SHARED or name.count(".") == 1
        return self.shared if shared else self.pages.setdefault(self.page, {})


def current() -> State:
    state: State = st.session_state.setdefault("settings", State())
    return state


def get(name: str) -> str | None:
    current().in_use.add(name)
    return current().home_of(name).get(name)


def _is_tied(name: str) -> bool:
    return name in _TIED_TO_SUBJECT or name.startswith(("factor.", "part_", "life_"))


def put(name: str, value: str | None) -> None:
    state = current()
    state.changed = True
    if name in ("subject", "family"):
        for home in (state.shared, *state.pages.values()):
            for tied in [each for each in home if _is_tied(each)]:
                del home[tied]
    if value is None:
        state.home_of(name).pop(name, None)
    else:
        state.home_of(name)[name] = value


def load(values: Mapping[str, str]) -> None:
    """Replace the subject and this page's settings. An example or step brings its own first."""
    state = current()
    state.shared, state.pages[state.page], state.changed = {}, {}, True
    for name, value in (presets.settings_of(state.page, values) | dict(values)).items():
        state.home_of(name)[name] = value


def manner() -> dict[str, str]:
    """How the reader has chosen to be shown things, whatever they are."""
    return {name: value for name in ("level", "present") if (value := current().shared.get(name))}


def load_keeping_manner(values: Mapping[str, str]) -> None:
    load({**values, **manner()})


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
        summary = page == "start" and received.keys() & _OF_THE_SUMMARY
        load({"tab": "summary"} | received if summary else received)
    state.received, state.in_use = received, set()


def write_url() -> None:
    state = current()
    shared = {name: value for name, value in state.shared.items() if name in state.in_use}
    state.written = shared | state.pages.get(state.page, {})
    if state.page == "start" and state.written.keys() & _OF_THE_SUMMARY:
        state.written.setdefault("tab", "findings")
    if state.written != st.query_params.to_dict():
        st.query_params.from_dict(state.written)
    state.received, state.changed = state.written, False
