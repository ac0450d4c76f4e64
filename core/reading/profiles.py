"""What a column's name and first rows suggest, and which roles the user has settled."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from ..checks import FloatArray, InputError
from .choices import ROLES, Choices, quoted
from .dates import COMPACT_DATE, DATE
from .decode.grid import ERROR_VALUE, Column
from .numbers import INFINITE, NUMBER, RANGE
from .statuses import code
from .vocabulary import (
    CENSORED_WORDS,
    FAILED_WORDS,
    INTERVAL_WORDS,
    LEFT_WORDS,
    NO_WORDS,
    YES_WORDS,
    date_role,
    hints,
    role_of,
)

PREVIEW = 2000
_DECIMAL_COMMA = r",\d{1,2}[+ ]*$|,\d{4}|\.\d{3},"
_PLAIN_NUMBER = r"^[-+]?(inf|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?)$"


def rough_values(column: Column, decimal: str | None = None) -> FloatArray:
    """Good enough to weigh a reading by: nan where a cell is no plain number."""
    texts = pc.replace_substring_regex(column.cells, "^>|[+ ]+$", "")
    if decimal == "," or (decimal is None and column.matches(_DECIMAL_COMMA).any()):
        texts = pc.replace_substring(pc.replace_substring(texts, ".", ""), ",", ".")
    texts = pc.replace_substring(pc.replace_substring(texts, ",", ""), "−", "-")
    texts = pc.replace_substring_regex(texts, f"^(?:{INFINITE})$", "inf")
    # Not by pandas, which crashes on an id that looks like a number with a vast exponent.
    numbers = pc.if_else(pc.match_substring_regex(texts, _PLAIN_NUMBER), texts, "nan")
    return np.asarray(numbers.cast("float64"))


@dataclass(frozen=True, eq=False)
class Profile:
    column: Column

    @property
    def name(self) -> str:
        return self.column.name

    @cached_property
    def head(self) -> Column:
        return self.column.take(slice(PREVIEW))

    @cached_property
    def given(self) -> Column:
        """The first cells that are not missing."""
        return self.head.take(~self.head.missing)

    @property
    def filled(self) -> int:
        return len(self.given)

    @cached_property
    def values(self) -> FloatArray:
        return rough_values(self.head)

    @cached_property
    def kind(self) -> str:
        """number, date, text or empty."""
        given = self.given
        if len(given) == 0:
            return "empty"
        compact = date_role(self.name) and given.matches(COMPACT_DATE).all()
        if compact or given.matches(DATE).mean() > 0.5:
            return "date"
        months = given.matches("^(19|20)[0-9]{2}-(0[1-9]|1[0-2])$")
        numbers = given.matches(f"{NUMBER}|{RANGE}|^(?:{INFINITE})$") | given.matches(ERROR_VALUE)
        return "number" if (numbers & ~months).mean() >= 0.5 else "text"

    @cached_property
    def codes(self) -> frozenset[str]:
        return frozenset(map(code, self.given.distinct()[0].to_pylist()))

    @cached_property
    def levels(self) -> int:
        """As labels, where NA and None are names like any other."""
        return len(set(self.head.distinct()[0].to_pylist()) - {""})

    @cached_property
    def role(self) -> str:
        role = role_of(self.name)[0]
        answers = YES_WORDS | NO_WORDS | FAILED_WORDS | CENSORED_WORDS
        if role == "failures" and self.kind == "text" and self.codes <= answers:
            return "status"
        return role

    @property
    def strength(self) -> int:
        return role_of(self.name)[1]

    @cached_property
    def hints(self) -> set[str]:
        return hints(self.name)

    @property
    def unnamed(self) -> bool:
        return re.fullmatch("Column [0-9]+", self.name) is not None

    @property
    def binary(self) -> bool:
        return bool(self.codes) and (self.codes <= YES_WORDS | NO_WORDS or self.codes == {"1", "2"})

    @cached_property
    def counts_rows(self) -> bool:
        cells = self.given.cells.to_pylist()
        return len(cells) > 2 and any(
            cells == [str(i + first) for i in range(len(cells))] for first in (0, 1)
        )

    @property
    def whole(self) -> bool:
        """Whether it could count units."""
        values = self.values[~self.head.missing]
        return self.kind == "number" and bool(
            ((values >= 0) & (values == values.round()) & (values < np.inf)).all()
        )

    @property
    def names_intervals(self) -> bool:
        """Whether it says of each row if it is left, interval or right censored."""
        inexact = LEFT_WORDS | INTERVAL_WORDS
        known = self.codes <= inexact | FAILED_WORDS | CENSORED_WORDS | {"r", "e"}
        spelt_out = bool(self.codes & inexact - {"l", "i"})
        sides = self.codes <= {"left", "right"} and self.role != "status"
        return self.role != "entry" and known and spelt_out and not sides


class Table:
    """The columns, and the roles that have been given out."""

    def __init__(self, columns: list[Column], choices: Choices) -> None:
        self.profiles, self.choices = [Profile(column) for column in columns], choices
        self.roles: dict[str, Profile] = {}
        self.groups: list[Profile] = []
        self.factors: list[Profile] = []
        """Those that the user has named. One may make the groups too."""
        for role in ROLES:
            chosen = getattr(choices, role) or []
            for name in chosen if isinstance(chosen, list | tuple) else [chosen]:
                self.give(role, self._find(name, role))
        self.factors = [self._find(name, "factors") for name in choices.factors or ()]

    def _find(self, name: object, role: str) -> Profile:
        matching = [p for p in self.profiles if p.name == name] or [
            p for p in self.profiles if p.name.lower() == str(name).strip().lower()
        ]
        if not matching:
            names = ", ".join(quoted(p.name) for p in self.profiles[:12])
            raise InputError(
                f"There is no column {quoted(name)} for the {role}. The columns are {names}."
            )
        # One column can say both whether a unit failed and how.
        sharing = self.roles.get("status") if role == "mode" else None
        if (
            matching[0] not in self.free()
            and matching[0] is not sharing
            and name not in self.choices.ignore
            and not (role == "factors" and matching[0] in self.groups)
        ):
            raise InputError(
                f"The column {quoted(name)} is chosen twice. Give each role its own column."
            )
        return matching[0]

    def give(self, role: str, profile: Profile) -> None:
        if role == "group":
            self.groups.append(profile)
        else:
            self.roles[role] = profile

    def open(self, role: str) -> bool:
        taken = role in self.roles or (role == "group" and self.groups)
        return not taken and getattr(self.choices, role) is None

    def free(self, *kinds: str) -> list[Profile]:
        taken = [*self.roles.values(), *self.groups, *self.factors]
        return [
            p
            for p in self.profiles
            if p not in taken
            and p.name not in self.choices.ignore
            and (p.kind in kinds or not kinds)
        ]

    def named(self, role: str, *kinds: str) -> list[Profile]:
        return [p for p in self.free(*kinds) if p.role == role]

    def pool(self, role: str, candidates: list[Profile]) -> list[Profile]:
        """The candidates for a role, unless the user has settled it."""
        if role in self.roles:
            return [self.roles[role]]
        return candidates if self.open(role) else []
