"""Widgets for the controls that a view asked for. Their values live in `state`."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

import core
from core.wording.text import message

from ..settings.controls import NONE_CHOSEN, Control
from ..settings.declared import declaration
from . import state, visitor


def bind(
    name: str, value: object, shape: object, encode: Callable[[Any], str | None], widget: str = ""
) -> dict[str, Any]:
    """The arguments that tie a widget to a setting. `shape` is whatever resets the widget.

    A second widget for one setting needs a name of its own.
    """
    key = f"{state.current().page}:{widget or name}"
    shapes = st.session_state.setdefault("widget_shapes", {})
    if key not in st.session_state or st.session_state[key] != value or shapes.get(key) != shape:
        st.session_state[key], shapes[key] = value, shape
    return {"key": key, "on_change": lambda: _store(name, encode(st.session_state[key]))}


def _store(name: str, value: str | None) -> None:
    page = state.current().page
    setting = declaration(name, page)
    if setting and setting.holds and state.get(setting.holds) is None:
        state.put(setting.holds, _as_text(st.session_state.get(f"{page}:{setting.holds}")))
    state.put(name, value)


def _tooltip(control: Control) -> str | None:
    setting = declaration(control.name, state.current().page)
    return f"{setting.help}." if setting and setting.tooltip else None


def _as_text(value: float | None) -> str | None:
    return None if value is None else f"{value:.12g}"


def _slider(control: Control) -> None:
    low, high, step = control.shape
    digits = f"%.{max(0, -math.floor(math.log10(step)))}f" if 1e-7 < step < 1e7 else "%.3e"
    st.slider(
        control.label,
        low,
        high,
        step=step,
        format=digits,
        help=_tooltip(control),
        **bind(control.name, control.value, control.shape, _as_text),
    )


def _whole(control: Control) -> None:
    low, high = control.shape
    top = max(high, low + 1)
    st.slider(
        control.label,
        low,
        top,
        disabled=high == low,
        **bind(control.name, control.value, (low, top), str),
    )


def _notches(control: Control) -> None:
    bound = bind(control.name, control.value, tuple(control.shape), str)
    st.select_slider(control.label, control.shape, format_func="{:,}".format, **bound)


def _again(control: Control) -> None:
    following = control.name, str(control.value + 1)
    st.button(
        control.label,
        key=control.name,
        icon=":material/casino:",
        on_click=state.put,
        args=following,
    )


def _number(control: Control) -> None:
    step = 10.0 ** (math.floor(math.log10(abs(control.value or 1))) - 1)
    bound = bind(control.name, control.value, step, _as_text)
    st.number_input(
        control.label,
        value=None,
        step=step,
        format="%g",
        placeholder="not set",
        help=_tooltip(control),
        **bound,
    )


def _choice(control: Control) -> None:
    options = control.shape
    bound = bind(control.name, control.value, tuple(options.items()), str)
    if control.kind == "radio":
        st.radio(control.label, list(options), format_func=options.__getitem__, **bound)
    else:
        st.selectbox(control.label, list(options), format_func=options.__getitem__, **bound)


def _several(control: Control) -> None:
    options = control.shape
    bound = bind(
        control.name,
        control.value,
        tuple(options.items()),
        lambda codes: ",".join(codes) or NONE_CHOSEN,
    )
    st.multiselect(control.label, list(options), format_func=options.__getitem__, **bound)


def _switch(control: Control) -> None:
    st.toggle(
        control.label,
        help=_tooltip(control),
        **bind(control.name, control.value, None, lambda on: str(int(on))),
    )


def _line(control: Control) -> None:
    st.text_input(
        control.label, help=_tooltip(control), **bind(control.name, control.value, None, str)
    )


def _menu(control: Control) -> None:
    key = f"{state.current().page}:{control.name}"
    st.session_state[key] = None
    st.selectbox(
        control.label,
        list(control.shape),
        placeholder=control.label,
        label_visibility="collapsed",
        key=key,
        on_change=lambda: state.put_all(control.shape.get(st.session_state[key], {})),
    )


def _button(control: Control) -> None:
    st.button(control.label, key=control.name, on_click=state.put_all, args=(control.shape,))


def _note(control: Control) -> None:
    st.caption(control.label)


def _job(control: Control) -> None:
    if st.button(control.label, type="primary"):
        try:
            state.current().finished = {control.name: visitor.run_job(control.shape)}
        except core.InputError as error:
            st.warning(message(error))
        else:
            st.rerun()


_WIDGETS = {
    "slider": _slider,
    "whole": _whole,
    "notches": _notches,
    "again": _again,
    "number": _number,
    "choice": _choice,
    "radio": _choice,
    "several": _several,
    "switch": _switch,
    "line": _line,
    "menu": _menu,
    "button": _button,
    "note": _note,
    "job": _job,
}


def draw(controls: Sequence[Control]) -> None:
    folded, drawn = None, set()
    for control in controls:
        if control.name and control.name in drawn:  # Two pickers may share one setting.
            continue
        drawn.add(control.name)
        if not control.folded:
            _WIDGETS[control.kind](control)
            continue
        folded = folded or st.expander("More settings")
        with folded:
            _WIDGETS[control.kind](control)
