"""The button that makes the report, and its progress."""

import threading
from dataclasses import dataclass, field

import streamlit as st

from core.analysis.loaded import DRAWN

from .. import registry
from ..data_sets import on_offer
from ..frame.exports import data_stem
from ..report import document
from ..report.contents import Contents
from ..server import internals
from ..server.uploads import STORE
from ..settings.study import Study
from . import state, visitor

_HINT = "One HTML file: the findings, their evidence, and any view whose settings you have changed."
_TICK, _MOST_TICKS_TO_START = 0.25, 20


@dataclass
class _Job:
    """What the thread that makes the file tells the page."""

    share: float | None = None
    """None until it is asked for."""
    over: threading.Event = field(default_factory=threading.Event)


@st.fragment
def offer(source: str, label: str) -> None:
    """The file is made on a thread of its own, from the settings and the data as they are then."""
    who, session, current = visitor.name(), internals.session_id(), state.current()
    job: _Job = st.session_state.setdefault("report", _Job())

    def progress(share: float) -> None:
        visitor.require_present(session)
        job.share = share

    def make() -> bytes:
        job.share, loaded = 0, STORE.of(who).loaded
        try:
            with visitor.JOB_TURN, STORE.turn_for(loaded):
                values = current.of_pages(registry.pages())
                if source == DRAWN and not registry.pages()[current.page].one_group:
                    values = {page: {**own, "two_samples": "1"} for page, own in values.items()}
                contents = Contents(Study.of(source, values, on_offer(loaded)), on_offer(loaded))
                return document.as_html(contents, progress).encode()
        finally:
            job.share = None
            job.over.set()

    icon = ":material/description:"
    name = f"{data_stem(label)}_report.html"
    if st.download_button("Report", make, name, "text/html", help=_HINT, icon=icon):
        _follow(job)


def _follow(job: _Job) -> None:
    """The click starts this run and the job's thread in either order."""
    bar, idle = st.container(key="report_progress").empty(), 0
    job.over.clear()
    while not job.over.wait(_TICK) and idle < _MOST_TICKS_TO_START:
        visitor.stop_if_unwanted()
        if (share := job.share) is None:
            idle += 1
        else:
            bar.progress(share, "Making the report")
    bar.empty()
