"""Who is visiting: their data, whether they are still there, and taking turns at long work."""

import threading
import time
import uuid
from collections.abc import Callable
from functools import cache
from typing import TypeVar

import streamlit as st

import core

from ..server import heap, internals
from ..server.uploads import STORE, Holding
from ..settings.controls import Progress

T = TypeVar("T")
internals.keep_uploads_in_memory(2 * core.LIMITS["bytes"])
heap.tune()
_LONG_SILENCE = 3600.0
JOB_TURN = threading.Lock()
"""One job at a time on a server, so that jobs take at most one core from other visitors."""


def name() -> str:
    """The session's id, and a part of our own: under test, all sessions share one id."""
    return str(st.session_state.setdefault("visitor", f"{internals.session_id()}/{uuid.uuid4()}"))


def holding() -> Holding:
    _start_releasing()
    STORE.heard_from(name())
    return STORE.of(name())


def is_present(visitor: str) -> bool:
    connected = internals.is_connected(visitor.partition("/")[0])
    return STORE.silence(visitor) < _LONG_SILENCE if connected is None else connected


def stop_if_unwanted() -> None:
    """For long work to call. Reading the session's state lets Streamlit end a run that a newer one
    replaces."""
    if not is_present(name()):
        st.stop()


def require_present(visitor: str) -> None:
    """The same, for work that runs outside a script."""
    if not is_present(visitor):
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
                internals.close_session(visitor.partition("/")[0])

    threading.Thread(target=release, name="release uploads", daemon=True).start()
