"""Choosing among the candidate readings, and giving the other columns their roles.

A rival that is nearly as good as the best becomes a question.
"""

import re
from collections.abc import Mapping

import numpy as np

from ..checks import InputError
from . import candidates
from .candidates import NEARLY_AS_GOOD, Candidate
from .choices import COUNT_ROLES, LIFE_ROLES, MOST_GROUPS, Ambiguity, Options, quoted
from .counts import with_counts
from .profiles import Profile, Table
from .statuses import code
from .vocabulary import (
    CENSORED_WORDS,
    FAILED_WORDS,
    UNIT_WORDS,
    date_role,
    role_of,
    says_unfailed,
    words,
)

_WORTH_OFFERING = 3.0
_MOST_STRESS_LEVELS = 12


def weigh(table: Table, transposed: bool) -> list[Candidate]:
    """The readings that agree with the user's choices, the best first."""
    if table.choices.layout in ("columns", "warranty"):
        return [Candidate("", 0, layout=table.choices.layout)]
    ages = [*candidates.single_times(table), *candidates.bounds(table)]
    found = [
        *ages,
        *with_counts(table, ages),
        *candidates.two_times(table),
        *candidates.date_pairs(table),
        *candidates.groups_side_by_side(table, transposed),
        *candidates.warranty_charts(table),
    ]
    settled = {role: p for role, p in table.roles.items() if role in LIFE_ROLES}
    found = [each for each in found if settled.items() <= each.roles.items()]
    if table.choices.status:  # Counts at each age have no use for one.
        found = [each for each in found if not each.roles.keys() & COUNT_ROLES] or found
        found = _of_same_endpoint(table.roles["status"], found, table)
    enough = [{"time"}, {"failures"}, {"suspensions"}, {"start", "end"}, {"lower", "upper"}]
    if not found and any(roles <= settled.keys() for roles in enough):
        found = [Candidate("", 0, settled)]
    return sorted(found, key=lambda each: -each.score)


def _endpoint(p: Profile) -> str:
    """The word that sets a column apart from others of its role, as OS does in OS_STATUS."""
    own = [word for word in words(p.name) if word not in UNIT_WORDS and word != "time"]
    return " ".join(word for word in own if role_of(word)[0] != "status")


def _of_same_endpoint(status: Profile, found: list[Candidate], table: Table) -> list[Candidate]:
    times = [p for p in table.named("time", "number") if _endpoint(p) == _endpoint(status) != ""]
    if len(times) != 1 or table.roles.keys() & LIFE_ROLES:
        return found
    return [Candidate(times[0].name, 0, {"time": times[0]})]


def options_for(chosen: Candidate, rivals: list[Candidate]) -> Options:
    if chosen.layout != "table":
        return {"layout": chosen.layout}
    fuller = [each for each in rivals if chosen.roles.items() <= each.roles.items()]
    unused = {role: "" for each in fuller for role in each.roles}
    return unused | {role: p.name for role, p in chosen.roles.items()}


def choose(table: Table, found: list[Candidate]) -> Candidate:
    rates = [p for p in table.free("number") if "rate" in p.hints]
    if (
        rates
        and not table.roles
        and not any(each.roles.keys() & {"failures", "at_risk"} for each in found)
    ):
        raise InputError(
            f"This is a life table of rates ({quoted(rates[0].name)}) with no numbers of units, so "
            "nothing says how certain they are. Add the deaths and the number alive at each age."
        )
    if not found:
        raise Ambiguity(
            "No column of times, and no pair of start and end dates, was found. Which column "
            "holds the time?",
            {p.name: {"time": p.name} for p in table.profiles},
        )
    close = [each for each in found if each.score > found[0].score - NEARLY_AS_GOOD]
    if len(close) > 1:
        offered = [each for each in found if each.score > found[0].score - _WORTH_OFFERING][:30]
        labels = ", ".join(quoted(each.label) for each in close[:8])
        raise Ambiguity(
            f"The lives could be read in several ways: {labels}. Which one is right?",
            {each.label: options_for(each, found) for each in offered},
        )
    return found[0]


def complete(table: Table, chosen: Candidate) -> None:
    """Give out the roles that add to a reading."""
    table.roles |= chosen.roles
    counted = table.roles.keys() & {"failures", "suspensions", "at_risk"}
    if not counted:
        _status(table)
        _mode(table)
        _unnamed_status(table)
    # "Number of events" beside a status counts the units, failed or not.
    events = table.named("failures", "number") if "status" in table.roles else []
    if not (counted and table.roles.keys() & {"time", "lower"}):
        _fill(table, "count", events or table.named("count", "number"))
    if table.roles.keys() & {"time", "lower"}:
        entries = table.named("entry", "number")
        _fill(table, "entry", [p for p in entries if "time" in table.roles or p.strength > 1])
    _groups(table)
    # Words without a column name may well be a status in a language that is not known here.
    if not counted and "lower" not in table.roles:
        _fill(
            table,
            "status",
            [p for p in table.free("text") if p.unnamed and p is not table.profiles[0]][:1],
        )
    _question_entry(table)
    _question_unnamed(table)


def _fill(
    table: Table, role: str, found: list[Profile], others: Mapping[str, Options] = {}
) -> None:
    """Give an open role to the strongest candidate; ask if there are several."""
    if not table.open(role) or not found:
        return
    best = [p for p in found if p.strength == max(c.strength for c in found)]
    if len(best) > 1:
        raise Ambiguity(
            f"Several columns could hold the {role}: "
            f"{', '.join(quoted(p.name) for p in best[:8])}. Which one does?",
            {p.name: {role: p.name} for p in best} | dict(others),
        )
    table.give(role, best[0])


def worded_status(p: Profile) -> bool:
    known = p.codes & FAILED_WORDS - {"d"}
    return bool(known) and len(p.codes - FAILED_WORDS - CENSORED_WORDS) <= len(p.codes) // 3


def _status(table: Table) -> None:
    named = [p for p in table.named("status", "number", "text", "empty") if "mode" not in p.hints]
    if (time := table.roles.get("time")) and _endpoint(time):
        named = [p for p in named if _endpoint(p) == _endpoint(time)] or named
    flags = [p for p in table.named("failures", "number") if p.codes <= {"0", "1"}]
    worded = [
        p for p in table.free("text") if worded_status(p) and p.role not in ("aside", "entry")
    ]
    found = [p for p in table.free("text") if p.names_intervals]
    _fill(
        table,
        "status",
        found or [p for p in named if p.kind != "empty"] or named or flags or worded,
    )


def _mode(table: Table) -> None:
    """The column of failure modes.

    It is named for that; or, with no status, a word for a survivor stands among its labels.
    """
    found = [
        p for p in table.free("text", "number") if "mode" in p.hints and p.levels <= MOST_GROUPS
    ]
    if table.open("status") and "lower" not in table.roles:
        labelled = [p for p in table.free("text") if 1 < p.levels <= 20 and p.role != "entry"]
        found = found or [
            p
            for p in labelled
            if any(map(says_unfailed, p.codes))
            and len(p.codes - CENSORED_WORDS) > 1
            and p.role != "aside"
        ]
    elif status := table.roles.get("status"):
        found = [p for p in found if _only_for_failures(p, status)]
    _fill(table, "mode", found[:1] if "status" in table.roles else found)


def _only_for_failures(mode: Profile, status: Profile) -> bool:
    """A mode of operation is there for survivors too, and so is not a mode of failure."""
    pairs = set(
        zip(mode.head.cells.to_pylist(), map(code, status.head.cells.to_pylist()), strict=True)
    )
    labelled = [label for label, _ in pairs if label]
    return len(labelled) <= 1.5 * len(set(labelled))


def _unnamed_status(table: Table) -> None:
    if not table.open("status") or table.roles.keys() & {"mode", "lower", "last_seen"}:
        return
    flags = [
        p
        for p in table.free("number", "text")
        if p.role == ""
        and not p.counts_rows
        and (p.binary or (p.unnamed and len(p.codes) <= 3 and p.codes <= {"0", "1", "2", "3"}))
    ]
    if len(flags) == 1 and flags[0].unnamed:
        table.give("status", flags[0])
    elif flags:
        raise Ambiguity(
            f"The column {quoted(flags[0].name)} could say which units failed and which are "
            "censored. Does it?",
            {
                f"{p.name}: {value} means a failure": {"status": p.name, "failed": [value]}
                for p in flags[:4]
                for value in sorted(p.codes)
            }
            | {"No: it is about something else": {"status": ""}},
        )


def _only_for_some_outcome(table: Table, p: Profile) -> bool:
    """A column that is blank for all survivors, such as the type of repair, is no group."""
    if "status" not in table.roles:
        return False
    statuses, blank = table.roles["status"].head.distinct()[1], p.head.matches("^$")
    return bool((np.bincount(statuses, ~blank) == 0).any())


def _groups(table: Table) -> None:
    rows = len(table.profiles[0].head)
    named = [
        p
        for p in table.named("group", "number", "text")
        if p.strength > 1 or (len(p.codes) < p.filled and not _only_for_some_outcome(table, p))
    ]
    most = rows if "count" in table.roles or "failures" in table.roles else rows / 2
    stresses = [
        p
        for p in table.free("number", "text")
        if "stress" in p.hints
        and p.role != "status"
        and p.codes != {"0", "1"}
        and 1 < p.levels <= min(most, _MOST_STRESS_LEVELS)
    ]
    if stresses and not named and table.open("group"):
        table.groups += stresses[:3]
    labels = [
        p
        for p in table.free("text")
        if p.role == "" and 1 < p.levels <= rows / 2 and not p.head.matches("^$").any()
    ]
    alone = labels if len(labels) == len(table.free()) == 1 and "id" not in labels[0].hints else []
    _fill(table, "group", named or alone, {"None": {"group": ""}})


def _question_entry(table: Table) -> None:
    """Numbers named start and end can be ages, readings of a clock, or the ends of an interval."""
    if "entry" not in table.roles or "time" not in table.roles or table.choices.since_entry:
        return
    entry, time = table.roles["entry"], table.roles["time"]
    ignored = {"entry": "", "time": time.name}
    if entry.strength > 1 or table.choices.entry:
        if (entry.values > time.values).mean() > 0.3:
            raise Ambiguity(
                f"{entry.head.describe(entry.values > time.values)}, but a unit must enter before "
                f"its time. What does {quoted(time.name)} count from?",
                {"From the entry": {"since_entry": True}, "The entry does not matter": ignored},
            )
        return
    calendar = all(re.fullmatch("(19|20)[0-9]{2}|[34][0-9]{4}", value) for value in entry.codes)
    if "status" not in table.roles or calendar or date_role(time.name) != "end":
        raise Ambiguity(
            f"What are {quoted(entry.name)} and {quoted(time.name)}?",
            {
                "The ages at which watching began and ended": {
                    "entry": entry.name,
                    "time": time.name,
                },
                "Readings of a clock: the life is their difference": {
                    "start": entry.name,
                    "end": time.name,
                },
                "Inspections: the failure lies between them": {
                    "lower": entry.name,
                    "upper": time.name,
                },
                "The second is the life; the first does not matter": ignored,
            },
        )


def _question_unnamed(table: Table) -> None:
    unexplained = [p for p in table.free("number") if p.unnamed and not p.counts_rows]
    headless = all(p.unnamed for p in table.profiles)
    chosen = table.choices.time or table.choices.lower
    if unexplained and headless and table.open("count") and not chosen:
        name = unexplained[0].name
        raise Ambiguity(
            f"{name} holds numbers but has no name. What are they?",
            {f"The {role}": {role: name} for role in ("count", "group", "entry")}
            | {"Something else": {"count": ""}},
        )
