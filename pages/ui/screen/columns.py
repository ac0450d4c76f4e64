"""The table of columns: a few values of each, and its role, which can be changed in place."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

import core
from core.analysis.roles import (
    ROLE_LABELS,
    UNCONFIRMED,
    UNUSED,
    ColumnRole,
    say_side_effects,
    with_role,
)
from core.wording.text import message, plain

from . import loading, options, visitor

_ON_A_PAGE, _SHORT_VALUE, _LONGEST_VALUE = 40, 6, 14
_HELP = (
    "**Known at the start** is fixed before a life begins, as a site or a supplier is, and a "
    "comparison allows for it. **Measured later** may result from the life, as a final size does, "
    "and no model uses it. Until you say which, a winner must hold both ways."
)


def draw(reading: core.Reading, rows: Sequence[ColumnRole]) -> None:
    with st.container(gap=None, key="columns"):
        if said := st.session_state.get(loading.key_for("side effects")):
            st.toast(message(said), duration="long")
            del st.session_state[loading.key_for("side effects")]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("Column, and some of its values", width="stretch")
            st.caption("Role", help=_HELP, width=215)
        for row in _shown(rows):
            _draw_row(reading, row, reading.columns.index(row.name))
    open_names = [row.name for row in rows if row.role == UNCONFIRMED]
    if len(open_names) > 1:
        known = [*reading.used.get("known", ()), *open_names]
        label = f"All {len(open_names)} unconfirmed factors were known at the start"
        loading.offer_answers({label: {"known": known}}, "all known", loaded=False)


def _shown(rows: Sequence[ColumnRole]) -> Sequence[ColumnRole]:
    """Of very many columns, a page at a time, with those that shape the study on the first."""
    if len(rows) <= _ON_A_PAGE:
        return rows
    lesser = ("", UNCONFIRMED, "known", "later", UNUSED)
    rows = sorted(rows, key=lambda row: (row.role in lesser, not row.doubtful))
    if wanted := st.text_input("Find a column", key="find_column").strip().lower():
        return [row for row in rows if wanted in row.name.lower()][:_ON_A_PAGE]
    first = st.selectbox(
        f"There are {len(rows)} columns. Those with a main role come first.",
        range(0, len(rows), _ON_A_PAGE),
        format_func=lambda at: f"Columns {at + 1} to {min(at + _ON_A_PAGE, len(rows))}",
        key="page_of_columns",
    )
    return rows[first : first + _ON_A_PAGE]


def _draw_row(reading: core.Reading, row: ColumnRole, place: int) -> None:
    with st.container(gap="xxsmall", key=f"{'doubt' if row.doubtful else 'sure'}_column_{place}"):
        details = options.details_of(reading, row)
        in_sight = [name for name in details if options.is_in_sight(name, reading, row)]
        with st.container(
            horizontal=True, vertical_alignment="center", gap="xsmall", key=f"line_{place}"
        ):
            st.markdown(f"**{plain(row.name)}**", width=140)
            st.text(_examples(row.examples), width="stretch")
            if folded := [name for name in details if name not in in_sight]:
                with st.popover("More", type="tertiary"):
                    options.draw(reading, folded, row.name)
            _offer_role(reading, row, place)
        if row.remark:
            st.caption(f"{':material/help: ' if row.doubtful else ''}{message(row.remark)}")
        if in_sight:
            with st.container(horizontal=True, gap="xsmall"):
                options.draw(reading, in_sight, row.name)


def _examples(values: Sequence[str]) -> str:
    """Return as many as fit in a line or two."""
    short = [v if len(v) <= _LONGEST_VALUE else f"{v[: _LONGEST_VALUE - 1]}…" for v in values]
    count = 2 if any(len(value) > _SHORT_VALUE for value in short) else 4
    return ", ".join(value or "(empty)" for value in short[:count])


def _offer_role(reading: core.Reading, row: ColumnRole, place: int) -> None:
    reading = replace(reading, paths=None)  # Streamlit keeps a callback, so it holds no data.
    key, column, roles = loading.key_for(f"role {place}"), row.name, list(ROLE_LABELS)
    if row.role not in (UNCONFIRMED, "known", "later", "group"):
        roles.remove(UNCONFIRMED)  # Such a column would go back to the role that it has.

    def change() -> None:
        if role := st.session_state[key]:
            loading.read_with(with_role(reading, column, role))
            if (held := visitor.holding()).loaded and not held.waiting:
                said = say_side_effects(reading, held.loaded.reading, column)
                st.session_state[loading.key_for("side effects")] = said

    st.selectbox(
        f"Role of {plain(column)}",
        roles,
        roles.index(row.role) if row.role else None,
        ROLE_LABELS.__getitem__,
        key,
        on_change=change,
        placeholder="Choose a role" if row.doubtful else "No role yet",
        label_visibility="collapsed",
        width=215,
    )
