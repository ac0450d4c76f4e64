"""Whether rows are units of their own, pieces of one life, repairs, or mere measurements."""

import itertools

import numpy as np
import pandas as pd

from ...checks import IntArray
from ..apply.repeats import from_gaps, in_order
from ..apply.rows import Rows
from ..choices import Ambiguity, quoted
from ..options import COUNT_ROLES, Options
from ..profiles import Profile, count_combinations, rough_values, series_of
from .lives import is_running_total
from .outcomes import ages, failures
from .ways import AGREED, Proposal, Way

_LEAST_SHARE_REPEATED, _MOST_THRESHOLDS = 0.03, 8
_FLATTENED = {
    "new": "Repaired as new: each gap between failures is a life",
    "old": "Repaired as old: a unit carries on from its age",
}


def settle_repeats(table: Proposal) -> None:
    if table.choices.repeats == "separate" or (table.choices.repeats and not table.open("id")):
        return
    possible = [
        p for p in table.free("number", "text") if p.filled == len(p.column) and not p.counts_rows
    ]
    possible = [
        p
        for p in possible
        if "id" in p.hints or (p.role in ("", "aside") and 3 <= p.levels < p.filled and not p.hints)
    ]
    found: list[list[Way]] = [_one_machine(table)]
    for p in table.pool("id", sorted(possible, key=lambda p: "id" not in p.hints)[:6]):
        unit = series_of([*table.all("group"), p], len(p.column))
        if unit.max() + 1 <= (1 - _LEAST_SHARE_REPEATED) * unit.size:
            found.append(_ways(table, p, unit))
    ways = max(found, key=lambda each: max((way.score for way in each), default=-1))
    if ways := [way for way in ways if table.choices.repeats in (None, way.options["repeats"])]:
        table.decide(ways)


def holds_histories(table: Proposal, p: Profile) -> bool:
    """Return whether a column's labels would better be units with repairs than groups."""
    if not table.has("time") or table.has(*COUNT_ROLES) or not table.open("id") or p.levels < 3:
        return False
    ways = _ways(table, p, p.column.distinct()[1])
    return any(way.score > 0 and way.options["repeats"] == "first" for way in ways)


def _names_gaps(time: Profile) -> bool:
    return bool(time.words & {"gap", "gaps", "between", "tbf", "interarrival"})


def _one_machine(table: Proposal) -> list[Way]:
    """A list of failures that run on from each other, with no name of a unit."""
    time = table.all("time")[0]
    others = [p for p in table.free("number") if is_running_total(time, p)]
    running = "cumulative" in time.hints and (np.diff(time.values) >= 0).all()
    if not (others or running or _names_gaps(time)) or not failures(table)[:-1].all():
        return []
    options = {"id": "", "gaps": not running}
    score = 1.5 if others or running else -0.5
    return [
        Way("The rows are the repairs of one machine", score, options | {"repeats": "first"}),
        Way(_FLATTENED["new"], score - 1.25, options | {"repeats": "new"}),
        Way("Each row is a unit of its own", 0, {"id": "", "repeats": "separate"}),
    ]


def _ways(table: Proposal, p: Profile, unit: IntArray) -> list[Way]:
    time = table.all("time")[0]
    values = rough_values(time.column, table.choices.decimal)
    rows = Rows(np.arange(unit.size), values, failures(table))
    order, last = in_order(unit, rows)
    values, failed, within = values[order], rows.failed[order], ~last[:-1]
    steps, named = np.diff(values)[within], "id" in p.hints or table.has("id")
    in_file_order = (np.diff(order) > 0)[within].all()
    if entry := table.get("entry"):
        starts = rough_values(entry.column, table.choices.decimal)[order]
        pauses = (starts[1:] - values[:-1])[within]
        pieces = np.allclose(pauses, 0)
        proved = repaired = named and ((pauses >= 0).all() or not np.diff(starts)[within].any())
    else:
        pieces, ends = (steps == 1).all(), (~failed & last).sum() / last.sum()
        proved = (failed | last).all() and ends == 1 and (named or p.levels > 1)
        # Names such as T1, T2 and T3, each with rising ages, need no word for a machine above them.
        mixed = np.count_nonzero(np.diff(unit)) > 2 * unit.max() and (np.diff(rows.time) < 0).any()
        numbered = p.levels >= 5 and p.kind == "text" and (mixed or p.given.matches("[0-9]").all())
        fleet = named or (numbered and in_file_order and not (p.names_batches or p.role == "group"))
        repaired = proved or (fleet and (failed | last).all() and (ends > 0 or in_file_order))
    crowds = any((each.values[~failures(table)] > 1).any() for each in table.all("count"))
    # Seen alive, then perhaps dead, and never alive again.
    census = not (failed[:-1] & ~failed[1:])[within].any() and (~failed & ~last).sum() > 1
    alike = steps.size > 0 and (steps == 0).mean() > 0.9 and not np.diff(failed)[within].any()
    first_column = p is table.profiles[0] and p.kind == "text" and (np.diff(unit) >= 0).mean() > 0.9
    name = quoted(p.name)

    def way(label: str, score: float, repeats: str, **more: object) -> Way:
        return Way(label, score, {"id": p.name, "repeats": repeats, **more})

    apart = way(f"Each row is a unit of its own, though {name} repeats", 0, "separate")
    one_life = f"The rows of one {name} are one life"
    named_factors = [*table.all("factors"), *table.all("known")]
    changing = [
        q
        for q in [*table.free(), *named_factors]
        if q is not p and not q.counts_rows
        if np.diff(q.column.distinct()[1][order])[within].any()
    ]

    def joined(score: float) -> list[Way]:
        """Keep the periods apart if that is asked for, or a named factor changes between them."""
        if table.choices.repeats == "old" or set(changing) & set(named_factors):
            return [way(f"The rows of one {name} are the periods of one life", score, "old"), apart]
        return [way(one_life, score, "first"), apart]

    if pieces and not failed[~last].any() and (named or steps.size > 20):
        # Pieces with their own entries lose nothing apart, and keep the factors that change.
        return [way(one_life, -1, "first"), apart] if entry and changing else joined(4)
    if census and named and (steps > 0).all() and not entry and p.levels > 1:
        return [way(one_life, 1, "first"), apart] if failed[~last].any() else joined(1)
    if alike and (named or first_column) and p.levels > 1:
        return [
            way(f"The rows of one {name} repeat its lifetime, which counts once", 1, "same"),
            apart,
        ]
    # Gaps come in any order of size, and only a unit's last can be unfinished.
    unfinished = (
        not rows.failed.all() and rows.failed[pd.Series(unit).duplicated(keep="last")].all()
    )
    gapped = (
        named and not entry and (_names_gaps(time) or (unfinished and not (failed | last).all()))
    )
    together = np.count_nonzero(np.diff(unit)) == unit.max()
    if not (repaired or gapped) or crowds or not failed[~last].any():
        score = -0.75
    elif proved or _names_gaps(time):
        score = 1.75
    else:
        # In a table that is not sorted by age, each name's ages do not rise by chance.
        shuffled = in_file_order and (np.diff(rows.time) < 0).any()
        score = (
            0.75
            if (together or shuffled) and not time.words & {"life", "lifetime", "lifespan"}
            else -0.5
        )
    if score <= -0.5 and not (named and p.levels > 1) and not proved:
        return []
    gaps = bool(gapped) if table.open("gaps") else bool(table.choices.gaps)
    repairs = f"The rows of one {name} are its repairs"
    said = (
        "with the time since the last" if gaps else "with its age at each",
        "with its age at each" if gaps else "with the time since the last",
    )
    # Gaps that no name announces may be spells of any kind, so each stays a life of its own.
    spells = gaps and table.open("gaps") and not _names_gaps(time)
    leads = {"first": -1 if spells else 0, "new": 0 if spells else -1.8, "old": -1.8}
    labels = {"first": f"{repairs}, {said[0]}"} | _FLATTENED
    ways = [way(labels[each], score + lead, each, gaps=gaps) for each, lead in leads.items()]
    if not entry and table.open("gaps"):
        ways.append(way(f"{repairs}, {said[1]}", score - 1.9 + (score < 0), "first", gaps=not gaps))
    return [*ways, apart]


def settle_watch(table: Proposal) -> None:
    """When the watch of repaired units ended, if no row says so."""
    if table.choices.repeats not in ("first", "new", "old") or not table.open("watched_to"):
        return
    time = table.all("time")[0]
    unit = table.series()
    values = np.nan_to_num(rough_values(time.column, table.choices.decimal))
    rows = Rows(np.arange(unit.size), values, failures(table))
    rows = from_gaps(unit, rows) if table.choices.gaps else rows
    order, last = in_order(unit, rows)
    failed, longest = rows.failed[order], float(rows.time.max())
    if (
        not (failed & last).any()
        or not (failed & ~last).any()
        or table.has("entry")
        or not failed[~last].all()
    ):
        return
    table.settle(watched_to=0)
    text = "A unit with no row for its end was watched only until its last repair."
    answers: dict[str, Options] = {AGREED: {"watched_to": 0}}
    if last.sum() > 1:
        answers = {f"All were watched to the longest age, {longest:g}": {"watched_to": longest}}
    table.assume(text, answers, 0.75 if failed.all() and last.sum() > 1 else 0.25)


def look_like_measurements(table: Proposal) -> bool:
    """Whether the times were set in advance, and something else was measured at each."""
    time, failed = ages(table), failures(table)
    measured = [
        p for p in table.free("number") if p.levels > len(p.column) / 2 and not p.counts_rows
    ]
    values, counts = np.unique(time[~np.isnan(time)], return_counts=True)
    if (table.has("status") and failed.mean() < 0.9) or values.size < 3 or table.has("count"):
        return False
    balanced = counts.min() > 1 and counts.max() == counts.min() and counts.sum() >= 8
    from_zero = values[0] == 0 and counts[0] >= max(counts.mean() / 2, 2) and counts.mean() > 3
    even = values.size > 9 and np.allclose(np.diff(time), time[1] - time[0])
    return even or (balanced and bool(table.free("number"))) or (from_zero and bool(measured))


def ask_which_threshold(table: Proposal) -> None:
    """Ask, if each unit has a row for each of several limits, with its time to reach that."""
    if not (table.open("repeats") and table.open("id")):
        return
    rows = len(table.profiles[0].column)
    units = [p for p in table.free() if "id" in p.hints and 5 <= p.levels <= rows / 2]
    limits = [p for p in table.free("number") if 1 < p.levels <= _MOST_THRESHOLDS]
    for unit, limit in itertools.product(units[:1], limits):
        values, names = np.unique(limit.values), unit.column.distinct()[1]
        once_each = (
            count_combinations(names, limit.values) == rows > 0.8 * unit.levels * values.size
        )
        # 1, 2, 3 and so on would count a unit's repairs, and a stress is given to other specimens.
        if not once_each or (np.diff(values) == 1).all() or "stress" in limit.hints:
            continue
        order = np.lexsort((limit.values, names))
        steps = np.diff(ages(table)[order])[np.diff(names[order]) == 0]
        if min(np.mean(steps > 0), np.mean(steps < 0)) < 0.05 and steps.any():
            answers: dict[str, Options] = {
                f"{limit.name} = {value:g}": {
                    "where": [*table.choices.where, f"{limit.name}={value:g}"]
                }
                for value in values[~np.isnan(values)]
            }
            raise Ambiguity(
                f"Each {quoted(unit.name)} has several rows, one for each value of "
                f"{quoted(limit.name)}, so they are not separate lives. Which value ends a life?",
                answers | {"Each row is a unit of its own": {"repeats": "separate"}},
            )
