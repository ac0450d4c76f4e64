"""The form that reads any table with no guessing: what a row is, then which columns."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

import core
from pages.views.your_data import ROLES, SEVERAL, columns_of

from .reading_choices import key_for, retry


@dataclass(frozen=True)
class _Kind:
    label: str
    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    layout: str = "table"


_WIDTH = 215
_OF_A_UNIT = ("status", "mode", "count", "group", "batch", "stress")
_COUNTS = ("failures", "suspensions", "at_risk", "alive", "total", "inspected")
_TALLIES = (*_COUNTS, "id", "group", "batch", "stress")
_KINDS = {
    "time": _Kind("A unit, with its time", ("time",), (*_OF_A_UNIT, "entry", "last_seen")),
    "bounds": _Kind(
        "A unit that failed between two ages", ("lower", "upper"), (*_OF_A_UNIT, "entry")
    ),
    "dates": _Kind(
        "A unit, with its start and its end", ("start", "end"), (*_OF_A_UNIT, "last_seen")
    ),
    "pieces": _Kind(
        "A repair, or another of several rows for a unit",
        ("time",),
        ("id", *_OF_A_UNIT[:4], "entry"),
    ),
    "tally": _Kind("An age, with numbers of units", ("time",), _TALLIES),
    "life_table": _Kind("An interval of age, with numbers of units", ("lower", "upper"), _TALLIES),
    "split": _Kind(
        "A failure's time, or a survivor's in another column",
        ("failures", "suspensions"),
        ("count", "group"),
    ),
    "log": _Kind(
        "A dated failure, after which the unit was repaired",
        ("start",),
        ("end", "id", "mode", "group"),
        "log",
    ),
    "columns": _Kind("One time from each group, side by side", layout="columns"),
    "rows": _Kind("All the times of one group", layout="rows"),
    "list": _Kind("Some times of one sample", layout="list"),
    "warranty": _Kind("A shipment, with its returns by period", layout="warranty"),
}
_REPEATS = {k: v for k, v in core.READER_OPTIONS["repeats"].values.items() if k != "separate"}
_READOUTS = {
    "exact": "At that age",
    "since_last": "Since the readout before",
    "before_next": "Before the next age",
}


def _kind_of(used: dict[str, Any]) -> str:
    """The first that fits the options."""
    counted = any(used.get(role) for role in _COUNTS)
    found = {
        "pieces": used.get("time") and used.get("repeats") in _REPEATS,
        "tally": counted and used.get("time"),
        "life_table": counted and used.get("lower"),
        "split": counted,
        "bounds": used.get("lower"),
        "log": used.get("layout") == "log",
        "dates": used.get("start"),
        "time": used.get("time"),
    }
    layout = str(used.get("layout"))
    return next(
        (name for name, holds in found.items() if holds), layout if layout in _KINDS else "time"
    )


def offer_form(reading: core.Reading) -> None:
    if reading.columns:
        rows = [row[: len(reading.columns)] for row in reading.first_rows[:4]]
        st.dataframe(pd.DataFrame(rows, columns=reading.columns), hide_index=True)
    name = st.selectbox(
        "What is a row?",
        list(_KINDS),
        list(_KINDS).index(_kind_of(reading.used)),
        lambda each: _KINDS[each].label,
        key_for("kind"),
        width=480,
    )
    kind = _KINDS[name]
    transposed = reading.used.get("layout") == "rows" and kind.layout == "table"
    options: dict[str, Any] = {"layout": "rows" if transposed else kind.layout}
    if not reading.columns:
        label = "Read it so" if not kind.needed else "Show the columns"
        st.button(label, key=key_for("by hand"), on_click=retry, args=(options,))
        return
    with st.container(horizontal=True):
        roles = {role: _columns(reading, role) for role in (*kind.needed, *kind.optional)}
        options |= roles | _outcomes(reading, roles) | _further(reading, name, roles)
    counted = name not in ("tally", "life_table") or any(roles[role] for role in _COUNTS)
    ready = counted and all(roles[role] for role in kind.needed) and options.get("failed") != []
    factors = reading.used.get("factors")
    if factors and kind.needed:
        taken = [roles[role] for role in roles if role not in ("group", "stress")]
        options["factors"] = [
            f for f in factors if not any(f in (t if isinstance(t, list) else [t]) for t in taken)
        ]
    options["guess"] = False
    st.button(
        "Read it so", key=key_for("by hand"), disabled=not ready, on_click=retry, args=(options,)
    )


def _columns(reading: core.Reading, role: str) -> str | list[str]:
    now = [name for name in columns_of(reading, role) if name in reading.columns]
    shared: dict[str, Any] = {
        "key": key_for(f"role {role}"),
        "placeholder": "None",
        "width": _WIDTH,
    }
    if role in SEVERAL:
        chosen = st.multiselect(
            "Split by" if role == "group" else ROLES[role], reading.columns, now, **shared
        )
        return chosen if len(chosen) > 1 else "".join(chosen)
    names = ["", *reading.columns]
    index = names.index(now[0]) if now else 0
    return str(st.selectbox(ROLES[role], names, index, lambda each: each or "None", **shared))


def _outcomes(reading: core.Reading, roles: dict[str, Any]) -> dict[str, Any]:
    """What says who failed: the codes of the status or of the mode, or else a test's end."""
    used, coded = reading.used, roles.get("status") or roles.get("mode")
    if not coded and "status" in roles and "time" in roles:
        label = "Units had not failed at"
        hint = "The age at which the test was stopped, if units reached it."
        stop = st.number_input(
            label, 0.0, None, used.get("runout"), None, "%g", key_for(label), hint, width=_WIDTH
        )
        return {"runout": stop or None}
    if coded not in reading.values or "status" not in roles:
        return {}
    same = coded == (used.get("status") or used.get("mode"))

    def some(label: str, now: Iterable[str]) -> list[str]:
        values = reading.values[coded]
        chosen = [value for value in values if same and value in now]
        key = key_for(f"{label} {coded}")
        return st.multiselect(label, values, chosen, lambda v: v or "(empty)", key, width=_WIDTH)

    if not roles.get("status"):
        return {"censored": some("Modes that mean no failure", used.get("censored") or ()) or None}
    options = {"failed": some("Values that mean a failure", used.get("failed") or ())}
    if same and reading.statuses and not any(reading.statuses.values()) and not options["failed"]:
        return {}
    if len(reading.values[coded]) > 2 or used.get("left"):
        options["left"] = some("Of those, before the time", used.get("left") or ())
    return options


def _further(reading: core.Reading, kind: str, roles: dict[str, Any]) -> dict[str, Any]:
    """What else the chosen columns leave open."""
    options: dict[str, Any] = {"cumulative": None}
    used = reading.used
    if roles.get("entry"):
        ways = {False: "From new", True: "From the entry"}
        options["since_entry"] = _one_of("The time counts", ways, used.get("since_entry"))
    if roles.get("group") and roles["group"] == used.get("group"):
        options["split_at"] = used.get("split_at")
    if roles.get("batch") and roles.get("group"):
        sharing = {None: "Judge by the lives", True: "The same batch", False: "Another batch"}
        label = "In another group, the same label is"
        options["shared_batches"] = _one_of(label, sharing, used.get("shared_batches"))
    if kind == "pieces":
        options["repeats"] = _one_of("A unit's rows are", _REPEATS, used.get("repeats"))
        ways = {False: "Its age", True: "The time since its last row"}
        options["gaps"] = _one_of("The time is", ways, used.get("gaps"))
        label, hint = "Watched to the age", "For units whose last row is a repair."
        end = st.number_input(
            label,
            0.0,
            None,
            float(used.get("watched_to") or 0) or None,
            None,
            "%g",
            key_for(label),
            hint,
            width=_WIDTH,
        )
        options["watched_to"] = end or 0
    if kind == "log":
        for name, label in (("origin", "Watched from the date"), ("cutoff", "Watched to the date")):
            given = st.text_input(
                label,
                str(used.get(name) or ""),
                key=key_for(label),
                placeholder="2024-03-01",
                width=_WIDTH,
            )
            options[name] = given.strip() or None
    if kind == "tally":
        options["recorded"] = _one_of("Each failure came", _READOUTS, used.get("recorded"))
    elif used.get("recorded") in ("since_last", "before_next"):
        options["recorded"] = None
    if kind in ("tally", "life_table"):
        ways = {False: "Each row's own", True: "Running totals"}
        options["cumulative"] = _one_of("The failures counted are", ways, used.get("cumulative"))
    if kind == "columns":
        now = [name for name in used.get("ignore", ()) if name in reading.columns]
        options["ignore"] = st.multiselect(
            "Columns that are no group", reading.columns, now, key=key_for("ignore"), width=480
        )
    return options


def _one_of(label: str, ways: dict[Any, str], now: object) -> Any:
    index = list(ways).index(now) if now in ways else 0
    return st.selectbox(label, list(ways), index, ways.__getitem__, key_for(label), width=320)
