"""A file's cells as text, in one flat Arrow array: a million rows would not fit as Python lists."""

import itertools
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...caching import cached_property
from ...checks import BoolArray, IntArray
from ..choices import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    BadRows,
    quoted,
    too_many_cells,
    too_many_rows,
)

_SPACE = " \t\r\n\u00a0\u202f\u2009\u3000\u200b\u200e\u200f\ufeff"
_MISSING = r"(?i)^(|na|n/a|n\.a\.|nan|null|none|missing|\.|-|--|–|—|\*|\?|\[(not \w+|unknown)\])$"
ERROR_VALUE = r"(?i)^(#(n/a|nv|[a-z/0]+[!?]|###+)|err:[0-9]+)$"


class Categories(NamedTuple):
    """The labels that a column's type declares, even if they look like numbers."""

    labels: tuple[str, ...]
    ordered: bool

    def in_order(self, labels: list[str]) -> list[str]:
        """Sort tidied labels as they were declared. Any others come last."""
        places = {tidy_label(label): place for place, label in enumerate(self.labels)}
        return sorted(labels, key=lambda label: places.get(label, len(places)))


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: Any
    rows: IntArray
    """The row of the file that each cell is in."""
    unit: str = ""
    """Of its numbers, if their type gives one."""
    categories: "Categories | None" = None
    is_heading: bool = False
    """Whether its cells stood over blocks of the table, or are the names of sheets."""

    @classmethod
    def of(cls, name: str, texts: Sequence[str]) -> "Column":
        return cls(name, pa.array(texts, pa.string()), np.arange(1, len(texts) + 1))

    def __len__(self) -> int:
        return self.rows.size

    def matches(self, pattern: str) -> BoolArray:
        cells, places = self._encoded
        return np.asarray(pc.match_substring_regex(cells, pattern), dtype=bool).take(places)

    @cached_property
    def missing(self) -> BoolArray:
        return self.matches(_MISSING)

    def refuse_errors(self) -> None:
        self.refuse(self.matches(ERROR_VALUE), "which is a spreadsheet's error. Correct the cell.")

    def take(self, chosen: BoolArray | slice) -> "Column":
        if isinstance(chosen, slice):
            return replace(self, cells=self.cells[chosen], rows=self.rows[chosen])
        if chosen.all():
            return self
        return replace(self, cells=self.cells.filter(pa.array(chosen)), rows=self.rows[chosen])

    def at(self, places: IntArray) -> "Column":
        return replace(self, cells=self.cells.take(places), rows=self.rows[places])

    def distinct(self) -> tuple[Any, IntArray]:
        """The distinct cells in order of appearance, and each cell's place among them."""
        cells, places = self._encoded
        return cells, places.astype(np.int32)

    @cached_property
    def _encoded(self) -> tuple[Any, np.ndarray]:
        """Most long columns repeat a few values, and each needs to be looked at only once."""
        encoded = self.cells.dictionary_encode()
        cells, places = encoded.dictionary, np.asarray(encoded.indices)
        cells = self.cells if len(cells) == len(self) else cells
        return cells, places.astype(np.min_scalar_type(len(cells)))

    def describe(self, wrong: BoolArray) -> str:
        """The first of the marked cells, by its row and value."""
        place = int(np.argmax(wrong))
        text = self.cells[place].as_py()
        where = f" in the column {quoted(self.name)}" if self.name else ""
        return f"Row {self.rows[place]} has {quoted(text) if text else 'an empty cell'}{where}"

    def refuse(self, wrong: BoolArray, complaint: str) -> None:
        if wrong.any():
            others = f" Rows like it: {wrong.sum():,}." if wrong.sum() > 1 else ""
            reason = f"a bad cell in {quoted(self.name)}"
            rows = self.rows[wrong].tolist()
            raise BadRows(f"{self.describe(wrong)}, {complaint}{others}", reason, rows)


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows that are not empty, without their trailing empty cells."""

    cells: Any
    starts: IntArray
    widths: IntArray
    rows: IntArray

    @classmethod
    def of(cls, records: Iterable[Sequence[str]]) -> "Grid":
        chunks, sizes, source = [pa.array([], pa.string())], [np.zeros(0, np.intp)], iter(records)
        lines = cells = 0
        while batch := list(itertools.islice(source, 5000)):
            sizes.append(np.fromiter(map(len, batch), np.intp, len(batch)))
            lines, cells = lines + int(np.count_nonzero(sizes[-1])), cells + int(sizes[-1].sum())
            if lines > MOST_ROWS + 1000 or len(sizes) * 5000 > 4 * MOST_ROWS:
                raise too_many_rows()
            if cells > MOST_CELLS:
                raise too_many_cells()
            flat = pa.array(list(itertools.chain.from_iterable(batch)), pa.string())
            chunks.append(pc.utf8_trim(flat, _SPACE))
        return cls._trimmed(pa.concat_arrays(chunks), np.concatenate(sizes))

    @classmethod
    def of_lines(cls, blocks: Iterable[str], separator: str) -> "Grid":
        """From blocks of whole lines with no quotation marks. It is several times faster."""
        chunks, sizes = [], []
        for block in blocks:
            lines = pc.split_pattern(pa.array([block.removesuffix("\n")]), "\n").flatten()
            rows = pc.split_pattern(lines, separator)
            chunks.append(pc.utf8_trim(rows.flatten(), _SPACE))
            sizes.append(np.asarray(pc.list_value_length(rows), dtype=np.intp))
        return cls._trimmed(pa.concat_arrays(chunks), np.concatenate(sizes))

    @classmethod
    def _trimmed(cls, everything: Any, lengths: IntArray) -> "Grid":
        starts = np.cumsum(lengths) - lengths
        filled = np.flatnonzero(np.asarray(pc.not_equal(everything, ""), dtype=bool))
        first, stop = np.searchsorted(filled, starts), np.searchsorted(filled, starts + lengths)
        used = np.flatnonzero(stop > first)
        return cls(everything, starts[used], filled[stop[used] - 1] - starts[used] + 1, used + 1)

    def __len__(self) -> int:
        return self.rows.size

    def row(self, place: int) -> list[str]:
        return list(
            self.cells.slice(self.starts[place], min(self.widths[place], MOST_COLUMNS)).to_pylist()
        )

    def take(self, chosen: BoolArray | slice) -> "Grid":
        return Grid(self.cells, self.starts[chosen], self.widths[chosen], self.rows[chosen])

    def column(self, index: int, name: str = "") -> Column:
        places = pa.array(self.starts + index, mask=index >= self.widths)
        return Column(name, self.cells.take(places).fill_null(""), self.rows)

    def flattened(self) -> Column:
        """Every cell, row by row."""
        total = int(self.widths.sum())
        if total > 2 * MOST_ROWS:
            raise too_many_rows()
        shifts = np.repeat(self.starts - (np.cumsum(self.widths) - self.widths), self.widths)
        return Column(
            "", self.cells.take(np.arange(total) + shifts), np.repeat(self.rows, self.widths)
        )

    def row_as_column(self, place: int, skip: int, length: int, name: str) -> Column:
        cells = self.cells.slice(self.starts[place] + skip, max(self.widths[place] - skip, 0))
        padding = pa.repeat(pa.scalar("", pa.string()), length - len(cells))
        return Column(
            name, pa.concat_arrays([cells, padding]), np.broadcast_to(self.rows[place], length)
        )


def unique_names(names: list[str]) -> list[str]:
    result: list[str] = []
    for index, name in enumerate(names, 1):
        name = " ".join(name.split())[:100]
        result.append(f"{name} ({index})" if name and name in result else name)
    return result


def is_missing(text: str) -> bool:
    return re.match(_MISSING, text) is not None


def tidy_label(text: str) -> str:
    """One spelling for a name, whatever its spaces and its Unicode form."""
    return unicodedata.normalize("NFC", " ".join(text.split()))
