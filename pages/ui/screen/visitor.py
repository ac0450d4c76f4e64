"""Who is visiting: their data, whether they are still there, and taking turns at long work."""

import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import TypeVar

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

import core

from ..frame.settings import Progress
from ..server import heap
from ..server.uploads import STORE, Holding

T = TypeVar("T")
# The server would otherwise park any upload of over a megabyte in a temporary file.
MultiPartParser.spool_max_size = 2 * core.LIMITS["bytes"]
heap.tune()
JOB_TURN = threading.Lock()
"""One job at a time on a server, so that jobs take at most one core from other visitors."""


def name() -> str:
    """The session's id, and a part of our own: under test, all sessions share one id."""
    context = get_script_run_ctx()
    return str(
        st.session_state.setdefault(
            "visitor", f"{context.session_id if context else ''}/{uuid.uuid4()}"
        )
    )


def holding() -> Holding:
    _start_releasing()
    return STORE.of(name())


def is_present(visitor: str) -> bool:
    return not Runtime.exists() or Runtime.instance().is_active_session(visitor.partition("/")[0])


def stop_if_unwanted() -> None:
    """For long work to call. Reading the session's state lets Streamlit end a run that a newer one
    replaces."""
    if not is_present(name()):
        st.stop()


def require_present(visitor: str) -> None:
    """The same, for work that runs outside a script."""
    if not is_present(visitor):
        raise ConnectionAbortedError("The visitor has left.")


def drop_uploaded(file_id: str) -> None:
    """The uploader's own copy, which Streamlit would keep until the session expires."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)  # type: ignore[attr-defined]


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
                _close_session(visitor.partition("/")[0])

    threading.Thread(target=release, name="release uploads", daemon=True).start()


def _close_session(session: str) -> None:
    """With it go its tables and charts. Only the server's own thread may close one."""
    with suppress(AttributeError, RuntimeError):
        runtime = Runtime.instance()
        runtime._get_async_objs().eventloop.call_soon_threadsafe(runtime.close_session, session)
