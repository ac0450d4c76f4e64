"""A status or mode column, by its few distinct codes."""

import re
from collections.abc import Collection, Iterable

import numpy as np
import pyarrow.compute as pc

from ..checks import BoolArray, InputError
from .choices import MOST_GROUPS, quoted
from .dates import DATE
from .decode.grid import Column
from .vocabulary import words

MOST_STATUSES = 30
A_DATE = "a date"
"""The one code of all the dates in a status column, which is blank for the other outcome."""


def code(cell: object) -> str:
    """A status without its case, spaces and trailing zeros."""
    text = str(cell).strip().lstrip("'")
    if number := re.fullmatch(r"(-?[0-9]+)(?:[.,]0*)?(?:[eE][-+]?0+)?", text):
        return number[1]
    return text.lower() if re.search("[0-9]", text) else "".join(words(text)) or text


class Statuses:
    def __init__(self, column: Column, *, modes: bool = False) -> None:
        if pc.any(pc.match_substring_regex(pc.unique(column.cells), DATE)).as_py():
            dated = pc.if_else(column.matches(DATE), A_DATE, column.cells)
            column = Column(column.name, dated, column.rows)
        (cells, self.places), most = column.distinct(), MOST_GROUPS if modes else MOST_STATUSES
        if len(cells) > 5 * most or len(set(map(code, cells.to_pylist()))) > most:
            raise InputError(
                f"The column {quoted(column.name)} has {len(cells):,} different values, too many "
                "for a status or a mode. Choose another column, or none."
            )
        self.column, self.texts = column, cells.to_pylist()
        self.codes = [code(text) for text in self.texts]
        self.shown = dict(
            sorted(dict(zip(self.codes[::-1], self.texts[::-1], strict=True)).items())
        )
        missing = Column("", cells, np.arange(len(cells))).missing
        self.blank = {each for each, none in zip(self.codes, missing, strict=True) if none}
        if any(text.startswith(("#", "Err:")) for text in self.texts):
            column.refuse_errors()

    def rows_with(self, values: Iterable[object]) -> BoolArray:
        wanted = set(map(code, values))
        return np.array([value in wanted for value in self.codes], dtype=bool)[self.places]

    @property
    def unknown(self) -> set[str]:
        """The codes that give no outcome. A blank beside one mark, as x, is the other outcome."""
        marked = len(self.shown) <= 2 and not self.shown.keys() & {"0", "na", "nan"}
        if code(A_DATE) in self.shown or marked:
            return set()
        return self.blank | self.shown.keys() & {"unknown"}

    def refuse_unknown(self) -> None:
        self.column.refuse(
            self.rows_with(self.unknown),
            "so it is not known if the unit failed. Fill it in or delete the row.",
        )

    def holds_any(self, values: Collection[object]) -> bool:
        return not (any(map(code, values)) and self.codes) or bool(self.rows_with(values).any())
