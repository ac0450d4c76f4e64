"""Loading a visitor's data: what was understood, and the one question, if any."""

import datetime

import streamlit as st

import core
from core.reading.choices import MOST_BYTES, MOST_GROUPS, MOST_ROWS, ROLES, Ambiguity, Reading

from .. import display, figures, shell, sources
from ..sidebar import SPLINE
from ..sources import File, Shelf
from ..subject import Subject
from ..text import answer, counted, message, plain
from . import common
from .reading_choices import FILE_CHOICES, ROLE_LABELS, attempt, changer, offer_choices, retry


def _take_file() -> None:
    if given := st.session_state["file"]:
        attempt(File(given.name, given.getvalue(), {}))


def show() -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.file_uploader(
            "A file: CSV, TSV, text, .xlsx, .xls or .ods",
            key="file",
            on_change=_take_file,
            max_upload_size=MOST_BYTES // 10**6,
        )
        st.caption(
            f"Up to {MOST_BYTES // 10**6} MB, {MOST_ROWS:,} rows and {MOST_GROUPS} groups. The "
            "data stay in memory for this visit. They are not written to disk, and no other "
            "visitor sees them."
        )
    with right, st.form("paste", border=False):
        st.text_area(
            "Or paste times, with + after a unit that had not failed",
            key="pasted",
            height=90,
            placeholder="120, 340, 410+, 560, 900+",
        )
        st.form_submit_button(
            "Read the text",
            on_click=lambda: attempt(
                File("pasted.txt", st.session_state["pasted"].encode(errors="replace"), {})
            ),
        )
    shelf, kept = sources.uploaded(), sources.uploaded_file()
    if waiting := st.session_state.get("waiting"):
        _ask(*waiting)
        if shelf:
            st.caption(f"Your earlier data, {plain(shelf.label)}, are still loaded, as read below.")
    if shelf and kept and shelf.dataset.reading:
        _account(shelf, shelf.dataset.reading)
        if not waiting:
            offer_choices(kept, shelf.dataset.reading)
        _preview(shelf)


def _ask(file: File, error: core.InputError) -> None:
    with st.container(border=True):
        if not isinstance(error, Ambiguity):
            st.error(f"{plain(file.name)} was not loaded. {message(error)}")
        else:
            st.warning(f"One question about {plain(file.name)}. {message(error.question)}")
            key = f"answer:{st.session_state['attempts']}"
            if error.answers:
                answers = error.answers
                st.selectbox(
                    "Your answer",
                    list(answers),
                    index=None,
                    key=key,
                    on_change=lambda: retry(file, answers[st.session_state[key]]),
                )
            elif error.argument == "cutoff":
                st.date_input(
                    "Cut-off date",
                    None,
                    datetime.date(1900, 1, 1),
                    datetime.date(2200, 1, 1),
                    **changer(file, "cutoff", str),
                )
            else:
                st.multiselect("The values that mean a failure", error.values, key=key)
                st.button(
                    "Read it so", on_click=lambda: retry(file, {"failed": st.session_state[key]})
                )
        offer_choices(file, Reading(used=dict(file.options)))
        st.button(
            "Discard this attempt",
            type="tertiary",
            on_click=st.session_state.pop,
            args=("waiting",),
        )


def _account(shelf: Shelf, reading: Reading) -> None:
    groups, unit = shelf.dataset.groups, shelf.dataset.unit
    size, failures = sum(s.size for s in groups.values()), sum(s.failures for s in groups.values())
    answer(
        f"Read **{counted(size, 'unit')}, of which {failures:,} failed** and {size - failures:,} "
        f"are censored (had not failed), in {counted(len(groups), 'group')}, from "
        f"{plain(shelf.label)}. The unit of time is {plain(unit) if unit else 'not stated'}."
    )
    for note in reading.notes:
        st.info(message(note))
    left, right = st.columns(2, gap="medium")
    with left:
        rows = [
            {"Understood as": label, "In the file": f"column {reading.used[role]}"}
            for role, label in ROLE_LABELS.items()
            if reading.used.get(role)
        ]
        rows = rows or [
            {
                "Understood as": "Times",
                "In the file": FILE_CHOICES["layout"][1][reading.used["layout"]].lower(),
            }
        ]
        rows += [
            {
                "Understood as": "Failed" if failed else "Censored",
                "In the file": f"status {value or '(empty)'}",
            }
            for value, failed in reading.statuses.items()
        ]
        used = {reading.used.get(role) for role in ROLES}
        if reading.used["layout"] == "table" and (
            unused := [name for name in reading.columns if name not in used]
        ):
            rows.append(
                {
                    "Understood as": "Not used",
                    "In the file": ", ".join(unused[:12]) + ", ..." * (len(unused) > 12),
                }
            )
        for reason, numbers in reading.left_out.items():
            where = ", ".join(map(str, numbers[:8])) + f", ... ({len(numbers):,} in all)" * (
                len(numbers) > 8
            )
            rows.append(
                {
                    "Understood as": f"Left out: {reason}",
                    "In the file": f"row{'s' * (len(numbers) > 1)} {where}",
                }
            )
        display.table("How the file was read", rows)
    with right:
        display.table(
            "Groups",
            [
                {
                    "Group": label,
                    "Units": s.size,
                    "Failed": s.failures,
                    "Shortest": float(s.time.min()),
                    "Longest": float(s.time.max()),
                }
                for label, s in groups.items()
            ],
            digits=6,
        )


def _preview(shelf: Shelf) -> None:
    with st.container(horizontal=True):
        for name in (
            "start",
            "weighted_means",
            "relative_aging",
            "order_statistics",
            "two_designs",
        ):
            st.page_link(
                shell.entry(name),
                label="Summary" if name == "start" else None,
                icon=":material/arrow_forward:",
                icon_position="right",
            )
    shown = [shelf.source(code) for code in list(shelf.groups)[: len(figures.SERIES)]]
    curves = [
        common.product_limit_curve(source, source.label[:60], style, None)
        for source, style in zip(shown, figures.SERIES, strict=False)
    ]
    display.chart(
        common.SURVIVAL.figure(
            Subject.of_sample(shown[0], SPLINE), curves, title="Kaplan-Meier survival, as read"
        )
    )
    common.caption(f"These are the first {len(shown)} groups." * (len(shown) < len(shelf.groups)))
