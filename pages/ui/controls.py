"""Widgets whose values live in `settings`. A stored value that does not fit gives the default."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from . import settings
from .text import guarded


def _bind(
    name: str, value: object, shape: object, encode: Callable[[Any], str | None]
) -> dict[str, Any]:
    """The arguments that tie a widget to a setting. `shape` is whatever resets the widget."""
    key = f"{settings.current_page()}:{name}"
    shapes = st.session_state.setdefault("widget_shapes", {})
    if key not in st.session_state or st.session_state[key] != value or shapes.get(key) != shape:
        st.session_state[key], shapes[key] = value, shape
    return {"key": key, "on_change": lambda: settings.put(name, encode(st.session_state[key]))}


def _as_text(value: float | None) -> str | None:
    return None if value is None else f"{value:.12g}"


def stored_number(name: str, low: float = -1e300, high: float = 1e300) -> float | None:
    try:
        value = float(settings.get(name) or "nan")
    except ValueError:
        return None
    return value if low <= value <= high else None


def slider(
    name: str,
    label: str,
    low: float,
    high: float,
    default: float,
    step: float,
    hint: str | None = None,
) -> float:
    stored = stored_number(name, low, high)
    value, decimals = (
        float(default if stored is None else stored),
        max(0, -math.floor(math.log10(step))),
    )
    bound = _bind(name, value, (low, high, step), _as_text)
    st.slider(
        label,
        float(low),
        float(high),
        step=float(step),
        format=f"%.{decimals}f",
        help=hint,
        **bound,
    )
    return value


def whole_slider(name: str, label: str, low: int, high: int, default: int) -> int:
    """A value above a top that has moved stays at the top."""
    stored = stored_number(name, low)
    value = min(int(default if stored is None else stored), high)
    top = max(high, low + 1)
    st.slider(label, low, top, disabled=high == low, **_bind(name, value, (low, top), str))
    return value


def optional_number(
    name: str, label: str, default: float | None, hint: str | None = None
) -> float | None:
    stored = stored_number(name)
    value = default if stored is None else stored
    step = 10.0 ** (math.floor(math.log10(abs(value or 1))) - 1)
    bound = _bind(name, None if value is None else float(value), step, _as_text)
    st.number_input(
        label, value=None, step=step, format="%g", placeholder="automatic", help=hint, **bound
    )
    return value


def number(name: str, label: str, default: float, hint: str | None = None) -> float:
    return optional_number(name, label, default, hint) or 0.0


def choice(
    name: str,
    label: str,
    options: Mapping[str, str],
    default: str | None = None,
    *,
    radio: bool = False,
    hint: str | None = None,
) -> str:
    """One of the codes in `options`, which maps each to its label. Only a selectbox shows its
    labels as plain text, so a user's words must not go in a radio."""
    stored = settings.get(name)
    value = stored if stored is not None and stored in options else default or next(iter(options))
    bound = _bind(name, value, tuple(options.items()), str)
    if radio:
        st.radio(label, list(options), format_func=options.__getitem__, help=hint, **bound)
    else:
        st.selectbox(label, list(options), format_func=options.__getitem__, help=hint, **bound)
    return value


def switch(name: str, label: str, default: bool = False, hint: str | None = None) -> bool:
    value = {"1": True, "0": False}.get(settings.get(name) or "", default)
    st.toggle(label, help=hint, **_bind(name, value, None, lambda on: str(int(on))))
    return value


def line(name: str, label: str, default: str, hint: str | None = None) -> str:
    stored = settings.get(name)
    value = default if stored is None else stored[:1000]
    st.text_input(label, help=hint, **_bind(name, value, None, str))
    return value


def tabs(sections: Mapping[str, tuple[str, Callable[[], object]]]) -> None:
    """For each code, a label and what to draw. Only the open tab is computed."""
    stored = settings.get("tab")
    code = stored if stored is not None and stored in sections else next(iter(sections))
    codes = {label: each for each, (label, _) in sections.items()}
    containers = st.tabs(list(codes), **_bind("tab", sections[code][0], tuple(codes), codes.get))
    with containers[list(sections).index(code)], guarded():
        sections[code][1]()
