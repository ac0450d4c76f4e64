"""Columns whose names count something, and stacking them into one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ..choices import require_size
from ..dates import is_date, rough_days
from ..decode.grid import Column
from ..options import Options
from ..profiles import Profile

_NUMBERED = re.compile(r"(\D*?)[\s_.-]*([0-9]+(?:[.,][0-9]+)?)[\s_]*(\D*)")


@dataclass(frozen=True)
class Reshaped:
    columns: list[Column]
    layout: str
    options: dict[str, Any]
    """What the layout itself says of the new columns."""
    text: str
    """How the table was read, as a sentence."""
    others: dict[str, Options] = field(default_factory=dict)
    """The other ways to read it, beside leaving it as it is."""


class Run(NamedTuple):
    """Columns such as day3, day6 and day9."""

    words: str
    numbers: list[float]
    members: list[Profile]

    @property
    def values(self) -> np.ndarray:
        return np.column_stack([p.values for p in self.members])


def runs_in(profiles: Sequence[Profile], least: int = 2) -> list[Run]:
    """Return each set of columns of numbers whose names differ only in a number.

    Names that are dates count the days since the first.
    """
    runs: dict[str, Run] = {}
    dated = [p for p in profiles if is_date(p.name) and p.kind in ("number", "empty")]
    for p in profiles:
        found = _NUMBERED.fullmatch(re.sub(r"(?<=[0-9])\s*\(.*\)$", "", p.name))  # "day 1 (May 10)"
        if found and p.kind in ("number", "empty") and not p.unnamed and p not in dated:
            words = f"{found[1]} {found[3]}".strip()
            run = runs.setdefault(words.lower(), Run(words, [], []))
            run.numbers.append(float(found[2].replace(",", ".")))
            run.members.append(p)
    if dated:
        days = rough_days(Column.of("", [p.name for p in dated]))
        runs["a date"] = Run("day", (days - days.min()).tolist(), dated)
    return [_rising(run) for run in runs.values() if len(run.members) >= least]


def _rising(run: Run) -> Run:
    if (np.diff(run.numbers) < 0).all():
        return Run(run.words, run.numbers[::-1], run.members[::-1])
    return run


def melted(
    kept: Sequence[Profile], members: Sequence[Profile], name: str, labels: dict[str, Sequence[str]]
) -> list[Column]:
    """Stack some columns under one name, with a row for each filled cell.

    `labels` gives new columns, with a text for each member. The cells of one row stay together.
    """
    size = len(members[0].column)
    require_size(size * len(members), len(kept) + len(labels) + 1)
    row, member = np.nonzero(np.column_stack([~p.column.missing for p in members]))
    rows = members[0].column.rows[row]
    cells = pa.concat_arrays([p.column.cells for p in members]).take(member * size + row)
    added = [
        Column(n, pa.array(texts, pa.string()).take(member), rows) for n, texts in labels.items()
    ]
    return [*(p.column.at(row) for p in kept), *added, Column(name, cells, rows)]


def free_name(name: str, profiles: Sequence[Profile]) -> str:
    """Return a name for a new column that no other has."""
    taken = {p.name.lower() for p in profiles}
    while name.lower() in taken:
        name += " (across)"
    return name


def with_row_names(kept: list[Profile], size_of: Profile) -> tuple[list[Profile], str]:
    """Return the columns with one that names each row, and its name. It is made if need be."""
    for p in kept:
        names_things = p.kind == "text" or p.counts_rows or p.names_batches or "id" in p.hints
        if names_things and p.levels == len(p.column):
            return kept, p.name
    name, rows = free_name("Row", kept), size_of.column.rows
    column = Column(name, pa.array(np.arange(1, rows.size + 1).astype(str), pa.string()), rows)
    return [Profile(column), *kept], name
