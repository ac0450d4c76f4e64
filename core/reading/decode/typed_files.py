"""Files whose columns have types: Parquet, Stata, SPSS and SAS. Each is sized before it is read."""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat

from ...checks import InputError
from ..choices import MOST_CELLS, MOST_ROWS, MOST_UNPACKED_BYTES, require_size, too_much_unpacked
from .frames import Piece, arrow_pieces, columns_of, frame_pieces
from .grid import Column

_CELLS_AT_ONCE = 1_000_000
_CELL_BYTES = 30  # what a value costs on its way through Python, beside its own width
_WIDEST_FIXED = 64


def _parquet(content: bytes) -> Iterator[Piece]:
    metadata = pq.read_metadata(io.BytesIO(content))
    require_size(metadata.num_rows, metadata.num_columns)
    sizes = (metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups))
    if sum(sizes) > MOST_UNPACKED_BYTES:
        raise too_much_unpacked()
    # Repeated text stays packed: one long label in every row would fill the memory.
    fields = [each for each in metadata.schema.to_arrow_schema() if _is_plain(each)]
    names = [each.name for each in fields]
    file = pq.ParquetFile(io.BytesIO(content), read_dictionary=names)
    for place, name in enumerate(names):
        (piece,) = arrow_pieces(file.read([name], use_threads=False).select([0]))
        yield piece._replace(place=place, declared=pa.types.is_dictionary(fields[place].type))


def _is_plain(field: Any) -> bool:
    """Lists and blobs are no lifetimes, and can be vast. An unnamed index is no data."""
    blob = pa.types.is_fixed_size_binary(field.type) and field.type.byte_width > _WIDEST_FIXED
    return not (pa.types.is_nested(field.type) or blob or field.name.startswith("__index_level_"))


def _stata(content: bytes) -> Iterator[Piece]:
    """By pandas, which keeps one copy of a long text that many rows share."""
    reader: Any = pd.read_stata(io.BytesIO(content), iterator=True, convert_categoricals=False)
    with reader:
        width, rows = len(reader.variable_labels()), 0
        require_size(0, width)
        while True:
            try:
                frame = reader.read(_CELLS_AT_ONCE // width)
            except StopIteration:
                return
            require_size(rows := rows + len(frame), width)
            if frame.empty:
                return
            yield from frame_pieces(frame)


def _stata_labels(content: bytes) -> Mapping[str, Mapping[Any, str]]:
    about = pyreadstat.read_dta(io.BytesIO(content), metadataonly=True, output_format="dict")[1]
    return dict(about.variable_value_labels)


def _readstat(read: Callable[..., Any], content: bytes) -> Iterator[Piece]:
    about = read(io.BytesIO(content), metadataonly=True)[1]
    width = about.number_columns
    row_bytes = sum(about.variable_storage_width.values()) + _CELL_BYTES * width
    most = min(MOST_ROWS, MOST_CELLS // width, 2 * MOST_UNPACKED_BYTES // row_bytes)
    # Some of these files do not state their length.
    frame = (
        None
        if (about.number_rows or 0) > most
        else read(io.BytesIO(content), row_limit=most + 1)[0]
    )
    require_size(about.number_rows if frame is None else len(frame), width)
    if frame is None or len(frame) > most:
        raise too_much_unpacked()
    yield from frame_pieces(frame)


def _spss_labels(content: bytes) -> Mapping[str, Mapping[Any, str]]:
    return dict(
        pyreadstat.read_sav(io.BytesIO(content), metadataonly=True)[1].variable_value_labels
    )


_Labels = Callable[[bytes], Mapping[str, Mapping[Any, str]]]
_KINDS: dict[str, tuple[bytes, Callable[[bytes], Iterator[Piece]], _Labels | None]] = {
    "Parquet": (rb"PAR1", _parquet, None),
    "Stata": (rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00", _stata, _stata_labels),
    "SPSS": (rb"\$FL[23]@", partial(_readstat, pyreadstat.read_sav), _spss_labels),
    "SAS transport": (
        rb"HEADER RECORD\*{7}LIB",
        partial(_readstat, partial(pyreadstat.read_xport, encoding="latin1")),
        None,
    ),
    "SAS": (rb"\x00{12}\xc2\xea\x81\x60", partial(_readstat, pyreadstat.read_sas7bdat), None),
}


def typed_columns(content: bytes) -> list[Column] | None:
    """None if the file is of no such kind."""
    for kind, (mark, read, labels) in _KINDS.items():
        if not re.match(mark, content[:40]):
            continue
        try:
            return columns_of(read(content), labels(content) if labels else {})
        except InputError:
            raise
        except Exception:  # Each of these readers fails in its own ways on a damaged file.
            raise InputError(
                f"This looks like a {kind} file, but it cannot be opened: it is damaged, or of a "
                "version that is not supported. Save the data as CSV."
            ) from None
    return None
