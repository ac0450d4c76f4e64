"""Typed columns as cells of text. Repeated text is written out only as far as the budget allows."""

import zlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import narwhals as nw
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...checks import InputError
from ..choices import MOST_UNPACKED_BYTES, require_size, too_much_unpacked
from .grid import Categories, Column, unique_names

_LONGEST, _SHORTENED = 200, 24
_OFFSET_BYTES = 4


class Piece(NamedTuple):
    """A column, or its next rows."""

    place: int
    name: str
    values: "pd.Series[Any]"
    declared: bool = True
    """False if it is categorical only to save memory."""


def frame_pieces(frame: pd.DataFrame) -> Iterator[Piece]:
    for place, name in enumerate(frame):
        label = name if isinstance(name, str) else "" if isinstance(name, int) else str(name)
        yield Piece(place, label, frame.iloc[:, place])


def arrow_pieces(table: Any) -> Iterator[Piece]:
    for place, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        if pa.types.is_string_view(column.type):
            column = column.cast(pa.large_string())
        if not pa.types.is_nested(column.type):
            values = column.to_pandas(strings_to_categorical=True)
            yield Piece(place, name, values, pa.types.is_dictionary(column.type))


def frame_columns(frame: Any) -> list[Column]:
    """Of any frame that Narwhals knows. A named index is a column too."""
    if isinstance(frame, pd.DataFrame):
        require_size(*frame.shape)
        named = any(frame.index.names)
        return columns_of(
            frame_pieces(frame.reset_index(allow_duplicates=True) if named else frame)
        )
    known = nw.from_native(frame, pass_through=True)
    if not isinstance(known, nw.DataFrame | nw.LazyFrame):
        raise InputError(
            "frame must be a data frame, such as a pandas DataFrame or one of Polars or Arrow, not "
            f"{type(frame).__name__}."
        )
    collected = known.collect() if isinstance(known, nw.LazyFrame) else known
    require_size(*collected.shape)
    return columns_of(arrow_pieces(collected.to_arrow()))


def _texts(values: "pd.Series[Any]") -> Any:
    """Numbers as text, and anything else as a dictionary of texts."""
    if isinstance(values.dtype, pd.SparseDtype):
        values = pd.Series(np.asarray(values))
    if values.dtype in (np.longdouble, np.float16):  # Arrow cannot write these as text.
        values = values.astype(float)
    if pd.api.types.is_timedelta64_dtype(values):
        values = values.dt.total_seconds() / 86_400
    if pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_complex_dtype(values):
        cells = pa.array(values).cast(pa.string())
        return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    try:
        codes, distinct = pd.factorize(values)
    except TypeError:
        codes, distinct = pd.factorize(values.map(str))
    cells = pa.array([_text(each) for each in distinct], pa.string())
    return pa.DictionaryArray.from_arrays(pa.array(codes, pa.int32(), mask=codes < 0), cells)


def _text(value: object) -> str:
    text = value.decode("latin-1") if isinstance(value, bytes) else str(value)
    return text[:_LONGEST].strip().encode(errors="replace").decode()


def _categories(piece: Piece) -> Categories | None:
    kind = piece.values.dtype
    if not (piece.declared and isinstance(kind, pd.CategoricalDtype)):
        return None
    return Categories(tuple(map(_text, kind.categories)), bool(kind.ordered))


def _bytes_written_out(cells: Any) -> int:
    if isinstance(cells, pa.DictionaryArray):
        lengths = pc.binary_length(cells.dictionary).take(cells.indices)
        return int(pc.sum(lengths).as_py() or 0) + _OFFSET_BYTES * len(cells)
    return int(cells.nbytes)


def _shortened(cells: Any) -> Any:
    """Long texts that differ stay different."""
    if not isinstance(cells, pa.DictionaryArray):
        return cells
    texts = [
        text
        if len(text) <= _SHORTENED
        else f"{text[: _SHORTENED - 9]}~{zlib.crc32(text.encode()):08x}"
        for text in cells.dictionary.to_pylist()
    ]
    return pa.DictionaryArray.from_arrays(cells.indices, pa.array(texts, pa.string()))


def _labelled(cells: Any, labels: Mapping[Any, str]) -> Any:
    """Codes as their labels, if all have one. A lone label for "missing" leaves the numbers."""
    if not labels:
        return cells
    encoded, names = cells.dictionary_encode(), {_code(code): text for code, text in labels.items()}
    codes = encoded.dictionary.to_pylist()
    if not set(codes) <= {"", *names}:
        return cells
    texts = pa.array([names.get(code, "")[:_LONGEST].strip() for code in codes], pa.string())
    return pa.DictionaryArray.from_arrays(encoded.indices, texts)


def _code(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, int | float) else str(value)


def _written_out(parts: list[Any]) -> Any:
    dense = [p.dictionary_decode() if isinstance(p, pa.DictionaryArray) else p for p in parts]
    return (dense[0] if len(dense) == 1 else pa.concat_arrays(dense)).fill_null("")


def columns_of(
    pieces: Iterable[Piece], labels: Mapping[str, Mapping[Any, str]] | None = None
) -> list[Column]:
    """Rows count from 1. `labels` gives the meaning of some columns' codes."""
    parts: dict[int, list[Any]] = {}
    names, units, categories, held = {}, {}, {}, 0
    for piece in pieces:
        place, name, values, _ = piece
        categories[place] = _categories(piece)
        parts.setdefault(place, []).append(cells := _texts(values))
        names[place], units[place] = name, "days" * pd.api.types.is_timedelta64_dtype(values)
        if (held := held + cells.nbytes) > MOST_UNPACKED_BYTES:
            raise too_much_unpacked()
    for place, own in parts.items():
        if known := (labels or {}).get(names[place]):
            parts[place] = [_labelled(_written_out(own), known)]

    def size() -> int:
        return sum(_bytes_written_out(cells) for own in parts.values() for cells in own)

    if size() > MOST_UNPACKED_BYTES / 2:
        parts = {place: list(map(_shortened, own)) for place, own in parts.items()}
    if size() > MOST_UNPACKED_BYTES:
        raise too_much_unpacked()
    rows = np.arange(1, sum(map(len, next(iter(parts.values()), []))) + 1)
    if not rows.size:
        raise InputError("The table is empty. It needs at least one time.")
    return [
        Column(
            name or f"Column {place + 1}",
            _written_out(parts.pop(place)),
            rows,
            units[place],
            categories[place],
        )
        for place, name in zip(names, unique_names(list(names.values())), strict=True)
    ]
