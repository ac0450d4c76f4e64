"""The choices that reading a file involves, the questions about them, and the account of them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import pandas as pd

from ..checks import InputError
from .options import ROLES, Options

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 200_000_000
MOST_ROWS = 2_000_000
MOST_GROUPS = 100
MOST_CELLS = 25_000_000
MOST_COLUMNS = 300
BELOW_THE_DATA = "a total or a note below the data"
ON_REQUEST = "you asked for that"
"""The reason for rows that were left out by their numbers."""
LIMITS = MappingProxyType(
    {"bytes": MOST_BYTES, "rows": MOST_ROWS, "columns": MOST_COLUMNS, "groups": MOST_GROUPS}
)


class BadRows(InputError):
    """Cells that cannot be read. The rest of a table can be, without their rows."""

    def __init__(self, message: str, reason: str, rows: Sequence[int]) -> None:
        super().__init__(message)
        self.reason, self.rows = reason, rows
        self.answers: dict[str, Options] = {}


class Ambiguity(InputError):
    """The file can be read in more than one way. `answers` maps each way to its arguments.

    Where no list of answers would do, `argument` names the one to supply, and `values` lists what
    it can be made of.

    Attributes
    ----------
    answers : dict
        For each way, the arguments that choose it.
    argument, values
        What to supply instead, and its choices.
    """

    def __init__(
        self,
        question: str,
        answers: Mapping[str, Mapping[str, Any]] | None = None,
        *,
        argument: str = "",
        values: Collection[str] = (),
    ) -> None:
        self.question, self.answers = question, dict(answers or {})
        self.argument, self.values = argument, tuple(values)
        ways = [
            ", ".join(f"{k}={v!r}" for k, v in way.items() if v is not None)
            for way in self.answers.values()
        ]
        open_way = (
            [f"{argument}=..."] if argument and (len(self.values) not in (1, 2) or not ways) else []
        )
        super().__init__(f"{question} Pass {' or '.join(open_way + ways[:6])}.")


@dataclass(frozen=True)
class Concern:
    """Something that may make the results mislead, with the options that settle it each way.

    Attributes
    ----------
    text : str
    answers : dict
        For each way to settle it, the reader's options.
    """

    text: str
    answers: Mapping[str, Options]
    factors: Sequence[str] = ()
    """If it is that the lives depend on unused columns: those."""


@dataclass(frozen=True)
class Assumption:
    """A choice that the file does not prove, with the options that make it otherwise."""

    text: str
    answers: Mapping[str, Options]
    doubt: float = 0.0
    """From 0, for all but proved, to 1, for all but a toss-up. It ranks, and is no probability."""
    columns: Sequence[str] = ()
    """Those whose role is in doubt."""
    parts: Sequence["Assumption"] = ()
    """If it stands for several slight ones: those."""
    of_layout: bool = False
    """Whether it is about the table as a whole."""

    @property
    def grave(self) -> bool:
        return self.doubt > 0.5


@dataclass(frozen=True, eq=False)
class Paths:
    """Repeated measurements of each unit."""

    rows: pd.DataFrame
    """With the columns unit, time and value. A unit is a place among the names."""
    units: Sequence[str]
    name: str
    threshold: float | None


@dataclass(repr=False)
class Reading:
    """What was understood. Each choice in `used` can be overridden by the argument of that name.

    Attributes
    ----------
    used : dict
        The options that read the file in this way, with no assumption.
    sheets, columns : list of str
        Those on offer.
    concerns : list
        What may mislead, each with `.text` and `.answers`.
    assumptions : list
        The choices that neither the file nor you settled, the most doubtful first. Each has
        `.text`, and its alternatives as `.answers`.
    """

    used: dict[str, Any] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    statuses: dict[str, bool] = field(default_factory=dict)
    """Each value of the status column, and whether it means a failure."""
    left_out: dict[str, list[int]] = field(default_factory=dict)
    """For each reason, the rows left out, numbered as in the file."""
    notes: list[str] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)
    """The table's first cells, under `columns`."""
    set_aside: dict[str, str] = field(default_factory=dict)
    """Each column that has no role, and why."""
    concerns: list[Concern] = field(default_factory=list)
    doubtful_step: float | None = None
    """The grid of the times, if it matters how they were rounded to it and that is not known."""
    factors: list[str] = field(default_factory=list)
    """The other columns that a regression starts from."""
    assumptions: list[Assumption] = field(default_factory=list)
    values: dict[str, list[str]] = field(default_factory=dict)
    """For each column that has few enough to be a status, its different values."""
    rows_lost: int = 0
    """How many of the rows left out held a unit, but had no time or a bad cell."""
    categorical: list[str] = field(default_factory=list)
    """The columns whose type says that they hold labels."""
    without_stress: list[int] = field(default_factory=list)
    """The rows that lack the value of a stress, numbered as in the file."""
    given: dict[str, Any] = field(default_factory=dict)
    """The options that were given. The rest of `used` was proposed."""
    unconfirmed: list[str] = field(default_factory=list)
    """The factors of which nobody has said that they were known at the start."""
    telltales: dict[str, str] = field(default_factory=dict)
    """The columns that seem to be made from the outcome, each with the sign of that."""
    rows_chosen: str = ""
    """A sentence on which rows are used, if some were chosen."""
    misfits: list[str] = field(default_factory=list)
    """If it was read in the way of a saved study: what no longer fits."""
    paths: Paths | None = None
    """The measurements, in a study of degradation."""
    examples: dict[str, list[str]] = field(default_factory=dict)
    """A few different values of each column."""
    kinds: dict[str, str] = field(default_factory=dict)
    """Whether each column holds numbers, dates or text, or is empty."""

    def __repr__(self) -> str:
        roles = ", ".join(f"{role} {self.used[role]!r}" for role in ROLES if self.used.get(role))
        return f"<Reading: {roles or self.used.get('layout')}; {len(self.concerns)} warnings>"

    @property
    def in_force(self) -> dict[str, Any]:
        """The options used, and those given that a reading which stopped did not come to."""
        return self.given | {name: value for name, value in self.used.items() if value is not None}

    @property
    def warnings(self) -> list[str]:
        """Sentences on what may make the results mislead: the concerns, then grave assumptions."""
        grave = [each.text for each in self.assumptions if each.grave]
        return [concern.text for concern in self.concerns] + grave

    def warn(self, text: str, answers: Mapping[str, Options]) -> None:
        self.concerns.append(Concern(text, answers))

    def leave_out(self, reason: str, rows: Collection[int], *, lost: bool = False) -> None:
        self.rows_lost += len(rows) if lost else 0
        if len(rows):
            self.left_out.setdefault(reason, []).extend(map(int, rows))


def quoted(text: object) -> str:
    """A cell or a name, short and on one line, for a message."""
    flat = " ".join(str(text)[:200].split()).replace('"', "'")
    return f'"{flat[:40]}..."' if len(flat) > 40 else f'"{flat}"'


def too_many_rows() -> InputError:
    return InputError(
        f"The file has more than {MOST_ROWS:,} rows of data, which is the limit. Merge equal times "
        "into one row with a count column."
    )


def too_many_columns(count: int) -> InputError:
    return InputError(
        f"The table has {count:,} columns, and the limit is {MOST_COLUMNS}. Keep only those needed."
    )


def too_many_cells() -> InputError:
    return InputError(f"The file has over {MOST_CELLS:,} cells. Keep only the columns needed.")


def too_much_unpacked() -> InputError:
    return InputError(
        f"The file unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is the limit. "
        "Keep only the columns needed."
    )


def require_size(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise too_many_columns(columns)
    if rows > MOST_ROWS:
        raise too_many_rows()
    if rows * columns > MOST_CELLS:
        raise too_many_cells()


def too_many_groups(count: int) -> InputError:
    return InputError(
        f"The file has {count:,} groups, and the limit is {MOST_GROUPS}. Choose another group "
        "column or none, or split it at a number or a date."
    )
