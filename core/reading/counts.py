"""Tables that count units at each age: failures and suspensions, life tables and inspections."""

import itertools
from collections.abc import Iterator

import numpy as np

from .candidates import Candidate
from .profiles import Profile, Table
from .statuses import code
from .vocabulary import CENSORED_WORDS, FAILED_WORDS, time_score, words

_NAMED, _ADDS_UP = 3.0, 5.0
_MOST_COLUMNS = 8


def _split_columns(table: Table) -> tuple[list[Profile], list[Profile]]:
    """The columns whose names say that they hold only failures, or only suspensions."""
    failed = table.named("failures", "number", "empty")
    survived = table.named("suspensions", "number", "empty")
    statuses = table.named("status", "number", "empty")
    flagged = [p for p in statuses if not p.binary]
    if not survived and (failed or len(flagged) > 1):
        survived = [p for p in flagged if code(p.name) in CENSORED_WORDS]
    if survived:
        either = [p for p in statuses + table.named("time", "number") if p not in survived]
        failed = failed or [p for p in either if set(words(p.name)) & FAILED_WORDS]
    elif failed and (table.named("status") or failed[0].codes <= {"0", "1"}):
        failed = []  # It is the count beside a status, or the status itself.
    if table.choices.status is not None:
        failed = []
    return table.pool("failures", failed), table.pool("suspensions", survived)


def with_counts(table: Table, ages: list[Candidate]) -> Iterator[Candidate]:
    """`ages` are the readings that the counts could belong to."""
    failed, survived = _split_columns(table)
    ages = [each for each in ages if each.score > 0 or not survived or "time" in table.roles]
    seconds: list[Profile | None] = [*survived] or [None]
    for first, second in itertools.product(failed, seconds):
        roles = {"failures": first} | ({"suspensions": second} if second else {})
        label = " and ".join(p.name for p in roles.values())
        beside = [age for age in ages if age.score > 0 and not _shares(age, roles)]
        if any(time_score(p.name) or not (p.whole or p.kind == "empty") for p in roles.values()):
            beside = []
        for age in beside or [each for each in ages if "time" in table.roles]:
            yield _extended(age, f"with counts in {label}", _NAMED, roles)
        if not beside:
            yield Candidate(f"The times in {label}", _NAMED + 1, roles)
    if len(table.profiles[0].column) <= 2000:
        for age in sorted(ages, key=lambda each: -each.score)[:4]:
            yield from _with_totals(table, age)


def _shares(candidate: Candidate, roles: dict[str, Profile]) -> bool:
    return any(p in roles.values() for p in candidate.roles.values())


def _extended(age: Candidate, label: str, gain: float, roles: dict[str, Profile]) -> Candidate:
    return Candidate(f"{age.label}, {label}", age.score + gain, age.roles | roles)


def _with_totals(table: Table, age: Candidate) -> Iterator[Candidate]:
    """A column of failures beside the number that they came from."""
    counts = [p for p in table.free("number") if p.whole and p not in age.roles.values()]
    counts = [p for p in counts if p.role != "time" or p.hints][:_MOST_COLUMNS]
    withdrawn = [
        p
        for p in counts
        if p.role == "suspensions" or "withdrawn" in p.hints or code(p.name) in CENSORED_WORDS
    ]
    for failed in table.pool("failures", counts):
        others = [p for p in counts if p is not failed]
        for total in table.pool("at_risk", others):
            extra = table.pool("suspensions", [p for p in withdrawn if p not in (failed, total)])[
                :1
            ]
            if gain := _evidence_of_following(age, total, failed, extra, table):
                roles = {"failures": failed, "at_risk": total} | dict(
                    zip(["suspensions"], extra, strict=False)
                )
                yield _extended(age, f"following the same units in {total.name}", gain, roles)
        for total in table.pool("inspected", others):
            if "time" in age.roles and (gain := _evidence_of_inspection(total, failed, table)):
                roles = {"failures": failed, "inspected": total}
                yield _extended(
                    age, f"with different units in each row of {total.name}", gain, roles
                )
    if "time" in age.roles and not any(
        "failures" in p.hints or p.role == "status" for p in table.free()
    ):
        named = [p for p in counts if p.hints & {"at_risk", "remaining"}]
        for total in table.pool("at_risk", [p for p in named if (np.diff(p.values) <= 0).all()]):
            yield _extended(age, f"with the units left in {total.name}", _NAMED, {"at_risk": total})


def _evidence_of_following(
    age: Candidate, total: Profile, failed: Profile, withdrawn: list[Profile], table: Table
) -> float:
    if "at_risk" in table.roles:
        return _ADDS_UP + ("failures" in failed.hints)
    leaving = np.nan_to_num(failed.values) + sum(np.nan_to_num(p.values) for p in withdrawn)
    fall, first = -np.diff(total.values), next(iter(age.roles.values()))
    # Several groups may follow each other, and the count starts again with each.
    onward = first.values[1:] > first.values[:-1]
    if (
        not onward.any()
        or not leaving.any()
        or failed.role == "suspensions"
        or "withdrawn" in failed.hints
    ):
        return 0
    if failed.binary and failed.role == "status" and not total.hints & {"at_risk", "remaining"}:
        return 0
    named = "failures" in failed.hints
    exact = any((fall == each)[onward].all() for each in (leaving[:-1], leaving[1:]))
    if "inspected" in total.hints:
        return _ADDS_UP + 0.25 if named and (fall == leaving[:-1])[onward].all() else 0
    if exact and (named or (onward.sum() > 2 and np.ptp(leaving) > 0)):
        return _ADDS_UP + 1 + named
    possible = (fall >= leaving[:-1])[onward].all() and (total.values >= failed.values).all()
    if (
        possible
        and named
        and ("at_risk" in total.hints or (total.role == "count" and not failed.binary))
    ):
        return _ADDS_UP + ("at_risk" in total.hints)
    return 0


def _evidence_of_inspection(total: Profile, failed: Profile, table: Table) -> float:
    if "inspected" in table.roles:
        return _ADDS_UP + ("failures" in failed.hints)
    named = "inspected" in total.hints
    if "failures" not in failed.hints or not (total.values >= np.nan_to_num(failed.values)).all():
        return 0
    if not named and (failed.binary or table.named("status", "text") or "at_risk" in total.hints):
        return 0
    counted = total.role == "count" or "count" in total.hints or words(total.name) == ["total"]
    return _ADDS_UP + 0.25 * named if named or counted else 0
