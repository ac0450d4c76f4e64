"""The choices that reading a file involves, the questions about them, and the account of them."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..checks import InputError

MOST_BYTES = 50_000_000
MOST_ROWS = 2_000_000
MOST_GROUPS = 100
MOST_CELLS = 25_000_000
LAYOUTS = ("table", "columns", "rows", "list")
ROLES = ("time", "status", "count", "entry", "group", "start", "end", "failures", "suspensions")


@dataclass(frozen=True)
class Choices:
    """The keyword arguments of `read_lifetimes`. None means: work it out from the file."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    layout: str | None = None
    time: str | None = None
    status: str | None = None
    count: str | None = None
    entry: str | None = None
    group: str | None = None
    start: str | None = None
    end: str | None = None
    failures: str | None = None
    suspensions: str | None = None
    failed: Collection[object] | None = None
    dayfirst: bool | None = None
    cutoff: str | datetime.date | None = None
    unit: str | None = None


class Ambiguity(InputError):
    """The file can be read in more than one way. `answers` maps each way to its arguments.

    Where no list of answers would do, `argument` names the one to supply, and `values` lists what
    it can be made of.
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
        ways = [", ".join(f"{k}={v!r}" for k, v in way.items()) for way in self.answers.values()]
        super().__init__(f"{question} Pass {' or '.join(ways[:6]) or argument + '=...'}.")


@dataclass
class Reading:
    """What was understood. Each choice in `used` can be overridden by the argument of that name."""

    used: dict[str, Any] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    statuses: dict[str, bool] = field(default_factory=dict)
    """Each value of the status column, and whether it means a failure."""
    left_out: dict[str, list[int]] = field(default_factory=dict)
    """For each reason, the rows left out, numbered as in the file."""
    notes: list[str] = field(default_factory=list)

    def leave_out(self, reason: str, rows: Collection[int]) -> None:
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
