"""What a column's name and cells suggest, and which role each column has."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ..caching import cached_property
from ..checks import FloatArray, InputError, IntArray
from .choices import quoted
from .dates import COMPACT_DATE, DATE, MONTH, rough_days
from .decode.grid import ERROR_VALUE, Column
from .numbers import INFINITE, NUMBER, RANGE, UNIT, without_thousands_spaces
from .options import FACTOR_ROLES, ROLES, SEVERAL, Choices
from .statuses import MOST_STATUSES, code
from .vocabulary import (
    ALSO_AMOUNTS,
    CENSORED_WORDS,
    DEGREES,
    FAILED_WORDS,
    INTERVAL_WORDS,
    LEFT_WORDS,
    NO_WORDS,
    UNIT_WORDS,
    YES_WORDS,
    hints,
    name_words,
    names_a_batch,
    names_strains,
    own_words,
    role_of,
    says_failed,
)

# One column can say both whether a unit failed and how, or both when and whether.
_MAY_SHARE = {("status", "mode"), ("group", "id"), ("group", "factors"), ("end", "status")}
_MAY_SHARE |= {("id", "batch"), ("group", "stress"), ("stress", "factors"), ("batch", "factors")}
_MAY_SHARE |= {(role, "known") for role in ("group", "stress", "batch", "factors")}
_MAY_SHARE |= {("start", "group"), ("in_service", "group")}
_MOST_CODES = 10 * MOST_STATUSES
_DECIMAL_COMMA = r",\d{1,2}[+ ]*$|,\d{4}|\.\d{3},"
_PLAIN_NUMBER = r"^[-+]?(inf|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?)$"


def rough_values(column: Column, decimal: str | None = None) -> FloatArray:
    """Good enough to weigh a reading by: nan where a cell is no plain number."""
    if column.matches(r"^[0-9]{1,18}$" if decimal == "," else r"^[0-9]{1,18}(\.[0-9]+)?$").all():
        return np.asarray(column.cells.cast("float64"))
    cells, places = column.distinct()
    texts = pc.replace_substring_regex(cells, f"^>|(?: {UNIT})?[+ ]*$", "")
    texts = without_thousands_spaces(texts)
    if decimal == "," or (decimal is None and column.matches(_DECIMAL_COMMA).any()):
        texts = pc.replace_substring(pc.replace_substring(texts, ".", ""), ",", ".")
    texts = pc.replace_substring(pc.replace_substring(texts, ",", ""), "−", "-")
    texts = pc.replace_substring_regex(texts, f"^(?:{INFINITE})$", "inf")
    # Not by pandas, which crashes on an id that looks like a number with a vast exponent.
    numbers = pc.if_else(pc.match_substring_regex(texts, _PLAIN_NUMBER), texts, "nan")
    return np.asarray(numbers.cast("float64"))[places]


def number_in(text: str) -> float:
    """Return the number that a user typed, or nan if it is none."""
    return float(rough_values(Column.of("", [text]))[0])


@dataclass(frozen=True, eq=False)
class Profile:
    column: Column

    @property
    def name(self) -> str:
        return self.column.name

    @cached_property
    def given(self) -> Column:
        """The cells that are not missing."""
        return self.column.take(~self.column.missing)

    @property
    def filled(self) -> int:
        return len(self.given)

    @cached_property
    def values(self) -> FloatArray:
        return rough_values(self.column)

    @cached_property
    def kind(self) -> str:
        """number, date, text or empty."""
        given = self.given
        if len(given) == 0:
            return "empty"
        compact = self.hints & {"start", "end"} and given.matches(COMPACT_DATE).all()
        if compact or given.matches(f"{DATE}|{MONTH}").mean() > 0.5:
            return "date"
        numbers = given.matches(f"{NUMBER}|{RANGE}|^(?:{INFINITE})$") | given.matches(ERROR_VALUE)
        return "number" if numbers.mean() >= 0.5 else "text"

    @cached_property
    def codes(self) -> frozenset[str]:
        """Its different values as statuses. Of very many, only the first few hundred."""
        cells = self.given.distinct()[0]
        if len(cells) > _MOST_CODES:
            return frozenset(cells[: _MOST_CODES + 1].to_pylist())
        return frozenset(map(code, cells.to_pylist()))

    @cached_property
    def variety(self) -> int:
        """The number of its different values."""
        return len(self.codes) if len(self.codes) <= _MOST_CODES else len(self.given.distinct()[0])

    @cached_property
    def levels(self) -> int:
        """As labels, where NA and None are names like any other."""
        return int(pc.sum(pc.not_equal(self.column.distinct()[0], "")).as_py() or 0)

    @cached_property
    def role(self) -> str:
        role = self._named[0]
        answers = YES_WORDS | NO_WORDS | FAILED_WORDS | CENSORED_WORDS
        if role == "failures" and self.kind == "text" and self.codes <= answers:
            return "status"
        if self.words == {"survival"} and self.binary:
            return "status"
        # C, N and Sn are chemical elements too.
        return "" if role in ("status", "count") and self._is_measured else role

    @cached_property
    def _is_measured(self) -> bool:
        """Whether many of its values are fractions, as no code, count or name is."""
        fractions = self.given.matches("^-?[0-9]*[.,][0-9]*[1-9][0-9]*$")
        in_thousands = self.given.matches("^[1-9][0-9]{0,2}[.,][0-9]{3}$")
        return bool(10 * (fractions & ~in_thousands).sum() > self.filled and self.variety > 2)

    @cached_property
    def _named(self) -> tuple[str, int]:
        return role_of(self.name)

    @property
    def strength(self) -> int:
        return self._named[1]

    @cached_property
    def words(self) -> set[str]:
        return set(name_words(self.name))

    @cached_property
    def own_words(self) -> frozenset[str]:
        return own_words(self.name)

    @cached_property
    def time_score(self) -> float:
        """How surely it is named as a life: 3 for "time", down to 0 for a name that is silent."""
        if self.role == "suspensions" and self.words & UNIT_WORDS.keys():  # "Running hours"
            return 2
        if self.role != "time" or "cost" in self.hints:
            return 0
        if re.fullmatch("(?i)t[0-9]+", self.name):  # These are as often treatments.
            return 1
        if re.search(r"(?i)\w[ _](day|week|month)[ _]?[0-9]+$", self.name):  # Measured on that day
            return 0
        if self.name == "T" and self.variety <= min(8, self.filled / 3):  # A few temperatures
            return 0.5
        qualified = any(word.isalpha() and role_of(word)[0] != "time" for word in self.own_words)
        return {3: 3, 2: 2.5, 1: 1}[self.strength] - 0.5 * (qualified and self.strength > 1)

    @cached_property
    def worded(self) -> bool:
        """Whether its values are mostly words for failing and surviving."""
        if self.kind != "text" or len(texts := self.given.distinct()[0]) > MOST_STATUSES:
            return False
        said = [says_failed(text) for text in texts.to_pylist()]
        return any(said) and said.count(None) <= len(said) // 3 and not self.codes <= {"c", "d"}

    @cached_property
    def days(self) -> FloatArray:
        return rough_days(self.column)

    @cached_property
    def hints(self) -> set[str]:
        found = hints(self.name)
        if "stress" in found and names_strains(self.name, self.values[:_MOST_CODES]):
            return found - {"stress"} | {"kind"}
        if self.name.lower().endswith("id") and self.holds_serial_numbers:
            return found | {"id"}
        return found - {"id"} if "id" in found and self._is_measured else found

    @property
    def unnamed(self) -> bool:
        return re.fullmatch("Column [0-9]+", self.name) is not None

    @cached_property
    def binary(self) -> bool:
        return bool(self.codes) and (self.codes <= YES_WORDS | NO_WORDS or self.codes == {"1", "2"})

    @cached_property
    def counts_rows(self) -> bool:
        if self.kind != "number":
            return False
        values = self.values[~self.column.missing]
        return values.size > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    @cached_property
    def whole(self) -> bool:
        """Whether it could count units."""
        if self.kind != "number":
            return False
        values = self.values[~np.isnan(self.values)]
        counts = (values >= 0) & (values == values.round()) & (values < np.inf)
        return values.size > self.filled / 2 and bool(counts.all())

    @cached_property
    def holds_serial_numbers(self) -> bool:
        """Whether its numbers run 1, 2, 3 and so on, as those of units or series do."""
        if self.levels < 5 or not (self.given.matches("^[0-9]{1,15}([.]0)?$")).all():
            return False
        numbers = pd.unique(self.values[~np.isnan(self.values)])
        if numbers.size < 5 or np.ptp(numbers) >= 1.5 * numbers.size:
            return False
        named = re.search(r"(?i)(id|index|idx|\bno|\bnr|#)\W*$", self.name.replace("_", " "))
        in_turn = numbers.size > 10 and numbers[0] == 1 and (np.diff(numbers) > 0).all()
        return bool(named or in_turn or numbers.size == self.filled >= 20)

    @cached_property
    def names_batches(self) -> bool:
        """Whether it is named as a batch, and holds labels that could be those of batches."""
        if not names_a_batch(self.name) or self.levels < 2 or self.codes <= DEGREES | NO_WORDS:
            return False
        if self.kind != "number":
            return self.kind != "empty"
        # Under "heat" or "charge", a few numbers far apart are more likely amounts.
        far_apart = self.levels < 6 and 2 * self.levels < np.nanmax(self.values) < 1000
        return self.whole and not (far_apart and self.words & ALSO_AMOUNTS)

    @property
    def names_intervals(self) -> bool:
        """Whether it says of each row if it is left, interval or right censored."""
        inexact = LEFT_WORDS | INTERVAL_WORDS
        known = self.codes <= inexact | FAILED_WORDS | CENSORED_WORDS | {"r", "e"}
        spelt_out = bool(self.codes & inexact - {"l", "i"})
        sides = self.codes <= {"left", "right"} and self.role != "status"
        return self.role != "entry" and known and spelt_out and not sides


def series_of(columns: list[Profile], size: int) -> IntArray:
    """A number for each combination of their values."""
    if not columns:
        return np.zeros(size, np.intp)
    series = columns[0].column.distinct()[1].astype(np.intp)
    for p in columns[1:]:
        cells, places = p.column.distinct()
        series = pd.factorize(series * len(cells) + places)[0]
    return series


def count_combinations(*columns: np.ndarray) -> int:
    """Return the number of different rows that these columns make."""
    return int((~pd.DataFrame(dict(enumerate(columns))).duplicated()).sum())


class Table:
    """The columns, with the roles that the options give them."""

    def __init__(self, profiles: list[Profile], choices: Choices) -> None:
        self.profiles, self.choices = profiles, choices
        self.roles: dict[str, list[Profile]] = {}
        for role in (*ROLES, *FACTOR_ROLES):
            given = getattr(choices, role) or []
            names = given if isinstance(given, list | tuple) else [given]
            if len(names) > 1 and role not in (*SEVERAL, *FACTOR_ROLES):
                raise InputError(f"Only one column can hold the {role}.")
            for name in filter(lambda each: each != "", names):
                self.roles[role] = [*self.all(role), self._find(name, role)]

    def _find(self, name: object, role: str) -> Profile:
        matching = [p for p in self.profiles if p.name == name] or [
            p for p in self.profiles if p.name.lower() == str(name).strip().lower()
        ]
        if not matching:
            names = ", ".join(quoted(p.name) for p in self.profiles[:12])
            raise InputError(
                f"There is no column {quoted(name)} for the {role}. The columns are {names}."
            )
        if any(
            matching[0] in taken and (other, role) not in _MAY_SHARE
            for other, taken in self.roles.items()
        ):
            raise InputError(
                f"The column {quoted(name)} is chosen twice. Give each role its own column."
            )
        return matching[0]

    def all(self, role: str) -> list[Profile]:
        return self.roles.get(role, [])

    def get(self, role: str) -> Profile | None:
        return next(iter(self.all(role)), None)

    def has(self, *roles: str) -> bool:
        """Whether any of them has a column."""
        return any(role in self.roles for role in roles)

    def free(self, *kinds: str) -> list[Profile]:
        taken = {p for each in self.roles.values() for p in each}
        return [
            p
            for p in self.profiles
            if p not in taken
            and p.name not in self.choices.ignore
            and (not kinds or p.kind in kinds)
        ]

    def is_steady(self, p: Profile) -> bool:
        """Return whether a column keeps one value in all the rows of each named unit."""
        unit = series_of(self.all("id"), len(p.column))
        return count_combinations(unit, p.column.distinct()[1]) == int(unit.max()) + 1

    def series(self) -> IntArray:
        """A number for each unit. Ids may start again in each group."""
        return series_of([*self.all("group"), *self.all("id")], len(self.profiles[0].column))
