"""Controls that choose which rows of a file are used."""

import re

import streamlit as st

import core
from core.wording.text import plain

from . import loading

_LONGEST_RANGE = 1000
_SIGNS = {"=": "is", "!=": "is not", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}


def draw(reading: core.Reading) -> None:
    conditions = list(reading.given.get("where", ()))
    with st.container(horizontal=True, gap="xsmall"):
        for place, condition in enumerate(conditions):
            others = conditions[:place] + conditions[place + 1 :]
            st.button(
                plain(condition),
                key=loading.key_for(f"condition {place}"),
                help="Remove this condition",
                icon=":material/close:",
                on_click=loading.retry,
                args=({"where": others},),
            )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        _offer_condition(reading, conditions)
    key = loading.key_for("leave_out")
    st.text_input(
        "Leave out these rows",
        ", ".join(map(str, reading.given.get("leave_out", ()))),
        key=key,
        on_change=lambda: loading.retry({"leave_out": _row_numbers(st.session_state[key])}),
        help="By their numbers in the file, where the header counts too.",
        placeholder="17, 203, 40-45",
    )


def _offer_condition(reading: core.Reading, conditions: list[str]) -> None:
    column = st.selectbox(
        "Keep the rows in which", reading.columns, None, key=loading.key_for("where"), width=200
    )
    if column is None:
        return
    kind = reading.kinds.get(column)
    signs = list(_SIGNS)[:2] if kind == "text" else list(_SIGNS)
    sign = st.selectbox("Test", signs, 0, _SIGNS.__getitem__, loading.key_for("sign"), width=100)
    key = loading.key_for(f"value {column}")

    def add() -> None:
        if (value := st.session_state[key]) is not None:
            loading.retry({"where": [*conditions, f"{column}{sign}{value}"]})

    if kind == "text" and column in reading.values:
        values = reading.values[column]
        st.selectbox("Value", values, None, lambda v: v or "(empty)", key, width=200)
    else:
        example = (
            "2026-03-01" if kind == "date" else next(iter(reading.examples.get(column, ())), "")
        )
        st.text_input("Value", None, key=key, placeholder=example, width=200)
    st.button("Keep those", on_click=add)


def _row_numbers(text: str) -> list[int | str]:
    """Anything but a number is passed on, so that the reader's refusal names it."""
    numbers: list[int | str] = []
    for part in re.findall(r"[^\s,;]+", text):
        found = re.fullmatch("([0-9]{1,9})(?:-([0-9]{1,9}))?", part)
        rows = range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)
        numbers += rows if 0 < len(rows) <= _LONGEST_RANGE else [part]
    return numbers
