"""Accounting for the columns that a reading leaves over: a reason for each, or a warning."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..checks import InputError, IntArray
from ..inference.groups.heterogeneity import lives_differ
from .candidates import Candidate, always_below, is_difference
from .choices import LIFE_ROLES, MOST_GROUPS, Options, Reading, quoted
from .grid import Column
from .profiles import PREVIEW, Profile, Table, rough_values
from .roles import options_for, worded_status
from .rows import Rows
from .vocabulary import time_score

_FALSE_ALARMS = 0.008  # for a whole file. The test's tail is approximate, so this is below 2%.
_MOST_TESTED_ROWS, _MOST_TESTED_COLUMNS, _MOST_LEVELS = 5000, 40, 30
_ANOTHER_TIME = 2.5


def audit(
    table: Table, found: list[Candidate], rows: Rows, group: IntArray, reading: Reading
) -> None:
    head, untested = rows.take(rows.place < PREVIEW), []
    for p in table.free():
        if reason := _explained(table, p, head):
            reading.set_aside[p.name] = reason
        elif suspicion := _suspicion(table, p, head, found):
            text, answers = suspicion
            reading.set_aside[p.name] = "see the warning"
            reading.warn(
                f"The column {quoted(p.name)} is not used, but {text}",
                answers | _ignoring(table, p),
            )
        else:
            untested.append(p)
    reading.set_aside |= dict.fromkeys(table.choices.ignore, "left out on request")
    tested = [p for p in untested if p.kind == "number" or p.levels <= _MOST_LEVELS][
        :_MOST_TESTED_COLUMNS
    ]
    reading.set_aside |= {p.name: "labels or notes" for p in untested}
    if rows.time.size > _MOST_TESTED_ROWS:
        chosen = _spread_over(rows)
        rows, group = rows.take(chosen), group[chosen]
    partitions: dict[bytes, str] = {}
    for p in tested:
        twin = partitions.setdefault(p.head.distinct()[1].tobytes(), p.name)
        if twin != p.name and p.levels <= min(_MOST_LEVELS, len(p.head) / 2):
            reading.set_aside[p.name] = f"it follows from {quoted(twin)}"
        else:
            _test_column(table, p, rows, group, _FALSE_ALARMS / len(tested), reading)


def _spread_over(rows: Rows) -> IntArray:
    """A fixed scatter of rows, with more of them where failures are rare."""
    size = min(int(_MOST_TESTED_ROWS / max(rows.failed.mean(), 0.1)), rows.time.size)
    golden = (np.sqrt(5) - 1) / 2
    return np.unique((np.arange(size) * golden % 1 * rows.time.size).astype(np.intp))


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


def _test_column(
    table: Table, p: Profile, rows: Rows, group: IntArray, alpha: float, reading: Reading
) -> None:
    column = Column(p.name, p.column.cells.take(rows.place), rows.place)
    cells, levels = column.distinct()
    remedy = {"group": [*(g.name for g in table.groups), p.name]}
    options: dict[str, object] = dict(remedy) if table.groups else {"group": p.name}
    if p.kind == "number" and len(cells) > min(_MOST_LEVELS, len(column) / 4) and len(cells) > 2:
        values = rough_values(column)
        if np.isnan(values).all():
            return
        middle = float(f"{np.nanmedian(values):.3g}")
        levels = np.select([values <= middle, values > middle], [0, 1], 2)
        options = {"group": p.name, "split_at": middle}
    elif len(cells) > MOST_GROUPS:
        return
    reading.set_aside[p.name] = "the lives do not clearly differ by it"
    with suppress(InputError):
        if lives_differ(replace(rows, mode=None).sample(), levels, group) <= alpha:
            reading.set_aside[p.name] = "see the warning"
            reading.warn(
                f"The lives clearly differ by {quoted(p.name)}, which is not used. Pooling unlike "
                "populations makes a hazard seem to fall, even if each of them wears out.",
                {"Split by it": options, "Keep them pooled": _ignoring(table, p)["Leave it out"]},
            )
