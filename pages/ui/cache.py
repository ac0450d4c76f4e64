"""Bounded memory for results, so that moving one control never refits what has not changed."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from core import InputError

T = TypeVar("T")
PRIVATE = "upload:"
"""Marks the key of anything computed from a visitor's own data."""
_MOST_SHARED = 500
_MOST_PRIVATE = 60


def _outcome(compute: Callable[[], Any]) -> tuple[Any, str | None]:
    try:
        return compute(), None
    except InputError as error:
        return None, str(error)


@st.cache_resource(max_entries=_MOST_SHARED, show_spinner=False)
def _shared(key: str, _compute: Callable[[], Any]) -> tuple[Any, str | None]:
    return _outcome(_compute)


def remember(key: tuple[object, ...], compute: Callable[[], T]) -> T:
    """The result of `compute`, or its refusal. The key's repr must tell all inputs apart.

    What comes from uploaded data stays with that visitor, and goes when they do.
    """
    name = repr(key)
    value: T
    if PRIVATE in name:
        private = st.session_state.setdefault("private_results", {})
        value, refusal = private[name] = private.pop(name, None) or _outcome(compute)
        while len(private) > _MOST_PRIVATE:
            del private[next(iter(private))]
    else:
        value, refusal = _shared(name, compute)
    if refusal is not None:
        raise InputError(refusal)
    return value


def forget_private() -> None:
    st.session_state.pop("private_results", None)
