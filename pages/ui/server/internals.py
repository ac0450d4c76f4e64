"""Every call into Streamlit or Starlette that is not their public interface.

Any of them may go in a later version. Each then does nothing, at the cost that its docstring names.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def _if_still_there() -> Iterator[None]:
    with suppress(ImportError, AttributeError, TypeError, RuntimeError):
        yield


def keep_uploads_in_memory(size: int) -> None:
    """Without it, an upload of over a megabyte passes through a temporary file."""
    with _if_still_there():
        from starlette.formparsers import MultiPartParser

        MultiPartParser.spool_max_size = size


def session_id() -> str:
    """Without it, see `is_connected`."""
    with _if_still_there():
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        return get_script_run_ctx().session_id  # type: ignore[union-attr]
    return ""


def is_connected(session: str) -> bool | None:
    """None if that cannot be known. An upload is then released only after a long silence."""
    with _if_still_there():
        from streamlit.runtime import Runtime

        return Runtime.instance().is_active_session(session) if session else None
    return None


def drop_uploaded(file_id: str) -> None:
    """Without it, the uploader keeps its own copy until the session expires."""
    with _if_still_there():
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        get_script_run_ctx().uploaded_file_mgr.remove_file(session_id(), file_id)  # type: ignore[union-attr]


def close_session(session: str) -> None:
    """Without it, a session's tables and charts stay until Streamlit lets it expire."""
    with _if_still_there():
        from streamlit.runtime import Runtime

        # Only the server's own thread may close one.
        runtime = Runtime.instance()
        runtime._get_async_objs().eventloop.call_soon_threadsafe(runtime.close_session, session)
