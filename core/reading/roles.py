"""Which column holds what, from names and contents. A toss-up becomes a question."""

import re
from dataclasses import dataclass

from ..checks import InputError
from .choices import ROLES, Ambiguity, Choices, Reading, quoted
from .dates import COMPACT_DATE, DATE
from .grid import Column
from .numbers import NUMBER, not_right_censored
from .statuses import code
from .vocabulary import (
    CENSORED_WORDS,
    FAILED_WORDS,
    GROUP_HINTS,
    NO_WORDS,
    YES_WORDS,
    date_role,
    names_an_interval,
    role_of,
    words,
)

_PREVIEW = 2000


@dataclass(frozen=True, eq=False)
class _Profile:
    column: Column
    role: str
    strength: int
    kind: str
    """number, date, text or empty."""
    codes: frozenset[str]
    filled: int
    counts_rows: bool

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def unnamed(self) -> bool:
        return re.fullmatch("Column [0-9]+", self.name) is not None

    @property
    def binary(self) -> bool:
        return bool(self.codes) and (self.codes <= YES_WORDS | NO_WORDS or self.codes == {"1", "2"})


def _profile(column: Column) -> _Profile:
    head = column.take(slice(_PREVIEW))
    head = head.take(~head.missing)
    role, strength = role_of(column.name)
    kind = "text" if len(head) else "empty"
    if len(head) and (
        head.matches(DATE).mean() > 0.5
        or (date_role(column.name) and head.matches(COMPACT_DATE).all())
    ):
        kind = "date"
    elif len(head) and head.matches(f"{NUMBER}|^[<≤(\\[][0-9 ]").mean() >= 0.5:
        kind = "number"
    cells = head.cells.to_pylist()
    counts_rows = len(cells) > 2 and any(
        cells == [str(i + first) for i in range(len(cells))] for first in (0, 1)
    )
    codes = frozenset(map(code, set(cells)))
    if (
        role == "failures"
        and codes <= YES_WORDS | NO_WORDS | FAILED_WORDS | CENSORED_WORDS
        and kind == "text"
    ):
        role = "status"
    return _Profile(column, role, strength, kind, codes, len(head), counts_rows)


class _Assignment:
    def __init__(self, columns: list[Column], choices: Choices) -> None:
        self.profiles, self.choices = [_profile(column) for column in columns], choices
        self.roles: dict[str, _Profile] = {}
        for role in ROLES:
            if name := getattr(choices, role):
                matching = [p for p in self.profiles if p.name == name] or [
                    p for p in self.profiles if p.name.lower() == str(name).strip().lower()
                ]
                if not matching:
                    names = ", ".join(quoted(p.name) for p in self.profiles[:12])
                    raise InputError(
                        f"There is no column {quoted(name)} for the {role}. The columns are "
                        f"{names}."
                    )
                if matching[0] in self.roles.values():
                    raise InputError(
                        f"The column {quoted(name)} is chosen twice. Give each role its own column."
                    )
                self.roles[role] = matching[0]

    def open(self, role: str) -> bool:
        return role not in self.roles and getattr(self.choices, role) is None

    def free(self, *kinds: str) -> list[_Profile]:
        return [
            p
            for p in self.profiles
            if p not in self.roles.values() and (p.kind in kinds or not kinds)
        ]

    def fill(self, role: str, candidates: list[_Profile], **other_answers: dict[str, str]) -> None:
        """Give an open role to the strongest candidate; ask if there are several."""
        if not self.open(role) or not candidates:
            return
        best = [p for p in candidates if p.strength == max(c.strength for c in candidates)]
        if len(best) > 1:
            answers = {p.name: {role: p.name} for p in best} | other_answers
            raise Ambiguity(
                f"Several columns could hold the {role}: "
                f"{', '.join(quoted(p.name) for p in best[:8])}. Which one does?",
                answers,
            )
        self.roles[role] = best[0]

    def named(self, role: str, *kinds: str) -> list[_Profile]:
        return [p for p in self.free(*kinds) if p.role == role]

    def split_columns(self) -> None:
        """Failures and suspensions in their own columns: as times, or as counts beside a time."""
        times = self.named("time", "number")
        failed = self.named("failures", "number", "empty")
        survived = self.named("suspensions", "number", "empty")
        flagged = [p for p in self.named("status", "number", "empty") if not p.binary]
        flagged_survivors = [p for p in flagged if code(p.name) in CENSORED_WORDS]
        survived = survived or (flagged_survivors if failed or len(flagged) > 1 else [])
        if survived:
            either = [*self.named("status", "number", "empty"), *times]
            failed = failed or [
                p for p in either if set(words(p.name)) & FAILED_WORDS and p not in survived
            ]
        elif failed and self.named("status"):
            self.fill("count", failed)
            return
        if failed and self.choices.status is None:
            if not survived and times and failed[0].codes <= {"0", "1"}:
                self.fill("status", failed)
                return
            self.fill("failures", failed)
            self.fill("suspensions", survived)

    def dates(self) -> None:
        dated = self.free("date") + [p for p in self.free("empty") if date_role(p.name) == "end"]
        dated += [p for p in self.free("number") if "date" in words(p.name)]
        if len(dated) + ("start" in self.roles) + ("end" in self.roles) < 2:
            return
        for role in ("start", "end"):
            self.fill(role, [p for p in dated if date_role(p.name) == role and p in self.free()])
        for role in ("start", "end"):
            rest = [p for p in dated if p in self.free()]
            self.fill(role, rest[:1] if len(dated) == 2 else rest)

    def time(self) -> None:
        named = self.named("time", "number") or self.named("time", "text")
        if self.free("date")[1:] and all(p.strength < 2 for p in named) and self.open("time"):
            named = []
        if not named and "time" not in self.roles:
            self.dates()
        if {"start", "end"} & self.roles.keys() or ("failures" in self.roles and not named):
            return
        numbers = [p for p in self.free("number") if p.role in ("", "group") and not p.binary]
        numbers = [p for p in numbers if not p.counts_rows] or numbers
        if not (named or numbers) and len(self.free("number")) == 1:
            numbers = self.free("number")
        self.fill("time", named or numbers, **{"Each column is a group": {"layout": "columns"}})

    def status(self) -> None:
        worded = [
            p
            for p in self.free("text")
            if p.codes & FAILED_WORDS - {"d"}
            and len(p.codes - FAILED_WORDS - CENSORED_WORDS) <= len(p.codes) // 3
        ]
        named = self.named("status", "number", "text", "empty")
        self.fill(
            "status",
            [p for p in named if p.kind != "empty"]
            or named
            or [p for p in worded if p.role != "aside"],
        )
        if not self.open("status") or "failures" in self.roles:
            return
        flags = [
            p
            for p in self.free("number", "text")
            if p.role == ""
            and not p.counts_rows
            and (p.binary or (p.unnamed and len(p.codes) <= 3 and p.codes <= {"0", "1", "2", "3"}))
        ]
        if len(flags) == 1 and flags[0].unnamed:
            self.roles["status"] = flags[0]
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

    def group(self) -> None:
        named = [
            p
            for p in self.named("group", "number", "text")
            if len(p.codes) < p.filled or p.strength > 1
        ]
        labels = [
            p
            for p in self.free("text")
            if p.role == ""
            and 1 < len(p.codes) <= p.filled / 2
            and p.filled == min(len(p.column), _PREVIEW)
        ]
        self.fill(
            "group",
            named or (labels if len(labels) == len(self.free()) == 1 else []),
            **{"None": {"group": ""}},
        )


def _groups_side_by_side(profiles: list[_Profile]) -> bool:
    """Whether the names and shapes say that each column of numbers is a group."""
    columns = [
        p
        for p in profiles
        if p.kind != "empty"
        and not (p.role == "aside" and (p.kind == "text" or p.counts_rows))
        and not (p.unnamed and p.counts_rows)
    ]
    if len(columns) < 2 or any(p.kind != "number" or p.binary or p.unnamed for p in columns):
        return False
    tokens = [set(words(re.sub("[0-9]+", " ", p.name))) for p in columns]
    if all(len(p.name) == 1 for p in columns) and "t" not in set.union(*tokens):
        return True
    if len({p.role for p in columns} - {"", "group"}) > 0 and len({p.role for p in columns}) > 1:
        return False
    if columns[0].role not in ("", "group", "time", "aside"):
        return False
    ragged = len({p.filled for p in columns}) > 1 or all(
        p.column.take(slice(_PREVIEW)).matches("[+]$").any() for p in columns
    )
    alike = bool(set.intersection(*tokens)) or all(each & GROUP_HINTS for each in tokens)
    lettered = all(any(len(word) == 1 for word in each) or each & GROUP_HINTS for each in tokens)
    return ragged or (alike and (columns[0].role != "time" or lettered))


def group_columns(columns: list[Column]) -> list[tuple[Column, Column | None]]:
    """For a column (or row) for each group: the times, each with the status column after it."""
    pairs: list[tuple[Column, Column | None]] = []
    for p in map(_profile, columns):
        if p.role == "status" and len(p.name) > 1 and pairs:
            pairs[-1] = pairs[-1][0], p.column
        elif (
            p.kind != "empty"
            and not (p.role == "aside" and (p.kind == "text" or p.counts_rows))
            and not (p.unnamed and p.counts_rows and len(columns) > 2)
        ):
            pairs.append((p.column, None))
    return pairs


def assign_roles(
    columns: list[Column], choices: Choices, reading: Reading
) -> dict[str, Column] | None:
    """The column for each role; None if each column is a group instead."""
    assignment = _Assignment(columns, choices)
    undecided = not assignment.roles and choices.layout in (None, "rows")
    if undecided and names_an_interval([p.name for p in assignment.profiles if p.kind != "text"]):
        raise not_right_censored(
            f"The columns are named {', '.join(quoted(c.name) for c in columns[:6])}"
        )
    transposed = reading.used.get("layout") == "rows"
    plain = not any(
        p.role in ("status", "count", "entry", "failures", "suspensions") and len(p.name) > 1
        for p in assignment.profiles
    )
    if choices.layout == "columns" or (
        undecided and ((transposed and plain) or _groups_side_by_side(assignment.profiles))
    ):
        return None
    assignment.split_columns()
    assignment.time()
    assignment.status()
    assignment.fill("count", assignment.named("count", "number"))
    if "time" in assignment.roles:
        assignment.fill("entry", assignment.named("entry", "number"))
    assignment.group()
    # Words without a column name may well be a status in a language that is not known here.
    assignment.fill(
        "status",
        [p for p in assignment.free("text") if p.unnamed and p.column is not columns[0]][:1],
    )
    roles = assignment.roles
    if not ({"time", "failures", "suspensions"} & roles.keys() or {"start", "end"} <= roles.keys()):
        raise Ambiguity(
            "No column of times, and no pair of start and end dates, was found. Which column "
            "holds the time?",
            {p.name: {"time": p.name} for p in assignment.profiles},
        )
    _question_entry(assignment)
    unexplained = [p for p in assignment.free("number") if p.unnamed and not p.counts_rows]
    if (
        unexplained
        and roles.get("time", unexplained[0]).unnamed
        and assignment.open("count")
        and choices.time is None
    ):
        name = unexplained[0].name
        raise Ambiguity(
            f"{name} holds numbers but has no name. What are they?",
            {f"The {role}": {role: name} for role in ("count", "group", "entry")}
            | {"Something else": {"count": ""}},
        )
    return {role: p.column for role, p in roles.items()}


def _question_entry(assignment: _Assignment) -> None:
    """Numbers named start and end can be ages, readings of a clock, or the ends of an interval."""
    roles = assignment.roles
    if "entry" not in roles or roles["entry"].strength > 1 or assignment.choices.entry:
        return
    entry, time = roles["entry"], roles["time"]
    if "status" not in roles and (time.column.missing | time.column.matches("(?i)^inf")).any():
        raise not_right_censored(
            f"The columns {quoted(entry.name)} and {quoted(time.name)} have open ends and no status"
        )
    calendar = all(re.fullmatch("(19|20)[0-9]{2}|[34][0-9]{4}", value) for value in entry.codes)
    if "status" not in roles or calendar or date_role(time.name) != "end":
        raise Ambiguity(
            f"What are {quoted(entry.name)} and {quoted(time.name)}? If the failure lies somewhere "
            "between them, the data are interval-censored, which is not supported.",
            {
                "The ages at which watching began and ended": {
                    "entry": entry.name,
                    "time": time.name,
                },
                "Readings of a clock: the life is their difference": {
                    "start": entry.name,
                    "end": time.name,
                },
                "The second is the life; the first does not matter": {
                    "entry": "",
                    "time": time.name,
                },
            },
        )
