"""Whether rows are units of their own, pieces of one life, repairs, or mere measurements."""

import numpy as np

from ...checks import IntArray
from ..apply.repeats import in_order
from ..apply.rows import Rows
from ..apply.table import series_of
from ..choices import quoted
from ..profiles import Profile, rough_values
from .outcomes import ages, failures
from .ways import Proposal, Way

_LEAST_SHARE_REPEATED = 0.03


def settle_repeats(table: Proposal) -> None:
    if table.choices.repeats == "separate" or (table.has("id") and table.choices.repeats):
        return
    possible = [p for p in table.free("number", "text") if p.levels > 1 and p.filled == len(p.head)]
    possible = [
        p
        for p in possible
        if not p.counts_rows
        if "id" in p.hints or (p.role in ("", "aside") and 5 <= p.levels < p.filled and not p.hints)
    ]
    ways: list[Way] = []
    for p in table.pool("id", sorted(possible, key=lambda p: "id" not in p.hints)[:6]):
        unit = series_of([*table.all("group"), p], len(p.column))
        if unit.max() + 1 <= (1 - _LEAST_SHARE_REPEATED) * unit.size:
            found = _ways(table, p, unit)
            ways = max(ways, found, key=lambda each: max((way.score for way in each), default=-1))
    if ways := [way for way in ways if table.choices.repeats in (None, way.options["repeats"])]:
        name = ways[0].options["id"]
        unit = series_of(
            [*table.all("group"), table.column(name)],
            len(table.profiles[0].column),
        )
        table.decide(
            ways,
            f"The column {quoted(name)} names {unit.max() + 1:,} units in {unit.size:,} rows, so "
            "they seem to be repaired and to fail again. What should count as a life?",
        )


def _ways(table: Proposal, p: Profile, unit: IntArray) -> list[Way]:
    time, status = table.all("time")[0], table.get("status") or table.get("mode")
    rows = Rows(
        np.arange(unit.size),
        rough_values(time.column, table.choices.decimal),
        failures(table, (status or time).column),
    )
    order, last = in_order(unit, rows)
    values, failed, within = rows.time[order], rows.failed[order], ~last[:-1]
    steps, named = np.diff(values)[within], "id" in p.hints or table.has("id")
    if entry := table.get("entry"):
        pauses = (rough_values(entry.column, table.choices.decimal)[order][1:] - values[:-1])[
            within
        ]
        pieces, repaired = np.allclose(pauses, 0), named and (pauses >= 0).all()
    else:
        closed = (~failed & last).sum() / last.sum() * (failed | last).all()
        in_file_order = failed.all() and (np.diff(order) > 0)[within].all()
        pieces, repaired = (steps == 1).all(), closed == 1 or (named and (closed or in_file_order))
    # Seen alive, then perhaps dead, and never alive again.
    census = not (failed[:-1] & ~failed[1:])[within].any() and (~failed & ~last).sum() > 1
    crowds = any((each.values[~failures(table)] > 1).any() for each in table.all("count"))
    first_column = p is table.profiles[0] and p.kind == "text" and (np.diff(unit) >= 0).mean() > 0.9
    if pieces and not failed[~last].any() and (named or steps.size > 20):
        # Pieces with their own entries lose nothing apart, and keep the factors that change.
        changing = entry and any(
            np.diff(q.column.distinct()[1][order])[within].any()
            for q in table.free()
            if q is not p and not q.counts_rows
        )
        scores = {"first": -1.0 if changing else 4.0, "separate": 0}
    elif census and named and (steps > 0).all() and not entry:
        scores = {"first": 1.0, "separate": 0}
    elif (
        (steps == 0).mean() > 0.9 and not np.diff(failed)[within].any() and (named or first_column)
    ):
        scores = {"same": 1.0, "separate": 0}
    elif repaired and failed[~last].any() and not crowds:
        scores = dict.fromkeys(("first", "new", "old", "separate"), 0.1)
    else:
        scores = {"separate": 0, "first": -0.75, "new": -1, "old": -1} if named else {}
    name = quoted(p.name)
    labels = {
        "first": "First failures only"
        if len(scores) > 2
        else f"The rows of one {name} are one life",
        "new": "Repaired as new: each gap between failures is a life",
        "old": "Repaired as old: a unit carries on from its age",
        "same": f"The rows of one {name} repeat its lifetime, which counts once",
        "separate": f"Each row is a unit of its own, though {name} repeats",
    }
    return [
        Way(labels[way], score, {"id": p.name, "repeats": way}) for way, score in scores.items()
    ]


def look_like_measurements(table: Proposal) -> bool:
    """Whether the times were set in advance, and something else was measured at each."""
    time, failed = ages(table), failures(table)
    measured = [p for p in table.free("number") if p.levels > len(p.head) / 2 and not p.counts_rows]
    values, counts = np.unique(time[~np.isnan(time)], return_counts=True)
    if (table.has("status") and failed.mean() < 0.9) or values.size < 3 or table.has("count"):
        return False
    balanced = counts.min() > 1 and counts.max() == counts.min() and counts.sum() >= 8
    from_zero = values[0] == 0 and counts[0] >= max(counts.mean() / 2, 2) and counts.mean() > 3
    even = values.size > 9 and np.allclose(np.diff(time), time[1] - time[0])
    return even or (balanced and bool(table.free("number"))) or (from_zero and bool(measured))
