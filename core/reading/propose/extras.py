"""The roles that add to the lives: counts and ages at entry."""

from collections.abc import Callable

import numpy as np

from ..choices import Ambiguity, quoted
from ..profiles import Profile, count_combinations
from .lives import always_below
from .outcomes import ages, failures
from .ways import Proposal, Way

_SURE, _UNLIKE = 3.0, -9.0


def _settle_role(
    table: Proposal,
    role: str,
    evidence: Callable[[Proposal, Profile], float],
    used: str,
    unused: str,
) -> None:
    """Each column against none, which scores 0. The sentences have {} for a column's name."""
    scored = (
        [(evidence(table, p), p.name) for p in table.free("number")] if table.open(role) else []
    )
    if scored:
        ways = [Way(used.format(quoted(name)), score, {role: name}) for score, name in scored]
        none = Way(unused.format(quoted(max(scored)[1])), 0, {role: ""})
        table.decide([none, *ways], f"Does {quoted(max(scored)[1])} hold the {role}?")


def settle_count(table: Proposal) -> None:
    unused = "Each row is one unit, and {} is not a count"
    _settle_role(table, "count", _as_count, "{} is a count of the units in each row", unused)


def _as_count(table: Proposal, p: Profile) -> float:
    # "Number of events" beside a status counts the units, failed or not.
    named = p.role == "count" or (p.role == "failures" and table.has("status", "lower"))
    others = [q for q in table.free("number") if not q.counts_rows]
    if named and (not p.own_words or len(others) == 1):
        # N is also the stage of a cancer.
        return _SURE - (p.words == {"n"}) * (
            2 * (len(others) > 2) + 4 * (float(np.mean(p.values == 0)) > 0.25)
        )
    if not p.whole or p.counts_rows or not (p.values > 1).any() or "id" in p.hints:
        return _UNLIKE
    time, failed = ages(table), failures(table)
    start = next((q.values for q in table.all("lower")), time)
    merged = count_combinations(np.nan_to_num(start), time, failed) == time.size
    if named or ("count" in p.hints and (np.nanmin(p.values) <= 2 or p.levels == 1)):
        return -0.5 if len(others) < 4 else -1.5
    if p.role not in ("", "status") or not merged:
        return _UNLIKE
    if len(others) == 1 and table.has("lower") and (np.diff(time) >= 0).all():
        return 1
    crowds = failed.sum() > 2 and not failed.all() and np.nan_to_num(p.values[~failed]).mean() > 4
    if crowds and (p.values[failed] == 1).mean() > 0.6:
        return -0.5
    if len(others) == 1 and p.unnamed and not table.given.time:
        return 0
    return -1.5 if len(others) < 3 and (np.diff(time) > 0).all() and not p.hints else _UNLIKE


def settle_entry(table: Proposal) -> None:
    unused = "Units were watched from new, and {} is not an age at entry"
    _settle_role(
        table, "entry", _as_entry, "{} is the age at entry, from which a unit was watched", unused
    )
    entry, time = table.get("entry"), table.get("time")
    if (
        entry
        and time
        and not table.choices.since_entry
        and (late := entry.values > time.values).mean() > 0.3
    ):
        raise Ambiguity(
            f"{entry.column.describe(late)}, but a unit must enter before its time. What does "
            f"{quoted(time.name)} count from?",
            {
                "From the entry": {"since_entry": True},
                "The entry does not matter": {"entry": "", "time": time.name},
            },
        )


def _as_entry(table: Proposal, p: Profile) -> float:
    end = table.get("time") or table.all("lower")[0]
    if p.role == "entry" and p.strength > 1 and "date" not in p.hints:
        return _SURE - 0.5 * len(p.own_words)
    time = np.where(end.values > 0, end.values, ages(table))
    if (p.values < 0).any() or (p.values > time).any() or p.binary or not (p.values > 0).any():
        return _UNLIKE
    if p.role == "entry":
        return 1.5 if "end" in end.hints and table.has("time") else -0.5
    known = ~np.isnan(p.values + time)
    in_proportion = known.sum() > 2 and np.corrcoef(p.values[known], time[known])[0, 1] > 0.999
    suspect = always_below(p.values, time) and not in_proportion and not p.time_score > 1
    return -0.75 if suspect else _UNLIKE
