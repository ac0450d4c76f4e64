"""Loading a visitor's data: what was understood, the one question if any, and every choice."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

import core
from core.reading.choices import MOST_BYTES, MOST_GROUPS, MOST_ROWS, ROLES, Ambiguity, Reading

from .. import display, figures, settings, shell, sources
from ..sidebar import SPLINE
from ..sources import File, Shelf
from ..subject import Subject
from ..text import answer, counted, message, plain
from . import common

_ROLE_LABELS = {
    "time": "Time",
    "status": "Status",
    "count": "Number of units",
    "group": "Group",
    "entry": "Age at entry",
    "start": "Start date",
    "end": "End date",
    "failures": "Failures only",
    "suspensions": "Suspensions only",
}
_FILE_CHOICES: dict[str, tuple[str, Mapping[Any, str]]] = {
    "layout": (
        "Layout",
        {
            "table": "One row for each unit",
            "columns": "A column for each group",
            "rows": "A row for each group",
            "list": "A bare list",
        },
    ),
    "separator": (
        "Separator",
        {
            ",": "Comma",
            ";": "Semicolon",
            "\t": "Tab",
            "|": "Bar",
            " ": "Spaces",
            ", ": "Comma and space",
            "": "None",
        },
    ),
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
    "dayfirst": ("Dates", {True: "Day first", False: "Month first"}),
    "encoding": (
        "Encoding",
        {
            name: name
            for name in (
                "utf-8",
                "utf-16",
                "cp1252",
                "cp1250",
                "cp1251",
                "cp932",
                "gb18030",
                "cp949",
                "mac-roman",
            )
        },
    ),
}


def _try(file: File) -> None:
    """Read the file. If it is refused it waits for an answer, and the earlier data stay."""
    st.session_state["attempts"] = st.session_state.get("attempts", 0) + 1
    try:
        sources.keep(file)
    except core.InputError as error:
        # Without its traceback, which would keep the whole parsed file in memory.
        error.__context__ = None
        st.session_state["waiting"] = file, error.with_traceback(None)
    else:
        st.session_state.pop("waiting", None)
        settings.put("subject", sources.UPLOAD)


def _retry(file: File, changes: Mapping[str, Any]) -> None:
    options = dict(file.options)
    if {"sheet", "separator", "header_row", "layout"} & changes.keys():
        options = {name: value for name, value in options.items() if name not in (*ROLES, "failed")}
    if "status" in changes:
        options.pop("failed", None)
    _try(
        replace(file, options={n: v for n, v in (options | dict(changes)).items() if v is not None})
    )


def _changer(
    file: File, name: str, convert: Callable[[Any], Any] = lambda value: value
) -> dict[str, Any]:
    """Widget arguments that read the file again with one choice changed."""
    key = f"reading:{name}:{st.session_state.get('attempts')}"
    return {"key": key, "on_change": lambda: _retry(file, {name: convert(st.session_state[key])})}


def _take_file() -> None:
    if given := st.session_state["file"]:
        _try(File(given.name, given.getvalue(), {}))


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
            on_click=lambda: _try(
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
            _choices(kept, shelf.dataset.reading)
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
                    on_change=lambda: _retry(file, answers[st.session_state[key]]),
                )
            elif error.argument == "cutoff":
                st.date_input(
                    "Cut-off date",
                    None,
                    datetime.date(1900, 1, 1),
                    datetime.date(2200, 1, 1),
                    **_changer(file, "cutoff", str),
                )
            else:
                st.multiselect("The values that mean a failure", error.values, key=key)
                st.button(
                    "Read it so", on_click=lambda: _retry(file, {"failed": st.session_state[key]})
                )
        _choices(file, Reading(used=dict(file.options)), expanded=False)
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
            for role, label in _ROLE_LABELS.items()
            if reading.used.get(role)
        ]
        rows = rows or [
            {
                "Understood as": "Times",
                "In the file": _FILE_CHOICES["layout"][1][reading.used["layout"]].lower(),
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


def _choices(file: File, reading: Reading, expanded: bool = False) -> None:
    used = reading.used

    def select(name: str, label: str, options: Mapping[Any, str], **binding: Any) -> None:
        options = dict(options) | (
            {used[name]: str(used[name])} if name in used and used[name] not in options else {}
        )
        index = list(options).index(used[name]) if name in used else None
        st.selectbox(
            label,
            list(options),
            index,
            options.__getitem__,
            placeholder="automatic",
            **(binding or _changer(file, name)),
        )

    def set_role(role: str, key: str) -> None:
        """The other roles stay as shown, but for one that held this column."""
        name = st.session_state[key]
        rivals = {"time": ("start", "end"), "start": ("time",), "end": ("time",)}.get(role, ())
        others = {
            r: "" if used[r] == name else None if r in rivals else used[r]
            for r in ROLES
            if r in used
        }
        keep = {} if role == "status" else {"failed": file.options.get("failed")}
        _retry(file, others | {role: name} | keep)

    with st.expander(
        "Change how it is read", expanded=expanded, key=f"choices:{bool(reading.columns)}"
    ):
        cells = (cell for _ in range(6) for cell in st.columns(4))
        if reading.statuses:
            failed = [value for value, is_failure in reading.statuses.items() if is_failure]
            next(cells).multiselect(
                "Values that mean a failure",
                list(reading.statuses),
                failed,
                **_changer(file, "failed"),
            )
        if "time" in used and reading.columns:
            for role, label in _ROLE_LABELS.items():
                key = _changer(file, role)["key"]
                with next(cells):
                    select(
                        role,
                        f"{label} column",
                        {"": "None"} | {c: c for c in reading.columns},
                        key=key,
                        on_change=set_role,
                        args=(role, key),
                    )
        if len(reading.sheets) > 1:
            with next(cells):
                select("sheet", "Sheet", {name: name for name in reading.sheets})
        for name, (label, options) in _FILE_CHOICES.items():
            if name in used or (not reading.columns and not used.get("layout")):
                with next(cells):
                    select(name, label, options)
        next(cells).number_input(
            "Header row (0 for none)",
            0,
            MOST_ROWS,
            used.get("header_row"),
            **_changer(file, "header_row"),
        )
        next(cells).text_input(
            "Unit of time", used.get("unit", ""), max_chars=30, **_changer(file, "unit")
        )
        if "cutoff" in used:
            next(cells).text_input("Cut-off date", used["cutoff"], **_changer(file, "cutoff"))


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
