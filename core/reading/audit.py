"""Accounting for the columns that a reading leaves over: a reason for each, or a warning."""

import numpy as np

from .candidates import Candidate, always_below, is_difference
from .choices import LIFE_ROLES, Options, Reading, quoted
from .profiles import PREVIEW, Profile, Table
from .roles import options_for, worded_status
from .rows import Rows
from .vocabulary import time_score

_MOST_LEVELS = 30
_ANOTHER_TIME = 2.5


def audit(table: Table, found: list[Candidate], rows: Rows, reading: Reading) -> list[str]:
    """The columns that it warns of."""
    head, doubted = rows.take(rows.place < PREVIEW), []
    for p in table.free():
        if reason := _explained(table, p, head):
            reading.set_aside[p.name] = reason
        elif suspicion := _suspicion(table, p, head, found):
            text, answers = suspicion
            reading.set_aside[p.name] = "see the warning"
            doubted.append(p.name)
            reading.warn(
                f"The column {quoted(p.name)} is not used, but {text}",
                answers | _ignoring(table, p),
            )
        else:
            reading.set_aside[p.name] = "labels or notes" if p.kind == "text" else "other numbers"
    reading.set_aside |= dict.fromkeys(table.choices.ignore, "left out on request")
    return doubted


def _ignoring(table: Table, p: Profile) -> dict[str, Options]:
    return {"Leave it out": {"ignore": [*table.choices.ignore, p.name]}}


def _explained(table: Table, p: Profile, head: Rows) -> str:
    """Why a column can have nothing to add."""
    if p.kind == "empty":
        return "empty"
    if p.counts_rows:
        return "row numbers"
    if p.levels == 1 and p.filled == len(p.head) and not _could_count(p):
        return "the same in every row"
    if p.kind == "date":
        return "dates"
    cells = p.head.distinct()[1][head.place]
    if 0 < head.failed.sum() < head.failed.size and (
        p.levels <= _MOST_LEVELS or p.filled < len(p.head)
    ):
        blank = p.head.missing[head.place]
        if not set(cells[head.failed]) & set(cells[~head.failed]) and (
            p.levels < cells.size / 2 or worded_status(p)
        ):
            return "it follows from the status"
        if blank[~head.failed].all() or blank[head.failed].all():
            return "it is given only for some outcomes"
    entry, time = table.roles.get("entry"), table.roles.get("time")
    if entry and (
        (p.role == "entry" and p.kind == "text")
        or (time and p.kind == "number" and is_difference(p, entry, time))
    ):
        return "it follows from the entry"
    if "lower" in table.roles and p.kind == "number":
        low, high = table.roles["lower"].values, table.roles["upper"].values
        if not ((p.values < low) | (p.values > high)).any():
            return "it lies inside the interval"
    if "id" in p.hints and p.levels > 0.9 * len(p.head):
        return "names of units"
    return ""


def _could_count(p: Profile) -> bool:
    return p.whole and "count" in p.hints and bool(np.nanmax(p.values) > 1)


def _suspicion(
    table: Table, p: Profile, head: Rows, found: list[Candidate]
) -> tuple[str, dict[str, Options]] | None:
    """What an unused column looks like, and the answer that would use it so."""
    counted = table.roles.keys() & {"failures", "at_risk"} and table.roles.keys() & {
        "time",
        "lower",
    }
    flag = (
        p.binary
        and len(p.codes) == 2
        and head.failed.all()
        and p.role in ("", "status", "failures")
    )
    if (
        not counted
        and table.choices.status is None
        and (p.role == "status" or worded_status(p) or flag)
        and p.levels <= _MOST_LEVELS
    ):
        return "it looks like a status. If it is, the wrong units count as failed.", {
            "Use it as the status": {"status": p.name}
        }
    if p.kind != "number":
        return None
    values = p.values[head.place]
    if not counted and table.open("count") and p.whole and _looks_like_counts(p, values, head):
        return (
            "it looks like a count. If each row stands for that many units, every curve is wrong.",
            {"Use it as the count": {"count": p.name}},
        )
    lower = head.time if head.lower is None else head.lower
    if table.open("entry") and table.roles.keys() & {"time", "lower"} and not counted:
        below = always_below(values, np.where(lower > 0, lower, head.time)) and not _in_proportion(
            values, head
        )
        if (values >= 0).all() and (below or (p.role == "entry" and (values <= head.time).all())):
            return (
                "it never passes the time, as an age at entry would not. If units were watched "
                "only from that age, the early hazard is too low.",
                {"Use it as the age at entry": {"entry": p.name}},
            )
    if p.role == "time" and not any(getattr(table.choices, role) for role in LIFE_ROLES):
        rival = next((each for each in found if each.roles == {"time": p}), None)
        own = table.roles.get("time")
        if (
            rival
            and time_score(p.name) >= min(_ANOTHER_TIME, time_score(own.name) if own else 3)
            and not _in_proportion(values, head)
        ):
            return "it looks like a time too. Check that the lives come from the right column.", {
                "Use it as the time": options_for(rival, found)
            }
    return None


def _in_proportion(values: np.ndarray, head: Rows) -> bool:
    """Whether it is just the time in another unit."""
    known = ~np.isnan(values)
    with np.errstate(all="ignore"):
        return bool(known.sum() > 2 and np.corrcoef(values[known], head.time[known])[0, 1] > 0.999)


def _looks_like_counts(p: Profile, values: np.ndarray, head: Rows) -> bool:
    """By name, if its values are small enough; by contents, if survivors come in crowds."""
    if not np.nanmax(values, initial=0) > 1:
        return False
    if "count" in p.hints and "id" not in p.hints and (np.nanmin(values) <= 2 or p.levels == 1):
        return p.levels < len(p.head) or len(p.head) < 10
    distinct = len(set(zip(head.time, head.failed, strict=True))) == head.time.size
    if not distinct or head.failed.sum() < 3 or head.failed.all() or p.role:
        return False
    return bool((values[head.failed] == 1).mean() > 0.6 and np.nanmean(values[~head.failed]) > 4)
