"""Who is visiting: their data, whether they are still there, and taking turns at long work."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import streamlit as st

import core

from ..server import heap, internals
from ..server.uploads import STORE, Holding
from ..settings.controls import Progress
from . import state

T = TypeVar("T")
internals.keep_uploads_in_memory(2 * core.LIMITS["bytes"])
heap.tune()
_LONG_SILENCE = 3600.0
JOB_TURN = threading.Lock()
"""One job at a time on a server, so that jobs take at most one core from other visitors."""


@dataclass
class _Visit:
    """One visitor's tabs, of which a reload makes a new one, and their latest settings."""

    sessions: list[str]
    settings: state.State


_VISITS: dict[str, _Visit] = {}
"""Those of the visitors who hold data."""


def name() -> str:
    """A secret that only the visitor's own browser learns. It is never in a link."""
    return str(st.session_state.setdefault("visitor", secrets.token_urlsafe(32)))


def note_visit() -> None:
    visit = _VISITS.setdefault(name(), _Visit([], state.current()))
    visit.settings = state.current()
    if (session := internals.session_id()) not in visit.sessions:
        visit.sessions.append(session)


def return_as(earlier: object) -> None:
    """Give a reloaded tab its data and settings back, if the server still has them."""
    if isinstance(earlier, str) and STORE.of(earlier).cost and not STORE.of(name()).cost:
        st.session_state["visitor"] = earlier
        st.session_state["attempts"] = 0  # So that each control is drawn anew.
        if visit := _VISITS.get(earlier):
            state.fill_from(visit.settings)
        note_visit()


def forget() -> None:
    STORE.forget(name())
    _VISITS.pop(name(), None)


def holding() -> Holding:
    _start_releasing()
    STORE.heard_from(name())
    return STORE.of(name())


def is_present(visitor: str) -> bool:
    visit = _VISITS.get(visitor)
    connected = [internals.is_connected(each) for each in visit.sessions] if visit else [None]
    return STORE.silence(visitor) < _LONG_SILENCE if None in connected else any(connected)


def stop_if_unwanted() -> None:
    """For long work to call. Reading the session's state lets Streamlit end a run that a newer one
    replaces."""
    name()
    if internals.is_connected(internals.session_id()) is False:
        st.stop()


def require_present(session: str) -> None:
    """The same, for work that runs outside a script."""
    if internals.is_connected(session) is False:
        raise ConnectionAbortedError("The visitor has left.")


def run_job(work: Callable[[Progress], T]) -> T:
    if not JOB_TURN.acquire(blocking=False):
        raise core.InputError(
            "Another visitor's study or report is running. Try again in a few seconds."
        )
    try:
        bar, shown = st.progress(0, "Working"), 0

        def report(share: float) -> None:
            nonlocal shown
            stop_if_unwanted()
            if int(100 * share) > shown:
                bar.progress(shown := int(100 * share), "Working")

        return work(report)
    finally:
        JOB_TURN.release()


@cache
def _start_releasing() -> None:
    """Streamlit lets a session expire only when another visitor comes, so this keeps the time."""

    def release() -> None:
        while True:
            time.sleep(max(STORE.grace / 12, 0.2))
            for visitor in STORE.release_absent(is_present):
                visit = _VISITS.pop(visitor, None)
                for session in visit.sessions if visit else ():
                    internals.close_session(session)

    threading.Thread(target=release, name="release uploads", daemon=True).start()
